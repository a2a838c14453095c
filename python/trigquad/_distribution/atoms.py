"""The point masses of a law. Far out, nothing is left of cf but their waves Σ p·exp(iat).

1. A matrix pencil finds the waves in a short stretch of cf (Hua and Sarkar, IEEE Trans. ASSP 38,
   1990). Those that fade further out belong to singular points of the density, and are dropped.
2. Ever longer stretches sharpen their positions a.
3. Further out, the rounding of a·t would spoil the phases. But at powers of two that product is
   exact, so each phase is twice the one before. They are followed so until the rest of cf is gone.
"""

import math
from typing import NamedTuple

import numpy as np

from trigquad._common.arguments import Array, RealArray
from trigquad._common.outward import UNIT_ROUNDOFF
from trigquad._common.sampler import Function
from trigquad._distribution.outline import Outline, far_slope, first_set, refusal, values_of

MOST_ATOMS = 12
# The pencil's points are so many times the knee's t apart. The shorter steps show atoms further
# out, and the longest those that are close together.
_STEPS, _PENCIL_POINTS = (1 / 8, 1 / 256, 2, 1 / 8192), 256
# The two stretches begin at so many radians of the atoms' phases.
_NEAR_RADIANS, _FAR_RADIANS = 2.0**28, 2.0**38
# Of the strongest wave: a weaker one is round-off. An atom keeps its size to this part.
_FAINTEST, _STEADY = 3e-6, 0.2
# The fit takes the last so many values. Their shares of a stretch spread evenly, in no order.
_WINDOW = 64
_SHARES = np.sort(np.arange(_WINDOW) * (np.sqrt(5) - 1) / 2 % 1)
_ROUNDING = 4e-15
# A rest that falls by this factor in two octaves is no low power.
_SUDDEN = 1e5
_CLEAR_REST = 1e-12  # above the rounding of the atoms


class Atoms(NamedTuple):
    positions: RealArray  # ascending
    masses: RealArray
    error: float  # of any sum of the masses


NO_ATOMS = Atoms(np.zeros(0), np.zeros(0), 0.0)


