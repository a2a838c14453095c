"""∫p(x)·K(kx) dx for a piecewise polynomial p, in ball arithmetic.

K(z) = c·z^−a·J_μ(z) is Bessel's function, or with a = 1/2 the spherical one. It is at most 1 in
size, and behaves like z^σ at 0, where σ = μ − a.

At a joint b, let p drop by the polynomial Σ E_n·(x/b)^n. The integral is the sum over the joints of
the integrals of these polynomials from 0 to b, each of which is taken in one of two ways:

- If kb ≤ Z, by the power series of K (DLMF 10.2.2).
- Otherwise by parts. Bessel's equation takes ∫x^n·K to terms at b, and a multiple of ∫x^(n−2)·K.
  After some steps, the rest from b on is negligible, and the integral from 0 to ∞ is Abel's limit
  (DLMF 10.22.43).

The powers of x cancel in a narrow panel, and so does the power series. The precision allows
for both.
"""

import bisect
import itertools
import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from trigquad._common.errors import ConvergenceError
from trigquad._functions.state import Panels
from trigquad._proofs.enclose.balls import (
    PLUS_MINUS_ONE,
    ZERO,
    Ball,
    arb,
    arb_mat,
    arb_poly,
    ctx,
    flint_settings,
    fmpq,
    fmpq_poly,
    rational,
)
from trigquad._proofs.prove.fit import TERMS

_GUARD_BITS, _LEAST_Z = 64, 32
# The precision is doubled so often at most, if a ball comes out too wide.
_TRIES = 4


class BesselIntegrals:
    """Called at k, it gives a double for each order and signal, within the allowance of its panels
    but for the rounding of that double."""

    def __init__(self, panels: Sequence[Panels], is_spherical: bool, orders: list[float]) -> None:
        self._is_spherical, self._orders = is_spherical, orders
        parts = panels[0].coefficients.shape[2]
        # The parts of a complex value share it, and the margin is for this sum.
        self._allowances = np.repeat(0.99 * sum(own.allowance for own in panels) / parts, parts)
        self._joints, self._drops = _drops_of(panels)
        self._kernels: dict[int, list[_Kernel]] = {}

    def __call__(self, k: float) -> list[float]:
        with flint_settings():
            for doublings in range(_TRIES if self._joints else 0):
                if doublings not in self._kernels:
                    self._kernels[doublings] = self._prepare(doublings)
                balls = [ball for kernel in self._kernels[doublings] for ball in kernel(k)]
                allowed = zip(balls, itertools.cycle(self._allowances.tolist()))
                if all(ball.rad() <= allowance for ball, allowance in allowed):
                    return [float(ball.mid()) for ball in balls]
        if self._joints:
            raise ConvergenceError(f"no precision was enough for the proved value at k = {k}", None)
        return [0.0] * (len(self._orders) * self._allowances.size)

    def _prepare(self, doublings: int) -> list["_Kernel"]:
        ctx.prec = _GUARD_BITS
        excess = arb(1)
        for drops, allowance in zip(self._drops, self._allowances.tolist(), strict=True):
            sizes = (
                abs(arb(e * b)) for b, own in zip(self._joints, drops, strict=True) for e in own
            )
            excess = excess.max(sum(sizes, ZERO) / allowance)
        bits = (math.ceil(float(excess.log().upper()) / math.log(2)) + 8) << doublings
        return [
            _Kernel(order, self._is_spherical, self._joints, self._drops, bits)
            for order in self._orders
        ]


def _drops_of(panels: Sequence[Panels]) -> tuple[list[Ball], list[list[list[Ball]]]]:
    """The joints in ascending order, and the E_n of each signal at each, all as exact fractions."""
    signals = math.prod(panels[0].coefficients.shape[1:3])
    drops: dict[Fraction, list[Ball]] = {}
    for own in panels:
        rows = own.coefficients.reshape(own.lower.size, signals, own.coefficients.shape[3])
        for lower, upper, series in zip(own.lower.tolist(), own.upper.tolist(), rows, strict=True):
            a, b = (Fraction(own.origin) + Fraction(edge) for edge in (lower, upper))
            t = fmpq_poly([rational((a + b) / (a - b)), rational(2 / (b - a))])
            for s in np.flatnonzero(series.any(axis=1)):
                terms = (
                    fmpq_poly.legendre_p(n) * fmpq(*c.as_integer_ratio())
                    for n, c in enumerate(series[s].tolist())
                )
                polynomial = sum(terms, fmpq_poly())(t)
                drops.setdefault(a, [fmpq_poly()] * signals)[s] -= polynomial
                drops.setdefault(b, [fmpq_poly()] * signals)[s] += polynomial
    joints = sorted(drops.keys() - {Fraction(0)})
    return [rational(b) for b in joints], [
        [[drops[b][s][n] * rational(b) ** n for n in range(TERMS)] for b in joints]
        for s in range(signals)
    ]


