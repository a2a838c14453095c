"""`chebyshev.approximate` with ``certify=True``.

First h is proved close to a piecewise polynomial q, which has every needle of h and none of its
cancellation. The series is fitted to q in the ordinary way, on a grid fine enough to meet every
piece. Last, its distance from h itself is proved. Only that last step enters the bound.
"""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from trigquad._common.arguments import Array, RealArray
from trigquad._common.errors import ConvergenceError
from trigquad._common.outward import UNIT_ROUNDOFF
from trigquad._common.sampler import Function
from trigquad._proofs.enclose.balls import flint_settings
from trigquad._proofs.prove.fit import Piece, fit
from trigquad._proofs.prove.maxima import BUDGET, Interval, explained, largest_distance
from trigquad._proofs.prove.measures import Largest
from trigquad._proofs.prove.prover import Prover
from trigquad._proofs.trace.agreement import check_agreement
from trigquad._proofs.trace.formula import Formula, trace
from trigquad.chebyshev._checks import STANDARD
from trigquad.chebyshev._rounding import evaluation_error
from trigquad.chebyshev._series import Series, new_series, with_rounding

# (h, tol, a least degree) gives an estimated series on (−1, 1), and whether it resolves h.
Fitter = Callable[[Function, float, int], tuple[Series, bool]]

# Of the tolerance: for the stand-in, for the proof's own slack, and for the series at each try.
_STAND_IN_SHARE, _SLACK_SHARE, _SERIES_SHARES = 1 / 256, 1 / 16, (0.75, 0.1)
# The proof takes time in proportion to the square of the degree.
_HIGHEST_DEGREE = 1 << 14
# A series has missed a feature if it is off by this many times its estimated error.
_MISSED = 4
# It is checked at this many points of each piece.
_CHECKS = 17


class StandIn:
    """The prover's piecewise polynomial, as an ordinary function of the series' t in [−1, 1]."""

    def __init__(self, formula: Formula, pieces: list[Piece], interval: Interval) -> None:
        start, stop = map(Fraction, interval)
        edges = np.array(
            [
                float((2 * p.cell.exact(end) - start - stop) / (stop - start))
                for p in pieces
                for end in p.cell[1:3]
            ]
        ).reshape(-1, 2)
        kept = np.flatnonzero(edges[:, 0] < edges[:, 1])
        kept = kept[edges[kept, 0].argsort()]
        series = fit(pieces, len(formula.components), formula.is_complex).coefficients[kept]
        series = series[:, :, 0] + 1j * series[:, :, 1] if formula.is_complex else series[:, :, 0]
        # One more piece, which is 0, serves the gaps.
        self._series = np.concatenate((series, np.zeros((1, *series.shape[1:])))).T
        self._lower, self._upper = np.vstack((edges[kept], STANDARD)).T
        self._shape = formula.shape
        self.checkpoints = np.linspace(self._lower, self._upper, _CHECKS).ravel()

    def __call__(self, t: RealArray) -> Array:
        index = np.searchsorted(self._lower[:-1], t, "right") - 1
        index[t > self._upper[index]] = -1
        lower, upper = self._lower[index], self._upper[index]
        local = ((t - lower) - (upper - t)) / (upper - lower)
        values: Array = np.polynomial.legendre.legval(local, self._series[..., index], tensor=False)
        return values.reshape(*self._shape, t.size)


def certified_series(
    h: Function,
    interval: Interval,
    tol: float,
    rtol: float,
    degrees: tuple[int, int],
    fitter: Fitter,
) -> Series:
    """`degrees` are those of the first and the finest grid. A tolerance of 0 is none."""
    with flint_settings(), np.errstate(all="ignore"):
        formula = trace("h", h, interval)
        relative = max(_STAND_IN_SHARE * rtol, UNIT_ROUNDOFF)
        measure = Largest(_STAND_IN_SHARE * tol, relative, len(formula.components))
        prover = Prover(formula.components, measure, BUDGET)
        if failure := prover.run(list(interval)) if formula.components else None:
            unknown = new_series(
                np.zeros((*formula.shape, 1)), interval, math.inf, False, prover.evaluations
            )
            raise ConvergenceError(explained(failure, formula), unknown)
        check_agreement(formula, interval, prover.places)
        stand_in = StandIn(formula, prover.pieces, interval)
        points = stand_in.checkpoints
        values = stand_in(points)
    scale = float(np.abs(values).max(initial=0))
    wanted, evaluations = max(tol, rtol * scale), prover.evaluations
    degree, limit = degrees
    for share in _SERIES_SHARES:
        while True:
            fitted, resolved = fitter(stand_in, share * wanted, degree)
            off = np.abs(fitted(points) - values).max(initial=0)
            if off <= _MISSED * fitted.error or not resolved or 2 * degree > limit:
                break
            degree *= 2
        if not resolved or off > _MISSED * fitted.error or fitted.degree > _HIGHEST_DEGREE:
            error = float(max(fitted.error, 2 * off))
            raise ConvergenceError(
                f"h needs a degree above {min(limit, _HIGHEST_DEGREE)}, the most that max_samples "
                "and a proof allow. Split the interval where h is not smooth, or raise the "
                "tolerance. The best series, which is not certified, is in .result",
                new_series(fitted.coef, interval, error, False, evaluations),
            )
        slack = max(_SLACK_SHARE * wanted, UNIT_ROUNDOFF * scale)
        distance = largest_distance(formula, fitted.coef, interval, slack)
        evaluations += distance.evaluations
        series = with_rounding(fitted.coef, interval, distance.bound, True, evaluations)
        if series.error <= wanted or not (wanted or distance.reason):
            return series
        if distance.reason or evaluation_error(fitted.coef, proved=True) > wanted:
            break
    reason = distance.reason or "rounding allows no better, so raise the tolerance"
    raise ConvergenceError(
        f"the proved error is {series.error:.3g}, which is too large: {reason}. The best series "
        "is in .result",
        series,
    )
