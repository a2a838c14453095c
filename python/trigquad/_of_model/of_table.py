"""The Bessel and the Hilbert transform of a table."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import Array, RealArray, allocate, as_real_array
from trigquad._common.fields import require
from trigquad._common.units import in_unit_of, per_unit
from trigquad._common.workers import as_workers
from trigquad._core.samples import KernelOfTable, with_bessel, with_hilbert
from trigquad._of_model.arguments import OfK, OfOneArgument, OfY
from trigquad._of_model.bessel_result import BesselTransform
from trigquad._of_model.hilbert import SYMMETRIES, HilbertTransform, Symmetry
from trigquad._of_model.result import ModelResult
from trigquad._stored import derived
from trigquad._tables.model import broadcasts_to, for_core, is_given_function
from trigquad._tables.samples import OfSamples


class _OfTable(OfSamples, OfOneArgument):
    """The core takes real signals. A complex one is two of its rows."""

    if TYPE_CHECKING:

        @derived
        def _model(self) -> KernelOfTable: ...

    def __repr__(self) -> str:
        return self._summary(self._title())

    @property
    def _orders(self) -> tuple[int, ...]:
        """Their shape."""
        return ()

    @property
    def _given_ends(self) -> list[ModelResult]:
        ends: list[Any] = [end for end in (self._head, self._tail) if is_given_function(end)]
        return [transform for transform, _ in ends]

    def _check_kernel(self, is_own: Callable[[Any], bool]) -> None:
        """`is_own` tells whether the transform of an end has the table's kernel."""
        require(
            self.method is not None and self._steps is None, "method", "does not fit the kernel"
        )
        for end in self._given_ends:
            fits = is_own(end) and broadcasts_to(end._shape[len(self._orders) :], self.y.shape[:-1])
            fits = fits and (self.y.dtype.kind == "c" or not end._core.summary()[2])
            require(fits, "_head or _tail", "does not fit the table")
        self._model  # noqa: B018  (the core checks the rest)

    def _parts(
        self, compute: Callable[..., None], points: RealArray, workers: int | None
    ) -> list[RealArray]:
        """The core's results for the real parts of y, and for any imaginary parts."""
        parts = 2 if self.y.dtype.kind == "c" else 1
        leading = self._orders + self.y.shape[:-1]
        rows = allocate((math.prod(leading), parts, points.size), float, "the result")
        compute(points, rows, as_workers(workers))
        return [rows[:, part].reshape(leading + points.shape) for part in range(parts)]

    def _beside_batch(self, of_end: Array, points: RealArray) -> Array:
        """With the batch axes that the function of an end lacks."""
        first = len(self._orders)
        missing = first + self.y.ndim - 1 + points.ndim - of_end.ndim
        return np.expand_dims(of_end, tuple(range(first, first + missing)))

    def _check_convergence(self, points: RealArray) -> None:
        if self._model.diverges(points):
            raise self._divergence()

    def _values(self, points: RealArray, workers: int | None = None) -> Array:
        self._check_convergence(points)
        parts = self._parts(self._model.evaluate, points, workers)
        values = np.asarray(parts[0] + 1j * parts[1]) if len(parts) == 2 else parts[0]
        for end in self._given_ends:
            values += self._beside_batch(end._values(points, workers), points)
        return values

    def _errors(self, points: RealArray) -> RealArray:
        errors = _moduli(self._parts(self._model.errors, points, None))
        for end in self._given_ends:
            errors += self._beside_batch(end._errors(points), points)
        return errors

    def _deviations(self, points: RealArray, workers: int | None = None) -> RealArray:
        self._known_sigma()
        self._check_convergence(points)
        return _moduli(self._parts(self._model.deviations, points, workers))

    def _covariances(self, points: RealArray) -> RealArray:
        sigma = np.broadcast_to(self._known_sigma(), self.y.shape).reshape(-1, self.x.size)
        self._check_convergence(points)
        parts, orders = 2 if self.y.dtype.kind == "c" else 1, math.prod(self._orders)
        matrices = allocate((orders, len(sigma), points.size, points.size), float, "the covariance")
        matrices.fill(0)
        for row in range(parts * len(sigma) if points.size else 0):
            changes = self._model.sensitivities(points, row).reshape(-1, orders, points.size)
            changes *= sigma[row // parts, :, None, None] / math.sqrt(parts)
            for order in range(orders):
                matrices[order, row // parts] += changes[:, order].T @ changes[:, order]
        return matrices.reshape(self._orders + self.y.shape[:-1] + points.shape + points.shape)

    def _tabulate(self, name: str, given: Any) -> tuple[Any, dict[str, Any]]:
        points, variables = super()._tabulate(name, given)
        if self.sigma is not None:
            variables["std"] = self._deviations(points)
        return points, variables


def _moduli(parts: list[RealArray]) -> RealArray:
    return np.asarray(np.hypot(*parts)) if len(parts) == 2 else parts[0]


@dataclass(frozen=True, eq=False, repr=False)
class SampledBesselTransform(_OfTable, OfK, kind="sampled Bessel transform", version=1):
    """What `hankel_from_samples` and `spherical_bessel_from_samples` return.

    Attributes
    ----------
    order, spherical
        As in `BesselTransform`.
    method, x, y, sigma
        As in `SampledTransform`.
    """

    order: RealArray
    spherical: bool

    def std(self, k: ArrayLike, *, workers: int | None = None) -> Any:
        """The standard deviation that `sigma` gives each value, as in `SampledTransform.std`.

        The time goes as the samples times the k.
        """
        return self._deviations(self._points(k), workers)[()]

    def cov(self, k: ArrayLike) -> Any:
        """The covariance between each two k, as in `SampledTransform.cov`."""
        return self._covariances(self._points(k))[()]

    @derived
    def _model(self) -> KernelOfTable:
        return with_bessel(for_core(self), self.spherical, self.order.ravel().tolist())

    @property
    def _orders(self) -> tuple[int, ...]:
        return self.order.shape

    def _points(self, given: ArrayLike) -> RealArray:
        return as_real_array("k", per_unit("k", given, self._unit))

    def _check(self) -> None:
        super()._check()
        self._check_kernel(
            lambda end: (
                isinstance(end, BesselTransform)
                and end.spherical == self.spherical
                and np.array_equal(end.order, self.order)
            )
        )


@dataclass(frozen=True, eq=False, repr=False)
class SampledHilbertTransform(_OfTable, OfY, kind="sampled Hilbert transform", version=1):
    """What `hilbert_from_samples` returns.

    Attributes
    ----------
    symmetry : str or None
    method, x, y, sigma
        As in `SampledTransform`.
    """

    symmetry: Symmetry

    def std(self, y: ArrayLike, *, workers: int | None = None) -> Any:
        """The standard deviation that `sigma` gives each value, as in `SampledTransform.std`.

        The time goes as the samples times the y.
        """
        return self._deviations(self._points(y), workers)[()]

    def cov(self, y: ArrayLike) -> Any:
        """The covariance between each two y, as in `SampledTransform.cov`."""
        return self._covariances(self._points(y))[()]

    @derived
    def _model(self) -> KernelOfTable:
        return with_hilbert(for_core(self), SYMMETRIES.index(self.symmetry))

    def _points(self, given: ArrayLike) -> RealArray:
        return as_real_array("y", in_unit_of("x", self._unit, "y", given))

    def _check(self) -> None:
        super()._check()
        self._check_kernel(
            lambda end: isinstance(end, HilbertTransform) and end.symmetry == self.symmetry
        )
