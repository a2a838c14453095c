"""The error of the paper's rule, and its bounds, over a range of P and L."""

import contextlib
import functools
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import Array, Parity, RealArray, as_numbers, as_option
from trigquad._common.fields import require
from trigquad._common.outward import above, below
from trigquad._common.plot import new_axes
from trigquad._common.sampler import Function
from trigquad._paper.rule import cosine_rule, sine_rule
from trigquad._paper.theorem import as_parameters, check_models
from trigquad._stored import Stored
from trigquad.analysis._lower_bounds import edge_value, tail_integral
from trigquad.analysis._numerics import SlowDecayError, as_curve, reserve_search
from trigquad.analysis._true_error import (
    cancellation_free_error,
    rate_of,
    search_points,
    true_error,
)
from trigquad.decay import Model

# Below this part of ∫|f|, a difference of computed values keeps fewer than six digits.
_CANCELLATION = 1e-9
# The rounding seen in such a difference, as a part of ∫|f|.
_NOISE = 1e-14
_MOST_CASES = 100_000


@dataclass(frozen=True, eq=False, repr=False)
class Study(Stored, kind="convergence study"):
    """What `convergence` returns. The arrays all have one shape.

    `lower` and `upper` are proved bounds if `certified`, and else rest on estimated decay rates.
    """

    P: Array
    L: Array
    error: RealArray
    lower: RealArray
    upper: RealArray
    scaled: bool
    certified: bool

    def plot(self, ax: Any = None, *, bounds: bool = True) -> Any:
        """Draw the error along the last axis, a curve for each row, and return the Axes."""
        ax = new_axes() if ax is None else ax
        rows = (np.atleast_1d(a) for a in (self.P, self.L, self.error, self.lower, self.upper))
        P, L, error, lower, upper = (a.reshape(-1, a.shape[-1]) for a in rows)
        along_l = bool((P[:, :1] == P).all() and (L[:, :1] != L).any())
        x, fixed, name = (L, P, "P") if along_l else (P, L, "L")
        for row in range(len(x)):
            is_fixed = (fixed[row] == fixed[row, 0]).all()
            label = f"error, {name} = {fixed[row, 0]}" if is_fixed else "error"
            (line,) = ax.semilogy(x[row], _positive(error[row]), ".-", label=label)
            for side, values, style in ("upper", upper[row], "--"), ("lower", lower[row], ":"):
                if bounds and (values > 0).any():
                    label = f"{side} bound" if row == 0 else "_"
                    ax.semilogy(x[row], _positive(values), style, c=line.get_color(), label=label)
        ax.set_xlabel("L" if along_l else "P")
        ax.set_ylabel("largest error / √L" if self.scaled else "largest error")
        ax.grid(True, alpha=0.3)
        ax.legend()
        return ax

    def _check(self) -> None:
        for name in ("L", "error", "lower", "upper"):
            require(getattr(self, name).shape == self.P.shape, name, "does not fit P")

    def __repr__(self) -> str:
        kind = "proved" if self.certified else "estimated"
        lines = [f"{'scaled' if self.scaled else 'absolute'} errors, with {kind} bounds"]
        lines.append(f"{'P':>8} {'L':>8} {'lower':>10} {'error':>10} {'upper':>10}")
        for P, L, *values in np.broadcast(self.P, self.L, self.lower, self.error, self.upper):
            lines.append(f"{P:8} {L:8} " + " ".join(f"{value:10.3e}" for value in values))
        return "\n".join(lines)


