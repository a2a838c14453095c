"""`cosine_transform`, `sine_transform` and `fourier_transform`: their arguments and routes."""

import math
import sys
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import as_ends, as_flag, as_integer, as_real, as_real_array
from trigquad._common.sampler import Function, Sampler
from trigquad._core.adaptive import checked_breakpoints, solve
from trigquad._core.ndct import max_terms
from trigquad._functions.certified import RuleSampler, certified_rule
from trigquad._functions.failures import missed
from trigquad._functions.of_series import is_series, series_interval, series_transform
from trigquad._functions.result import Range, Transform, from_state
from trigquad._functions.state import KINDS, Kind, of_panels, of_rule
from trigquad._functions.targets import Targets, as_targets, least_tolerance
from trigquad._paper.theorem import as_certifying_models
from trigquad.decay import Model

_DEFAULT_RTOL, _DEFAULT_RESOLUTION = 1e-10, 0.01
_DEFAULT_EVALUATIONS, _DEFAULT_EVALUATIONS_WITH_MODELS = 1_000_000, 1 << 24
_HALF_LINE, _WHOLE_LINE = (0.0, math.inf), (-math.inf, math.inf)


def cosine_transform(
    f: Function,
    tol: float | None = None,
    *,
    rtol: float | None = None,
    omega: ArrayLike | None = None,
    v: ArrayLike | None = None,
    pointwise: bool = False,
    interval: Range = _HALF_LINE,
    breakpoints: ArrayLike = (),
    resolution: float | None = _DEFAULT_RESOLUTION,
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
    request = _as_request(
        "cosine",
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
    return _transform(f, request, certify, decay, spectrum)


def sine_transform(
    f: Function,
    tol: float | None = None,
    *,
    rtol: float | None = None,
    omega: ArrayLike | None = None,
    v: ArrayLike | None = None,
    pointwise: bool = False,
    interval: Range = _HALF_LINE,
    breakpoints: ArrayLike = (),
    resolution: float | None = _DEFAULT_RESOLUTION,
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
    request = _as_request(
        "sine",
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
    return _transform(f, request, certify, decay, spectrum)


def fourier_transform(
    f: Function,
    tol: float | None = None,
    *,
    rtol: float | None = None,
    omega: ArrayLike | None = None,
    v: ArrayLike | None = None,
    pointwise: bool = False,
    interval: Range = _WHOLE_LINE,
    breakpoints: ArrayLike = (),
    resolution: float | None = _DEFAULT_RESOLUTION,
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
    request = _as_request(
        "fourier",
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
    return _transform(f, request, certify, decay, spectrum)


class Request(NamedTuple):
    """The arguments, of the right types. The core checks how they fit together."""

    kind: Kind
    tol: float
    rtol: float
    interval: Range
    breakpoints: list[float]
    resolution: float | None
    trusted: Range
    regularize: bool
    max_evaluations: int | None
    trace: bool
    targets: Targets | None


def _as_request(
    kind: Kind,
    tol: float | None,
    rtol: float | None,
    interval: Any,
    breakpoints: ArrayLike | None,
    resolution: float | None,
    trusted: Any,
    regularize: bool,
    max_evaluations: int | None,
    trace: bool,
    targets: Targets | None,
) -> Request:
    if interval is not _HALF_LINE and interval is not _WHOLE_LINE:
        interval = as_ends(interval, finite=False)
    has_points = breakpoints is not None and not (
        isinstance(breakpoints, tuple) and not breakpoints
    )
    if resolution is not None and resolution is not _DEFAULT_RESOLUTION:
        resolution = as_real("resolution", resolution)
    if max_evaluations is not None:
        max_evaluations = min(as_integer("max_evaluations", max_evaluations, minimum=1), max_terms)
    return Request(
        kind,
        *_as_tolerances(tol, rtol),
        interval,
        as_real_array("breakpoints", breakpoints).ravel().tolist() if has_points else [],  # type: ignore[arg-type]
        resolution,
        _WHOLE_LINE if trusted is None else as_ends(trusted, finite=False, name="trusted"),
        as_flag("regularize", regularize),
        max_evaluations,
        trace is not False and as_flag("trace", trace),
        targets,
    )


def _as_tolerances(tol: float | None, rtol: float | None) -> tuple[float, float]:
    if tol is None and rtol is None:
        return 0.0, _DEFAULT_RTOL
    tol = 0.0 if tol is None else as_real("tol", tol)
    rtol = 0.0 if rtol is None else as_real("rtol", rtol)
    if tol < 0 or rtol < 0:
        raise ValueError(f"{'tol' if tol < 0 else 'rtol'} must be positive, not {min(tol, rtol)}")
    if tol == rtol == 0:
        raise ValueError("tol or rtol must be positive, not 0; rounding allows about rtol=1e-13")
    return tol, rtol


def _transform(
    f: Function, request: Request, certify: bool, decay: Model | None, spectrum: Model | None
) -> Transform:
    route: Callable[[Request], Transform]
    if certify is not False and as_flag("certify", certify):
        route = partial(_by_proof, f, has_models=decay is not None or spectrum is not None)
    elif decay is not None or spectrum is not None:
        decay, spectrum = as_certifying_models(decay, spectrum)
        route = partial(_by_models, f, decay=decay, spectrum=spectrum)
    elif is_series(f) and request.trusted == _WHOLE_LINE:
        route = partial(_by_pieces, f)
    else:
        return _by_driver(f, request)
    if request.targets is None or not request.targets.pointwise:
        return route(request)
    # These routes have one error for all frequencies, which must then suit the smallest value.
    least = least_tolerance(_estimate_of(f, request)(), request.targets, request.tol, request.rtol)
    return route(request._replace(tol=least, rtol=0.0))


def _by_pieces(series: Any, request: Request) -> Transform:
    checked_breakpoints(request.interval, request.breakpoints, request.resolution)
    interval = series_interval(series, request.interval)
    estimate = _estimate_of(series, request._replace(interval=interval, breakpoints=[]))
    tolerances = (request.tol, request.rtol)
    pieces = series._for_transforms(interval, regularize=request.regularize)
    is_asked = tolerances != (0, _DEFAULT_RTOL)
    return series_transform(request.kind, pieces, tolerances, estimate, is_asked=is_asked)


def _by_driver(f: Function, request: Request) -> Transform:
    kind, *options, limit, trace, targets = request
    write = sys.stdout.write if trace else None
    options += [limit or _DEFAULT_EVALUATIONS, write, *(targets or (None, True, False))]
    sampler = Sampler("f", f)
    with sampler.watching():
        report = solve(sampler.for_core, KINDS.index(kind), *options)  # type: ignore[arg-type]
    return Transform._from_driver(kind, report, sampler)


def _estimate_of(f: Function, request: Request) -> Callable[[], Transform]:
    return lambda: _by_driver(f, request._replace(max_evaluations=None, trace=False))


def _by_proof(f: Function, request: Request, has_models: bool) -> Transform:
    for is_given, names, reason in (
        (has_models, "decay and spectrum", "needs no models"),
        (request.trusted != _WHOLE_LINE, "trusted", "reads the formula on all of the interval"),
        (request.regularize, "regularize", "needs an absolutely integrable f"),
    ):
        if is_given:
            raise ValueError(f"certify=True {reason}; leave out {names}")
    breakpoints = checked_breakpoints(request.interval, request.breakpoints, request.resolution)
    from trigquad._proofs.prove.transforms import certified_transform  # it needs python-flint

    limit = request.max_evaluations or _DEFAULT_EVALUATIONS
    estimate = _estimate_of(f, request)
    return certified_transform(
        request.kind, f, breakpoints, request.tol, request.rtol, limit, estimate
    )


def _by_models(f: Function, request: Request, decay: Model, spectrum: Model) -> Transform:
    kind = request.kind
    if kind == "fourier":
        raise ValueError(
            "decay and spectrum certify a cosine or a sine transform only; call those, or leave "
            "out the models"
        )
    is_whole = request.interval == _HALF_LINE and set(request.breakpoints) <= {0}
    if not is_whole or request.trusted != _WHOLE_LINE or request.regularize:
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
        kind, state, shape, sampler.evaluations, certified=True, estimate=_estimate_of(f, request)
    )
    if not transform.error <= tolerance:
        raise missed(transform.error, tolerance, obstacle, transform)
    return transform
