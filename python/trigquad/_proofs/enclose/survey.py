"""What a formula does on one real cell: its range, its branches, and what spoils its analyticity.

Ranges are kept by their ends, since a midpoint and a radius cannot say that [1e-20, 1] is positive.
Complex values are kept as boxes.
"""

from collections.abc import Sequence
from typing import Any

from trigquad._proofs.enclose import graph
from trigquad._proofs.enclose.balls import (
    ZERO,
    Ball,
    acb,
    arb,
    as_range,
    ctx,
    hull,
    touches_cut,
)
from trigquad._proofs.enclose.branches import Finding, floor, select
from trigquad._proofs.enclose.cells import Cell
from trigquad._proofs.enclose.elementary import TANH, Power
from trigquad._proofs.enclose.graph import Node
from trigquad._proofs.enclose.program import leaf_value
from trigquad._proofs.enclose.special import ERF, ERFC

_SATURATING = (TANH, ERF, ERFC)


class Surveyor:
    def __init__(self, roots: Sequence[Node]) -> None:
        self._roots, order = roots, graph.in_order(roots)
        self._steps = [node for node in order if node.varies and node.args]
        self._fixed = [node for node in order if not node.varies]
        self._constants: dict[int, dict[Node, Finding]] = {}  # by precision
        self._found: dict[Node, Finding] = {}  # by the last survey

    def survey(self, cell: Cell) -> list[Finding]:
        precision = ctx.prec  # It is read once, as another thread may change it.
        if precision not in self._constants:
            constants = self._constants[precision] = {}
            for node in self._fixed:
                constants[node] = _visit(node, constants, cell) if node.args else _leaf(node)
        found = self._found = self._constants[precision].copy()
        found[graph.X] = Finding(graph.X, cell.ends())
        for node in self._steps:
            found[node] = _visit(node, found, cell)
        return [found[root] for root in self._roots]

    def narrowed(self, cell: Cell, obstacle: Node, values: Ball) -> list[Finding]:
        """The last survey, which was of this cell, given a better enclosure of an obstacle."""
        found, changed = self._found, set()
        for node in self._steps:
            if found[node].node is obstacle:
                found[node] = Finding(obstacle, as_range(values.real) if obstacle.real else values)
                changed.add(node)
            elif not changed.isdisjoint(node.args):
                found[node] = _visit(node, found, cell)
                changed.add(node)
        return [found[root] for root in self._roots]


def _leaf(node: Node) -> Finding:
    value = leaf_value(node)
    if not value.is_finite():
        return Finding(node, None)
    return Finding(node, as_range(value) if node.real else value)


def _visit(node: Node, found: dict[Node, Finding], cell: Cell) -> Finding:
    args = [found[arg] for arg in node.args]
    if node.op == "select":
        result = select(node, args, cell)
    elif node.op == "floor":
        result = floor(args[0], cell)
    else:
        result = _operation(node, args, found, cell)
    values = result.values
    if type(values) is tuple:
        if not (values[0].is_finite() and values[1].is_finite()):
            return result._replace(values=None)
        if node.nonnegative and values[0] < 0:
            return result._replace(values=(ZERO, values[1]))
    elif values is not None and not values.is_finite():
        return result._replace(values=None)
    return result


def _operation(node: Node, args: list[Finding], found: dict[Node, Finding], cell: Cell) -> Finding:
    first, last = args[0], args[-1]
    obstacle, values = first.obstacle or last.obstacle, None
    operands = [arg.node for arg in args]
    if first.values is None or last.values is None:
        pass
    elif node.op == "add":
        values = _sum(first, last)
        for index, (term, other) in enumerate(((first, last), (last, first))):
            if term.node.steep and _is_negligible(term.size, other.least):
                operands[index], obstacle = _frozen(term), other.obstacle
                break
    elif node.op == "multiply":
        values = _product(first, last)
    elif node.op == "apply":
        values, rough = _applied(node, first, cell)
        if rough is not None and not obstacle:
            vanishing = found[_vanishing_factor(node.args[0], found)].node
            obstacle = graph.add(first.node, graph.constant(-rough)) if rough else vanishing
        saturated = node.parameter in _SATURATING and type(values) is tuple and not obstacle
        if saturated and _is_negligible(values[1] - values[0], abs(values[1])):
            return Finding(_frozen(Finding(node, values)), values)
    else:
        values = _part(node.op, acb(first.ball))
        if node.op == "modulus" and not values[0] > 0:
            obstacle = obstacle or first.node
    same = operands[0] is node.args[0] and operands[-1] is node.args[-1]
    rebuilt = node if same else graph.rebuilt(node, operands)
    if rebuilt.op == "constant" and values is not None:
        # Once its branches are known, |x| − x is exactly 0, which its range would never show.
        return _leaf(rebuilt)
    return Finding(rebuilt, values, obstacle)


def _is_negligible(size: Ball, beside: Ball) -> bool:
    return bool(size < beside * arb((1, 2 - ctx.prec)))


def _frozen(term: Finding) -> Node:
    """A ball for the term. A bound that holds for each number in the ball holds for the term.

    So a needle elsewhere, which is huge off the real axis, does not shrink this cell's ellipse.
    """
    return Node("ball", (), term.ball, type(term.values) is tuple)


def _sum(a: Finding, b: Finding) -> Any:
    if type(a.values) is tuple and type(b.values) is tuple:
        return (a.values[0] + b.values[0]).lower(), (a.values[1] + b.values[1]).upper()
    return a.ball + b.ball


def _product(a: Finding, b: Finding) -> Any:
    if type(a.values) is not tuple or type(b.values) is not tuple:
        return a.ball * b.ball
    (p, q), (r, s) = a.values, b.values
    if r >= 0:
        return (p * (r if p >= 0 else s)).lower(), (q * (s if q >= 0 else r)).upper()
    (low, high), (other_low, other_high) = hull(p * r, p * s), hull(q * r, q * s)
    return low.min(other_low), high.max(other_high)


def _part(op: str, z: Ball) -> Any:
    if op == "modulus":
        return z.abs_lower(), z.abs_upper()
    return as_range(z.real) if op == "real" else z.conjugate()


def _applied(node: Node, argument: Finding, cell: Cell) -> tuple[Any, int | None]:
    """The values, and any value of the argument at which the function is not analytic."""
    function = node.parameter
    if type(argument.values) is not tuple:
        z = argument.values
        if function.cut and touches_cut(z):
            return function.on_cut(z), 0
        value = function.wide(z)
        return value, None if value.is_finite() else function.singularity(*as_range(z.real))
    lower, upper = argument.values
    rough = function.singularity(lower, upper)
    if rough is None:
        values = function.over(lower, upper)
    elif isinstance(function, Power) and function.cut and function.exponent > 0 and upper >= 0:
        # On a sliver around its zero, as in √(2 − x²), a root of a negative number counts as 0.
        values = function.over(ZERO, upper) if lower >= 0 or cell.is_sliver else None
    else:
        values = None
    return values, rough


def _vanishing_factor(node: Node, found: dict[Node, Finding]) -> Node:
    """A factor that changes sign where the node only touches zero, as x − 2 does in (x − 2)²."""
    while node.op == "multiply" or (
        isinstance(node.parameter, Power) and node.parameter.exponent > 0
    ):
        factors = [arg for arg in node.args if _may_vanish(found[arg].values)]
        if not factors:
            break
        node = factors[0]
    return node


def _may_vanish(values: Any) -> bool:
    if type(values) is tuple:
        return not (values[0] > 0 or values[1] < 0)
    return values is None or bool(values.contains(acb(0)))
