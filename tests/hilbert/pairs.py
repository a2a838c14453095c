"""Hilbert transform pairs from the tables of Erdélyi and King."""

from collections.abc import Callable
from typing import NamedTuple

import mpmath as mp
import numpy as np
from numpy import cos, exp, inf, log, sin, sqrt
from scipy import special as sp


class Pair(NamedTuple):
    """exact(y) = (1/π)·PV∫ f(x)/(y − x) dx; a symmetry mirrors f and its interval about 0."""

    name: str
    f: Callable
    exact: Callable
    interval: tuple = (-inf, inf)
    symmetry: str | None = None
    singular: tuple = ()


# Capitals are for NumPy; the same numbers in lower case are for mpmath.
A, B = 1.3, 0.7
a, b = mp.mpf(A), mp.mpf(B)
pi = mp.pi

PAIRS: list[Pair] = []


def add(name, f, formula, **options):
    def exact(y):
        with mp.workdps(40):
            value = formula(mp.mpf(y))
        return complex(value) if isinstance(value, mp.mpc) else float(value)

    PAIRS.append(Pair(name, f, exact, **options))


def ln(t):
    return mp.log(abs(t))


def xlnx(t):
    return t * ln(t) if t else 0


def dawson(t):
    return mp.sqrt(pi) / 2 * mp.exp(-t * t) * mp.erfi(t)


def ei(t):
    return mp.exp(-t) * mp.ei(t)


def box(y):
    return ln((y + a) / (y - a)) / pi


def root(y):
    """√(y² − a²) with the sign of y, and 0 between −a and a."""
    return mp.sign(y) * mp.sqrt(max(y * y - a * a, 0))


SEGMENT = {"interval": (-A, A), "singular": (-A, A)}
HALF = {"interval": (0, inf), "singular": (0,)}

# Rational and algebraic functions
add("1/(1+x^2)", lambda x: 1 / (1 + x**2), lambda y: y / (1 + y * y))
add("x/(x^2+a^2)", lambda x: x / (x**2 + A**2), lambda y: -a / (y * y + a * a))
add(
    "shifted Lorentzian",
    lambda x: B / ((x - A) ** 2 + B**2),
    lambda y: (y - a) / ((y - a) ** 2 + b * b),
)
add(
    "1/(x^2+a^2)^2",
    lambda x: 1 / (x**2 + A**2) ** 2,
    lambda y: y * (y * y + 3 * a * a) / (2 * a**3 * (y * y + a * a) ** 2),
)
add(
    "1/(x^4+a^4)",
    lambda x: 1 / (x**4 + A**4),
    lambda y: y * (y * y + a * a) / (mp.sqrt(2) * a**3 * (y**4 + a**4)),
)
add(
    "1/sqrt(x^2+a^2)",
    lambda x: 1 / sqrt(x**2 + A**2),
    lambda y: 2 / pi * mp.asinh(y / a) / mp.hypot(y, a),
)
add("|x|^-0.5", lambda x: abs(x) ** -0.5, lambda y: mp.sign(y) / mp.sqrt(abs(y)), singular=(0,))
add(
    "sign(x) |x|^-0.3",
    lambda x: np.sign(x) * abs(x) ** -0.3,
    lambda y: -mp.cot(pi * 0.3 / 2) * abs(y) ** -0.3,
    singular=(0,),
)

# Gaussians and exponentials
add("exp(-ax^2)", lambda x: exp(-A * x**2), lambda y: 2 / mp.sqrt(pi) * dawson(mp.sqrt(a) * y))
add("x exp(-x^2)", lambda x: x * exp(-(x**2)), lambda y: (2 * y * dawson(y) - 1) / mp.sqrt(pi))
add("Dawson", sp.dawsn, lambda y: -mp.sqrt(pi) / 2 * mp.exp(-y * y))
add(
    "exp(-a|x|)",
    lambda x: exp(-A * abs(x)),
    lambda y: (ei(a * y) - ei(-a * y)) / pi if y else 0,
    singular=(0,),
)
add(
    "sign(x) exp(-a|x|)",
    lambda x: np.sign(x) * exp(-A * abs(x)),
    lambda y: (ei(a * y) + ei(-a * y)) / pi,
    singular=(0,),
)
add(
    "sech(x)",
    lambda x: 1 / np.cosh(x),
    lambda y: 2 / pi * mp.im(mp.digamma(0.25 + 0.5j * y / pi)) - mp.tanh(y),
)

# Finite support
add("box", np.ones_like, box, **SEGMENT)
add("box by np.where", lambda x: np.where(abs(x) < A, 1.0, 0.0), box, singular=(-A, A))
add("ramp", lambda x: x, lambda y: y * box(y) - 2 * a / pi, **SEGMENT)
add(
    "triangle",
    lambda x: np.maximum(A - abs(x), 0),
    lambda y: (xlnx(y + a) + xlnx(y - a) - 2 * xlnx(y)) / pi,
    singular=(-A, 0, A),
)
add(
    "parabola",
    lambda x: A**2 - x**2,
    lambda y: ((a - y) * xlnx(y + a) + (a + y) * xlnx(y - a) + 2 * a * y) / pi,
    **SEGMENT,
)
add("semicircle", lambda x: sqrt(A**2 - x**2), lambda y: y - root(y), **SEGMENT)
add(
    "1/sqrt(a^2-x^2)",
    lambda x: 1 / sqrt(A**2 - x**2),
    lambda y: 1 / root(y) if abs(y) > a else 0,
    **SEGMENT,
)
add(
    "((a-x)/(a+x))^0.3",
    lambda x: ((A - x) / (A + x)) ** 0.3,
    lambda y: (
        (1 - (mp.cospi(0.3) if abs(y) < a else 1) * abs((a - y) / (a + y)) ** 0.3) / mp.sinpi(0.3)
    ),
    **SEGMENT,
)
add(
    "T3(x)/sqrt(1-x^2)",
    lambda x: sp.eval_chebyt(3, x) / sqrt(1 - x**2),
    lambda y: 1 - 4 * y * y if abs(y) < 1 else mp.exp(-3 * mp.acosh(abs(y))) / mp.sqrt(y * y - 1),
    interval=(-1, 1),
    singular=(-1, 1),
)
add(
    "exp(x) on a segment",
    exp,
    lambda y: mp.exp(y) * (mp.ei(b - y) - mp.ei(a - y)) / pi,
    interval=(B, A),
    singular=(B, A),
)

