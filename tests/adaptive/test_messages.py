"""Each way to fail has a message of its own, which names the cause, the place and the remedy."""

import re

import numpy as np
import pytest
from scipy.special import j0

import trigquad as tq


def decay(x):
    return np.exp(-x)


def logarithmic_tail(x):
    return 1 / ((1 + x**2) * np.log(2 + x))


# f, the keywords, and the message. These leave no result.
HOPELESS = {
    "too few probes": (decay, {"max_evaluations": 5}, "too few even to scan f and its ends"),
    "mass overflows": (lambda x: 1e305 * decay(x), {}, r"∫\|f\| overflows; scale f down"),
    "tail overflows": (np.exp, {}, r"diverges: f overflows at x = 7\d\d$"),
    "tail unknown": (
        lambda x: np.tan(x) / x,
        {"tol": 1e-8},
        "too slowly to be cut off, and is neither smooth, nor a few steady waves.*pass interval=",
    ),
    "too little is trusted": (
        decay,
        {"interval": (0, 1), "trusted": (0.9, 1)},
        r"extrapolate it past x = 0\.9; widen trusted=",
    ),
    "many singularities": (
        lambda x: abs(np.frexp(x)[0] - 0.7) ** -0.3,
        {"interval": (0, 1), "rtol": 1e-11},
        r"f has many singularities, one at x = (0\.000\d+|[\d.]+e-\d+); give them as breakpoints=",
    ),
    "waves that grow too fast towards 0": (
        lambda x: np.sin(1 / x) / x**3,
        {},
        r"diverges at x = 0\.0, where f grows like the distance to the power -(3|2\.9)",
    ),
    "a double pole has no principal value": (
        lambda x: decay(x) / (x - 2) ** 2,
        {"regularize": True},
        r"diverges at x = 2\.0, where f grows like the distance to the power -2$",
    ),
}
# These leave a result with a finite error.
MISSED = {
    "round-off": (
        lambda x: np.log(1 + 1 / x**2) / np.log(2 + x),
        {"tol": 1e-13},
        r"f loses its digits near x = \S+e\+0\d, by cancellation, overflow or underflow",
    ),
    "untrusted": (
        logarithmic_tail,
        {"trusted": (0, 10), "tol": 1e-10},
        "extrapolate it past x = 10; widen trusted=",
    ),
    "too narrow": (
        lambda x: np.exp(-(((x - 1) / 1e-14) ** 2)),
        {"interval": (1 - 1e-13, 1 + 1e-13)},
        "too fast for the spacing of doubles near x = 1; give that point in breakpoints=",
    ),
    "jumps": (
        lambda x: 1.0 * (x > 1e9 + 0.3),
        {"interval": (1e9, 1e9 + 1)},
        "jumps that doubles cannot place closely enough; give them as breakpoints=",
    ),
    "budget spent": (
        lambda x: np.sin(1 / (x + 1e-4)),
        {"interval": (0, 1), "max_evaluations": 20_000},
        r"max_evaluations is spent after \d+ values, and f is still unresolved near x = 0\.00",
    ),
}


def fail(f, options, match):
    with pytest.raises(tq.ConvergenceError, match=match) as caught:
        tq.cosine_transform(f, **options)
    return caught.value


@pytest.mark.parametrize("name", HOPELESS)
def test_a_failure_without_a_result(name):
    failure = fail(*HOPELESS[name])
    assert failure.result.error == failure.result.error_at(1.0) == np.inf
    assert failure.result.evaluations <= 50_000
    assert not str(failure).startswith("the error is")
    with pytest.raises(ValueError, match="no nodes for a plan: it has no finite error"):
        failure.result.plan(omega=1)


@pytest.mark.parametrize("name", MISSED)
def test_a_missed_tolerance_gives_both_numbers(name):
    failure = fail(*MISSED[name])
    numbers = re.match(r"the error is (\S+), above the tolerance (\S+): ", str(failure))
    error, tolerance = map(float, numbers.groups())
    assert tolerance < error == pytest.approx(failure.result.error, rel=0.06, abs=0)
    assert failure.result.evaluations <= 50_000


def test_a_tail_whose_expansion_is_not_close_enough():
    def f(x):
        return j0(x) + 1e-7 * np.exp(-(((x - 1e8) / 1e7) ** 2))

    match = r"decays too slowly beyond x = \S+, and no expansion fits it closely enough there"
    best = fail(f, {"tol": 1e-12}, match).result
    assert abs(best(omega=0.6) - 1.25) <= best.error_at(omega=0.6) < 1e-6


