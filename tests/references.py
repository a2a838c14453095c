"""Long-double sums that share no code with the library, and a way to run a fresh interpreter."""

import os
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np

PI = 4 * np.arctan(np.longdouble(1))


def widen(x):
    x = np.asarray(x)
    return x.astype(np.clongdouble if x.dtype.kind == "c" else np.longdouble)


def direct_type1(sine, x):
    """The DCT-I or DST-I along the last axis, by its definition."""
    x = widen(x)
    j = np.arange(x.shape[-1]) + sine
    N = j[-1] + sine
    wave = (np.sin if sine else np.cos)(PI * np.arange(2 * N) / N)
    weights = np.where((j == 0) | (j == N), 1, 2)
    return (x * weights) @ wave[np.outer(j, j) % (2 * N)]


def series_matrix(parity, n, theta):
    """cos or sin of k·theta[j], with k·theta split so that it is not rounded for n < 2**26."""
    theta = np.asarray(theta, float)[..., None]
    head = theta.astype(np.float32)
    k = np.arange(n, dtype=np.longdouble)
    phase = np.exp(1j * k * head) * np.exp(1j * k * (theta - head))
    return phase.real if parity == "cos" else phase.imag


def relative_error(found, wanted):
    return np.linalg.norm(found - wanted) / np.linalg.norm(wanted)


def signed(body):
    """The text of a wisdom file, with its checksum."""
    checksum = 0xCBF29CE484222325
    for byte in body:
        checksum = (checksum ^ byte) * 0x100000001B3 % 2**64
    return body + b"checksum %d\n" % checksum


def run_python(code, timeout=120, **environment):
    """Runs code, after the usual imports, and returns what it printed."""
    source = "import numpy as np\nimport trigquad as tq\n" + textwrap.dedent(code)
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
    script = Path(__file__).with_name("oversized.py")
    return run_python(f"import runpy; runpy.run_path({str(script)!r}, run_name='__main__')")
