"""A table, its method and its ends, which the cosine, the sine and the complex transform share."""

from collections.abc import Callable

import numpy as np

from trigquad._common.arguments import Array, RealArray, is_finite, reserve
from trigquad._stored import derived
from trigquad._tables.attenuated import MIN_PANELS, AttenuatedSum
from trigquad._tables.interpolant import Interpolant
from trigquad._tables.mesh import Mesh
from trigquad._tables.noise import Method
from trigquad._tables.trapezoid import Trapezoid
from trigquad._tables.waves import Waves, slices

_NUMBERS_PER_PASS = 1 << 20  # of a batch, which bounds the temporaries
TEMPORARIES = 6


class Integral:
    """The integrals over the interval, with a row of results for each row of samples."""

    def __init__(self, mesh: Mesh, method_name: str, rows: RealArray) -> None:
        self.mesh, self.method_name, self.rows = mesh, method_name, rows

    @derived
    def method(self) -> Method:
        if self.method_name == "trapezoid":
            return Trapezoid(self.mesh)
        return interpolant(self.mesh, self.method_name == "spline")

    def __call__(self, waves: Waves) -> Array:
        def integrate(rows: RealArray) -> Array:
            return (self._integrator if rows is self.rows else self.method.integrator(rows))(waves)

        return by_rows(integrate, self.rows, waves)

    @derived
    def _integrator(self) -> Callable[[Waves], Array]:
        """Kept between calls, if the signals are few enough to be taken in one pass."""
        return self.method.integrator(self.rows)


def integrals(method: Method, rows: RealArray, waves: Waves) -> Array:
    """Of any signals, by any method."""
    return by_rows(lambda some: method.integrator(some)(waves), rows, waves)


def interpolant(mesh: Mesh, cubic: bool) -> Interpolant:
    reserve(8 * TEMPORARIES * mesh.points.size * (1 if mesh.lattice else 3), "the interpolant")
    if mesh.lattice and mesh.panels.stop - mesh.panels.start >= MIN_PANELS:
        return AttenuatedSum(mesh, mesh.lattice, cubic)
    return Interpolant(mesh, cubic)


def by_rows(
    compute: Callable[[RealArray], Array],
    rows: RealArray,
    waves: Waves | None = None,
    weight: int = 1,
) -> Array:
    """The results for each row, along the first axis; a few rows at a time."""
    if len(rows) == 0:  # one row of zeros shows their shape
        return by_rows(compute, np.zeros((1, rows.shape[1])), waves, weight)[:0]

    def of_part(part: slice) -> Array:
        return compute(rows if part.stop - part.start == len(rows) else rows[part])

    return by_parts(of_part, rows.shape, waves, weight)


def by_parts(
    compute: Callable[[slice], Array], shape: tuple[int, ...], waves: Waves | None, weight: int
) -> Array:
    """For slices of the rows. The work takes `weight` times the memory of a plain transform."""
    count, samples = shape
    columns = 1 if waves is None else waves.count * (2 if waves.parity == "both" else 1)
    length = weight * (samples + columns)
    per_pass = max(_NUMBERS_PER_PASS // length, 1 if waves is None else 2 * waves.workers)
    reserve(8 * (count * columns + TEMPORARIES * min(per_pass, count) * length), "the work")
    first, *rest = slices(count, per_pass)
    with np.errstate(all="ignore"):
        result = np.ascontiguousarray(compute(first))
        if rest:
            result, beginning = np.empty((count, *result.shape[1:]), result.dtype), result
            result[first] = beginning
        for part in rest:
            result[part] = compute(part)
    if not is_finite(result):
        raise ValueError("the result overflows; rescale x or y toward 1")
    return result
