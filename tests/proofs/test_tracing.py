"""Ordinary NumPy code traces to the function that it computes, and other code is a TypeError."""

import math

import numpy as np
import pytest
import scipy.special
from flint import arb

from trigquad._proofs.balls import flint_settings
from trigquad._proofs.cells import Cell
from trigquad._proofs.program import Program
from trigquad._proofs.survey import Surveyor
from trigquad._proofs.tracer import trace

RATES, MATRIX = np.array([1.0, 2, 3]), np.arange(6.0).reshape(2, 3)


def masked(x):
    y = np.zeros_like(x)
    inside = (x > 0.5) & ~(x > 2)
    y[inside] = np.sqrt(x[inside] - 0.5)
    y *= 2
    y[x > 2] = 7
    return y


def in_place(x):
    x -= 1
    view = x[:]
    np.exp(view, out=view)
    return x


def guarded_division(x):
    return np.divide(np.sin(x), x, out=np.ones_like(x), where=x > 1)


def filled_rows(x):
    y = np.full_like(np.stack([x, x]), 3, dtype=complex)
    y[0] = 1j * x
    y[:, x < 1] = 0
    return y


def swallowed(x):
    try:
        return math.exp(-x)
    except TypeError:
        return 0.0


def stored_in_numbers(x):
    total = np.zeros(x.shape)
    total += x
    return total


TRACEABLE = [
    masked,
    in_place,
    guarded_division,
    filled_rows,
    np.ones_like,
    lambda x: np.nan_to_num(np.sin(x) / x, nan=1.0),
    lambda x: 3 * x**2 - x / 7 + (1 - x) ** -2 + 2**x - abs(-x) + x // 0.4 + x % 0.7,
    lambda x: (2j * x + 1 - 1j) ** 3 / (1 + 2j) + (1j * x) ** -2 + (x + 0j) ** 1000,
    lambda x: (x < 1) + (x > 0.5),
    lambda x: (x < 1) * 1.0 + (x > 0.5).astype(int) - ((x < 1) ^ (x > 0.5)) * x,
    lambda x: np.exp(-RATES[:, None] * x),
    lambda x: np.exp(-np.multiply.outer(MATRIX, x)),
    lambda x: np.exp(-np.outer(x, RATES)) @ RATES,
    lambda x: MATRIX @ np.exp(-np.outer(RATES, x)),
    lambda x: np.dot(RATES, np.cos(RATES[:, None] * x)) + np.dot(2, x),
    lambda x: np.sum(RATES * np.exp(-x[:, None] * RATES), axis=1),
    lambda x: np.cos(x.reshape(-1, 1) * RATES).T.mean(axis=0) + (RATES[:, None] + x).prod(0),
    lambda x: np.max(np.sin(RATES[:, None] * x), axis=0) - np.min([RATES[0] * x][0][None], axis=0),
    lambda x: sum(np.exp(-rate * x) for rate in RATES),
    lambda x: np.array([np.exp(-x), x < 1, 1j * x]),
    lambda x: [np.exp(-x), np.ones_like(x)],
    lambda x: np.vstack([x, np.atleast_1d(x) ** 2]),
    lambda x: np.exp(-np.asarray(x)) * np.sqrt(np.array(x)),
    lambda x: np.polyval([1, -2, 3j], x) + np.polyval(np.poly1d([2, 1]), x),
    lambda x: np.polynomial.Chebyshev([1, 2, 3], domain=(0, 4))(x),
    lambda x: np.polynomial.hermite.hermval(x, [1, 2, 3]),
    lambda x: np.clip(x, 0.5, 2) + np.clip(x, 1, np.inf) + x.clip(None, 1),
    lambda x: np.select([x < 0.5, x < 2], [x, x**2], default=-1),
    lambda x: np.piecewise(x, [x < 2, x < 0.5], [np.sin, 4, lambda t: -t]),
    lambda x: np.emath.sqrt(1 - x) + np.emath.log(1 - x) + np.emath.power(1 - x, 0.3),
    lambda x: np.sqrt(1 - x.astype(complex)) + np.sqrt(1 - x, dtype=complex).conj() / 3,
    lambda x: np.real(np.exp(1j * x)) + np.exp(2j * x).imag + np.angle(1j - x) + np.i0(x),
    lambda x: scipy.special.kn(2, x) + np.cos(10**23 + 0 * x),
    lambda x: scipy.special.jv(RATES[:, None], x),
    lambda x: x * np.float32(0.1) * np.int64(3) * (np.ndim(x) + np.iscomplexobj(x)),
]


def traced_values(formula, x):
    findings = Surveyor(formula.components).survey(Cell(0.0, x - 1e-9, x + 1e-9))
    balls = Program([finding.node for finding in findings]).at([arb(x)])
    return np.array([complex(ball) for (ball,) in balls]).reshape(formula.shape)


@pytest.mark.parametrize("f", TRACEABLE)
def test_the_formula_is_what_numpy_computes(f):
    points = np.array([0.3, 0.77, 1.1, 1.9, 2.03])
    expected = np.asarray(f(points.copy()))
    with flint_settings():
        formula = trace("f", f)
        found = np.stack([traced_values(formula, x) for x in points.tolist()], axis=-1)
    assert formula.is_complex == np.iscomplexobj(expected)
    np.testing.assert_allclose(found, expected, rtol=1e-12, atol=1e-14, strict=False)
    assert found.shape == expected.shape


def test_a_function_of_a_scalar_may_return_a_vector_or_a_constant():
    with flint_settings():
        np.testing.assert_allclose(traced_values(trace("f", lambda x: RATES * x), 0.5), RATES / 2)
        assert traced_values(trace("f", lambda x: 2.5), 0.5) == 2.5


def test_equal_subexpressions_are_one_node():
    first, second = trace("f", lambda x: [np.exp(-x * x), np.exp(-(x**2))]).components
    assert first is second


@pytest.mark.parametrize(
    ("f", "message"),
    [
        (lambda x: math.exp(-x), r"math\.exp\(-x\).*np\.exp"),
        (swallowed, "math module"),
        (lambda x: x if x < 1 else 0 * x, r"branches on x.*np\.where"),
        (lambda x: max(x, 1), r"np\.maximum"),
        (lambda x: np.asarray(x, dtype=float), "on x itself"),
        (lambda x: x.astype(np.float32), "rounds to float32"),
        (stored_in_numbers, r"np\.zeros_like\(x\)"),
        (lambda x: np.interp(x, [0, 1], [1, 0]), r"np\.interp has no rule"),
        (scipy.special.ellipk, "ellipk has no rule"),
        (np.add.accumulate, r"add\.accumulate"),
        (lambda x: x / x.max(), "over all the points"),
        (lambda x: scipy.special.jv(x, 2.0), "order of a special function"),
        (lambda x: np.maximum(1j * x, 0), "maximum of a complex value"),
        (lambda x: np.max(1j * RATES[:, None] * x, axis=0), "maximum of complex values"),
        (lambda x: np.dot(x, RATES), "product of the shapes"),
        (lambda x: None, "not a number"),
        (lambda x: x * np.ma.masked, "not a number"),
        (lambda x: x.values, "no traced attribute 'values'"),
    ],
)
def test_what_cannot_be_traced_is_named(f, message):
    with flint_settings(), pytest.raises(TypeError, match=f"cannot trace f.*{message}"):
        trace("f", f)
