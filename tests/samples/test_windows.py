import math

import numpy as np
import pytest
from scipy.signal import get_window

import trigquad as tq


def factors(window, x, **options):
    return tq.sine_from_samples(np.ones(len(x)), x, window=window, **options).y


def test_lorch_and_hann_run_from_zero_to_the_end_of_the_interval():
    x = np.arange(0.5, 20)
    assert factors("lorch", x) == pytest.approx(np.sin(np.pi * x / 19.5) / (np.pi * x / 19.5))
    assert factors("hann", x, interval=(0, 20)) == pytest.approx((1 + np.cos(np.pi * x / 20)) / 2)


@pytest.mark.parametrize(
    "window",
    ["hann", "blackman", "triang", "parzen", ("kaiser", 8), 5.0, ("gaussian", 9), ("chebwin", 80)],
    ids=str,
)
def test_scipys_windows_give_their_decaying_half(window):
    whole = get_window(window, 81, fftbins=False)
    x = np.linspace(-4, 4, 81)
    assert factors(window, x[40:]) == pytest.approx(whole[40:], abs=1e-13)
    assert factors(window, x[43:]) == pytest.approx(whole[43:], abs=1e-13)
    assert factors(window, x) == pytest.approx(whole, abs=1e-13)


def test_scipys_windows_follow_x_on_an_uneven_grid():
    x = np.geomspace(0.01, 5, 500)
    assert factors("hamming", x) == pytest.approx(0.54 + 0.46 * np.cos(np.pi * x / 5), abs=1e-9)


@pytest.mark.parametrize("method", ["trapezoid", "linear", "spline"])
def test_a_function_or_an_array_multiplies_y_and_sigma(method, rng):
    x, y = np.linspace(1, 3, 30), rng.normal(size=30)
    by_hand = tq.sine_from_samples(y * np.cos(x), x, method=method, sigma=np.abs(np.cos(x)))
    for window in (np.cos, math.cos, np.cos(x), tuple(np.cos(x))):
        F = tq.sine_from_samples(y, x, method=method, window=window, sigma=1)
        assert (F(0.7), F.std(0.7)) == pytest.approx((by_hand(0.7), by_hand.std(0.7)))


@pytest.mark.parametrize(
    ("window", "error", "message"),
    [
        ("lorentz", ValueError, "window 'lorentz' is not 'lorch'"),
        ("kaiser", ValueError, "window 'kaiser'.*parameter"),
        (np.ones(4), ValueError, r"window has shape \(4,\), but there are 5"),
        ([1, 1, np.nan, 1, 1], ValueError, "window has 1 NaN value, at index 2"),
        (lambda x: 1 / x, ValueError, "window returned inf at x = 0"),
        (lambda x: 1j * x, TypeError, "must be real"),
    ],
)
def test_bad_windows(window, error, message):
    with pytest.raises(error, match=message):
        factors(window, np.arange(5))


@pytest.mark.parametrize("name", ["kbd", "kaiser bessel derived"])
@pytest.mark.parametrize("count", [200, 201])
def test_a_window_that_scipy_has_only_at_even_lengths(name, count):
    x = np.linspace(0, 1, count)
    fine = get_window((name, 4), 400, fftbins=False)
    expected = np.interp(x, np.linspace(-1, 1, fine.size), fine)
    assert factors((name, 4), x) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("method", ["trapezoid", "linear"])
def test_a_two_sided_hann_window_has_half_its_width(method):
    F = tq.cosine_from_samples(
        np.ones(19), dx=1, window="hann", window_range=(3, 14), method=method
    )
    assert F(omega=0) == pytest.approx(5.5, abs=1e-13)


@pytest.mark.parametrize(
    "window", ["hann", "hamming", "triang", ("kaiser", 4), ("tukey", 0.4)], ids=str
)
@pytest.mark.parametrize("last", [140, 141])
def test_a_range_holds_the_whole_window_and_zero_outside(window, last):
    x = 0.1 * np.arange(181)
    expected = np.zeros(181)
    expected[30 : last + 1] = get_window(window, last - 29, fftbins=False)
    assert factors(window, x, window_range=(3, last / 10)) == pytest.approx(expected, abs=1e-12)
    assert factors(window, x[50:100], window_range=(3, last / 10)) == pytest.approx(
        expected[50:100]
    )


def test_a_range_cuts_a_function_or_an_array_off():
    x = np.arange(9.0)
    expected = np.where((x >= 3) & (x <= 6), np.sqrt(np.abs(x - 3)), 0)
    assert factors(lambda x: np.sqrt(x - 3), x, window_range=(3, 6)) == pytest.approx(expected)
    assert factors(np.sqrt(np.abs(x - 3)), x, window_range=(3, 6)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("window", "bounds", "message"),
    [
        (None, (1, 2), "window_range needs a window"),
        ("hann", (2, 1), r"window_range must be \(a, b\) with a < b"),
        ("hann", (4, 9), "lies outside the data"),
    ],
)
def test_bad_ranges(window, bounds, message):
    with pytest.raises(ValueError, match=message):
        factors(window, np.arange(5), window_range=bounds)
