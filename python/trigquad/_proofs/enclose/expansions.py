"""An arithmetic of expansions that hold on all of s ≥ S, not only in the limit.

An expansion is Σ c·m over monomials m. Each c is a rational number or a ball, and the claim is that
for every s ≥ S there are numbers in the balls with which the sum is the true value. So it needs no
remainder: a term that is cut off widens the coefficient of a larger one. No probe is involved, and
nothing can hide at any s.
"""

import math
from fractions import Fraction
from typing import Any

from trigquad._proofs.enclose.balls import (
    ZERO,
    ZERO_TO_ONE,
    Ball,
    acb,
    arb,
    as_ball,
    as_range,
    fmpq,
    radius,
    rational,
    touches_cut,
)
from trigquad._proofs.enclose.function import Function
from trigquad._proofs.enclose.monomials import (
    UNIT,
    Generator,
    Monomial,
    Scale,
    by_growth,
    compare,
    over,
    times,
)

# Beyond this many terms that cannot be merged, the start S is too small to be worth the work.
_MOST_TERMS = 48
# A Taylor series in an argument that ranges this widely is looser than the function's own range.
_WIDEST_ARGUMENT = 2
# A ball is made a fraction only if that stays short.
_MOST_EXPONENT = 4096


class UndecidedError(Exception):
    """No expansion was found for this S. A larger S, or more terms, may give one."""


def as_coefficient(value: Any) -> Ball:
    """A rational number where the value is one, so that cancellation can be exact."""
    if type(value) in (int, Fraction):
        return rational(value)
    if type(value) is fmpq:
        return value
    if not value.is_finite():
        raise UndecidedError
    if type(value) is acb and value.imag.is_zero():
        value = value.real
    if type(value) is arb and value.is_exact() and abs(value.man_exp()[1]) < _MOST_EXPONENT:
        return value.fmpq()
    return value


def _is_zero(coefficient: Ball) -> bool:
    """Exactly. For a ball, ``!= 0`` would say that it cannot be zero."""
    return bool(coefficient == 0)


def to_ball(coefficient: Ball) -> Ball:
    return arb(coefficient) if type(coefficient) is fmpq else coefficient


