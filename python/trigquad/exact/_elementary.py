"""The paper's pairs that have no parameters."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from trigquad._common.arguments import Array, Parity, RealArray
from trigquad.decay import Compact, Exponential, Mixed, Model, Polynomial
from trigquad.exact._pair import Pair


@dataclass(frozen=True)
class Hat(Pair, kind="hat pair"):
    """f(x) = max(1 − x, 0), with the cosine transform ½·(sin πv/(πv))² (Example 4.1).

    >>> float(tq.exact.Hat().transform(0))
    0.5
    """

    parity: ClassVar[Parity] = "cosine"
    decay: ClassVar[Model] = Compact(1)
    spectrum: ClassVar[Model] = Polynomial(9 / 4, 2)

    def _f(self, x: RealArray) -> Array:
        return np.maximum(1 - x, 0)

    def _transform(self, v: RealArray) -> Array:
        # sin² πv has period 1. Below 1e-9 the quotient is 1 to rounding.
        v = np.maximum(v, 1e-9)
        return np.asarray((np.sin(np.pi * (v - np.rint(v))) / (np.pi * v)) ** 2 / 2)


@dataclass(frozen=True)
class Sech(Pair, kind="sech pair"):
    """f(x) = sech πx, with the cosine transform ½·sech πv (Theorem 2.11).

    >>> float(tq.exact.Sech().transform(0))
    0.5
    """

    parity: ClassVar[Parity] = "cosine"
    decay: ClassVar[Model] = Exponential(2, np.pi)
    spectrum: ClassVar[Model] = Exponential(1, np.pi)

    def _f(self, x: RealArray) -> Array:
        return _sech(x)

    def _transform(self, v: RealArray) -> Array:
        return _sech(v) / 2


@dataclass(frozen=True)
class TanhSech(Pair, kind="tanh-sech pair"):
    """f(x) = tanh πx·sech πx, with the sine transform v·sech πv (Remark 2.13).

    >>> print(f"{tq.exact.TanhSech().transform(-1):.6f}")
    -0.086267
    """

    parity: ClassVar[Parity] = "sine"
    decay: ClassVar[Model] = Exponential(2, np.pi)
    # v·sech πv ≤ 2·(v + 1/16)·exp(−πv): the double poles rule out a plain exponential.
    spectrum: ClassVar[Model] = Mixed(1 / 8, np.pi, 1, scale=1 / 16)

    def _f(self, x: RealArray) -> Array:
        return np.tanh(np.pi * x) * _sech(x)

    def _transform(self, v: RealArray) -> Array:
        return v * _sech(v)


def _sech(x: RealArray) -> RealArray:
    return 1 / np.cosh(np.pi * x)
