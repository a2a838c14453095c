"""Elementary functions of an expansion, which may be unbounded or tend to a singularity."""

# With a ball, whose type is Any, as an operand, mypy loses the type of an expansion.
# mypy: warn-return-any=False

from fractions import Fraction

from trigquad._proofs.enclose.balls import (
    ONE,
    PLUS_MINUS_ONE,
    UNIT_SQUARE,
    ZERO,
    ZERO_TO_ONE,
    Ball,
    acb,
    arb,
    fmpq,
    may_be_zero,
    rational,
)
from trigquad._proofs.enclose.elementary import (
    ARCTAN,
    EXP,
    LOG,
    SIN,
    Arctan,
    Hyperbolic,
    Power,
    Sinc,
    Tanh,
    Wave,
)
from trigquad._proofs.enclose.expansions import Expansion, UndecidedError, as_coefficient, to_ball
from trigquad._proofs.enclose.function import Function
from trigquad._proofs.enclose.monomials import LOG_S, UNIT, Generator, compare, monomial, raised

IMAGINARY_UNIT = acb(0, 1)


def exp(u: Expansion) -> Expansion:
    """Each unbounded term makes a generator with its real part, and turns with the other."""
    powers: dict[Generator, Fraction] = {}
    bounded, phase = {}, rational(1)
    base = u.base or u
    for m, c in base.terms.items():
        if compare(m, UNIT) <= 0:
            bounded[m] = c * u.factor
            continue
        if type(c) is acb:
            phase = phase if c.imag.is_zero() else UNIT_SQUARE
            c = c.real
        rate = as_coefficient(c)
        if type(rate) is fmpq:
            generator, share = m.exponential, rate * u.factor
        else:
            generator, share = base.generators.setdefault(m, Generator(rate, m)), u.factor
        powers[generator] = Fraction(int(share.p), int(share.q))
    return u.of(bounded).taylor(EXP) * u.of({monomial(powers): phase})


def _side_of_cut(u: Expansion) -> int | None:
    """±1 if the normalised u tends to the negative axis, and keeps above or below it."""
    lead = u.terms.get(UNIT)
    if type(lead) is not acb and (lead is None or u.is_real):
        return None
    return u.imag.sign() if to_ball(lead).real < 0 else None


def log(u: Expansion) -> Expansion:
    lead, rest = u.normalised()
    result = u.of(lead.logarithm)
    if lead.log_power != 0:  # 0 < log log s ≤ log_ratio·log s
        result += u.of({LOG_S: ZERO_TO_ONE * u.scale.log_ratio * lead.log_power})
    if side := _side_of_cut(rest):
        return result + (-rest).taylor(LOG) + acb(0, side * arb.pi())
    return result + rest.taylor(LOG)


def power(u: Expansion, exponent: Fraction | int, nonnegative: bool = False) -> Expansion:
    """`nonnegative` says that the base is known to be so, whatever its balls allow."""
    exponent = Fraction(exponent)
    if exponent.denominator == 1 and exponent >= 0:
        return _natural_power(u, exponent.numerator)
    if not u.terms and exponent > 0:
        return u
    lead, rest = u.normalised()
    factor: Ball = rational(1)
    constant = rest.terms.get(UNIT, ZERO)
    if type(constant) is fmpq and (constant > 0 or exponent.denominator == 1):
        # About 1 the Taylor coefficients are rational.
        rest *= 1 / constant
        whole = exponent.denominator == 1 and abs(exponent) < 64
        factor = constant**exponent.numerator if whole else Power(exponent).at(arb(constant))
    elif side := _side_of_cut(rest):
        rest, factor = -rest, acb(arb(side * rational(exponent))).exp_pi_i()
    scaled = u.of({raised(lead, exponent): as_coefficient(factor)})
    if exponent > 0 and (nonnegative or not rest.is_real) and rest.values().contains(arb(0)):
        size = rest.values().abs_upper() ** arb(rational(exponent))
        return scaled * ((ZERO_TO_ONE if rest.is_real else UNIT_SQUARE) * size)
    return scaled * rest.taylor(Power(exponent))


def _natural_power(u: Expansion, exponent: int) -> Expansion:
    if exponent < 2:
        return u if exponent else u.number(1)
    if exponent == 2 and u.is_real and u.growth == 0 and may_be_zero(u.terms.get(UNIT, ONE)):
        return u.number(ZERO_TO_ONE * u.values().abs_upper() ** 2)  # so 1 + cos² s stays positive
    root = _natural_power(u, exponent // 2)
    square = _natural_power(root, 2) if exponent > 2 else u * u
    return square * u if exponent % 2 else square


def sign_of(u: Expansion) -> int:
    sign = u.sign()
    if not sign:
        raise UndecidedError
    return sign


def elementary(function: Function, u: Expansion) -> Expansion:
    """For any function but exp, log and a power, whose rules are above."""
    if u.growth <= 0:
        return u.taylor(function)
    if isinstance(function, Wave):
        if u.is_real:
            return u.number(PLUS_MINUS_ONE)
        turned = elementary(Hyperbolic(function.cosine), u * IMAGINARY_UNIT)
        return turned if function.cosine else turned * -IMAGINARY_UNIT
    if isinstance(function, Sinc):
        return elementary(SIN, u) * power(u, -1)
    if isinstance(function, Hyperbolic):
        return (exp(u) + exp(-u) * (1 if function.cosine else -1)) * Fraction(1, 2)
    sign = sign_of(u.real)
    if isinstance(function, Tanh):
        return (power(exp(u * (-2 * sign)) + 1, -1) * 2 - 1) * sign
    assert isinstance(function, Arctan)
    return -power(u, -1).taylor(ARCTAN) + sign * arb.pi() / 2
