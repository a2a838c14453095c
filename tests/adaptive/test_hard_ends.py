"""Ends beyond a power with a few waves: steep cancellation, chirps and endless oscillation."""

import contextlib
import pickle

import mpmath as mp
import numpy as np
import pytest
from scipy import special as sp

import trigquad as tq
from adaptive.families import unwarned

C, S, F, pi = tq.cosine_transform, tq.sine_transform, tq.fourier_transform, np.pi
OMEGA = np.array([0.05, 0.13, 0.41, 0.99, 1.01, 2.3, 4.3, 11.5, 27.5, 49.5])


def each(function):
    return lambda omega: np.array([complex(function(mp.mpf(w))) for w in omega])


def by_laplace(density):
    """The cosine transform of ∫ density(t)·exp(−xt) dt."""
    return each(lambda w: mp.quad(lambda t: density(t) * t / (t**2 + w**2), [0, w, 1 + w, mp.inf]))


def below_one(value):
    return each(lambda w: value(mp.sqrt(1 - w**2)) if w < 1 else 0)


def poisson_distribution(w):
    return pi / 2 * sp.gammaincc(np.floor(w) + 1, 2)


# The transform, f, and its value at ω.
PAIRS = {
    "sin(1/x)": (S, lambda x: np.sin(1 / x), lambda w: pi / 2 * sp.j1(2 * w**0.5) / w**0.5),
    "1 - cos(1/x)": (
        C,
        lambda x: 1 - np.cos(1 / x),
        lambda w: pi / 2 * sp.j1(2 * w**0.5) / w**0.5,
    ),
    "waves at both ends": (
        C,
        lambda x: np.sin(x + 1 / x) / x,
        each(
            lambda w: (
                mp.pi / 2 * mp.besselj(0, 2 * mp.sqrt(1 + w))
                + (mp.pi / 2 * mp.besselj(0, 2 * mp.sqrt(1 - w)) if w < 1 else 0)
            )
        ),
    ),
    "cos(sinh x)": (
        C,
        lambda x: np.cos(2 * np.sinh(x)),
        each(lambda w: mp.cosh(mp.pi * w / 2) * mp.besselk(1j * w, 2)),
    ),
    "cos(x^3)": (
        C,
        lambda x: np.cos(x**3 / 3),
        lambda w: pi / 2 * (sp.airy(w)[0] + sp.airy(-w)[0]),
    ),
    "Klein-Gordon": (
        C,
        lambda x: np.cos(np.sqrt(x**2 + 4)) - np.cos(x),
        below_one(lambda root: -mp.pi * mp.besselj(1, 2 * root) / root),
    ),
    "a Poisson distribution function": (
        S,
        lambda x: np.exp(2 * (np.exp(1j * x) - 1)).real / x,
        poisson_distribution,
    ),
    "a phase that SciPy loses": (
        S,
        lambda x: 0.5 - sp.fresnel(np.sqrt(2 * x / pi))[0],
        lambda w: (0.5 - ((1 + w) ** -0.5 + np.sign(1 - w) * abs(1 - w) ** -0.5) / 4) / w,
    ),
    "Bessel functions that SciPy loses": (
        F,
        lambda x: np.exp(2j * x) * (sp.jv(0, 2 * x) - 1j * sp.jv(1, 2 * x)),
        lambda w: np.sqrt(np.maximum(4 - w, 0) / w),
    ),
    "a ratio of gamma functions": (
        C,
        lambda x: sp.gamma(x + 1) / sp.gamma(x + 2.5),
        by_laplace(lambda t: mp.exp(-t) * mp.sqrt(-mp.expm1(-t)) / mp.gamma(1.5)),
    ),
    "exponential integrals": (
        S,
        lambda x: np.exp(-x) * sp.expi(x) + np.exp(x) * sp.exp1(x),
        lambda w: pi / (1 + w**2),
    ),
    "Sommerfeld's branch points": (
        F,
        lambda x: np.exp(1j * np.sqrt(4 - x**2 + 0j)) / np.sqrt(4 - x**2 + 0j),
        lambda w: pi * sp.hankel1(0, 2 * np.hypot(1, w)),
    ),
    "far rounding steps that quicken inwards": (
        S,
        lambda x: x * np.log(1 + 1 / x) - 1,
        each(lambda w: mp.quad(lambda t: -t * mp.im(mp.expj(-w * t) * mp.e1(-1j * w * t)), [0, 1])),
    ),
}


@pytest.mark.parametrize("name", PAIRS)
def test_the_tolerance_holds(name):
    make, f, exact = PAIRS[name]
    transform = make(f, tol=1e-8)
    errors = transform.error_at(omega=OMEGA)
    assert (np.abs(transform(omega=OMEGA) - exact(OMEGA)) <= errors).all()
    assert errors.max() <= 1e-8
    assert transform.evaluations <= 50_000


