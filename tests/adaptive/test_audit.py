"""No result ignores a value that f has returned: it is right, or refused with the true cause."""

import numpy as np
import pytest
from numpy import cos, exp, pi, sin, sqrt
from scipy import special as sp

import trigquad as tq
from adaptive import sums
from adaptive.families import unwarned

C, S, F = tq.cosine_transform, tq.sine_transform, tq.fourier_transform
DEPARTS, MIXED = "departs from the model of its end", "more than the one chirp that a window"
KNOTS = np.linspace(0, 30, 10_000)


def bump(x, top, width):
    return exp(-(((x - top) / width) ** 2))


def beside_a_wave(height, length):
    """The sine transform at ω = 2 of height·cos(x)·exp(−x/length) + x/(1 + x²)."""
    return pi / 2 * exp(-2) + height * sum(k / (k**2 + length**-2) for k in (1, 3)) / 2


# The transform, f, the keywords, a frequency, the value there, and the cause if it is refused.
ESTIMATES = {
    "a damped wave beside a power": (
        *(S, lambda x: cos(x) * exp(-x / 3e4) + x / (1 + x**2), {}),
        *(2, beside_a_wave(1, 3e4), None),
    ),
    "a faint damped wave beside a power": (
        *(S, lambda x: 1e-6 * cos(x) * exp(-x / 1e5) + x / (1 + x**2), {}),
        *(2, beside_a_wave(1e-6, 1e5), None),
    ),
    "a broad bump under a wave": (
        *(C, lambda x: sin(x) / x + 1e-6 * bump(x, 1e6, 2e5), {}),
        *(0, pi / 2 + 0.1 * sqrt(pi) * (1 + sp.erf(5)), None),
    ),
    "a bump beyond a chirp's window": (
        *(C, lambda x: cos(x**2) + bump(x, 100, 5), {}),
        *(0, sqrt(pi / 8) + 5 * sqrt(pi), MIXED),
    ),
    "a bump far below a chirp": (
        *(C, lambda x: cos(x**2) + 1e-6 * bump(x, 3000, 60), {}),
        *(0, sqrt(pi / 8) + 6e-5 * sqrt(pi), MIXED),
    ),
    "a bump where a chirp's phase is lost": (
        *(C, lambda x: cos(x**2) + 0.3 * bump(x, 1e8, 1e7), {}),
        *(0, sqrt(pi / 8) + 3e6 * sqrt(pi), MIXED),
    ),
    "a faint bump among endless waves": (
        *(C, lambda x: sin(1 / x) + 0.1 * bump(x, 5e-5, 5e-6), {"interval": (0, 1)}),
        *(0, sin(1) - sp.sici(1)[1] + 5e-7 * sqrt(pi), "oscillates without end"),
    ),
    "a far peak": (F, lambda x: exp(-(x**2)) + bump(x, 2000, 1), {}, 0, 2 * sqrt(pi), None),
    "a far bump": (C, lambda x: exp(-x) + bump(x, 5000, 50), {}, 0, 1 + 50 * sqrt(pi), None),
    "a bump nine decades out": (
        *(C, lambda x: exp(-x) + 1e-7 * bump(x, 9e8, 1e7), {}),
        *(0, 1 + sqrt(pi), None),
    ),
    "a faint, strong singularity": (
        C,
        lambda x: exp(4.3 - x) * (1 + 2e-5 * (x - 4.3) ** -0.92),
        {"interval": (4.3, np.inf), "rtol": 2e-8},
        *(0, 1 + 2e-5 * sp.gamma(0.08), None),
    ),
    "a faint singularity beside a weaker one": (
        C,
        lambda x: exp(4.3 - x) * ((x - 4.3) ** -0.25 + 1e-8 * (x - 4.3) ** -0.98),
        {"interval": (4.3, np.inf), "rtol": 1e-7},
        *(0, sp.gamma(0.75) + 1e-8 * sp.gamma(0.02), "at its singularity x = 4.3"),
    ),
    "a faint singularity that bends the exponent": (
        C,
        lambda x: exp(4.3 - x) * ((x - 4.3) ** -0.56 + 7e-10 * (x - 4.3) ** -0.94),
        {"interval": (4.3, np.inf), "rtol": 1e-9},
        *(0, sp.gamma(0.44) + 7e-10 * sp.gamma(0.06), "at its singularity x = 4.3"),
    ),
    "a cut-off near another term's overflow": (
        *(C, lambda x: np.where(x < 1000, sin(x) / x, 0) + 1 / np.cosh(x), {}),
        *(0, sp.sici(1000)[0] + pi / 2, DEPARTS),
    ),
    "a far bump on a formula that rounds to steps": (
        *(C, lambda x: np.log(1 + 1 / x**2) + 1e-4 * bump(x, 5.7e5, 1.8e4), {}),
        *(0, pi + 1.8 * sqrt(pi), "loses its digits"),
    ),
    "a faint wave packet beyond a slow chirp's window": (
        *(C, lambda x: sp.j0(2 * sqrt(x)) + 1e-8 * bump(x, 1e5, 5e3) * cos(2 * x), {"tol": 1e-8}),
        *(2, sin(0.5) / 2 + 2.5e-5 * sqrt(pi), MIXED),
    ),
    "strong waves that cancel to a faint one": (
        *(C, lambda x: sp.j0(x) ** 2 + sp.j1(x) ** 2, {"tol": 1e-8}),
        *(1, 2 / pi * (sp.ellipk(0.75) - sp.ellipe(0.75)), None),
    ),
    "an interpolated table": (
        *(C, lambda x: np.interp(x, KNOTS, exp(-KNOTS), right=0), {}),
        *(0, np.trapezoid(exp(-KNOTS), KNOTS), None),
    ),
    "a power that is cut off very far out": (
        *(C, lambda x: (1 + x) ** -1.05 * (x < 1e17), {}),
        *(0, 20 * (1 - 1e17**-0.05), DEPARTS),
    ),
    "round-off inside the interval": (
        *(
            C,
            lambda x: (1 - cos(x - 1.474)) / (x - 1.474) ** 2,
            {"interval": (0, 10), "rtol": 1e-9},
        ),
        *(0, sum(sp.sici(t)[0] - (1 - cos(t)) / t for t in (1.474, 8.526)), "noisy near x = 1.474"),
    ),
    "a wave beside one that dies": (
        *(S, lambda x: sin(x) / x + 0.02 * exp(-x / 10) * sin(12 * x), {"tol": 1e-8}),
        *(0.5, np.log(3) / 2 + 0.001 / (0.01 + 11.5**2) - 0.001 / (0.01 + 12.5**2), None),
    ),
}


