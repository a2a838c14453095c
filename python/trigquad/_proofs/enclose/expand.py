"""Evaluates a formula in the arithmetic of expansions."""

from collections.abc import Sequence
from fractions import Fraction

from trigquad._proofs.enclose import graph, limits
from trigquad._proofs.enclose.balls import (
    PLUS_MINUS_ONE,
    UNIT_SQUARE,
    ZERO,
    ZERO_TO_ONE,
    may_be_zero,
    rational,
)
from trigquad._proofs.enclose.elementary import ARCTAN, EXP, LOG, SINC, TANH, Power
from trigquad._proofs.enclose.expansions import Expansion, UndecidedError, to_ball
from trigquad._proofs.enclose.graph import Node
from trigquad._proofs.enclose.monomials import UNIT, S, raised
from trigquad._proofs.enclose.program import Program, leaf_value
from trigquad._proofs.enclose.special import ERF, ERFC, Special
from trigquad._proofs.enclose.special_limits import special

# Of the modulus on the real axis, for an argument that grows with no known sign.
_REAL_BOUNDS = {TANH: 1, ARCTAN: 2, SINC: 1, ERF: 1, ERFC: 2}


def expand(
    roots: Sequence[Node], given: dict[Node, Expansion], point: Fraction | None = None
) -> list[Expansion | None]:
    """None for a root that has no expansion. A branch that is not taken need not have one.

    `given` has x, and `point` is its limit if that is known and finite.
    """
    found: dict[Node, Expansion | None] = {**given}
    for node in graph.in_order(roots):
        if node not in given:
            try:
                result = _expanded(node, [found[arg] for arg in node.args], given[graph.X])
                if node.op == "add" and point is not None:
                    result = _without_false_constant(node, result, point)
                found[node] = result.real if node.real and not result.is_real else result
            except UndecidedError:
                found[node] = None
    return [found[root] for root in roots]


def _without_false_constant(node: Node, result: Expansion, point: Fraction) -> Expansion:
    """In log(2 + x) − log(2 − x), the constants cancel on paper but not as balls.

    If the node is analytic in the disc of radius 1/S, and zero at its centre, Schwarz's lemma
    bounds it by S/s times its largest value there.
    """
    constant = result.terms.get(UNIT)
    if constant is None or not may_be_zero(constant) or graph.has_branches([node]):
        return result
    if graph.substituted(node, graph.constant(point)) is not graph.ZERO:
        return result
    start = result.scale.start
    sizes = Program([node]).sizes_on(rational(point) + UNIT_SQUARE / start)
    if sizes is None:
        return result
    return result.of({raised(S, -1): UNIT_SQUARE * sizes[0].abs_upper() * start})


def _known(expansion: Expansion | None) -> Expansion:
    if expansion is None:
        raise UndecidedError
    return expansion


def _expanded(node: Node, args: list[Expansion | None], x: Expansion) -> Expansion:
    if not args:
        exact = graph.rational_value(node)
        return x.number(leaf_value(node) if exact is None else exact)
    u = _known(args[0])
    if node.op == "select":
        sign = u.sign()
        if sign is not None:
            return _known(args[2 + sign])
        either = _known(args[1]).union(_known(args[2])).union(_known(args[3]))
        if node.nonnegative and len(either.terms) == 1:
            return either.of({m: ZERO_TO_ONE * c.abs_upper() for m, c in either.terms.items()})
        return either
    if node.op == "add":
        return u + _known(args[1])
    if node.op == "multiply":
        return u * _known(args[1])
    if node.op == "apply":
        return _applied(node, u)
    if node.op == "floor":
        return _floor(u)
    if node.op == "modulus":
        return limits.power((u * u.conjugate()).real, Fraction(1, 2), nonnegative=True)
    return u.real if node.op == "real" else u.conjugate()


def _applied(node: Node, u: Expansion) -> Expansion:
    function = node.parameter
    if isinstance(function, Power):
        return limits.power(u, function.exponent, node.args[0].nonnegative)
    if function in (EXP, LOG):
        return limits.exp(u) if function == EXP else limits.log(u)
    if function in _REAL_BOUNDS and u.is_real and u.growth > 0 and u.sign() is None:
        return u.number(PLUS_MINUS_ONE * _REAL_BOUNDS[function])
    return special(function, u) if isinstance(function, Special) else limits.elementary(function, u)


def _floor(u: Expansion) -> Expansion:
    limit = to_ball(u.terms.get(UNIT, ZERO)).mid()
    if u.growth <= 0 and abs(limit) < 2.0**52:
        nearest = round(float(limit))
        for whole in (nearest, nearest - 1):
            if (u - whole).sign() in (0, 1) and (u - (whole + 1)).sign() == -1:
                return u.number(whole)
    return u - u.number(ZERO_TO_ONE)
