"""Laws whose characteristic functions are typed as tables print them, beside SciPy's own."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy import cos, cosh, exp, inf, log, pi, sin, sinh, sqrt
from scipy import special as sp
from scipy import stats


class Law(NamedTuple):
    name: str
    cf: Callable
    exact: Any  # with cdf, sf, ppf, mean and var, and pdf or pmf
    strip: tuple | None = None
    lattice: float | None = None

    def moved(self, location, scale):
        """That of location + scale·X. On a lattice, the location must be a multiple of the step."""
        strip = self.strip and tuple(edge / scale for edge in self.strip)
        return Law(
            self.name,
            lambda t: exp(1j * location * t) * self.cf(scale * t),
            Moved(self.exact, location, scale),
            strip,
            self.lattice and self.lattice * scale,
        )


class Moved(NamedTuple):
    law: Any
    location: float
    scale: float

    def cdf(self, x):
        return self.law.cdf((x - self.location) / self.scale)

    def sf(self, x):
        return self.law.sf((x - self.location) / self.scale)

    def pdf(self, x):
        return self.law.pdf((x - self.location) / self.scale) / self.scale

    def mean(self):
        return self.location + self.scale * self.law.mean()

    def var(self):
        return self.scale**2 * self.law.var()


class Mixture(NamedTuple):
    weights: Any
    laws: list

    def _sum(self, name, *x):
        return sum(
            w * getattr(law, name)(*x) for w, law in zip(self.weights, self.laws, strict=True)
        )

    def cdf(self, x):
        return self._sum("cdf", x)

    def sf(self, x):
        return self._sum("sf", x)

    def pdf(self, x):
        return self._sum("pdf", x)

    def mean(self):
        return self._sum("mean")

    def var(self):
        squares = (law.var() + law.mean() ** 2 for law in self.laws)
        return np.dot(self.weights, list(squares)) - self.mean() ** 2


class Atom(NamedTuple):
    place: float

    def cdf(self, x):
        return 1.0 * (x >= self.place)

    def sf(self, x):
        return 1.0 * (x < self.place)

    def pdf(self, x):
        return 0 * x

    def mean(self):
        return self.place

    def var(self):
        return 0


def compound(rate, of_sum):
    counts = np.arange(120)
    return Mixture(stats.poisson(rate).pmf(counts), [Atom(0), *map(of_sum, counts[1:])])


def gamma(a):
    return Law(f"gamma {a}", lambda t: (1 - 1j * t) ** -a, stats.gamma(a), (-inf, 1))


def student(n):
    def cf(t):
        z = sqrt(n) * abs(t)
        return sp.kv(n / 2, z) * z ** (n / 2) / (sp.gamma(n / 2) * 2 ** (n / 2 - 1))

    return Law(f"Student {n}", cf, stats.t(n))


def beta(a, b):
    return Law(f"beta {a}, {b}", lambda t: sp.hyp1f1(a, a + b, 1j * t), stats.beta(a, b))


def normal(t):
    return exp(-(t**2) / 2)


WHOLE = (-inf, inf)
LAWS = [
    Law("normal", normal, stats.norm(), WHOLE),
    Law("Cauchy", lambda t: exp(-abs(t)), stats.cauchy()),
    Law("Lévy", lambda t: exp(-sqrt(-2j * t)), stats.levy(), (-inf, 0)),
    Law("Laplace", lambda t: 1 / (1 + t**2), stats.laplace(), (-1, 1)),
    Law(
        "asymmetric Laplace",
        lambda t: 1 / ((1 + 2j * t) * (1 - 0.5j * t)),
        stats.laplace_asymmetric(2),
        (-0.5, 2),
    ),
    Law("logistic", lambda t: pi * t / sinh(pi * t), stats.logistic(), (-1, 1)),
    Law("hyperbolic secant", lambda t: 1 / cosh(pi * t / 2), stats.hypsecant(), (-1, 1)),
    Law("Gumbel", lambda t: sp.gamma(1 - 1j * t), stats.gumbel_r(), (-inf, 1)),
    Law(
        "log-gamma",
        lambda t: sp.gamma(2.5 + 1j * t) / sp.gamma(2.5),
        stats.loggamma(2.5),
        (-2.5, inf),
    ),
    Law(
        "generalised logistic",
        lambda t: sp.gamma(1 - 1j * t) * sp.gamma(3 + 1j * t) / 2,
        stats.genlogistic(3),
        (-3, 1),
    ),
    Law(
        "Moyal",
        lambda t: 2 ** (-1j * t) * sp.gamma(0.5 - 1j * t) / sqrt(pi),
        stats.moyal(),
        (-inf, 0.5),
    ),
    *map(gamma, (0.5, 1, 2.5, 40)),
    Law(
        "noncentral chi-square",
        lambda t: exp(3j * t / (1 - 2j * t)) / (1 - 2j * t) ** 2,
        stats.ncx2(4, 3),
        (-inf, 0.5),
    ),
    Law(
        "inverse Gaussian",
        lambda t: exp(2 * (1 - sqrt(1 - 0.5j * t))),
        stats.invgauss(0.5),
        (-inf, 2),
    ),
    Law(
        "inverse gamma",
        lambda t: 2 * (-1j * t) ** 1.75 * sp.kv(3.5, sqrt(-4j * t)) / sp.gamma(3.5),
        stats.invgamma(3.5),
    ),
    Law(
        "normal plus exponential",
        lambda t: normal(t) / (1 - 1.5j * t),
        stats.exponnorm(1.5),
        (-inf, 1 / 1.5),
    ),
    Law(
        "skew normal",
        lambda t: normal(t) + 2j / sqrt(pi) * exp(-0.18 * t**2) * sp.dawsn(0.8 * t / sqrt(2)),
        stats.skewnorm(4 / 3),
    ),
    Law("half normal", lambda t: sp.wofz(t / sqrt(2)), stats.halfnorm(), WHOLE),
    Law("Rayleigh", lambda t: 1 + 1j * t * sqrt(pi / 2) * sp.wofz(t / sqrt(2)), stats.rayleigh()),
    *map(student, (1.5, 2, 3, 7.5)),
    Law("uniform", lambda t: (exp(1j * t) - 1) / (1j * t), stats.uniform()),
    Law("triangular", lambda t: 2 * (1 - cos(t)) / t**2, stats.triang(0.5, -1, 2)),
    Law("Irwin and Hall", lambda t: ((exp(1j * t) - 1) / (1j * t)) ** 4, stats.irwinhall(4)),
    Law("arcsine", lambda t: exp(0.5j * t) * sp.j0(t / 2), stats.arcsine()),
    Law("semicircle", lambda t: 2 * sp.j1(t) / t, stats.semicircular()),
    Law("raised cosine", lambda t: sin(pi * t) / (pi * t * (1 - t**2)), stats.cosine()),
    Law(
        "truncated exponential",
        lambda t: (1 - exp(2 * (1j * t - 1))) / ((1 - 1j * t) * (1 - exp(-2))),
        stats.truncexpon(2),
    ),
    Law("Lomax", lambda t: 1 + 1j * t * exp(-1j * t) * sp.exp1(-1j * t), stats.lomax(1)),
    Law(
        "two normal laws",
        lambda t: 0.7 * normal(t) + 0.3 * exp(12j * t) * normal(t / 20),
        Mixture([0.7, 0.3], [stats.norm(), stats.norm(12, 0.05)]),
    ),
    Law(
        "compound Poisson",
        lambda t: exp(2 * ((1 - 1j * t) ** -1.5 - 1)),
        compound(2, lambda n: stats.gamma(1.5 * n)),
        (0, 1),
    ),
    Law(
        "normal jumps",
        lambda t: exp(0.7 * (exp(1j * t) * normal(t) - 1)),
        compound(0.7, lambda n: stats.norm(n, sqrt(n))),
    ),
    Law(
        "zero-inflated exponential",
        lambda t: 0.4 + 0.6 / (1 - 1j * t),
        Mixture([0.4, 0.6], [Atom(0), stats.expon()]),
        (0, 1),
    ),
    Law(
        "censored exponential",
        lambda t: (1 - exp(2 * (1j * t - 1))) / (1 - 1j * t) + exp(2 * (1j * t - 1)),
        Mixture([1 - exp(-2), exp(-2)], [stats.truncexpon(2), Atom(2)]),
    ),
    Law(
        "two atoms on a normal law",
        lambda t: 0.2 + 0.3 * exp(2.5j * t) + 0.5 * normal(t),
        Mixture([0.2, 0.3, 0.5], [Atom(0), Atom(2.5), stats.norm()]),
    ),
    Law("Poisson", lambda t: exp(30 * (exp(1j * t) - 1)), stats.poisson(30), WHOLE, 1),
    Law("binomial", lambda t: (0.7 + 0.3 * exp(1j * t)) ** 12, stats.binom(12, 0.3), None, 1),
    Law(
        "geometric",
        lambda t: 0.01 * exp(1j * t) / (1 - 0.99 * exp(1j * t)),
        stats.geom(0.01),
        (0, -log(0.99)),
        1,
    ),
    Law(
        "negative binomial",
        lambda t: (0.4 / (1 - 0.6 * exp(1j * t))) ** 2.5,
        stats.nbinom(2.5, 0.4),
        (0, -log(0.6)),
        1,
    ),
    Law(
        "Skellam",
        lambda t: exp(3 * (exp(1j * t) - 1) + 5 * (exp(-1j * t) - 1)),
        stats.skellam(3, 5),
        None,
        1,
    ),
]