@pytest.mark.parametrize("name", ESTIMATES)
def test_an_estimate_is_right_or_refused_with_its_cause(name):
    make, f, options, omega, exact, cause = ESTIMATES[name]
    refusal = None
    try:
        result = make(f, **options)
    except tq.ConvergenceError as failure:
        refusal, result = failure, failure.result
    assert abs(result(omega=omega) - exact) <= result.error_at(omega=omega)
    if refusal:
        assert cause
        assert pytest.RaisesExc(match=cause).matches(refusal)
    else:
        assert result.error_at(omega=omega) <= 1e-7 * abs(exact)


def test_a_harmonic_that_diverges_has_no_finite_error():
    with pytest.raises(tq.ConvergenceError, match="endless harmonics") as caught:
        C(lambda x: abs(sin(x)) / sqrt(1 + x), rtol=1e-6)
    assert caught.value.result.error_at(omega=2000) == np.inf


def test_a_floor_is_round_off_and_a_bump_on_it_is_not():
    def f(x):
        return sin(pi * np.tanh(x))

    # With t = tanh x, the integral is that of sin(πt)/(1 − t²) over (0, 1).
    transform, exact = C(f, tol=1e-10), sp.sici(pi)[0] - sp.sici(2 * pi)[0] / 2
    assert abs(transform(0.0) - exact) <= transform.error <= 1e-10
    try:
        transform = C(lambda x: f(x) + 1e-14 * bump(x, 1e8, 1e7), tol=1e-10)
    except tq.ConvergenceError as failure:
        transform = failure.result
    assert abs(transform(0.0) - exact - 1e-7 * sqrt(pi)) <= transform.error


def test_a_noisy_floor_is_round_off():
    rng = np.random.default_rng(0)
    transform = C(lambda x: exp(-x) + 1e-16 * rng.random(x.size), tol=1e-10)
    assert abs(transform(omega=2) - 0.2) <= transform.error <= 1e-10


def test_true_jumps_that_accumulate_are_no_round_off():
    transform = C(lambda x: 1 / np.floor(1 / x), tol=1e-7, interval=(0, 1))
    assert abs(transform(0.0) - (pi**2 / 6 - 1)) <= transform.error <= 1e-7


def test_a_smooth_tail_that_grows_is_faded_out_beyond_its_last_bump():
    def f(x):
        return np.log(np.log(3 + x))

    # By parts, the transform of f is that of its slope, which needs no fading.
    slope = S(lambda x: 1 / ((3 + x) * np.log(3 + x)), tol=1e-10)
    transform = C(f, tol=1e-6, regularize=True)
    assert abs(transform(omega=2) + slope(omega=2) / 2) <= transform.error_at(omega=2) <= 1e-6
    bumpy, omega = C(lambda x: f(x) + bump(x, 1e8, 1e6), tol=1e-6, regularize=True), 1e-6
    exact = unwarned(transform, omega) + 1e6 * sqrt(pi) * exp(-0.25) * cos(100)
    error = bumpy.error_at(omega=omega) + transform.error_at(omega=omega)
    assert abs(unwarned(bumpy, omega) - exact) <= error < 1e-2


@pytest.mark.parametrize(
    "seed", [724, 1783, 2109, 4235, 6149, 7860, 103086, 104450, 105770, 209342]
)
def test_sums_that_hide_a_term_in_round_off_or_far_from_the_rest(seed):
    assert sums.outcome(seed) != "wrong"


@pytest.mark.parametrize(("draw", "least"), [(sums.draw, 160), (sums.draw_product, 194)])
def test_generated_cases_are_never_wrong_and_mostly_right(draw, least):
    outcomes = sums.count(range(200), draw)
    assert outcomes["wrong"] == 0
    assert outcomes["met"] + outcomes["warned"] >= least
