"""Every traced operation encloses mpmath's value: at points, over ranges and on complex boxes."""

import re
from fractions import Fraction

import numpy as np
import pytest
from flint import acb, arb

from proofs.twins import EXACT, NUMPY, as_ball, holds, mp, twins
from trigquad._proofs.enclose import elementary, special, taylor
from trigquad._proofs.enclose.balls import flint_settings
from trigquad._proofs.enclose.bessel import Airy, Bessel, ScaledBessel
from trigquad._proofs.enclose.cells import Cell
from trigquad._proofs.enclose.ellipse import cover
from trigquad._proofs.enclose.program import Program
from trigquad._proofs.enclose.survey import Surveyor
from trigquad._proofs.trace import operations
from trigquad._proofs.trace.formula import trace
from trigquad._proofs.trace.special_operations import SPECIAL_OPERATIONS

ANALYTIC = """
    negative positive reciprocal conjugate absolute square sqrt exp exp2 expm1 log log2 log10 log1p
    sin cos tan sinh cosh tanh arcsin arccos arctan arcsinh arccosh arctanh real imag angle sinc erf
    erfc erfcx erfi wofz dawsn ndtr gamma rgamma loggamma psi exp1 expi
"""
REAL_ONLY = """
    fabs sign cbrt floor ceil trunc deg2rad radians rad2deg degrees exp10 gammaln log_ndtr j0 j1 y0
    y1 i0 i1 k0 k1 i0e i1e k0e k1e expit logit exprel cosm1
"""
BINARY = """
    add subtract multiply divide power float_power heaviside copysign hypot arctan2 logaddexp
    maximum minimum fmax fmin floor_divide remainder fmod less less_equal greater greater_equal
    equal not_equal beta xlogy xlog1py
"""
WITH_ORDER = [
    *(f"{name}({order}, @)" for name in ("jv", "yv", "iv", "kv") for order in (2, -1.3)),
    *(f"{name}(0.7, @)" for name in ("ive", "kve", "hankel1", "hankel2")),
    *(f"airy(@)[{index}]" for index in range(4)),
    *("sici(@)[0]", "sici(@)[1]", "(@)**-3", "(@)**4", "(@)**0.3", "(@)**(1 + 2j)", "(@)**x"),
]
TEMPLATES = [f"{name}(@)" for name in ANALYTIC.split()] + WITH_ORDER
FORMULAS = [
    *(template.replace("@", "x") for template in TEMPLATES),
    # Across the negative axis at x = −1.5, and the imaginary one at x = 0.6.
    *(template.replace("@", "x - 0.6 + 1j * (x + 1.5)") for template in TEMPLATES),
    # Along the cut.
    *(f"{name}(x + 0j)" for name in ("sqrt", "log", "log2", "log10", "log1p")),
    *("(x + 0j)**0.3", "sqrt((1j * x)**2 + 1)", "conjugate(sqrt(x + 0j))"),
    *(f"{name}(x)" for name in REAL_ONLY.split()),
    *(f"{name}(x, 1.3 - x * x / 8)" for name in BINARY.split()),
    *(f"logical_{name}(x > 0.3, sin(x) < 0.5)" for name in ("and", "or", "xor")),
    *("logical_not(x > 0.3)", "where(x < 0.3, exp(x), 1j * x)", "voigt_profile(x, 0.7, 0.2)"),
    *("yn(3, x)", "kn(2, x)", "expn(3, x)", "gammainc(2.5, x)", "gammaincc(0.5, x)"),
    *("1 / cosh(9 * x)", "sinh(9 * x)**-2", "1 / (exp(9 * x) + 1)", "1 + exp(-30 * x * x)"),
    "(-2.0) ** (floor(x) + 1)",
    "absolute(where(x > 0, x - 9, 1j * x))",
]
CELLS = [
    (-3.4, -3.3),
    (-1.6, -1.4),
    (-0.7, 0),
    (0.2, 0.21),
    (0.1, 0.9),
    (1.2, 1.7),
    (2, 9),
    (30, 31),
]


@pytest.fixture(autouse=True)
def _settings():
    with flint_settings(), mp.workprec(110):
        yield


def test_every_operation_is_tested():
    used = {name for text in FORMULAS for name in re.findall(r"\w+", text)}
    assert {*operations.OPERATIONS, *operations.REAL_OPERATIONS, *SPECIAL_OPERATIONS} <= used


