"""Seeded random formulas, and their distance from a piecewise polynomial as mpmath finds it."""

import itertools
import math
import random
from typing import NamedTuple

import numpy as np
import scipy.special

from proofs.twins import mp, twins

# In each, @ is an operand, and A, B and P are fresh constants.
WRAPPERS = """
    sin(A * @); cos(@ + A); tanh(A * @); arctan(@); exp(-(@)**2); 1 / (A + (@)**2); sinc(@);
    sqrt(A + (@)**2); log(A + (@)**2); absolute(@ - B); maximum(@, B); minimum(@, A); erf(@);
    where(x < A, @, B); sign(x - A) * @; exp(1j * A * @).real; absolute(1 + 1j * @); arcsinh(@);
    imag(1 / (A + 1j * @)); real((A + 1j * @)**P); 1 / cosh(tanh(@)); cbrt(x - A) + @; j0(tanh(@));
    floor(A * tanh(x)) + @; erfc(@); expit(@); (@ + 1e9) - 1e9; gamma(2 + tanh(@))
"""
LEAVES = """
    x; x; x; A * x; x - A; x / (A + x); sqrt(x); log1p(x); exp(-A * x); sin(A * x) / x;
    (1 - cos(x)) / x**2; x / (exp(A * x) - 1); (exp(-x) - exp(-A * x)) / x
"""
# They fall fast enough for a factor that grows like a low power.
FAST = (
    "exp(-A * x); exp(-A * x * x); 1 / cosh(A * x); exp(-(x - A)**2); erfc(x); exp(-(A + 1j) * x)"
)
SLOW = """
    1 / (A + x * x); (1 + x)**(-1.3 - A); x / (1 + A * x**4); log(2 + x) / (1 + x**3);
    (1 + 1j * x)**-2.5
"""
ENDS = "1; 1; 1; x**(P / 2); log(x); sqrt(x); x**x / (1 + x**x)"
OMEGAS = (0.0, 0.5, 64.0, 2.0**20)
RULE = np.polynomial.legendre.leggauss(5)


class Case(NamedTuple):
    text: str
    upper: float
    tol: float
    needle: tuple[float, float] | None  # its centre and width


def random_case(seed):
    rng = random.Random(seed)

    def pick(choices):
        text = rng.choice(choices.split(";")).strip()
        for name, (low, high) in {"A": (0.3, 3), "B": (-1, 1), "P": (-1.5, 1.5)}.items():
            text = text.replace(name, f"({rng.uniform(low, high):.3f})")
        return text

    def expression(depth):
        if not depth:
            return f"({pick(LEAVES)})"
        if rng.random() < 0.3:
            return f"({expression(depth - 1)} {rng.choice('+-*')} {expression(depth - 1)})"
        return f"({pick(WRAPPERS).replace('@', expression(depth - 1))})"

    text, upper, needle = f"({pick(ENDS)}) * {expression(rng.randint(1, 3))}", math.inf, None
    if rng.random() < 0.3:
        upper = round(rng.uniform(0.5, 4), 2)
        text += rng.choice(["", f" * ({upper} - x)**({rng.uniform(-0.6, 0.9):.2f})"])
    else:
        text += f" * ({pick(FAST)})" + rng.choice(["", f" + {pick(SLOW)}"])
    if rng.random() < 0.2:
        centre = min(10 ** rng.uniform(-5, 5), 0.9 * upper)
        needle = centre, centre * 10 ** rng.uniform(-7, -2)
        text += f" + exp(-((x - {centre}) / {needle[1]})**2) / {needle[1]}"
    return Case(text, upper, 10.0 ** -rng.randint(4, 10), needle)


