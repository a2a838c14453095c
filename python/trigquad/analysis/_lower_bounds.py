"""Lower bounds of the error of the paper's rule (Corollary 2.7 and Remark 2.5)."""

import math

import numpy as np

from trigquad._common.arguments import Parity, as_option
from trigquad._common.outward import above, below
from trigquad._common.sampler import Function
from trigquad._paper.theorem import aliasing_bound, as_parameters, check_model, truncation_bound
from trigquad.analysis._numerics import SlowDecayError, as_curve, shifted_sum
from trigquad.decay import Model

# The hypothesis on the relative error of the user's functions, our own summation included.
_VALUE_ERROR = 1e-11
# The cells of the lower sum grow geometrically. This many leave it about 0.5% short.
_CELLS = 1 << 12


def aliasing_lower_bound(
    transform: Function,
    decay: Model,
    P: int,
    L: int,
    scaled: bool = False,
    *,
    parity: Parity = "cosine",
) -> float:
    """A lower bound of the rule's largest error on [0, P/2], for a P that is too small:

        |C(P/2)| − L·δ₊(f, L)

    It needs C(P/2) and Σ_{k≥1} C(P/2 + kP) to have one sign, and is 0 if their values say
    otherwise. For a sine rule it is |S(P/2)|, with no hypothesis, as that rule vanishes at P/2.
    `transform` must be good to 11 digits.

    Parameters
    ----------
    transform : callable
        The exact transform, as a function of v.
    decay : decay.Model
        What is known of f.
    P, L : int
        The rule's samples per unit length, and twice its sampled length.
    scaled : bool
        Divide by √L, as the paper does.
    parity : {"cosine", "sine"}
        Which rule.

    Returns
    -------
    float
        The bound.

    Examples
    --------
    >>> sech = tq.exact.Sech()
    >>> print(f"{tq.analysis.aliasing_lower_bound(sech.transform, sech.decay, 8, 16):.3e}")
    3.487e-06
    """
    check_model("decay", decay)
    P, L = as_parameters(P, L)
    edge = edge_value(transform, as_option("parity", parity, ("cosine", "sine")), P)
    bound = edge if parity == "sine" else edge - above(truncation_bound(decay, L))
    return below(bound / math.sqrt(L) if scaled else bound)


def truncation_lower_bound(
    f: Function, spectrum: Model, P: int, L: int, scaled: bool = False
) -> float:
    """A lower bound of the cosine rule's largest error on [0, P/2], for an L that is too small:

        ∫ f(x) dx from L/2 + 1/P to ∞  −  2·δ₊(C, P)

    It needs f non-negative and non-increasing there, and is 0 if its values say otherwise. The
    integral is bounded by a lower sum. f must be good to 11 digits.

    Parameters
    ----------
    f : callable
        The function.
    spectrum : decay.Model
        What is known of its transform.
    P, L : int
        The rule's samples per unit length, and twice its sampled length.
    scaled : bool
        Divide by √L, as the paper does.

    Returns
    -------
    float
        The bound.

    Examples
    --------
    >>> pair = tq.exact.Rational(1j)
    >>> print(f"{tq.analysis.truncation_lower_bound(pair.f, pair.spectrum, 10, 200):.3f}")
    0.010
    """
    check_model("spectrum", spectrum)
    P, L = as_parameters(P, L)
    bound = tail_integral(f, P, L) - above(aliasing_bound(spectrum, P))
    return below(bound / math.sqrt(L) if scaled else bound)


def edge_value(transform: Function, parity: Parity, P: int) -> float:
    """At most |transform(P/2)|, and 0 if the further aliases of a cosine transform oppose it."""
    curve, edge = as_curve("transform", transform), np.array([P / 2])
    value = curve(edge)[0]
    if parity == "cosine" and value:
        try:
            aliases = shifted_sum("transform", curve, edge, P)[0]
        except SlowDecayError:
            return 0.0
        if (aliases * np.conj(value / abs(value))).real < 0:
            return 0.0
    return float(abs(value)) * (1 - _VALUE_ERROR)


def tail_integral(f: Function, P: int, L: int) -> float:
    """At most ∫ f from L/2 + 1/P to ∞, and 0 unless f is non-negative and non-increasing there."""
    start = above(L / 2 + 1 / P)
    x = start * (1 + np.append(0, np.geomspace(1e-7, 1e9, _CELLS)))
    values = as_curve("f", f, checked=False)(x)
    # Far out a formula may overflow. Leaving those cells out only lowers the sum.
    values = values[np.logical_and.accumulate(np.isfinite(values))]
    sizes = values.real
    rises = np.diff(sizes) > _VALUE_ERROR * sizes[:-1] + 1e-300
    if values.imag.any() or (sizes < 0).any() or rises.any():
        return 0.0
    return float(np.sum(sizes[1:] * np.diff(x[: sizes.size]))) * (1 - 2 * _VALUE_ERROR)
