"""Functions on [−1, 1] whose Chebyshev coefficients are known in closed form."""

import abc
import cmath
import math
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import Array, RealArray, as_finite_array, as_numbers, reserve
from trigquad._common.fields import require
from trigquad._common.outward import MARGIN, above, exp_above
from trigquad._stored import derived
from trigquad.chebyshev._checks import STANDARD, Interval
from trigquad.chebyshev._models import Geometric, Model

_MAX_ORDER, _MAX_TERMS = 32, 10_000
# Of a closed form's temporaries, for each point or index.
_BYTES_PER_ENTRY = 128
# The supremum c_k is taken term by term up to this index, and from a majorant beyond it.
_EXAMINED_TERMS = 512
# Covers the roundings in q_k, relative to its majorant, and those in a sum over the terms.
_ROUNDING = 1e-11


class Expansion(Model):
    """A function h on [−1, 1] with its Chebyshev coefficients. It is also its own decay model."""

    def h(self, x: ArrayLike) -> Any:
        """The function, at real or complex points."""
        points = as_finite_array("x", x)
        reserve(_BYTES_PER_ENTRY * points.size, "the values")
        with np.errstate(all="ignore"):
            return np.asarray(self._h(points))[()]

    def coefficients(self, n: ArrayLike) -> Any:
        """a_n for integers n ≥ 0, in the paper's scaling: h = a_0/2 + Σ a_n·T_n."""
        indices = as_numbers("n", n)
        if indices.size and indices.dtype.kind not in "iu":
            raise TypeError(f"n must hold integers, not values of dtype {indices.dtype}")
        reserve(_BYTES_PER_ENTRY * indices.size, "the coefficients")
        if indices.min(initial=0) < 0:
            raise ValueError(f"n must be at least 0, not {indices.min()}")
        with np.errstate(under="ignore"):
            return np.asarray(self._coefficients(indices.astype(float)))[()]

    def _rate(self, N: int, interval: Interval) -> float:
        if interval != STANDARD:
            raise ValueError(f"{self} is an expansion on (-1, 1), and says nothing on {interval}")
        return self._tail(N)

    @abc.abstractmethod
    def _h(self, x: Array) -> Array: ...

    @abc.abstractmethod
    def _coefficients(self, n: RealArray) -> Array: ...

    @abc.abstractmethod
    def _tail(self, N: int) -> float:
        """An upper bound of δ_Ch(h, N)."""


@dataclass(frozen=True)
class Abs(Expansion, kind="abs expansion"):
    """h(x) = |x|, with a_2k = 4·(−1)^(k+1)/(π·(4k² − 1)) (Example 4.4).

    Its rate is exact: δ_Ch(N) = 2/(π·(N + 1)) for even N.

    >>> print(f"{2 * tq.exact.Abs().rate(40):.4f}")
    0.0311
    """

    def _h(self, x: Array) -> Array:
        return np.asarray(np.abs(x))

    def _coefficients(self, n: RealArray) -> Array:
        even = n - n % 2
        return np.where(n == even, (n % 4 - 1) * 4 / (np.pi * (even * even - 1)), 0.0)

    def _tail(self, N: int) -> float:
        return above(2 / (math.pi * (N - N % 2 + 1)))


@dataclass(frozen=True)
class Exp(Expansion, kind="exp expansion"):
    """h(x) = eˣ, with a_n = 2·I_n(1) (Example 4.5).

    >>> tq.exact.Exp().coefficients([0, 1, 2]).round(3)
    array([2.532, 1.13 , 0.271])
    """

    def _h(self, x: Array) -> Array:
        return np.asarray(np.exp(x))

    def _coefficients(self, n: RealArray) -> Array:
        from scipy.special import iv

        # They underflow well before 200.
        return np.asarray(2 * iv(np.minimum(n, 200), 1.0))

    def _tail(self, N: int) -> float:
        # I_n(1) ≤ exp(1/(4n + 4))/(2ⁿ·n!), and these bounds fall by 2n + 2 or more a step.
        geometric = -math.log1p(-1 / (2 * N + 4))
        return exp_above(1 / (4 * N + 8), -N * math.log(2), -math.lgamma(N + 2), geometric)


