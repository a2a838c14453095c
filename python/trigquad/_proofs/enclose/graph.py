"""A formula in x, as a graph in which equal subexpressions are one node.

The builders simplify only in ways that are exact. Constants are rational, so that a coefficient
that vanishes on paper vanishes here.
"""

import sys
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any
from weakref import WeakValueDictionary

from trigquad._proofs.enclose.elementary import COSH, EXP, Power
from trigquad._proofs.enclose.function import Function

# The most bits in a power of a constant that is worked out exactly.
_MOST_EXACT_BITS = 4096


class Node:
    """One operation, with its `parameter`:

    x, pi, undefined    leaves
    constant            the real and imaginary parts, as Fractions
    ball                a ball that holds a term which is too small to matter
    add, multiply       a constant operand comes first
    apply               a Function
    real, conjugate, modulus, floor
    rounded             its operand as a step in doubles may give it; no proof meets one. The
                        parameter says that even a double may be changed.
    select              (u, a, b, c) is a, b or c as u is negative, zero or positive; the parameter
                        says that the three agree where u is zero
    """

    __slots__ = ("__weakref__", "args", "nonnegative", "op", "parameter", "real", "steep", "varies")

    def __init__(self, op: str, args: tuple["Node", ...], parameter: Any, real: bool) -> None:
        self.op, self.args, self.parameter = op, args, parameter
        self.real = real  # for every real x
        self.varies: bool = op == "x" or any(arg.varies for arg in args)
        self.steep: bool = self.varies and (
            any(arg.steep for arg in args) or (op == "apply" and parameter.steep)
        )
        self.nonnegative: bool = real and _is_nonnegative(self)


def _is_nonnegative(node: Node) -> bool:
    op, args, parameter = node.op, node.args, node.parameter
    if op == "constant":
        return bool(parameter[0] >= 0)
    if op in ("add", "multiply", "floor"):
        return all(arg.nonnegative for arg in args)
    if op == "apply" and isinstance(parameter, Power):
        whole = parameter.whole_exponent
        return whole is None or whole % 2 == 0 or args[0].nonnegative
    if op == "select":
        u, below, zero, above = args
        return (
            (below.nonnegative or below is negate(u))
            and (zero.nonnegative or zero in (u, negate(u)))
            and (above.nonnegative or above is u)
        )
    return op in ("modulus", "pi") or (op == "apply" and parameter in (EXP, COSH))


_nodes: WeakValueDictionary[Any, Node] = WeakValueDictionary()


def _node(op: str, args: tuple[Node, ...], parameter: Any = None, real: bool | None = None) -> Node:
    key = op, args, parameter
    node = _nodes.get(key)
    if node is None:
        real = all(arg.real for arg in args) if real is None else real
        node = _nodes[key] = Node(op, args, parameter, real)
    return node


def constant(real: Fraction | float, imaginary: Fraction | float = 0) -> Node:
    return _node("constant", (), (Fraction(real), Fraction(imaginary)), not imaginary)


X, PI, UNDEFINED = _node("x", ()), _node("pi", ()), _node("undefined", ())
ZERO, ONE, MINUS_ONE, HALF, IMAGINARY_UNIT = *map(constant, (0, 1, -1, 0.5)), constant(0, 1)


def rational_value(node: Node) -> Fraction | None:
    return node.parameter[0] if node.op == "constant" and node.real else None


def factored(node: Node) -> tuple[Node, Node]:
    """A constant factor, and the rest."""
    if node.op == "constant":
        return node, ONE
    if node.op == "multiply" and node.args[0].op == "constant":
        return node.args[0], node.args[1]
    return ONE, node


def as_line(node: Node) -> tuple[Fraction, Fraction] | None:
    """(a, b) if the node is a·x + b with real a and b."""
    if not node.real:
        return None
    factor, rest = factored(node)
    a = factor.parameter[0]
    if rest is ONE:
        return Fraction(0), a
    if rest is X:
        return a, Fraction(0)
    if rest.op == "add" and rest.args[1] is X and rest.args[0].op == "constant":
        return a, a * rest.args[0].parameter[0]
    return None


def add(a: Node, b: Node) -> Node:
    if b.op == "constant":
        a, b = b, a
    if a is ZERO:
        return b
    if b.op == "constant":
        return constant(a.parameter[0] + b.parameter[0], a.parameter[1] + b.parameter[1])
    if (first := as_line(a)) and (second := as_line(b)):
        # As slope·(x − root), a line is exactly zero at its root.
        slope, offset = first[0] + second[0], first[1] + second[1]
        if not slope:
            return constant(offset)
        return multiply(
            constant(slope), _node("add", (constant(offset / slope), X)) if offset else X
        )
    (p, u), (q, v) = factored(a), factored(b)
    return multiply(add(p, q), u) if u is v else _node("add", (a, b))


