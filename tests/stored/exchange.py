"""Opens what objects.py has pickled on other platforms: `python -m stored.exchange FILE...`."""

import pickle
import sys
from pathlib import Path

import numpy as np

from stored.objects import answers, magnified

# Of the largest value. An error is itself mostly rounding, so it need only be about the same.
ROUNDING, OF_ERRORS = 1e-12, 0.5
OF_ZERO = 1e-15  # the functions are of size 1, but a transform may vanish
ERRORS = ("error", "errors", "error_at")


def largest_difference(path):
    largest = 0.0
    for stored, expected in pickle.loads(path.read_bytes()):
        for name, found in answers(stored).items():
            wanted = expected[name]
            if np.array_equal(found, wanted):
                continue
            found, wanted = np.ravel(found), np.ravel(wanted)
            differ = found != wanted  # two infinite errors do not
            gap = np.abs(found[differ] - wanted[differ]).max()
            if gap <= max(magnified(name, expected), OF_ZERO):
                continue
            difference = float(gap / np.abs(wanted[np.isfinite(wanted)]).max())
            assert difference <= (OF_ERRORS if name in ERRORS else ROUNDING), (stored, name)
            largest = max(largest, 0.0 if name in ERRORS else difference)
    return largest


if __name__ == "__main__":
    for path in map(Path, sys.argv[1:]):
        print(f"{path.name}: values differ by {largest_difference(path):.1e} at most")
