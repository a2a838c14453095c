"""`hankel_transform` and `spherical_bessel_transform`, and their result."""

from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from trigquad._common.arguments import RealArray, as_flag, as_real_array
from trigquad._common.fields import require
from trigquad._common.sampler import Function, Sampler
from trigquad._core import of_model
from trigquad._functions.failures import Cause, Wording
from trigquad._functions.request import DEFAULT_RESOLUTION, HALF_LINE, Request, as_request
from trigquad._functions.result import Range
from trigquad._functions.targets import Targets
from trigquad._of_model.arguments import OfK
from trigquad._of_model.result import ModelResult

_REASONS = {
    Cause.TAIL_DOES_NOT_FALL: "the integral diverges: |{f}| is about {detail:.3g} at x = {x:.3g}, "
    "and does not fall even with the kernel; pass regularize=True for Abel's limit",
    Cause.ENDLESS_OSCILLATION: "{f} oscillates without end towards x = {x!r}, and its mean times "
    "the kernel may not be smooth there; raise the tolerance, or substitute 1/x",
}


@dataclass(frozen=True, eq=False, repr=False)
class BesselTransform(ModelResult, OfK, kind="Bessel transform", version=1):
    """A Hankel or a spherical Bessel transform of a function, to be called as ``H(k)``.

    Attributes
    ----------
    order : numpy.ndarray
        With no axis for a single order.
    spherical : bool
    evaluations : int
        The values of f that it took.
    probed, extrapolated
        As in `Transform`.
    """

    _why_it_misses = (
        "f resonates there, is singular or slow to fall, or was transformed for other k"
    )

    order: RealArray
    spherical: bool

    @property
    def error(self) -> float:
        """The error at any k. It is infinite if that may pass the tolerance: see `error_at`."""
        return self._core.summary()[0]

    @classmethod
    def _migrate(cls, version: int, state: dict[str, Any]) -> dict[str, Any]:
        order = state["order"]
        require(state["_shape"][: order.ndim] == order.shape, "order", "does not fit the values")
        core = of_model.load_bessel(state["_core"], state["spherical"], order.ravel().tolist())
        return state | {"_core": core}


def hankel_transform(
    f: Function,
    tol: float | None = None,
    *,
    order: ArrayLike = 0,
    rtol: float | None = None,
    k: ArrayLike | None = None,
    pointwise: bool = False,
    interval: Range = HALF_LINE,
    breakpoints: ArrayLike = (),
    resolution: float | None = DEFAULT_RESOLUTION,
    trusted: Range | None = None,
    regularize: bool = False,
    max_evaluations: int | None = None,
    trace: bool = False,
) -> BesselTransform:
    """H(k) = ∫ f(x)·J_order(kx)·x dx over `interval`, as a function of any k ≥ 0.

    f may have jumps, kinks, singularities as far as the kernel's zero allows, and tails that are
    slow or oscillate. So a second Bessel function may stand in it.

    Parameters
    ----------
    f : callable
        As for `cosine_transform`.
    tol, rtol : float, optional
        The error is at most the larger of `tol` and `rtol`·∫|f|·x dx. Given neither, rtol is 1e-10.
    order : float or array_like, optional
        Above −1, and at most 128. An array adds leading axes, from the same values of f.
    k : array_like, optional
        Those that you need. The tolerance is asked only there.
    pointwise : bool, optional
        At each of those, `rtol` is relative to the value there.
    interval : (float, float), optional
        Within (0, ∞).
    breakpoints, resolution, trusted, regularize, max_evaluations, trace
        As for `cosine_transform`.

    Returns
    -------
    BesselTransform

    Raises
    ------
    ConvergenceError
        If the tolerance is missed or the integral diverges. Its `result` is the best transform.
    ValueError
        If f is not finite where that matters.

    See Also
    --------
    spherical_bessel_transform

    Examples
    --------
    >>> H = tq.hankel_transform(lambda x: np.exp(-x), tol=1e-12)
    >>> bool(abs(H(3) - 10**-1.5) <= H.error_at(3) <= 1e-12)
    True
    """
    options = (interval, breakpoints, resolution, trusted, regularize, max_evaluations, trace)
    return _transform(
        f, order, as_request(tol, rtol, *options, _as_targets(k, pointwise)), spherical=False
    )


def spherical_bessel_transform(
    f: Function,
    tol: float | None = None,
    *,
    order: ArrayLike = 0,
    rtol: float | None = None,
    k: ArrayLike | None = None,
    pointwise: bool = False,
    interval: Range = HALF_LINE,
    breakpoints: ArrayLike = (),
    resolution: float | None = DEFAULT_RESOLUTION,
    trusted: Range | None = None,
    regularize: bool = False,
    max_evaluations: int | None = None,
    trace: bool = False,
) -> BesselTransform:
    """H(k) = ∫ f(x)·j_order(kx)·x² dx over `interval`, as a function of any k ≥ 0.

    It takes the parameters of `hankel_transform`. An order is whole, from 0 to 128, and `rtol` is
    relative to ∫|f|·x² dx.

    Returns
    -------
    BesselTransform

    Examples
    --------
    >>> H = tq.spherical_bessel_transform(lambda x: np.exp(-x), order=[0, 1])
    >>> H(1).round(10)
    array([0.5, 0.5])
    """
    options = (interval, breakpoints, resolution, trusted, regularize, max_evaluations, trace)
    return _transform(
        f, order, as_request(tol, rtol, *options, _as_targets(k, pointwise)), spherical=True
    )


def _as_targets(k: ArrayLike | None, pointwise: bool) -> Targets | None:
    pointwise = as_flag("pointwise", pointwise)
    if k is None and pointwise:
        raise ValueError("pointwise=True needs the k at which it holds; give k=")
    return None if k is None else Targets(as_real_array("k", k), True, pointwise)


def _transform(f: Function, order: ArrayLike, request: Request, spherical: bool) -> BesselTransform:
    order, sampler = as_real_array("order", order, copy=True), Sampler("f", f)
    orders = order.ravel().tolist()
    with sampler.watching():
        solved = of_model.solve_bessel(sampler.for_core, spherical, orders, request.for_core())
    factor = "x²·" if spherical else "x·" if min(orders) >= 0 else f"x^{1 + min(orders):g}·"
    wording = Wording(None if request.targets else "k", "k = {:.6g}".format, _REASONS, factor)
    return BesselTransform._from_driver(
        solved, sampler, wording, order.shape, order=order, spherical=spherical
    )
