"""`fourier_transform` and its parts, `trusted`, `regularize`, and how f is called."""

import numpy as np
import pytest
from scipy.special import j0

import trigquad as tq

C, S, FOURIER, pi = tq.cosine_transform, tq.sine_transform, tq.fourier_transform, np.pi
POSITIVE = np.geomspace(0.05, 50, 40)
OMEGA = np.concatenate((-POSITIVE, POSITIVE))
TOL = 1e-8


def check(F, exact, omega=OMEGA):
    values, errors = F(omega=omega), F.error_at(omega=omega)
    assert values.shape == errors.shape == np.shape(exact)
    assert (np.abs(values - exact) <= errors + 1e-15).all()
    assert errors.max() <= TOL


def gauss(x):
    return np.exp(-(x**2) / 2)


def gauss_transform(w):
    return np.sqrt(2 * pi) * gauss(w)


def lorentz(x):
    return 1 / (1 + x**2)


def recorded(f):
    calls = []
    return (lambda x: calls.append(np.copy(x)) or f(x)), calls


# f and ∫f·exp(−iωx) dx over the whole line.
PAIRS = {
    "even": (gauss, gauss_transform),
    "odd": (lambda x: x * gauss(x), lambda w: -1j * w * gauss_transform(w)),
    "shifted": (lambda x: gauss(x - 3), lambda w: np.exp(-3j * w) * gauss_transform(w)),
    "causal": (lambda x: np.where(x > 0, np.exp(-x), 0), lambda w: 1 / (1 + 1j * w)),
    "anticausal": (lambda x: np.where(x < 0, np.exp(x), 0), lambda w: 1 / (1 - 1j * w)),
    "complex": (lambda x: np.exp(2j * x - abs(x)), lambda w: 2 * lorentz(w - 2)),
    "imaginary": (lambda x: 1j * lorentz(x), lambda w: 1j * pi * np.exp(-abs(w))),
    "a vector with a zero component": (
        lambda x: np.array([gauss(x - 1), 0 * x, 1j * lorentz(x)]),
        lambda w: np.array([np.exp(-1j * w) * gauss_transform(w), 0 * w, 1j * pi / np.exp(abs(w))]),
    ),
}


@pytest.mark.parametrize("name", PAIRS)
def test_the_transform_and_its_parts_come_from_one_sampling(name):
    (f, calls), exact = recorded(PAIRS[name][0]), PAIRS[name][1]
    F = FOURIER(f, tol=TOL)
    count = len(calls)
    check(F, exact(OMEGA))
    check(F.cosine, (exact(OMEGA) + exact(-OMEGA)) / 2)
    check(F.sine, (exact(-OMEGA) - exact(OMEGA)) / 2j)
    assert len(calls) == count
    x = np.concatenate(calls)
    assert np.unique(x).size == x.size == F.evaluations == F.cosine.evaluations
    assert (F.cosine.parity, F.sine.parity) == ("cosine", "sine")
    assert F(1.0).dtype == complex
    assert F.cosine(1.0).dtype == F.sine(OMEGA).dtype == f(OMEGA).dtype


def inside(trusted, f):
    def guarded(x):
        assert trusted[0] <= np.min(x) <= np.max(x) <= trusted[1]
        return f(x)

    return guarded


@pytest.mark.parametrize(
    ("f", "interval", "trusted", "exact"),
    [
        (lorentz, (0, np.inf), (1e-3, 100), pi / 2 * np.exp(-abs(OMEGA))),
        (lorentz, (-np.inf, 0), (-100, -1e-3), pi / 2 * np.exp(-abs(OMEGA))),
        (lorentz, (-np.inf, np.inf), (-100, 200), pi * np.exp(-abs(OMEGA))),
        (lambda x: np.exp(-x), (0, np.inf), (0, 10), lorentz(OMEGA)),
        (lambda x: x**-0.5, (0, np.inf), (1e-3, 1e3), np.sqrt(pi / 2 / abs(OMEGA))),
        (np.exp, (0, 1), (0.01, 0.99), (np.expm1(1 + 1j * OMEGA) / (1 + 1j * OMEGA)).real),
        (lambda x: (1 - x**2) ** -0.5, (-1, 1), (-0.999, 0.999), pi * j0(OMEGA)),
    ],
)
def test_f_is_called_only_where_it_is_trusted(f, interval, trusted, exact):
    F = C(inside(trusted, f), tol=TOL, interval=interval, trusted=trusted)
    check(F, exact)
    assert F.extrapolated[0][0] == interval[0] or trusted[0] == interval[0]
    assert F.extrapolated[-1][1] == interval[1]
    x = F.plan(omega=1.0).x
    assert trusted[0] <= x[0] < x[-1] <= trusted[1]


