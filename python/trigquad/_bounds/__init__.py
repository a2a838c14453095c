"""The paper's error bounds: from decay models to parameters and certificates."""

from trigquad._bounds.parameters import choose_parameters
from trigquad._bounds.theorem import error_bound

__all__ = ["choose_parameters", "error_bound"]
