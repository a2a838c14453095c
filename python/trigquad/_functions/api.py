"""`cosine_transform`, `sine_transform` and `fourier_transform`: their arguments and routes."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import as_flag
from trigquad._common.sampler import Function, Sampler
from trigquad._core.adaptive import checked_breakpoints, solve
from trigquad._functions.certified import RuleSampler, certified_rule
from trigquad._functions.failures import missed
from trigquad._functions.of_series import is_series, series_interval, series_transform
from trigquad._functions.request import (
    DEFAULT_EVALUATIONS,
    DEFAULT_RESOLUTION,
    DEFAULT_RTOL,
    HALF_LINE,
    WHOLE_LINE,
    Request,
    as_request,
)
from trigquad._functions.result import Range, Transform, from_state
from trigquad._functions.state import KINDS, Kind, of_panels, of_rule
from trigquad._functions.targets import as_targets, least_tolerance
from trigquad._paper.theorem import as_certifying_models
from trigquad.decay import Model

_DEFAULT_EVALUATIONS_WITH_MODELS = 1 << 24


def cosine_transform(
    f: Function,
    tol: float | None = None,
    *,
    rtol: float | None = None,
    omega: ArrayLike | None = None,
    v: ArrayLike | None = None,
    pointwise: bool = False,
    interval: Range = HALF_LINE,
    breakpoints: ArrayLike = (),
    resolution: float | None = DEFAULT_RESOLUTION,
    trusted: Range | None = None,
    regularize: bool = False,
    certify: bool = False,
    decay: Model | None = None,
    spectrum: Model | None = None,
    max_evaluations: int | None = None,
    trace: bool = False,
) -> Transform:
    """C(v) = ∫ f(x)·cos(2πvx) dx over `interval`, as a function of any real frequency.

    Type f as the textbook prints it. It may have jumps, kinks, integrable singularities, and tails
    that are slow or oscillate. Where a formula cancels or overflows at extreme x, the expansion
    that it follows before is extrapolated.

    Parameters
    ----------
    f : callable
        Takes an array of x, or only scalars. Its values may be complex, or arrays whose last axis
        runs over x. It is not called at the ends or at the breakpoints. A Chebyshev series is not
        sampled at all, and its error is added.
    tol, rtol : float, optional
        The error is at most the larger of `tol` and `rtol`·∫|f|. Given neither, rtol is 1e-10.
    omega, v : array_like, optional
        The frequencies that you need, where omega = 2πv. The tolerance is asked only there, so f
        may resonate at others, or break down where they do not feel it.
    pointwise : bool, optional
        At each of those frequencies, `rtol` is relative to the value there.
    interval : (float, float), optional
        Either end may be infinite.
    breakpoints : array_like, optional
        Where f is rough or has a narrow peak. Most such places are found unaided.
    resolution : float or None, optional
        Within `Transform.probed`, every feature wider than this part of its distance from 0 meets
        a probe. None leaves the dense probes out, for an f that is smooth and expensive.
        With `omega`, such an f is then called only up to 500 over the least frequency.
    trusted : (float, float), optional
        f is called only in this range. The rest of the interval is extrapolated, and the error of
        that is part of the error.
    regularize : bool, optional
        A tail that does not fall gets Abel's limit. A simple pole, and odd tails like 1/x on the
        whole line, get Cauchy's principal value.
    certify : bool, optional
        Proves the error from the NumPy code of f, in ball arithmetic, so that no feature can be
        missed. f must be absolutely integrable. It needs python-flint.
    decay, spectrum : decay.Model, optional
        Models of f and of its transform. The paper's theorem then proves the error.
    max_evaluations : int, optional
        The most values of f: by default 10⁶, or with models 2²⁴.
    trace : bool
        Prints what each stage of the work decides, which shows why a formula is refused.

    Returns
    -------
    Transform
        Call it as ``F(v)`` or ``F(omega=w)``. Its `error_at` gives the error of each value.

    Raises
    ------
    ConvergenceError
        If the tolerance is missed or the integral diverges. It names the cause and the place, and
        its `result` is the best transform.
    ValueError
        If f is not finite where that matters.
    TypeError
        If `certify` is set, and f does something that cannot be traced.

    See Also
    --------
    sine_transform, fourier_transform

    Examples
    --------
    >>> F = tq.cosine_transform(lambda x: np.exp(-x), tol=1e-12)
    >>> bool(abs(F(omega=3) - 1 / (1 + 3**2)) <= F.error <= 1e-12)
    True
    """
    request = as_request(
        tol,
        rtol,
        interval,
        breakpoints,
        resolution,
        trusted,
        regularize,
        max_evaluations,
        trace,
        as_targets(v, omega, pointwise),
    )
    return _transform("cosine", f, request, certify, decay, spectrum)


def sine_transform(
    f: Function,
    tol: float | None = None,
    *,
    rtol: float | None = None,
    omega: ArrayLike | None = None,
    v: ArrayLike | None = None,
    pointwise: bool = False,
    interval: Range = HALF_LINE,
    breakpoints: ArrayLike = (),
    resolution: float | None = DEFAULT_RESOLUTION,
    trusted: Range | None = None,
    regularize: bool = False,
    certify: bool = False,
    decay: Model | None = None,
    spectrum: Model | None = None,
    max_evaluations: int | None = None,
    trace: bool = False,
) -> Transform:
    """S(v) = ∫ f(x)·sin(2πvx) dx over `interval`, as a function of any real frequency.

    It takes the parameters of `cosine_transform`. At 0, f may grow like x^−p for any p < 2. A bound
    from models needs f(0) = 0.

    Returns
    -------
    Transform

    Examples
    --------
    >>> F = tq.sine_transform(lambda x: np.exp(-x) / x, tol=1e-10)
    >>> bool(abs(F(omega=2) - np.arctan(2)) <= F.error_at(omega=2) <= 1e-10)
    True
    """
    request = as_request(
        tol,
        rtol,
        interval,
        breakpoints,
        resolution,
        trusted,
        regularize,
        max_evaluations,
        trace,
        as_targets(v, omega, pointwise),
    )
    return _transform("sine", f, request, certify, decay, spectrum)


def fourier_transform(
    f: Function,
    tol: float | None = None,
    *,
    rtol: float | None = None,
    omega: ArrayLike | None = None,
    v: ArrayLike | None = None,
    pointwise: bool = False,
    interval: Range = WHOLE_LINE,
    breakpoints: ArrayLike = (),
    resolution: float | None = DEFAULT_RESOLUTION,
    trusted: Range | None = None,
    regularize: bool = False,
    certify: bool = False,
    decay: Model | None = None,
    spectrum: Model | None = None,
    max_evaluations: int | None = None,
    trace: bool = False,
) -> Transform:
    """F(v) = ∫ f(x)·exp(−2πivx) dx over `interval`, by default the whole line.

    It takes the parameters of `cosine_transform`, but for the models: the paper's theorem covers
    one parity at a time.

    Returns
    -------
    Transform
        Its error limits the modulus. Its `cosine` and `sine` come from the same values of f, and
        F = C − iS.

    Examples
    --------
    >>> F = tq.fourier_transform(lambda x: np.exp(-x), tol=1e-12, interval=(0, np.inf))
    >>> bool(abs(F(omega=3) - 1 / (1 + 3j)) <= F.error), round(float(F.sine(omega=3)), 10)
    (True, 0.3)
    """
    request = as_request(
        tol,
        rtol,
        interval,
        breakpoints,
        resolution,
        trusted,
        regularize,
        max_evaluations,
        trace,
        as_targets(v, omega, pointwise),
    )
    return _transform("fourier", f, request, certify, decay, spectrum)


def _transform(
    kind: Kind,
    f: Function,
    request: Request,
    certify: bool,
    decay: Model | None,
    spectrum: Model | None,
) -> Transform:
    route: Callable[[Request], Transform]
    if certify is not False and as_flag("certify", certify):
        route = partial(_by_proof, kind, f, has_models=decay is not None or spectrum is not None)
    elif decay is not None or spectrum is not None:
        decay, spectrum = as_certifying_models(decay, spectrum)
        route = partial(_by_models, kind, f, decay=decay, spectrum=spectrum)
    elif is_series(f) and request.trusted == WHOLE_LINE:
        route = partial(_by_pieces, kind, f)
    else:
        return _by_driver(kind, f, request)
    if request.targets is None or not request.targets.pointwise:
        return route(request)
    # These routes have one error for all frequencies, which must then suit the smallest value.
    least = least_tolerance(
        _estimate_of(kind, f, request)(), request.targets, request.tol, request.rtol
    )
    return route(request._replace(tol=least, rtol=0.0))


def _by_pieces(kind: Kind, series: Any, request: Request) -> Transform:
    checked_breakpoints(request.interval, request.breakpoints, request.resolution)
    interval = series_interval(series, request.interval)
    estimate = _estimate_of(kind, series, request._replace(interval=interval, breakpoints=[]))
    tolerances = (request.tol, request.rtol)
    pieces = series._for_transforms(interval, regularize=request.regularize)
    is_asked = tolerances != (0, DEFAULT_RTOL)
    return series_transform(kind, pieces, tolerances, estimate, is_asked=is_asked)


def _by_driver(kind: Kind, f: Function, request: Request) -> Transform:
    sampler = Sampler("f", f)
    with sampler.watching():
        report = solve(sampler.for_core, KINDS.index(kind), request.for_core())
    return Transform._from_driver(kind, report, sampler)


def _estimate_of(kind: Kind, f: Function, request: Request) -> Callable[[], Transform]:
    return lambda: _by_driver(kind, f, request._replace(max_evaluations=None, trace=False))


def _by_proof(kind: Kind, f: Function, request: Request, has_models: bool) -> Transform:
    if has_models:
        raise ValueError("certify=True needs no models; leave out decay and spectrum")
    request.check_for_proof()
    breakpoints = checked_breakpoints(request.interval, request.breakpoints, request.resolution)
    from trigquad._proofs.prove.transforms import certified_transform  # it needs python-flint

    limit = request.max_evaluations or DEFAULT_EVALUATIONS
    estimate = _estimate_of(kind, f, request)
    return certified_transform(kind, f, breakpoints, request.tol, request.rtol, limit, estimate)


def _by_models(
    kind: Kind, f: Function, request: Request, decay: Model, spectrum: Model
) -> Transform:
    if kind == "fourier":
        raise ValueError(
            "decay and spectrum certify a cosine or a sine transform only; call those, or leave "
            "out the models"
        )
    is_whole = request.interval == HALF_LINE and set(request.breakpoints) <= {0}
    if not is_whole or request.trusted != WHOLE_LINE or request.regularize:
        raise ValueError(
            "decay and spectrum certify the integral over (0, inf) only; leave out interval, "
            "breakpoints, trusted and regularize, or leave out the models for an error estimate"
        )
    sampler, limit = RuleSampler(f), request.max_evaluations or _DEFAULT_EVALUATIONS_WITH_MODELS
    with np.errstate(all="ignore"):
        rule, tolerance, obstacle = certified_rule(
            kind, sampler, request.tol, request.rtol, decay, spectrum, limit
        )
    shape = sampler.value_shape or ()
    errors = np.full(math.prod(shape), math.inf if rule is None else rule.error)
    state = of_panels((), errors) if rule is None else of_rule(rule, 1.0, errors)
    transform = from_state(
        kind,
        state,
        shape,
        sampler.evaluations,
        certified=True,
        estimate=_estimate_of(kind, f, request),
    )
    if not transform.error <= tolerance:
        raise missed(transform.error, tolerance, obstacle, transform)
    return transform
