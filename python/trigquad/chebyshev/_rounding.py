"""The rounding errors of a series: estimates and bounds. Each is the largest over a batch."""

import math

import numpy as np

from trigquad._common.arguments import Array, reserve
from trigquad._common.outward import UNIT_ROUNDOFF, above
from trigquad._core.chebyshev import evaluation_error_bound
from trigquad._core.dct import next_fast_size

# The roundings that evaluation shows in practice: of Σ|c_k| (the NDCT's eps), and of the angle.
# tests/chebyshev/test_evaluation.py holds every method to them.
_SUM_ROUNDINGS, _ANGLE_ROUNDINGS = 9, 5


def norm(c: Array, power: int = 0) -> float:
    """An upper bound of Σ k^power·|c_k|. That of power 0 bounds the series itself."""
    reserve(2 * c.nbytes, "the sizes of the coefficients")
    with np.errstate(over="ignore"):
        sizes = np.abs(c)
        if power:
            sizes *= np.arange(c.shape[-1], dtype=float) ** power
        return float(sizes.sum(axis=-1).max(initial=0)) * (1 + 64 * UNIT_ROUNDOFF)


def evaluation_error(c: Array, proved: bool) -> float:
    """A bound if `proved`, and otherwise an estimate."""
    if not proved:
        of_sum = UNIT_ROUNDOFF * _SUM_ROUNDINGS * norm(c)
        return of_sum + UNIT_ROUNDOFF * _ANGLE_ROUNDINGS * norm(c, 1)
    parts = (c.real, c.imag) if c.dtype.kind == "c" else (c,)
    rows = zip(*(part.reshape(-1, c.shape[-1]) for part in parts), strict=True)
    bounds = (math.hypot(*map(evaluation_error_bound, row)) for row in rows)
    return above(max(bounds, default=0.0))


def dct_error(P: int) -> float:
    """The relative error of a DCT-I of P + 1 points, in the 2-norm.

    An FFT with accurate twiddles loses under 7 roundings a level, and 12 are allowed. A length with
    a prime factor above 5 may go through a convolution: three longer transforms.
    """
    transforms = 1 if next_fast_size(False, P + 1) == P + 1 else 8
    return transforms * 12 * math.log2(4 * P) * UNIT_ROUNDOFF
