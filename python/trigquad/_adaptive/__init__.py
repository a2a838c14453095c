"""Cosine and sine transforms of a function, to a tolerance."""

from trigquad._adaptive.api import cosine_transform, sine_transform
from trigquad._adaptive.result import Transform

__all__ = ["Transform", "cosine_transform", "sine_transform"]
