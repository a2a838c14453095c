"""The natural frequencies of a table, at which a DCT-I or a DST-I gives its sums."""

import math
from typing import Any

import numpy as np

from trigquad._common.arguments import Array, RealArray, reserve
from trigquad._core import samples as core
from trigquad._core.ndct import max_terms
from trigquad._tables.model import Steps

_NYQUIST_SLACK = 1 + 1e-6
_WHOLE_STEPS_SLACK = 1e-3
_BYTES_PER_CELL = 48


def is_past_nyquist(omega: Any, step: float) -> Any:
    return omega * step > math.pi * _NYQUIST_SLACK


def frequencies(
    x: RealArray, steps: Steps | None, interval: tuple[float, float], oversample: int, top: float
) -> RealArray:
    """v = k/(2L·oversample), up to Nyquist's frequency for the mean step, or up to `top`."""
    (a, b), panels = interval, x.size - 1
    step = steps[1] if steps else (x.item(-1) - x.item(0)) / panels
    length = b if 0 <= a <= b - a else b - a
    cells = oversample * max(panels, math.ceil(length / step - _WHOLE_STEPS_SLACK))
    reserve(_BYTES_PER_CELL * cells, "the grid")
    v = np.arange(cells + 1, dtype=float) / (2 * cells * step)
    return v[v <= top * _NYQUIST_SLACK]


def natural_grid(
    parity: str, x: RealArray, steps: Steps | None, y: Array, oversample: int, workers: int
) -> tuple[RealArray, Array] | None:
    """The trapezoid rule for one real signal at x = j·step, with no set-up; else None."""
    cells = oversample * (x.size - 1)
    if y.ndim > 1 or y.dtype.kind == "c" or (steps[0] if steps else x.item(0)) or cells > max_terms:
        return None
    last = x.item(-1)
    step = steps[1] if steps else last / (x.size - 1)
    if not (steps or core.is_multiples_of(step, x)):
        return None
    reserve(_BYTES_PER_CELL * cells, "the grid")
    v = np.empty(cells + 1)
    cosines: Any = None if parity == "sine" else np.empty(cells + 1)
    sines: Any = None if parity == "cosine" else np.empty(cells + 1)
    if not core.natural_grid(y, step, v, cosines, sines, workers):
        raise ValueError("the result overflows; rescale x or y toward 1")
    if parity == "fourier":
        return v, cosines - 1j * sines
    return v, cosines if parity == "cosine" else sines
