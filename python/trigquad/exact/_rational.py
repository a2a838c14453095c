"""Rational functions: their transforms, and the decay models that follow from their poles."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import (
    Array,
    Parity,
    RealArray,
    as_finite_array,
    as_numbers,
    as_option,
)
from trigquad._common.fields import require
from trigquad._common.outward import MARGIN, UNIT_ROUNDOFF
from trigquad._paper.rule import cosine_rule
from trigquad._stored import derived
from trigquad.decay import Exponential, Mixed, Model, Polynomial
from trigquad.exact._pair import Pair

_MAX_ORDER, _MAX_TERMS = 64, 10_000
# Powers of the poles, and the size of each term, must lie within these many decades of 1.
_MAX_DECADES = 140
# Covers the roundings in a model's constant, at every order and number of terms.
CONSTANT_MARGIN = 1 + 1e-11


class _Product(NamedTuple):
    """coefficient / Π (x² − z²), over the poles z."""

    coefficient: complex
    poles: tuple[complex, ...]


@dataclass(frozen=True, init=False)
class Rational(Pair, kind="rational pair"):
    """f(x) = Σ_j c_j·(x² − z_j²)^−k_j and its cosine transform (Theorem 2.8), or with
    parity="sine", x times that sum and its sine transform (Remark 2.13).

    z and −z give the same term, so list one of them; a pole may recur with other orders. No pole is
    real. f is real if the terms come in conjugate pairs.

    A sine pair is integrable, and has a `decay` model, only if the coefficients of the simple
    poles sum to zero. A sum that is zero to rounding counts as zero.

    Parameters
    ----------
    poles, coefficients, orders : array_like
        z, c and k. They broadcast to one entry for each term.
    parity : {"cosine", "sine"}
        Which pair.

    Examples
    --------
    >>> pair = tq.exact.Rational(poles=1j, orders=3)  # 1/(x² + 1)³
    >>> R = pair.rule(tol=1e-10)
    >>> bool(abs(R(0.3) - pair.transform(0.3)) <= R.error <= 1e-10)
    True
    """

    poles: tuple[complex, ...]  # in the lower half plane
    coefficients: tuple[complex, ...]
    orders: tuple[int, ...]
    parity: Parity = "cosine"

    def __init__(
        self,
        poles: ArrayLike,
        coefficients: ArrayLike = 1.0,
        orders: ArrayLike = 1,
        parity: Parity = "cosine",
    ) -> None:
        terms = _as_terms(poles, coefficients, orders)
        vars(self).update(
            poles=tuple(z for z, _ in terms),
            coefficients=tuple(terms.values()),
            orders=tuple(k for _, k in terms),
            parity=as_option("parity", parity, ("cosine", "sine")),
        )

    def _check(self) -> None:
        require(replace(self) == self, "poles", "does not fit the other fields")

    @derived
    def decay(self) -> Model:
        """A Polynomial model of f."""
        count = min(len(product.poles) for product in self._products)
        power = 2 * count - (self.parity == "sine")
        if power == 1:
            raise ValueError(
                "f falls only like 1/x, so it is not integrable and no bound applies: in a sine "
                "pair the coefficients of the simple poles must sum to zero"
            )
        # The rate depends on c·scale^a alone, which falls to its limit as the scale shrinks.
        # At high orders it may not shrink far, or c would overflow.
        scale = min(map(abs, self.poles)) * max(1 / (4 * count), 1e-60 ** (1 / count))
        c = 0.0
        for coefficient, poles in self._products:
            leading = math.prod(growth_constant(z, scale) / scale**2 for z in poles[:count])
            c += abs(coefficient) * leading / math.prod(map(_least_modulus, poles[count:]))
        c *= scale if self.parity == "sine" else 1
        return Polynomial(_as_constant(c), power, scale)

    @derived
    def spectrum(self) -> Model:
        """An Exponential model of the transform, or a Mixed one if a multiple pole is near."""
        rate = 2 * math.pi * min(-z.imag for z in self.poles) * (1 - MARGIN)
        c, degree, least_scale = 0.0, 0, math.inf
        for z, coefficient, k in self._terms():
            # `_damped_bessel(n, w)` is at most (1 + 2|w|/(n + 1))^n·|exp(−w)|.
            knee = (k - 1) / 2 if self.parity == "sine" and k > 1 else k / 2
            size = abs(coefficient * self._amplitude(z, k))
            size *= knee if self.parity == "sine" and k > 1 else 1
            scale = knee / (2 * math.pi * abs(z)) * (1 - MARGIN)
            spare_rate = -2 * math.pi * z.imag * (1 - 2 * MARGIN) - rate
            if spare_rate > rate / 2:  # a far pole's faster decay absorbs its polynomial
                size *= float(Mixed(1, spare_rate, k - 1, scale).envelope(0))
            elif k > 1:
                degree, least_scale = max(degree, k - 1), min(least_scale, scale)
            c += size
        c = _as_constant(c)
        return Mixed(c, rate, degree, least_scale) if degree else Exponential(c, rate)

    def _terms(self) -> Iterator[tuple[complex, complex, int]]:
        return zip(self.poles, self.coefficients, self.orders, strict=True)

    @derived
    def _is_real(self) -> bool:
        mirrored = {(-z.conjugate(), c.conjugate(), k) for z, c, k in self._terms()}
        return mirrored == set(self._terms())

    @derived
    def _products(self) -> list[_Product]:
        """The terms of f. Simple poles that cancel at infinity are paired, so that they do."""
        simple = [(z, c) for z, c, k in self._terms() if k == 1]
        products = [_Product(c, (z,) * k) for z, c, k in self._terms() if k > 1]
        total = complex(math.fsum(c.real for _, c in simple), math.fsum(c.imag for _, c in simple))
        if not simple or abs(total) > 4 * UNIT_ROUNDOFF * sum(abs(c) for _, c in simple):
            return products + [_Product(c, (z,)) for z, c in simple]
        # The largest coefficient takes up what rounding left of the sum.
        base = max(simple, key=lambda term: abs(term[1]))[0]
        pairs = [_Product(c * (z - base) * (z + base), (z, base)) for z, c in simple if z != base]
        return products + pairs

    def _summands(self, x: RealArray) -> Iterator[Array]:
        for coefficient, poles in self._products:
            value: Any = coefficient.real if coefficient.imag == 0 else coefficient
            value = value * np.minimum(x, 1e150) if self.parity == "sine" else value
            for z in poles:
                # x² − z² would cancel near a pole that is almost real.
                value = value / (x * x + z.imag**2) if z.real == 0 else value / (x - z) / (x + z)
            yield value

    def _f(self, x: RealArray) -> Array:
        return self._total(self._summands(x))

    def _sample_error(self, P: int, L: int) -> float:
        # The terms may cancel, and then their roundings are large beside f.
        sizes = cosine_rule(lambda x: sum(map(np.abs, self._summands(x))), P, L).samples
        roundings = 16 * (max(self.orders) + 2) + len(self.orders)
        return roundings * UNIT_ROUNDOFF * float(sizes.mean())

    def _transform(self, v: RealArray) -> Array:
        return self._total(c * self._term_transform(z, k, v) for z, c, k in self._terms())

    def _term_transform(self, z: complex, k: int, v: RealArray) -> Array:
        # Beyond this frequency exp(−w) underflows; stopping there avoids 0·∞.
        w = 2j * math.pi * z * np.minimum(v, 200 / -z.imag)
        if self.parity == "sine" and k > 1:
            return self._amplitude(z, k) * w * _damped_bessel(k - 2, w)
        return self._amplitude(z, k) * _damped_bessel(k - 1, w)

    def _amplitude(self, z: complex, k: int) -> complex:
        """For the cosine, ∫₀^∞ (x² − z²)^−k dx. The sine follows from order k − 1, by parts."""
        b = 1j * z
        if self.parity == "cosine":
            return _half_line_integral(b, k)
        return math.pi / 2 if k == 1 else _half_line_integral(b, k - 1) / (2 * (k - 1) * b)

    def _total(self, summands: Iterator[Array]) -> Array:
        total = np.asarray(sum(summands))
        return total.real.copy() if self._is_real else total.astype(complex)


def growth_constant(z: complex, scale: float) -> float:
    """An upper bound of (scale + x)²/|x² − z²| for x ≥ 0; the supremum if z is imaginary."""
    bound = 1.0
    for a in z.real, -z.real:
        # (scale + x)/|x − a − ib| has its one maximum at x = a + b²/(scale + a).
        inside = scale + a > 0 and a * (scale + a) + z.imag**2 > 0
        bound *= math.hypot(1, (scale + a) / z.imag) if inside else max(1, scale / abs(z))
    return bound


def _least_modulus(z: complex) -> float:
    """Of x² − z², for real x."""
    return 2 * abs(z.real * z.imag) if abs(z.real) > abs(z.imag) else abs(z) ** 2


def _half_line_integral(b: complex, k: int) -> complex:
    return math.pi / 2 * (math.comb(2 * k - 2, k - 1) / 4.0 ** (k - 1)) / b ** (2 * k - 1)


def _damped_bessel(n: int, w: Array) -> Array:
    """w^(n+½)·K_{n+½}(w), scaled to be 1 at w = 0, where the product itself is 0·∞."""
    previous: Array = np.exp(-w)
    current = previous * (1 + w) if n else previous
    for m in range(1, n):
        previous, current = current, current + w * (w * previous) / (4 * m * m - 1)
    return current


def _as_constant(c: float) -> float:
    if not 1e-300 < c < 1e300:
        raise ValueError(f"these poles give a decay constant of {c:g}, which is out of range")
    return c * CONSTANT_MARGIN


def _as_terms(
    poles: ArrayLike, coefficients: ArrayLike, orders: ArrayLike
) -> dict[tuple[complex, int], complex]:
    """The nonzero coefficient of each pole and order."""
    arrays = {"poles": poles, "coefficients": coefficients, "orders": orders}
    z, c, k = (np.atleast_1d(as_numbers(name, value)) for name, value in arrays.items())
    lengths = {z.size, c.size, k.size} - {1}
    if max(z.ndim, c.ndim, k.ndim) > 1 or len(lengths) > 1 or max(lengths, default=1) > _MAX_TERMS:
        raise ValueError(
            f"poles, coefficients and orders have shapes {z.shape}, {c.shape} and {k.shape}; each "
            f"must be a scalar, or a list with one entry for each of at most {_MAX_TERMS} terms"
        )
    z, c, k = map(as_finite_array, arrays, (z, c, k))
    if not np.isin(k, np.arange(1, _MAX_ORDER + 1)).all():
        raise ValueError(f"orders must be integers from 1 to {_MAX_ORDER}, not {orders!r}")
    terms: dict[tuple[complex, int], complex] = {}
    for pole, coefficient, order in np.broadcast(z, c, k.real):
        key = complex(-pole if pole.imag > 0 else pole), int(order)
        _check_term(*key, complex(coefficient))
        terms[key] = terms.get(key, 0) + complex(coefficient)
    if not any(terms.values()):
        raise ValueError("the terms sum to zero; give a pole with a nonzero coefficient")
    return {key: coefficient for key, coefficient in terms.items() if coefficient}


def _check_term(z: complex, k: int, c: complex) -> None:
    if z.imag == 0:
        raise ValueError(
            f"poles has the real value {z.real:g}, where f is infinite; "
            "for 1/(x² + s²) give the pole 1j*s"
        )
    decades = [2 * k * math.log10(size) for size in (-z.imag, max(abs(z.real), -z.imag))]
    decades.append(math.log10(max(abs(c.real), abs(c.imag)) or 1))
    if max(map(abs, decades)) > _MAX_DECADES:
        raise ValueError(
            f"the pole {z} of order {k}, with coefficient {c}, leaves the range of a float; "
            "rescale x or f"
        )
