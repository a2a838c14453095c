"""The transform of a table of samples."""

import dataclasses
import math
import warnings
from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import (
    Array,
    Frequencies,
    Parity,
    RealArray,
    as_frequencies,
    as_integer,
)
from trigquad._common.errors import ConvergenceError
from trigquad._common.result import BatchLabels, Result
from trigquad._common.units import StoredUnit
from trigquad._common.workers import as_workers
from trigquad._stored import Stored, derived
from trigquad._tables import harmonics, signals, stored
from trigquad._tables.deviations import Deviations
from trigquad._tables.end_fit import EndFit
from trigquad._tables.ends import FittedEnd
from trigquad._tables.errors import ErrorEstimate
from trigquad._tables.given_end import GivenEnd
from trigquad._tables.integral import Integral
from trigquad._tables.laws import LawName, Side
from trigquad._tables.mesh import Mesh, Steps
from trigquad._tables.waves import Waves, as_rows

MethodName = Literal["trapezoid", "linear", "spline"]
METHODS: tuple[MethodName, ...] = get_args(MethodName)
Kind = Literal[Parity, "fourier"]
# A law to fit, or the cosine and the sine transform of the user's function.
StoredEnd = LawName | tuple[Any, Any] | None

_MAX_ANGLE = 1e280
_MIN_FREQUENCIES = 32  # among which the trapezoid rule's largest error is sought
# What the cosine and the sine of a complex transform have in common with it.
_SHARED = ("_mesh", "_integral", "_ends")


class NyquistWarning(UserWarning):
    """The trapezoid rule was asked for a frequency that its samples cannot resolve."""


