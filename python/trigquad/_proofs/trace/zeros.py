"""The sign of a zero imaginary part, by which NumPy picks the side of a branch cut.

√(−x + 0j) is i√x, but √(−(x + 0j)) is −i√x. So an entry of a complex array whose value is real
carries its side: a formula that is 1 for +0 and −1 for −0. An entry that is a bare node has an
unknown side, and a function of it has no value on the cut.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from trigquad._proofs.enclose import graph
from trigquad._proofs.enclose.graph import ONE, UNDEFINED, Node, multiply, negate
from trigquad._proofs.trace import operations
from trigquad._proofs.trace.operations import sign_bit


@dataclass(frozen=True)
class OnAxis:
    node: Node
    side: Node


Entry = Node | OnAxis


def entry(node: Node, side: Node) -> Entry:
    return OnAxis(node, side) if node.real and side is not UNDEFINED else node


def node_of(value: Entry) -> Node:
    return value.node if isinstance(value, OnAxis) else value


def side_of(value: Entry) -> Node:
    return value.side if isinstance(value, OnAxis) else UNDEFINED


def where(condition: Entry, a: Entry, b: Entry) -> Entry:
    mask, first, second = node_of(condition), side_of(a), side_of(b)
    side = first if first is second else operations.where(mask, first, second)
    return entry(operations.where(mask, node_of(a), node_of(b)), side)


def _of_sum(first: Node, second: Node) -> Node:
    """A sum of zeros is −0 only if both are."""
    if ONE in (first, second):
        return ONE
    return graph.select(first, second, ONE, ONE)


def side_after(name: str, operands: Sequence[Entry], *, in_python: bool) -> Node:
    """The side of a real result of the ufunc of this name, by the rules of IEEE arithmetic.

    Python's own products and quotients of complex numbers differ between its versions.
    """
    a, b = node_of(operands[0]), node_of(operands[-1])
    p, q = side_of(operands[0]), side_of(operands[-1])
    if name in ("positive", "negative", "conjugate"):
        return p if name == "positive" else negate(p)
    if name in ("add", "subtract"):
        return _of_sum(p, q if name == "add" else negate(q))
    if in_python or not (a.real and b.real):
        return UNDEFINED
    if name == "square" or (name == "power" and b is operations.TWO):
        return multiply(sign_bit(a), p)
    if name == "multiply":
        return _of_sum(multiply(sign_bit(a), q), multiply(sign_bit(b), p))
    if name == "divide":  # In Smith's method, the imaginary part is (p − a·q/b)/b.
        crossed = multiply(multiply(sign_bit(a), sign_bit(b)), q)
        return multiply(_of_sum(p, negate(crossed)), sign_bit(b))
    return UNDEFINED
