"""The usual ways to a Fourier integral of a function."""

import functools
import math
import warnings

import libdlf
import numpy as np
from scipy.integrate import IntegrationWarning, quad

# Frequencies a call, so that the filter's samples stay in the cache.
_FILTER_BLOCK = 64


def by_quad(parity, f, omega, tol, lower=0.0, upper=math.inf):
    """The value and QUADPACK's estimate of its error, for a real f."""
    return quad(f, lower, upper, weight=parity[:3], wvar=omega, epsabs=tol, epsrel=0)


def quad_warns(run, *arguments):
    """run(*arguments), and whether quad warned meanwhile."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = run(*arguments)
    return result, any(issubclass(warning.category, IntegrationWarning) for warning in caught)


@functools.cache
def _filter(parity):
    base, sines, cosines = libdlf.fourier.key_201_2012()
    return base, cosines if parity == "cosine" else sines


def by_filter(parity, f, omega):
    """Key's 201-point filter of 2012, for ω > 0."""
    base, weights = _filter(parity)
    blocks = [omega[k : k + _FILTER_BLOCK, None] for k in range(0, omega.size, _FILTER_BLOCK)]
    with np.errstate(all="ignore"):
        return np.concatenate([f(base / block) @ weights for block in blocks], axis=-1) / omega
