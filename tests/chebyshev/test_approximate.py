import contextlib
import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

from chebyshev.functions import ROUGH, SMOOTH, spikes, true_error
from trigquad import ConvergenceError
from trigquad.chebyshev import approximate, sampling_polynomial


def best(*arguments, **options):
    try:
        return approximate(*arguments, **options)
    except ConvergenceError as error:
        return error.result


@pytest.mark.parametrize("name", SMOOTH)
def test_smooth_functions_reach_rounding_and_say_how_far_that_is(name, rng):
    h, interval = SMOOTH[name]
    series = approximate(h, interval)
    scale = np.abs(series.grid(2 * series.degree + 2)[1]).max()
    error = true_error(series, h, rng)
    assert error <= series.error <= 50 * max(error, 1e-16 * scale)
    assert series.error < 1e-9 * scale
    for tol in 1e-7 * scale, 1e-3 * scale:
        loose = approximate(h, interval, tol)
        assert true_error(loose, h, rng) <= loose.error <= tol
        assert loose.degree <= series.degree


@pytest.mark.parametrize("name", ROUGH)
def test_rough_functions_fail_with_an_honest_error(name, rng):
    h, interval = ROUGH[name]
    with pytest.raises(ConvergenceError, match="not resolved within max_samples = 8193") as failure:
        approximate(h, interval, max_samples=8193)
    for series in failure.value.result, best(h, interval, 1e-2, max_samples=8193):
        assert series.error / 20 <= true_error(series, h, rng) <= series.error


@pytest.mark.parametrize("n", [7, 8, 32, 64, 128, 1000, 1024])
@pytest.mark.parametrize("tol", [None, 1e-8, 0.1])
def test_a_chebyshev_polynomial_does_not_alias(n, tol):
    series = approximate(lambda x: np.cos(n * np.arccos(x)), tol=tol)
    assert series.degree == n
    assert_allclose(series.coef, np.eye(1, n + 1, n)[0], atol=1e-13)


@pytest.mark.parametrize("tol", [None, 1e-10, 1e-6, 1e-3, 1e-1])
def test_the_narrow_spike_is_found(tol):
    series = approximate(spikes, (0, 1), tol)
    assert series.integral() == pytest.approx(0.21080273550055, abs=tol or 1e-14)
    assert abs(series(0.6) - spikes(0.6)) <= series.error


def test_rounding_noise_ends_with_a_tiny_result():
    def noise(t):
        return np.sin(t - np.pi) + np.sin(-t - np.pi)

    series, x = best(noise), np.linspace(-1, 1, 100_001)
    assert np.abs(series(x) - noise(x)).max() <= series.error < 1e-14
    assert series.degree < 100
    assert approximate(noise, tol=1e-12).evaluations < 2000


def test_exp_at_degree_256_is_accurate_to_rounding(rng):
    assert true_error(sampling_polynomial(np.exp, 256, 256), np.exp, rng) < 4e-15


@pytest.mark.parametrize("tol", [None, 1e-12])
def test_abs_at_a_tolerance_out_of_reach(tol, rng):
    with pytest.raises(ConvergenceError, match="misses") as failure:
        approximate(np.abs, tol=tol)
    series = pickle.loads(pickle.dumps(failure.value)).result
    assert true_error(series, np.abs, rng) <= series.error < 1e-4


def test_a_tolerance_below_rounding_fails_at_once():
    with pytest.raises(ConvergenceError, match="rounding allows no better") as failure:
        approximate(np.exp, tol=1e-20)
    assert failure.value.result.evaluations < 100
    assert failure.value.result.error < 1e-14


@pytest.mark.parametrize(
    ("h", "degree"),
    [(np.exp, 14), (lambda x: 1 / (1 + 25 * x * x), 184), (lambda x: np.sin(1000 * x), 1097)],
)
def test_no_point_is_sampled_twice_and_the_series_is_short(h, degree):
    seen = []
    series = approximate(lambda x: (seen.extend(x), h(x))[1])
    assert len(seen) == len(set(seen)) == series.evaluations <= 2 * degree + 64
    assert 0.95 * degree <= series.degree <= 1.02 * degree


