"""`cosine_transform`, set-up included, against QUADPACK and a 201-point digital filter."""

import math

import numpy as np
import pytest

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
@pytest.mark.parametrize("count", [10**3, 10**6])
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


@pytest.mark.parametrize("length", [1, 10, 100, 1000])
def test_many_panels(race, length):
    """Evaluation alone: the cost of a frequency hardly depends on the number of panels."""
    F = tq.cosine_transform(lambda x: np.exp(-x / length) * np.cos(7 * x), rtol=1e-10)
    omega = np.geomspace(1e-2, 1e3, 10**6)
    exact = sum((0.5 / (1 / length + 1j * (omega + shift))).real for shift in (7, -7))
    case = f"exp(-x/{length}) cos 7x from {F.evaluations} values of f, 1000000 frequencies"
    race(case, "trigquad", lambda: F(omega=omega), lambda y: np.abs(y - exact).max(), F.error)
