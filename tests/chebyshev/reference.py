"""Independent values of a Chebyshev series."""

import mpmath
import numpy as np

U = 2.0**-53


def exact_values(coef, x, interval=(-1, 1)):
    """By Clenshaw's recurrence in 200-bit fixed point, for real coefficients of moderate size."""
    bits = 200
    with mpmath.workprec(2 * bits):
        lower, upper = map(mpmath.mpf, interval)
        scaled = [int(mpmath.ldexp(mpmath.mpf(float(c)), bits)) for c in coef]
        mapped = ((2 * mpmath.mpf(float(point)) - lower - upper) / (upper - lower) for point in x)
        t = np.array([int(mpmath.ldexp(point, bits)) for point in mapped], dtype=object)
    b1 = b2 = t * 0
    for c in scaled[:0:-1]:
        b1, b2 = c + (2 * t * b1 >> bits) - b2, b1
    return np.array([value / 2**bits for value in scaled[0] + (t * b1 >> bits) - b2])


def hard_points(rng, interval=(-1, 1), count=60):
    """The ends, points ever closer to them, the middle, and random ones."""
    lower, upper = interval
    gaps = (upper - lower) * np.concatenate([[0], np.geomspace(1e-17, 0.5, 35)])
    return np.concatenate([lower + gaps, upper - gaps, rng.uniform(lower, upper, count)])
