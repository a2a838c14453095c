"""A table continued by the user's function, with a result for each row of samples."""

import math
from typing import Any

import numpy as np

from trigquad._common.arguments import Array, Frequencies, RealArray
from trigquad._tables.waves import Waves, as_rows


class GivenEnd:
    """The user's function, by its cosine and sine transforms. One that is not needed is None."""

    def __init__(self, transforms: tuple[Any, Any], y: Array) -> None:
        self._cosine, self._sine = transforms
        self._batch, self._dtype = y.shape[:-1], y.dtype

    @property
    def is_slow(self) -> bool:
        return self._cosine is not None and math.isinf(self._cosine.error)

    def values(self, waves: Waves) -> Array:
        def of(waves: Waves) -> RealArray:
            transform = self._cosine if waves.parity == "cosine" else self._sine
            # The table has no tolerance to miss, and its own error includes that of the end.
            frequencies = Frequencies(waves.frequencies, waves.angular)
            return self._rows(transform._values(frequencies, waves.workers), waves)

        return waves.shifted(0, of)

    def errors(self, waves: Waves) -> RealArray:
        """That of a complex signal is all in its first row."""
        errors = [self._rows(T.error_at(**_keywords(waves)), waves) for T in self._for(waves)]
        return np.asarray(np.sum(errors, axis=0))

    def largest_errors(self) -> RealArray:
        waves = Waves("both", np.zeros(1), True, 1)
        return self._rows(np.full(1, sum(T.error for T in self._for(waves))), waves)

    def _for(self, waves: Waves) -> list[Any]:
        wanted = {"cosine": [self._cosine], "sine": [self._sine]}
        return [T for T in wanted.get(waves.parity, [self._cosine, self._sine]) if T is not None]

    def _rows(self, values: Array, waves: Waves) -> RealArray:
        rows = np.broadcast_to(values, (*self._batch, waves.count)).astype(self._dtype)
        return as_rows(rows)


def _keywords(waves: Waves) -> dict[str, RealArray]:
    return {"omega" if waves.angular else "v": waves.frequencies}
