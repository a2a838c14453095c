"""The DCT-I and the DST-I against SciPy, ducc0, pyFFTW and MKL. N is the length ∓ 1."""

from functools import lru_cache, partial
from threading import Thread

import numpy as np
import pytest
import scipy.fft

import dct_peers as peers
from references import relative_error, run_python

LARGE = [2**14, 2**17, 10**6, 2**20, 2**22, 2**24]
SHORT_AND_AWKWARD = [16, 2**7, 2**10, 3**12, 200_006, 1_000_003]
CONTENDERS = {
    "trigquad": peers.trigquad,
    "SciPy": peers.scipy_fft,
    "ducc0": peers.ducc,
    "pyFFTW": peers.pyfftw,
}
MORE_CONTENDERS = {
    "trigquad, split": partial(peers.trigquad, method="split"),
    "pyFFTW, measured": peers.pyfftw_measured,
    "MKL": peers.mkl,
}

pytestmark = pytest.mark.parametrize("kind", ["dct", "dst"])


@lru_cache(maxsize=1)
def workload(kind, shape, axis=-1, dtype="f8"):
    """An input, and the error against SciPy's long-double transform, relative in the 2-norm."""
    x = np.random.default_rng(0).normal(size=shape).astype(dtype)
    wanted = getattr(scipy.fft, kind)(x.astype(np.longdouble), 1, axis=axis)
    return x, lambda y: relative_error(y, wanted)


def length(kind, N):
    return N + 1 if kind == "dct" else N - 1


@pytest.mark.parametrize("contender", [*CONTENDERS, *MORE_CONTENDERS])
@pytest.mark.parametrize("N", LARGE + SHORT_AND_AWKWARD)
def test_one_signal(race, contender, N, kind):
    x, error = workload(kind, length(kind, N))
    run = (CONTENDERS | MORE_CONTENDERS)[contender](kind, x)
    limit = 1e-15 if contender.startswith("trigquad") else 1e-9 if contender == "MKL" else 2e-15
    race(f"{kind.upper()}-I: N = {N}", contender, run, error, limit)


@pytest.mark.parametrize("contender", CONTENDERS)
@pytest.mark.parametrize("N", [2**10, 2**14, 2**20])
def test_float32(race, contender, N, kind):
    x, error = workload(kind, length(kind, N), dtype="f4")
    run = CONTENDERS[contender](kind, x)
    race(f"{kind.upper()}-I in float32: N = {N}", contender, run, error, 5e-7)


@pytest.mark.parametrize("contender", CONTENDERS)
@pytest.mark.parametrize(
    ("shape", "axis"),
    [((4096, 1025), 1), ((4096, 1025), 0), ((1025, 4096), 0), ((10**5, 17), 1)],
    ids=str,
)
def test_batch(race, contender, shape, axis, kind):
    x, error = workload(kind, shape, axis)
    run = CONTENDERS[contender](kind, x, axis)
    race(
        f"{kind.upper()}-I batch: {shape[0]} × {shape[1]}, axis {axis}",
        contender,
        run,
        error,
        1e-15,
    )


def test_two_workers(note, least_times, kind):
    x, error = workload(kind, length(kind, 2**22))
    alone, shared, other = (peers.trigquad(kind, x, workers=workers) for workers in (1, 2, 1))
    assert error(shared()) <= 1e-15

    def side_by_side():
        """What the machine allows: two cores that share only its memory."""
        thread = Thread(target=other)
        thread.start()
        alone()
        thread.join()

    one, two, pair = least_times(alone, shared, side_by_side, rounds=300)
    note(
        f"{kind.upper()}-I on two workers, N = 2^22: {one / two:.2f} times as fast; "
        f"two independent transforms at once gain {2 * one / pair:.2f}"
    )


def test_first_call(note, kind):
    """In a fresh process, planning included; the least of five."""
    calls = {"trigquad": f"tq.{kind}1(x)", "SciPy": f"scipy.fft.{kind}(x, 1)"}
    script = """
        import time, scipy.fft
        x = np.random.default_rng(0).normal(size={})
        start = time.perf_counter()
        y = {}
        print(time.perf_counter() - start)
        assert np.allclose(y, scipy.fft.{}(x, 1), rtol=0, atol=1e-10)
    """
    scripts = [script.format(length(kind, 2**20), call, kind) for call in calls.values()]
    ours, theirs = np.min([[float(run_python(s)) for s in scripts] for _ in range(5)], axis=0)
    note(f"{kind.upper()}-I first call, N = 2^20: {1e3 * ours:.1f} ms; SciPy {theirs / ours:.2f}×")


def test_peak_memory(note, kind):
    extra = run_python(f"""
        def status(key):
            return 1024 * int(open("/proc/self/status").read().split(key)[1].split()[0])
        x, y = np.ones((2, {length(kind, 2**26)}))
        before = status("VmRSS:")
        tq.{kind}1(x, out=y)
        print((status("VmHWM:") - before) / x.nbytes)
        assert np.allclose(tq.i{kind}1(y, out=y)[::999], 1, rtol=0, atol=1e-9)
    """)
    note(f"{kind.upper()}-I memory beyond input and output, N = 2^26: {float(extra):.2f} inputs")
