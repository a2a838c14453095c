"""`.error` and `error_at`, against integrals on a far finer grid."""

import numpy as np
import pytest

import trigquad as tq
from samples import survey
from samples.references import GRIDS, METHODS, TRANSFORMS

FUNCTIONS = {
    "exponential": lambda x: np.exp(-x),
    "wavy": lambda x: np.sin(5 * x) / (1 + x),
    "peak": lambda x: np.exp(-8 * (x - 2) ** 2),
    "root": np.sqrt,
    "kink": lambda x: np.abs(x - 1.2345),
    "jump": lambda x: 1.0 * (x < 2.4321),
}
SPACINGS = {
    "uniform": np.linspace(0, 5, 150),
    "bins": (np.arange(150) + 0.5) / 30,
    "log": np.r_[0, np.geomspace(1e-3, 5, 400)],
}


@pytest.mark.parametrize("parity", TRANSFORMS)
@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize("spacing", SPACINGS)
def test_covers_the_true_error_and_is_not_far_above(parity, function, spacing):
    f, x = FUNCTIONS[function], SPACINGS[spacing]
    omega = np.linspace(0, np.pi / np.diff(x).max(), 700)
    fine = 5 * np.linspace(0, 1, 60_000) ** 2
    exact = TRANSFORMS[parity](f(fine), fine, method="spline")(omega=omega)
    for method in METHODS:
        F = TRANSFORMS[parity](f(x), x, method=method, interval=(0, 5))
        errors = np.abs(F(omega=omega) - exact)
        assert np.all(errors <= F.error_at(omega=omega))
        assert errors.max() <= F.error
        # The plain sum of a peak beats any spline, and a sine hardly feels an error next to 0.
        if (method, function) != ("trapezoid", "peak") and (parity, function) != ("sine", "root"):
            assert F.error <= 100 * errors.max()
        assert F.certified is False


@pytest.mark.parametrize(("method", "order"), [("linear", 2), ("spline", 4)])
def test_falls_with_the_order_of_the_method(method, order):
    coarse, fine = (
        tq.cosine_from_samples(np.exp(-x), x, method=method).error
        for x in (np.linspace(0, 9, 500), np.linspace(0, 9, 1000))
    )
    assert np.log2(coarse / fine) == pytest.approx(order, abs=0.2)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("count", range(2, 9))
def test_few_samples_admit_a_large_error(method, count):
    x = np.linspace(0, 3, count)
    F = tq.cosine_from_samples(np.exp(x), x, method=method)
    assert abs(F(0) - np.expm1(3)) <= F.error < np.inf


def test_one_wide_step_beside_narrow_ones_does_not_inflate_it():
    x = np.r_[0, np.geomspace(1e-3, 30, 50_000)]
    assert tq.cosine_from_samples(np.exp(-x), x, method="linear").error < 1e-7


@pytest.mark.parametrize("method", METHODS)
def test_is_that_of_the_worst_signal(method):
    x = np.linspace(0, 3, 40)
    single = tq.sine_from_samples(np.exp(x), x, method=method)
    batch = tq.sine_from_samples(np.outer([1, 3 + 4j], np.exp(x)), x, method=method)
    assert batch.error == pytest.approx(5 * single.error)
    assert batch.error_at(0.5) == pytest.approx(np.array([1, 5]) * single.error_at(0.5))


@pytest.mark.parametrize("parity", TRANSFORMS)
@pytest.mark.parametrize("count", [2, 3, 5, 10, 40])
@pytest.mark.parametrize("grid", ["log", "jittered", "gap", "offset", "two-sided", "negative"])
def test_covers_error_at_up_to_nyquist(parity, count, grid, rng):
    x = GRIDS[grid](count, rng)
    for y in (np.ones(count), np.exp(-x), rng.normal(size=count)):
        F = TRANSFORMS[parity](y, x)
        assert F.max_frequency == F.nyquist
        assert F.error_at(np.linspace(0, F.nyquist, 1000)).max() <= F.error


