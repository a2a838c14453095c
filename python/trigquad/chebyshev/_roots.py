"""The real roots of one series."""

import numpy as np

from trigquad._arguments import Array, RealArray
from trigquad._core.chebyshev import evaluate, roots
from trigquad._series import as_batch, new_result
from trigquad.chebyshev._checks import Interval
from trigquad.chebyshev._coefficients import derivative
from trigquad.chebyshev._rounding import evaluation_error

# A series' error counts as rounding up to this many times that of its evaluation. A larger error,
# from a loose tolerance, must not merge roots that the polynomial clearly has.
_NOISE_ALLOWANCE = 4


def real_roots(coef: Array, interval: Interval, error: float, workers: int) -> RealArray:
    lower, upper = interval
    half_width = (upper - lower) / 2
    coarseness = max(-lower, upper) / half_width  # of the floats in the interval
    noise = min(error, _NOISE_ALLOWANCE * coarseness * evaluation_error(coef, proved=False))
    if coef.dtype.kind != "c":
        return roots(coef, *interval, noise, workers)
    # Both parts must vanish. Each proposes its roots, as only the steeper one finds them well.
    slope = derivative(coef) / half_width
    found = []
    for part in (coef.real, coef.imag):
        x = roots(part, *interval, noise, workers)
        sizes, slopes = (np.abs(_values(c, x, interval, workers)) for c in (coef, slope))
        found.append(x[sizes <= 2 * noise + 2 * slopes * np.spacing(np.abs(x))])
    return _merged(np.sort(np.concatenate(found)), coef, interval, 2 * noise, workers)


def _merged(x: RealArray, coef: Array, interval: Interval, noise: float, workers: int) -> RealArray:
    """Without the roots that the series does not leave zero between."""
    # Not halfway, where evenly spaced roots might have another.
    between = x[:-1] + 0.381966 * np.diff(x)
    apart = np.abs(_values(coef, between, interval, workers)) > noise
    apart &= np.diff(x) > 4 * np.spacing(np.abs(between))
    return np.concatenate([x[:1], x[1:][apart]])


def _values(coef: Array, x: RealArray, interval: Interval, workers: int) -> Array:
    values, batch = new_result(coef, x.shape)
    evaluate(as_batch(coef), x, batch, *interval, False, 0, workers)
    return values
