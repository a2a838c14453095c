"""The frequencies and the parities that the core is asked for, and its results as the user's.

The core takes real signals. A complex one is two of its rows: the real and the imaginary part.
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from trigquad._common.arguments import Array, Parity, RealArray, allocate

Kind = Literal[Parity, "fourier"]


class Waves(NamedTuple):
    frequencies: RealArray  # one-dimensional and contiguous
    angular: bool
    has_cosine: bool
    has_sine: bool
    workers: int
    # The frequencies divide the range from 0 to the Nyquist frequency of an even grid evenly.
    are_harmonics: bool = False

    @classmethod
    def of(cls, kind: Kind, frequencies: RealArray, angular: bool, workers: int) -> "Waves":
        return cls(frequencies.reshape(-1), angular, kind != "sine", kind != "cosine", workers)

    def only(self, parity: Parity) -> "Waves":
        return self._replace(has_cosine=parity == "cosine", has_sine=parity == "sine")

    def part(self, some: slice) -> "Waves":
        return self._replace(frequencies=self.frequencies[some], are_harmonics=False)


def new_rows(y: Array, waves: Waves) -> RealArray:
    """For the core's results."""
    rows = y.size // y.shape[-1] * (2 if y.dtype.kind == "c" else 1)
    return allocate((rows, waves.frequencies.size), float, "the result")


def joined(cosines: RealArray | None, sines: RealArray | None, y: Array) -> Array:
    """The transform of each signal, from the rows of C or S, or from both as C − iS."""
    if y.dtype.kind != "c" and cosines is not None and sines is not None:
        return _as_complex(cosines, np.negative(sines, out=sines))
    if cosines is not None and sines is not None:
        return _as_complex(cosines[0::2] + sines[1::2], cosines[1::2] - sines[0::2])
    rows = sines if cosines is None else cosines
    assert rows is not None
    return _as_complex(rows[0::2], rows[1::2]) if y.dtype.kind == "c" else rows


def joined_errors(errors: RealArray, y: Array, kind: Kind) -> RealArray:
    if y.dtype.kind != "c":
        return errors
    # Complex errors of the two parts may point the same way.
    return np.asarray((np.add if kind == "fourier" else np.hypot)(errors[0::2], errors[1::2]))


def slices(count: int, size: int) -> Iterator[slice]:
    size = max(size, 1)
    return (slice(begin, min(begin + size, count)) for begin in range(0, count, size))


def _as_complex(real: RealArray, imaginary: RealArray) -> Array:
    values = allocate(real.shape, complex, "the result")
    values.real, values.imag = real, imaginary
    return values
