"""The transform of a table in chunks."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from trigquad._common.arguments import Frequencies, Parity, as_frequencies, given_frequencies
from trigquad._common.result import BatchLabels, Result
from trigquad._common.units import StoredUnit, per_unit
from trigquad._stored import derived
from trigquad._tables.result import Kind, check_is_fourier, warn_past_nyquist
from trigquad.dask._arrays import (
    Lazy,
    as_lazy_frequencies,
    chunk_bounds,
    da,
    is_lazy,
    sum_over_chunks,
)
from trigquad.dask._pieces import SPLINE_MARGIN, LongSignal


@dataclass(frozen=True, eq=False, repr=False)
class ChunkedTransform(Result):
    """What this module's `cosine_from_samples` and its two siblings return.

    Its methods are those of a `trigquad.SampledTransform`, and give lazy arrays. They take the
    frequencies `v` or `omega` = 2πv, lazy or not, and `chunks` to divide them anew.
    """

    _signal: LongSignal
    _y: Lazy
    _x: Lazy | None
    _sigma: Lazy | None
    _unit: StoredUnit | None  # of x
    _labels: BatchLabels | None

    def __call__(self, v: Any = None, *, omega: Any = None, chunks: Any = None) -> Lazy:
        """The integral."""
        nodes, angular = as_lazy_frequencies(v, omega, chunks, self._unit)
        signal = self._signal
        given = per_unit(*given_frequencies(v, omega), self._unit)
        if signal.method == "trapezoid" and signal.steps and not is_lazy(given):
            top = float(np.abs(self._frequencies(v, omega).values).max(initial=0))
            warn_past_nyquist(top * (1 if angular else 2 * math.pi), abs(signal.steps[1]))
        elif signal.method == "trapezoid":
            signal = replace(signal, warns=True)
        share = partial(signal.share, angular, False)
        return sum_over_chunks(share, self._y, nodes, signal.dtype_for(self._y), self._positions)

    def std(self, v: Any = None, *, omega: Any = None, chunks: Any = None) -> Lazy:
        """The standard deviation that `sigma` gives the integral."""
        if self._sigma is None:
            raise ValueError("this transform has no uncertainties; make it with sigma=")
        nodes, angular = as_lazy_frequencies(v, omega, chunks, self._unit)
        share = partial(self._signal.share, angular, True)
        deviations = da.sqrt(sum_over_chunks(share, self._sigma, nodes, float, self._positions))
        return da.broadcast_to(deviations, self._y.shape[:-1] + nodes.shape)

    def polar_std(
        self, v: Any = None, *, omega: Any = None, chunks: Any = None
    ) -> tuple[Lazy, Lazy]:
        """The standard deviations of the modulus, and of the phase in radians."""
        variance = self.std(v, omega=omega, chunks=chunks) ** 2
        values, square = self(v, omega=omega, chunks=chunks), 0
        if self._y.dtype.kind != "c":  # a complex sample's error has no direction
            nodes, angular = as_lazy_frequencies(v, omega, chunks, self._unit)
            share = partial(self._signal.share_of_square, angular)
            square = sum_over_chunks(share, self._sigma, nodes, complex, self._positions)
        lean = da.real(square * da.exp(-2j * da.angle(values)))
        along, across = (da.sqrt(da.maximum(variance + side, 0) / 2) for side in (lean, -lean))
        return along, da.where(
            values == 0, math.inf, across / da.where(values == 0, 1, abs(values))
        )

    def error_at(self, v: Any = None, *, omega: Any = None, chunks: Any = None) -> Lazy:
        """An estimate of the error of each value: the sum of those of the chunks."""
        nodes, angular = as_lazy_frequencies(v, omega, chunks, self._unit)
        sigma = da.broadcast_to(0 if self._sigma is None else self._sigma, self._y.shape)
        y = self._with_margins(SPLINE_MARGIN, self._y, sigma)
        pairs = zip(chunk_bounds(y), chunk_bounds(self._y), strict=True)
        own = {widened[0]: slice(*bounds) for widened, bounds in pairs}
        share = partial(self._signal.share_of_error, angular, own)
        return sum_over_chunks(share, y, nodes, float, self._with_margins(SPLINE_MARGIN, self._x))

    @property
    def parity(self) -> Kind:
        """Which transform it is."""
        return self._signal.parity

    @property
    def cosine(self) -> "ChunkedTransform":
        """C, where the complex transform is C − iS."""
        return self._part("cosine")

    @property
    def sine(self) -> "ChunkedTransform":
        """S, where the complex transform is C − iS."""
        return self._part("sine")

    @property
    def max_frequency(self) -> float:
        """Nyquist's v for the trapezoid rule, for which a lazy x is computed; else infinity."""
        signal = self._signal
        if signal.method != "trapezoid":
            return math.inf
        step = signal.steps[1] if signal.steps else abs(da.diff(self._x)).max().compute()
        return 0.5 / abs(float(step))

    def __repr__(self) -> str:
        signal = self._signal
        batch = f", batch {self._y.shape[:-1]}" if self._y.ndim > 1 else ""
        return (
            f"<lazy {signal.parity} transform of {signal.count} samples in "
            f"{self._y.numblocks[-1]} chunks: {signal.method}{batch}>"
        )

    def _frequencies(self, v: Any, omega: Any) -> Frequencies:
        return as_frequencies(v, omega, self._unit)

    def _batch_labels(self) -> BatchLabels | None:
        return self._labels

    def _variables(self, at: dict[str, Any]) -> dict[str, Any]:
        variables = {"value": self(**at), "error": self.error_at(**at)}
        return variables if self._sigma is None else variables | {"std": self.std(**at)}

    @derived
    def _positions(self) -> Lazy | None:
        return self._with_margins(None, self._x)

    def _with_margins(self, margin: int | None, *arrays: Lazy) -> Lazy:
        """For each chunk of y, one that holds that part of each array in turn, with its margins."""
        if arrays[0] is None:
            return None
        spans = [self._signal.with_margins(*bounds, margin) for bounds in chunk_bounds(self._y)]
        parts = (da.concatenate([array[..., span] for array in arrays], axis=-1) for span in spans)
        return da.concatenate([part.rechunk({part.ndim - 1: -1}) for part in parts], axis=-1)

    def _part(self, parity: Parity) -> "ChunkedTransform":
        if parity != self.parity:
            check_is_fourier(self.parity, parity)
        return replace(self, _signal=replace(self._signal, parity=parity))
