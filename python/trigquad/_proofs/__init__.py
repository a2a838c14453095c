"""Proofs from the formula alone, for ``certify=True``. Importing this needs python-flint.

    NumPy code becomes a `graph`     trace, which has a map of its own
    What is known of each function   function, elementary, special, bessel, chebyshev_sum
    Values at single doubles         points
    Bounds on a finite cell          survey, branches, program, ellipse, taylor, pieces, fit
    Bounds in a tail or at an end    monomials, expansions, limits, special_limits, expand, ends
    The mesh                         prover, opening, cells, splitting, measures, failure
    The results                      integrals, transforms, maxima, series, piecewise, jumps

docs/guarantees.md states the theorem.
"""
