"""The public methods of the transforms that have one real argument, k, y or t."""

import abc
from typing import Any, ClassVar

from numpy.typing import ArrayLike

from trigquad._common.arguments import Array, RealArray, as_real_array
from trigquad._common.errors import ConvergenceError
from trigquad._common.plot import draw
from trigquad._common.tabulated import BatchLabels, Tabulated


class OfOneArgument(Tabulated):
    """It has no state. Results have the axes of one value, and then those of the points."""

    _argument: ClassVar[str]

    @abc.abstractmethod
    def _title(self) -> str: ...

    @abc.abstractmethod
    def _values(self, points: RealArray, workers: int | None = None) -> Array: ...

    @abc.abstractmethod
    def _errors(self, points: RealArray) -> RealArray: ...

    def _points(self, given: ArrayLike) -> RealArray:
        return as_real_array(self._argument, given)

    def _warn_of_misses(self, points: RealArray) -> None:
        """Only a transform that was given a tolerance can miss it."""

    def _at(self, given: ArrayLike, workers: int | None) -> Any:
        points = self._points(given)
        values = self._values(points, workers)
        self._warn_of_misses(points)
        return values[()]

    def _divergence(self) -> ConvergenceError:
        return ConvergenceError(
            f"the {self._title()} has no value at k = 0, where its integral diverges, or "
            "converges too slowly for doubles; leave that k out",
            self,
        )

    def _tabulate(self, name: str, given: Any) -> tuple[Any, dict[str, Any]]:
        # The errors are shown beside the values, so there is nothing to warn of.
        points = self._points(given).copy()
        return points, {"value": self._values(points), "error": self._errors(points)}


class OfK(OfOneArgument):
    _argument = "k"

    order: RealArray
    spherical: bool

    def __call__(self, k: ArrayLike, *, workers: int | None = None) -> Any:
        """The transform at any k ≥ 0.

        Parameters
        ----------
        k : array_like
        workers : int, optional
            The number of threads.

        Returns
        -------
        numpy.ndarray or scalar
            The axes of the orders come first, then those of f, and then those of k.

        Raises
        ------
        ConvergenceError
            At k = 0, if the integral diverges there.

        Warns
        -----
        AccuracyWarning
            Once, if the error passes the tolerance at some k, as at a resonance.
        """
        return self._at(k, workers)

    def error_at(self, k: ArrayLike) -> Any:
        """The estimated error of each value that the same call of the transform gives.

        Parameters
        ----------
        k : array_like

        Returns
        -------
        numpy.ndarray or scalar
            Of the shape of the values. For complex values, it limits the modulus of the error.
        """
        return self._errors(self._points(k))[()]

    def to_xarray(self, k: ArrayLike) -> Any:
        """The values and their errors, with labelled axes. It needs xarray.

        Parameters
        ----------
        k : array_like
            A DataArray keeps its dimensions and coordinates.

        Returns
        -------
        xarray.Dataset
            With "value" and "error".
        """
        return self._dataset("k", k)

    def plot(self, k: ArrayLike, *, ax: Any = None, **style: Any) -> Any:
        """Draws the values with their error band, as `Transform.plot` does.

        Parameters
        ----------
        k : array_like
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, in a new figure.
        **style
            For the curves, as `matplotlib.axes.Axes.plot` takes it.

        Returns
        -------
        matplotlib.axes.Axes
        """
        return draw(self._curves("k", k), ax, "k", self._title(), style)

    def _title(self) -> str:
        return "spherical Bessel transform" if self.spherical else "Hankel transform"

    def _labels_for(self, batch_axes: int) -> BatchLabels:
        dims, coordinates = super()._labels_for(batch_axes - self.order.ndim)
        own = (
            ("order",)
            if self.order.ndim == 1
            else tuple(f"order_{j}" for j in range(self.order.ndim))
        )
        if own and {"order", *own} & {*dims, *(label[0] for label in coordinates)}:
            raise ValueError("y has a label 'order', which the result needs; rename it")
        return own + dims, (("order", own, self.order, {}),) * bool(own) + coordinates


class OfY(OfOneArgument):
    _argument = "y"

    def __call__(self, y: ArrayLike, *, workers: int | None = None) -> Any:
        """The transform at any real y, inside or outside the interval.

        Parameters
        ----------
        y : array_like
        workers : int, optional
            The number of threads.

        Returns
        -------
        numpy.ndarray or scalar
            The axes of f come first, and then those of y.

        Warns
        -----
        AccuracyWarning
            Once, if the error passes the tolerance at some y, as beside a singularity.
        """
        return self._at(y, workers)

    def error_at(self, y: ArrayLike) -> Any:
        """The estimated error of each value that the same call of the transform gives.

        Parameters
        ----------
        y : array_like

        Returns
        -------
        numpy.ndarray or scalar
            Of the shape of the values. For complex values, it limits the modulus of the error.
        """
        return self._errors(self._points(y))[()]

    def to_xarray(self, y: ArrayLike) -> Any:
        """The values and their errors, with labelled axes. It needs xarray.

        Parameters
        ----------
        y : array_like
            A DataArray keeps its dimensions and coordinates.

        Returns
        -------
        xarray.Dataset
            With "value" and "error".
        """
        return self._dataset("y", y)

    def plot(self, y: ArrayLike, *, ax: Any = None, **style: Any) -> Any:
        """Draws the values with their error band, as `Transform.plot` does.

        Parameters
        ----------
        y : array_like
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, in a new figure.
        **style
            For the curves, as `matplotlib.axes.Axes.plot` takes it.

        Returns
        -------
        matplotlib.axes.Axes
        """
        return draw(self._curves("y", y), ax, "y", self._title(), style)

    def _title(self) -> str:
        return "Hilbert transform"


class OfT(OfOneArgument):
    _argument = "t"

    def __call__(self, t: ArrayLike, *, workers: int | None = None) -> Any:
        """The original at any time from the least to the greatest of those that it was made for.

        Parameters
        ----------
        t : array_like
        workers : int, optional
            The number of threads.

        Returns
        -------
        numpy.ndarray or scalar
            The axes of F come first, and then those of t.

        Warns
        -----
        AccuracyWarning
            Once, if the error passes the tolerance at some t, as beside a jump.
        """
        return self._at(t, workers)

    def error_at(self, t: ArrayLike) -> Any:
        """The estimated error of each value that the same call of the inverse gives.

        Parameters
        ----------
        t : array_like

        Returns
        -------
        numpy.ndarray or scalar
            Of the shape of the values. For complex values, it limits the modulus of the error.
        """
        return self._errors(self._points(t))[()]

    def to_xarray(self, t: ArrayLike) -> Any:
        """The values and their errors, with labelled axes. It needs xarray.

        Parameters
        ----------
        t : array_like
            A DataArray keeps its dimensions and coordinates.

        Returns
        -------
        xarray.Dataset
            With "value" and "error".
        """
        return self._dataset("t", t)

    def plot(self, t: ArrayLike, *, ax: Any = None, **style: Any) -> Any:
        """Draws the values with their error band, as `Transform.plot` does.

        Parameters
        ----------
        t : array_like
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, in a new figure.
        **style
            For the curves, as `matplotlib.axes.Axes.plot` takes it.

        Returns
        -------
        matplotlib.axes.Axes
        """
        return draw(self._curves("t", t), ax, "t", self._title(), style)

    def _title(self) -> str:
        return "inverse Laplace transform"
