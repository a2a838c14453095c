import pickle

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

import trigquad as tq
from trigquad.exact import Hat, Rational, Sech, TanhSech

PAIRS = [
    Hat(),
    Sech(),
    TanhSech(),
    Rational(0.7j),
    Rational([1 - 0.5j, -1 - 0.5j], [1 + 2j, 1 - 2j]),
    Rational([1 + 0.5j, 2j], [1j, 3], [3, 2]),
    Rational([1j, 2j], [1, -1], parity="sine"),
    Rational([0.5 + 1j, 0.5 + 1j], [2, -1j], [2, 5], parity="sine"),
]


def random_rational(rng, parity):
    count = rng.integers(1, 5)
    poles = 10 ** rng.uniform(-2, 1, count) * 1j + rng.choice([0, 1]) * rng.uniform(-5, 5, count)
    coefficients = rng.normal(size=count) + 1j * rng.normal(size=count)
    orders = rng.integers(1, rng.choice([2, 4, 9]), count)
    simple = orders == 1
    if simple.sum() > 1 and (parity == "sine" or rng.random() < 0.5):
        coefficients[np.argmax(simple)] = -coefficients[simple][1:].sum()
    elif parity == "sine":
        orders += 1
    return Rational(poles * 10 ** rng.uniform(-4, 4), coefficients, orders, parity)


@pytest.mark.parametrize("pair", PAIRS, ids=repr)
@pytest.mark.parametrize("v", [0.35, -1.2])
def test_transforms_agree_with_quadrature(pair, v):
    options = {"weight": pair.parity[:3], "wvar": 2 * np.pi * v, "complex_func": True}
    pieces = [quad(pair.f, *ends, epsabs=1e-11, **options)[0] for ends in ((0, 1), (1, np.inf))]
    assert pair.transform(v) == pytest.approx(sum(pieces), abs=1e-9)
    assert pair.transform(omega=2 * np.pi * v) == pytest.approx(pair.transform(v), rel=1e-13)


@pytest.mark.parametrize("k", [1, 2, 3, 7, 20, 64])
@pytest.mark.parametrize("z", [-1j, 0.8 - 0.3j, -2 - 1.5j])
def test_multiple_poles_agree_with_the_bessel_form(k, z):
    def cosine(v):
        b = 1j * mp.mpc(z)
        bessel = mp.besselk(k - 0.5, 2 * mp.pi * v * b)
        return (mp.pi * v / b) ** (k - 0.5) * mp.sqrt(mp.pi) / mp.factorial(k - 1) * bessel

    with mp.workdps(40):
        for v in 0, 0.4, 9:
            expected = complex(cosine(mp.mpf(v or 1e-30)))
            assert Rational(z, 1, k).transform(v) == pytest.approx(expected, rel=1e-12, abs=0)
        sine = complex(-mp.diff(cosine, 0.4, h=1e-12) / (2 * mp.pi))
    assert Rational(z, 1, k, "sine").transform(0.4) == pytest.approx(sine, rel=1e-12, abs=0)


@pytest.mark.parametrize("parity", ["cosine", "sine"])
def test_f_is_its_formula_and_obeys_its_models(parity, rng):
    for _ in range(200):
        pair = random_rational(rng, parity)
        z, c, k = (np.array(a)[:, None] for a in (pair.poles, pair.coefficients, pair.orders))
        grid = np.append(0, np.geomspace(1e-3, 1e4, 400))
        x = np.append(grid * np.abs(z).max(), np.abs(z.real))
        with np.errstate(under="ignore"):
            terms = c * (1 / ((x - z) * (x + z))) ** k * (x if parity == "sine" else 1)
        assert np.all(np.abs(pair.f(x) - terms.sum(axis=0)) <= 1e-13 * np.abs(terms).sum(axis=0))
        assert np.all(np.abs(pair.f(x)) <= pair.decay.envelope(x))
        v = grid / np.abs(z).max()
        assert np.all(np.abs(pair.transform(v)) <= pair.spectrum.envelope(v))


@pytest.mark.parametrize("pair", PAIRS, ids=repr)
def test_a_pair_certifies_its_own_rule(pair):
    rule = pair.rule(tol=2e-2)
    assert tq.analysis.true_error(rule, pair.transform) <= rule.error <= 2e-2
    copy = pickle.loads(pickle.dumps(pair))
    assert (copy, copy.decay, copy.f(0.3)) == (pair, pair.decay, pair.f(0.3))


def test_simple_poles_that_cancel_decay_faster():
    pair = Rational([1j, 2j, 3j], [0.1, 0.2, -0.3])
    assert pair.decay.a == 4
    assert pair.f(1e12) == pytest.approx(1.8e-48, rel=1e-14, abs=0)


