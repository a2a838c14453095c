"""Calculus and arithmetic on coefficients, which run along the last axis. Nothing is checked."""

import math

import numpy as np

from trigquad._common.arguments import Array, allocate, reserve
from trigquad._common.outward import UNIT_ROUNDOFF
from trigquad._core.dct import next_fast_size
from trigquad.chebyshev._grid import interpolant, series_on_grid
from trigquad.chebyshev._rounding import dct_error, norm

# A factor of up to this many terms multiplies directly, which keeps exact zeros exact.
_DIRECT_TERMS = 16


def derivative(c: Array) -> Array:
    """On [−1, 1]: d_k = 2·Σ j·c_j over j = k + 1, k + 3, ..., with d_0 halved."""
    terms = c.shape[-1]
    if terms == 1:
        return np.zeros_like(c)
    d: Array = c[..., 1:] * np.arange(2.0, 2 * terms, 2)
    for chain in (d[..., ::-2], d[..., -2::-2]):
        np.cumsum(chain, axis=-1, out=chain)
    d[..., 0] /= 2
    return d


def antiderivative(c: Array) -> tuple[Array, float]:
    """The integral from −1, and a bound of the rounding."""
    terms = c.shape[-1]
    padded = padded_to(c, terms + 2)
    padded[..., 0] *= 2
    b = np.empty((*c.shape[:-1], terms + 1), c.dtype)
    b[..., 1:] = (padded[..., :-2] - padded[..., 2:]) / np.arange(2.0, 2 * terms + 1, 2)
    b[..., 0] = b[..., 1::2].sum(axis=-1) - b[..., 2::2].sum(axis=-1)
    # NumPy sums pairwise, down to 8 running sums of 16 terms.
    return b, (26 + math.log2(terms)) * UNIT_ROUNDOFF * norm(b)


def integral(c: Array) -> Array:
    """Over [−1, 1]."""
    k = np.arange(0.0, c.shape[-1], 2)
    total: Array = (c[..., ::2] * (2 / (1 - k * k))).sum(axis=-1)
    return total


def total(a: Array, b: Array) -> Array:
    terms = max(a.shape[-1], b.shape[-1])
    result = _zeros(a, b, terms)
    result[..., : a.shape[-1]] = a
    result[..., : b.shape[-1]] += b
    return result


def product(a: Array, b: Array, workers: int) -> tuple[Array, float]:
    """The product, and a bound of its rounding relative to norm(a)·norm(b)."""
    short, long = sorted((a, b), key=lambda c: c.shape[-1])
    result = _zeros(a, b, a.shape[-1] + b.shape[-1] - 1)
    if short.shape[-1] <= _DIRECT_TERMS:
        _add_product(short, long, result)
        return result, 3 * short.shape[-1] * UNIT_ROUNDOFF
    P = next_fast_size(False, result.shape[-1]) - 1
    reserve(4 * result.nbytes, "the product")
    values = series_on_grid(a, P, workers) * series_on_grid(b, P, workers)
    result[...] = interpolant(values, workers)[..., : result.shape[-1]]
    # Three transforms, each bounded in the 2-norm.
    return result, math.sqrt(2 * P + 2) * (3 * dct_error(P) + 3 * UNIT_ROUNDOFF)


def padded_to(c: Array, terms: int) -> Array:
    result = _zeros(c, c, terms)
    result[..., : c.shape[-1]] = c
    return result


def _add_product(short: Array, long: Array, result: Array) -> None:
    """By 2·T_j·T_k = T_{j+k} + T_{|j−k|}."""
    terms = long.shape[-1]
    result[..., :terms] = short[..., :1] * long
    for k in range(1, short.shape[-1]):
        half = short[..., k : k + 1] / 2 * long
        result[..., k : k + terms] += half
        result[..., : terms - k] += half[..., k:]
        result[..., k:0:-1] += half[..., :k]


def _zeros(a: Array, b: Array, terms: int) -> Array:
    """To hold a combination of a and b."""
    try:
        shape = np.broadcast_shapes(a.shape[:-1], b.shape[:-1])
    except ValueError:
        raise ValueError(
            f"series with values of shapes {a.shape[:-1]} and {b.shape[:-1]} cannot be combined"
        ) from None
    result = allocate((*shape, terms), np.result_type(a, b), "the coefficients")
    result.fill(0)
    return result
