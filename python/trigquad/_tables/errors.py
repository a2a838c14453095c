"""The discretisation error of an integral, with a row of results for each row of samples."""

import numpy as np

from trigquad._common.arguments import RealArray, reserve
from trigquad._stored import derived
from trigquad._tables import reference
from trigquad._tables.estimate import panel_errors, position_error
from trigquad._tables.integral import Integral, by_parts, by_rows, integrals, interpolant
from trigquad._tables.interpolant import Interpolant
from trigquad._tables.trapezoid import Trapezoid
from trigquad._tables.waves import ACCURACY, Waves

_BYTES_TO_ESTIMATE = 256  # for each sample
_REFERENCE_WEIGHT = 8  # its memory, over that of a transform


class ErrorEstimate:
    """`sigma` has a row for each row of samples."""

    def __init__(self, integral: Integral, sigma: RealArray | None) -> None:
        self._sigma = np.broadcast_to(0.0, integral.rows.shape) if sigma is None else sigma
        self._integral, self._mesh = integral, integral.mesh

    @property
    def flat(self) -> RealArray:
        """A column: the error of the interpolant, at any frequency."""
        return self._interpolant[1]

    def coarse(self, waves: Waves) -> RealArray:
        """The flat error, and for the trapezoid rule its distance from the interpolant."""
        integral = self._integral
        if integral.method_name != "trapezoid":
            return self.flat + waves.zeros(len(self.flat))
        gaps = integral(waves) - integrals(self._interpolant[0], integral.rows, waves)
        return np.asarray(self.flat + np.abs(gaps))

    def at(self, waves: Waves) -> RealArray:
        """At most `coarse`."""
        integral, coarse = self._integral, self.coarse(waves)
        if self._mesh.points.size < reference.MIN_SAMPLES or not coarse.size:
            return coarse

        def follow(part: slice) -> RealArray:
            rows = integral.rows[part]
            if len(rows) == len(integral.rows):
                errors = self._reference.errors(waves, integral(waves))
            else:
                values = integral.method.integrator(rows)(waves)
                errors = self._reference_of(part).errors(waves, values)
            # On a wild grid, a spline of high degree may overflow.
            return np.nan_to_num(errors + self._rounding(rows), nan=np.finfo(float).max)

        return np.minimum(coarse, by_parts(follow, integral.rows.shape, waves, _REFERENCE_WEIGHT))

    @derived
    def _interpolant(self) -> tuple[Interpolant, RealArray]:
        """The interpolant that errors are measured by, and its own error."""
        reserve(_BYTES_TO_ESTIMATE * self._mesh.points.size, "the error estimate")
        name = self._integral.method_name
        kinds = (False, True) if name == "trapezoid" else (name == "spline",)
        candidates = [interpolant(self._mesh, cubic) for cubic in kinds]
        errors = [self._error_of(candidate) for candidate in candidates]
        return min(zip(candidates, errors, strict=True), key=lambda pair: pair[1].sum())

    def _error_of(self, candidate: Interpolant) -> RealArray:
        def estimate(rows: RealArray) -> RealArray:
            errors = panel_errors(candidate, rows)
            return np.asarray(errors.sum(axis=1, keepdims=True) + self._rounding(rows))

        return by_rows(estimate, self._integral.rows)

    def _rounding(self, rows: RealArray) -> RealArray:
        of_sums = np.abs(rows) @ (ACCURACY * Trapezoid(self._mesh).weights)
        return np.asarray(of_sums + position_error(self._mesh, rows))[:, None]

    @derived
    def _reference(self) -> reference.Reference:
        """Kept between calls, if the signals are few enough to be taken in one pass."""
        return self._reference_of(slice(None))

    def _reference_of(self, part: slice) -> reference.Reference:
        rows = self._integral.rows[part]
        errors = panel_errors(self._interpolant[0], rows)
        return reference.Reference(self._mesh, rows, self._sigma[part], errors)
