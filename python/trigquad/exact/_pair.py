"""A function together with its cosine or sine transform."""

import abc
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import (
    Array,
    Parity,
    RealArray,
    as_frequencies,
    as_numbers,
    as_real_array,
    given_frequencies,
    reserve,
)
from trigquad._common.errors import ConvergenceError
from trigquad._paper.parameters import choose_parameters
from trigquad._paper.rule import Rule, check_rule_size, cosine_rule, sine_rule
from trigquad._paper.theorem import as_parameters
from trigquad._stored import Stored
from trigquad.decay import Model

# Of a closed form's temporaries, for each point.
_BYTES_PER_POINT = 128


class Pair(Stored, abc.ABC):
    """A function f on [0, ∞), its cosine or sine transform, and the decay models of both."""

    if TYPE_CHECKING:  # each kind of pair has these as constants, fields or properties

        @property
        def parity(self) -> Parity: ...
        @property
        def decay(self) -> Model: ...
        @property
        def spectrum(self) -> Model: ...

    def f(self, x: ArrayLike) -> Any:
        """The function; for x < 0, its even (cosine) or odd (sine) extension."""
        _reserve_values("x", x)
        points = as_real_array("x", x)
        with np.errstate(over="ignore", under="ignore"):
            return self._extend(self._f(np.abs(points)), points)

    def transform(self, v: ArrayLike | None = None, *, omega: ArrayLike | None = None) -> Any:
        """The exact transform at any real frequencies v, or omega = 2πv."""
        _reserve_values(*given_frequencies(v, omega))
        frequencies, angular = as_frequencies(v, omega)
        with np.errstate(over="ignore", under="ignore"):
            sizes = np.abs(frequencies) / (2 * np.pi if angular else 1)
            return self._extend(self._transform(sizes), frequencies)

    def rule(self, P: int | None = None, L: int | None = None, *, tol: float | None = None) -> Rule:
        """The certified rule for P and L, or for those that `choose_parameters` finds for tol.

        A tol that rounding puts out of reach raises ConvergenceError.

        >>> tq.exact.Sech().rule(tol=1e-10)
        <cosine rule: P=16, L=18, 145 samples, certified error 4.41e-11 for |v| <= 8>
        """
        if tol is None and P is not None and L is not None:
            check_rule_size(*as_parameters(P, L), certified=True)
            make = sine_rule if self.parity == "sine" else cosine_rule
            decay, spectrum, error = self.decay, self.spectrum, self._sample_error(P, L)
            return make(self.f, P, L, decay=decay, spectrum=spectrum, sample_error=error)
        if tol is None or P is not None or L is not None:
            raise TypeError("give either P and L, or tol")
        rule = self.rule(*choose_parameters(self.decay, self.spectrum, tol))
        if rule.error > tol and (room := tol - 1.25 * rule._rounding) > 0:
            rule = self.rule(*choose_parameters(self.decay, self.spectrum, room))
        if rule.error > tol:
            message = (
                f"rounding holds the error at {rule.error:.2e}, above tol = {tol:g}; raise tol"
            )
            raise ConvergenceError(message, rule)
        return rule

    def _extend(self, values: Array, points: RealArray) -> Any:
        return np.asarray(values * np.sign(points) if self.parity == "sine" else values)[()]

    def _sample_error(self, P: int, L: int) -> float:
        """The mean error of the samples, beyond the few roundings that every rule allows."""
        return 0.0

    @abc.abstractmethod
    def _f(self, x: RealArray) -> Array: ...

    @abc.abstractmethod
    def _transform(self, v: RealArray) -> Array: ...


def _reserve_values(name: str, points: ArrayLike) -> None:
    reserve(_BYTES_PER_POINT * as_numbers(name, points).size, "a closed form")
