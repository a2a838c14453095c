"""FLINT's balls, and the few conversions that the proofs need.

A real ball (`arb`) is a midpoint and a radius, and a complex one (`acb`) is a rectangle. Every
operation returns a ball that holds all its possible results, at any precision. A comparison is true
only if it holds for every point, so ``not a > 0`` does not mean ``a <= 0``.

The precision is one setting for the whole process, which another thread may change at any moment.
So no bound may take a midpoint for accurate without a look at its radius, and whatever outlives a
proof in a cache is computed in exact arithmetic.
"""

import importlib
import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

from trigquad._common.outward import MARGIN, TINY
from trigquad._common.system import after_fork

try:
    # By name, as python-flint's stubs do not describe its mixed arithmetic.
    _flint: Any = importlib.import_module("flint")
except ImportError as error:
    raise ImportError(
        'certify=True needs python-flint; install it with: pip install "trigquad[certify]"'
    ) from error

arb, acb, fmpq, ctx = _flint.arb, _flint.acb, _flint.fmpq, _flint.ctx
acb_series, acb_poly, arb_poly = _flint.acb_series, _flint.acb_poly, _flint.arb_poly
fmpq_poly, fmpz_poly, arb_mat = _flint.fmpq_poly, _flint.fmpz_poly, _flint.arb_mat

Ball = Any
Range = tuple[Ball, Ball]  # the exact ends of a real interval

# In bits. The least fits one machine word, and the most lets 1,000 digits cancel.
LEAST_PRECISION, MOST_PRECISION = 64, 4096
ZERO, ONE, NAN = arb(0), arb(1), arb.nan()
PLUS_MINUS_ONE, ZERO_TO_ONE = arb(0, 1), arb(0.5, 0.5)
UNIT_SQUARE = acb(PLUS_MINUS_ONE, PLUS_MINUS_ONE)

_lock = threading.RLock()


def _renew_lock() -> None:
    global _lock
    _lock = threading.RLock()


after_fork(_renew_lock)


@contextmanager
def flint_settings() -> Iterator[None]:
    """Lets one thread at a time change FLINT's settings, which are global, and restores them."""
    with _lock:
        saved = ctx.prec, ctx.cap
        ctx.prec = LEAST_PRECISION
        try:
            yield
        finally:
            ctx.prec, ctx.cap = saved


def rational(value: Fraction | int) -> Ball:
    return fmpq(value.numerator, value.denominator)


def float_above(size: Ball) -> float:
    """An upper bound of the modulus. It is zero only for an exact zero."""
    if not size.is_finite():
        return math.inf
    return 0.0 if size.is_zero() else float(size.abs_upper()) * (1 + MARGIN) + TINY


def radius(ball: Ball) -> Ball:
    """At least the distance of any point from the midpoint."""
    return ball.real.rad() + ball.imag.rad() if type(ball) is acb else ball.rad()


def as_ball(ends: Range) -> Ball:
    return ends[0].union(ends[1])


def as_range(ball: Ball) -> Range:
    return ball.lower(), ball.upper()


def hull(first: Ball, second: Ball) -> Range:
    """Of two real balls. If either is not finite, nor is the hull."""
    return first.lower().min(second.lower()), first.upper().max(second.upper())


def tightest(*enclosures: Ball) -> Ball:
    """Of several enclosures of the same values."""
    finite = [ball for ball in enclosures if ball.is_finite()]
    return min(finite, key=lambda ball: radius(ball).mid(), default=enclosures[0])


def may_be_zero(value: Ball) -> bool:
    return bool(acb(value).contains(acb(0)))


def touches_cut(z: Ball) -> bool:
    """Whether the ball may meet the negative real axis, or 0."""
    return not z.real > 0 and bool(z.imag.contains(ZERO))


def accurately(function: Callable[[Ball], Ball], point: Ball) -> Ball:
    """The value at an exact point, good to the working precision though its series cancels."""
    wanted = ctx.prec
    try:
        while True:
            value = function(point)
            if value.rel_accuracy_bits() >= wanted - 16 or ctx.prec >= 8 * wanted:
                return value
            ctx.prec *= 2
    finally:
        ctx.prec = wanted
