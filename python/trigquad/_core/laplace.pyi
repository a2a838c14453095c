from collections.abc import Callable
from typing import Any

from trigquad._common.arguments import Array
from trigquad._core import of_model
from trigquad._core.adaptive import Status

class Transform(of_model.Transform):
    def __init__(self, state: dict[str, Any]) -> None: ...
    def times(self) -> tuple[float, float]: ...

# The request has the times as its frequencies. As adaptive.Report, and then Re s on the last line.
def solve(
    sample: Callable[[Array], tuple[Array, float, bool]], request: tuple[Any, ...], abscissa: float
) -> tuple[tuple[Transform, Status | None, None, tuple[()]], float]: ...
