"""What the functions of scipy.special mean, in terms of the graph's few operations."""

from fractions import Fraction
from functools import partial

from trigquad._proofs.enclose import special
from trigquad._proofs.enclose.bessel import Airy, Bessel, ScaledBessel
from trigquad._proofs.enclose.graph import (
    MINUS_ONE,
    ONE,
    PI,
    UNDEFINED,
    ZERO,
    Node,
    add,
    apply,
    constant,
    divide,
    modulus,
    multiply,
    negate,
    power,
    rational_value,
    real_part,
    select,
    subtract,
)
from trigquad._proofs.trace.operations import (
    TWO,
    Operation,
    cos,
    exp,
    half,
    imaginary_part,
    log,
    quotient,
    sqrt,
    square,
    times_i,
    where,
)
from trigquad._proofs.trace.recording import refuse

erfc, erfcx = partial(apply, special.ERFC), partial(apply, special.ERFCX)
gamma = partial(apply, special.GAMMA)


def _order(node: Node) -> Fraction:
    value = rational_value(node)
    if value is None:
        refuse("the order of a special function must be a real constant")
    return value


def bessel(kind: str, order: Node, u: Node) -> Node:
    return apply(Bessel(kind, _order(order)), u)


def _of_whole_order(kind: str, order: Node, u: Node) -> Node:
    """SciPy drops the fraction of the order."""
    return apply(Bessel(kind, Fraction(int(_order(order)))), u)


def _scaled_i(order: Node, u: Node) -> Node:
    product = multiply(bessel("i", order, u), exp(negate(modulus(real_part(u)))))
    if not u.real:
        return product
    scaled = ScaledBessel(Bessel("i", _order(order)))
    mirrored = multiply(power(MINUS_ONE, _order(order)), apply(scaled, negate(u)))
    return select(u, mirrored, product, apply(scaled, u), continuous=True)


def _scaled_k(order: Node, u: Node) -> Node:
    return apply(ScaledBessel(Bessel("k", _order(order))), u)


def _incomplete_gamma(upper: bool, order: Node, u: Node) -> Node:
    if _order(order) <= 0:
        return UNDEFINED
    value = divide(apply(special.IncompleteGamma(_order(order), upper), u), gamma(order))
    return where(u, value, ONE if upper else ZERO)


def _expn(order: Node, u: Node) -> Node:
    n = int(_order(order))  # SciPy drops the fraction.
    if n < 0:
        return UNDEFINED
    value = multiply(
        power(u, Fraction(n - 1)), apply(special.IncompleteGamma(Fraction(1 - n), True), u)
    )
    return where(u, value, constant(Fraction(1, n - 1))) if n > 1 else value


def _expi(u: Node) -> Node:
    """For an argument of real type, SciPy gives the principal value of the integral."""
    return select(u, negate(_expn(ONE, negate(u))), UNDEFINED, apply(special.EI, u))


def _ci(u: Node) -> Node:
    """For an argument of real type, SciPy gives the real part."""
    return apply(special.CI, modulus(u))


def _complex_ci(side: Node, u: Node) -> Node:
    principal = apply(special.CI, u)
    if not u.real:
        return principal
    # Below the cut, SciPy gives now this side's value and now the other's.
    above = add(apply(special.CI, negate(u)), times_i(PI))
    return select(u, select(side, UNDEFINED, UNDEFINED, above), UNDEFINED, principal)


def _gammaln(u: Node) -> Node:
    return select(u, log(modulus(gamma(u))), UNDEFINED, apply(special.LOG_GAMMA, u))


def _wofz(u: Node) -> Node:
    return erfcx(negate(times_i(u)))


def _erfi(u: Node) -> Node:
    value = negate(times_i(apply(special.ERF, times_i(u))))
    return real_part(value) if u.real else value


def _dawsn(u: Node) -> Node:
    if u.real:
        return multiply(half(sqrt(PI)), imaginary_part(_wofz(u)))
    return multiply(half(sqrt(PI)), multiply(exp(negate(square(u))), _erfi(u)))


def _voigt(u: Node, sigma: Node, width: Node) -> Node:
    scale = multiply(sigma, sqrt(TWO))
    profile = real_part(_wofz(divide(add(u, times_i(width)), scale)))
    lorentzian = quotient(width, multiply(PI, add(square(u), square(width))))
    gaussian = exp(negate(square(divide(u, scale))))
    return where(
        sigma, divide(where(width, profile, gaussian), multiply(scale, sqrt(PI))), lorentzian
    )


def _ndtr(u: Node) -> Node:
    return half(erfc(negate(divide(u, sqrt(TWO)))))


def _hankel(sign: Node, order: Node, u: Node) -> Node:
    return add(bessel("j", order, u), multiply(times_i(sign), bessel("y", order, u)))


# By the names of their ufuncs. A tuple stands for a function with several results.
SPECIAL_OPERATIONS: dict[str, Operation | tuple[Operation, ...]] = {
    "erf": partial(apply, special.ERF),
    "erfc": erfc,
    "erfcx": erfcx,
    "erfi": _erfi,
    "wofz": _wofz,
    "dawsn": _dawsn,
    "voigt_profile": _voigt,
    "ndtr": _ndtr,
    "log_ndtr": lambda u: log(_ndtr(u)),
    "gamma": gamma,
    "rgamma": lambda u: divide(ONE, gamma(u)),
    "gammaln": _gammaln,
    "loggamma": partial(apply, special.LOG_GAMMA),
    "psi": partial(apply, special.DIGAMMA),
    "beta": lambda a, b: divide(multiply(gamma(a), gamma(b)), gamma(add(a, b))),
    "gammainc": partial(_incomplete_gamma, False),
    "gammaincc": partial(_incomplete_gamma, True),
    "exp1": partial(_expn, ONE),
    "expn": _expn,
    "expi": _expi,
    "sici": (partial(apply, special.SI), _ci),
    "airy": tuple(partial(apply, Airy(index)) for index in range(4)),
    **{f"{kind}v": partial(bessel, kind) for kind in "jyik"},
    **{f"{kind}n": partial(_of_whole_order, kind) for kind in "yk"},
    **{f"{kind}0": partial(bessel, kind, ZERO) for kind in "jyik"},
    **{f"{kind}1": partial(bessel, kind, ONE) for kind in "jyik"},
    "ive": _scaled_i,
    "i0e": partial(_scaled_i, ZERO),
    "i1e": partial(_scaled_i, ONE),
    "kve": _scaled_k,
    "k0e": partial(_scaled_k, ZERO),
    "k1e": partial(_scaled_k, ONE),
    "hankel1": partial(_hankel, ONE),
    "hankel2": partial(_hankel, MINUS_ONE),
    "expit": lambda u: divide(ONE, add(ONE, exp(negate(u)))),
    "logit": lambda u: log(divide(u, subtract(ONE, u))),
    "exprel": lambda u: where(u, divide(subtract(exp(u), ONE), u), ONE),
    "cosm1": lambda u: subtract(cos(u), ONE),
    "xlogy": lambda a, b: where(a, multiply(a, log(b)), ZERO),
    "xlog1py": lambda a, b: where(a, multiply(a, log(add(ONE, b))), ZERO),
}
# What these become if the argument has a complex type. Each first takes the side of the cut.
# SciPy's complex Ei takes neither side's value on its cut, so it has none there.
COMPLEX_SPECIAL_OPERATIONS: dict[str, Operation | tuple[Operation, ...]] = {
    "expi": lambda _, u: apply(special.EI, u),
    "sici": (lambda _, u: apply(special.SI, u), _complex_ci),
}
