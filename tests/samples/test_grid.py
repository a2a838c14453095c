"""`F.grid()`."""

import numpy as np
import pytest
import scipy.fft

import trigquad as tq
from samples.references import GRIDS, METHODS, TRANSFORMS, size_of


def test_is_the_dct_and_the_dst(rng):
    y = rng.normal(size=33)
    v, cosine = tq.cosine_from_samples(y, dx=0.25).grid()
    assert v == pytest.approx(np.arange(33) / 16)
    assert cosine == pytest.approx(scipy.fft.dct(y, 1) / 8, abs=1e-14)
    sine = tq.sine_from_samples(y, dx=0.25).grid()[1]
    assert sine == pytest.approx(np.pad(scipy.fft.dst(y[1:-1], 1) / 8, 1), abs=1e-14)


@pytest.mark.parametrize("parity", TRANSFORMS)
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize(("count", "oversample"), [(2, 1), (50, 1), (41, 3)])
def test_agrees_with_evaluation(parity, method, grid, count, oversample, rng):
    x, y = GRIDS[grid](count, rng), rng.normal(size=(2, count)) + 1j
    F = TRANSFORMS[parity](y, x, method=method)
    v, values = F.grid(oversample)
    assert v[0] == 0
    assert v[-1] + v[1] > F.nyquist
    assert v[1] <= 1.001 / (2 * oversample * np.ptp(x))
    assert np.abs(values - F(v)).max() <= 2e-13 * max(size_of(y, x), np.abs(values).max())


@pytest.mark.parametrize("oversample", [1, 2])
@pytest.mark.parametrize("parity", TRANSFORMS)
def test_the_inverse_has_the_constant_four_or_two_over_pi(parity, oversample):
    x = np.linspace(0, 8, 81)
    y = np.exp(-(x**2)) * (x if parity == "sine" else 1)
    transform = TRANSFORMS[parity]
    v, values = transform(y, x).grid(oversample)
    assert 4 * transform(values, v)(x) == pytest.approx(y, abs=1e-12)
    assert 2 / np.pi * transform(values, 2 * np.pi * v)(omega=x) == pytest.approx(y, abs=1e-12)


def test_bad_oversampling():
    F = tq.sine_from_samples([1, 2, 3], dx=1)
    with pytest.raises(ValueError, match="oversample must be at least 1"):
        F.grid(0)
    with pytest.raises(MemoryError):
        F.grid(10**15)


@pytest.mark.parametrize("count", [2, 3, 5001])
@pytest.mark.parametrize("positions", ["x", "dx"])
@pytest.mark.parametrize("oversample", [1, 2])
def test_the_natural_grid_is_the_fft(rng, count, positions, oversample):
    y, x = rng.normal(size=count), np.linspace(0, 0.01 * (count - 1), count)
    v, values = tq.fourier_from_samples(y, **{positions: x if positions == "x" else 0.01}).grid(
        oversample
    )
    y[[0, -1]] /= 2
    assert v == pytest.approx(np.fft.rfftfreq(2 * oversample * (count - 1), 0.01))
    assert values == pytest.approx(0.01 * np.fft.rfft(y, 2 * oversample * (count - 1)), abs=1e-14)


def test_a_natural_grid_that_overflows():
    with pytest.raises(ValueError, match="the result overflows"):
        tq.cosine_from_samples(np.full(9, 1e300), dx=1e100).grid()