@pytest.mark.parametrize("text", FORMULAS)
def test_ranges_and_points(text, rng):
    f, exact = twins(text)
    surveyor, sharp = Surveyor(trace("f", f).components), 0
    for lower, upper in CELLS:
        (finding,) = surveyor.survey(Cell(0.0, float(lower), float(upper)))
        x = rng.uniform(lower, upper)
        with np.errstate(all="ignore"):
            in_doubles = f(np.array([x]))[0]
        if np.isnan(in_doubles):
            assert finding.values is None
        if finding.values is None:
            continue
        value = exact(mp.mpf(x))
        # mpmath and NumPy mean the same branch.
        assert np.isinf(in_doubles) or abs(value - complex(in_doubles)) <= 1e-9 * (abs(value) + 1)
        assert holds(finding.ball, value)
        if finding.obstacle is None:
            ((ball,),) = Program([finding.node]).at([arb(x)])
            assert holds(ball, value)
            sharp += bool(acb(ball).rad() < 1e-12 * (1 + abs(complex(value))))
    assert sharp


@pytest.mark.parametrize(
    "text", ["j0(x)", "jv(-3, x)", "cos(x)", "cosh(x)", "x**4", "sici(x)[0]", "floor(1e301 * x**3)"]
)
def test_a_wide_range_around_zero(text):
    f, exact = twins(text)
    (finding,) = Surveyor(trace("f", f).components).survey(Cell(0.0, -5.0, 4.0))
    for x in np.linspace(-5, 4, 19).tolist():
        assert holds(finding.ball, exact(mp.mpf(x)))


def bessel(kind, order):
    return Bessel(kind, Fraction(order)), lambda z: EXACT[f"{kind}v"](order, z)


def power(exponent):
    return elementary.Power(Fraction(exponent)), lambda z: z**exponent


