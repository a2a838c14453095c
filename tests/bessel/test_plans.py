"""Plans of the Bessel transforms."""

import pickle

import numpy as np
import pytest
from scipy import special

import trigquad as tq
from bessel.test_bessel import decay, of_decay

K = np.array([0.03, 0.7, 4, 90])
# For a parameter a: f, the order, and the transform.
FAMILIES = {
    "exponential": lambda a: (lambda x: np.exp(-a * x), 2.5, of_decay(2.5, K / a) / a**2),
    "negative order": lambda a: (lambda x: np.exp(-a * x), -0.5, of_decay(-0.5, K / a) / a**2),
    "singular": lambda a: (
        lambda x: np.exp(-a * x) / x**1.5,
        0.5,
        np.sqrt(2 / np.pi / K) * np.arctan(K / a),
    ),
    "slow": lambda a: (lambda x: 1 / np.hypot(x, a), 0, np.exp(-a * K) / K),
    "waves": lambda a: (
        lambda x: special.j0(2 * x) / (x**2 + a**2),
        0,
        special.i0(a * np.minimum(K, 2)) * special.k0(a * np.maximum(K, 2)),
    ),
}


@pytest.mark.parametrize("asked", [{}, {"k": K, "resolution": None}], ids=["all k", "given k"])
@pytest.mark.parametrize("family", FAMILIES)
def test_a_plan_serves_functions_like_its_own(family, asked):
    (f, order, _), (g, _, exact) = FAMILIES[family](1), FAMILIES[family](1.1)
    plan = pickle.loads(pickle.dumps(tq.hankel_transform(f, 1e-10, order=order, **asked).plan(K)))
    values, errors = plan(g)
    assert (abs(values - exact) <= errors).all()
    assert errors.max() < 1e-7
    if asked or family != "slow":  # its matrix takes seconds
        matrix = plan.matrix()
        assert (abs(matrix @ g(plan.x) - exact) <= errors).all()
        assert plan.adjoint(K) == pytest.approx(K @ matrix, abs=1e-13 * abs(matrix).max())


def test_a_function_that_does_not_suit_the_nodes_says_so_until_they_are_refined():
    plan = tq.spherical_bessel_transform(decay, 1e-10).plan(K)
    exact = 0.1 / (0.05**2 + K**2) ** 2
    values, errors = plan(lambda x: decay(x / 20))
    assert (abs(values - exact) <= errors).all()
    assert errors.max() > 1
    values, errors = plan.refined(lambda x: decay(x / 21) * 1e-3)(lambda x: decay(x / 20))
    assert (abs(values - exact) <= errors).all()
    assert errors.max() < 1e-6
    with pytest.raises(tq.ConvergenceError, match="x²·g"):
        plan.refined(lambda x: x**-3.0)
    assert "spherical Bessel plan" in repr(plan)


def test_the_orders_lead_as_in_the_transform(rng):
    def f(x):
        return np.exp(np.outer([-1, -1.1, -1 + 0.2j], x))

    H, k = tq.hankel_transform(f, 1e-11, order=[0, 1]), np.array([[0, 1, 2, 3], [9, 8, 7, 6]])
    plan = H.plan(k)
    values, errors = plan(f, workers=2)
    assert values.shape == errors.shape == (2, 3, 2, 4)
    assert values == pytest.approx(H(k), abs=1e-10)
    weights = rng.normal(size=values.shape) + 1j
    expected = np.einsum("obij,oijn->bn", weights, plan.matrix())
    assert plan.adjoint(weights) == pytest.approx(expected, abs=1e-12)


def test_jax_differentiates_a_plan():
    jax = pytest.importorskip("jax")
    plan = tq.hankel_transform(decay, 1e-11, order=[0, 1]).plan(K)
    with jax.enable_x64():
        rates = jax.numpy.array([[1.0], [1.1], [1.2]])
        slopes = jax.jit(jax.jacfwd(lambda a: plan(jax.numpy.exp(-a * rates * plan.x))[0]))(1.0)
    b = np.array([[1.0], [1.1], [1.2]])
    assert np.asarray(slopes[1]) == pytest.approx(-3 * b**2 * K / (b**2 + K**2) ** 2.5, abs=1e-8)


def test_no_plan_where_the_integral_diverges():
    with pytest.raises(tq.ConvergenceError, match="no value at k = 0"):
        tq.hankel_transform(lambda x: 1 / (1 + x**2)).plan([0, 1])
