"""The exact integral of an interpolant on a lattice: an attenuated sum, and its two ends.

On a lattice the interpolant is a sum of equal B-splines, hats or cubic ones (de Boor, "A Practical
Guide to Splines", 1978, chapter IX). Those that lie wholly inside the interval give a plain sum
times their own transform, a power of sinc. What is left lives on a few panels at each end.

The samples are taken to lie on the lattice itself, which moves each x by its rounding.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from trigquad._common.arguments import Array, RealArray
from trigquad._core.samples import Engine
from trigquad._stored import derived
from trigquad._tables import noise
from trigquad._tables.interpolant import Interpolant
from trigquad._tables.lattice import Lattice
from trigquad._tables.mesh import Mesh
from trigquad._tables.waves import Waves, split_position

MIN_PANELS = 9  # so that the two ends share no edge
# Samples, over which a spline's cardinal function decays to 3e-13. A hat's reach is 1.
_SPLINE_REACH = 22
# From the coefficients of the second and the third cubic B-spline at an end, to the values and to
# h² times the curvatures that they leave at the third, the fourth and the fifth edge.
_LEFT_OVER = np.array([[[1, 0, 0], [4, 1, 0]], [[6, 0, 0], [-12, 6, 0]]]) / 6


class AttenuatedSum(Interpolant):
    def __init__(self, mesh: Mesh, lattice: Lattice, cubic: bool) -> None:
        super().__init__(mesh, cubic)
        self._step = lattice.step
        self._even = replace(mesh, lattice=Lattice(lattice.start, lattice.step))

    def integrator(self, y: RealArray) -> Callable[[Waves], Array]:
        curvatures, panels = self.curvatures(y), self.mesh.panels
        coefficients = y - (self._step * self._step / 6) * curvatures if self.cubic else y.copy()
        ends = self._ends(y, curvatures, coefficients)
        outer = 3 if self.cubic else 2  # B-splines at each end, which reach into its outer panel
        coefficients[:, : panels.start + outer] = coefficients[:, panels.stop + 1 - outer :] = 0
        return partial(self._integrals, coefficients, ends)

    def spread(self, waves: Waves, variances: RealArray) -> noise.Spread:
        """Away from the ends, all samples have the same cardinal function."""
        inner, end_tables = self._end_tables
        moments = sum(
            table.moments_by_terms(waves, variances[:, held] * is_own)
            for table, held, is_own in end_tables
        )
        plain = np.zeros_like(variances)
        plain[:, inner] = variances[:, inner]
        of_sums, mean = noise.spread_of_sums(self._even, waves, plain)
        factors, half_sines = self._attenuation(waves)
        if self.cubic:  # the cardinal function's transform is that of a B-spline over its samples'
            factors /= 1 - 2 / 3 * half_sines**2
        factors *= factors
        return noise.Spread(moments + of_sums * factors, mean * factors)

    def _integrals(
        self, coefficients: RealArray, ends: Callable[[Waves], Array], waves: Waves
    ) -> Array:
        sums = self._even.sums(waves, coefficients)
        sums *= self._attenuation(waves)[0]
        sums += ends(waves)
        return sums

    def _attenuation(self, waves: Waves) -> tuple[RealArray, RealArray]:
        """The transform of one B-spline, and sin(ωh/2)."""
        sines = waves.phases(self._step / 2)[1]
        angles = waves.frequencies * (waves.to_radians * self._step / 2)
        factors = np.divide(sines, angles, out=np.ones_like(sines), where=np.abs(angles) > 1e-9)
        for _ in range(2 if self.cubic else 1):
            factors *= factors
        factors *= self._step
        return factors, sines

    def _ends(
        self, y: RealArray, curvatures: RealArray, coefficients: RealArray
    ) -> Callable[[Waves], Array]:
        """The integrals of what the inner B-splines leave: it is 0 between the two ends."""
        count, mesh = 5 if self.cubic else 3, self.mesh
        data, edges = np.zeros((2, len(y), 2, count)), np.empty((2, count))
        for side, (_, panel, matrix) in enumerate(self.end_maps):
            # The samples from that end inward.
            samples = panel + side + np.arange(count) * (1 - 2 * side)
            pair = slice(panel, panel + 2)
            data[:, :, side, 0] = matrix @ np.concatenate([y[:, pair], curvatures[:, pair]], 1).T
            data[:, :, side, 1] = y[:, samples[1]], curvatures[:, samples[1]]
            if self.cubic:
                data[:, :, side, 2:] = coefficients[:, samples[1:3]] @ _LEFT_OVER
                data[1, :, side, 2:] /= self._step * self._step
            edges[side] = mesh.points[0] + samples * self._step
        edges[:, 0] = mesh.ends
        data[:, :, 1], edges[1] = data[:, :, 1, ::-1].copy(), edges[1, ::-1].copy()
        values, bends = data.reshape(2, len(y), 2 * count)
        origin, rest = split_position(mesh.origin)
        engine = Engine(origin, edges.reshape(-1), values, bends if self.cubic else None)
        return partial(Waves.from_core, add_sums=engine.evaluate, rows=len(y), shift=rest)

    @derived
    def _end_tables(self) -> tuple[slice, list[tuple[Interpolant, slice, Array]]]:
        """The samples that feel neither end; and short tables for the others.

        Each comes with the samples that it holds, and which of those it answers for.
        """
        mesh, reach = self.mesh, _SPLINE_REACH if self.cubic else 2
        first, stop = mesh.panels.start, mesh.panels.stop + 1
        inner = slice(first + reach, stop - reach)
        spans = [(first - 2 * reach, first + 2 * reach), (stop - 2 * reach, stop + 2 * reach)]
        if stop - first <= 4 * reach:
            inner, spans = slice(0, 0), [(spans[0][0], spans[1][1])]
        tables = []
        for begin, end in spans:
            held = slice(max(begin, 0), min(end, mesh.points.size))
            points, samples = mesh.points[held], np.arange(held.start, held.stop)
            lower = mesh.ends[0] if begin < first else float(points[0])
            upper = mesh.ends[1] if end > stop else float(points[-1])
            part = Mesh(
                mesh.origin,
                points,
                mesh.widths[held][: points.size - 1],
                (lower, upper),
                mesh.lattice,
            )
            is_own = (samples < inner.start) | (samples >= inner.stop)
            tables.append((Interpolant(part, self.cubic), held, is_own))
        return inner, tables
