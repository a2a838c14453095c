"""Rewrites a formula as a₀(x) + Σ a_k(x)·cos kx + b_k(x)·sin kx, with doubles k.

The amplitudes of sinc² x or J₁(x)² do not oscillate, so a few polynomials follow them through any
number of waves. Each step is an identity whatever k is. So a poor k, or a wave that no rule takes
apart, leaves an amplitude that oscillates, and never a wrong one.
"""

import functools
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from trigquad._proofs.enclose import graph
from trigquad._proofs.enclose.balls import ZERO, acb
from trigquad._proofs.enclose.bessel import Bessel, ScaledBessel
from trigquad._proofs.enclose.cells import FARTHEST, Cell
from trigquad._proofs.enclose.elementary import COS, EXP, SIN, SINC, Power
from trigquad._proofs.enclose.graph import Node
from trigquad._proofs.enclose.program import Program
from trigquad._proofs.enclose.survey import Surveyor

# Each wavenumber adds to the cost of every frequency, and products multiply their number.
MOST_WAVENUMBERS = 16

# Σ amplitude·exp(ikx), by k.
Sum = dict[Fraction, Node]


class Carrier(NamedTuple):
    wavenumber: float
    is_sine: bool


class Modulation(NamedTuple):
    carriers: list[Carrier]  # the constant 1, and then the cosine and the sine of each wavenumber
    amplitudes: list[Node]  # for each carrier, those of all components


class _TooManyError(Exception):
    pass


def modulation(roots: Sequence[Node], cell: Cell) -> Modulation | None:
    """Of formulas without selections. It holds on the cell. None if there are too many waves."""
    sums: dict[Node, Sum] = {}
    try:
        for node in graph.in_order(roots):
            sums[node] = _as_sum(node, [sums[arg] for arg in node.args], cell)
    except _TooManyError:
        return None
    rounded = [_collected(map(_at_a_double, sums[root].items())) for root in roots]
    wavenumbers = sorted({abs(k) for terms in rounded for k in terms if k})
    if len(wavenumbers) > MOST_WAVENUMBERS:
        return None
    carriers = [Carrier(0.0, False)]
    amplitudes = [terms.get(Fraction(0), graph.ZERO) for terms in rounded]
    for k in wavenumbers:
        pairs = [(terms.get(k, graph.ZERO), terms.get(-k, graph.ZERO)) for terms in rounded]
        carriers += Carrier(float(k), False), Carrier(float(k), True)
        amplitudes += [graph.add(*pair) for pair in pairs]
        amplitudes += [_times(1j, graph.subtract(*pair)) for pair in pairs]
    return Modulation(carriers, amplitudes)


def _as_sum(node: Node, args: list[Sum], cell: Cell) -> Sum:
    function = node.parameter if node.op == "apply" and node.varies else None
    if function is EXP:
        return _exponential(node.args[0])
    if function in (COS, SIN, SINC):
        return _wave(function is COS, node.args[0], function is SINC)
    if isinstance(function, Bessel) and function.kind in "jy" and node.real:
        return _bessel(function, node.args[0], cell) or {Fraction(0): node}
    if any(k for terms in args for k in terms):
        if node.op in ("add", "multiply"):
            return (_plus if node.op == "add" else _product)(*args)
        if node.op in ("real", "conjugate"):
            return (_real_part if node.op == "real" else _conjugate)(args[0])
        if isinstance(function, Power) and function.exponent in range(2, MOST_WAVENUMBERS):
            return functools.reduce(_product, args * int(function.exponent))
    return {Fraction(0): node}


def _times(factor: complex, node: Node) -> Node:
    return graph.multiply(graph.constant(factor.real, factor.imag), node)


def _collected(terms: Iterable[tuple[Fraction, Node]]) -> Sum:
    found: Sum = {}
    for k, amplitude in terms:
        found[k] = graph.add(found.get(k, graph.ZERO), amplitude)
    if len(found) > 2 * MOST_WAVENUMBERS + 1:
        raise _TooManyError
    return found


