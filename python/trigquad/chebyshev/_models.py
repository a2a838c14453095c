"""Models of how fast the Chebyshev coefficients of a function decay."""

import abc
import math
from dataclasses import dataclass

from trigquad._common.arguments import as_integer, as_real
from trigquad._common.outward import MARGIN, exp_above
from trigquad._stored import Stored
from trigquad.chebyshev._checks import STANDARD, Interval, as_interval

# Indices and orders stay exact as floats.
_LARGEST_INDEX = 2**53


class Model(Stored, abc.ABC):
    """A hypothesis on h that bounds its Chebyshev decay rate."""

    def rate(self, N: int, interval: Interval = STANDARD) -> float:
        """An upper bound of δ_Ch(h, N) = Σ_{n>N} |a_n|, or infinity if the model gives none."""
        return self._rate(_as_index("N", N), as_interval(interval))

    @abc.abstractmethod
    def _rate(self, N: int, interval: Interval) -> float:
        """It never rises with N."""


@dataclass(frozen=True)
class Smooth(Model, kind="smooth chebyshev decay"):
    """h has r + 1 ≥ 2 continuous derivatives, and the last is at most `bound` in size.

    On [−1, 1] the rate is 2·bound/(r·(N − r)^r) for N > r (Lemma 3.2 of the paper). On another
    interval, `bound` still refers to the derivative with respect to x.

    Parameters
    ----------
    r : int
        One less than the number of derivatives.
    bound : float
        Of the derivative of order r + 1.

    Examples
    --------
    >>> print(f"{tq.chebyshev.Smooth(2, 6).rate(12):.4f}")
    0.0600
    """

    r: int
    bound: float

    def __post_init__(self) -> None:
        vars(self)["r"] = _as_index("r", self.r, minimum=1)
        vars(self)["bound"] = as_real("bound", self.bound, positive=True)

    def _rate(self, N: int, interval: Interval) -> float:
        r = self.r
        if r >= N:
            return math.inf
        stretch = (r + 1) * math.log((interval[1] - interval[0]) / 2)
        logs = math.log(2 / r), math.log(self.bound), -r * math.log(N - r)
        return exp_above(*logs, stretch, r * MARGIN)


@dataclass(frozen=True)
class Geometric(Model, kind="geometric chebyshev decay"):
    """|a_n| ≤ c·(n + 1)^power·rho^−n, with rho > 1.

    For power 0 the rate is c·ρ^−N/(ρ − 1) (Lemma 3.3, with σ = log ρ). A pole of order k has
    power k − 1 and the rate c·(N + 1)^k·ρ^−N/((N + 1)·log ρ + 1 − k) (Theorem 3.9), or that of a
    geometric series above the terms, if it is smaller.

    Parameters
    ----------
    c, rho : float
        The factor and the ratio.
    power : int
        The power of n + 1.

    Examples
    --------
    >>> print(f"{tq.chebyshev.Geometric(1, 2).rate(10):.6e}")
    9.765625e-04
    """

    c: float
    rho: float
    power: int = 0

    def __post_init__(self) -> None:
        vars(self)["c"] = as_real("c", self.c, positive=True)
        vars(self)["rho"] = _as_rho(self.rho)
        vars(self)["power"] = _as_index("power", self.power)

    def _rate(self, N: int, interval: Interval) -> float:
        return _geometric_rate(math.log(self.c), self.rho, self.power, N)


@dataclass(frozen=True)
class Analytic(Model, kind="analytic chebyshev decay"):
    """h is analytic inside the Bernstein ellipse with parameter rho > 1, and |h| ≤ bound there.

    The ellipse has its foci at the ends of the interval, and its semi-axes sum to rho times half
    the width. Then |a_n| ≤ 2·bound·ρ^−n, and the rate is 2·bound·ρ^−N/(ρ − 1) (Lemma 3.3).

    Parameters
    ----------
    rho : float
        The parameter of the ellipse.
    bound : float
        Of |h| inside it.

    Examples
    --------
    >>> print(f"{tq.chebyshev.Analytic(rho=20, bound=np.exp(10.025)).rate(14):.2e}")
    1.45e-15
    """

    rho: float
    bound: float

    def __post_init__(self) -> None:
        vars(self)["rho"] = _as_rho(self.rho)
        vars(self)["bound"] = as_real("bound", self.bound, positive=True)

    def _rate(self, N: int, interval: Interval) -> float:
        return _geometric_rate(math.log(self.bound) + math.log(2) + MARGIN, self.rho, 0, N)


def as_model(decay: object) -> Model:
    if not isinstance(decay, Model):
        raise TypeError(
            "decay must be a Chebyshev model, such as tq.chebyshev.Analytic(rho, bound) or "
            f"tq.chebyshev.Smooth(r, bound), not {decay!r}"
        )
    return decay


def _geometric_rate(log_c: float, rho: float, power: int, N: int) -> float:
    sigma = math.log(rho)
    if power == 0:
        return exp_above(log_c, -N * sigma, -math.log(rho - 1))
    # Summing (n + 1)^power ≤ (n + 1)···(n + power) over all n serves before the terms fall.
    pole = -(power + 1) * (math.log((rho - 1) / rho) - MARGIN)
    rate = exp_above(log_c, math.lgamma(power + 1), pole)
    slope = sigma * (1 - MARGIN)
    if (gap := (N + 1) * slope - power) > 0:
        growth = (power + 1) * math.log(N + 1)
        rate = min(rate, exp_above(log_c, growth, -N * sigma, -math.log(gap)))
    if (fall := slope - power * math.log1p(1 / (N + 2)) * (1 + MARGIN)) > 0:
        first = power * math.log(N + 2), -(N + 1) * sigma
        rate = min(rate, exp_above(log_c, *first, -math.log(-math.expm1(-fall))))
    return rate


def _as_rho(value: float) -> float:
    rho = as_real("rho", value)
    if rho <= 1:
        raise ValueError(f"rho must be above 1, not {rho}")
    return rho


def _as_index(name: str, value: int, minimum: int = 0) -> int:
    index = as_integer(name, value, minimum)
    if index > _LARGEST_INDEX:
        raise ValueError(f"{name} must be at most 2**53, not {index}")
    return index
