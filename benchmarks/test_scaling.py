"""A signal far too long for its workers' memory, on a cluster of two processes."""

import time
from pathlib import Path

import numpy as np
import pytest

da = pytest.importorskip("dask.array")
distributed = pytest.importorskip("distributed")

SAMPLES, CHUNK, FREQUENCIES = 2**30, 2**22, 10_000
STEP, RATE = 2.0**-10, 2.0**-18


def trapezoid_sum(omega):
    """Of exp(−RATE·x)·cos(ωx): a geometric series, with phases that long double does not round."""
    s = (1j * omega.astype(np.longdouble) - RATE) * STEP
    return (STEP / 2 * np.expm1(s * SAMPLES - s) / np.tanh(s / 2)).real


def test_a_billion_samples(note):
    import trigquad.dask

    omega = np.random.default_rng(0).integers(0, 2**32, FREQUENCIES) / 2**21
    y = da.exp(-RATE * STEP * da.arange(SAMPLES, chunks=CHUNK))
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "memory_limit": "2GB"}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        workers, start = set(client.nthreads()), time.perf_counter()
        values = trigquad.dask.cosine_from_samples(y, dx=STEP)(omega=omega).compute()
        seconds = time.perf_counter() - start
        statuses = client.run(Path("/proc/self/status").read_text)
    error = np.abs(values - trapezoid_sum(omega)).max() / trapezoid_sum(np.zeros(1))[0]
    assert set(statuses) == workers
    peak = 1024 * max(int(text.split("VmHWM:")[1].split()[0]) for text in statuses.values())
    assert peak < 2e9
    assert error < 1e-12
    note(
        f"2³⁰ samples at {FREQUENCIES:,} frequencies on two workers: {seconds:.0f} s, at most "
        f"{peak / 1e6:.0f} MB a worker, error {error:.1e} of ∫|y|"
    )
