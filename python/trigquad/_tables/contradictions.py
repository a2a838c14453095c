"""Whether the data allow the law that was fitted to them.

The constants are empirical, and tests/samples/test_ends.py has the cases that set them.
"""

import numpy as np

from trigquad._common.arguments import Array, RealArray
from trigquad._core.samples import min_end_samples, min_end_strength
from trigquad._tables import end_fit
from trigquad._tables.laws import Law

DEVIATIONS = 2  # that count as the error of a fitted number
# The data contradict a law if the next term would change it by this much, within its reach. A
# damped cosine has at least 0.96 under an exponential tail, and x^−p has 1/p.
_MAX_BEND = 0.75
_MAX_BEND_OF_A_LEVEL = 0.3  # for a law that says that y ends on a finite value: x^−p has p
# An end with less than this share of ∫|y| is too small to contradict anything.
_NEGLIGIBLE = {"head": 1e-3, "tail": 1e-9}
_LEVEL_DEVIATIONS, _LEVEL_EXPONENT = 6, 1e-3  # up to these, an exponent may be that of a level
_OUTER_PART = 4  # the last 1/4 of the samples must not oscillate, if a tail is to follow
# A power this near to 1/x counts as diverging there.
NEARLY_DIVERGENT = 0.01


def rows_without_law(
    law: Law,
    stretch: end_fit.Stretch,
    fit: end_fit.Fit,
    widest: end_fit.Fit,
    mass: RealArray,
    is_sine: bool,
) -> Array:
    """Which rows have nothing to continue. Raises if the data contradict the law."""
    slope = fit.slope
    length = np.abs(stretch.u[-1]) if law.name == "exponential" and law.side == "tail" else law.edge
    outermost = np.abs(stretch.y[:, :min_end_samples]).max(axis=1)
    matters = outermost * length > _NEGLIGIBLE[law.side] * mass
    has_signal = (fit.strength > min_end_strength) | (not stretch.has_slope)
    bend = np.abs(widest.bend) - DEVIATIONS * widest.bend_deviation
    bend *= law.reach(slope) ** (2 if stretch.has_slope else 1)
    # A bend that was measured far inside says less about the edge.
    depth = np.abs(stretch.u[widest.samples // 2])
    if law.name == "power":  # its corrections fade like x, or 1/x
        bend *= np.exp(-depth)
    elif law.name == "exponential" and law.side == "tail":
        bend /= np.maximum(depth / law.reach(slope), 1) ** 2
    is_level = law.name == "constant" or (law.name, law.side) == ("exponential", "head")
    limit = _MAX_BEND_OF_A_LEVEL if is_level else _MAX_BEND
    steepest = (-2 if is_sine else -1) + NEARLY_DIVERGENT
    # A level is a power, but no exponential that can be integrated.
    doubt = fit.deviations[:, 1] / np.abs(fit.value)
    rises = slope > (_LEVEL_DEVIATIONS * doubt + _LEVEL_EXPONENT if law.name == "power" else -doubt)
    # Each problem: where it is, and whether the law can be integrated all the same.
    problems = {
        "they oscillate": (_oscillates(stretch) & (law.side == "tail"), True),
        "they do not fall": (rises & stretch.has_slope & (law.side == "tail"), False),
        "they rise so steeply toward 0 that the integral diverges": (
            (slope <= steepest) & (law.name == "power" and law.side == "head"),
            False,
        ),
        "they bend away from it" if stretch.has_slope else "they have not levelled off": (
            ~(bend <= limit) & (widest.value != 0) | ~np.isfinite(fit.value),
            True,
        ),
    }
    is_zero = ~has_signal
    for problem, (found, is_integrable) in problems.items():
        refused = found & has_signal & (matters | (not is_integrable and law.side == "head"))
        if refused.any():
            raise ValueError(_message(law, problem, refused))
        is_zero |= found & (not is_integrable)
    return np.asarray(is_zero)


def _message(law: Law, problem: str, rows: Array) -> str:
    where = f" in {np.count_nonzero(rows)} of {rows.size} real signals" * (rows.size > 1)
    return (
        f"the data near x = {law.edge:.6g} contradict {law.side}={law.name!r}{where}: "
        f"{problem}. Choose another law, give the {law.side} as a function, or omit it"
    )


def _oscillates(stretch: end_fit.Stretch) -> Array:
    """Whether the outer samples change their sign twice, well beyond their noise."""
    outer = slice(max(stretch.u.size // _OUTER_PART, min_end_samples))
    sizes = stretch.y[:, outer] / stretch.noise[:, outer]
    signs = np.sign(sizes) * (np.abs(sizes) > min_end_strength)
    latest = np.maximum.accumulate(np.where(signs != 0, np.arange(signs.shape[1]), 0), axis=1)
    held = np.take_along_axis(signs, latest, axis=1)
    return np.asarray(np.count_nonzero(held[:, 1:] * held[:, :-1] < 0, axis=1) >= 2)
