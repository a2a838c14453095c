"""What every Fourier transform offers, whether it is of a function, of a rule or of a table."""

import abc
import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import Frequencies, as_frequencies, given_frequencies
from trigquad._common.plot import draw
from trigquad._common.tabulated import Tabulated


class Result(Tabulated):
    """The base of all Fourier transforms. It has no state.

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
        return self._dataset(*given_frequencies(v, omega))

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
        title = f"{self.parity} transform"  # type: ignore[attr-defined]
        return draw(
            self._curves(name, given),
            ax,
            "ω" if name == "omega" else "v",
            title.capitalize(),
            style,
        )

    def _frequencies(self, v: Any, omega: Any) -> Frequencies:
        """As plain numbers. A transform that knows the unit of x converts them."""
        return as_frequencies(v, omega)

    def _tabulate(self, name: str, given: Any) -> tuple[Any, dict[str, Any]]:
        numbers = self._frequencies(**{"v": None, "omega": None, name: given}).values.copy()
        return numbers, self._variables({name: numbers})

    def _variables(self, at: dict[str, Any]) -> dict[str, Any]:
        return {"value": np.asarray(self(**at)), "error": np.asarray(self.error_at(**at))}
