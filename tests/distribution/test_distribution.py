"""Distributions from characteristic functions."""

import pickle
import warnings

import numpy as np
import pytest
from scipy import special, stats

import trigquad as tq
from distribution.laws import LAWS, normal, student
from distribution.mixtures import worst_of_mixture
from distribution.survey import judge, moved, worst_in_light_tails

BY_NAME = {law.name: law for law in LAWS}
# Their second singular point is lost in the rounding of a moved cf, and they warn or raise.
ONLY_IN_PLACE = {"arcsine", "censored exponential"}


def stable(alpha, beta):
    skew = beta * np.tan(np.pi * alpha / 2)
    return lambda t: np.exp(-(abs(t) ** alpha) * (1 - 1j * skew * np.sign(t)))


def stable_tail(alpha, beta, x):
    """By its asymptotic series (Zolotarev, "One-dimensional Stable Distributions", 2.5)."""
    skew, n = beta * np.tan(np.pi * alpha / 2), np.arange(1, 7)[:, None]
    sizes = (1 + skew**2) ** (n / 2) * special.gamma(n * alpha) / special.factorial(n)
    angles = n * (np.pi * alpha / 2 + np.arctan(skew))
    return ((-1) ** (n + 1) * sizes * np.sin(angles) * x ** (-n * alpha)).sum(axis=0) / np.pi


@pytest.mark.parametrize("index", range(len(LAWS)), ids=list(BY_NAME))
def test_known_laws_in_any_location_and_scale(index):
    law = LAWS[index]
    outcome = judge(law if law.name in ONLY_IN_PLACE else moved(law, 500 + index))
    assert outcome.cdf <= 1e-10
    assert outcome.quantiles <= 1e-9
    assert outcome.coverage <= 1
    assert outcome.moments <= 1e-7


@pytest.mark.parametrize("law", [law for law in LAWS if law.strip], ids=lambda law: law.name)
def test_light_tails_have_seven_digits(law):
    # Moyal's cf(−is) overflows soon after, and beyond that its last tilt magnifies Γ's rounding.
    least = 1e-90 if law.name == "Moyal" else 1e-100
    assert worst_in_light_tails(law.moved(0, 371.25), least) < 1e-7


@pytest.mark.parametrize("seed", [*range(12), 163])
def test_mixtures(seed):
    assert worst_of_mixture(seed) <= 1


def test_a_far_part_is_no_round_off():
    X = tq.distribution(lambda t: 0.99 * normal(t) + 0.01 * np.exp(1e5j * t) * normal(1e3 * t))
    assert X.pdf(1e5) == pytest.approx(1e-5 / np.sqrt(2 * np.pi), abs=1e-10)
    assert X.sf(1e5) == pytest.approx(0.005, abs=1e-10)
    X = tq.distribution(lambda t: normal(t) * (0.999 + 0.001 * np.exp(1000j * t)))
    assert X.var() == pytest.approx(1000, rel=1e-7)


@pytest.mark.parametrize(("mass", "place"), [(0.01, 7.7), (0.01, 100), (1e-3, 2), (1e-5, 1000)])
def test_an_atom_beside_a_jump_of_the_density(mass, place):
    X = tq.distribution(lambda t: (1 - mass) / (1 - 1j * t) + mass * np.exp(1j * place * t))
    x = np.array([1e-6, 1, place])
    assert X.atoms.tolist() == [place]
    assert X.cdf(x) == pytest.approx(mass * (x == place) - (1 - mass) * np.expm1(-x), abs=1e-10)
    assert X.pdf(1) == pytest.approx((1 - mass) / np.e, abs=1e-10)
    assert X.ppf(0.01) == pytest.approx(-np.log1p(-0.01 / (1 - mass)), abs=1e-9)


def test_an_atom_on_a_wide_slab():
    X = tq.distribution(lambda t: 0.24 + 0.76 * normal(9.3 * t))
    assert X.cdf(9.3) == pytest.approx(0.24 + 0.76 * special.ndtr(1), abs=1e-10)


def test_moments_at_the_edge_of_existence():
    assert tq.distribution(student(1.01).cf).mean() == 0
    with pytest.warns(tq.AccuracyWarning):
        assert tq.distribution(student(2.01).cf).var() == pytest.approx(201, rel=1e-3)
    assert np.isnan(tq.distribution(stable(0.3, 0.9)).mean())


def test_an_unfinished_table_of_quantiles_warns(monkeypatch):
    monkeypatch.setattr("trigquad._distribution.quantiles._MOST_NODES", 10)
    for name in "ppf", "rvs":
        with pytest.warns(tq.AccuracyWarning, match="quantiles may miss"):
            getattr(tq.distribution(normal), name)(0.3 if name == "ppf" else 3)


