"""From the fields of a transformed table to the core's model of its table."""

import math
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, get_args

import numpy as np

from trigquad._common.arguments import Array, RealArray, allocate
from trigquad._kernels.series import as_batch

if TYPE_CHECKING:
    from trigquad._tables.samples import OfSamples

# These are in the order of the core's SampleMethod, and of its EndLaw after `none`.
MethodName = Literal["trapezoid", "linear", "spline", "loglog"]
METHODS: tuple[MethodName | None, ...] = (*get_args(MethodName), None)
LawName = Literal["constant", "exponential", "power", "linear"]
LAWS: tuple[LawName, ...] = get_args(LawName)

Steps = tuple[Fraction, float]  # the least x, and the step
Side = Literal["head", "tail"]
# A law to fit, a power and its exponent, or the transforms of a function: its cosine and its sine
# transform, or that under another kernel and None.
StoredEnd = LawName | tuple[Any, Any] | None


# x ascends, and y and σ have the shape (outer, samples, inner). Then come the first x in two parts
# with the step, the interval, the method, and for each end its law and its exponent.
Samples = tuple[
    RealArray,
    RealArray,
    RealArray | None,
    tuple[float, float, float] | None,
    tuple[float, float] | None,
    int,
    tuple[int, float | None],
    tuple[int, float | None],
]


def name_of(method: MethodName | None) -> str:
    return method or "trapezoid, then spline"


def is_given_function(end: StoredEnd) -> bool:
    return isinstance(end, tuple) and not isinstance(end[0], str)


def broadcasts_to(shape: tuple[int, ...], batch: tuple[int, ...]) -> bool:
    pairs = zip(shape[::-1], batch[::-1], strict=False)
    return len(shape) <= len(batch) and all(n in (1, m) for n, m in pairs)


def for_core(F: "OfSamples") -> Samples:
    steps = None
    if F._steps is not None:
        start, step = F._steps
        steps = float(start), float(start - Fraction(float(start))), step
    sigma = None if F.sigma is None else _sigma_of_rows(F.sigma, F.y)
    laws = _law(F._head), _law(F._tail)
    y = as_batch(np.ascontiguousarray(F.y))
    return F.x, y, sigma, steps, F._interval, METHODS.index(F.method), *laws


def _law(end: StoredEnd) -> tuple[int, float | None]:
    if end is None or is_given_function(end):
        return 0, None
    name, exponent = (end, None) if isinstance(end, str) else end
    return 1 + LAWS.index(name), exponent


def _sigma_of_rows(sigma: RealArray, y: Array) -> RealArray:
    """One row if the signals share it. The parts of a complex sample have independent errors."""
    parts, count = 2 if y.dtype.kind == "c" else 1, y.shape[-1]
    if parts == 2:
        sigma = sigma / math.sqrt(2)
    if sigma.size == count:
        return sigma.reshape(1, count, 1)
    rows = allocate((*y.shape, parts), float, "sigma")
    rows[...] = sigma[..., None]
    return rows.reshape(-1, count, parts)