def test_the_certificate_covers_terms_that_cancel():
    pair = Rational([1j, 1.000001j], [1e6, -1e6], 4)
    rule = pair.rule(20, 400)
    with mp.workdps(40):
        exact = 5 * mp.pi / 32 * 10**6 * (1 - mp.mpf(1.000001) ** -7)
    assert 1e-13 < abs(rule(0) - exact) <= rule.error


@pytest.mark.parametrize(("pole", "k"), [(1j, 64), (0.3j, 40), (9j, 64)])
def test_poles_of_high_order_are_certified(pole, k):
    pair = Rational(pole, 1, k)
    tol = 1e-9 * pair.transform(0)
    assert tq.analysis.true_error(pair.rule(tol=tol), pair.transform) <= tol


def test_a_tolerance_near_rounding():
    assert Sech().rule(tol=1e-13).error <= 1e-13
    with pytest.raises(tq.ConvergenceError, match="rounding") as caught:
        Sech().rule(tol=1e-16)
    assert 1e-16 < caught.value.result.error < 1e-13


@pytest.mark.parametrize("pair", PAIRS, ids=repr)
def test_extreme_arguments(pair):
    for function in pair.f, pair.transform:
        assert np.abs(function([1e200, -1.7e308])).max() < 1e-150
        assert function(5e-324) == pytest.approx(function(0), abs=1e-15)


@given(
    pair=st.sampled_from(PAIRS),
    shape=st.lists(st.integers(0, 3), max_size=3).map(tuple),
    dtype=st.sampled_from(["f8", ">f8", "f4", "i2", "u1"]),
)
def test_any_layout_of_points(pair, shape, dtype):
    x = np.arange(np.prod(shape, dtype=int)).astype(dtype).reshape(shape).T
    for function in pair.f, pair.transform:
        assert np.shape(function(x)) == x.shape
        assert np.isscalar(function(x)) == (shape == ())
        np.testing.assert_allclose(np.ravel(function(x)), [function(float(t)) for t in x.flat])


def test_conjugate_terms_give_a_real_function():
    assert [np.iscomplexobj(pair.f(1)) for pair in PAIRS[3:6]] == [False, False, True]


def test_two_sided_bounds_of_rational_functions(rng):
    positive = 0
    for _ in range(60):
        poles = 1j * 10 ** rng.uniform(-1.5, 0.5, 2) + (rng.random() < 0.3) * rng.normal(size=2)
        pair, (P, L) = Rational(poles, rng.uniform(-0.3, 2, 2)), 2 * rng.integers(1, 30, 2)
        lower, upper = tq.exact.rational_bounds(pair, P, L)
        assert lower <= tq.analysis.true_error(pair.rule(P, L), pair.transform) <= upper
        positive += lower > 0
    assert positive > 5


@pytest.mark.parametrize("P", [8, 10, 26, 100])
def test_two_sided_bounds_of_the_meromorphic_pairs(P):
    for pair, bounds in (Sech(), tq.exact.sech_bounds), (TanhSech(), tq.exact.tanh_sech_bounds):
        lower, upper = bounds(P, scaled=True)
        E = tq.analysis.cancellation_free_error(
            pair.f, pair.transform, P, P, True, parity=pair.parity
        )
        assert lower <= E <= upper < 11 * lower
        assert bounds(10**6).upper > bounds(10**6).lower == 0


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: Rational(2.0), ValueError, "real value 2"),
        (lambda: Rational([]), ValueError, "sum to zero"),
        (lambda: Rational([1j, -1j], [1, -1]), ValueError, "sum to zero"),
        (lambda: Rational([1j, 2j], [1, 2, 3]), ValueError, "shapes"),
        (lambda: Rational(np.broadcast_to(1j, 10**12)), ValueError, "at most 10000"),
        (lambda: Rational(1j, np.nan), ValueError, "coefficients has 1 NaN"),
        (lambda: Rational(1j, 1, 1.5), ValueError, "orders must be integers"),
        (lambda: Rational(1e-9j, 1, 40), ValueError, "range of a float"),
        (lambda: Rational(1j, parity="odd"), ValueError, "parity must be"),
        (lambda: Sech().rule(8), TypeError, "either P and L, or tol"),
        (lambda: Sech().transform(1, omega=1), TypeError, "exactly one"),
        (lambda: tq.exact.sech_bounds(6), ValueError, "at least 8"),
        (lambda: tq.exact.rational_bounds(Rational(1j, 1, 2), 8, 8), ValueError, "simple poles"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()
