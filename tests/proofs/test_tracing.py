"""Ordinary NumPy code traces to the function that it computes, and other code is a TypeError."""

import copy
import math
import pickle

import numpy as np
import pytest
import scipy.special
from flint import arb

from trigquad._proofs.enclose.balls import flint_settings
from trigquad._proofs.enclose.cells import Cell
from trigquad._proofs.enclose.program import Program
from trigquad._proofs.enclose.survey import Surveyor
from trigquad._proofs.trace.formula import trace

RATES, MATRIX = np.array([1.0, 2, 3]), np.arange(6.0).reshape(2, 3)


class Unusual(np.ndarray):
    """A subclass may have any arithmetic."""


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


def shifted(t):
    t -= 1
    return t


def copied(x):
    copies = [copy.copy(x), copy.deepcopy(x), np.nan_to_num(x), np.clip(x, None, None), +x]
    views = [x.real, x.conj(), x.astype(float, copy=False), np.nan_to_num(x, copy=False), x.T]
    for weight, y in enumerate(copies + views):
        y += weight
    return sum(copies) + x


def masked_table(x):
    y = RATES[:, None] * x
    large = y > 1.5
    y[large] = np.sqrt(y[large] - 1.5)
    y[0, x < 1] *= 2
    y.T[x > 2, 1:] = x[x > 2, None]
    return y


def filled_in_turn(x):
    y = np.empty_like(x)
    y[x < 1], y[x >= 1] = 2, x[x >= 1]
    return y


def running(statement):
    """A function that runs the statement on y = exp(−x) and z = exp(ix), and returns y."""
    scope = {"np": np, "RATES": RATES}
    exec(f"def f(x):\n y, z = np.exp(-x), np.exp(1j * x)\n {statement}\n return y", scope)
    return scope["f"]


