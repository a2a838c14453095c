"""Immutable objects, and their pickles."""

import dataclasses
from collections.abc import Callable
from typing import Any, ClassVar, Generic, TypeVar

import numpy as np

_KINDS: dict[str, type["Stored"]] = {}


_Value = TypeVar("_Value")


class derived(Generic[_Value]):
    """As ``functools.cached_property``, which before Python 3.12 takes a lock that all instances
    share: it makes threads wait for each other, and hangs the child of a fork.
    """

    def __init__(self, compute: Callable[[Any], _Value]) -> None:
        self._compute = compute
        self.__doc__ = compute.__doc__

    def __get__(self, instance: object, owner: type | None = None) -> _Value:
        if instance is None:
            return self  # type: ignore[return-value]
        value: _Value = vars(instance).setdefault(self._compute.__name__, self._compute(instance))
        return value


class Stored:
    """The base of frozen dataclasses that users may pickle.

    A pickle holds the class's `kind`, a format version and the fields by name. It names no module
    but this one, so classes may move. To change the fields, raise `version` and extend `_migrate`.
    Arrays in the fields become read-only, so they must not be the caller's own.
    """

    _kind: ClassVar[str]
    _version: ClassVar[int]

    def __init_subclass__(cls, kind: str | None = None, version: int = 1) -> None:
        if kind is not None:
            cls._kind, cls._version = kind, version
            _KINDS[kind] = cls

    def __post_init__(self) -> None:
        _freeze(tuple(vars(self).values()))

    def __reduce__(self) -> tuple[Any, ...]:
        fields = dataclasses.fields(self)  # type: ignore[arg-type]
        state = {field.name: getattr(self, field.name) for field in fields}
        return restore, (self._kind, self._version, state)

    @classmethod
    def _migrate(cls, version: int, state: dict[str, Any]) -> dict[str, Any]:
        """Today's fields, from those of an older format."""
        return state


def restore(kind: str, version: int, state: dict[str, Any]) -> Stored:
    """Stored pickles call this by its name and module: neither may change."""
    cls = _KINDS.get(kind)
    if cls is None or version > cls._version:
        raise ValueError(
            f"this {kind} was pickled by a newer trigquad (format {version}); upgrade to open it"
        )
    instance = object.__new__(cls)
    vars(instance).update(cls._migrate(version, state))
    Stored.__post_init__(instance)
    return instance


def _freeze(values: tuple[object, ...]) -> None:
    for value in values:
        if isinstance(value, np.ndarray):
            value.setflags(write=False)
        elif isinstance(value, tuple):
            _freeze(value)
