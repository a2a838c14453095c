from typing import TypeVar

_Function = TypeVar("_Function")

def with_shortcut(sine: bool, inverse: bool, general: _Function, doc: str, /) -> _Function: ...
