"""Windows: factors that fall from 1 at x = 0 toward the far end of the interval."""

import numbers
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from trigquad._arguments import RealArray, as_real_array
from trigquad._sampler import Function, Sampler

Window = str | tuple[Any, ...] | Function | ArrayLike

FORMULAS: dict[str, Callable[[RealArray], RealArray]] = {
    "lorch": np.sinc,
    "hann": lambda t: np.cos(np.pi / 2 * t) ** 2,
}
_MAX_LENGTH_PER_SAMPLE = 64  # for data far from x = 0
_EVEN_ONLY = ("kbd", "kaiser bessel derived")  # SciPy has them at no odd length


def window_values(window: Window, x: RealArray, reach: float) -> RealArray:
    """At x, in the caller's order. A named window ends at |x| = reach."""
    if isinstance(window, str) and window.lower() in FORMULAS:
        return FORMULAS[window.lower()](x / reach)
    if is_name(window):
        return _scipy_window(window, x, reach)
    if callable(window):
        values = as_real_array(
            "the values of window", Sampler("window", window, pointwise=False)(x)
        )
    else:
        values = as_real_array("window", window)
    if values.shape != x.shape:
        raise ValueError(
            f"window has shape {values.shape}, but there are {x.size} samples; give one factor "
            "for each sample, a function of x, or a name such as 'lorch'"
        )
    return values


def is_name(window: Window) -> bool:
    """As `scipy.signal.get_window` has them: a bare number is the β of a Kaiser window."""
    if isinstance(window, tuple):
        return len(window) > 0 and isinstance(window[0], str)
    return isinstance(window, str | numbers.Real) and not isinstance(window, bool)


def _scipy_window(window: Any, x: RealArray, reach: float) -> RealArray:
    """SciPy's windows exist only as samples, and some count their parameters in samples.

    So the window is made at the data's own mean step, and is interpolated where x lies between.
    """
    from scipy.interpolate import CubicSpline
    from scipy.signal import get_window

    steps = reach / abs(x[-1] - x[0]) * (x.size - 1)
    half = max(1, round(min(steps, _MAX_LENGTH_PER_SAMPLE * x.size)))
    name = window[0] if isinstance(window, tuple) else window
    length = 2 * half + (2 if name in _EVEN_ONLY else 1)
    try:
        with np.errstate(all="ignore"):
            samples = get_window(window, length, fftbins=False)[half:]
    except (ValueError, TypeError) as error:
        raise ValueError(
            f"window {window!r} is not 'lorch', nor one that scipy.signal.get_window takes: {error}"
        ) from None
    places = np.linspace(-1, 1, length)[half:]
    spline = CubicSpline(places, as_real_array(f"window {window!r}", samples))
    return np.asarray(spline(np.minimum(np.abs(x) / reach, 1)))
