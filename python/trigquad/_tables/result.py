"""The transform of a table of samples."""

import dataclasses
import math
from dataclasses import dataclass
from typing import Any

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
from trigquad._common.errors import ConvergenceError, warn_caller
from trigquad._common.result import Result
from trigquad._common.workers import as_workers
from trigquad._core.samples import Table
from trigquad._stored import derived
from trigquad._tables import harmonics, stored
from trigquad._tables.deviations import Deviations, Moments
from trigquad._tables.given_end import GivenEnd
from trigquad._tables.model import (
    for_core,
    is_given_function,
)
from trigquad._tables.samples import OfSamples
from trigquad._tables.waves import Kind, Waves, joined, joined_errors, new_rows


class NyquistWarning(UserWarning):
    """The trapezoid rule was asked for a frequency that its samples cannot resolve."""


@dataclass(frozen=True, eq=False, repr=False)
class SampledTransform(OfSamples, Result, kind="sampled transform", version=3):
    """What `cosine_from_samples`, `sine_from_samples` and `fourier_from_samples` return.

    Each method takes any real frequencies, as `v` or as `omega` = 2πv, and `workers`. Its result
    has the batch axes first, and then the shape of the frequencies.

    Attributes
    ----------
    parity : {"cosine", "sine", "fourier"}
        Which transform.
    method : {"trapezoid", "linear", "spline", "loglog"} or None
        How it integrates. None is the trapezoid rule up to `nyquist`, and the spline past it.
    x, y, sigma : ndarray
        `x` ascends. `y` and `sigma` have the samples on their last axis, and include the window.
    """

    parity: Kind

    @classmethod
    def _stored_types(cls, version: int) -> dict[str, Any]:
        return stored.types_in(version, super()._stored_types(version))

    @classmethod
    def _migrate(cls, version: int, state: dict[str, Any]) -> dict[str, Any]:
        return stored.migrated(version, state)

    def _check(self) -> None:
        super()._check()
        stored.check_given_ends(self)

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
            warn_past_nyquist(Frequencies(waves.frequencies, waves.angular), self._model.widest)
        return self._values(waves, shape)

    def grid(self, oversample: int = 1, *, workers: int | None = None) -> tuple[RealArray, Array]:
        """The frequencies v = k/(2L·oversample) from 0 to 1/(2·step), and the integrals there.

        L is the length of the data in whole steps, counted from x = 0 if they start near it. A
        uniform grid takes a DCT-I or DST-I. Any other has its mean step, and stops at
        `max_frequency`. If a tail makes the integral diverge at v = 0, that is left out.
        """
        oversample, threads = as_integer("oversample", oversample, 1), as_workers(workers)
        is_plain = self._interval is None and self._head is None and self._tail is None
        if self.method in ("trapezoid", None) and is_plain:
            table = (self.x, self._steps, self.y)
            if grid := harmonics.natural_grid(self.parity, *table, oversample, threads):
                return grid
        v = harmonics.frequencies(
            self.x, self._steps, self.interval, oversample, self.max_frequency
        )
        waves = Waves.of(self.parity, v, False, threads)._replace(are_harmonics=self.uniform)
        if self._diverges_at_zero:
            waves = waves.part(slice(1, None))
        return waves.frequencies, self._values(waves, waves.frequencies.shape)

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
        return self._deviations.between(waves.only("cosine"), waves.only("sine"), shape)

    @derived
    def error(self) -> float:
        """An estimate of the largest `error_at` of any signal, up to `max_frequency`.

        With the default method it holds past that too. It knows nothing of features between the
        samples, nor of y beyond the interval unless there is a head or a tail. It is infinite if
        the tail makes ∫y diverge.
        """
        rows = np.array(self._model.largest_errors(self.parity != "sine", self.parity != "cosine"))
        own = joined_errors(rows, self.y, self.parity).max(initial=0)
        return float(own + sum(end.error for end in self._given_ends))

    def error_at(
        self,
        v: ArrayLike | None = None,
        *,
        omega: ArrayLike | None = None,
        workers: int | None = None,
    ) -> Any:
        """An estimate of the error of each value: from the spacing of x, and from head and tail."""
        waves, shape = self._waves(v, omega, workers, allow_divergence=True)
        rows = new_rows(self.y, waves)
        self._model.errors(waves, rows)
        errors = self._by_signal(joined_errors(rows, self.y, self.parity))
        for end in self._given_ends:
            errors += end.errors(waves)
        return errors.reshape(self.y.shape[:-1] + shape)[()]

    @derived
    def cosine(self) -> "SampledTransform":
        """C, where the complex transform is C − iS."""
        return self._part("cosine")

    @derived
    def sine(self) -> "SampledTransform":
        """S, where the complex transform is C − iS."""
        return self._part("sine")

    @property
    def nyquist(self) -> float:
        """The frequency v = 1/(2h) of the widest step h."""
        return 0.5 / self._model.widest

    @property
    def max_frequency(self) -> float:
        """`nyquist`, up to which the trapezoid rule serves; infinity for a method without it."""
        return self.nyquist if self.method in ("trapezoid", None) else math.inf

    def __repr__(self) -> str:
        return self._summary(f"{self.parity} transform")

    def _frequencies(self, v: Any, omega: Any) -> Frequencies:
        return as_frequencies(v, omega, self._unit)

    def _variables(self, at: dict[str, Any]) -> dict[str, Any]:
        variables = super()._variables(at)
        return variables if self.sigma is None else variables | {"std": np.asarray(self.std(**at))}

    @derived
    def _model(self) -> Table:
        return Table(for_core(self), self.parity == "sine")

    @derived
    def _given_ends(self) -> list[GivenEnd]:
        ends: list[Any] = [end for end in (self._head, self._tail) if is_given_function(end)]
        return [GivenEnd.of(cosine, sine, self.parity) for cosine, sine in ends]

    @derived
    def _deviations(self) -> Deviations:
        return Deviations(self._model, self.y, self._known_sigma())

    @property
    def _diverges_at_zero(self) -> bool:
        may_diverge = self._model.may_diverge or any(end.may_diverge for end in self._given_ends)
        return self.parity != "sine" and may_diverge

    def _values(self, waves: Waves, shape: tuple[int, ...]) -> Any:
        cosines = new_rows(self.y, waves) if waves.has_cosine else None
        sines = new_rows(self.y, waves) if waves.has_sine else None
        self._model.evaluate(waves, cosines, sines)
        values = self._by_signal(joined(cosines, sines, self.y))
        for end in self._given_ends:
            values += end.values(waves)
        return values.reshape(self.y.shape[:-1] + shape)[()]

    def _waves(
        self, v: Any, omega: Any, workers: int | None, *, allow_divergence: bool = False
    ) -> tuple[Waves, tuple[int, ...]]:
        frequencies, angular = self._frequencies(v, omega)
        if self._diverges_at_zero and not allow_divergence and not frequencies.all():
            raise ConvergenceError(
                f"the {self.parity} transform has no value at frequency 0: the tail falls like 1/x "
                "or slower, so ∫y diverges; leave that frequency out",
                self,
            )
        return Waves.of(self.parity, frequencies, angular, as_workers(workers)), frequencies.shape

    def _part(self, parity: Parity) -> "SampledTransform":
        if parity == self.parity:
            return self
        check_is_fourier(self.parity, parity)
        part = dataclasses.replace(self, parity=parity)
        vars(part)["_model"] = self._model
        return part


