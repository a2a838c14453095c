"""The whole error of a computed rule. docs/guarantees.md states the hypotheses and the proof."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trigquad._common.arguments import Array, Parity, RealArray
from trigquad._common.outward import TINY, UNIT_ROUNDOFF, above
from trigquad._core.dct import has_bounded_rounding
from trigquad._core.ndct import error_bound as ndct_error_bound
from trigquad._paper.theorem import error_bound
from trigquad.decay import Model

# Of the NDCT, relative to Σ|f(n/P)|/P. The slower one serves where it lowers the certificate.
DEFAULT_EPS, _FINEST_EPS = 1e-14, 1e-15
# The hypothesis on a sample: the roundings allowed in its value, and in its argument n/P.
_VALUE_ROUNDINGS, _ARGUMENT_ROUNDINGS = 16, 8
# In a frequency that `grid` returns.
_FREQUENCY_ROUNDINGS = 3
# The least normal number of float64, float32 and float16, by their unit roundoffs.
_UNDERFLOW_LEVELS = {UNIT_ROUNDOFF: TINY, 2.0**-24: 2.0**-126, 2.0**-11: 2.0**-14}
# Samples are examined this many at a time, so that the temporaries stay in the cache.
_BLOCK = 1 << 13


class Accuracy(NamedTuple):
    """How well the samples are known."""

    roundoff: float = UNIT_ROUNDOFF  # of the type that they were computed in
    absolute: float = 0.0  # a further error of each

    @property
    def underflow(self) -> float:
        """Below this, the type has no relative accuracy."""
        return _UNDERFLOW_LEVELS[self.roundoff]


class Certificate(NamedTuple):
    quadrature: float  # `error_bound`
    rounding: float  # hardly depends on P and L once f is resolved
    eps: float  # the NDCT's, for which `rounding` holds

    @property
    def error(self) -> float:
        return above(self.quadrature + self.rounding)


def certificate(
    samples: Array, P: int, L: int, decay: Model, spectrum: Model, accuracy: Accuracy
) -> Certificate:
    """A bound of the error of R(v) and R.grid() for |v| ≤ P/2, in every row of `samples`."""
    count = samples.shape[-1]
    mass, variation = _mass_and_variation(samples, P)
    quadrature = error_bound(decay, spectrum, P, L)
    of_samples = accuracy.roundoff * (_VALUE_ROUNDINGS * mass + _ARGUMENT_ROUNDINGS * variation)
    of_samples += (accuracy.absolute + accuracy.underflow) * count / P
    # Summation by parts gives |v·R′(v)| ≤ π·(mass + variation) for |v| ≤ P/2.
    of_frequencies = _FREQUENCY_ROUNDINGS * UNIT_ROUNDOFF * math.pi * (mass + variation)
    # A shifted grid takes two transforms, and a product of two phases for each sample.
    of_grid = (2 * (12 * math.log2(2 * count) + 128) + 32) * UNIT_ROUNDOFF

    def with_eps(eps: float) -> Certificate:
        of_sums = max(of_grid, ndct_error_bound(count, eps)) * mass
        return Certificate(
            quadrature, above(of_samples + of_frequencies + of_sums + count * TINY), eps
        )

    default, finest = with_eps(DEFAULT_EPS), with_eps(_FINEST_EPS)
    return finest if finest.error < 0.99 * default.error else default


def covers_dct(N: int, shift: float) -> bool:
    """Whether the certificate holds for a grid that is computed by DCT and DST.

    A large prime factor may bring in a convolution, whose error is bounded only in norm. A
    negative shift cancels against j/L, so the frequencies are not within a few roundings.
    """
    return has_bounded_rounding(N) and shift >= 0


def check_samples(parity: Parity, samples: Array, P: int, decay: Model, accuracy: Accuracy) -> None:
    """Refuse samples that contradict the hypotheses on f."""
    with np.errstate(over="ignore", under="ignore"):
        largest = _check_decay(samples, P, decay, accuracy)
    origin = float(np.abs(samples[..., 0]).max(initial=0))
    noise = accuracy.absolute + _VALUE_ROUNDINGS * accuracy.roundoff * largest
    if parity == "sine" and origin > noise:
        raise ValueError(
            f"a certified sine rule needs f(0) = 0, but |f(0)| = {origin:g}, so the rule converges "
            "only like 1/P; subtract a function with a known transform, such as f(0)·exp(−x), "
            "or call sine_transform without models"
        )


def _check_decay(samples: Array, P: int, decay: Model, accuracy: Accuracy) -> float:
    """Returns the largest size of a sample."""
    largest = 0.0
    for block in _blocks(samples):
        sizes = np.abs(samples[..., block])
        peak = float(sizes.max(initial=0))
        largest = max(largest, peak)
        if peak <= decay.envelope((block.stop - 1) / P):
            continue
        n = np.arange(block.start, block.stop, dtype=float)
        envelope = decay.envelope(n / P)
        if (sizes <= envelope).all():
            continue
        slack = (accuracy.roundoff * _VALUE_ROUNDINGS) * sizes
        slack += (accuracy.roundoff * _ARGUMENT_ROUNDINGS * n) * _steps(samples, block)
        slack += accuracy.absolute + accuracy.underflow * max(1.0, largest)
        if found := _first_excess(sizes, envelope, slack):
            index, size, allowed = found
            raise ValueError(
                f"the samples contradict decay = {decay}: |f({n[index] / P:g})| = {size!r}, but "
                f"the model allows {allowed!r}; state a model that holds for all x ≥ 0, or give "
                "sample_error if the samples are noisy"
            )
    return largest


def check_spectrum(v: RealArray, values: Array, spectrum: Model, error: float) -> None:
    """Refuse a rule whose own values, which are within `error` of the transform, are too large."""
    for block in _blocks(values):
        sizes = np.abs(values[..., block])
        if sizes.max(initial=0) - error <= spectrum.envelope(v[block][-1]):
            continue
        if found := _first_excess(sizes, spectrum.envelope(v[block]), error):
            index, size, allowed = found
            raise ValueError(
                f"the samples contradict spectrum = {spectrum}: at v = {v[block][index]:g} the "
                f"rule has size {size:.6g}, but the model allows {allowed:.6g} and an error of "
                f"{error:.3g}; state models that hold everywhere (the spectrum in v, not omega)"
            )


def _first_excess(
    sizes: RealArray, envelope: RealArray, slack: RealArray | float
) -> tuple[int, float, float] | None:
    """The first column with a size above the envelope and the slack: index, size and envelope."""
    excess = sizes - slack > envelope
    if not excess.any():
        return None
    index = int(np.argmax(excess.reshape(-1, envelope.size).any(axis=0)))
    return index, float(sizes[..., index].max()), float(envelope[index])


def _mass_and_variation(samples: Array, P: int) -> tuple[float, float]:
    """Σ|y[n]|/P and Σ n·|y[n] − y[n−1]|/P, with a zero after the last sample, in the worst row."""
    count = samples.shape[-1]
    mass = np.zeros(samples.shape[:-1])
    with np.errstate(over="ignore", under="ignore", invalid="ignore"):
        variation = np.abs(samples[..., -1]) * (count / P)
        for block in _blocks(samples):
            n = np.arange(block.start, block.stop, dtype=float)
            mass = mass + np.abs(samples[..., block]).sum(axis=-1) / P
            variation = variation + np.einsum("...n,n", _steps(samples, block), n) / P
    summation = 1 + 2 * (count + 4) * UNIT_ROUNDOFF
    return float(mass.max(initial=0)) * summation, float(variation.max(initial=0)) * summation


def _steps(samples: Array, block: slice) -> RealArray:
    """|y[n] − y[n−1]|, and 0 for n = 0."""
    before = samples[..., max(block.start - 1, 0), None]
    return np.abs(np.diff(samples[..., block], prepend=before))


def _blocks(samples: Array) -> Iterator[slice]:
    """Along the last axis."""
    count = samples.shape[-1]
    length = max(64, _BLOCK * count // max(samples.size, 1))
    return (slice(begin, min(begin + length, count)) for begin in range(0, count, length))
