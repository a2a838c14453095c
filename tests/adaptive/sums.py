"""Seeded sums of two or three known pairs, each with its own unit, weight, delay and carrier.

The transform is linear, so these are endless, and no rule can be tuned to them. A pair is f on
(0, ∞) and G(w) = ∫f(x)·exp(iwx) dx for w ≥ 0, in mpmath.
"""

import warnings
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace

import mpmath
import numpy as np
from scipy import special

import trigquad as tq
from adaptive import products
from adaptive.families import log_uniform

m = mpmath.mp.clone()
m.dps = 40
pi, i = m.pi, m.j


def gamma_pair(power):
    return (
        lambda x: x**power * np.exp(-x),
        lambda w: m.gamma(power + 1) / (1 - i * w) ** (power + 1),
    )


def power_pair(power):
    return lambda x: x**power, lambda w: m.gamma(power + 1) / (-i * w) ** (power + 1)


def rounded_power_pair(power):
    whole, head = power_pair(power)[1], gamma_pair(power)[1]
    return lambda x: -(x**power) * np.expm1(-x), lambda w: whole(w) - head(w)


def gaussian(w, rate=1):
    """Of exp(−rate·x²)."""
    z = w / (2 * m.sqrt(rate))
    return m.sqrt(pi / rate) / 2 * m.exp(-(z**2)) * m.erfc(-i * z)


def poles(w, sign):
    return (m.exp(-w) * m.ei(w) + sign * m.exp(w) * m.ei(-w)) / 2


def of_waves(amplitudes, antiderivative):
    """Σ a·H(w + k) over the waves a·exp(ikx) of a numerator. Their divergences at 0 cancel."""
    return lambda w: sum(a * antiderivative(-i * (w + k)) for k, a in amplitudes.items())


def over_x_squared(s):
    return s * m.log(s)


def chirp(w):
    return (gaussian(w, i) + gaussian(w, -i)) / 2


# Each gives f and G, from a generator.
PAIRS = {
    "exp(-x)": lambda rng: gamma_pair(0),
    "x^p exp(-x)": lambda rng: gamma_pair(round(rng.uniform(-0.8, 3), 2)),
    "x^p": lambda rng: power_pair(-round(rng.uniform(0.1, 0.9), 2)),
    "x^p (1 - exp(-x))": lambda rng: rounded_power_pair(-round(rng.uniform(0.1, 1.7), 2) - 0.005),
    "exp(-x^2)": lambda rng: (lambda x: np.exp(-(x**2)), gaussian),
    "1/(1 + x^2)": lambda rng: (
        lambda x: 1 / (1 + x**2),
        lambda w: pi / 2 * m.exp(-w) + i * poles(w, -1),
    ),
    "x/(1 + x^2)": lambda rng: (
        lambda x: x / (1 + x**2),
        lambda w: -poles(w, 1) + i * pi / 2 * m.exp(-w),
    ),
    "sech x": lambda rng: (
        lambda x: 1 / np.cosh(x),
        lambda w: (m.psi(0, (3 - i * w) / 4) - m.psi(0, (1 - i * w) / 4)) / 2,
    ),
    "box": lambda rng: (lambda x: 1.0 * (x < 1), lambda w: m.expm1(i * w) / (i * w)),
    "sin(x)/x": lambda rng: (
        lambda x: np.sin(x) / x,
        of_waves({1: i / 2, -1: -i / 2}, m.log),
    ),
    "(sin(x)/x)^2": lambda rng: (
        lambda x: (np.sin(x) / x) ** 2,
        of_waves({0: 0.5, 2: -0.25, -2: -0.25}, over_x_squared),
    ),
    "J0(x)": lambda rng: (special.j0, lambda w: 1 / m.sqrt(1 - m.mpc(w, 1e-60) ** 2)),
    "cos x^2": lambda rng: (lambda x: np.cos(x**2), chirp),
    # As they are typed, these lose their digits at an end.
    "x/(exp(x) - 1)": lambda rng: (lambda x: x / (np.exp(x) - 1), lambda w: m.psi(1, 1 - i * w)),
    "(1 - cos x)/x^2": lambda rng: (
        lambda x: (1 - np.cos(x)) / x**2,
        of_waves({0: 1, 1: -0.5, -1: -0.5}, over_x_squared),
    ),
    "log(1 + 1/x^2)": lambda rng: (
        lambda x: np.log(1 + 1 / x**2),
        lambda w: (-pi * m.expm1(-w) + 2 * i * (m.euler + m.log(w) - poles(w, 1))) / w,
    ),
}


