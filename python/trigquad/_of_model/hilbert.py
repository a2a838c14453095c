"""`hilbert_transform`, and its result."""

from dataclasses import dataclass
from typing import Any, Literal

from numpy.typing import ArrayLike

from trigquad._common.arguments import as_option
from trigquad._common.sampler import Function, Sampler
from trigquad._core import of_model
from trigquad._functions.failures import Cause, Wording
from trigquad._functions.request import DEFAULT_RESOLUTION, HALF_LINE, WHOLE_LINE, as_request
from trigquad._functions.result import Range
from trigquad._of_model.arguments import OfY
from trigquad._of_model.result import ModelResult

Symmetry = Literal["even", "odd"] | None
SYMMETRIES: tuple[Symmetry, ...] = (None, "even", "odd")
_WORDING = Wording(
    None,
    str,
    {
        Cause.TAIL_DOES_NOT_FALL: "the integral diverges: |{f}| is about {detail:.3g} at "
        "x = {x:.3g}; apart from its waves it must fall to zero, or have one limit at both ends",
        Cause.ENDLESS_OSCILLATION: "{f} is a chirp towards x = {x!r}, which a Hilbert transform "
        "does not follow; pass interval=",
        Cause.BELOW_ROUNDING: "rounding, or what is known of the ends of {f}, allows no less; "
        "raise the tolerance",
    },
)


@dataclass(frozen=True, eq=False, repr=False)
class HilbertTransform(ModelResult, OfY, kind="Hilbert transform", version=1):
    """The Hilbert transform of a function, to be called as ``G(y)``.

    Attributes
    ----------
    symmetry : str or None
    evaluations : int
        The values of f that it took.
    probed, extrapolated
        As in `Transform`.
    """

    _why_it_misses = "f jumps or is singular there, or y is too far out in its tail"

    symmetry: Symmetry

    @classmethod
    def _migrate(cls, version: int, state: dict[str, Any]) -> dict[str, Any]:
        core = of_model.load_hilbert(state["_core"], SYMMETRIES.index(state["symmetry"]))
        return state | {"_core": core}


def hilbert_transform(
    f: Function,
    tol: float | None = None,
    *,
    rtol: float | None = None,
    symmetry: Symmetry = None,
    interval: Range | None = None,
    breakpoints: ArrayLike = (),
    resolution: float | None = DEFAULT_RESOLUTION,
    trusted: Range | None = None,
    regularize: bool = False,
    max_evaluations: int | None = None,
    trace: bool = False,
) -> HilbertTransform:
    """G(y) = (1/π)·PV∫ f(x)/(y − x) dx over `interval`, as a function of any real y.

    f may have jumps, kinks, integrable singularities, and tails that are slow or oscillate. The
    Kramers–Kronig relations are χ′ = −G for the odd χ″, and χ″ = G for the even χ′.

    Parameters
    ----------
    f : callable
        As for `cosine_transform`.
    tol, rtol : float, optional
        The error is at most the larger of `tol` and `rtol` times the height of f, but for very near
        a jump or a singularity. Given neither, rtol is 1e-10.
    symmetry : {None, "even", "odd"}, optional
        f is given for x > 0, and is mirrored about 0.
    interval : (float, float), optional
        By default the whole line, or with a symmetry (0, ∞).
    breakpoints, resolution, trusted, max_evaluations, trace
        As for `cosine_transform`.
    regularize : bool, optional
        A simple pole of f gets Cauchy's principal value too.

    Returns
    -------
    HilbertTransform

    Raises
    ------
    ConvergenceError
        If the tolerance is missed or the integral diverges. Its `result` is the best transform.
    ValueError
        If f is not finite where that matters.

    Examples
    --------
    >>> G = tq.hilbert_transform(lambda x: 1 / (1 + x**2), tol=1e-12)
    >>> bool(abs(G(2) - 0.4) <= G.error_at(2) <= 1e-12)
    True
    """
    symmetry = as_option("symmetry", symmetry, SYMMETRIES)
    if interval is None:
        interval = HALF_LINE if symmetry else WHOLE_LINE
    options = (interval, breakpoints, resolution, trusted, regularize, max_evaluations, trace)
    request, sampler = as_request(tol, rtol, *options, None), Sampler("f", f)
    with sampler.watching():
        solved = of_model.solve_hilbert(
            sampler.for_core, SYMMETRIES.index(symmetry), request.for_core()
        )
    return HilbertTransform._from_driver(solved, sampler, _WORDING, (), symmetry=symmetry)
