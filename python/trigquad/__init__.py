"""Fourier cosine and sine integrals and Chebyshev expansions, with an error you can trust."""

import importlib as _importlib
from types import ModuleType as _ModuleType

from trigquad import analysis, chebyshev, decay, exact, plans
from trigquad._common.config import show_config
from trigquad._common.config import version as __version__
from trigquad._common.errors import AccuracyWarning, ConvergenceError
from trigquad._common.workers import set_workers
from trigquad._distribution import Distribution, distribution
from trigquad._functions import Plan, Transform, cosine_transform, fourier_transform, sine_transform
from trigquad._kernels.dct import dct1, dst1, idct1, idst1, next_fast_len
from trigquad._kernels.dct_types import dct, dctn, dst, dstn, idct, idctn, idst, idstn
from trigquad._kernels.ndct import NdctPlan, ndct, ndst
from trigquad._kernels.scipy_backend import scipy_backend
from trigquad._of_model import (
    BesselTransform,
    HilbertTransform,
    InverseLaplace,
    SampledBesselTransform,
    SampledHilbertTransform,
    hankel_from_samples,
    hankel_transform,
    hilbert_from_samples,
    hilbert_transform,
    inverse_laplace,
    spherical_bessel_from_samples,
    spherical_bessel_transform,
)
from trigquad._paper import choose_parameters, error_bound
from trigquad._paper.rule import Rule, cosine_rule, sine_rule
from trigquad._tables import (
    NyquistWarning,
    SampledTransform,
    cosine_from_samples,
    fourier_from_samples,
    sine_from_samples,
)

__all__ = [
    "AccuracyWarning",
    "BesselTransform",
    "ConvergenceError",
    "Distribution",
    "HilbertTransform",
    "InverseLaplace",
    "NdctPlan",
    "NyquistWarning",
    "Plan",
    "Rule",
    "SampledBesselTransform",
    "SampledHilbertTransform",
    "SampledTransform",
    "Transform",
    "__version__",
    "analysis",
    "chebyshev",
    "choose_parameters",
    "cosine_from_samples",
    "cosine_rule",
    "cosine_transform",
    "dct",
    "dct1",
    "dctn",
    "decay",
    "distribution",
    "dst",
    "dst1",
    "dstn",
    "error_bound",
    "exact",
    "fourier_from_samples",
    "fourier_transform",
    "hankel_from_samples",
    "hankel_transform",
    "hilbert_from_samples",
    "hilbert_transform",
    "idct",
    "idct1",
    "idctn",
    "idst",
    "idst1",
    "idstn",
    "inverse_laplace",
    "ndct",
    "ndst",
    "next_fast_len",
    "plans",
    "scipy_backend",
    "set_workers",
    "show_config",
    "sine_from_samples",
    "sine_rule",
    "sine_transform",
    "spherical_bessel_from_samples",
    "spherical_bessel_transform",
]


def __getattr__(name: str) -> _ModuleType:
    if name == "dask":  # an optional extra, loaded on first use
        return _importlib.import_module("trigquad.dask")
    raise AttributeError(f"module 'trigquad' has no attribute {name!r}")
