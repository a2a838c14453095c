"""Graded panels: a piecewise polynomial p with ∫|f − p| within the tolerance.

That one integral limits the error at every frequency, because p is transformed exactly.
"""

import math
from itertools import pairwise

import numpy as np

from trigquad._adaptive.ends import close_end
from trigquad._adaptive.goal import COARSEST, ROUNDING, SHARE, Goal
from trigquad._adaptive.mesh import Mesh, Stuck
from trigquad._adaptive.record import Record
from trigquad._adaptive.result import Approximation, Panels, SlowTailError
from trigquad._adaptive.survey import Survey
from trigquad._adaptive.tails import Tail
from trigquad._arguments import Array, RealArray
from trigquad._core.panels import terms

# Past this many values of f, only the very worst panels are halved, and only for the tolerance.
_THRIFTY_AFTER = 30_000
# The variation of f − p on a panel is at most this many times ∫|f − p| over the half width.
_VARIATION = 64
# That holds where f − p is rounding, up to this part of ∫|f|. More may be a wave that was never
# resolved, and that adds up at its own frequency.
_SMOOTH = 64 * ROUNDING


class Graded:
    def __init__(self, record: Record, survey: Survey, goal: Goal) -> None:
        self.record, self.survey, self.goal = record, survey, goal
        aim = goal.aim(survey.mass)
        singular = sum(not np.isnan(ray.inner_powers()).all() for ray in survey.rays)
        allowed = SHARE * aim / max(singular, 1)
        self.ends = [close_end(record, ray, allowed, survey.mass) for ray in survey.rays]
        self.slow_tails = [tail for tail in survey.tails if tail.slow.any()]
        self.cuts = {tail: tail.cut(SHARE / 2 * aim) for tail in survey.tails}
        self.mesh = Mesh(record, survey.knots, *self._first_panels())
        self.spent = False

    def _first_panels(self) -> tuple[RealArray, RealArray]:
        widths = {(end.ray.knot, end.ray.sign): end.width for end in self.ends}
        tails = {tail.ray.sign * math.inf: tail for tail in self.survey.tails}
        runs = []
        for lower, upper in pairwise(self.survey.knots):
            start, stop = lower + widths.get((lower, 1), 0), upper - widths.get((upper, -1), 0)
            if tail := tails.get(lower) or tails.get(upper):
                joined = widths[tail.ray.knot, tail.ray.sign]
                least = max(tail.quantile(0.25), 2 * joined, 2.0**16 * math.ulp(tail.ray.knot))
                edges = _doubling_edges(tail, least, max(self.cuts[tail][0], 4 * joined))
                runs.append(np.sort(np.append(edges, start if upper in tails else stop)))
            else:
                runs.append(np.array([start, stop]))
        return np.concatenate([run[:-1] for run in runs]), np.concatenate([run[1:] for run in runs])

    def refine(self) -> None:
        mesh = self.mesh
        while not self.spent:
            thrifty = self.record.x.size > _THRIFTY_AFTER
            mass, error = self._totals()
            reducible = mesh.table.reducible.sum(axis=0)
            unresolved = np.minimum(error, np.maximum(mass, self.survey.mass))
            aim = self.goal.aim(mass + unresolved, math.inf if thrifty else COARSEST)
            fixed = self._totals(mesh.table.errors - mesh.table.reducible)[1]
            # If the aim is out of reach, go on while that still improves the best result.
            room = np.where(fixed < 0.99 * aim, aim - fixed, np.maximum(fixed, aim) / 4)
            chosen = mesh.worst(room, thrifty) if (reducible > room).any() else None
            if chosen is None or chosen.size == 0:
                if self._reach_farther(aim):
                    continue
                chosen = mesh.suspects()
                if thrifty or chosen.size == 0 or not mesh.split(chosen, aim):
                    return
            else:
                self.spent = not mesh.split(chosen, aim)

    def _reach_farther(self, aim: RealArray) -> bool:
        """Move the cuts out, if the survey overrated ∫|f|."""
        for tail, (distance, rest) in self.cuts.items():
            if (rest > 2 * SHARE * aim).any():
                farther, rest = tail.cut(SHARE / 2 * aim)
                edges = np.sort(_doubling_edges(tail, distance, max(distance, farther)))
                if 32 * edges.size > self.record.remaining:
                    return False
                self.cuts[tail] = max(distance, farther), rest
                if farther > distance:
                    self.mesh.extend(edges[:-1], edges[1:])
                    return True
        return False

    def _far(self) -> RealArray:
        """For each panel and component, its half width over the scale of f, if in a slow tail."""
        table = self.mesh.table
        ratios = np.zeros(table.errors.shape)
        for tail in self.slow_tails:
            far = tail.distance(table.lower / 2 + table.upper / 2) > 4 * tail.core
            half = (table.upper - table.lower)[far, None] / 2
            ratios[np.ix_(far, tail.slow)] = half / tail.core
        return ratios

    def _damping(self) -> RealArray:
        """`_far`, for the panels whose error falls with the frequency."""
        table = self.mesh.table
        return self._far() * (table.errors <= _SMOOTH * table.masses)

    def _totals(self, errors: RealArray | None = None) -> tuple[RealArray, RealArray]:
        """∫|f| and the error. A slow tail adds no mass, and the error that high frequencies see."""
        masses = self.mesh.table.masses
        errors = (self.mesh.table.errors if errors is None else errors) + ROUNDING * masses
        if self.slow_tails:
            masses, errors = masses * (self._far() == 0), errors / np.maximum(self._damping(), 1)
        mass = masses.sum(axis=0) + sum(end.mass for end in self.ends)
        return mass, errors.sum(axis=0) + self._outside(mass)

    def _outside(self, mass: RealArray) -> RealArray:
        """The error that is in no panel. A tail counts for its full share, as few probes saw it."""
        share = SHARE * self.goal.aim(mass)
        tails = sum(rest for _, rest in self.cuts.values())
        ends = sum(end.error for end in self.ends)
        return share + (np.maximum(tails, share) if self.cuts else 0) + ends + self.mesh.blur

    def approximation(self) -> Approximation:
        table = self.mesh.table
        mass, error = self._totals()
        lower, upper, coefficients = table.lower, table.upper, table.coefficients
        bend = np.zeros(mass.size)
        for tail in self.slow_tails:
            # A ramp down to zero leaves out a function whose transform falls like 1/ω².
            distance = self.cuts[tail][0]
            start, stop = tail.place(distance), tail.place(2 * distance)
            last = table.upper.argmax() if tail.ray.sign > 0 else table.lower.argmin()
            height = table.coefficients[last] @ float(tail.ray.sign) ** np.arange(terms)
            ramp = np.zeros_like(coefficients[:1])
            ramp[0, tail.slow, :, :2] = height[tail.slow, :, None] * [0.5, -0.5 * tail.ray.sign]
            lower, upper = np.append(lower, min(start, stop)), np.append(upper, max(start, stop))
            coefficients = np.concatenate((coefficients, ramp))
            bend += 8 * np.abs(height).sum(axis=1) * tail.slow / distance
        order = lower.argsort()
        allowance = SHARE * self.goal.aim(mass)
        parts = [Panels(0.0, lower[order], upper[order], coefficients[order], allowance)]
        parts += [end.panels for end in self.ends if end.panels is not None]
        return Approximation(tuple(parts), mass, error, self._slow_error(mass, bend))

    def _slow_error(self, mass: RealArray, bend: RealArray) -> SlowTailError | None:
        if not self.slow_tails:
            return None
        table, far = self.mesh.table, self._damping() > 0
        errors = table.errors + ROUNDING * table.masses
        level = (errors * ~far).sum(axis=0) + self._outside(mass)
        corners = 2 * _VARIATION / (table.upper - table.lower)
        order = corners.argsort()
        return SlowTailError(level, corners[order], (errors * far)[order], bend)

    def diagnosis(self, tolerance: RealArray) -> str:
        """Why the tolerance was missed, and where."""
        table = self.mesh.table
        component = int(np.nan_to_num(self._totals()[1] / tolerance).argmax())
        errors = (table.errors / np.maximum(self._damping(), 1))[:, component]
        unfinished = table.reducible[:, component] > 0

        def place(flags: Array) -> str:
            index = (errors * flags).argmax()
            return f"near x = {table.lower[index] / 2 + table.upper[index] / 2:.6g}"

        noisy, narrow = table.stuck == Stuck.NOISE, table.stuck >= Stuck.NARROW
        end = max(self.ends, key=lambda end: end.error[component])
        causes = {
            f"max_evaluations = {self.record.limit} is spent, and f is still unresolved "
            f"{place(unfinished)}; raise max_evaluations or the tolerance, or take an "
            "oscillating factor out of f": errors @ unfinished * self.spent,
            f"f is noisy {place(noisy)}, by rounding or otherwise; raise the tolerance, or "
            "compute f more accurately": errors @ noisy,
            f"f changes too fast for the spacing of doubles {place(narrow)}; give that point in "
            "breakpoints=, or move it to 0": errors @ narrow,
            "f has jumps that doubles cannot place closely enough; give them as "
            "breakpoints=": self.mesh.blur[component],
            f"f follows no power law closely enough at its singularity x = {end.ray.knot!r}; "
            "raise the tolerance, or move the singularity to 0": end.error[component],
            "f decays too slowly, and not monotonically; raise the tolerance, or pass "
            "interval=": sum(rest[component] for _, rest in self.cuts.values()),
            "the tolerance is below rounding, which is about 1e-14 of ∫|f|; raise it": 2
            * ROUNDING
            * self._totals()[0][component],
        }
        return max(causes, key=lambda cause: causes[cause])


def _doubling_edges(tail: Tail, least: float, cut: float) -> RealArray:
    """The points at the powers of two from about `least` up to the cut, and the cut itself."""
    first, last = (math.frexp(distance)[1] for distance in (min(least, cut), cut / 1.01))
    distances: RealArray = np.append(np.ldexp(1.0, np.arange(first - 1, last)), cut)
    return tail.ray.knot + tail.ray.sign * distances
