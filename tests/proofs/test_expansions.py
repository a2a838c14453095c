"""Each rule for a tail or a singular end encloses mpmath's values, from the start to far beyond."""

import math

import pytest
from flint import arb

from proofs.twins import holds, mp, twins
from trigquad._proofs.enclose.balls import flint_settings
from trigquad._proofs.enclose.cells import Cell
from trigquad._proofs.enclose.monomials import S, raised
from trigquad._proofs.prove import ends
from trigquad._proofs.prove.measures import Integral
from trigquad._proofs.trace.formula import trace

ELEMENTARY_TAILS = """
    arcsinh(9 * cos(x)); cbrt(sin(x) / x); tanh(x * sin(x)); arctan(x * sin(x)); erfc(x * sin(x));
    1 / (1 + x**2); (x**2 + 3 * x)**-0.75; sqrt(x * x + 1) - x; x**5 * exp(-x); exp(-(x - 3)**2);
    exp(-x**0.3); exp(-exp(x / 99)); exp(-log(x)**2); x**-x; 2**-x; 1 / (1 + 2**x); log(x) / x**2;
    log(1 + 1 / x); log(log(x)) / x**2; 1 / (x * log(x)**2); log1p(exp(-x)); 1 / cosh(x);
    sinh(x) / cosh(x)**2; 1 - tanh(x / 32); 1 + tanh(-x / 32); cosh(x) / sinh(x); arctan(x);
    arctan(-x); cos(7 * x) / x; 1 / (2 + sin(x)); 1 / (1 + cos(x)**2); sinc(x); sin((1 + 1j) * x);
    cos(1j * x + 1); tanh((1 + 1j) * x); exp((3j - 1) * x); (1 + 1j * x)**-1.5; log(1 - 1j * x);
    sqrt(1j * x - x * x); sqrt(-1j * x - x * x); log(-1j - x); sqrt(4 + 0j - x);
    absolute(1 + 1j * x); absolute(exp(1j * x) + 1); sqrt(absolute(sin(x)));
    conjugate(1 / (x + 1j)); imag(1 / (x + 1j)); 2.0**-floor(x); x % 1.3; floor(2 + 1 / x);
    floor(2 - 1 / x); maximum(sin(x), 1 / x); where(x > 3, 1 / x, 7); where(x < 99, x, 0);
    sign(cos(x)) / x; x**(1 + 2j); arcsinh(-x)
"""
SPECIAL_TAILS = """
    1 / (cosh(sqrt(2 * x * x + 1j * x)) + 3 * sinh(sqrt(2 * x * x + 1j * x))); i0e(sqrt(3 * x));
    erfc(x); erfc(-x); erf(x); erf(-x); erfcx(x); erfcx(-x); erfc((2 + 1j) * x); wofz(x + 1j);
    dawsn(x); erfi(x); gamma(x); loggamma(1j * x); psi(x); psi(1 + 1j * x);
    absolute(gamma(1 + 1j * x))**2; j0(x); j1(-x); i1e(-x); kve(0.3, x); yv(2.5, x); i0(x); i1(-x);
    iv(-3.5, x); kv(0.1, x); kv(4.3, x); kv(0.3, 1j * x); airy(x)[0]; airy(x)[1]; airy(x)[2];
    airy(x)[3]; airy(-x)[0]; airy(-x)[1]; airy(-x)[2]; airy(-x)[3]; exp1(x); expn(4, x); expi(x);
    expi(-x); sici(x)[0]; sici(-x)[0]; sici(x)[1]; gammainc(2.5, x); gammaincc(0.3, x);
    gammaincc(7, x)
"""
AT_ZERO = """
    x**-0.9 * exp(-x); log(x); x * log(x)**2; x**x; exp(-1 / x); sin(1 / x); sin(60 * x) / x;
    x / (exp(x) - 1); (sin(x) - x * cos(x)) / x**3; (sin(x) - x + x**3 / 6) / x**5; sinc(x);
    (1 - cos(0.3 * x)) / x**2; (log(2 + x) - log(2 - x)) / x; (exp(3j * x) - 1) / x; tanh(x) / x;
    arctan(x) / x; arcsin(x) / x; arccos(1 - x); sqrt(1j * x); 1 / sqrt(1 - (1 - x)**2); x > 0;
    floor(1 - x); erf(x) / x; erfcx(x); gamma(x); gamma(x - 2); psi(x); psi(x - 1); loggamma(x);
    j1(x) / x; jv(2.3, x); iv(-0.5, x); y0(x); y1(x); yn(3, x); yv(-3, x); yv(0.3, x); k0(x); k1(x);
    kn(4, x); kv(2.3, x); kv(1, 1j * x); airy(x)[1]; exp1(x); expn(3, x); expi(x); expi(-x);
    sici(x)[0] / x; sici(x)[1]; gammainc(0.5, x); gammaincc(2.5, x)
"""


def split(texts):
    return [text.strip() for text in texts.split(";")]


def monomial_at(m, s):
    logarithm = sum(rate * monomial_at(term, s) for term, rate in m.logarithm.items())
    return (logarithm + m.log_power * s.log().log()).exp()


@pytest.fixture(autouse=True)
def _settings():
    with flint_settings():
        yield


