"""`head=` and `tail=`."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import curve_fit
from scipy.special import gamma, wofz

import trigquad as tq
from samples.references import METHODS

T = np.geomspace(1e-3, 200, 200)
OMEGA = np.geomspace(1e-3, 1e2, 101)
EXPONENTIAL = {"head": "exponential", "tail": "exponential"}


def relaxation(t):
    return np.exp(-t) + np.exp(-t / 100) / 10


def test_storage_and_loss_moduli():
    F = tq.fourier_from_samples(relaxation(T), T, method="spline", **EXPONENTIAL)
    exact = 1 / (1 + 1j * OMEGA) + 0.1 / (0.01 + 1j * OMEGA)
    for part, expected in ((F.cosine, exact.real), (F.sine, -exact.imag)):
        errors = np.abs(part(omega=OMEGA) - expected)
        assert (errors <= part.error_at(omega=OMEGA)).all()
        assert (part.error_at(omega=OMEGA) <= 1e-3 * expected).all()
        assert part.error_at(omega=OMEGA).max() <= part.error
    assert (F.tail.law, F.tail.edge, F.tail.exponent) == ("exponential", 200, 0)
    assert_allclose(
        [F.tail.amplitude, F.tail.rate, F.head.rate], [0.1, 0.01, 1.001 / 1.1], rtol=1e-3
    )
    assert_allclose(F.tail([300, 400]), relaxation(np.array([300, 400])), rtol=1e-6)
    assert repr(F).endswith("spline, exponential head, exponential tail>")


@pytest.mark.parametrize("t", [T, np.linspace(0, 30, 1000)], ids=["log", "even"])
def test_a_constant_tail_has_abels_limit(t):
    F = tq.fourier_from_samples(
        1 + np.exp(-t), t, method="spline", head="exponential", tail="constant"
    )
    exact = 1 + OMEGA**2 / (1 + OMEGA**2)
    assert_allclose(OMEGA * F.sine(omega=OMEGA), exact, rtol=1e-5)
    assert (np.abs(F.sine(omega=OMEGA) - exact / OMEGA) <= F.sine.error_at(omega=OMEGA)).all()
    assert F.tail.amplitude == pytest.approx(1)
    assert F.error == F.error_at(0) == np.inf
    assert F.sine(0) == 0
    assert F.grid()[0][0] > 0
    with pytest.raises(tq.ConvergenceError, match="no value at frequency 0"):
        F.cosine([0, 1])


def lorentzian(omega):
    """∫₀^∞ exp(−iωx)/(1 + x²) dx, of which only the cosine part is used."""
    return np.pi / 2 * np.exp(-omega)


# The function, its grid, the laws, and ∫₀^∞ y·cos(ωx) dx.
CASES = {
    "a power": (
        lambda x: x**-0.6,
        T,
        "power",
        "power",
        lambda w: gamma(0.4) * np.cos(0.2 * np.pi) / w**0.4,
    ),
    "a Lorentzian": (
        lambda x: 1 / (1 + x * x),
        np.linspace(0.05, 20, 400),
        "constant",
        "power",
        lorentzian,
    ),
    "the wrong tail": (
        lambda x: 1 / (1 + x * x),
        np.linspace(0, 20, 400),
        None,
        "exponential",
        lorentzian,
    ),
    "the wrong head": (
        lambda x: x**-0.25 * np.exp(-x),
        np.geomspace(0.01, 4, 150),
        "exponential",
        "power",
        lambda w: (gamma(0.75) / (1 + 1j * w) ** 0.75).real,
    ),
    "a Gaussian": (
        lambda x: np.exp(-x * x),
        np.linspace(0.1, 2, 100),
        "exponential",
        "exponential",
        lambda w: np.sqrt(np.pi) / 2 * wofz(w / 2).real,
    ),
    "no plateau yet": (
        lambda x: 1 + np.exp(-x),
        np.linspace(0, 4, 99),
        None,
        "constant",
        lambda w: 1 / (1 + w * w),
    ),
}


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("noise", [0, 1e-5, 1e-3])
@pytest.mark.parametrize("is_told", [True, False])
def test_the_error_of_a_law_is_covered(case, noise, is_told, rng):
    f, x, head, tail, exact = CASES[case]
    y, omega = f(x) * (1 + noise * rng.normal(size=(4, x.size))), OMEGA[::5]
    sigma = noise * f(x) if is_told else None
    F = tq.cosine_from_samples(y, x, method="spline", head=head, tail=tail, sigma=sigma)
    errors, stated = np.abs(F(omega=omega) - exact(omega)), F.error_at(omega=omega)
    assert (errors <= stated + (3 * F.std(omega=omega) if is_told else 0)).all()
    # A constant tail allows for data that level off only like 1/x.
    assert stated.max() <= max(
        (300 if tail == "constant" else 100) * errors.max(), 1e-4 * exact(omega).max()
    )


def test_a_sine_takes_a_steeper_head():
    F = tq.sine_from_samples(T**-1.5, T, method="spline", head="power", tail="power")
    assert_allclose(F(omega=OMEGA), np.sqrt(2 * np.pi * OMEGA), rtol=1e-5)
    assert_allclose([F.head.exponent, F.head.amplitude, F.head(1e-4)], [-1.5, 1, 1e6])
    assert (np.abs(F(omega=OMEGA) - np.sqrt(2 * np.pi * OMEGA)) <= F.error_at(omega=OMEGA)).all()


def test_the_fit_is_weighted_least_squares(rng):
    x = np.linspace(0, 3, 200)
    sigma = 0.002 * rng.choice([1, 30], x.size)
    y = 2 * np.exp(-0.7 * x) + sigma * rng.normal(size=x.size)
    tail = tq.cosine_from_samples(y, x, sigma=sigma, tail="exponential").tail
    used = slice(-tail.samples, None)
    best, covariance = curve_fit(
        lambda x, c, r: c * np.exp(-r * x), x[used], y[used], sigma=sigma[used], absolute_sigma=True
    )
    assert_allclose([tail.amplitude, tail.rate], best, rtol=1e-5)
    assert_allclose(
        [tail.std["amplitude"], tail.std["rate"]], np.sqrt(np.diag(covariance)), rtol=1e-3
    )


EVEN = np.linspace(0.2, 3, 100)
NOISY = {
    "two modes": (T, relaxation(T), 0.01 * relaxation(T), EXPONENTIAL),
    "one mode": (EVEN, np.exp(-EVEN), 0.005, EXPONENTIAL),
    "into the noise": (3 * EVEN, np.exp(-3 * EVEN), 0.002, {"tail": "exponential"}),
    "a power": (EVEN, EVEN**-2.5, 0.01 * EVEN**-2.5, {"tail": "power"}),
    "a given power": (EVEN, EVEN**-2.5, 0.01 * EVEN**-2.5, {"tail": ("power", -2.5)}),
    "a line": (EVEN, 1 + EVEN, 0.01, {"tail": "linear"}),
    "a plateau": (5 * EVEN, 1 + np.exp(-10 * EVEN), 0.01, {"tail": "constant"}),
}


@pytest.mark.parametrize("case", NOISY)
def test_std_agrees_with_monte_carlo(case, rng):
    x, y, sigma, ends = NOISY[case]
    options, omega = {"method": "spline", "sigma": sigma, **ends}, OMEGA[::10]
    trials = tq.fourier_from_samples(y + sigma * rng.normal(size=(3000, x.size)), x, **options)
    F, values = tq.fourier_from_samples(y, x, **options), trials(omega=omega)
    assert_allclose(F.cosine.std(omega=omega), values.real.std(axis=0), rtol=0.05)
    assert_allclose(F.sine.std(omega=omega), values.imag.std(axis=0), rtol=0.05)
    clear = np.abs(F(omega=omega)) > 10 * F.std(omega=omega)
    assert_allclose(
        F.polar_std(omega=omega)[0][clear], np.abs(values).std(axis=0)[clear], rtol=0.05
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("phase", [1, np.exp(0.5j)])
def test_covariances_follow_from_the_derivatives(method, phase):
    """With so few samples, the head and the tail share some."""
    x, omega, step = np.linspace(0.5, 2, 21), np.array([0, -0.7, 3]), 0.05
    y, sigma = phase * np.exp(-x), 0.001 * x
    options = {"method": method, "sigma": sigma, **EXPONENTIAL}
    directions = (
        np.diag(sigma) if phase == 1 else np.vstack([np.diag(sigma), 1j * np.diag(sigma)]) / 2**0.5
    )
    above, below = (
        tq.fourier_from_samples(y + s * step * directions, x, **options) for s in (1, -1)
    )
    J = (above(omega=omega) - below(omega=omega)) / (2 * step)
    F = tq.fourier_from_samples(y, x, **options)
    assert_allclose(F.cov(omega=omega), J.T @ J.conj(), rtol=1e-4)
    assert_allclose(F.std(omega=omega), np.linalg.norm(J, axis=0), rtol=1e-4)
    relative = J / F(omega=omega)
    assert_allclose(
        F.polar_std(omega=omega)[1], np.linalg.norm(relative.imag, axis=0), rtol=1e-4, atol=1e-12
    )
    assert np.shape(F.tail.rate) == (() if phase == 1 else (2,))


@pytest.mark.parametrize("x_unit", [1e-12, 1e9])
@pytest.mark.parametrize("y_unit", [1e-120, 1e120])
def test_units_and_direction_do_not_matter(x_unit, y_unit):
    F = tq.sine_from_samples(relaxation(T), T, sigma=1e-4, method="linear", **EXPONENTIAL)
    y, x = y_unit * relaxation(T)[::-1], x_unit * T[::-1]
    G = tq.sine_from_samples(y, x, sigma=1e-4 * y_unit, method="linear", **EXPONENTIAL)
    # The estimate sorts the panels into classes of widths, whose borders move with the unit.
    for name, rtol in (("__call__", 1e-9), ("std", 1e-6), ("error_at", 0.2)):
        scaled = getattr(G, name)(omega=OMEGA / x_unit) / (x_unit * y_unit)
        assert_allclose(scaled, getattr(F, name)(omega=OMEGA), rtol=rtol)


def test_a_tail_far_from_zero_and_after_an_interval():
    x = np.linspace(0, 4, 201)
    y = np.where(x > 3.1, 9, np.exp(-x))
    F = tq.fourier_from_samples(
        y, dx=0.02, x0=2**20, interval=(2**20, 2**20 + 2.51), tail="exponential", method="spline"
    )
    assert F(omega=3) == pytest.approx(np.exp(-3j * 2**20) / (1 + 3j), abs=1e-7)


@pytest.mark.parametrize("law", ["constant", "exponential", "power"])
@pytest.mark.parametrize("noise", [0, 1e-3])
def test_data_that_have_ended_get_next_to_nothing(law, noise, rng):
    x = np.linspace(0, 40, 400)
    y = np.exp(-x * x) * [[0], [1]] + noise * rng.normal(size=(2, x.size))
    F, bare = (tq.sine_from_samples(y, x, tail=tail) for tail in (law, None))
    assert_allclose(F([0.2, 1]), bare([0.2, 1]), atol=noise + 1e-13)
    assert np.isfinite(F.error_at([0.2, 1])).all()


def test_functions_as_head_and_tail():
    x, rates = np.linspace(0.5, 3, 200), np.array([[1], [2]])
    ends = dict.fromkeys(("head", "tail"), lambda x: np.exp(-rates * x) / np.sqrt(x))
    F = tq.fourier_from_samples(ends["head"](x), x, method="spline", sigma=0.1, **ends)
    F = pickle.loads(pickle.dumps(F))
    exact = np.sqrt(np.pi / (rates + 1j * OMEGA))
    assert (np.abs(F(omega=OMEGA) - exact) <= F.error_at(omega=OMEGA)).all()
    assert_allclose(F.sine(omega=OMEGA), -exact.imag, atol=1e-7)
    assert F.error_at(omega=OMEGA).max() <= F.error < 1e-6
    assert F.std(1)[0] == tq.fourier_from_samples(x, x, method="spline", sigma=0.1).std(1)
    assert F.head is F.tail is None


def test_a_window_multiplies_a_given_head():
    x = np.linspace(1, 4, 301)
    F = tq.cosine_from_samples(np.ones(301), x, window="hann", head=lambda x: 1j, method="spline")
    first = 0.5 + 2 / np.pi * np.sin(np.pi / 4)
    assert F(0) == pytest.approx(2 - first + 1j * first, abs=1e-9)


X = np.linspace(0.1, 8, 200)


@pytest.mark.parametrize(
    ("y", "arguments", "message"),
    [
        (
            np.exp(X / 9),
            {"tail": "exponential"},
            "x = 8 contradict tail='exponential': they do not fall",
        ),
        (np.sqrt(X), {"tail": "power"}, "they do not fall"),
        ([np.exp(-X), X], {"tail": "power"}, "in 1 of 2 real signals: they do not fall"),
        (np.cos(5 * X) / X, {"tail": "power"}, "they oscillate"),
        (np.cos(X - 7.5) * np.exp(-X / 5), {"tail": "exponential"}, "they bend away"),
        (1 + np.exp(-X / 2), {"tail": "exponential"}, "they bend away"),
        (np.exp(-X / 3), {"tail": "constant"}, "they have not levelled off"),
        (X**-4, {"tail": ("power", -2)}, r"tail=\('power', -2\): they bend away"),
        (X**2, {"tail": "linear"}, "tail='linear': they bend away"),
        (1 / X, {"head": "power"}, "the integral diverges"),
        (1 / X, {"head": "constant"}, "x = 0.1 contradict head='constant'"),
    ],
)
@pytest.mark.parametrize("noise", [0, 1e-4])
def test_data_that_contradict_the_law(y, arguments, message, noise, rng):
    noisy = np.asarray(y) + noise * rng.normal(size=X.size)
    with pytest.raises(ValueError, match=message):
        tq.cosine_from_samples(noisy, X, sigma=noise or None, **arguments)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"tail": "cubic"}, ValueError, "tail must be one of 'constant', .* or a function"),
        ({"tail": ("constant", 1)}, ValueError, "tail must be one of"),
        ({"head": "linear"}, ValueError, "head cannot be 'linear'"),
        ({"tail": ("power", "4")}, TypeError, "the exponent of tail"),
        ({"tail": ("power", -500)}, ValueError, "needs an exponent from -100 to 100"),
        (
            {"head": ("power", -1)},
            ValueError,
            "diverge at 0, or nearly; the exponent must be above -0.99",
        ),
        ({"head": "power", "x": X - 1}, ValueError, "down to x = 0, but they begin at -0.9"),
        ({"tail": "power", "x": X - 7.9}, ValueError, "needs 5 samples to fit at x > 0, but has 3"),
        ({"tail": "power", "window": "hann"}, ValueError, "window ends where the tail would begin"),
        ({"head": np.exp, "window": X}, ValueError, "needs the window as a function"),
        ({"head": lambda x: [x, x]}, ValueError, r"head has values of shape \(2,\)"),
        ({"tail": np.exp}, tq.ConvergenceError, "with the tail as f: "),
    ],
)
def test_refusals(arguments, error, message):
    with pytest.raises(error, match=message):
        tq.cosine_from_samples(**{"y": np.exp(-X), "x": X, **arguments})


def test_a_given_tail_that_has_underflowed_adds_nothing():
    x = np.linspace(0, 30, 100)
    F = tq.cosine_from_samples(np.exp(-x * x), x, tail=lambda x: np.exp(-x * x))
    assert F(0) == pytest.approx(np.sqrt(np.pi) / 2)


@pytest.mark.parametrize(
    ("y", "law"),
    [
        (np.exp(-3 * X), "exponential"),
        (np.exp(-X * X), "exponential"),
        (0 * X, "exponential"),
        (1 + np.exp(-3 * X), "power"),
    ],
)
def test_noise_alone_contradicts_no_law(y, law, rng):
    noisy = y + 0.01 * rng.normal(size=(500, X.size))
    F = tq.sine_from_samples(noisy, X, sigma=0.01, tail=law)
    assert np.abs(F.tail.value - y[-1]).max() < 0.01


@pytest.mark.parametrize("noise", [0, 1e-4])
@pytest.mark.parametrize("last", [5, 100])
def test_a_creep_curve_ends_in_a_line(noise, last, rng):
    t = np.geomspace(1e-3, last, 300)
    creep = 0.1 + 0.5 * (1 - np.exp(-t)) + t / 50 + noise * rng.normal(size=t.size)
    F = tq.fourier_from_samples(creep, t, method="spline", head="exponential", tail="linear")
    s = 1j * OMEGA
    exact = (0.1 + 0.5 / (1 + s) + 1 / (50 * s)) / s
    assert (np.abs(F(omega=OMEGA) - exact) <= F.error_at(omega=OMEGA)).all()
    if last == 100:
        assert (F.error_at(omega=OMEGA) <= (1e-5 + 1000 * noise) * np.abs(exact)).all()
        assert_allclose([F.tail.amplitude, F.tail.slope, F.tail(200)], [0.6, 0.02, 4.6], rtol=1e-3)
    assert pickle.loads(pickle.dumps(F)).error == np.inf


def test_given_exponents():
    x = np.geomspace(0.01, 60, 300)
    F = tq.sine_from_samples(
        x / (1 + x * x) ** 2, x, method="spline", head=("power", 1), tail=["power", -3]
    )
    F, exact = pickle.loads(pickle.dumps(F)), np.pi / 4 * OMEGA * np.exp(-OMEGA)
    assert (np.abs(F(omega=OMEGA) - exact) <= F.error_at(omega=OMEGA)).all()
    assert F.error < 1e-5
    assert (F.head.exponent, F.tail.exponent, F.tail.std["exponent"]) == (1, -3, 0)
    assert F.tail.amplitude == pytest.approx(1, rel=1e-3)
    assert repr(F).endswith("x^1 head, x^-3 tail>")


def test_a_slower_relaxation_that_begins_to_show():
    t = np.linspace(0, 6, 300)
    y = np.exp(-t) + 1e-3 * np.exp(-t / 15)
    F = tq.cosine_from_samples(y, t, method="spline", tail="exponential")
    assert abs(F(0) - 1.015) <= F.error_at(0) < 0.05


@pytest.mark.parametrize("law", ["exponential", "power"])
def test_any_slower_term_that_shows_is_covered_or_refused(law):
    """The second term is from a thousandth to a third of y where the data end."""
    rng, covered = np.random.default_rng(0), 0
    for _ in range(100):
        u = np.linspace(0, rng.uniform(3, 9), rng.integers(60, 600))
        rates = np.array([1, 10 ** rng.uniform(-2, -0.2)])
        weights = np.array([1, 10 ** rng.uniform(-3, -0.5) * np.exp((rates[1] - 1) * u[-1])])
        y = np.exp(-np.outer(u, rates)) @ weights
        x, y = (u, y) if law == "exponential" else (np.exp(u), y / np.exp(u))
        try:
            F = tq.cosine_from_samples(y, x, method="spline", tail=law)
        except ValueError:
            continue
        assert abs(F(0) - (weights / rates).sum()) <= F.error_at(0)
        covered += F.error_at(0) < 30 * abs(F(0) - (weights / rates).sum())
    assert covered > 50


@pytest.mark.parametrize("radius", np.linspace(20, 60, 9))
def test_scattering_from_spheres_follows_no_power(radius):
    q = np.linspace(0.01, 0.5, 300)
    intensity = (np.sin(q * radius) - q * radius * np.cos(q * radius)) ** 2 / (q * radius) ** 6
    with pytest.raises(ValueError, match="they oscillate"):
        tq.sine_from_samples(q * intensity, q, tail="power")


def test_peaks_that_are_over_do_not_count_as_a_wave():
    x = np.linspace(0, 100, 3000)
    y = sum(1 / (1 + (x - centre) ** 2) for centre in (5, 12, 20, 26))
    assert tq.cosine_from_samples(y, x, tail="power").tail.exponent == pytest.approx(-2.4, abs=0.1)
