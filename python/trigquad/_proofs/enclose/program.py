"""Evaluates a formula without selections: at real points, and on boxes of the complex plane."""

import operator
from collections.abc import Callable, Sequence
from fractions import Fraction

from trigquad._proofs.enclose import graph
from trigquad._proofs.enclose.balls import NAN, ONE, Ball, acb, arb, rational
from trigquad._proofs.enclose.bessel import Bessel
from trigquad._proofs.enclose.elementary import COS, COSH, EXP, SIN, SINC, SINH, Power
from trigquad._proofs.enclose.graph import Node

_SQUARE_ROOT = Power(Fraction(1, 2))
_ARITHMETIC = {"add": operator.add, "multiply": operator.mul}
_PARTS: dict[str, Callable[[Ball], Ball]] = {
    "real": lambda z: z.real,
    "conjugate": lambda z: z.conjugate() if type(z) is acb else z,
    "modulus": abs,
}


def leaf_value(node: Node) -> Ball:
    if node.op == "constant":
        real, imaginary = (arb(rational(part)) for part in node.parameter)
        return real if node.real else acb(real, imaginary)
    return {"pi": arb.pi(), "ball": node.parameter}.get(node.op, NAN)


def operate(node: Node, operands: list[list[Ball]]) -> list[Ball]:
    """The node's values at several real x, from those of its operands."""
    if node.op == "apply":
        values: list[Ball] = node.parameter.at_each(operands[0])
        return values
    if node.op in _PARTS:
        return list(map(_PARTS[node.op], operands[0]))
    return list(map(_ARITHMETIC[node.op], *operands))


class Program:
    """The steps that compute `roots`, with the constants taken at the current precision."""

    def __init__(self, roots: Sequence[Node]) -> None:
        order = graph.in_order([*roots, graph.X])
        place = {node: index for index, node in enumerate(order)}
        self.roots = roots
        self._nodes, self._x = order, place[graph.X]
        self._operands = [[place[arg] for arg in node.args] for node in order]
        self._roots = [place[root] for root in roots]
        self._steps = [i for i, node in enumerate(order) if node.varies and node.args]
        self._constants: list[Ball] = []
        for node, operands in zip(order, self._operands, strict=True):
            if node.varies or not operands:
                self._constants.append(None if node.varies else leaf_value(node))
            else:
                self._constants += operate(node, [[self._constants[i]] for i in operands])
        self._boxed: list[Ball] = [
            None if value is None else acb(value) for value in self._constants
        ]
        self._real = all(node.real and node.op != "modulus" for node in order)
        self._plan = [
            (
                i,
                _ARITHMETIC.get(order[i].op),
                self._operands[i][0],
                self._operands[i][-1],
                order[i].real,
            )
            for i in self._steps
        ]
        self._finite = all(value is None or value.is_finite() for value in self._constants)
        self.oscillates = any(_oscillates(order[step]) for step in self._steps)
        self.entire = all(is_entire(order[step]) for step in self._steps)

    def at(self, points: list[Ball]) -> list[list[Ball]]:
        """For each root, its values at narrow real balls."""
        values = [[constant] * len(points) for constant in self._constants]
        values[self._x] = points
        for step in self._steps:
            values[step] = operate(self._nodes[step], [values[i] for i in self._operands[step]])
        return [values[root] for root in self._roots]

    def sizes_on(self, z: Ball) -> list[Ball] | None:
        """For each root, a ball as large as its continuation on the box z and on z's mirror image.

        None unless every step is proved analytic on both. The real part of u continues as
        (u(z) + conj u(conj z))/2, which is why the two boxes go together.
        """
        if not self._finite:
            return None
        upper = self._boxed.copy()
        lower = upper if self._real else self._boxed.copy()
        lower[self._x] = z.conjugate()
        upper[self._x] = z
        for step, arithmetic, a, b, real in self._plan:
            if arithmetic:  # sums and products of finite balls are finite
                upper[step] = arithmetic(upper[a], upper[b])
                if not self._real:
                    lower[step] = arithmetic(lower[a], lower[b])
                continue
            value = upper[step] = self._continued(step, upper, lower)
            if not value.is_finite():
                return None
            if not self._real:
                lower[step] = value.conjugate() if real else self._continued(step, lower, upper)
                if not lower[step].is_finite():
                    return None
        if self._real:
            return [upper[root] for root in self._roots]
        return [upper[root].abs_upper().max(lower[root].abs_upper()) for root in self._roots]

    def _continued(self, step: int, values: list[Ball], mirrored: list[Ball]) -> Ball:
        node, operands = self._nodes[step], self._operands[step]
        u = values[operands[0]]
        if node.op == "apply":
            value = node.parameter.analytic(u)
            if value.is_finite() or not isinstance(node.parameter, Power) or node.parameter.cut:
                return value
            return self._reciprocal(operands[0], values) ** -int(node.parameter.exponent)
        reflected = mirrored[operands[0]].conjugate()
        if node.op == "modulus":
            return _SQUARE_ROOT.analytic(u * reflected)
        return reflected if node.op == "conjugate" else (u + reflected) / 2

    def _reciprocal(self, step: int, values: list[Ball], depth: int = 4) -> Ball:
        """1/u, where u's box holds 0 only because u turns: 1/(exp z + 1) for a large z."""
        node, operands = self._nodes[step], self._operands[step]
        plain = ONE / values[step]
        if plain.is_finite() or not depth or not node.varies:
            return plain
        if node.op == "multiply":
            a, b = (self._reciprocal(i, values, depth - 1) for i in operands)
            return a * b
        if node.op == "add":
            large, small = sorted(operands, key=lambda i: -values[i].abs_upper())
            inverse = self._reciprocal(large, values, depth - 1)
            return inverse / (1 + values[small] * inverse)
        if node.op != "apply":
            return plain
        function, u = node.parameter, values[operands[0]]
        if isinstance(function, Power):
            whole = function.whole_exponent
            if whole is not None and whole > 0:
                return self._reciprocal(operands[0], values, depth - 1) ** whole
            return Power(-function.exponent).analytic(u)
        if function in (SINH, COSH):
            sign = 1 if u.real.mid() > 0 else -1
            falling, square = (-sign * u).exp(), (-2 * sign * u).exp()
            return 2 * falling / (1 + square if function.cosine else sign * (1 - square))
        return (-u).exp() if function == EXP else plain


def _oscillates(node: Node) -> bool:
    if isinstance(node.parameter, Bessel):
        return node.parameter.kind in "jy"
    return node.parameter in (SIN, COS, SINC) or (node.parameter is EXP and not node.real)


def is_entire(node: Node) -> bool:
    if isinstance(node.parameter, Power):
        return not node.parameter.cut and node.parameter.exponent > 0
    return bool(node.parameter.entire) if node.op == "apply" else node.op != "modulus"
