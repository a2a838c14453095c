"""A power as head or tail is right at any product ω·X of the frequency and the edge."""

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import gamma

import trigquad as tq

ANGLES = np.array([1e-30, 1e-9, 0.01, 1, 3.99, 4, 4.01, 7, 29, 31, 100, 400, 1e6, 3e11, 1e20, 1e60])


def of_whole_power(p, omega):
    """∫₀^∞ x^p·exp(−iωx) dx, for ω > 0."""
    return gamma(1 + p) * np.exp(-0.5j * np.pi * (1 + p)) / omega ** (1 + p)


def test_a_slow_power_out_to_1e12():
    x = np.geomspace(1e-3, 1e12, 301)
    F = tq.sine_from_samples(x**-0.02, x, method="spline", head="power", tail="power")
    assert F(omega=12.345) == pytest.approx(-of_whole_power(-0.02, 12.345).imag, rel=1e-6)


@pytest.mark.parametrize("parity", ["cosine", "sine", "fourier"])
@pytest.mark.parametrize("p", [0, -0.02, -0.5, -0.9])
@pytest.mark.parametrize(("first", "last"), [(1e-3, 1e12), (1e-20, 1e40), (1e14, 1e16)])
def test_a_table_of_a_power_at_all_frequencies(parity, p, first, last):
    x = np.geomspace(first, last, round(100 * np.log10(last / first)))
    make = getattr(tq, f"{parity}_from_samples")
    F = make(x**p, x, method="spline", head="power", tail="power")
    omega = np.geomspace(1e-3 / last, 1e20 / first, 40)
    exact = of_whole_power(p, omega)
    part = {"cosine": exact.real, "sine": -exact.imag, "fourier": exact}[parity]
    mirrored = {"cosine": part, "sine": -part, "fourier": exact.conj()}[parity]
    for found, wanted in [(F(omega=omega), part), (F(-omega / (2 * np.pi)), mirrored)]:
        assert (np.abs(found - wanted) <= 1e-6 * np.abs(exact)).all()
        assert (np.abs(found - wanted) <= F.error_at(omega=omega)).all()


@pytest.mark.parametrize("parity", ["cosine", "sine", "fourier"])
@pytest.mark.parametrize("last", [1e12, 1e30])
def test_a_tail_that_is_given_as_a_function(parity, last):
    x, omega = np.geomspace(1e-3, last, 3000), np.geomspace(1e-3 / last, 1e20, 40)
    make = getattr(tq, f"{parity}_from_samples")
    F = make(x**-0.02, x, method="spline", head="power", tail=lambda x: x**-0.02)
    exact = of_whole_power(-0.02, omega)
    wanted = {"cosine": exact.real, "sine": -exact.imag, "fourier": exact}[parity]
    assert (np.abs(F(omega=omega) - wanted) <= 1e-6 * np.abs(exact)).all()


@pytest.mark.parametrize("p", [-1, -1.5])
def test_the_sine_of_a_steep_head(p):
    x, omega = np.geomspace(1, 100, 400), np.geomspace(1e-3, 1e14, 18)
    F = tq.sine_from_samples(x**p, x, method="spline", head="power", tail="power")
    exact = np.pi / 2 if p == -1 else -of_whole_power(p, omega).imag
    assert_allclose(F(omega=omega), exact, rtol=1e-6)


@pytest.mark.parametrize("tail", ["constant", "power"])
@pytest.mark.parametrize("head", ["constant", "exponential", "power"])
def test_every_law_continues_a_constant_far_out(head, tail):
    x, omega = np.geomspace(1e-3, 1e30, 100), np.geomspace(1e-40, 1e20, 13)
    F = tq.fourier_from_samples(np.ones(100), x, method="linear", head=head, tail=tail)
    assert_allclose(1j * omega * F(omega=omega), 1, rtol=1e-10)


