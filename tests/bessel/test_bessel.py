"""Hankel and spherical Bessel transforms of functions."""

import mpmath as mp
import numpy as np
import pytest
from scipy import special

import trigquad as tq
from bessel.pairs import PAIRS
from generated_pairs import bessel_sum, exact_values, judge
from trigquad._core.of_model import bessel_j

K = np.r_[0, np.geomspace(1e-6, 1e6, 200)]
# The first grows like k⁷, the second is all rounding far out, and the third is a chirp.
BEYOND_REACH = {"K_n(ax), J7", "x^(-1+0.7i), J0", "sin(ax^2), J0"}


def decay(x):
    return np.exp(-x)


def of_decay(order, k):
    s = np.hypot(1, k)
    return (k / (1 + s)) ** order * (1 + order * s) / s**3


def assert_covered(H, k, exact, tol):
    errors = H.error_at(k)
    assert (abs(H(k) - exact) <= errors + 4e-16 * abs(exact)).all()
    assert (errors <= tol).all()


@pytest.mark.parametrize("order", [-0.9, -0.5, 0, 0.3, 1, 7.5, 40, 128])
def test_the_bessel_function(order):
    z = np.geomspace(0.01, 2000, 90)
    values = np.empty_like(z)
    bessel_j(order, z, values)
    exact = np.array([float(mp.besselj(order, each)) for each in z])
    size = np.where(z < order, abs(exact), abs(exact) + np.minimum(z**-0.5, 1))
    assert (abs(values - exact) <= (2e-15 + 4e-16 * order) * size + 1e-300).all()


@pytest.mark.parametrize("order", [0, 1, 2.5, 20, 60.3, 128])
def test_any_order_at_any_k(order):
    assert_covered(tq.hankel_transform(decay, 1e-12, order=order), K, of_decay(order, K), 1e-12)


@pytest.mark.parametrize("order", [0, 20, 100])
def test_a_jump_under_a_high_order(order):
    k = np.geomspace(1, 3e4, 30)
    exact = [float(mp.besselj(order + 1, each, maxprec=9000, maxterms=10**5) / each) for each in k]
    H = tq.hankel_transform(lambda x: x**order, rtol=1e-12, order=order, interval=(0, 1))
    assert_covered(H, k, np.array(exact), 1e-12)


def test_a_disc():
    H = tq.hankel_transform(lambda x: x < 1.3, 1e-12)
    assert_covered(H, K[1:], 1.3 * special.j1(1.3 * K[1:]) / K[1:], 1e-12)
    assert H.error <= 1e-12


def test_a_slow_tail_has_no_value_at_zero():
    H, k = tq.hankel_transform(lambda x: 1 / np.sqrt(1 + x**2), 1e-10), np.geomspace(0.01, 1e6, 99)
    assert_covered(H, k, np.exp(-k) / k, 1e-10)
    with pytest.raises(tq.ConvergenceError, match="no value at k = 0"):
        H([1, 0])
    with pytest.warns(tq.AccuracyWarning, match="at k = 1e-09 the error"):
        H([1, 1e-9])


def test_sommerfelds_identity():
    g, s = 0.01 + 1j, np.hypot(1, K)
    H = tq.hankel_transform(lambda x: np.exp(-np.sqrt(x**2 + g**2)) / np.sqrt(x**2 + g**2), 1e-10)
    assert_covered(H, K, np.exp(-g * s) / s, 1e-10)


def test_the_form_factor_of_a_sphere():
    H = tq.hankel_transform(lambda x: (3 * (np.sin(x) - x * np.cos(x)) / x**3) ** 2, 1e-10)
    assert_covered(H, np.array([0, 1, 3]), np.array([2.25, 0.8031477714164676, 0]), 1e-10)


def test_a_loop_on_the_ground():
    r, q = np.geomspace(10, 1000, 30), np.sqrt(-1j * 2 * np.pi * 1000 * 4e-7 * np.pi * 0.01)
    z = 1j * q * r
    exact = (9 - (9 + 9 * z + 4 * z**2 + z**3) * np.exp(-z)) / (2 * np.pi * q**2 * r**5)
    H = tq.hankel_transform(
        lambda x: x**2 / (2 * np.pi * (x + np.sqrt(x**2 - q**2))),
        rtol=1e-6,
        k=r,
        pointwise=True,
        regularize=True,
    )
    assert_covered(H, r, exact, 1e-6 * abs(exact))


def test_a_second_bessel_function_resonates():
    H = tq.hankel_transform(lambda x: special.j1(x) / x, 1e-9)
    k = np.array([0.01, 0.99, 1.01, 100])
    assert_covered(H, k, np.array([1, 1, 0, 0]), 1e-9)
    near = 1 + np.array([-1e-5, -1e-9, 0, 1e-9, 1e-5])
    with pytest.warns(tq.AccuracyWarning, match="resonates"):
        assert (abs(H(near) - [1, 1, 0.5, 0, 0]) <= H.error_at(near)).all()
    with pytest.raises(tq.ConvergenceError, match=r"at k = 1 the error is inf.*resonates"):
        tq.hankel_transform(lambda x: special.j1(x) / x, 1e-9, k=[0.5, 1])


