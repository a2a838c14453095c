"""Fourier integrals of measured data."""

from trigquad._tables.constructors import (
    cosine_from_samples,
    fourier_from_samples,
    sine_from_samples,
)
from trigquad._tables.result import NyquistWarning, SampledTransform

__all__ = [
    "NyquistWarning",
    "SampledTransform",
    "cosine_from_samples",
    "fourier_from_samples",
    "sine_from_samples",
]
