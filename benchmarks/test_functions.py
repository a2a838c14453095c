"""`cosine_transform`, set-up included, against QUADPACK and a 201-point digital filter."""

import math

import numpy as np
import pytest
from scipy import special

import trigquad as tq
from adaptive_peers import by_filter, by_quad

TOL = 1e-10
# f for arrays, f for one float (which is how quad runs fastest), and the transform.
FUNCTIONS = {
    "sech(pi x)": (
        lambda x: 1 / np.cosh(np.pi * x),
        lambda x: 1 / math.cosh(math.pi * x) if x < 200 else 0.0,
        lambda w: np.exp(-w / 2) / (1 + np.exp(-w)),
    ),
    "1/(x^2 + 0.01)": (
        lambda x: 1 / (x * x + 0.01),
        lambda x: 1 / (x * x + 0.01),
        lambda w: 5 * np.pi * np.exp(-w / 10),
    ),
    "exp(-x)": (lambda x: np.exp(-x), lambda x: math.exp(-x), lambda w: 1 / (1 + w * w)),
}
# A peer's cost is linear in the frequencies, so it gets this many and its time is scaled.
PEER_FREQUENCIES = {"quad": 1000, "201-point filter": 2000}


@pytest.mark.parametrize("contender", ["trigquad", *PEER_FREQUENCIES])
@pytest.mark.parametrize("count", [50, 10**3, 10**6])
@pytest.mark.parametrize("name", FUNCTIONS)
def test_log_spaced_frequencies(race, name, count, contender):
    f, scalar_f, exact = FUNCTIONS[name]
    omega = np.geomspace(1e-2, 1e3, min(count, PEER_FREQUENCIES.get(contender, count)))
    run, limit = {
        "trigquad": (lambda: tq.cosine_transform(f, tol=TOL)(omega=omega), TOL),
        "quad": (lambda: [by_quad("cosine", scalar_f, w, TOL)[0] for w in omega], 10 * TOL),
        "201-point filter": (lambda: by_filter("cosine", f, omega), 1e-6),
    }[contender]
    case = f"cosine transform of {name}, {count} frequencies"
    race(case, contender, run, lambda y: np.abs(y - exact(omega)).max(), limit, count / omega.size)


@pytest.mark.parametrize("is_known", [False, True], ids=["all frequencies", "omega="])
@pytest.mark.parametrize("count", [50, 1000])
def test_geometric_mean_against_the_filter(least_times, note, count, is_known):
    omega, ratios = np.geomspace(1e-2, 1e3, count), []
    options = {"omega": omega, "resolution": None} if is_known else {}
    for f, _, exact in FUNCTIONS.values():
        runs = (
            lambda f=f: [tq.cosine_transform(f, TOL, **options)(omega=omega) for _ in range(20)],
            lambda f=f: [by_filter("cosine", f, omega) for _ in range(20)],
        )
        assert np.abs(runs[0]()[0] - exact(omega)).max() <= TOL
        ours, theirs = least_times(*runs, rounds=30)
        ratios.append(theirs / ours)
    note(
        f"{count} frequencies{' with omega= and resolution=None' * is_known}: "
        f"{math.prod(ratios) ** (1 / len(ratios)):.2f}× the filter, from {np.round(ratios, 2)}"
    )


@pytest.mark.parametrize("length", [1, 10, 100, 1000])
def test_many_panels(race, length):
    """Evaluation alone: the cost of a frequency hardly depends on the number of panels."""
    F = tq.cosine_transform(lambda x: np.exp(-x / length) * np.cos(7 * x), rtol=1e-10)
    omega = np.geomspace(1e-2, 1e3, 10**6)
    exact = sum((0.5 / (1 / length + 1j * (omega + shift))).real for shift in (7, -7))
    case = f"exp(-x/{length}) cos 7x from {F.evaluations} values of f, 1000000 frequencies"
    race(case, "trigquad", lambda: F(omega=omega), lambda y: np.abs(y - exact).max(), F.error)


# As FUNCTIONS, for tails that oscillate.
WAVES = {
    "J0(x)": (special.j0, special.j0, lambda w: (w < 1) / np.sqrt(np.abs(1 - w * w))),
    "(sin(x)/x)^2": (
        lambda x: (np.sin(x) / x) ** 2,
        lambda x: (math.sin(x) / x) ** 2 if x else 1.0,
        lambda w: np.pi / 4 * np.maximum(2 - w, 0),
    ),
}


@pytest.mark.filterwarnings("ignore::scipy.integrate.IntegrationWarning")
@pytest.mark.parametrize("contender", ["trigquad", "quad"])
@pytest.mark.parametrize("name", WAVES)
def test_oscillating_tails(race, name, contender):
    """`quad` is wrong at some frequencies, so only its median error must meet the tolerance."""
    (f, scalar_f, exact), tol = WAVES[name], 1e-8
    omega = np.geomspace(0.05, 50, 1000)
    omega[np.abs(omega - 1) < 0.01] = 1.01  # clear of J0's resonance
    run, summary = {
        "trigquad": (lambda: tq.cosine_transform(f, tol=tol)(omega=omega), np.max),
        "quad": (lambda: [by_quad("cosine", scalar_f, w, tol)[0] for w in omega], np.median),
    }[contender]
    case = f"cosine transform of {name}, 1000 frequencies"
    race(case, contender, run, lambda y: summary(np.abs(y - exact(omega))), tol)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_scalars_in_a_loop(race, name):
    f, _, exact = FUNCTIONS[name]
    F, v = tq.cosine_transform(f, tol=TOL), np.geomspace(1e-2, 1e2, 100)
    scalars, wanted = v.tolist(), exact(2 * np.pi * v)
    race(
        f"one scalar frequency of the finished transform of {name}",
        "trigquad",
        lambda: [F(each) for each in scalars],
        lambda y: np.abs(y - wanted).max(),
        TOL,
        1 / v.size,
    )
