"""Turns the status with which the driver ends into an exception."""

import math
from collections.abc import Callable, Mapping
from enum import IntEnum, auto
from typing import TYPE_CHECKING, Any, NamedTuple

from trigquad._common.arguments import RealArray
from trigquad._common.errors import AccuracyWarning, ConvergenceError, warn_caller
from trigquad._common.sampler import Sampler
from trigquad._core.adaptive import Transform

if TYPE_CHECKING:
    from trigquad._core.adaptive import Status


class Cause(IntEnum):
    """As in cpp/include/trigquad/adaptive_types.hpp."""

    NONE = 0
    NOT_FINITE = auto()
    TOO_FEW_PROBES = auto()
    ALL_ZERO = auto()
    NORM_OVERFLOWS = auto()
    MANY_SINGULARITIES = auto()
    DIVERGES_AT_POINT = auto()
    SIMPLE_POLE = auto()
    TAIL_DOES_NOT_FALL = auto()
    TAIL_OVERFLOWS = auto()
    TAIL_UNKNOWN = auto()
    ROUND_OFF = auto()
    UNTRUSTED = auto()
    BUDGET_SPENT = auto()
    NOISE = auto()
    TOO_NARROW = auto()
    JUMPS = auto()
    SINGULAR_END = auto()
    SLOW_TAIL = auto()
    BELOW_ROUNDING = auto()
    ENDLESS_OSCILLATION = auto()
    UNEXPLAINED_VALUES = auto()
    MIXED_WAVES = auto()
    LONG_TAIL = auto()
    RESONANCE = auto()
    NOT_CAUSAL = auto()


_REASONS = {
    Cause.NOT_FINITE: "{f} returned {detail} at x = {x!r}; it must be finite inside the interval. "
    "Pass interval= if {f} is defined on less, trusted= if it can be computed on less, or "
    "breakpoints= if this is an integrable singularity",
    Cause.TOO_FEW_PROBES: "max_evaluations is too few even to scan {f} and its ends",
    Cause.ALL_ZERO: "{f} is zero at all {count} probes, so either its transform is zero or its "
    "support was missed; pass interval= or breakpoints= to say where {f} lives",
    Cause.NORM_OVERFLOWS: "∫|{f}| overflows; scale {f} down",
    Cause.MANY_SINGULARITIES: "{f} has many singularities, one at x = {x!r}; give them as "
    "breakpoints=",
    Cause.DIVERGES_AT_POINT: "the integral {diverges} at x = {x!r}, where {f} grows like the "
    "distance to the power {detail:.3g}",
    Cause.SIMPLE_POLE: "the integral diverges at x = {x!r}, where {f} has a simple pole; pass "
    "regularize=True for Cauchy's principal value",
    Cause.TAIL_DOES_NOT_FALL: "the integral diverges: {f} does not fall to zero, for |{f}| is "
    "about {detail:.3g} at x = {x:.3g}; pass regularize=True for Abel's limit",
    Cause.TAIL_OVERFLOWS: "the integral diverges: {f} overflows at x = {x:.3g}",
    Cause.TAIL_UNKNOWN: "beyond x = {x:.3g}, {f} falls too slowly to be cut off, and is neither "
    "smooth, nor a few steady waves, nor one chirp: it has endless harmonics, or is noisy; "
    "transform its terms apart, or pass interval=, or trusted= if it is noisy there",
    Cause.ROUND_OFF: "{f} loses its digits near x = {x:.3g}, by cancellation, overflow or "
    "underflow, and before that no expansion fits it closely enough to extrapolate; raise the "
    "tolerance",
    Cause.UNTRUSTED: "no expansion fits {f} closely enough to extrapolate it past x = {x:.6g}; "
    "widen trusted=, or raise the tolerance",
    Cause.BUDGET_SPENT: "max_evaluations is spent after {count} values, and {f} is still "
    "unresolved near x = {x:.6g}; raise max_evaluations or the tolerance",
    Cause.NOISE: "{f} is noisy near x = {x:.6g}, by rounding or otherwise; raise the tolerance, or "
    "compute {f} more accurately",
    Cause.TOO_NARROW: "{f} changes too fast for the spacing of doubles near x = {x:.6g}; give "
    "that point in breakpoints=, or move it to 0",
    Cause.JUMPS: "{f} has jumps that doubles cannot place closely enough; give them as "
    "breakpoints=",
    Cause.SINGULAR_END: "no expansion fits {f} closely enough at its singularity x = {x!r}; "
    "raise the tolerance{or_move}",
    Cause.SLOW_TAIL: "{f} decays too slowly beyond x = {x:.3g}, and no expansion fits it "
    "closely enough there; raise the tolerance, or pass interval=",
    Cause.BELOW_ROUNDING: "the tolerance is below rounding, which is about 1e-14 of ∫|{f}|; "
    "raise it",
    Cause.ENDLESS_OSCILLATION: "{f} oscillates without end towards x = {x!r}, about a mean that is "
    "not smooth there; raise the tolerance, or transform the mean apart",
    Cause.UNEXPLAINED_VALUES: "near x = {x:.3g}, {f} departs from the model of its "
    "end, by more than round-off: it has a bump, a wave or a change there; transform that term "
    "apart, or pass interval= or trusted= if it is not meant",
    Cause.MIXED_WAVES: "near x = {x:.3g}, the tail of {f} is more than the one chirp that a window "
    "can fade out: it has another wave, a bump or a mean there; transform the terms apart, or pass "
    "interval=",
    Cause.LONG_TAIL: "{f} has waves or kinks all the way out to x = {x:.3g}, which are "
    "more than max_evaluations can resolve; raise max_evaluations or the tolerance, or, if "
    "{f} interpolates a table, transform its samples",
    Cause.RESONANCE: "the tail of {f} resonates there: it has a wave of that frequency, or at 0 "
    "falls too slowly; leave that frequency out",
}
# Far out in a tail, these do not matter to a frequency that is high enough.
_BREAKDOWNS = {
    Cause.NOT_FINITE,
    Cause.TAIL_UNKNOWN,
    Cause.ROUND_OFF,
    Cause.UNTRUSTED,
    Cause.BUDGET_SPENT,
    Cause.NOISE,
    Cause.SLOW_TAIL,
    Cause.UNEXPLAINED_VALUES,
    Cause.MIXED_WAVES,
}
# These speak of the size of what the driver saw.
_OF_THE_PRODUCT = {
    Cause.NORM_OVERFLOWS,
    Cause.DIVERGES_AT_POINT,
    Cause.TAIL_DOES_NOT_FALL,
    Cause.BELOW_ROUNDING,
}
_GIVE_FREQUENCIES = (
    ". The tolerance was asked at all frequencies; if you need only some, give them as {keyword}="
)
_BEFORE_THE_BREAKDOWN = ", and with resolution=None a smooth {f} is called only as far as they need"
_GIVE_A_FLOOR = ". For values that are too small for pointwise=True, give tol= as a floor"
_ROUNDING_AT_TARGET = "rounding forbids that there; raise the tolerance"
# An exponent this near −1 may be a logarithm's doing, with an integral that doubles cannot reach.
_NEARLY_CONVERGENT = -0.999
_STANDS_FOR_ZERO = 2.0**-999  # as a tolerance in the core


