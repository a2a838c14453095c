# Signals are the rows of a matrix. Points and edges ascend.
from trigquad._arguments import RealArray

def add_scattered(
    sine: bool,
    in_turns: bool,
    points: RealArray,
    weights: RealArray,
    frequencies: RealArray,
    sums: RealArray,
    workers: int,
) -> None: ...
def tabulate(
    sine: bool,
    in_turns: bool,
    points: RealArray,
    frequencies: RealArray,
    waves: RealArray,
    workers: int,
) -> None: ...
def add_integrals(
    sine: bool,
    in_turns: bool,
    edges: RealArray,
    values: RealArray,
    curvatures: RealArray | None,
    frequencies: RealArray,
    integrals: RealArray,
    workers: int,
) -> None: ...
def add_edge_weights(
    sine: bool,
    in_turns: bool,
    edges: RealArray,
    frequencies: RealArray,
    by_value: RealArray,
    by_curvature: RealArray,
    workers: int,
) -> None: ...
def lattice_residuals(
    x: RealArray, start: float, step: float, limit: float, residuals: RealArray
) -> float: ...
