"""The trapezoid rule."""

from collections.abc import Callable
from functools import partial

import numpy as np

from trigquad._common.arguments import Array, RealArray
from trigquad._tables import noise
from trigquad._tables.mesh import Mesh
from trigquad._tables.waves import Waves


class Trapezoid:
    """Each sample stands for the part of the interval that is nearer to it than to any other.

    From the first sample to the last that is the trapezoid rule, and on bins the midpoint rule.
    """

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        first, last = mesh.panels.start, mesh.panels.stop
        halves = mesh.widths[first:last] / 2
        self.weights = weights = np.zeros(mesh.points.size)
        weights[first:last] = halves
        weights[first + 1 : last + 1] += halves
        weights[first] += mesh.points[first] - mesh.ends[0]
        weights[last] += mesh.ends[1] - mesh.points[last]
        for outer, inner in ((first, first + 1), (last, last - 1)):
            if weights[outer] < 0:
                weights[inner] += weights[outer]
                weights[outer] = 0

    def integrator(self, y: RealArray) -> Callable[[Waves], Array]:
        return partial(self.mesh.sums, weights=y * self.weights)

    def adjoint(self, waves: Waves, values: Array) -> RealArray:
        return self.weights * waves.transposed_sums(self.mesh.points, values, self.mesh.origin)

    def sensitivities(self, waves: Waves) -> Array:
        table = self.mesh.table(waves)
        table *= self.weights[:, None]
        return table

    def spread(self, waves: Waves, variances: RealArray) -> noise.Spread:
        return noise.spread_of_sums(self.mesh, waves, variances * self.weights**2)

    def moments_by_terms(self, waves: Waves, variances: RealArray) -> RealArray:
        return noise.moments_by_table(self, waves, variances)
