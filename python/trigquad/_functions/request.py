"""The arguments that the transforms of a function share, whatever their kernel."""

import math
import sys
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from trigquad._common.arguments import as_ends, as_flag, as_integer, as_real, as_real_array
from trigquad._core.ndct import max_terms
from trigquad._functions.result import Range
from trigquad._functions.targets import Targets

DEFAULT_RTOL, DEFAULT_RESOLUTION, DEFAULT_EVALUATIONS = 1e-10, 0.01, 1_000_000
HALF_LINE, WHOLE_LINE = (0.0, math.inf), (-math.inf, math.inf)


class Request(NamedTuple):
    """The arguments, of the right types. The core checks how they fit together."""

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

    def check_for_proof(self) -> None:
        for is_given, name, reason in (
            (self.trusted != WHOLE_LINE, "trusted", "reads the formula on all of the interval"),
            (self.regularize, "regularize", "needs an absolutely integrable f"),
        ):
            if is_given:
                raise ValueError(f"certify=True {reason}; leave out {name}")

    def for_core(self) -> tuple[Any, ...]:
        """As DriverCall in cpp/bindings/driver_call.hpp reads it."""
        *options, limit, trace, targets = self
        write = sys.stdout.write if trace else None
        return (*options, limit or DEFAULT_EVALUATIONS, write, *(targets or (None,)))


def as_request(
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
    if interval is not HALF_LINE and interval is not WHOLE_LINE:
        interval = as_ends(interval, finite=False)
    has_points = breakpoints is not None and not (
        isinstance(breakpoints, tuple) and not breakpoints
    )
    if resolution is not None and resolution is not DEFAULT_RESOLUTION:
        resolution = as_real("resolution", resolution)
    if max_evaluations is not None:
        max_evaluations = min(as_integer("max_evaluations", max_evaluations, minimum=1), max_terms)
    return Request(
        *_as_tolerances(tol, rtol),
        interval,
        as_real_array("breakpoints", breakpoints).ravel().tolist() if has_points else [],  # type: ignore[arg-type]
        resolution,
        WHOLE_LINE if trusted is None else as_ends(trusted, finite=False, name="trusted"),
        as_flag("regularize", regularize),
        max_evaluations,
        trace is not False and as_flag("trace", trace),
        targets,
    )


def _as_tolerances(tol: float | None, rtol: float | None) -> tuple[float, float]:
    if tol is None and rtol is None:
        return 0.0, DEFAULT_RTOL
    tol = 0.0 if tol is None else as_real("tol", tol)
    rtol = 0.0 if rtol is None else as_real("rtol", rtol)
    if tol < 0 or rtol < 0:
        raise ValueError(f"{'tol' if tol < 0 else 'rtol'} must be positive, not {min(tol, rtol)}")
    if tol == rtol == 0:
        raise ValueError("tol or rtol must be positive, not 0; rounding allows about rtol=1e-13")
    return tol, rtol
