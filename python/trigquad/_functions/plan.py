"""Many functions, the same frequencies."""

import abc
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import (
    Array,
    Frequencies,
    RealArray,
    allocate,
    as_finite_array,
    as_signal,
    contiguous,
)
from trigquad._common.compiled import is_function
from trigquad._common.faults import may_refuse_arrays
from trigquad._common.fields import check_numbers, require
from trigquad._common.sampler import Function, Sampler, is_ready_for_core
from trigquad._common.workers import as_workers
from trigquad._core import adaptive
from trigquad._functions.differentiable import MatrixPlan, is_differentiable, on_arrays, on_tensor
from trigquad._functions.older_formats import of_format_2
from trigquad._functions.state import KINDS, Kind, State
from trigquad._stored import Stored, class_of, derived, restore


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Stored, abc.ABC):
    """A transform at fixed frequencies, as a linear map of a function's values at fixed nodes.

    `Transform.plan` or `BesselTransform.plan` makes one. It serves the functions that are like the
    one it was made from, as those of a model are while it is fitted.

    Attributes
    ----------
    x : numpy.ndarray
        The nodes, ascending.
    parity : str
        "cosine", "sine", "fourier", "Hankel" or "spherical Bessel".
    """

    parity: str
    x: RealArray
    _frequencies: RealArray
    _orders: tuple[int, ...]  # their shape
    _core: adaptive.KernelPlan

    def __call__(self, g: Function | ArrayLike, *, workers: int | None = None) -> tuple[Any, Any]:
        """The transform of g, and its error.

        Parameters
        ----------
        g : callable or array_like
            A function, or its values at `x` along the last axis. Other axes are a batch. Arrays of
            JAX and PyTorch give results of their own kind, whose values can be differentiated.
        workers : int, optional
            The number of threads.

        Returns
        -------
        values, errors : numpy.ndarray
            The batch axes come first, and then those of the frequencies. Those of any orders lead.
            The errors are estimated from g's own values, and are large or infinite where the nodes
            do not suit g.

        Raises
        ------
        ValueError
            If g is not finite at a node that carries weight. With JAX and PyTorch, the errors are
            then infinite.
        """
        values, errors = self._apply(self._sampled(g) if is_function(g) else g, workers)
        if not self._orders:
            return values, errors
        batch, orders = values.ndim - len(self._shape), len(self._orders)
        return _rotated(values, batch, orders), _rotated(errors, batch, orders)

    def _apply(self, samples: Any, workers: int | None = None) -> tuple[Any, Any]:
        """The orders come after the batch here."""
        if not is_ready_for_core(samples):
            if is_differentiable(samples):
                self._check_nodes(samples.shape)
                return self._as_matrix(samples)
            samples = as_signal("g", samples)
            samples = contiguous("g", samples, complex if samples.dtype.kind == "c" else float)
        self._check_nodes(samples.shape)
        shape = samples.shape[:-1] + self._shape
        values = allocate(shape, complex if self.parity == "fourier" else samples.dtype, "values")
        errors = allocate(shape, float, "errors")
        self._core.apply(samples, values, errors, as_workers(workers))
        return (values, errors) if shape else (values[()], errors[()])

    def refined(self, g: Function) -> "Plan":
        """A new plan that resolves g too, to the tolerance of the transform that made this one.

        Parameters
        ----------
        g : callable

        Returns
        -------
        Plan

        Raises
        ------
        ConvergenceError
            If g's own transform misses that tolerance.
        """
        return self._refined(Sampler("g", on_arrays(g)))

    def matrix(self) -> Array:
        """The map as an array, so that ``values = g(plan.x) @ plan.matrix().T``.

        Returns
        -------
        numpy.ndarray
            With the axes of any orders and of the frequencies, and then one for the nodes.
        """
        dtype = complex if self.parity == "fourier" else float
        matrix = allocate(self._shape + self.x.shape, dtype, "the matrix")
        self._core.matrix(matrix)
        return matrix

    def adjoint(self, values: ArrayLike, *, workers: int | None = None) -> Array:
        """``values @ plan.matrix().conj()``, without the matrix: for the gradient of a fit.

        Parameters
        ----------
        values : array_like
            With the axes that the plan gives its values.
        workers : int, optional
            The number of threads.

        Returns
        -------
        numpy.ndarray
            With the batch axes, and then one for the nodes.
        """
        weights = as_finite_array("values", as_signal("values", values))
        own, orders = self._shape, len(self._orders)
        if orders and weights.ndim > len(own):
            weights = np.ascontiguousarray(_rotated(weights, orders, weights.ndim - len(own)))
        batch = weights.shape[: max(weights.ndim - len(own), 0)]
        if weights.shape != batch + own:
            raise ValueError(
                f"values has shape {weights.shape}, but it must end with that of the plan's "
                f"frequencies, {own}"
            )
        if self.parity == "fourier":
            weights = contiguous("values", weights, complex)
        result = allocate(batch + self.x.shape, weights.dtype, "the result")
        self._core.adjoint(weights, result, as_workers(workers))
        return result

    def __repr__(self) -> str:
        return f"<{self.parity} plan: {self.x.size} nodes, {self._frequencies.size} frequencies>"

    @abc.abstractmethod
    def _refined(self, sampler: Sampler) -> "Plan": ...

    @derived
    def _shape(self) -> tuple[int, ...]:
        """Of the values of one function."""
        return self._orders + self._frequencies.shape

    @derived
    def _as_matrix(self) -> MatrixPlan:
        return MatrixPlan.of(self.matrix(), self._apply)

    def _check_nodes(self, shape: tuple[int, ...]) -> None:
        if shape[-1:] != self.x.shape:
            raise ValueError(
                f"g has shape {tuple(shape)}, but its last axis must run over the {self.x.size} "
                "nodes plan.x"
            )

    def _sampled(self, g: Function) -> Any:
        with np.errstate(all="ignore"):
            try:
                # A copy, in case the function works in place.
                values = g(self.x.copy())
            except Exception as error:
                values = on_tensor(g, self.x)
                # The sampler tells a real fault from these.
                is_excused = may_refuse_arrays(error) or isinstance(error, ArithmeticError)
                if values is None and not is_excused:
                    raise
        if (isinstance(values, np.ndarray) or is_differentiable(values)) and values.ndim > 0:
            return values
        return Sampler("g", g).unchecked(self.x)


