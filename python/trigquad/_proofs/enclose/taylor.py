"""Taylor models on a disc: slow, but tight where a formula cancels.

A box forgets that its operands depend on the same z, so (1 − cos z)/z² near 0 comes out huge. A
model is a polynomial in w, where z = centre + reach·w and |w| ≤ 1. For each w there are numbers in
its coefficients' balls with which it is the true value. What is cut off widens the constant term.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

from trigquad._proofs.enclose import graph
from trigquad._proofs.enclose.balls import UNIT_SQUARE, ZERO, Ball, acb, acb_poly
from trigquad._proofs.enclose.cells import Cell
from trigquad._proofs.enclose.elementary import Power
from trigquad._proofs.enclose.function import Function
from trigquad._proofs.enclose.graph import Node
from trigquad._proofs.enclose.program import leaf_value

Model = Ball  # an acb_poly

_TERMS = 12
# A model is of use only where a cell's ends differ by less than this factor.
_NARROW = 1.3
# Boxes fail this often before models are first tried, and at most four times that between tries.
_FIRST_WAIT = 16
_LONGEST_WAIT = 16 * _FIRST_WAIT


def _size(coefficients: list[Ball]) -> Ball:
    return sum((c.abs_upper() for c in coefficients), ZERO)


def _product(a: Model, b: Model) -> Model:
    product = a * b
    if product.length() <= _TERMS:
        return product
    return product.truncate(_TERMS) + UNIT_SQUARE * _size(product.coeffs()[_TERMS:])


def _reflected(a: Model) -> Model:
    return acb_poly([c.conjugate() for c in a.coeffs()])


def values_of(a: Model) -> Ball:
    return a[0] + UNIT_SQUARE * _size(a.coeffs()[1:])


def _applied(function: Function, a: Model) -> Model | None:
    if isinstance(function, Power) and (whole := function.whole_exponent or 0) > 0:
        result = a
        for digit in bin(whole)[3:]:
            result = _product(result, result)
            result = _product(result, a) if digit == "1" else result
        return result
    centre = a[0].mid()
    rest = a - centre
    reach = _size(rest.coeffs())
    box = centre + UNIT_SQUARE * reach
    if not function.analytic(box).is_finite():
        return None
    last = function.derivatives(box, _TERMS + 1)[_TERMS]
    result = acb_poly([])
    for k, derivative in reversed(list(enumerate(function.derivatives(centre, _TERMS)))):
        result = _product(result, rest) + acb(derivative) / math.factorial(k)
    return result + UNIT_SQUARE * (acb(last).abs_upper() * reach**_TERMS / math.factorial(_TERMS))


def _modelled(node: Node, args: list[Model]) -> Model | None:
    if not args:
        return acb_poly([leaf_value(node)])
    if node.op == "apply":
        return _applied(node.parameter, args[0])
    if node.op in ("add", "multiply"):
        return args[0] + args[1] if node.op == "add" else _product(*args)
    reflected = _reflected(args[0])
    if node.op == "modulus":
        return _applied(Power(Fraction(1, 2)), _product(args[0], reflected))
    return reflected if node.op == "conjugate" else (args[0] + reflected) * acb(0.5)


def enclosures(roots: Sequence[Node], centre: Ball, reach: Ball) -> list[Ball] | None:
    """Of formulas without branches, on a disc with a real centre. None unless they are analytic."""
    models = {graph.X: acb_poly([centre, reach])}
    for node in graph.in_order(roots):
        if node is not graph.X:
            model = _modelled(node, [models[arg] for arg in node.args])
            if model is None or not values_of(model).is_finite():
                return None
            models[node] = model
    return [values_of(models[root]) for root in roots]


class Patience:
    """Tries Taylor models ever more rarely while they are of no use."""

    def __init__(self) -> None:
        self._wait, self._interval = _FIRST_WAIT, 1

    def is_due(self, cell: Cell) -> bool:
        if cell.far > _NARROW * cell.near:
            return False
        self._wait -= 1
        return self._wait < 0

    def record(self, helped: bool) -> None:
        self._interval = 1 if helped else min(2 * self._interval, _LONGEST_WAIT)
        self._wait = self._interval // 4
