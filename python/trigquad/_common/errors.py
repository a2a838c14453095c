"""What the library raises, or warns of, when it misses a tolerance."""

from typing import Any


class ConvergenceError(RuntimeError):
    """A tolerance was missed. ``result`` is the best result, with its honest ``error``."""

    # Pickles name the class where users find it.
    __module__ = "trigquad"

    def __init__(self, message: str, result: Any = None) -> None:
        super().__init__(message)
        self.result = result


class AccuracyWarning(UserWarning):
    """A transform was evaluated where its error passes its tolerance, as at a resonance."""

    __module__ = "trigquad"
