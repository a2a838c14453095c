"""What lies between a knot and the nearest probe.

At 0 the doubles are dense enough for panels to follow any integrable power. At another knot they
are not: of ∫(1 − x)^(−1/2), a part 1e-8 lies past the last double below 1. There a fitted power law
stands in for f, on panels that are measured from the knot.
"""

import math
from typing import NamedTuple

import numpy as np

from trigquad._adaptive.goal import EPS, ROUNDING, HopelessError
from trigquad._adaptive.rays import LEAST_POWER, Ray
from trigquad._adaptive.record import Record, as_parts
from trigquad._adaptive.result import Panels
from trigquad._adaptive.tails import EXCUSABLE
from trigquad._arguments import Array, Parity, RealArray
from trigquad._core.panels import fit, nodes

_SAFETY = 4
# In ulps of the knot, as powers of two: the nearest and the farthest place to hand over to a law.
_NEAREST_JOIN, _FARTHEST_JOIN = 13, 44
# f may be rounded as if x had moved by this many ulps.
_SHIFT = 4
_COMPARED_DOUBLINGS = 64
_NARROWEST = 2.0**-900


class End(NamedTuple):
    ray: Ray
    error: RealArray
    mass: RealArray | float = 0.0
    width: float = 0.0  # that `panels` cover
    panels: Panels | None = None


def check_integrable(parity: Parity, ray: Ray) -> None:
    power = np.fmin.reduce(ray.inner_powers(), initial=1)
    if power <= LEAST_POWER:
        verdict = "diverges" if power < 1e-3 else "diverges, or converges too slowly for doubles,"
        curable = parity == "sine" and ray.knot == 0 and abs(power) < 1e-3
        advice = "; subtract c·exp(−x)/x, whose sine transform is c·arctan(ω)" * curable
        raise HopelessError(
            f"∫|f| {verdict} at x = {ray.knot!r}, where f grows like the distance to the power "
            f"{power - 1:.3g}{advice}"
        )


def close_end(record: Record, ray: Ray, allowed: RealArray, mass: RealArray) -> End:
    powers = ray.inner_powers()
    singular = not np.isnan(powers).all()
    if singular and ray.knot != 0 and ray.length > 2.0 ** (_NEAREST_JOIN + 8) * math.ulp(ray.knot):
        return _extrapolate(record, ray, allowed)
    nearest = ray.distances[0] * np.abs(ray.values[:4]).max(axis=0)
    if ray.inner_fault is None:
        # The fit of a panel counts a bounded f right up to the knot.
        return End(ray, np.where(np.isnan(powers), 0.0, _SAFETY * nearest / powers))
    rest = _SAFETY * nearest / np.fmin(powers, 1)
    if not singular and (rest > EXCUSABLE * mass).any():
        record.refuse(ray.inner_fault)
    return End(ray, rest)


class _Laws(NamedTuple):
    """level + rise·(u^α − 1)/α + drift·(u^(α+1) − 1) with u = distance/join, or log u if α = 0.

    The fields have the shape (joins, 1, signals).
    """

    join: RealArray
    alpha: RealArray
    level: RealArray
    rise: RealArray
    drift: RealArray

    def __call__(self, distances: RealArray) -> RealArray:
        first, second = _basis(distances / self.join, self.alpha)
        return self.level + self.rise * first + self.drift * second

    def take(self, index: slice) -> "_Laws":
        return _Laws(*(field[index] for field in self))


def _basis(u: RealArray | float, alpha: RealArray) -> tuple[RealArray, RealArray]:
    log = np.log(u)
    # exp(α·log u) would lose digits where the exponent is large.
    power = np.where(np.abs(alpha * log) < 1, np.expm1(alpha * log), u**alpha - 1)
    return np.where(alpha == 0, log, power / alpha), u ** (alpha + 1) - 1