@pytest.mark.parametrize(("order", "power"), [(0, 1.97), (0.4, 2.3), (2, 3.95), (-0.6, 1.3)])
def test_a_head_as_singular_as_the_kernel_allows(order, power):
    k = np.array([0.3, 1, 7])
    exact = 2 ** (1 - power) * k ** (power - 2) * special.gamma((order - power) / 2 + 1)
    exact /= special.gamma((order + power) / 2)
    H = tq.hankel_transform(lambda x: x**-power, rtol=1e-8, order=order, k=k, pointwise=True)
    assert_covered(H, k, exact, 1e-8 * exact)


@pytest.mark.parametrize("order", [3, 10])
def test_a_tail_that_is_cut_off_counts_where_the_kernel_has_risen(order):
    k = np.geomspace(1e-12, 1, 13)
    H = tq.hankel_transform(lambda x: x**-4.0, 1e-6, order=order)
    assert_covered(H, k, k**2 / (order * (order**2 - 4)), 1e-6)


def test_a_head_that_would_overflow():
    k = np.array([0.5, 1, 2])
    H = tq.hankel_transform(lambda x: special.kv(12, x), rtol=1e-5, order=12, k=k, pointwise=True)
    assert_covered(H, k, k**12 / (1 + k**2), 1e-5 * k**12)


def test_orders_components_and_points_have_their_axes(rng):
    orders, rates = np.array([-0.4, 0, 30]), np.array([[1.0], [3.0]])
    k = 10 ** rng.uniform(0, 3, (40, 300))
    H = tq.hankel_transform(lambda x: 1j * np.exp(-rates * x), order=orders)
    exact = 1j * of_decay(orders[:, None, None, None], k / rates[..., None]) / rates[..., None] ** 2
    assert_covered(H, k, exact, 1e-9)
    assert (H(k, workers=2) == H(k)).all()
    assert H(2).shape == (3, 2)
    assert H([]).shape == (3, 2, 0)
    assert "Hankel transform: see error_at" in repr(H)


def test_labels_and_plots():
    pytest.importorskip("xarray")
    figure = pytest.importorskip("matplotlib.figure")
    H, k = tq.spherical_bessel_transform(decay, order=[0, 2]), np.geomspace(0.1, 10, 9)
    assert H.to_xarray(k)["value"].sel(order=0).values == pytest.approx(2 / (1 + k**2) ** 2)
    ax = H.plot(k, ax=figure.Figure().subplots())
    assert ax.get_legend_handles_labels()[1] == ["order = 0.0", "order = 2.0"]
    assert tq.hankel_transform(decay).to_xarray(k)["error"].dims == ("k",)


@pytest.mark.parametrize("pair", PAIRS, ids=lambda pair: pair.name)
def test_the_classical_tables(pair):
    # A negative order needs the k, since its error grows without limit towards 0.
    k = np.geomspace(0.011, 93, 9)
    exact, given = exact_values(pair, k), {"k": k} if pair.order < 0 else {}
    transform = tq.spherical_bessel_transform if pair.spherical else tq.hankel_transform

    def make(tol):
        return transform(pair.f, tol, order=pair.order, interval=pair.interval, **given)

    outcome = judge(0, pair.name, make, k, exact, 1e-8 * abs(exact[2:7]).max())
    assert outcome.worst <= 1
    assert pair.name in BEYOND_REACH or (not outcome.failure and outcome.excess <= 1)


def test_generated_sums():
    outcomes = [bessel_sum(seed) for seed in range(40)]
    assert [each for each in outcomes if not each.worst <= 1] == []
    assert sum(not each.failure for each in outcomes) >= 32


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"order": -1}, "order must be above -1"),
        ({"order": 128.5}, "past the limit of 128"),
        ({"order": []}, "order must hold from 1 to 1024"),
        ({"interval": (-1, 1)}, "must not reach below x = 0"),
        ({"k": []}, "k is empty"),
        ({"k": [1, -2]}, "k must not be negative"),
        ({"k": 1e101}, "k must be 0 or from"),
        ({"pointwise": True}, "give k="),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(ValueError, match=message):
        tq.hankel_transform(decay, **options)


def test_a_spherical_order_is_whole():
    with pytest.raises(ValueError, match="order must be whole"):
        tq.spherical_bessel_transform(decay, order=0.5)


@pytest.mark.parametrize(
    ("f", "options", "message"),
    [
        (lambda x: x**-2.5, {}, r"diverges at x = 0.0, where x·f grows .* power -1.5"),
        (lambda x: x**-0.4, {}, "does not fall even with the kernel"),
        (decay, {"tol": 1e-15}, "below rounding.*give them as k="),
        (lambda x: np.exp(-x) * np.cos(1 / x) / x, {"order": 0.3}, "oscillates without end"),
        (decay, {"order": -0.5, "k": [0, 1]}, "at k = 0"),
    ],
)
def test_refusals(f, options, message):
    with pytest.raises(tq.ConvergenceError, match=message):
        tq.hankel_transform(f, **options)
