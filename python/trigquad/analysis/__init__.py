"""True errors, lower bounds and convergence studies."""

from trigquad._bounds.theorem import reconstruction_bound

__all__ = ["reconstruction_bound"]
