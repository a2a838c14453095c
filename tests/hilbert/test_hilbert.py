"""Hilbert transforms of functions."""

import numpy as np
import pytest
from scipy import special

import trigquad as tq
from generated_pairs import exact_values, hilbert_sum, judge
from hilbert.pairs import PAIRS

Y = np.linspace(-5, 5, 1001)


def assert_covered(G, y, exact, tol, digits_of_exact=4e-16):
    errors = G.error_at(y)
    assert (abs(G(y) - exact) <= errors + digits_of_exact * abs(exact)).all()
    assert (errors <= tol).all()


def test_a_lorentzian_at_joints_and_far_away():
    y = np.r_[Y, 2.0 ** np.arange(-60, 200), -1e-100]
    assert_covered(tq.hilbert_transform(lambda x: 1 / (1 + x**2), 1e-11), y, y / (1 + y**2), 1e-11)


def test_a_gaussian():
    G = tq.hilbert_transform(lambda x: np.exp(-(x**2)), 1e-12)
    assert_covered(G, Y, 2 * special.dawsn(Y) / np.sqrt(np.pi), 1e-12)


def test_a_semicircle_says_what_is_known_at_its_ends():
    G = tq.hilbert_transform(lambda x: np.sqrt(1 - x**2), 1e-10, interval=(-1, 1))
    assert_covered(G, Y[1:-1] / 5, Y[1:-1] / 5, 1e-10)
    y = 1 - np.r_[0, np.geomspace(1e-15, 1e-3, 13)]
    with pytest.warns(tq.AccuracyWarning, match="at y = 1.0 the error"):
        assert_covered(G, y, y, 1e-4)


def test_a_jump_has_no_finite_error():
    G = tq.hilbert_transform(lambda x: abs(x) < 1.3, 1e-10)
    y = 1.3 + np.geomspace(1e-14, 1, 15)
    with pytest.warns(tq.AccuracyWarning, match="jumps or is singular"):
        assert_covered(G, y, np.log((y + 1.3) / (y - 1.3)) / np.pi, 1)
    assert G.error_at(1.3) == np.inf


def test_a_kink_keeps_the_tolerance():
    d = np.geomspace(1e-12, 1, 25)
    exact = (np.exp(-d) * special.expi(d) + np.exp(d) * special.exp1(d)) / np.pi
    G = tq.hilbert_transform(lambda x: np.exp(-abs(x - 0.3)), 1e-10)
    assert (abs(G(0.3 + d) - exact) <= G.error_at(0.3 + d) + 1e-14).all()


def test_tauc_and_lorentz():
    def absorption(x):
        return 122 * 3.45 * 2.54 * (x - 1.2) ** 2 / (x * ((x**2 - 3.45**2) ** 2 + 2.54**2 * x**2))

    G = tq.hilbert_transform(lambda x: np.where(x > 1.2, absorption(x), 0), 1e-9, symmetry="odd")
    exact = -np.array([10.392942981601, 12.021322373635, -5.155310014735])
    assert_covered(G, np.array([0.5, 1.21, 6]), exact, 1e-9, digits_of_exact=1e-13)
    assert G.error_at(np.linspace(0.1, 10, 100)).max() <= 1e-9


def test_a_conductor_has_a_pole_that_its_mirror_image_cancels():
    y = Y[Y != 0]
    G = tq.hilbert_transform(lambda x: 0.1 / (x * (x**2 + 0.01)), symmetry="odd")
    assert_covered(G, y, 1 / (y**2 + 0.01), 1e-6)


@pytest.mark.parametrize("symmetry", [None, "even"])
def test_a_constant_adds_nothing(symmetry):
    G = tq.hilbert_transform(lambda x: 3 + 1 / (1 + x**2), 1e-9, symmetry=symmetry)
    assert_covered(G, Y, Y / (1 + Y**2), 1e-9)


def test_an_odd_tail_that_is_cut_off_counts_far_out():
    y = np.geomspace(1, 1e60, 13)
    assert_covered(tq.hilbert_transform(lambda x: x**-1.5, 1e-2, symmetry="odd"), y, y**-1.5, 1e-2)


def test_a_wave_that_never_falls():
    y = np.linspace(-300, 300, 77)
    assert_covered(tq.hilbert_transform(lambda x: np.cos(3 * x), 1e-8), y, np.sin(3 * y), 1e-8)


def test_components_and_points_have_their_axes(rng):
    poles, y = np.array([[1j], [2 + 3j]]), rng.normal(size=(50, 100))
    G = tq.hilbert_transform(lambda x: 1 / (x + poles))
    assert_covered(G, y, -1j / (y + poles[..., None]), 1e-10)
    assert (G(y, workers=2) == G(y)).all()
    assert "Hilbert transform" in repr(G)


def test_labels_and_plots():
    pytest.importorskip("xarray")
    figure = pytest.importorskip("matplotlib.figure")
    G = tq.hilbert_transform(lambda x: 1 / (1 + x**2))
    assert G.to_xarray([1, 2])["value"].sel(y=2) == pytest.approx(0.4)
    assert G.plot(Y, ax=figure.Figure().subplots()).get_xlabel() == "y"


@pytest.mark.parametrize("pair", PAIRS, ids=lambda pair: pair.name)
def test_the_classical_tables(pair):
    y = np.r_[-np.geomspace(0.011, 93, 6), np.geomspace(0.013, 71, 8)]
    exact = exact_values(pair, y)

    def make(tol):
        return tq.hilbert_transform(pair.f, tol, interval=pair.interval, symmetry=pair.symmetry)

    outcome = judge(0, pair.name, make, y, exact, 1e-8 * abs(exact).max())
    assert outcome.worst <= 1
    assert not outcome.failure
    assert outcome.excess <= 1


def test_generated_sums():
    outcomes = [hilbert_sum(seed) for seed in range(30)]
    assert [each for each in outcomes if not each.worst <= 1] == []
    assert sum(not each.failure for each in outcomes) >= 24


def test_slow_waves_beside_a_fast_one():
    """Their amplitudes need all the terms of a panel."""
    assert hilbert_sum(11301).worst <= 1


def test_bad_arguments():
    with pytest.raises(ValueError, match="symmetry must be one of"):
        tq.hilbert_transform(np.cos, symmetry="both")
    with pytest.raises(ValueError, match="with a symmetry, interval must not reach below"):
        tq.hilbert_transform(np.cos, symmetry="even", interval=(-1, 1))
    with pytest.raises(ValueError, match="y must be at most"):
        tq.hilbert_transform(np.cos, interval=(0, 1))(1e201)


@pytest.mark.parametrize(
    ("f", "tol", "message"),
    [
        (np.tanh, 1e-8, "one limit at both ends"),
        (lambda x: np.cos(x**2), 1e-8, "is a chirp"),
        (lambda x: np.exp(-(x**2)), 1e-16, "above the tolerance"),
    ],
)
def test_refusals(f, tol, message):
    with pytest.raises(tq.ConvergenceError, match=message):
        tq.hilbert_transform(f, tol)
