"""What NumPy's ufuncs need to know of a series: their domains, their poles and where they break."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from trigquad._common.arguments import Array, RealArray
from trigquad.chebyshev._algebra import derive, formula_of, steps
from trigquad.chebyshev._pieces import ERROR, Pieces

Operand = Pieces | Array

# A real value may leave these by its error. The finite ends are singular.
_DOMAINS: dict[np.ufunc, tuple[float, float]] = {
    np.sqrt: (0, math.inf),
    np.arcsin: (-1, 1),
    np.arccos: (-1, 1),
    np.arccosh: (1, math.inf),
}
_ROUGH_AT_ZERO = frozenset({np.absolute, np.fabs, np.cbrt})
_POWERS = frozenset({np.power, np.float_power})
_CHOICES = frozenset({np.maximum, np.minimum, np.fmax, np.fmin})
# The first operand must keep away from these.
_POLES: dict[np.ufunc, tuple[int, ...]] = {
    np.log: (0,),
    np.log2: (0,),
    np.log10: (0,),
    np.log1p: (-1,),
    np.arctanh: (-1, 1),
}
# Steps at the integers plus this.
_STAIRS = {np.floor: 0.0, np.ceil: 0.0, np.trunc: 0.0, np.rint: 0.5}
_MAX_STAIRS = 10_000
_JUMPING = frozenset({np.remainder, np.fmod, np.floor_divide, np.arctan2, np.copysign})


def apply(ufunc: np.ufunc, operands: Sequence[Operand]) -> Pieces:
    """At least one operand is a series. An array is an exact constant."""
    series = [p for p in operands if isinstance(p, Pieces)]
    first, name = operands[0], f"numpy.{ufunc.__name__} of the series"
    domain = (
        _domain(ufunc, operands) if isinstance(first, Pieces) and not first.is_complex else None
    )
    if domain and isinstance(first, Pieces):
        _check_domain(ufunc, first, domain)
    function = _clipped(ufunc, domain) if domain else ufunc
    if any(p.has_powers for p in series):  # its breaks and poles are then found as any function's
        jumps = ufunc in (*_JUMPING, *_STAIRS, np.sign, np.heaviside)
        return derive(name, formula_of(function, operands, jumps=jumps), series)
    if isinstance(first, Pieces) and len(series) == 1 and not first.is_complex:
        if ufunc in (np.sign, np.heaviside):
            rest = [np.asarray(constant)[..., None] for constant in operands[1:]]
            return steps(lambda y: ufunc(y, *rest), first, _crossings(first, [0]))
        if ufunc in _STAIRS:
            return steps(ufunc, first, _crossings(first, _stairs(first, _STAIRS[ufunc])))
    _check_poles(ufunc, operands)
    knots = np.empty(0)
    if isinstance(first, Pieces):
        ends = [end for end in _domain(ufunc, operands) or () if math.isfinite(end)]
        knots = _crossings(first, [0] if ufunc in _ROUGH_AT_ZERO else ends)
    if ufunc in _CHOICES:
        knots = _difference(operands).zeros(exact=True)
    return derive(name, formula_of(function, operands, jumps=ufunc in _JUMPING), series, knots)


def _crossings(p: Pieces, levels: Sequence[float]) -> RealArray:
    return np.concatenate([np.empty(0), *(p.less(level).zeros(exact=True) for level in levels)])


def _difference(operands: Sequence[Operand]) -> Pieces:
    a, b = operands if isinstance(operands[0], Pieces) else operands[::-1]
    if isinstance(a, Pieces) and isinstance(b, np.ndarray) and b.ndim == 0:
        return a.less(b.item())
    series = [p for p in operands if isinstance(p, Pieces)]
    return derive("the difference", formula_of(np.subtract, operands), series)


def _stairs(p: Pieces, offset: float) -> list[float]:
    _, least, _, greatest = p.extremes()
    first, last = math.floor(least.min()), math.ceil(greatest.max())
    if last - first > _MAX_STAIRS:
        raise ValueError(
            f"the series spans {last - first} steps; at most {_MAX_STAIRS} are allowed"
        )
    return [level + offset for level in range(first, last + 1)]


def _domain(ufunc: np.ufunc, operands: Sequence[Operand]) -> tuple[float, float] | None:
    if ufunc not in _POWERS:
        return _DOMAINS.get(ufunc)
    exponent = operands[1]
    if isinstance(exponent, np.ndarray) and (exponent == np.round(exponent.real)).all():
        return None
    return 0, math.inf


def _clipped(ufunc: np.ufunc, domain: tuple[float, float]) -> Callable[..., Array]:
    return lambda y, *rest: ufunc(np.clip(y, *domain), *rest)


def _check_domain(ufunc: np.ufunc, p: Pieces, domain: tuple[float, float]) -> None:
    places = p.extremes()[::2].ravel()
    # At an infinite extreme the error is infinite too, so the way there must show it.
    for x in np.append(places, p.grid(1, 1)) if p.has_powers else places:
        y = p(np.array([x]))
        beyond = np.abs(y - np.clip(y, *domain)) if np.isfinite(y).all() else np.zeros(1)
        if beyond.max() > (p.error_at(x) if p.has_powers else p.error):
            raise ValueError(
                f"numpy.{ufunc.__name__} is not real at x = {x:.6g}, where the series is "
                f"{y.flat[beyond.argmax()]:.6g}; restrict it, or multiply it by 1 + 0j first"
            )


def _check_poles(ufunc: np.ufunc, operands: Sequence[Operand]) -> None:
    first, last = operands[0], operands[-1]
    is_negative_power = ufunc in _POWERS and isinstance(last, np.ndarray) and (last.real < 0).any()
    divisor = first if is_negative_power else last if ufunc in (np.divide, np.reciprocal) else None
    if isinstance(divisor, Pieces) and (x := _vanishing_point(divisor)) is not None:
        raise ZeroDivisionError(
            f"the divisor has a root: it is 0 within its error at x = {x:.6g}; restrict both "
            "series to a stretch without one, or approximate the quotient itself"
        )
    if not isinstance(first, Pieces):
        return
    factors = (
        [apply(np.cos, [first])] if ufunc is np.tan else map(first.less, _POLES.get(ufunc, ()))
    )
    for factor in factors:
        if (x := _vanishing_point(factor)) is not None:
            raise ValueError(
                f"numpy.{ufunc.__name__} of the series is unbounded near x = {x:.6g}; restrict the "
                "series to a stretch without that point"
            )


def _vanishing_point(p: Pieces) -> float | None:
    """An x where p may be 0. A jump across 0 is none."""
    # Twice the error, so that a quotient's own error stays finite.
    table = p.table.copy()
    table[:, ERROR] *= 2
    wide = Pieces(table, p.coef)
    for piece in (wide[i] for i in range(len(wide))):
        x = np.append(piece.zeros(), piece.interval)
        is_zero: Any = (np.abs(piece(x)) <= piece.error).reshape(-1, x.size).any(axis=0)
        is_zero[:-2] = True
        if is_zero.any():
            return float(x[is_zero.argmax()])
    return None
