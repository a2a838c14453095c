"""Fourier integrals of a function, to a tolerance. The work is in cpp/src/approx."""

from trigquad._functions.api import cosine_transform, fourier_transform, sine_transform
from trigquad._functions.plan import Plan
from trigquad._functions.result import Transform

__all__ = ["Plan", "Transform", "cosine_transform", "fourier_transform", "sine_transform"]
