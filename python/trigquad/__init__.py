"""Fourier cosine and sine integrals and Chebyshev expansions, with an error you can trust."""

from trigquad import analysis, chebyshev, decay, exact, plans
from trigquad._adaptive import *  # noqa: F403
from trigquad._bounds import *  # noqa: F403
from trigquad._config import show_config
from trigquad._config import version as __version__
from trigquad._dct import dct1, dst1, idct1, idst1, next_fast_len
from trigquad._errors import ConvergenceError
from trigquad._ndct import NdctPlan, ndct, ndst
from trigquad._rule import Rule, cosine_rule, sine_rule
from trigquad._samples import *  # noqa: F403
from trigquad._scipy_backend import scipy_backend
from trigquad._workers import set_workers

__all__ = [
    "ConvergenceError",
    "NdctPlan",
    "Rule",
    "__version__",
    "analysis",
    "chebyshev",
    "cosine_rule",
    "dct1",
    "decay",
    "dst1",
    "exact",
    "idct1",
    "idst1",
    "ndct",
    "ndst",
    "next_fast_len",
    "plans",
    "scipy_backend",
    "set_workers",
    "show_config",
    "sine_rule",
]
