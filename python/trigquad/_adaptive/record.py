"""Every value of f that has been computed."""

import math
from typing import NoReturn

import numpy as np

from trigquad._adaptive.goal import HopelessError
from trigquad._arguments import Array, RealArray, is_finite, reserve
from trigquad._sampler import Sampler


class BudgetError(HopelessError):
    """The points asked for would pass max_evaluations."""


class FaultError(Exception):
    """f is not finite at `point`, which may yet be an integrable singularity or a mere 0/0."""

    def __init__(self, point: float) -> None:
        self.point = point


class Record:
    """Calls f once for each point. `x` ascends, and `y` has the shape (points, components).

    Old values are never wasted: each is a witness against any later approximation.
    """

    def __init__(self, sampler: Sampler, limit: int) -> None:
        self.x: RealArray = np.empty(0)
        self.y: Array = np.empty((0, 1))
        self.shape: tuple[int, ...] = ()  # of one value
        self.limit = limit
        self._sampler = sampler

    @property
    def remaining(self) -> int:
        return self.limit - self.x.size

    @property
    def overflowed(self) -> bool:
        return self._sampler.overflowed

    def __call__(self, points: RealArray) -> Array:
        """The values at these points, finite or not."""
        self.add(points)
        return self.y[self.x.searchsorted(points)]

    def finite(self, points: RealArray) -> Array:
        values = self(points)
        if not is_finite(values):
            raise FaultError(float(points[~np.isfinite(values).all(axis=1)].min()))
        return values

    def refuse(self, point: float) -> NoReturn:
        """Raise the error for a point at which f is not finite."""
        values = self.y[self.x.searchsorted(point)]
        raise ValueError(
            f"f returned {values[~np.isfinite(values)][0]} at x = {float(point)!r}; it must be "
            "finite inside the interval. Pass interval= if f is defined on less, or breakpoints= "
            "if this is an integrable singularity"
        )

    def add(self, points: RealArray) -> None:
        new = np.sort(points)
        is_new = np.ones(new.size, bool)
        is_new[1:] = new[1:] != new[:-1]
        if self.x.size:
            is_new &= self.x.take(self.x.searchsorted(new), mode="clip") != new
        new = new[is_new]
        if new.size > self.remaining:
            raise BudgetError(f"max_evaluations = {self.limit} is too few even to survey f")
        if new.size == 0:
            return
        if self.x.size:
            reserve(32 * (self.x.size + new.size) * self.y.shape[1], "the values of f")
        values = self._sampler.unchecked(new)
        self.shape = values.shape[:-1]
        values = values.reshape(math.prod(self.shape), new.size).T
        if self.x.size == 0:
            self.x, self.y = new, np.ascontiguousarray(values)
            return
        x = np.concatenate((self.x, new))
        order = x.argsort(kind="stable")  # merges the two sorted runs in linear time
        self.x, self.y = x[order], np.concatenate((self.y, values)).take(order, axis=0)

    def between(self, lower: float, upper: float) -> tuple[RealArray, Array]:
        """The points strictly inside, and their values."""
        inside = slice(self.x.searchsorted(lower, "right"), self.x.searchsorted(upper))
        return self.x[inside], self.y[inside]


def as_parts(values: Array) -> RealArray:
    """A real view with a new last axis, over the real part and any imaginary part."""
    return values.view(np.float64).reshape(*values.shape, values.itemsize // 8)


def finite_sizes(values: Array) -> RealArray:
    """|values|, with zero in place of what is not finite."""
    sizes: RealArray = np.abs(values)
    return sizes if is_finite(sizes) else np.where(np.isfinite(sizes), sizes, 0.0)
