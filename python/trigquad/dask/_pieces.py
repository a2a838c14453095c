"""What one chunk of a long signal adds to its transform.

Every method is linear in the samples. So a chunk adds the transform of the signal that equals it on
its own samples and is zero elsewhere, and its variance adds likewise. That takes the neighbouring
positions, as far as a sample's influence reaches, but none of the neighbouring samples.
Only the error of a chunk needs those too.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from trigquad._common.arguments import Array, Frequencies, RealArray, as_real_array
from trigquad._tables import cosine_from_samples, fourier_from_samples, sine_from_samples
from trigquad._tables.harmonics import is_past_nyquist
from trigquad._tables.model import MethodName
from trigquad._tables.result import SampledTransform, moments, unchecked_values, warn_past_nyquist
from trigquad._tables.waves import Kind, slices

# A chunk is worked through in pieces, so that a task needs little more memory than its chunk. Set
# by benchmarks/test_scaling.py.
_PIECE = 1 << 19
_MIN_SAMPLES_PER_FREQUENCY = 4
_ERROR_PIECE = 1 << 16  # an error takes several times the memory of a value
_MARGIN = 64  # samples; a spline's cardinal function at least halves with each step
_MAKERS = {
    "cosine": cosine_from_samples,
    "sine": sine_from_samples,
    "fourier": fourier_from_samples,
}

# One of the methods of a LongSignal that are named so.
Share = Callable[["LongSignal", Any, Frequencies, int, Any], Array]


@dataclass(frozen=True)
class LongSignal:
    """All that a task needs to know of the whole."""

    parity: Kind
    method: MethodName | None
    count: int
    steps: tuple[Fraction, float] | None  # x0 and dx
    interval: tuple[float, float] | None
    window: Any  # None, or a function of x
    warns: bool = False  # past Nyquist's frequency, where only a task can tell

    def with_margins(self, first: int, stop: int) -> slice:
        """As far as a sample's influence reaches."""
        return slice(max(first - _MARGIN, 0), min(stop + _MARGIN, self.count))

    def by_method(
        self, share: Share, angular: bool, data: Any, nodes: Any, first: int, x: Any, widest: Any
    ) -> Array:
        """The default method changes at the Nyquist frequency of the whole, not of this chunk.

        `widest` holds the widest step of the whole, or is None for any other method.
        """
        nodes = as_real_array("omega" if angular else "v", nodes)
        if widest is None:
            return share(self, data, Frequencies(nodes, angular), first, x)
        is_high = is_past_nyquist(np.abs(nodes) * (1 if angular else 2 * np.pi), widest[0])
        plain, spline = replace(self, method="trapezoid"), replace(self, method="spline")
        if is_high.all() or not is_high.any():
            own = spline if is_high.any() else plain
            return share(own, data, Frequencies(nodes, angular), first, x)
        low = share(plain, data, Frequencies(nodes[~is_high], angular), first, x)
        total = np.empty(low.shape[:-1] + nodes.shape, low.dtype)
        total[..., ~is_high] = low
        total[..., is_high] = share(spline, data, Frequencies(nodes[is_high], angular), first, x)
        return total

    def share_of_values(self, y: Any, at: Frequencies, first: int, x: Any) -> Array:
        """`y` begins at the index `first`. `x` includes the margins."""
        total = np.zeros(y.shape[:-1] + at.values.shape, self.dtype_for(y))
        for transform in self._pieces(False, y, at.values, first, x):
            if self.warns:
                warn_past_nyquist(at, 0.5 / transform.nyquist)
            total += unchecked_values(transform, at)
        return total

    def share_of_variance(self, sigma: Any, at: Frequencies, first: int, x: Any) -> Array:
        total = np.zeros(sigma.shape[:-1] + at.values.shape)
        for transform in self._pieces(True, sigma, at.values, first, x):
            real, imaginary, _, unit = moments(transform, at)
            total += (real + imaginary) * unit**2
        return total

    def share_of_square(self, sigma: Any, at: Frequencies, first: int, x: Any) -> Array:
        """Of the mean of δF² for a real y. With that of |δF|², it gives the errors of F's parts."""
        total = np.zeros(sigma.shape[:-1] + at.values.shape, complex)
        for transform in self._pieces(True, sigma, at.values, first, x):
            real, imaginary, mixed, unit = moments(transform, at)
            total += (real - imaginary + 2j * mixed) * unit**2
        return total

    def share_of_error(
        self, data: Any, at: Frequencies, key: int, x: Any, *, own: dict[int, slice]
    ) -> Array:
        """Over the panels that begin at the samples own[key].

        `data` is y and then σ. Like x, they include the margins.
        """
        y, sigma = np.split(data, 2, axis=-1)
        first = own[key].start
        total = np.zeros(y.shape[:-1] + at.values.shape)
        offset = self.with_margins(first, first).start
        for part in slices(min(own[key].stop, self.count - 1) - first, _ERROR_PIECE):
            covered = slice(first + part.start, first + part.stop + 1)
            span = self.with_margins(covered.start, covered.stop - 1)
            held = slice(span.start - offset, span.stop - offset)
            with _indices_from(span):
                positions = None if x is None else x[held]
                transform = self._transform(
                    y[..., held], sigma[..., held].real, span, positions, covered
                )
            if transform is not None:
                v, omega = (None, at.values) if at.angular else (at.values, None)
                total += transform.error_at(v, omega=omega)
        return total

    def dtype_for(self, y: Any) -> type:
        return complex if y.dtype.kind == "c" or self.parity == "fourier" else float

    def _pieces(
        self, of_variance: bool, data: Any, nodes: RealArray, first: int, x: Any
    ) -> Iterator[SampledTransform]:
        offset = self.with_margins(first, first).start
        for part in slices(data.shape[-1], max(_PIECE, _MIN_SAMPLES_PER_FREQUENCY * nodes.size)):
            span = self.with_margins(first + part.start, first + part.stop)
            positions = None if x is None else x[span.start - offset : span.stop - offset]
            piece = _padded(data[..., part], first + part.start - span.start, span)
            with _indices_from(span):
                y, sigma = (np.zeros(piece.shape), piece) if of_variance else (piece, None)
                transform = self._transform(y, sigma, span, positions, span)
            if transform is not None:
                yield transform

    def _transform(
        self, y: Array, sigma: Array | None, span: slice, x: Any, covered: slice
    ) -> SampledTransform | None:
        """Of the samples in `span`, over those `covered`. None if they are outside the interval."""
        options: dict[str, Any] = {"method": self.method, "window": self.window}
        if self.steps is None:
            options["x"] = x = as_real_array("x", x)
            ends = [float(x[index - span.start]) for index in (covered.start, covered.stop - 1)]
        else:
            x0, dx = self.steps
            options.update(x0=x0 + span.start * Fraction(dx), dx=dx)
            ends = [float(x0 + j * Fraction(dx)) for j in (covered.start, covered.stop - 1)]
        if self.interval is not None:
            # The interval may reach past the ends of the whole, but not past those of a piece.
            outward = np.inf if ends[1] > ends[0] else -np.inf
            low, high = sorted(
                [
                    ends[0] if covered.start else -outward,
                    ends[1] if covered.stop < self.count else outward,
                ]
            )
            a, b = options["interval"] = max(self.interval[0], low), min(self.interval[1], high)
            if a >= min(b, max(ends)) or b <= min(ends):
                return None
        elif covered != span:
            options["interval"] = sorted(ends)
        return _MAKERS[self.parity](y, sigma=sigma, **options)


@contextmanager
def _indices_from(span: slice) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{error} (indices count from sample {span.start})") from None


def _padded(samples: Any, before: int, span: slice) -> Any:
    """Among zeros. A mask is kept, so that it is refused with the right index."""
    zeros: Any = np.ma.zeros if np.ma.isMaskedArray(samples) else np.zeros
    padded = zeros((*samples.shape[:-1], span.stop - span.start), samples.dtype)
    padded[..., before : before + samples.shape[-1]] = samples
    return padded
