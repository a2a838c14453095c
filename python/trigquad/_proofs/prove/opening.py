"""The first look at a cell: a crude bound of |f|, and what stands in the way of a polynomial."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from trigquad._proofs.enclose import graph, taylor
from trigquad._proofs.enclose.balls import MOST_PRECISION, Ball, ctx, float_above, may_be_zero
from trigquad._proofs.enclose.branches import Finding
from trigquad._proofs.enclose.cells import LEAST_START, Cell
from trigquad._proofs.enclose.expansions import Expansion
from trigquad._proofs.enclose.graph import Node
from trigquad._proofs.enclose.program import Program
from trigquad._proofs.enclose.survey import Surveyor
from trigquad._proofs.prove import ends, splitting
from trigquad._proofs.prove.measures import Largest, product_above

# Each of these takes about as long as so many values of f.
SURVEY_WORK, EXPANSION_WORK, MODEL_WORK = 8, 100, 40
# A value costs twice as much at this many bits, and beyond that the cost grows like their square.
_DEAR_PRECISION = 384
# An obstacle that is known to fewer bits may only seem to vanish.
_OBSTACLE_BITS = 8
_MOST_PROGRAMS, _MOST_NARROWINGS = 256, 8


class Open(NamedTuple):
    """A cell that waits, with what is known of it."""

    cell: Cell
    bounds: list[float]  # the errors if the cell is left empty
    findings: list[Finding]  # none in a tail
    obstacle: Node | None = None
    end: float | None = None  # the offset of its singular or infinite end
    expansions: list[Expansion | None] | None = None

    @property
    def is_bounded(self) -> bool:
        return all(finding.values is not None for finding in self.findings)


class Opener:
    """It also keeps the programs, and counts the work."""

    def __init__(self, roots: Sequence[Node], measure: Largest) -> None:
        self.evaluations = self.work = 0
        self.surveyor = Surveyor(roots)
        self._roots, self._measure = roots, measure
        self._programs: dict[tuple[object, ...], Program] = {}
        self._patience = taylor.Patience()
        self._turns = any(node.steep and not node.real for node in graph.in_order(roots))

    def count(self, evaluations: int, work: int = 1) -> None:
        self.evaluations += evaluations
        self.work += evaluations * work * (1 + (ctx.prec // _DEAR_PRECISION) ** 2)

    def program(self, nodes: Sequence[Node]) -> Program:
        key = ctx.prec, *nodes
        if key not in self._programs:
            if len(self._programs) == _MOST_PROGRAMS:
                self._programs.clear()
            self._programs[key] = Program(nodes)
        return self._programs[key]

    def open(self, cell: Cell) -> Open:
        if math.isinf(cell.far):
            return self._tail(cell, [math.inf] * len(self._roots))
        cell = cell.with_enough_precision()
        ctx.prec = cell.precision
        self.count(1, SURVEY_WORK)
        item = self._of_findings(cell, self.surveyor.survey(cell))
        for _ in range(_MOST_NARROWINGS):
            if (obstacle := item.obstacle) is None:
                return item
            program = self.program([obstacle])
            bits = program.at([cell.probe()])[0][0].rel_accuracy_bits()
            if bits < _OBSTACLE_BITS and ctx.prec < MOST_PRECISION:
                return self.open(cell._replace(precision=2 * ctx.prec))
            if (end := splitting.singular_end(cell, program)) is not None:
                item = item._replace(end=end)
                return self.expanded(item) if math.inf in item.bounds else item
            if (values := self._clear_of_zero(cell, program)) is None:
                break
            item = self._of_findings(cell, self.surveyor.narrowed(cell, obstacle, values))
            if item.obstacle is obstacle:
                break
        if item.obstacle is not None and math.inf in item.bounds and cell.is_sliver:
            bounds = ends.across_root(self._roots, cell, item.obstacle, self._measure)
            return item._replace(bounds=bounds)
        return item

    def _of_findings(self, cell: Cell, findings: list[Finding]) -> Open:
        weight = self._measure.weight(cell)
        bounds = [
            math.inf if f.values is None else product_above(float_above(f.size), weight)
            for f in findings
        ]
        return Open(
            cell, bounds, findings, next((f.obstacle for f in findings if f.obstacle), None)
        )

    def _clear_of_zero(self, cell: Cell, obstacle: Program) -> Ball | None:
        """The obstacle's values, if a Taylor model shows that it only seemed to vanish."""
        first, last = obstacle.at(list(cell.ends()))[0]
        if not ((last / first).real > 0 and self._patience.is_due(cell)):
            return None
        self.count(1, MODEL_WORK)
        balls = taylor.enclosures(obstacle.roots, *cell.centre_and_half())
        helped = balls is not None and not may_be_zero(balls[0])
        self._patience.record(helped)
        return balls[0] if balls and helped else None

    def expanded(self, item: Open) -> Open:
        """With the expansions at its end, once the cell is narrow enough for them."""
        if item.end is None or item.expansions is not None or not ends.can_expand(item.cell):
            return item
        expansions = ends.expand_at(self._roots, item.cell, item.end)
        self.count(1, EXPANSION_WORK)
        weight = self._measure.end_weight(math.isfinite(item.end))
        bounds = [ends.as_end(expansion, weight).error for expansion in expansions]
        return item._replace(bounds=list(map(min, bounds, item.bounds)), expansions=expansions)

    def _tail(self, cell: Cell, bounds: list[float]) -> Open:
        return self.expanded(Open(cell, bounds, [], end=cell.side * math.inf))

    def bounds_from_tail(self, item: Open) -> list[float] | None:
        """Far out, a complex box is much looser than an expansion that starts at the cell."""
        cell = item.cell
        if not self._turns or cell.origin or not LEAST_START <= cell.near <= cell.far / 2:
            return None
        end = cell.side * math.inf
        return self._tail(Cell(0.0, min(cell.lower, end), max(cell.upper, end)), item.bounds).bounds
