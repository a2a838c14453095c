"""What σ does to the integrals, those of a fitted head and tail included.

A fitted law is, to first order, a few more linear functions of the same samples. Each adds a
parameter p = Σ_j g_j·y_j, times the transform T(ω) of what it changes. So the covariance of the
integrals at ω and ω′ gains T(ω)·V(ω′) + V(ω)·T(ω′) for each p, where V is the covariance of p with
the integral over the interval, plus half of that with the ends. The first is itself a transform:
that of the signal σ²·g.
"""

from collections.abc import Sequence

import numpy as np

from trigquad._common.arguments import Array, RealArray
from trigquad._tables import noise
from trigquad._tables.ends import FittedEnd
from trigquad._tables.integral import Integral, by_rows, integrals
from trigquad._tables.waves import Waves


class Uncertainty:
    """Results have a row for each row of `sigma`, and are in the squares of `units`.

    With ends, `sigma` has a row for each row of the samples.
    """

    def __init__(self, integral: Integral, sigma: RealArray, ends: Sequence[FittedEnd]) -> None:
        self._method, self._ends = integral.method, ends
        # So that the squares neither overflow nor vanish.
        self.units = sigma.max(axis=1, keepdims=True, initial=0)
        self.units[self.units == 0] = 1
        self._sigma = sigma / self.units

    def moments(self, waves: Waves) -> RealArray:
        """As in `noise.Spread`."""

        def of_rows(sigma: RealArray) -> RealArray:
            return noise.moments(self._method, waves, sigma**2).transpose(1, 0, 2)

        values: RealArray = by_rows(of_rows, self._sigma, waves, weight=2).transpose(1, 0, 2)
        if self._ends:
            values += 2 * noise.products(*self._end_terms(waves)).sum(axis=2)
            np.maximum(values[:2], 0, out=values[:2])
        return values

    def covariances(self, left: Waves, right: Waves) -> RealArray:
        """Between two real waves at the same frequencies."""
        matrices = noise.covariances(self._method, left, right, self._sigma)
        if self._ends:
            down, across = np.hstack(self._end_terms(left)), np.hstack(self._end_terms(right)[::-1])
            matrices += down.transpose(0, 2, 1) @ across
        return matrices

    def _end_terms(self, waves: Waves) -> tuple[Array, Array]:
        """T and V, of shape (rows, parameters, frequencies)."""
        changes = np.hstack([end.changes(waves) for end in self._ends])
        gains = np.hstack([end.gains() for end in self._ends]) * self._sigma[:, None]
        signals = (gains * self._sigma[:, None]).reshape(-1, gains.shape[2])
        with_interval = integrals(self._method, signals, waves).reshape(changes.shape)
        return changes, with_interval + gains @ gains.transpose(0, 2, 1) @ changes / 2
