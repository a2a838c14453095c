"""The transform of a table in chunks."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from trigquad._common.arguments import Frequencies, Parity, as_frequencies, given_frequencies
from trigquad._common.result import Result
from trigquad._common.tabulated import BatchLabels
from trigquad._common.units import StoredUnit, per_unit
from trigquad._stored import derived
from trigquad._tables.model import name_of
from trigquad._tables.result import check_is_fourier, warn_past_nyquist
from trigquad._tables.waves import Kind
from trigquad.dask._arrays import (
    Lazy,
    as_lazy_frequencies,
    chunk_bounds,
    da,
    is_lazy,
    sum_over_chunks,
)
from trigquad.dask._pieces import LongSignal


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
            warn_past_nyquist(self._frequencies(v, omega), abs(signal.steps[1]))
        elif signal.method == "trapezoid":
            signal = replace(signal, warns=True)
        share = partial(signal.by_method, LongSignal.share_of_values, angular)
        return self._sum(share, self._y, nodes, signal.dtype_for(self._y))

    def std(self, v: Any = None, *, omega: Any = None, chunks: Any = None) -> Lazy:
        """The standard deviation that `sigma` gives the integral."""
        if self._sigma is None:
            raise ValueError("this transform has no uncertainties; make it with sigma=")
        nodes, angular = as_lazy_frequencies(v, omega, chunks, self._unit)
        share = partial(self._signal.by_method, LongSignal.share_of_variance, angular)
        deviations = da.sqrt(self._sum(share, self._sigma, nodes, float))
        return da.broadcast_to(deviations, self._y.shape[:-1] + nodes.shape)

    def polar_std(
        self, v: Any = None, *, omega: Any = None, chunks: Any = None
    ) -> tuple[Lazy, Lazy]:
        """The standard deviations of the modulus, and of the phase in radians."""
        variance = self.std(v, omega=omega, chunks=chunks) ** 2
        values, square = self(v, omega=omega, chunks=chunks), 0
        if self._y.dtype.kind != "c":  # a complex sample's error has no direction
            nodes, angular = as_lazy_frequencies(v, omega, chunks, self._unit)
            share = partial(self._signal.by_method, LongSignal.share_of_square, angular)
            square = self._sum(share, self._sigma, nodes, complex)
        lean = da.real(square * da.exp(-2j * da.angle(values)))
        along, across = (da.sqrt(da.maximum(variance + side, 0) / 2) for side in (lean, -lean))
        return along, da.where(
            values == 0, math.inf, across / da.where(values == 0, 1, abs(values))
        )

    def error_at(self, v: Any = None, *, omega: Any = None, chunks: Any = None) -> Lazy:
        """An estimate of the error of each value: the sum of those of the chunks."""
        nodes, angular = as_lazy_frequencies(v, omega, chunks, self._unit)
        sigma = da.broadcast_to(0 if self._sigma is None else self._sigma, self._y.shape)
        y = self._with_margins(self._y, sigma)
        pairs = zip(chunk_bounds(y), chunk_bounds(self._y), strict=True)
        own = {widened[0]: slice(*bounds) for widened, bounds in pairs}
        share = partial(LongSignal.share_of_error, own=own)
        return self._sum(partial(self._signal.by_method, share, angular), y, nodes, float)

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
        """As a table's. For Nyquist's frequency, a lazy x is computed."""
        return 0.5 / float(self._widest) if self._signal.method in ("trapezoid", None) else math.inf

    def __repr__(self) -> str:
        signal = self._signal
        batch = f", batch {self._y.shape[:-1]}" if self._y.ndim > 1 else ""
        return (
            f"<lazy {signal.parity} transform of {signal.count} samples in "
            f"{self._y.numblocks[-1]} chunks: {name_of(signal.method)}{batch}>"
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
        return self._with_margins(self._x)

    @derived
    def _widest(self) -> Lazy | float:
        """Of the steps that the interval meets."""
        signal = self._signal
        if signal.steps:
            return abs(signal.steps[1])
        x: Any = self._x
        steps, (a, b) = abs(da.diff(x)), signal.interval or (-math.inf, math.inf)
        is_met = (da.maximum(x[1:], x[:-1]) > a) & (da.minimum(x[1:], x[:-1]) < b)
        return da.where(is_met, steps, 0).max()

    def _sum(self, share: Callable[..., Any], data: Lazy, nodes: Lazy, dtype: type) -> Lazy:
        widest = None
        if self._signal.method is None:
            widest = da.ones(self._y.numblocks[-1], chunks=1) * self._widest
        return sum_over_chunks(share, data, nodes, dtype, self._positions, widest)

    def _with_margins(self, *arrays: Lazy) -> Lazy:
        """For each chunk of y, one that holds that part of each array in turn, with its margins."""
        if arrays[0] is None:
            return None
        spans = [self._signal.with_margins(*bounds) for bounds in chunk_bounds(self._y)]
        parts = (da.concatenate([array[..., span] for array in arrays], axis=-1) for span in spans)
        return da.concatenate([part.rechunk({part.ndim - 1: -1}) for part in parts], axis=-1)

    def _part(self, parity: Parity) -> "ChunkedTransform":
        if parity != self.parity:
            check_is_fourier(self.parity, parity)
        return replace(self, _signal=replace(self._signal, parity=parity))