def multiply(a: Node, b: Node) -> Node:
    if a is ONE or b is ONE:
        return b if a is ONE else a
    if a is ZERO or b is ZERO:
        return UNDEFINED if UNDEFINED in (a, b) else ZERO
    (p, u), (q, v) = factored(a), factored(b)
    if p is ONE or q is ONE:
        factor = q if p is ONE else p
    else:
        (pr, pi), (qr, qi) = p.parameter, q.parameter
        factor = constant(pr * qr - pi * qi, pr * qi + pi * qr)
    if u is ONE or v is ONE:
        rest = v if u is ONE else u
    else:
        rest = power(u, Fraction(2)) if u is v else _node("multiply", (u, v))
    if factor is ONE or rest is ONE:
        return rest if factor is ONE else factor
    return _node("multiply", (factor, rest))


def negate(a: Node) -> Node:
    return multiply(MINUS_ONE, a)


def subtract(a: Node, b: Node) -> Node:
    return add(a, negate(b))


def divide(a: Node, b: Node) -> Node:
    return multiply(a, power(b, Fraction(-1)))


def _constant_power(base: Node, exponent: int) -> Node | None:
    real, imaginary = base.parameter
    bits = sum(n.bit_length() for part in base.parameter for n in part.as_integer_ratio())
    if bits * abs(exponent) > _MOST_EXACT_BITS:
        return None
    if base.real:
        return constant(real**exponent)
    if exponent < 0:
        square = real * real + imaginary * imaginary
        base = constant(real / square, -imaginary / square)
    result = ONE
    for _ in range(abs(exponent)):
        result = multiply(result, base)
    return result


def power(base: Node, exponent: Fraction) -> Node:
    if exponent == 0 or base is ONE:
        return ONE
    if exponent == 1:
        return base
    if base is ZERO:
        return ZERO if exponent > 0 else UNDEFINED
    if exponent.denominator == 1:
        factor, rest = factored(base)
        if factor is not ONE and (raised := _constant_power(factor, exponent.numerator)):
            return multiply(raised, power(rest, exponent))
        if base.parameter is EXP:
            return apply(EXP, multiply(constant(exponent), base.args[0]))
        if isinstance(base.parameter, Power) and not base.parameter.cut:
            return power(base.args[0], exponent * base.parameter.exponent)
        if base.op == "modulus" and exponent % 2 == 0:  # the square is analytic at a zero
            return power(real_part(multiply(base.args[0], conjugate(base.args[0]))), exponent / 2)
    return _node("apply", (base,), Power(exponent))


def apply(function: Function, argument: Node) -> Node:
    if isinstance(function, Power):
        return power(argument, function.exponent)
    return _node("apply", (argument,), function)


def real_part(a: Node) -> Node:
    if a.op == "constant":
        return constant(a.parameter[0])
    return a if a.real else _node("real", (a,), real=True)


def conjugate(a: Node) -> Node:
    return a if a.real else _node("conjugate", (a,))


def modulus(a: Node) -> Node:
    if a.real:
        return a if a.nonnegative else select(a, negate(a), a, a, continuous=True)
    return _node("modulus", (a,), real=True)


def floor(a: Node) -> Node:
    value = rational_value(a)
    return _node("floor", (a,)) if value is None else constant(value // 1)


def rounded(a: Node, *, always: bool = False) -> Node:
    """Nothing is simplified across it. A constant that is a double needs no rounding."""
    is_double = a.op == "constant" and all(
        abs(part) <= sys.float_info.max and part == float(part) for part in a.parameter
    )
    return a if is_double else _node("rounded", (a,), always)


def select(u: Node, below: Node, zero: Node, above: Node, continuous: bool = False) -> Node:
    if (value := rational_value(u)) is not None:
        return below if value < 0 else above if value > 0 else zero
    return _node("select", (u, below, zero, above), continuous)


def rebuilt(node: Node, args: Sequence[Node]) -> Node:
    """The same operation on other operands. It is neither a leaf nor a selection."""
    if node.op == "apply":
        return apply(node.parameter, args[0])
    if node.op in ("add", "multiply"):
        return (add if node.op == "add" else multiply)(*args)
    if node.op == "modulus":  # `modulus` would make a selection of a real operand
        return _node("modulus", (args[0],), real=True)
    return (real_part if node.op == "real" else conjugate)(args[0])


def substituted(root: Node, x: Node) -> Node:
    """A formula without branches, with another in place of x."""
    found = {X: x}
    for node in in_order([root]):
        if node.args:
            found[node] = rebuilt(node, [found.get(arg, arg) for arg in node.args])
    return found.get(root, root)


def has_branches(roots: Iterable[Node]) -> bool:
    return any(node.op in ("select", "floor") for node in in_order(roots))


def in_order(roots: Iterable[Node]) -> list[Node]:
    """Every node that the roots need, each after its operands."""
    done: dict[Node, None] = {}
    stack = list(roots)
    while stack:
        waiting = [arg for arg in stack[-1].args if arg not in done]
        if waiting:
            stack += waiting
        else:
            done[stack.pop()] = None
    return list(done)