def test_the_steps_of_a_formula_that_rots_at_zero_are_not_followed():
    typed = C(lambda x: 2 * x / (x**2 + 1) * (1 + 2 / (np.exp(100 * x) - 1)), tol=1e-8)
    sound = C(lambda x: 2 * x / (x**2 + 1) / np.tanh(50 * x), tol=1e-12)
    assert (np.abs(typed(omega=OMEGA) - sound(omega=OMEGA)) <= typed.error_at(omega=OMEGA)).all()


def test_the_rule_serves_a_scale_that_is_no_power_of_two():
    transform = C(lambda x: abs(sp.gamma(0.3 + 1j * x)) ** 2 * np.cosh(x), tol=1e-8)

    def meixner(w):
        return (mp.pi * mp.gamma(0.6) / (2 * mp.cosh((w + 1j) / 2)) ** 0.6).real

    assert np.abs(transform(omega=OMEGA) - each(meixner)(OMEGA)).max() <= transform.error <= 1e-8


@pytest.mark.parametrize("resolution", [0.01, None])
@pytest.mark.parametrize(
    ("f", "exact"),
    [
        (lambda x: sp.i0(x) - sp.modstruve(0, x), lambda w: 1 / np.hypot(1, w)),
        (lambda x: np.exp(x**2) * (1 - sp.erf(x)), lambda w: pi**0.5 / 2 * sp.erfcx(w / 2)),
    ],
)
def test_a_slow_tail_that_cancels_to_zero_has_not_ended(f, exact, resolution):
    with pytest.raises(tq.ConvergenceError, match="loses its digits") as caught:
        S(f, tol=1e-5, resolution=resolution)
    best = caught.value.result
    assert (np.abs(best(omega=OMEGA) - exact(OMEGA)) <= best.error_at(omega=OMEGA)).all()
    assert best.evaluations < 10_000


@pytest.mark.parametrize("power", [3, 6, 7])
def test_a_feature_beyond_where_f_sinks_into_rounding_is_kept(power):
    transform = C(lambda x: x**power * (1 - np.tanh(x)) + np.exp(-((x - 100) ** 2)), tol=1e-4)
    exact = float(mp.factorial(power) * mp.altzeta(power + 1) / 2**power) + pi**0.5
    assert abs(transform(0.0) - exact) <= transform.error <= 1e-4


def test_a_special_function_that_recovers_from_its_noise_has_not_rotted():
    density = F(lambda x: sp.hyp1f1(2, 5, 1j * x), tol=1e-6)
    assert abs(density(omega=0.5) - 3 * pi) <= density.error_at(omega=0.5) <= 1e-6


def test_evenly_spaced_singularities_are_found():
    transform = C(lambda x: abs(x % 1 - 0.25) ** -0.3 * np.exp(-3 * x), tol=1e-8)
    period = sum(
        mp.quad(lambda t, side=side: t**-0.3 * mp.exp(-3 * (0.25 + side * t)), [0, length])
        for side, length in ((-1, 0.25), (1, 0.75))
    )
    assert abs(transform(0.0) - period / (1 - mp.exp(-3))) <= transform.error <= 1e-8


def test_endless_oscillation_at_another_knot():
    inner = F(lambda x: np.sin(1 / (1 - x)), tol=1e-8, interval=(0, 1))
    assert abs(inner(0.0) - np.sin(1) + sp.sici(1)[1]) <= inner.error_at(0.0) <= 1e-8


@pytest.mark.parametrize("gap", [1e-3, 1e-4, 3e-5, 1e-8])
def test_waves_that_end_short_of_the_knot(gap):
    transform = C(lambda x: np.sin(1 / (x + gap)), tol=1e-10, interval=(0, 1))

    def antiderivative(t):
        return t * mp.sin(1 / t) - mp.ci(1 / t)

    with mp.workdps(30):
        exact = float(antiderivative(1 + mp.mpf(gap)) - antiderivative(mp.mpf(gap)))
    assert abs(transform(0.0) - exact) <= transform.error_at(0.0) <= 1e-10


def test_a_peak_among_endless_waves_is_not_cut_off():
    def f(x):
        return np.sin(1 / x) + 1e4 * np.exp(-(((x - 1e-5) / 1e-6) ** 2))

    transform = C(f, tol=1e-3, interval=(0, 1))
    exact = np.sin(1) - sp.sici(1)[1] + 0.01 * np.sqrt(pi)
    assert abs(transform(0.0) - exact) <= transform.error_at(0.0) <= 1e-3


def test_endless_oscillation_in_a_vector_a_plan_and_a_pickle():
    def f(x, k=1.0):
        return np.array([np.sin(k / x), 1 / (1 + x**2) * x])

    def exact(k):
        return [
            pi / 2 * sp.j1(2 * np.sqrt(k * OMEGA)) * np.sqrt(k / OMEGA),
            pi / 2 * np.exp(-OMEGA),
        ]

    transform = pickle.loads(pickle.dumps(S(f, tol=1e-8)))
    errors = transform.error_at(omega=OMEGA)
    assert (np.abs(transform(omega=OMEGA) - exact(1)) <= errors).all()
    plan = transform.plan(omega=OMEGA)
    values, plan_errors = plan(lambda x: f(x, 0.9))
    assert (np.abs(values - exact(0.9)) <= plan_errors).all()
    assert max(errors.max(), plan_errors.max()) <= 1e-8
    assert np.abs(f(plan.x, 0.9) @ plan.matrix().T - values).max() < 1e-11


