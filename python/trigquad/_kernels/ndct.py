"""Cosine and sine series at arbitrary angles."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import (
    Array,
    Parity,
    RealArray,
    as_axis,
    as_finite_array,
    as_integer,
    as_real,
    as_real_array,
    as_signal,
    is_finite,
)
from trigquad._common.fields import check_numbers
from trigquad._common.workers import as_workers
from trigquad._core.ndct import Plan, max_terms
from trigquad._kernels.series import RADIANS, adjoint_series, as_batch, evaluate_series, new_result
from trigquad._stored import Stored, derived

# Rounding a result to float32 costs up to this much of Σ|c|.
_SINGLE_ROUNDING = 2.0**-24
# From here up, that fits in the share of eps that the double-precision work leaves unused.
_MIN_SINGLE_EPS = 1e-6


def ndct(c: ArrayLike, theta: ArrayLike, eps: float = 1e-13, workers: int | None = None) -> Any:
    """Σ_k c[k]·cos(k·theta) over k = 0..n−1, at any real angles, in O(n log n + M).

    `c` is real or complex, with batch axes first; the shape of `theta` replaces its last axis.
    `eps`, from 1e-15 to 1e-2, limits the largest error relative to Σ|c[k]|. Single-precision `c`
    gives a single-precision result if that can hold `eps`, which needs eps ≥ 1e-6.

    >>> tq.ndct([1, 2, 3], [0, np.pi]).round(12)
    array([6., 2.])
    """
    return _evaluate("cosine", c, theta, eps, workers)


def ndst(c: ArrayLike, theta: ArrayLike, eps: float = 1e-13, workers: int | None = None) -> Any:
    """Σ_k c[k]·sin(k·theta), where c[0] has no effect. Otherwise as `ndct`.

    >>> float(tq.ndst([0, 2, 3], np.pi / 2).round(12))
    2.0
    """
    return _evaluate("sine", c, theta, eps, workers)


@dataclass(frozen=True, eq=False, init=False, repr=False)
class NdctPlan(Stored, kind="ndct plan"):
    """`ndct`, `ndst` and their adjoints for `n` terms at fixed angles, which the plan copies.

    >>> plan = tq.NdctPlan(3, [0, np.pi])
    >>> plan.cos([1, 2, 3]).round(12)
    array([6., 2.])
    >>> plan.cos_adjoint([2, 1]).round(12)
    array([3., 1., 3.])
    """

    n: int
    theta: RealArray
    eps: float

    def __init__(
        self, n: int, theta: ArrayLike, eps: float = 1e-13, workers: int | None = None
    ) -> None:
        vars(self).update(
            n=_check_terms("n", as_integer("n", n, minimum=0)),
            eps=_as_eps(eps),
            theta=as_real_array("theta", theta, copy=True),
        )
        self.__post_init__()
        vars(self)["_plan"] = self._make_plan(as_workers(workers))

    def cos(self, c: ArrayLike, workers: int | None = None) -> Any:
        """Σ_k c[..., k]·cos(k·theta)."""
        return self._forward("cosine", c, workers)

    def sin(self, c: ArrayLike, workers: int | None = None) -> Any:
        """Σ_k c[..., k]·sin(k·theta)."""
        return self._forward("sine", c, workers)

    def cos_adjoint(self, y: ArrayLike, workers: int | None = None) -> Any:
        """Σ_j y[..., j]·cos(k·theta[j]) for k = 0..n−1, within eps·Σ|y[j]|."""
        return self._adjoint("cosine", y, workers)

    def sin_adjoint(self, y: ArrayLike, workers: int | None = None) -> Any:
        """Σ_j y[..., j]·sin(k·theta[j]) for k = 0..n−1, within eps·Σ|y[j]|."""
        return self._adjoint("sine", y, workers)

    def __repr__(self) -> str:
        return f"NdctPlan(n={self.n}, theta=<{self.theta.size} angles>, eps={self.eps:g})"

    def _check(self) -> None:
        _check_terms("n", as_integer("n", self.n, minimum=0))
        check_numbers("theta", self.theta)
        _as_eps(self.eps)

    @derived
    def _plan(self) -> Plan:
        """Made again on first use after unpickling."""
        return self._make_plan(1)

    def _make_plan(self, workers: int) -> Plan:
        return Plan(self.n, self.theta, _working_eps(self.eps), RADIANS, workers)

    def _forward(self, parity: Parity, c: ArrayLike, workers: int | None) -> Any:
        given = as_signal("c", c)
        if given.shape[-1:] != (self.n,):
            raise ValueError(f"c has shape {given.shape}, but the plan is for {self.n} terms")
        coefficients = as_finite_array("c", given)
        result, batch = new_result(coefficients, self.theta.shape)
        self._plan.run(parity == "sine", False, as_batch(coefficients), batch, as_workers(workers))
        return _finish(result, "c", given, self.eps)

    def _adjoint(self, parity: Parity, y: ArrayLike, workers: int | None) -> Any:
        given = as_signal("y", y)
        batch_axes = given.ndim - self.theta.ndim
        if batch_axes < 0 or given.shape[batch_axes:] != self.theta.shape:
            raise ValueError(
                f"y has shape {given.shape}, but it must end in theta's shape {self.theta.shape}"
            )
        values = as_finite_array("y", given).reshape(*given.shape[:batch_axes], self.theta.size)
        result = adjoint_series(self._plan, parity, values, self.n, as_workers(workers))
        return _finish(result, "y", given, self.eps)


def _evaluate(
    parity: Parity, c: ArrayLike, theta: ArrayLike, eps: float, workers: int | None
) -> Any:
    eps = _as_eps(eps)
    given = as_signal("c", c)
    _check_terms("the length of c", given.shape[as_axis(-1, "c", given)])
    coefficients, angles = as_finite_array("c", given), as_real_array("theta", theta)
    threads = as_workers(workers)
    result = evaluate_series(parity, coefficients, angles, _working_eps(eps), RADIANS, threads)
    return _finish(result, "c", given, eps)


def _as_eps(eps: float) -> float:
    value = as_real("eps", eps)
    if not 1e-15 <= value <= 1e-2:
        raise ValueError(f"eps must be from 1e-15 to 1e-2, not {value:g}")
    return value


def _working_eps(eps: float) -> float:
    return eps - _SINGLE_ROUNDING if eps >= _MIN_SINGLE_EPS else eps


def _check_terms(name: str, count: int) -> int:
    if count > max_terms:
        raise ValueError(f"{name} must be at most {max_terms}, not {count}")
    return count


def _finish(result: Array, name: str, given: Array, eps: float) -> Any:
    if not is_finite(result):
        raise ValueError(f"{name} is too large: the sums overflow; scale it down")
    if eps >= _MIN_SINGLE_EPS and given.dtype.char in "efF":
        result = result.astype(np.complex64 if given.dtype.kind == "c" else np.float32)
    return result[()]
