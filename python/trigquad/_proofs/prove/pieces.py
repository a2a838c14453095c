"""Proves that a polynomial is close to f on one cell, in which nothing spoils analyticity."""

import bisect
import math
import operator
from typing import NamedTuple

from trigquad._common.outward import TINY, UNIT_ROUNDOFF
from trigquad._proofs.enclose import taylor
from trigquad._proofs.enclose.balls import Ball, acb, arb, ctx, float_above, radius
from trigquad._proofs.enclose.branches import Finding
from trigquad._proofs.enclose.cells import Cell
from trigquad._proofs.enclose.ellipse import cover, truncation_factor
from trigquad._proofs.enclose.program import Program
from trigquad._proofs.prove.fit import LEBESGUE, POINT_COUNTS, TERMS, Piece, chebyshev_points
from trigquad._proofs.prove.measures import product_above

# The constants here only affect the speed. benchmarks/test_proofs.py sets them.
_ELLIPSES = (
    1.3,
    1.45,
    1.6,
    1.8,
    2.0,
    2.25,
    2.5,
    2.8,
    3.2,
    3.6,
    4.0,
    4.6,
    5.2,
    6.5,
    8.0,
    12.0,
    20.0,
    50.0,
)
_GAINS = [1 / truncation_factor(rho, TERMS) for rho in _ELLIPSES]
# An ellipse stays within this part of the ρ that would reach the origin.
_CLEARANCE = 0.9
# The ellipse that suits a formula with no singularity near, such as a damped wave.
_ROOMY = 8.0
# More boxes cost more than a split of the cell, or than a try with a smaller ellipse.
_MOST_BOXES, _FEW_BOXES = 48, 12
# A small ellipse is chosen for a bound this many times the size of f on the cell.
_GROWTH = 24
# A box around a wave overestimates it by about this factor.
_WAVE_EXCESS = 8
# Of what a cell may spend: for cutting the series short of TERMS, and for the radii of the values.
_SHORT_SHARE, _NOISE_SHARE = 1 / 16, 1 / 4
# Radii this small beside the values are lost in the rounding to doubles.
_BLUR = 8 * UNIT_ROUNDOFF


class Truncation(NamedTuple):
    points: int
    heights: list[float]  # for each component, a bound of max|f − interpolant|


def least_ellipse(sizes: list[float], allowed: list[float]) -> float:
    """The ρ that is likely to be enough. `sizes` are guesses at max|f| on the cell."""
    ratio = max(map(operator.truediv, sizes, allowed))
    return _ELLIPSES[min(bisect.bisect(_GAINS, _GROWTH * ratio), len(_ELLIPSES) - 1)]


def widest_ratio(rho: float) -> float:
    """Of the ends of a cell whose ellipse keeps clear of the origin, where singularities gather."""
    return ((rho / _CLEARANCE + 1) / (rho / _CLEARANCE - 1)) ** 2


def _ellipses(cell: Cell, entire: bool, least: float) -> list[float]:
    """Those worth trying, the largest first."""
    ratio = cell.far / cell.near if cell.near else 1.0
    if entire or 1 < ratio < widest_ratio(1.3 * _ROOMY):
        return [_ROOMY, least] if least < 0.7 * _ROOMY else [max(least, _ROOMY)]
    return [least] if ratio <= max(widest_ratio(least), 1.5) else []


def parts_for_waves(
    program: Program, cell: Cell, sizes: list[float], allowed: list[float]
) -> float:
    """A guess at the number of pieces, as a wave's logarithm grows evenly off the real axis."""
    centre, half = cell.centre_and_half()
    tops = program.sizes_on(acb(centre, half * (_ROOMY / 2)).mid()) if program.oscillates else None
    if tops is None:
        return 0.0
    gain, parts = 1 / truncation_factor(_ROOMY, TERMS) / _WAVE_EXCESS, 0.0
    for top, size, height in zip(tops, sizes, allowed, strict=True):
        if 0 < 2 * size < gain * height and top.abs_upper() > size:
            parts = max(
                parts, float((top.abs_upper() / size).log()) / math.log(gain * height / size)
            )
    return parts


def bound_truncation(
    program: Program, cell: Cell, least: float, allowed: list[float]
) -> tuple[Truncation | None, int]:
    """And the number of boxes it took."""
    centre, half = cell.centre_and_half()
    work, ellipses = 0, _ellipses(cell, program.entire, least)
    for rho in ellipses:
        factor = truncation_factor(rho, TERMS)
        limits = [height / factor for height in allowed]
        bounds, boxes = cover(
            program, centre, half, rho, limits, _MOST_BOXES if rho == ellipses[-1] else _FEW_BOXES
        )
        work += boxes
        if bounds is not None:
            return _truncation(rho, bounds, allowed), work
    return None, work


def bound_by_model(
    program: Program, cell: Cell, sizes: list[float], allowed: list[float]
) -> Truncation | None:
    """From a Taylor model on a disc that holds the ellipse."""
    (centre, half), rho = cell.centre_and_half(), least_ellipse(sizes, allowed)
    balls = taylor.enclosures(program.roots, centre, half * (arb(rho) + 1 / arb(rho)) / 2)
    if balls is None:
        return None
    truncation = _truncation(rho, list(map(float_above, balls)), allowed)
    return truncation if all(map(operator.le, truncation.heights, allowed)) else None


def _truncation(rho: float, bounds: list[float], allowed: list[float]) -> Truncation:
    ratio = max(map(operator.truediv, bounds, allowed))
    short = (n for n in POINT_COUNTS if ratio * truncation_factor(rho, n) <= _SHORT_SHARE)
    count = next(short, TERMS)
    return Truncation(
        count, [product_above(bound, truncation_factor(rho, count)) for bound in bounds]
    )


def noise(values: list[Ball]) -> float:
    """How far the radii can move an interpolant. A sum's radius is at least that of its terms."""
    return product_above(LEBESGUE, _spread(sum(values[1:], values[0])))


def _spread(ball: Ball) -> float:
    """The radius. It is 0 only for an exact 0, since another midpoint may underflow as a double."""
    return 0.0 if ball.is_zero() else float_above(radius(ball)) + TINY


def as_numbers(values: list[Ball]) -> list[complex]:
    return list(map(complex if type(values[0]) is acb else float, values))


def interpolant(
    program: Program, cell: Cell, truncation: Truncation, allowed: list[float], weight: float
) -> Piece | None:
    """None if the values need more precision."""
    centre, half = cell.centre_and_half()
    points = [t * half + centre for t in chebyshev_points(truncation.points, ctx.prec)]
    values, errors = [], []
    for balls, height, most in zip(program.at(points), truncation.heights, allowed, strict=True):
        blur, numbers = noise(balls), as_numbers(balls)
        if blur > _NOISE_SHARE * most:
            blur = max(noise([ball]) for ball in balls)
        if not (blur <= _NOISE_SHARE * most or blur <= _BLUR * max(map(abs, numbers)) < math.inf):
            return None
        values.append(numbers)
        errors.append(product_above(height + blur, weight))
    return Piece(cell, values, errors)


def flat(cell: Cell, findings: list[Finding], allowed: list[float], weight: float) -> Piece | None:
    """The middle of each range, as a constant. It needs no analyticity."""
    balls = [finding.ball for finding in findings]
    errors = [product_above(_spread(ball), weight) for ball in balls]
    if not all(map(operator.le, errors, allowed)) or math.inf in map(float_above, balls):
        return None
    return Piece(cell, [as_numbers([ball]) for ball in balls], errors)
