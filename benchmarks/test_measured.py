"""Measured data as users meet them: the natural grid, error bands, and the trust in the error."""

import functools
import inspect
import subprocess
import sys
import timeit

import numpy as np
import pytest
import scipy.fft

import trigquad as tq
from samples import survey

CALLS = 50  # in a row, so that each timing is long enough


@pytest.mark.parametrize("parity", ["cosine", "sine"])
@pytest.mark.parametrize("positions", ["x", "dx"])
def test_the_natural_grid(note, least_times, parity, positions):
    x, y = np.linspace(0, 50, 5001), np.random.default_rng(0).normal(size=5001)
    given = {"x": x} if positions == "x" else {"dx": 0.01}
    make = getattr(tq, f"{parity}_from_samples")

    def ours():
        return make(y, **given).grid()[1]

    def by_hand():
        return (
            scipy.fft.dct(y, 1) * 0.005 if parity == "cosine" else scipy.fft.dst(y[1:-1], 1) * 0.005
        )

    assert (
        np.abs(ours()[slice(None) if parity == "cosine" else slice(1, -1)] - by_hand()).max()
        < 1e-14
    )
    runs = [functools.partial(timeit.timeit, run, number=CALLS) for run in (ours, by_hand)]
    mine, theirs = (1e6 / CALLS * seconds for seconds in least_times(*runs, rounds=15))
    note(
        f"5,001 even samples, {parity}, from {positions}: {mine:.0f} µs with set-up; "
        f"SciPy by hand takes {theirs / mine:.2f} times as long"
    )


FREQUENCIES = {
    "200 log-spaced": np.geomspace(1e-2, 1e2, 200),
    "1,000 log-spaced": np.geomspace(1e-3, 1e3, 1000),
    "10,000 log-spaced": np.geomspace(1e-3, 1e3, 10_000),
    "2,000 even, to 8 times Nyquist's": np.linspace(0, 100, 2000),
    "10,000 even, to Nyquist's": np.linspace(0, 12.8, 10_000),
}


@pytest.mark.parametrize("frequencies", FREQUENCIES)
def test_std_of_a_spline_on_a_log_grid(note, least_times, frequencies):
    x, omega = np.geomspace(1e-3, 200, 10_000), FREQUENCIES[frequencies]
    F = tq.sine_from_samples(np.exp(-x), x, method="spline", sigma=0.01)
    some = slice(None, None, omega.size // 20)
    exact = np.sqrt(np.diag(F.cov(omega=omega[some])))
    assert F.std(omega=omega)[some] == pytest.approx(exact, rel=1e-8)
    (seconds,) = least_times(lambda: F.std(omega=omega), rounds=3)
    note(f"std of a spline on 10,000 log-spaced samples, {frequencies}: {1e3 * seconds:.0f} ms")


def test_error_at_on_3000_tables(note):
    outcomes = [survey.one_table(seed) for seed in range(100_000, 103_000)]
    for grid in (*survey.GRIDS, "all"):
        some = [outcome for outcome in outcomes if grid in (outcome.grid, "all")]
        covered = sum(outcome.worst <= 1 for outcome in some)
        median, ninth = np.percentile([outcome.ratio for outcome in some], [50, 90])
        note(
            f"error_at on {len(some)} tables, {grid}: covers every value of {covered}; "
            f"over the true envelope, median {median:.1f} and 90th percentile {ninth:.0f}"
        )
        assert median <= 10
        assert ninth <= 100
    assert covered >= 0.995 * len(outcomes)


def long_table(grid, count):
    """A damped wave with noise, and frequencies up to Nyquist's."""
    rng = np.random.default_rng(0)
    x = (
        np.linspace(0, 40, count)
        if grid == "even"
        else np.cumsum(rng.exponential(40 / count, count))
    )
    y = np.exp(-x / 9) * np.cos(x) + 1e-3 * rng.normal(size=count)
    return y, x, np.linspace(0, 0.5 / np.diff(x).max(), count // 10)


@pytest.mark.parametrize("method", [None, "linear", "spline"])
@pytest.mark.parametrize("grid", ["even", "random"])
def test_the_time_of_error_at(note, least_times, grid, method):
    y, x, v = long_table(grid, 10**6)
    values, errors = least_times(
        lambda: tq.cosine_from_samples(y, x, method=method)(v),
        lambda: tq.cosine_from_samples(y, x, method=method).error_at(v),
        rounds=3,
    )
    note(
        f"10⁶ {grid} samples, method={method}: values {1e3 * values:.0f} ms, "
        f"error_at {errors / values:.1f} times that, each with set-up"
    )


COST_SCRIPT = f"""
import resource, sys, timeit
import numpy as np
import trigquad as tq

{inspect.getsource(long_table)}
grid, method, count = sys.argv[1], sys.argv[2] or None, int(sys.argv[3])
resource.setrlimit(resource.RLIMIT_AS, (3 * 10**9,) * 2)
peak = lambda: 1024 * int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
before = peak()
y, x, v = long_table(grid, count)

def run():
    assert np.isfinite(tq.cosine_from_samples(y, x, method=method).error_at(v)).all()

print(*timeit.repeat(run, number=1, repeat=2), peak() - before)
"""


def cost_of_error_at(grid, method, count):
    """The seconds of a first and a second call, and the peak of memory, under a cap of 3 GB."""
    command = [sys.executable, "-c", COST_SCRIPT, grid, method or "", str(count)]
    runs = [subprocess.run(command, capture_output=True, check=True).stdout for _ in range(2)]
    return np.array([run.split() for run in runs], float).min(axis=0)


@pytest.mark.parametrize("method", [None, "linear", "spline"])
@pytest.mark.parametrize("grid", ["even", "random"])
def test_error_at_of_ten_million_samples(note, grid, method):
    small, large = (cost_of_error_at(grid, method, count) for count in (10**6, 10**7))
    first, second, memory = large / small
    note(
        f"error_at of 10⁷ {grid} samples, method={method}: {large[0]:.1f} s and "
        f"{large[2] / 1e9:.2f} GB. Over those of 10⁶: the first call {first:.1f}, "
        f"the second {second:.1f}, the memory {memory:.1f}"
    )
