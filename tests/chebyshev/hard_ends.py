"""Seeded sums of singular heads and of slow or growing tails, with their integrals."""

import warnings
from dataclasses import dataclass

import numpy as np
from scipy import special

import trigquad as tq


def singular_head(rng):
    power = rng.choice([-0.5, -1 / 3, -0.75, rng.uniform(-0.95, -0.05)])
    return f"d^{power:.3g}", lambda d: d**power * np.exp(-d), special.gamma(power + 1)


def logarithmic_head(rng):
    power = rng.choice([0, -0.5, 0.5])
    integral = special.gamma(power + 1) * special.digamma(power + 1)
    return f"d^{power}·log d", lambda d: d**power * np.log(d) * np.exp(-d), integral


def power_tail(rng):
    power = rng.choice([-1, -0.5, -1.5, 0.5, 1, rng.uniform(-1.5, 2)])
    integral = -1 / (power + 1) if power < -1 else np.inf
    return f"(1 + d)^{power:.3g}", lambda d: (1 + d) ** power, integral


def bump(rng):
    centre = rng.uniform(6, 30)
    return f"bump at {centre:.3g}", lambda d: np.exp(-((d - centre) ** 2)), np.sqrt(np.pi)


@dataclass
class Case:
    knot: float
    sign: int
    unit: float
    terms: list
    weights: np.ndarray
    rtol: float | None

    def __call__(self, x):
        d = self.sign * (x - self.knot) / self.unit
        with np.errstate(all="ignore"):
            return sum(w * h(d) for w, (_, h, _) in zip(self.weights, self.terms, strict=True))

    @property
    def interval(self):
        return tuple(sorted([self.knot, self.sign * np.inf]))

    @property
    def integral(self):
        with np.errstate(invalid="ignore"):
            return self.unit * (self.weights @ [integral for _, _, integral in self.terms])


def draw(seed):
    rng = np.random.default_rng([seed, 0xE4D])
    kinds = rng.choice([singular_head, logarithmic_head, power_tail, bump], rng.integers(1, 4))
    unit = 10 ** rng.uniform(-3, 3)
    return Case(
        rng.choice([0, 0, 1, unit * rng.normal()]),
        rng.choice([-1, 1]),
        unit,
        [kind(rng) for kind in kinds],
        rng.choice([-1, 1], kinds.size) * 10 ** rng.uniform(-2, 0, kinds.size),
        rng.choice([None, 1e-5, 1e-9]),
    )


def outcome(seed):
    """ "right", "refused" or "wrong", by the values and the integral."""
    case = draw(seed)
    try:
        p = tq.chebyshev.piecewise(case, case.interval, rtol=case.rtol)
    except (tq.ConvergenceError, ValueError):
        return "refused"
    distances = np.append(np.geomspace(1e-290, 1e100, 2000), np.linspace(0.01, 40, 500))
    x = case.knot + case.sign * case.unit * distances
    x = x[x != case.knot]
    if not (np.abs(p(x) - case(x)) <= p.error_at(x) + 1e-300).all():
        return "wrong"
    if not np.isfinite(case.integral):
        return "right"
    try:
        with warnings.catch_warnings(action="ignore"):
            is_right = abs(p.integral() - case.integral) <= p.antiderivative().error
    except ValueError:
        return "refused"
    return "right" if is_right else "wrong"
