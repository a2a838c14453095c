"""Covers an interval with cells, on each of which f is proved to be close to a polynomial, or to 0.

Every cell is first given a crude bound of |f|: a range, or an expansion at an end. The cell with
the largest bound is then taken up, and it is

1. left empty, if the bound is within its share of the tolerance;
2. given a polynomial, if f is analytic and small enough in an ellipse around it, or if an expansion
   at a singular end has a polynomial part that is good enough;
3. otherwise split.

A cell is closed only by a bound that holds on all of it, so no needle can hide. The guesses here
steer, and none enters a bound. If the work stops early, the crude bounds of the open cells still
give a proved, weaker result.
"""

import heapq
import itertools
import math
import operator
from collections.abc import Sequence
from typing import NamedTuple

from trigquad._proofs import ends, graph, pieces, splitting, taylor
from trigquad._proofs.balls import MOST_PRECISION, Ball, ctx, float_above, may_be_zero, radius
from trigquad._proofs.cells import FARTHEST, Cell
from trigquad._proofs.expansions import Expansion
from trigquad._proofs.failure import Failure
from trigquad._proofs.fit import Piece
from trigquad._proofs.graph import Node
from trigquad._proofs.measures import Largest, product_above
from trigquad._proofs.program import Program
from trigquad._proofs.survey import Finding, Surveyor

# A probe must have this many good bits, or be this factor below the error that is allowed.
_GOOD_BITS, _NEGLIGIBLE = 44, 2.0**-6
# The most evaluations that taking up one cell can need.
_MOST_PER_CELL = 160
# A survey takes about as long as this many values, and an expansion as that many.
_SURVEY_WORK, _EXPANSION_WORK, _MODEL_WORK = 8, 100, 40
# A Taylor model is of use only where a cell's ends differ by less than this factor.
_NARROW = 1.3
_MOST_PROGRAMS = 256


class Open(NamedTuple):
    """A cell that waits, with what is known of it."""

    cell: Cell
    bounds: list[float]  # the errors if the cell is left empty
    findings: list[Finding]  # none in a tail
    obstacle: Node | None = None
    end: float | None = None  # the offset of its singular or infinite end
    expansions: list[Expansion | None] | None = None


