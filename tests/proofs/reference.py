"""An integral from f's own values, which shares nothing with the tracer or the prover."""

import numpy as np

# Lobatto's rule has nodes at the ends, so that no jump can hide there. They are moved inside a
# little, as a value at a jump does not count.
_LEGENDRE = np.polynomial.Legendre.basis(6)
NODES = np.concatenate(([-1 + 1e-9], _LEGENDRE.deriv().roots().real, [1 - 1e-9]))
WEIGHTS = 2 / (42 * _LEGENDRE(NODES) ** 2)
FIRST_CELLS, MOST_CELLS, HALVINGS = 61, 4000, 36
# The points have few enough bits for x + 1 − 1 to be x, as it is on paper.
GRID = 2.0**-44
# The error of the integral, relative to 1 + ∫|f|, stays well below this.
ACCURACY = 1e-8


def cosine_integral(f, interval, omega):
    """∫f(x)·cos(ωx) dx by bisection, and its error. It is NaN if f is, or if it jumps too often."""

    def rule(lower, upper):
        x = (lower + upper)[:, None] / 2 + (upper - lower)[:, None] / 2 * NODES
        x = (np.floor(x / GRID) + 0.5) * GRID
        with np.errstate(all="ignore"):
            values = np.asarray(f(x.flatten())) * np.cos(omega * x.ravel())
            return values.reshape(*values.shape[:-1], *x.shape) @ WEIGHTS * (upper - lower) / 2

    edges = np.linspace(*interval, FIRST_CELLS + 1)
    lower, upper = edges[:-1], edges[1:]
    whole = rule(lower, upper)
    total, scale = 0.0, 1 + np.abs(whole).sum(axis=-1).max()
    for _ in range(HALVINGS):
        if lower.size > MOST_CELLS or not np.isfinite(whole).all():
            return np.nan, np.inf
        middle = (lower + upper) / 2
        lower, upper = np.append(lower, middle), np.append(middle, upper)
        halves = rule(lower, upper)
        change = np.abs(sum(np.split(halves, 2, axis=-1)) - whole).reshape(-1, middle.size)
        is_open = np.tile(~(change.max(axis=0) <= 1e-4 * ACCURACY * scale), 2)
        total = total + halves[..., ~is_open].sum(axis=-1)
        lower, upper, whole = lower[is_open], upper[is_open], halves[..., is_open]
        if not lower.size:
            break
    # What is still open lies at a jump or a singularity.
    return total + whole.sum(axis=-1), ACCURACY * scale + np.abs(whole).sum()
