"""Proofs of formulas with many waves, whose amplitudes get the polynomials."""

import math
import pickle
import random
from fractions import Fraction

import numpy as np
import pytest
import scipy.integrate
import scipy.special
from flint import acb, arb, ctx

import trigquad as tq
from proofs.twins import holds, mp, twins
from trigquad._proofs.enclose.balls import flint_settings
from trigquad._proofs.enclose.bessel import Bessel, ScaledBessel
from trigquad._proofs.enclose.carriers import modulation
from trigquad._proofs.enclose.cells import Cell
from trigquad._proofs.enclose.program import Program
from trigquad._proofs.enclose.survey import Surveyor
from trigquad._proofs.prove.integrals import prove
from trigquad._proofs.trace.formula import trace

inf, pi = np.inf, np.pi


def around(*wavenumbers):
    offsets = np.array([0, 1e-15, 1e-9, 1e-4, 0.3])
    near = np.multiply.outer(wavenumbers, np.r_[1 - offsets, 1 + offsets]).ravel()
    return np.r_[0, 1e-8, 0.7, 4321, 1e8, 1e305, near]


def wavenumbers(F):
    return {piece["wavenumber"] for piece in F._core.state()["summands"]["pieces"]}


def sphere(x):
    return (3 * (np.sin(x) - x * np.cos(x)) / x**3) ** 2


def of_sphere(w):
    r = np.minimum(w, 2)
    return 3 * pi / 160 * (2 - r) ** 3 * (r**2 + 6 * r + 4)


def of_q_times_sphere(w):
    r = np.minimum(w, 2)
    return 3 * pi / 2 * r * (1 - 3 * r / 4 + r**3 / 16)


@np.vectorize
def of_disc(w):
    """J₁(x)/x is the transform of a semicircle, so this is the convolution of two."""
    if w >= 2:
        return 0.0
    overlap = mp.quad(lambda t: mp.sqrt((1 - t * t) * (1 - (w - t) ** 2)), [mp.mpf(w) - 1, 1])
    return float(mp.re(4 / mp.pi * overlap))


PAIRS = {
    "sinc²": (
        tq.cosine_transform,
        lambda x: np.sinc(x) ** 2,
        lambda w: np.maximum(1 - w / (2 * pi), 0) / 2,
        2 * pi,
    ),
    "sphere": (tq.cosine_transform, sphere, of_sphere, 2),
    "q·sphere": (tq.sine_transform, lambda x: x * sphere(x), of_q_times_sphere, 2),
    "disc": (tq.cosine_transform, lambda x: (2 * scipy.special.j1(x) / x) ** 2, of_disc, 2),
    "J₁(x)/x on both sides": (
        tq.fourier_transform,
        lambda x: scipy.special.j1(x) / x,
        lambda w: 2 * np.sqrt(1 - np.minimum(w, 1) ** 2),
        1,
    ),
    "a wavenumber that is no double": (
        tq.cosine_transform,
        lambda x: np.where(x < 1e-9, 1 / 9, (np.sin(x / 3) / x) ** 2),
        lambda w: pi / 2 * np.maximum(1 / 3 - w / 2, 0),
        2 / 3,
    ),
    "complex": (
        tq.fourier_transform,
        lambda x: np.exp(30j * x) / (1 + x * x),
        lambda w: pi * np.exp(-np.abs(w - 30)),
        30,
    ),
    "far from the origin": (
        tq.fourier_transform,
        lambda x: np.sinc(x - 1000) ** 2,
        lambda w: np.maximum(1 - w / (2 * pi), 0) * np.exp(-1000j * np.minimum(w, 7)),
        2 * pi,
    ),
}


@pytest.mark.parametrize(("transform", "f", "truth", "k"), PAIRS.values(), ids=PAIRS)
def test_oscillating_algebraic_tails(transform, f, truth, k):
    F, omega = transform(f, 1e-8, certify=True), around(k)
    assert F.certified
    assert F.evaluations < 10_000
    assert np.abs(F(omega=omega) - truth(omega)).max() <= F.error <= 1e-8
    assert np.array_equal(pickle.loads(pickle.dumps(F))(omega=omega), F(omega=omega))


