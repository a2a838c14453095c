"""Random numbers by inversion, from a table over equal steps of probability.

Each cell has a cubic. Those whose cubic is not good enough, as in the tails and at jumps, go to the
quantiles themselves.
"""

from collections.abc import Callable

import numpy as np

from trigquad._common.arguments import RealArray, allocate
from trigquad._distribution.quantiles import Quantiles

_CELLS, _CHUNK = 1 << 12, 1 << 14
# From a cubic's values at 0, 1/3, 2/3 and 1 of a cell to its coefficients.
_FIT = np.linalg.inv(np.vander(np.arange(4) / 3, increasing=True))
_LEAST = 2.0**-54


class Draws:
    def __init__(self, quantiles: Quantiles, tol: float, is_discrete: bool) -> None:
        self._quantiles = quantiles
        x = np.full(6 * _CELLS + 1, np.nan)
        x[6:-6] = self._exact(np.arange(6, 6 * _CELLS - 5) / (6 * _CELLS))
        rows = np.lib.stride_tricks.sliding_window_view(x, 7)[::6]
        rises = rows - rows[:, :1]
        coefficients = rises[:, ::2] @ _FIT.T
        between = coefficients @ np.vander(np.arange(1, 6, 2) / 6, 4, increasing=True).T
        # A misfit counts by the probability over it, where the cell has the least room.
        room = np.diff(rows).min(axis=1) * 6 * _CELLS * (0 if is_discrete else tol)
        is_good = np.abs(between - rises[:, 1::2]).max(axis=1) <= room
        coefficients[:, 0] = np.where(is_good, rows[:, 0], np.nan)
        self._coefficients = coefficients.T.copy()

    def __call__(self, uniform: Callable[[int], RealArray], shape: tuple[int, ...]) -> RealArray:
        result = allocate(shape, float, "the random numbers")
        x, missed, of_missed = result.reshape(-1), [], []
        for first in range(0, x.size, _CHUNK):
            own = x[first : first + _CHUNK]
            p = uniform(own.size)
            shares = p * _CELLS
            cells = shares.astype(np.intp)
            shares -= cells
            self._coefficients[3].take(cells, out=own, mode="clip")
            for row in self._coefficients[2::-1]:
                own *= shares
                own += row.take(cells, mode="clip")
            left = np.flatnonzero(np.isnan(own))
            missed.append(first + left)
            of_missed.append(p[left])
        if missed:
            x[np.concatenate(missed)] = self._exact(np.concatenate(of_missed))
        return result

    def _exact(self, p: RealArray) -> RealArray:
        return self._quantiles(np.log(np.maximum(p, _LEAST)) - np.log1p(-p))[0]
