"""Sums of formulas that each work alone, and the trace that says how each was taken."""

import pickle

import mpmath as mp
import numpy as np
import pytest
from numpy import cos, exp, pi, sin, sqrt
from scipy import special as sp

import trigquad as tq
from adaptive import sums

C, S, F = tq.cosine_transform, tq.sine_transform, tq.fourier_transform
W = np.array([0.07, 0.5, 2.3, 6.1, 47.0])


def damped(rate, k, w):
    """∫exp(−rate·x)·cos(kx)·exp(iwx) dx."""
    return (1 / (rate - 1j * (w + k)) + 1 / (rate - 1j * (w - k))) / 2


def power(p, w):
    return sp.gamma(p + 1) * (-1j * w) ** (-p - 1)


def j0_squared(w):
    return np.where(w < 2, sp.ellipk(1 - w**2 / 4) / pi, 0)


def sphere(x):
    return 3 * (sin(x) - x * cos(x)) / x**3


def stretched_over_t():
    """∫exp(−t^0.3)·sin(t)/t dt, along t = i·u¹⁰, where the wave decays."""
    rest = mp.quad(lambda u: 10 * mp.exp(-(1j**0.3) * u**3 - u**10).imag / u, [0, 0.5, 1, 1.3, 2])
    return -2j * float(mp.pi / 2 + rest)


# The transform, f, the keywords, the frequencies and the values there.
SUMS = {
    "a damped wave and a Lorentzian": (
        *(C, lambda x: cos(x) * exp(-x / 1000) + 1 / (1 + x**2), {}),
        *(W, damped(1e-3, 1, W).real + pi / 2 * exp(-W)),
    ),
    "two close powers": (
        *(C, lambda x: x**-0.5 + 1e-5 * x**-0.4, {}),
        *(W, (power(-0.5, W) + 1e-5 * power(-0.4, W)).real),
    ),
    "two Bessel functions": (
        *(C, lambda x: sp.j0(x) + 0.1 * sp.j0(20 * x) ** 2, {"tol": 1e-8}),
        *(W, ((1 - W**2 + 0j) ** -0.5).real + j0_squared(W / 20) / 200),
    ),
    "two poles at 0": (
        *(S, lambda x: 1 / x + 0.03 / (exp(x / 5.52) - 1), {"tol": 1e-8}),
        *(W, pi / 2 + 0.03 * (5.52 * pi / 2 / np.tanh(5.52 * pi * W) - 0.5 / W)),
    ),
    "a singularity on a background": (
        *(C, lambda x: exp(-x) + np.where(x > 2, exp(2 - x) * abs(x - 2) ** -0.67, 0), {}),
        *(0, 1 + sp.gamma(0.33)),
    ),
    "a pole with a cusp": (
        *(F, lambda t: exp(-(abs(t) ** 0.3)) / t, {"regularize": True, "tol": 1e-9}),
        *(1, stretched_over_t()),
    ),
    "a pole between two doubles": (
        C,
        lambda x: 100 / ((1 + x**2) * (x * x - 2.35**2)),
        {"regularize": True, "tol": 1e-8},
        *(0, -50 * pi / (1 + 2.35**2)),
    ),
    "a step in the amplitude of a wave": (
        *(S, lambda x: cos(x) / x * (1 + (x > 1e6)), {"tol": 1e-8}),
        *(1.5, pi - (sp.sici(2.5e6)[0] + sp.sici(0.5e6)[0]) / 2),
    ),
    "a complex wave that dies beside one that lasts": (
        *(F, lambda x: exp((7j - 1e-4) * x) + exp(-2j * x) / sqrt(x), {"interval": (0, np.inf)}),
        *(W, 1 / (1e-4 + 1j * (W - 7)) + power(-0.5, -W - 2)),
    ),
}


@pytest.mark.parametrize("name", SUMS)
def test_the_sum_is_right(name):
    make, f, options, omega, exact = SUMS[name]
    transform = make(f, **options)
    errors = transform.error_at(omega=omega)
    assert np.all(np.abs(transform(omega=omega) - exact) <= errors + 1e-15 * np.abs(exact))
    assert np.max(errors) <= options.get("tol", 1e-6)


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(537, id="a damped wave is followed to its end beside a lasting one"),
        pytest.param(579, id="a fast wave that fades beside a slow one is no chirp"),
        pytest.param(88, id="round-off in a head is no wave of the tail"),
        pytest.param(106, id="an expansion is judged by the budget that its tail gives"),
        pytest.param(322, id="a relative tolerance is at least relative to the value"),
    ],
)
def test_a_generated_sum_meets_its_tolerance(seed):
    assert sums.outcome(seed) == "met"


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(900263, id="a jump that round-off hides"),
        pytest.param(3003947, id="a jump just inside the edge of an expansion"),
        pytest.param(2009485, id="a wave that outlives the mesh"),
    ],
)
def test_what_the_model_leaves_out_counts_in_the_error(seed):
    assert sums.outcome(seed) != "wrong"


def test_a_variance_under_a_top_hat():
    transform = C(lambda q: q**3 / (1 + (q / 0.02) ** 2) ** 2 * sphere(q / 10) ** 2, rtol=1e-7)
    assert transform(0.0) == pytest.approx(9.91081e-7, rel=1e-6)
    assert transform.error <= 1e-13


def test_amplitudes_serve_a_vector_turns_a_pickle_and_a_plan():
    def f(x, rate=1e-4):
        return np.array([cos(3 * x) * exp(-rate * x), x / (1 + x**2)])

    def exact(rate):
        return [damped(rate, 3, W).imag, pi / 2 * exp(-W)]

    transform = pickle.loads(pickle.dumps(S(f, tol=1e-6)))
    assert transform.evaluations < 100_000
    v = -W / (2 * pi)
    assert (np.abs(transform(v) + exact(1e-4)) <= transform.error_at(v)).all()
    assert (transform(0.0) == 0).all()
    plan = pickle.loads(pickle.dumps(transform.plan(omega=W)))
    values, errors = plan(lambda x: f(x, 1.1e-4))
    assert (np.abs(values - exact(1.1e-4)) <= errors).all()
    assert errors.max() < 1e-5
    assert np.abs(f(plan.x, 1.1e-4) @ plan.matrix().T - values).max() < 1e-9


def test_a_plan_of_amplitudes_is_refined_for_another_wave():
    def wave(k):
        return lambda x: cos(k * x) * exp(-x / 1e4)

    plan = C(wave(3), tol=1e-6).plan(omega=W)
    assert plan(wave(4))[1].min() > 1
    values, errors = plan.refined(wave(4))(lambda x: [wave(3)(x), wave(4)(x)])
    assert (np.abs(values - [damped(1e-4, k, W).real for k in (3, 4)]) <= errors).all()
    assert errors.max() < 1e-5


def test_the_trace_names_each_stage_and_the_cause(capsys):
    C(lambda x: np.log(1 + 1 / x**2), trace=True)
    printed = capsys.readouterr().out
    stages = [line.split()[0] for line in printed.splitlines()]
    assert list(dict.fromkeys(stages)) == ["validity", "scan", "ends", "refine", "audit", "verdict"]
    assert "loses its digits to round-off" in printed
    assert "expansion d^-2 at the distance" in printed
    with pytest.raises(tq.ConvergenceError):
        C(lambda x: abs(sin(x)) / sqrt(1 + x), trace=True)
    assert "f is no sum of a dozen steady waves" in capsys.readouterr().out
    C(lambda x: exp(-x))
    assert not capsys.readouterr().out
    with pytest.raises(TypeError, match="trace"):
        C(exp, trace="yes")
