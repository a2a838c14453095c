"""A Chebyshev series as a function that formulas may hold, so that h − p is a formula too."""

import functools
from fractions import Fraction

import numpy as np

from trigquad._common.arguments import Array
from trigquad._common.outward import TINY, UNIT_ROUNDOFF
from trigquad._proofs.enclose import graph
from trigquad._proofs.enclose.balls import (
    LEAST_PRECISION,
    ONE,
    PLUS_MINUS_ONE,
    UNIT_SQUARE,
    ZERO,
    Ball,
    Range,
    acb,
    acb_poly,
    arb,
    arb_poly,
    as_ball,
    as_range,
    ctx,
    radius,
)
from trigquad._proofs.enclose.function import Function
from trigquad._proofs.enclose.graph import Node

# Horner's rule on complex boxes loses half a bit a step, so it runs in blocks of this many terms.
_BLOCK = 64
# The coefficients of a derivative are good to this many bits.
_PRECISION = 256
# A number of modulus 1 with this radius is as good as exact, once it is rounded to doubles.
_NEGLIGIBLE_RADIUS = 2.0**-64


class ChebyshevSum(Function):
    """Σ c_k·T_k(t) with real c_k. Its real arguments are meant to lie in [−1, 1]."""

    entire = True
    steep = False
    # Two series are not equal just because they have the same class.
    __eq__, __hash__ = object.__eq__, object.__hash__

    def __init__(self, c: list[Ball]) -> None:
        self._coefficients = c
        self._blocks = [acb_poly(c[first : first + _BLOCK]) for first in range(0, len(c), _BLOCK)]
        # Where |T_k| ≤ R^k, |T_k′| ≤ k²·R^k, by Markov's and Bernstein's inequalities.
        self._sizes = arb_poly([term.abs_upper() for term in c])
        self._slopes = arb_poly([term.abs_upper() * k * k for k, term in enumerate(c)])
        self._inner_slope = self._slopes(ONE)
        self._derivative: ChebyshevSum | None = None
        self._table = None
        if len(c) > 2 * _BLOCK:
            padded = [*map(float, c), *[0.0] * (-len(c) % _BLOCK)]
            self._table = np.array(padded, complex).reshape(-1, _BLOCK)
            # Each step of a power adds 2 roundings from its factor and 3 from the product. The two
            # sums add √2 a term in any order, and 16 cover the rest.
            steps, strides = np.arange(_BLOCK), np.arange(len(self._blocks))[:, None]
            roundings = 5 * (steps + strides) + 1.5 * (2 * _BLOCK + len(self._blocks)) + 16
            size = float((np.abs(self._table) * roundings).sum()) * 1.001 * UNIT_ROUNDOFF
            radii = sum(term.rad() for term in c)
            self._rounding = PLUS_MINUS_ONE * (radii + size + TINY)

    def at(self, z: Ball) -> Ball:
        """For a real ball only."""
        return self.at_each([z])[0]

    def _in_balls(self, z: Ball) -> Ball:
        t = z.mid().max(-ONE).min(ONE)
        with ctx.workprec(ctx.prec + _BLOCK + len(self._blocks)):
            turn = acb(t, ((1 - t) * (1 + t)).sqrt())  # T_k(t) is the real part of its k-th power
            stride, total = turn**_BLOCK if len(self._blocks) > 1 else 0, acb(0)
            for block in reversed(self._blocks):
                total = total * stride + block(turn)
        return total.real + self._drift(z, t)

    def _drift(self, z: Ball, t: Ball) -> Ball:
        slope = self._inner_slope if abs(z) <= 1 else self._slopes(_growth(acb(z)))
        return PLUS_MINUS_ONE * slope * (z - t).abs_upper()

    def at_each(self, points: list[Ball]) -> list[Ball]:
        """At the least precision a long series is summed in doubles, many times faster."""
        if self._table is None or ctx.prec > LEAST_PRECISION:
            return list(map(self._in_balls, points))
        nearest = [z.mid().max(-ONE).min(ONE) for z in points]
        with ctx.workprec(_PRECISION):
            turns = [acb(t, ((1 - t) * (1 + t)).sqrt()) for t in nearest]
            leaps = [turn**_BLOCK for turn in turns]
        # Another thread may have lowered the precision, and the doubles would then be too far off.
        if not all(radius(ball) < _NEGLIGIBLE_RADIUS for ball in (*turns, *leaps)):
            return list(map(self._in_balls, points))
        steps, strides = _powers(turns, _BLOCK), _powers(leaps, len(self._blocks))
        sums = ((steps @ self._table.T) * strides).sum(axis=1).real.tolist()
        return [
            total + self._rounding + self._drift(z, t)
            for total, z, t in zip(sums, points, nearest, strict=True)
        ]

    def wide(self, z: Ball) -> Ball:
        return UNIT_SQUARE * self._sizes(_growth(z))

    def over(self, lower: Ball, upper: Ball) -> Range:
        ball = as_ball((lower, upper))
        (least, most), size = as_range(self.at(ball)), self._sizes(_growth(acb(ball))).upper()
        return least.max(-size), most.min(size)

    def derivatives(self, z: Ball, count: int) -> list[Ball]:
        value = acb(self.at(z.real)) if z.imag.is_zero() else self.wide(z)
        if count == 1:
            return [value]
        if self._derivative is None:
            c = self._coefficients
            slopes = [ZERO] * (len(c) + 1)
            with ctx.workprec(_PRECISION):
                for k in range(len(c) - 1, 0, -1):
                    slopes[k - 1] = slopes[k + 1] + 2 * k * c[k]
                slopes[0] /= 2
            self._derivative = ChebyshevSum(slopes[: max(len(c) - 1, 1)])
        return [value, *self._derivative.derivatives(z, count - 1)]


def _powers(bases: list[Ball], count: int) -> Array:
    factors = np.repeat(np.array([[complex(base)] for base in bases]), count, axis=1)
    factors[:, 0] = 1
    return factors.cumprod(axis=1)


def _growth(z: Ball) -> Ball:
    """An R with |T_k| ≤ R^k on the box. |z − 1| + |z + 1| is convex, so a corner decides."""
    corners = (acb(x, y) for x in as_range(z.real) for y in as_range(z.imag))
    axis = functools.reduce(arb.max, ((abs(c - 1) + abs(c + 1)).upper() for c in corners)) / 2
    return (axis + (axis * axis - 1).upper().sqrt()).upper()


def as_formula(coef: Array, interval: tuple[float, float]) -> Node:
    """The series with one row of coefficients, on its interval."""
    lower, upper = map(Fraction, interval)
    shifted = graph.add(graph.X, graph.constant(-(lower + upper) / 2))
    t = graph.multiply(graph.constant(2 / (upper - lower)), shifted)
    real, imaginary = (
        graph.apply(ChebyshevSum([arb(c) for c in part.tolist()]), t) if part.any() else graph.ZERO
        for part in (coef.real, coef.imag)
    )
    return graph.add(real, graph.multiply(graph.IMAGINARY_UNIT, imaginary))
