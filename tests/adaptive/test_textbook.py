"""Formulas as a textbook prints them: singular at 0, with oscillating tails, or rotting far out."""

import mpmath as mp
import numpy as np
import pytest
from scipy.special import erf, j0, k0, k1

import trigquad as tq
from adaptive.families import unwarned

C, S, pi = tq.cosine_transform, tq.sine_transform, np.pi
OMEGA = np.geomspace(0.05, 50, 211)


def lindhard(x):
    return x * (0.5 + (1 - x**2) / (4 * x) * np.log(np.abs((1 + x) / (1 - x))))


def below(w, edge, value):
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.where(w < edge, value(w), 0.0)


def lindhard_transform(w):
    with mp.workdps(30):
        return np.array(
            [float(mp.pi / 2 * (mp.sin(t) - t * mp.cos(t)) / t**3) for t in map(mp.mpf, w)]
        )


# The transform, f, its value at ω, the resonances, and the keywords.
PAIRS = {
    "exp(-x)/x": (S, lambda x: np.exp(-x) / x, np.arctan, (), {}),
    "1/x": (S, lambda x: 1 / x, lambda w: pi / 2 + 0 * w, (), {}),
    "x^-1.5": (S, lambda x: x**-1.5, lambda w: np.sqrt(2 * pi * w), (), {}),
    "Gil-Pelaez": (
        S,
        lambda x: np.exp(-(x**2) / 2) / x,
        lambda w: pi / 2 * erf(w / 2**0.5),
        (),
        {},
    ),
    "sin(x)/x": (C, lambda x: np.sin(x) / x, lambda w: pi / 2 * (w < 1), (1,), {}),
    "two uniforms": (
        C,
        lambda x: (np.sin(x / 2) / (x / 2)) ** 2,
        lambda w: pi * np.maximum(1 - w, 0),
        (1,),
        {},
    ),
    "J0": (C, j0, lambda w: below(w, 1, lambda w: 1 / np.sqrt((1 - w) * (1 + w))), (1,), {}),
    "cos(x)/(1+x^2)": (
        C,
        lambda x: np.cos(x) / (1 + x**2),
        lambda w: pi / 4 * (np.exp(-abs(w - 1)) + np.exp(-w - 1)),
        (1,),
        {},
    ),
    "sphere": (
        S,
        lambda q: 9 * (np.sin(q) - q * np.cos(q)) ** 2 / q**5,
        lambda w: below(w, 2, lambda w: 1.5 * pi * w * (1 - 0.75 * w + w**3 / 16)),
        (2,),
        {},
    ),
    "Lindhard": (S, lindhard, lindhard_transform, (), {}),
    "Abel's limit of 1": (S, lambda x: 1.0, lambda w: 1 / w, (), {"regularize": True}),
    "Abel's limit of x/sqrt(x^2+a^2)": (
        S,
        lambda x: x / np.sqrt(x**2 + 0.04),
        lambda w: 0.2 * k1(0.2 * w),
        (),
        {"regularize": True},
    ),
    "a principal value": (
        tq.fourier_transform,
        lambda x: np.exp(-(x**2) / 2) / x,
        lambda w: -1j * pi * erf(w / 2**0.5),
        (),
        {"regularize": True},
    ),
}


@pytest.mark.parametrize("name", PAIRS)
def test_the_tolerance_holds_away_from_resonances(name):
    make, f, exact, resonances, options = PAIRS[name]
    F = make(f, tol=1e-8, **options)
    assert F.evaluations <= 50_000
    beside = np.outer(resonances, [0.99, 1.01]).ravel()
    omega = np.append([w for w in OMEGA if all(abs(w / k - 1) > 0.01 for k in resonances)], beside)
    errors = F.error_at(omega=omega)
    assert (np.abs(F(omega=omega) - exact(omega)) <= errors + 1e-15).all()
    assert errors.max() <= 1e-8


@pytest.mark.parametrize("name", [name for name, pair in PAIRS.items() if pair[3]])
def test_the_error_is_covered_beside_a_resonance(name):
    make, f, exact, (k,), options = PAIRS[name]
    F, gaps = make(f, tol=1e-8, **options), np.geomspace(1e-10, 1e-2, 33)
    omega = np.concatenate((k - gaps, k + gaps))
    assert (np.abs(unwarned(F, omega) - exact(omega)) <= F.error_at(omega=omega)).all()
    if name in ("sin(x)/x", "J0"):
        assert F.error == F.error_at(omega=k) == np.inf
    else:
        assert abs(F(omega=k) - exact(np.float64(k))) <= F.error_at(omega=k) <= F.error <= 1e-8


