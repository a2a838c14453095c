"""The NDCT, the NDST and their adjoints against complex NUFFTs and NFFT's NFCT."""

from functools import cache, partial

import numpy as np
import pytest

import ndct_peers as peers
import trigquad as tq

WORKLOADS = [(1024, 10**6), (2**16, 2**16), (2**20, 2**20)]
PEERS = {
    "ducc0, 2n modes": partial(peers.centred, peers.ducc_plan),
    "ducc0, n modes": partial(peers.recentred, peers.ducc_plan),
    "FINUFFT, 2n modes": partial(peers.centred, peers.finufft_plan),
    "FINUFFT, n modes": partial(peers.recentred, peers.finufft_plan),
}
CHECKED = 6

pytestmark = [
    pytest.mark.parametrize("parity", ["cos", "sin"]),
    pytest.mark.parametrize("eps", [1e-9, 1e-13]),
    pytest.mark.parametrize(("n", "M"), WORKLOADS),
]
every_contender = pytest.mark.parametrize("contender", ["trigquad", *PEERS])


@cache
def workload(parity, n, M):
    """Data, and each direction's error: the largest at some outputs, over the input's 1-norm."""
    rng = np.random.default_rng(n)
    c, y, theta = rng.normal(size=n), rng.normal(size=M), rng.uniform(0, np.pi, M)
    wave, k = getattr(np, parity), np.arange(n, dtype=np.longdouble)
    terms = np.linspace(1, n - 1, CHECKED).astype(int)
    values = [wave(k * angle) @ c for angle in theta[:CHECKED]]
    sums = [wave(k[term] * theta) @ y for term in terms]
    return (
        c,
        y,
        theta,
        lambda result: np.abs(result[:CHECKED] - values).max() / np.abs(c).sum(),
        lambda result: np.abs(result[terms] - sums).max() / np.abs(y).sum(),
    )


def limit(contender, n, eps):
    """The peers' angles carry a rounding, which the sum then averages over n terms."""
    return eps if contender.startswith("trigquad") else eps + 2e-15 * np.sqrt(n)


def name(kind, parity, n, M, eps):
    return f"ND{parity[0].upper()}T {kind}: {n} terms, {M} nodes, eps {eps:g}"


@pytest.mark.parametrize("contender", ["trigquad", *PEERS, "NFCT"])
def test_planned(race, contender, n, M, eps, parity):
    c, _, theta, error, _ = workload(parity, n, M)
    if contender in PEERS:
        run = PEERS[contender](parity, n, theta, eps)
    elif contender == "NFCT":
        run = peers.nfct(n, theta, eps) if parity == "cos" else pytest.skip("cosine only")
    else:
        run = getattr(tq.NdctPlan(n, theta, eps), parity)
    case = name("planned", parity, n, M, eps)
    race(case, contender, lambda: run(c), error, limit(contender, n, eps))


def test_two_workers(note, least_times, n, M, eps, parity):
    c, _, theta, error, _ = workload(parity, n, M)
    run = getattr(tq.NdctPlan(n, theta, eps), parity)
    assert error(run(c, workers=2)) <= eps
    one, two = least_times(lambda: run(c), lambda: run(c, workers=2), rounds=100)
    note(f"{name('on two workers', parity, n, M, eps)}: {one / two:.2f} times as fast")


@every_contender
def test_one_shot(race, contender, n, M, eps, parity):
    c, _, theta, error, _ = workload(parity, n, M)

    def run():
        if contender in PEERS:
            return PEERS[contender](parity, n, theta, eps, once=True)(c)
        return (tq.ndct if parity == "cos" else tq.ndst)(c, theta, eps)

    race(name("one-shot", parity, n, M, eps), contender, run, error, limit(contender, n, eps))


@every_contender
def test_adjoint(race, contender, n, M, eps, parity):
    _, y, theta, _, error = workload(parity, n, M)
    if contender in PEERS:
        run = PEERS[contender](parity, n, theta, eps, adjoint=True)
    else:
        run = getattr(tq.NdctPlan(n, theta, eps), f"{parity}_adjoint")
    case = name("adjoint", parity, n, M, eps)
    race(case, contender, lambda: run(y), error, limit(contender, n, eps))
