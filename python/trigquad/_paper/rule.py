"""The paper's quadrature rule."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import (
    Array,
    Parity,
    RealArray,
    allocate,
    as_even,
    as_finite_array,
    as_frequencies,
    as_nonnegative,
    as_real,
    as_real_array,
    as_signal,
    reserve,
)
from trigquad._common.compiled import is_function
from trigquad._common.fields import check_numbers, require
from trigquad._common.outward import above, roundoff_of
from trigquad._common.result import Result
from trigquad._common.sampler import Function, Sampler
from trigquad._common.workers import as_workers
from trigquad._core.ndct import max_terms
from trigquad._core.rule import evaluate, grid
from trigquad._kernels.series import AngleUnit, as_batch, evaluate_series, new_result
from trigquad._paper.certificate import (
    DEFAULT_EPS,
    Accuracy,
    certificate,
    check_samples,
    check_spectrum,
    covers_dct,
)
from trigquad._paper.theorem import (
    as_certifying_models,
    check_reconstructible,
    reconstruction_bound,
    reconstruction_gain,
)
from trigquad._stored import Stored
from trigquad.decay import Model

# f sees this many points at a time, so that its temporaries stay in the cache.
_POINTS_PER_CALL = 1 << 16


@dataclass(frozen=True, eq=False, repr=False)
class Rule(Result, Stored, kind="rule"):
    """The sampling polynomial c_{P,L} or s_{P,L}. `cosine_rule` and `sine_rule` make one.

    With the models `decay` and `spectrum`, `.error` bounds the distance to the true transform for
    |v| ≤ P/2, and only there. Without them it is infinite.
    """

    parity: Parity
    P: int
    L: int
    samples: Array
    decay: Model | None = None
    spectrum: Model | None = None
    error: float = math.inf
    _rounding: float = math.inf
    _eps: float = DEFAULT_EPS

    @property
    def certified(self) -> bool:
        """Whether `.error` is a finite, proved bound."""
        return self.error < math.inf

    @property
    def reconstruction_error(self) -> float:
        """A bound of |f(x) − R.reconstruct(x)| for 0 ≤ x ≤ P/2, rounding included, or infinity."""
        if self.decay is None or self.spectrum is None or self.L > self.P:
            return math.inf
        exact = reconstruction_bound(self.decay, self.spectrum, self.P, self.L)
        # Each of the two sums adds at most the rule's own rounding, times the gain.
        return above(exact + 2 * reconstruction_gain(self.P, self.L) * self._rounding)

    def __call__(
        self,
        v: ArrayLike | None = None,
        *,
        omega: ArrayLike | None = None,
        workers: int | None = None,
    ) -> Any:
        """The rule at any real frequencies v, or omega = 2πv, by NDCT. It has period P in v."""
        frequencies, angular = as_frequencies(v, omega)
        values, batch = new_result(self.samples, frequencies.shape)
        samples, threads = as_batch(self.samples), as_workers(workers)
        sine = self.parity == "sine"
        evaluate(sine, self.P, self.L, samples, frequencies, angular, batch, self._eps, threads)
        return values[()]

    @property
    def max_frequency(self) -> float:
        """P/2: `error` holds for |v| up to this."""
        return self.P / 2

    def error_at(self, v: ArrayLike | None = None, *, omega: ArrayLike | None = None) -> Any:
        """`error` for each value with |v| ≤ P/2, and infinity for any other."""
        frequencies, angular = as_frequencies(v, omega)
        limit = self.max_frequency * (2 * math.pi if angular else 1)
        errors = allocate(self.samples.shape[:-1] + frequencies.shape, float, "the result")
        errors[...] = np.where(np.abs(frequencies) <= limit, self.error, math.inf)
        return errors[()]

    def grid(self, shift: float = 0.0, *, workers: int | None = None) -> tuple[RealArray, Array]:
        """The frequencies j/L + shift, j = 0..LP/2, and the rule's values there.

        It takes one DCT-I or DST-I, or with a shift one of each. A certified rule takes an NDCT
        instead if LP/2 has a prime factor above 13 or the shift is negative, to keep its bound.

        Parameters
        ----------
        shift : float
            Added to every frequency.
        workers : int, optional
            The number of threads.

        Returns
        -------
        v, values : ndarray
            The frequencies run along the last axis of the values.
        """
        shift, threads = as_real("shift", shift), as_workers(workers)
        count = self.samples.shape[-1]
        reserve(self.samples.nbytes + 16 * count, "the grid")
        v = np.arange(count, dtype=float)
        v /= self.L
        if shift:
            v += shift
        if self.certified and not covers_dct(count - 1, shift):
            return v, self(v, workers=threads)
        values, batch = new_result(self.samples, (count,))
        grid(self.parity == "sine", self.P, self.L, as_batch(self.samples), batch, shift, threads)
        return v, values

    @np.errstate(under="ignore")
    def reconstruct(self, x: ArrayLike, *, workers: int | None = None) -> Any:
        """f_{P,L}(x), the inverse transform of the rule, which is near f(x) for 0 ≤ x ≤ P/2:

            (4/P)·Σ_{n=0..LP/2} R(n/P)·cos(2πnx/P), with the first term halved

        A sine rule has sines in place of the cosines. It needs L ≤ P, and takes two NDCTs.

        Parameters
        ----------
        x : array_like
            The points.
        workers : int, optional
            The number of threads.

        Returns
        -------
        scalar or ndarray
            The batch axes, and then the shape of x.

        Examples
        --------
        >>> R = tq.cosine_rule(lambda x: 1 / np.cosh(np.pi * x), P=24, L=24)
        >>> bool(abs(R.reconstruct(0.3) - 1 / np.cosh(0.3 * np.pi)) < 1e-13)
        True
        """
        check_reconstructible(self.P, self.L)
        points, threads = as_real_array("x", x), as_workers(workers)
        reserve(8 * self.samples.shape[-1] + 2 * self.samples.nbytes, "the reconstruction")
        weights = self.samples / self.P
        weights[..., 0] /= 2
        n = np.arange(weights.shape[-1], dtype=float)
        unit = AngleUnit(divisor=float(self.P**2), in_turns=True)
        coefficients = evaluate_series(self.parity, weights, n, self._eps, unit, threads)
        coefficients *= 4 / self.P
        coefficients[..., 0] /= 2
        unit = AngleUnit(divisor=float(self.P), in_turns=True)
        return evaluate_series(self.parity, coefficients, points, self._eps, unit, threads)[()]

    def __repr__(self) -> str:
        text = f"{self.parity} rule: P={self.P}, L={self.L}, {self.samples.shape[-1]} samples"
        if self.certified:
            text += f", certified error {self.error:.2e} for |v| <= {self.P // 2}"
        return f"<{text}>"

    def _check(self) -> None:
        count = as_even("P", self.P) * as_even("L", self.L) // 2 + 1
        check_numbers("samples", self.samples)
        require(self.samples.shape[-1:] == (count,), "samples", "does not fit P and L")
        require(self.error >= 0, "error", "is out of range")
        require(self._rounding >= 0, "_rounding", "is out of range")
        require(0 < self._eps < 1, "_eps", "is out of range")


def cosine_rule(
    f_or_samples: Function | ArrayLike,
    P: int,
    L: int,
    *,
    decay: Model | None = None,
    spectrum: Model | None = None,
    sample_error: float = 0.0,
) -> Rule:
    """The paper's rule for ∫₀^∞ f(x)·cos(2πvx) dx, meant for |v| ≤ P/2:

        c(v) = f(0)/(2P) + (1/P)·Σ_{n=1..LP/2} f(n/P)·cos(2πnv/P)

    If f is continuous and obeys `decay`, and its transform obeys `spectrum`, the rule's `.error`
    is a proved bound for |v| ≤ P/2. It allows each sample a few roundings in its value and in its
    argument, and `sample_error` more.

    Parameters
    ----------
    f_or_samples : callable or array_like
        The function f, or its LP/2 + 1 samples f(n/P) along the last axis.
    P, L : int
        The samples per unit length, and twice the sampled length. Both are even.
    decay, spectrum : decay.Model, optional
        What is known of f and of its transform. Give both or neither.
    sample_error : float
        The largest error of a sample beyond rounding.

    Returns
    -------
    Rule
        Call it at frequencies.

    Raises
    ------
    ValueError
        If the samples contradict a model.

    Examples
    --------
    >>> R = tq.cosine_rule(lambda x: 1 / np.cosh(np.pi * x), P=24, L=24,
    ...                    decay=tq.decay.Exponential(2, np.pi),
    ...                    spectrum=tq.decay.Exponential(1, np.pi))
    >>> bool(abs(R(0.3) - 0.5 / np.cosh(0.3 * np.pi)) <= R.error < 1e-13), R.certified
    (True, True)
    """
    return _make_rule("cosine", f_or_samples, P, L, decay, spectrum, sample_error)


def sine_rule(
    f_or_samples: Function | ArrayLike,
    P: int,
    L: int,
    *,
    decay: Model | None = None,
    spectrum: Model | None = None,
    sample_error: float = 0.0,
) -> Rule:
    """The paper's rule for ∫₀^∞ f(x)·sin(2πvx) dx; see `cosine_rule`.

        s(v) = (1/P)·Σ_{n=1..LP/2} f(n/P)·sin(2πnv/P)

    A certificate also needs f(0) = 0.

    Parameters
    ----------
    f_or_samples, P, L, decay, spectrum, sample_error
        As for `cosine_rule`.

    Returns
    -------
    Rule
        Call it at frequencies.

    Examples
    --------
    >>> R = tq.sine_rule(lambda x: np.tanh(np.pi * x) / np.cosh(np.pi * x), P=24, L=24)
    >>> bool(abs(R(0.3) - 0.3 / np.cosh(0.3 * np.pi)) < 1e-14)
    True
    """
    return _make_rule("sine", f_or_samples, P, L, decay, spectrum, sample_error)


def _make_rule(
    parity: Parity,
    f_or_samples: Function | ArrayLike,
    P: int,
    L: int,
    decay: Model | None,
    spectrum: Model | None,
    sample_error: float,
) -> Rule:
    P, L = as_even("P", P), as_even("L", L)
    models = None if decay is None and spectrum is None else as_certifying_models(decay, spectrum)
    sample_error = as_nonnegative("sample_error", sample_error)
    check_rule_size(P, L, certified=models is not None)
    samples, accuracy = _as_samples(f_or_samples, P, L)
    rule = Rule(parity, P, L, samples)
    if models is None:
        return rule
    return certify(rule, *models, accuracy._replace(absolute=sample_error))


def certify(rule: Rule, decay: Model, spectrum: Model, accuracy: Accuracy) -> Rule:
    """A plain rule with its certificate, or a ValueError if its samples contradict a model."""
    check_samples(rule.parity, rule.samples, rule.P, decay, accuracy)
    bound = certificate(rule.samples, rule.P, rule.L, decay, spectrum, accuracy)
    error = bound.error if bound.error < math.inf else math.inf  # not NaN, if the sums overflow
    if error < math.inf:
        check_spectrum(*rule.grid(), spectrum, error)
    return replace(
        rule, decay=decay, spectrum=spectrum, error=error, _rounding=bound.rounding, _eps=bound.eps
    )


def check_rule_size(P: int, L: int, *, certified: bool) -> None:
    count = P * L // 2 + 1
    if count > max_terms:
        raise ValueError(
            f"P = {P} and L = {L} need {count} samples, but the limit is {max_terms}; "
            "use a smaller P or L"
        )
    if certified:  # the samples, and the grid that the spectrum is checked on
        reserve(40 * count, "a certified rule")


def _as_samples(f_or_samples: Function | ArrayLike, P: int, L: int) -> tuple[Array, Accuracy]:
    """The samples, and the accuracy of the type that they came in."""
    count = P * L // 2 + 1
    if is_function(f_or_samples):
        sampler = Sampler("f", f_or_samples)
        samples = sample_evenly(sampler, P, count)
        return samples, Accuracy(sampler.roundoff)
    samples = as_signal("samples", f_or_samples)
    if samples.shape[-1:] != (count,):
        raise ValueError(
            f"samples has shape {samples.shape}, but P = {P} and L = {L} need "
            f"LP/2 + 1 = {count} samples along the last axis"
        )
    return as_finite_array("samples", samples, copy=True), Accuracy(roundoff_of(samples))


def sample_evenly(sampler: Sampler, P: int, count: int) -> Array:
    """f(n/P) for n < count."""
    reserve(8 * count, "the samples")
    samples = np.empty(0)
    for begin in range(0, count, _POINTS_PER_CALL):
        end = min(count, begin + _POINTS_PER_CALL)
        values = sampler(np.arange(begin, end, dtype=float) / P)
        if begin == 0:
            samples = new_result(values, (count,))[0]
        elif values.dtype.kind == "c" and samples.dtype.kind != "c":
            real_samples, samples = samples, new_result(values, (count,))[0]
            samples[..., :begin] = real_samples[..., :begin]
        samples[..., begin:end] = values
    return samples
