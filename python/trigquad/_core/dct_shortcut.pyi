from contextvars import ContextVar
from typing import TypeVar

_Function = TypeVar("_Function")

def with_shortcut(
    sine: bool,
    inverse: bool,
    general: _Function,
    names: list[str],
    positional: int,
    doc: str,
    workers: ContextVar[int],
    /,
) -> _Function: ...