@pytest.mark.parametrize(
    ("make", "f", "exact"),
    [
        (C, lambda x: 1 / (1 - x**2), pi / 2 * np.sin(abs(OMEGA))),
        (FOURIER, lambda x: 1 / (x - 2), -1j * pi * np.sign(OMEGA) * np.exp(-2j * OMEGA)),
        (FOURIER, np.tanh, -1j * pi / np.sinh(pi * OMEGA / 2)),
        (C, lambda x: x**2 / (1 + x**2), -pi / 2 * np.exp(-abs(OMEGA))),
    ],
)
def test_principal_values_and_abel_limits_must_be_asked_for(make, f, exact):
    with pytest.raises(tq.ConvergenceError, match="regularize=True"):
        make(f, tol=TOL)
    check(make(f, tol=TOL, regularize=True), exact)


@pytest.mark.parametrize(
    ("f", "at_zero"), [(lambda x: (x + 2) * lorentz(x), 2 * pi), (lambda x: 1 / (x - 1j), 1j * pi)]
)
def test_odd_tails_cancel_at_the_frequency_zero(f, at_zero):
    with pytest.raises(tq.ConvergenceError, match=r"no value at frequency 0.*regularize=True"):
        FOURIER(f, tol=TOL)(0.0)
    F = FOURIER(f, tol=TOL, regularize=True)
    assert abs(F(0.0) - at_zero) <= F.error_at(0.0) <= TOL


def test_even_tails_do_not_cancel():
    with pytest.raises(tq.ConvergenceError, match="no value at frequency 0"):
        FOURIER(lambda x: np.sqrt(lorentz(x)), tol=TOL, regularize=True)(0.0)


def test_each_component_has_its_own_waves():
    F = C(lambda x: np.array([j0(x), np.sin(2 * x) / x, np.exp(-x)]), tol=TOL)
    w = np.array([0.05, 0.5, 0.99, 1.01, 1.5, 1.98, 2.02, 30])
    check(F, np.array([(w < 1) / np.sqrt(abs(1 - w**2)), pi / 2 * (w < 2), lorentz(w)]), w)
    assert np.isinf(F.error_at(omega=[1, 2])).tolist() == [[1, 0], [0, 1], [0, 0]]
    assert F.evaluations <= 50_000


def test_a_complex_wave_resonates_on_one_side_only():
    F = FOURIER(lambda x: np.exp(3j * x) / np.sqrt(x), tol=TOL, interval=(0, np.inf))
    w = np.array([-30, -3, 0, 2.97, 3.03, 30])
    check(F, np.sqrt(pi / (1j * (w - 3))), w)
    assert F.error_at(omega=3) == np.inf


@pytest.mark.parametrize("exception", [KeyboardInterrupt, KeyError, ValueError, MemoryError])
@pytest.mark.parametrize("formula", [lorentz, j0])
def test_an_exception_in_any_later_batch_passes_through(formula, exception):
    counted, calls = recorded(formula)
    before, raised = C(counted, tol=TOL), exception("mine")
    # The first two calls find out whether f takes arrays.
    for good_calls in range(2, len(calls)):
        left = [None] * good_calls

        def f(x, left=left):
            if not left:
                raise raised
            left.pop()
            return formula(x)

        with pytest.raises(exception) as caught:
            C(f, tol=TOL)
        assert caught.value is raised
    assert len(calls) > 2
    assert C(counted, tol=TOL)(0.3) == before(0.3)


@pytest.mark.parametrize("formula", [lorentz, gauss, lambda x: np.exp(-abs(x))])
@pytest.mark.parametrize("make", [C, S, FOURIER])
def test_an_ordinary_f_is_called_a_few_times(make, formula):
    f, calls = recorded(formula)
    make(f, tol=1e-10)
    assert len(calls) <= 8
