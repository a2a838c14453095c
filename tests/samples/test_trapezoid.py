"""The plain sum, on lattices and through the type-3 transform."""

import numpy as np
import pytest

import trigquad as tq
from samples.references import GRIDS, TRANSFORMS, WAVES, size_of, trapezoid, wave_table

past_nyquist = pytest.mark.filterwarnings("ignore::trigquad.NyquistWarning")
parities = pytest.mark.parametrize("parity", TRANSFORMS)


@past_nyquist
@parities
@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize(("samples", "frequencies"), [(2, 5), (9, 3000), (700, 1), (600, 500)])
def test_equals_the_direct_sum(parity, grid, samples, frequencies, rng):
    x, y = GRIDS[grid](samples, rng), rng.normal(size=samples)
    omega = rng.uniform(-400, 400, frequencies)
    values = TRANSFORMS[parity](y, x, method="trapezoid")(omega=omega)
    assert np.abs(values - trapezoid(parity, y, x, omega)).max() <= 1e-13 * size_of(y, x)


RANGES = {
    "from zero": lambda rng, n: rng.uniform(0, 60, n),
    "both signs": lambda rng, n: rng.uniform(-50, 20, n),
    "narrow": lambda rng, n: rng.uniform(300, 310, n),
    "narrow negative": lambda rng, n: rng.uniform(-90, -50, n),
    "log": lambda rng, n: 10 ** rng.uniform(-6, 3, n),
    "clusters": lambda rng, n: rng.normal(size=n) + 400 * rng.integers(-1, 2, n),
}


@past_nyquist
@parities
@pytest.mark.parametrize("points", RANGES)
@pytest.mark.parametrize("frequencies", RANGES)
def test_single_samples_at_any_ranges(parity, points, frequencies, rng):
    """One sample at a time is the worst input: nothing averages out."""
    x, omega = np.sort(RANGES[points](rng, 4000)), RANGES[frequencies](rng, 3000)
    chosen = [0, 1234, 3999]
    y = (np.arange(x.size) == np.array(chosen)[:, None]).astype(float)
    values = TRANSFORMS[parity](y, x, method="trapezoid")(omega=omega) / np.trapezoid(y, x)[:, None]
    expected = np.hstack([wave_table(parity, [x[j]], omega) for j in chosen]).T
    assert np.abs(values - expected).max() <= 1e-13


@parities
@pytest.mark.parametrize("start", [0, 0.1])
def test_the_rounding_of_a_uniform_grid_is_not_dropped(parity, start):
    x = np.linspace(start, 100, 200_001)
    omega = np.linspace(6000, 6280, 200)
    y = np.arange(x.size) == 187_655
    F = TRANSFORMS[parity](y, x, method="trapezoid")
    assert F.uniform
    expected = wave_table(parity, [x[187_655]], omega)[:, 0]
    assert np.abs(F(omega=omega) / np.trapezoid(1.0 * y, x) - expected).max() <= 1e-13


def test_a_million_terms_in_a_few_cells_do_not_drift():
    x = np.linspace(0, 1, 1_000_001) ** 2
    omega = np.linspace(0.5, 3, 500)
    values = tq.cosine_from_samples(np.ones(x.size), x, method="trapezoid")(omega=omega)
    assert abs(values[0] - np.trapezoid(np.cos(0.5 * x), x)) <= 1e-13
    assert np.abs(values - np.sin(omega) / omega).max() <= 1e-11


@parities
@pytest.mark.parametrize("dx", [0.125, -0.125])
def test_the_phase_of_x0_is_kept(parity, dx, rng):
    y, v = rng.normal(size=200), np.linspace(-4, 4, 301)
    x = 5.5 + dx * np.arange(200)
    expected = np.sign(dx) * np.trapezoid(y * WAVES[parity](2 * np.pi * np.outer(v, x)), x)
    assert TRANSFORMS[parity](y, dx=dx, x0=5.5, method="trapezoid")(v) == pytest.approx(
        expected, abs=1e-12
    )


@pytest.mark.parametrize("grid", ["offset", "few decimals", "gap"])
def test_descending_x_gives_the_same_integral(grid, rng):
    x, (y, window, sigma) = GRIDS[grid](100, rng), rng.uniform(size=(3, 100))
    up = tq.sine_from_samples(y, x, window=window, sigma=sigma)
    down = tq.sine_from_samples(y[::-1], x[::-1], window=window[::-1], sigma=sigma[::-1])
    assert down(0.3) == up(0.3)
    assert down.std(0.3) == up.std(0.3)
    assert down.uniform == (grid == "offset")


def test_bins_take_the_midpoint_rule():
    x = (np.arange(300) + 0.5) / 100
    value = tq.sine_from_samples(x, x, interval=(0, 3))(omega=2)
    assert value == pytest.approx(np.sum(x * np.sin(2 * x)) / 100, abs=1e-13)
    assert value == pytest.approx((np.sin(6) - 6 * np.cos(6)) / 4, abs=3e-5)


def test_a_narrower_interval_leaves_samples_out(rng):
    x, y = GRIDS["jittered"](50, rng), rng.normal(size=50)
    part = tq.cosine_from_samples(y, x, interval=(x[7], x[30]))
    assert part(0.4) == pytest.approx(tq.cosine_from_samples(y[7:31], x[7:31])(0.4), abs=1e-13)
    for a, b in np.sort(rng.uniform(x[3], x[6], (20, 2))):
        assert tq.cosine_from_samples(np.ones(50), x, interval=(a, b))(0) == pytest.approx(b - a)


@pytest.mark.parametrize("x", [np.arange(20) * 0.1, np.array([0, 0.01, 0.02, 0.12, 0.13])])
def test_warns_only_past_nyquist(x):
    F = tq.cosine_from_samples(np.ones(x.size), x, method="trapezoid")
    assert F.nyquist == pytest.approx(5)
    F([-5, 5]), F(omega=10 * np.pi), F.grid(3)
    with pytest.warns(tq.NyquistWarning, match="Nyquist.*leave method= out") as caught:
        F([0, -5.01])
    assert caught[0].filename == __file__
    tq.cosine_from_samples(np.ones(x.size), x, method="linear")(50)
