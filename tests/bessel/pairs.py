"""Hankel transform pairs from the tables of Erdélyi, Gradshteyn–Ryzhik, Watson and Poularikas."""

from collections.abc import Callable
from typing import NamedTuple

import mpmath as mp
import numpy as np
from numpy import cos, exp, inf, log, sin, sqrt
from scipy import special as sp


class Pair(NamedTuple):
    """exact(k) = ∫ f(x)·J_order(kx)·x dx, or ∫ f(x)·j_order(kx)·x² dx if spherical."""

    name: str
    order: float
    f: Callable
    exact: Callable
    spherical: bool = False
    interval: tuple = (0, inf)
    resonances: tuple = ()


# Capitals are for NumPy; the same numbers in lower case are for mpmath.
A, B, C = 1.3, 0.7, 0.9 + 1.1j
a, b, c = mp.mpf(A), mp.mpf(B), mp.mpc(C)
J, I, K = mp.besselj, mp.besseli, mp.besselk  # noqa: E741

PAIRS: list[Pair] = []


def add(name, orders, f, formula, **options):
    """Add f(x, n) and its transform formula(k, n) at each order n."""

    def pair(n):
        def exact(k):
            with mp.workdps(40):
                value = formula(mp.mpf(k), mp.mpf(n))
            return complex(value) if isinstance(value, mp.mpc) else float(value)

        kind = "j" if options.get("spherical") else "J"
        return Pair(f"{name}, {kind}{n}", n, lambda x: f(x, n), exact, **options)

    PAIRS.extend(pair(n) for n in orders)


def j(n, z):
    return mp.sqrt(mp.pi / (2 * z)) * J(n + 0.5, z)


def power(s):
    s = mp.mpmathify(s)
    return lambda k, n: (
        2 ** (s + 1) * mp.gamma((n + s + 2) / 2) / mp.gamma((n - s) / 2) / k ** (s + 2)
    )


def sonine(m):
    m = mp.mpf(m)
    return lambda k, n: (
        2**m * mp.gamma(m + 1) * a ** (n + m + 1) * J(n + m + 1, a * k) / k ** (m + 1)
    )


def ratio(p, k):
    return k / (mp.sqrt(p * p + k * k) + p)


def root(k):
    return mp.sqrt(abs(k * k - a * a))


DISC = {"interval": (0, A)}
OUTSIDE = {"interval": (A, inf)}
RESONANT = {"resonances": (A,)}

# Powers and algebraic functions
add("1/x", [0, 1, -0.5, 20], lambda x, n: 1 / x, power(-1))
add("x^-0.7", [0, -0.8], lambda x, n: x**-0.7, power(-0.7))
add("x^-1.5", [0, 1.3], lambda x, n: x**-1.5, power(-1.5))
add("x^-3.3", [2, 7], lambda x, n: x**-3.3, power(-3.3))
add("1/sqrt(x^2+a^2)", [0], lambda x, n: 1 / sqrt(x**2 + A**2), lambda k, n: mp.exp(-a * k) / k)
add("(x^2+a^2)^-1.5", [0], lambda x, n: (x**2 + A**2) ** -1.5, lambda k, n: mp.exp(-a * k) / a)
add(
    "x^n/(x^2+a^2)",
    [0, 1, -0.3],
    lambda x, n: x**n / (x**2 + A**2),
    lambda k, n: a**n * K(n, a * k),
)
add(
    "x^n/(x^2+a^2)^(n+1.5)",
    [2.5, 7],
    lambda x, n: x**n / (x**2 + A**2) ** (n + 1.5),
    lambda k, n: mp.sqrt(mp.pi) * k**n * mp.exp(-a * k) / (2 ** (n + 1) * a * mp.gamma(n + 1.5)),
)
add(
    "1/(x sqrt(x^2+a^2))",
    [0, 1.3],
    lambda x, n: 1 / (x * sqrt(x**2 + A**2)),
    lambda k, n: I(n / 2, a * k / 2) * K(n / 2, a * k / 2),
)
add("1/(x^4+a^4)", [0], lambda x, n: 1 / (x**4 + A**4), lambda k, n: -mp.kei(0, a * k) / a**2)
add("x^2/(x^4+a^4)", [0], lambda x, n: x**2 / (x**4 + A**4), lambda k, n: mp.ker(0, a * k))
add(
    "1/sqrt(x^4+a^4)",
    [0],
    lambda x, n: 1 / sqrt(x**4 + A**4),
    lambda k, n: K(0, a * k / mp.sqrt(2)) * J(0, a * k / mp.sqrt(2)),
)
add(
    "1/(x(x+a))",
    [0],
    lambda x, n: 1 / (x * (x + A)),
    lambda k, n: mp.pi / 2 * (mp.struveh(0, a * k) - mp.bessely(0, a * k)),
)

