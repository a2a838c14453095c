"""The state of the trace that is under way, and its refusals."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NoReturn

from trigquad._proofs.enclose.balls import flint_settings
from trigquad._proofs.enclose.graph import Node


class UntraceableError(TypeError):
    """The message names an operation that has no formula, and the remedy."""


@dataclass
class Recording:
    # The number of points that an array of objects gets.
    length: int = 1
    # Whether each operation is followed by a node that stands for NumPy's rounding.
    rounds: bool = False
    # A refusal that f catches must still end the trace.
    refusals: list[UntraceableError] = field(default_factory=list)
    # Whether any value has gone into an array of objects.
    has_objects: bool = False
    # For each product with a mask, the other factor.
    masked_factors: dict[Node, Node] = field(default_factory=dict)
    # For each integer formula, a bound of its modulus.
    integer_bounds: dict[Node, float] = field(default_factory=dict)


# The last one is current. A stack serves an f that starts threads, or a proof of its own.
_recordings = [Recording()]


def current() -> Recording:
    return _recordings[-1]


@contextmanager
def recorded(recording: Recording) -> Iterator[None]:
    with flint_settings():  # Its lock keeps the traces of other threads out.
        _recordings.append(recording)
        try:
            yield
        finally:
            _recordings.pop()


def refuse(reason: str) -> NoReturn:
    error = UntraceableError(reason)
    current().refusals.append(error)
    raise error
