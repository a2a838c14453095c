"""Cosine and sine series for the library's own use. Nothing here checks its arguments.

Arrays are contiguous float64 or complex128, with batch axes first.
"""

import math
from typing import NamedTuple

import numpy as np

from trigquad._common.arguments import Array, Parity, RealArray, allocate
from trigquad._core.ndct import Plan, evaluate
from trigquad._core.ndct import phases as _phases


class AngleUnit(NamedTuple):
    """The angle of a node t is t·step/divisor, times 2π if `in_turns`, and is never rounded."""

    step: float = 1.0
    divisor: float = 1.0
    in_turns: bool = False


RADIANS = AngleUnit()


def as_batch(array: Array, axis: int = -1, length_axes: int = 1) -> Array:
    """A real view of shape (outer, length, inner), whose length spans `length_axes` axes."""
    shape = array.shape
    start = axis + len(shape) + 1 - length_axes if axis < 0 else axis
    stop = start + length_axes
    batch = array.reshape(
        math.prod(shape[:start]), math.prod(shape[start:stop]), math.prod(shape[stop:])
    )
    return batch.view(batch.real.dtype) if batch.dtype.kind == "c" else batch


def new_result(source: Array, shape: tuple[int, ...]) -> tuple[Array, Array]:
    """An array like `source` with `shape` in place of its last axis, and its batch view."""
    result = allocate(source.shape[:-1] + shape, source.dtype, "the result")
    return result, as_batch(result, -1, len(shape))


def evaluate_series(
    parity: Parity, coefficients: Array, nodes: RealArray, eps: float, unit: AngleUnit, workers: int
) -> Array:
    """Σ_k c[..., k]·cos(kθ), or sin, with the shape of `nodes` in place of the last axis."""
    result, batch = new_result(coefficients, nodes.shape)
    evaluate(parity == "sine", as_batch(coefficients), nodes, batch, eps, unit, workers)
    return result


def adjoint_series(plan: Plan, parity: Parity, values: Array, terms: int, workers: int) -> Array:
    """Σ_j y[..., j]·cos(kθ_j), or sin, for k < terms."""
    result, batch = new_result(values, (terms,))
    plan.run(parity == "sine", True, as_batch(values), batch, workers)
    return result


def phases(nodes: RealArray, unit: AngleUnit) -> tuple[RealArray, RealArray]:
    """The cosine and the sine of each node's angle, within 3e-16."""
    cosines, sines = _phases(nodes, unit)
    return np.reshape(cosines, nodes.shape), np.reshape(sines, nodes.shape)