class Expansion:
    """`terms` run from the largest monomial down. About `order` of them are kept."""

    def __init__(self, scale: Scale, order: int, terms: dict[Monomial, Ball]) -> None:
        self.scale, self.order = scale, order
        # This is `factor` times the expansion `base`. Their exponentials share generators, so that
        # exp(u) and exp(−u/2) combine even if u's coefficients are balls.
        self.base: Expansion | None = None
        self.factor = fmpq(1)
        self.generators: dict[Monomial, Generator] = {}
        kept = sorted((m for m, c in terms.items() if not _is_zero(c)), key=by_growth, reverse=True)
        self.terms = {m: terms[m] for m in kept[:order]}
        for m in kept[order:]:
            last = kept[order - 1]
            ratio = scale.supremum(over(m, last))
            if ratio is None:
                self.terms[m] = terms[m]
            else:
                self.terms[last] = self.terms[last] + ZERO_TO_ONE * ratio * terms[m]
        if len(self.terms) > _MOST_TERMS:
            raise UndecidedError

    def of(self, terms: dict[Monomial, Ball]) -> "Expansion":
        return Expansion(self.scale, self.order, terms)

    def number(self, value: Any) -> "Expansion":
        return value if isinstance(value, Expansion) else self.of({UNIT: as_coefficient(value)})

    def __add__(self, other: Any) -> "Expansion":
        terms = self.terms.copy()
        for m, c in self.number(other).terms.items():
            terms[m] = terms[m] + c if m in terms else c
        return self.of(terms)

    def __mul__(self, other: Any) -> "Expansion":
        other = self.number(other)
        for a, b in ((self, other), (other, self)):
            if len(a.terms) == 1 and type(a.terms.get(UNIT)) is fmpq:
                return b.scaled(a.terms[UNIT])
        terms: dict[Monomial, Ball] = {}
        for n, d in other.terms.items():
            for m, c in self.terms.items():
                product = times(m, n)
                terms[product] = terms[product] + c * d if product in terms else c * d
        return self.of(terms)

    def __neg__(self) -> "Expansion":
        return self.scaled(fmpq(-1))

    def scaled(self, factor: Ball) -> "Expansion":
        """By a rational number other than 0."""
        result = self.of({})
        result.terms = {m: c * factor for m, c in self.terms.items()}
        result.base, result.factor = self.base or self, self.factor * factor
        return result

    def __sub__(self, other: Any) -> "Expansion":
        return self + -self.number(other)

    @property
    def is_real(self) -> bool:
        return not any(type(c) is acb for c in self.terms.values())

    @property
    def real(self) -> "Expansion":
        return self.of({m: c.real if type(c) is acb else c for m, c in self.terms.items()})

    @property
    def imag(self) -> "Expansion":
        return self.of({m: c.imag for m, c in self.terms.items() if type(c) is acb})

    def conjugate(self) -> "Expansion":
        return self.of({m: c.conjugate() if type(c) is acb else c for m, c in self.terms.items()})

    @property
    def growth(self) -> int:
        """1 if it is unbounded, −1 if it tends to 0, and otherwise 0."""
        return compare(next(iter(self.terms)), UNIT) if self.terms else -1

    def values(self) -> Ball:
        """A ball that holds every value, and the limit."""
        total = to_ball(self.terms.get(UNIT, ZERO))
        for m, c in self.terms.items():
            if m is not UNIT:
                size = self.scale.supremum(m)
                if size is None:
                    raise UndecidedError
                total = total + ZERO_TO_ONE * size * c
        return total

    def normalised(self) -> tuple[Monomial, "Expansion"]:
        """The largest monomial, and the quotient by it."""
        lead = next(iter(self.terms), UNIT)
        return lead, self.of({over(m, lead): c for m, c in self.terms.items()})

    def sign(self) -> int | None:
        """Of a real expansion, if it is the same for every s."""
        if not self.terms:
            return 0
        if all(c > 0 for c in self.terms.values()):
            return 1
        if all(c < 0 for c in self.terms.values()):
            return -1
        try:
            values = self.normalised()[1].values()
        except UndecidedError:
            return None
        return 1 if values > 0 else -1 if values < 0 else None

    def union(self, other: "Expansion") -> "Expansion":
        """An expansion that holds for whichever of the two is taken at each s."""
        terms = {}
        for m in self.terms | other.terms:
            a, b = (to_ball(part.terms.get(m, ZERO)) for part in (self, other))
            terms[m] = acb(a).union(acb(b)) if acb in (type(a), type(b)) else a.union(b)
        return self.of(terms)

    def taylor(self, function: Function) -> "Expansion":
        """The function of a bounded expansion, by Taylor's theorem about its constant term.

        The last coefficient is taken on a box that holds every value of the argument. The box is
        convex, so that it holds the mean that the remainder's integral form asks for.
        """
        values = self.values()
        if self.is_real:
            if function.singularity(*as_range(values)) is not None:
                raise UndecidedError
        elif function.cut and touches_cut(values):
            return self.number(function.on_cut(acb(values)))
        small = self.of({m: c for m, c in self.terms.items() if m is not UNIT})
        if not small.terms or not radius(values) < _WIDEST_ARGUMENT:
            if self.is_real and not values.is_exact():
                return self.number(as_ball(function.over(*as_range(values))))
            return self.number(function.at(values) if self.is_real else function.wide(values))
        count = self.order - 1
        centre = acb(to_ball(self.terms.get(UNIT, ZERO)))
        last = function.derivatives(acb(values), count + 1)
        if not all(value.is_finite() for value in (*last, function.wide(acb(values)))):
            raise UndecidedError
        derivatives = [*function.derivatives(centre, count), last[count]]
        result = self.of({})
        for k in range(count, -1, -1):
            value = acb(derivatives[k])
            coefficient = as_coefficient(value.real if self.is_real else value)
            result = result * small + coefficient / math.factorial(k)
        return result