@pytest.mark.parametrize(
    ("typed", "sound"),
    [
        (lambda x: x / (1 + x**2) * np.cosh(x) / np.sinh(x), lambda x: x / (1 + x**2) / np.tanh(x)),
        (
            lambda x: np.sqrt(x) * np.exp(-x) * (1 + 2 / (np.exp(2 * x) - 1)),
            lambda x: np.sqrt(x) * np.exp(-x) / np.tanh(x),
        ),
        (lambda x: np.log(1 + 1 / x**2), lambda x: np.log1p(1 / x**2)),
    ],
)
@pytest.mark.parametrize("tol", [1e-8, 1e-10])
def test_a_formula_that_rots_gives_what_its_sound_form_does(typed, sound, tol):
    F, G = C(typed, tol=tol), C(sound, tol=1e-12)
    errors = F.error_at(omega=OMEGA)
    assert (np.abs(F(omega=OMEGA) - G(omega=OMEGA)) <= errors + G.error_at(omega=OMEGA)).all()
    assert errors.max() <= tol
    assert F.evaluations <= 50_000
    assert F.extrapolated
    assert "extrapolated on" in repr(F)
    assert not G.extrapolated


def test_rot_is_found_without_dense_probes_too():
    F = C(lambda x: np.log(1 + 1 / x**2), tol=1e-10, resolution=None)
    assert np.abs(F(omega=OMEGA) + pi / OMEGA * np.expm1(-OMEGA)).max() <= F.error <= 1e-10
    assert F.evaluations < 5000


def test_what_a_formula_loses_counts_when_a_feature_beyond_keeps_it_from_a_law():
    def f(x):
        return np.log(1 + 1 / x**2) + 1e-7 * np.exp(-(((x - 1e7) / 3e6) ** 2))

    F = C(f, tol=1e-4)
    assert abs(F(0.0) - pi - 0.15 * np.sqrt(pi) * (1 + erf(10 / 3))) <= F.error
    with pytest.raises(tq.ConvergenceError, match="loses its digits"):
        C(f, tol=1e-8)


def test_a_variance_gamma_call_by_lewis():
    def phi(z):
        return np.exp(1j * z * np.log(1.02656) / 8) * (1 + 0.028j * z + 0.00144 * z**2) ** -0.125

    F = tq.fourier_transform(lambda u: phi(u - 0.5j) / (u**2 + 0.25), 1e-8, interval=(0, np.inf))
    factor = np.sqrt(100 * 98) / pi
    price = 100 - factor * F(omega=np.log(98 / 100)).real
    assert abs(price - 2.246792866941) <= factor * F.error + 1e-12
    assert F.error <= 1e-8
    assert F.evaluations <= 50_000


def test_hard_spheres():
    def c(q):
        sin, cos = np.sin(q), np.cos(q)
        first = (sin - q * cos) / q**3
        second = (2 * q * sin + (2 - q**2) * cos - 2) / q**4
        fourth = (-(q**4) * cos + 4 * ((3 * q**2 - 6) * cos + (q**3 - 6 * q) * sin + 6)) / q**6
        return -9.6 * (25 * first - 80 / 3 * second + 5 * fourth)

    F = S(lambda q: q * c(q) / (1 - c(q)), tol=1e-6)
    omega = np.array([0.5, 1.5])
    errors = F.error_at(omega=omega)
    assert (np.abs(F(omega=omega) - [-7.53982237, -5.86038841]) <= errors + 5e-9).all()
    assert errors.max() <= 1e-6
    assert F.evaluations <= 50_000


@pytest.mark.parametrize(
    ("make", "f", "match"),
    [
        (C, lambda x: np.exp(-x) / x, r"diverges at x = 0\.0, where f grows like .* power -1$"),
        (S, lambda x: np.exp(-x) / x**2, r"diverges at x = 0\.0, where f grows like .* power -2$"),
        (S, lambda x: 1.0, "does not fall to zero.*regularize=True"),
        (tq.fourier_transform, lambda x: np.exp(-(x**2)) / x, "simple pole.*regularize=True"),
    ],
)
def test_what_diverges_still_raises(make, f, match):
    with pytest.raises(tq.ConvergenceError, match=match) as caught:
        make(f, tol=1e-8)
    assert caught.value.result.evaluations < 20_000


def test_the_error_falls_with_the_frequency():
    F, omega = C(lambda x: np.exp(-(x**1.5)), rtol=1e-13), np.geomspace(30, 1e6, 40)
    # The asymptotic series of a stable density.
    exact = sum(
        float((-1) ** (n + 1) * mp.gamma(1.5 * n + 1) / mp.factorial(n) * mp.sinpi(0.75 * n))
        * omega ** (-1.5 * n - 1)
        for n in range(1, 25)
    )
    errors = F.error_at(omega=omega)
    assert (np.abs(F(omega=omega) - exact) <= errors).all()
    assert (errors < 0.01 * exact).all()


@pytest.mark.parametrize("fastest", [200, 1000])
def test_components_whose_waves_differ_widely(fastest):
    k = np.array([[1], [30], [fastest]])
    F = C(lambda x: np.cos(k * x) / np.sqrt(1 + x**2), 1e-8)
    exact = (k0(abs(OMEGA - k)) + k0(OMEGA + k)) / 2
    assert (abs(F(omega=OMEGA) - exact) <= F.error_at(omega=OMEGA)).all()
