"""The user's function, however it is written, and the exceptions that it raises."""

import cmath
import cProfile
import ctypes
import math
import re
import sys

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

import trigquad as tq


def dilogarithm(x):
    """Its integral is π²/6. Near 0, the argument of log1p rounds to −1."""
    return -math.log1p(-math.exp(-x))


@pytest.mark.parametrize(
    "f",
    [
        dilogarithm,
        lambda x: math.atanh(math.exp(-x)) * 4 / 3,
        lambda x: -cmath.log(1 - math.exp(-x)),
        np.vectorize(dilogarithm),
        lambda x: [dilogarithm(point) for point in x],
    ],
)
def test_a_domain_error_of_the_math_module_is_a_nan(f):
    F = tq.cosine_transform(f, tol=1e-7)
    assert F(0) == pytest.approx(np.pi**2 / 6, abs=1e-7)


@pytest.mark.parametrize("h", [math.log, math.acosh, math.gamma, lambda x: math.pow(x - 1, 0.5)])
def test_a_domain_error_that_matters_gives_its_x(h):
    with pytest.raises(ValueError, match=r"h returned nan at x = 0\.0"):
        tq.chebyshev.sampling_polynomial(h, 2, interval=(0, 2))


def test_an_overflow_within_a_loop_over_the_points():
    F = tq.cosine_transform(np.vectorize(lambda x: 1 / math.cosh(x)))
    assert F(0) == pytest.approx(np.pi / 2)
    assert F.plan(0)(np.vectorize(lambda x: 1 / math.cosh(x)))[0] == pytest.approx(np.pi / 2)


def refuse(x):
    raise ValueError("math domain error")


def translate(x):
    try:
        return math.log(-x)
    except ValueError:
        raise ValueError("mine") from None


@pytest.mark.parametrize(
    "bug",
    [
        refuse,
        translate,
        lambda x: math.log(float("one")),
        lambda x: math.factorial(-1),
        lambda x: math.dist([x], [1, 2]),
        lambda x: [1].index(math.sqrt(x)),
    ],
)
@pytest.mark.parametrize("wrap", [lambda f: f, np.vectorize], ids=["scalar", "vectorized"])
def test_a_bug_is_its_own_exception_even_where_a_nan_would_not_matter(bug, wrap):
    with pytest.raises(ValueError) as own:  # noqa: PT011
        bug(1e3)
    with pytest.raises(ValueError, match=f"^{re.escape(str(own.value)[:10])}"):
        tq.cosine_transform(wrap(lambda x: math.exp(-x) if x < 1e3 else bug(1e3)))


@pytest.mark.parametrize(
    ("f", "error"),
    [
        (lambda x: math.exp(-x) / 0, ZeroDivisionError),
        (lambda x: np.exp(-x) * (1 / 0), ZeroDivisionError),
        (lambda x: np.exp(-x) * math.exp(1000), OverflowError),
    ],
)
def test_a_function_that_fails_everywhere_raises_its_own_exception(f, error):
    with pytest.raises(error):
        tq.cosine_transform(f)


def test_a_plan_passes_on_the_exception_of_its_function():
    plan = tq.cosine_transform(lambda x: np.exp(-x)).plan(0)
    with pytest.raises(KeyError, match="mine"):
        plan(lambda x: {}["mine"])


def test_the_bug_is_raised_and_not_the_refusal_of_a_type():
    with pytest.raises(ValueError, match="could not be broadcast"):
        tq.cosine_transform(lambda x: x[:, None] * np.ones(2) * np.ones(3))
    with pytest.raises(AttributeError, match="expp"):
        tq.cosine_transform(lambda x: 0 if x > 1 else math.expp(x))


def test_a_profiler_keeps_running():
    def mine(*_):
        pass

    previous = sys.getprofile()
    sys.setprofile(mine)
    try:
        tq.cosine_transform(dilogarithm, tol=1e-3, resolution=None)
        assert sys.getprofile() is mine
    finally:
        sys.setprofile(previous)
    with cProfile.Profile() as profile:
        tq.cosine_transform(dilogarithm, tol=1e-3, resolution=None)
        mine()
    assert mine.__code__ in [entry.code for entry in profile.getstats()]


def asserting(x):
    assert isinstance(x, float)
    return math.exp(-x)


def through_ctypes():
    return ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_double)(lambda x: math.exp(-x))


def through_numba():
    return pytest.importorskip("numba").njit(lambda x: math.exp(-x))


@pytest.mark.parametrize("make", [lambda: asserting, through_ctypes, through_numba])
def test_functions_that_refuse_arrays_in_their_own_way(make):
    f = make()
    F = tq.cosine_transform(f)
    assert F(omega=2) == pytest.approx(0.2)
    assert F.plan(omega=2)(f)[0] == pytest.approx(0.2)


def test_complex_numbers_of_mpmath():
    s = tq.chebyshev.approximate(lambda x: mpmath.expj(x))
    assert s(0.5) == pytest.approx(np.exp(0.5j))


def into_one_buffer():
    buffer = np.empty(1 << 16)
    return lambda x: np.exp(-x, out=buffer[: x.size])


def into_one_pair():
    buffer = np.empty(2)

    def f(x):
        buffer[:] = math.exp(-x)
        return buffer

    return f


@pytest.mark.parametrize("make", [into_one_buffer, into_one_pair])
def test_a_function_may_reuse_its_buffer(make):
    f = make()
    assert_allclose(tq.chebyshev.approximate(f)(0.5), np.exp(-0.5))
    assert_allclose(tq.chebyshev.piecewise(f, (0, np.inf))(0.5), np.exp(-0.5))
    assert_allclose(tq.cosine_transform(f)(omega=2), 0.2)
    assert_allclose(tq.cosine_rule(f, 4, 4).samples[..., 1], np.exp(-0.25))
    assert_allclose(tq.cosine_rule(f, 4, 4).samples[..., 0], 1)
