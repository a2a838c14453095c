from trigquad._arguments import RealArray

terms: int

def nodes(lower: RealArray, upper: RealArray, /) -> RealArray: ...

# Coefficients, errors, masses and trends. `values` has the shape (points, components, parts).
def fit(
    lower: RealArray, upper: RealArray, x: RealArray, values: RealArray, /
) -> tuple[RealArray, RealArray, RealArray, RealArray]: ...
def transform(
    sine: bool,
    origin: float,
    lower: RealArray,
    upper: RealArray,
    coefficients: RealArray,
    allowances: RealArray,
    frequencies: RealArray,
    angular: bool,
    values: RealArray,
    workers: int,
) -> None: ...
