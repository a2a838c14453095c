"""Hankel, spherical Bessel and Hilbert transforms of tables."""

import pickle

import numpy as np
import pytest
from scipy import special
from scipy.integrate import quad
from scipy.interpolate import CubicSpline, make_interp_spline

import trigquad as tq
from samples import kernel_survey

NODES, WEIGHTS = np.polynomial.legendre.leggauss(400)
GRIDS = {
    "even": np.linspace(0, 5, 41),
    "log": np.geomspace(1e-3, 5, 30),
    "distant": np.linspace(4, 5, 700),
}
KERNELS = {
    "J0": (tq.hankel_from_samples, 0, lambda z: special.j0(z), 1),
    "J30.5": (tq.hankel_from_samples, 30.5, lambda z: special.jv(30.5, z), 1),
    "j2": (tq.spherical_bessel_from_samples, 2, lambda z: special.spherical_jn(2, z), 2),
}


def interpolant(method, x, y):
    if method == "loglog":
        spline = CubicSpline(np.log(x), np.log(y))
        return lambda t: np.exp(spline(np.log(t)))
    return CubicSpline(x, y) if method == "spline" else make_interp_spline(x, y, 1)


def power_law(order, exponent, k):
    """∫x^exponent·J_order(kx)·x dx"""
    ratio = special.gamma((order + exponent + 2) / 2) * special.rgamma((order - exponent) / 2)
    return 2 ** (exponent + 1) * ratio / k ** (exponent + 2)


@pytest.mark.parametrize("method", ["linear", "spline", "loglog"])
@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize("kernel", KERNELS)
def test_a_bessel_integral_is_that_of_the_interpolant(kernel, grid, method, rng):
    (make, order, bessel, power), x = KERNELS[kernel], GRIDS[grid]
    x = x[x > 0] if method == "loglog" else x
    y, k = rng.uniform(1, 2, x.size), np.array([0, 0.3, 7, 41, 350])
    halves = np.diff(x)[:, None] / 2
    t = x[:-1, None] + halves * (1 + NODES)
    masses = (interpolant(method, x, y)(t) * t**power * halves * WEIGHTS).ravel()
    exact = bessel(np.outer(k, t)) @ masses
    assert make(y, x, order=order, method=method)(k) == pytest.approx(exact, rel=0, abs=2e-12)


def test_the_plain_sum(rng):
    x, k = np.linspace(0.1, 3, 30), rng.uniform(0, 90, 50)
    H = tq.hankel_from_samples(np.cos(x), x, order=[-0.5, 3], method="trapezoid")
    terms = special.jv([[[-0.5]], [[3]]], np.outer(k, x)) * x * np.cos(x)
    assert H(k) == pytest.approx(np.trapezoid(terms, x), abs=1e-13)


@pytest.mark.parametrize("symmetry", [None, "even", "odd"])
@pytest.mark.parametrize("method", ["linear", "spline"])
def test_a_hilbert_integral_is_that_of_the_interpolant(method, symmetry, rng):
    x = np.sort(rng.uniform(0.5, 4, 12))
    y = rng.normal(size=12)
    f, G = (
        interpolant(method, x, y),
        tq.hilbert_from_samples(y, x, method=method, symmetry=symmetry),
    )

    def one_side(at):
        own = f(np.clip(at, x[0], x[-1]))
        rest = quad(lambda t: (f(t) - own) / (at - t), x[0], x[-1], points=x, epsabs=1e-13)[0]
        return (rest + own * np.log(abs((at - x[0]) / (at - x[-1])))) / np.pi

    mirrored = {None: 0, "even": -1, "odd": 1}[symmetry]
    for at in 0, -1.3, x[4], x[5] + 1e-3, 9:
        assert G(at) == pytest.approx(one_side(at) + mirrored * one_side(-at), abs=1e-8)
    assert G.error_at([x[0], x[-1]]).tolist() == [np.inf, np.inf]


@pytest.mark.parametrize(
    ("order", "exponent"), [(0, -1.9), (0, -0.2), (2, -3.5), (-0.4, -1), (9, -2)]
)
def test_power_laws_continue_a_table(order, exponent):
    x, k = np.geomspace(0.1, 10, 20), np.geomspace(1e-3, 1e3, 25)
    H = tq.hankel_from_samples(
        x**exponent, x, order=order, method="loglog", head="power", tail="power"
    )
    exact = power_law(order, exponent, k)
    assert (abs(H(k) - exact) <= H.error_at(k)).all()
    assert H(k[:12]) == pytest.approx(exact[:12], rel=1e-7)
    assert H.head.exponent == pytest.approx(exponent)


