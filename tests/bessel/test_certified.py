"""Bessel transforms with `certify=True`."""

import pickle

import mpmath as mp
import numpy as np
import pytest
from scipy import special

import trigquad as tq
from bessel.test_bessel import decay, of_decay
from trigquad._functions.state import Panels
from trigquad._proofs.prove import bessel_integrals

K = np.r_[0, np.geomspace(1e-4, 1e9, 40)]


def assert_proved(H, k, exact, tol):
    assert H.certified
    assert (abs(H(k) - exact) <= H.error_at(k)).all()
    assert H.error_at(k).max() <= H.error <= tol


@pytest.mark.parametrize("order", [0, 1, 2.5, 0.1, 128])
def test_any_order_at_any_k(order):
    H = tq.hankel_transform(decay, 1e-12, order=order, certify=True)
    assert_proved(H, K, of_decay(order, K), 1e-12)


@pytest.mark.parametrize(
    ("f", "exact", "options"),
    [
        (lambda x: (1 + x**2) ** -1.5, lambda k: np.exp(-k), {}),
        (lambda x: 1.0 * (x < 1.25), lambda k: 1.25 * special.j1(1.25 * k) / k, {}),
        (lambda x: np.exp(-x) / x, lambda k: 1 / np.hypot(1, k), {}),
        (lambda x: (1 - x**2) ** -0.5, lambda k: np.sin(k) / k, {"interval": (0, 1)}),
        (lambda x: 0 * x, lambda k: 0 * k, {}),
    ],
)
def test_tails_jumps_and_singularities(f, exact, options):
    k = K[1::3]
    assert_proved(tq.hankel_transform(f, 1e-9, certify=True, **options), k, exact(k), 1e-9)


def test_a_needle_is_found():
    H = tq.spherical_bessel_transform(
        lambda x: 1e4 * np.exp(-((1e4 * (x - 123.5)) ** 2)) / x, 1e-8, certify=True
    )
    k = np.array([0.125, 4, 2048])
    exact = np.sqrt(np.pi) * np.sin(123.5 * k) / k * np.exp(-((k / 2e4) ** 2))
    assert_proved(H, k, exact, 1e-8)


def test_orders_components_pickles_and_plans():
    rates, k = np.array([[1], [2 + 1j]]), np.array([0, 0.5, 70])

    def f(x):
        x *= -1
        return np.exp(rates * x)

    H = tq.spherical_bessel_transform(f, 1e-10, order=[0, 1], certify=True)
    exact = 2 * np.array([rates + 0 * k, k + 0 * rates]) / (rates**2 + k**2) ** 2
    copy = pickle.loads(pickle.dumps(H))
    assert_proved(copy, k, exact, 1e-10)
    assert "certified error" in repr(copy)
    assert H.plan(k)(f)[0] == pytest.approx(exact, abs=1e-9)
    assert not tq.hankel_transform(decay).certified


def test_pointwise():
    k = np.array([0, 1, 100])
    H = tq.hankel_transform(decay, rtol=1e-5, order=1, k=k, pointwise=True, certify=True)
    assert_proved(H, k, of_decay(1, k), 1e-5 * of_decay(1, 100))


@pytest.mark.parametrize(("spherical", "order"), [(False, 0), (False, 7.3), (True, 0), (True, 5)])
def test_a_rough_polynomial_against_mpmath(spherical, order, rng):
    series = rng.normal(size=24)
    panel = Panels(
        1.0, np.array([0.25]), np.array([0.5]), series.reshape(1, 1, 1, 24), np.r_[1e-25]
    )
    integrals = bessel_integrals.BesselIntegrals([panel], spherical, [order])
    integrals(1.0)
    switch = integrals._kernels[0][0]._z

    def integrand(t, k):
        z = k * (mp.mpf(11) + t) / 8
        kernel = mp.besselj(order + spherical / 2, z) * (mp.sqrt(mp.pi / 2 / z) if spherical else 1)
        return kernel * mp.fsum(c * mp.legendre(n, t) for n, c in enumerate(series)) / 8

    for k in 0.3, switch / 1.4, switch / 1.2:  # at no joint by parts, at one, and at both
        with mp.workdps(25):
            exact = mp.quad(lambda t, k=k: integrand(t, k), [-1, 1], method="gauss-legendre")
        assert integrals(k)[0] == pytest.approx(float(exact), rel=1e-15, abs=1e-24)


def test_a_ball_that_stays_wide_gives_no_number(monkeypatch):
    H = tq.hankel_transform(decay, certify=True)
    monkeypatch.setattr(
        bessel_integrals._Kernel, "__call__", lambda *_: [bessel_integrals.arb(0, 1)]
    )
    with pytest.raises(tq.ConvergenceError, match="no precision was enough"):
        H(1)


@pytest.mark.parametrize(
    ("f", "options", "error", "message"),
    [
        (lambda x: 1 / (1 + x**2), {}, tq.ConvergenceError, "x·f is not absolutely integrable"),
        (decay, {"tol": 1e-18}, tq.ConvergenceError, "above the tolerance"),
        (decay, {"order": -0.5}, ValueError, "needs a bounded kernel"),
        (decay, {"regularize": True}, ValueError, "leave out regularize"),
        (decay, {"interval": (-1, 1)}, ValueError, "below x = 0"),
        (np.sort, {}, TypeError, "cannot trace f"),
    ],
)
def test_refusals(f, options, error, message):
    with pytest.raises(error, match=message):
        tq.hankel_transform(f, certify=True, **options)
