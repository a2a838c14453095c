"""Bounds a formula on the whole of a tail, or right up to a singular point, by its expansion."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from trigquad._proofs.enclose import graph
from trigquad._proofs.enclose.balls import (
    PLUS_MINUS_ONE,
    UNIT_SQUARE,
    ZERO,
    Ball,
    arb,
    as_ball,
    ctx,
    float_above,
    fmpq,
    may_be_zero,
    radius,
    rational,
)
from trigquad._proofs.enclose.cells import LEAST_START, Cell
from trigquad._proofs.enclose.expand import expand
from trigquad._proofs.enclose.expansions import Expansion, to_ball
from trigquad._proofs.enclose.graph import Node
from trigquad._proofs.enclose.monomials import (
    UNIT,
    Monomial,
    S,
    Scale,
    raised,
    times,
)
from trigquad._proofs.enclose.program import Program
from trigquad._proofs.prove.fit import Piece, chebyshev_points
from trigquad._proofs.prove.measures import Largest, product_above
from trigquad._proofs.prove.pieces import as_numbers, noise

# The terms of the polynomial that stands for f beside a finite end.
_POLYNOMIAL_TERMS = 8
# The terms of an expansion: in a tail, at a finite end, added after each failure, and at most.
_TAIL_ORDER, _END_ORDER, _ORDER_STEP, _HIGHEST_ORDER = 2, 7, 3, 24
# Long enough for products of a few complex doubles to cancel exactly.
_PRECISION = 256
# Cauchy's estimate at a root uses a disc this many times as wide as the root's sliver.
_DISC = 2**24


def can_expand(cell: Cell) -> bool:
    return math.isinf(cell.far) or cell.width <= 1 / LEAST_START


def _scale(cell: Cell) -> Scale:
    ctx.prec = _PRECISION
    if math.isinf(cell.far):
        return Scale(arb(cell.near))
    return Scale((1 / (arb(cell.upper) - cell.lower)).lower())


def expand_at(roots: Sequence[Node], cell: Cell, end: float) -> list[Expansion | None]:
    """On the whole cell, where x = ±s in a tail, and otherwise x = end ± 1/s."""
    if math.isinf(end):
        order, terms = _TAIL_ORDER, {S: rational(cell.side)}
    else:
        inward = 1 if end == cell.lower else -1
        order, terms = (
            _END_ORDER,
            {UNIT: rational(cell.exact(end)), raised(S, -1): rational(inward)},
        )
    scale, first = _scale(cell), min(order + _ORDER_STEP * cell.attempts, _HIGHEST_ORDER)
    point = None if math.isinf(end) else cell.exact(end)
    doubtful = None
    for order in range(first, _HIGHEST_ORDER + 1, _ORDER_STEP):
        expansions = expand(roots, {graph.X: Expansion(scale, order, terms)}, point)
        # A leading term that may be 0 is a wave, or all that cancellation has left.
        previous, doubtful = doubtful, [_doubtful_lead(expansion) for expansion in expansions]
        if doubtful == previous or not any(doubtful):
            break
    return expansions


def _doubtful_lead(expansion: Expansion | None) -> Monomial | None:
    if expansion is None or not expansion.terms:
        return None
    m, c = next(iter(expansion.terms.items()))
    # Exponentials with inexact rates are new each time, so only the power is compared.
    return raised(S, m.s_power) if may_be_zero(c) else None


class End(NamedTuple):
    """One component beside an end, as a polynomial in 1/s and a bound of what is left."""

    polynomial: list[Ball]  # exact coefficients
    error: float
    rate: float  # the error falls about like 1/s to this power; 0 if that is unknown


def as_end(expansion: Expansion | None, weight: Monomial | None, fitted: bool = False) -> End:
    """The error is ∫|rest|·weight ds/s, or without a weight the largest |rest|.

    The polynomial is 0 unless `fitted`.
    """
    if expansion is None:
        return End([], math.inf, 0.0)
    polynomial, scale = [ZERO] * _POLYNOMIAL_TERMS, expansion.scale
    total, largest, rate = ZERO, ZERO, 0.0
    for m, c in expansion.terms.items():
        size = to_ball(c)
        if fitted and m.degree is not None and m.degree < _POLYNOMIAL_TERMS:
            polynomial[m.degree], size = size.mid(), radius(size)
        m = m if weight is None else times(m, weight)
        bound = scale.supremum(m) if weight is None else scale.integral(m)
        if bound is None:
            return End([], math.inf, 0.0)
        part = (bound * size.abs_upper()).upper()
        total += part
        if part > largest:
            largest, rate = part, float(-m.s_power) if len(m.logarithm) == 1 else 0.0
    return End(polynomial, float_above(total), rate)


def as_piece(cell: Cell, end: float, parts: list[End], weight: float) -> Piece | None:
    """None if the polynomials are all 0."""
    if all(c.is_zero() for part in parts for c in part.polynomial):
        return None
    ctx.prec = _PRECISION
    half, inward = cell.centre_and_half()[1], 1 if end == cell.lower else -1
    distances = [half * (1 + inward * t) for t in chebyshev_points(_POLYNOMIAL_TERMS, _PRECISION)]
    values, errors = [], []
    for part in parts:
        balls = [ZERO] * len(distances)
        for c in reversed(part.polynomial):
            balls = [ball * distance + c for ball, distance in zip(balls, distances, strict=True)]
        values.append(as_numbers(balls))
        errors.append(part.error + product_above(noise(balls), weight))
    return Piece(cell, values, errors)


def across_root(roots: Sequence[Node], cell: Cell, obstacle: Node, measure: Largest) -> list[float]:
    """Bounds on a sliver in which the obstacle changes sign, at an r that no double can hold.

    There the obstacle is (x − r) times a slope, which Cauchy's estimate keeps near the secant's.
    """
    unknown, obstacle = [math.inf] * len(roots), graph.factored(obstacle)[1]
    if not can_expand(cell) or not obstacle.real or obstacle not in graph.in_order(roots):
        return unknown
    scale, program = _scale(cell), Program([obstacle])
    (centre, half), (first, last) = cell.centre_and_half(), program.at(list(cell.ends()))[0]
    reach = half * _DISC
    sizes = program.sizes_on(centre + UNIT_SQUARE * (reach + half))
    if sizes is None or not first * last < 0:
        return unknown
    bend = 2 * sizes[0].abs_upper() / reach**2
    slope = (last - first) / (2 * half) + PLUS_MINUS_ONE * bend * 2 * half
    x = Expansion(scale, _END_ORDER, {UNIT: as_ball(cell.ends())})
    left, right = (
        expand(roots, {graph.X: x, obstacle: x.of({raised(S, -1): side * slope})})
        for side in (-1, 1)
    )
    weight = measure.end_weight(finite=True)
    return [
        as_end(a, weight).error + as_end(b, weight).error for a, b in zip(left, right, strict=True)
    ]


def diverges(expansion: Expansion | None, weight: Monomial | None) -> bool:
    """Whether the leading term is really there, and too large. It only words a message."""
    if expansion is None or not expansion.terms:
        return False
    m, c = next(iter(expansion.terms.items()))
    growth = expansion.of({m if weight is None else times(m, weight): fmpq(1)}).growth
    return growth >= (weight is None) and not may_be_zero(c)
