"""The Bessel, Hilbert and inverse Laplace transforms, which are functions of one real number."""

from trigquad._of_model.bessel import hankel_transform, spherical_bessel_transform
from trigquad._of_model.bessel_result import BesselTransform
from trigquad._of_model.from_samples import (
    hankel_from_samples,
    hilbert_from_samples,
    spherical_bessel_from_samples,
)
from trigquad._of_model.hilbert import HilbertTransform, hilbert_transform
from trigquad._of_model.laplace import InverseLaplace, inverse_laplace
from trigquad._of_model.of_table import SampledBesselTransform, SampledHilbertTransform

__all__ = [
    "BesselTransform",
    "HilbertTransform",
    "InverseLaplace",
    "SampledBesselTransform",
    "SampledHilbertTransform",
    "hankel_from_samples",
    "hankel_transform",
    "hilbert_from_samples",
    "hilbert_transform",
    "inverse_laplace",
    "spherical_bessel_from_samples",
    "spherical_bessel_transform",
]