def test_components_with_their_own_wavenumbers():
    widths = np.array([[1], [2], [0.3]])
    F, v = (
        tq.cosine_transform(lambda x: np.sinc(widths * x) ** 2, 1e-10, certify=True),
        around(1, 2),
    )
    truth = np.maximum(1 - v / widths, 0) / (2 * widths)
    assert np.abs(F(v) - truth).max() <= F.error <= 1e-10


def test_rtol_counts_the_mass_under_the_waves():
    F = tq.cosine_transform(lambda x: np.cos(1e4 * x) / (1 + x * x), rtol=1e-8, certify=True)
    omega = around(1e4)
    truth = pi / 4 * np.exp(-np.abs(omega - 1e4))
    assert np.abs(F(omega=omega) - truth).max() <= F.error <= 1e-8  # ∫|f| is 1


@pytest.mark.parametrize(
    ("text", "mass"),
    [
        ("cos(1e4 * x)", 2 / pi),
        ("exp(-1e4j * x)", 1),
        ("(x - 1.5) * sin(1e4 * x)", 0.5 / pi),
        ("cos(1e4 * x) - cos(10000.001 * x)", 0.001),
    ],
)
def test_the_mass_is_a_lower_bound(text, mass):
    formula = trace("f", twins(text)[0], (1.0, 2.0))
    proof = prove(formula, [1.0, 2.0], 1e-8, 0, 10**5, takes_waves=True)
    assert len(proof.parts) > 1
    assert (0 if "10000.001" in text else mass / 3) <= proof.masses[0] <= mass


@pytest.mark.parametrize(
    ("text", "upper", "omega"),
    [
        ("(x - 1) * cos(1000 * x)", 2, 1000),
        (f"cos({pi} * x) * cos(5000 * x)", 1, 5003),
        ("cos(1000 * x) + cos(1001 * x)", 3, 1000),
        ("cos(0.1 * x) * cos(0.2 * x) * cos(0.3 * x)", 20_000, 0.2),
    ],
)
def test_rtol_is_met_by_waves_that_beat_or_change_sign(text, upper, omega):
    f = twins(text)[0]
    F = tq.cosine_transform(f, rtol=1e-6, interval=(0, upper), certify=True)
    nodes, weights = scipy.special.roots_legendre(20)
    x = upper / 4000 * (np.arange(4000)[:, None] + (1 + nodes) / 2)
    truth, mass = (
        upper / 8000 * (y @ weights).sum() for y in (f(x) * np.cos(omega * x), abs(f(x)))
    )
    assert abs(F(omega=omega) - truth) <= F.error <= 1e-6 * mass


def test_a_deep_argument_with_shared_terms_is_read_once():
    def f(x):
        a, b = 1 / (1 + x), 1 / (2 + x)
        for _ in range(60):
            a, b = a + 0.01 * b, b - 0.01 * a
        return np.exp(-a) * np.cos(2000 * x)

    F = tq.cosine_transform(f, 1e-6, interval=(0, 1), certify=True)
    truth = scipy.integrate.quad(f, 0, 1, limit=2000)[0]
    assert abs(F(0) - truth) <= F.error <= 1e-6


def test_the_rounding_of_a_shifted_frequency_is_counted():
    """ω − k is rounded, and far out that turns the phase by more than all other errors."""
    centre, k = 2.0**30, 100.3
    F = tq.fourier_transform(
        lambda x: np.exp(1j * k * x - (x - centre) ** 2 / 100), 1e-2, certify=True
    )
    assert k in wavenumbers(F)
    v = (k + np.linspace(-0.3, 0.3, 101)) / (2 * pi)
    shifts = [2 * mp.pi * value - k for value in v]
    truth = [complex(10 * mp.sqrt(mp.pi) * mp.exp(-25 * s * s - 1j * s * centre)) for s in shifts]
    assert 1e-7 < np.abs(F(v) - truth).max() <= F.error
    assert F._core.worst_rounding(0) > 2.0**-53 * 0.3 * centre * 10