def with_nodes(transform: Any) -> Any:
    """The transform, or if the driver did not make it, the estimate that it has kept a way to."""
    if transform._core.has_layout():
        return transform
    if "_estimate" not in vars(transform):
        raise ValueError(
            "this transform has no nodes for a plan: it has no finite error, or it is "
            "certified or of an earlier release and was read from a pickle; make it again"
        )
    return vars(transform)["_estimate"]()


def _rotated(array: Any, first: int, second: int) -> Any:
    """With its `first` axes behind the `second` that follow. It may be of JAX or PyTorch."""
    for moved in range(second):
        for axis in range(first + moved, moved, -1):
            array = array.swapaxes(axis - 1, axis)
    return array


@dataclass(frozen=True, eq=False, repr=False)
class FourierPlan(Plan, kind="transform plan", version=2):
    parity: Kind
    _core: adaptive.Plan
    _angular: bool

    def _refined(self, sampler: Sampler) -> Plan:
        with sampler.watching():
            report = self._core.refined(sampler.for_core)
        core = class_of("transform")._from_driver(self.parity, report, sampler)._core
        return FourierPlan._of(core, self.parity, Frequencies(self._frequencies, self._angular))

    def __reduce__(self) -> tuple[Any, ...]:
        stored = {"parity": self.parity, "frequencies": self._frequencies, "angular": self._angular}
        return restore, (self._kind, self._version, stored | {"state": self._core.state()})

    @classmethod
    def _stored_types(cls, version: int) -> dict[str, Any]:
        return {"parity": Kind, "frequencies": RealArray, "angular": bool, "state": State}

    @classmethod
    def _migrate(cls, version: int, state: dict[str, Any]) -> dict[str, Any]:
        check_numbers("frequencies", state["frequencies"])
        transform = adaptive.Transform(
            of_format_2(state["state"]) if version == 1 else state["state"]
        )
        require(transform.has_layout(), "nodes", "has no panels")
        frequencies = Frequencies(state["frequencies"], state["angular"])
        return vars(cls._of(transform, state["parity"], frequencies))

    @classmethod
    def _of(cls, transform: adaptive.Transform, parity: Kind, frequencies: Frequencies) -> "Plan":
        values = contiguous("the frequencies", frequencies.values, float, copy=True)
        core = adaptive.Plan(transform, KINDS.index(parity), values, frequencies.angular)
        return cls(parity, core.x(), values, (), core, frequencies.angular)
