"""Transforms of measured data, against the sum by hand and FINUFFT's type 3."""

import subprocess
import sys

import numpy as np
import pytest

import trigquad as tq

pytestmark = pytest.mark.filterwarnings("ignore::trigquad.NyquistWarning")

LENGTH = 50.0
CHECKED = 20  # frequencies
GRIDS = {
    "uniform": lambda count, rng: np.linspace(0.01, LENGTH, count),
    "random": lambda count, rng: np.sort(rng.uniform(0, LENGTH, count)),
    "log-spaced": lambda count, rng: np.geomspace(1e-5, LENGTH, count),
}


def problem(grid, count):
    """Noise, at as many random frequencies, up to Nyquist's for the mean step."""
    rng = np.random.default_rng(count)
    x, y = GRIDS[grid](count, rng), rng.normal(size=count)
    return x, y, rng.uniform(0, np.pi * count / LENGTH, count)


def by_hand(x, y, omega):
    return np.trapezoid(y * np.sin(np.outer(omega, x)), x)


def error_against_hand(x, y, omega):
    expected, size = by_hand(x, y, omega[:CHECKED]), np.trapezoid(np.abs(y), x)
    return lambda values: np.abs(values[:CHECKED] - expected).max() / size


@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize("contender", ["trigquad", "numpy.trapezoid"])
def test_against_the_sum_by_hand(race, grid, contender):
    x, y, omega = problem(grid, 10_000)
    case, error = f"10,000 {grid} samples and frequencies", error_against_hand(x, y, omega)
    if contender == "trigquad":
        race(
            case,
            contender,
            lambda: tq.sine_from_samples(y, x, method="trapezoid")(omega=omega),
            error,
            1e-12,
        )
    else:  # a hundred frequencies at a time stay in the cache, which favours NumPy
        race(case, contender, lambda: by_hand(x, y, omega[:100]), error, 1e-12, factor=100)


@pytest.mark.parametrize("count", [10**5, 10**6])
@pytest.mark.parametrize("contender", ["trigquad", "finufft"])
def test_against_finufft(race, count, contender):
    x, y, omega = problem("random", count)

    def ours():
        return tq.sine_from_samples(y, x, method="trapezoid")(omega=omega)

    def theirs():  # it refuses eps = 1e-12 at these sizes
        weights = np.convolve(np.diff(x), [0.5, 0.5])
        transform = pytest.importorskip("finufft").nufft1d3
        return transform(x, y * weights + 0j, omega, eps=1e-9, nthreads=1).imag

    run = ours if contender == "trigquad" else theirs
    case = f"{count:,} random samples and frequencies"
    race(case, contender, run, error_against_hand(x, y, omega), 1e-12 if run is ours else 1e-9)


@pytest.mark.parametrize("grid", ["random", "log-spaced"])
def test_growth(note, least_times, grid):
    problems = [problem(grid, count) for count in (10**5, 10**6)]
    runs = [
        lambda x=x, y=y, w=w: tq.sine_from_samples(y, x, method="trapezoid")(omega=w)
        for x, y, w in problems
    ]
    for run, arguments in zip(runs, problems, strict=True):
        assert error_against_hand(*arguments)(run()) <= 1e-12
    small, large = least_times(*runs)
    note(f"{grid} samples: 10⁶ take {large:.3f} s, {large / small:.1f} times as long as 10⁵")


MEMORY_SCRIPT = """
import sys, numpy as np, trigquad as tq
rng = np.random.default_rng(0)
x, omega = np.sort(rng.uniform(0, 50, 10**6)), rng.uniform(0, 6e4, 10**6)
omega[0] = 1
values = tq.sine_from_samples(np.exp(-x), x, method=sys.argv[1])(omega=omega)
assert abs(values[0] - 0.5) < 1e-7
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("method", ["trapezoid", "linear", "spline"])
def test_memory(note, method):
    command = [sys.executable, "-c", MEMORY_SCRIPT, method]
    peak = 1024 * int(subprocess.run(command, capture_output=True, check=True).stdout)
    assert peak < 1e9
    note(f"10⁶ random samples and frequencies, {method}: the process peaks at {peak / 1e6:.0f} MB")


@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize("method", ["trapezoid", "linear", "spline"])
def test_methods(note, least_times, grid, method):
    x, y, omega = problem(grid, 10_000)
    F = tq.sine_from_samples(y, x, method=method, sigma=1)
    omega *= 2 * np.pi * F.nyquist / omega.max()
    exact = np.sqrt(np.diag(F.cov(omega=omega[:CHECKED])))
    assert F.std(omega=omega)[:CHECKED] == pytest.approx(exact, rel=1e-8)
    value, std = 1e3 * np.array(least_times(lambda: F(omega=omega), lambda: F.std(omega=omega)))
    note(f"10,000 {grid} samples and frequencies, {method}: F {value:.1f} ms, std {std:.1f} ms")
