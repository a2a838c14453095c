"""From results for real rows to results for the user's signals.

A complex signal is two rows, its real and its imaginary part. Under waves of both parities a row's
result is C + iS, and the complex transform of a signal is C − iS.
"""

import math

import numpy as np

from trigquad._common.arguments import Array, RealArray, allocate
from trigquad._tables.waves import Parities, from_rows

WAVES: dict[str, Parities] = {"cosine": "cosine", "sine": "sine", "fourier": "both"}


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
