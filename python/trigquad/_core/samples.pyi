# Signals are the rows of a matrix. Points and edges ascend. None leaves a parity out.
from trigquad._common.arguments import Array, RealArray

def add_scattered(
    points: RealArray,
    weights: RealArray,
    frequencies: RealArray,
    angular: bool,
    cosines: RealArray | None,
    sines: RealArray | None,
    workers: int,
) -> None: ...
def tabulate(
    points: RealArray,
    frequencies: RealArray,
    angular: bool,
    cosines: RealArray | None,
    sines: RealArray | None,
    workers: int,
) -> None: ...
def add_edge_weights(
    origin: float,
    edges: RealArray,
    frequencies: RealArray,
    angular: bool,
    cosines: RealArray | None,
    sines: RealArray | None,
    workers: int,
) -> None: ...
def add_adjoint(
    origin: float,
    edges: RealArray,
    frequencies: RealArray,
    angular: bool,
    by_cosine: RealArray | None,
    by_sine: RealArray | None,
    by_value: RealArray,
    by_curvature: RealArray | None,
    workers: int,
) -> None: ...

max_noise_angle: float

# An end is its panel and the 2 × 4 map from that panel's data. The results are variances.
def noise_moments(
    edges: RealArray,
    lower: tuple[int, list[list[float]]],
    upper: tuple[int, list[list[float]]],
    spline: Spline | None,
    variances: RealArray,
    mixed: RealArray | None,
    frequencies: RealArray,
    angular: bool,
    cosines: RealArray | None,
    sines: RealArray | None,
    workers: int,
) -> None: ...

min_end_samples: int
min_end_strength: float

# Of shape (rows, 2, numbers of an EndLawFit). `gains` has the shape (rows, 2, samples).
def fit_end_laws(
    u: RealArray,
    y: RealArray,
    noise: RealArray,
    has_slope: bool,
    reach: tuple[float, float, float],
    gains: RealArray,
) -> RealArray: ...
def is_multiples_of(step: float, x: RealArray, limit: float, /) -> bool: ...

# Of one signal. False if a result overflows.
def natural_grid(
    y: RealArray,
    step: float,
    v: RealArray,
    cosines: RealArray | None,
    sines: RealArray | None,
    workers: int,
) -> bool: ...
def power_law_integrals(
    is_tail: bool,
    edge: float,
    exponents: RealArray,
    omega: RealArray,
    phases: Array,
    result: Array,
    workers: int,
) -> None: ...
def lattice_residuals(
    x: RealArray, start: float, step: float, limit: float, residuals: RealArray
) -> float: ...

class Engine:
    def __init__(
        self, origin: float, edges: RealArray, values: RealArray, curvatures: RealArray | None, /
    ) -> None: ...
    # Legendre's coefficients, of shape (panels, signals, terms ≤ 24), and the error that evaluation
    # may add to each signal.
    @staticmethod
    def of_series(
        origin: float, edges: RealArray, series: RealArray, allowances: list[float], /
    ) -> Engine: ...
    def evaluate(
        self,
        frequencies: RealArray,
        angular: bool,
        cosines: RealArray | None,
        sines: RealArray | None,
        workers: int,
    ) -> None: ...

# Its arrays have the shape (outer, samples) or (outer, samples, inner).
class Spline:
    def __init__(self, widths: RealArray, /) -> None: ...
    def curvatures(self, samples: RealArray, result: RealArray) -> None: ...
    def add_transposed(self, by_curvature: RealArray, by_sample: RealArray) -> None: ...
