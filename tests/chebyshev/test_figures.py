"""The paper's Chebyshev figures, to their printed digits, and the studies behind them."""

import json
import runpy
from decimal import Decimal
from pathlib import Path

import mpmath
import numpy as np
import pytest

import trigquad as tq

SCRIPT = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "reproduce_paper.py"))


@pytest.fixture(scope="module")
def panels():
    return SCRIPT["figure_4_3"]() + SCRIPT["figure_4_4"]()


@pytest.mark.parametrize("kind", ["error", "bound"])
@pytest.mark.parametrize("function", ["abs", "exp", "runge"])
def test_printed_digits(function, kind, panels, shared_file):
    name = f"{function}_{kind}"
    series = json.loads(shared_file("paper/values.json").read_text("utf-8"))["series"][name]
    (panel,) = (panel for panel in panels if name in panel.curves)
    computed = dict(zip(map(str, panel.P), panel.curves[name].values, strict=True))
    expected = {
        P: Decimal(text) for P, text in (series["printed"] | series.get("corrected", {})).items()
    }
    assert {P: Decimal(computed[P]).quantize(value) for P, value in expected.items()} == expected


def test_every_error_is_below_its_bound_and_within_a_factor_of_three(panels):
    for panel in panels:
        error, bound = (curve.values for curve in panel.curves.values())
        assert (error < bound).all()
        assert (bound < 3 * error).all()


@pytest.mark.parametrize("P", [3, 12, 60])
def test_the_quadrature_error_of_a_simple_pole(P):
    """Remark 3.8 gives each aliasing remainder."""
    z = 0.3 - 1.1j
    pole = tq.exact.Poles(z)
    study = tq.analysis.chebyshev_convergence(pole.h, pole.coefficients, P, quantity="quadrature")
    w = complex(mpmath.exp(mpmath.acosh(z)))
    n = np.arange(P)
    remainders = 2 / (w - z) * (w**n + w**-n) * w ** (-2 * P) / (1 - w ** (-2 * P))
    assert study.error == pytest.approx(np.abs(remainders).max(), rel=1e-6, abs=0)
    assert study.upper == pytest.approx(2 * pole.rate(P), rel=1e-6, abs=0)


def test_a_study_over_both_degrees():
    absolute = tq.exact.Abs()
    study = tq.analysis.chebyshev_convergence(np.abs, absolute.coefficients, [9, 20], [[3], [8]])
    assert study.error.shape == (2, 2)
    assert (study.lower < study.error).all()
    assert (study.error < study.upper).all()
    assert study.upper[1, 1] == pytest.approx(absolute.rate(8) + absolute.rate(20), rel=1e-4)
    with pytest.raises(ValueError, match="L must be at most P"):
        tq.analysis.chebyshev_convergence(np.abs, absolute.coefficients, 4, 5)


def test_the_error_of_a_series_on_another_interval():
    line = tq.chebyshev.sampling_polynomial(np.square, 1, 1, (1, 4))
    assert tq.analysis.chebyshev_error(line, np.square) == pytest.approx(2.25)
