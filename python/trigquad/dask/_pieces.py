"""What one chunk of a long signal adds to its transform.

Every method is linear in the samples. So a chunk adds the transform of the signal that equals it on
its own samples and is zero elsewhere, and its variance adds likewise. That takes the neighbouring
positions, as far as a sample's influence reaches, but none of the neighbouring samples.
Only the error of a chunk needs those too.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from trigquad._common.arguments import Array, RealArray, as_real_array
from trigquad._tables import cosine_from_samples, fourier_from_samples, sine_from_samples
from trigquad._tables.result import Kind, MethodName, SampledTransform, warn_past_nyquist
from trigquad._tables.waves import slices

# A chunk is worked through in pieces, so that a task needs little more memory than its chunk. Set
# by benchmarks/test_scaling.py.
_PIECE = 1 << 19
_MIN_SAMPLES_PER_FREQUENCY = 4
_ERROR_PIECE = 1 << 16  # an error takes several times the memory of a value
SPLINE_MARGIN = 64  # a spline's cardinal function at least halves with each step
_MAKERS = {
    "cosine": cosine_from_samples,
    "sine": sine_from_samples,
    "fourier": fourier_from_samples,
}


@dataclass(frozen=True)
class LongSignal:
    """All that a task needs to know of the whole."""

    parity: Kind
    method: MethodName
    count: int
    steps: tuple[Fraction, float] | None  # x0 and dx
    interval: tuple[float, float] | None
    window: Any  # None, or a function of x
    warns: bool = False  # past Nyquist's frequency, where only a task can tell

    def with_margins(self, first: int, stop: int, margin: int | None = None) -> slice:
        """By default, as far as a sample's influence reaches."""
        margin = margin or (SPLINE_MARGIN if self.method == "spline" else 2)
        return slice(max(first - margin, 0), min(stop + margin, self.count))

    def share(
        self, angular: bool, of_variance: bool, data: Any, nodes: Any, first: int, x: Any
    ) -> Array:
        """`data` is y, or σ for the variance, from the index `first`. `x` includes the margins."""
        name = "omega" if angular else "v"
        nodes = as_real_array(name, nodes)
        dtype = float if of_variance else self.dtype_for(data)
        total = np.zeros(data.shape[:-1] + nodes.shape, dtype)
        for transform in self._pieces(of_variance, data, nodes, first, x):
            if of_variance:
                total += transform.std(**{name: nodes}) ** 2
            else:
                total += self._values(transform, nodes, angular)
        return total

    def share_of_square(self, angular: bool, sigma: Any, nodes: Any, first: int, x: Any) -> Array:
        """Of the mean of δF² for a real y. With that of |δF|², it gives the errors of F's parts."""
        nodes = as_real_array("omega" if angular else "v", nodes)
        total = np.zeros(sigma.shape[:-1] + nodes.shape, complex)
        for transform in self._pieces(True, sigma, nodes, first, x):
            waves, _ = transform._waves(None if angular else nodes, nodes if angular else None, 1)
            real, imaginary, mixed, units = transform._deviations.moments(waves)
            total += ((real - imaginary + 2j * mixed) * units**2).reshape(total.shape)
        return total

    def share_of_error(
        self, angular: bool, own: dict[int, slice], data: Any, nodes: Any, key: int, x: Any
    ) -> Array:
        """Over the panels that begin at the samples own[key].

        `data` is y and then σ. Like x, they include `SPLINE_MARGIN`.
        """
        y, sigma = np.split(data, 2, axis=-1)
        name, first = "omega" if angular else "v", own[key].start
        nodes = as_real_array(name, nodes)
        total = np.zeros(y.shape[:-1] + nodes.shape)
        offset = self.with_margins(first, first, SPLINE_MARGIN).start
        for part in slices(min(own[key].stop, self.count - 1) - first, _ERROR_PIECE):
            covered = slice(first + part.start, first + part.stop + 1)
            span = self.with_margins(covered.start, covered.stop - 1, SPLINE_MARGIN)
            held = slice(span.start - offset, span.stop - offset)
            with _indices_from(span):
                positions = None if x is None else x[held]
                transform = self._transform(
                    y[..., held], sigma[..., held].real, span, positions, covered
                )
            if transform is not None:
                total += transform.error_at(**{name: nodes})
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

    def _values(self, transform: SampledTransform, nodes: RealArray, angular: bool) -> Any:
        v, omega = (None, nodes) if angular else (nodes, None)
        waves, shape = transform._waves(v, omega, 1)
        if self.warns:
            warn_past_nyquist(waves.top, 0.5 / transform.nyquist)
        return transform._values(waves, shape)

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