def unchecked_values(F: SampledTransform, frequencies: Frequencies) -> Any:
    """With no warning past Nyquist's frequency, for a caller that holds only a part of a table."""
    return F._values(Waves.of(F.parity, *frequencies, 1), frequencies.values.shape)


def moments(F: SampledTransform, frequencies: Frequencies) -> Moments:
    """Unlike standard deviations, those of the parts of a table add up."""
    return F._deviations.moments(Waves.of(F.parity, *frequencies, 1), frequencies.values.shape)


def check_is_fourier(parity: Kind, member: str) -> None:
    if parity != "fourier":
        raise AttributeError(f"a {parity} transform has no {member}; use fourier_from_samples")


def warn_past_nyquist(frequencies: Frequencies, step: float) -> None:
    values, angular = frequencies
    largest = max(values.max(initial=0), -values.min(initial=0))
    omega = float(largest) * (1 if angular else 2 * math.pi)
    if harmonics.is_past_nyquist(omega, step):
        warn_caller(
            f"omega = {omega:.6g} is past the Nyquist frequency, omega = {math.pi / step:.6g} "
            f"(v = {0.5 / step:.6g}), of the widest step, {step:.6g}. The trapezoid rule aliases "
            "there; leave method= out, or sample more densely",
            NyquistWarning,
        )
