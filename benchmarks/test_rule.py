"""The paper's rule from samples to values, against the same sums scaled by hand around SciPy."""

import json

import numpy as np
import pytest
import scipy.fft

import trigquad as tq
from references import run_oversized, run_python

P, L = 2048, 1024
N = P * L // 2


def sech(x):
    return 2 * np.exp(-np.pi * x) / (1 + np.exp(-2 * np.pi * x))


def by_hand(samples, shift):
    v = np.arange(N + 1) / L + shift
    if not shift:
        even = samples.copy()
        even[-1] *= 2
        return v, scipy.fft.dct(even, 1, overwrite_x=True) / (2 * P)
    angles = np.arange(N + 1) * (2 * np.pi * shift / P)
    even = samples * np.cos(angles)
    even[-1] *= 2
    values = scipy.fft.dct(even, 1, overwrite_x=True)
    values[1:-1] -= scipy.fft.dst(samples[1:-1] * np.sin(angles[1:-1]), 1, overwrite_x=True)
    return v, values / (2 * P)


@pytest.mark.parametrize("contender", ["trigquad", "SciPy, by hand"])
@pytest.mark.parametrize("shift", [0, 0.3 / L])
def test_grid(race, contender, shift):
    rule = tq.cosine_rule(sech, P, L)
    race(
        f"Rule on {'a shifted' if shift else 'the'} grid: N = {N}",
        contender,
        lambda: rule.grid(shift) if contender == "trigquad" else by_hand(rule.samples, shift),
        lambda result: np.abs(result[1] - sech(result[0]) / 2).max(),
        1e-14,
    )


def test_a_hundred_million_frequencies(note):
    report = run_python(
        """
        import time
        sech = lambda x: 2 * np.exp(-np.pi * x) / (1 + np.exp(-2 * np.pi * x))
        def timed(name, run):
            start = time.perf_counter()
            v, values = run()
            seconds = time.perf_counter() - start
            error = np.abs(values[::7] - sech(v[::7]) / 2).max()
            assert error < 1e-13
            print(f"10^8 frequencies {name}: {seconds:.2f} s, error {error:.1e}")
        long_rule = tq.cosine_rule(sech, 200, 10**6)
        timed("on the grid", long_rule.grid)
        timed("on a shifted grid", lambda: long_rule.grid(3e-7))
        v = np.random.default_rng(0).uniform(0, 12, 10**8)
        timed("at random", lambda: (v, tq.cosine_rule(sech, 24, 24)(v)))
        """,
        timeout=600,
    )
    note(report.strip())


def test_refusals_are_quick(note):
    seconds = json.loads(run_oversized())["seconds"]
    slowest = max(seconds, key=seconds.get)
    note(f"Under a 2 GB cap, the slowest refusal is that of {slowest}: {seconds[slowest]:.3f} s")


def test_memory_is_flat_over_many_sizes(note):
    report = run_python(
        """
        sizes = np.random.default_rng(0).permutation(np.arange(2, 10_002))
        resident = []
        for part in np.split(sizes, 10):
            for n in part:
                assert abs(tq.dct1(np.ones(n))[0] / (2 * n - 2) - 1) < 1e-14
                assert abs(tq.ndct(np.ones(n), np.zeros(200))[0] / n - 1) < 1e-13
            resident.append(int(open("/proc/self/statm").read().split()[1]) * 4096 // 10**6)
        print("Resident MB after each 1,000 of 10,000 sizes:", *resident)
        """,
        timeout=600,
    )
    note(report.strip())
