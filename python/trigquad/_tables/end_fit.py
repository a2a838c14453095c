"""The law that was fitted to one end of a table, as the user sees it."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import RealArray, as_real_array
from trigquad._common.units import StoredUnit, in_unit_of
from trigquad._tables.model import LawName

_PARAMETERS = ("amplitude", "exponent", "rate", "slope")


@dataclass(frozen=True)
class EndFit:
    """A fitted head or tail: y = amplitude·x^exponent·exp(−rate·x) + slope·x beyond `edge`.

    Each number has the batch shape of y. The real and the imaginary part of a complex y are fitted
    one by one, and lie along one more axis.

    Attributes
    ----------
    law : {"constant", "exponential", "power", "linear"}
        It says which of `rate`, `exponent` and `slope` it has. The others are 0.
    edge, value : float or ndarray
        The x where the law takes over, and its y there.
    amplitude, exponent, rate, slope : float or ndarray
        The parameters.
    std : dict
        Their standard deviations by name, from `sigma`, or from the scatter of y if that is more.
    samples : int or ndarray
        How many of the outermost samples were fitted.
    """

    law: LawName
    edge: float
    value: Any
    amplitude: Any
    exponent: Any
    rate: Any
    slope: Any
    std: dict[str, Any]
    samples: Any
    _unit: StoredUnit | None = field(default=None, repr=False)  # of x

    def __call__(self, x: ArrayLike) -> Any:
        """The law at any x, after the batch axes."""
        points = as_real_array("x", in_unit_of("the table's x", self._unit, "x", x))
        value, exponent, rate, slope = (
            np.reshape(number, np.shape(number) + (1,) * points.ndim)
            for number in (self.value, self.exponent, self.rate, self.slope)
        )
        if self.law == "power":
            return (value * (points / self.edge) ** exponent)[()]
        return (value * np.exp(rate * (self.edge - points)) + slope * (points - self.edge))[()]


def described(
    law: LawName, edge: float, rows: RealArray, shape: tuple[int, ...], unit: StoredUnit | None
) -> EndFit:
    """From the core's numbers for each real signal."""
    value, samples, *numbers = (column.reshape(shape).copy()[()] for column in rows.T)
    std = dict(zip(_PARAMETERS, numbers[4:], strict=True))
    amplitude, exponent, rate, slope = numbers[:4]
    return EndFit(
        law, edge, value, amplitude, exponent, rate, slope, std, samples.astype(int), unit
    )
