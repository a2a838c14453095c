"""The exact integral of an interpolant on a lattice: an attenuated sum, with end corrections.

Away from the ends every sample has the same cardinal function, so the integral is that function's
transform times the plain sum. What is left depends only on the values and the curvatures at the
three outermost samples of each end.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from trigquad._arguments import Array, RealArray
from trigquad._core.samples import Spline
from trigquad._samples import noise
from trigquad._samples.interpolant import Interpolant, edge_weights
from trigquad._samples.lattice import Lattice
from trigquad._samples.mesh import Mesh
from trigquad._samples.waves import Waves
from trigquad._stored import derived

MIN_PANELS = 5  # so that the two ends share no sample
_BLOCK = 2048  # frequencies, whose corrections stay in the cache
_SPLINE_REACH = 28  # samples, over which a spline's cardinal function decays to rounding


class AttenuatedSum(Interpolant):
    def __init__(self, mesh: Mesh, lattice: Lattice, cubic: bool) -> None:
        super().__init__(mesh, cubic)
        self._lattice = lattice
        first, last = mesh.panels.start, mesh.panels.stop
        self._outer = np.r_[first : first + 3, last - 2 : last + 1]
        self._is_inner = np.zeros(mesh.points.size, bool)
        self._is_inner[first + 2 : last - 1] = True

    def integrator(self, y: RealArray) -> Callable[[Waves], Array]:
        outer_data = np.hstack([y[:, self._outer], self.curvatures(y)[:, self._outer]])
        return partial(self._integrals, y * self._is_inner, outer_data)

    def _integrals(self, inner: RealArray, outer_data: RealArray, waves: Waves) -> Array:
        sums = self.mesh.sums(waves, inner, attenuated=True)
        for part, some in waves.blocks(_BLOCK):
            attenuation, corrections = self._factors(some)
            sums[:, part] = attenuation * sums[:, part] + outer_data @ corrections
        return sums

    def spread(self, waves: Waves, variances: RealArray) -> noise.Spread:
        near, to_outer_data = self._near_the_ends
        plain = variances * self._is_inner
        plain[:, near] = 0
        moments, mean = noise.spread_of_sums(self.mesh, waves, plain)
        scales = np.empty_like(moments[0])
        for part, some in waves.blocks(_BLOCK):
            attenuation, corrections = self._factors(some)
            sensitivities = self.mesh.table(some, near)
            sensitivities *= attenuation
            sensitivities[~self._is_inner[near]] = 0
            sensitivities += to_outer_data @ corrections
            moments[..., part] *= attenuation**2
            moments[..., part] += variances[:, near] @ noise.products(sensitivities, sensitivities)
            scales[:, part] = mean * attenuation**2
        return noise.Spread(moments, scales)

    @derived
    def _near_the_ends(self) -> tuple[Array, RealArray]:
        """The samples that the outer values and curvatures depend on, and the derivatives."""
        count, reach = self.mesh.points.size, _SPLINE_REACH if self.cubic else 0
        near = np.unique(np.clip(self._outer[:, None] + np.arange(-reach, reach + 1), 0, count - 1))
        # Cutting out the samples between the two ends changes nothing above rounding.
        units = np.eye(near.size)
        curvatures = np.zeros_like(units)
        if self.cubic:
            Spline(self.widths[: near.size - 1]).curvatures(units[None], curvatures[None])
        outer = np.searchsorted(near, self._outer)
        return near, np.vstack([units[outer], curvatures[outer]]).T

    def _factors(self, waves: Waves) -> tuple[RealArray, RealArray]:
        """The attenuation, and the factors on the six outer values and the six curvatures."""
        step, cosines = self._lattice.step, waves.of("cosine")
        attenuation, by_curvature = 2 * edge_weights(cosines, 0.0, np.array([0, step]))[:, 0]
        corrections = np.concatenate([self._end(waves, 0), self._end(waves, -1)], axis=1)
        if self.cubic:
            # The spline's equations M₋ + 4M + M₊ = 6(y₋ − 2y + y₊)/h², summed against the wave,
            # give the sum over the curvatures from that over the values and terms at the ends.
            cosine = cosines.table(np.array([step]))[0]
            factor = by_curvature / (4 + 2 * cosine)
            attenuation = attenuation + factor * (cosine - 1) * (12 / step / step)
            at_ends = self.mesh.table(waves, self._outer[[2, 1, 4, 3]])
            at_ends *= factor
            at_ends[1:3] *= -1
            corrections[0, 1:5] += at_ends * (6 / step / step)
            corrections[1, 1:5] -= at_ends
        return attenuation, corrections.reshape(12, -1)

    def _end(self, waves: Waves, side: int) -> RealArray:
        """The two panels at the first (0) or last (−1) edge, less what the inner sum covers."""
        edges = self.mesh.edges[:3] if side == 0 else self.mesh.edges[-3:]
        weights = edge_weights(waves, self.mesh.origin, edges)
        by_end = (self.end_maps[side][2].T @ weights[:, side]).reshape(2, 2, -1)
        weights[:, ::2] = 0
        weights[:, slice(0, 2) if side == 0 else slice(1, 3)] += by_end
        return weights
