"""`certify=True` in the three transforms: the error is a bound, and what has none is refused."""

import math
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.special
from flint import ctx

import trigquad as tq
from adaptive.corpus import PAIRS
from proofs.random_formulas import random_case, true_error
from proofs.twins import twins

OMEGAS = np.array([0, 1e-8, 0.3, 2, 25, 4321, 1e8])
# One damped wave takes too many panels to be quick. The benchmark has it.
CORPUS = {
    pair.name: pair
    for pair in PAIRS
    if pair.kind != "slow tail" and "math." not in pair.name and "x/50" not in pair.name
}


def heston(u, kappa=1.5, theta=0.04, sigma=0.5, rho=-0.7, v0=0.04, T=1.0):
    """The integrand of Lewis's formula."""
    z = u - 0.5j
    b = kappa - 1j * rho * sigma * z
    d = np.sqrt(b**2 + sigma**2 * (1j * z + z**2))
    g, e = (b - d) / (b + d), np.exp(-d * T)
    C = kappa * theta / sigma**2 * ((b - d) * T - 2 * np.log((1 - g * e) / (1 - g)))
    return np.exp(C + v0 * (b - d) / sigma**2 * (1 - e) / (1 - g * e)) / (u**2 + 0.25)


def check(F, omega, truth, tol):
    assert F.certified
    assert np.abs(F(omega=omega) - truth).max() <= F.error <= tol


@pytest.mark.parametrize("pair", CORPUS.values(), ids=str)
def test_the_corpus(pair):
    check(pair.transform(1e-9, certify=True), pair.omegas, pair.truth, 1e-9)


def test_heston():
    F = tq.fourier_transform(heston, 1e-8, interval=(0, np.inf), certify=True)
    # Beyond 400 the integrand is below 1e-25, and the trapezoidal rule suits its even real part.
    u, omega = np.arange(-8000, 8001) / 20, np.array([-0.3, 0, 0.2])
    truth = (heston(u) * np.exp(-1j * np.outer(omega, u))).sum(axis=1).real / 40
    assert F.certified
    assert np.abs(F(omega=omega).real - truth).max() <= F.error <= 1e-8


@pytest.mark.parametrize("seed", [1, 3, 4, 5])
def test_random_formulas(seed):
    case = random_case(seed)
    F = tq.fourier_transform(twins(case.text)[0], case.tol, interval=(0, case.upper), certify=True)
    assert true_error(case, F) <= F.error <= case.tol


@pytest.mark.parametrize("centre", [1e-8, 3.3e-5, 0.01, 1, 2.7, 1234.5, 1e8])
def test_a_needle_is_found(centre):
    width = 1e-7 * centre

    def f(x):
        return 1 / (1 + x**2) + np.exp(-(((x - centre) / width) ** 2)) / (width * np.sqrt(np.pi))

    omega = np.array([0, 1, 1e3, 1e7]) / centre
    truth = np.pi / 2 * np.exp(-omega) + np.cos(omega * centre) * np.exp(
        -((omega * width) ** 2) / 4
    )
    check(tq.cosine_transform(f, 1e-6, certify=True), omega, truth, 1e-6)


def hard_spheres(q):
    s, c = np.sin(q), np.cos(q)
    return ((4 * q**3 - 24 * q) * s - (q**4 - 12 * q**2 + 24) * c + 24) / q**6


