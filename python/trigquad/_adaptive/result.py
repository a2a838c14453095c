"""The transform that `cosine_transform` and `sine_transform` return, and its parts."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from trigquad._arguments import (
    Array,
    Frequencies,
    Parity,
    RealArray,
    allocate,
    as_frequencies,
    reserve,
)
from trigquad._core.panels import transform
from trigquad._errors import ConvergenceError
from trigquad._rule import Rule
from trigquad._series import as_batch
from trigquad._stored import Stored
from trigquad._workers import as_workers


@dataclass(frozen=True, eq=False, repr=False)
class Panels(Stored, kind="transform panels"):
    """A Legendre series on each panel origin + [lower, upper]."""

    origin: float
    lower: RealArray
    upper: RealArray
    coefficients: RealArray  # of shape (panels, components, real and any imaginary part, terms)
    allowance: RealArray  # the error that evaluation may add to each component

    def evaluate(self, parity: Parity, frequencies: Frequencies, workers: int) -> Array:
        _, components, parts, _ = self.coefficients.shape
        dtype = np.complex128 if parts == 2 else np.float64
        values = allocate((components, frequencies.values.size), dtype, "the result")
        allowances = np.repeat(self.allowance / parts, parts)
        function = self.origin, self.lower, self.upper, self.coefficients, allowances
        transform(parity == "sine", *function, *frequencies, as_batch(values), workers)
        return values


@dataclass(frozen=True, eq=False, repr=False)
class ScaledRule(Stored, kind="transform rule"):
    """The rule for f(scale·x), up to its Nyquist frequency, and zero beyond."""

    rule: Rule
    scale: float  # a power of two

    def evaluate(self, parity: Parity, frequencies: Frequencies, workers: int) -> Array:
        given = frequencies.values.reshape(-1)
        reserve(2 * given.nbytes, "the frequencies")
        # math.pi is below π, and the factor outweighs the rounding of the product.
        limit = self.rule.P * (math.pi * (1 - 2.0**-52) if frequencies.angular else 0.5)
        within = np.abs(given) <= limit / self.scale
        scaled = np.where(within, given, 0.0)
        with np.errstate(under="ignore"):
            scaled *= self.scale
            v, omega = (None, scaled) if frequencies.angular else (scaled, None)
            values: Array = self.rule(v, omega=omega, workers=workers)
            values *= within
            values *= self.scale
        return values


@dataclass(frozen=True, eq=False, repr=False)
class SlowTailError(Stored, kind="transform slow tail error"):
    """level + Σ_panels errors·min(1, corner/ω) + bend/ω², for each component."""

    level: RealArray
    corners: RealArray  # ascending
    errors: RealArray  # of shape (panels, components)
    bend: RealArray

    def at(self, omega: RealArray) -> RealArray:
        """Of shape (components, frequencies), for ω > 0."""
        zero = np.zeros((self.level.size, 1))
        falling = np.hstack((zero, (self.errors.T * self.corners).cumsum(axis=1)))
        flat = np.hstack((self.errors.T[:, ::-1].cumsum(axis=1)[:, ::-1], zero))
        index = self.corners.searchsorted(omega)
        inverse = (falling[:, index] + self.bend[:, None] / omega) / omega
        return self.level[:, None] + flat[:, index] + inverse


class Approximation(NamedTuple):
    """What a method delivers. Arrays have a number for each component of f."""

    parts: tuple[Panels | ScaledRule, ...]
    mass: RealArray
    error: RealArray  # with a slow tail, at high frequencies only
    slow_error: SlowTailError | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Transform(Stored, kind="transform"):
    """A cosine or sine transform, to be called as ``F(v)`` or ``F(omega=w)``.

    `error` limits the absolute error at every frequency, in every component. It is a proved bound
    if `certified`, and otherwise an estimate. It is infinite if f has a tail like 1/x or slower:
    see `error_at`. `method` is "rule" or "panels", and `evaluations` counts the values of f.
    """

    parity: Parity
    method: str
    error: float
    certified: bool
    evaluations: int
    _shape: tuple[int, ...]  # of one value of f
    _parts: tuple[Panels | ScaledRule, ...]
    _errors: RealArray  # of the components
    _slow_error: SlowTailError | None

    def __call__(
        self,
        v: ArrayLike | None = None,
        *,
        omega: ArrayLike | None = None,
        workers: int | None = None,
    ) -> Any:
        """The transform at any real frequencies v, or omega = 2πv. The axes of f come first."""
        frequencies, threads = as_frequencies(v, omega), as_workers(workers)
        if self._slow_error and self.parity == "cosine" and not frequencies.values.all():
            raise ConvergenceError(
                "the cosine transform has no value at frequency 0: f falls like 1/x or slower, so "
                "∫f diverges, or converges too slowly for doubles; leave that frequency out",
                self,
            )
        shape = self._shape + frequencies.values.shape
        if not self._parts:
            nothing = allocate(shape, np.float64, "the result")
            nothing[...] = 0
            return nothing[()]
        values = self._parts[0].evaluate(self.parity, frequencies, threads)
        for part in self._parts[1:]:
            values += part.evaluate(self.parity, frequencies, threads)
        return values.reshape(shape)[()]

    def error_at(self, v: ArrayLike | None = None, *, omega: ArrayLike | None = None) -> Any:
        """The error of each value that the same call of the transform gives; at most `error`.

        It varies with the frequency only if f has a slow tail, and then grows towards 0.

        >>> F = tq.sine_transform(lambda x: x / (1 + x**2), tol=1e-10)
        >>> F.error, bool(F.error_at(omega=1e-6) < 1e-10)
        (inf, True)
        """
        frequencies, angular = as_frequencies(v, omega)
        errors = allocate((self._errors.size, frequencies.size), np.float64, "the result")
        if self._slow_error is None:
            errors[...] = self._errors[:, None]
        else:
            reserve(4 * errors.nbytes, "the errors")
            with np.errstate(all="ignore"):
                sizes = np.abs(frequencies.reshape(-1)) * (1 if angular else 2 * math.pi)
                errors[...] = self._slow_error.at(np.maximum(sizes, 5e-324))
            if self.parity == "sine":
                errors[:, sizes == 0] = 0
        return errors.reshape(self._shape + frequencies.shape)[()]

    def __repr__(self) -> str:
        if self._slow_error is not None:
            error = f"slow tail, see error_at (down to {self._slow_error.level.max():.2e})"
        else:
            error = f"{'certified' if self.certified else 'estimated'} error {self.error:.2e}"
        shape = f", values of shape {self._shape}" if self._shape else ""
        cost = f"{self.evaluations} evaluations"
        return f"<{self.parity} transform by {self.method}: {error}, {cost}{shape}>"
