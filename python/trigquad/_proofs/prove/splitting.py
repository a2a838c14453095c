"""Where to split a cell: at a jump or a kink, towards a singular end, or in the middle."""

import math

from trigquad._proofs.enclose import graph
from trigquad._proofs.enclose.balls import may_be_zero
from trigquad._proofs.enclose.cells import FARTHEST, LEAST_START, Cell, roundest
from trigquad._proofs.enclose.graph import Node
from trigquad._proofs.enclose.program import Program
from trigquad._proofs.enclose.survey import Surveyor

# Bisection reaches neighbouring doubles in this many steps, unless the root is very near 0.
_MOST_BISECTIONS = 72
# A step towards an end aims at an error this many times below what is allowed.
_OVERSHOOT = 3
# A graded cell is cut into at most so many at once, at round numbers this close to the best.
_MOST_PARTS, _SLACK = 12, 1.01
# A cell that is narrower, for its distance from the origin, may not hold enough doubles.
_FINEST_EVEN = 2.0**-40


def first_cells(knots: list[float]) -> list[Cell]:
    """The knots ascend. They may begin with −∞ and end with ∞."""
    edges = {*knots, *([0.0] if knots[0] < 0 < knots[-1] else [])}
    for side, end in ((-1, knots[0]), (1, knots[-1])):
        if math.isinf(end):
            farthest = max(side * edge for edge in edges if math.isfinite(edge))
            edges.add(side * max(LEAST_START, 2 * farthest))
    return Cell(0.0, knots[0], knots[-1]).cut(*edges)


def singular_end(cell: Cell, obstacle: Program) -> float | None:
    """An end of the cell at which the obstacle vanishes."""
    ends = sorted((cell.lower, cell.upper), key=abs)
    values = obstacle.at([cell.point(end) for end in ends])[0]
    return next((end for end, value in zip(ends, values, strict=True) if may_be_zero(value)), None)


def _around_root(cell: Cell, obstacle: Node, program: Program) -> list[float]:
    """The double at which the obstacle changes sign, or its two neighbours, or nothing."""
    if (line := graph.as_line(obstacle)) and line[0]:
        root = -line[1] / line[0] - cell.exact(0.0)
        if not cell.lower < root < cell.upper:
            return []
        nearest = float(root)
        beside = math.nextafter(nearest, math.inf if nearest < root else -math.inf)
        return [nearest] if nearest == root else [nearest, beside]
    if not obstacle.real:
        return []
    low, high = cell.lower, cell.upper
    first, last = program.at([cell.point(low), cell.point(high)])[0]
    if not first * last < 0:
        return []
    for _ in range(_MOST_BISECTIONS):
        middle = (low + high) / 2
        if not low < middle < high:
            return [low, high]
        sign = first * program.at([cell.point(middle)])[0][0]
        if not (sign > 0 or sign < 0):
            return [middle]
        low, high = (middle, high) if sign > 0 else (low, middle)
    return [high]


def in_two(cell: Cell) -> list[Cell]:
    return [cell.around(cell.lower)] if cell.is_sliver else cell.cut(cell.middle())


def graded(cell: Cell, widest: float) -> list[Cell]:
    """Straight into cells whose ends have at most this ratio, if they are few. Otherwise in two."""
    ratio = cell.far / cell.near if cell.near else 1.0
    count = math.ceil(math.log(min(ratio, FARTHEST)) / math.log(max(widest / _SLACK**2, 1.5)))
    if not 2 < count <= _MOST_PARTS:
        return in_two(cell)
    edges = (cell.near * ratio ** (index / count) for index in range(1, count))
    return cell.cut(*(cell.side * roundest(edge / _SLACK, edge * _SLACK) for edge in edges))


def evenly(cell: Cell, parts: float) -> list[Cell]:
    """Into so many equal parts, if they are few. Otherwise in two."""
    if not 2 < parts <= _MOST_PARTS or cell.width < _FINEST_EVEN * cell.far:
        return in_two(cell)
    step = cell.width / math.ceil(parts)
    edges = (cell.near + index * step for index in range(1, math.ceil(parts)))
    slack = (_SLACK - 1) * step
    return cell.cut(*(cell.side * roundest(edge - slack, edge + slack) for edge in edges))


def at_obstacle(cell: Cell, obstacle: Node, program: Program) -> list[Cell]:
    parts = [] if cell.is_sliver else cell.cut(*_around_root(cell, obstacle, program))
    return parts if len(parts) > 1 else in_two(cell)


def is_undefined(surveyor: Surveyor, cell: Cell) -> bool:
    """Whether the formula has no value at two points of the cell. One might be a singularity."""
    offsets = (cell.lower + share * cell.width for share in (0.4142, 0.7321))
    points = (cell._replace(lower=offset, upper=offset) for offset in offsets)
    return not cell.is_sliver and all(
        any(finding.values is None for finding in surveyor.survey(point)) for point in points
    )


def _step(start: float, excess: float, rate: float) -> float:
    """The next start of an expansion whose error was `excess` times too large."""
    doublings = math.log2(start)
    if rate > 0 and math.isfinite(excess):
        # Far from its limit, an expansion can be very much looser than its rate says.
        doublings = min(math.log2(_OVERSHOOT * excess) / rate, 3 * doublings + 32 / rate)
    exponent = math.ceil(math.log2(start) + max(doublings, 1))
    return math.ldexp(1, min(exponent, round(math.log2(FARTHEST))))


def towards_infinity(cell: Cell, excess: float, rate: float) -> list[Cell]:
    parts = cell.cut(cell.side * _step(cell.near, excess, rate))
    attempts = cell.attempts + math.isinf(excess)
    return [part._replace(attempts=attempts) if math.isinf(part.far) else part for part in parts]


def towards_end(cell: Cell, end: float, excess: float, rate: float, tried: bool) -> list[Cell]:
    """`tried` says that an expansion was made on this cell."""
    inward = 1 if end == cell.lower else -1
    width = 1 / (_step(1 / cell.width, excess, rate) if tried else LEAST_START)
    if end:
        moved = cell.around(end)
        if moved is cell:  # too wide to move its origin, or moved already
            width = max(min(width, cell.width / 2), min(abs(end), cell.width) / 4)
        else:
            cell, end = moved, 0.0
    attempts = cell.attempts + (tried and math.isinf(excess))
    return [
        part._replace(attempts=attempts) if end in (part.lower, part.upper) else part
        for part in cell.cut(end + inward * min(width, cell.width / 2))
    ]