@dataclass(frozen=True, eq=False, repr=False)
class SampledTransform(Result, Stored, kind="sampled transform", version=3):
    """What `cosine_from_samples`, `sine_from_samples` and `fourier_from_samples` return.

    Each method takes any real frequencies, as `v` or as `omega` = 2πv, and `workers`. Its result
    has the batch axes first, and then the shape of the frequencies.

    Attributes
    ----------
    parity : {"cosine", "sine", "fourier"}
        Which transform.
    method : {"trapezoid", "linear", "spline"}
        How it integrates.
    x, y, sigma : ndarray
        `x` ascends. `y` and `sigma` have the samples on their last axis, and include the window.
    """

    parity: Kind
    method: MethodName
    x: RealArray
    y: Array
    sigma: RealArray | None
    _steps: Steps | None
    _interval: tuple[float, float] | None
    _unit: StoredUnit | None  # of x
    _labels: BatchLabels | None
    _head: StoredEnd
    _tail: StoredEnd

    @classmethod
    def _stored_types(cls, version: int) -> dict[str, Any]:
        return stored.types_in(version, super()._stored_types(version))

    @classmethod
    def _migrate(cls, version: int, state: dict[str, Any]) -> dict[str, Any]:
        return stored.migrated(version, state)

    def _check(self) -> None:
        stored.check(self)

    def __call__(
        self,
        v: ArrayLike | None = None,
        *,
        omega: ArrayLike | None = None,
        workers: int | None = None,
    ) -> Any:
        """The integral."""
        waves, shape = self._waves(v, omega, workers)
        if self.method == "trapezoid":
            warn_past_nyquist(waves.top, self._mesh.widest)
        return self._values(waves, shape)

    def grid(self, oversample: int = 1, *, workers: int | None = None) -> tuple[RealArray, Array]:
        """The frequencies v = k/(2L·oversample) from 0 to 1/(2·step), and the integrals there.

        L is the length of the data in whole steps, counted from x = 0 if they start near it. A
        uniform grid takes a DCT-I or DST-I. Any other has its mean step, and its trapezoid rule
        stops at `nyquist`. If a tail makes the integral diverge at v = 0, that is left out.
        """
        oversample, threads = as_integer("oversample", oversample, 1), as_workers(workers)
        is_plain = self._interval is None and self._head is None and self._tail is None
        if self.method == "trapezoid" and is_plain:
            table = (self.x, self._steps, self.y)
            if grid := harmonics.natural_grid(self.parity, *table, oversample, threads):
                return grid
        waves = self._harmonics(oversample, threads)
        if self._diverges_at_zero:
            waves = waves.at(waves.frequencies[1:])
        return waves.frequencies, self._values(waves, (waves.count,))

    def std(
        self,
        v: ArrayLike | None = None,
        *,
        omega: ArrayLike | None = None,
        workers: int | None = None,
    ) -> Any:
        """The standard deviation that `sigma` gives the integral, by linear propagation.

        That of a complex value is the root mean square of the modulus of its error.
        """
        waves, shape = self._waves(v, omega, workers)
        return self._deviations.std(waves, shape)

    def polar_std(
        self,
        v: ArrayLike | None = None,
        *,
        omega: ArrayLike | None = None,
        workers: int | None = None,
    ) -> tuple[Any, Any]:
        """The standard deviations of the modulus, and of the phase in radians.

        They are linear in `sigma`, and so hold where the modulus is well above its own error.

        >>> x = np.linspace(0, 20, 401)
        >>> F = tq.fourier_from_samples(np.exp(-x), x, sigma=0.01)
        >>> np.round(F.polar_std(omega=2), 3)
        array([0.007, 0.016])
        """
        waves, shape = self._waves(v, omega, workers)
        return self._deviations.polar(waves, self._values(waves, shape), shape)

    def cov(
        self,
        v: ArrayLike | None = None,
        *,
        omega: ArrayLike | None = None,
        workers: int | None = None,
    ) -> Any:
        """The covariance between each two of M frequencies, in O(N·M²) for N samples.

        For complex values it is the mean of δF(v₁)·conj(δF(v₂)).
        """
        waves, shape = self._waves(v, omega, workers)
        return self._deviations.cov(waves, shape)

    def cross_cov(
        self,
        v: ArrayLike | None = None,
        *,
        omega: ArrayLike | None = None,
        workers: int | None = None,
    ) -> Any:
        """The covariance of `cosine` at each frequency, down, with `sine` at each, across."""
        check_is_fourier(self.parity, "cross_cov")
        waves, shape = self._waves(v, omega, workers)
        return self._deviations.between(waves.of("cosine"), waves.of("sine"), shape)

    @derived
    def error(self) -> float:
        """An estimate of the largest `error_at` of any signal, up to `max_frequency`.

        It knows nothing of features between the samples, nor of y beyond the interval unless there
        is a head or a tail. It is infinite if the tail makes ∫y diverge.
        """
        errors = self._estimate.flat
        if self.method == "trapezoid":
            waves = self._harmonics(2, as_workers(None))
            if not self.uniform:  # its harmonics stop short of `nyquist`, where errors are greatest
                waves = waves.at(np.linspace(0, self.nyquist, waves.count + _MIN_FREQUENCIES))
            errors = self._estimate.coarse(waves)
            a, b = self.interval
            # The phase of the distance to 0 turns between these frequencies.
            if not 0 <= a <= b - a and self.parity != "fourier":
                errors = np.hypot(errors, self._estimate.coarse(waves.other()))
            # The phase turns by at most π/4 from a peak to the nearest of the frequencies.
            errors = math.sqrt(2) * errors
        errors = errors + sum(end.largest_errors() for end in self._ends.values())
        return float(signals.error_sizes(errors, self.y, self.parity).max(initial=0))

    def error_at(
        self,
        v: ArrayLike | None = None,
        *,
        omega: ArrayLike | None = None,
        workers: int | None = None,
    ) -> Any:
        """An estimate of the error of each value: from the spacing of x, and from head and tail."""
        waves, shape = self._waves(v, omega, workers, allow_divergence=True)
        errors = self._estimate.at(waves) + sum(end.errors(waves) for end in self._ends.values())
        sizes = signals.error_sizes(errors, self.y, self.parity)
        return sizes.reshape(self.y.shape[:-1] + shape)[()]

    @derived
    def cosine(self) -> "SampledTransform":
        """C, where the complex transform is C − iS."""
        return self._part("cosine")

    @derived
    def sine(self) -> "SampledTransform":
        """S, where the complex transform is C − iS."""
        return self._part("sine")

    @property
    def head(self) -> EndFit | None:
        """The law that was fitted toward 0, with its parameters; None if none was."""
        return self._describe("head")

    @property
    def tail(self) -> EndFit | None:
        """The law that was fitted toward infinity, with its parameters; None if none was."""
        return self._describe("tail")

    @property
    def certified(self) -> bool:
        """Never: samples alone prove nothing about what lies between them."""
        return False

    @property
    def interval(self) -> tuple[float, float]:
        """The part of the integral that the samples give. A head and a tail lie outside it."""
        return self._interval or (float(self.x[0]), float(self.x[-1]))

    @property
    def uniform(self) -> bool:
        """Whether x is evenly spaced, to within its own rounding."""
        return self._mesh.lattice is not None

    @property
    def nyquist(self) -> float:
        """The frequency v = 1/(2h) of the widest step h."""
        return 0.5 / self._mesh.widest

    @property
    def max_frequency(self) -> float:
        """`error` holds for |v| up to this: `nyquist` for the trapezoid rule, else infinity."""
        return self.nyquist if self.method == "trapezoid" else math.inf

    def __repr__(self) -> str:
        notes: list[str] = [self.method]
        notes += [f"batch {self.y.shape[:-1]}"] * (self.y.ndim > 1)
        notes += ["with sigma"] * (self.sigma is not None)
        for side, end in (("head", self._head), ("tail", self._tail)):
            notes += [f"{end if isinstance(end, str) else 'given'} {side}"] * (end is not None)
        return (
            f"<{self.parity} transform of {self.x.size} {'' if self.uniform else 'non-'}uniform "
            f"samples on [{self.interval[0]:g}, {self.interval[1]:g}]: {', '.join(notes)}>"
        )

    def _frequencies(self, v: Any, omega: Any) -> Frequencies:
        return as_frequencies(v, omega, self._unit)

    def _batch_labels(self) -> BatchLabels | None:
        return self._labels

    def _variables(self, at: dict[str, Any]) -> dict[str, Any]:
        variables = super()._variables(at)
        return variables if self.sigma is None else variables | {"std": np.asarray(self.std(**at))}

    @derived
    def _mesh(self) -> Mesh:
        return Mesh.of(self.x, self._steps, self._interval)

    @derived
    def _integral(self) -> Integral:
        return Integral(self._mesh, self.method, as_rows(self.y))

    @derived
    def _estimate(self) -> ErrorEstimate:
        return ErrorEstimate(self._integral, self._sigma_rows())

    @derived
    def _ends(self) -> dict[Side, FittedEnd | GivenEnd]:
        ends: dict[Side, FittedEnd | GivenEnd] = {}
        sides: dict[Side, StoredEnd] = {"head": self._head, "tail": self._tail}
        for side, end in sides.items():
            if isinstance(end, str):
                is_sine = self.parity == "sine"
                ends[side] = FittedEnd(side, end, self._integral, self._sigma_rows(), is_sine)
            elif end is not None:
                ends[side] = GivenEnd(end, self.y)
        return ends

    @derived
    def _deviations(self) -> Deviations:
        if self.sigma is None:
            raise ValueError("this transform has no uncertainties; make it with sigma=")
        fitted = [end for end in self._ends.values() if isinstance(end, FittedEnd)]
        return Deviations(self._integral, self.y, self.sigma, fitted)

    @property
    def _diverges_at_zero(self) -> bool:
        return self.parity != "sine" and any(end.is_slow for end in self._ends.values())

    def _sigma_rows(self) -> RealArray | None:
        return None if self.sigma is None else signals.sigma_rows(self.sigma, self.y)

    def _values(self, waves: Waves, shape: tuple[int, ...]) -> Any:
        rows = self._integral(waves)
        for end in self._ends.values():
            rows += end.values(waves)
        return signals.values_from_rows(rows, self.y, shape)[()]

    def _waves(
        self, v: Any, omega: Any, workers: int | None, *, allow_divergence: bool = False
    ) -> tuple[Waves, tuple[int, ...]]:
        frequencies, angular = self._frequencies(v, omega)
        parity = signals.WAVES[self.parity]
        waves = Waves(parity, frequencies.reshape(-1), angular, as_workers(workers))
        if waves.top * max(self._mesh.reach, 1) > _MAX_ANGLE:
            name = "omega" if angular else "v"
            raise ValueError(f"{name} is too large: ω and ω·x must stay below {_MAX_ANGLE:g}")
        if self._diverges_at_zero and not allow_divergence and not frequencies.all():
            raise ConvergenceError(
                f"the {self.parity} transform has no value at frequency 0: the tail falls like 1/x "
                "or slower, so ∫y diverges; leave that frequency out",
                self,
            )
        return waves, frequencies.shape

    def _harmonics(self, oversample: int, workers: int) -> Waves:
        top = self.nyquist if self.method == "trapezoid" else math.inf
        v = harmonics.frequencies(self._mesh, self.interval, oversample, top)
        return Waves(signals.WAVES[self.parity], v, False, workers, harmonic=self.uniform)

    def _describe(self, side: Side) -> EndFit | None:
        end, parts = self._ends.get(side), (2,) * (self.y.dtype.kind == "c")
        if not isinstance(end, FittedEnd):
            return None
        return dataclasses.replace(end.describe(self.y.shape[:-1] + parts), _unit=self._unit)

    def _part(self, parity: Parity) -> "SampledTransform":
        if parity == self.parity:
            return self
        check_is_fourier(self.parity, parity)
        part = dataclasses.replace(self, parity=parity)
        vars(part).update({name: getattr(self, name) for name in _SHARED})
        return part


def check_is_fourier(parity: Kind, member: str) -> None:
    if parity != "fourier":
        raise AttributeError(f"a {parity} transform has no {member}; use fourier_from_samples")


def warn_past_nyquist(omega: float, step: float) -> None:
    """Blames the caller of the caller."""
    if omega * step > math.pi * harmonics.NYQUIST_SLACK:
        warnings.warn(
            f"omega = {omega:.6g} is past the Nyquist frequency, omega = {math.pi / step:.6g} "
            f"(v = {0.5 / step:.6g}), of the widest step, {step:.6g}. The trapezoid rule aliases "
            "there; use method='linear' or 'spline', or sample more densely",
            NyquistWarning,
            stacklevel=3,
        )
