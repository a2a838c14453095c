"""Many functions at the same frequencies."""

import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.special import j0, j1

import trigquad as tq
from adaptive import heston
from references import run_python

HALF_LINE = {"interval": (0, np.inf)}
OMEGA = np.array([0.05, 0.4, 1.7, 6, 45])
STRIKES = np.log(np.linspace(0.7, 1.4, 50))
C, S, FOURIER = tq.cosine_transform, tq.sine_transform, tq.fourier_transform
# A transform, its keywords, the f that makes the plan, and a g that is like it.
KINDS = {
    "plain": (C, {}, lambda x: np.exp(-x), lambda x: (1 + x) * np.exp(-1.1 * x)),
    "by the rule": (C, {}, lambda x: np.exp(-x * x), lambda x: np.exp(-1.2 * x * x)),
    "complex": (FOURIER, {}, lambda x: 1 / (1 + x**4), lambda x: (1 + 2j) / (1.1 + x**4)),
    "far from 0": (
        S,
        {},
        lambda x: np.exp(-((x - 900) ** 2)),
        lambda x: x * np.exp(-((x - 900) ** 2)) / 900,
    ),
    "a jump": (S, {}, lambda x: np.exp(-x) * (x < 2), lambda x: np.cos(x) * (x < 2)),
    "a slow tail": (S, {}, lambda x: x / (1 + x * x), lambda x: 1 / np.sqrt(2 + x * x)),
    "slow on both sides": (FOURIER, {}, lambda x: 1 / (1j + x), lambda x: 1 / (1.2j + x)),
    "singular at an end": (
        C,
        {"interval": (0, 1)},
        lambda x: (1 - x) ** -0.5,
        lambda x: (1 - x * x) ** -0.5,
    ),
    "a singular sine": (S, {}, lambda x: np.exp(-x) / x, lambda x: np.exp(-x) / (x + x * x / 8)),
    "a wave": (C, {}, j0, j1),
    "a complex wave": (FOURIER, HALF_LINE, j0, lambda x: j0(x) + 1j * j1(x)),
    "a window": (C, {}, lambda x: np.cos(x) / np.log(3 + x), lambda x: np.sin(x) / np.log(3 + x)),
    "trusted": (C, {"trusted": (0, 300)}, lambda x: 1 / (1 + x * x), lambda x: 1 / (2 + x * x)),
    "Abel's limit": (
        S,
        {"regularize": True},
        lambda x: x / np.hypot(x, 1),
        lambda x: x / np.hypot(x, 1.1),
    ),
    "a principal value": (
        FOURIER,
        {"regularize": True},
        lambda x: np.exp(-x * x) / x,
        lambda x: np.exp(-1.1 * x * x) * (1 / x + 1),
    ),
}


@pytest.fixture(scope="module", params=KINDS)
def case(request):
    make, options, f, g = KINDS[request.param]
    return make(f, 1e-9, **options).plan(omega=OMEGA), g, make(g, 1e-9, **options)


def test_a_like_function_gets_a_small_error_that_covers(case):
    plan, g, G = case
    values, errors = plan(g)
    assert values.shape == errors.shape == OMEGA.shape
    assert (np.abs(values - G(omega=OMEGA)) <= errors + G.error_at(omega=OMEGA)).all()
    assert errors.max() < 1e-6


def test_the_matrix_and_the_adjoint_are_the_same_map(case, rng):
    plan, g, _ = case
    matrix, samples = plan.matrix(), g(plan.x)
    assert matrix.shape == (OMEGA.size, plan.x.size)
    rounding = 1e-13 * (np.abs(samples) @ np.abs(matrix).T) + 1e-13
    assert (np.abs(samples @ matrix.T - plan(samples)[0]) <= rounding).all()
    weights = rng.normal(size=(2, OMEGA.size)) + 1j * rng.normal(size=(2, OMEGA.size))
    for own in weights, weights.real:
        expected = own @ matrix.conj()
        assert np.abs((plan.adjoint(own) - expected) * samples).max() <= 10 * rounding.max()


def test_a_plan_pickles_and_is_shared(case):
    plan, g, _ = case
    copy = pickle.loads(pickle.dumps(plan))
    assert repr(copy) == repr(plan)
    assert not copy.x.flags.writeable
    with ThreadPoolExecutor(2) as pool:
        for values, errors in pool.map(copy, [g] * 2):
            assert np.array_equal(values, plan(g)[0])
            assert np.array_equal(errors, plan(g)[1])


@pytest.mark.parametrize(
    "g",
    [
        lambda x: np.exp(-x / 30),
        lambda x: np.exp(-1e4 * x),
        lambda x: np.exp(-x) + 1e6 * np.exp(-1e7 * x),
        lambda x: np.exp(-x) / np.sqrt(x),
        lambda x: np.exp(-x) * np.cos(20 * x),
        lambda x: np.exp(-x) * (x < 1.001),
        lambda x: 1 / (1 + x) ** 1.5,
        lambda x: 1 / (1 + x),
        lambda x: np.sin(x) / x,
        lambda x: (1 - x / 1.5 + 0j) ** -0.5 * np.exp(-x),
    ],
)
def test_an_unlike_function_gets_a_large_error_until_the_plan_is_refined(g):
    plan, G = C(lambda x: np.exp(-x), 1e-9).plan(omega=OMEGA), C(g, 1e-9)
    values, errors = plan(g)
    assert (np.abs(values - G(omega=OMEGA)) <= errors).all()
    assert errors.min() > 1e-6
    finer = plan.refined(g)
    for own, exact in (g, G(omega=OMEGA)), (lambda x: np.exp(-x), 1 / (1 + OMEGA**2)):
        values, errors = finer(own)
        assert (np.abs(values - exact) <= errors + 1e-9).all()
        assert errors.max() < 1e-7