def test_a_coarse_log_grid():
    F = tq.cosine_from_samples(np.ones(10), np.geomspace(1e-4, 10, 10))
    omega = 2 * np.pi * F.nyquist
    assert abs(F(omega=omega) - (np.sin(10 * omega) - np.sin(1e-4 * omega)) / omega) <= F.error
    assert F.error_at(np.linspace(0, F.nyquist, 1000)).max() <= F.error


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("count", range(2, 10))
def test_a_kink_among_few_samples(method, count):
    x = np.linspace(0, 1, count)
    for kink in np.arange(0.1, 0.95, 0.05):
        F = tq.cosine_from_samples(np.abs(x - kink), x, method=method)
        assert abs(F(0) - (kink**2 + (1 - kink) ** 2) / 2) <= min(F.error, F.error_at(0))


@pytest.mark.parametrize("start", [1000, 1e6])
@pytest.mark.parametrize("count", [2000, 3001])
def test_includes_the_rounding_of_x(start, count):
    x = start + (np.arange(count) + 0.5) * (2 / count)
    F = tq.sine_from_samples(np.exp(start - x), x, method="spline", interval=(start, start + 2))
    omega = np.arange(0, 8000, 0.5)  # so that ω·start is exact
    exact = (np.exp(1j * omega * start) * np.expm1(2j * omega - 2) / (1j * omega - 1)).imag
    assert (np.abs(F(omega=omega) - exact) <= F.error_at(omega=omega)).all()
    assert F.error < 1e-12 * start


@pytest.mark.parametrize("methods", [survey.METHODS, ("trapezoid",)])
def test_error_at_follows_the_true_error_of_seeded_tables(methods):
    """benchmarks/test_measured.py runs 3,000 of these."""
    outcomes = [survey.one_table(seed, methods) for seed in range(5000, 5100)]
    assert [outcome for outcome in outcomes if outcome.worst > 1] == []
    assert np.median([outcome.ratio for outcome in outcomes]) < 5


@pytest.mark.parametrize("parity", TRANSFORMS)
def test_error_at_is_useful_far_past_nyquist(parity):
    t = np.geomspace(1e-3, 200, 200)
    F = TRANSFORMS[parity](np.exp(-t), t, method="linear")
    exact = np.exp((1000j - 1) * t[0]) / (1 - 1000j)
    error = abs(F(omega=1000) - (exact.real if parity == "cosine" else exact.imag))
    assert error <= F.error_at(omega=1000) <= 100 * error


@pytest.mark.parametrize("method", ["linear", "spline"])
@pytest.mark.parametrize("spacing", SPACINGS)
@pytest.mark.parametrize("place", [0.02, 0.05, 1.2345, 4.99])
@pytest.mark.parametrize("order", [0, 1, 2])
def test_a_rough_place_counts_at_any_frequency(method, spacing, place, order):
    """exp(−x), plus (x − place)^order from that place on."""
    x, omega = SPACINGS[spacing], np.geomspace(1, 1e6, 300)
    y = np.exp(-x) + (x > place) * (x - place) ** order
    s, length = 1j * omega, x[-1] - place
    added = (np.exp(s * length) - 1) / s
    for k in range(1, order + 1):
        added = (length**k * np.exp(s * length) - k * added) / s
    exact = (np.exp((s - 1) * x[-1]) - np.exp((s - 1) * x[0])) / (s - 1) + added * np.exp(s * place)
    F = tq.fourier_from_samples(y, x, method=method)
    if x[0] < place < x[-1]:
        assert (np.abs(F(omega=omega) - exact.conj()) <= F.error_at(omega=omega)).all()
    assert F.error_at(omega=1e6) < 50 / 1e6  # a jump of 1 alone gives 1/ω


