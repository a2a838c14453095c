"""Error messages that no topic's tests provoke. CI fails on a `raise` that no test reaches."""

import json
import runpy
import sys
from pathlib import Path

import dask.array as da
import numpy as np
import pytest
import scipy.fft

import trigquad as tq
from trigquad import analysis, chebyshev, decay, exact

SECH = exact.Sech()
VECTORS = np.ones((2, 5))


def fails(x):
    raise ValueError("the user's own fault")


def changes_shape(x):
    return np.ones((1 + (x[0] >= 256), x.size))


REFUSALS = {
    "P must be an integer, not True": (TypeError, lambda: tq.cosine_rule(np.exp, True, 2)),
    "c is too large for a float": (ValueError, lambda: decay.Exponential(10**400, 1)),
    "c has a value too large for a float": (ValueError, lambda: tq.ndct([10**400], 0)),
    "max_samples must be at most": (
        ValueError,
        lambda: tq.choose_parameters(SECH.decay, SECH.spectrum, 1e-3, max_samples=2**40),
    ),
    "the shape must not change": (ValueError, lambda: tq.cosine_rule(changes_shape, 256, 1024)),
    "last axis must run over the points": (
        ValueError,
        lambda: tq.cosine_rule(lambda x: np.ones((x.size, 7)), 8, 8),
    ),
    "the user's own fault": (ValueError, lambda: tq.cosine_rule(fails, 2, 2)),
    "y times the window overflows": (
        ValueError,
        lambda: tq.sine_from_samples([1e300, 1], dx=1, window=[1e300, 1]),
    ),
    "series must be a trigquad": (TypeError, lambda: analysis.chebyshev_error([1], np.exp)),
    "series is vector-valued": (
        ValueError,
        lambda: analysis.chebyshev_error(chebyshev.Series(VECTORS), np.exp),
    ),
    "rule is vector-valued": (
        ValueError,
        lambda: analysis.true_error(tq.cosine_rule(VECTORS, 2, 4), np.exp),
    ),
    "P·L must be at most": (
        ValueError,
        lambda: analysis.cancellation_free_error(SECH.f, SECH.transform, 2**12, 2**12),
    ),
    "their sums overflow": (
        ValueError,
        lambda: chebyshev.contour_coefficients(lambda z: 1.7e308 + 0 * z, 8, 2),
    ),
    "the ellipse overflows": (ValueError, lambda: chebyshev.contour_coefficients(np.exp, 8, 1e308)),
    "r must be at most 2": (ValueError, lambda: chebyshev.Smooth(2**60, 1)),
    "y must hold numbers": (
        TypeError,
        lambda: tq.dask.sine_from_samples(da.from_array(np.array(["a", "b"])), dx=1),
    ),
    "y needs at least 2 samples": (ValueError, lambda: tq.dask.sine_from_samples([1], dx=1)),
    "use a larger scale": (ValueError, lambda: decay.Mixed(1, 1e-200, 1, 1e-200)),
    "decay constant .* out of range": (ValueError, lambda: exact.Rational(0.01j, 1e99, 32).decay),
    "pair must be a trigquad": (TypeError, lambda: exact.rational_bounds(SECH, 8, 8)),
    "path must name a regular file": (ValueError, lambda: tq.plans.save_wisdom(".")),
    "path must be a string": (TypeError, lambda: tq.plans.load_wisdom(3)),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_refusal(message):
    error, call = REFUSALS[message]
    with pytest.raises(error, match=message):
        call()


def test_the_backend_leaves_a_bad_length_to_scipy():
    with scipy.fft.set_backend(tq.scipy_backend), pytest.raises(ValueError, match="data points"):
        scipy.fft.dct(np.ones(5), type=1, n=0)


@pytest.mark.parametrize(
    ("module", "extra", "call"),
    [
        ("dask.array", "dask", lambda: runpy.run_path(tq.dask.__file__)),
        ("matplotlib.pyplot", "plot", lambda: SECH.rule(8, 8).plot(0)),
        (
            "matplotlib.pyplot",
            "plot",
            lambda: analysis.convergence(SECH.f, SECH.transform, 4).plot(),
        ),
    ],
)
def test_a_missing_extra_is_named(monkeypatch, module, extra, call):
    assert tq.dask  # loaded while it still can be
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ImportError, match=rf"trigquad\[{extra}\]"):
        call()


def test_the_gate_finds_a_raise_that_no_test_reaches(tmp_path):
    script = Path(__file__).resolve().parents[1] / ".ci" / "unreached_raises.py"
    source, report = tmp_path / "module.py", tmp_path / "coverage.json"
    source.write_text("def f(x):\n    if x:\n        raise ValueError\n    raise TypeError\n")

    def check(lines):
        totals = {"covered_lines": len(lines), "percent_covered": 25 * len(lines)}
        files = {str(source): {"executed_lines": lines}}
        report.write_text(json.dumps({"totals": totals, "files": files}))
        runpy.run_path(str(script))["main"](report)

    check([1, 2, 3, 4])
    with pytest.raises(SystemExit, match=r"raise at\n  \S+module.py:3$"):
        check([1, 2, 4])
    with pytest.raises(SystemExit, match="nothing was measured"):
        check([])
