"""Functions of series: each is approximated anew, from the values of its operands.

The result begins with every breakpoint of its operands, and those that the function adds, as |s|
does at the roots of s. With each value goes its *inherited error*: how far it moves when the
operands move by their errors. The core resolves the result down to a part of that,
and adds it to the error.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from trigquad._common.arguments import Array, RealArray
from trigquad._common.outward import UNIT_ROUNDOFF
from trigquad._common.workers import as_workers
from trigquad._core.series import expand
from trigquad.chebyshev._checks import MAX_DEGREE
from trigquad.chebyshev._pieces import COLUMNS, ERROR, KNOT, LOWER, REACH, TERMS, UPPER, Pieces

# The values at some points, and the inherited error at each point.
Formula = Callable[[RealArray], tuple[Array, RealArray]]

# A result that needs more than this many times the terms of its operands is better off in pieces.
_GROWTH, _LEAST_LIMIT = 64, 1 << 13
_MAX_SAMPLES = 1 << 21
_PROBES_PER_TERM, _LEAST_PROBES = 2, 8
_NO_KNOTS = np.empty(0)
_ALL_DISTANCES = np.geomspace(1e-300, 1e300, 601)
# An inherited error may be this much larger between the points at which it is known.
_BETWEEN_PROBES = 2
# A result with powers is refused if its error is this part of it, within so many decades of 1.
_HOPELESS, _MOST_DECADES = 0.1, 250


def spread(
    function: Callable[..., Array], values: Sequence[Array], errors: Sequence[Any], *, jumps: bool
) -> tuple[Array, RealArray]:
    """function(*values), and the most that it moves when the values move by their errors.

    If it `jumps`, the least counts instead, twice: the jump itself is no part of the error.
    """
    result = function(*values)
    moves = []
    for value, error in zip(values, errors, strict=True):
        # The square with these corners holds the disc.
        steps = (1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j) if value.imag.any() else (1, -1)
        moves.append([value] if error is None else [value + step * error for step in steps])
    changes = np.abs([function(*moved) - result for moved in itertools.product(*moves)])
    if jumps:
        changes = 2 * np.sort(changes, axis=0)[: (len(changes) + 1) // 2]
    return result, np.fmax.reduce(changes.reshape(-1, result.shape[-1]), axis=0, initial=0.0)


def formula_of(
    function: Callable[..., Array], operands: Sequence[Pieces | Array], *, jumps: bool = False
) -> Formula:
    """An array among the operands is an exact constant."""

    def formula(x: RealArray) -> tuple[Array, RealArray]:
        values = [p(x) if isinstance(p, Pieces) else p[..., None] for p in operands]
        errors = [p.error_at(x) if isinstance(p, Pieces) else None for p in operands]
        return spread(function, values, errors, jumps=jumps)

    return formula


def derive(
    name: str,
    formula: Formula,
    operands: Sequence[Pieces],
    knots: RealArray = _NO_KNOTS,
    probes: RealArray = _NO_KNOTS,
) -> Pieces:
    """The series of a formula of these operands, which may be rough at the `knots`."""
    if any(p.has_powers for p in operands):
        with np.errstate(all="ignore"):
            return _with_new_ends(name, formula, operands)
    shapes = _common_shapes(operands, knots)
    is_finite = np.isfinite(shapes[:, :KNOT]).all(axis=1)
    with np.errstate(all="ignore"):
        parts = [_constant(name, formula, shape) for shape in shapes[~is_finite]]
        if is_finite.any():
            grids = [p.grid(_PROBES_PER_TERM, _LEAST_PROBES) for p in operands]
            terms = sum(p.coef.shape[-1] for p in operands)
            may_be_whole = len(shapes) == 1 and not shapes[0, REACH] and not knots.size
            limit = min(max(_GROWTH * terms, _LEAST_LIMIT), MAX_DEGREE) if may_be_whole else 0
            points = np.concatenate([*grids, probes])
            parts.append(_expanded(name, formula, shapes[is_finite], points, limit))
    return Pieces.joined(sorted(parts, key=lambda part: part.interval))


def _with_new_ends(name: str, formula: Formula, operands: Sequence[Pieces]) -> Pieces:
    """A function of a power may be anything, so its ends are found as those of any function are."""
    edges = np.unique(np.concatenate([_plain_edges(p) for p in operands]))
    shapes = np.zeros((len(edges) - 1, ERROR))
    shapes[:, LOWER], shapes[:, UPPER] = edges[:-1], edges[1:]
    value_shape = formula(operands[0].grid(1, 1)[:1])[0].shape[:-1]

    def sample(x: RealArray) -> tuple[Array, float, bool]:
        return np.ascontiguousarray(formula(x)[0].reshape(-1, x.size)), UNIT_ROUNDOFF, False

    first = sum(p.grid(_PROBES_PER_TERM, _LEAST_PROBES).size for p in operands)
    arrays, _, place, _ = expand(
        sample, False, shapes, 0.0, 0.0, False, first, _MAX_SAMPLES, None, 1, True
    )
    if arrays is None:
        raise _undefined(name, place)
    result = Pieces.of_core(arrays, value_shape)
    # The operands' own grids hold all their features, so the result is checked there too.
    grids = [p.grid(_PROBES_PER_TERM, _LEAST_PROBES) for p in (result, *operands)]
    knots = np.unique(result.table[:, KNOT])[:, None]
    x = np.concatenate([*grids, *(knots - _ALL_DISTANCES), *(knots + _ALL_DISTANCES)])
    x = x[(edges[0] <= x) & (x <= edges[-1]) & ~np.isin(x, result.edges)]
    values, inherited = formula(x)
    off = np.abs(result(x) - values).reshape(-1, x.size).max(axis=0)
    inherited = np.where(off > result.error_at(x), np.fmax(inherited, off), inherited)
    inherited = np.nan_to_num(inherited / result.factor_at(x), posinf=0)
    table, most = result.table.copy(), np.zeros(len(result))
    np.maximum.at(most, result.index(x), inherited)
    table[:, ERROR] += _BETWEEN_PROBES * most
    result = Pieces(table, result.coef)
    sizes = np.abs(values).reshape(-1, x.size).max(axis=0)
    usual = sizes[result.is_straight[result.index(x)]].max(initial=0)
    is_lost = result.error_at(x) > _HOPELESS * np.fmax(sizes, usual)
    is_lost &= np.abs(np.log10(np.abs(x))) < _MOST_DECADES
    if is_lost.any():
        place = x[is_lost][np.abs(x[is_lost]).argmin()]
        raise ValueError(
            f"{name} has no digit left near x = {place:.3g}, where a power magnifies the errors of "
            "the series; pass the whole formula to chebyshev.piecewise instead"
        )
    return result


def _plain_edges(p: Pieces) -> RealArray:
    """The ends, the knots, and the edges between straight pieces, where p may have a break."""
    is_plain = np.concatenate([[True], p.is_straight[1:] & p.is_straight[:-1], [True]])
    knots = p.table[p.is_terminal & np.isfinite(p.table[:, :KNOT]).all(axis=1), KNOT]
    return np.append(p.edges[is_plain], knots)


def steps(function: Callable[[Array], Array], p: Pieces, knots: RealArray) -> Pieces:
    """A function that is constant between the knots.

    Its error is 0, except where p is within its error of a jump all along a piece.
    """
    edges = np.unique(np.concatenate([knots, p.edges]))
    edges = edges[np.append(True, np.diff(edges) > 1e-300)]
    lower, upper = edges[:-1], edges[1:]
    with np.errstate(all="ignore"):
        # Not only the middle, where p may happen to touch a level.
        x = np.stack([lower + (upper - lower) * part for part in (0.5, 0.23, 0.81)])
    x = np.where(np.isfinite(x), x, np.where(np.isinf(lower), lower, upper))
    x = np.minimum(x, np.where(np.isinf(upper), upper, np.nextafter(upper, lower))).ravel()
    values, inherited = spread(function, [p(x)], [p.error_at(x)], jumps=False)
    surest = inherited.reshape(3, -1).argmin(axis=0) * len(lower) + np.arange(len(lower))
    values, inherited = values[..., surest], inherited[surest]
    # A piece only a few doubles wide is the jump itself.
    with np.errstate(invalid="ignore"):
        is_sliver = upper - lower <= 512 * np.spacing(np.maximum(np.abs(lower), np.abs(upper)))
    is_sliver |= (
        upper - lower
        <= 512
        * UNIT_ROUNDOFF
        * np.ptp(edges[np.isfinite(edges)])
        * (inherited > 0)
        * np.isfinite(p.interval).all()
    )
    kept = np.flatnonzero(~is_sliver) if not is_sliver.all() else np.array([0])
    values, inherited = values[..., kept], inherited[kept]
    differs = (np.diff(values) != 0).reshape(math.prod(p.shape), -1).any(axis=0)
    is_new = np.append(True, differs | (np.diff(inherited) != 0))
    starts = np.append(edges[0], lower[kept][is_new][1:])
    table = np.zeros((len(starts), COLUMNS))
    table[:, LOWER], table[:, UPPER] = starts, np.append(starts[1:], p.interval[1])
    table[:, ERROR], table[:, TERMS] = inherited[is_new], 1
    return Pieces(table, np.ascontiguousarray(values[..., is_new]))


def compose(outer: Pieces, inner: Pieces) -> Pieces:
    """outer(inner(x)). The inner values may pass the outer interval by their error."""
    if inner.shape or inner.is_complex:
        raise ValueError("the inner series of a composition must have real, scalar values")
    lowest, least, highest, greatest = inner.extremes().tolist()
    slack = np.nan_to_num(inner.error_at(np.array([lowest, highest])), posinf=0)
    first, last = outer.interval
    if least < first - slack[0] or greatest > last + slack[1]:
        raise ValueError(
            f"the inner series takes values from {least:.6g} to {greatest:.6g}, which leaves the "
            f"outer series' interval [{first:.6g}, {last:.6g}]"
        )
    levels = _NO_KNOTS if inner.has_powers else outer.edges[1:-1]
    levels = levels[(least - inner.error <= levels) & (levels <= greatest + inner.error)]
    knots = np.concatenate([_NO_KNOTS, *(inner.less(level).zeros(exact=True) for level in levels)])
    edges = np.unique(np.concatenate([knots, inner.edges]))
    lows, highs = _outer_ranges(outer, inner, edges)

    def formula(x: RealArray) -> tuple[Array, RealArray]:
        part = np.searchsorted(edges[1:-1], x, "right")
        low, high, y, error = lows[part], highs[part], inner(x), inner.error_at(x)
        # Within its error of a jump, y stays on the side that its stretch is on.
        y = np.where((low - error <= y) & (y <= high + error), np.clip(y, low, high), y)
        own = outer.table[outer.index(y)]
        is_held = (low <= y) & (y <= high)
        low = np.where(is_held, low, np.maximum(own[:, LOWER], first))
        high = np.where(is_held, high, np.nextafter(own[:, UPPER], -np.inf))
        values, inherited = spread(
            lambda v: outer(np.clip(v, low, high)), [y], [error], jumps=False
        )
        return values, inherited + np.maximum(
            *(outer.error_at(np.clip(y + e, low, high)) for e in (error, -error))
        )

    if outer.has_powers:
        with np.errstate(all="ignore"):
            return _with_new_ends("the composition", formula, [inner])
    return derive("the composition", formula, [inner], knots, _preimages(outer, inner))


def _outer_ranges(outer: Pieces, inner: Pieces, edges: RealArray) -> tuple[RealArray, RealArray]:
    """For each stretch between the edges: the range, between jumps, that its values fall in."""
    inside = outer.edges[1:-1]
    below = np.nextafter(inside, -np.inf)
    gaps = np.abs(outer(inside) - outer(below)).reshape(math.prod(outer.shape), -1).max(axis=0)
    jumps = inside[gaps > 4 * (outer.error_at(inside) + outer.error_at(below))]
    with np.errstate(invalid="ignore"):
        x = edges[:-1] + 0.381966 * np.diff(edges)
    x = np.where(np.isfinite(x), x, np.where(np.isinf(edges[:-1]), edges[:-1], edges[1:]))
    part = np.searchsorted(jumps, inner(x), "right")
    first, last = outer.interval
    return np.append(first, jumps)[part], np.append(np.nextafter(jumps, -np.inf), last)[part]


def _preimages(outer: Pieces, inner: Pieces) -> RealArray:
    """Points at which the inner series passes over the outer one's grid, so no spike is missed."""
    x, marks = inner.grid(4 * _PROBES_PER_TERM, 8 * _LEAST_PROBES), outer.grid(1, _LEAST_PROBES)
    passed = np.abs(np.diff(np.searchsorted(marks, inner(x)), prepend=0.0))
    passed[0] = 0
    total = np.cumsum(passed)
    return np.interp(np.linspace(0, total[-1], min(int(total[-1]), _MAX_SAMPLES // 8)), total, x)


def _common_shapes(operands: Sequence[Pieces], knots: RealArray) -> RealArray:
    """A stretch is logarithmic if an operand is so there, about the nearest knot."""
    edges = np.unique(np.concatenate([knots, *(p.edges for p in operands)]))
    # A piece must be wide enough to be mapped onto [−1, 1].
    edges = np.append(edges[:-1][np.diff(edges) > 1e-305], edges[-1])
    edges[0] = operands[0].interval[0]
    shapes = np.zeros((len(edges) - 1, ERROR))
    shapes[:, LOWER], shapes[:, UPPER] = edges[:-1], edges[1:]
    nearest = np.full(len(shapes), np.inf)
    for p in operands:
        rows = p.table[p.index(edges[:-1])]
        near, far = np.sort(np.abs(shapes[:, :KNOT] - rows[:, KNOT, None]), axis=1).T
        takes = (rows[:, REACH] != 0) & (near < nearest) & (far > 2 * near)
        reach = np.copysign(np.clip(np.abs(rows[:, REACH]), near, far), rows[:, REACH])
        shapes[takes, KNOT], shapes[takes, REACH] = rows[takes, KNOT], reach[takes]
        nearest[takes] = near[takes]
    return shapes


def _constant(name: str, formula: Formula, shape: RealArray) -> Pieces:
    lower, upper = shape[:KNOT].tolist()
    x = lower if math.isinf(lower) else upper
    values, inherited = formula(np.array([x]))
    if not np.isfinite(values).all() or not np.isfinite(inherited).all():
        raise _undefined(name, x)
    error = float(inherited[0] + 4 * UNIT_ROUNDOFF * np.abs(values).max())
    return Pieces.single(values, (lower, upper), error)


def _expanded(
    name: str, formula: Formula, shapes: RealArray, probes: RealArray, limit: int
) -> Pieces:
    """First as one series of a degree up to `limit`, unless that is 0."""
    probes = np.sort(probes[(shapes[0, LOWER] <= probes) & (probes <= shapes[-1, UPPER])])
    value_shape: tuple[int, ...] = ()

    def sample(x: RealArray) -> tuple[Array, float, bool]:
        nonlocal value_shape
        values, inherited = formula(x)
        value_shape = values.shape[:-1]
        return np.concatenate([values.reshape(-1, x.size), inherited[None]]), UNIT_ROUNDOFF, False

    first = probes.size // (2 * _PROBES_PER_TERM)
    for whole in (True, False) if limit else (False,):
        sizes = (min(first, limit), limit + 1) if whole else (0, _MAX_SAMPLES + 2 * probes.size)
        arrays, cause, place, _ = expand(
            sample, whole, shapes, 0.0, 0.0, False, *sizes, probes, as_workers(None), False
        )
        if not cause:
            break
    if arrays is None:
        raise _undefined(name, place)
    # If even the pieces do not resolve it, their errors say so: no tolerance was asked for.
    return Pieces.of_core(arrays, value_shape)


def _undefined(name: str, x: float) -> ValueError:
    return ValueError(
        f"{name} is undefined, unbounded or too large near x = {x:.6g}; restrict the series to a "
        "stretch where it is finite, or multiply by 1 + 0j for complex values"
    )
