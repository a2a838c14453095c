"""The Bessel and Hilbert transforms, which keep the model of f as it is."""

from trigquad._of_model.bessel import BesselTransform, hankel_transform, spherical_bessel_transform
from trigquad._of_model.hilbert import HilbertTransform, hilbert_transform

__all__ = [
    "BesselTransform",
    "HilbertTransform",
    "hankel_transform",
    "hilbert_transform",
    "spherical_bessel_transform",
]
