"""Fourier integrals of a function, to a tolerance. The work is in cpp/src/approx."""

from trigquad._adaptive.api import cosine_transform, fourier_transform, sine_transform
from trigquad._adaptive.plan import Plan
from trigquad._adaptive.result import Transform

__all__ = ["Plan", "Transform", "cosine_transform", "fourier_transform", "sine_transform"]
