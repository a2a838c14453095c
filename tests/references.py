"""Sums that share no code with the library, and a way to run a fresh interpreter."""

import os
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np

from trigquad._core.runtime import build_info
from wide import exact_phase

TESTS = Path(__file__).parent
UNDER_WINE = "WINEPREFIX" in os.environ and sys.platform == "win32"
NO_CLUSTER = "the workers of a cluster do not start under Wine"
HAS_FFTW = bool(build_info()[2])
FFTW_METHODS = ["fftw", "split"] if HAS_FFTW else []


def series_matrix(parity, n, theta):
    """cos or sin of k·theta[j], where the product is not rounded."""
    phase = exact_phase(np.asarray(theta, float)[..., None], np.arange(n))
    return phase.real if parity == "cos" else phase.imag


def relative_error(found, wanted):
    return np.linalg.norm(found - wanted) / np.linalg.norm(wanted)


def signed(body):
    """The text of a wisdom file, with its checksum."""
    checksum = 0xCBF29CE484222325
    for byte in body:
        checksum = (checksum ^ byte) * 0x100000001B3 % 2**64
    return body + b"checksum %d\n" % checksum


def run_python(code, timeout=600, **environment):
    """Runs code, after the usual imports, and returns what it printed."""
    imports = (
        f"import sys\nsys.path.append({str(TESTS)!r})\nimport numpy as np\nimport trigquad as tq\n"
    )
    source = imports + textwrap.dedent(code)
    done = subprocess.run(
        [sys.executable, "-c", source],
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"} | environment,
        capture_output=True,
        text=True,
        timeout=timeout,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def run_oversized():
    return run_python("import oversized; oversized.main()")
