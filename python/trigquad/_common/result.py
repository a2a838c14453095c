"""What every transform offers, whether it is of a function, of a rule or of a table."""

import abc
import math
from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import Array, Frequencies, as_frequencies, given_frequencies
from trigquad._common.multi_index import with_multi_indexes
from trigquad._common.not_array import NotAnArray
from trigquad._common.plot import Curves, draw

# The names of the batch axes, and for each coordinate its name, axes, values and attributes. They
# are plain tuples, so that a pickle needs neither xarray nor pandas.
Coordinate = tuple[Hashable, tuple[Hashable, ...], Array, dict[Any, Any]]
BatchLabels = tuple[tuple[Hashable, ...], tuple[Coordinate, ...]]


class Result(NotAnArray, abc.ABC):
    """The base of all transforms. It has no state.

    A subclass defines `__call__` and `error_at`, and has an attribute `parity`. It overrides
    `max_frequency` if its `error` holds on a limited range, and the private hooks if it knows more.
    """

    @abc.abstractmethod
    def __call__(self, v: ArrayLike | None = None, *, omega: ArrayLike | None = None) -> Any:
        """The values at the frequencies v, or omega = 2πv. Batch axes come first."""

    @abc.abstractmethod
    def error_at(self, v: ArrayLike | None = None, *, omega: ArrayLike | None = None) -> Any:
        """The error of each value that the same call of the transform gives."""

    @property
    def max_frequency(self) -> float:
        """`error` holds for |v| up to this, which is infinite if it holds everywhere."""
        return math.inf

    def to_xarray(self, v: ArrayLike | None = None, *, omega: ArrayLike | None = None) -> Any:
        """The values and their errors, with labelled axes. It needs xarray.

        Parameters
        ----------
        v, omega : array_like
            The frequencies: give one of them. A DataArray keeps its dimensions and coordinates.

        Returns
        -------
        xarray.Dataset
            With "value", "error" and, for data with `sigma`, "std". The batch dimensions and their
            coordinates are those of y.

        Examples
        --------
        >>> F = tq.cosine_from_samples(np.ones((3, 11)), dx=0.1, sigma=0.01)
        >>> table = F.to_xarray(omega=[0, 1])
        >>> list(table), table["value"].dims
        (['value', 'error', 'std'], ('dim_0', 'omega'))
        """
        import xarray

        name, given = given_frequencies(v, omega)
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

    def plot(
        self,
        v: ArrayLike | None = None,
        *,
        omega: ArrayLike | None = None,
        ax: Any = None,
        **style: Any,
    ) -> Any:
        """Draws the values with their error band. It needs matplotlib.

        The band is `error_at`, plus `std` for data with `sigma`. Complex values give two curves.
        Log-spaced frequencies get a log axis, and so do their values if they span decades.

        Parameters
        ----------
        v, omega : array_like
            The frequencies: give one of them.
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, in a new figure.
        **style
            For the curves, as `matplotlib.axes.Axes.plot` takes it.

        Returns
        -------
        matplotlib.axes.Axes
            Those that were drawn in.
        """
        name, given = given_frequencies(v, omega)
        frequencies, variables = self._tabulate(name, given)
        values, band = np.asarray(variables["value"]), np.asarray(variables["error"])
        if "std" in variables:
            band = band + np.asarray(variables["std"])
        batch = values.shape[: values.ndim - frequencies.ndim]
        rows = (math.prod(batch), frequencies.size)
        curves = Curves(
            np.asarray(frequencies).reshape(-1),
            values.reshape(rows),
            band.reshape(rows),
            self._signal_names(batch),
        )
        title = f"{self.parity} transform"  # type: ignore[attr-defined]
        return draw(curves, ax, "ω" if name == "omega" else "v", title.capitalize(), style)

    def _frequencies(self, v: Any, omega: Any) -> Frequencies:
        """As plain numbers. A transform that knows the unit of x converts them."""
        return as_frequencies(v, omega)

    def _tabulate(self, name: str, given: Any) -> tuple[Any, dict[str, Any]]:
        """The frequencies as plain numbers, and the results there by their names."""
        numbers = self._frequencies(**{"v": None, "omega": None, name: given}).values.copy()
        return numbers, self._variables({name: numbers})

    def _variables(self, at: dict[str, Any]) -> dict[str, Any]:
        return {"value": np.asarray(self(**at)), "error": np.asarray(self.error_at(**at))}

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