def test_amplitudes_that_would_round_too_much_are_not_used():
    def f(x):
        return (np.cos(300 * x) - np.cos(300.000001 * x)) * np.exp(-x)

    F = tq.cosine_transform(f, 1e-16, certify=True)
    truth = 1 / (1 + mp.mpf(300) ** 2) - 1 / (1 + mp.mpf(300.000001) ** 2)
    assert abs(F(0) - truth) <= F.error <= 1e-16


def test_few_waves_take_plain_pieces():
    F = tq.cosine_transform(lambda x: np.exp(-x) * np.cos(5 * x), 1e-10, certify=True)
    assert wavenumbers(F) == {0}


def test_too_many_wavenumbers_take_plain_pieces():
    """The product is sin(64·7x)/(64·sin 7x), a sum of 32 cosines with whole periods."""
    F = tq.cosine_transform(
        lambda x: math.prod(np.cos(7 * 2**j * x) for j in range(6)),
        1e-8,
        interval=(0, 2 * pi),
        certify=True,
    )
    assert wavenumbers(F) == {0}
    assert abs(F(omega=7) - pi / 32) <= F.error <= 1e-8


def random_text(rng, depth):
    if depth == 0:
        line = rng.choice(["x", "x / 3", "2.7 * x + 1", "(x - 1) * 0.1", "x + 1 / x", "abs(x) * 5"])
        wave = rng.choice(
            [
                *("sin({})", "cos({})", "sinc({})", "exp(1j * ({}))", "exp((0.01 - 2j) * ({}))"),
                *("j0({})", "j1(-({}))", "jv(2.5, abs({}))", "yv(-0.3, abs({}))", "jv(-3, {})"),
                *("cos((1 + 0.01j) * ({}))", "hankel2(1, abs({}))", "1 / (3 + cos({}))", "({})"),
            ]
        )
        return wave.format(line)
    form = rng.choice(["{} + {}", "{} - {}", "{} * {}", "{} ** 2", "real({})", "conjugate({})"])
    form = rng.choice([form, form, "imag({})", "absolute({} * 1j) ** 2", "{} / x"])
    return f"({form.format(random_text(rng, depth - 1), random_text(rng, depth - 1))})"


@pytest.mark.parametrize("seed", range(150))
def test_the_amplitudes_add_up_to_the_formula(seed):
    rng = random.Random(seed)
    text, side = random_text(rng, rng.randint(0, 2)), rng.choice([1, -1])
    traced, exact = twins(text.replace("abs(x)", f"({side} * x)"))
    cell, x = Cell(0.0, *sorted((side * 20.0, side * 90.0))), side * rng.uniform(20, 90)
    formula = trace("f", traced, (cell.lower, cell.upper))
    with flint_settings():
        ctx.prec = 512
        roots = [finding.node for finding in Surveyor(formula.components).survey(cell)]
        carriers, amplitudes = modulation(roots, cell)
        values = Program(amplitudes).at([arb(x)])
        total = sum(
            value * (arb.sin if is_sine else arb.cos)(arb(k) * x)
            for (value,), (k, is_sine) in zip(values, carriers, strict=True)
        )
        assert total.rad() < 1e-25
        assert holds(total, exact(mp.mpf(x))), text


@pytest.mark.parametrize("order", [0, 1, 7.5])
@pytest.mark.parametrize("centre", [-40j, -1e4j, -300 - 200j])
def test_the_amplitude_of_a_bessel_function_on_wide_boxes(order, centre):
    reach = abs(centre) / 3
    box = acb(arb(centre.real, reach), arb(centre.imag, reach))
    enclosure = ScaledBessel(Bessel("k", Fraction(order))).analytic(box)
    assert enclosure.is_finite()
    for corner in 1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j:
        z = mp.mpc(centre) + reach * mp.mpc(corner)
        assert holds(enclosure, mp.besselk(order, z) * mp.exp(z))
