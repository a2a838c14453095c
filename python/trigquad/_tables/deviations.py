"""The standard deviations and covariances of the user's signals, from those of real rows."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from trigquad._common.arguments import Array, RealArray
from trigquad._tables.ends import FittedEnd
from trigquad._tables.integral import Integral
from trigquad._tables.signals import sigma_rows, spread_over
from trigquad._tables.uncertainty import Uncertainty
from trigquad._tables.waves import Waves


class Deviations:
    """`shape` is that of the frequencies. Results have the batch axes of y before it."""

    def __init__(
        self, integral: Integral, y: Array, sigma: RealArray, ends: Sequence[FittedEnd]
    ) -> None:
        # Without fitted ends, signals that share their σ share the work.
        self._rows = Uncertainty(integral, sigma_rows(sigma, y, shared=not ends), ends)
        self._y, self._own_batch = y, (y if ends else sigma).shape[:-1]

    def moments(self, waves: Waves) -> tuple[RealArray, ...]:
        """The variances of the real and the imaginary part, their covariance, and their unit."""
        units = self._rows.units[:: 2 if self._y.dtype.kind == "c" else 1]
        return *_moments_of_parts(self._rows.moments(waves), self._y), units

    def std(self, waves: Waves, shape: tuple[int, ...]) -> Any:
        real, imaginary, _, units = self.moments(waves)
        return self._for_each_signal(np.sqrt(real + imaginary) * units, shape)

    def polar(self, waves: Waves, values: Array, shape: tuple[int, ...]) -> tuple[Any, Any]:
        *moments, units = self.moments(waves)
        real, imaginary, mixed = (self._for_each_signal(part, shape) for part in moments)
        units = self._for_each_signal(units, (1,) * len(shape))
        cosine, sine = np.cos(np.angle(values)), np.sin(np.angle(values))
        twist = 2 * mixed * cosine * sine
        along = np.sqrt(np.maximum(real * cosine**2 + imaginary * sine**2 + twist, 0))
        across = np.sqrt(np.maximum(real * sine**2 + imaginary * cosine**2 - twist, 0))
        with np.errstate(all="ignore"):
            phase = np.where(values == 0, math.inf, across * (units / np.abs(values)))
        return along * units, phase[()]

    def cov(self, waves: Waves, shape: tuple[int, ...]) -> Any:
        if waves.parity != "both":
            return self.between(waves, waves, shape)
        cosines, sines, flat = waves.of("cosine"), waves.of("sine"), (waves.count,)
        mixed = self.between(cosines, sines, flat)
        matrices = self.between(cosines, cosines, flat) + self.between(sines, sines, flat)
        matrices = matrices + 1j * (mixed - np.swapaxes(mixed, -1, -2))
        return matrices.reshape(self._y.shape[:-1] + shape + shape)[()]

    def between(self, left: Waves, right: Waves, shape: tuple[int, ...]) -> Any:
        """The covariances of two real waves at the same frequencies."""
        matrices = self._rows.covariances(left, right)
        matrices *= self._rows.units[:, :, None] ** 2
        if self._y.dtype.kind == "c":
            matrices = matrices[0::2] + matrices[1::2]
        return self._for_each_signal(matrices, shape + shape)

    def _for_each_signal(self, values: RealArray, shape: tuple[int, ...]) -> Any:
        return spread_over(values.reshape(self._own_batch + shape), self._y.shape[:-1] + shape)[()]


def _moments_of_parts(moments: RealArray, y: Array) -> tuple[RealArray, RealArray, RealArray]:
    """The variances of the real and the imaginary part of each value, and their covariance."""
    if len(moments) == 1:  # real waves
        nothing = np.broadcast_to(0.0, moments[0, :: 2 if y.dtype.kind == "c" else 1].shape)
        if y.dtype.kind != "c":
            return moments[0], nothing, nothing
        return moments[0, 0::2], moments[0, 1::2], nothing
    cosine, sine, mixed = moments
    if y.dtype.kind != "c":
        return cosine, sine, -mixed
    return cosine[0::2] + sine[1::2], sine[0::2] + cosine[1::2], mixed[1::2] - mixed[0::2]
