"""A series as the Legendre panels that the transforms read."""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from trigquad._arguments import Array, RealArray, reserve
from trigquad.chebyshev._pieces import ERROR, Pieces

_TERMS = 24
# A panel spans this many radians of the highest term, which leaves 1e-17 of it to the 25th of
# Legendre's, and on a logarithmic piece no more than a factor of 2 in the distance from the knot.
_RADIANS = 8
_NODES = legendre.leggauss(_TERMS)[0]
# Of the nodes as they were rounded, and so more accurate than the quadrature.
_TO_SERIES = np.linalg.inv(legendre.legvander(_NODES, _TERMS - 1)).T


class LegendrePanels(NamedTuple):
    edges: RealArray
    coefficients: Array  # of shape (components, panels, terms)
    error: float  # of ∫|h − p|, for the function h that the series stands for


def legendre_panels(pieces: Pieces) -> LegendrePanels:
    """Of the finite pieces."""
    edges: list[RealArray] = []
    parts, error = [], 0.0
    for piece in (pieces[i] for i in range(len(pieces))):
        lower, upper = piece.interval
        if math.isinf(upper - lower):
            continue
        terms = piece.coef.shape[-1]
        reserve(16 * _TERMS * piece.coef.nbytes, "the panels of a series this long")
        is_exact = terms <= _TERMS and piece.is_straight[0]
        cuts = piece.grid(0, 1 if is_exact else math.ceil(terms * math.pi / _RADIANS))
        cuts = np.union1d(cuts[1:-1], piece.straight_cuts(2))
        values = piece.on_parts(cuts, (_NODES + 1) / 2)
        series = values.reshape(-1, *values.shape[-2:]) @ _TO_SERIES
        unresolved = np.abs(series[..., -2:]).sum(axis=-1).max(axis=0) * (not is_exact)
        error += float((piece.table[0, ERROR] + unresolved) @ np.diff(cuts))
        edges.append(cuts[bool(edges) :])
        parts.append(series)
    if not parts:
        return LegendrePanels(np.zeros(1), np.zeros((math.prod(pieces.shape), 0, _TERMS)), 0.0)
    return LegendrePanels(np.concatenate(edges), np.concatenate(parts, axis=1), error)
