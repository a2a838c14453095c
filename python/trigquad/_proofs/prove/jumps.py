"""Puts the breakpoints of a piecewise series where the exact formula jumps.

Samples place a jump where h has it in floating point, which may be some doubles off. Nothing here
enters a bound: if a breakpoint is wrong, the proof of a piece beside it fails.
"""

import math

import numpy as np

from trigquad._common.arguments import Array
from trigquad._proofs.enclose.balls import ctx, flint_settings
from trigquad._proofs.enclose.points import values_at
from trigquad._proofs.trace.formula import Formula
from trigquad.chebyshev._pieces import LOWER, UPPER, Pieces

# The formula's jump is sought within so many doubles of the breakpoint, or near 0 within this part
# of a piece, which is as close as samples come. Narrower pieces lie beside a cusp, not a jump.
_REACH_IN_DOUBLES, _REACH_IN_PIECES = 4096, 1e-18
# A step is a jump if it is this many times the errors of the two pieces.
_LEAST_STEP = 4
# The bits with which the formula is evaluated. It may cancel beside a jump.
_PRECISION = 256


def aligned_with_jumps(formula: Formula, pieces: Pieces) -> tuple[Pieces, list[float]]:
    """The pieces, and for each the point up to which it must be proved.

    That is its upper end. Before a jump it is its last double, as the jump may lie between the two.
    """
    table, lasts = pieces.table.copy(), pieces.edges[1:].tolist()
    widths = np.diff(pieces.edges).tolist()
    for i, edge in enumerate(pieces.edges[1:-1].tolist()):
        sides = np.array([math.nextafter(edge, -math.inf), edge])
        left, right = pieces(sides).reshape(-1, 2).T
        width = min(widths[i], widths[i + 1])
        reach = max(_REACH_IN_DOUBLES * math.ulp(edge), _REACH_IN_PIECES * min(width, 1.0))
        is_jump = np.abs(right - left).max(initial=0) > _LEAST_STEP * pieces.error_at(sides).sum()
        if is_jump and width > 4 * reach:
            first = _first_beyond(formula, edge, reach, left, right)
            table[i, UPPER] = table[i + 1, LOWER] = first
            lasts[i] = math.nextafter(first, -math.inf) if first else first
    return Pieces(table, pieces.coef), lasts


def _first_beyond(formula: Formula, edge: float, reach: float, left: Array, right: Array) -> float:
    """The first double near the edge at which the formula is no longer nearer to `left`."""

    def is_left(x: float) -> bool:
        with flint_settings(), np.errstate(all="ignore"):
            ctx.prec = _PRECISION
            value = np.array([complex(ball) for (ball,) in values_at(formula.components, [x])])
            return bool(np.abs(value - left).max() < np.abs(value - right).max())

    # A jump at 0 is proved up to 0 from both sides, so its value there does not matter.
    zero = math.ulp(0.0)
    if abs(edge) <= reach and is_left(-zero) and not is_left(zero):
        return 0.0
    if is_left(math.nextafter(edge, -math.inf)) and not is_left(edge):
        return edge
    low, high = edge - reach, edge + reach
    if not is_left(low) or is_left(high):
        return edge
    while low < (middle := low / 2 + high / 2) < high:
        low, high = (middle, high) if is_left(middle) else (low, middle)
    return high