class _Kernel:
    """One order. Each way leaves out about 2^−bits of Σ|E_n|·b, which is added to the radius."""

    def __init__(
        self,
        order: float,
        is_spherical: bool,
        joints: list[Ball],
        drops: list[list[list[Ball]]],
        bits: int,
    ) -> None:
        self._z = _least_far_angle(order + is_spherical / 2, bits)
        self._precision = ctx.prec = bits + 3 * self._z // 2 + _GUARD_BITS
        self._sigma, self._a = arb(order), arb(is_spherical / 2)
        self._mu = self._sigma + self._a
        self._c = (arb.pi() / 2).sqrt() if is_spherical else arb(1)
        self._exact_joints, self._joints = joints, [arb(b) for b in joints]
        near, near_rest = self._power_series(bits)
        values, slopes, far_rest = self._by_parts()
        whole = self._whole_integrals()
        # For each signal and joint. `near` is summed over those below it, and `whole` from it on.
        self._near, self._whole, self._values, self._slopes, self._rests = [], [], [], [], []
        for own in drops:
            table = arb_mat(own)
            by_joint = list(zip(self._joints, (table * near).tolist(), table.tolist(), strict=True))
            series = [
                arb_poly(row)(arb_poly([0, b * b])) * b ** (self._sigma + 1)
                for b, row, _ in by_joint
            ]
            limits = [
                arb_poly([e * w / b**n for n, (e, w) in enumerate(zip(row, whole, strict=True))])
                for b, _, row in reversed(by_joint)
            ]
            self._near.append(list(itertools.accumulate(series, initial=arb_poly())))
            self._whole.append(list(itertools.accumulate(limits, initial=arb_poly()))[::-1])
            self._values.append([arb_poly(row) for row in (table * values).tolist()])
            self._slopes.append([arb_poly(row) for row in (table * slopes).tolist()])
            size = sum((abs(e) * b for b, _, row in by_joint for e in row), ZERO)
            self._rests.append(size * near_rest.max(far_rest) * PLUS_MINUS_ONE)

    def __call__(self, k: float) -> list[Ball]:
        ctx.prec = self._precision
        wavenumber, count = arb(k), len(self._joints)
        if k > 0:
            count = bisect.bisect(self._exact_joints, self._z / fmpq(*k.as_integer_ratio()))
        rise = wavenumber**self._sigma if k > 0 else arb(self._sigma.is_zero())
        sums = [
            rise * near[count](wavenumber * wavenumber) + rest
            for near, rest in zip(self._near, self._rests, strict=True)
        ]
        for s in range(len(sums) if count < len(self._joints) else 0):
            sums[s] += self._whole[s][count](1 / wavenumber) / wavenumber
        for j in range(count, len(self._joints)):
            z = wavenumber * self._joints[j]
            factor, t = self._c / z**self._a / wavenumber, 1 / (z * z)
            own, following = factor * z.bessel_j(self._mu) / z, factor * z.bessel_j(self._mu + 1)
            for s in range(len(sums)):
                sums[s] += self._slopes[s][j](t) * own + self._values[s][j](t) * following
        return sums

    def _power_series(self, bits: int) -> tuple[Ball, Ball]:
        """Row n has the series in z² of z^−σ·∫u^n·K(zu) du over (0, 1). Then its rest, at most."""
        coefficient, square = self._c / (2**self._mu * (self._mu + 1).gamma()), self._z**2
        coefficients: list[Ball] = []
        size = coefficient * arb(self._z) ** self._sigma
        # From the term Z on, each is at most a quarter of the one before.
        while len(coefficients) < self._z or size.mid() > arb(2) ** -bits:
            coefficients.append(coefficient)
            ratio = 1 / (4 * len(coefficients) * (len(coefficients) + self._mu))
            coefficient, size = -coefficient * ratio, size * ratio * square
        rows = [
            [own / (n + 2 * m + 1 + self._sigma) for m, own in enumerate(coefficients)]
            for n in range(TERMS)
        ]
        return arb_mat(rows), 2 * size

    def _by_parts(self) -> tuple[Ball, Ball, Ball]:
        """Row n has the series in 1/z² that multiply K_(μ+1)(z)/k, and K(z)/(kz), for x^n.

        Then comes a bound of the rest. With m = 1 + 2a, Bessel's operator takes x^n to
        ((n − m)(n − 1) − μ² + a²)·x^(n−2).
        """
        steps, m = self._z // 2, 1 + 2 * self._a
        shift = self._mu * self._mu - self._a * self._a
        values, slopes, rest = [], [], ZERO
        for n in range(TERMS):
            row = [arb(1)]
            for power in range(n, n - 2 * steps, -2):
                row.append(-row[-1] * ((power - m) * (power - 1) - shift))
            rest = rest.max(abs(row.pop()) / arb(self._z) ** (2 * steps) / (2 * steps - n - 1))
            values.append(row)
            slopes.append([own * (n - 2 * j - m - self._sigma) for j, own in enumerate(row)])
        return arb_mat(values), arb_mat(slopes), rest

    def _whole_integrals(self) -> list[Ball]:
        """∫z^n·K(z) dz over (0, ∞)."""
        return [
            self._c
            * 2 ** (n - self._a)
            * ((self._sigma + n + 1) / 2).gamma()
            * ((self._mu + self._a - n + 1) / 2).rgamma()
            for n in range(TERMS)
        ]


def _least_far_angle(mu: float, bits: int) -> int:
    """A Z from which Z/2 steps by parts leave about 2^−bits."""
    z = _LEAST_Z
    while True:
        powers = np.arange(TERMS)[:, None] - 2 * np.arange(z // 2)
        ratios = (np.abs((powers - 1.0) ** 2 - mu**2) + np.abs(powers) + 2) / z**2
        if np.log2(ratios).sum(axis=1).max() <= -bits:
            return z
        z += 2 * (z // 16)
