"""The whole error of a computed sampling polynomial. docs/chebyshev.md states the hypotheses."""

import math

import numpy as np

from trigquad._common.arguments import Array
from trigquad._common.outward import UNIT_ROUNDOFF, above
from trigquad._paper.certificate import Accuracy
from trigquad.chebyshev._checks import Interval
from trigquad.chebyshev._coefficients import derivative
from trigquad.chebyshev._models import Model
from trigquad.chebyshev._rounding import dct_error, norm

# The hypothesis on a sample: the roundings of max|h| allowed in its value, and those of the
# interval's larger end in its argument. Those of the points themselves, under 4, are among them.
_VALUE_ROUNDINGS, _ARGUMENT_ROUNDINGS = 16, 8


def lebesgue_constant(P: int) -> float:
    """A bound of max|t_{P,L}|/max|h(x_j)|, from the mean of the Dirichlet kernel over the grid."""
    return 4 + math.log(P)


def coefficient_error(
    values: Array, coef: Array, interval: Interval, decay: Model, roundoff: float, absolute: float
) -> float:
    """A bound of the distance between the computed t_{P,L} and the exact one, for every L.

    `coef` is the whole interpolant. `roundoff` is that of the type that h was computed in, and
    `absolute` is a further error of each sample.
    """
    P = coef.shape[-1] - 1
    lower, upper = interval
    largest = float(np.abs(values).max(initial=0))
    lebesgue = lebesgue_constant(P)
    # ‖δc‖₁ ≤ √(P + 1)·‖δc‖₂, where the DCT's own output has its ends doubled.
    of_dct = math.sqrt(P + 1) * dct_error(P) * _doubled_two_norm(coef, largest)
    underflow = Accuracy(roundoff).underflow
    of_values = lebesgue * (_VALUE_ROUNDINGS * roundoff * largest + absolute + underflow)
    shift = _ARGUMENT_ROUNDINGS * roundoff * max(-lower, upper) / (upper - lower) * 2
    # How far h moves when t moves by `shift`. Up to degree K, h is within rate(P) plus the error
    # sought of the computed series, and Markov's inequality turns that into a slope.
    K = min(P, int(0.125 / math.sqrt(lebesgue * shift)))
    if K < 1:
        return math.inf
    with np.errstate(over="ignore", invalid="ignore"):
        slope = norm(derivative(coef[..., : K + 1])) * (1 + 4 * P * UNIT_ROUNDOFF)
    slope += 4 * P * UNIT_ROUNDOFF * norm(coef[..., : K + 1], 2)
    slope += K * K * decay._rate(P, interval)
    of_points = lebesgue * (shift * slope + _tail_movement(decay, interval, K, shift))
    bound = above((of_dct + of_values + of_points) / (1 - lebesgue * shift * K * K))
    return bound if bound >= 0 else math.inf


def check_model(coef: Array, interval: Interval, decay: Model, rounding: float) -> None:
    """Refuse a model that the samples contradict.

    The computed terms above N are sums of distinct true ones above N, so they obey rate(N) too.
    """
    P = coef.shape[-1] - 1
    sizes = np.abs(coef).reshape(-1, P + 1)
    tails = np.cumsum(sizes[:, :0:-1], axis=-1)[:, ::-1].max(axis=0, initial=0)
    # The rounding is known as a largest value; as a sum of coefficients it may be larger.
    slack = math.sqrt(2 * P) * rounding
    spread = np.geomspace(1, P, 48).astype(int)
    for N in np.unique(np.concatenate([spread - 1, P - spread])).tolist():
        allowed = decay._rate(N, interval)
        if tails[N] > allowed * (1 + 4 * P * UNIT_ROUNDOFF) + slack:
            raise ValueError(
                f"the samples contradict decay = {decay}: the coefficients above degree {N} sum to "
                f"{tails[N]:.6g}, but the model allows {allowed:.6g}; state a model that holds"
            )


def _doubled_two_norm(coef: Array, scale: float) -> float:
    if scale == 0:
        return 0.0
    squares = np.abs(coef / scale) ** 2
    total = squares.sum(axis=-1) + 3 * (squares[..., 0] + squares[..., -1])
    return scale * math.sqrt(total.max())


def _tail_movement(decay: Model, interval: Interval, K: int, shift: float) -> float:
    """Σ_{n>K} |a_n|·min(2, n²·shift), by octaves of n."""
    total = 0.0
    while 4 * K * K * shift < 2:
        total += 4 * K * K * shift * decay._rate(K, interval)
        K *= 2
    return total + 2 * decay._rate(K, interval)
