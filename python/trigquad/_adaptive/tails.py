"""What lies beyond the last panel of an infinite interval."""

import math

import numpy as np

from trigquad._adaptive.goal import HopelessError
from trigquad._adaptive.rays import FARTHEST, LEAST_POWER, Ray
from trigquad._adaptive.record import Record
from trigquad._arguments import Array, RealArray, is_finite

# On a sum over sparse probes, which may all have fallen near the zeros of an oscillation.
_SAFETY = 4
# Where f overflows, what is left of ∫|f| must be below this part of it, whatever the tolerance.
EXCUSABLE = 1e-9
# If no overflow was seen, a NaN is more likely a fault of f, and only this little is left out.
_VANISHED = 1e-100
# A tail has settled on its power law once its exponent has this part of its way left to go.
_SETTLED = 0.2


class Tail:
    """An infinite ray. A component is *slow* if no cut within reach leaves little enough out."""

    def __init__(self, ray: Ray) -> None:
        self.ray = ray
        self._reaches_far = ray.distances[-1] > 2.0**48 and ray.distances.size > 24
        count = ray.values.shape[1]
        self._powers = ray.outer_powers() if self._reaches_far else np.ones(count)
        self.lingers = self._powers <= LEAST_POWER  # ∫|f| diverges, or nearly
        self.slow = self.lingers
        self.core = self._settling_distance() if self.lingers.any() else math.inf

    def distance(self, x: RealArray) -> RealArray:
        return self.ray.sign * (x - self.ray.knot)

    def place(self, distance: float) -> float:
        return self.ray.knot + self.ray.sign * distance

    def measure(self, record: Record) -> None:
        """Sum |f| from far out inwards, over all the probes that there are by now."""
        ray = self.ray
        end = ray.sign * math.inf if ray.outer_fault is None else ray.outer_fault
        x, y = record.between(*sorted((self.place(ray.distances[0]), end)))
        distances, sizes = self.distance(x[:: ray.sign]), np.abs(y[:: ray.sign])
        self._fault = ray.outer_fault
        if not is_finite(sizes):
            count = int(np.isfinite(sizes).all(axis=1).argmin())
            self._fault = x[:: ray.sign][count]
            distances, sizes = distances[:count], sizes[:count]
        if distances.size < 4:
            record.refuse(self._fault or end)
        last = (distances[-4:, None] * sizes[-4:]).max(axis=0)
        beyond = np.where(self.lingers, np.inf, last / np.minimum(self._powers, 1))
        steps = np.maximum(sizes[1:], sizes[:-1]) * (distances[1:] - distances[:-1])[:, None]
        self._distances = distances
        self._rests = _SAFETY * np.concatenate((beyond[None], steps[::-1])).cumsum(axis=0)[::-1]
        self._last_size = sizes[-1].max(initial=0)

    def classify(self, record: Record, allowed: RealArray, mass: RealArray) -> None:
        """Find the slow components, and raise unless they fall steadily to zero."""
        rest = self._rests[-1]
        if self._fault is not None and not self._reaches_far:
            if self._last_size > 1e100:
                raise HopelessError(f"the integral diverges: f overflows at x = {self._fault:.3g}")
            vanished = self._last_size * self._distances[-1] <= _VANISHED * mass.max()
            if (rest > EXCUSABLE * mass).any() or not (record.overflowed or vanished):
                record.refuse(self._fault)
            return
        self.slow = (rest > allowed) & (self.lingers | self._is_steady())
        if not self.slow.any():
            return
        self.core = self._settling_distance()
        sizes = np.abs(self.ray.values[-2:, self.slow])
        where = f"|f| is about {sizes.max():.3g} at x = {self.place(self.ray.distances[-1]):.3g}"
        if (self._powers[self.slow] < -0.995).any():
            raise HopelessError(f"the integral diverges: f does not fall to zero, for {where}")
        if not self._is_steady()[self.slow].all():
            raise HopelessError(
                f"∫|f| diverges at infinity ({where}), and f does not fall monotonically; take a "
                "factor such as sin(ax) out of f, as a shift of the frequency, or pass interval="
            )

    def cut(self, allowed: RealArray) -> tuple[float, RealArray]:
        """A power of two beyond which little of ∫|f| is left, and an estimate of what is."""
        too_near = ((self._rests > allowed) & ~self.slow).any(axis=1)
        index = min(int(np.count_nonzero(too_near)), too_near.size - 1)
        least = max(self._distances[index], 2.0**16 * math.ulp(self.ray.knot))
        if self.slow.any():
            least = max(least, 2.0 ** (FARTHEST - 2), 2.0**60 * self.core)
        distance = min(2.0 ** math.frexp(least)[1], self._distances[-1])
        return distance, np.where(self.slow, 0, self._rests[index])

    def quantile(self, part: float) -> float:
        """The least distance within which some component has about this part of its ∫|f|."""
        whole = self._rests[0]
        within = (self._rests < (1 - part) * whole) & ~self.slow
        index = int(within.any(axis=1).argmax())
        if index == 0:  # f is slow or zero here
            return self.core / 4 if self.core < math.inf else math.inf
        return min(float(self._distances[index]), self.core / 4)

    def _is_steady(self) -> Array:
        """Whether each doubling of x far out multiplies f by much the same factor, below 1."""
        ratios = self.ray.values[-16:] / self.ray.values[-17:-1]
        steady = (np.abs(ratios - np.abs(ratios[-1])) < 0.01).all(axis=0)
        return np.asarray(steady & (np.abs(ratios) < 0.997).all(axis=0))

    def _settling_distance(self) -> float:
        """The scale of f. A pure power has none, and gets 1."""
        sizes = np.abs(self.ray.values[:, self.slow])
        exponents = np.log2(sizes[1:] / sizes[:-1])
        strays = np.nan_to_num(np.abs(exponents - exponents[-1]), nan=1.0)
        unsettled = (strays > _SETTLED * np.clip(strays.max(axis=0), 1e-3, 1)).any(axis=1)
        if not unsettled.any():
            return max(1.0, 2.0**16 * math.ulp(self.ray.knot))
        return float(self.ray.distances[np.flatnonzero(unsettled)[-1] + 1])
