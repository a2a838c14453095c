"""An estimate of ∫|f − p| for an interpolant p, which limits its error at every frequency.

It has two terms. The distance to a local quintic is the error where f is smooth. At a kink, a jump
or noise the quintic is as wrong as p, but there a sample differs from what its neighbours predict.
"""

import numpy as np

from trigquad._common.arguments import Array, RealArray
from trigquad._common.outward import UNIT_ROUNDOFF
from trigquad._tables.interpolant import Interpolant
from trigquad._tables.mesh import Mesh
from trigquad._tables.waves import slices

_STENCIL = 6
_BLOCK = 1 << 13  # panels, whose stencils stay in the cache
# The largest deviation on a panel, times its width, is already 1.5 to 2 times the integral.
_SAFETY = 1.5
# So few samples show nothing of their own error, and no digit of the integral counts as known.
_TOO_FEW = 3
# The weight of the next stencil at an end. Set by the kinks in tests/samples/test_error.py.
_SECOND_STENCIL = 1 / 3


def panel_errors(interpolant: Interpolant, y: RealArray) -> RealArray:
    """For each signal and panel."""
    mesh = interpolant.mesh
    x, edges = mesh.points, mesh.edges
    values, curvatures = interpolant.at_edges(y)
    # With too few samples to do better than p, the comparison is with the next worse polynomial.
    size = min(_STENCIL, x.size) if x.size > (4 if interpolant.cubic else 2) else x.size - 1
    errors = np.empty((len(y), edges.size - 1))
    for left in slices(edges.size - 1, _BLOCK):
        right = slice(left.start + 1, left.stop + 1)
        samples = mesh.panels.start + np.arange(left.start, right.stop)
        widths = edges[right] - edges[left]
        middles = (values[:, left] + values[:, right]) / 2
        middles -= (curvatures[:, left] + curvatures[:, right]) * widths * widths / 16
        better = _local_polynomial(x, y, samples[:-1], size, edges[left] + widths / 2)
        surprises = _surprises(x, y, samples)
        _check_the_ends(x, y, samples, surprises)
        heights = np.abs(middles - better) + (surprises[:, :-1] + surprises[:, 1:]) / 2
        errors[:, left] = heights * widths
    for edge, panel, _ in interpolant.end_maps:
        overhang = max(x[0] - edges[edge], edges[edge] - x[-1], 0)
        better = _local_polynomial(x, y, np.array([panel]), size, edges[[edge]])
        errors[:, edge] += np.abs(values[:, edge] - better[:, 0]) * overhang
    if x.size <= _TOO_FEW:
        errors += np.abs(values).max(axis=1, keepdims=True) * np.diff(edges)
    return _SAFETY * errors


def position_error(mesh: Mesh, y: RealArray) -> RealArray:
    """For each signal, what the rounding of x may do to the integral of an interpolant."""
    shifts = UNIT_ROUNDOFF * np.abs(mesh.points + float(mesh.origin))
    if mesh.lattice and mesh.lattice.residuals is not None:  # the samples are moved onto it
        shifts += np.abs(mesh.lattice.residuals)
    return np.asarray(np.abs(np.diff(y)) @ np.maximum(shifts[:-1], shifts[1:]))


def _local_polynomial(
    x: RealArray, y: RealArray, panels: Array, size: int, targets: RealArray
) -> RealArray:
    """Through `size` samples around each panel."""
    neighbours = _neighbours(x, panels, panels + 1, size - 2, x[panels + 1] - x[panels])
    return _predict(x, y, np.array([panels, panels + 1, *neighbours][:size]), targets)


def _surprises(x: RealArray, y: RealArray, samples: Array) -> RealArray:
    """How far each sample is from the polynomial through its neighbours."""
    spans = x[np.minimum(samples + 1, x.size - 1)] - x[np.maximum(samples - 1, 0)]
    stencils = np.array(_neighbours(x, samples, samples, min(_STENCIL, x.size - 1), spans))
    return np.abs(y[:, samples] - _predict(x, y, stencils, x[samples]))


def _check_the_ends(x: RealArray, y: RealArray, samples: Array, surprises: RealArray) -> None:
    """Raises the surprises of the first and the last sample, if a table without them asks for it.

    The samples near an end share one stencil. A kink at one place in it surprises none of them.
    """
    for end, rest, new_end in ((0, slice(1, None), 0), (x.size - 1, slice(-1), x.size - 2)):
        if x.size > _TOO_FEW and samples[0] <= end <= samples[-1]:
            column = surprises[:, end - samples[0], None]
            second = _surprises(x[rest], y[:, rest], np.array([new_end]))
            np.maximum(column, _SECOND_STENCIL * second, out=column)


def _neighbours(x: RealArray, low: Array, high: Array, count: int, spans: RealArray) -> list[Array]:
    """Samples below `low` and above `high` by turns, and from one side when the other ends.

    Beside a wide span they are thinned, since a tight cluster would extrapolate its noise.
    """
    last, longest_stride, gaps = x.size - 1, max(1, x.size // (2 * _STENCIL)), spans / 5
    chosen = []
    for turn in range(count):
        down = (low > 0) & ((turn % 2 == 0) | (high == last))
        start, direction = np.where(down, low, high), np.where(down, -1, 1)
        index = start + direction
        close = np.flatnonzero(np.abs(x[index] - x[start]) < gaps)
        wanted = np.searchsorted(x, x[start[close]] + direction[close] * gaps[close])
        stride = np.clip(np.abs(wanted - start[close]), 1, longest_stride)
        index[close] = np.clip(start[close] + direction[close] * stride, 0, last)
        low, high = np.minimum(low, index), np.maximum(high, index)
        chosen.append(index)
    return chosen


def _predict(x: RealArray, y: RealArray, stencils: Array, targets: RealArray) -> RealArray:
    """The polynomial through each stencil at its target, by Neville's scheme."""
    nodes, values = x[stencils], y[:, stencils]
    for level in range(1, len(stencils)):
        fraction = (targets - nodes[:-level]) / (nodes[level:] - nodes[:-level])
        values = values[:, :-1] + fraction * np.diff(values, axis=1)
    return values[:, 0]