# Finite and half-infinite support
add("x^n on a disc", [0, 1, -0.3, 20], lambda x, n: x**n, sonine(0), **DISC)
add("step by np.where", [0], lambda x, n: np.where(x < A, 1.0, 0.0), sonine(0))
add("parabola by np.where", [0], lambda x, n: np.where(x < A, A**2 - x**2, 0.0), sonine(1))
add("x^n/sqrt(a^2-x^2)", [0, 2], lambda x, n: x**n / sqrt(A**2 - x**2), sonine(-0.5), **DISC)
add("x^n (a^2-x^2)^0.7", [0.5, 7], lambda x, n: x**n * (A**2 - x**2) ** 0.7, sonine(0.7), **DISC)
add(
    "1/(x sqrt(a^2-x^2))",
    [0, -0.5],
    lambda x, n: 1 / (x * sqrt(A**2 - x**2)),
    lambda k, n: mp.pi / 2 * J(n / 2, a * k / 2) ** 2,
    **DISC,
)
add(
    "annulus",
    [0],
    lambda x, n: np.ones_like(x),
    lambda k, n: (a * J(1, a * k) - b * J(1, b * k)) / k,
    interval=(B, A),
)
add(
    "1/sqrt(x^2-a^2)",
    [0],
    lambda x, n: 1 / sqrt(x**2 - A**2),
    lambda k, n: mp.cos(a * k) / k,
    **OUTSIDE,
)
add(
    "1/(x sqrt(x^2-a^2))",
    [1.3],
    lambda x, n: 1 / (x * sqrt(x**2 - A**2)),
    lambda k, n: -mp.pi / 2 * J(n / 2, a * k / 2) * mp.bessely(n / 2, a * k / 2),
    **OUTSIDE,
)
add(
    "x^-n outside a disc",
    [2],
    lambda x, n: x**-n,
    lambda k, n: a ** (1 - n) * J(n - 1, a * k) / k,
    **OUTSIDE,
)
add(
    "overlap of two discs",
    [0],
    lambda x, n: np.arccos(x / A) - x / A * sqrt(1 - (x / A) ** 2),
    lambda k, n: mp.pi * (J(1, a * k / 2) / k) ** 2,
    **DISC,
)
add(
    "cos(b sqrt(a^2-x^2))/sqrt(a^2-x^2)",
    [0],
    lambda x, n: cos(B * sqrt(A**2 - x**2)) / sqrt(A**2 - x**2),
    lambda k, n: mp.sin(a * mp.hypot(k, b)) / mp.hypot(k, b),
    **DISC,
)

# Exponentials and Gaussians
add(
    "exp(-ax)",
    [0, 1, 2.5, -0.8],
    lambda x, n: exp(-A * x),
    lambda k, n: ratio(a, k) ** n * (a + n * mp.hypot(a, k)) / mp.hypot(a, k) ** 3,
)
add(
    "exp(-ax)/x",
    [0, -0.3, -0.8, 20],
    lambda x, n: exp(-A * x) / x,
    lambda k, n: ratio(a, k) ** n / mp.hypot(a, k),
)
add("exp(-ax)/x^2", [0.5, 2], lambda x, n: exp(-A * x) / x**2, lambda k, n: ratio(a, k) ** n / n)
add(
    "x^n exp(-ax)",
    [1.3, 7],
    lambda x, n: x**n * exp(-A * x),
    lambda k, n: (
        2 * a * (2 * k) ** n * mp.gamma(n + 1.5) / mp.sqrt(mp.pi) / mp.hypot(a, k) ** (2 * n + 3)
    ),
)
add("(1-exp(-ax))/x^2", [0], lambda x, n: (1 - exp(-A * x)) / x**2, lambda k, n: mp.asinh(a / k))
add(
    "exp(-a/x)/x^2",
    [0, 1.3],
    lambda x, n: exp(-A / x) / x**2,
    lambda k, n: 2 * J(n, mp.sqrt(2 * a * k)) * K(n, mp.sqrt(2 * a * k)),
)
add(
    "exp(-a sqrt(x^2+b^2))/sqrt(x^2+b^2)",
    [0],
    lambda x, n: exp(-A * sqrt(x**2 + B**2)) / sqrt(x**2 + B**2),
    lambda k, n: mp.exp(-b * mp.hypot(a, k)) / mp.hypot(a, k),
)
add(
    "x^n exp(-ax^2)",
    [0, 1, -0.5, 2.5, 20],
    lambda x, n: x**n * exp(-A * x**2),
    lambda k, n: k**n / (2 * a) ** (n + 1) * mp.exp(-k * k / (4 * a)),
)
add(
    "exp(-ax^2)/x",
    [0, -0.3, 7],
    lambda x, n: exp(-A * x**2) / x,
    lambda k, n: mp.sqrt(mp.pi / a) / 2 * mp.exp(-k * k / (8 * a)) * I(n / 2, k * k / (8 * a)),
)

