"""The paper's rule, and its error bounds: from decay models to parameters and certificates."""

from trigquad._paper.parameters import choose_parameters
from trigquad._paper.theorem import error_bound

__all__ = ["choose_parameters", "error_bound"]
