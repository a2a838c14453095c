# Signals are the rows of a matrix. None leaves a parity out. Enumerations are numbers.
from trigquad._common.arguments import RealArray
from trigquad._tables.waves import Waves

def is_multiples_of(step: float, x: RealArray, /) -> bool: ...

# Of one signal. False if a result overflows.
def natural_grid(
    y: RealArray,
    step: float,
    v: RealArray,
    cosines: RealArray | None,
    sines: RealArray | None,
    workers: int,
) -> bool: ...
def window_factors(window: int, lower: float, upper: float, x: RealArray, /) -> RealArray: ...

class Table:
    # x ascends. y and sigma have the shape (outer, samples, inner). `steps` are the first x in two
    # parts, and the step. An end is its law and its exponent.
    def __init__(
        self,
        x: RealArray,
        y: RealArray,
        sigma: RealArray | None,
        steps: tuple[float, float, float] | None,
        interval: tuple[float, float] | None,
        method: int,
        head: tuple[int, float | None],
        tail: tuple[int, float | None],
        kernel_zeros: int,
        /,
    ) -> None: ...
    def evaluate(
        self, waves: Waves, cosines: RealArray | None, sines: RealArray | None
    ) -> None: ...
    def errors(self, waves: Waves, result: RealArray) -> None: ...
    def largest_errors(self, cosine: bool, sine: bool, /) -> list[float]: ...
    # One for each signal, or a single one if all have the same moments.
    def noise_units(self) -> list[float]: ...
    # The variances of C and S and their covariance, in the squares of those units.
    def moments(
        self, waves: Waves, /
    ) -> tuple[RealArray | None, RealArray | None, RealArray | None]: ...
    # The derivatives of C and of S, across, by each sample, down.
    def sensitivities(
        self, waves: Waves, signal: int, /
    ) -> tuple[RealArray | None, RealArray | None]: ...
    # For each signal: the value, the samples, four parameters, and their deviations.
    def end_fits(self, is_tail: bool, /) -> RealArray | None: ...
    def check_ends(self) -> None: ...
    @property
    def may_diverge(self) -> bool: ...
    @property
    def widest(self) -> float: ...
    @property
    def is_uniform(self) -> bool: ...