# Logarithms
add(
    "log(x)/x",
    [0, 2.5],
    lambda x, n: log(x) / x,
    lambda k, n: (mp.digamma((n + 1) / 2) + mp.log(2 / k)) / k,
)
add(
    "log(1+a^2/x^2)",
    [0],
    lambda x, n: log(1 + A**2 / x**2),
    lambda k, n: 2 * (1 - a * k * K(1, a * k)) / k**2,
)
add(
    "log(a/x) on a disc",
    [0],
    lambda x, n: log(A / x),
    lambda k, n: (1 - J(0, a * k)) / k**2,
    **DISC,
)
add(
    "log(1+x^2/a^2)/x", [1], lambda x, n: log(1 + x**2 / A**2) / x, lambda k, n: 2 * K(0, a * k) / k
)

# Trigonometric functions
add(
    "sin(ax)/x",
    [0],
    lambda x, n: sin(A * x) / x,
    lambda k, n: 1 / root(k) if k < a else 0,
    **RESONANT,
)
add(
    "cos(ax)/x",
    [0],
    lambda x, n: cos(A * x) / x,
    lambda k, n: 1 / root(k) if k > a else 0,
    **RESONANT,
)
add(
    "sin(ax)/x^2",
    [0],
    lambda x, n: sin(A * x) / x**2,
    lambda k, n: mp.asin(min(a / k, 1)),
    **RESONANT,
)
add(
    "sin(ax)/x^2",
    [1.3],
    lambda x, n: sin(A * x) / x**2,
    lambda k, n: (
        mp.sin(n * mp.asin(a / k)) / n if k > a else mp.sinpi(n / 2) * (k / (a + root(k))) ** n / n
    ),
    **RESONANT,
)
add(
    "(1-cos(ax))/x^2",
    [0],
    lambda x, n: (1 - cos(A * x)) / x**2,
    lambda k, n: mp.acosh(max(a / k, 1)),
    **RESONANT,
)
add("sin(ax^2)", [0], lambda x, n: sin(A * x**2), lambda k, n: mp.cos(k * k / (4 * a)) / (2 * a))
add(
    "exp(-bx) cos(ax)/x",
    [0],
    lambda x, n: exp(-B * x) * cos(A * x) / x,
    lambda k, n: mp.re(1 / mp.sqrt(mp.mpc(b, a) ** 2 + k * k)),
)
add(
    "cos(a sqrt(x^2+b^2))/sqrt(x^2+b^2)",
    [0],
    lambda x, n: cos(A * sqrt(x**2 + B**2)) / sqrt(x**2 + B**2),
    lambda k, n: (mp.exp(-b * root(k)) if k > a else -mp.sin(b * root(k))) / root(k),
    **RESONANT,
)
add(
    "1/(sqrt(x) cosh(ax))",
    [-0.5],
    lambda x, n: 1 / (sqrt(x) * np.cosh(A * x)),
    lambda k, n: mp.sqrt(mp.pi / (2 * k)) / a * mp.sech(mp.pi * k / (2 * a)),
)
add(
    "1/(sqrt(x) sinh(ax))",
    [0.5],
    lambda x, n: 1 / (sqrt(x) * np.sinh(A * x)),
    lambda k, n: mp.sqrt(mp.pi / (2 * k)) / a * mp.tanh(mp.pi * k / (2 * a)),
)

