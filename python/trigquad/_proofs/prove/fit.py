"""From values at Chebyshev points to Legendre series in doubles, with the rounding bounded."""

import functools
import math
from typing import NamedTuple

import numpy as np

from trigquad._common.arguments import RealArray
from trigquad._common.outward import TINY, UNIT_ROUNDOFF
from trigquad._proofs.enclose.balls import Ball, arb, fmpq, fmpq_poly, fmpz_poly
from trigquad._proofs.enclose.carriers import Carrier
from trigquad._proofs.enclose.cells import Cell

TERMS = 24
# The numbers of points that a piece may have.
POINT_COUNTS = (4, 8, 12, 16, 20, TERMS)
# Values within δ have interpolants within this·δ: 1 + (2/π)·log 24 bounds the Lebesgue constant.
LEBESGUE = 3.03
# A piece's ∫|p| is at least Σ|∫p| over this many equal parts.
_PARTS = 32
# Its max|p| is found from this many points.
_FINE = 192
_TABLE_PRECISION = 128
# Newton's iterates have this many further bits, so that their rounding cannot stall the method.
_GUARD_BITS = 16


class Piece(NamedTuple):
    """f on a cell, as the polynomial through `values` at the cell's Chebyshev points."""

    cell: Cell
    values: list[list[complex]]  # for each component, each within an ulp of its exact value
    errors: list[float]  # of the polynomial through the exact values, by the proof's measure
    carrier: Carrier | None = None  # its factor, if the cell has several pieces that add up to f


@functools.lru_cache(256)
def chebyshev_points(count: int, precision: int) -> list[Ball]:
    """The zeros of T_count, ascending, each within 2^−precision.

    They come from Newton's method in exact arithmetic, so that FLINT's precision plays no part. A
    polynomial of degree n has a zero within n times the length of a Newton step.
    """
    polynomial, bits = fmpz_poly.chebyshev_t(count), precision + _GUARD_BITS
    slope, unit, points = polynomial.derivative(), 1 << bits, []
    for j in range(count):
        t = fmpq(*(-math.cos(math.pi * (j + 0.5) / count)).as_integer_ratio())
        while True:
            numerator = (t * unit).floor()
            t = fmpq(numerator, unit)
            step = polynomial(t) / slope(t)
            if count * abs(step) <= fmpq(1, 1 << precision):
                break
            t -= step
        points.append(arb((numerator, -bits), (1, -precision)))
    return points


def _legendre_table(terms: int, points: list[Ball]) -> RealArray:
    """P_k at rational points, computed exactly and then rounded."""
    rows = (map(fmpq_poly.legendre_p(k), points) for k in range(terms))
    return np.array([[int(value.p) / int(value.q) for value in row] for row in rows])


@functools.cache
def _matrices(count: int) -> tuple[RealArray, RealArray]:
    """P_k at the points, each within an ulp, and an approximate inverse that no bound relies on."""
    points = chebyshev_points(count, _TABLE_PRECISION)
    values = _legendre_table(count, [t.mid().fmpq() for t in points])
    return values, np.asarray(np.linalg.inv(values), float)


@functools.cache
def mean_weights(count: int) -> list[float]:
    """Fejér's rule for the mean over a cell."""
    weights: list[float] = _matrices(count)[1][:, 0].tolist()
    return weights


@functools.cache
def _part_integrals() -> RealArray:
    """∫P_k over each part of (−1, 1), halved."""
    table = _legendre_table(TERMS + 1, [fmpq(2 * i - _PARTS, _PARTS) for i in range(_PARTS + 1)])
    below = np.vstack((np.zeros(_PARTS + 1), table[:-2]))
    primitives = (table[1:] - below) / (2 * np.arange(TERMS)[:, None] + 1)
    integrals: RealArray = np.diff(primitives, axis=1) / 2
    return integrals


class Fits(NamedTuple):
    coefficients: RealArray  # of shape (pieces, components, real and any imaginary part, TERMS)
    roundings: RealArray  # bounds of max|series − interpolant|, of shape (pieces, components)


def fit(pieces: list[Piece], components: int, is_complex: bool) -> Fits:
    """The rounding is found afterwards, from how well each series gives back its values."""
    coefficients = np.zeros((len(pieces), components, 1 + is_complex, TERMS))
    roundings = np.zeros((len(pieces), components))
    counts = np.array([len(piece.values[0]) for piece in pieces], int)
    for count in np.unique(counts).tolist():
        chosen = np.flatnonzero(counts == count)
        given = np.array([pieces[index].values for index in chosen], complex)
        values = np.stack((given.real, given.imag), axis=2)[:, :, : 1 + is_complex]
        forward, inverse = _matrices(count)
        series = values @ inverse
        series += (values - series @ forward) @ inverse
        residual = np.abs(values - series @ forward).max(axis=-1)
        # A product with `forward` has `count` roundings in any order of summation, and 2 in the
        # entries. The values have 2 more, and are at most Σ|c| + residual.
        unseen = (count + 5) * UNIT_ROUNDOFF * np.abs(series).sum(axis=-1)
        tiny = TINY * (given != 0).any(axis=-1)
        lebesgue = 1 + 2 / math.pi * math.log(count) + 1e-6
        coefficients[chosen, :, :, :count] = series
        roundings[chosen] = lebesgue * ((residual + unseen).sum(axis=-1) + tiny)
    return Fits(coefficients, roundings)


def greatest_sizes(coefficients: RealArray) -> RealArray:
    """For each piece and component, an upper bound of max|p|.

    By Ehlich and Zeller's inequality, it is the maximum at m Chebyshev points over cos(πn/2m).
    """
    points = np.cos(np.pi * (np.arange(_FINE) + 0.5) / _FINE)
    values = coefficients @ np.polynomial.legendre.legvander(points, TERMS - 1).T
    slack = 1e-10 * np.abs(coefficients).sum(axis=(2, 3))  # many times the rounding of all this
    sizes: RealArray = np.hypot.reduce(np.abs(values), axis=2).max(axis=-1) + slack
    return sizes / math.cos(math.pi * TERMS / (2 * _FINE))


def least_means(coefficients: RealArray) -> RealArray:
    """For each piece and component, a lower bound of the mean of |p|."""
    parts = coefficients @ _part_integrals()
    sizes = np.hypot.reduce(np.abs(parts), axis=2)
    slack = 1e-12 * np.abs(coefficients).sum(axis=(2, 3))  # many times the rounding of all this
    means: RealArray = np.maximum(sizes.sum(axis=-1) - slack, 0)
    return means
