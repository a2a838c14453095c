"""What the tails of a series on an infinite interval mean for its integrals."""

import math
import warnings

import numpy as np

from trigquad.chebyshev._pieces import ERROR, KNOT, Pieces

# Over an infinite interval, the tails may add this many times the relative error of the series to
# that of its integral, or this much in any case, without a warning.
_TAIL_FACTOR, _HARMLESS_TAIL = 1000, 1e-11
# If the errors that the pieces show add the first part of the integral of |p|, or all that may be
# left of the tails adds the second, nothing is known of the sum.
_HOPELESS_DOUBT, _HOPELESS_TAIL = 1e-3, 1e-2


def settled_tails(pieces: Pieces, whole: Pieces) -> tuple[Pieces, float]:
    """A part of `whole` that is fit to be integrated, and the error that its tails may cause.

    A limit that is within its error of 0 becomes 0.
    """
    if math.isfinite(pieces.interval[1] - pieces.interval[0]):
        return pieces, 0.0
    table, coef = pieces.table, pieces.coef.copy()
    # An infinite piece counts as being as long as it is far out.
    doubts = (
        table[:, ERROR] * np.abs(np.diff(np.nan_to_num(table[:, :KNOT], posinf=0, neginf=0)))[:, 0]
    )
    for i in (i for i in (0, -1) if math.isinf(pieces.interval[i])):
        if np.abs(coef[..., i]).max() > table[i, ERROR]:
            raise ValueError(
                f"the integral diverges: the series tends to {coef[..., i]} at {pieces.interval[i]}"
            )
        coef[..., i] = 0
    settled = Pieces(table, coef)
    error = Pieces.of_core(settled.core.antiderivative(), settled.shape).error
    x, doubt = whole.grid(1, 8), float(doubts.sum())
    sizes = np.abs(whole(x)).reshape(math.prod(whole.shape), -1).max(axis=0, initial=0)
    mass = float(np.minimum(sizes[1:], sizes[:-1]) @ np.diff(x))
    if mass and doubt > max(_HARMLESS_TAIL, _TAIL_FACTOR * whole.error / sizes.max()) * mass:
        if doubt > _HOPELESS_DOUBT * mass or error > _HOPELESS_TAIL * mass:
            raise ValueError("the integral diverges, or its tail falls too slowly to be summed")
        message = f"the tail falls slowly, so the integral may be off by {error:.2g}"
        warnings.warn(message, stacklevel=3)
    return settled, error
