"""The propagation of independent errors σ through a method, which is linear in the samples."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from trigquad._arguments import Array, RealArray, allocate, reserve
from trigquad._samples.mesh import Mesh
from trigquad._samples.waves import Waves

# A variance is a difference of two sums. Below this share of them, it is found term by term.
_CANCELLED = 1e-5
_TABLE_SIZE = 1 << 22  # sensitivities held at a time
_COVARIANCE_TABLE_SIZE = 1 << 23
_NODES_PER_BAND = 28
_MIN_FREQUENCIES_PER_BAND = 4 * _NODES_PER_BAND
_NODES_NEAR_ZERO = 10


class Method(Protocol):
    mesh: Mesh

    def integrator(self, y: RealArray) -> Callable[[Waves], Array]:
        """The integrals of these signals as a function of the waves, which may be kept."""

    def adjoint(self, waves: Waves, values: Array) -> RealArray:
        """The transpose of the integrals: from a row of weights for the waves to one of samples."""

    def sensitivities(self, waves: Waves) -> Array:
        """The derivative of each integral, across, by each sample, down."""

    def variances(self, waves: Waves, sigma: RealArray) -> tuple[RealArray, RealArray]:
        """Fast variances, and the scale to which their rounding errors are in proportion."""


def variances(method: Method, waves: Waves, sigma: RealArray) -> RealArray:
    values, scales = method.variances(waves, sigma)
    cancelled = (values < _CANCELLED * scales).any(axis=0)
    if waves.parity == "sine":
        limit = 1 / (method.mesh.reach * waves.to_radians)
        near_zero = cancelled & (np.abs(waves.frequencies) <= limit)
        if np.count_nonzero(near_zero) > _NODES_NEAR_ZERO:
            some = waves.at(waves.frequencies[near_zero])
            values[:, near_zero] = _near_zero(method, some, sigma, limit)
            cancelled &= ~near_zero
    values[:, cancelled] = _term_by_term(method, waves.at(waves.frequencies[cancelled]), sigma)
    return values


def covariances(method: Method, waves: Waves, sigma: RealArray) -> RealArray:
    result = allocate((len(sigma), waves.count, waves.count), float, "the covariance")
    blocks = list(waves.blocks(_COVARIANCE_TABLE_SIZE // sigma.shape[1]))
    for index, (rows, row_waves) in enumerate(blocks):
        left = _sensitivities(method, row_waves)
        for columns, column_waves in blocks[: index + 1]:
            right = left if columns == rows else _sensitivities(method, column_waves)
            for matrix, errors in zip(result, sigma[:, :, None], strict=True):
                scaled = left * errors
                matrix[rows, columns] = scaled.T @ (scaled if right is left else right * errors)
                matrix[columns, rows] = matrix[rows, columns].T
    return result


def variances_by_bands(
    method: Method, waves: Waves, sigma: RealArray, band_width: float
) -> tuple[RealArray, RealArray]:
    """For a method whose sensitivities are Re(A_j(ω)·exp(iωx_j)), or Im, with A_j slow in ω.

    The variance is ½Σσ²|A|² ± ½Re Σσ²A²·exp(2iωx). In each band of `band_width` in ω, the factors
    are interpolated between Chebyshev nodes, each of which then costs a pair of transforms.
    """
    width = band_width / waves.to_radians
    sizes = np.abs(waves.frequencies)
    width = min(width, float(sizes.max(initial=0)) * (1 + 1e-9)) or width
    bands, counts = np.unique(sizes // width, return_counts=True)
    values, scales = waves.zeros(len(sigma)), waves.zeros(len(sigma))
    is_left = np.ones(waves.count, bool)
    # Far enough up, the nodes' own rounding would spoil the interpolation.
    for band in bands[(counts >= _MIN_FREQUENCIES_PER_BAND) & (bands < 1e4)]:
        members = sizes // width == band
        nodes = width * (band + _chebyshev_nodes(_NODES_PER_BAND))
        some = waves.at(sizes[members])
        values[:, members], scales[:, members] = _in_band(method, some, sigma, nodes)
        is_left &= ~members
    values[:, is_left] = _term_by_term(method, waves.at(sizes[is_left]), sigma)
    return values, scales


def _in_band(
    method: Method, waves: Waves, sigma: RealArray, nodes: RealArray
) -> tuple[RealArray, RealArray]:
    mesh, squares = method.mesh, sigma**2
    cosines, sines = (waves.of(part).at(2 * waves.frequencies) for part in ("cosine", "sine"))
    values, scale = waves.zeros(len(sigma)), np.zeros((len(sigma), 1))
    for part, some in waves.of("both").at(nodes).blocks(_TABLE_SIZE // sigma.shape[1]):
        factors = _sensitivities(method, some) * mesh.table(some).conj()
        for index, factor in enumerate(factors.T, part.start):
            squared = factor**2
            mean = squares @ np.abs(squared)[:, None] / 2
            swing = mesh.sums(cosines, squares * squared.real)
            swing -= mesh.sums(sines, squares * squared.imag)
            cardinal = _cardinal(nodes, index, waves.frequencies)
            values += cardinal * (mean - waves.slope_sign / 2 * swing)
            scale = np.maximum(scale, mean)
    return values, scale


def _near_zero(method: Method, waves: Waves, sigma: RealArray, limit: float) -> RealArray:
    """A sine's variance over ω² is smooth in ω², and far from zero while |ωx| ≤ 1."""
    nodes, squares = _chebyshev_nodes(_NODES_NEAR_ZERO), (waves.frequencies / limit) ** 2
    at_nodes = _term_by_term(method, waves.at(limit * np.sqrt(nodes)), sigma) / nodes
    values = waves.zeros(len(sigma))
    for index in range(nodes.size):
        values += at_nodes[:, index, None] * (squares * _cardinal(nodes, index, squares))
    return values


def _term_by_term(method: Method, waves: Waves, sigma: RealArray) -> RealArray:
    values = waves.zeros(len(sigma))
    for part, some in waves.blocks(_TABLE_SIZE // sigma.shape[1]):
        values[:, part] = sigma**2 @ _sensitivities(method, some) ** 2
    return values


def _sensitivities(method: Method, waves: Waves) -> Array:
    reserve(8 * 8 * method.mesh.points.size * waves.count, "the propagation of errors")
    return method.sensitivities(waves)


def _chebyshev_nodes(count: int) -> RealArray:
    """On [0, 1]."""
    return np.sin(np.pi * (np.arange(count) + 0.5) / (2 * count)) ** 2


def _cardinal(nodes: RealArray, index: int, points: RealArray) -> RealArray:
    """Lagrange's polynomial that is 1 at nodes[index] and 0 at the others."""
    values = np.ones_like(points)
    for other in np.delete(nodes, index):
        values *= (points - other) / (nodes[index] - other)
    return values