def _stretches(lower, upper):
    """A gap, cut more and more finely towards both of its ends."""
    if upper == mp.inf:
        return itertools.pairwise(
            lower * (1 + (mp.mpf(2) ** k - 1) / 16) for k in (*range(8), *range(8, 40, 2))
        )
    shares = [mp.mpf(8) ** -k / 2 for k in range(7, -1, -1)]
    edges = [
        lower + (upper - lower) * share for share in (*shares, *(1 - s for s in shares[-2::-1]))
    ]
    return itertools.pairwise(edges)


def _panels(parts):
    for part in parts:
        series = np.reshape(part["coefficients"], (-1, part["signals"], 24))
        for panel in zip(part["lower"], part["upper"], series, strict=True):
            yield part["origin"], *panel


def distance(case, parts):
    """∫|f − p|, roughly, by Gauss's rule on each panel and on stretches of each gap."""
    exact = twins(case.text)[1]
    with mp.workprec(1200):  # so that origin + offset is exact
        panels = sorted(
            (
                (mp.mpf(origin) + lower, mp.mpf(origin) + upper, series)
                for origin, lower, upper, series in _panels(parts)
            ),
            key=lambda panel: panel[0],
        )
        edges = [mp.mpf(0), *(edge for panel in panels for edge in panel[:2]), mp.mpf(case.upper)]
        gaps = [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a != b]
        assert all(a < b for a, b in gaps)
        gaps = [(a, b) if a or b < mp.inf else (mp.mpf(2) ** -20, b) for a, b in gaps]
        stretches = [(a, b, a, b, series) for a, b, series in panels]
        for gap in gaps:
            thin = gap[1] - gap[0] < 1e-9 * gap[0] and gap[1] != case.upper
            stretches += [(a, b, a, b, None) for a, b in ([gap] if thin else _stretches(*gap))]
        if case.needle:  # wherever it lies, look at it closely
            low, high = (case.needle[0] + side * 2 * case.needle[1] for side in (-1, 1))
            stretches = [
                (*span, *rest)
                for a, b, *rest in stretches
                for span in itertools.pairwise([a, *(c for c in (low, high) if a < c < b), b])
            ]
    return math.fsum(_on_stretch(exact, *stretch) for stretch in stretches)


def _on_stretch(exact, a, b, lower, upper, series):
    # Enough bits to tell the points apart, and for what cancels near 0.
    with mp.workprec(110 + max(0, mp.mag(b) - mp.mag(b - a)) + 2 * max(0, -mp.mag(b))):
        total = 0
        for t, weight in zip(*RULE, strict=True):
            x = (a + b) / 2 + (b - a) / 2 * float(t)
            value = exact(x)
            if series is not None:
                local = float((2 * x - lower - upper) / (upper - lower))
                value -= complex(*np.polynomial.legendre.legval(local, series.T))
            total += abs(value) * float(weight)
        return float(total * (b - a) / 2)


def _exact_transform(parts, omega):
    """∫p·exp(−iωx) dx, from the moments 2·(−i)^k·j_k of Legendre's polynomials."""
    origin, lower, upper, series = map(np.array, zip(*_panels(parts), strict=True))
    orders, half = np.arange(24), (upper - lower)[:, None] / 2
    # Each product with ω, a power of two, is exact, and the C library reduces any angle exactly.
    phases = (
        np.exp(-1j * omega * origin) * np.exp(-0.5j * omega * lower) * np.exp(-0.5j * omega * upper)
    )
    moments = 2 * half * (-1j) ** orders * scipy.special.spherical_jn(orders, omega * half)
    terms = phases * ((series * moments[:, None]).sum(axis=-1) @ [1, 1j][: series.shape[1]])
    return complex(math.fsum(terms.real), math.fsum(terms.imag))


def true_error(case, F):
    """No less than the error of a Fourier transform at some frequencies.

    It is that of F as the transform of its polynomials p, plus ∫|f − p|.
    """
    parts = F._core.state()["summands"]["pieces"]
    misses = (abs(F(omega=omega) - _exact_transform(parts, omega)) for omega in OMEGAS)
    return max(misses) + distance(case, parts)
