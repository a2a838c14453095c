"""What the Bessel, the Hilbert and the inverse Laplace transform of a function share."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from trigquad._common.arguments import Array, RealArray, allocate
from trigquad._common.fields import require
from trigquad._common.sampler import Sampler
from trigquad._common.workers import as_workers
from trigquad._core import of_model
from trigquad._functions.failures import Wording, failure, warn_of_miss
from trigquad._functions.result import Range
from trigquad._functions.state import State
from trigquad._of_model.arguments import OfOneArgument
from trigquad._of_model.proved import ProvedCore
from trigquad._stored import Stored

if TYPE_CHECKING:
    from trigquad._core.of_model import Solved

_Result = TypeVar("_Result", bound="ModelResult")


@dataclass(frozen=True, eq=False, repr=False)
class ModelResult(OfOneArgument, Stored):
    """The transform of a function."""

    _why_it_misses: ClassVar[str]

    evaluations: int
    probed: Range | None
    extrapolated: tuple[Range, ...]
    _shape: tuple[int, ...]  # of one value
    _core: of_model.Transform | ProvedCore

    def __repr__(self) -> str:
        error = self._core.summary()[0]
        kind = "certified" if isinstance(self._core, ProvedCore) else "estimated"
        notes = [f"{kind} error {error:.2e}" if error < math.inf else "see error_at for the error"]
        notes += [f"{self.evaluations} evaluations"]
        notes += [f"extrapolated on ({a:.3g}, {b:.3g})" for a, b in self.extrapolated]
        notes += [f"values of shape {self._shape}"] * bool(self._shape)
        return f"<{self._title()}: {', '.join(notes)}>"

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
            raise self._divergence()
        return values

    def _errors(self, points: RealArray) -> RealArray:
        errors = allocate(self._shape + points.shape, float, "the result")
        self._core.errors(points, errors)
        return errors

    def _warn_of_misses(self, points: RealArray) -> None:
        if miss := self._core.first_miss(points):
            warn_of_miss(self._argument, points, miss, self._why_it_misses)
