"""What a formula does on one real cell: its range, its branches, and what spoils its analyticity.

Ranges are kept by their ends, since a midpoint and a radius cannot say that [1e-20, 1] is positive.
Complex values are kept as boxes.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from trigquad._proofs import graph
from trigquad._proofs.balls import (
    ZERO,
    Ball,
    Range,
    acb,
    arb,
    as_ball,
    as_range,
    ctx,
    hull,
    touches_cut,
)
from trigquad._proofs.cells import Cell
from trigquad._proofs.elementary import TANH, Power
from trigquad._proofs.graph import Node
from trigquad._proofs.program import leaf_value
from trigquad._proofs.special import ERF, ERFC

_SATURATING = (TANH, ERF, ERFC)


class Finding(NamedTuple):
    """`node` equals the formula on the cell but for finitely many x. Without an obstacle it has no
    selection left, and may have balls in place of negligible terms.
    """

    node: Node
    values: Any  # a Range, a box, or None if no finite enclosure was found
    obstacle: Node | None = None  # a formula that may be zero in the cell, at a rough place of f

    @property
    def ball(self) -> Ball:
        return as_ball(self.values) if type(self.values) is tuple else self.values

    @property
    def size(self) -> Ball:
        """An upper bound of the modulus."""
        if type(self.values) is tuple:
            return (-self.values[0]).max(self.values[1])
        return self.values.abs_upper()


class Surveyor:
    def __init__(self, roots: Sequence[Node]) -> None:
        self._roots, order = roots, graph.in_order(roots)
        self._steps = [node for node in order if node.varies and node.args]
        self._fixed = [node for node in order if not node.varies]
        self._constants: dict[int, dict[Node, Finding]] = {}  # by precision

    def survey(self, cell: Cell, known: dict[Node, Ball] | None = None) -> list[Finding]:
        """`known` has enclosures on this cell that were found in another way."""
        if ctx.prec not in self._constants:
            constants = self._constants[ctx.prec] = {}
            for node in self._fixed:
                constants[node] = _visit(node, constants, cell) if node.args else _leaf(node)
        found = self._constants[ctx.prec].copy()
        found[graph.X] = Finding(graph.X, cell.ends())
        for node in self._steps:
            finding = found[node] = _visit(node, found, cell)
            if known and finding.node in known:
                ball = known[finding.node]
                values = as_range(ball.real) if finding.node.real else ball
                found[node] = Finding(finding.node, values)
        return [found[root] for root in self._roots]


def _leaf(node: Node) -> Finding:
    value = leaf_value(node)
    if not value.is_finite():
        return Finding(node, None)
    return Finding(node, as_range(value) if node.real else value)


def _visit(node: Node, found: dict[Node, Finding], cell: Cell) -> Finding:
    args = [found[arg] for arg in node.args]
    if node.op == "select":
        result = _select(node, args, cell)
    elif node.op == "floor":
        result = _floor(args[0], cell)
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
            if term.node.steep and not term.obstacle and _is_negligible(term.size, other.size):
                operands[index] = _frozen(term)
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
    return Finding(node if same else graph.rebuilt(node, operands), values, obstacle)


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
            return function.at(z), 0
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


def _line_ends(u: Finding, cell: Cell) -> list[Fraction] | None:
    """The exact values of a line at the cell's ends, in order. It takes neither inside."""
    line = graph.as_line(u.node)
    if line is None or not line[0]:
        return None
    return sorted(line[0] * cell.exact(end) + line[1] for end in (cell.lower, cell.upper))


def _select(node: Node, args: list[Finding], cell: Cell) -> Finding:
    u, below, zero, above = args
    if u.values is not None:
        lower, upper = u.values
        if lower > 0 or upper < 0:
            return above if lower > 0 else below
        if lower == 0 and upper == 0:
            return zero
        if node.parameter and (lower >= 0 or upper <= 0):
            return above if lower >= 0 else below
        if ends := _line_ends(u, cell):
            if ends[0] >= 0 or ends[1] <= 0:
                return above if ends[0] >= 0 else below
            if below.node is above.node:
                return above
    values = None
    if u.values is not None:
        # A line is zero at one point, where the value does not count and may be infinite.
        reached = not u.values[0] >= 0, graph.as_line(u.node) is None, not u.values[1] <= 0
        branches = [branch for branch, hit in zip(args[1:], reached, strict=True) if hit]
        if all(branch.values is not None for branch in branches):
            values = _union(branches)
    return Finding(node, values, u.obstacle or u.node)


def _union(branches: list[Finding]) -> Any:
    if all(type(branch.values) is tuple for branch in branches):
        lower, upper = branches[0].values
        for branch in branches[1:]:
            lower, upper = lower.min(branch.values[0]), upper.max(branch.values[1])
        return lower, upper
    box = acb(branches[0].ball)
    for branch in branches[1:]:
        box = box.union(acb(branch.ball))
    return box


def _floor(u: Finding, cell: Cell) -> Finding:
    if u.values is None:
        return Finding(graph.floor(u.node), None, u.obstacle or u.node)
    if ends := _line_ends(u, cell):
        least, most = math.floor(ends[0]), math.ceil(ends[1]) - 1
    elif u.size < 2.0**1000:
        least, most = (math.floor(Fraction(*_ratio(end))) for end in u.values)
    else:
        return Finding(
            graph.floor(u.node), ((u.values[0] - 1).lower(), u.values[1]), u.obstacle or u.node
        )
    values: Range = arb(least), arb(most)
    if least == most:
        return Finding(graph.constant(least), values)
    step = graph.add(u.node, graph.constant(-((least + most + 1) // 2)))
    return Finding(graph.floor(u.node), values, u.obstacle or step)


def _ratio(end: Ball) -> tuple[int, int]:
    """Of an exact number, or of one with the same floor if it is tiny."""
    if abs(end) < 0.5:
        return (-1 if end < 0 else 0), 2
    value = end.fmpq()
    return int(value.p), int(value.q)
