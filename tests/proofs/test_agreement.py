"""Before a certificate is given, the traced formula is compared with f's own values."""

import numpy as np
import pytest
import scipy.special

import trigquad as tq

PROOFS = {
    "transform": lambda f: tq.cosine_transform(f, 1e-8, interval=(0, 2), certify=True),
    "series": lambda f: tq.chebyshev.approximate(f, (0, 2), 1e-8, certify=True),
    "pieces": lambda f: tq.chebyshev.piecewise(f, (0, 2), 1e-8, certify=True),
}


def is_numbers(x):
    """No tracer can pass this test."""
    return type(x) is np.ndarray


@pytest.mark.parametrize("prove", PROOFS.values(), ids=PROOFS)
def test_every_kind_of_proof_is_compared(prove):
    with pytest.raises(TypeError, match=r"at x = .* it returns .* but its traced formula is"):
        prove(lambda x: np.exp(-x) + (3e-9 if is_numbers(x) else 0))


def test_a_weaker_bound_is_compared_too():
    with pytest.raises(TypeError, match="its traced formula is"):
        tq.cosine_transform(lambda x: np.exp(-x) * (1 + is_numbers(x)), 1e-16, certify=True)


def test_long_arrays_are_compared():
    with pytest.raises(TypeError, match="the length of x"):
        PROOFS["transform"](lambda x: np.exp(-x) * (1 + (np.asarray(x).size > 200)))


def test_an_equality_does_not_excuse_a_difference():
    def by_length(x):
        return 9 * (np.maximum(np.sin(x), 0) == np.sin(x)) + (np.asarray(x).size > 200)

    for f in (lambda x: 9 * (abs(x) == x) + is_numbers(x), by_length):
        with pytest.raises(TypeError, match="its traced formula is"):
            PROOFS["transform"](f)


def test_the_places_that_the_proof_found_are_compared():
    def f(x):
        return np.exp(-x) + np.exp(-((1e6 * (x - 1.2345)) ** 2)) * (1 + is_numbers(x))

    with pytest.raises(TypeError, match=r"at x = 1\.234"):
        PROOFS["transform"](f)


def test_the_shape_is_compared():
    with pytest.raises(TypeError, match=r"shape \(2,\), but \(\) when traced"):
        PROOFS["transform"](lambda x: np.stack([x, x]) if is_numbers(x) else x)


@pytest.mark.parametrize(
    ("f", "upper", "integral"),
    [
        (lambda x: (x + 1e17) - 1e17, 2, 2),
        (lambda x: 1e20 * np.cos(x) + np.cos(x) - 1e20 * np.cos(x), 1, np.sin(1)),
        (lambda x: (np.ones_like(x) + 1e-20 - 1) * 1e20, 1, 1),
        (lambda x: np.floor((x + 1e17) - 1e17), 3, 3),
        (lambda x: (1 + 1e-20 * x > 1) * x, 2, 2),
        (lambda x: np.log1p(1e-20 * x + 0j).real * 1e20, 2, 2),
        (lambda x: (1 - np.cos(x)) / x**2 * 1e6, 1e-6, 0.5),
        (lambda x: 1 / np.log(np.exp(1 + x)) ** 2, 999, 0.999),
        (lambda x: np.nan_to_num(np.exp(x) / np.exp(x)), 800, 800),
        (lambda x: np.exp(-800 - x) * 1e300 * np.exp(800 - np.log(1e300)), np.inf, 1),
        (lambda x: np.sqrt(scipy.special.erfc(x + 40) / scipy.special.erfc(x + 40)), 1, 1),
        (lambda x: np.sign(np.sinc(x / 3)), 4, 2),
        (lambda x: abs(scipy.special.j1(x)), 4, 1 + 2 * 0.402759395702553 + scipy.special.j0(4)),
        (lambda x: (x < 1) * np.sqrt(1 - x), 2, 2 / 3),
        (lambda x: np.sqrt(2 - x * x), np.sqrt(2), np.pi / 2),
    ],
)
def test_what_only_doubles_get_wrong_is_no_disagreement(f, upper, integral):
    F = tq.cosine_transform(f, 1e-7, interval=(0, upper), certify=True)
    assert abs(F(0) - integral) <= F.error + 1e-12 <= 1e-7