def test_endless_oscillation_about_a_singular_mean():
    match = r"without end towards x = 0\.0, about a mean that is not smooth"
    options = {"tol": 1e-8, "max_evaluations": 50_000}
    best = fail(lambda x: np.sin(1 / x) ** 2 / np.sqrt(x), options, match).result
    assert best.error_at(omega=[0.1, 1, 10]).min() > 1e-8


def test_a_budget_that_runs_out_in_a_later_scan():
    options = {"interval": (0, 1), "tol": 1e-3, "max_evaluations": 100_000}
    fail(lambda x: abs(np.sin(1 / x)) ** -0.5, options, "max_evaluations is spent after")


def test_the_remedy_for_jumps_works():
    f, options, _ = MISSED["jumps"]
    jump = 1e9 + 0.3
    F = tq.cosine_transform(f, breakpoints=[jump], **options)
    assert abs(F(0.0) - (1e9 + 1 - jump)) <= F.error <= 1e-10


def test_the_error_of_a_poor_extrapolation_covers():
    best, whole = fail(*MISSED["untrusted"]).result, tq.cosine_transform(logarithmic_tail)
    omega = np.array([0, 0.01, 0.3, 5])
    assert (np.abs(best(omega=omega) - whole(omega=omega)) <= best.error_at(omega=omega)).all()


@pytest.mark.parametrize(
    ("options", "error", "match"),
    [
        ({"rtol": -1}, ValueError, "rtol must be positive, not -1"),
        ({"rtol": np.inf}, ValueError, "rtol must be finite"),
        ({"tol": 0, "rtol": 0}, ValueError, "tol or rtol must be positive, not 0"),
        ({"breakpoints": [1e-250]}, ValueError, "between 1e-200 and 1e.200 in size, not 1e-250"),
        ({"resolution": 0}, ValueError, "resolution must be from 1e-06 to 1, not 0"),
        ({"resolution": 2}, ValueError, "resolution must be from 1e-06 to 1, not 2"),
        ({"resolution": np.nan}, ValueError, "resolution must be"),
        ({"resolution": "fine"}, TypeError, "resolution must be a real number"),
        ({"trusted": 3}, TypeError, "trusted must be a pair"),
        ({"trusted": (2, 1)}, ValueError, "trusted must .*a < b"),
        ({"trusted": (-2, -1)}, ValueError, r"trusted \(-2, -1\) lies outside the interval \(0, "),
        ({"trusted": (0, 2), "breakpoints": [3]}, ValueError, "must reach past x = 3 on both"),
        ({"trusted": (1, 2), "interval": (-5, 5)}, ValueError, "must reach past x = 0 on both"),
        ({"regularize": "yes"}, TypeError, "regularize"),
    ],
)
def test_bad_options_are_refused_before_f_is_called(options, error, match):
    with pytest.raises(error, match=match):
        tq.cosine_transform(lambda x: pytest.fail("f was called"), **options)


def test_models_do_not_certify_a_fourier_transform():
    model = tq.decay.Exponential(1, 1)
    with pytest.raises(ValueError, match="certify a cosine or a sine transform only"):
        tq.fourier_transform(decay, decay=model, spectrum=model)


@pytest.mark.parametrize("part", ["cosine", "sine"])
def test_only_a_fourier_transform_has_parts(part):
    with pytest.raises(AttributeError, match=rf"a sine transform has no \.{part}; use fourier_"):
        getattr(tq.sine_transform(decay), part)


@pytest.mark.parametrize(
    ("later", "match"),
    [
        (lambda x: np.array([decay(x)] * 2), r"shape \(2,\) for each point, after \(\); the shape"),
        (lambda x: decay(x)[1:], r"f returned shape \(\d+,\) for \d+ points; the last axis"),
    ],
)
def test_a_shape_that_changes_in_a_later_batch(later, match):
    calls = []

    def f(x):
        calls.append(x)
        return decay(x) if len(calls) <= 2 else later(x)

    with pytest.raises(ValueError, match=match):
        tq.cosine_transform(f)


def test_a_scalar_function_keeps_its_own_value_error():
    def f(x):
        raise ValueError(f"no value at {float(x)}")

    with pytest.raises(ValueError, match="no value at"):
        tq.cosine_transform(f)


def test_a_function_that_is_nan_or_zero_names_a_nan():
    with pytest.raises(ValueError, match=r"f returned nan at x = 1\.04\d+e-30"):
        tq.cosine_transform(lambda x: 0 * np.exp(1 / x))


def test_a_rule_names_the_sample_that_is_not_finite():
    with pytest.raises(ValueError, match=r"f returned inf at x = 0\.5; it must be finite there"):
        tq.cosine_rule(lambda x: 1 / (x - 0.5), 4, 4)
