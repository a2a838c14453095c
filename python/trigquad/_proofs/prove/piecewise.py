"""`chebyshev.piecewise` with ``certify=True``.

The pieces come from samples, and the distance of each from h is then proved. Where that shows what
the samples missed, the proof itself steers a new series. A logarithmic piece is cut into straight
ones first, since only those have a proved rounding. A breakpoint at a jump is moved to the first
double beyond the jump of the exact formula, so that the proof leaves out no double.
"""

import itertools
import math

import numpy as np

from trigquad._common.arguments import RealArray
from trigquad._common.errors import ConvergenceError
from trigquad._common.outward import UNIT_ROUNDOFF, above
from trigquad._common.sampler import Function
from trigquad._core.chebyshev import points
from trigquad._proofs.enclose import graph
from trigquad._proofs.prove.jumps import aligned_with_jumps
from trigquad._proofs.prove.maxima import Interval, largest_distance, largest_value
from trigquad._proofs.trace.agreement import check_agreement
from trigquad._proofs.trace.formula import trace
from trigquad.chebyshev._approximate import approximate
from trigquad.chebyshev._grid import interpolant
from trigquad.chebyshev._pieces import Pieces
from trigquad.chebyshev._piecewise_series import PiecewiseSeries, new_piecewise
from trigquad.chebyshev._series import with_rounding

_SLACK_SHARE = 1 / 16
# The straight parts of a logarithmic piece span this ratio of distances from its knot.
_RATIO = 8
# A narrower stretch has no room for the grid of a new series.
_LEAST_DOUBLES = 1e4
# A proof that is this many times the estimate has found a feature that the samples missed.
_MISSED = 1000
# Such a piece is halved this often, at most, if one series cannot hold it.
_HALVINGS, _MAX_SAMPLES = 30, 1025


class PiecewiseProof:
    """Traces h at once, so that a formula which cannot be proved is refused before any work."""

    def __init__(
        self, h: Function, interval: Interval, tol: float, rtol: float, *, pointwise: bool
    ) -> None:
        self._h, self._formula = h, trace("h", h, interval)
        self._places: list[float] = []
        self._tol, self._rtol, self._pointwise = tol, rtol, pointwise
        self._evaluations, self._scale = 0, 0.0
        self._failure = ""

    def of(self, pieces: Pieces, evaluations: int) -> PiecewiseSeries:
        self._scale, self._evaluations = pieces.size(), evaluations
        straight = [part for i in range(len(pieces)) for part in _straightened(pieces[i])]
        pieces, lasts = aligned_with_jumps(self._formula, Pieces.joined(straight))
        proved = [part for i, last in enumerate(lasts) for part in self._proved(pieces[i], last)]
        result = Pieces.joined(proved)
        check_agreement(self._formula, result.interval, self._places)
        series = new_piecewise(result, math.isfinite(result.error), self._evaluations)
        if self._failure:
            raise ConvergenceError(f"{self._failure}. The best series is in .result", series)
        return series

    def _wanted(self, piece: Pieces) -> float:
        """0 if there is no tolerance."""
        if not self._pointwise:
            return max(self._tol, self._rtol * self._scale)
        # Near a zero, the tolerance is relative to the size of h around it.
        sizes = np.abs(piece(piece.grid(4, 8)))
        has_zero = bool(piece.zeros().size) or not piece.is_straight[0]
        least = (
            max(float(sizes.max()), piece.error / (self._rtol or 1))
            if has_zero
            else float(sizes.min())
        )
        return max(self._tol, self._rtol * least)

    def _proved(self, piece: Pieces, last: float) -> list[Pieces]:
        """The proof reaches from the piece's lower end to `last`."""
        wanted = self._wanted(piece)
        scale = piece.size() if self._pointwise else self._scale
        slack = max(_SLACK_SHARE * wanted, UNIT_ROUNDOFF * scale, 1e-300)
        lower, upper = piece.interval
        if math.isinf(upper - lower):
            limits = zip(self._formula.components, piece.coef[..., 0].ravel().tolist(), strict=True)
            rests = tuple(graph.subtract(h, graph.constant(c.real, c.imag)) for h, c in limits)
            rest = self._formula._replace(components=rests)
            bound, evaluations, reason, places = largest_value(rest, (lower, last), slack)
            error = above(bound)
        else:
            bound, evaluations, reason, places = largest_distance(
                self._formula, piece.coef, piece.interval, slack, (lower, last)
            )
            error = with_rounding(piece.coef, piece.interval, bound, True).error
        self._evaluations += evaluations
        self._places += places
        has_missed = error > max(wanted, _MISSED * max(piece.error, slack)) and not reason
        if has_missed and piece.is_straight[0]:
            steered = self._steered(piece.interval, wanted, _HALVINGS)
            if steered:
                return steered
        if reason or error > (wanted or math.inf):
            self._failure = (
                f"the proved error on [{lower:.6g}, {upper:.6g}] is {error:.3g}, which is too "
                f"large: {reason or 'raise the tolerance, or give breakpoints at narrow features'}"
            )
        return [Pieces.single(piece.coef, piece.interval, error)]

    def _steered(
        self, interval: tuple[float, float], wanted: float, halvings: int
    ) -> list[Pieces] | None:
        if interval[1] - interval[0] <= _LEAST_DOUBLES * math.ulp(interval[1]):
            return None
        try:
            series = approximate(
                self._h, interval, wanted or None, certify=True, max_samples=_MAX_SAMPLES
            )
        except ConvergenceError as failure:
            if not halvings or failure.result.certified or math.isinf(failure.result.error):
                return None
            middle = interval[0] / 2 + interval[1] / 2
            left = self._steered((interval[0], middle), wanted, halvings - 1)
            right = left and self._steered((middle, interval[1]), wanted, halvings - 1)
            return left + right if left and right else None
        self._evaluations += series.evaluations
        return [series._pieces]


def _straightened(piece: Pieces) -> list[Pieces]:
    if piece.is_straight[0] or math.isinf(np.ptp(piece.interval)):
        return [piece]
    cuts = piece.straight_cuts(_RATIO)
    fractions: RealArray = np.empty(2 * piece.coef.shape[-1] + 64)
    points(fractions, 0, 1)
    coef = interpolant(np.ascontiguousarray(piece.on_parts(cuts, fractions)), 1)
    sizes = np.abs(coef).reshape(-1, *coef.shape[-2:]).max(axis=0)
    floors = np.maximum(piece.error / 64, 2 * UNIT_ROUNDOFF * sizes.sum(axis=-1, keepdims=True))
    terms = [np.flatnonzero(row).max(initial=0) + 1 for row in sizes > floors]
    return [
        Pieces.single(coef[..., i, : terms[i]].copy(), ends, piece.error)
        for i, ends in enumerate(itertools.pairwise(cuts.tolist()))
    ]
