"""Bessel and Hilbert transforms: races, set-up included, and generated sums and tables."""

import warnings
from pathlib import Path

import libdlf
import numpy as np
import pytest
from scipy import integrate, interpolate, special

import trigquad as tq
from generated_pairs import bessel_sum, hilbert_sum
from samples import kernel_survey
from trigquad._core.of_model import bessel_j

SPECTRUM = Path(__file__).resolve().parents[2] / "shared" / "data" / "matter_power.dat"
DEPTH = 0.01 + 1j


def sommerfeld(x):
    return np.exp(-np.sqrt(x**2 + DEPTH**2)) / np.sqrt(x**2 + DEPTH**2)


SMOOTH = {
    "exp(−x)": (lambda x: np.exp(-x), lambda k: (1 + k**2) ** -1.5),
    "exp(−x²/2)": (lambda x: np.exp(-(x**2) / 2), lambda k: np.exp(-(k**2) / 2)),
    "(1 + x²)^−1.5": (lambda x: (1 + x**2) ** -1.5, lambda k: np.exp(-k)),
}
ROUGH = {
    "a disc": (lambda x: 1.0 * (x < 1), lambda k: special.j1(k) / k),
    "Sommerfeld": (sommerfeld, lambda k: np.exp(-DEPTH * np.hypot(1, k)) / np.hypot(1, k)),
}
HILBERT = {
    "a Gaussian": (lambda x: np.exp(-(x**2)), lambda y: 2 * special.dawsn(y) / np.sqrt(np.pi), 7),
    "a narrow line": (lambda x: 1e-4 / ((x - 0.5) ** 2 + 1e-4), None, 3),
    "a semicircle": (lambda x: np.sqrt(1 - x**2), lambda y: y, 1),
}


def line_within(y, end):
    pole = 0.5 + 0.01j
    logs = np.log((end - pole) / (-end - pole)) + np.log((y + end) / (end - y))
    return 0.01 * (logs / (y - pole)).imag / np.pi


def relative_error(exact):
    return lambda values: abs(values - exact).max() / abs(exact).max()


def by_filter(f, k):
    base, weights, _ = libdlf.hankel.key_201_2012()
    weights = base * weights
    return lambda: f(base / k[:, None]) @ weights / k**2


def by_mcfit(f, k):
    x = np.geomspace(1e-8, 1e8, 4096)
    with warnings.catch_warnings(action="ignore"):
        hankel = pytest.importorskip("mcfit").Hankel(x, lowring=True)

    def run():
        values = f(x)
        own, result = hankel(values.real, extrap=False)
        if np.iscomplexobj(values):
            result = result + 1j * hankel(values.imag, extrap=False)[1]
        near = slice(*np.searchsorted(own, [0.009, 110]))
        return interpolate.CubicSpline(own[near], result[near])(k)

    return run


@pytest.mark.parametrize(
    ("name", "count", "peer"),
    [(name, count, "201-point filter") for name in SMOOTH for count in (1000, 10**6)]
    + [(name, 1000, "mcfit") for name in ROUGH],
)
@pytest.mark.parametrize("is_ours", [True, False])
def test_hankel(race, name, count, peer, is_ours):
    (f, exact), k = (SMOOTH | ROUGH)[name], np.geomspace(0.01, 100, count)
    case, some = f"Hankel of {name} at {count} k", k if is_ours else k[:: count // 1000].copy()
    error = relative_error(exact(some))
    if is_ours:
        race(case, "trigquad", lambda: tq.hankel_transform(f, 1e-10)(k), error, 1e-10)
    else:
        run = (by_mcfit if peer == "mcfit" else by_filter)(f, some)
        race(case, peer, run, error, 1e-2, count / 1000)


@pytest.mark.parametrize("contender", ["trigquad", "mcfit"])
def test_multipoles(race, contender):
    if not SPECTRUM.exists():
        pytest.skip("../shared/data/matter_power.dat is absent: it is not distributed")
    k, P = np.loadtxt(SPECTRUM, unpack=True)
    r, orders = np.geomspace(1, 200, 1000), [0, 2, 4]

    def ours(method="spline"):
        ends = {"head": "power", "tail": "power"}
        return tq.spherical_bessel_from_samples(P, k, order=orders, method=method, **ends)(r)

    def by_fftlog():
        kernels = (pytest.importorskip("mcfit").P2xi(k, l=n, lowring=True) for n in orders)
        with warnings.catch_warnings(action="ignore"):
            tables = [kernel(P, extrap=True) for kernel in kernels]
        values = [interpolate.CubicSpline(own, xi.real)(r) for own, xi in tables]
        return 2 * np.pi**2 * np.array([[1], [-1], [1]]) * values

    run = ours if contender == "trigquad" else by_fftlog
    race("ξ₀, ξ₂ and ξ₄ of 3,000 samples", contender, run, relative_error(ours("loglog")), 1e-6)


@pytest.mark.parametrize("name", HILBERT)
@pytest.mark.parametrize("contender", ["trigquad", "quad"])
def test_hilbert(race, name, contender):
    f, exact, end = HILBERT[name]
    y = np.linspace(-0.99, 0.99, 1000)

    def by_quad():
        options = {"weight": "cauchy", "epsabs": 1e-10, "epsrel": 0, "limit": 500}
        return (
            np.array([integrate.quad(f, -end, end, wvar=own, **options)[0] for own in y]) / -np.pi
        )

    def ours():
        return tq.hilbert_transform(f, 1e-10, interval=(-end, end))(y)

    error = relative_error(exact(y) if exact else line_within(y, end))
    race(f"Hilbert of {name}", contender, ours if contender == "trigquad" else by_quad, error, 1e-9)


@pytest.mark.parametrize("order", [0.3, 20.5, 100])
@pytest.mark.parametrize("contender", ["trigquad", "SciPy"])
def test_the_bessel_function(race, order, contender):
    """On the range in which a kernel is tabulated."""
    z, values = np.geomspace(1, 400 + 2.6 * order, 10**4), np.empty(10**4)

    def ours():
        bessel_j(order, z, values)
        return values

    run = ours if contender == "trigquad" else lambda: special.jv(order, z)
    race(f"J of order {order}", contender, run, relative_error(special.jv(order, z)), 1e-12)


@pytest.mark.parametrize("draw", [bessel_sum, hilbert_sum])
def test_generated_sums(draw, note):
    outcomes = [draw(seed) for seed in range(10_000, 11_500)]
    met = sum(not each.failure and each.excess <= 1 for each in outcomes)
    wrong = [each for each in outcomes if not each.worst <= 1]
    note(f"{draw.__name__}: {met} of {len(outcomes)} meet 1e-8, and {len(wrong)} are wrong")
    assert wrong == []


@pytest.mark.parametrize("hilbert", [False, True])
def test_generated_tables(hilbert, note):
    drawn = (kernel_survey.one_table(seed, hilbert) for seed in range(20_000, 21_000))
    outcomes = [each for each in drawn if each]
    covered = sum(each.worst <= 1 for each in outcomes)
    median, high = np.percentile([each.ratio for each in outcomes], [50, 90])
    note(
        f"{'Hilbert' if hilbert else 'Bessel'} tables: {covered} of {len(outcomes)} are covered; "
        f"error_at over the true error has the median {median:.2g}, and in 90% is below {high:.2g}"
    )
    assert covered >= 0.995 * len(outcomes)
