"""Laplace transform pairs from the classical tables, as Abramowitz and Stegun print them (29.3)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy import arctan, cos, cosh, exp, floor, log, pi, sin, sinh, sqrt, tanh
from scipy import special as sp

A, B = 1.3, 0.7
# None of them is nearer than 0.04 to a jump or a kink of any f.
TIMES = np.array([0.05, 0.13, 0.41, 0.9, 1.15, 1.7, 2.35, 3.3, 4.75, 6.1, 8.5, 9.9])


class Pair(NamedTuple):
    name: str
    F: Callable  # of s and a module with the functions of NumPy and SciPy, or of mpmath
    f: Callable
    abscissa: float = 0


def theta_sum(term):
    n = np.arange(1, 400)[:, None]
    return lambda t: term(n, t).sum(axis=0)


def delayed(f, delay=A):
    return lambda t: np.where(t > delay, f(np.abs(t - delay)), 0)


PAIRS = [
    Pair("1/s", lambda s, m: 1 / s, lambda t: t**0),
    Pair("1/s^2", lambda s, m: s**-2, lambda t: t),
    Pair("1/s^5", lambda s, m: s**-5, lambda t: t**4 / 24),
    Pair("1/sqrt(s)", lambda s, m: 1 / m.sqrt(s), lambda t: 1 / sqrt(pi * t)),
    Pair("s^-0.2", lambda s, m: s**-0.2, lambda t: t**-0.8 / sp.gamma(0.2)),
    Pair("s^-2.7", lambda s, m: s**-2.7, lambda t: t**1.7 / sp.gamma(2.7)),
    Pair("1/(s+a)", lambda s, m: 1 / (s + A), lambda t: exp(-A * t)),
    Pair("1/(s-b)", lambda s, m: 1 / (s - B), lambda t: exp(B * t), B),
    Pair("1/(s+a)^3", lambda s, m: (s + A) ** -3, lambda t: t**2 / 2 * exp(-A * t)),
    Pair(
        "1/((s+a)(s+b))",
        lambda s, m: 1 / ((s + A) * (s + B)),
        lambda t: (exp(-B * t) - exp(-A * t)) / (A - B),
    ),
    Pair("1/(s^2+a^2)", lambda s, m: 1 / (s**2 + A**2), lambda t: sin(A * t) / A),
    Pair("s/(s^2+400)", lambda s, m: s / (s**2 + 400), lambda t: cos(20 * t)),
    Pair("s/(s^2-b^2)", lambda s, m: s / (s**2 - B**2), lambda t: cosh(B * t), B),
    Pair("s/(s^2+a^2)^2", lambda s, m: s / (s**2 + A**2) ** 2, lambda t: t * sin(A * t) / (2 * A)),
    Pair(
        "1/((s+b)^2+25)",
        lambda s, m: 1 / ((s + B) ** 2 + 25),
        lambda t: exp(-B * t) * sin(5 * t) / 5,
    ),
    Pair(
        "s/(s^4+4b^4)",
        lambda s, m: s / (s**4 + 4 * B**4),
        lambda t: sin(B * t) * sinh(B * t) / (2 * B**2),
        B,
    ),
    Pair("((s-1)/s)^6/s", lambda s, m: ((s - 1) / s) ** 6 / s, lambda t: sp.eval_laguerre(6, t)),
    Pair("1/(s-ia)", lambda s, m: 1 / (s - 1j * A), lambda t: exp(1j * A * t)),
    Pair(
        "sqrt(s+a)-sqrt(s+b)",
        lambda s, m: m.sqrt(s + A) - m.sqrt(s + B),
        lambda t: (exp(-B * t) - exp(-A * t)) / (2 * sqrt(pi * t**3)),
    ),
    Pair(
        "1/(sqrt(s)+a)",
        lambda s, m: 1 / (m.sqrt(s) + A),
        lambda t: 1 / sqrt(pi * t) - A * sp.erfcx(A * sqrt(t)),
    ),
    Pair(
        "1/(sqrt(s)(s+a^2))",
        lambda s, m: 1 / (m.sqrt(s) * (s + A**2)),
        lambda t: 2 * sp.dawsn(A * sqrt(t)) / (A * sqrt(pi)),
    ),
    Pair(
        "1/(sqrt(s)(sqrt(s)+a))",
        lambda s, m: 1 / (m.sqrt(s) * (m.sqrt(s) + A)),
        lambda t: sp.erfcx(A * sqrt(t)),
    ),
    Pair(
        "1/(s sqrt(s+a))",
        lambda s, m: 1 / (s * m.sqrt(s + A)),
        lambda t: sp.erf(sqrt(A * t)) / sqrt(A),
    ),
    Pair(
        "1/sqrt((s+a)(s+b))",
        lambda s, m: 1 / (m.sqrt(s + A) * m.sqrt(s + B)),
        lambda t: exp(-(A + B) * t / 2) * sp.i0((A - B) * t / 2),
    ),
    Pair("1/sqrt(s^2+a^2)", lambda s, m: 1 / m.sqrt(s**2 + A**2), lambda t: sp.j0(A * t)),
    Pair("1/sqrt(s^2-b^2)", lambda s, m: 1 / m.sqrt(s**2 - B**2), lambda t: sp.i0(B * t), B),
    Pair(
        "(sqrt(s^2+a^2)-s)^2/sqrt(s^2+a^2)",
        lambda s, m: (m.sqrt(s**2 + A**2) - s) ** 2 / m.sqrt(s**2 + A**2),
        lambda t: A**2 * sp.jv(2, A * t),
    ),
    Pair("sqrt(s^2+a^2)-s", lambda s, m: m.sqrt(s**2 + A**2) - s, lambda t: A * sp.j1(A * t) / t),
    Pair("exp(-as)/s", lambda s, m: m.exp(-A * s) / s, delayed(lambda u: u**0)),
    Pair("exp(-as)/s^2", lambda s, m: m.exp(-A * s) / s**2, delayed(lambda u: u)),
    Pair(
        "exp(-as)/sqrt(s)",
        lambda s, m: m.exp(-A * s) / m.sqrt(s),
        delayed(lambda u: 1 / sqrt(pi * u)),
    ),
    Pair("(1-exp(-as))/s", lambda s, m: (1 - m.exp(-A * s)) / s, lambda t: 1.0 * (t < A)),
    Pair(
        "((1-exp(-s))/s)^2",
        lambda s, m: ((1 - m.exp(-s)) / s) ** 2,
        lambda t: np.maximum(1 - abs(t - 1), 0),
    ),
    Pair("1/(s(1-exp(-s)))", lambda s, m: 1 / (s * (1 - m.exp(-s))), lambda t: floor(t) + 1),
    Pair("1/(s(1+exp(-s)))", lambda s, m: 1 / (s * (1 + m.exp(-s))), lambda t: 1 - floor(t) % 2),
    Pair("tanh(s/2)/s^2", lambda s, m: m.tanh(s / 2) / s**2, lambda t: 1 - abs(t % 2 - 1)),
    Pair(
        "coth(pi s/2)/(s^2+1)",
        lambda s, m: 1 / (m.tanh(pi * s / 2) * (s**2 + 1)),
        lambda t: abs(sin(t)),
    ),
    Pair("exp(-a/s)/s", lambda s, m: m.exp(-A / s) / s, lambda t: sp.j0(2 * sqrt(A * t))),
    Pair(
        "exp(-a/s)/sqrt(s)",
        lambda s, m: m.exp(-A / s) / m.sqrt(s),
        lambda t: cos(2 * sqrt(A * t)) / sqrt(pi * t),
    ),
    Pair(
        "exp(b/s)/s^1.5",
        lambda s, m: m.exp(B / s) / s**1.5,
        lambda t: sinh(2 * sqrt(B * t)) / sqrt(pi * B),
    ),
    Pair(
        "exp(-a sqrt(s))",
        lambda s, m: m.exp(-A * m.sqrt(s)),
        lambda t: A * exp(-(A**2) / (4 * t)) / (2 * sqrt(pi * t**3)),
    ),
    Pair(
        "exp(-a sqrt(s))/s",
        lambda s, m: m.exp(-A * m.sqrt(s)) / s,
        lambda t: sp.erfc(A / (2 * sqrt(t))),
    ),
    Pair(
        "exp(-a sqrt(s))/sqrt(s)",
        lambda s, m: m.exp(-A * m.sqrt(s)) / m.sqrt(s),
        lambda t: exp(-(A**2) / (4 * t)) / sqrt(pi * t),
    ),
    Pair(
        "exp(-a sqrt(s))/(sqrt(s)(b+sqrt(s)))",
        lambda s, m: m.exp(-A * m.sqrt(s)) / (m.sqrt(s) * (B + m.sqrt(s))),
        lambda t: exp(-(A**2) / (4 * t)) * sp.erfcx(B * sqrt(t) + A / (2 * sqrt(t))),
    ),
    Pair(
        "exp(-a sqrt(s^2+b^2))/sqrt(s^2+b^2)",
        lambda s, m: m.exp(-A * m.sqrt(s**2 + B**2)) / m.sqrt(s**2 + B**2),
        delayed(lambda u: sp.j0(B * sqrt(u * (u + 2 * A)))),
    ),
    Pair(
        "exp(-a sqrt(s(s+b)))/sqrt(s(s+b))",
        lambda s, m: m.exp(-A * m.sqrt(s * (s + B))) / m.sqrt(s * (s + B)),
        delayed(lambda u: exp(-B * (u + A) / 2) * sp.i0(B / 2 * sqrt(u * (u + 2 * A)))),
    ),
    Pair("log(s)/s", lambda s, m: m.log(s) / s, lambda t: -np.euler_gamma - log(t)),
    Pair(
        "log(s)^2/s",
        lambda s, m: m.log(s) ** 2 / s,
        lambda t: (np.euler_gamma + log(t)) ** 2 - pi**2 / 6,
    ),
    Pair("log(1+as)/s", lambda s, m: m.log(1 + A * s) / s, lambda t: sp.exp1(t / A)),
    Pair(
        "log((s+a)/(s+b))",
        lambda s, m: m.log((s + A) / (s + B)),
        lambda t: (exp(-B * t) - exp(-A * t)) / t,
    ),
    Pair("log(1+a^2/s^2)", lambda s, m: m.log(1 + A**2 / s**2), lambda t: 2 * (1 - cos(A * t)) / t),
    Pair("log(1+s^2)/s", lambda s, m: m.log(1 + s**2) / s, lambda t: -2 * sp.sici(t)[1]),
    Pair("atan(a/s)", lambda s, m: m.atan(A / s), lambda t: sin(A * t) / t),
    Pair("atan(a/s)/s", lambda s, m: m.atan(A / s) / s, lambda t: sp.sici(A * t)[0]),
    Pair("exp(s^2) erfc(s)", lambda s, m: m.erfcx(s), lambda t: exp(-(t**2) / 4) / sqrt(pi)),
    Pair(
        "erfc(sqrt(as))",
        lambda s, m: m.erfc(m.sqrt(A * s)),
        delayed(lambda u: sqrt(A / u) / (pi * (u + A))),
    ),
    Pair("exp(as) E1(as)", lambda s, m: m.exp(A * s) * m.e1(A * s), lambda t: 1 / (t + A)),
    Pair("E1(as)", lambda s, m: m.e1(A * s), delayed(lambda u: 1 / (u + A))),
    Pair("K0(as)", lambda s, m: m.besselk(0, A * s), delayed(lambda u: 1 / sqrt(u * (u + 2 * A)))),
    Pair(
        "K0(a sqrt(s))",
        lambda s, m: m.besselk(0, A * m.sqrt(s)),
        lambda t: exp(-(A**2) / (4 * t)) / (2 * t),
    ),
    Pair(
        "K0(sqrt(s))/s",
        lambda s, m: m.besselk(0, m.sqrt(s)) / s,
        lambda t: sp.exp1(1 / (4 * t)) / 2,
    ),
    Pair(
        "exp(-as) I0(as)",
        lambda s, m: m.exp(-A * s) * m.besseli(0, A * s),
        lambda t: (t < 2 * A) / (pi * sqrt(abs(t * (2 * A - t)))),
    ),
    Pair(
        "digamma(s+1)/s",
        lambda s, m: m.digamma(s + 1) / s,
        lambda t: -np.euler_gamma - log(-np.expm1(-t)),
    ),
    Pair(
        "sinh(b sqrt(s))/(s sinh(sqrt(s)))",
        lambda s, m: m.sinh(B * m.sqrt(s)) / (s * m.sinh(m.sqrt(s))),
        lambda t: (
            B
            + theta_sum(
                lambda n, t: 2 / pi * (-1) ** n / n * exp(-(n**2) * pi**2 * t) * sin(n * pi * B)
            )(t)
        ),
    ),
    Pair(
        "tanh(sqrt(s))/sqrt(s)",
        lambda s, m: m.tanh(m.sqrt(s)) / m.sqrt(s),
        theta_sum(lambda n, t: 2 * exp(-((n - 0.5) ** 2) * pi**2 * t)),
    ),
]


class WithNumPy:
    """Under mpmath's names."""

    sqrt, exp, log, tanh, sinh, atan = sqrt, exp, log, tanh, sinh, arctan
    erfc, erfcx, e1, besselk, besseli, digamma = sp.erfc, sp.erfcx, sp.exp1, sp.kv, sp.iv, sp.psi
