"""Covers an interval with cells, on each of which f is proved to be close to a polynomial, or to 0.

Every cell is first given a crude bound of |f|: a range, or an expansion at an end. The cell with
the largest bound is then taken up, and it is

1. left empty, if the bound is within its share of the tolerance;
2. given a polynomial, if f is analytic and small enough in an ellipse around it, or if an expansion
   at a singular end has a polynomial part that is good enough;
3. given a polynomial for each amplitude in the same way, if f has many waves there;
4. otherwise split.

A cell is closed only by a bound that holds on all of it, so no needle can hide. The guesses here
steer, and none enters a bound. If the work stops early, the crude bounds of the open cells still
give a proved, weaker result.
"""

import heapq
import itertools
import math
import operator
from collections.abc import Sequence

from trigquad._proofs.enclose import graph, taylor
from trigquad._proofs.enclose.balls import MOST_PRECISION, Ball, ctx, float_above, radius
from trigquad._proofs.enclose.carriers import Carrier
from trigquad._proofs.enclose.cells import FARTHEST, Cell
from trigquad._proofs.enclose.graph import Node
from trigquad._proofs.enclose.program import Program
from trigquad._proofs.prove import ends, pieces, splitting, waves
from trigquad._proofs.prove.failure import Failure
from trigquad._proofs.prove.fit import Piece
from trigquad._proofs.prove.measures import Largest
from trigquad._proofs.prove.opening import MODEL_WORK, Open, Opener

# A probe must have this many good bits, or be this factor below the error that is allowed.
_GOOD_BITS, _NEGLIGIBLE = 44, 2.0**-6
# The most evaluations that taking up one cell can need.
_MOST_PER_CELL = 256
# Bounds in doubles cannot be much smaller.
_LEAST_HEIGHT = 2.0**-1000
# A cell that seems to need this many pieces is split without a try.
_SURELY_TOO_MANY = 1.3
# An end's ∫|f| is guessed to be this part of its bound, while little other mass is known.
_END_MASS = 1 / 8
# Amplitudes aim at this part of the allowed error, as only a part of their mass can be proved.
_WAVE_SHARE = 1 / 8


