"""Draws a transform with its error band."""

from typing import Any, NamedTuple

import numpy as np

from trigquad._common.arguments import Array, RealArray

_LOG_RANGE = 30  # the least ratio of the largest to the least that is worth a log axis
_MAX_LEGEND = 10  # entries
_BAND_OPACITY = 0.3
# A band may widen the view by this many times the range of the values. One that is huge at a few
# frequencies must not flatten the curve.
_MAX_WIDENING = 0.5


class Curves(NamedTuple):
    frequencies: RealArray
    values: Array  # a row for each signal
    band: RealArray  # half its height, which may be infinite
    names: list[str]


def new_axes() -> Any:
    try:
        import matplotlib.pyplot as plt
    except ImportError as error:
        raise ImportError('plotting needs matplotlib: pip install "trigquad[plot]"') from error
    return plt.subplots(layout="constrained")[1]


def draw(curves: Curves, ax: Any, x_label: str, y_label: str, style: dict[str, Any]) -> Any:
    ax = new_axes() if ax is None else ax
    x, values, band, names = _real_and_ascending(curves)
    is_fresh = not ax.has_data()
    if _is_log_spaced(x):
        ax.set_xscale("log")
        if is_fresh and _spans_decades(values, band):
            ax.set_yscale("log")
    lower, upper = _band_edges(values, band, ax.get_yscale() == "log")
    for row, label in enumerate(_legend_labels(style.pop("label", None), names)):
        (line,) = ax.plot(
            x, values[row], label=label, **({"marker": "o"} if x.size == 1 else {}) | style
        )
        color = line.get_color()
        ax.fill_between(x, lower[row], upper[row], color=color, alpha=_BAND_OPACITY, linewidth=0)
    ax.set(xlabel=ax.get_xlabel() or x_label, ylabel=ax.get_ylabel() or y_label)
    if 0 < len(ax.get_legend_handles_labels()[1]) <= _MAX_LEGEND:
        ax.legend()
    return ax


def _legend_labels(label: Any, names: list[str]) -> list[str | None]:
    """As in matplotlib, `label` is any object, or a sequence with one for each curve."""
    if len(names) > 1 and np.ndim(label) == 1:
        if len(label) != len(names):
            raise ValueError(f"label has {len(label)} entries, but there are {len(names)} curves")
        return [str(each) for each in label]
    prefix = "" if label is None else str(label)
    return [", ".join(filter(None, (prefix, name))) or None for name in names]


def _real_and_ascending(curves: Curves) -> Curves:
    order = np.argsort(curves.frequencies)
    x, values, band = curves.frequencies[order], curves.values[:, order], curves.band[:, order]
    if values.dtype.kind != "c":
        return Curves(x, values, band, curves.names)
    parts = np.stack([values.real, values.imag], axis=1).reshape(2 * len(values), x.size)
    names = [
        f"{name}, {part}".removeprefix(", ")
        for name in curves.names
        for part in ("real", "imaginary")
    ]
    return Curves(x, parts, band.repeat(2, axis=0), names)


def _is_log_spaced(x: RealArray) -> bool:
    """Whether the points, which ascend, would be spread more evenly on a log axis."""
    if x.size < 3 or x[0] <= 0 or x[-1] < _LOG_RANGE * x[0]:
        return False
    even, logs = np.linspace(0, 1, x.size), np.log(x)
    on_linear, on_log = (np.abs((u - u[0]) / (u[-1] - u[0]) - even).max() for u in (x, logs))
    return bool(on_log < on_linear)


def _spans_decades(values: RealArray, band: RealArray) -> bool:
    """Whether they do, and are positive wherever their sign is known."""
    known = values[np.abs(values) > band]
    return bool(known.size and known.min() > 0 and known.max() > _LOG_RANGE * known.min())


def _band_edges(values: RealArray, band: RealArray, is_log: bool) -> tuple[RealArray, RealArray]:
    """Cut off where they would set the scale, so that an infinite error fills the view."""
    shown = values[values > 0] if is_log else values
    if shown.size == 0:
        return values, values
    least, greatest = shown.min(), shown.max()
    if is_log:
        floor, ceiling = least / 2, greatest * 2
    else:
        finite = band[np.isfinite(band)]
        typical = np.median(finite) if finite.size else 0.0
        room = max(_MAX_WIDENING * (greatest - least), 2 * typical) or abs(greatest)
        floor, ceiling = least - room, greatest + room
    return np.clip(values - band, floor, ceiling), np.clip(values + band, floor, ceiling)
