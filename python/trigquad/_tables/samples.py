"""What the transforms of a table share, whatever their kernel."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from trigquad._common.arguments import Array, RealArray
from trigquad._common.tabulated import BatchLabels
from trigquad._common.units import StoredUnit
from trigquad._core.samples import KernelOfTable, Table
from trigquad._stored import Stored, derived
from trigquad._tables import stored
from trigquad._tables.end_fit import EndFit, described
from trigquad._tables.model import (
    MethodName,
    Side,
    Steps,
    StoredEnd,
    is_given_function,
    name_of,
)


@dataclass(frozen=True, eq=False, repr=False)
class OfSamples(Stored):
    """The table as it is pickled. A subclass makes the core's `_model` of it on first use."""

    method: MethodName | None
    x: RealArray
    y: Array
    sigma: RealArray | None
    _steps: Steps | None
    _interval: tuple[float, float] | None
    _unit: StoredUnit | None  # of x
    _labels: BatchLabels | None
    _head: StoredEnd
    _tail: StoredEnd

    if TYPE_CHECKING:

        @derived
        def _model(self) -> Table | KernelOfTable: ...

    @property
    def head(self) -> EndFit | None:
        """The law that was fitted toward 0, with its parameters; None if none was."""
        return self._describe("head")

    @property
    def tail(self) -> EndFit | None:
        """The law that was fitted toward infinity, with its parameters; None if none was."""
        return self._describe("tail")

    @property
    def certified(self) -> bool:
        """Never: samples alone prove nothing about what lies between them."""
        return False

    @property
    def interval(self) -> tuple[float, float]:
        """The part of the integral that the samples give. A head and a tail lie outside it."""
        return self._interval or (float(self.x[0]), float(self.x[-1]))

    @property
    def uniform(self) -> bool:
        """Whether x is evenly spaced, to within its own rounding."""
        return self._model.is_uniform

    def _check(self) -> None:
        stored.check_samples(self)

    def _batch_labels(self) -> BatchLabels | None:
        return self._labels

    def _summary(self, title: str) -> str:
        notes: list[str] = [name_of(self.method)]
        notes += [f"batch {self.y.shape[:-1]}"] * (self.y.ndim > 1)
        notes += ["with sigma"] * (self.sigma is not None)
        for side, end in (("head", self._head), ("tail", self._tail)):
            notes += [f"{_name_of_end(end)} {side}"] * (end is not None)
        return (
            f"<{title} of {self.x.size} {'' if self.uniform else 'non-'}uniform "
            f"samples on [{self.interval[0]:g}, {self.interval[1]:g}]: {', '.join(notes)}>"
        )

    def _known_sigma(self) -> RealArray:
        if self.sigma is None:
            raise ValueError("this transform has no uncertainties; make it with sigma=")
        return self.sigma

    def _by_signal(self, rows: Array) -> Array:
        return rows.reshape(self.y.shape[:-1] + rows.shape[1:])

    def _describe(self, side: Side) -> EndFit | None:
        is_tail = side == "tail"
        end, rows = self._tail if is_tail else self._head, self._model.end_fits(is_tail)
        if end is None or rows is None:
            return None
        shape = self.y.shape[:-1] + (2,) * (self.y.dtype.kind == "c")
        law = end if isinstance(end, str) else end[0]
        return described(law, self.interval[is_tail], rows, shape, self._unit)


def _name_of_end(end: StoredEnd) -> str:
    if not isinstance(end, tuple):
        return str(end)
    return "given" if is_given_function(end) else f"x^{end[1]:g}"
