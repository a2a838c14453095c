"""What one chunk of a long signal adds to its transform.

Every method is linear in the samples. So a chunk adds the transform of the signal that equals it on
its own samples and is zero elsewhere, and its variance adds likewise. That takes the neighbouring
positions, as far as a sample's influence reaches, but none of the neighbouring samples.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from trigquad._arguments import Array, Parity, RealArray, as_real_array
from trigquad._samples import cosine_from_samples, sine_from_samples
from trigquad._samples.result import MethodName, SampledTransform, warn_past_nyquist
from trigquad._samples.waves import slices

# A chunk is worked through in pieces, so that a task needs little more memory than its chunk. Set
# by benchmarks/test_scaling.py.
_PIECE = 1 << 19
_MIN_SAMPLES_PER_FREQUENCY = 4


@dataclass(frozen=True)
class LongSignal:
    """All that a task needs to know of the whole."""

    parity: Parity
    method: MethodName
    count: int
    steps: tuple[Fraction, float] | None  # x0 and dx
    interval: tuple[float, float] | None
    window: Any  # None, or a function of x
    warns: bool = False  # past Nyquist's frequency, where only a task can tell

    def with_margins(self, first: int, stop: int) -> slice:
        """A spline's cardinal function at least halves with each step."""
        margin = 64 if self.method == "spline" else 2
        return slice(max(first - margin, 0), min(stop + margin, self.count))

    def share(
        self, angular: bool, of_variance: bool, data: Any, nodes: Any, first: int, x: Any
    ) -> Array:
        """`data` is y, or σ for the variance, from the index `first`. `x` includes the margins."""
        name = "omega" if angular else "v"
        nodes = as_real_array(name, nodes)
        total = np.zeros(data.shape[:-1] + nodes.shape, np.result_type(data.dtype, float))
        offset = self.with_margins(first, first).start
        for part in slices(data.shape[-1], max(_PIECE, _MIN_SAMPLES_PER_FREQUENCY * nodes.size)):
            span = self.with_margins(first + part.start, first + part.stop)
            positions = None if x is None else x[span.start - offset : span.stop - offset]
            piece = _padded(data[..., part], first + part.start - span.start, span)
            try:
                transform = self._transform(piece, of_variance, span, positions)
            except ValueError as error:
                raise ValueError(f"{error} (indices count from sample {span.start})") from None
            if transform is not None and of_variance:
                total += transform.std(**{name: nodes}) ** 2
            elif transform is not None:
                total += self._values(transform, nodes, angular)
        return total

    def _values(self, transform: SampledTransform, nodes: RealArray, angular: bool) -> Any:
        v, omega = (None, nodes) if angular else (nodes, None)
        waves, shape = transform._waves(v, omega, 1)
        if self.warns:
            warn_past_nyquist(waves.top, 0.5 / transform.nyquist)
        return transform._values(waves, shape)

    def _transform(
        self, piece: Array, of_variance: bool, span: slice, x: Any
    ) -> SampledTransform | None:
        """None if the piece lies outside the interval."""
        options: dict[str, Any] = {"method": self.method, "window": self.window}
        if self.steps is None:
            options["x"] = x = as_real_array("x", x)
            ends = [float(x[0]), float(x[-1])]
        else:
            x0, dx = self.steps
            exact = [x0 + index * Fraction(dx) for index in (span.start, span.stop - 1)]
            options.update(x0=exact[0], dx=dx)
            ends = [float(end) for end in exact]
        if self.interval is not None:
            # The interval may reach past the ends of the whole, but not past those of a piece.
            outward = np.inf if ends[1] > ends[0] else -np.inf
            low, high = sorted(
                [
                    ends[0] if span.start else -outward,
                    ends[1] if span.stop < self.count else outward,
                ]
            )
            a, b = options["interval"] = max(self.interval[0], low), min(self.interval[1], high)
            if a >= min(b, max(ends)) or b <= min(ends):
                return None
        make = cosine_from_samples if self.parity == "cosine" else sine_from_samples
        if of_variance:
            return make(np.zeros(piece.shape), sigma=piece, **options)
        return make(piece, **options)


def _padded(samples: Any, before: int, span: slice) -> Any:
    """Among zeros. A mask is kept, so that it is refused with the right index."""
    zeros: Any = np.ma.zeros if np.ma.isMaskedArray(samples) else np.zeros
    padded = zeros((*samples.shape[:-1], span.stop - span.start), samples.dtype)
    padded[..., before : before + samples.shape[-1]] = samples
    return padded
