"""What the library raises, or warns of, when it misses a tolerance."""

import inspect
import warnings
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


def warn_caller(message: str, category: type[Warning] = UserWarning) -> None:
    """Blames the line that has called into this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "trigquad":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
