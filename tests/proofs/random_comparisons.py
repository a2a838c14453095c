"""Seeded formulas with comparisons, whose two sides are often equal on a whole stretch."""

import math
import random
import re
from typing import NamedTuple

import numpy as np

import trigquad as tq
from proofs.reference import cosine_integral
from proofs.twins import mp, twins

# # is a number of few bits, so that sides which are equal on paper are equal in doubles. $ is a
# smooth formula that stays the same within its template, and @ one with flat or shared stretches.
# ? is a comparison, and ~ a relation.
SMOOTH = "x; x; x - #; # - x; 2 * x; x / 2; x * x / 4; sin(x); 2 * cos(x); exp(-x * x); tanh(x - #)"
STEPPED = """
    floor($); ceil($); trunc($); floor($) % 3; floor($) % 2; sign($); floor(floor($) / 3)
    maximum($, #); minimum($, #); absolute($) - ($); maximum($, #) - ($); minimum(maximum($, #), 2)
    heaviside($, 0.5); where(x < #, $, #); (x > #) * ($); floor($) * x; 0 * x; $ - floor($); $
    floor_divide($, 0.5)
"""
COMPARISONS = """
    @ ~ #; @ ~ 0; @ ~ 1; @ ~ @; @ ~ x; absolute($) ~ $; maximum($, #) ~ $; minimum($, x) ~ x
    minimum(maximum($, 1), 2) ~ $; where(x < #, $, 0) ~ $; $ ~ #; sign($) * ($) ~ $; floor($) ~ #
"""
TERMS = """
    (?) * ($); where(?, $, #); where(?, 1, 2) * (@); logical_and(?, ?); logical_xor(?, ?)
    logical_or(?, ?) * ($); where(logical_not(?), #, $); sign(@); heaviside(@, #); where(@, $, #)
"""
NUMBERS = "0; 1; 2; 3; (-1); 0.5; 1.5; 0.75; 2.25; (-0.5)"
RELATIONS = "==; ==; ==; !=; <=; >=; <; >"
# On an infinite interval the formula is damped, and nothing is left of it beyond this.
FAR = 7.0
OMEGA, TOL = 0.7, 1e-8


class Case(NamedTuple):
    text: str
    interval: tuple[float, float]


def random_comparison(seed):
    rng = random.Random(seed)
    choices = {"@": STEPPED, "?": COMPARISONS, "#": NUMBERS, "~": RELATIONS}

    def pick(templates):
        text = rng.choice(re.split(r"[;\n]", templates.strip())).strip()
        text = text.replace("$", f"({pick(SMOOTH)})") if "$" in text else text
        return re.sub(r"[@?#~]", lambda match: wrapped(match[0]), text)

    def wrapped(mark):
        return f"({pick(choices[mark])})" if mark in "@?" else pick(choices[mark])

    text = " + ".join(f"1.0 * ({pick(TERMS)})" for _ in range(rng.randint(1, 2)))
    interval = rng.choice([(0, 4), (-2, 3), (0.3, 5.1), (0, math.inf), (-math.inf, math.inf)])
    return Case(f"({text} + 0 * x) * exp(-x * x)" if math.inf in interval else text, interval)


def check_transform(case):
    """Asserts that a certificate, if there is one, holds for the integral of mpmath's values."""
    f, exact = twins(case.text)
    options = {"interval": case.interval, "certify": True, "max_evaluations": 30_000}
    try:
        F, outcome = tq.cosine_transform(f, TOL, **options), "certified"
    except tq.ConvergenceError as error:
        F, outcome = error.result, "certified to a weaker bound"
    if not F.certified:
        return "not proved"

    # In doubles, exp(−x²) == 1 holds up to x = 1e-8, which would show in the integral.
    values = np.vectorize(lambda x: exact(mp.mpf(x)), otypes=[float])
    truth, accuracy = cosine_integral(values, np.clip(case.interval, -FAR, FAR), OMEGA)
    assert abs(F(omega=OMEGA) - truth) <= F.error + accuracy, case
    return outcome


def check_series(case):
    """The same for `piecewise`, at many doubles and those beside each breakpoint."""
    f, exact = twins(case.text)
    lower, upper = np.clip(case.interval, -FAR, FAR).tolist()
    try:
        p = tq.chebyshev.piecewise(f, (lower, upper), TOL, certify=True, max_samples=20_000)
        outcome = "certified"
    except tq.ConvergenceError as error:
        p, outcome = error.result, "certified to a weaker bound"
    if not p.certified:
        return "not proved"
    inner = p.breakpoints[1:-1]
    # Doubles beside 0 would need thousands of bits.
    beside = inner + np.maximum(np.spacing(np.abs(inner)), 1e-20) * np.arange(-3, 4)[:, None]
    for x in [*np.random.default_rng(0).uniform(lower, upper, 30).tolist(), *beside.flat]:
        # At a jump the series may have either limit.
        near = (exact(mp.mpf(float(x)) + side * mp.mpf(2) ** -85) for side in (0, -1, 1))
        assert any(abs(value - float(p(x))) <= p.error_at(x) for value in near), (case, x)
    return outcome
