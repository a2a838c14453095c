"""The accuracy of every type, by every route, at every SIMD level."""

import numpy as np
import pytest
import scipy.fft

import trigquad as tq
from references import FFTW_METHODS, relative_error
from wide import exact_dct, exact_ortho_dctn

pytestmark = [
    pytest.mark.parametrize("name", ["dct", "dst"]),
    pytest.mark.parametrize("type", [1, 2, 3, 4]),
]


def exact(name, x, type, axis=-1, norm=None):
    """With a norm, along all axes."""
    if norm is None:
        return exact_dct(name, x, type, axis)
    return exact_ortho_dctn(name.removesuffix("n"), x, type)


def check(name, x, type, **options):
    ours, wanted = getattr(tq, name), exact(name, x, type, **options)
    result = ours(x, type, **options)
    assert relative_error(result, wanted) <= 1e-15, x.shape
    assert relative_error(ours(x.astype(np.float32), type, **options), wanted) <= 5e-7, x.shape
    return result


def test_every_length_to_300_alone_and_in_batches(name, type, rng):
    for n in range(2 if (name, type) == ("dct", 1) else 1, 301):
        check(name, rng.normal(size=n), type)
        if n < 70 or n % 7 == 0:
            check(name, rng.normal(size=(17, n)[:: (-1) ** (n // 2)]), type, axis=1 - n // 2 % 2)


def test_large_lengths(name, type, rng):
    for n in 1009, 4096, 17 * 241, 3**9, 127**2, 2 * 10_007, 2**16 + 1:
        x = rng.normal(size=n)
        assert np.array_equal(check(name, x, type), getattr(tq, name)(x, type, workers=3))


def test_several_axes(name, type, rng):
    for shape in (130, 270), (33, 20, 64), (263, 40, 3), (300, 8, 8), (5, 3000):
        x = rng.normal(size=shape)
        result = check(name + "n", x, type, norm="ortho")
        assert np.array_equal(result, getattr(tq, name + "n")(x, type, norm="ortho", workers=3))


def test_the_result_does_not_depend_on_where_the_arrays_lie(name, type, rng):
    x, transform = rng.normal(size=(130, 520)), getattr(tq, name + "n")
    wanted, room = transform(x, type), np.empty(x.size + 8)
    for start in range(8):
        out = room[start : start + x.size].reshape(x.shape)
        assert np.array_equal(transform(x, type, out=out), wanted)


@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_no_overflow_before_the_result_does(name, type, dtype, rng):
    transform, largest = getattr(tq, name), float(np.finfo(dtype).max)
    for n in 8, 30, 127, 256, 1009:
        x = np.array([np.ones(n), np.arange(n) == 0, np.arange(n) == n // 2, rng.normal(size=n)])
        wanted = exact(name, x, type)
        scale = 0.99 * largest / np.maximum(np.abs(wanted).max(axis=1, keepdims=True), 1)
        large = (x * scale).astype(dtype)
        ways = [transform(np.tile(large, (5, 1)), type)[:4]]
        ways += [
            [transform(row, type, method=m) for row in large]
            for m in ("auto", "chirp", *FFTW_METHODS[:1])
        ]
        for found in ways:
            assert relative_error(found / scale, wanted) <= 10 * np.finfo(dtype).eps, n


@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_a_signal_that_cancels_the_chirp_does_not_overflow(name, type, dtype):
    N, sine = 20011, name == "dst"
    positions = np.arange(N) + (0.5 if type % 2 == 0 else sine)
    if type == 1:
        positions = np.arange(sine, N + 1 - sine)
    x = np.cos(np.pi * positions**2 / (2 * N))
    wanted = getattr(scipy.fft, name)(x, type)
    scale = 0.99 * float(np.finfo(dtype).max) / np.abs(wanted).max()
    found = getattr(tq, name)((x * scale).astype(dtype), type, method="chirp")
    assert relative_error(found.astype("f8") / scale, wanted) <= 10 * np.finfo(dtype).eps


@pytest.mark.parametrize("n", [8, 33, 64])
def test_a_signal_does_not_disturb_its_neighbours(name, type, n, rng):
    x = rng.normal(size=(40, n))
    wanted = exact(name, x[1::2], type)
    x[::2] *= 1e200
    x[4, 3] = np.nan
    for result in getattr(tq, name)(x, type), getattr(tq, name)(x.T.copy(), type, axis=0).T:
        assert np.isnan(result[4]).any()
        assert relative_error(result[1::2], wanted) <= 1e-15
