"""A first look at cf, at the powers of two: whether it may be a characteristic function, its scale
and its location."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from trigquad._common.arguments import Array, RealArray
from trigquad._common.outward import UNIT_ROUNDOFF
from trigquad._common.sampler import Function, Sampler

_POWERS = np.ldexp(1.0, np.arange(-500, 501))
# A formula may lose its digits towards t = 0. It is read from where it stays this near to 1 for so
# many octaves, and must come much nearer.
_NEAR_ONE, _OCTAVES, _NEAREST = 1e-2, 4, 1e-6
# Below this, cf has died away. It has no atoms if it stays there for so many octaves.
_DEAD, _DEAD_OCTAVES = 1e-17, 24
# By this much, cf may break a rule through rounding. A far location adds to that.
_SLACK = 1e-9
_HEAD_OCTAVES, _FAR_OCTAVES = 44, 80
# Round-off shows in the fifth differences of these neighbours of a t, which are scaled to its size.
# The close ones follow the wave of any far part of the law. The others still differ where a formula
# has lost most of its digits.
_CLOSE, _APART = (1 + np.arange(8) * math.pi * step for step in (2.0**-24, 2.0**-14))
_DIFFERENCES = np.diff(np.eye(8), 5) / 8
# A formula cancels if its round-off grows so many times towards 0, and is not trusted from the
# second.
_RISEN, _NOISY = 8, 300
_IRRATIONAL = np.array([0.37, 0.71, 1.31]) * math.sqrt(2)


class Head(NamedTuple):
    """log cf at the octaves below the knee, towards 0, and the round-off of its two parts."""

    t: RealArray
    losses: RealArray  # −log|cf|
    phases: RealArray  # without jumps
    noise_of_losses: RealArray
    noise_of_phases: RealArray

    @property
    def least_trusted(self) -> float:
        """Below this t, the formula loses its digits by cancellation. It is 0 for a sound one."""
        noise = self.noise_of_losses + self.noise_of_phases
        first = first_set(noise > _NOISY * np.maximum(noise[:4].max(), UNIT_ROUNDOFF))
        return self.t.item(first - 1) if first < noise.size else 0.0


class Outline(NamedTuple):
    t: RealArray  # powers of two from the knee on, where |cf| has made half of its fall
    values: Array
    has_died: bool  # by the last of those
    head: Head
    at_zero: float
    checked_t: RealArray
    checked_values: Array
    far_slope: float | None = None

    @property
    def scale(self) -> float:
        """The spread of X, to within a factor of a few."""
        return 1 / self.t.item(0)

    @property
    def location(self) -> float:
        return self.head.phases.item(0) / self.head.t.item(0)


def values_of(cf: Function, t: Array) -> Array:
    sampler = Sampler("cf", cf)
    values = sampler.unchecked(t)
    if sampler.value_shape:
        raise ValueError(f"cf must give one number for each t, not {sampler.value_shape} of them")
    return values.astype(complex, copy=False)


def refusal(reason: str) -> ValueError:
    return ValueError(f"cf is no characteristic function: {reason}")


def outline_of(cf: Function, tol: float, lattice: float | None) -> Outline:
    all_t, all_values = _powers_of_two(cf, lattice)
    sizes = np.abs(all_values)
    end, death = first_set(~np.isfinite(sizes)), first_set(sizes < _DEAD)
    has_died = death < end and not (sizes[death : death + _DEAD_OCTAVES] >= _DEAD).any()
    end = death + 1 if has_died else end
    t, losses, angles = all_t[:end], 1 - sizes[:end], np.angle(all_values[:end])
    nearest, at_zero = _nearest_to_one(t, losses, tol)
    turn, fall = max(first_set(np.abs(angles) > 0.1), 1), losses[nearest:].max()
    knee = nearest + first_set(losses[nearest:] > fall / 2) if fall > 1e-13 else turn
    if knee >= end:  # all of X is at 0
        knee = min(int(np.searchsorted(t, 1.0)), end - 1)
    for j in range(turn, knee):  # each phase is about twice the one before
        angles[j] += math.tau * round((2 * angles[j - 1] - angles[j]) / math.tau)
    below = slice(max(knee - _HEAD_OCTAVES, 0), max(knee, 1))
    head = _head_of(cf, t[below][::-1], angles[below][::-1], _CLOSE)
    noise = head.noise_of_losses + head.noise_of_phases
    if (noise > _RISEN * np.minimum.accumulate(noise)).any():
        head = _head_of(cf, head.t, head.phases, _APART)
        head = head._replace(noise_of_losses=np.maximum.accumulate(head.noise_of_losses))
    checked, period = _IRRATIONAL * t[knee], math.tau / lattice if lattice else 0.0
    checked = np.concatenate([checked, -checked, checked + period])
    outline = Outline(
        t[knee:], all_values[knee:end], has_died, head, at_zero, checked, values_of(cf, checked)
    )
    _check_rules(outline, lattice)
    return outline._replace(far_slope=far_slope(all_t[knee:], all_values[knee:], outline))


def _powers_of_two(cf: Function, lattice: float | None) -> tuple[RealArray, Array]:
    """And cf there, from where it is near 1."""
    t = _POWERS if lattice is None else _POWERS[: np.searchsorted(_POWERS, math.pi / lattice)]
    values = values_of(cf, t)
    # A formula may have a 0/0 at a round number.
    is_finite = np.isfinite(values)
    if (holes := 1 + np.flatnonzero(is_finite[:-2] & ~is_finite[1:-1] & is_finite[2:])).size:
        values[holes] = values_of(cf, t[holes] * (1 + _NEAREST))
    is_near = _throughout(np.abs(values - 1) < _NEAR_ONE, _OCTAVES)
    start = first_set(is_near) if is_near.any() else t.size
    return t[start:], values[start:]


def _nearest_to_one(t: RealArray, losses: RealArray, tol: float) -> tuple[int, float]:
    """The index at which |cf| is, and its limit at 0. The losses are 1 − |cf|."""
    pairs = np.maximum(np.abs(losses[:-1]), np.abs(losses[1:]))
    # Unless the values stand still, they are on their way to 1 or lost in round-off.
    at_zero = 1 - losses.item(0) if pairs.size and losses[0] == losses[1] else 1.0
    if abs(1 - at_zero) > tol / 10:
        raise refusal(f"it must tend to 1 as t goes to 0, and not to {at_zero!r}")
    if not pairs.min(initial=1) < max(_NEAREST, tol):
        raise refusal("it must tend to 1 as t goes to 0")
    nearest = int(np.argmin(pairs))
    if (worst := nearest + first_set(losses[nearest:] < -max(_NEAREST, tol))) < t.size:
        raise refusal(f"|cf| is {1 - losses[worst]:.7g} at t = {t[worst]:.3g}, which is above 1")
    return nearest, at_zero


def _head_of(cf: Function, t: RealArray, phases: RealArray, neighbours: RealArray) -> Head:
    values = values_of(cf, np.outer(t, neighbours).ravel()).reshape(t.size, -1)
    logs = np.log(values * np.exp(-1j * np.outer(phases, neighbours)))
    differences = np.abs(logs.real @ _DIFFERENCES), np.abs(logs.imag @ _DIFFERENCES)
    of_losses, of_phases = (np.nan_to_num(own.max(axis=1), nan=1) for own in differences)
    return Head(
        t,
        -logs[:, 0].real,
        phases,
        of_losses + 4 * UNIT_ROUNDOFF,
        of_phases + 4 * UNIT_ROUNDOFF * np.abs(phases),
    )


def far_slope(t: RealArray, values: Array, outline: Outline) -> float | None:
    """That of the phase, if it settles. Each octave adds a bit, as a·t is exact there."""
    slope, settled = outline.location, 0
    for own, here, there in zip(
        t[:_FAR_OCTAVES].tolist(), values.tolist(), values[1:].tolist(), strict=False
    ):
        if not (1e-300 < abs(there) < 2 and abs(here) > 1e-300):
            return None
        turn = cmath.phase(there / here * cmath.rect(1, -slope * own))
        slope, settled = slope + turn / own, settled + 1 if abs(turn) < 1e-2 else 0
        if own * abs(slope) > 2.0**44:
            break
    if settled < 16:
        return None
    return slope if abs(slope) * own > 1 else 0.0


def first_set(flags: Array) -> int:
    """Its index, or their number if none is set."""
    return int(np.argmax(flags)) if flags.any() else flags.size


def _throughout(flags: Array, count: int) -> Array:
    length = max(flags.size - count + 1, 0)
    return np.logical_and.reduce([flags[j : j + length] for j in range(count)])  # type: ignore[no-any-return]


def _check_rules(outline: Outline, lattice: float | None) -> None:
    own, mirrored, shifted = outline.checked_values.reshape(3, -1)
    slack = _SLACK + 1e-14 * abs(outline.location) * outline.checked_t[-1]
    # A formula that was written for t > 0 alone may give NaN, which passes.
    if (np.abs(mirrored - own.conj()) > slack).any():
        raise refusal("cf(−t) must be the conjugate of cf(t)")
    if not (np.abs(shifted - own) <= slack + _NEAREST).all():
        raise ValueError(
            f"lattice is {lattice}, but cf does not have the period 2π/lattice, so X takes other "
            "values too"
        )
