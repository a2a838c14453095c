import pickle

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

from trigquad.chebyshev import quadrature_bound, sampling_polynomial
from trigquad.exact import Abs, Exp, Poles

QUADRANTS = [0.7 + 0.4j, -0.7 + 0.4j, -1.3 - 0.2j, 0.2 - 2j]
AXES = [1.1, -1.1, complex(-3, -0.0), 0.3j, -0.3j, -40 + 9j]


def trapezoid(h, indices, P=384):
    """The defining integral. For these poles, its aliasing is far below the digits kept."""
    with mpmath.workdps(70):
        cosines = [mpmath.cospi(mpmath.mpf(j) / P) for j in range(2 * P)]
        values = [h(x) * (1 if j % P == 0 else 2) / P for j, x in enumerate(cosines[: P + 1])]
        sums = (
            mpmath.fdot((v, cosines[j * n % (2 * P)]) for j, v in enumerate(values))
            for n in indices
        )
        return np.array([complex(total) for total in sums])


@pytest.mark.parametrize("order", range(1, 7))
@pytest.mark.parametrize("z", QUADRANTS + AXES)
def test_powers_of_the_cauchy_kernel(z, order):
    n = np.array([0, 1, 2, 3, 5, 11, 24])
    expected = trapezoid(lambda x: (2 - 1j) / (x - mpmath.mpc(z)) ** order, n.tolist())
    pole = Poles(z, 2 - 1j, order)
    assert_allclose(pole.coefficients(n), expected, rtol=1e-13)
    model = pole.geometric
    assert (np.abs(expected) <= model.c * (n + 1) ** model.power * model.rho**-n).all()


@pytest.mark.parametrize("z", [0.3 + 1e-9j, -0.3 - 1e-9j, 1 + 1e-12, -1 - 1e-12])
def test_a_pole_next_to_the_interval(z):
    with mpmath.workdps(50):
        s = mpmath.sqrt(mpmath.mpc(z) ** 2 - 1)
        s = s if abs(z + s) > 1 else -s
        expected = [complex(-2 / s * (z + s) ** -n) for n in (0, 1, 1000)]
        tail = 2 / abs(s) * abs(z + s) ** -1000 / (abs(z + s) - 1)
    assert_allclose(Poles(z).coefficients([0, 1, 1000]), expected, rtol=1e-12)
    assert tail <= Poles(z).rate(1000) <= tail * 1.001


def test_conjugate_terms_make_a_real_function():
    poles = Poles([1 + 1j, 1 - 1j, -2], [3j, -3j, 1], [2, 2, 5])
    x, a = np.linspace(-1, 1, 9), poles.coefficients(np.arange(80))
    assert a.dtype == poles.h(x).dtype == float
    assert_allclose(np.polynomial.chebyshev.chebval(x, a) - a[0] / 2, poles.h(x), atol=1e-14)
    assert pickle.loads(pickle.dumps(poles)).rate(9) == poles.rate(9) <= poles.geometric.rate(9)


def test_the_constants_are_the_papers():
    runge = Poles([1j, -1j], [-0.5j, 0.5j])
    assert quadrature_bound(runge.geometric, 10) == pytest.approx(2 * (1 + 2**0.5) ** -10)
    for order in range(2, 7):  # c_k is a supremum
        pole, n = Poles(0.4 + 0.5j, 1, order), np.arange(900)
        model = pole.geometric
        ratios = np.abs(pole.coefficients(n)) / ((n + 1.0) ** (order - 1) * model.rho**-n)
        assert ratios.max() <= model.c <= 1.03 * ratios.max()


def test_abs_and_exp():
    def integral(n):
        parts = mpmath.linspace(0, mpmath.pi, 3)
        return 2 / mpmath.pi * mpmath.quad(lambda t: abs(mpmath.cos(t)) * mpmath.cos(n * t), parts)

    assert_allclose(
        Abs().coefficients(range(9)), [float(integral(n)) for n in range(9)], atol=1e-15
    )
    n = [0, 1, 7, 40, 130, 10**12]
    expected = [float(2 * mpmath.besseli(k, 1)) for k in n]
    assert_allclose(Exp().coefficients(n), expected, rtol=2e-13)
    for N in (0, 1, 2, 7, 50):
        tail = Exp().coefficients(np.arange(N + 1, 150)).sum()
        assert tail <= Exp().rate(N) <= 1.05 * tail
        tail = np.abs(Abs().coefficients(np.arange(N + 1, 10**5 + 1))).sum() + Abs().rate(10**5)
        assert Abs().rate(N) == pytest.approx(tail, rel=1e-12)


@pytest.mark.parametrize(
    ("error", "message", "call"),
    [
        (ValueError, r"is on \[-1, 1\]", lambda: Poles(0.5)),
        (ValueError, r"is on \[-1, 1\]", lambda: Poles([2, -1])),
        (ValueError, "within rounding", lambda: Poles(1e-20j)),
        (ValueError, "too large for floats", lambda: Poles(1 + 1e-15, 1, 32)),
        (ValueError, "poles has 1 NaN", lambda: Poles([2, np.nan])),
        (ValueError, "from 1 to 10000 poles", lambda: Poles([])),
        (ValueError, "do not broadcast", lambda: Poles([2, 3], [1, 2, 3])),
        (ValueError, "must not be zero", lambda: Poles(2, 0)),
        (ValueError, "orders must be from 1", lambda: Poles(2, 1, 0)),
        (TypeError, "orders must hold integers", lambda: Poles(2, 1, 1.5)),
        (TypeError, "n must hold integers", lambda: Abs().coefficients(1.5)),
        (ValueError, "n must be at least 0", lambda: Abs().coefficients([1, -1])),
        (ValueError, "says nothing", lambda: sampling_polynomial(abs, 4, 4, (0, 1), decay=Abs())),
    ],
)
def test_bad_input(error, message, call):
    with pytest.raises(error, match=message):
        call()