def check(text, cell, end, points):
    """`points` are pairs of s and x."""
    f, exact = twins(text)
    (expansion,) = ends.expand_at(trace("f", f).components, cell, end)
    assert expansion is not None
    for s, x in points:
        value = exact(mp.mpf(x))
        ball = sum(c * monomial_at(m, arb(s)) for m, c in expansion.terms.items()) + arb(0)
        assert ball.is_finite()
        assert holds(ball, value)
        for m in expansion.terms:
            size = expansion.scale.supremum(m)
            assert size is None or not monomial_at(m, arb(s)) > size


@pytest.mark.parametrize("text", split(ELEMENTARY_TAILS) + split(SPECIAL_TAILS))
def test_tails(text):
    points = [(s, s) for s in (16.0, 17.3, 19.1, 98.0, 1234.5)]
    check(text, Cell(0.0, 16.0, math.inf), math.inf, points)


@pytest.mark.parametrize("text", ["exp(x)", "x / (1 - x)**3", "absolute(x)**-1.5", "erfc(-x)"])
def test_tails_to_the_left(text):
    check(text, Cell(0.0, -math.inf, -16.0), -math.inf, [(s, -s) for s in (16.0, 999.0)])


@pytest.mark.parametrize("text", split(AT_ZERO))
def test_singular_ends(text):
    with mp.workprec(300):
        check(text, Cell(0.0, 0.0, 1 / 64), 0.0, [(s, 1 / s) for s in (64.0, 512.0, 2.0**20)])


@pytest.mark.parametrize("text", ["(1 - x)**-0.75 / sqrt(x)", "log(x) / (x - 1)", "arctanh(x)"])
def test_an_upper_end_away_from_zero(text):
    check(text, Cell(1.0, -1 / 64, 0.0), 0.0, [(s, 1 - 1 / s) for s in (64.0, 2.0**40)])


@pytest.mark.parametrize(
    ("text", "exact"),
    [
        ("x**-1.5", 0.5),
        ("exp(-x)", mp.exp(-16)),
        ("x**3 * exp(-x)", mp.gammainc(4, 16)),
        ("x**-2 * exp(-x / 1024)", mp.expint(2, 1 / 64) / 16),
        ("exp(-4 * sqrt(x))", 17 / 8 * mp.exp(-16)),
        ("log(x) / x**2", (1 + mp.log(16)) / 16),
        ("1 / (x**2 * log(x))", mp.e1(mp.log(16))),
    ],
)
def test_the_integral_of_a_tail_is_bounded_and_not_wildly(text, exact):
    (expansion,) = ends.expand_at(
        trace("f", twins(text)[0]).components, Cell(0.0, 16.0, math.inf), math.inf
    )
    assert exact <= ends.as_end(expansion, S).error <= 1000 * exact


@pytest.mark.parametrize(
    ("text", "exact"),
    [("x**-0.75", 2), ("log(x)", (1 + mp.log(16)) / 16), ("exp(-1 / x)", mp.expint(2, 16) / 16)],
)
def test_the_integral_at_an_end(text, exact):
    (expansion,) = ends.expand_at(
        trace("f", twins(text)[0]).components, Cell(0.0, 0.0, 1 / 16), 0.0
    )
    assert exact <= ends.as_end(expansion, raised(S, -1)).error <= 1000 * exact


@pytest.mark.parametrize(
    "text",
    [
        "1 / x",
        "1 / (x * log(x))",
        "exp(-x) + 1e-300 / x",
        "exp(-(x - 1e9)**2)",
        "exp(-x) / (x - 1e9)",
        "exp(-x) / cos(x)",
        "exp(-x) * sqrt(1e9 - x)",
        "exp(1e-9 * x * x - x)",
    ],
)
def test_nothing_hides_in_a_tail(text):
    (expansion,) = ends.expand_at(
        trace("f", twins(text)[0]).components, Cell(0.0, 16.0, math.inf), math.inf
    )
    assert ends.as_end(expansion, S).error == math.inf


@pytest.mark.parametrize(
    "text",
    [
        "1 / (1 + x**9 * exp(-x / 999))",
        "log(1.0 * (1 - x**9 * exp(-x / 999) > 0))",
        "tanh(1.55j - 0.01 + (1 + 1j) / x)",
        "tanh(x * sin(x) + 1j)",
        "gamma(x * sin(x))",
        "sum(x**k * exp(-k * x / 999) for k in range(60))",
    ],
)
def test_where_the_start_is_too_early_or_no_rule_holds_there_is_no_expansion(text):
    roots = trace("f", twins(text)[0]).components
    assert ends.expand_at(roots, Cell(0.0, 16.0, math.inf), math.inf) == [None]


@pytest.mark.parametrize("power", [-0.5, -0.9, -1])
def test_a_singularity_between_two_doubles(power):
    roots = trace("f", lambda x: abs(x * x - 2) ** power).components
    (obstacle,) = trace("f", lambda x: x * x - 2).components
    cell = Cell(0.0, math.nextafter(math.sqrt(2), 0), math.sqrt(2))
    (bound,) = ends.across_root(roots, cell, obstacle, Integral(1, 0, 1))
    if power == -1:
        assert bound == math.inf
    else:
        reaches = (abs(end - mp.sqrt(2)) for end in cell[1:3])
        exact = mp.sqrt(8) ** power * sum(reach ** (power + 1) for reach in reaches) / (power + 1)
        assert exact <= bound <= 3 * exact
