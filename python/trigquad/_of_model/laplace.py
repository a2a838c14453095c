"""`inverse_laplace`, and its result."""

import math
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from trigquad._common.arguments import as_flag, as_real, as_real_array, check_callable
from trigquad._common.sampler import Function, Sampler
from trigquad._core import laplace
from trigquad._functions.failures import Cause, Wording
from trigquad._functions.request import DEFAULT_RESOLUTION, HALF_LINE, as_request
from trigquad._functions.targets import Targets
from trigquad._of_model.arguments import OfT
from trigquad._of_model.result import ModelResult

# The driver's x is Im s. @ stands for that point of the line.
_SINGULAR = "F is singular near @, right of the abscissa; raise abscissa= past its singularities"
_NO_MODEL = "F is too rough far up the line, from @ on; raise the tolerance or max_evaluations"
_REASONS = {
    Cause.NOT_CAUSAL: "the original must vanish before 0 and before its delay, but |f| is "
    "{detail:.2g} at t = {x:.3g}. So F has a singularity right of the abscissa, or a cut of a root "
    "or a logarithm there; raise abscissa= past it",
    Cause.RESONANCE: "f jumps or is singular at that time or near it, or has fast waves; leave "
    "that time out, or raise max_evaluations",
    Cause.NOT_FINITE: "F returned {detail} at @; it must be finite right of the abscissa. Rewrite "
    "a formula that overflows, as a quotient of hyperbolic or Bessel functions does",
    Cause.ALL_ZERO: "F is zero at all {count} probes, so either f is zero at these times or F "
    "underflows",
    Cause.TAIL_OVERFLOWS: "F overflows at @, as no Laplace transform does; rewrite its formula",
    Cause.BELOW_ROUNDING: "rounding allows no less; raise the tolerance. If f is about 0 at all "
    "these times, give tol=, or if it falls like exp(−at), abscissa=−a",
    Cause.NOISE: "F is noisy near @; raise the tolerance, or compute F more accurately",
    Cause.ROUND_OFF: "F loses its digits near @; raise the tolerance, or rewrite its formula",
    Cause.BUDGET_SPENT: "max_evaluations is spent after {count} values, and F is still unresolved "
    "near @; raise max_evaluations or the tolerance. If f is about 0 at all these times, give tol=",
    **dict.fromkeys(
        (Cause.MANY_SINGULARITIES, Cause.DIVERGES_AT_POINT, Cause.SIMPLE_POLE, Cause.TOO_NARROW),
        _SINGULAR,
    ),
    **dict.fromkeys((Cause.JUMPS, Cause.SINGULAR_END), _SINGULAR),
    **dict.fromkeys(
        (Cause.TAIL_UNKNOWN, Cause.SLOW_TAIL, Cause.UNEXPLAINED_VALUES, Cause.MIXED_WAVES),
        _NO_MODEL,
    ),
    **dict.fromkeys((Cause.LONG_TAIL, Cause.ENDLESS_OSCILLATION), _NO_MODEL),
}


@dataclass(frozen=True, eq=False, repr=False)
class InverseLaplace(ModelResult, OfT, kind="inverse Laplace transform", version=1):
    """The original of a Laplace transform, to be called as ``f(t)``.

    Attributes
    ----------
    evaluations : int
        The values of F that it took.
    """

    _why_it_misses = "f jumps there or is very small, and the inverse was made for other times"

    _core: laplace.Transform

    @property
    def times(self) -> tuple[float, float]:
        """The least and the greatest time that it serves."""
        return self._core.times()

    @classmethod
    def _migrate(cls, version: int, state: dict[str, Any]) -> dict[str, Any]:
        return state | {"_core": laplace.Transform(state["_core"])}


def inverse_laplace(
    F: Function,
    tol: float | None = None,
    *,
    t: ArrayLike,
    abscissa: float = 0.0,
    rtol: float | None = None,
    pointwise: bool = False,
    resolution: float | None = DEFAULT_RESOLUTION,
    max_evaluations: int | None = None,
    trace: bool = False,
) -> InverseLaplace:
    """The f whose Laplace transform is F(s) = ∫ f(t)·exp(−st) dt.

    f may oscillate, have delays and jumps, and be singular at t = 0. F may have branch cuts.

    Parameters
    ----------
    F : callable
        Of an array of complex s, or of one. Its values may be arrays whose last axis runs over s.
    tol, rtol : float, optional
        At the times, the error is at most the larger of `tol` and `rtol` times the largest |f|
        there. Given neither, rtol is 1e-10.
    t : array_like
        The times that you need, from 1e-30 to 1e30. The result serves those between them too.
    abscissa : float, optional
        F is analytic for Re s > abscissa, and is called only there.
    pointwise : bool, optional
        `rtol` is relative to each value.
    resolution, max_evaluations, trace
        As for `cosine_transform`, along a line of constant Re s.

    Returns
    -------
    InverseLaplace
        It is real if F is real for real s.

    Raises
    ------
    ConvergenceError
        If the tolerance is missed, as at a jump of f, or F is singular right of the abscissa.
    ValueError
        If F is not finite where that matters.

    Examples
    --------
    >>> t = np.linspace(1, 100, 100)
    >>> f = tq.inverse_laplace(lambda s: 1 / (s**2 + 1), tol=1e-10, t=t)
    >>> bool((abs(f(t) - np.sin(t)) <= f.error_at(t)).all())
    True
    """
    check_callable("F", F)
    times = Targets(as_real_array("t", t), True, as_flag("pointwise", pointwise))
    options = (HALF_LINE, (), resolution, None, False, max_evaluations, trace, times)
    request, sampler = as_request(tol, rtol, *options), Sampler("F", F)
    with sampler.watching():
        report, c = laplace.solve(
            sampler.for_core, request.for_core(), as_real("abscissa", abscissa)
        )
    place = f"s = {c:.6g} + {{x:.6g}}i"
    reasons = (
        {cause: words.replace("@", place) for cause, words in _REASONS.items()} if report[1] else {}
    )
    wording = Wording(None, "t = {:.6g}".format, reasons)
    return InverseLaplace._from_driver((report, (math.inf, 0)), sampler, wording, ())
