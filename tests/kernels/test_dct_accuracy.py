import numpy as np
import pytest

import trigquad as tq
from references import FFTW_METHODS, relative_error
from wide import exact_dct

SMOOTH = [512, 1024, 4096, 7**5, 11 * 13 * 17 * 19, 2**17, 3**12, 10**6]
WITH_MEDIUM_PRIMES = [107**2, 127**2, 17 * 241, 233 * 257, 2**7 * 251]
WITH_LARGE_PRIMES = [1009, 65537, 200_006]

both_parities = pytest.mark.parametrize("sine", [False, True], ids=["dct", "dst"])


def transform(sine, x, **options):
    return (tq.dst1 if sine else tq.dct1)(x, **options)


def length_for(sine, N):
    return N - 1 if sine else N + 1


def exact(sine, x, axis=-1):
    return exact_dct("dst" if sine else "dct", x, 1, axis)


@both_parities
def test_every_length_to_300_by_every_method(sine, rng):
    for n in range(1 if sine else 2, 301):
        x = rng.normal(size=n)
        wanted = exact(sine, x)
        N = n + 1 if sine else n - 1
        has_large_prime = any(
            N % p == 0 and all(p % q for q in range(2, p)) for p in range(128, N + 1)
        )
        assert relative_error(transform(sine, x), wanted) <= 1e-15, n
        for method in [*FFTW_METHODS, "chirp"] + ([] if has_large_prime else ["blocked"]):
            assert relative_error(transform(sine, x, method=method), wanted) <= 1e-15, (n, method)
        single = transform(sine, x.astype(np.float32))
        assert single.dtype == np.float32
        assert relative_error(single, wanted) <= 5e-7, n


@both_parities
@pytest.mark.parametrize("N", SMOOTH + WITH_MEDIUM_PRIMES + WITH_LARGE_PRIMES)
def test_large_lengths(sine, N, rng):
    x = rng.normal(size=length_for(sine, N))
    wanted = exact(sine, x)
    result = transform(sine, x)
    assert relative_error(result, wanted) <= 1e-15
    assert np.array_equal(transform(sine, x, workers=3), result)
    assert relative_error(transform(sine, x.astype(np.float32)), wanted) <= 5e-7


@both_parities
@pytest.mark.parametrize("method", [*FFTW_METHODS, "blocked", "chirp"])
def test_a_single_wave_gives_a_single_spike(sine, method):
    N, k = 3 * 2**13, 4321
    j = np.arange(length_for(sine, N)) + sine
    x = (np.sin if sine else np.cos)(np.pi * (j * k % (2 * N)) / N)
    assert relative_error(transform(sine, x, method=method), N * (j == k)) <= 1.5e-15


@both_parities
@pytest.mark.parametrize("N", [2, 7, 16, 31, 64, 100, 131, 256, 263, 3 * 257, 1024])
@pytest.mark.parametrize("shape", [(1, 37), (37, 1), (3, 5), (9, 2), (2, 70)])
def test_batches_along_a_middle_axis(sine, N, shape, rng):
    x = rng.normal(size=(shape[0], length_for(sine, N), shape[1]))
    wanted = exact(sine, x, axis=1)
    assert relative_error(transform(sine, x, axis=1, workers=2), wanted) <= 1e-15
    assert relative_error(transform(sine, x.astype(np.float32), axis=1), wanted) <= 5e-7


@both_parities
@pytest.mark.parametrize("n", [17, 1025])
def test_a_signal_does_not_disturb_its_neighbours(sine, n, rng):
    x = rng.normal(size=(20, n))
    x[::2] *= 1e200
    x[4, 3] = np.nan
    result = transform(sine, x)
    assert np.isnan(result[4]).any()
    assert relative_error(result[1::2], exact(sine, x[1::2])) <= 1e-15


def test_the_chirp_does_not_overflow_early():
    assert tq.dct1(np.full(100004, 1e30, "f4"))[0] == pytest.approx(2.00006e35, rel=1e-6)


@pytest.mark.parametrize("n", [3, 5, 9, 17, 33, 257])
def test_a_constant_has_one_chebyshev_coefficient(n, rng):
    x = np.repeat(rng.normal(size=(40, 1)), n, axis=1)
    assert not any(tq.dct1(row)[1:].any() for row in x)
    if n > 9:  # a batch of shorter signals is a product of matrices
        assert not tq.dct1(x)[:, 1:].any()
        assert not tq.dct1(x.T.copy(), axis=0)[1:].any()
