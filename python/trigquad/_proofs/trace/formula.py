"""Calls f with a traced x, and reads off its formula."""

import math
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from trigquad._common.arguments import RealArray, check_callable
from trigquad._common.compiled import over_arrays
from trigquad._common.sampler import Function, Sampler
from trigquad._proofs.enclose import graph
from trigquad._proofs.enclose.graph import Node
from trigquad._proofs.trace import axes
from trigquad._proofs.trace.array import Traced
from trigquad._proofs.trace.axes import ONE_POINT, Layout
from trigquad._proofs.trace.operands import as_terms, one_point
from trigquad._proofs.trace.recording import Recording, recorded, refuse
from trigquad._proofs.trace.terms import Terms
from trigquad._proofs.trace.zeros import node_of

# f is traced twice, with so many points in any array of objects. It must give one formula.
_LENGTHS = (2, 5)
# Its multiples spread evenly modulo 1, in no order, and meet no round number.
_GOLDEN = (math.sqrt(5) - 1) / 2
# Points on an infinite interval lie up to this many decades on either side of 1 from its end.
_DECADES = 3
# A message quotes the last line of code that is in none of these.
_LIBRARIES = str(Path(graph.__file__).parents[1]), str(Path(np.__file__).parent)


class Formula(NamedTuple):
    name: str
    function: Function
    takes_arrays: bool
    components: tuple[Node, ...]
    shape: tuple[int, ...]  # of one value
    is_complex: bool


def spread(interval: tuple[float, float], count: int) -> RealArray:
    """Points all over an interval, which may be infinite."""
    (lower, upper), shares = interval, np.arange(1, count + 1) * _GOLDEN % 1
    if math.isfinite(lower) and math.isfinite(upper):
        return np.clip(lower * (1 - shares) + upper * shares, lower, upper)
    distances: RealArray = 10 ** (_DECADES * (2 * shares - 1))
    if math.isinf(lower) and math.isinf(upper):
        distances[::2] *= -1
        return distances
    return lower + distances if math.isinf(upper) else upper - distances


def refusal(name: str, reason: str, place: str = "") -> TypeError:
    return TypeError(
        f"certify=True cannot trace {name}{place}: {reason}. Without certify, the error is "
        "estimated"
    )


def _takes_arrays(name: str, function: Function, interval: tuple[float, float]) -> bool:
    """Whether an estimate would call f with arrays or with scalars. The two may differ in value."""
    dimensions = []

    def watched(x: Any) -> Any:
        dimensions.append(np.ndim(x))
        return function(x)

    Sampler(name, watched).unchecked(spread(interval, max(_LENGTHS)))
    return dimensions[-1] > 0


def _result(function: Function, takes_arrays: bool, recording: Recording) -> Terms:
    if not takes_arrays:
        argument = Terms(np.asarray(graph.X, object), np.dtype(float), is_scalar=True)
        result = as_terms(function(Traced(argument)))
        if result.layout != Layout():
            refuse("it returns y[mask], whose length depends on x; use np.where")
        return result
    result = as_terms(function(Traced(Terms(np.array([graph.X]), np.dtype(float), Layout(-1)))))
    if result.layout == Layout() and result.nodes.shape[-1:] == (recording.length,):
        result = Terms(one_point(result.nodes, -1), result.dtype, Layout(-1))
    if result.layout != Layout(-1):
        axes.refuse_mixing()
    return Terms(result.nodes[..., 0], result.dtype)


def _traced(name: str, function: Function, takes_arrays: bool, recording: Recording) -> Formula:
    try:
        with recorded(recording), np.errstate(all="ignore"):
            result = _result(function, takes_arrays, recording)
        if recording.refusals:
            raise recording.refusals[0]
    except Exception as error:  # f has just worked on numbers, so the tracing is the cause.
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f.line for f in frames if f.line and not f.filename.startswith(_LIBRARIES)]
        advice = "Write it with NumPy's arithmetic and ufuncs"
        if recording.has_objects:
            advice = "Use x itself for np.asarray(x), and np.stack([f, g]) for np.array([f, g])"
        reason = str(recording.refusals[0]) if recording.refusals else f"{error}. {advice}"
        raise refusal(name, reason, f" at `{lines[-1]}`" if lines else "") from error
    components, shape = tuple(map(node_of, result.nodes.flat)), result.nodes.shape
    return Formula(name, function, takes_arrays, components, shape, result.dtype.kind == "c")


def trace(
    name: str, function: Callable[[Any], Any], interval: tuple[float, float] = (0.0, 1.0)
) -> Formula:
    """The formula that `function` computes, or a TypeError that says why there is none.

    It is first called at a few numbers in the interval, to see whether it takes arrays.
    """
    if over_arrays(name, function, lambda: None):
        raise TypeError(f"certify=True reads the NumPy code of {name}, but {name} is compiled")
    check_callable(name, function)
    takes_arrays = _takes_arrays(name, function, interval)
    with recorded(Recording()):  # No other thread may make a second node for the same formula.
        first, second = (_traced(name, function, takes_arrays, Recording(n)) for n in _LENGTHS)
    if (first.components, first.shape) != (second.components, second.shape):
        raise refusal(
            name,
            "two calls gave two formulas, as with random numbers, a state or the number of "
            f"points, but {ONE_POINT}; fix such values before the call",
        )
    return first


def with_rounding(formula: Formula) -> Formula:
    """The same, step by step as NumPy computes it, with a node for each rounding."""
    recording = Recording(min(_LENGTHS), rounds=True)
    return _traced(formula.name, formula.function, formula.takes_arrays, recording)
