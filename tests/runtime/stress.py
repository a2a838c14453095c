"""Eight threads plan, run and clear the cache while the main thread forks, if it can.

`python -m runtime.stress SECONDS`
"""

import os
import signal
import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np

import trigquad as tq
from references import FFTW_METHODS

THREADS = 8
# QEMU aborts in the child of a process with threads.
CAN_FORK = hasattr(os, "fork") and "QEMU_CPU" not in os.environ


def check_one_transform(rng):
    n, workers = int(2 ** rng.uniform(1, 16.5)), int(rng.integers(1, 4))
    k = int(rng.integers(n))
    spike = np.arange(n) == k
    if rng.random() < 0.5:
        method = str(rng.choice(["auto", *FFTW_METHODS, "chirp"]))
        effort = "measure" if n < 100 and rng.random() < 0.1 else "estimate"
        found = tq.dst1(spike, workers=workers, method=method, effort=effort)
        wanted = 2 * np.sin(np.pi * ((k + 1) * np.arange(1, n + 1) % (2 * n + 2)) / (n + 1))
    else:
        theta = rng.integers(0, 2**20, int(2 ** rng.uniform(0, 16))) / 2**18
        found, wanted = tq.NdctPlan(n, theta).cos(spike, workers=workers), np.cos(k * theta)
    assert np.abs(found - wanted).max() <= 1.1e-13


def work(seed, deadline):
    rng, count = np.random.default_rng(seed), 0
    while time.monotonic() < deadline:
        check_one_transform(rng)
        count += 1
        if rng.random() < 0.05:
            tq.plans.clear()
    return count


def check_in_a_child(rng):
    child = os.fork()
    if child == 0:
        status = 1
        try:
            signal.alarm(60)  # a hang becomes a failure
            check_one_transform(rng)
            assert tq.dct1(np.ones(2**17 + 1), workers=2)[0] == 2**18
            assert all(tq.dct1([1, 2, 3], method=method)[0] == 8 for method in FFTW_METHODS)
            status = 0
        finally:
            os._exit(status)
    assert os.waitpid(child, 0)[1] == 0


def main(seconds):
    warnings.filterwarnings("ignore", ".*fork", DeprecationWarning)
    deadline, forks = time.monotonic() + seconds, 0
    with ThreadPoolExecutor(THREADS) as pool:
        counts = [pool.submit(work, seed, deadline) for seed in range(THREADS)]
        while time.monotonic() < deadline and CAN_FORK:
            check_in_a_child(np.random.default_rng(forks))
            forks += 1
        print(f"{sum(count.result() for count in counts)} transforms and {forks} forks, all right")


if __name__ == "__main__":
    main(float(sys.argv[1]))
