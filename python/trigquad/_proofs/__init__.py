"""Proofs from the formula alone, for ``certify=True``. Importing this needs python-flint.

`trace` turns NumPy code into a graph, `enclose` bounds its values, and `prove` makes a certificate
of those bounds. Each has a map of its own, and docs/guarantees.md states the theorem.
"""
