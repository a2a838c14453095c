"""The transform of a table of samples."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from trigquad._arguments import (
    Array,
    Frequencies,
    Parity,
    RealArray,
    allocate,
    as_frequencies,
    as_integer,
    is_finite,
    reserve,
)
from trigquad._result import BatchLabels, Result
from trigquad._samples import noise
from trigquad._samples.attenuated import MIN_PANELS, AttenuatedSum
from trigquad._samples.estimate import interpolation_error, position_error
from trigquad._samples.interpolant import Interpolant
from trigquad._samples.mesh import Mesh, Steps
from trigquad._samples.trapezoid import Trapezoid
from trigquad._samples.waves import ACCURACY, Waves, as_rows, from_rows, slices
from trigquad._stored import Stored, derived
from trigquad._workers import as_workers

MethodName = Literal["trapezoid", "linear", "spline"]
METHODS: tuple[MethodName, ...] = get_args(MethodName)

_NUMBERS_PER_PASS = 1 << 20  # of a batch, which bounds the temporaries
_TEMPORARIES = 6
_BYTES_TO_ESTIMATE = 256  # for each sample
_NYQUIST_SLACK = 1 + 1e-6
_MAX_ANGLE = 1e280
_MIN_FREQUENCIES = 32  # among which the trapezoid rule's largest error is sought


class NyquistWarning(UserWarning):
    """The trapezoid rule was asked for a frequency that its samples cannot resolve."""


@dataclass(frozen=True, eq=False, repr=False)
class SampledTransform(Result, Stored, kind="sampled transform", version=2):
    """What `cosine_from_samples` and `sine_from_samples` return.

    `x` ascends. `y` and `sigma` have the samples on their last axis, and include the window.
    """

    parity: Parity
    method: MethodName
    x: RealArray
    y: Array
    sigma: RealArray | None
    _steps: Steps | None
    _interval: tuple[float, float] | None
    _unit: str | None  # of x
    _labels: BatchLabels | None
    # From a pickle of format 1, which goes on stating the errors that it stated.
    _plain_errors: bool = False

    @classmethod
    def _migrate(cls, version: int, state: dict[str, Any]) -> dict[str, Any]:
        added = {"_unit": None, "_labels": None, "_plain_errors": True}
        return state | added if version == 1 else state

    def __call__(
        self,
        v: ArrayLike | None = None,
        *,
        omega: ArrayLike | None = None,
        workers: int | None = None,
    ) -> Any:
        """The integral at any real frequencies v, or omega = 2πv. Batch axes come first."""
        waves, shape = self._waves(v, omega, workers)
        if self.method == "trapezoid":
            warn_past_nyquist(waves.top, self._mesh.widest)
        return self._values(waves, shape)

    def _values(self, waves: Waves, shape: tuple[int, ...]) -> Any:
        return from_rows(self._integrals(self._method, waves), self.y, shape)[()]

    def grid(self, oversample: int = 1, *, workers: int | None = None) -> tuple[RealArray, Array]:
        """The frequencies v = k/(2L·oversample) from 0 to 1/(2·step), and the integrals there.

        L is the length of the data in whole steps, counted from x = 0 if they start near it. A
        uniform grid takes a DCT-I or DST-I. Any other has its mean step, and its trapezoid rule
        stops at `nyquist`.
        """
        waves = self._harmonics(as_integer("oversample", oversample, 1), as_workers(workers))
        values = self._integrals(self._method, waves)
        return waves.frequencies, from_rows(values, self.y, (waves.count,))

    def std(
        self,
        v: ArrayLike | None = None,
        *,
        omega: ArrayLike | None = None,
        workers: int | None = None,
    ) -> Any:
        """The standard deviation that `sigma` gives the integral, by exact linear propagation."""
        waves, shape = self._waves(v, omega, workers)
        sigma, units = self._unit_errors()
        values = _by_rows(lambda rows: noise.variances(self._method, waves, rows), sigma, waves)
        np.sqrt(values, out=values)
        values *= units
        return self._for_each_signal(values, shape)[()]

    def cov(
        self,
        v: ArrayLike | None = None,
        *,
        omega: ArrayLike | None = None,
        workers: int | None = None,
    ) -> Any:
        """The covariance between each two of M frequencies, in O(N·M²) for N samples."""
        waves, shape = self._waves(v, omega, workers)
        sigma, units = self._unit_errors()
        matrices = noise.covariances(self._method, waves, sigma)
        matrices *= units[:, :, None] ** 2
        return self._for_each_signal(matrices, shape + shape)[()]

    @derived
    def error(self) -> float:
        """An estimate of the largest discretisation error of any signal, at any frequency.

        For the trapezoid rule it covers frequencies up to `nyquist`. It knows nothing of y beyond
        the interval, nor of features between the samples.
        """
        if self.method != "trapezoid":
            return float(self._reference[1].max(initial=0))
        waves = self._harmonics(2, as_workers(None))
        if not self.uniform:  # its harmonics stop short of `nyquist`, where the error is greatest
            waves = waves.at(np.linspace(0, self.nyquist, waves.count + _MIN_FREQUENCIES))
        errors = self._errors(waves)
        a, b = self.interval
        if not 0 <= a <= b - a:  # the phase of the distance to 0 turns between these frequencies
            errors = np.hypot(errors, self._errors(waves.other()))
        # The phase turns by at most π/4 from a peak to the nearest of the frequencies.
        return math.sqrt(2) * float(errors.max(initial=0))

    def error_at(
        self,
        v: ArrayLike | None = None,
        *,
        omega: ArrayLike | None = None,
        workers: int | None = None,
    ) -> Any:
        """As `error`, for each signal and frequency: far less for a trapezoid rule at low ones."""
        waves, shape = self._waves(v, omega, workers)
        return self._errors(waves).reshape(self.y.shape[:-1] + shape)[()]

    @property
    def certified(self) -> bool:
        """Never: samples alone prove nothing about what lies between them."""
        return False

    @property
    def interval(self) -> tuple[float, float]:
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

    def _frequencies(self, v: Any, omega: Any) -> Frequencies:
        return as_frequencies(v, omega, self._unit)

    def _batch_labels(self) -> BatchLabels | None:
        return self._labels

    def _tabulate(self, name: str, given: Any) -> tuple[Any, dict[str, Any]]:
        numbers, variables = super()._tabulate(name, given)
        if self.sigma is not None:
            variables["std"] = np.asarray(self.std(**{name: numbers}))
        return numbers, variables

    def __repr__(self) -> str:
        batch = f", batch {self.y.shape[:-1]}" if self.y.ndim > 1 else ""
        return (
            f"<{self.parity} transform of {self.x.size} {'' if self.uniform else 'non-'}uniform "
            f"samples on [{self.interval[0]:g}, {self.interval[1]:g}]: {self.method}{batch}"
            f"{'' if self.sigma is None else ', with sigma'}>"
        )

    @derived
    def _mesh(self) -> Mesh:
        return Mesh.of(self.x, self._steps, self._interval)

    @derived
    def _method(self) -> noise.Method:
        if self.method == "trapezoid":
            return Trapezoid(self._mesh)
        return _interpolant(self._mesh, self.method == "spline")

    @derived
    def _reference(self) -> tuple[Interpolant, RealArray]:
        """The interpolant that errors are measured by, and its own error for each signal."""
        reserve(_BYTES_TO_ESTIMATE * self.x.size, "the error estimate")
        kinds = (False, True) if self.method == "trapezoid" else (self.method == "spline",)
        candidates = [_interpolant(self._mesh, cubic) for cubic in kinds]
        errors = [self._error_of(candidate) for candidate in candidates]
        return min(zip(candidates, errors, strict=True), key=lambda pair: pair[1].sum())

    def _error_of(self, interpolant: Interpolant) -> RealArray:
        rounding = ACCURACY * Trapezoid(self._mesh).weights

        def estimate(rows: RealArray) -> RealArray:
            errors = interpolation_error(interpolant, rows, check_ends=not self._plain_errors)
            errors += position_error(self._mesh, rows)
            return (errors + np.abs(rows) @ rounding)[:, None]

        return self._sizes(_by_rows(estimate, as_rows(self.y)))

    def _errors(self, waves: Waves) -> RealArray:
        reference, errors = self._reference
        if self.method != "trapezoid":
            return errors + waves.zeros(len(errors))
        gaps = self._integrals(self._method, waves) - self._integrals(reference, waves)
        return errors + self._sizes(gaps)

    def _sizes(self, rows: RealArray) -> RealArray:
        """Absolute values, with one row for each signal."""
        return np.hypot(rows[0::2], rows[1::2]) if self.y.dtype.kind == "c" else np.abs(rows)

    def _waves(
        self, v: ArrayLike | None, omega: ArrayLike | None, workers: int | None
    ) -> tuple[Waves, tuple[int, ...]]:
        frequencies, angular = self._frequencies(v, omega)
        waves = Waves(self.parity, frequencies.reshape(-1), angular, as_workers(workers))
        if waves.top * max(self._mesh.reach, 1) > _MAX_ANGLE:
            name = "omega" if angular else "v"
            raise ValueError(f"{name} is too large: ω and ω·x must stay below {_MAX_ANGLE:g}")
        return waves, frequencies.shape

    def _harmonics(self, oversample: int, workers: int) -> Waves:
        mesh, (a, b) = self._mesh, self.interval
        step = float(mesh.points[-1] - mesh.points[0]) / (self.x.size - 1)
        step = mesh.lattice.step if mesh.lattice else step
        length = b if 0 <= a <= b - a else mesh.ends[1] - mesh.ends[0]
        cells = oversample * max(self.x.size - 1, math.ceil(length / step - 1e-3))
        reserve(8 * _TEMPORARIES * cells, "the grid")
        v = np.arange(cells + 1, dtype=float) / (2 * cells * step)
        if self.method == "trapezoid":
            v = v[v <= self.nyquist * _NYQUIST_SLACK]
        return Waves(self.parity, v, False, workers, harmonic=self.uniform)

    def _integrals(self, method: noise.Method, waves: Waves) -> RealArray:
        signals = as_rows(self.y)

        def integrate(rows: RealArray) -> RealArray:
            is_kept = method is self._method and rows is signals
            return (self._integrator if is_kept else method.integrator(rows))(waves)

        return _by_rows(integrate, signals, waves)

    @derived
    def _integrator(self) -> Callable[[Waves], Array]:
        """Kept between calls, if the signals are few enough to be taken in one pass."""
        return self._method.integrator(as_rows(self.y))

    def _unit_errors(self) -> tuple[RealArray, RealArray]:
        """Rows of σ whose squares neither overflow nor vanish, and the factor that each lost."""
        if self.sigma is None:
            raise ValueError("this transform has no uncertainties; make it with sigma=")
        rows = as_rows(self.sigma)
        units = rows.max(axis=1, keepdims=True)
        return rows / np.where(units > 0, units, 1), units

    def _for_each_signal(self, values: RealArray, shape: tuple[int, ...]) -> RealArray:
        """From values for each row of σ, which signals may share."""
        values = values.reshape(np.shape(self.sigma)[:-1] + shape)  # type: ignore[arg-type]
        if values.shape == self.y.shape[:-1] + shape:
            return values
        result = allocate(self.y.shape[:-1] + shape, float, "the result")
        result[...] = values
        return result


def warn_past_nyquist(omega: float, step: float) -> None:
    """Blames the caller of the caller."""
    if omega * step > math.pi * _NYQUIST_SLACK:
        warnings.warn(
            f"omega = {omega:.6g} is past the Nyquist frequency, omega = {math.pi / step:.6g} "
            f"(v = {0.5 / step:.6g}), of the widest step, {step:.6g}. The trapezoid rule aliases "
            "there; use method='linear' or 'spline', or sample more densely",
            NyquistWarning,
            stacklevel=3,
        )


def _interpolant(mesh: Mesh, cubic: bool) -> Interpolant:
    reserve(8 * _TEMPORARIES * mesh.points.size * (1 if mesh.lattice else 3), "the interpolant")
    if mesh.lattice and mesh.edges.size > MIN_PANELS:
        return AttenuatedSum(mesh, mesh.lattice, cubic)
    return Interpolant(mesh, cubic)


def _by_rows(
    compute: Callable[[RealArray], RealArray], rows: RealArray, waves: Waves | None = None
) -> RealArray:
    """A row of results, one for each wave or just one, for each row; a few rows at a time."""
    columns = 1 if waves is None else waves.count
    length = rows.shape[1] + columns
    per_pass = max(_NUMBERS_PER_PASS // length, 1 if waves is None else 2 * waves.workers)
    reserve(
        8 * (len(rows) * columns + _TEMPORARIES * min(per_pass, len(rows)) * length), "the work"
    )
    with np.errstate(all="ignore"):
        if 0 < len(rows) <= per_pass and columns > 0:
            result = compute(rows)
        else:
            result = np.empty((len(rows), columns))
            for part in slices(len(rows) if columns else 0, per_pass):
                result[part] = compute(rows[part])
    if not is_finite(result):
        raise ValueError("the result overflows; rescale x or y toward 1")
    return result
