"""Arithmetic that rounds outward, so that a bound stays a bound."""

import math
import sys

import numpy as np

from trigquad._common.arguments import Array

UNIT_ROUNDOFF = 2.0**-53
# The least value of a positive bound. Below it, floats lose their relative accuracy.
TINY = sys.float_info.min
# Covers a dozen roundings, or library calls that are good to a few units in the last place.
MARGIN = 32 * UNIT_ROUNDOFF

_LOG_MAX = math.log(sys.float_info.max)


def roundoff_of(values: Array) -> float:
    """The unit roundoff of the values' type, or that of float64 if it is finer."""
    is_narrow = values.dtype.kind in "fc" and values.real.itemsize < 8
    return float(np.finfo(values.dtype).eps) / 2 if is_narrow else UNIT_ROUNDOFF


def above(value: float) -> float:
    """An upper bound of a non-negative value that a few roundings have touched. Zero stays zero."""
    return max(value * (1 + MARGIN), TINY) if value else 0.0


def below(value: float) -> float:
    """A non-negative lower bound of a size that a few roundings have touched."""
    return value * (1 - MARGIN) if value > TINY else 0.0


def exp_above(*terms: float) -> float:
    """An upper bound of exp(Σ terms), each term being a few roundings off. Never zero or NaN."""
    total = MARGIN
    for term in terms:
        total += term * (1 + MARGIN if term > 0 else 1 - MARGIN)
    return max(math.exp(total), TINY) if total < _LOG_MAX else math.inf


def exp_below(*terms: float) -> float:
    """A lower bound of exp(Σ terms)."""
    return below(1 / exp_above(*(-term for term in terms)))
