"""The propagation of independent errors σ through a method, which is linear in the samples.

Let s_j be the derivative of C + iS by sample j. All second moments of C and S follow from two sums,
Σσ²|s|² and Σσ²s², and the second is a transform at twice the frequency. So a method gets its
variances for about the price of one more transform. They are differences of those sums, though;
where too few digits are left, they are found again term by term.
"""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from trigquad._common.arguments import Array, RealArray, allocate, reserve
from trigquad._tables.mesh import Mesh
from trigquad._tables.waves import Waves

# Below this share of the sums that it is the difference of, a variance is found term by term.
_CANCELLED = 1e-5
_TABLE_SIZE = 1 << 22  # sensitivities held at a time
_COVARIANCE_TABLE_SIZE = 1 << 23
_NODES_PER_BAND = 28
# Fewer are quicker term by term. Set by benchmarks/test_measured.py.
_MIN_FREQUENCIES_PER_BAND = 900
_MAX_BAND = 1e4  # further up, the nodes' own rounding would spoil the interpolation
_NODES_NEAR_ZERO = 10


class Spread(NamedTuple):
    """Moments, and the scale to which their rounding errors are in proportion.

    Here, moments have the shape (parts, rows of σ, frequencies). Real waves have one part, their
    variance. Waves of both parities have three: the variances of C and S, and their covariance.
    """

    moments: RealArray
    scale: RealArray


class Method(Protocol):
    mesh: Mesh

    def integrator(self, y: RealArray) -> Callable[[Waves], Array]:
        """The integrals of these signals as a function of the waves, which may be kept."""

    def adjoint(self, waves: Waves, values: Array) -> RealArray:
        """The transpose of the integrals: from a row of weights for the waves to one of samples."""

    def sensitivities(self, waves: Waves) -> Array:
        """The derivative of each integral, across, by each sample, down."""

    def spread(self, waves: Waves, variances: RealArray) -> Spread:
        """The moments, quickly, from the variances of the samples."""

    def moments_by_terms(self, waves: Waves, variances: RealArray) -> RealArray:
        """The moments, with no cancellation, in O(N) for each frequency."""


def moments(method: Method, waves: Waves, variances: RealArray) -> RealArray:
    values, scale = method.spread(waves, variances)
    cancelled = (values[:2] < _CANCELLED * scale).any(axis=(0, 1))
    if waves.parity != "cosine":
        limit = 1 / (method.mesh.reach * waves.to_radians)
        near_zero = cancelled & (np.abs(waves.frequencies) <= limit)
        if np.count_nonzero(near_zero) > _NODES_NEAR_ZERO:
            some = waves.at(waves.frequencies[near_zero])
            values[..., near_zero] = _near_zero(method, some, variances, limit)
            cancelled &= ~near_zero
    if cancelled.any():
        some = waves.at(waves.frequencies[cancelled])
        values[..., cancelled] = method.moments_by_terms(some, variances)
    return values


def new_moments(waves: Waves, rows: int) -> RealArray:
    parts = 3 if waves.parity == "both" else 1
    return waves.zeros(parts * rows).reshape(parts, rows, waves.count)


def products(a: Array, b: Array) -> RealArray:
    """a·b for real waves. For both parities: C·C, S·S, and the mean of C·S and S·C."""
    if a.dtype.kind != "c":
        return np.asarray(a * b)[None]
    return np.stack([a.real * b.real, a.imag * b.imag, (a.real * b.imag + a.imag * b.real) / 2])


def spread_of_sums(mesh: Mesh, waves: Waves, variances: RealArray) -> Spread:
    """For Σ_j y_j·wave(x_j)."""
    mean = variances.sum(axis=1, keepdims=True) / 2
    swing = mesh.sums(_doubled(waves), variances / 2)
    return Spread(_from_swing(waves, mean, swing), mean)


