from collections.abc import Callable
from typing import Any

from trigquad._common.arguments import Array, RealArray

# The table of the pieces, and their coefficients in the shape (components, terms).
_Arrays = tuple[RealArray, Array]

class Series:
    def __init__(self, table: RealArray, coefficients: RealArray, /) -> None: ...
    def evaluate(
        self, x: RealArray, values: RealArray, extrapolate: bool, workers: int
    ) -> None: ...
    def scalar_function(self) -> Callable[[float], Any]: ...
    def error(self) -> float: ...
    def extremes(self) -> RealArray: ...
    def roots(self) -> RealArray: ...
    def integrals(self) -> RealArray: ...
    def derivative(self) -> _Arrays: ...
    def antiderivative(self) -> _Arrays: ...
    def restrict(self, lower: float, upper: float, /) -> _Arrays: ...

# The best pieces, if any; the cause and the place of a failure; the tolerance that was missed.
# With `probes`, the last component of `sample` is an inherited error.
def expand(
    sample: Callable[[RealArray], tuple[Array, float, bool]],
    whole: bool,
    shapes: RealArray,
    tol: float,
    rtol: float,
    pointwise: bool,
    min_samples: int,
    max_samples: int,
    probes: RealArray | None,
    workers: int,
    may_extrapolate: bool,
    /,
) -> tuple[_Arrays | None, int, float, float]: ...