@dataclass(frozen=True)
class Term:
    """weight·cos(carrier·y)·f(y/unit), where y = x − delay > 0."""

    name: str
    f: Callable
    G: Callable
    unit: float
    weight: float
    delay: float = 0
    carrier: float = 0

    def __call__(self, x):
        y = x - self.delay
        return np.where(y > 0, self.weight * np.cos(self.carrier * y) * self.f(y / self.unit), 0)

    def transform(self, omega):
        def signed(w):
            return self.G(w) if w > 0 else m.conj(self.G(-w))

        omega = m.mpf(omega)
        # The shift stands for the limit at 0, which most of the closed forms lack.
        shifted = [omega + side * self.carrier or m.mpf(1e-25) / self.unit for side in (-1, 1)]
        both = sum(signed(w * self.unit) for w in shifted) / 2
        return self.weight * m.mpf(self.unit) * m.expj(omega * self.delay) * both

    def __str__(self):
        numbers = (f"{name} {getattr(self, name):.6g}" for name in ("unit", "weight", "delay"))
        return f"{self.name} ({', '.join(numbers)}, carrier {self.carrier:.6g})"


def delay_and_carrier(rng, unit):
    delay = unit * log_uniform(rng, 0.1, 30) * (rng.random() < 0.25)
    return delay, log_uniform(rng, 0.1, 30) / unit * (rng.random() < 0.25)


def known_pair(rng, unit, weight):
    name = rng.choice(list(PAIRS))
    delay, carrier = delay_and_carrier(rng, unit)
    return Term(name, *PAIRS[name](rng), unit, weight, delay, carrier)


def damped_wave(rng, unit, weight):
    radians = log_uniform(rng, 10, 1e6)
    return Term("damped wave", *gamma_pair(0), unit * radians, weight, carrier=1 / unit)


def far_bump(rng, unit, weight):
    """It begins 9 widths before its top, where it is 1e-35 of that."""
    top = unit * log_uniform(rng, 10, 1e8)
    width = top * log_uniform(rng, 0.01, 0.1)
    return Term(
        "bump",
        lambda x: np.exp(-((x - 9) ** 2)),
        lambda w: m.sqrt(pi) * m.exp(9 * i * w - w**2 / 4),
        width,
        weight,
        top - 9 * width,
    )


def visible(bump, terms):
    """At least 100 times the round-off of the sum there, or no values could show it."""
    x = bump.delay + bump.unit * np.linspace(8, 10, 21)
    with np.errstate(all="ignore"):
        steps = [np.abs(term(np.nextafter(x, 0)) - term(x)).max() for term in terms]
    return replace(bump, weight=np.copysign(max(abs(bump.weight), 100 * sum(steps)), bump.weight))


@dataclass(frozen=True)
class Sum:
    terms: list[Term]
    parity: str
    rtol: float
    omegas: np.ndarray

    def __call__(self, x):
        return sum(term(x) for term in self.terms)

    def __str__(self):
        return f"{self.parity} at rtol {self.rtol:g} of " + " + ".join(map(str, self.terms))

    def truth(self):
        sums = np.array([complex(sum(t.transform(w) for t in self.terms)) for w in self.omegas])
        return {"cosine": sums.real, "sine": sums.imag, "fourier": sums.conj()}[self.parity]

    def transform(self):
        return getattr(tq, f"{self.parity}_transform")(self, rtol=self.rtol, interval=(0, np.inf))


def draw(seed):
    rng = np.random.default_rng([seed, 0x5035])
    common, terms = log_uniform(rng, 1e-3, 1e3), []
    for index in range(rng.integers(2, 4)):
        make = rng.choice(
            [known_pair, damped_wave, far_bump], p=[0.6, 0.2, 0.2] if index else [1, 0, 0]
        )
        weight = rng.choice([-1, 1]) * log_uniform(rng, 1e-6 if index else 0.1, 10)
        unit = common * log_uniform(rng, 0.03, 30)
        terms.append(make(rng, terms[0].unit if make is far_bump else unit, weight))
    return posed(rng, [visible(term, terms) if term.name == "bump" else term for term in terms])


def draw_product(seed):
    rng = np.random.default_rng([seed, 0x960D])
    unit, weight = log_uniform(rng, 1e-3, 1e3), log_uniform(rng, 0.1, 10)
    return posed(rng, [Term(*products.draw_pair(rng), unit, weight, *delay_and_carrier(rng, unit))])


def posed(rng, terms):
    # Where each term has its spectrum, and where it has fallen off.
    offsets = np.array([1e-3, 0.3, 1.7, 9]) * rng.uniform(0.8, 1.2)
    omegas = np.concatenate([term.carrier + offsets / term.unit for term in terms])
    parity, rtol = rng.choice(["cosine", "sine", "fourier"]), rng.choice([1e-5, 1e-8, 1e-10])
    return Sum(terms, parity, rtol, omegas)


def outcome(seed, draw=draw):
    """ "met", "warned", "refused", or "wrong", which is a true error above the reported one."""
    case = draw(seed)
    try:
        F = case.transform()
    except (tq.ConvergenceError, ValueError):
        return "refused"
    with warnings.catch_warnings(record=True) as given:
        warnings.simplefilter("always")
        values = F(omega=case.omegas)
    truth = case.truth()
    if not (np.abs(values - truth) <= F.error_at(omega=case.omegas) + 2e-16 * abs(truth)).all():
        return "wrong"
    return "warned" if given else "met"


def count(seeds, draw=draw):
    return Counter(outcome(seed, draw) for seed in seeds)
