"""Why a proof failed, and where."""

import math
from typing import NamedTuple

_REASONS = {
    "budget": (
        "the work ran out at {place}. {name} may oscillate too long, or its formula cancel too "
        "much: raise the tolerance or {budget}, or shorten the interval"
    ),
    "undefined": (
        "{name} has no finite value at {place}, as with the root or logarithm of a negative "
        "number; correct the formula or the interval. For a complex z on a branch cut, write z + 0j"
    ),
    "huge": "{name} is too large for doubles at {place}; scale it down",
    "overflows": "the integral of |{name}| is too large for doubles; scale {name} down",
    "cancels": "the formula for {name} loses over 1,000 digits at {place}; simplify it",
    "diverges": "{name} is {divergence} at {place}",
    "unbounded": (
        "no bound of {name} was found at {place}. It may have a pole there; otherwise, write it so "
        "that no infinite terms cancel"
    ),
    "unbounded tail": (
        "no bound of the tail of {name} was found at {place}. It may fall too slowly, as "
        "sin(x)/x does, or have no end of singular points; leave out certify for an estimate"
    ),
    "slow": "{name} settles too slowly at {place} for the range of doubles; raise the tolerance",
    "rounding": "rounding allows no better, so raise the tolerance",
}


class Failure(NamedTuple):
    cause: str  # a key of _REASONS
    place: float = math.nan

    def reason(self, name: str, divergence: str, budget: str) -> str:
        """`divergence` words a term that is too large, and `budget` names the limit of work."""
        place = f"x = {self.place:.15g}"
        return _REASONS[self.cause].format(
            name=name, place=place, divergence=divergence, budget=budget
        )
