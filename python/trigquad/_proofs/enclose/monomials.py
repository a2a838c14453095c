"""Monomials of a large variable s, such as s^p·(log s)^q·exp(−r·s^α), and their bounds for s ≥ S.

A monomial is a product of rational powers of generators. The first generator is log s, and every
other is exp(rate·m) for an earlier monomial m; s itself is exp(log s). So the logarithm of a
monomial is a sum of simpler monomials, and each question about it is answered by recursion.
"""

import functools
from fractions import Fraction
from weakref import WeakValueDictionary

from trigquad._proofs.enclose.balls import ONE, ZERO, Ball, arb, rational

_CACHED = 1 << 12


class Generator:
    """exp(rate·exponent), or log s. A rate that is a ball may vary with s within it."""

    def __init__(self, rate: Ball, exponent: "Monomial | None") -> None:
        self.rate, self.exponent = rate, exponent
        self.is_s = False


class Monomial:
    """Equal monomials are one object. Make them with `monomial`."""

    def __init__(self, powers: dict[Generator, Fraction]) -> None:
        self.powers = powers
        self.exponential = Generator(rational(1), self)  # exp(self)
        self.log_power = rational(powers.get(LOG_GENERATOR, 0))
        of_s = [power for generator, power in powers.items() if generator.is_s]
        self.s_power: Fraction = of_s[0] if of_s else Fraction(0)
        self.is_power = len(powers) == len(of_s)  # of s alone
        # k if it is 1/s^k for a whole k ≥ 0
        is_whole = self.is_power and self.s_power.denominator == 1 and self.s_power <= 0
        self.degree = -int(self.s_power) if is_whole else None
        # log(self) = Σ logarithm[m]·m + log_power·log log s
        self.logarithm: dict[Monomial, Ball] = {}
        for generator, power in powers.items():
            if generator.exponent is not None:
                term = generator.rate * rational(power)
                self.logarithm[generator.exponent] = (
                    self.logarithm.get(generator.exponent, 0) + term
                )


_monomials: WeakValueDictionary[frozenset[tuple[Generator, Fraction]], Monomial]
_monomials = WeakValueDictionary()


def monomial(powers: dict[Generator, Fraction]) -> Monomial:
    powers = {generator: power for generator, power in powers.items() if power}
    key = frozenset(powers.items())
    found = _monomials.get(key)
    if found is None:
        found = _monomials[key] = Monomial(powers)
    return found


LOG_GENERATOR = Generator(None, None)
UNIT, LOG_S = monomial({}), monomial({LOG_GENERATOR: Fraction(1)})
LOG_S.exponential.is_s = True
S = monomial({LOG_S.exponential: Fraction(1)})


@functools.lru_cache(_CACHED)
def times(a: Monomial, b: Monomial) -> Monomial:
    return monomial(a.powers | {g: power + a.powers.get(g, 0) for g, power in b.powers.items()})


@functools.lru_cache(_CACHED)
def raised(a: Monomial, exponent: Fraction | int) -> Monomial:
    return monomial({generator: power * exponent for generator, power in a.powers.items()})


def over(a: Monomial, b: Monomial) -> Monomial:
    return times(a, raised(b, -1))


@functools.lru_cache(_CACHED)
def compare(a: Monomial, b: Monomial) -> int:
    """1 if a outgrows b, −1 if b outgrows a. It only steers: no bound relies on it."""
    ratio = over(a, b)
    for term in sorted(ratio.logarithm, key=by_growth, reverse=True):
        rate = arb(ratio.logarithm[term]).mid()
        if not rate.is_zero():
            return 1 if rate > 0 else -1
    return int(ratio.log_power > 0) - int(ratio.log_power < 0)


by_growth = functools.cmp_to_key(compare)


class Scale:
    """The range s ≥ start, where start > e."""

    def __init__(self, start: Ball) -> None:
        self.start, self._log = start, start.log()
        self._suprema: dict[Monomial, Ball | None] = {UNIT: ONE}
        # The largest value of log L/L for L ≥ log(start). It peaks at L = e.
        self.log_ratio = (self._log.log() / self._log if self._log > 3 else (-ONE).exp()).upper()

    def supremum(self, m: Monomial) -> Ball | None:
        """An upper bound, or None if none is found."""
        if m.degree and m not in self._suprema:
            self._suprema[m] = (self.start**-m.degree).upper()
        elif m not in self._suprema:
            bound = self._log_supremum(m)
            # FLINT gives up on the exponential of a number with hundreds of digits.
            size = None if bound is None else bound.upper().max(arb(-(2**100))).exp().upper()
            self._suprema[m] = size if size is not None and size.is_finite() else None
        return self._suprema[m]

    def _infimum(self, m: Monomial) -> Ball:
        inverse = self.supremum(raised(m, -1))
        return ZERO if inverse is None else 1 / inverse

    def _log_supremum(self, m: Monomial) -> Ball | None:
        rates = {term: arb(rate).upper() for term, rate in m.logarithm.items()}
        falling = {term: rate for term, rate in rates.items() if rate < 0}
        rising = [(term, rate) for term, rate in rates.items() if not rate <= 0]
        total, power = ZERO, m.log_power
        if power > 0:
            rising.append((LOG_S, power * self.log_ratio))
        elif power < 0:
            total = power * self._log.log()
        if rising:  # the fastest of the falling terms must outweigh them all
            if not falling:
                return None
            fastest = max(falling, key=by_growth)
            for term, rate in rising:
                ratio = self.supremum(over(term, fastest))
                if ratio is None:
                    return None
                falling[fastest] += rate * ratio
            if not falling[fastest] <= 0:
                return None
        return total + sum(rate * self._infimum(term) for term, rate in falling.items())

    def integral(self, m: Monomial) -> Ball | None:
        """An upper bound of ∫ m ds/s. With m ≤ c·s^−δ it is c·start^−δ/δ, for the best δ tried."""
        bounds = [
            (size * (-delta * self._log).exp() / delta).upper()
            for delta, rest in _factorings(m)
            if (size := self.supremum(rest)) is not None
        ]
        return min(bounds, default=None)


@functools.lru_cache(_CACHED)
def _factorings(m: Monomial) -> list[tuple[Ball, Monomial]]:
    """Some δ > 0, each with m·s^δ."""
    own = -m.s_power
    deltas = (own,) if m.is_power else (own, own * 7 / 8, own / 2, Fraction(1))
    return [(rational(delta), times(m, raised(S, delta))) for delta in deltas if delta > 0]
