"""The paper's quadrature rule."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from trigquad._arguments import (
    Array,
    Parity,
    RealArray,
    as_even,
    as_finite_array,
    as_frequencies,
    as_numbers,
    as_real,
    reserve,
)
from trigquad._core.ndct import max_terms
from trigquad._core.rule import evaluate, grid
from trigquad._sampler import Function, Sampler
from trigquad._series import as_batch, new_result
from trigquad._stored import Stored
from trigquad._workers import as_workers

# Of the NDCT, relative to Σ|f(n/P)|/P.
_EPS = 1e-14
# f sees this many points at a time, so that its temporaries stay in the cache.
_POINTS_PER_CALL = 1 << 16


@dataclass(frozen=True, eq=False, repr=False)
class Rule(Stored, kind="rule"):
    """The sampling polynomial c_{P,L} or s_{P,L}. `cosine_rule` and `sine_rule` make one."""

    parity: Parity
    P: int
    L: int
    samples: Array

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
        evaluate(sine, self.P, self.L, samples, frequencies, angular, batch, _EPS, threads)
        return values[()]

    def grid(self, shift: float = 0.0, *, workers: int | None = None) -> tuple[RealArray, Array]:
        """The frequencies j/L + shift, j = 0..LP/2, and the rule's values there.

        It takes one DCT-I or DST-I, or with a shift one of each.
        """
        shift, threads = as_real("shift", shift), as_workers(workers)
        count = self.samples.shape[-1]
        reserve(self.samples.nbytes + 16 * count, "the grid")
        values, batch = new_result(self.samples, (count,))
        grid(self.parity == "sine", self.P, self.L, as_batch(self.samples), batch, shift, threads)
        v = np.arange(count, dtype=float)
        v /= self.L
        if shift:
            v += shift
        return v, values

    def __repr__(self) -> str:
        return f"<{self.parity} rule: P={self.P}, L={self.L}, {self.samples.shape[-1]} samples>"


def cosine_rule(f_or_samples: Function | ArrayLike, P: int, L: int) -> Rule:
    """The paper's rule for ∫₀^∞ f(x)·cos(2πvx) dx, meant for |v| ≤ P/2:

        c(v) = f(0)/(2P) + (1/P)·Σ_{n=1..LP/2} f(n/P)·cos(2πnv/P)

    P, the samples per unit length, and L, twice the sampled length, are even. Give the function
    f, or its LP/2 + 1 samples f(n/P) along the last axis.

    >>> R = tq.cosine_rule(lambda x: 1 / np.cosh(np.pi * x), P=24, L=24)
    >>> bool(abs(R(0.3) - 0.5 / np.cosh(0.3 * np.pi)) < 1e-14)
    True
    """
    return _make_rule("cosine", f_or_samples, P, L)


def sine_rule(f_or_samples: Function | ArrayLike, P: int, L: int) -> Rule:
    """The paper's rule for ∫₀^∞ f(x)·sin(2πvx) dx; see `cosine_rule`.

        s(v) = (1/P)·Σ_{n=1..LP/2} f(n/P)·sin(2πnv/P)

    >>> R = tq.sine_rule(lambda x: np.tanh(np.pi * x) / np.cosh(np.pi * x), P=24, L=24)
    >>> bool(abs(R(0.3) - 0.3 / np.cosh(0.3 * np.pi)) < 1e-14)
    True
    """
    return _make_rule("sine", f_or_samples, P, L)


def _make_rule(parity: Parity, f_or_samples: Function | ArrayLike, P: int, L: int) -> Rule:
    P, L = as_even("P", P), as_even("L", L)
    count = P * L // 2 + 1
    if count > max_terms:
        raise ValueError(
            f"P = {P} and L = {L} need {count} samples, but the limit is {max_terms}; "
            "use a smaller P or L"
        )
    if callable(f_or_samples):
        return Rule(parity, P, L, _sample(Sampler("f", f_or_samples), P, count))
    samples = as_numbers("samples", f_or_samples)
    if samples.shape[-1:] != (count,):
        raise ValueError(
            f"samples has shape {samples.shape}, but P = {P} and L = {L} need "
            f"LP/2 + 1 = {count} samples along the last axis"
        )
    return Rule(parity, P, L, as_finite_array("samples", samples, copy=True))


def _sample(sampler: Sampler, P: int, count: int) -> Array:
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
