from trigquad._arguments import Array

max_size: int

def transform(
    sine: bool,
    x: Array,
    y: Array,
    axis: int,
    scale: float,
    end_weight: float,
    method: int,
    measure: bool,
    workers: int,
    /,
) -> None: ...
def next_fast_size(sine: bool, size: int, /) -> int: ...