def half_space(x):
    root = np.sqrt(1j * x)
    return ((9 - (9 + 9 * root + 4j * x + root**3) * np.exp(-root)) / (1j * x)).imag / x


# The transform, f, its value at some ω, and units in which its rounding is treacherous.
RESCALED = {
    "roundings on a line": (
        C,
        lambda x: 1 / (np.exp(x) - 1) - 1 / x,
        {0.5: np.log(0.5) - sp.psi(1 + 0.5j).real},
        (0.043, 0.111),
    ),
    "a wave that sinks into rounding": (
        S,
        lambda x: sp.sici(x)[0] - pi / 2,
        {0.5: 0, 1.5: -pi / 3},
        (0.0835, 1e-6),
    ),
    "a faint wave that fades into noise": (
        S,
        lambda x: 2 * sp.sici(x)[0] - 4 * np.sin(x / 2) ** 2 / x - pi,
        {0.5: -pi, 1.5: -pi / 1.5},
        (0.0124, 25.8),
    ),
    "rubbish that is mostly zero": (
        C,
        half_space,
        {0.25: pi / 4 * (3.5 * sp.erf(1) - 13 / np.e / pi**0.5)},
        (519, 33.8),
    ),
    "two powers at zero": (
        S,
        lambda x: x**-1.7 + x**-1.2,
        {0.5: sum(sp.gamma(s) * np.sin(pi * s / 2) * 0.5**-s for s in (-0.7, -0.2))},
        (5.66,),
    ),
    "noise that is louder in places": (
        C,
        lambda x: np.sin(5 * x) / np.sin(x) / (1 + x**2),
        {1.98: pi / 2 * sum(np.exp(-abs(1.98 - 2 * k)) for k in range(-2, 3))},
        (1.84, 438),
    ),
}


@pytest.mark.parametrize(
    ("name", "unit"), [(name, unit) for name, row in RESCALED.items() for unit in row[3]]
)
def test_the_unit_of_x_does_not_matter(name, unit):
    make, f, values, _ = RESCALED[name]
    transform = make(lambda x: f(x / unit) / unit, tol=1e-8)
    for omega, exact in values.items():
        error = transform.error_at(omega=omega / unit)
        assert abs(transform(omega=omega / unit) - exact) <= error <= 1e-8


def test_a_singularity_without_a_law_is_left_to_panels_without_probes_too():
    transform = C(lambda x: (1 / (1 + (1j * x / 14.4) ** 0.35)).imag / x, 1e-8, resolution=None)
    assert abs(transform(0.0) + pi / 2) <= transform.error <= 1e-8
    assert transform.evaluations < 10_000


def test_a_true_cut_off_is_not_taken_for_a_wave_that_has_sunk():
    transform = S(lambda x: np.cos(x) / x * (x < 1e3), tol=1e-8)
    exact = (sp.sici(2500)[0] + sp.sici(500)[0]) / 2
    assert abs(transform(omega=1.5) - exact) <= transform.error_at(omega=1.5) <= 1e-8


@pytest.mark.parametrize("unit", [1, 0.00196])
def test_a_window_is_shortened_before_its_phase_is_too_noisy(unit):
    transform = C(lambda x: np.cos((x / unit) ** 2) / unit, tol=1e-11)
    omega = OMEGA[:8]
    errors, exact = (
        transform.error_at(omega=omega / unit),
        pi**0.5 / 2 * np.cos((omega**2 - pi) / 4),
    )
    assert (np.abs(transform(omega=omega / unit) - exact) <= errors).all()
    assert errors.max() <= 1e-11
    assert transform.evaluations <= 50_000


def test_waves_that_only_the_mesh_meets():
    transform = C(lambda x: np.cos(np.sinh(x)) / np.cosh(x), tol=1e-8)
    assert abs(transform(0.0) - pi / 2 / np.e) <= transform.error_at(0.0) <= 1e-8
    assert transform.evaluations < 100_000


def test_a_term_that_round_off_swallows_under_a_slow_tail_counts_in_the_error():
    omega, k = 1e-10, 0.31

    def check(power, tol):
        slow = (sp.gamma(1 - power) * (-1j * omega) ** (power - 1)).real
        exact = slow - pi * np.expm1(-k * omega) / omega
        transform = C(lambda x: x**-power + np.log(1 + k * k / x**2), tol)
        assert abs(unwarned(transform, omega) - exact) <= transform.error_at(omega=omega) <= 1e-7

    check(0.5, 1e-7)
    # The term that is lost, beyond 3e7, has the integral 3e-9.
    with contextlib.suppress(tq.ConvergenceError):
        check(0.86, 1e-9)
