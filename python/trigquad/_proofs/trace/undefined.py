"""Where NumPy has a NaN on a whole stretch, the formula must have no value either.

A proof refuses such a stretch. Were the NaN simplified away, a later comparison or `np.nan_to_num`
would go one way in NumPy and the other in the formula.
"""

from collections.abc import Iterable

from trigquad._proofs.enclose import graph
from trigquad._proofs.enclose.graph import Node
from trigquad._proofs.enclose.program import is_entire
from trigquad._proofs.trace.recording import current


def _may_lack_values(root: Node) -> bool:
    """On a stretch: beyond the end of a domain, or at a pole where the argument stays put."""
    for node in graph.in_order([root]):
        if node is graph.UNDEFINED:
            return True
        if node.op == "apply" and not is_entire(node):
            argument = node.args[0]
            if node.parameter.cut and argument.real and not argument.nonnegative:
                return True
            if not argument.varies or graph.has_branches([argument]):
                return True
    return False


def within_domains(result: Node, operands: Iterable[Node]) -> Node:
    """The result, but only where the operands have values: 0·log x has none for x < 0."""
    for operand in filter(_may_lack_values, operands):
        real = operand if operand.real else graph.modulus(operand)
        result = graph.select(real, result, result, result)
    return result


def unmasked(node: Node, *, nan_is_zero: bool = False) -> Node:
    """For an operation that can tell a NaN from 0.

    (x > 1)·√(x − 1) counts as 0 below 1, as its author means it to, but NumPy has a NaN there. If
    the operation makes 0 of that NaN, the two agree, and so do any multiples of them.
    """
    factors = current().masked_factors
    pending, roots = [node] if factors else [], []
    while pending:
        part = pending.pop()
        if nan_is_zero and (part in factors or part.op == "multiply"):
            pending += [factors[part]] if part in factors else part.args
        else:
            roots.append(part)
    return within_domains(node, (factors[n] for n in graph.in_order(roots) if n in factors))
