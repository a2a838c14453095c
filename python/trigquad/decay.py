"""Models of how fast a function, or its transform, decays on [0, ∞).

A model is a hypothesis that you state. The error bounds of the paper's rule follow from two of
them: `decay` for f, and `spectrum` for its cosine or sine transform as a function of v.
"""

import abc
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import (
    RealArray,
    as_integer,
    as_numbers,
    as_real,
    as_real_array,
    reserve,
)
from trigquad._common.outward import MARGIN, TINY, above, exp_above
from trigquad._stored import Stored, derived

__all__ = ["Compact", "Exponential", "Mixed", "Model", "Polynomial"]

# Allowed for the relative error of the incomplete gamma function; a hundred times what is seen.
_SPECIAL_FUNCTION_ERROR = 1e-11
# gammaincc is not trusted below this value, or above this order.
_LEAST_GAMMA_RATIO, _LARGEST_GAMMA_ORDER = 1e-250, 1e3
# Of an envelope: just above the subnormal numbers, which are inexact and slow.
_LOG_FLOOR = -700.0


class Model(Stored, abc.ABC):
    """What the decay models share."""

    def rate(self, L: float) -> float:
        """An upper bound of the decay rate δ₊(f, L) = max over |x| ≤ L/2 of Σ_{k≥1} |f(x + kL)|.

        It is zero only if δ₊ is, and infinite if the model gives no bound that a float can hold.
        """
        return self._rate(as_real("L", L, positive=True))

    def envelope(self, x: ArrayLike) -> Any:
        """An upper bound of |f| at |x| and everywhere beyond it.

        >>> print(f"{tq.decay.Polynomial(8, 3).envelope(1):.6f}")
        1.000000
        """
        numbers = as_numbers("x", x)
        reserve(40 * numbers.size, "the envelope")
        points = as_real_array("x", numbers)
        with np.errstate(all="ignore"):
            return self._envelope(np.abs(points))[()]

    @abc.abstractmethod
    def _rate(self, L: float) -> float:
        """It never rises with L, and L·rate(L) rises, if at all, only before it first falls."""

    @abc.abstractmethod
    def _envelope(self, x: RealArray) -> RealArray: ...

    def _keep_positive(self, *names: str) -> None:
        for name in names:
            vars(self)[name] = as_real(name, getattr(self, name), positive=True)


@dataclass(frozen=True)
class Polynomial(Model, kind="polynomial decay"):
    """|f(x)| ≤ c·(1 + x/scale)^−a, with a > 1.

    The rate is c·(2^a − 1)·ζ(a)·(L/scale)^−a (Lemma 2.2 of the paper).

    Parameters
    ----------
    c, a : float
        The factor and the power.
    scale : float
        The unit of x.

    Examples
    --------
    >>> print(f"{tq.decay.Polynomial(1, 2).rate(10):.6f}")
    0.049348
    """

    c: float
    a: float
    scale: float = 1.0

    def __post_init__(self) -> None:
        self._keep_positive("c", "a", "scale")
        if self.a <= 1:
            raise ValueError(f"a must be above 1, not {self.a}: the theory needs f integrable")

    @derived
    def _log_odd_zeta(self) -> float:
        """Of Σ (2k − 1)^−a = (1 − 2^−a)·ζ(a)."""
        # The sum falls as a grows, and is 1 to rounding long before a = 100.
        a, x = min(self.a, 100.0), 101
        # Euler–Maclaurin for the terms from x on. Ending on a positive term, it errs upward.
        correction = 1 - (a + 1) * (a + 2) / (15 * x**2) * (1 - (a + 3) * (a + 4) / (10.5 * x**2))
        tail = x**-a * (x / (2 * (a - 1)) + 0.5 + a / (6 * x) * correction)
        return math.log(above(math.fsum(n**-a for n in range(1, x, 2)) + tail))

    def _rate(self, L: float) -> float:
        ratio = 2 * self.scale / L
        if self.scale != 1 or L != 2:  # else the ratio is exact
            ratio = max(ratio * (1 + MARGIN), TINY)
        return exp_above(math.log(self.c), self._log_odd_zeta, self.a * math.log(ratio))

    def _envelope(self, x: RealArray) -> RealArray:
        return _damped(self.c, self.a * np.log1p(np.minimum(x / self.scale, 1 / TINY)))


