"""What the results of the Bessel and the Hilbert transforms share."""

import abc
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import Array, RealArray, allocate, as_real_array
from trigquad._common.errors import ConvergenceError
from trigquad._common.fields import require
from trigquad._common.sampler import Sampler
from trigquad._common.tabulated import Tabulated
from trigquad._common.workers import as_workers
from trigquad._core import of_model
from trigquad._functions.failures import Wording, failure, warn_of_miss
from trigquad._functions.result import Range
from trigquad._functions.state import State
from trigquad._stored import Stored

if TYPE_CHECKING:
    from trigquad._core.of_model import Solved

_Result = TypeVar("_Result", bound="ModelResult")


@dataclass(frozen=True, eq=False, repr=False)
class ModelResult(Tabulated, Stored):
    """A function of one real argument, whose name the subclass's public methods have."""

    _argument: ClassVar[str]
    _why_it_misses: ClassVar[str]

    evaluations: int
    probed: Range | None
    extrapolated: tuple[Range, ...]
    _shape: tuple[int, ...]  # of one value
    _core: of_model.Transform

    def __repr__(self) -> str:
        error = self._core.summary()[0]
        notes = [
            f"estimated error {error:.2e}" if error < math.inf else "see error_at for the error"
        ]
        notes += [f"{self.evaluations} evaluations"]
        notes += [f"extrapolated on ({a:.3g}, {b:.3g})" for a, b in self.extrapolated]
        notes += [f"values of shape {self._shape}"] * bool(self._shape)
        return f"<{self._title()}: {', '.join(notes)}>"

    @abc.abstractmethod
    def _title(self) -> str: ...

    @classmethod
    def _stored_types(cls, version: int) -> dict[str, Any]:
        return super()._stored_types(version) | {"_core": State}

    def _check(self) -> None:
        fits = (
            min(self._shape, default=0) >= 0 and math.prod(self._shape) == self._core.summary()[1]
        )
        require(fits, "_shape", "does not fit the components")

    @classmethod
    def _from_driver(
        cls: type[_Result],
        solved: "Solved",
        sampler: Sampler,
        wording: Wording,
        leading: tuple[int, ...],
        **own: Any,
    ) -> _Result:
        """Raises unless the tolerance was met. The `leading` axes come before those of f."""
        (core, status, probed, extrapolated), worst = solved
        shape = leading + (sampler.value_shape or ())
        result = cls(sampler.evaluations, probed, extrapolated, shape, core, **own)
        if status:
            raise failure(status, worst, wording, sampler, result)
        return result

    def _values(self, points: RealArray, workers: int | None = None) -> Array:
        dtype = complex if self._core.summary()[2] else float
        values = allocate(self._shape + points.shape, dtype, "the result")
        if not self._core.evaluate(points, values, as_workers(workers)):
            raise ConvergenceError(
                f"the {self._title()} has no value at k = 0, where its integral diverges, or "
                "converges too slowly for doubles; leave that k out",
                self,
            )
        return values

    def _at(self, given: ArrayLike, workers: int | None) -> Any:
        points = as_real_array(self._argument, given)
        values = self._values(points, workers)
        if miss := self._core.first_miss(points):
            warn_of_miss(self._argument, points, miss, self._why_it_misses, depth=2)
        return values[()]

    def _errors(self, given: ArrayLike) -> Any:
        points = as_real_array(self._argument, given)
        errors = allocate(self._shape + points.shape, float, "the result")
        self._core.errors(points, errors)
        return errors[()]

    def _tabulate(self, name: str, given: Any) -> tuple[Any, dict[str, Any]]:
        # The errors are shown beside the values, so there is nothing to warn of.
        points = as_real_array(name, given, copy=True)
        return points, {"value": self._values(points), "error": np.asarray(self._errors(points))}
