"""From results for real rows to results for the user's signals.

A complex signal is two rows, its real and its imaginary part. Under waves of both parities a row's
result is C + iS, and the complex transform of a signal is C − iS.
"""

import math

import numpy as np

from trigquad._arguments import Array, RealArray, allocate
from trigquad._samples.waves import Parities, from_rows

WAVES: dict[str, Parities] = {"cosine": "cosine", "sine": "sine", "fourier": "both"}


def rows_per_signal(y: Array) -> int:
    return 2 if y.dtype.kind == "c" else 1


def values_from_rows(rows: Array, y: Array, shape: tuple[int, ...]) -> Array:
    """It may overwrite the rows."""
    if rows.dtype.kind != "c":
        return from_rows(rows, y, shape)
    np.conjugate(rows, out=rows)
    values = rows[0::2] + 1j * rows[1::2] if y.dtype.kind == "c" else rows
    return values.reshape(y.shape[:-1] + shape)


def error_sizes(errors: RealArray, y: Array, parity: str) -> RealArray:
    if y.dtype.kind != "c":
        return errors
    # Complex errors of the two parts may point the same way.
    return np.asarray((np.add if parity == "fourier" else np.hypot)(errors[0::2], errors[1::2]))


def sigma_rows(sigma: RealArray, y: Array, *, shared: bool = False) -> RealArray:
    """For each row of y, or if `shared` only for those that differ in σ.

    The two parts of a complex sample have equal and independent errors.
    """
    rows = (sigma if shared else spread_over(sigma, y.shape)).reshape(-1, y.shape[-1])
    return rows.repeat(2, axis=0) / math.sqrt(2) if y.dtype.kind == "c" else rows


def spread_over(values: RealArray, shape: tuple[int, ...]) -> RealArray:
    if values.shape == shape:
        return values
    result = allocate(shape, float, "the result")
    result[...] = values
    return result


def moments_of_parts(moments: RealArray, y: Array) -> tuple[RealArray, RealArray, RealArray]:
    """The variances of the real and the imaginary part of each value, and their covariance."""
    if len(moments) == 1:  # real waves
        nothing = np.broadcast_to(0.0, moments[0, :: rows_per_signal(y)].shape)
        if y.dtype.kind != "c":
            return moments[0], nothing, nothing
        return moments[0, 0::2], moments[0, 1::2], nothing
    cosine, sine, mixed = moments
    if y.dtype.kind != "c":
        return cosine, sine, -mixed
    return cosine[0::2] + sine[1::2], sine[0::2] + cosine[1::2], mixed[1::2] - mixed[0::2]


def polar_deviations(
    values: Array, real: RealArray, imaginary: RealArray, mixed: RealArray
) -> tuple[RealArray, RealArray]:
    """The standard deviations along each value and across it, from `moments_of_parts`."""
    phase = np.angle(values)
    cosine, sine = np.cos(phase), np.sin(phase)
    twist = 2 * mixed * cosine * sine
    along = real * cosine**2 + imaginary * sine**2 + twist
    across = real * sine**2 + imaginary * cosine**2 - twist
    return np.sqrt(np.maximum(along, 0)), np.sqrt(np.maximum(across, 0))