def _fit_laws(distances: RealArray, values: RealArray) -> _Laws:
    """A law through each four values in a row, at distances that double."""
    values = values[:, None]
    steps = np.diff(values, axis=0)
    # The steps are A·q^k + B·(2q)^k with q = 2^α, so q solves a quadratic.
    first, second = steps[1:-1] / steps[:-2], steps[2:] / steps[:-2]
    alpha = np.log2((3 * first + np.sign(first) * np.sqrt(9 * first**2 - 8 * second)) / 4)
    alpha = np.clip(np.where(np.isfinite(alpha), alpha, 1.0), LEAST_POWER / 2 - 1, 1)
    (a, b), (c, d) = _basis(2.0, alpha), _basis(4.0, alpha)
    near, far = steps[:-2], steps[:-2] + steps[1:-1]
    rise, drift = (near * d - far * b) / (a * d - b * c), (far * a - near * c) / (a * d - b * c)
    return _Laws(distances[:-3, None, None], alpha, values[:-3], rise, drift)


def _doubts(laws: _Laws, distances: RealArray, values: RealArray, ulp: float) -> RealArray:
    """For each law but two at either end, an estimate of ∫|f − law| from the knot to its join."""
    own = laws.take(slice(2, -2))
    power = np.minimum(own.alpha[:, 0] + 1, 1)
    below = own.join * np.exp2(-np.arange(_COMPARED_DOUBLINGS))[:, None]
    predicted = own(below)
    doubt = np.zeros(power.shape)
    for other in laws.take(slice(None, -4)), laws.take(slice(4, None)):
        apart = below * np.abs(predicted - other(below))
        doubt += apart.sum(axis=1) + apart[:, -1] / power
    # Nearer than the join, f can still be sampled, and must agree as far as its rounding lets it.
    at = distances[:, None]
    predicted = own(at)
    slack = np.abs(predicted) * (_SHIFT * ulp / at + 16 * EPS)
    excess = np.fmax(np.abs(values - predicted) - slack, 0) * at
    doubt += np.where((at < own.join) & np.isfinite(values), excess, 0).sum(axis=1)
    return np.where(np.isnan(doubt), np.inf, _SAFETY * doubt)


def _extrapolate(record: Record, ray: Ray, allowed: RealArray) -> End:
    ulp = math.ulp(ray.knot)
    count = min(_FARTHEST_JOIN + 6, math.frexp(min(ray.length / ulp, 2.0**60))[1] - 1)
    distances = np.ldexp(ulp, np.arange(count))
    x = ray.knot + ray.sign * distances
    record.finite(x[_NEAREST_JOIN - 2 :])
    samples = record(x)
    values = as_parts(samples).reshape(count, -1)
    laws = _fit_laws(distances[_NEAREST_JOIN - 2 :], values[_NEAREST_JOIN - 2 :])
    doubts = _doubts(laws, distances, values, ulp)
    doubts = doubts.reshape(len(doubts), allowed.size, -1).sum(axis=2)
    # The farthest join that will do keeps the panels clear of the rounding in f near the knot.
    scores = np.maximum((doubts / allowed).max(axis=1), 1 / 4)
    best = int(np.flatnonzero(scores == scores.min())[-1])
    law = laws.take(slice(best + 2, best + 3))
    width = abs(float(x[_NEAREST_JOIN + best]) - ray.knot)
    end = _tabulate(ray, law, width, samples, allowed)
    return end._replace(error=end.error + doubts[best])


def _tabulate(ray: Ray, law: _Laws, width: float, like: Array, allowed: RealArray) -> End:
    """Panels for a law, which halve until what is left of its integral is negligible."""
    edges = np.ldexp(width, -np.arange(max(2, math.frexp(width / _NARROWEST)[1])))
    rests = (edges[:, None] * np.abs(law(edges[:, None])) / np.minimum(law.alpha + 1, 1))[0]
    rests = 2 * rests.reshape(edges.size, allowed.size, -1).sum(axis=2)
    count = min(
        int(np.flatnonzero((rests > allowed / 4).any(axis=1)).max(initial=0)) + 2, len(rests)
    )
    edges = np.sort(ray.sign * edges[:count])
    lower, upper = edges[:-1], edges[1:]
    offsets = nodes(lower, upper)
    values = law(np.abs(offsets)[:, None])[0].reshape(-1, *as_parts(like).shape[1:])
    coefficients, errors, masses, _ = fit(lower, upper, offsets, values)
    mass = masses.sum(axis=0)
    error = errors.sum(axis=0) + rests[count - 1] + ROUNDING * mass + allowed / 4
    return End(ray, error, mass, width, Panels(ray.knot, lower, upper, coefficients, allowed / 4))
