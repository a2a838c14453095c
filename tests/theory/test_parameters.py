import numpy as np
import pytest

import trigquad as tq
from trigquad.decay import Compact, Exponential, Mixed, Polynomial


def random_model(rng):
    c = 10 ** rng.uniform(-3, 2)
    return [
        Polynomial(c, rng.uniform(2, 9)),
        Exponential(c, 10 ** rng.uniform(-1.5, 1), rng.uniform(0.5, 3)),
        Mixed(c, rng.uniform(0.2, 4), int(rng.integers(0, 4)), rng.uniform(0.2, 3)),
        Compact(rng.uniform(0.1, 30)),
    ][rng.integers(4)]


def is_smooth(n, limit):
    for prime in range(2, limit + 1):
        while n % prime == 0:
            n //= prime
    return n == 1


def test_agrees_with_brute_force(rng):
    sizes = np.arange(2, 501, 2)
    products = np.outer(sizes, sizes)
    found = 0
    for _ in range(300):
        decay, spectrum, tol = random_model(rng), random_model(rng), 10 ** rng.uniform(-8, 0.5)
        bounds = np.add.outer(
            [2 * spectrum.rate(P) for P in sizes], [L * decay.rate(L) for L in sizes]
        )
        least = products[bounds <= tol].min(initial=10**9)
        if least > 1000:  # then a pair outside the table may be cheaper
            with pytest.raises(ValueError, match="obstacle"):
                tq.choose_parameters(decay, spectrum, tol, max_samples=501)
            continue
        P, L = tq.choose_parameters(decay, spectrum, tol)
        assert least == P * L
        assert tq.error_bound(decay, spectrum, P, L) <= tol
        found += 1
    assert found > 150


def test_a_flat_optimum_is_found_exactly():
    decay, spectrum, tol = Polynomial(1, 3), Polynomial(2, 2), 1e-5
    sizes = np.arange(2, 20001, 2)
    truncation = np.array([L * decay.rate(L) for L in sizes])
    index = np.searchsorted(-truncation, [2 * spectrum.rate(P) - tol for P in sizes])
    least = (sizes[index < sizes.size] * sizes[index[index < sizes.size]]).min()
    assert np.prod(tq.choose_parameters(decay, spectrum, tol, fast=False)) == least


def test_the_first_size_wins_where_the_truncation_term_rises():
    decay = Exponential(1e-3, 1e-4, 2)
    tol = 1.001 * tq.error_bound(decay, Compact(1), 2, 2)
    assert tq.error_bound(decay, Compact(1), 2, 4) > tol
    assert tq.choose_parameters(decay, Compact(1), tol) == (2, 2)


@pytest.mark.parametrize("tol", np.geomspace(1e-4, 1e-9, 11))
def test_a_fast_length_costs_little(tol):
    models = Polynomial(1, 3), Exponential(1, 0.5)
    fewest = np.prod(tq.choose_parameters(*models, tol, fast=False))
    P, L = tq.choose_parameters(*models, tol)
    assert fewest <= P * L <= 1.1 * fewest
    assert is_smooth(P * L, 5)
    assert tq.error_bound(*models, P, L) <= tol


def test_the_obstacle_is_named():
    slow, quick = Polynomial(1, 1.5), Exponential(1, 1)
    with pytest.raises(ValueError, match="obstacle is the decay of f") as caught:
        tq.choose_parameters(slow, quick, 1e-12)
    assert "spectrum" not in str(caught.value)
    with pytest.raises(ValueError, match="obstacle is the spectrum") as caught:
        tq.choose_parameters(quick, slow, 1e-12)
    assert "decay" not in str(caught.value)
    with pytest.raises(ValueError, match="L above 1e300"):
        tq.choose_parameters(Polynomial(1, 1.001), quick, 1e-12)
    with pytest.raises(ValueError, match="underflow"):
        tq.choose_parameters(quick, quick, 1e-320)


@pytest.mark.parametrize("tol", [0, -1, np.nan, np.inf])
def test_bad_tolerance(tol):
    with pytest.raises(ValueError, match="tol must be"):
        tq.choose_parameters(Compact(1), Compact(1), tol)
