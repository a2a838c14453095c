"""What the tails of a series on an infinite interval mean for its integrals."""

import math

import numpy as np

from trigquad._common.errors import warn_caller
from trigquad.chebyshev._pieces import ERROR, EXPONENT, KNOT, Pieces

# Over an infinite interval, the tails may add this many times the relative error of the series to
# that of its integral, or this much in any case, without a warning.
_TAIL_FACTOR, _HARMLESS_TAIL = 1000, 1e-11
# If the error of the sum is this part of the integral of |p|, nothing is known of it.
_HOPELESS = 1e-2


def settled_tails(pieces: Pieces, whole: Pieces) -> Pieces:
    """A part of `whole` that is fit to be integrated. A limit within its error of 0 becomes 0."""
    if not (tails := _tails_of(pieces)):
        return pieces
    table, coef = pieces.table, pieces.coef.copy()
    for i in tails:
        if table[i, EXPONENT] >= -1 and not _vanishes(pieces, i):
            raise ValueError(f"the integral diverges: {_described(pieces, i)}")
        coef[..., i] *= table[i, EXPONENT] < -1
    settled = Pieces(table, coef)
    error = Pieces.of_core(settled.core.antiderivative(), settled.shape).error
    # An infinite piece counts as being as long as it is far out.
    widths = np.abs(np.diff(np.nan_to_num(table[:, :KNOT], posinf=0, neginf=0)))[:, 0]
    seen = float(table[:, ERROR] @ (widths * (table[:, EXPONENT] == 0)))
    x = whole.grid(1, 8)
    x = x[whole.factor_at(x) <= 1]
    sizes = np.abs(whole(x)).reshape(math.prod(whole.shape), -1).max(axis=0, initial=0)
    norm = float(np.minimum(sizes[1:], sizes[:-1]) @ np.diff(x))
    largest = whole.table[:, ERROR].max()
    if norm and seen > max(_HARMLESS_TAIL, _TAIL_FACTOR * largest / sizes.max()) * norm:
        if error > _HOPELESS * norm:
            raise ValueError("the integral diverges, or its tail falls too slowly to be summed")
        message = f"the tail falls slowly, so the integral may be off by {error:.2g}"
        warn_caller(message)
    return settled


def check_for_transforms(pieces: Pieces, whole: Pieces, *, regularize: bool) -> None:
    """A tail may fall as slowly as it likes. If it does not fall, Abel's limit must be wanted."""
    lasting = [i for i in _tails_of(pieces) if not _vanishes(pieces, i)]
    for i in lasting:
        if pieces.table[i, EXPONENT] >= 0 and not regularize:
            raise ValueError(
                f"the integral diverges: {_described(pieces, i)}; pass regularize=True for Abel's "
                "limit"
            )
    if not lasting:
        settled_tails(pieces, whole)


def _tails_of(pieces: Pieces) -> list[int]:
    return [i for i in (0, -1) if math.isinf(pieces.interval[i])]


def _vanishes(pieces: Pieces, i: int) -> bool:
    row = pieces.table[i]
    return bool(row[EXPONENT] == 0 and np.abs(pieces.coef[..., i]).max() <= row[ERROR])


def _described(pieces: Pieces, i: int) -> str:
    exponent, end = pieces.table[i, EXPONENT], pieces.interval[i]
    if exponent:
        return f"towards {end}, the series goes like the power {exponent:.3g} of x"
    return f"the series tends to {pieces.coef[..., i]} at {end}"
