"""Code that a careless tracer or branch rule takes for another function is right or refused."""

import copy

import numpy as np
import pytest
import scipy.special
from numpy import exp, inf, pi

import trigquad as tq
from proofs import random_comparisons, random_programs
from proofs.twins import mp, twins

TOL = 1e-9


def integral(f, interval=(0, inf)):
    return tq.cosine_transform(f, TOL, interval=interval, certify=True, max_evaluations=20_000)


def turned_in_place(x):
    y = exp(-x)
    y *= exp(1j * x)  # This fails for an array, so x is a scalar.
    return y


def mask_scaled_in_place(x):
    y = x < 2
    y *= exp(-x)
    return y


def clipped_copy(x):
    y = copy.copy(x)
    y[y > 1] = 1
    return y * exp(-x)


def doubled_copy(x):
    a = exp(-x)
    b = np.nan_to_num(a)
    b *= 2
    return a + b


def half_stored_in_integers(x):
    y = np.where(x < 1, 1, 0)
    y[(x > 1) & (x < 2)] = 0.5
    return y


def shifting_piece(t):
    t -= 1
    return exp(-t)


def scalar_added_in_place(t):
    y = t
    y += 1
    return exp(-t - y)


@pytest.mark.parametrize(
    ("f", "interval", "truth"),
    [
        (lambda x: exp(-x) * (np.floor(x) % 3 == 0), (0, inf), (1 - exp(-1)) / (1 - exp(-3))),
        (lambda x: exp(-x) * (abs(x) == x), (0, inf), 1),
        (lambda x: exp(-x) * (np.clip(x, 1, 2) == x), (0, inf), exp(-1) - exp(-2)),
        (lambda x: np.heaviside(np.maximum(x, 1) - x, 0.5), (0, 3), 2),
        (lambda x: np.where(np.minimum(np.sin(x), 0.5) - np.sin(x), 0, 1), (0, 2), pi / 6),
        (turned_in_place, (0, inf), 0.5 + 0.5j),
        (mask_scaled_in_place, (0, inf), 1 - exp(-2)),
        (clipped_copy, (0, 40), 1 - exp(-1)),
        (doubled_copy, (0, inf), 3),
        (half_stored_in_integers, (0, 3), 1),
        (lambda x: np.piecewise(x, [x > 1], [shifting_piece, 0]) * x, (0, inf), 2),
        (np.vectorize(scalar_added_in_place), (0, inf), exp(-1) / 2),
        (lambda x: scipy.special.sici(-x + 0j)[1], (1, 2), mp.quad(mp.ci, [1, 2]) + pi * 1j),
        (lambda x: np.sqrt(-x + 0j), (0, 1), 2j / 3),
        (lambda x: np.sqrt(-(x + 0j)), (0, 1), -2j / 3),
        (lambda x: np.nan_to_num((x > 1) * np.sqrt(x - 1) * x), (0, 2), 16 / 15),
        (lambda x: exp(-x) + 0 * x**-0.5, (0, inf), 1),
    ],
)
def test_these_are_certified(f, interval, truth):
    F = integral(f, interval)
    assert F.certified
    assert abs(F(0) - complex(truth)) <= F.error + 1e-15 <= TOL


def beyond_each_offset(x):
    d = x - np.array([1.0, 2, 3])
    return np.sum(exp(-d[d > 0]))


def real_part_assigned(x):
    z = np.zeros_like(x, dtype=complex)
    z.real[:] = exp(-x)
    return z


@pytest.mark.parametrize(
    ("f", "message"),
    [
        (lambda x: exp((-1 + 1j) * np.asarray(x)).imag, "array of objects"),
        (lambda x: exp((-1 + 1j) * np.array([x, 2 * x])).imag, "array of objects"),
        (lambda x: np.array([exp((-1 + 1j) * x), exp(-x)]).imag, r"np\.stack"),
        (lambda x: np.vectorize(lambda t: exp((-1 + 1j) * t))(x).imag, "array of objects"),
        (lambda x: np.real(exp((-1 + 1j) * np.asarray(x))) ** 2, "array of objects"),
        (beyond_each_offset, r"over y\[mask\]"),
        (real_part_assigned, "share its memory"),
        (lambda x: exp(-x) / len(x), "number of points"),
        (lambda x: exp(-x[::-1]), "reorders"),
        (lambda x: exp(-x) * (1 + 1e-15 * np.random.default_rng().integers(1e6)), "random numbers"),
        (lambda x: exp(-x) * np.random.default_rng().random(x.shape), "number of points"),
    ],
)
def test_these_are_not_traced(f, message):
    with pytest.raises(TypeError, match=f"cannot trace f.*{message}"):
        integral(f)