def _plus(first: Sum, second: Sum) -> Sum:
    return _collected((*first.items(), *second.items()))


def _product(first: Sum, second: Sum) -> Sum:
    return _collected(
        (k + m, graph.multiply(a, b)) for k, a in first.items() for m, b in second.items()
    )


def _scaled(factor: Node, terms: Sum) -> Sum:
    return {k: graph.multiply(factor, amplitude) for k, amplitude in terms.items()}


def _conjugate(terms: Sum) -> Sum:
    return {-k: graph.conjugate(amplitude) for k, amplitude in terms.items()}


def _real_part(terms: Sum) -> Sum:
    return _scaled(graph.HALF, _plus(terms, _conjugate(terms)))


def _slope_and_rest(u: Node) -> tuple[Node, Node]:
    """u = slope·x + rest, where the slope does not vary."""
    found = {graph.X: (graph.ONE, graph.ZERO)}
    for node in graph.in_order([u]):
        parts = [found.get(arg, (graph.ZERO, arg)) for arg in node.args]
        if all(slope is graph.ZERO for slope, _ in parts):
            continue
        if node.op == "add":
            (a, b), (c, d) = parts
            found[node] = graph.add(a, c), graph.add(b, d)
        elif node.op == "multiply" and node.args[0].varies != node.args[1].varies:
            factor, other = sorted(node.args, key=lambda arg: arg.varies)
            slope, rest = found[other]
            found[node] = graph.multiply(factor, slope), graph.multiply(factor, rest)
    return found.get(u, (graph.ZERO, u))


def _exponential(u: Node) -> Sum:
    """ikx is taken from the slope and not from u, as in a wide box it would not cancel."""
    slope, rest = _slope_and_rest(u)
    turning = acb(Program([slope]).at([ZERO])[0][0]).imag
    k = Fraction(float(turning)) if abs(turning) < FARTHEST else Fraction(0)
    if k:
        u = graph.add(graph.multiply(graph.add(slope, graph.constant(0, -k)), graph.X), rest)
    return {k: graph.ONE if u is graph.ZERO else graph.apply(EXP, u)}


def _wave(is_cosine: bool, u: Node, is_over_u: bool) -> Sum:
    forward, backward = _exponential(_times(1j, u)), _exponential(_times(-1j, u))
    if is_cosine:
        return _scaled(graph.HALF, _plus(forward, backward))
    factor = _times(-0.5j, graph.power(u, Fraction(-1)) if is_over_u else graph.ONE)
    return _scaled(factor, _plus(forward, _scaled(graph.MINUS_ONE, backward)))


def _bessel(function: Bessel, u: Node, cell: Cell) -> Sum | None:
    """For u > 0, J + iY = (2/π)·exp(−iπ(ν + 1)/2)·K(−iu), by DLMF 10.27.8."""
    values = Surveyor([u]).survey(cell)[0].values
    is_mirrored = values is not None and not function.cut and bool(values[1] < 0)
    if not is_mirrored and (values is None or not values[0] > 0):
        return None
    # Y is the real part after one more quarter turn back, and J(−u) is (−1)^ν·J(u).
    turns = function.order * (3 if is_mirrored else 1) + (2 if function.kind == "y" else 1)
    u = graph.negate(u) if is_mirrored else u
    phase = graph.apply(EXP, graph.multiply(graph.constant(0, -turns / 2), graph.PI))
    size = graph.apply(ScaledBessel(Bessel("k", function.order)), _times(-1j, u))
    amplitude = graph.multiply(graph.divide(_times(2, phase), graph.PI), size)
    return _real_part(_scaled(amplitude, _exponential(_times(1j, u))))


def _at_a_double(term: tuple[Fraction, Node]) -> tuple[Fraction, Node]:
    """What rounding takes from the wavenumber stays in the amplitude, as a very slow wave."""
    k, amplitude = term
    nearest = Fraction(float(k))
    slow = graph.apply(EXP, graph.multiply(graph.constant(0, k - nearest), graph.X))
    return nearest, amplitude if nearest == k else graph.multiply(amplitude, slow)
