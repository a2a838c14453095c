"""The standard deviations and covariances of the user's signals, from those of the core's rows."""

import math
from typing import Any, NamedTuple

import numpy as np

from trigquad._common.arguments import Array, RealArray, allocate
from trigquad._core.samples import Table
from trigquad._tables.waves import Waves, slices

_TABLE_SIZE = 1 << 23  # sensitivities that are held at a time


class Moments(NamedTuple):
    """Of the real and the imaginary part of each value, in the square of `unit`."""

    real: RealArray
    imaginary: RealArray
    mixed: RealArray
    unit: RealArray


class Deviations:
    """`shape` is that of the frequencies. Results have the batch axes of y before it."""

    def __init__(self, table: Table, y: Array, sigma: RealArray) -> None:
        self._table, self._y, self._sigma = table, y, sigma
        self._units = np.array(table.noise_units())[:, None]
        is_complex, is_shared = y.dtype.kind == "c", len(self._units) == 1
        self._batch = (1,) * (y.ndim - 1) if is_shared else y.shape[:-1]
        # The core's rows for the real parts of the signals, and then for the imaginary parts.
        self._parts = [slice(None)] * (1 + is_complex)
        if is_complex and not is_shared:
            self._parts = [slice(0, None, 2), slice(1, None, 2)]

    def moments(self, waves: Waves, shape: tuple[int, ...]) -> Moments:
        """They broadcast to the shape of the values."""
        nothing = np.broadcast_to(0.0, (len(self._units), waves.frequencies.size))
        cosine, sine, mixed = (nothing if m is None else m for m in self._table.moments(waves))
        if not waves.has_cosine:
            cosine, sine = sine, cosine
        if len(self._parts) == 1:
            parts = cosine, sine, -mixed if waves.has_cosine and waves.has_sine else mixed
        else:
            a, b = self._parts
            parts = cosine[a] + sine[b], sine[a] + cosine[b], mixed[b] - mixed[a]
        real, imaginary, twist = (part.reshape(self._batch + shape) for part in parts)
        unit = self._units[self._parts[0]].reshape(self._batch + (1,) * len(shape))
        return Moments(real, imaginary, twist, unit)

    def std(self, waves: Waves, shape: tuple[int, ...]) -> Any:
        real, imaginary, _, unit = self.moments(waves, shape)
        return self._for_each_signal(np.sqrt(real + imaginary) * unit, shape)

    def polar(self, waves: Waves, values: Array, shape: tuple[int, ...]) -> tuple[Any, Any]:
        real, imaginary, mixed, unit = self.moments(waves, shape)
        cosine, sine = np.cos(np.angle(values)), np.sin(np.angle(values))
        twist = 2 * mixed * cosine * sine
        along = np.sqrt(np.maximum(real * cosine**2 + imaginary * sine**2 + twist, 0))
        across = np.sqrt(np.maximum(real * sine**2 + imaginary * cosine**2 - twist, 0))
        with np.errstate(all="ignore"):
            phase = np.where(values == 0, math.inf, across * (unit / np.abs(values)))
        return along * unit, phase[()]

    def cov(self, waves: Waves, shape: tuple[int, ...]) -> Any:
        if not (waves.has_cosine and waves.has_sine):
            return self.between(waves, waves, shape)
        cosines, sines, flat = waves.only("cosine"), waves.only("sine"), waves.frequencies.shape
        mixed = self.between(cosines, sines, flat)
        matrices = self.between(cosines, cosines, flat) + self.between(sines, sines, flat)
        matrices = matrices + 1j * (mixed - np.swapaxes(mixed, -1, -2))
        return matrices.reshape(self._y.shape[:-1] + shape + shape)[()]

    def between(self, left: Waves, right: Waves, shape: tuple[int, ...]) -> Any:
        """The covariances of two real waves at the same frequencies."""
        count = left.frequencies.size
        matrices = allocate((len(self._units), count, count), float, "the covariance")
        for row, matrix in enumerate(matrices):
            self._fill(matrix, row, left, right)
        if len(self._parts) == 2:  # each part has half the variance
            matrices = (matrices[self._parts[0]] + matrices[self._parts[1]]) / 2
        return self._for_each_signal(matrices.reshape(self._batch + shape + shape), shape + shape)

    def _fill(self, matrix: RealArray, row: int, left: Waves, right: Waves) -> None:
        signal = np.unravel_index(row // len(self._parts), self._batch)
        sigma = np.broadcast_to(self._sigma, (*self._batch, self._y.shape[-1]))[signal]

        def changes(waves: Waves, some: slice) -> RealArray:
            table = self._table.sensitivities(waves.part(some), row)[waves.has_sine]
            assert table is not None
            table *= sigma[:, None]
            return table

        blocks = list(slices(len(matrix), _TABLE_SIZE // sigma.size))
        is_symmetric = left.has_sine == right.has_sine
        for index, rows in enumerate(blocks):
            down = changes(left, rows)
            for columns in blocks[: index + 1] if is_symmetric else blocks:
                across = down if is_symmetric and columns == rows else changes(right, columns)
                matrix[rows, columns] = down.T @ across
                if is_symmetric:
                    matrix[columns, rows] = matrix[rows, columns].T

    def _for_each_signal(self, values: RealArray, shape: tuple[int, ...]) -> Any:
        if values.shape == self._y.shape[:-1] + shape:
            return values[()]
        result = allocate(self._y.shape[:-1] + shape, float, "the result")
        result[...] = values
        return result