def test_a_stable_law_with_very_heavy_tails():
    X = tq.distribution(stable(0.3, 0))
    assert X.cdf(1) == pytest.approx(0.7134940041, abs=1e-10)
    assert X.sf(1e20) == pytest.approx(stable_tail(0.3, 0, np.array([1e20]))[0], rel=1e-7)
    assert np.isnan(X.mean())
    assert np.isnan(X.var())


def test_heavy_tails_have_relative_accuracy():
    X, x = tq.distribution(stable(1.5, 0.5)), np.array([1e3, 1e6])
    for found, beta in (X.sf(x), 0.5), (X.cdf(-x), -0.5):
        assert found == pytest.approx(stable_tail(1.5, beta, x), rel=5e-7)
    assert (abs(X.sf(x) - stable_tail(1.5, 0.5, x)) <= X.error_at(x, of="sf")).all()
    assert X.isf(stable_tail(1.5, 0.5, x)) == pytest.approx(x, rel=1e-4)
    assert X.mean() == pytest.approx(0, abs=1e-9)
    assert X.var() == X.std() == np.inf


def test_one_heavy_tail_makes_the_mean_infinite():
    X = tq.distribution(lambda t: np.exp(-np.sqrt(2j * t)))
    assert (X.mean(), X.var()) == (-np.inf, np.inf)


def test_a_compound_poisson_sum_has_an_atom():
    X, mass = tq.distribution(lambda t: np.exp(2 * ((1 - 1000j * t) ** -1.5 - 1))), np.exp(-2)
    assert X.atoms.tolist() == [0]
    assert X.cdf([-1e-300, 0]) == pytest.approx([0, mass], abs=1e-10)
    assert X.pmf([0, 1]) == pytest.approx([mass, 0], abs=1e-14)
    assert X.ppf([1e-30, 0.1, X.cdf(0)]).tolist() == [0, 0, 0]
    assert np.mean(X.rvs(100_000, 1) == 0) == pytest.approx(mass, abs=0.005)
    assert "atoms at [0.0]" in repr(X)


@pytest.mark.parametrize(
    "positions", [[0.0], [-0.1], [1, np.sqrt(2)], [-3, 0, 0.37, np.pi, 40.1], [1e4, 1e4 + np.e]]
)
def test_atoms_are_placed_to_the_last_bit(positions, rng):
    masses = rng.dirichlet(np.full(len(positions), 3))
    X = tq.distribution(lambda t: masses @ np.exp(1j * np.outer(positions, t)))
    assert X.atoms.tolist() == positions
    assert X.cdf(positions) == pytest.approx(np.cumsum(masses), abs=1e-13)
    assert X.sf(np.nextafter(positions, -np.inf)) == pytest.approx(np.cumsum(masses[::-1])[::-1])
    assert X.ppf(np.cumsum(masses) - masses / 2).tolist() == positions
    assert set(X.rvs(1000, rng)) <= set(positions)
    assert X.mean() == pytest.approx(masses @ positions)
    assert X.var() == pytest.approx(masses @ (positions - masses @ positions) ** 2, rel=1e-9)


def test_the_p_value_of_a_quadratic_form():
    weights = np.arange(1, 21)[:, None] ** -1.5
    X = tq.distribution(lambda t: np.prod(1 / (1 - 2j * weights * t), axis=0), strip=(0, 0.5))
    # The first of the exponential laws is all that is left so far out.
    exact = np.exp(-50) / np.prod(1 - weights[1:])
    assert X.sf(100) == pytest.approx(exact, rel=1e-9)
    assert X.sf(100) == pytest.approx(7.044e-22, rel=1e-4)
    assert X.logpdf(100) == pytest.approx(np.log(exact / 2))
    assert X.logsf(1000) == pytest.approx(np.log(exact) - 450)


@pytest.mark.parametrize("step", [1, 0.1])
def test_poissons_law(step):
    X = tq.distribution(lambda t: np.exp(30 * (np.exp(1j * step * t) - 1)), lattice=step)
    k, exact = np.arange(-3, 90), stats.poisson(30)
    assert X.pmf(step * k) == pytest.approx(exact.pmf(k), abs=1e-10)
    for x in k, k + 0.6:
        assert X.cdf(step * x) == pytest.approx(exact.cdf(k), abs=1e-10)
    assert X.pmf(30.5 * step) == X.pdf(30 * step) == 0
    assert X.ppf(exact.cdf(k[12:63])).tolist() == (step * k[12:63]).tolist()
    assert X.atoms.tolist() == (step * k[exact.pmf(k) > 1e-10]).tolist()
    counts = np.bincount(np.rint(X.rvs(200_000, 5) / step).astype(int), minlength=90)
    assert abs(np.cumsum(counts)[:87] / 200_000 - exact.cdf(k[3:90])).max() < 0.004