# Bessel functions
add(
    "J_(n+1)(ax)/x",
    [0, 1.3],
    lambda x, n: sp.jv(n + 1, A * x) / x,
    lambda k, n: k**n / a ** (n + 1) if k < a else 0,
    **RESONANT,
)
add(
    "J_n(ax)/x^2",
    [1, 7],
    lambda x, n: sp.jv(n, A * x) / x**2,
    lambda k, n: min(k / a, a / k) ** n / (2 * n),
    **RESONANT,
)
add(
    "J0(ax)/x",
    [0],
    lambda x, n: sp.j0(A * x) / x,
    lambda k, n: 2 / (mp.pi * max(a, k)) * mp.ellipk(min(k / a, a / k) ** 2),
    **RESONANT,
)
add(
    "(J1(ax)/x)^2",
    [0],
    lambda x, n: (sp.j1(A * x) / x) ** 2,
    lambda k, n: (
        (mp.acos(k / (2 * a)) - k / (2 * a) * mp.sqrt(1 - (k / (2 * a)) ** 2)) / mp.pi
        if k < 2 * a
        else 0
    ),
    resonances=(2 * A,),
)
add(
    "J0(ax) J0(bx)",
    [0],
    lambda x, n: sp.j0(A * x) * sp.j0(B * x),
    lambda k, n: (
        2 / mp.pi / mp.sqrt((k * k - (a - b) ** 2) * ((a + b) ** 2 - k * k))
        if a - b < k < a + b
        else 0
    ),
    resonances=(A - B, A + B),
)
add(
    "J_n(ax)/(x^2+b^2)",
    [0, 2],
    lambda x, n: sp.jv(n, A * x) / (x**2 + B**2),
    lambda k, n: I(n, b * min(a, k)) * K(n, b * max(a, k)),
    **RESONANT,
)
add(
    "J_2n(a sqrt(x))/x",
    [0.5],
    lambda x, n: sp.jv(2 * n, A * sqrt(x)) / x,
    lambda k, n: J(n, a * a / (4 * k)) / k,
)
add(
    "J_n(ax) exp(-bx^2)",
    [0, 2.5],
    lambda x, n: sp.jv(n, A * x) * exp(-B * x**2),
    lambda k, n: mp.exp(-(a * a + k * k) / (4 * b)) * I(n, a * k / (2 * b)) / (2 * b),
)
add(
    "Y0(ax)/x",
    [1],
    lambda x, n: sp.y0(A * x) / x,
    lambda k, n: -mp.log(abs(1 - k * k / (a * a))) / (mp.pi * k),
    **RESONANT,
)
add(
    "K_n(ax)",
    [0, 1, -0.3, 7],
    lambda x, n: sp.kv(n, A * x),
    lambda k, n: (k / a) ** n / (k * k + a * a),
)
add(
    "K0(ax)/x",
    [0],
    lambda x, n: sp.k0(A * x) / x,
    lambda k, n: mp.ellipk(k * k / (k * k + a * a)) / mp.hypot(a, k),
)
add(
    "K0(ax)^2",
    [0],
    lambda x, n: sp.k0(A * x) ** 2,
    lambda k, n: 2 * mp.asinh(k / (2 * a)) / (k * mp.hypot(k, 2 * a)),
)
add(
    "I0(ax) K0(ax)",
    [0],
    lambda x, n: sp.i0(A * x) * sp.k0(A * x),
    lambda k, n: 1 / (k * mp.hypot(k, 2 * a)),
)
add(
    "J0(bx) K0(ax)",
    [0],
    lambda x, n: sp.j0(B * x) * sp.k0(A * x),
    lambda k, n: 1 / (mp.hypot(a, k - b) * mp.hypot(a, k + b)),
)
add(
    "I_n(ax) exp(-bx^2)",
    [1],
    lambda x, n: sp.iv(n, A * x) * exp(-B * x**2),
    lambda k, n: mp.exp((a * a - k * k) / (4 * b)) * J(n, a * k / (2 * b)) / (2 * b),
)

