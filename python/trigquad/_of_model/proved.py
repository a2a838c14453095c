"""The stand-in for the core in a certified Bessel transform. Evaluation needs python-flint."""

from typing import Any

import numpy as np

from trigquad._common.arguments import Array, RealArray
from trigquad._common.fields import check_fields, check_numbers, require
from trigquad._core import of_model
from trigquad._functions.state import Panels, State


class ProvedCore:
    """Its methods are those of `of_model.Transform`.

    The state has the panels of x·f, or of x²·f, and for each component the bound of the error. That
    includes the allowances of the panels.
    """

    def __init__(self, state: State, is_spherical: bool, orders: list[float]) -> None:
        check_fields(state, {"proof": tuple[Panels, ...], "errors": RealArray})
        self._panels: tuple[Panels, ...] = state["proof"]
        self._errors: RealArray = state["errors"]
        self._is_spherical, self._orders = is_spherical, orders
        self._integrals: Any = None
        self._check()

    def state(self) -> State:
        return {"proof": self._panels, "errors": self._errors}

    def summary(self) -> tuple[float, int, bool]:
        is_complex = self._panels[0].coefficients.shape[2] == 2
        return float(self._errors.max(initial=0)), len(self._orders) * self._errors.size, is_complex

    def evaluate(self, points: RealArray, values: Array, workers: int) -> bool:
        of_model.check_k(points)
        from trigquad._proofs.prove.bessel_integrals import BesselIntegrals

        if self._integrals is None:
            self._integrals = BesselIntegrals(self._panels, self._is_spherical, self._orders)
        numbers = values.reshape(-1).view(float)
        rows = numbers.reshape(self.summary()[1], points.size, 1 + self.summary()[2])
        for j, k in enumerate(points.ravel().tolist()):
            rows[:, j] = np.reshape(self._integrals(k), rows[:, j].shape)
        return True

    def errors(self, points: RealArray, errors: Array) -> None:
        of_model.check_k(points)
        errors.reshape(len(self._orders), self._errors.size, points.size)[...] = self._errors[
            :, None
        ]

    def first_miss(self, points: RealArray) -> None:
        return None

    def has_layout(self) -> bool:
        return False

    def _check(self) -> None:
        of_model.check_orders(self._is_spherical, self._orders)
        require(min(self._orders) >= 0, "order", "is out of range")
        require(self._errors.ndim == 1 and (self._errors >= 0).all(), "errors", "is out of range")
        require(self._panels, "proof", "has no panels")
        for own in self._panels:
            shape = (own.lower.size, self._errors.size, self._panels[0].coefficients.shape[2])
            fits = own.coefficients.shape[:3] == shape and shape[2] in (1, 2)
            fits = fits and own.lower.shape == own.upper.shape == shape[:1]
            require(fits and 1 <= own.coefficients.shape[3] <= 24, "proof", "has a wrong size")
            for numbers in (np.array(float(own.origin)), own.lower, own.upper, own.coefficients):
                check_numbers("proof", numbers)
            is_ordered = (-own.origin <= own.lower).all() and (own.lower < own.upper).all()
            is_allowed = np.isfinite(own.allowance).all() and (own.allowance > 0).all()
            require(is_ordered and is_allowed, "proof", "is out of range")