class Prover:
    """After `run`, `pieces` and `gaps` cover the interval, each with its proved errors."""

    def __init__(self, roots: Sequence[Node], measure: Largest, budget: int) -> None:
        self.pieces: list[Piece] = []
        self.gaps: list[list[float]] = []
        self.evaluations = 0
        self._roots, self._measure, self._budget = roots, measure, budget
        self._surveyor = Surveyor(roots)
        self._programs: dict[tuple[object, ...], Program] = {}
        self._open: list[tuple[float, int, int, Open]] = []
        self._numbers = itertools.count()
        self._work = 0
        self._for_ranges, self._for_ellipses = taylor.Patience(), taylor.Patience()

    def run(self, knots: list[float]) -> Failure | None:
        self._add(splitting.first_cells(knots))
        while self._open:
            item = heapq.heappop(self._open)[-1]
            exhausted = self._work + _MOST_PER_CELL > self._budget
            failure = Failure("budget", item.cell.place) if exhausted else self._take_up(item)
            if failure is not None:
                self.gaps += [item.bounds, *(entry[-1].bounds for entry in self._open)]
                return failure
        return None

    def _count(self, evaluations: int, work: int = 1) -> None:
        self.evaluations += evaluations
        self._work += evaluations * work * (1 + (ctx.prec // 384) ** 2)

    def _program(self, nodes: Sequence[Node]) -> Program:
        key = ctx.prec, *nodes
        if key not in self._programs:
            if len(self._programs) == _MOST_PROGRAMS:
                self._programs.clear()
            self._programs[key] = Program(nodes)
        return self._programs[key]

    def _add(self, cells: list[Cell]) -> None:
        for cell in cells:
            item = self._opened(cell)
            # Unbounded cells go by kind and then newest first, to reach a near fault quickly.
            kind = 1 if item.end is None else 2 if math.isinf(item.end) else 0
            heapq.heappush(self._open, (-max(item.bounds), kind, -next(self._numbers), item))

    def _opened(self, cell: Cell, known: dict[Node, Ball] | None = None) -> Open:
        if math.isinf(cell.far):
            return self._expanded(
                Open(cell, [math.inf] * len(self._roots), [], end=cell.side * math.inf)
            )
        cell = cell.with_enough_precision()
        ctx.prec = cell.precision
        self._count(1, _SURVEY_WORK)
        findings, weight = self._surveyor.survey(cell, known), self._measure.weight(cell)
        bounds = [
            math.inf if f.values is None else product_above(float_above(f.size), weight)
            for f in findings
        ]
        obstacle = next((f.obstacle for f in findings if f.obstacle), None)
        if obstacle is None:
            return Open(cell, bounds, findings)
        program = self._program([obstacle])
        if ctx.prec < MOST_PRECISION and program.at([cell.probe()])[0][0].rel_accuracy_bits() < 8:
            return self._opened(cell._replace(precision=2 * ctx.prec))  # it may only seem to vanish
        item = Open(cell, bounds, findings, obstacle, splitting.singular_end(cell, program))
        is_new = item.end is None and obstacle not in (known or {})
        if is_new and (values := self._clear_of_zero(cell, program)) is not None:
            return self._opened(cell, (known or {}) | {obstacle: values})
        if math.inf in bounds and item.end is None and cell.is_sliver:
            return item._replace(
                bounds=ends.across_root(self._roots, cell, obstacle, self._measure)
            )
        return self._expanded(item) if math.inf in bounds else item

    def _clear_of_zero(self, cell: Cell, obstacle: Program) -> Ball | None:
        """The obstacle's values, if a Taylor model shows that it only seemed to vanish."""
        first, last = obstacle.at(list(cell.ends()))[0]
        if (
            cell.far > _NARROW * cell.near
            or not (last / first).real > 0
            or not self._for_ranges.is_due()
        ):
            return None
        self._count(1, _MODEL_WORK)
        balls = taylor.enclosures(obstacle.roots, *cell.centre_and_half())
        helped = balls is not None and not may_be_zero(balls[0])
        self._for_ranges.record(helped)
        return balls[0] if balls and helped else None

    def _expanded(self, item: Open) -> Open:
        if item.end is None or item.expansions is not None or not ends.can_expand(item.cell):
            return item
        expansions = ends.expand_at(self._roots, item.cell, item.end)
        self._count(1, _EXPANSION_WORK)
        weight = self._measure.end_weight(math.isfinite(item.end))
        bounds = [ends.as_end(expansion, weight).error for expansion in expansions]
        return item._replace(bounds=list(map(min, bounds, item.bounds)), expansions=expansions)

    def _close(self, errors: list[float], piece: Piece | None = None) -> None:
        self._measure.spend(errors, piece)
        if piece is None:
            self.gaps.append(errors)
        else:
            self.pieces.append(piece)

    def _take_up(self, item: Open) -> Failure | None:
        cell, is_sliver = item.cell, item.cell.is_sliver
        allowed = self._measure.allowed(end=item.end is not None or is_sliver)
        if all(map(operator.le, item.bounds, allowed)):
            self._close(item.bounds)
            return None
        if item.end is not None:
            return self._take_up_end(self._expanded(item), item.end)
        ctx.prec = cell.precision
        bounded = all(finding.values is not None for finding in item.findings)
        is_last = is_sliver and cell.around(cell.lower) is cell
        allowed = [math.inf] * len(allowed) if is_last else allowed
        if bounded and (
            flat := pieces.flat(cell, item.findings, allowed, self._measure.weight(cell))
        ):
            self._close(flat.errors, flat)
        elif is_last and math.inf not in item.bounds:
            self._close(item.bounds)
        elif is_last:
            return Failure("unbounded", cell.place)
        elif item.obstacle is None or _may_be_smooth(item.obstacle, item.findings):
            return self._take_up_smooth(item, bounded)
        elif not bounded and splitting.is_undefined(self._surveyor, cell):
            return Failure("undefined", cell.origin + cell.middle())
        else:
            self._add(splitting.at_obstacle(cell, item.obstacle, self._program([item.obstacle])))
        return None

    def _take_up_smooth(self, item: Open, bounded: bool) -> Failure | None:
        cell, weight = item.cell, self._measure.weight(item.cell)
        program = self._program([finding.node for finding in item.findings])
        self._count(1)
        probes = [values[0] for values in program.at([cell.probe()])]
        finite = all(probe.is_finite() for probe in probes)
        sizes = [float(probe.abs_lower()) if finite else 0.0 for probe in probes]
        if math.inf in sizes:
            return Failure("huge", cell.origin + cell.middle())
        allowed = self._measure.allowed([size * weight / 2 for size in sizes])
        heights = [max(error / weight, 5e-324) for error in allowed]
        if not (finite and all(map(_is_accurate, probes, heights))):
            return self._sharpen(cell, "cancels" if finite else "undefined")
        least = pieces.least_ellipse(
            item.bounds if bounded else sizes, allowed if bounded else heights
        )
        truncation, boxes = pieces.bound_truncation(program, cell, least, heights)
        self._count(boxes)
        if truncation is None and cell.far <= _NARROW * cell.near and self._for_ellipses.is_due():
            self._count(1, _MODEL_WORK)
            truncation = pieces.bound_by_model(program, cell, sizes, heights)
            self._for_ellipses.record(truncation is not None)
        if truncation is None:
            self._add(
                splitting.graded(cell, math.inf if program.entire else pieces.widest_ratio(least))
            )
            return None
        self._count(truncation.points)
        piece = pieces.interpolant(program, cell, truncation, heights, weight)
        if piece is None:
            return self._sharpen(cell, "cancels")
        self._close(piece.errors, piece)
        return None

    def _sharpen(self, cell: Cell, cause: str) -> Failure | None:
        if ctx.prec >= MOST_PRECISION:
            return Failure(cause, cell.origin + cell.middle())
        self._add([cell._replace(precision=2 * ctx.prec)])
        return None

    def _take_up_end(self, item: Open, end: float) -> Failure | None:
        cell, finite = item.cell, math.isfinite(end)
        weight = self._measure.end_weight(finite)
        excess, rate = math.inf, 0.0
        if item.expansions is not None:
            parts = [ends.as_end(expansion, weight, finite) for expansion in item.expansions]
            # The end's own mass sets its first steps, while little other mass is known.
            guesses = [0.0 if math.isinf(bound) else bound / 8 for bound in item.bounds]
            allowed = self._measure.allowed(guesses, end=True)
            excess, rate = max((p.error / a, p.rate) for p, a in zip(parts, allowed, strict=True))
            if excess <= 1:
                piece = (
                    ends.as_piece(cell, end, parts, self._measure.weight(cell)) if finite else None
                )
                self._close(
                    [part.error for part in parts] if piece is None else piece.errors, piece
                )
                return None
        if cell.near >= FARTHEST or (finite and cell.is_sliver and cell.around(end) is cell):
            diverges = any(ends.diverges(expansion, weight) for expansion in item.expansions or [])
            cause = "diverges" if diverges else "unbounded" if math.isinf(excess) else "slow"
            return Failure(cause, cell.origin + end)
        if finite:
            self._add(splitting.towards_end(cell, end, excess, rate, item.expansions is not None))
        else:
            self._add(splitting.towards_infinity(cell, excess, rate))
        return None


def _may_be_smooth(obstacle: Node, findings: list[Finding]) -> bool:
    """One complex box for a whole cell often meets 0 where the smaller boxes of a cover do not."""
    return not obstacle.real and not graph.has_branches(finding.node for finding in findings)


def _is_accurate(probe: Ball, height: float) -> bool:
    return (
        probe.rel_accuracy_bits() >= _GOOD_BITS
        or float_above(radius(probe)) <= _NEGLIGIBLE * height
    )