@pytest.mark.parametrize("interval", [(0.1, 0.3), (-7e-5, 1e9), (1, 1 + 2**-50)])
def test_h_is_never_called_outside_the_interval(interval):
    def h(x):
        assert interval[0] <= x.min() <= x.max() <= interval[1]
        return np.sqrt(x - interval[0]) + np.sqrt(interval[1] - x)

    with contextlib.suppress(ConvergenceError):
        approximate(h, interval, max_samples=500)


def test_scalar_constant_and_late_complex_functions():
    assert approximate(math.exp)(1) == pytest.approx(math.e, abs=1e-15)
    assert approximate(lambda x: 2).coef.tolist() == [2]
    zero = approximate(lambda x: 0 * x)
    assert (zero.coef.tolist(), zero.error) == ([0], 0)
    pair = approximate(lambda x: [math.cos(x), math.sin(x)])
    assert_allclose(pair(0.5), [math.cos(0.5), math.sin(0.5)], atol=1e-15)
    gap = best(lambda x: np.emath.sqrt((x - 0.35) ** 2 - 1e-6), max_samples=5000)
    assert gap(0.35).imag > 1e-4


def test_the_search_may_hit_a_singularity():
    def removable(x):
        return (x - 0.3) * np.log(np.abs(x - 0.3)) + (x > 0.3) * 1e-3

    assert approximate(removable, tol=1e-2).error <= 1e-2
    with pytest.raises(ConvergenceError) as failure:
        approximate(lambda x: 1 / (x - 0.3), max_samples=2000)
    assert failure.value.result.error > 1e15


def test_noise_below_the_tolerance_costs_few_samples(rng):
    series = approximate(lambda x: np.exp(x) + 1e-10 * rng.normal(size=x.size), tol=1e-6)
    assert series.evaluations < 200


@pytest.mark.parametrize("seed", range(30))
def test_a_cusp_anywhere_is_covered(seed):
    rng = np.random.default_rng(seed)
    a, power = rng.uniform(-1, 1), 0.05 * 60 ** rng.random()
    series = best(lambda x: np.abs(x - a) ** power, tol=10 ** rng.uniform(-6, 0), max_samples=1025)
    assert abs(series(a)) <= series.error


def test_a_function_in_single_precision_is_resolved_to_that(rng):
    series = approximate(lambda x: np.sin(9 * x.astype(np.float32)))
    assert true_error(series, lambda x: np.sin(9 * x), rng) <= series.error < 1e-5


def test_rtol_scales_with_h():
    degrees = {approximate(lambda x, c=c: c * np.exp(x), rtol=1e-6).degree for c in (1e-30, 1e30)}
    assert degrees == {7}


def test_min_samples_finds_a_spike_without_a_foot():
    def h(x):
        return x + np.exp(-1e8 * (x - 0.777) ** 2)

    assert approximate(h, min_samples=10_000)(0.777) == pytest.approx(1.777, abs=1e-9)


@pytest.mark.parametrize(
    ("error", "message", "h", "options"),
    [
        (TypeError, "h must be callable", [1, 2], {}),
        (ValueError, "returned inf at x = 0.0", lambda x: 1 / x, {}),
        (ValueError, "returned nan at x = -", np.sqrt, {}),
        (ValueError, "overflow", lambda x: 1.7e308 * x, {}),
        (ValueError, "no values", lambda x: np.empty((0, len(x))), {}),
        (ValueError, "tol must be positive", np.exp, {"tol": 0}),
        (TypeError, "rtol must be a real", np.exp, {"rtol": "1"}),
        (ValueError, "max_samples must be at least 33", np.exp, {"max_samples": 8}),
        (ValueError, "max_samples must be at most", np.exp, {"max_samples": 10**12}),
        (ValueError, "a < b", np.exp, {"interval": (1, 0)}),
        (TypeError, "Chebyshev model", np.exp, {"decay": 2}),
    ],
)
def test_bad_input(error, message, h, options):
    with pytest.raises(error, match=message):
        approximate(h, **options)