def test_the_other_laws():
    x, k = np.linspace(0.5, 3, 300), np.geomspace(0.1, 300, 30)
    for y, ends, exact in (
        (np.exp(-2 * x), ("exponential", "exponential"), 2 / (4 + k**2) ** 1.5),
        (np.ones(300), ("constant", "constant"), 0 * k),
        (x, (("power", 1), "linear"), power_law(0, 1, k)),
        (np.exp(-2 * x), (lambda t: np.exp(-2 * t),) * 2, 2 / (4 + k**2) ** 1.5),
    ):
        H = tq.hankel_from_samples(y, x, head=ends[0], tail=ends[1])
        assert (abs(H(k) - exact) <= H.error_at(k)).all()
        assert H(k) == pytest.approx(exact, rel=1e-9, abs=1e-9)


def test_an_exponential_tail_has_a_finite_error_at_zero():
    x = np.linspace(0, 4, 201)
    H = tq.hankel_from_samples(np.exp(-x), x, tail="exponential")
    assert abs(H(0) - 1) <= H.error_at(0) < 1e-9


def test_a_slow_tail_has_no_value_at_zero():
    x = np.geomspace(1, 100, 50)
    H = tq.hankel_from_samples(x**-1.5, x, tail="power", sigma=1e-6)
    for call in H, H.std, H.cov:
        with pytest.raises(tq.ConvergenceError, match="no value at k = 0"):
            call([1, 0])
    assert H.error_at(0) == np.inf
    assert tq.hankel_from_samples(x**-1.5, x, order=1, tail="power")(0) == 0
    assert tq.hankel_from_samples(x**-3.0, x, method="loglog", tail="power")(0) == pytest.approx(1)


def test_kramers_kronig_holds_at_every_sample_and_at_zero():
    w = np.geomspace(1e-3, 300, 600)

    def lorentz(w):
        return 1 / (4 - w**2 - 0.5j * w)

    def drude(w):
        return -1 / (w**2 + 0.3j * w)

    for chi, at in (lorentz, np.r_[0, w]), (drude, w):
        G = tq.hilbert_from_samples(chi(w).imag, w, symmetry="odd", head="power", tail="power")
        assert (abs(-G(at) - chi(at).real) <= G.error_at(at)).all()
        assert (G.error_at(at) < 2e-3 * abs(chi(at))).all()


@pytest.mark.parametrize("last", [6.3, 10, 20])
@pytest.mark.parametrize("exponent", [0.75, 0.81, 0.85, 0.9])
def test_a_tail_whose_bend_passes_through_zero_at_the_edge(exponent, last):
    def cole_cole(x):
        return 1 / (1 + (-1j * x) ** exponent)

    x, y = np.linspace(0.01, last, 300), np.geomspace(1, 1e6, 40)
    G = tq.hilbert_from_samples(
        cole_cole(x).real, x, symmetry="even", head="constant", tail="power"
    )
    assert (abs(G(y) - cole_cole(y).imag) <= G.error_at(y)).all()
    assert np.isfinite(G.error_at(y)).all()


@pytest.mark.parametrize("method", ["trapezoid", "linear", "spline", "loglog"])
@pytest.mark.parametrize("has_ends", [False, True])
@pytest.mark.parametrize("kernel", ["Hankel", "Hilbert"])
def test_std_and_cov_agree_with_monte_carlo(kernel, has_ends, method, rng):
    x = np.geomspace(0.05, 20, 40)
    y, options = x / (1 + x**4), {"method": method}
    if has_ends:
        options |= {"head": ("power", 1), "tail": ("power", -3)}
    make, at, options["order"] = tq.hankel_from_samples, np.array([0.01, 1, 9, 200]), [0, 2.5]
    if kernel == "Hilbert":
        make, at = tq.hilbert_from_samples, np.array([0, x[7], 1.1, x[-1] + 1 - has_ends, 50])
        options |= {"symmetry": "odd", "method": method.replace("trapezoid", "spline")}
        del options["order"]
    T = make(y, x, sigma=0.02 * y, **options)
    trials = make(rng.normal(y, 0.02 * y, (400, 40)), x, sigma=0.02 * y, **options)(at)
    assert T.std(at) == pytest.approx(trials.std(axis=-2), rel=0.2)
    assert np.diagonal(T.cov(at), axis1=-2, axis2=-1) == pytest.approx(T.std(at) ** 2)


