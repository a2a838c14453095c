"""Encloses the values of a formula, which is a `graph`.

What is known of each function   function, elementary, special, bessel, chebyshev_sum
Values at single doubles         points
Bounds on a finite cell          cells, survey, branches, program, ellipse, taylor, carriers
Bounds in a tail or at an end    monomials, expansions, limits, special_limits, expand
"""