def test_a_wide_lattice_is_bisected():
    X = tq.distribution(lambda t: np.exp(-2e8 * np.sin(t / 2) ** 2), lattice=1)
    p = np.array([1e-6, 0.2, 0.7])
    assert (X.cdf(X.ppf(p) - 1) < p).all()
    assert (X.cdf(X.ppf(p)) >= p).all()
    assert X.ppf(p) == pytest.approx(1e4 * special.ndtri(p), abs=1)


def test_a_far_location_costs_nothing():
    counts = []
    for location in 0, 5000:
        sizes = []

        def cf(t, location=location, sizes=sizes):
            sizes.append(t.size)
            return np.exp(1j * location * t - t**2 / 2)

        x = np.linspace(-5, 5, 21)
        assert tq.distribution(cf).cdf(location + x) == pytest.approx(special.ndtr(x), abs=1e-10)
        counts.append(sum(sizes))
    assert counts[1] < 1.25 * counts[0]


@pytest.mark.parametrize("scale", [1e-70, 1e70])
def test_any_unit(scale):
    X = tq.distribution(lambda t: 1 / (1 - 1j * scale * t) ** 2)
    assert X.cdf(scale) == pytest.approx(1 - 2 / np.e, abs=1e-10)
    assert X.pdf(scale) == pytest.approx(1 / np.e / scale, rel=1e-9)


def test_it_serves_where_scipys_laws_do(rng):
    X = tq.distribution(BY_NAME["logistic"].cf)
    sample = X.rvs(20_000, rng)
    assert stats.kstest(sample, stats.logistic.cdf).pvalue > 0.01
    assert stats.kstest(sample, X.cdf).statistic < 0.012
    assert stats.probplot(sample, dist=X)[1][0] == pytest.approx(1, abs=0.03)
    assert X.interval(0.9) == pytest.approx(stats.logistic.interval(0.9), abs=1e-8)
    assert X.median() == pytest.approx(0, abs=1e-9)
    assert X.logcdf(1) == pytest.approx(stats.logistic.logcdf(1))
    x = np.array([[np.inf, -np.inf], [np.nan, 1e308]])
    for name in "cdf", "sf", "pdf":
        with np.errstate(all="ignore"):
            exact = np.nan_to_num(getattr(stats.logistic, name)(x))
        exact[1, 0] = np.nan
        assert getattr(X, name)(x) == pytest.approx(exact, abs=1e-10, nan_ok=True)
        assert getattr(X, name)([]).shape == (0,)
    np.testing.assert_equal(X.ppf([0, 1, -1, 2, np.nan]), [-np.inf, np.inf, *[np.nan] * 3])
    assert np.isscalar(X.ppf(0.3))


def test_draws_are_the_quantiles_of_uniform_numbers():
    X = tq.distribution(stable(1.2, 0.7))
    p = np.random.default_rng(3).random((300, 200))
    assert X.cdf(X.rvs((300, 200), 3)) == pytest.approx(p, abs=1e-9)
    state = np.random.RandomState(4)
    assert X.cdf(X.rvs(random_state=state)) == pytest.approx(np.random.RandomState(4).random())
    assert np.isscalar(X.rvs())
    assert X.rvs(0).shape == (0,)


def test_quantiles_never_fall():
    p = np.sort(np.r_[0.3 + 1e-16 * np.arange(2000), np.geomspace(1e-9, 0.5, 9000), 0.7])
    for name in "two normal laws", "gamma 0.5", "two atoms on a normal law":
        X = tq.distribution(BY_NAME[name].cf)
        assert (np.diff(X.ppf(p)) >= 0).all()
        assert (np.diff(X.isf(p)) <= 0).all()


def test_a_pickle_needs_no_cf():
    X = tq.distribution(lambda t: 0.25 + 0.75 * normal(t), strip=(-np.inf, np.inf))
    copy, x = pickle.loads(pickle.dumps(X)), np.array([-20, 0, 1, 20])
    for name in "cdf", "sf", "pdf", "pmf", "error_at":
        assert getattr(copy, name)(x) == pytest.approx(getattr(X, name)(x), rel=1e-12)
    assert (copy.var(), copy.rvs(random_state=1)) == (X.var(), X.rvs(random_state=1))
    assert pickle.loads(pickle.dumps(copy)).isf(1e-50) == pytest.approx(
        -special.ndtri(1e-50 / 0.75)
    )


