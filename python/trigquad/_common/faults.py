"""What an exception from the user's function means. Its words are never read: they change."""

import cmath
import math
import sys
from collections.abc import Callable
from types import FrameType, TracebackType
from typing import Any

from trigquad._common.foreign import is_a

# Where these raise a ValueError, NumPy's give NaN or an infinity. Those of integers, such as
# math.factorial, are left out: their errors are bugs.
_WITH_DOMAINS = frozenset(
    {
        *(math.sqrt, math.pow, math.log, math.log1p, math.log2, math.log10),
        *(math.sin, math.cos, math.tan, math.asin, math.acos, math.acosh, math.atanh),
        *(math.gamma, math.lgamma, math.fmod, math.remainder),
        *(function for function in vars(cmath).values() if type(function) is type(cmath.log)),
    }
)


def may_refuse_arrays(error: Exception) -> bool:
    """Whether a function of scalars might raise this when it is given an array."""
    usual = (TypeError, ValueError, AttributeError, AssertionError, NotImplementedError)
    return (
        isinstance(error, usual)
        or is_a(error, "numba.core.errors", "NumbaError")
        or is_a(error, "ctypes", "ArgumentError")
    )


def came_later(error: Exception, other: Exception) -> bool:
    """Whether one call of a function got further into its code than another, before it failed."""
    places = (
        [entry.tb_lasti for entry in _entries(each) if not _is_ours(entry)]
        for each in (error, other)
    )
    for own, theirs in zip(*places, strict=False):
        if own != theirs:
            return bool(own > theirs)
    return False


def is_domain_error(function: Callable[[Any], Any], argument: Any) -> bool:
    """Whether the ValueError of function(argument) comes from `math` or `cmath`, as for log(0).

    A traceback does not name a built-in function, but a profiler is told of it. So the call is
    repeated under one.
    """
    failed_calls = set()

    def watch(frame: FrameType, event: str, callee: Any) -> None:
        if event == "c_exception" and callee in _WITH_DOMAINS:
            failed_calls.add((frame, frame.f_lasti))

    previous: Any = sys.getprofile()
    sys.setprofile(watch)
    try:
        function(argument)
    except ValueError as error:
        origin = _entries(error)[-1]
        return (origin.tb_frame, origin.tb_lasti) in failed_calls
    finally:
        if is_a(previous, "_lsprof", "Profiler"):  # before Python 3.12, cProfile's is no function
            previous.enable()
        else:
            sys.setprofile(previous)
    return False


def _is_ours(entry: TracebackType) -> bool:
    return str(entry.tb_frame.f_globals.get("__name__")).startswith("trigquad.")


def _entries(error: Exception) -> list[TracebackType]:
    entries, entry = [], error.__traceback__
    while entry is not None:
        entries.append(entry)
        entry = entry.tb_next
    return entries
