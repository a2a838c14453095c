"""The exact integral of the linear or the cubic-spline interpolant, on any mesh."""

from collections.abc import Callable
from functools import partial

import numpy as np

from trigquad._common.arguments import Array, RealArray, allocate, reserve
from trigquad._core.samples import (
    Engine,
    Spline,
    add_adjoint,
    add_edge_weights,
    max_noise_angle,
    noise_moments,
)
from trigquad._tables import noise
from trigquad._tables.mesh import Mesh
from trigquad._tables.waves import Position, Waves, split_position


class Interpolant:
    """Given by its values and curvatures (second derivatives) at the samples."""

    def __init__(self, mesh: Mesh, cubic: bool) -> None:
        self.mesh, self.cubic = mesh, cubic
        # On a lattice, widths that differ by rounding would only add noise.
        step = mesh.lattice.step if mesh.lattice else None
        self.widths = mesh.widths if step is None else np.full(mesh.widths.size, step)
        self.spline = Spline(self.widths) if cubic else None
        # For each end of the interval: its edge, its panel, and the map from that panel's data.
        self.end_maps = [
            (edge, panel, _evaluation(end - mesh.points[panel], mesh.widths[panel]))
            for edge, panel, end in (
                (0, mesh.panels.start, mesh.ends[0]),
                (-1, mesh.panels.stop - 1, mesh.ends[1]),
            )
        ]

    def curvatures(self, y: RealArray) -> RealArray:
        if self.spline is None:
            return np.broadcast_to(0.0, y.shape)
        curvatures = allocate(y.shape, float, "the spline")
        self.spline.curvatures(y, curvatures)
        return curvatures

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

    def integrator(self, y: RealArray) -> Callable[[Waves], Array]:
        values, curvatures = self.at_edges(y)
        origin, rest = split_position(self.mesh.origin)
        engine = Engine(origin, self.mesh.edges, values, curvatures if self.cubic else None)
        return partial(Waves.from_core, add_sums=engine.evaluate, rows=len(y), shift=rest)

    def adjoint(self, waves: Waves, values: Array) -> RealArray:
        origin, rest = split_position(self.mesh.origin)
        reserve(16 * len(values) * self.mesh.edges.size, "the result")
        by_edge = np.zeros((2, len(values), self.mesh.edges.size))
        add_adjoint(
            origin,
            self.mesh.edges,
            waves.frequencies,
            waves.angular,
            *waves.unshifted(rest, values),
            by_edge[0],
            by_edge[1] if self.cubic else None,
            waves.workers,
        )
        return self._by_samples(by_edge.transpose(0, 2, 1)).T

    def sensitivities(self, waves: Waves) -> Array:
        return self._by_samples(_edge_weights(waves, self.mesh.origin, self.mesh.edges))

    def _by_samples(self, by_edge: Array) -> Array:
        """The transpose of `at_edges`, with the edges and the samples running down."""
        by_data = np.zeros((2, self.mesh.points.size, by_edge.shape[2]), by_edge.dtype)
        by_data[:, self.mesh.panels.start + 1 : self.mesh.panels.stop] = by_edge[:, 1:-1]
        for edge, panel, matrix in self.end_maps:
            by_data[:, panel : panel + 2] += (matrix.T @ by_edge[:, edge]).reshape(2, 2, -1)
        if self.spline:
            parts = by_data.view(float)
            self.spline.add_transposed(parts[1:], parts[:1])
        by_sample: Array = by_data[0]
        return by_sample

    def spread(self, waves: Waves, variances: RealArray) -> noise.Spread:
        # A sample's influence ends at its neighbours or, in a spline, decays by 0.27 a step. These
        # bands are as wide as lets `spread_by_bands` resolve that.
        widest = float(max(self.mesh.widths.max(), np.diff(self.mesh.edges).max()))
        return noise.spread_by_bands(self, waves, variances, (2 if self.cubic else 6) / widest)

    def moments_by_terms(self, waves: Waves, variances: RealArray) -> RealArray:
        if waves.top * self.mesh.reach > max_noise_angle:
            return noise.moments_by_table(self, waves, variances)
        if not self.mesh.origin:
            return self._moments_from_origin(waves, variances)
        cc, ss, cs = self._moments_from_origin(waves.of("both"), variances)
        cosine, sine = waves.phases(self.mesh.origin)
        twist = 2 * cs * cosine * sine
        turned = {
            "cosine": np.maximum(cc * cosine**2 + ss * sine**2 - twist, 0),
            "sine": np.maximum(cc * sine**2 + ss * cosine**2 + twist, 0),
            "mixed": (cc - ss) * cosine * sine + cs * (cosine**2 - sine**2),
        }
        return np.stack(list(turned.values()) if waves.parity == "both" else [turned[waves.parity]])

    def _moments_from_origin(self, waves: Waves, variances: RealArray) -> RealArray:
        sizes = np.abs(waves.frequencies)
        order = np.argsort(sizes)
        found = noise.new_moments(waves, len(variances))
        names = ("cosine", "sine", "mixed") if waves.parity == "both" else (waves.parity,)
        rows = dict(zip(names, found, strict=True))
        lower, upper = ((panel, matrix.tolist()) for _, panel, matrix in self.end_maps)
        noise_moments(
            *(self.mesh.edges, lower, upper, self.spline, variances, rows.get("mixed")),
            *(sizes[order], waves.angular, rows.get("cosine"), rows.get("sine"), waves.workers),
        )
        moments = np.empty_like(found)
        moments[..., order] = found
        moments[2:] *= np.sign(waves.frequencies)
        return moments


def _edge_weights(waves: Waves, origin: Position, edges: RealArray) -> Array:
    """The derivatives of the integrals by the value, [0], and the curvature, [1], at each edge."""
    nearest, rest = split_position(origin)
    weights = waves.from_core(partial(add_edge_weights, nearest, edges), 2 * edges.size, rest)
    return weights.reshape(2, edges.size, waves.count)


def _evaluation(offset: float, width: float) -> RealArray:
    """Takes a panel's two values and two curvatures to the value and the curvature at `offset`."""
    t = offset / width
    s = 1 - t
    bow = -s * t * width * width / 6
    return np.array([[s, t, bow * (1 + s), bow * (1 + t)], [0, 0, s, t]])