class Prover:
    """After `run`, `pieces` and `gaps` cover the interval, each with its proved errors.

    `places` has a point in each cell that was closed, so it shows where f has structure. Pieces
    have carriers only if it `takes_waves`. `wave_masses` are lower bounds of ∫|f| on their cells.
    """

    def __init__(
        self, roots: Sequence[Node], measure: Largest, budget: int, takes_waves: bool = False
    ) -> None:
        self.pieces: list[Piece] = []
        self.gaps: list[list[float]] = []
        self.places: list[float] = []
        self.wave_masses: list[list[float]] = []
        self._measure, self._budget, self._takes_waves = measure, budget, takes_waves
        self._opener, self._patience = Opener(roots, measure), taylor.Patience()
        self._open: list[tuple[float, int, int, Open]] = []
        self._numbers = itertools.count()

    @property
    def evaluations(self) -> int:
        return self._opener.evaluations

    def run(self, knots: list[float]) -> Failure | None:
        self._add(splitting.first_cells(knots))
        first = None
        while self._open:
            item = heapq.heappop(self._open)[-1]
            exhausted = self._opener.work + _MOST_PER_CELL > self._budget
            failure = Failure("budget", item.cell.place) if exhausted else self._take_up(item)
            if failure is not None:
                self.gaps.append(item.bounds)
                first = first or failure
                if failure.cause != "slow":  # past a slow end, the rest is still worth proving
                    self.gaps += [entry[-1].bounds for entry in self._open]
                    return self._explained(failure, item)
        return first

    def _explained(self, failure: Failure, last: Open) -> Failure:
        """Work that fails at the end of a stretch where f has no value is due to that stretch."""
        items = (last, *(entry[-1] for entry in self._open))
        cells = [item.cell for item in items if not item.is_bounded]
        if failure.cause in ("budget", "unbounded") and cells:
            widest, ctx.prec = max(cells, key=lambda cell: cell.width), MOST_PRECISION
            if splitting.is_undefined(self._opener.surveyor, widest):
                return Failure("undefined", widest.inner)
        return failure

    def _add(self, cells: list[Cell]) -> None:
        for cell in cells:
            item = self._opener.open(cell)
            # Unbounded cells go by kind and then newest first, to reach a near fault quickly.
            kind = 1 if item.end is None else 2 if math.isinf(item.end) else 0
            heapq.heappush(self._open, (-max(item.bounds), kind, -next(self._numbers), item))

    def _leave_empty(self, cell: Cell, errors: list[float]) -> None:
        self._measure.spend(errors)
        self.gaps.append(errors)
        self.places.append(cell.inner)

    def _keep(self, piece: Piece) -> None:
        self._measure.spend(piece.errors, self._measure.masses_of(piece))
        self.pieces.append(piece)
        self.places.append(piece.cell.inner)

    def _keep_waves(self, piece: Piece, carriers: list[Carrier], roundings: list[float]) -> None:
        """Where waves beat, little mass is proved, and rtol may allow less than was thought."""
        parts = waves.by_carrier(piece, carriers)
        masses = waves.least_masses(parts, carriers)
        errors = [
            sum(each) for each in zip(roundings, *(part.errors for part in parts), strict=True)
        ]
        if not _within(errors, self._measure.allowed(masses)):
            self._add(splitting.in_two(piece.cell))
            return
        self._measure.spend(errors, masses)
        self.wave_masses.append(masses)
        self.pieces += parts
        self.places.append(piece.cell.inner)

    def _take_up(self, item: Open) -> Failure | None:
        is_sliver = item.cell.is_sliver
        allowed = self._measure.allowed(end=item.end is not None or is_sliver)
        if _within(item.bounds, allowed):
            self._leave_empty(item.cell, item.bounds)
        elif item.end is not None:
            return self._take_up_end(self._opener.expanded(item), item.end)
        elif is_sliver and item.cell.around(item.cell.lower) is item.cell:
            return self._take_up_last(item)
        elif (bounds := self._opener.bounds_from_tail(item)) and _within(bounds, allowed):
            self._leave_empty(item.cell, bounds)
        elif piece := self._flat(item, allowed):
            self._keep(piece)
        elif item.obstacle is None or _may_be_smooth(item):
            return self._take_up_smooth(item)
        else:
            return self._take_up_rough(item, item.obstacle)
        return None

    def _flat(self, item: Open, allowed: list[float]) -> Piece | None:
        ctx.prec, weight = item.cell.precision, self._measure.weight(item.cell)
        return pieces.flat(item.cell, item.findings, allowed, weight) if item.is_bounded else None

    def _take_up_last(self, item: Open) -> Failure | None:
        """A cell that cannot be split keeps whatever error it has."""
        if math.inf in item.bounds:
            return Failure("unbounded", item.cell.place)
        piece = self._flat(item, [math.inf] * len(item.bounds))
        self._leave_empty(item.cell, item.bounds) if piece is None else self._keep(piece)
        return None

    def _take_up_rough(self, item: Open, obstacle: Node) -> Failure | None:
        cell, ctx.prec = item.cell, item.cell.precision
        if not item.is_bounded and splitting.is_undefined(self._opener.surveyor, cell):
            return Failure("undefined", cell.origin + cell.middle())
        self._add(splitting.at_obstacle(cell, obstacle, self._opener.program([obstacle])))
        return None

    def _take_up_smooth(self, item: Open) -> Failure | None:
        cell, ctx.prec, weight = item.cell, item.cell.precision, self._measure.weight(item.cell)
        program = self._opener.program([finding.node for finding in item.findings])
        probes = [values[0] for values in program.at([cell.probe()])]
        if not all(probe.is_finite() for probe in probes):
            return self._sharpen(cell, "undefined")
        sizes = [float(probe.abs_lower()) for probe in probes]
        if math.inf in sizes:
            return Failure("huge", cell.origin + cell.middle())
        allowed = self._measure.allowed([size * weight / 2 for size in sizes])
        heights = [max(error / weight, _LEAST_HEIGHT) for error in allowed]
        if not all(map(_is_accurate, probes, heights)):
            return self._sharpen(cell, "cancels")
        # Where the ranges overestimate, so will the boxes.
        ranges = [bound / weight for bound in item.bounds] if item.is_bounded else sizes
        parts = pieces.parts_for_waves(program, cell, ranges, heights)
        found = waves.worthwhile(self._opener, item, parts, allowed) if self._takes_waves else None
        if found is not None:
            (carriers, amplitudes), roundings = found
            program, count = self._opener.program(amplitudes), len(carriers)
            sizes, ranges = count * sizes, count * ranges
            heights = count * [_WAVE_SHARE * height / count for height in heights]
            parts = pieces.parts_for_waves(program, cell, ranges, heights)
        if parts > _SURELY_TOO_MANY:
            self._add(splitting.evenly(cell, parts))
            return None
        truncation = self._truncation_or_split(program, cell, sizes, ranges, heights)
        if truncation is None:
            return None
        self._opener.count(truncation.points)
        piece = pieces.interpolant(program, cell, truncation, heights, weight)
        if piece is None:
            return self._sharpen(cell, "cancels")
        if self._measure.is_too_heavy(piece):
            self._add(splitting.in_two(cell))
        elif found is not None:
            self._keep_waves(piece, carriers, roundings)
        else:
            self._keep(piece)
        return None

    def _truncation_or_split(
        self,
        program: Program,
        cell: Cell,
        sizes: list[float],
        ranges: list[float],
        heights: list[float],
    ) -> pieces.Truncation | None:
        least = pieces.least_ellipse(ranges, heights)
        truncation, boxes = pieces.bound_truncation(program, cell, least, heights)
        self._opener.count(1 + boxes)
        if truncation is None and self._patience.is_due(cell):
            self._opener.count(1, MODEL_WORK)
            truncation = pieces.bound_by_model(program, cell, sizes, heights)
            self._patience.record(truncation is not None)
        if truncation is None:
            widest = math.inf if program.entire else pieces.widest_ratio(least)
            self._add(splitting.graded(cell, widest))
        return truncation

    def _sharpen(self, cell: Cell, cause: str) -> Failure | None:
        if cell.precision >= MOST_PRECISION:
            return Failure(cause, cell.origin + cell.middle())
        self._add([cell._replace(precision=2 * cell.precision)])
        return None

    def _take_up_end(self, item: Open, end: float) -> Failure | None:
        cell, finite = item.cell, math.isfinite(end)
        weight = self._measure.end_weight(finite)
        excess, rate = math.inf, 0.0
        if item.expansions is not None:
            parts = [ends.as_end(expansion, weight, finite) for expansion in item.expansions]
            guesses = [0.0 if math.isinf(bound) else _END_MASS * bound for bound in item.bounds]
            allowed = self._measure.allowed(guesses, end=True)
            excess, rate = max((p.error / a, p.rate) for p, a in zip(parts, allowed, strict=True))
            if excess <= 1:
                piece = ends.as_piece(cell, end, parts, self._measure.weight(cell))
                errors = [part.error for part in parts]
                self._leave_empty(cell, errors) if piece is None else self._keep(piece)
                return None
        if cell.near >= FARTHEST or (finite and cell.is_sliver and cell.around(end) is cell):
            diverges = any(ends.diverges(expansion, weight) for expansion in item.expansions or [])
            unknown = "unbounded" if finite else "unbounded tail"
            cause = "diverges" if diverges else unknown if math.isinf(excess) else "slow"
            return Failure(cause, cell.origin + end)
        if finite:
            self._add(splitting.towards_end(cell, end, excess, rate, item.expansions is not None))
        else:
            self._add(splitting.towards_infinity(cell, excess, rate))
        return None


def _within(errors: list[float], allowed: list[float]) -> bool:
    return all(map(operator.le, errors, allowed))


def _may_be_smooth(item: Open) -> bool:
    """One complex box for a whole cell often meets 0 where the smaller boxes of a cover do not.

    A cover that succeeds also shows that each root and logarithm of a real value is defined.
    """
    is_complex = item.obstacle is not None and not item.obstacle.real
    return is_complex and not graph.has_branches(finding.node for finding in item.findings)


def _is_accurate(probe: Ball, height: float) -> bool:
    return (
        probe.rel_accuracy_bits() >= _GOOD_BITS
        or float_above(radius(probe)) <= _NEGLIGIBLE * height
    )
