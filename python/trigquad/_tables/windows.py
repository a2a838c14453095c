"""Windows: factors that fall from 1, at x = 0 or in the middle of a range, toward its ends."""

import numbers
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import Array, RealArray, as_ends, as_real_array
from trigquad._common.sampler import Function, Sampler
from trigquad._common.units import pure_numbers
from trigquad._core.samples import window_factors
from trigquad._stored import derived

Window = str | tuple[Any, ...] | Function | ArrayLike
Range = tuple[float, float]

_FORMULAS = {"hann": 1, "lorch": 2}  # as the core's SampleWindow numbers them
_MAX_LENGTH_PER_SAMPLE = 64  # for data far from x = 0
_EVEN_ONLY = ("kbd", "kaiser bessel derived")  # SciPy has them at no odd length
_EDGE_SLACK = 1e-9  # of the range: a sample that is on its end, but for rounding, is inside


def as_range(window_range: Any, window: Any, span: Range) -> Range | None:
    """`span` is the interval of integration."""
    if window_range is None:
        return None
    if window is None:
        raise ValueError("window_range needs a window; to cut the data off sharply, use interval=")
    lower, upper = as_ends(window_range, name="window_range")
    if lower >= span[1] or upper <= span[0]:
        raise ValueError(
            f"window_range ({lower}, {upper}) lies outside the data, {span[0]} to {span[1]}"
        )
    return lower, upper


def is_name(window: Window) -> bool:
    """As `scipy.signal.get_window` has them: a bare number is the β of a Kaiser window."""
    if isinstance(window, tuple):
        return len(window) > 0 and isinstance(window[0], str)
    return isinstance(window, str | numbers.Real) and not isinstance(window, bool)


def has_formula(window: Window) -> bool:
    return isinstance(window, str) and window.lower() in _FORMULAS


def is_inside(x: Any, bounds: Range) -> Any:
    slack = _EDGE_SLACK * (bounds[1] - bounds[0])
    return (bounds[0] - slack <= x) & (x <= bounds[1] + slack)


def array_window(window: Any, x: RealArray, bounds: Range | None) -> RealArray:
    values = _one_for_each(as_real_array("window", window), x)
    return values if bounds is None else values * is_inside(x, bounds)


@dataclass(frozen=True)
class WindowFunction:
    """A name or a function, placed on a table.

    With `bounds` it is 0 outside them. Without, a name falls from x = 0 to |x| = `reach`.
    """

    window: Any
    bounds: Range | None
    reach: float
    step: float  # the mean step of the data
    count: int  # of their samples

    def __call__(self, x: RealArray) -> RealArray:
        if self.bounds is None:
            return self._within(x)
        values, inside = np.zeros(x.shape), is_inside(x, self.bounds)
        if inside.any():
            values[inside] = self._within(x[inside])
        return values

    def __reduce__(self) -> tuple[Any, ...]:
        """Without SciPy's samples, which are long."""
        return type(self), (self.window, self.bounds, self.reach, self.step, self.count)

    @property
    def length(self) -> int:
        """Of SciPy's window, which exists only as samples, and may count a parameter in them.

        So it is made at the data's own mean step, and is interpolated where x lies between.
        """
        most = _MAX_LENGTH_PER_SAMPLE * self.count
        if self.bounds is None:
            length = 2 * max(1, round(min(self.reach / self.step, most))) + 1
        else:
            length = max(2, round(min((self.bounds[1] - self.bounds[0]) / self.step, most))) + 1
        name = self.window[0] if isinstance(self.window, tuple) else self.window
        return length + length % 2 if name in _EVEN_ONLY else length

    def _within(self, x: RealArray) -> RealArray:
        if callable(self.window):
            values = Sampler("window", self._factors, pointwise=False)(x)
            return _one_for_each(as_real_array("the values of window", values), x)
        lower, upper = self.bounds or (-self.reach, self.reach)
        if has_formula(self.window):
            return window_factors(_FORMULAS[self.window.lower()], lower, upper, x)
        t = (x - (lower + upper) / 2) / ((upper - lower) / 2)
        return np.asarray(self._scipy_curve(np.clip(t if self.bounds else np.abs(t), -1, 1)))

    def _factors(self, x: Any) -> Any:
        return pure_numbers("the result of window", self.window(x))

    @derived
    def _scipy_curve(self) -> Callable[[RealArray], Array]:
        from scipy.interpolate import CubicSpline
        from scipy.signal import get_window

        try:
            with np.errstate(all="ignore"):
                samples = get_window(self.window, self.length, fftbins=False)
        except (ValueError, TypeError) as error:
            raise ValueError(
                f"window {self.window!r} is not 'lorch', nor one that scipy.signal.get_window "
                f"takes: {error}"
            ) from None
        used = slice(0 if self.bounds else (self.length - 1) // 2, None)
        values = as_real_array(f"window {self.window!r}", samples[used])
        return CubicSpline(np.linspace(-1, 1, self.length)[used], values)


def _one_for_each(values: RealArray, x: RealArray) -> RealArray:
    if values.shape != x.shape:
        raise ValueError(
            f"window has shape {values.shape}, but there are {x.size} samples; give one factor "
            "for each sample, a function of x, or a name such as 'lorch'"
        )
    return values
