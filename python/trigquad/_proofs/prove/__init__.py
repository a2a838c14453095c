"""Covers an interval with cells, on each of which a formula is proved close to a polynomial.

One cell      opening, pieces, fit, waves, ends
The mesh      prover, splitting, measures, failure
The results   integrals, transforms, maxima, series, piecewise, jumps
"""
