"""Features that fall between sparse probes, and tails and ends that only seem to have ended."""

import numpy as np
import pytest

import trigquad as tq

PULSES = 10 * (1 - np.exp(-0.01)) / (1 - np.exp(-0.1))
# f, the keywords, and its integral.
FOUND = {
    "a box far below the scale": (
        lambda x: np.exp(-x / 1000) + ((x > 2) & (x < 2.5)),
        {},
        1000.5,
    ),
    "a line near 0": (
        lambda x: np.exp(-x) + 1e6 * np.exp(-(((x - 0.001) / 1e-5) ** 2)),
        {},
        1 + 10 * np.sqrt(np.pi),
    ),
    "a narrow box": (lambda x: np.exp(-x) + (np.abs(x - 2.3) < 0.0138), {}, 1.0276),
    "a train of pulses": (lambda x: np.exp(-x / 10) * (x % 1 < 0.1), {"rtol": 1e-8}, PULSES),
    "a wing below the tolerance": (
        lambda x: np.exp(-x) + 1 / (1 + ((x - 3) / 1e-4) ** 2),
        {"rtol": 1e-4},
        1 + 1e-4 * (np.pi / 2 + np.arctan(3e4)),
    ),
    "a peak where the rest of the formula has rotted": (
        lambda x: (1 - np.cos(x)) / x**2 * np.exp(-x) + 1e10 * np.exp(-1e10 * x),
        {"rtol": 1e-6},
        1 + np.pi / 4 - np.log(2) / 2,
    ),
    "a tail that underflows": (
        lambda x: ((1 + x) ** -1.05).astype(np.float32),
        {"rtol": 1e-4},
        20,
    ),
    "a singularity that is no power": (
        lambda x: 1 / ((1 - x) * np.log(1 - x) ** 2),
        {"rtol": 0.03, "interval": (0.5, 1)},
        1 / np.log(2),
    ),
}


@pytest.mark.parametrize("name", FOUND)
def test_the_feature_is_found(name):
    f, options, exact = FOUND[name]
    F = tq.cosine_transform(f, **options)
    assert abs(F(0.0) - exact) <= F.error <= 1.01 * options.get("rtol", 1e-10) * exact


def test_a_tail_whose_x_overflows_a_float32():
    try:
        F = tq.cosine_transform(lambda x: (1 + x.astype(np.float32)) ** -1.05, rtol=1e-4)
    except tq.ConvergenceError as failure:
        F = failure.result
    assert abs(F(0.0) - 20) <= F.error


def test_a_singularity_just_past_the_end_is_not_taken_for_one_at_it():
    with pytest.raises(tq.ConvergenceError, match=r"singularity x = 1\.0") as caught:
        tq.cosine_transform(lambda x: 1 / np.sqrt(1 - x + 1e-17), interval=(0, 1), rtol=1e-12)
    F = caught.value.result
    assert abs(F(0.0) - (2 - 2 * np.sqrt(1e-17))) <= F.error < 1e-7


def test_an_interval_that_ends_at_pi_ends_at_the_zero_of_the_sine():
    F = tq.cosine_transform(lambda x: 1 / np.sqrt(np.sin(x)), interval=(0, np.pi))
    assert abs(F(0.0) - 5.244115108584239621) <= F.error < 1e-9


@pytest.mark.parametrize("scale", [1e-12, 1, 3e7])
@pytest.mark.parametrize(
    "f", [lambda x: np.exp(-x), lambda x: 1 / (1 + x * x), lambda x: np.exp(-x * x)]
)
def test_the_probes_span_fifteen_decades(f, scale):
    seen = []
    F = tq.cosine_transform(lambda x: seen.extend(x) or f(x / scale), resolution=0.02)
    least, most = F.probed
    assert least <= 1e-6 * scale
    assert most >= 1e9 * scale
    x = np.sort(seen)
    assert (x[1:] / x[:-1])[(x[1:] > least) & (x[:-1] < most)].max() <= 1.02


def test_every_scale_with_mass_is_probed():
    F = tq.cosine_transform(lambda x: np.exp(-x) + 1e5 * np.exp(-1e9 * x))
    assert F.probed[0] <= 1e-15
    assert F.probed[1] >= 1e9


def test_a_small_budget_narrows_the_probes():
    F = tq.cosine_transform(lambda x: np.exp(-x), max_evaluations=1500)
    assert 1e-6 < F.probed[0] < 1 < F.probed[1] < 1e9
    assert abs(F(omega=1.0) - 0.5) <= F.error


def test_without_probes_the_work_follows_the_tolerance():
    F = tq.sine_transform(lambda x: np.exp(-np.sqrt(1j * x)).imag, rtol=1e-4, resolution=None)
    t = np.geomspace(1e-2, 1e2, 30)
    exact = -np.pi / 2 * np.exp(-1 / (4 * t)) / (2 * np.sqrt(np.pi) * t**1.5)
    assert np.abs(F(omega=t) - exact).max() <= F.error
    assert F.evaluations <= 300
    assert F.probed is None
