"""The quantities that the paper bounds, evaluated from their definitions."""

import math

import numpy as np

from trigquad._common.arguments import Array, Parity, RealArray, as_integer, as_option, as_real
from trigquad._common.sampler import Function
from trigquad._paper.rule import Rule
from trigquad._paper.theorem import as_parameters, check_size
from trigquad.analysis._numerics import (
    SUM_TOLERANCE,
    Curve,
    SlowDecayError,
    as_curve,
    maximum,
    shifted_sum,
)

_MOST_TAIL_SAMPLES = 1 << 21


def decay_rate(f: Function, L: float, *, points: int = 1025) -> float:
    """δ₊(f, L) = max over |x| ≤ L/2 of Σ_{k≥1} |f(x + kL)|, from that definition.

    This is an estimate. The maximum is sought from `points` values of x, which must resolve f.
    The sum ends once its terms are negligible, or is extrapolated if they fall like a power.

    Parameters
    ----------
    f : callable
        The function.
    L : float
        The period.
    points : int
        How many values of x the search starts from.

    Returns
    -------
    float
        The estimate.

    Examples
    --------
    >>> print(f"{tq.analysis.decay_rate(lambda x: np.exp(-x**2 / 100), 2):.4f}")
    4.4311
    """
    curve, step = as_curve("f", f), as_real("L", L, positive=True)
    check_size("L", step)
    return rate_of("f", curve, step, as_integer("points", points, minimum=2))


def rate_of(name: str, curve: Curve, step: float, points: int = 1025) -> float:
    def sums(x: RealArray) -> Array:
        return shifted_sum(name, lambda y: np.abs(curve(y)), x, step)

    return maximum(sums, -step / 2, step / 2, points)


def true_error(rule: Rule, transform: Function, scaled: bool = False) -> float:
    """The largest |rule(v) − transform(v)| for 0 ≤ v ≤ P/2. With `scaled`, the paper's E: that
    divided by √L.

    Rounding hides errors below about 1e-15·∫|f|; `cancellation_free_error` has no such floor.

    Parameters
    ----------
    rule : Rule
        With scalar values.
    transform : callable
        The exact transform, as a function of v.
    scaled : bool
        Divide by √L, as the paper does.

    Returns
    -------
    float
        The largest error found.

    Examples
    --------
    >>> hat = tq.exact.Hat()
    >>> print(f"{tq.analysis.true_error(hat.rule(4, 2), hat.transform, scaled=True):.2e}")
    1.00e-02
    """
    if not isinstance(rule, Rule):
        raise TypeError(f"rule must come from cosine_rule or sine_rule, not be {rule!r}")
    if rule.samples.ndim > 1:
        raise ValueError("rule is vector-valued; analyse one component at a time")
    exact = as_curve("transform", transform)
    error = maximum(lambda v: rule(v) - exact(v), 0, rule.P / 2, search_points(rule.P, rule.L))
    if rule.parity == "sine":  # it vanishes at P/2, where the error is thus known without rounding
        error = max(error, float(abs(exact(np.array([rule.P / 2]))[0])))
    return error / math.sqrt(rule.L) if scaled else error


def cancellation_free_error(
    f: Function,
    transform: Function,
    P: int,
    L: int,
    scaled: bool = False,
    *,
    parity: Parity = "cosine",
) -> float:
    """The error of the rule in exact arithmetic, to several digits however small it is.

    By Poisson's formula it is the largest |σ₂ − σ₁| (proof of Theorem 2.4), where σ₁ sums the
    aliases of the transform and σ₂ the samples beyond L/2. Both functions must keep their relative
    accuracy in their tails, and f must decay fast. `transform` is trusted: it is never compared
    with f.

    Parameters
    ----------
    f, transform : callable
        The function, and its exact transform as a function of v.
    P, L : int
        The rule's samples per unit length, and twice its sampled length.
    scaled : bool
        Divide by √L, as the paper does.
    parity : {"cosine", "sine"}
        Which rule.

    Returns
    -------
    float
        The largest error found.

    Examples
    --------
    >>> sech = tq.exact.Sech()
    >>> E = tq.analysis.cancellation_free_error(sech.f, sech.transform, 40, 40, scaled=True)
    >>> print(f"{E:.3e}")
    8.351e-29
    """
    P, L = as_parameters(P, L)
    sign = -1 if as_option("parity", parity, ("cosine", "sine")) == "sine" else 1
    exact = as_curve("transform", transform)
    omitted = _omitted_samples(as_curve("f", f), parity, P, L)

    def aliases(v: RealArray) -> Array:
        above, below = shifted_sum("transform", exact, np.stack([v, -v]), P)
        return np.asarray(above + sign * below)

    # Only many terms can show that a sum is zero, which is too slow on the fine grid.
    has_aliases = aliases(np.linspace(0, P / 2, 1025)).any()

    def difference(v: RealArray) -> Array:
        return np.asarray(omitted(v) - aliases(v) if has_aliases else omitted(v))

    error = maximum(difference, 0, P / 2, search_points(P, omitted.L))
    return error / math.sqrt(L) if scaled else error


def _omitted_samples(f: Curve, parity: Parity, P: int, L: int) -> Rule:
    """σ₂, as a longer rule whose samples up to L/2 are zero."""
    if P * L > _MOST_TAIL_SAMPLES // 2:
        raise SlowDecayError(f"P·L must be at most {_MOST_TAIL_SAMPLES // 2} here, not {P * L}")
    samples, length = np.zeros(P * L // 2 + 1), L
    while P * length <= _MOST_TAIL_SAMPLES:
        samples = np.append(samples, f(np.arange(samples.size, P * length + 1) / P))
        length *= 2
        remaining = np.cumsum(np.abs(samples[::-1]))[::-1]
        needed = int(np.count_nonzero(remaining > SUM_TOLERANCE * remaining[0]))
        if needed <= 0.75 * samples.size and (needed or length >= 4 * L):
            length = max(L, 2 * math.ceil(needed / P))
            return Rule(parity, P, length, samples[: P * length // 2 + 1])
    raise SlowDecayError(
        f"the samples of f beyond L/2 are not negligible within the first {_MOST_TAIL_SAMPLES}; "
        "use true_error, which needs no tail"
    )


def search_points(P: int, L: int) -> int:
    """Sixteen to the rule's shortest period, 2/L."""
    return max(257, 4 * P * L + 1)