def atoms_of(cf: Function, outline: Outline, tol: float) -> Atoms:
    if outline.has_died:
        return NO_ATOMS
    far = np.abs(outline.values)
    last = far[-min(_WINDOW, far.size // 2 + 1) :]
    before = far[: -last.size][-last.size :]
    has_faded = before.size > 0 and all(
        size(last) < size(before) / 2 for size in (np.median, np.max)
    )
    if has_faded or last.max() < tol / 100:
        return NO_ATOMS
    for step in _STEPS:
        positions = _by_pencil(cf, outline, step / outline.scale)
        if 1 <= positions.size <= MOST_ATOMS:
            positions = _sharpened(cf, outline, positions, step * _PENCIL_POINTS / outline.scale)
            atoms = _followed(cf, outline, positions)
            if atoms.error <= tol / 10 and _are_in_place(cf, outline, atoms):
                break
    else:
        raise not_a_few_atoms()
    if atoms.masses.min() < 0 or atoms.masses.sum() > 1 + atoms.error + tol:
        raise refusal(f"far out it has waves of the sizes {atoms.masses}, which are no masses")
    return atoms


def without_atoms(atoms: Atoms, t: Array, values: Array) -> Array:
    """What is within the rounding of their waves is 0."""
    if atoms.positions.size == 0:
        return values
    waves = np.exp(1j * atoms.positions[:, None] * t) * atoms.masses[:, None]
    rest = values - waves.sum(axis=0)
    return np.where(np.abs(rest) <= 8 * UNIT_ROUNDOFF * np.abs(waves).sum(axis=0), 0, rest)


def end_of_rest(atoms: Atoms, outline: Outline) -> float:
    """The t from which nothing is left beside the atoms but the rounding of their phases.

    It is infinite if the rest falls slowly into that rounding, which must then be extrapolated.
    """
    t, values = outline.t, outline.values
    rounding = 8 * UNIT_ROUNDOFF * (1 + np.abs(atoms.positions) @ atoms.masses * t)
    excess = np.abs(without_atoms(atoms, t, values)) / rounding
    end = np.flatnonzero(excess > 1).max(initial=0) + 1
    is_sudden = atoms.positions.size and end < t.size and excess[max(end - 2, 0)] > _SUDDEN
    return 2 * t.item(end) if is_sudden else math.inf  # by then it is far below that rounding


def singular_point(atoms: Atoms, outline: Outline) -> float | None:
    """The one point at which the density is singular, if cf falls slowly enough to show it."""
    if atoms.positions.size == 0:
        return outline.far_slope
    rest = without_atoms(atoms, outline.t, outline.values)
    count = first_set(~(np.abs(rest) > _CLEAR_REST))
    return far_slope(outline.t[:count], rest[:count], outline)


def not_a_few_atoms() -> ValueError:
    return ValueError(
        f"cf does not fall to zero, and far out it is not the waves of up to {MOST_ATOMS} atoms "
        "either: there are more, or a faint one far out, or a density that is nearly as singular. "
        "If X is on a lattice, and takes only multiples of h, pass lattice=h"
    )


def _start(outline: Outline, radians: float) -> float:
    return float(np.exp2(np.floor(np.log2(radians / (outline.scale + abs(outline.location))))))


def _centred(cf: Function, outline: Outline, t: RealArray) -> Array:
    values = values_of(cf, t) * np.exp(-1j * outline.location * (t - t[0]))
    if not np.isfinite(values).all():
        raise not_a_few_atoms()
    return np.asarray(values)


def _by_pencil(cf: Function, outline: Outline, step: float) -> RealArray:
    """The positions, from the location."""
    offsets = step * np.arange(_PENCIL_POINTS)
    near, far = (
        _centred(cf, outline, _start(outline, radians) + offsets)
        for radians in (_NEAR_RADIANS, _FAR_RADIANS)
    )
    rows = np.lib.stride_tricks.sliding_window_view(near, _PENCIL_POINTS // 2)[::2]
    _, sizes, vectors = np.linalg.svd(rows, full_matrices=False)
    span = vectors[sizes > _FAINTEST * sizes[0]].T
    positions = np.angle(np.linalg.eigvals(np.linalg.lstsq(span[:-1], span[1:])[0])) / step
    waves = np.exp(1j * np.outer(offsets, positions))
    before, after = np.abs(np.linalg.lstsq(waves, np.column_stack([near, far]))[0]).T
    return np.asarray(positions[np.abs(after - before) < _STEADY * before])


def _sharpened(cf: Function, outline: Outline, positions: RealArray, length: float) -> RealArray:
    start = _start(outline, _FAR_RADIANS)
    while length < 8 * start:
        t = start + min(length, start) * _SHARES
        values, shares = _centred(cf, outline, t), (t - start)[:, None] / length
        for _ in range(2):  # Gauss and Newton's method, with complex amplitudes
            waves = np.exp(1j * shares * length * positions)
            sizes = np.linalg.lstsq(waves, values)[0]
            slopes = np.hstack([waves, 1j * waves, 1j * shares * waves * sizes])
            positions = positions + _solved(slopes, values - waves @ sizes)[-sizes.size :] / length
        length *= 8
    return positions + outline.location


def _followed(cf: Function, outline: Outline, first: RealArray) -> Atoms:
    start, count = _start(outline, _FAR_RADIANS), first.size
    t = start * (1 + _SHARES[::-1])
    values, phases = values_of(cf, t), np.angle(np.exp(1j * np.outer(t, first)))
    masses, moved = _solved(np.exp(1j * phases), values), np.zeros(count)
    further, error = np.flatnonzero(outline.t > start), np.inf
    for steps, j in enumerate(further):
        t, values = np.append(t[1:], outline.t[j]), np.append(values[1:], outline.values[j])
        phases = np.vstack([phases[1:], np.angle(np.exp(2j * phases[-1]))])
        waves, shares = np.exp(1j * phases), t[:, None] / t[-1]
        misfits = values - waves @ masses
        # The fit is linear in the masses, so they err by no more than the waves that it leaves.
        error = count * float(np.abs(misfits).max() + _ROUNDING)
        if steps > _WINDOW and np.abs(misfits).max() <= _ROUNDING / 8 * np.abs(masses).sum():
            break
        changes = _solved(np.hstack([waves, 1j * shares * waves * masses]), misfits)
        masses, moved = masses + changes[:count], moved + changes[count:] / t[-1]
        phases = phases + shares * changes[count:]
    positions = first + moved
    positions[np.abs(positions) <= 1e-13 * np.abs(first) + 1e-25 * outline.scale] = 0
    order = np.argsort(positions)
    return Atoms(positions[order], masses[order], error)


def _are_in_place(cf: Function, outline: Outline, atoms: Atoms) -> bool:
    """Even steps and powers of two cannot tell a position from its aliases. Other t can."""
    t = _start(outline, _FAR_RADIANS) * (1 + np.sqrt(_SHARES))
    sizes = _solved(np.exp(1j * np.outer(t, atoms.positions)), values_of(cf, t))
    return bool((sizes / atoms.masses > 0.5).all())


def _solved(matrix: Array, values: Array) -> RealArray:
    """By least squares, for real unknowns."""
    rows, sides = np.vstack([matrix.real, matrix.imag]), np.concatenate([values.real, values.imag])
    return np.asarray(np.linalg.lstsq(rows, sides)[0])
