"""One race that needs no peer but SciPy, and so runs on every platform."""

import time

import numpy as np
import scipy.fft

import trigquad as tq


def seconds(transform, x):
    start = time.perf_counter()
    transform(x)
    return time.perf_counter() - start


if __name__ == "__main__":
    x = np.random.default_rng(0).normal(size=2**20)
    assert np.allclose(tq.dct(x), scipy.fft.dct(x), rtol=0, atol=1e-10)
    # Each allocates its result.
    ours, theirs = np.min([(seconds(tq.dct, x), seconds(scipy.fft.dct, x)) for _ in range(50)], 0)
    tq.show_config()
    print(
        f"A DCT-II of 2^20 points: {1e3 * ours:.2f} ms, {theirs / ours:.2f} times as fast as SciPy"
    )
