"""The cosine transform of sech πx at a million frequencies. The exact answer is ½ sech πv."""

import time

import numpy as np

import trigquad as tq


def sech(x: np.ndarray) -> np.ndarray:
    return 1 / np.cosh(np.pi * x)


v = np.random.default_rng(0).uniform(0, 12, 1_000_000)
exact = sech(v) / 2

# Give the function and a tolerance. The result is a function of the frequency, and knows its error.
start = time.perf_counter()
F = tq.cosine_transform(sech, tol=1e-10)
values = F(v)  # or F(omega=2 * np.pi * v)
elapsed = time.perf_counter() - start

print(f"cosine_transform: {v.size:,} frequencies in {1000 * elapsed:.1f} ms")
print(f"  from {F.evaluations} values of f")
print(f"  estimated error: {F.error:.1e}, true error: {np.abs(values - exact).max():.1e}")

# The paper's rule: P samples per unit length, up to x = L/2. It is meant for |v| ≤ P/2.
start = time.perf_counter()
rule = tq.cosine_rule(sech, P=24, L=24)
values = rule(v)
elapsed = time.perf_counter() - start

print(f"cosine_rule: {v.size:,} frequencies in {1000 * elapsed:.1f} ms")
print(f"  from {rule.samples.size} values of f")
print(f"  true error: {np.abs(values - exact).max():.1e}")