@pytest.mark.parametrize(
    ("f", "upper", "integral"),
    [
        (lambda x: ((1 + 1e-20 * x) - 1) / 1e-20 * np.exp(-x), np.inf, 1),
        (lambda x: np.log(1 + 1 / x**2), np.inf, np.pi),
        (lambda x: x**3 / (np.exp(x) - 1), np.inf, np.pi**4 / 15),
        (lambda x: (np.exp(-x) - np.exp(-2 * x)) / x, np.inf, np.log(2)),
        (lambda x: np.exp(-(np.log(x) ** 2) / 2) / x, np.inf, np.sqrt(2 * np.pi)),
        (lambda x: np.exp(-x) * np.sign(np.sin(x)), np.inf, np.tanh(np.pi / 2)),
        (lambda x: 1 / (np.exp((x - 5) / 0.01) + 1), np.inf, 5),
        (lambda x: np.abs(scipy.special.gamma(1 + 1j * x)) ** 2, np.inf, np.pi / 4),
        (scipy.special.k0, np.inf, np.pi / 2),
        (lambda x: np.sqrt(2 - x * x), np.sqrt(2), np.pi / 2),
        (lambda x: np.abs(x - 0.3) ** -0.5, 1, 2 * np.sqrt(0.3) + 2 * np.sqrt(0.7)),
        (lambda x: np.log(np.abs(3 * x - 1)), 1, 2 / 3 * np.log(2) - 1),
        (lambda x: np.angle(np.exp(1j * x)), 4, 8 - 2 * np.pi * (4 - np.pi)),
        (lambda x: np.log(np.exp(1j * x)).imag, 4, 8 - 2 * np.pi * (4 - np.pi)),
        (
            lambda x: np.abs(np.sin(x)) * np.exp(-x) + (1 + x) ** -2,
            np.inf,
            1 + 0.5 / np.tanh(np.pi / 2),
        ),
        (lambda x: 0 * x, np.inf, 0),
    ],
)
def test_integrals_of_awkward_formulas(f, upper, integral):
    F = tq.cosine_transform(f, 1e-7, interval=(0, upper), certify=True)
    assert F.certified
    assert abs(F(0) - integral) <= F.error + 4e-16 * abs(integral) <= 1e-7


def test_cancellation_in_a_denominator():
    """The closed form cancels to the sixth order. Its integral form does not."""
    (r, weights), (q, outer) = (np.polynomial.legendre.leggauss(n) for n in (30, 40))
    r, q = (r + 1) / 2, q + 1
    truth = outer @ (1 / (1 + np.sin(np.outer(q, r)) / q[:, None] @ (r**4 * weights / 2)))
    F = tq.cosine_transform(
        lambda q: 1 / (1 + hard_spheres(q)), 1e-8, interval=(0, 2), certify=True
    )
    check(F, 0, truth, 1e-8)


def test_the_fourier_transform_and_its_parts():
    rates = np.array([[1.0], [2 + 3j]])
    F = tq.fourier_transform(lambda x: np.exp(-rates * np.abs(x - 1)), 1e-10, certify=True)
    even = 2 * rates / (rates**2 + OMEGAS**2)
    check(F, OMEGAS, even * np.exp(-1j * OMEGAS), 1e-10)
    check(F.cosine, OMEGAS, even * np.cos(OMEGAS), 1e-10)
    check(F.sine, OMEGAS, even * np.sin(OMEGAS), 1e-10)
    assert (F.error_at(omega=OMEGAS) <= F.error).all()


def test_the_bound_holds_at_absurd_frequencies():
    omega = np.geomspace(1e-300, 1e300, 601)
    F = tq.cosine_transform(lambda x: x**-0.9 * np.exp(-x), 1e-9, certify=True)
    check(F, omega, (math.gamma(1 - 0.9) * (1 - 1j * omega) ** (0.9 - 1)).real, 1e-9)


def test_a_relative_tolerance_holds_for_each_component():
    sizes = np.array([[1e-30], [1], [1e30]])
    F = tq.sine_transform(lambda x: sizes * np.exp(-x), certify=True)
    errors = F.error_at(omega=OMEGAS)
    assert (np.abs(F(omega=OMEGAS) - sizes * OMEGAS / (1 + OMEGAS**2)) <= errors).all()
    assert (errors <= 1e-10 * sizes).all()


def test_a_relative_tolerance_counts_a_mass_that_no_probe_meets():
    F = tq.cosine_transform(lambda x: np.exp(-((x - 3e7) ** 2)), rtol=1e-8, certify=True)
    check(F, 0, np.sqrt(np.pi), 1e-8 * np.sqrt(np.pi))


def test_a_tolerance_near_rounding():
    F = tq.cosine_transform(lambda x: np.exp(-x), 1e-12, certify=True)
    check(F, OMEGAS, 1 / (1 + OMEGAS**2), 1e-12)


