"""What it costs to choose parameters, and to certify a rule."""

import numpy as np
import pytest

import trigquad as tq
from trigquad.decay import Exponential, Polynomial

PROBLEMS = {
    "two exponentials": (Exponential(2, np.pi), Exponential(1, np.pi), 1e-13),
    "a power and an exponential": (Polynomial(101, 2), Exponential(5 * np.pi, np.pi / 5), 1e-4),
    "two powers": (Polynomial(1, 3), Polynomial(2, 2), 1e-7),
}


@pytest.mark.parametrize("name", PROBLEMS)
def test_choose_parameters(race, name):
    decay, spectrum, tol = PROBLEMS[name]
    race(
        f"choose_parameters, {name}",
        "trigquad",
        lambda: tq.choose_parameters(decay, spectrum, tol),
        lambda chosen: tq.error_bound(decay, spectrum, *chosen),
        tol,
    )


@pytest.mark.parametrize("certified", [True, False])
def test_certified_rule(race, certified):
    pair = tq.exact.Rational(1j, orders=3)
    models = {"decay": pair.decay, "spectrum": pair.spectrum} if certified else {}
    race(
        "a rule of 10⁶ samples of 1/(x² + 1)³, and its grid",
        "trigquad" if certified else "without the certificate",
        lambda: tq.cosine_rule(lambda x: 1 / (x * x + 1) ** 3, 1000, 2000, **models).grid(),
        lambda grid: np.abs(grid[1] - pair.transform(grid[0])).max(),
        1e-14,
    )
