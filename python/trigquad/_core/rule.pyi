from trigquad._common.arguments import RealArray

def grid(
    sine: bool, P: int, L: int, samples: RealArray, values: RealArray, shift: float, workers: int
) -> None: ...
def evaluate(
    sine: bool,
    P: int,
    L: int,
    samples: RealArray,
    frequencies: RealArray,
    angular: bool,
    values: RealArray,
    eps: float,
    workers: int,
) -> None: ...