def convergence(
    f: Function,
    transform: Function,
    P: ArrayLike,
    L: ArrayLike | None = None,
    *,
    parity: Parity = "cosine",
    decay: Model | None = None,
    spectrum: Model | None = None,
    scaled: bool = False,
) -> Study:
    """The rule's true error, with the bounds of Theorem 2.4 and Corollary 2.7, for each P and L.

    The bounds use the models, or without them `decay_rate`. An error near rounding level comes from
    `cancellation_free_error` if f decays fast enough for that.

    Parameters
    ----------
    f, transform : callable
        The function, and its exact transform as a function of v.
    P, L : array_like of int
        They broadcast against each other. By default L = P.
    parity : {"cosine", "sine"}
        Which rule.
    decay, spectrum : decay.Model, optional
        What is known of f and of its transform.
    scaled : bool
        Divide by √L, as the paper does.

    Returns
    -------
    Study
        The errors and the bounds.

    Examples
    --------
    >>> sech = tq.exact.Sech()
    >>> tq.analysis.convergence(sech.f, sech.transform, P=[8, 40], scaled=True)
    scaled errors, with estimated bounds
           P        L      lower      error      upper
           8        8  0.000e+00  1.357e-06  2.219e-05
          40       40  0.000e+00  8.351e-29  6.687e-27
    """
    sine = as_option("parity", parity, ("cosine", "sine")) == "sine"
    if decay is not None or spectrum is not None:
        check_models(decay, spectrum)
    all_p, all_l = _as_cases(P, L)
    rate_f = functools.partial(rate_of, "f", as_curve("f", f))
    rate_c = functools.partial(rate_of, "transform", as_curve("transform", transform))
    rates = [
        functools.cache(m.rate if m else rate) for m, rate in ((decay, rate_f), (spectrum, rate_c))
    ]

    def case(P: int, L: int) -> tuple[float, float, float]:
        rule = (sine_rule if sine else cosine_rule)(f, P, L, decay=decay, spectrum=spectrum)
        error, mass = true_error(rule, transform), np.abs(rule.samples).sum() / P
        if error < _CANCELLATION * mass:
            with contextlib.suppress(SlowDecayError):
                error = cancellation_free_error(f, transform, P, L, parity=parity)
        truncation, aliasing = above(L * rates[0](L)), above(2 * rates[1](P))
        lower = edge_value(transform, parity, P)
        if not sine:
            lower = max(lower - truncation, tail_integral(f, P, L) - aliasing)
        if 0 < lower - error < _NOISE * mass:  # the bound is attained, and is the better value
            error = lower
        divisor = L**0.5 if scaled else 1
        return error / divisor, below(lower / divisor), above((aliasing + truncation) / divisor)

    cases = [case(int(P), int(L)) for P, L in zip(all_p.flat, all_l.flat, strict=True)]
    error, lower, upper = (np.reshape(column, all_p.shape) for column in zip(*cases, strict=True))
    return Study(all_p, all_l, error, lower, upper, bool(scaled), decay is not None)


def broadcast_cases(P: ArrayLike, L: ArrayLike | None) -> np.broadcast:
    """The pairs (P, L), where L = P if it is not given."""
    all_p, all_l = as_numbers("P", P), as_numbers("L", P if L is None else L)
    try:
        cases = np.broadcast(all_p, all_l)
    except ValueError:
        raise ValueError(
            f"P and L have shapes {all_p.shape} and {all_l.shape}, which do not broadcast; "
            "for every combination, give L as a column, like [[8], [16]]"
        ) from None
    if not 0 < cases.size <= _MOST_CASES:
        raise ValueError(f"P and L must give from 1 to {_MOST_CASES} cases, not {cases.size}")
    return cases


def _as_cases(P: ArrayLike, L: ArrayLike | None) -> tuple[Array, Array]:
    cases = broadcast_cases(P, L)
    checked = [as_parameters(*case) for case in cases]
    reserve_search(max(search_points(*case) for case in checked))
    pairs = np.array(checked)
    return pairs[:, 0].reshape(cases.shape), pairs[:, 1].reshape(cases.shape)


def _positive(values: RealArray) -> RealArray:
    """A logarithmic axis leaves a gap at NaN."""
    return np.where(values > 0, values, np.nan)
