"""Evaluates a formula, branches and all, at single doubles."""

import functools
import sys
from collections.abc import Callable, Sequence

from trigquad._proofs.enclose import graph
from trigquad._proofs.enclose.balls import (
    NAN,
    PLUS_MINUS_ONE,
    UNIT_SQUARE,
    Ball,
    acb,
    arb,
    touches_cut,
)
from trigquad._proofs.enclose.function import Function
from trigquad._proofs.enclose.graph import Node
from trigquad._proofs.enclose.program import leaf_value, operate

# One step in doubles is taken to be this accurate. SciPy's special functions lose some digits,
# and give 0 well before the doubles end.
_RELATIVE_ROUNDING, _ABSOLUTE_ROUNDING = 2.0**-40, 2.0**-900


def _selected(u: Ball, below: Ball, zero: Ball, above: Ball) -> Ball:
    if u < 0 or u > 0 or u == 0:
        return below if u < 0 else above if u > 0 else zero
    if not u.is_finite():
        return NAN
    if acb in map(type, (below, zero, above)):
        below, zero, above = acb(below), acb(zero), acb(above)
    return below.union(zero).union(above)


def _rounded(always: bool, value: Ball) -> Ball:
    size = value.abs_upper()
    if not size < sys.float_info.max:  # After an overflow, anything may follow.
        return NAN
    if value.is_zero() or (not always and value.is_exact() and acb(value) == acb(complex(value))):
        return value
    error = size * _RELATIVE_ROUNDING + _ABSOLUTE_ROUNDING
    return value + (UNIT_SQUARE if type(value) is acb else PLUS_MINUS_ONE) * error


def _beside_cut(function: Function, z: Ball) -> Ball:
    return function.on_cut(z) if touches_cut(z) else function.at(z)


def _step(node: Node) -> Callable[..., Ball] | None:
    """None for a node that is evaluated as in a formula without branches."""
    if node.op == "rounded":
        return functools.partial(_rounded, node.parameter)
    if node.op == "apply" and node.parameter.cut and not node.real:
        return functools.partial(_beside_cut, node.parameter)
    return _selected if node.op == "select" else arb.floor if node.op == "floor" else None


def values_at(roots: Sequence[Node], points: Sequence[float]) -> list[list[Ball]]:
    """For each root, an enclosure at each point. It is not finite where there is no value."""
    values = {graph.X: list(map(arb, points))}
    for node in graph.in_order(roots):
        if not node.args:
            values.setdefault(node, [leaf_value(node)] * len(points))
            continue
        operands = [values[arg] if node.varies else values[arg][:1] for arg in node.args]
        step = _step(node)
        found = list(map(step, *operands)) if step else operate(node, operands)
        found = found if node.real else list(map(acb, found))
        values[node] = found if node.varies else found * len(points)
    return [values[root] for root in roots]
