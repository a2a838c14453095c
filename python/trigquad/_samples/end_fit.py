"""Fits a law to one end of a table: y = value·exp(slope·u), where u is 0 at that end.

For an exponential u = x − edge. For a power u = log(x/edge), and a constant is a power whose slope
is 0. The fit is by weighted least squares in y itself, so noise may change the sign of the data.

1. Find the longest stretch from the end on which the law agrees with the data within their noise.
   The sharpest test is whether the next term, a bend, would help.
2. Fit on the outer half of that stretch, where the bend matters much less. If noise leaves the
   slope vague there, take more of the stretch.
3. The bend, continued outward, is the doubt of the law itself.

All rows of a batch are fitted together, each on its own number of samples. The constants are
empirical, and tests/samples/test_ends.py has the cases that set them.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from trigquad._arguments import Array, RealArray
from trigquad._samples.differences import differences

MIN_SAMPLES = 5
_MIN_FITTED = 3
_SIGNIFICANT = 4  # standard deviations
_MAX_SQUARES_PER_SAMPLE, _SPARE_SQUARES = 2, 20  # of χ²; lenient, as the noise is an estimate
_PRECISION = 1e-9  # relative; no sample counts as better than this
_NOISE_ORDER, _NOISE_RUN = 6, 31  # the differences that show the noise, and how many are averaged
_UNDERSTATED = 1.5  # σ is scaled up, for the tests only, if the scatter is this many times as large
_SHARP_ENOUGH = 0.03  # the relative doubt of the slope at which errors still propagate linearly
_SECOND_CHANCE = 2
_BISECTIONS = 7
_MAX_STEPS, _CONVERGED = 40, 1e-11


class Stretch(NamedTuple):
    """The samples from the end inward. `noise` is their standard deviation, and is not 0."""

    u: RealArray
    y: RealArray
    noise: RealArray
    has_slope: bool


class Fit(NamedTuple):
    """Each field has the rows first."""

    samples: Array  # how many
    value: RealArray
    slope: RealArray
    strength: RealArray  # the law's size on the stretch, in standard deviations
    squares: RealArray  # χ²
    # The law changes by (a + b·u)·exp(slope·u). These are a's and b's derivatives by each sample.
    gains: RealArray
    noise: RealArray  # of those samples
    deviations: RealArray  # of a and b
    # The next term of log y is bend·u²/2, or for a constant bend·u. Less what the fit has absorbed
    # of it, that is bend times the polynomial in u with the coefficients `bent`.
    bend: RealArray
    bend_deviation: RealArray
    bent: RealArray


def noise_of(x: RealArray, y: RealArray, sigma: RealArray | None) -> RealArray:
    """σ, or without it the scatter of the samples around a smooth curve."""
    from scipy.ndimage import correlate1d, maximum_filter1d

    sizes = np.abs(y).max(axis=1, keepdims=True)
    sizes[sizes == 0] = 1
    floor: RealArray = np.maximum(_PRECISION * np.abs(y), np.maximum(1e-100 * sizes, 1e-300))
    if x.size <= _NOISE_ORDER + 1:
        return floor if sigma is None else np.maximum(sigma, floor)
    scatter = differences(x, y / sizes, _NOISE_ORDER)
    scatter = np.pad(scatter, ((0, 0), (_NOISE_ORDER // 2,) * 2), "edge")
    if sigma is None:
        mean = correlate1d(scatter**2, np.full(_NOISE_RUN, 1 / _NOISE_RUN), axis=1)
        return np.asarray(np.maximum(np.sqrt(mean) * sizes, floor))
    noise = np.maximum(sigma, floor)
    # The median of a normal error's size is 0.6745 of its standard deviation.
    nearby = maximum_filter1d(noise, _NOISE_ORDER + 1, axis=1)
    excess = np.median(scatter * sizes / nearby, axis=1, keepdims=True) / 0.6745
    return np.asarray(noise * np.where(excess > _UNDERSTATED, excess, 1))


def fit_end(stretch: Stretch, reach: Callable[[RealArray], RealArray]) -> tuple[Fit, Fit]:
    """The fit to use, and that on the longest stretch that agrees with the law.

    `reach` gives, from the slope, the range of u beyond the end that matters to the integral.
    """
    rows, total = stretch.y.shape

    def disagrees(fit: Fit) -> Array:
        allowed = _MAX_SQUARES_PER_SAMPLE * fit.samples + _SPARE_SQUARES
        is_straight = np.abs(fit.bend) <= _SIGNIFICANT * fit.bend_deviation
        return np.asarray(~((fit.squares <= allowed) & is_straight))

    def is_sharp(fit: Fit) -> Array:
        doubt = fit.deviations[:, 1] * reach(fit.slope)
        return np.asarray(doubt <= _SHARP_ENOUGH * np.abs(fit.value))

    with np.errstate(all="ignore"):
        widest = _fit(stretch, np.full(rows, total))
        if (too_long := disagrees(widest)).any():
            least = np.where(too_long, MIN_SAMPLES, total)
            count = _bisect(stretch, least, widest.samples, disagrees)[0]
            # Noise may fail a short stretch by chance. Then a longer one passes.
            longer = np.minimum(_SECOND_CHANCE * count, total)
            if (by_chance := too_long & ~disagrees(_fit(stretch, longer))).any():
                low, high = np.where(by_chance, longer, count), np.where(by_chance, total, count)
                count = _bisect(stretch, low, high, disagrees)[0]
            widest = _fit(stretch, count)
        used = _fit(stretch, np.maximum(widest.samples // 2, _MIN_FITTED))
        if stretch.has_slope and not (sharp := is_sharp(used)).all():
            most = np.where(sharp, used.samples, widest.samples)
            used = _fit(stretch, _bisect(stretch, used.samples, most, is_sharp)[1])
    return used, widest


def _bisect(
    stretch: Stretch, low: Array, high: Array, test: Callable[[Fit], Array]
) -> tuple[Array, Array]:
    """Narrows the numbers of samples between which the test begins to hold."""
    for _ in range(_BISECTIONS):
        if (high - low <= 1).all():
            break
        middle = np.maximum(np.rint(np.sqrt(low * high)).astype(int), low)
        holds = test(_fit(stretch, middle))
        low, high = np.where(holds, low, middle), np.where(holds, middle, high)
    return low, high


def _fit(stretch: Stretch, count: Array) -> Fit:
    """On `count` samples of each row. Samples and laws are in units of the noise."""
    taken = int(count.max(initial=MIN_SAMPLES))
    u, is_taken = stretch.u[:taken], np.arange(taken) < count[:, None]
    noise = stretch.noise[:, :taken]
    data = np.where(is_taken, stretch.y[:, :taken] / noise, 0)
    log_weights = np.where(is_taken, -np.log(noise), -np.inf)

    def law(slope: RealArray) -> tuple[RealArray, RealArray, RealArray]:
        """With the norm 1; its value at the edge; and u from its centre."""
        logs = slope * u + log_weights
        peak = logs.max(axis=1, keepdims=True)
        shape = np.exp(logs - peak)
        norm = np.sqrt(_dot(shape, shape))
        shape /= norm
        return shape, np.exp(-peak) / norm, u - _dot(shape * shape, u)

    slope = _first_slope(u, stretch.y[:, :taken], data) * stretch.has_slope
    for _ in range(_MAX_STEPS if stretch.has_slope else 0):
        shape, _, offsets = law(slope)
        size, tilt = _dot(shape, data), shape * offsets
        width = np.sqrt(_dot(tilt, tilt))
        # Gauss and Newton's step, as the change of log y across the stretch. It is kept short.
        step = np.clip(np.nan_to_num(_dot(tilt, data) / (size * width)), -1, 1)
        slope = slope + np.nan_to_num(step / width, posinf=0, neginf=0)
        # Far below the noise, there is no more to gain.
        if (np.abs(step) <= np.maximum(_CONVERGED, 1e-4 / np.abs(size))).all():
            break
    shape, at_edge, offsets = law(slope)
    size, centre = _dot(shape, data), u[0] - offsets[:, :1]
    residuals, tilt = data - size * shape, shape * offsets
    spread = _dot(tilt, tilt)
    if stretch.has_slope:
        by_tilt = tilt / spread
        skew = _dot(by_tilt * shape, offsets**2)
        next_term = shape * (offsets**2 - skew * offsets - spread) / 2
        bent = [(centre**2 + skew * centre - spread) / 2, -centre - skew / 2, 0.5 + 0 * centre]
    else:
        by_tilt, next_term, bent = 0 * tilt, tilt, [-centre, 1 + 0 * centre, 0 * centre]
    gains = np.nan_to_num(np.stack([shape - centre * by_tilt, by_tilt], axis=1)) * at_edge[:, None]
    next_norm = np.sqrt(_dot(next_term, next_term))
    # If σ is stated too low, what the bend leaves unexplained shows it.
    unexplained = _dot(residuals, residuals) - (_dot(next_term, residuals) / next_norm) ** 2
    freedom = np.maximum(count[:, None] - 2 - stretch.has_slope, 1)
    scatter = np.sqrt(np.clip(unexplained / freedom, 1, _UNDERSTATED**2))
    bend_deviation = np.nan_to_num(scatter / (next_norm * np.abs(size)), nan=np.inf)
    bend = np.nan_to_num(_dot(next_term, residuals) / (next_norm**2 * size), posinf=0, neginf=0)
    return Fit(
        samples=count,
        value=(size * at_edge)[:, 0],
        slope=slope[:, 0],
        strength=np.abs(size[:, 0]),
        squares=_dot(residuals, residuals)[:, 0],
        gains=gains / noise[:, None],
        noise=noise,
        deviations=np.hypot.reduce(gains, axis=2),
        bend=bend[:, 0],
        bend_deviation=bend_deviation[:, 0],
        bent=np.nan_to_num(np.hstack(bent)),
    )


def _first_slope(u: RealArray, y: RealArray, data: RealArray) -> RealArray:
    """Of a line through log|y|, where the samples stand out of the noise."""
    weights = np.maximum(data * data - _SIGNIFICANT, 0)
    weights /= weights.sum(axis=1, keepdims=True)
    offsets = u - _dot(weights, u)
    logs = np.log(np.where(y == 0, 1, np.abs(y)))
    logs -= _dot(weights, logs)
    slope = _dot(weights * offsets, logs) / _dot(weights * offsets, offsets)
    return np.nan_to_num(slope, posinf=0, neginf=0)


def _dot(a: RealArray, b: RealArray) -> RealArray:
    """Of each row, as a column."""
    return np.asarray(np.vecdot(a, b))[:, None]
