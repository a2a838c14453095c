"""A table continued by the user's function."""

import math
from typing import Any, NamedTuple

import numpy as np

from trigquad._common.arguments import Array, Frequencies, RealArray
from trigquad._tables.waves import Kind, Waves


class GivenEnd(NamedTuple):
    """The function's transforms, each with its factor in that of the table.

    Results broadcast to the batch axes of y, and then have one for the frequencies.
    """

    terms: list[tuple[complex, Any]]

    @classmethod
    def of(cls, cosine: Any, sine: Any, kind: Kind) -> "GivenEnd":
        if kind == "fourier":
            return cls([(1, cosine), (-1j, sine)])
        return cls([(1, cosine if kind == "cosine" else sine)])

    @property
    def error(self) -> float:
        return float(sum(T.error for _, T in self.terms))

    @property
    def may_diverge(self) -> bool:
        return any(T.parity == "cosine" and math.isinf(T.error) for _, T in self.terms)

    def values(self, waves: Waves) -> Array:
        # The table has no tolerance to miss, and its own error includes that of the end.
        frequencies = Frequencies(waves.frequencies, waves.angular)
        return np.asarray(sum(c * T._values(frequencies, waves.workers) for c, T in self.terms))

    def errors(self, waves: Waves) -> RealArray:
        at = {"omega" if waves.angular else "v": waves.frequencies}
        return np.asarray(sum(T.error_at(**at) for _, T in self.terms))
