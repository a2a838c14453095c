"""The DCT and the DST against SciPy, ducc0, pyFFTW and MKL. N is half the period."""

import math
from threading import Thread

import numpy as np
import pytest
import scipy.fft

import dct_peers as peers
import trigquad as tq
from references import relative_error, run_python
from wide import exact_dct

LARGE = [2**14, 2**17, 2**20, 2**22]
SHORT = [16, 64, 128, 256, 512, 1024, 2048, 4096]
AWKWARD = [257, 262, 263, 381, 509, 729, 1000, 1009, 4099, 65537, 3**12, 1_000_003]
GRIDS = [(512, 512), (2048, 2048), (1080, 1920), (128, 128, 128), (256, 256, 256)]
CONTENDERS = {
    "trigquad": peers.trigquad,
    "SciPy": peers.scipy_fft,
    "ducc0": peers.ducc,
    "pyFFTW": peers.pyfftw,
}

both_kinds = pytest.mark.parametrize("kind", ["dct", "dst"])
every_type = pytest.mark.parametrize("type", [1, 2, 3, 4], ids="type{}".format)


def length(kind, type, N):
    return N if type > 1 else N + 1 if kind == "dct" else N - 1


def title(kind, type):
    return f"{kind.upper()}-{['I', 'II', 'III', 'IV'][type - 1]}"


@pytest.fixture
def compete(race_by_turns):
    """Each answer is checked against SciPy's; test_accuracy has the errors themselves."""

    def run(case, kind, type, shape, axes, dtype="f8"):
        x = peers.aligned(np.random.default_rng(0).standard_normal(shape, dtype))
        runs = {name: make(kind, type, x, axes) for name, make in CONTENDERS.items()}
        if x.ndim == 1 and dtype == "f8":
            runs["MKL"] = peers.mkl(kind, type, x, axes)
        wanted = runs["SciPy"]()

        def check(name, y):
            # MKL is not at equal accuracy: its type IV keeps only two digits at N = 2^22.
            of_mkl = 0.05 if type == 4 else 1e-6
            limit = of_mkl if name == "MKL" else 10 * np.finfo(dtype).eps
            assert name == "copy" or relative_error(y, wanted) <= limit

        if x.size >= 2**17:
            runs["copy"] = peers.copy(x)
        race_by_turns(f"{title(kind, type)} {case}", runs, check)

    return run


@both_kinds
@every_type
@pytest.mark.parametrize("N", LARGE)
def test_large(compete, N, type, kind):
    compete(f"large: N = {N}", kind, type, length(kind, type, N), (0,))


@both_kinds
@pytest.mark.parametrize("N", [10**6, 2**24])
def test_more_of_type_1(compete, N, kind):
    compete(f"large: N = {N}", kind, 1, length(kind, 1, N), (0,))


@pytest.mark.parametrize(
    ("kind", "type"), [("dct", 1), ("dst", 1), ("dct", 2), ("dst", 3), ("dct", 4)]
)
@pytest.mark.parametrize("N", SHORT + AWKWARD)
def test_short_or_awkward(compete, N, type, kind):
    compete(f"other: N = {N}", kind, type, length(kind, type, N), (0,))


@pytest.mark.parametrize("type", [1, 2], ids="type{}".format)
@pytest.mark.parametrize("grid", GRIDS, ids=lambda grid: "x".join(map(str, grid)))
def test_grid(compete, grid, type):
    shape = [length("dct", type, N) for N in grid]
    compete(f"grid: {' × '.join(map(str, shape))}", "dct", type, shape, tuple(range(len(shape))))


@pytest.mark.parametrize(
    ("type", "shape", "axes", "dtype"),
    [
        (2, (10**5, 8, 8), (1, 2), "f8"),
        (2, (10**5, 8, 8), (1, 2), "f4"),
        (2, (1080, 1920, 3), (0, 1), "f4"),
        (2, (2000, 255), (1,), "f8"),
        (2, (1000, 509), (1,), "f8"),
        (1, (4096, 1025), (1,), "f8"),
        (1, (1025, 4096), (0,), "f8"),
        (1, (10**5, 17), (1,), "f8"),
        (2, (8, 4096), (0,), "f8"),
        (2, (64, 256), (0,), "f8"),
        (4, (256, 256), (0,), "f8"),
        (2, (2**14,), (0,), "f4"),
        (2, (2**20,), (0,), "f4"),
    ],
    ids=str,
)
def test_batches_and_float32(compete, type, shape, axes, dtype):
    case = f"{' × '.join(map(str, shape))}, axes {', '.join(map(str, axes))}, {np.dtype(dtype)}"
    compete(f"batch: {case}", "dct", type, shape, axes, dtype)


