"""Compares a traced formula with f's own values, before any certificate is given.

This is a second line of defence. It catches what no tracer can see, such as code that asks for the
type of x, or that slices an array of objects beyond its length in the trace. No bound rests on it.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from trigquad._common.arguments import Array, RealArray
from trigquad._common.sampler import Sampler
from trigquad._proofs.enclose.balls import flint_settings, float_above, radius
from trigquad._proofs.enclose.points import values_at
from trigquad._proofs.trace.formula import Formula, refusal, spread, with_rounding

# So many points are spread over the interval, beside those at which the proof found structure.
_SPREAD = 16
# f also gets arrays of these lengths, in which the same points stand in other places.
_LENGTHS = (2, 7, 257)
# Values that agree this well, relative to their size, need no closer look.
_CLOSE = 2.0**-33
# Rounding does not explain a value that is this far off, at a point where another call was close.
_FAR = 2.0**-16


def _samples(formula: Formula, points: RealArray) -> Iterator[tuple[Array, Array]]:
    """For each call of f, the numbers of its points, and its values with a row a component."""
    sampler, numbers = Sampler(formula.name, formula.function), np.arange(points.size)
    others = [np.resize(numbers[::-1], length) for length in _LENGTHS * formula.takes_arrays]
    for chosen in (numbers, *others):
        values = sampler.unchecked(points[chosen])
        if values.shape[:-1] != formula.shape:
            raise refusal(
                formula.name,
                f"its values have the shape {values.shape[:-1]}, but {formula.shape} when traced; "
                "it must treat every type of x alike",
            )
        yield chosen, values.reshape(-1, chosen.size)


def _enclosures(formula: Formula, points: RealArray) -> tuple[Array, RealArray]:
    """Midpoints and radii, with a row a component."""
    with flint_settings():
        rows = values_at(formula.components, points.tolist())
        middles = np.array([[complex(ball) for ball in row] for row in rows])
        return middles, np.array([[float_above(radius(ball)) for ball in row] for row in rows])


def _differ(values: Array, middles: Array, radii: Array, share: float = _CLOSE) -> Array:
    """A value that is not finite, as after an overflow or a 0/0, contradicts nothing."""
    with np.errstate(all="ignore"):
        differ: Array = np.abs(values - middles) > radii + share * np.abs(middles)
    return differ & np.isfinite(values)


def check_agreement(
    formula: Formula, interval: tuple[float, float], places: Sequence[float]
) -> None:
    """Raises a TypeError if f differs from the formula by more than its rounding can explain."""
    if not formula.components:
        return
    points = np.concatenate((spread(interval, _SPREAD), np.clip(places, *interval)))
    (middles, radii), rounded = _enclosures(formula, points), None
    calls, is_met = list(_samples(formula, points)), np.zeros(middles.shape, bool)
    for chosen, values in calls:
        with np.errstate(all="ignore"):
            rows, columns = np.nonzero(np.abs(values / middles[:, chosen] - 1) <= _CLOSE)
        is_met[rows, chosen[columns]] = True
    for chosen, values in calls:
        exact, spans = middles[:, chosen], radii[:, chosen]
        differ = _differ(values, exact, spans)
        if not differ.any():
            continue
        # The formula may cancel or overflow in doubles. Then NumPy's value and the exact one both
        # lie within the enclosure that allows for a rounding at every step.
        rounded = rounded or _enclosures(with_rounding(formula), points)
        near, reach = rounded[0][:, chosen], rounded[1][:, chosen]
        differ &= _differ(values, near, reach) | _differ(exact, near, reach + spans)
        differ |= is_met[:, chosen] & _differ(values, exact, spans, _FAR)
        for row, column in np.argwhere(differ)[:1]:
            traced = exact[row, column] if formula.is_complex else exact[row, column].real
            raise refusal(
                formula.name,
                f"at x = {points[chosen[column]]:.15g} it returns {values[row, column]:.15g}, but "
                f"its traced formula is {traced:.15g}. Its value must not depend on the type or "
                "the length of x",
            )
