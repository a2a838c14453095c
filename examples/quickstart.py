"""The cosine transform of sech πx at a million frequencies. The exact answer is ½ sech πv."""

import time

import numpy as np

import trigquad as tq


def sech(x: np.ndarray) -> np.ndarray:
    return 1 / np.cosh(np.pi * x)


v = np.random.default_rng(0).uniform(0, 12, 1_000_000)

start = time.perf_counter()
rule = tq.cosine_rule(sech, P=24, L=24)
values = rule(v)
elapsed = time.perf_counter() - start

print(f"{v.size:,} frequencies from {rule.samples.size} samples in {1000 * elapsed:.1f} ms")
print(f"true error: {np.abs(values - sech(v) / 2).max():.1e}")
