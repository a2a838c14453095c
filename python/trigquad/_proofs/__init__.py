"""Proofs from the formula alone, for ``certify=True``. Importing this needs python-flint.

    tracer, array_functions, *operations    NumPy code becomes a `graph`
    elementary, special, bessel             what is known of each function
    survey, program, ellipse, pieces, fit   bounds on one finite cell
    monomials, expansions, *limits, expand, ends    bounds in a tail or at a singular point
    prover, cells, splitting, measures      the mesh
    integrals, series                       the results, for transforms and for Chebyshev series

docs/guarantees.md states the theorem.
"""

from trigquad._proofs import array_functions

array_functions.register()
