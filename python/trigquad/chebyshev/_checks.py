"""Checks of the arguments that the Chebyshev functions share."""

from typing import Any

from numpy.typing import ArrayLike

from trigquad._common.arguments import (
    Array,
    as_ends,
    as_finite_array,
    as_integer,
    as_real,
    as_signal,
)
from trigquad._core.ndct import max_terms

Interval = tuple[float, float]

STANDARD: Interval = (-1.0, 1.0)
MAX_DEGREE = max_terms - 1


def as_interval(interval: Any) -> Interval:
    a, b = as_ends(interval)
    if not 1e-307 <= b - a <= 1e307:
        raise ValueError(f"interval must have a width from 1e-307 to 1e307, not ({a}, {b})")
    return a, b


def as_tolerances(tol: Any, rtol: Any) -> tuple[float, float]:
    """0 stands for none."""
    return (
        0.0 if tol is None else as_real("tol", tol, positive=True),
        0.0 if rtol is None else as_real("rtol", rtol, positive=True),
    )


def as_degree(name: str, value: Any, minimum: int = 1) -> int:
    degree = as_integer(name, value, minimum)
    if degree > MAX_DEGREE:
        raise ValueError(f"{name} must be at most {MAX_DEGREE}, not {degree}")
    return degree


def as_degrees(P: Any, L: Any) -> tuple[int, int]:
    """P, the degree of the grid, and L, that of the series, which is P by default."""
    P = as_degree("P", P)
    L = P if L is None else as_integer("L", L, minimum=1)
    if L > P:
        raise ValueError(f"L must be at most P = {P}, not {L}: P + 1 samples fix no higher degree")
    return P, L


def as_coefficients(name: str, value: ArrayLike, *, copy: bool = False) -> Array:
    """At least one coefficient along the last axis. A scalar is a constant."""
    array = as_finite_array(name, as_signal(name, value), copy=copy)
    if array.shape[-1:] == (0,):
        raise ValueError(f"{name} is empty; it needs at least one coefficient along its last axis")
    return array if array.ndim else array.reshape(1)
