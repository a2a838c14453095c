"""An error that follows the frequency.

A method's error is its distance from the transform of a much better interpolant, plus that
interpolant's own error.

1. The better one is the spline of degree 7. The distance is computed with its sign, so it shows
   all the cancellation that the true error has.
2. Its own error on a panel is taken as its distance from the spline of degree 5. These add up
   without their signs, but each fades once the waves are shorter than its panel.
3. Where the table is rough, from a kink, a jump or noise, no spline is better than another. There
   the whole error of the panel counts, and it fades only as that of a jump does.
4. Roughness that the stated σ explains is noise, whose errors add as squares.

The constants are empirical. The survey in benchmarks/test_measured.py sets them.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from trigquad._common.arguments import Array, RealArray
from trigquad._core.samples import Engine
from trigquad._tables.differences import differences
from trigquad._tables.mesh import Mesh
from trigquad._tables.waves import ACCURACY, Waves, split_position

MIN_SAMPLES = 12
_DEGREE, _LOWER_DEGREE = 7, 5
_GAP_SAFETY, _REMAINDER_SAFETY = 2, 2
# The table is rough where its eighth differences are above this share of its sixth. A sine with six
# samples a period has 0.27, and a kink 0.9, or in the panels at an end as little as 0.2.
_ROUGH, _ROUGH_AT_AN_END = 0.3, 0.12
_PANELS_AT_AN_END = 4
_NOISE_DEVIATIONS = 4  # up to which a difference is explained by σ
# With this, noise alone gives about the standard deviation of the integral.
_NOISE_FACTOR = 0.4
# An error on a panel of width h fades like (knee/ωh)^power: for a jump, for a kink at an end of the
# interval, and for a smooth bump between samples, whose train resonates at ωh = 2π.
_JUMP, _KINK, _BUMP = (4.0, 1), (5.0, 2), (8.0, 4)
_CLASSES_PER_OCTAVE = 4  # of widths

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(_DEGREE + 1)
_TO_LEGENDRE = (
    np.polynomial.legendre.legvander(_NODES, _DEGREE)
    * _WEIGHTS[:, None]
    * (np.arange(_DEGREE + 1) + 0.5)
)


class _Fading(NamedTuple):
    """Errors that fade alike, summed over classes of panels with about one width."""

    corners: RealArray  # the ω at which each class starts to fade
    power: int
    errors: RealArray  # a row for each signal, and a column for each class

    @classmethod
    def of(cls, errors: RealArray, widths: RealArray, knee: float, power: int) -> "_Fading":
        classes = np.floor(_CLASSES_PER_OCTAVE * np.log2(widths))
        found, members = np.unique(classes, return_inverse=True)
        sums = np.zeros((found.size, len(errors)))
        np.add.at(sums, members, errors.T)
        return cls(knee / 2 ** (found / _CLASSES_PER_OCTAVE), power, sums.T)

    def add_to(self, total: RealArray, omega: RealArray) -> None:
        for corner, errors in zip(self.corners, self.errors.T, strict=True):
            if errors.any():
                total += errors[:, None] * (corner / np.maximum(omega, corner)) ** self.power


class Reference:
    """`panel_errors` are the method's own, for each signal and panel. `sigma` may be 0."""

    def __init__(self, mesh: Mesh, y: RealArray, sigma: RealArray, panel_errors: RealArray) -> None:
        from scipy.interpolate import make_interp_spline

        edges, widths = mesh.edges, np.diff(mesh.edges)
        # In these units no spline overflows.
        length, sizes = mesh.points[-1] - mesh.points[0], np.abs(y).max(axis=1, keepdims=True)
        unit = 2.0 ** np.round(np.log2(length))
        sizes = np.where(sizes > 0, sizes, 1)
        scaled = y / sizes
        nodes = (edges[:-1, None] + widths[:, None] * ((1 + _NODES) / 2)) / unit
        best, second = (
            make_interp_spline(mesh.points / unit, scaled, k, axis=1, check_finite=False)(nodes)
            * sizes[:, :, None]
            for k in (_DEGREE, _LOWER_DEGREE)
        )
        self._integrals = _integrator(mesh, best @ _TO_LEGENDRE, widths)

        is_rough, is_noise = _roughness(mesh.points, scaled, sigma / sizes)[..., mesh.panels]
        remainders = _REMAINDER_SAFETY * np.abs(best - second).max(axis=2) * widths
        rough = np.where(is_rough, panel_errors + remainders, 0)
        smooth = np.where(is_rough, 0, remainders)
        self._moment = (rough + smooth) @ (np.abs(edges[:-1] + float(mesh.origin)) + widths)
        self._noise_unit = _NOISE_FACTOR * unit * sizes
        squares = np.where(is_noise, panel_errors / (unit * sizes), 0) ** 2
        self._noise = _Fading.of(squares, widths, _JUMP[0], 2 * _JUMP[1])
        rough[is_noise] = 0
        self._fading = [_Fading.of(rough, widths, *_JUMP), _Fading.of(smooth, widths, *_BUMP)]
        for end in (0, -1):
            # At a sample the splines are right, and only their slopes are off.
            kind = _KINK if edges[end] in mesh.points else _JUMP
            self._fading.append(_Fading.of(smooth[:, [end]], widths[[end]], *kind))

    def errors(self, waves: Waves, values: Array) -> RealArray:
        """Of a method's `values`, but for their rounding."""
        omega = np.abs(waves.frequencies) * waves.to_radians
        remainder = waves.zeros(len(values))
        self._noise.add_to(remainder, omega)
        np.sqrt(remainder, out=remainder)
        remainder *= self._noise_unit
        for fading in self._fading:
            fading.add_to(remainder, omega)
        if waves.parity == "sine":  # |sin ωx| ≤ ω|x|
            np.minimum(remainder, self._moment[:, None] * omega, out=remainder)
        remainder += _GAP_SAFETY * np.abs(values - self._integrals(waves))
        return remainder


def _integrator(mesh: Mesh, series: RealArray, widths: RealArray) -> Callable[[Waves], Array]:
    origin, rest = split_position(mesh.origin)
    allowances = ACCURACY / 2 * (np.abs(series[:, :, 0]) @ widths)
    engine = Engine.of_series(origin, mesh.edges, series.transpose(1, 0, 2), allowances.tolist())
    return partial(Waves.from_core, add_sums=engine.evaluate, rows=len(series), shift=rest)


def _roughness(x: RealArray, y: RealArray, sigma: RealArray) -> Array:
    """For each signal and panel: whether it is rough, and whether it is so by noise.

    The largest difference nearby counts, as any one may vanish.
    """
    from scipy.ndimage import maximum_filter1d

    def near_each_panel(order: int) -> RealArray:
        largest = maximum_filter1d(differences(x, y, order), order - 2, axis=1, mode="nearest")
        runs = np.clip(np.arange(x.size - 1) - order // 2 + 1, 0, largest.shape[1] - 1)
        return np.asarray(largest[:, runs])

    limits = np.full(x.size - 1, _ROUGH)
    limits[:_PANELS_AT_AN_END] = limits[-_PANELS_AT_AN_END:] = _ROUGH_AT_AN_END
    eighth = near_each_panel(8)
    is_rough = eighth > limits * near_each_panel(6)
    noise = maximum_filter1d(sigma, 2 * 8, axis=1)[:, 1:]
    return np.stack([is_rough, is_rough & (eighth <= _NOISE_DEVIATIONS * noise)])
