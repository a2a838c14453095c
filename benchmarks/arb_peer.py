"""The corpus for Arb's rigorous integrator, one frequency at a time.

Each function takes z and Arb's flag that asks whether the integrand is analytic. At its own
limit of work Arb returns a ball that is too wide, and that counts as an answer.
"""

import itertools
import math

from flint import acb, arb, ctx


def bump(z):
    return (-z * z).exp()


FUNCTIONS = {
    "sech πx": lambda z, a: (math.pi * z).sech(),
    "exp(−x²)": lambda z, a: bump(z),
    "sech² x": lambda z, a: z.sech() ** 2,
    "x/sinh x": lambda z, a: 1 / (z * 1j).sinc() if abs(z) < 1 else z * z.csch(),
    "x·exp(−x²)": lambda z, a: z * bump(z),
    "sinh x/cosh² x": lambda z, a: z.tanh() * z.sech(),
    "exp(−x)": lambda z, a: (-z).exp(),
    "x²·exp(−x)": lambda z, a: z * z * (-z).exp(),
    "√x·exp(−x)": lambda z, a: z.sqrt(a) * (-z).exp(),
    "x/(eˣ − 1)": lambda z, a: (-z / 2).exp() / (z * 0.5j).sinc() if abs(z) < 1 else z / z.expm1(),
    "1/(1 + x²)": lambda z, a: 1 / (1 + z * z),
    "1/(x² + 0.01)": lambda z, a: 1 / (0.01 + z * z),
    "(1 + x²)^−0.75": lambda z, a: (1 + z * z).pow(-0.75, a),
    "x/(1 + x²)²": lambda z, a: z / (1 + z * z) ** 2,
    "(1 + x)^−1.5": lambda z, a: (1 + z).pow(-1.5, a),
    "exp(−x)/√x": lambda z, a: (-z).exp() * z.rsqrt(a),
    "x^−0.9·exp(−x)": lambda z, a: z.pow(-0.9, a) * (-z).exp(),
    "log x·exp(−x)": lambda z, a: z.log(a) * (-z).exp(),
    "1/√(1 − x²)": lambda z, a: (1 - z * z).rsqrt(a),
    "√(1 − x²)": lambda z, a: (1 - z * z).sqrt(a),
    "x^−0.5·(1 − x)^−0.75": lambda z, a: z.rsqrt(a) * (1 - z).pow(-0.75, a),
    "exp(2 − x)/√(x − 2)": lambda z, a: (2 - z).exp() * (z - 2).rsqrt(a),
    "box on (0, 0.7)": lambda z, a: acb(1),
    "exp(−x) cut at π": lambda z, a: (-z).exp(),
    "exp(−|x − 1.3|)": lambda z, a: (-(z - 1.3).real_abs(a)).exp(),
    "max(1 − x, 0)": lambda z, a: 1 - z,
    "2^−⌊x⌋": lambda z, a: (-z.real_floor(a) * arb.const_log2()).exp(),
    "box on (3, 3.001)": lambda z, a: acb(1),
    "exp(−|x − 0.1|)": lambda z, a: (-(z - 0.1).real_abs(a)).exp(),
    "eˣ on (0.5, 3)": lambda z, a: z.exp(),
    "1 on (−1, 2)": lambda z, a: acb(1),
    "x^−2 on (1, ∞)": lambda z, a: 1 / (z * z),
    "eˣ on (−∞, 1)": lambda z, a: z.exp(),
    "exp(−x/5)·cos 7x": lambda z, a: (-z / 5).exp() * (7 * z).cos(),
    "exp(−x/50)·cos 7x": lambda z, a: (-z / 50).exp() * (7 * z).cos(),
    "exp(−x²)·cos 25x": lambda z, a: bump(z) * (25 * z).cos(),
    "exp(−x)·sin(60x)/x": lambda z, a: (-z).exp() * 60 * (60 * z).sinc(),
    "exp(−(x − 100)²)": lambda z, a: bump(z - 100),
    "exp(−(x − 20000)²)": lambda z, a: bump(z - 20000),
    "exp(−x) + exp(−(x − 500)²)": lambda z, a: (-z).exp() + bump(z - 500),
    "exp(−(1 + i)x)": lambda z, a: (z * (-1 - 1j)).exp(),
    "1e9·exp(−1e9·x)": lambda z, a: 1e9 * (-1e9 * z).exp(),
    "1e9/(1e18 + x²)": lambda z, a: 1e9 / (1e18 + z * z),
    "exp(−x) + 1e9·exp(−1e9·x)": lambda z, a: (-z).exp() + 1e9 * (-1e9 * z).exp(),
}


def by_arb(name, parity, edges, omega, tol):
    """A ball for the integral between the exact `edges`, at the least precision that holds them."""
    f, wave = FUNCTIONS[name], acb.cos if parity == "cosine" else acb.sin
    with ctx.workprec(max(edge.bits() + 16 if edge.bits() > 53 else 53 for edge in edges)):
        return sum(
            acb.integral(
                lambda z, analytic: f(z, analytic) * wave(omega * z),
                a,
                b,
                abs_tol=tol / 8,
                rel_tol=tol / 8,
            )
            for a, b in itertools.pairwise(edges)
        )
