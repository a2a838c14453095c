"""Chebyshev coefficients from a contour integral on a Bernstein ellipse."""

import numpy as np

from trigquad._common.arguments import Array, as_integer, as_real, is_finite, reserve
from trigquad._common.outward import UNIT_ROUNDOFF
from trigquad._common.sampler import Function, Sampler
from trigquad._kernels.series import AngleUnit, phases
from trigquad.chebyshev._checks import STANDARD, Interval, as_degree, as_interval
from trigquad.chebyshev._grid import BYTES_PER_SAMPLE, overflow_error

# Values at conjugate points that are conjugate within this, relative to max|h|, mean a real h.
_SYMMETRY = 8 * UNIT_ROUNDOFF


def contour_coefficients(
    h: Function, M: int, rho: float, interval: Interval = STANDARD, *, count: int | None = None
) -> Array:
    """The coefficients a_n of h by the M-point trapezoid rule for the contour integral (3.11):

        a_n ≈ 2/(M·ρⁿ)·Σ_{j<M} h((u_j + 1/u_j)/2)·exp(−2πijn/M),   u_j = ρ·exp(2πij/M)

    h takes complex points and must be analytic in and on the ellipse with parameter ρ = rho ≥ 1.
    The rounding error of a_n is about 1e-16·max|h|/ρⁿ, so tiny coefficients keep their relative
    accuracy. If ρ₀ is the largest ellipse of analyticity, the rule's own relative error is about
    (ρ/ρ₀)^M: the closer ρ is to ρ₀, the larger M must be.

    Parameters
    ----------
    h : callable
        The function, for complex points.
    M : int
        The number of points on the ellipse.
    rho : float
        The parameter ρ of the ellipse.
    interval : (float, float)
        The ends, by default (−1, 1).
    count : int, optional
        How many coefficients, at most M. By default M//2 + 1.

    Returns
    -------
    ndarray
        In the scaling of `discrete_coefficients`, which is the case ρ = 1, M = 2P. Real if h is
        real on the interval.

    Examples
    --------
    >>> print(f"{tq.chebyshev.contour_coefficients(np.exp, 128, 80)[40]:.12e}")
    2.243019482663e-60
    """
    M, rho, interval = as_degree("M", M), as_real("rho", rho), as_interval(interval)
    if rho < 1:
        raise ValueError(f"rho must be at least 1, not {rho}; 1/rho gives the same ellipse")
    count = M // 2 + 1 if count is None else as_integer("count", count, minimum=1)
    if count > M:
        raise ValueError(f"count must be at most M = {M}, not {count}")
    reserve(2 * BYTES_PER_SAMPLE * M, f"a contour with M = {M}")
    values = Sampler("h", h)(_ellipse(M, rho, interval))
    with np.errstate(all="ignore"):
        sums = np.fft.fft(values, norm="forward")[..., :count]
        # In two factors, as ρ^−n alone may underflow where the coefficient does not.
        damping = rho ** (-np.arange(count) / 2)
        a = np.ascontiguousarray((sums.real if _is_real(values) else sums) * damping * 2 * damping)
    if not is_finite(a):
        raise overflow_error()
    return a


def _ellipse(M: int, rho: float, interval: Interval) -> Array:
    """Points j and M − j are exactly conjugate. For ρ = 1 they are real."""
    j = np.arange(M, dtype=float)
    cosines, sines = phases(np.minimum(j, M - j), AngleUnit(1, M, in_turns=True))
    lower, upper = interval
    middle, half_width = lower / 2 + upper / 2, (upper - lower) / 2
    if not abs(middle) + half_width * rho < 1e308:
        raise ValueError(f"rho = {rho} is so large that the ellipse overflows")
    x: Array = middle + half_width * (rho + 1 / rho) / 2 * cosines
    if rho == 1:
        return x.clip(lower, upper)
    y = half_width * (rho - 1 / rho) / 2 * np.copysign(sines, M - 2 * j)
    z: Array = x + 1j * y
    return z


def _is_real(values: Array) -> bool:
    mirrored = np.roll(values[..., ::-1], 1, axis=-1).conj()
    asymmetry = np.abs(values - mirrored).max(axis=-1)
    return bool(np.all(asymmetry <= _SYMMETRY * np.abs(values).max(axis=-1)))