def test_plots():
    plt = pytest.importorskip("matplotlib.pyplot")
    ax = tq.distribution(lambda t: 0.25 + 0.75 * normal(t)).plot()
    assert ax.lines[0].get_ydata().max() == pytest.approx(0.75 / np.sqrt(2 * np.pi), rel=1e-3)
    assert ax.figure.axes[1].lines[0].get_xydata().tolist() == [[0, pytest.approx(0.25)]]
    X = tq.distribution(BY_NAME["binomial"].cf, lattice=1)
    assert X.plot().lines[-1].get_ydata().sum() > 0.99
    assert X.plot([2.5, 3], of="cdf").lines[0].get_ydata() == pytest.approx(X.cdf([2, 3]))
    plt.close("all")


def test_what_is_not_known_is_said():
    X = tq.distribution(BY_NAME["gamma 1"].cf)
    for call, message in (
        (lambda: X.pdf([0, 1]), "at x = 0.0 the error of pdf is inf"),
        (lambda: X.logsf(100), "has no digit"),
        (lambda: X.isf(1e-40), "further out than the probabilities are known"),
        (tq.distribution(lambda t: np.round(student(2.5).cf(t), 9), 1e-5).var, "may be off by"),
    ):
        with pytest.warns(tq.AccuracyWarning, match=message):
            call()
    with warnings.catch_warnings(action="error"):
        assert X.pdf([-1e-6, 1e-6]) == pytest.approx([0, np.exp(-1e-6)], abs=1e-10)


def test_a_cf_that_has_changed_is_not_used():
    laws = [tq.distribution(lambda t: normal(scale * t)) for scale in (1, 2)]  # noqa: B023
    with pytest.raises(ValueError, match="cf has changed"):
        laws[0].cdf(1)


def noisy(t):
    return normal(t) * (1 + 1e-7 * np.sin(1e12 * t**2) * t**2)


@pytest.mark.parametrize(
    ("cf", "options", "message"),
    [
        (lambda t: 2 * normal(t), {}, "must tend to 1"),
        (lambda t: 1.0000001 * normal(t), {}, "and not to 1.0000001"),
        (lambda t: (1 + t**2) * normal(t), {}, "which is above 1"),
        (lambda t: np.exp(-t), {}, "must be the conjugate"),
        (lambda t: np.exp(-(t**4)), {}, "its density would be -"),
        (lambda t: np.exp(-(abs(t) ** 2.1)), {}, "no characteristic function"),
        (lambda t: 0.5 + 0.5 * np.exp(-(t**4)), {}, "its cdf would fall"),
        (lambda t: 1.2 * normal(t) - 0.2, {}, "which are no masses"),
        (lambda t: np.array([normal(t)] * 2), {}, "one number for each t"),
        (BY_NAME["Poisson"].cf, {}, "pass lattice=h"),
        (BY_NAME["geometric"].cf, {}, "pass lattice=h"),
        (lambda t: np.cos(t / 2), {}, "only multiples of 0.5; pass lattice="),
        (lambda t: np.where(abs(t) < 3e11, 0.5 + normal(t) / 2, np.nan), {}, "up to 12 atoms"),
        (BY_NAME["Poisson"].cf, {"lattice": 2}, "does not have the period"),
        (normal, {"lattice": 0}, "lattice must be a step"),
        (normal, {"tol": 0}, "tol must be from"),
        (normal, {"strip": (1, 2)}, "strip must reach s = 0"),
        (BY_NAME["Laplace"].cf, {"strip": (-1, 1.7)}, "strip is too wide"),
        (lambda t: normal(abs(t)), {"strip": (-1, 1)}, "not analytic"),
        (BY_NAME["Cauchy"].cf, {"strip": (0, 1)}, "other probabilities than for real t"),
        (lambda t: np.where(abs(t - 3) < 0.5, np.nan, normal(t)), {}, "cf returned nan at t = "),
    ],
)
def test_refusals(cf, options, message):
    with pytest.raises(ValueError, match=message):
        tq.distribution(cf, **options).cdf(0)


def test_bad_arguments_and_missed_tolerances():
    X = tq.distribution(normal)
    with pytest.raises(TypeError, match="x must be real"):
        X.cdf(1j)
    with pytest.raises(ValueError, match="confidence must be"):
        X.interval(95)
    with pytest.raises(tq.ConvergenceError, match="cf is noisy"):
        tq.distribution(noisy).cdf(0)