def test_a_point_outside_the_cache(note, least_times):
    powers, times = [14, 17, 20, 22, 24], []
    for type in 1, 2, 3, 4:
        times.append([])
        for N in 2 ** np.array(powers):
            x = peers.aligned(np.random.default_rng(0).normal(size=length("dct", type, N)))
            run = peers.trigquad("dct", type, x, (0,))
            assert relative_error(run(), scipy.fft.dct(x, type)) <= 2e-15
            rounds = max(5, 2**25 // N)
            (own,), (copy,) = (least_times(each, rounds=rounds) for each in (run, peers.copy(x)))
            times[-1].append(np.array([own, copy]) / N * 1e9)
    own, copy = np.exp(np.log(times).mean(axis=0)).T
    note(f"ns a point at 2^{powers}: {own.round(2)}, and for a plain copy {copy.round(2)}")
    note(f"    from 2^20 on, {np.exp(np.log(own[2:]).mean()) / own[0]:.2f} times that at 2^14")


@both_kinds
@every_type
def test_accuracy(note, type, kind):
    errors = []
    for N in 65537, 3**12, 1_000_003, 2**22:
        x = np.random.default_rng(0).normal(size=length(kind, type, N))
        wanted = exact_dct(kind, x, type)
        errors.append(relative_error(getattr(tq, kind)(x, type), wanted))
    note(f"{title(kind, type)} error: {max(errors):.1e} at most")
    assert max(errors) <= 1e-15


def test_scipys_own_tests(note):
    """With no other backend, a call that is declined fails."""
    printed = run_python("""
        import pytest, scipy.fft, scipy.fft.tests.test_real_transforms as tests
        scipy.fft.set_global_backend(tq.scipy_backend, only=True)
        raise SystemExit(pytest.main([tests.__file__, "-qx", "-pno:cacheprovider", "-c/dev/null"]))
    """)
    note(f"SciPy's tests of its real transforms, under the backend: {printed.splitlines()[-1]}")


def test_the_cost_of_options(note, least_times):
    x = np.ones(16)

    def plain():
        for _ in range(1000):
            tq.dct(x)

    def with_options():
        for _ in range(1000):
            tq.dct(x, type=2, axis=0, norm="ortho", workers=1)

    assert np.allclose(tq.dct(x, type=2, axis=0, norm="ortho", workers=1), 4 * np.eye(16)[0])
    without, given = least_times(plain, with_options, rounds=50)
    note(f"A DCT-II of 16 points: {1e3 * without:.2f} µs, and {1e3 * given:.2f} µs with options")


@pytest.mark.parametrize("shape", [(2**22,), (2048, 2048)], ids=str)
def test_two_workers(note, least_times, shape):
    x, axes = np.random.default_rng(0).normal(size=shape), tuple(range(len(shape)))
    alone, shared, other = (peers.trigquad("dct", 2, x, axes, workers) for workers in (1, 2, 1))
    assert relative_error(shared(), scipy.fft.dctn(x)) <= 2e-15

    def side_by_side():
        """What the machine allows: two cores that share only its memory."""
        thread = Thread(target=other)
        thread.start()
        alone()
        thread.join()

    one, two, pair = least_times(alone, shared, side_by_side, rounds=20)
    note(
        f"DCT-II of {shape} on two workers: {one / two:.2f} times as fast; "
        f"two independent transforms at once gain {2 * one / pair:.2f}"
    )


def test_first_call(note):
    """In a fresh process, planning included; the least of three."""
    script = """
        import time, scipy.fft
        x = np.random.default_rng(0).normal(size=2**20)
        start = time.perf_counter()
        y = {}.dct(x)
        print(time.perf_counter() - start)
        assert np.allclose(y, scipy.fft.dct(x), rtol=0, atol=1e-10)
    """
    scripts = [script.format(module) for module in ("tq", "scipy.fft")]
    ours, theirs = np.min([[float(run_python(s)) for s in scripts] for _ in range(3)], axis=0)
    note(f"DCT-II first call, N = 2^20: {1e3 * ours:.1f} ms; SciPy {theirs / ours:.2f}×")


@pytest.mark.parametrize(
    ("type", "shape"),
    [(type, (length("dct", type, 2**k),)) for k in (20, 21, 22, 24) for type in (1, 2, 3, 4)]
    + [(2, (n,)) for n in (10**6, 3**13, 127 * 2**14, 1009 * 2**10, 1_000_003)]
    + [(2, (256, 256, 256))],
    ids=str,
)
def test_peak_memory(note, type, shape):
    extra = run_python(f"""
        def status(key):
            return 1024 * int(open("/proc/self/status").read().split(key)[1].split()[0])
        x, y = np.ones((2, *{shape}))
        before = status("VmRSS:")
        tq.dctn(x, {type}, out=y)
        print((status("VmHWM:") - before) / x.nbytes)
        assert np.allclose(tq.idctn(y, {type}, out=y).flat[::999], 1, rtol=0, atol=1e-9)
    """)
    size = f"{math.prod(shape)} points in {len(shape)}-D"
    note(
        f"{title('dct', type)} of {size}, memory beyond input and output: {float(extra):.3f} inputs"
    )
