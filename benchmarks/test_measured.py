"""Measured data as users meet them: the natural grid, error bands, and the trust in the error."""

import functools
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
    mine, theirs = (1e6 / CALLS * time for time in least_times(*runs, rounds=15))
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


def test_error_at_on_2000_tables(note):
    outcomes = [survey.one_table(seed) for seed in range(2000)]
    for grid in (*survey.GRIDS, "all"):
        some = [outcome for outcome in outcomes if grid in (outcome.grid, "all")]
        covered = np.mean([outcome.worst <= 1 for outcome in some])
        median, ninth = np.percentile([outcome.ratio for outcome in some], [50, 90])
        note(
            f"error_at on {len(some)} tables, {grid}: covers every value of {covered:.2%}; "
            f"over the true envelope, median {median:.1f} and 90th percentile {ninth:.0f}"
        )
        assert covered >= 0.995
        assert median <= 30