def test_a_ufunc_is_not_known_by_its_name():
    numba = pytest.importorskip("numba")

    def psi(x):
        return exp(-x)

    with pytest.raises(TypeError, match="the ufunc psi has no rule"):
        integral(numba.vectorize(["float64(float64)"])(psi), (1, 2))


@pytest.mark.parametrize(
    "f",
    [
        lambda x: np.sqrt(x - 1) == np.sqrt(x - 1),
        lambda x: np.nan_to_num(0 * np.log(x - 1) + 1),
        lambda x: (x > 1) * np.sqrt(x - 1) > -1,
        lambda x: np.nan_to_num((x > 0) * (1 + (x > 1) * np.sqrt(x - 1))),
        lambda x: 0 / np.floor(x) < 1,
        lambda x: x % 0 < 1,
        # The sign of a zero decides these, and the tracer does not know it.
        lambda x: np.sqrt((1j * x) ** 2),
        lambda x: np.arctan2(-1.0 * (x > 1), -1),
        lambda x: np.copysign(x, -0.0),
        # SciPy keeps to neither side of these cuts.
        lambda x: scipy.special.expi(-1 - x + 0j),
        lambda x: scipy.special.sici(-(1 + x + 0j))[1],
    ],
)
def test_a_stretch_with_no_known_value_is_not_proved(f):
    with pytest.raises(tq.ConvergenceError, match=r"no finite value.*write z \+ 0j") as caught:
        integral(f, (0, 2))
    assert not caught.value.result.certified


def test_a_cut_that_shows_only_in_one_branch_counts_with_both_sides():
    def f(x):
        root = np.sqrt((x + 0j).conj() - 4)
        return np.sqrt(root * root)  # It is −i·√(4 − x).

    try:
        F = tq.cosine_transform(f, 0.1, interval=(0, 1), certify=True, max_evaluations=3000)
    except tq.ConvergenceError as failure:
        F = failure.result
    assert abs(F(0) + 2j / 3 * (8 - 27**0.5)) <= F.error


def test_a_steep_rise_is_not_taken_for_a_jump():
    with pytest.raises(tq.ConvergenceError, match="the proved error on") as caught:
        tq.chebyshev.piecewise(lambda x: np.tanh(1e25 * x), tol=TOL, certify=True)
    p = caught.value.result
    assert abs(p(1e-25) - np.tanh(1)) <= p.error_at(1e-25)


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("sign(3 * x - 1)", 1 / 3),
        ("x + (x + 100 > 100.3)", 0.3),
        ("1.0 * (sin(x) > 0.8)", np.arcsin(0.8)),
        ("sign(x - 1e-30)", 1e-30),
        ("exp(x) * (x <= 0.5)", 0.5),
    ],
)
def test_a_series_holds_at_every_double_beside_a_jump(text, place):
    h, exact = twins(text)
    p = tq.chebyshev.piecewise(h, tol=TOL, certify=True)
    # The value at a jump itself does not count.
    for x in np.delete(place + np.spacing(place) * np.arange(-200, 201), 200).tolist():
        assert abs(exact(mp.mpf(x)) - float(p(x))) <= p.error <= TOL


def test_a_jump_that_no_halving_isolates_is_a_miss():
    case = random_comparisons.random_comparison(700099)
    assert random_comparisons.check_series(case) != "certified"


def test_each_component_has_its_own_limit():
    p = tq.chebyshev.piecewise(
        lambda x: np.stack([np.tanh(x), exp(-x)]), (0, inf), TOL, certify=True
    )
    assert np.abs(p(1e9) - [1, 0]).max() <= p.error <= TOL


def test_random_programs_trace_to_what_numpy_computes():
    programs = map(random_programs.random_program, range(250))
    assert list(map(random_programs.check_tracer, programs)).count("traced") > 125


def test_random_programs_get_no_wrong_certificate():
    programs = (random_programs.random_program(seed, unseen=True) for seed in range(300, 360))
    assert list(map(random_programs.check_certificate, programs)).count("certified") > 25


def test_random_comparisons_get_no_wrong_certificate():
    cases = list(map(random_comparisons.random_comparison, range(60)))
    assert list(map(random_comparisons.check_transform, cases)).count("certified") > 50
    assert list(map(random_comparisons.check_series, cases[:10])).count("certified") > 5
