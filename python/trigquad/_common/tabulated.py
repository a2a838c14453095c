"""The values of a transform with their errors, as a labelled table or as curves."""

import abc
import math
from collections.abc import Hashable
from typing import Any

import numpy as np

from trigquad._common.arguments import Array
from trigquad._common.multi_index import with_multi_indexes
from trigquad._common.not_array import NotAnArray
from trigquad._common.plot import Curves

# The names of the batch axes, and for each coordinate its name, axes, values and attributes. They
# are plain tuples, so that a pickle needs neither xarray nor pandas.
Coordinate = tuple[Hashable, tuple[Hashable, ...], Array, dict[Any, Any]]
BatchLabels = tuple[tuple[Hashable, ...], tuple[Coordinate, ...]]


class Tabulated(NotAnArray, abc.ABC):
    """It has no state. `name` is that of the argument at which a transform is evaluated."""

    @abc.abstractmethod
    def _tabulate(self, name: str, given: Any) -> tuple[Any, dict[str, Any]]:
        """The frequencies as plain numbers, and the results there by their names."""

    def _dataset(self, name: str, given: Any) -> Any:
        import xarray

        frequencies, variables = self._tabulate(name, given)
        if isinstance(given, xarray.DataArray):
            dims, coordinates = given.dims, dict(given.coords)
        else:
            numbered = tuple(f"{name}_{k}" for k in range(frequencies.ndim))
            dims, coordinates = (name,) if frequencies.ndim == 1 else numbered, {}
        coordinates[name] = dims, frequencies
        batch, labels = self._labels_for(variables["value"].ndim - frequencies.ndim)
        taken = {*batch, *(label[0] for label in labels)} & {name, *dims, *variables}
        if taken:
            raise ValueError(f"y has a label {taken.pop()!r}, which the result needs; rename it")
        coordinates |= {label[0]: label[1:] for label in labels}
        table = xarray.Dataset({k: (batch + dims, a) for k, a in variables.items()}, coordinates)
        return with_multi_indexes(table, batch)

    def _curves(self, name: str, given: Any) -> Curves:
        frequencies, variables = self._tabulate(name, given)
        values, band = np.asarray(variables["value"]), np.asarray(variables["error"])
        if "std" in variables:
            band = band + np.asarray(variables["std"])
        batch = values.shape[: values.ndim - frequencies.ndim]
        rows = (math.prod(batch), frequencies.size)
        return Curves(
            np.asarray(frequencies).reshape(-1),
            values.reshape(rows),
            band.reshape(rows),
            self._signal_names(batch),
        )

    def _batch_labels(self) -> BatchLabels | None:
        return None

    def _labels_for(self, batch_axes: int) -> BatchLabels:
        return self._batch_labels() or (tuple(f"dim_{k}" for k in range(batch_axes)), ())

    def _signal_names(self, batch: tuple[int, ...]) -> list[str]:
        dims, coordinates = self._labels_for(len(batch))
        labels = {name: values for name, axes, values, _ in coordinates if axes == (name,)}

        def part(dim: Hashable, index: int) -> str:
            if dim not in labels:
                return f"{dim} = {index}" if self._batch_labels() else str(index)
            label = labels[dim][index]
            return label if isinstance(label, str) else f"{dim} = {label}"

        return [", ".join(map(part, dims, indices)) for indices in np.ndindex(batch)]
