"""The fit of a law to one end of a table. The core's end_fit.hpp has the method."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import Array, RealArray, as_real_array
from trigquad._common.units import StoredUnit, in_unit_of
from trigquad._core.samples import fit_end_laws
from trigquad._tables.differences import differences
from trigquad._tables.laws import LawName

_PRECISION = 1e-9  # relative; no sample counts as better than this
_NOISE_ORDER, _NOISE_RUN = 6, 61  # the differences that show the noise, and how many are averaged
_UNDERSTATED = 1.5  # σ is scaled up for the fit, if the scatter is this many times as large


@dataclass(frozen=True)
class EndFit:
    """A fitted head or tail: y = amplitude·x^exponent·exp(−rate·x) beyond `edge`.

    Each number has the batch shape of y. The real and the imaginary part of a complex y are fitted
    one by one, and lie along one more axis.

    Attributes
    ----------
    law : {"constant", "exponential", "power"}
        It says which of `exponent` and `rate` was fitted. The other is 0.
    edge, value : float or ndarray
        The x where the law takes over, and its y there.
    amplitude, exponent, rate : float or ndarray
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
    std: dict[str, Any]
    samples: Any
    _unit: StoredUnit | None = field(default=None, repr=False)  # of x

    def __call__(self, x: ArrayLike) -> Any:
        """The law at any x, after the batch axes."""
        points = as_real_array("x", in_unit_of("the table's x", self._unit, "x", x))
        value, exponent, rate = (
            np.reshape(number, np.shape(number) + (1,) * points.ndim)
            for number in (self.value, self.exponent, self.rate)
        )
        if self.law == "power":
            return (value * (points / self.edge) ** exponent)[()]
        return (value * np.exp(rate * (self.edge - points)))[()]


class Stretch(NamedTuple):
    """The samples from the end inward. `noise` is their standard deviation, and is not 0."""

    u: RealArray
    y: RealArray
    noise: RealArray
    has_slope: bool


class Fit(NamedTuple):
    """The core's EndLawFit, with the rows first in each field."""

    samples: Array
    value: RealArray
    slope: RealArray
    strength: RealArray
    deviations: RealArray
    bend: RealArray
    bend_deviation: RealArray
    bent: RealArray

    @classmethod
    def of(cls, numbers: RealArray) -> "Fit":
        samples, value, slope, strength, _, _, _, bend, bend_deviation = numbers[:, :9].T
        deviations, bent = numbers[:, 5:7], numbers[:, 9:]
        return cls(
            samples.astype(int), value, slope, strength, deviations, bend, bend_deviation, bent
        )


def noise_of(x: RealArray, y: RealArray, sigma: RealArray | None) -> RealArray:
    """σ, or without it the scatter of the samples around a smooth curve."""
    from scipy.ndimage import correlate1d, maximum_filter1d

    sizes = np.abs(y).max(axis=1, keepdims=True)
    sizes[sizes == 0] = 1
    floor: RealArray = np.maximum(_PRECISION * np.abs(y), np.maximum(1e-100 * sizes, 1e-300))
    if x.size <= _NOISE_ORDER + 1:
        return floor if sigma is None else np.maximum(sigma, floor)
    scatter = differences(x, y / sizes, _NOISE_ORDER)
    scatter = np.pad(scatter, ((0, 0), (_NOISE_ORDER // 2,) * 2), "edge")
    if sigma is None:
        mean = correlate1d(scatter**2, np.full(_NOISE_RUN, 1 / _NOISE_RUN), axis=1)
        return np.asarray(np.maximum(np.sqrt(mean) * sizes, floor))
    noise = np.maximum(sigma, floor)
    # The median of a normal error's size is 0.6745 of its standard deviation.
    nearby = maximum_filter1d(noise, _NOISE_ORDER + 1, axis=1)
    excess = np.median(scatter * sizes / nearby, axis=1, keepdims=True) / 0.6745
    return np.asarray(noise * np.where(excess > _UNDERSTATED, excess, 1))


def fit_end(stretch: Stretch, reach: tuple[float, float, float]) -> tuple[Fit, Fit, RealArray]:
    """The fit to use, and that on the longest stretch that agrees with the law.

    Then the derivatives of the first one's two parameters, along the second axis, by each sample.
    """
    gains = np.empty((len(stretch.y), 2, stretch.u.size))
    numbers = fit_end_laws(*stretch, reach, gains)
    return Fit.of(numbers[:, 0]), Fit.of(numbers[:, 1]), gains