@pytest.mark.parametrize(
    ("f", "message"),
    [
        (lambda x: np.exp(-x) + 1e-40 / (x - 2) ** 2, "not absolutely integrable at x = 2$"),
        (lambda x: np.exp(-x) + 1e-40 / (x * x - 2) ** 2, r"no bound .* x = 1\.41421"),
        (lambda x: np.exp(-x) / x, "not absolutely integrable at x = 0"),
        (lambda x: np.exp(-x) + 1e-40 / (1 + x), "not absolutely integrable at x = inf"),
        (lambda x: np.sin(x) / x, "tail of f .* x = inf"),
        (lambda x: 1e307 * np.exp(-x / 1e5), "integral of .f. is too large"),
        (lambda x: np.exp(-x) * np.tan(x), "may have a pole"),
        (lambda x: np.exp(-x) * np.sqrt(1 - x), "no finite value"),
        (lambda x: np.exp(-x) * np.where(x < 3, 1, np.nan), "no finite value"),
        (lambda x: np.exp(1e3 - x), "too large for doubles"),
    ],
)
def test_what_has_no_bound_is_refused(f, message):
    with pytest.raises(tq.ConvergenceError, match=message) as caught:
        tq.cosine_transform(f, 1e-6, certify=True, max_evaluations=20_000)
    assert not caught.value.result.certified
    assert caught.value.result.error == math.inf


@pytest.mark.parametrize(
    ("f", "options", "integral", "message"),
    [
        (lambda x: np.sinc(x) ** 2, {"max_evaluations": 3000}, 0.5, "work ran out at x"),
        (lambda x: (1 + x) ** -1.01, {"tol": 1e-2}, 100, "too slowly at x = inf"),
        (lambda x: np.exp(-x), {"tol": 1e-15}, 1, "rounding allows no better"),
    ],
)
def test_a_failure_may_carry_a_weaker_bound(f, options, integral, message):
    with pytest.raises(tq.ConvergenceError, match=message) as caught:
        tq.cosine_transform(f, certify=True, **options)
    check(caught.value.result, 0, integral, 1)
    assert caught.value.result.evaluations <= options.get("max_evaluations", math.inf)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"trusted": (0, 5)}, ValueError, "leave out trusted"),
        ({"regularize": True}, ValueError, "leave out regularize"),
        ({"decay": tq.decay.Exponential(1, 1)}, ValueError, "leave out decay"),
        ({"breakpoints": [-1]}, ValueError, "outside the interval"),
        ({"interval": (0, 1e300)}, ValueError, "rescale x"),
        ({"resolution": -1}, ValueError, "resolution"),
        ({"certify": "yes"}, TypeError, "certify must be True or False"),
    ],
)
def test_the_other_keywords(options, error, message):
    with pytest.raises(error, match=message):
        tq.cosine_transform(lambda x: np.exp(-x), **{"certify": True} | options)


def test_nothing_falls_back_to_an_estimate():
    with pytest.raises(TypeError, match=r"math\.exp"):
        tq.sine_transform(lambda x: math.exp(-x), certify=True)


def test_threads_and_the_users_precision():
    def integral(rate):
        return tq.cosine_transform(lambda x: x / np.expm1(rate * x), 1e-9, certify=True)(0)

    with ctx.workprec(10), ThreadPoolExecutor(4) as pool:
        values = list(pool.map(integral, (1, 2, 3, 4)))
        assert ctx.prec == 10
    np.testing.assert_allclose(values, np.pi**2 / 6 / np.arange(1, 5) ** 2, atol=1e-9, rtol=0)


def test_a_pickle_opens_without_flint():
    F = tq.cosine_transform(lambda x: np.exp(-x), 1e-9, certify=True)
    series = tq.chebyshev.approximate(np.exp, certify=True)
    script = (
        "import pickle, sys; sys.modules['flint'] = None; F, s = pickle.load(sys.stdin.buffer); "
        "print(F.certified, F.error, F(omega=2.0), s.certified)"
    )
    run = subprocess.run(
        [sys.executable, "-c", script],
        input=pickle.dumps((F, series)),
        capture_output=True,
        check=True,
    )
    assert run.stdout.decode().strip() == f"True {F.error} {F(omega=2.0)} True"


def test_without_flint_the_error_says_what_to_install(monkeypatch):
    for name in [name for name in sys.modules if name.startswith("trigquad._proofs")]:
        monkeypatch.delitem(sys.modules, name)
    monkeypatch.setitem(sys.modules, "flint", None)
    for call in (tq.cosine_transform, tq.chebyshev.approximate):
        with pytest.raises(ImportError, match=r"trigquad\[certify\]"):
            call(np.exp, certify=True)
