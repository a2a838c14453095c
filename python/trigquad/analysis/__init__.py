"""True errors, lower bounds and convergence studies."""

from trigquad._paper.theorem import reconstruction_bound
from trigquad.analysis._chebyshev import chebyshev_convergence, chebyshev_error
from trigquad.analysis._lower_bounds import aliasing_lower_bound, truncation_lower_bound
from trigquad.analysis._study import Study, convergence
from trigquad.analysis._true_error import cancellation_free_error, decay_rate, true_error

__all__ = [
    "Study",
    "aliasing_lower_bound",
    "cancellation_free_error",
    "chebyshev_convergence",
    "chebyshev_error",
    "convergence",
    "decay_rate",
    "reconstruction_bound",
    "true_error",
    "truncation_lower_bound",
]