FUNCTIONS = [
    *((getattr(elementary, name.upper()), EXACT[name]) for name in ("exp", "log", "sin", "cos")),
    *(
        (getattr(elementary, name.upper()), EXACT[name])
        for name in ("sinh", "cosh", "tanh", "arctan")
    ),
    *((getattr(special, name.upper()), EXACT[name]) for name in ("erf", "erfc", "erfcx", "gamma")),
    (elementary.SINC, mp.sinc),
    (special.LOG_GAMMA, mp.loggamma),
    (special.DIGAMMA, mp.digamma),
    (special.EI, mp.ei),
    (special.SI, mp.si),
    (special.CI, mp.ci),
    (special.IncompleteGamma(Fraction(0), True), mp.e1),
    (special.IncompleteGamma(Fraction(5, 2), False), lambda z: mp.gammainc(2.5, 0, z)),
    *(power(exponent) for exponent in (-3, -1, 0.5, -0.9)),
    *(
        bessel(kind, order)
        for kind, order in (("j", 1), ("y", 0.3), ("i", -2.5), ("k", 0.3), ("k", 7.5))
    ),
    (ScaledBessel(Bessel("i", Fraction(1))), lambda z: mp.besseli(1, z) * mp.exp(-z)),
    (ScaledBessel(Bessel("k", Fraction(1, 4))), lambda z: mp.besselk(0.25, z) * mp.exp(z)),
    *(
        (Airy(i), lambda z, i=i: (mp.airyai, mp.airybi)[i // 2](z, derivative=i % 2))
        for i in range(4)
    ),
]
each_function = pytest.mark.parametrize(
    ("function", "exact"), FUNCTIONS, ids=[repr(f) for f, _ in FUNCTIONS]
)


@each_function
def test_wide_boxes(function, exact, rng):
    finite = 0
    for _ in range(16):
        centre = complex(*rng.normal(0, 10 ** rng.uniform(-0.5, 1.2), 2))
        reach = 10 ** rng.uniform(-2, 0.3)
        box = function.analytic(acb(arb(centre.real, reach), arb(centre.imag, reach)))
        if box.is_finite():
            finite += 1
            for corner in (1 + 1j, -1 - 1j, rng.choice([1 - 1j, -1 + 1j])):
                assert holds(box, exact(mp.mpc(centre) + reach * mp.mpc(corner)))
    assert finite >= 4


@each_function
def test_derivatives(function, exact):
    for x in (1.7,) if function.singularity(arb(0), arb(0)) is not None else (0, 1.7):
        truths = list(mp.diffs(exact, x, 3))
        for z in (acb(x), acb(arb(x + 0.04, 0.05)), acb(arb(x, 0.01), arb(0.04, 0.05))):
            for ball, value in zip(function.derivatives(z, 4), truths, strict=True):
                assert ball.is_finite()
                assert (ball + arb(0, 1e-25)).overlaps(as_ball(value))


@pytest.mark.parametrize(
    ("text", "rough"),
    [
        *((f"{name}(x)", -2.5) for name in ("log", "sqrt", "y0", "k1", "loggamma")),
        *(("jv(0.5, x)", -2.5), ("gammainc(2.5, x)", -2.5), ("exp1(x)", -2.5)),
        *(("expi(x + 1j)", -2.5 - 1j), ("sici(x + 1j)[1]", -2.5 - 1j), ("arctan(x)", 2j)),
        *(("1 / x", 0), ("gamma(x)", -2), ("psi(x)", -1), ("tanh(x)", 0.5j * np.pi)),
        *(("1 / cosh(x)", 1.5j * np.pi), ("1 / sinh(x)**2", 1j * np.pi), ("tan(x)", np.pi / 2)),
        *(("1 / (exp(x) + 1)", 1j * np.pi), ("absolute(x + 1j)", 1j), ("arctan(1 / x)", 0)),
        # The pole is in the mirror image of the box.
        *(("1 / (x + 1j)", 1j), ("real(1 / (x + 1j))", 1j), ("conjugate(1 / (x - 1j))", 1j)),
    ],
)
def test_no_box_on_a_cut_or_a_pole_passes_as_analytic(text, rough):
    program = Program(trace("f", twins(text)[0]).components)
    rough = complex(rough)
    for reach in (1e-9, 0.1, 3):
        assert program.sizes_on(acb(arb(rough.real, reach), arb(rough.imag, reach))) is None
    assert program.sizes_on(acb(arb(7, 0.01), arb(0.3, 0.01))) is not None


@pytest.mark.parametrize(
    ("text", "continued"),
    [
        ("1 / cosh(3 * x) + 1 / sinh(x)**2", None),
        ("x / (exp(2 * x) - 1)", None),
        ("exp(5j * x)", None),
        ("exp(-5j * x)", None),
        ("real(exp(5j * x))", "cos(5 * x)"),
        ("imag(1 / (x - 3j))", "3 / (x * x + 9)"),
        ("conjugate(exp(5j * x)) * x", "exp(-5j * x) * x"),
        ("absolute(x + 1j)", "sqrt(x * x + 1)"),
    ],
)
@pytest.mark.parametrize("rho", [1.3, 4.0])
def test_a_cover_bounds_the_continuation_on_the_whole_ellipse(text, continued, rho):
    program = Program(trace("f", twins(text)[0]).components)
    (size,) = cover(program, arb(6), arb(1), rho, [1e9], 200).sizes
    w = rho * np.exp(1j * np.linspace(0, 2 * np.pi, 401))
    assert np.abs(eval(continued or text, NUMPY | {"x": 6 + (w + 1 / w) / 2})).max() <= size


@pytest.mark.parametrize(
    ("text", "continued"),
    [
        ("tanh((1 - cos(x)) / x**2)", None),
        ("(sin(x) - x * cos(x)) / x**3", None),
        ("arctan(900 * x)**13 - log(x) * j0(x)", None),
        ("absolute(1 + 999j * x)", "sqrt(1 + (999 * x)**2)"),
        ("imag(conjugate(exp(999j * x)))", "-sin(999 * x)"),
    ],
)
def test_taylor_models_hold_on_their_disc_and_are_tight(text, continued):
    roots = trace("f", twins(text)[0]).components
    (ball,) = taylor.enclosures(roots, arb(1e-3), arb(1e-4))
    assert ball.rad() < 2
    for turn in range(12):
        z = mp.mpf(1e-3) + 1e-4 * mp.expjpi(turn / 6)
        assert holds(ball, twins(continued or text)[1](z))


@pytest.mark.parametrize("text", ["1e-99 / (x - 1j)", "sqrt(x + 0.5)", "real(1 / (x + 1j))"])
def test_no_taylor_model_spans_a_singularity(text):
    assert taylor.enclosures(trace("f", twins(text)[0]).components, arb(0), arb(1.01)) is None


@pytest.mark.parametrize("rho", [1.3, 3.2, 50.0])
def test_a_cover_leaves_no_hole(rho, rng):
    for w in rho ** rng.choice([1, 1, 0.5, 0], 40) * np.exp(2j * np.pi * rng.random(40)):
        pole = (w + 1 / w) / 2
        program = Program(trace("f", lambda x, pole=pole: 1e-99 / (x - pole)).components)
        assert cover(program, arb(0), arb(1), rho, [1.0], 200).sizes is None