@pytest.mark.parametrize("make", [tq.spherical_bessel_from_samples, tq.hilbert_from_samples])
def test_cov_is_that_of_the_linear_map(make, rng):
    x, sigma = np.r_[0, np.sort(rng.uniform(0, 3, 30))], rng.uniform(1, 2, 31)
    at = rng.permutation(np.geomspace(0.01, 3000, 20))
    rows = make(np.diag(sigma), x)(at)
    scale = np.sqrt((rows**2).sum(axis=0))
    found = make(1j * x, x, sigma=sigma).cov(at)
    assert (abs(found - rows.T @ rows) <= 1e-5 * np.outer(scale, scale)).all()


@pytest.mark.parametrize("hilbert", [False, True])
def test_errors_cover_and_follow_the_truth(hilbert):
    seeds = [seed for seed in range(1000, 1070) if hilbert or seed % 4 == 0]
    outcomes = [each for seed in seeds if (each := kernel_survey.one_table(seed, hilbert))]
    assert len(outcomes) > 0.9 * len(seeds)
    assert [each for each in outcomes if not each.worst <= 1] == []
    assert np.median([each.ratio for each in outcomes]) < 10


def test_orders_signals_and_points_have_their_axes(rng):
    x, k = np.linspace(0, 3, 7000), rng.uniform(0, 0.5, (4, 2))
    y = np.exp(np.outer([-1, -2, -3, -1 + 1j, -4], x))
    H = tq.hankel_from_samples(
        y[:, ::-1].T, x[::-1], axis=0, order=[0, 1], sigma=0.1, tail=lambda t: np.exp(-t)
    )
    for call in H, H.error_at, H.std, pickle.loads(pickle.dumps(H)):
        assert call(k).shape == (2, 5, 4, 2)
        assert call([]).shape == (2, 5, 0)
    assert H.cov(k).shape == (2, 5, 4, 2, 4, 2)
    one = tq.hankel_from_samples(y[3], x, order=1, sigma=0.1, tail=lambda t: np.exp(-t))
    assert H(k)[1, 3] == pytest.approx(one(k), abs=1e-10)
    assert H.std(k)[1, 3] == pytest.approx(one.std(k))
    assert H(k, workers=2).tolist() == H(k).tolist()
    assert "Hankel transform of 7000 uniform samples" in repr(H)
    assert np.isscalar(one(1.0))


def test_windows_labels_and_units():
    xr, units = pytest.importorskip("xarray"), pytest.importorskip("astropy.units")
    x = np.linspace(0, 2, 50)
    y = xr.DataArray(np.exp(-np.outer([1, 2], x)), {"run": ["a", "b"], "r": x})
    H = tq.hankel_from_samples(y, order=[0, 1], window="hann", sigma=0.1)
    table = H.to_xarray([1, 2, 3])
    assert list(table) == ["value", "error", "std"]
    assert table["value"].dims == ("order", "run", "k")
    windowed = tq.hankel_from_samples(np.exp(-2 * x) * np.cos(np.pi * x / 4) ** 2, dx=x[1], order=1)
    assert table["value"].sel(order=1, run="b").values == pytest.approx(windowed([1, 2, 3]))
    with pytest.raises(ValueError, match="label 'order'"):
        tq.hankel_from_samples(y.rename(run="order"), order=[0, 1]).to_xarray([1])
    H, G = (make(x, x * units.m) for make in (tq.hankel_from_samples, tq.hilbert_from_samples))
    assert H(0.02 / units.cm) == pytest.approx(H(2))
    assert G(50 * units.cm) == pytest.approx(G(0.5))


X = np.linspace(1, 9, 30)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: tq.hankel_from_samples(X, X - 2), "x must not be negative under a Bessel"),
        (lambda: tq.hankel_from_samples(X, X * 1e120), "past the limit of 1e\\+100"),
        (lambda: tq.hankel_from_samples(X, X, order=-1), "order must be above -1"),
        (lambda: tq.hankel_from_samples(X**-2.5, X, head="power"), "head"),
        (lambda: tq.hankel_from_samples(X, X)(-1), "k must not be negative"),
        (lambda: tq.hankel_from_samples(X, X).std(1), "no uncertainties"),
        (lambda: tq.hankel_from_samples(X * 1e300, X * 1e9)(1), "overflows"),
        (lambda: tq.hilbert_from_samples(X, X, method="trapezoid"), "has a pole at each sample"),
        (lambda: tq.hilbert_from_samples(X, X - 2, symmetry="odd"), "x must not be negative"),
        (lambda: tq.hilbert_from_samples(X, X, symmetry="both"), "symmetry"),
        (lambda: tq.hilbert_from_samples(X**0, X, tail="constant"), "must fall to zero"),
        (
            lambda: tq.hilbert_from_samples(X, X, symmetry="even", tail="linear"),
            "more slowly than x",
        ),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