def of_scalars(f):
    """NumPy cannot pair the points with these 11 numbers, so that x is a scalar."""
    return lambda x: [x * np.ones(11), f(x)][1]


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
    lambda x: np.array([np.exp(-x), x * (x < 1)]),
    lambda x: np.stack([np.exp(-x), x < 1, 1j * x]),
    lambda x: np.sum([np.exp(-x), x], axis=0) * np.ones_like(np.asarray(x)),
    lambda x: np.ones_like(np.asarray(x)),
    np.vectorize(lambda t: np.where(t < 1, t, np.exp(-t)) + np.sum(np.cos(RATES * t))),
    lambda x: (
        np.exp(1j * np.polynomial.Polynomial([1, 2j])(x)) * (np.polynomial.Legendre(RATES)(x) < 5)
    ),
    lambda x: np.polynomial.polynomial.polyval(x, MATRIX),
    lambda x: np.piecewise(x, x < 1, [np.polynomial.Polynomial(RATES), shifted]) + x,
    lambda x: (
        (RATES * x.reshape(*x.shape, 1)).sum(-1).reshape(x.size) + np.broadcast_to(x, (2, *x.shape))
    ),
    lambda x: (
        np.squeeze(x[:, None])
        + np.exp(1j * x).real.flatten()
        + np.atleast_2d(x).transpose(1, 0)[:, 0]
    ),
    lambda x: (
        (x < 1).astype(np.float32) * x + np.where(x < 1, 3, 2) ** 2 + np.full_like(x, 2.5, int)
    ),
    lambda x: x if isinstance(x, np.ndarray) and not np.isscalar(x) else -x,
    lambda x: np.sqrt(-(x + 0j)) + np.log((x + 0j) ** 2 - 9) + ((x - 3 + 0j) / -2 - 4) ** 0.3,
    lambda x: np.sqrt((x - 3 + 0j) * (x + 0j)) + np.log1p((-2 - x + 0j).conj()) + np.angle(1 - x),
    lambda x: np.stack(scipy.special.sici(-x + 0j) + scipy.special.sici(-x)),
    lambda x: scipy.special.expn(3, np.floor(x)) + scipy.special.expn(2, 0 * x),
    copied,
    masked_table,
    filled_in_turn,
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
        (lambda x: np.dot(x, x) * x, "over all the points"),
        (lambda x: (np.stack([x, x]).T > 1) @ (RATES[1:] > 2), "product of bool and bool"),
        (lambda x: np.sum(RATES[:0, None] * x, axis=0), "empty axis"),
        (lambda x: x * np.array(2.0).view(Unusual), "uses a Unusual; convert"),
        (lambda x: x.cumsum(), r"\.cumsum has no rule"),
        (lambda x: np.zeros_like(x, order="F"), "no rule for these arguments.*'order'"),
        (lambda x: pickle.loads(pickle.dumps(x)), "on x itself"),
        (lambda x: x * np.ones(x.shape), r"number of points.*np\.ones_like"),
        (lambda x: x * (x.size > 1000), "number of points"),
        (lambda x: x * x[:, None].size, "number of points"),
        (lambda x: x * x.shape[0], "number of points"),
        (lambda x: np.array([np.exp(t) for t in x]), r"loops over them.*np\.vectorize"),
        (lambda x: x[:1000], "indexes, reorders or mixes"),
        (lambda x: x - x[0], "indexes, reorders or mixes"),
        (lambda x: (x[:, None] - x).sum(axis=0), "indexes, reorders or mixes"),
        (lambda x: np.stack([x, -x]).T.reshape(2, -1), "indexes, reorders or mixes"),
        (lambda x: np.asarray(x)[::-1], "indexes, reorders or mixes"),
        (lambda x: np.asarray(x).cumsum(), "indexes, reorders or mixes"),
        (lambda x: x * np.arange(np.asarray(x).size), "pairs the points with an array of 2"),
        (lambda x: np.stack([x, np.ones(np.asarray(x).shape)]), r"joins.*np\.full_like"),
        (lambda x: x / np.asarray(x).size, "two calls gave two formulas"),
        (lambda x: np.array([x, x < 1]), r"bool values in an array of objects.*np\.stack"),
        (lambda x: np.array([x, 1j * x]), r"complex128 values in an array of objects.*np\.stack"),
        (lambda x: np.where(np.arange(np.asarray(x).size) < 1, 0, np.asarray(x)), "mixes"),
        (lambda x: x * np.array([1j], object), "complex128 values in an array of objects"),
        (lambda x: np.asarray(x).conj(), "conjugates an array of objects"),
        (lambda x: scipy.special.erf(np.asarray(x)), r"erf.*Use x itself for np\.asarray"),
        (lambda x: np.exp(x < 1), "rounds to float16"),
        (lambda x: (3 * x).astype(int), r"truncated or overflow.*np\.floor"),
        (lambda x: np.where(x < 1, 2**40, 1) * 2**40, "truncated or overflow"),
        (lambda x: np.where(x < 1, 6, 1) & 3, "bitwise_and of integers"),
        (running("y[x > 0] = x[x >= 0]"), "another mask"),
        (running("y[x > -1] = x"), "another mask"),
        (running("y = RATES[:, None] * x; y[[0], x > 1] = 0"), "one mask, beside slices"),
        (running("y = RATES[:, None] * x; y[y > 1] = np.array(y[y > 1])"), "objects of y.mask."),
        (running("y[7:] = 0"), "indexes, reorders or mixes"),
        (running("y = z.imag; z *= 2"), r"share its memory.*\.copy\(\)"),
        (running("x.ravel()[:] = 1"), "share its memory"),
        (running("y = np.asarray(x); x += 1"), "share its memory"),
        (running("y = np.asarray(x); y += 1"), "read-only. Use x itself"),
        (running("z.real = x"), r"assigns to \.real"),
        (of_scalars(running("y = np.where(x < 1, x, 0); y += 1")), "writes into a single value"),
        (of_scalars(lambda x: (x < 1) + (x < 2)), "differs between Python and NumPy"),
        (of_scalars(lambda x: (x * RATES)[x * RATES > 0]), r"returns y\[mask\]"),
    ],
)
def test_what_cannot_be_traced_is_named(f, message):
    with flint_settings(), pytest.raises(TypeError, match=f"cannot trace f.*{message}"):
        trace("f", f)


def test_a_scalar_is_immutable_and_has_no_length():
    def f(x):
        y = x
        y += 1
        with pytest.raises(TypeError, match="len"):
            len(x)
        return np.piecewise(x, [x < 1], [shifted, 2]) * y

    with flint_settings():
        assert traced_values(trace("f", of_scalars(f)), 0.5) == -0.75


def test_an_attribute_that_numbers_lack_is_missing_too():
    def f(x):
        with pytest.raises(AttributeError, match="no attribute 'unit'"):
            return x.unit
        return x

    assert trace("f", f).components == trace("f", lambda x: x).components


def test_a_cast_that_numpy_forbids_is_refused():
    """This piece gets no points from the first numbers that f is tried on."""

    def turned(t):
        t *= 1j
        return t.real

    with pytest.raises(TypeError, match="stores complex128 values in a float64 array"):
        trace("f", lambda x: np.piecewise(x, [x > 5], [turned, 1]))


def test_a_mask_of_another_shape_is_refused():
    def blanked(t):
        y = np.stack([t, t])
        y[np.stack([t]) > 7] = 0
        return y[0]

    with pytest.raises(TypeError, match="mask does not have the shape"):
        trace("f", lambda x: np.piecewise(x, [x > 5], [blanked, 1]))
