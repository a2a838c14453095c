"""Immutable objects, and their pickles."""

import dataclasses
import sys
from collections.abc import Callable
from typing import Any, ClassVar, Generic, TypeVar, get_type_hints

import numpy as np

from trigquad._common.fields import check_fields

_KINDS: dict[str, type["Stored"]] = {}
# Reading a class's annotations takes longer than the rest of opening a small pickle.
_FIELD_TYPES: dict[type, dict[str, Any]] = {}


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
    but this one, so classes may move. Arrays in the fields become read-only, so they must not be
    the caller's own. A field `_core` is an object of the core, and is stored as its `state()`.

    A pickle is opened in three steps: its names and types are compared with `_stored_types`,
    `_migrate` makes today's fields of them, and `_check` sees that these agree with each other.
    To change the fields, raise `version` and extend the first two.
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
        if "_core" in state:
            state["_core"] = state["_core"].state()
        return restore, (self._kind, self._version, state)

    def __dask_tokenize__(self) -> Any:
        """Dask names a task by its contents, and would fail on a field that is the core's."""
        return sys.modules["dask.base"].tokenize(self.__reduce__()[1])

    @classmethod
    def _stored_types(cls, version: int) -> dict[str, Any]:
        """The annotation of each field in a pickle of this version."""
        if cls not in _FIELD_TYPES:
            hints, fields = get_type_hints(cls), dataclasses.fields(cls)  # type: ignore[arg-type]
            _FIELD_TYPES[cls] = {field.name: hints[field.name] for field in fields}
        return _FIELD_TYPES[cls]

    @classmethod
    def _migrate(cls, version: int, state: dict[str, Any]) -> dict[str, Any]:
        """Today's fields, from those of an older format."""
        return state

    def _check(self) -> None:
        """Raises a ValueError that names a field, if their values could not have come from here."""
        self.__post_init__()


def class_of(kind: str) -> Any:
    """So that two kinds which give rise to each other need not import each other."""
    return _KINDS[kind]


def restore(kind: str, version: int, state: dict[str, Any]) -> Stored:
    """Stored pickles call this by its name and module: neither may change."""
    if (type(kind), type(version), type(state)) != (str, int, dict) or version < 1:
        raise ValueError("this pickle is damaged: it lacks a kind, a version or its fields")
    cls = _KINDS.get(kind)
    if cls is None or version > cls._version:
        raise ValueError(
            f"this {kind} was pickled by a newer trigquad (format {version}), or the pickle is "
            "damaged; upgrade to open it"
        )
    instance = object.__new__(cls)
    try:
        check_fields(state, cls._stored_types(version))
        vars(instance).update(cls._migrate(version, state))
        instance._check()
    except (TypeError, ValueError) as error:
        raise ValueError(f"the pickle of this {kind} is damaged: {error}") from None
    Stored.__post_init__(instance)
    return instance


def _freeze(values: tuple[object, ...]) -> None:
    for value in values:
        if isinstance(value, np.ndarray):
            value.setflags(write=False)
        elif isinstance(value, tuple):
            _freeze(value)