def test_a_law_with_another_wavenumber_is_noticed_and_added():
    def g(x):
        return j0(1.3 * x)

    plan = C(j0, 1e-9).plan(omega=OMEGA)
    assert np.isinf(plan(g)[1]).all()
    values, errors = plan.refined(g)(lambda x: [j0(x), g(x)])
    exact = (1 / np.sqrt(np.array([[1], [1.69]]) - OMEGA**2 + 0j)).real
    assert (np.abs(values - exact) <= errors).all()
    assert errors.max() < 1e-7


def test_a_heston_plan_is_small_and_its_errors_cover(rng):
    F = FOURIER(heston.integrand(1.0, heston.TYPICAL), 1e-8, **HALF_LINE)
    plan = F.plan(omega=STRIKES)
    assert plan.x.size <= 300
    assert plan(heston.integrand(1.0, heston.TYPICAL))[1].max() <= 1e-8
    for spread in np.geomspace(0.02, 2, 30):
        g = heston.integrand(np.exp(rng.uniform(-spread, spread)), heston.draw(rng, spread))
        values, errors = plan(g)
        G = FOURIER(g, 1e-11, **HALF_LINE)
        assert (np.abs(values - G(omega=STRIKES)) <= errors + G.error).all()


@pytest.mark.parametrize("count", [0, 7, 5000])
@pytest.mark.parametrize("batch", [(), (0,), (3, 40)])
def test_batches_and_any_number_of_frequencies(count, batch):
    v = np.linspace(-2, 2, 2 * count).reshape(2, count)
    plan = S(lambda x: np.exp(-x), 1e-10).plan(v)
    rates = np.linspace(1, 1.3, math.prod(batch)).reshape(*batch, 1)
    values, errors = plan(np.exp(-rates * plan.x), workers=2)
    omega = 2 * np.pi * v
    assert values.shape == errors.shape == (*batch, 2, count)
    assert (np.abs(values - omega / (rates[..., None] ** 2 + omega**2)) <= errors).all()
    assert plan.adjoint(values).shape == (*batch, plan.x.size)
    assert plan.matrix().shape == (2, count, plan.x.size)


def test_scalars_lists_and_scalar_functions():
    plan = C(lambda x: np.exp(-x)).plan(omega=1.0)
    for g in lambda x: math.exp(-x), np.exp(-plan.x).tolist(), np.exp(-np.repeat(plan.x, 2))[::2]:
        value, error = plan(g)
        assert np.isscalar(value)
        assert abs(value - 0.5) <= error < 1e-9


def test_the_plan_keeps_its_own_frequencies():
    omega = np.array([1.0])
    plan = C(lambda x: np.exp(-x)).plan(omega=omega)
    omega[0] = 2
    assert pickle.loads(pickle.dumps(plan))(lambda x: np.exp(-x))[0] == pytest.approx(0.5)


def test_a_certified_transform_has_a_plan_until_it_is_pickled():
    sech = tq.exact.Sech()
    F = C(sech.f, 1e-9, decay=sech.decay, spectrum=sech.spectrum)
    values, errors = F.plan(OMEGA)(sech.f)
    assert (np.abs(values - sech.transform(OMEGA)) <= errors).all()
    with pytest.raises(ValueError, match="no nodes for a plan"):
        pickle.loads(pickle.dumps(F)).plan(OMEGA)


def test_bad_input():
    plan = C(lambda x: np.exp(-x)).plan(OMEGA)
    with pytest.raises(ValueError, match=r"g has shape \(3,\), but its last axis"):
        plan([1, 2, 3])
    with pytest.raises(ValueError, match=r"values has shape \(3,\), but it must end"):
        plan.adjoint([1, 2, 3])
    with pytest.raises(ValueError, match=r"g is not finite at the node x = 2\."):
        plan(lambda x: np.sqrt(2 - x))
    with pytest.raises(tq.ConvergenceError, match="g does not fall to zero"):
        plan.refined(np.ones_like)


@pytest.mark.parametrize("call", ["matrix, out", "adjoint, np.ones((2000, 2000)), out, 1"])
def test_ctrl_c_is_heard_before_the_result_is_filled(call):
    """The signal is pending as the call begins. cpp/tests checks the polls that come later."""
    printed = run_python(f"""
        import _thread, functools, operator, signal, time
        signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
        plan = tq.cosine_transform(lambda x: np.exp(-x)).plan(np.arange(2000.0))
        out = np.full((2000, plan.x.size), np.nan)
        run = functools.partial(plan._core.{call})
        time.sleep(0.2)  # the core looks for signals only every 0.1 s
        try:
            list(map(operator.call, [_thread.interrupt_main, run]))  # no bytecode comes between
        except KeyboardInterrupt:
            print(np.isnan(out).all())
    """)
    assert printed == "True\n"


@pytest.mark.parametrize("parity", ["sine", "fourier"])
def test_an_adjoint_of_many_signals_is_that_of_the_matrix(parity, rng):
    """So many go in several groups."""
    F = getattr(tq, f"{parity}_transform")(lambda x: 1 / (1 + x), 1e-6, interval=(0, np.inf))
    plan = F.plan([0.5, 1, 2])
    values = rng.normal(size=(2**21 // plan.x.size, 6)).view(complex)
    matrix = plan.matrix()
    assert np.abs(plan.adjoint(values) - values @ matrix.conj()).max() < 1e-13 * abs(matrix).max()
