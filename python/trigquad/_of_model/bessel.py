"""`hankel_transform` and `spherical_bessel_transform`."""

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import RealArray, as_flag, as_real_array
from trigquad._common.sampler import Function, Sampler
from trigquad._core import of_model
from trigquad._functions.failures import missed
from trigquad._functions.request import (
    DEFAULT_EVALUATIONS,
    DEFAULT_RESOLUTION,
    HALF_LINE,
    Request,
    as_request,
)
from trigquad._functions.result import Range
from trigquad._functions.targets import Targets
from trigquad._of_model.bessel_result import BesselTransform, from_driver
from trigquad._of_model.proved import ProvedCore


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
    certify: bool = False,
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
    certify : bool, optional
        Prove the error from the formula, if x·f is absolutely integrable and no order is negative.
        Evaluation is then in ball arithmetic too, and takes about a millisecond for each k.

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
    request = as_request(tol, rtol, *options, _as_targets(k, pointwise))
    return _transform(f, order, request, certify, spherical=False)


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
    certify: bool = False,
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
    request = as_request(tol, rtol, *options, _as_targets(k, pointwise))
    return _transform(f, order, request, certify, spherical=True)


def _as_targets(k: ArrayLike | None, pointwise: bool) -> Targets | None:
    pointwise = as_flag("pointwise", pointwise)
    if k is None and pointwise:
        raise ValueError("pointwise=True needs the k at which it holds; give k=")
    return None if k is None else Targets(as_real_array("k", k), True, pointwise)


def _transform(
    f: Function, order: ArrayLike, request: Request, certify: bool, spherical: bool
) -> BesselTransform:
    route = _by_proof if certify is not False and as_flag("certify", certify) else _by_driver
    return route(f, as_real_array("order", order, copy=True), request, spherical)


def _by_driver(f: Function, order: RealArray, request: Request, spherical: bool) -> BesselTransform:
    sampler, orders = Sampler("f", f), order.ravel().tolist()
    with sampler.watching():
        solved = of_model.solve_bessel(sampler.for_core, spherical, orders, request.for_core())
    return from_driver(solved, sampler, order, spherical, None if request.targets else "k")


def _by_proof(f: Function, order: RealArray, request: Request, spherical: bool) -> BesselTransform:
    request.check_for_proof()
    orders = order.ravel().tolist()
    knots = of_model.checked_breakpoints(spherical, orders, request.for_core())
    if min(orders) < 0:
        raise ValueError(f"certify=True needs a bounded kernel, but order has {min(orders)}")
    from trigquad._proofs.prove.bessel import prove_weighted  # it needs python-flint

    def estimate() -> BesselTransform:
        return _by_driver(f, order, request._replace(max_evaluations=None, trace=False), spherical)

    tol, rtol = request.tol, request.rtol
    if request.targets and request.targets.pointwise:
        # There is one error for all k, which must then suit the smallest value that is not 0.
        guess, k = estimate(), request.targets.frequencies
        values, errors = guess._values(k), guess._errors(k)
        sizes = (np.abs(values) - errors)[errors > 0]
        tol, rtol = max(tol, rtol * float(sizes.min(initial=np.finfo(float).max))), 0.0
    limit = request.max_evaluations or DEFAULT_EVALUATIONS
    proved = prove_weighted(f, 2 if spherical else 1, knots, tol, rtol, limit)
    core = ProvedCore({"proof": proved.panels, "errors": proved.errors}, spherical, orders)
    H = BesselTransform(
        proved.evaluations, None, (), order.shape + proved.shape, core, order, spherical
    )
    vars(H)["_estimate"] = estimate
    if proved.miss:
        raise missed(*proved.miss, H)
    return H