@dataclass(frozen=True)
class Exponential(Model, kind="exponential decay"):
    """|f(x)| ≤ c·exp(−r·x^alpha).

    With u = r·(L/2)^α, the rate is c·e^−u + c·Γ(1/α, u)/(α·L·r^(1/α)) (Lemma 2.3 of the paper).
    It is below the paper's short form 2c·e^−u wherever that one is proved.

    Parameters
    ----------
    c, r : float
        The factor and the rate.
    alpha : float
        The power of x: 2 for a Gaussian.

    Examples
    --------
    >>> print(f"{tq.decay.Exponential(2, np.pi).rate(8):.4e}")
    7.2522e-06
    """

    c: float
    r: float
    alpha: float = 1.0

    def __post_init__(self) -> None:
        self._keep_positive("c", "r", "alpha")

    def _rate(self, L: float) -> float:
        u = 1 / exp_above(-math.log(self.r), -self.alpha * math.log(max(L / 2, TINY)))
        u = u if L > 2 * TINY else 0.0
        log_c = math.log(self.c)
        return above(exp_above(log_c, -u) + exp_above(log_c, *self._log_mean_tail(L, u)))

    def _log_mean_tail(self, L: float, u: float) -> tuple[float, ...]:
        """Terms that sum to at least log(Γ(1/α, u)/(α·L·r^(1/α)))."""
        order = 1 / self.alpha
        ratio = _gamma_ratio(order, u) if 1 != order <= _LARGEST_GAMMA_ORDER else 0.0
        if ratio < _LEAST_GAMMA_RATIO:
            # Γ(s, u) ≤ u^s·e^−u/(u − max(0, s − 1)), with equality for s = 1.
            gap = u - above(order) + 1 if order > 1 else u
            if gap > MARGIN * u:
                return -u, -math.log(2), -math.log(self.alpha), -math.log(gap)
            ratio = 1.0
        log_gamma = math.lgamma(order + 1) if order < 1e300 else math.inf
        log_ratio = math.log(ratio) + _SPECIAL_FUNCTION_ERROR
        return log_gamma, log_ratio, -order * math.log(self.r), -math.log(L)

    def _envelope(self, x: RealArray) -> RealArray:
        return _damped(self.c, self.r * np.minimum(x**self.alpha, 1 / TINY))


@dataclass(frozen=True)
class Mixed(Model, kind="mixed decay"):
    """|f(x)| ≤ c·(1 + x/scale)^k·exp(−r·x), with an integer k ≥ 0.

    A transform decays like this when the function has poles of order k + 1 (Theorem 2.8).

    Parameters
    ----------
    c, r : float
        The factor and the rate.
    k : int
        The power.
    scale : float
        The unit of x in the power.

    Examples
    --------
    >>> print(f"{tq.decay.Mixed(2, np.pi, 1).rate(8):.4e}")
    3.6355e-05
    """

    c: float
    r: float
    k: int
    scale: float = 1.0

    def __post_init__(self) -> None:
        self._keep_positive("c", "r", "scale")
        vars(self)["k"] = as_integer("k", self.k, minimum=0)
        if math.isinf(as_real("k", self.k) / self.r / self.scale):
            raise ValueError("k/(r·scale) is too large for a float; use a larger scale")

    @property
    def _peak(self) -> float:
        return max(0.0, self.k / self.r - self.scale)

    def _rate(self, L: float) -> float:
        # The sum is at most its first term plus 1/L times the envelope's integral from L/2. Past
        # the peak, that integral is the envelope times ∫₀^∞ (1 + t/u)^k·e^−t dt / r.
        x = max(L / 2, self._peak)
        u = self.r * (self.scale + x)
        stretch = min(self.k + 1, 1 + self.k / (u - self.k)) if u > self.k else self.k + 1
        terms = 1 + (x / L - 0.5) + stretch * (1 + self.k * MARGIN) / self.r / L
        growth = self.k * math.log1p(x / self.scale) if self.k else 0.0
        return exp_above(math.log(self.c), growth, -self.r * x, math.log(terms))

    def _envelope(self, x: RealArray) -> RealArray:
        x = np.clip(x, self._peak, max(self._peak, min(1.0, self.scale) / TINY))
        growth = self.k * np.log1p(x / self.scale)
        return _damped(self.c, self.r * x * (1 - MARGIN) - growth * (1 + 3 * MARGIN))


@dataclass(frozen=True)
class Compact(Model, kind="compact support"):
    """f(x) = 0 for x ≥ radius.

    The rate is 0 for L ≥ 2·radius. It is infinite below, as the model does not limit |f|.

    Parameters
    ----------
    radius : float
        Where f ends.

    Examples
    --------
    >>> tq.decay.Compact(1.5).rate(4), tq.decay.Compact(1.5).rate(2)
    (0.0, inf)
    """

    radius: float

    def __post_init__(self) -> None:
        self._keep_positive("radius")

    def _rate(self, L: float) -> float:
        return 0.0 if 2 * self.radius <= L else math.inf

    def _envelope(self, x: RealArray) -> RealArray:
        return np.where(x >= self.radius, 0.0, np.inf)


def _gamma_ratio(order: float, u: float) -> float:
    """Γ(order, u)/Γ(order)."""
    if order == 0.5:  # a Gaussian, the usual case, need not wait for SciPy to load
        return math.erfc(math.sqrt(u))
    from scipy.special import gammaincc

    return float(gammaincc(order, u))


def _damped(c: float, exponent: RealArray) -> RealArray:
    """An upper bound of c·exp(−exponent), which no early underflow spoils."""
    log_c = math.log(c)
    log_c += MARGIN * (1 + abs(log_c))
    return np.exp(np.maximum(log_c - exponent * (1 - MARGIN), _LOG_FLOOR))
