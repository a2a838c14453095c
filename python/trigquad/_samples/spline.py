"""The second derivatives of the not-a-knot cubic spline, as a linear map with its transpose.

SciPy's splines offer no transpose, and the propagation of errors needs it. Samples run down the
first axis. Three samples give a parabola and two a line.
"""

import numpy as np

from trigquad._arguments import RealArray


class Curvatures:
    def __init__(self, widths: RealArray) -> None:
        self._widths = widths[:, None]
        left, right = widths[:-1], widths[1:]
        self._below, self._diagonal, self._above = left[1:] / 6, (left + right) / 3, right[:-1] / 6
        # Not-a-knot: the curvature at each end continues the line through the next two.
        self._ratios = (0.0, 0.0)
        if widths.size > 2:
            self._ratios = (widths[0] / widths[1], widths[-1] / widths[-2])
        if widths.size > 1:
            self._diagonal[0] += widths[0] / 6 * (1 + self._ratios[0])
            self._diagonal[-1] += widths[-1] / 6 * (1 + self._ratios[1])
            self._above[:1] -= widths[0] / 6 * self._ratios[0]
            self._below[-1:] -= widths[-1] / 6 * self._ratios[1]

    def __call__(self, y: RealArray) -> RealArray:
        curvatures = np.zeros_like(y)
        if len(y) > 2:
            bends = np.diff(np.diff(y, axis=0) / self._widths, axis=0)
            curvatures[1:-1] = self._solve(self._below, self._above, bends)
            for (end, next_to, beyond), ratio in zip(_ENDS, self._ratios, strict=True):
                curvatures[end] = (1 + ratio) * curvatures[next_to] - ratio * curvatures[beyond]
        return curvatures

    def transposed(self, by_curvature: RealArray) -> RealArray:
        """Derivatives by the curvatures, which are overwritten, as derivatives by the samples."""
        if len(by_curvature) == 2:
            return np.zeros_like(by_curvature)
        for (end, next_to, beyond), ratio in zip(_ENDS, self._ratios, strict=True):
            by_curvature[next_to] += (1 + ratio) * by_curvature[end]
            by_curvature[beyond] -= ratio * by_curvature[end]
        by_bend = self._solve(self._above, self._below, by_curvature[1:-1])
        by_slope = np.diff(by_bend, axis=0, prepend=0, append=0) / self._widths
        return np.diff(by_slope, axis=0, prepend=0, append=0)

    def _solve(self, below: RealArray, above: RealArray, right_side: RealArray) -> RealArray:
        from scipy.linalg.lapack import dgtsv

        if self._diagonal.size == 1 or right_side.size == 0:
            return right_side / float(self._diagonal[0])
        solution: RealArray = dgtsv(below, self._diagonal, above, right_side)[3]
        return solution


_ENDS = ((0, 1, 2), (-1, -2, -3))