# Orthogonal polynomials and other special functions
add(
    "Laguerre-Gauss 5",
    [0, 1.3],
    lambda x, n: x**n * sp.eval_genlaguerre(5, n, x**2) * exp(-(x**2) / 2),
    lambda k, n: -(k**n) * mp.laguerre(5, n, k * k) * mp.exp(-k * k / 2),
)
add(
    "Zernike 4",
    [0, 2],
    lambda x, n: x**n * sp.eval_jacobi(4, n, 0, 1 - 2 * x**2),
    lambda k, n: J(n + 9, k) / k,
    interval=(0, 1),
)
add(
    "T3(x)/(x sqrt(1-x^2))",
    [1],
    lambda x, n: sp.eval_chebyt(3, x) / (x * sqrt(1 - x**2)),
    lambda k, n: mp.pi / 2 * J((n + 3) / 2, k / 2) * J((n - 3) / 2, k / 2),
    interval=(0, 1),
)
add(
    "erfc(ax)",
    [0],
    lambda x, n: sp.erfc(A * x),
    lambda k, n: mp.hyp1f1(1.5, 2, -k * k / (4 * a * a)) / (4 * a * a),
)
add("erf(ax)/x", [0], lambda x, n: sp.erf(A * x) / x, lambda k, n: mp.erfc(k / (2 * a)) / k)
add("E1(ax)", [0], lambda x, n: sp.exp1(A * x), lambda k, n: (1 - a / mp.hypot(a, k)) / k**2)
add(
    "E1(ax^2)",
    [0],
    lambda x, n: sp.exp1(A * x**2),
    lambda k, n: -2 * mp.expm1(-k * k / (4 * a)) / k**2,
)
add(
    "si(ax)/x",
    [0],
    lambda x, n: (sp.sici(A * x)[0] - np.pi / 2) / x,
    lambda k, n: -mp.asin(min(k / a, 1)) / k,
    **RESONANT,
)

# Complex functions
add(
    "exp(-cx)/x",
    [1.3],
    lambda x, n: exp(-C * x) / x,
    lambda k, n: ratio(c, k) ** n / mp.sqrt(c * c + k * k),
)
add(
    "x^n exp(-cx^2)",
    [2],
    lambda x, n: x**n * exp(-C * x**2),
    lambda k, n: k**n / (2 * c) ** (n + 1) * mp.exp(-k * k / (4 * c)),
)
add("x^(-1+0.7i)", [0], lambda x, n: x ** (-1 + 0.7j), power(-1 + 0.7j))
add(
    "Sommerfeld",
    [0],
    lambda x, n: exp(1j * A * sqrt(x**2 + B**2)) / sqrt(x**2 + B**2),
    lambda k, n: mp.mpc(mp.exp(-b * root(k)) if k > a else 1j * mp.expj(b * root(k))) / root(k),
    **RESONANT,
)

# Spherical transforms
add(
    "x^n exp(-ax)",
    [0, 2],
    lambda x, n: x**n * exp(-A * x),
    lambda k, n: 2 * a * (2 * k) ** n * mp.factorial(n + 1) / (k * k + a * a) ** (n + 2),
    spherical=True,
)
add(
    "exp(-ax)/x",
    [0],
    lambda x, n: exp(-A * x) / x,
    lambda k, n: 1 / (k * k + a * a),
    spherical=True,
)
add(
    "exp(-ax)/x^2",
    [7],
    lambda x, n: exp(-A * x) / x**2,
    lambda k, n: mp.re(1j ** (int(n) + 1) * mp.legenq(n, 0, 1j * a / k, type=3)) / k,
    spherical=True,
)
add(
    "x^n exp(-ax^2)",
    [0, 1, 20],
    lambda x, n: x**n * exp(-A * x**2),
    lambda k, n: mp.sqrt(mp.pi / 2) * k**n / (2 * a) ** (n + 1.5) * mp.exp(-k * k / (4 * a)),
    spherical=True,
)
add(
    "x^n in a ball",
    [0, 2],
    lambda x, n: x**n,
    lambda k, n: a ** (n + 2) * j(n + 1, a * k) / k,
    spherical=True,
    **DISC,
)
add(
    "x^-1.8",
    [0, 2],
    lambda x, n: x**-1.8,
    lambda k, n: mp.sqrt(mp.pi / (2 * k)) * power(mp.mpf(-1.8) + 0.5)(k, n + 0.5),
    spherical=True,
)
add(
    "1/(x^2+a^2)",
    [0],
    lambda x, n: 1 / (x**2 + A**2),
    lambda k, n: mp.pi * mp.exp(-a * k) / (2 * k),
    spherical=True,
)
add(
    "j_n(ax)/x^2",
    [1],
    lambda x, n: sp.spherical_jn(n, A * x) / x**2,
    lambda k, n: mp.pi / (4 * n + 2) * min(a, k) ** n / max(a, k) ** (n + 1),
    spherical=True,
    **RESONANT,
)
