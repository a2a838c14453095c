"""From the arguments of `distribution` to its inversion, with the checks that come at once."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from trigquad._common.arguments import Array, RealArray, as_ends, as_real, check_callable
from trigquad._common.outward import UNIT_ROUNDOFF
from trigquad._common.sampler import Function
from trigquad._distribution.atoms import (
    NO_ATOMS,
    atoms_of,
    end_of_rest,
    singular_point,
    without_atoms,
)
from trigquad._distribution.inversion import Inversion
from trigquad._distribution.law import Law, Source
from trigquad._distribution.outline import Outline, outline_of, refusal, values_of
from trigquad._distribution.tilts import tilts_towards
from trigquad._distribution.transforms import FIRST_TILT, PLAIN

_LEAST_TOL, _GREATEST_TOL = 1e-14, 1e-2
# A law that lies further than so many scales from 0 is moved there.
_NEAR_ZERO = 16
# The signs of the density are checked at these distances, in scales.
_CHECKED = np.sinh(np.linspace(-5, 5, 97))
# Where the atoms leave less than this part of M(s), the rest has too few digits.
_LEAST_REST = 1e-3
_STEEPEST_TILT = 700  # for one step of a lattice, past which its exponential overflows
_NORMAL_DIES = 9  # at this t, over its width
_FINEST_LATTICE = 100  # steps between two atoms


def inversion_of(cf: Function, tol: Any, strip: Any, lattice: Any) -> tuple[Inversion, Outline]:
    check_callable("cf", cf)
    tol = as_real("tol", tol)
    if not _LEAST_TOL <= tol <= _GREATEST_TOL:
        raise ValueError(f"tol must be from {_LEAST_TOL} to {_GREATEST_TOL}, not {tol}")
    step = None if lattice is None else as_real("lattice", lattice)
    if step is not None and not 1e-100 <= step <= 1e100:
        raise ValueError(f"lattice must be a step from 1e-100 to 1e100, not {step}")
    edges = (0.0, 0.0) if strip is None else as_ends(strip, finite=False, name="strip")
    if not edges[0] <= 0 <= edges[1]:
        raise ValueError(f"strip must reach s = 0, where E exp(sX) is 1, but is {edges}")

    with np.errstate(all="ignore"):
        outline = outline_of(cf, tol, step)
    atoms = NO_ATOMS if step else atoms_of(cf, outline, tol)
    scale, location = outline.scale, outline.location
    unit = step or scale  # so that the centre has few bits, or lies on the lattice
    centre = unit * round(location / unit) if abs(location) > _NEAR_ZERO * scale else 0.0
    point = None if step else singular_point(atoms, outline)
    roundoff = abs(centre) / scale * UNIT_ROUNDOFF
    if point is not None and abs(point - location) < 4 * _NEAR_ZERO * scale:
        centre, roundoff = point, 0  # so that the tail of cf has no wave
    law = Law(tol, centre, location, scale, outline.at_zero, step, atoms, ())
    if not law.mass:
        _check_for_lattice(atoms.positions)

    def moments(s: RealArray) -> Array:
        whole = values_of(cf, -1j * s)
        rest = without_atoms(atoms, -1j * s, whole)
        return np.where(np.abs(rest) >= _LEAST_REST * law.mass * np.abs(whole), rest, np.nan)

    steepest = _STEEPEST_TILT / step if step else math.inf
    sides = (
        tilts_towards(min(max(edge, -steepest), steepest), scale, moments)
        for edge in edges
        if edge and law.mass
    )
    law = law._replace(tilts=tuple(tilt for side in sides for tilt in side))
    end = math.pi / step if step else max(end_of_rest(atoms, outline), _NORMAL_DIES / law.width)
    source = Source(
        cf, outline.checked_t, outline.checked_values, outline.head.least_trusted, end, roundoff
    )
    inversion = Inversion(law, source, {})
    _check_signs(inversion, source.least_trusted > 0)
    _check_strip(inversion)
    return inversion, outline


def _check_for_lattice(positions: RealArray) -> None:
    """For a law that has nothing but these atoms."""
    if positions.size < 2:
        return
    gap = np.diff(positions).min().item()
    ratios = [Fraction(own / gap).limit_denominator(_FINEST_LATTICE) for own in positions.tolist()]
    if np.abs(np.array(ratios, float) - positions / gap).max() < 1e-12:
        step = gap / math.lcm(*(ratio.denominator for ratio in ratios))
        raise ValueError(
            f"X is on a lattice, as it takes only multiples of {step:.12g}; pass lattice="
        )


def _check_signs(inversion: Inversion, is_extrapolated: bool) -> None:
    law = inversion.law
    x = law.location + law.width * _CHECKED
    if law.lattice:
        x = law.lattice * np.rint(x / law.lattice)
    if law.atoms.positions.size == 0:  # with atoms, the density takes far longer
        values, errors = inversion.by_transform("density", PLAIN, x)
        if (is_negative := values < -4 * errors - law.tolerance("density")).any():
            worst = np.flatnonzero(is_negative)[np.argmin(values[is_negative])]
            raise refusal(f"its density would be {values[worst]:.3g} at x = {x[worst]:.3g}")
        # Only the probabilities show what an extrapolation towards t = 0 has lost.
        if np.median(errors) <= law.tolerance("density") and not is_extrapolated:
            return
    lower, _, errors, _ = inversion.probabilities(x, 0)
    if (falls := np.diff(lower) < -4 * (errors[1:] + errors[:-1])).any():
        raise refusal(f"its cdf would fall after x = {x[np.argmax(falls)]:.3g}")


def _check_strip(inversion: Inversion) -> None:
    """Where the first tilt of a side takes over, the integrals along both lines must agree."""
    law = inversion.law
    for index, tilt in enumerate(law.tilts, FIRST_TILT):
        if tilt.level > law.tilts[0].level:
            continue
        x = law.between_steps(
            law.location + np.sign(tilt.s) * abs(tilt.start - law.location) * np.array([1, 2, 4])
        )
        (plain, of_plain), (own, of_own) = (
            inversion.by_transform("probability", j, x) for j in (PLAIN, index)
        )
        if (np.abs(plain - own) > 4 * (of_plain + of_own) + law.tol).any():
            raise ValueError(
                "strip is too wide, or cf is not analytic in it: along t − is for "
                f"s = {tilt.s:.6g} it gives other probabilities than for real t"
            )