def test_a_batch_in_several_passes():
    x, omega = np.geomspace(0.01, 9, 50), np.geomspace(0.1, 100, 100_000)
    y = np.exp(-np.outer(np.arange(1, 8), x))
    F = tq.sine_from_samples(y, x, sigma=0.01 * y, method="spline", tail="exponential")
    for name in "__call__", "error_at", "std":
        in_passes, whole = (getattr(F, name)(omega=w) for w in (omega, omega[::5000]))
        assert in_passes[:, ::5000] == pytest.approx(whole, rel=0.2 if name == "error_at" else 1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_noise_that_sigma_explains_does_not_swamp_error_at(method, rng):
    x, omega = np.linspace(0, 20, 2001), np.linspace(0, 30, 50)
    y = np.exp(-x) + 0.01 * rng.normal(size=x.size)
    F = tq.cosine_from_samples(y, x, method=method, sigma=0.01)
    assert (F.error_at(omega=omega) < 3 * F.std(omega=omega)).all()
    unexplained = tq.cosine_from_samples(y, x, method=method, sigma=0.001)
    true_errors = np.abs(unexplained(omega=omega) - 1 / (1 + omega**2))
    assert (true_errors < unexplained.error_at(omega=omega)).all()
    assert (F.error_at(omega=omega) < unexplained.error_at(omega=omega)).all()


def test_the_error_of_a_constant_is_rounding_however_wide_the_grid():
    x, omega = np.geomspace(1e-3, 1e16, 200), np.geomspace(1e-18, 1e5, 300)
    F = tq.sine_from_samples(np.ones(200), x, method="linear", head="constant", tail="constant")
    assert abs(F(omega=1) - 1) <= F.error_at(omega=1) <= 1e-12
    assert (np.abs(F(omega=omega) - 1 / omega) <= F.error_at(omega=omega)).all()
    assert (omega * F.error_at(omega=omega) < 2e-12).all()


@pytest.mark.parametrize("jitter", [0, 1e-4])
def test_a_wave_near_nyquist_is_judged_by_its_aliasing(jitter, rng):
    t = (np.arange(4096) + jitter * rng.uniform(size=4096)) / 4000
    rate, v = 2j * np.pi * 1500 - 5, np.linspace(-2000, 2000, 4001)
    F, shifted = tq.fourier_from_samples(np.exp(rate * t), t), rate - 2j * np.pi * v
    exact = (np.exp(shifted * t[-1]) - np.exp(shifted * t[0])) / shifted
    assert (np.abs(F(v) - exact) <= F.error_at(v)).all()
    assert F.error_at(v).max() < 0.01


@pytest.mark.parametrize("spacing", ["uniform", "log"])
@pytest.mark.parametrize("method", [None, "linear", "spline"])
def test_noise_without_sigma_is_covered_and_adds_as_squares(spacing, method, rng):
    x = {"uniform": np.linspace(0, 5, 3000), "log": np.geomspace(1e-3, 5, 3000)}[spacing]
    y, omega = 1 + np.exp(-x), np.geomspace(0.1, 1e4, 100)
    F = tq.fourier_from_samples(y + 1e-3 * rng.normal(size=x.size), x, method=method)
    clean = tq.fourier_from_samples(y, x, method="spline", sigma=1e-3)
    assert (np.abs(F(omega=omega) - clean(omega=omega)) <= F.error_at(omega=omega)).all()
    assert F.error_at(omega=1) < 20 * clean.std(omega=1)  # a plain sum of them gives 100


def test_a_long_uneven_table_in_parts(rng):
    x, omega = np.cumsum(rng.uniform(1, 3, 1_100_000)) / 1e5, np.array([0.5, 7, 9e4, 2e5])
    F = tq.fourier_from_samples(np.exp(-x), x)
    rate = 1 + 1j * omega
    errors = np.abs(F(omega=omega) - (np.exp(-rate * x[0]) - np.exp(-rate * x[-1])) / rate)
    assert (errors <= F.error_at(omega=omega)).all()
    assert (F.error_at(omega=omega) <= 10 * errors + 1e-12).all()


def test_a_table_too_long_to_keep_has_one_error_whatever_is_asked_first(rng):
    x = np.cumsum(rng.exponential(3e-5, 1_100_000))
    y, omega = np.exp(-x) + 1e-9 * rng.normal(size=x.size), np.array([0.0, 1, 50])
    first, second = (tq.cosine_from_samples(y, x, method="linear") for _ in range(2))
    errors = first.error_at(omega=omega)
    assert errors.max() <= second.error == first.error < 1e-7
    assert (second.error_at(omega=omega) == errors).all()
    exact = (np.exp((1j * omega - 1) * x[0]) / (1 - 1j * omega)).real
    assert (np.abs(first(omega=omega) - exact) <= errors).all()
