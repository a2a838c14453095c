from trigquad._common.arguments import Array

max_size: int

def transform(
    sine: bool,
    type: int,
    inverse: bool,
    x: Array,
    y: Array,
    axes: list[int],
    norm: int,
    orthogonalize: bool,
    method: int,
    measure: bool,
    workers: int,
    /,
) -> None: ...
def has_bounded_rounding(N: int, /) -> bool: ...
def next_fast_size(sine: bool, size: int, type: int = 1) -> int: ...
