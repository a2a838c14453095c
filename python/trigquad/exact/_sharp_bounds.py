"""The paper's two-sided bounds of the error of the rule, for its own examples."""

import math
from typing import NamedTuple

from trigquad._common.outward import above, below, exp_above, exp_below
from trigquad._paper.theorem import as_parameters, truncation_bound
from trigquad.exact._elementary import TanhSech
from trigquad.exact._rational import CONSTANT_MARGIN, Rational, growth_constant


class ErrorBounds(NamedTuple):
    """Bounds of the largest error of a rule on |v| ≤ P/2, in exact arithmetic."""

    lower: float
    upper: float


def rational_bounds(pair: Rational, P: int, L: int, scaled: bool = False) -> ErrorBounds:
    """Corollary 2.10, corrected, for f(x) = Σ c_j/(x² − z_j²):

        Σc_j/L − A  ≤  error  ≤  A + (π²/2)·c/L,    A = d₀/sinh(π·s₀·P)

    Here s₀ = min |Im z_j|, d₀ = (π/2)·Σ|c_j/z_j|, and |f(x)| ≤ c/(1 + x)². The lower bound needs
    imaginary poles, positive c_j and 2·(|z_j| + 1/P) ≤ L, and is 0 otherwise. With `scaled`, both
    are divided by √L. The printed A = 4d₀·exp(−π·s₀·P) is too small when s₀·P is.

    Parameters
    ----------
    pair : Rational
        A cosine pair with simple poles.
    P, L : int
        The rule's samples per unit length, and twice its sampled length.
    scaled : bool
        Divide by √L, as the paper does.

    Returns
    -------
    ErrorBounds
        `lower` and `upper`.

    Examples
    --------
    >>> bounds = tq.exact.rational_bounds(tq.exact.Rational(0.01j), 2, 1024, scaled=True)
    >>> print(f"{bounds.upper:.3f}")
    79.580
    """
    if not isinstance(pair, Rational):
        raise TypeError(f"pair must be a trigquad.exact.Rational, not {pair!r}")
    if pair.parity != "cosine" or max(pair.orders) > 1:
        raise ValueError(
            "the corollary covers cosine pairs with simple poles; for others use "
            "error_bound(pair.decay, pair.spectrum, P, L)"
        )
    P, L = as_parameters(P, L)
    terms = list(zip(pair.poles, pair.coefficients, strict=True))
    d0 = math.pi / 2 * sum(abs(c / z) for z, c in terms)
    exponent = math.pi * min(-z.imag for z in pair.poles) * P
    aliasing = CONSTANT_MARGIN * exp_above(
        math.log(2 * d0), -exponent, -math.log(-math.expm1(-2 * exponent))
    )
    constant = CONSTANT_MARGIN * sum(abs(c) * growth_constant(z, 1) for z, c in terms)
    lower = 0.0
    if all(z.real == c.imag == 0 < c.real and 2 * (abs(z) + 1 / P) <= L for z, c in terms):
        lower = max(0.0, sum(pair.coefficients).real / CONSTANT_MARGIN / L - aliasing)
    return _bounds(lower, aliasing + math.pi**2 / 2 * constant / L, L, scaled)


def sech_bounds(P: int, scaled: bool = False) -> ErrorBounds:
    """Theorem 2.11, for `Sech` with L = P ≥ 8: the error is 0.25 to 1.64 times exp(−πP/2).

    Parameters
    ----------
    P : int
        Even, and at least 8.
    scaled : bool
        Divide by √L, as the paper does.

    Returns
    -------
    ErrorBounds
        `lower` and `upper`.

    Examples
    --------
    >>> print("{:.2e} {:.2e}".format(*tq.exact.sech_bounds(8)))
    8.72e-07 5.72e-06
    """
    P = _as_balanced(P)
    exponent = -math.pi * P / 2
    return _bounds(exp_below(exponent) / 4, 1.64 * exp_above(exponent), P, scaled)


def tanh_sech_bounds(P: int, scaled: bool = False) -> ErrorBounds:
    """Remarks 2.5 and 2.13, for `TanhSech` with L = P ≥ 8:

        (P/2)·sech(πP/2)  ≤  error  ≤  8P·exp(−πP/2) + P·δ₊(f, P)

    Parameters
    ----------
    P : int
        Even, and at least 8.
    scaled : bool
        Divide by √L, as the paper does.

    Returns
    -------
    ErrorBounds
        `lower` and `upper`.

    Examples
    --------
    >>> print("{:.2e} {:.2e}".format(*tq.exact.tanh_sech_bounds(8)))
    2.79e-05 2.81e-04
    """
    P = _as_balanced(P)
    exponent = -math.pi * P / 2
    lower = exp_below(math.log(P), exponent, -math.log1p(math.exp(2 * exponent)))
    upper = exp_above(math.log(8 * P), exponent) + truncation_bound(TanhSech.decay, P)
    return _bounds(lower, upper, P, scaled)


def _as_balanced(P: int) -> int:
    P, _ = as_parameters(P, P)
    if P < 8:
        raise ValueError(f"P must be at least 8 for these bounds, not {P}; error_bound takes any P")
    return P


def _bounds(lower: float, upper: float, L: int, scaled: bool) -> ErrorBounds:
    divisor = math.sqrt(L) if scaled else 1
    return ErrorBounds(below(lower / divisor), above(upper / divisor or upper))
