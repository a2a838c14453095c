"""A real cluster: two worker processes on this machine."""

import os
import signal
import time

import dask.array as da
import numpy as np
import pytest
from distributed import Client, LocalCluster

import trigquad as tq
import trigquad.dask as tqd
from references import NO_CLUSTER, UNDER_WINE

pytestmark = pytest.mark.skipif(UNDER_WINE, reason=NO_CLUSTER)


@pytest.fixture(scope="module")
def client():
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            memory_limit="2GB",
        ) as cluster,
        Client(cluster) as client,
    ):
        yield client


@pytest.fixture(scope="module")
def problem():
    """A lazy signal, its frequencies, the result in memory, and 1e-12 of ∫|y|."""
    step, omega = 0.01, np.random.default_rng(0).uniform(0, 314, 10_000)
    omega[0] = 271.3
    y = da.cos(271.3 * step * da.arange(2**20, chunks=2**16))
    samples = y.compute(scheduler="synchronous")
    expected = tq.cosine_from_samples(samples, dx=step, x0=0.7)(omega=omega)
    return y, omega, expected, 1e-12 * step * np.abs(samples).sum()


def test_equals_the_result_in_memory(client, problem):
    y, omega, expected, tolerance = problem
    values = tqd.cosine_from_samples(y, dx=0.01, x0=0.7)(omega=omega, chunks=5000).compute()
    assert np.abs(values - expected).max() <= tolerance


def test_plans_and_results_travel(client, rng):
    c, theta = rng.normal(size=(8, 100)), rng.uniform(0, 3, 50)
    plan, F = tq.NdctPlan(100, theta), tq.sine_from_samples(c, dx=1, method="spline", sigma=1)
    lazy = [
        tqd.map_batches(plan.cos, da.from_array(c, (2, 100))),
        tqd.evaluate(F.std, omega=theta, chunks=10),
        tqd.dct1(da.from_array(c, 4)),
    ]
    expected = [plan.cos(c), F.std(omega=theta), tq.dct1(c)]
    for values, right in zip(client.compute(lazy, sync=True), expected, strict=True):
        assert values == pytest.approx(right, abs=1e-11)


def test_the_client_maps_a_transform(client):
    F = tq.cosine_transform(lambda x: np.exp(-x))
    assert client.gather(client.map(F, [0.0, 0.5])) == pytest.approx([1, 1 / (1 + np.pi**2)])


def test_survives_the_restart_of_a_worker(client, problem, tmp_path):
    y, omega, expected, tolerance = problem
    gate = tmp_path / "open"

    def second_half_waits(block, block_id):
        """In the order in which the scheduler takes the chunks."""
        while len(list(tmp_path.iterdir())) >= y.numblocks[0] // 2 and not gate.exists():
            time.sleep(0.02)
        (tmp_path / str(block_id[0])).touch()
        return block

    def workers_with_partial_sums():
        return [address for address, keys in client.has_what().items() if "sum" in str(keys)]

    held = y.map_blocks(second_half_waits, meta=np.empty(0))
    future = client.compute(tqd.cosine_from_samples(held, dx=0.01, x0=0.7)(omega=omega))
    try:
        deadline = time.monotonic() + 60
        while not (holders := workers_with_partial_sums()):
            assert time.monotonic() < deadline
            time.sleep(0.05)
        assert not future.done()
        # Its nanny starts a new one.
        os.kill(
            client.run(os.getpid, workers=holders[:1])[holders[0]],
            getattr(signal, "SIGKILL", signal.SIGTERM),
        )
    finally:
        gate.touch()
    assert np.abs(future.result(timeout=60) - expected).max() <= tolerance
    client.wait_for_workers(2, timeout=60)
    assert holders[0] not in client.nthreads()