@dataclass(frozen=True, init=False)
class Poles(Expansion, kind="poles expansion"):
    """h(x) = Σ_j c_j/(x − z_j)^k_j, with poles anywhere off [−1, 1] (Theorems 3.7 and 3.9).

    With s = √(z² − 1) on the branch where w = z + s has |w| > 1, a term has the coefficients

        a_n = 2c·(−1)^k·q_k(n)·w^−n/((k − 1)!·s^k)

    for a monic polynomial q_k of degree k − 1. h is real if the terms come in conjugate pairs.

    Parameters
    ----------
    poles, weights, orders : array_like
        z, c and k. They broadcast to one entry for each term.

    Examples
    --------
    >>> runge = tq.exact.Poles([1j, -1j], [-0.5j, 0.5j])  # 1/(1 + x²)
    >>> runge.coefficients([0, 2]).round(6)
    array([ 1.414214, -0.242641])
    >>> print(f"{runge.geometric.c:.6f} {runge.geometric.rho:.6f}")
    1.414214 2.414214
    """

    poles: tuple[complex, ...]
    weights: tuple[complex, ...]
    orders: tuple[int, ...]

    def __init__(self, poles: ArrayLike, weights: ArrayLike = 1.0, orders: ArrayLike = 1) -> None:
        z, c, k = _as_terms(poles, weights, orders)
        vars(self).update(poles=z, weights=c, orders=k)
        self.geometric  # noqa: B018  # refuses poles that floats cannot tell from the interval

    @derived
    def geometric(self) -> Geometric:
        """The paper's bound of all coefficients: γ₀·ρ₀^−n for simple poles, and c_k·(n + 1)^(k−1)·
        |w|^−n for one of order k. `rate` sums such a bound for each term, and is never larger.
        """
        models = self._models
        c = above(math.fsum(model.c for model in models))
        return Geometric(c, min(model.rho for model in models), max(self.orders) - 1)

    def _check(self) -> None:
        require(replace(self) == self, "poles", "does not fit the other fields")

    @property
    def _terms(self) -> list[tuple[complex, complex, int]]:
        return list(zip(self.poles, self.weights, self.orders, strict=True))

    @derived
    def _models(self) -> list[Geometric]:
        return [_envelope(*term) for term in self._terms]

    @derived
    def _is_real(self) -> bool:
        mirrored = ((z.conjugate(), c.conjugate(), k) for z, c, k in self._terms)
        return Counter(mirrored) == Counter(self._terms)

    def _h(self, x: Array) -> Array:
        values = np.asarray(sum(c * (1 / (x - z)) ** k for z, c, k in self._terms))
        return values.real if self._is_real and x.dtype.kind != "c" else values

    def _coefficients(self, n: RealArray) -> Array:
        total = np.zeros(n.shape, complex)
        for z, c, k in self._terms:
            s = _root(z)
            size = cmath.log(2 * c) - math.lgamma(k) - k * cmath.log(s) + (k - 1) * np.log1p(n)
            total += (-1) ** k * _scaled_q(k, n, z / s) * np.exp(size - n * cmath.acosh(z))
        return total.real.copy() if self._is_real else total

    def _tail(self, N: int) -> float:
        return above(math.fsum(model._rate(N, STANDARD) for model in self._models))


def _root(z: complex) -> complex:
    """√(z² − 1) with |z + s| > 1. The principal root of z² − 1 is wrong in half the plane."""
    return cmath.sqrt(complex(z.real - 1, z.imag)) * cmath.sqrt(complex(z.real + 1, z.imag))


def _scaled_q(k: int, n: RealArray, ratio: complex, *, majorant: bool = False) -> Array:
    """q_k(n)/(n + 1)^(k−1), by q_{k+1} = (2k − 1)·(z/s)·q_k + (n² − (k − 1)²)·q_{k−1}.

    The majorant takes ratio = |z/s|. It is no smaller, and never rises with n.
    """
    m = n + 1
    previous: Array = np.ones(n.shape)
    q: Array = (1 if majorant else n / m) + ratio / m
    for j in range(2, k):
        weight = np.maximum(1, (j - 1) / m) ** 2 if majorant else (n - j + 1) / m * (n + j - 1) / m
        previous, q = q, (2 * j - 1) * ratio / m * q + weight * previous
    return np.asarray(q if k > 1 else previous)


def _envelope(z: complex, c: complex, k: int) -> Geometric:
    """The bound (3.23), with a computed upper bound of the supremum c_k."""
    s, n = _root(z), np.arange(_EXAMINED_TERMS + 1.0)
    sigma = cmath.acosh(z).real
    rho = math.exp(min(sigma, 700) * (1 - MARGIN)) * (1 - MARGIN / 8)
    if rho <= 1:
        raise ValueError(f"the pole {z} is on [-1, 1], or within rounding of it")
    majorant = _scaled_q(k, n, abs(z / s), majorant=True)
    supremum = max((abs(_scaled_q(k, n, z / s)) + _ROUNDING * majorant).max(), majorant[-1])
    logs = math.log(2 * supremum), math.log(abs(c)), -math.lgamma(k), -k * math.log(abs(s))
    constant = exp_above(*logs, _ROUNDING)
    if constant > 1e300:
        raise ValueError(f"the term with the pole {z} is too large for floats; scale it down")
    return Geometric(constant, rho, k - 1)


def _as_terms(poles: ArrayLike, weights: ArrayLike, orders: ArrayLike) -> list[tuple[Any, ...]]:
    arrays = (
        as_numbers("poles", poles),
        as_numbers("weights", weights),
        as_numbers("orders", orders),
    )
    try:
        z, c, k = np.broadcast_arrays(*arrays)
    except ValueError:
        shapes = ", ".join(str(array.shape) for array in arrays)
        raise ValueError(f"poles, weights and orders do not broadcast: shapes {shapes}") from None
    if not 0 < z.size <= _MAX_TERMS:
        raise ValueError(f"there must be from 1 to {_MAX_TERMS} poles, not {z.size}")
    if k.dtype.kind not in "iu":
        raise TypeError(f"orders must hold integers, not values of dtype {k.dtype}")
    if not 1 <= k.min() <= k.max() <= _MAX_ORDER:
        raise ValueError(f"orders must be from 1 to {_MAX_ORDER}, not {k.min()} to {k.max()}")
    if not c.all():
        raise ValueError("weights must not be zero; leave such a term out")
    columns = as_finite_array("poles", z) + 0j, as_finite_array("weights", c) + 0j, k
    return [tuple(np.ravel(column).tolist()) for column in columns]
