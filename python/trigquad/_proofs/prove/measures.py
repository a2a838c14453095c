"""How errors on cells add up, and how the tolerance is shared among cells not yet counted."""

import operator
from collections.abc import Sequence

from trigquad._common.outward import MARGIN, TINY
from trigquad._proofs.enclose.cells import Cell
from trigquad._proofs.enclose.monomials import Monomial, S, raised
from trigquad._proofs.prove.fit import Piece, mean_weights

# When a part r of the tolerance is left, a cell may spend this times r². So it never runs out.
_CELL_SHARE = 1 / 8
# The same at an end, where accuracy is dear.
_END_SHARE = 1 / 4
# A sliver can overspend. The work then goes on as if this part were left, and the verdict tells.
_LEAST_LEFT = 1e-3
# Outside this range, bounds in doubles underflow or overflow.
_LEAST_TOLERANCE, _MOST_TOLERANCE = 2.0**-960, 2.0**960
# More accuracy than this is lost when the values are rounded to doubles.
_LEAST_RTOL = 2.0**-56


def product_above(a: float, b: float) -> float:
    return a * b * (1 + MARGIN) + TINY if a and b else 0.0


class Largest:
    """The error is max|f − p|. Each cell may have the larger of tol and rtol·max|f|."""

    def __init__(self, tol: float, rtol: float, components: int) -> None:
        self._tol, self._rtol = max(tol, _LEAST_TOLERANCE), max(rtol, _LEAST_RTOL)
        self._masses = [0.0] * components  # of what has been seen so far

    def weight(self, cell: Cell) -> float:
        """What turns a bound of |f − p| on the cell into its error."""
        return 1.0

    def end_weight(self, finite: bool) -> Monomial | None:
        return None

    def allowed(self, masses: list[float] | None = None, end: bool = False) -> list[float]:
        """The error that the next cell may have, given any guess at |f| times its weight."""
        largest = max(self._masses + (masses or []))
        return [max(self._tol, min(self._rtol * largest, _MOST_TOLERANCE))] * len(self._masses)

    def is_too_heavy(self, piece: Piece) -> bool:
        return False

    def masses_of(self, piece: Piece) -> list[float]:
        return [max(map(abs, values)) for values in piece.values]

    def spend(self, errors: list[float], masses: list[float] | None = None) -> None:
        self._masses = list(map(max, self._masses, masses or self._masses))


class Integral(Largest):
    """The error is ∫|f − p|, and may be the larger of tol and rtol·∫|f|."""

    def __init__(
        self, tol: float, rtol: float, components: int, heaviest: Sequence[float] = ()
    ) -> None:
        """`heaviest` may limit max|f| times the width of a piece, for each component."""
        super().__init__(tol, rtol, components)
        self._heaviest = heaviest
        self._spent = [0.0] * components

    def weight(self, cell: Cell) -> float:
        return cell.width

    def end_weight(self, finite: bool) -> Monomial | None:
        """|dx| is this times ds/s."""
        return raised(S, -1) if finite else S

    def allowed(self, masses: list[float] | None = None, end: bool = False) -> list[float]:
        share = _END_SHARE if end else _CELL_SHARE
        known = self._masses if masses is None else map(operator.add, self._masses, masses)
        tolerances = [max(self._tol, min(self._rtol * mass, _MOST_TOLERANCE)) for mass in known]
        return [
            share * tolerance * max(1 - spent / tolerance, _LEAST_LEFT) ** 2
            for tolerance, spent in zip(tolerances, self._spent, strict=True)
        ]

    def is_too_heavy(self, piece: Piece) -> bool:
        pairs = zip(piece.values, self._heaviest, strict=False)
        return any(piece.cell.width * max(map(abs, values)) > most > 0 for values, most in pairs)

    def masses_of(self, piece: Piece) -> list[float]:
        weights = mean_weights(len(piece.values[0]))
        means = (sum(map(operator.mul, weights, map(abs, values))) for values in piece.values)
        return [piece.cell.width * mean for mean in means]

    def spend(self, errors: list[float], masses: list[float] | None = None) -> None:
        self._spent = list(map(operator.add, self._spent, errors))
        if masses is not None:
            self._masses = list(map(operator.add, self._masses, masses))