def moments_by_table(method: Method, waves: Waves, variances: RealArray) -> RealArray:
    values = new_moments(waves, len(variances))
    for part, some in waves.blocks(_TABLE_SIZE // variances.shape[1]):
        table = _sensitivities(method, some)
        values[..., part] = variances @ products(table, table)
    return values


def spread_by_bands(method: Method, waves: Waves, variances: RealArray, band: float) -> Spread:
    """For a method whose sensitivities are A_j(ω)·exp(iωx_j), with A_j slow in ω.

    In each band of that width in ω, the factors |A|² and A² are interpolated between Chebyshev
    nodes, each of which then costs a pair of transforms.
    """
    sizes = np.abs(waves.frequencies)
    width = band / waves.to_radians
    width = min(width, float(sizes.max(initial=0)) * (1 + 1e-9)) or width
    indices = sizes // width
    bands, counts = np.unique(indices, return_counts=True)
    values, scale = new_moments(waves, len(variances)), waves.zeros(len(variances))
    is_left = np.ones(waves.count, bool)
    for index in bands[(counts >= _MIN_FREQUENCIES_PER_BAND) & (bands < _MAX_BAND)]:
        members = indices == index
        nodes = width * (index + _chebyshev_nodes(_NODES_PER_BAND))
        some = waves.at(sizes[members])
        values[..., members], scale[:, members] = _in_band(method, some, variances, nodes)
        is_left &= ~members
    values[..., is_left] = method.moments_by_terms(waves.at(sizes[is_left]), variances)
    values[2:] *= np.sign(waves.frequencies)
    return Spread(values, scale)


def covariances(method: Method, left: Waves, right: Waves, sigma: RealArray) -> RealArray:
    """Between the integrals of two real waves at the same frequencies, for each row of σ."""
    result = allocate((len(sigma), left.count, left.count), float, "the covariance")
    blocks = list(left.blocks(_COVARIANCE_TABLE_SIZE // sigma.shape[1]))
    is_symmetric = left.parity == right.parity
    for index, (rows, row_waves) in enumerate(blocks):
        down = _sensitivities(method, row_waves)
        for columns, column_waves in blocks[: index + 1] if is_symmetric else blocks:
            is_same = is_symmetric and columns == rows
            across = down if is_same else _sensitivities(method, column_waves.of(right.parity))
            for matrix, errors in zip(result, sigma[:, :, None], strict=True):
                scaled = down * errors
                matrix[rows, columns] = scaled.T @ (scaled if is_same else across * errors)
                if is_symmetric:
                    matrix[columns, rows] = matrix[rows, columns].T
    return result


def _doubled(waves: Waves) -> Waves:
    """The waves that the squares of these are made of."""
    return waves.of("both" if waves.parity == "both" else "cosine").at(2 * waves.frequencies)


def _from_swing(waves: Waves, mean: RealArray, swing: Array) -> RealArray:
    """From ½Σσ²|s|², and from ½Σσ²s² or, for real waves, its real part."""
    if waves.parity == "both":
        return np.stack([mean + swing.real, mean - swing.real, swing.imag])
    return np.asarray(mean - waves.slope_sign * swing)[None]


def _in_band(method: Method, waves: Waves, variances: RealArray, nodes: RealArray) -> Spread:
    mesh, doubled = method.mesh, _doubled(waves)
    values, scale = new_moments(waves, len(variances)), np.zeros((len(variances), 1))
    per_node = len(variances) * (variances.shape[1] + waves.count)
    for part, some in waves.of("both").at(nodes).blocks(_TABLE_SIZE // per_node):
        squares = np.ascontiguousarray((_sensitivities(method, some) * mesh.table(some).conj()).T)
        squares *= squares
        means = (variances @ np.abs(squares).T / 2).T[:, :, None]
        real, imaginary = (
            (side[:, None] * (variances / 2)).reshape(-1, variances.shape[1])
            for side in (squares.real, squares.imag)
        )
        swings: Array = mesh.sums(doubled, real)
        if waves.parity == "both":
            swings += 1j * mesh.sums(doubled, imaginary)
        else:
            swings -= mesh.sums(doubled.other(), imaginary)
        cardinals = _cardinals(nodes, part, waves.frequencies)
        swing = np.einsum("nrk,nk->rk", swings.reshape(some.count, -1, waves.count), cardinals)
        values += _from_swing(waves, means[:, :, 0].T @ cardinals, swing)
        scale = np.maximum(scale, means.max(axis=0))
    return Spread(values, scale)


def _near_zero(method: Method, waves: Waves, variances: RealArray, limit: float) -> RealArray:
    """While |ωx| ≤ 1, a moment over one ω for each sine in it is smooth in ω², and far from 0."""
    sines = np.array([0, 2, 1] if waves.parity == "both" else [2])[:, None, None]
    nodes, ratios = _chebyshev_nodes(_NODES_NEAR_ZERO), waves.frequencies / limit
    at_nodes = method.moments_by_terms(waves.at(limit * np.sqrt(nodes)), variances)
    at_nodes /= np.sqrt(nodes) ** sines
    values = new_moments(waves, len(variances))
    for part, _ in waves.blocks(_TABLE_SIZE // _NODES_NEAR_ZERO):
        values[..., part] = at_nodes @ _cardinals(nodes, slice(None), ratios[part] ** 2)
    values *= ratios**sines
    return values


def _sensitivities(method: Method, waves: Waves) -> Array:
    reserve(8 * 8 * method.mesh.points.size * waves.count, "the propagation of errors")
    return method.sensitivities(waves)


def _chebyshev_nodes(count: int) -> RealArray:
    """On [0, 1]."""
    return np.sin(np.pi * (np.arange(count) + 0.5) / (2 * count)) ** 2


def _cardinals(nodes: RealArray, chosen: slice, points: RealArray) -> RealArray:
    """Lagrange's polynomials of the chosen Chebyshev nodes, down, by the barycentric formula."""
    angles = np.pi * (np.arange(nodes.size) + 0.5) / nodes.size
    weights = np.sin(angles) * (-1) ** np.arange(nodes.size)
    span = nodes[-1] - nodes[0]

    def term(index: int) -> RealArray:
        distances = (points - nodes[index]) / span
        distances[distances == 0] = 1e-100  # its term then swamps the others
        return np.asarray(weights[index] / distances)

    total = sum(map(term, range(nodes.size)))
    return np.array([term(index) / total for index in range(nodes.size)[chosen]])