# The half line
add("exp(-ax), x>0", lambda x: exp(-A * x), lambda y: ei(a * y) / pi, **HALF)
add(
    "1/(x+a), x>0",
    lambda x: 1 / (x + A),
    lambda y: ln(y / a) / (pi * (y + a)) if y != -a else -1 / (pi * a),
    **HALF,
)
add(
    "x^-0.7, x>0",
    lambda x: x**-0.7,
    lambda y: -(mp.cospi(0.7) if y > 0 else 1) * abs(y) ** -0.7 / mp.sinpi(0.7),
    **HALF,
)
add(
    "exp(-x)/sqrt(x), x>0",
    lambda x: exp(-x) / sqrt(x),
    lambda y: (
        2 * dawson(mp.sqrt(y)) / mp.sqrt(pi * y)
        if y > 0
        else -mp.exp(-y) * mp.erfc(mp.sqrt(-y)) / mp.sqrt(-y)
    ),
    **HALF,
)
add(
    "1/x, x>a",
    lambda x: 1 / x,
    lambda y: ln(1 - y / a) / (pi * y) if y else -1 / (pi * a),
    interval=(A, inf),
    singular=(A,),
)

# Logarithms
add(
    "log((x^2+a^2)/(x^2+b^2))",
    lambda x: log((x**2 + A**2) / (x**2 + B**2)),
    lambda y: 2 * (mp.atan(y / b) - mp.atan(y / a)),
)
add("log(1+a^2/x^2)", lambda x: log(1 + A**2 / x**2), lambda y: 2 * mp.atan(a / y), singular=(0,))
add(
    "log|(x+a)/(x-a)|",
    lambda x: log(abs((x + A) / (x - A))),
    lambda y: -pi if abs(y) < a else 0,
    singular=(-A, A),
)

# Oscillating functions
add("sin(x)", sin, lambda y: -mp.cos(y))
add("sin(ax)/x", lambda x: sin(A * x) / x, lambda y: (1 - mp.cos(a * y)) / y if y else 0)
add(
    "cos(ax)/(x^2+b^2)",
    lambda x: cos(A * x) / (x**2 + B**2),
    lambda y: (mp.sin(a * y) + y / b * mp.exp(-a * b)) / (y * y + b * b),
)
add("J0(ax)", lambda x: sp.j0(A * x), lambda y: mp.struveh(0, a * y))
add(
    "cos(ax) exp(-x^2)",
    lambda x: cos(A * x) * exp(-(x**2)),
    lambda y: mp.exp(-y * y) * mp.im(mp.expj(a * y) * mp.erf(a / 2 + 1j * y)),
)

# Complex functions
add("1/(x+ia)", lambda x: 1 / (x + 1j * A), lambda y: -1j / (y + 1j * a))
add(
    "exp(iax)/(x+ib)",
    lambda x: exp(1j * A * x) / (x + 1j * B),
    lambda y: -1j * mp.expj(a * y) / (y + 1j * b),
)
add("(x-ia)^-0.7", lambda x: (x - 1j * A) ** -0.7, lambda y: 1j * (y - 1j * a) ** -0.7)

# Mirrored about 0
add(
    "damped oscillator, odd",
    lambda x: B * x / ((A**2 - x**2) ** 2 + (B * x) ** 2),
    lambda y: (y * y - a * a) / ((a * a - y * y) ** 2 + (b * y) ** 2),
    interval=(0, inf),
    symmetry="odd",
)
add(
    "Drude, even",
    lambda x: 1 / (x**2 + B**2),
    lambda y: y / (b * (y * y + b * b)),
    interval=(0, inf),
    symmetry="even",
)
add(
    "exp(-ax), odd",
    lambda x: exp(-A * x),
    lambda y: (ei(a * y) + ei(-a * y)) / pi,
    symmetry="odd",
    **HALF,
)
add(
    "K0(ax), even",
    lambda x: sp.k0(A * x),
    lambda y: mp.sign(y) * mp.quad(lambda t: mp.exp(-a * abs(y) * mp.sin(t)), [0, pi / 2]),
    symmetry="even",
    **HALF,
)
add(
    "band, odd",
    np.ones_like,
    lambda y: ln((y * y - b * b) / (y * y - a * a)) / pi,
    interval=(B, A),
    symmetry="odd",
    singular=(-A, -B, B, A),
)
add(
    "1/sqrt(x^2-a^2), odd",
    lambda x: 1 / sqrt(x**2 - A**2),
    lambda y: -1 / mp.sqrt(a * a - y * y) if abs(y) < a else 0,
    interval=(A, inf),
    symmetry="odd",
    singular=(-A, A),
)
