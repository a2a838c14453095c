"""What NumPy's elementwise functions mean, in terms of the graph's few operations."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from trigquad._proofs.enclose import elementary
from trigquad._proofs.enclose.graph import (
    HALF,
    IMAGINARY_UNIT,
    MINUS_ONE,
    ONE,
    PI,
    UNDEFINED,
    ZERO,
    Node,
    add,
    apply,
    conjugate,
    constant,
    divide,
    floor,
    has_branches,
    modulus,
    multiply,
    negate,
    power,
    rational_value,
    real_part,
    select,
    subtract,
)
from trigquad._proofs.trace.undefined import within_domains

Operation = Callable[..., Node]

TWO, TEN = constant(2), constant(10)
exp, log = partial(apply, elementary.EXP), partial(apply, elementary.LOG)
sin, cos = partial(apply, elementary.SIN), partial(apply, elementary.COS)
half, times_i = partial(multiply, HALF), partial(multiply, IMAGINARY_UNIT)


def quotient(a: Node, b: Node) -> Node:
    """0/b has no value on a stretch where b is 0."""
    return within_domains(ZERO, [divide(ONE, b)]) if a is ZERO else divide(a, b)


def sqrt(u: Node) -> Node:
    return power(u, Fraction(1, 2))


def square(u: Node) -> Node:
    return power(u, Fraction(2))


def imaginary_part(u: Node) -> Node:
    return ZERO if u.real else real_part(negate(times_i(u)))


def where(condition: Node, a: Node, b: Node) -> Node:
    if condition.op == "select" and all(arg in (ZERO, ONE) for arg in condition.args[1:]):
        below, zero, above = (a if arg is ONE else b for arg in condition.args[1:])
        return select(condition.args[0], below, zero, above)
    return select(condition if condition.real else modulus(condition), a, b, a)


def sign_bit(u: Node) -> Node:
    """±1. The sign of a zero is unknown, which matters only if u may be 0 on a whole stretch."""
    may_stay_zero = not u.varies or has_branches([u])
    return select(u, MINUS_ONE, UNDEFINED if may_stay_zero else ONE, ONE)


def complex_log(side: Node, u: Node) -> Node:
    """For an argument of complex type. On the cut, `side` is 1 for above and −1 for below."""
    if not u.real:
        return log(u)
    return select(u, add(log(negate(u)), times_i(multiply(side, PI))), UNDEFINED, log(u))


def _is_whole(u: Node) -> bool:
    if u.op in ("add", "multiply"):
        return all(map(_is_whole, u.args))
    return u.op == "floor" or (u.op == "constant" and u.real and u.parameter[0].denominator == 1)


def real_power(base: Node, exponent: Node) -> Node:
    if (value := rational_value(exponent)) is not None:
        return power(base, value)
    if (rational_value(base) or 0) < 0 and _is_whole(exponent):  # a square wave, (−1)^⌊x⌋
        return multiply(cos(multiply(PI, exponent)), real_power(negate(base), exponent))
    general = exp(multiply(exponent, log(base)))
    if not base.real:
        return general
    of_zero = select(real_part(exponent), UNDEFINED, ONE if exponent.real else UNDEFINED, ZERO)
    return select(base, general, of_zero, general)


def complex_power(side: Node, base: Node, exponent: Node) -> Node:
    value = rational_value(exponent)
    if not base.real or (value is not None and value.denominator == 1):
        return real_power(base, exponent)
    angle = multiply(side, PI)
    turn = times_i(side) if exponent is HALF else exp(multiply(times_i(angle), exponent))
    usual = real_power(base, exponent)
    return select(base, multiply(turn, real_power(negate(base), exponent)), usual, usual)


def _odd(positive: Callable[[Node], Node], u: Node) -> Node:
    size = positive(modulus(u))  # which has a value even where the sign of u is unknown
    return select(u, negate(size), ZERO, size, continuous=True)


def arctan(u: Node) -> Node:
    if u.real:
        return apply(elementary.ARCTAN, u)
    return half(times_i(subtract(log(subtract(ONE, times_i(u))), log(add(ONE, times_i(u))))))


def arcsin(u: Node) -> Node:
    return multiply(TWO, arctan(divide(u, add(ONE, sqrt(subtract(ONE, square(u)))))))


def arccos(u: Node) -> Node:
    plain = subtract(half(PI), arcsin(u))
    if not u.real:
        return plain
    # This form vanishes exactly at 1.
    near_one = multiply(TWO, arctan(sqrt(divide(subtract(ONE, u), add(ONE, u)))))
    return select(u, plain, plain, near_one, continuous=True)


def arcsinh(u: Node) -> Node:
    def principal(v: Node) -> Node:
        return log(add(v, sqrt(add(square(v), ONE))))

    return _odd(principal, u) if u.real else principal(u)


def arctan2(y: Node, x: Node) -> Node:
    half_turn = multiply(sign_bit(y), PI)
    flat = add(arctan(divide(y, x)), select(x, half_turn, ZERO, ZERO))
    upright = subtract(half(half_turn), arctan(divide(x, y)))
    return select(subtract(square(x), square(y)), upright, where(y, upright, ZERO), flat)


def real_angle(u: Node) -> Node:
    return select(sign_bit(u), PI, ZERO, ZERO)


def sinc(u: Node) -> Node:
    return apply(elementary.SINC, multiply(PI, u))


def maximum(a: Node, b: Node) -> Node:
    return select(subtract(a, b), b, a, a, continuous=True)


def minimum(a: Node, b: Node) -> Node:
    return select(subtract(a, b), a, a, b, continuous=True)


def truncate(u: Node) -> Node:
    return _odd(floor, u)


def _comparison(below: Node, zero: Node, above: Node) -> Operation:
    return lambda a, b: select(subtract(a, b), below, zero, above)


def _remainder(whole: Callable[[Node], Node], a: Node, b: Node) -> Node:
    return UNDEFINED if b is ZERO else subtract(a, multiply(b, whole(quotient(a, b))))


def truth(u: Node) -> Node:
    return where(u, ONE, ZERO)


# By the names of their ufuncs.
OPERATIONS: dict[str, Operation] = {
    "add": add,
    "subtract": subtract,
    "multiply": multiply,
    "divide": quotient,
    "negative": negate,
    "positive": lambda u: u,
    "reciprocal": partial(divide, ONE),
    "conjugate": conjugate,
    "absolute": modulus,
    "square": square,
    "sqrt": sqrt,
    "power": real_power,
    "float_power": real_power,
    "exp": exp,
    "exp2": partial(real_power, TWO),
    "exp10": partial(real_power, TEN),
    "expm1": lambda u: subtract(exp(u), ONE),
    "log": log,
    "log2": lambda u: divide(log(u), log(TWO)),
    "log10": lambda u: divide(log(u), log(TEN)),
    "log1p": lambda u: log(add(ONE, u)),
    "sin": sin,
    "cos": cos,
    "tan": lambda u: divide(sin(u), cos(u)),
    "sinh": partial(apply, elementary.SINH),
    "cosh": partial(apply, elementary.COSH),
    "tanh": partial(apply, elementary.TANH),
    "arcsin": arcsin,
    "arccos": arccos,
    "arctan": arctan,
    "arcsinh": arcsinh,
    "arccosh": lambda u: log(add(u, multiply(sqrt(subtract(u, ONE)), sqrt(add(u, ONE))))),
    "arctanh": lambda u: half(subtract(log(add(ONE, u)), log(subtract(ONE, u)))),
    "equal": lambda a, b: where(subtract(a, b), ZERO, ONE),
    "not_equal": lambda a, b: truth(subtract(a, b)),
    "logical_and": lambda a, b: where(a, truth(b), ZERO),
    "logical_or": lambda a, b: where(a, ONE, truth(b)),
    "logical_xor": lambda a, b: where(a, where(b, ZERO, ONE), truth(b)),
    "logical_not": lambda u: where(u, ZERO, ONE),
}
# These take no complex argument.
REAL_OPERATIONS: dict[str, Operation] = {
    "fabs": modulus,
    "sign": lambda u: select(u, MINUS_ONE, ZERO, ONE),
    "heaviside": lambda u, at_zero: select(u, ZERO, at_zero, ONE),
    "copysign": lambda a, b: multiply(sign_bit(b), modulus(a)),
    "cbrt": partial(_odd, lambda u: power(u, Fraction(1, 3))),
    "hypot": lambda a, b: sqrt(add(square(a), square(b))),
    "arctan2": arctan2,
    "logaddexp": lambda a, b: log(add(exp(a), exp(b))),
    "maximum": maximum,
    "minimum": minimum,
    "fmax": maximum,
    "fmin": minimum,
    "floor": floor,
    "ceil": lambda u: negate(floor(negate(u))),
    "trunc": truncate,
    "floor_divide": lambda a, b: floor(quotient(a, b)),
    "remainder": partial(_remainder, floor),
    "fmod": partial(_remainder, truncate),
    "less": _comparison(ONE, ZERO, ZERO),
    "less_equal": _comparison(ONE, ONE, ZERO),
    "greater": _comparison(ZERO, ZERO, ONE),
    "greater_equal": _comparison(ZERO, ONE, ONE),
    **dict.fromkeys(("deg2rad", "radians"), lambda u: multiply(u, divide(PI, constant(180)))),
    **dict.fromkeys(("rad2deg", "degrees"), lambda u: multiply(u, divide(constant(180), PI))),
}
# What these become if an argument has a complex type, so that a negative number has a value.
# Each first takes the side of the cut that its first argument is on.
COMPLEX_OPERATIONS: dict[str, Operation] = {
    "sqrt": lambda side, u: complex_power(side, u, HALF),
    "power": complex_power,
    "float_power": complex_power,
    "log": complex_log,
    "log2": lambda side, u: divide(complex_log(side, u), log(TWO)),
    "log10": lambda side, u: divide(complex_log(side, u), log(TEN)),
    "log1p": lambda side, u: complex_log(side, add(ONE, u)),
}
