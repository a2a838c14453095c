"""Turns NumPy code into a formula, by calling it with an array that records what is done to it.

The tracer accepts only what it follows exactly, and refuses everything else.

    The entry, and the check against f     formula, agreement
    The array that f sees                  array, functions, objects
    What that array holds                  terms, axes, dtypes, zeros, recording
    Operations on it                       operands, ufuncs, indexing
    What each ufunc means                  operations, special_operations, undefined
"""

from trigquad._proofs.trace import functions

functions.register()
