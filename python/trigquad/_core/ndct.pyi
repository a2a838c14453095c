from trigquad._common.arguments import RealArray
from trigquad._kernels.series import AngleUnit

max_terms: int

class Plan:
    def __init__(
        self, terms: int, nodes: RealArray, eps: float, unit: AngleUnit, workers: int, /
    ) -> None: ...
    def run(self, sine: bool, adjoint: bool, x: RealArray, y: RealArray, workers: int) -> None: ...

def evaluate(
    sine: bool,
    coefficients: RealArray,
    nodes: RealArray,
    values: RealArray,
    eps: float,
    unit: AngleUnit,
    workers: int,
) -> None: ...
def error_bound(terms: int, eps: float, /) -> float: ...
def phases(nodes: RealArray, unit: AngleUnit, /) -> tuple[RealArray, RealArray]: ...