def missed(error: float, tolerance: float, reason: str, result: Any) -> ConvergenceError:
    # Under a window, the error that misses the tolerance shows only at each frequency.
    if error == math.inf or error <= tolerance:
        return ConvergenceError(reason, result)
    return ConvergenceError(
        f"the error is {error:.2g}, above the tolerance {tolerance:.2g}: {reason}", result
    )


def warn_of_miss(name: str, points: RealArray, miss: tuple[int, float, float], cause: str) -> None:
    index, error, tolerance = miss
    warn_caller(
        f"at {name} = {points.flat[index].item()!r} the error is {error:.2g}, above the tolerance "
        f"{tolerance:.2g}, because {cause}; error_at gives the error of each value",
        AccuracyWarning,
    )


class Wording(NamedTuple):
    """What a kernel says differently."""

    keyword: str | None  # with which the frequencies can be given, unless they have been
    place: Callable[[float], str]  # of a frequency
    reasons: Mapping[Cause, str] = {}
    factor: str = ""  # of f, in the function that the driver saw


def fourier_wording(core: Transform) -> Wording:
    return Wording(
        None if core.has_targets() else "omega",
        lambda omega: f"omega = {omega:.6g} (v = {omega / math.tau:.6g})",
    )


def failure(
    status: "Status", worst: tuple[float, float], wording: Wording, sampler: Sampler, result: Any
) -> Exception:
    """`worst` is the error that misses its tolerance by most, and that tolerance."""
    cause, x, detail, is_far_out, miss = status
    is_near = detail > _NEARLY_CONVERGENT
    diverges = "diverges, or converges too slowly for doubles," if is_near else "diverges"
    words = {**_REASONS, **wording.reasons}[Cause(cause)]
    if miss and cause == Cause.BELOW_ROUNDING and cause not in wording.reasons:
        words = _ROUNDING_AT_TARGET
    if wording.keyword and is_far_out and cause in _BREAKDOWNS:
        words += _GIVE_FREQUENCIES + _BEFORE_THE_BREAKDOWN
    elif wording.keyword and cause == Cause.BELOW_ROUNDING:
        words += _GIVE_FREQUENCIES
    reason = words.format(
        f=wording.factor * (cause in _OF_THE_PRODUCT) + sampler.name,
        keyword=wording.keyword,
        x=x,
        detail=detail,
        count=sampler.evaluations,
        diverges=diverges,
        or_move=", or move the singularity to 0" if x != 0 else "",
    )
    if cause == Cause.NOT_FINITE:
        return ValueError(reason)
    if miss is None:
        return missed(*worst, reason, result)
    frequency, error, tolerance, is_pointwise = miss
    tolerance *= tolerance > _STANDS_FOR_ZERO
    return ConvergenceError(
        f"at {wording.place(frequency)} the error is {error:.2g}, above the "
        f"tolerance {tolerance:.2g}: {reason}"
        + _GIVE_A_FLOOR
        * (is_pointwise and cause != Cause.RESONANCE),
        result,
    )
