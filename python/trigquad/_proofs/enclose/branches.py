"""Which branch of a selection, or which step of a floor, holds on a cell."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

from trigquad._proofs.enclose import graph
from trigquad._proofs.enclose.balls import (
    Ball,
    Range,
    acb,
    arb,
    as_ball,
)
from trigquad._proofs.enclose.cells import Cell
from trigquad._proofs.enclose.graph import Node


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

    @property
    def least(self) -> Ball:
        """A lower bound of the modulus. It may be negative."""
        if type(self.values) is tuple:
            return self.values[0].max(-self.values[1])
        return self.values.abs_lower()


def _line_ends(u: Finding, cell: Cell) -> list[Fraction] | None:
    """The exact values of a sloping line at the cell's ends, in order. It takes neither inside."""
    line = graph.as_line(u.node)
    if line is None or not line[0]:
        return None
    return sorted(line[0] * cell.exact(end) + line[1] for end in (cell.lower, cell.upper))


def select(node: Node, args: list[Finding], cell: Cell) -> Finding:
    u, below, zero, above = args
    values = None
    if u.values is not None:
        lower, upper = u.values
        if lower > 0 or upper < 0:
            return above if lower > 0 else below
        if (lower == 0 and upper == 0) or below.node is zero.node is above.node:
            return zero
        if node.parameter and (lower >= 0 or upper <= 0):
            return above if lower >= 0 else below
        if ends := _line_ends(u, cell):
            if ends[0] >= 0 or ends[1] <= 0:
                return above if ends[0] >= 0 else below
            if below.node is above.node:
                return above
        # A sloping line is zero at one point, where the value does not count and may be infinite.
        # Any other formula may be zero on a whole stretch.
        reached = not lower >= 0, ends is None, not upper <= 0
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


def floor(u: Finding, cell: Cell) -> Finding:
    if u.values is None:
        return Finding(graph.floor(u.node), None, u.obstacle or u.node)
    if (exact := graph.rational_value(u.node)) is not None:
        least = most = math.floor(exact)
    elif ends := _line_ends(u, cell):
        least, most = math.floor(ends[0]), math.ceil(ends[1]) - 1
    elif u.size < 2.0**1000:
        least, most = _floor_of(u.values[0].lower()), _floor_of(u.values[1].upper())
    else:
        return Finding(
            graph.floor(u.node), ((u.values[0] - 1).lower(), u.values[1]), u.obstacle or u.node
        )
    values: Range = arb(least), arb(most)
    if least == most:
        return Finding(graph.constant(least), values)
    step = graph.add(u.node, graph.constant(-((least + most + 1) // 2)))
    return Finding(graph.floor(u.node), values, u.obstacle or step)


def _floor_of(end: Ball) -> int:
    """Of an exact number. A tiny one would be too long as a fraction."""
    if abs(end) < 0.5:
        return -1 if end < 0 else 0
    return int(end.fmpq().floor())
