"""The wide references against mpmath's direct sums."""

import numpy as np
import pytest

from wide import Wide, exact_dct, exact_phase, exact_sums, mp

ROUNDING = 2.0**-53 * 1.01


@pytest.mark.parametrize("name", ["dct", "dst"])
@pytest.mark.parametrize("type", [1, 2, 3, 4])
@pytest.mark.parametrize("n", [2, 7, 3001])
def test_a_dct_is_right_to_its_last_rounding(name, type, n, rng):
    x, sine = rng.normal(size=(n, 2)) * [1, 1e200], name == "dst"
    N, found = n + (2 * sine - 1) * (type == 1), exact_dct(name, x, type, axis=0)
    positions = np.arange(n) + (0.5 if type in (2, 4) else sine)
    weighted = x * np.where(positions % N == 0, 1, 2)[:, None]
    for k in 0, n // 3, n - 1:
        place = k + (0.5 if type in (3, 4) else sine)
        waves = [
            (mp.sinpi if sine else mp.cospi)(mp.mpf(j) * place / N) for j in positions.tolist()
        ]
        for value, column in zip(found[k], weighted.T, strict=True):
            wanted = mp.fdot(waves, column)
            assert abs(value - wanted) <= ROUNDING * abs(wanted) + 1e-18 * np.abs(column).sum()


def test_equal_terms_are_summed_without_drift():
    assert exact_sums(np.full(10**5, 0.1), np.ones((10**5, 1))) == [float(10**5 * mp.mpf(0.1))]


def test_a_phase_keeps_the_digits_of_a_large_angle(rng):
    a, b = 10 ** rng.uniform(0, 12, (2, 50))
    wanted = [mp.expj(mp.mpf(p) * q) for p, q in zip(a, b, strict=True)]
    assert np.abs(exact_phase(a, b) - wanted).max() <= 5e-16


def test_wide_numbers_go_through_numpy():
    x = np.array([1e-20, 3e-20], object).view(Wide)
    assert ((np.exp(np.where(x > 0, x, 0)) - 1) / x).astype(float) == pytest.approx(1, rel=1e-12)
