"""Fourier integrals of measured data."""

from trigquad._samples.constructors import (
    cosine_from_samples,
    fourier_from_samples,
    sine_from_samples,
)
from trigquad._samples.result import NyquistWarning, SampledTransform

__all__ = [
    "NyquistWarning",
    "SampledTransform",
    "cosine_from_samples",
    "fourier_from_samples",
    "sine_from_samples",
]
