"""The exact integral of the linear or the cubic-spline interpolant, on any mesh."""

import numpy as np

from trigquad._arguments import RealArray
from trigquad._core.samples import add_edge_weights, add_integrals
from trigquad._samples.mesh import Mesh
from trigquad._samples.noise import variances_by_bands
from trigquad._samples.spline import Curvatures
from trigquad._samples.waves import Position, Waves


class Interpolant:
    """Given by its values and curvatures (second derivatives) at the samples."""

    def __init__(self, mesh: Mesh, cubic: bool) -> None:
        self.mesh, self.cubic = mesh, cubic
        # On a lattice, widths that differ by rounding would only add noise.
        step = mesh.lattice.step if mesh.lattice else None
        self.widths = mesh.widths if step is None else np.full(mesh.widths.size, step)
        self.spline = Curvatures(self.widths) if cubic else None
        # For each end of the interval: its edge, its panel, and the map from that panel's data.
        self.end_maps = [
            (edge, panel, _evaluation(end - mesh.points[panel], mesh.widths[panel]))
            for edge, panel, end in (
                (0, mesh.panels.start, mesh.ends[0]),
                (-1, mesh.panels.stop - 1, mesh.ends[1]),
            )
        ]

    def curvatures(self, y: RealArray) -> RealArray:
        return self.spline(y.T).T if self.spline else np.broadcast_to(0.0, y.shape)

    def at_edges(self, y: RealArray) -> RealArray:
        """The values and the curvatures at the mesh's edges, stacked."""
        curvatures, panels = self.curvatures(y), self.mesh.panels
        used = slice(panels.start, panels.stop + 1)
        data = np.empty((2, len(y), self.mesh.edges.size))
        data[0], data[1] = y[:, used], curvatures[:, used]
        for edge, panel, matrix in self.end_maps:
            pair = slice(panel, panel + 2)
            data[:, :, edge] = matrix @ np.hstack([y[:, pair], curvatures[:, pair]]).T
        return data

    def integrals(self, waves: Waves, y: RealArray) -> RealArray:
        values, curvatures = self.at_edges(y)
        bends, edges = curvatures if self.cubic else None, self.mesh.edges

        def from_origin(waves: Waves) -> RealArray:
            sums = waves.zeros(len(y))
            add_integrals(*waves.kind, edges, values, bends, waves.frequencies, sums, waves.workers)
            return sums

        return waves.shifted(self.mesh.origin, from_origin)

    def sensitivities(self, waves: Waves) -> RealArray:
        weights = edge_weights(waves, self.mesh.origin, self.mesh.edges)
        by_data = np.zeros((2, self.mesh.points.size, waves.count))
        by_data[:, self.mesh.panels.start + 1 : self.mesh.panels.stop] = weights[:, 1:-1]
        for edge, panel, matrix in self.end_maps:
            by_data[:, panel : panel + 2] += (matrix.T @ weights[:, edge]).reshape(2, 2, -1)
        return self.by_samples(by_data)

    def by_samples(self, by_data: RealArray) -> RealArray:
        """Derivatives by the values and by the curvatures, as derivatives by the samples."""
        by_value: RealArray = by_data[0]
        return by_value + self.spline.transposed(by_data[1]) if self.spline else by_value

    def variances(self, waves: Waves, sigma: RealArray) -> tuple[RealArray, RealArray]:
        # A sample's influence ends at its neighbours or, in a spline, decays by 0.27 a step. These
        # bands are as wide as lets `variances_by_bands` resolve that.
        widest = max(self.mesh.widths.max(), np.diff(self.mesh.edges).max())
        return variances_by_bands(self, waves, sigma, (2 if self.cubic else 6) / float(widest))


def edge_weights(waves: Waves, origin: Position, edges: RealArray) -> RealArray:
    """The derivatives of the integrals by the value, [0], and the curvature, [1], at each edge."""

    def from_origin(waves: Waves) -> RealArray:
        weights = waves.zeros(2 * edges.size).reshape(2, edges.size, waves.count)
        add_edge_weights(
            *waves.kind, edges, waves.frequencies, weights[0], weights[1], waves.workers
        )
        return weights

    return waves.shifted(origin, from_origin)


def _evaluation(offset: float, width: float) -> RealArray:
    """Takes a panel's two values and two curvatures to the value and the curvature at `offset`."""
    t = offset / width
    s = 1 - t
    bow = -s * t * width * width / 6
    return np.array([[s, t, bow * (1 + s), bow * (1 + t)], [0, 0, s, t]])