def by_mpmath(side, p, edge, omega):
    with mpmath.workdps(100):
        a, turn = mpmath.mpf(p) + 1, 1j * mpmath.mpf(omega) * edge
        if side == "tail":
            return complex(edge * mpmath.expint(1 - a, -turn))
        if a == 0:
            return complex(1j * edge * mpmath.si(turn.imag))
        return complex(edge * mpmath.hyp1f1(a, a + 1, turn) / a)


TAILS = [2.5, 1, 0.001, 0, -0.02, -1 + 1e-9, -1, -1.5, -2, -3 - 1e-13, -7.3, -52.5]
HEADS = [-1.98, -1.5, -1, -1 + 1e-9, -0.98, -0.5, 0, 1, 3.2, 29, 100]


@pytest.mark.parametrize("edge", [3e-100, 1.0, 7e100])
@pytest.mark.parametrize(
    ("side", "p"), [*(("tail", p) for p in TAILS), *(("head", p) for p in HEADS)]
)
def test_the_integral_of_a_power_against_mpmath(side, p, edge):
    omega, is_sine = ANGLES / edge, side == "head" and p < -0.99
    x = edge * (1 + (1 if side == "head" else -1) * 1e-3 * np.arange(5))
    make = tq.sine_from_samples if is_sine else tq.fourier_from_samples
    F, bare = (make((x / edge) ** p, x, **{side: law}) for law in (("power", p), None))
    exact = np.array([by_mpmath(side, p, edge, w) for w in omega])
    exact, inner = exact.imag if is_sine else exact.conj(), bare(omega=omega)
    assert (abs(F(omega=omega) - inner - exact) <= 1e-12 * abs(exact) + 1e-15 * abs(inner)).all()


def test_a_slow_function_as_the_tail_has_no_tolerance_to_warn_of():
    x, omega = np.linspace(1, 10, 50), 1e-9
    F = tq.sine_from_samples(x**-0.3, x, method="spline", tail=lambda x: x**-0.3)
    exact = gamma(0.7) * np.sin(0.35 * np.pi) * omega**-0.7
    assert abs(F(omega=omega) - exact) <= F.error_at(omega=omega) < 1e-3


@pytest.mark.parametrize("count", [8, 13, 21, 34])
@pytest.mark.parametrize(("exponent", "exact"), [(-1, np.pi / 2), (-1.5, np.sqrt(2 * np.pi))])
@pytest.mark.parametrize("precision", [None, 1e-9])
def test_a_steep_law_on_a_coarse_grid_is_no_noise(count, exponent, exact, precision):
    x = np.geomspace(1e-5, 1e5, count)
    y, omega = x**exponent, np.geomspace(1e-7, 1e7, 15)
    sigma = precision and precision * y
    F = tq.sine_from_samples(y, x, method="loglog", head="power", tail="power", sigma=sigma)
    exact = exact * omega ** (-1 - exponent)
    assert (np.abs(F(omega=omega) - exact) <= F.error_at(omega=omega)).all()
    assert (F.error_at(omega=omega) <= 1e-5 * exact).all()
    assert F.error == np.inf


@pytest.mark.parametrize("count", [19, 31, 61, 73])
def test_a_tail_follows_the_last_samples_of_a_table_that_spans_many_decades(count):
    x, omega = np.geomspace(1e-3, 1e3, count), np.geomspace(1e-4, 1e2, 13)
    options = {"method": "loglog", "head": "power", "tail": "power"}
    F = tq.sine_from_samples(1 / x / (1 + x**2), x, **options)
    assert F.tail.exponent == pytest.approx(-3, abs=0.05)
    assert (np.abs(F(omega=omega) + np.pi / 2 * np.expm1(-omega)) <= F.error_at(omega=omega)).all()
    F = tq.sine_from_samples(x**-0.75 + x**-0.2, x, **options)
    exact = sum(gamma(a) * np.sin(np.pi * a / 2) * omega**-a for a in (0.25, 0.8))
    assert (np.abs(F(omega=omega) - exact) <= F.error_at(omega=omega)).all()
