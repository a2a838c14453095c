"""One object of each kind that users may pickle, and what it must answer.

`python tests/stored/objects.py tests/stored/format_N.pickle` keeps them for a new format version.
A kept file never changes.
"""

import pickle
import sys
from pathlib import Path

import numpy as np
import xarray as xr

import trigquad as tq
from trigquad import chebyshev, decay, exact

POINTS = np.array([0.05, 0.3, 0.9])
_FIELDS = ("error", "certified", "evaluations", "method", "coef", "lower", "upper", "eps")
_METHODS = ("__call__", "error_at", "cos", "transform", "h", "envelope")


def make_objects():
    sech, x = exact.Sech(), np.geomspace(0.1, 2, 12)
    models = {"decay": sech.decay, "spectrum": sech.spectrum}
    times = np.arange(9) * np.timedelta64(100, "ms")
    return [
        tq.NdctPlan(3, POINTS),
        tq.sine_rule(np.arange(5) * 1j, 2, 4),
        sech.rule(8, 8),
        tq.cosine_transform(sech.f, 1e-4, **models),
        tq.cosine_transform(lambda x: [np.exp(1j * x), (1 - x) ** -0.25], 1e-3, interval=(0, 1)),
        tq.sine_transform(lambda x: 1 / (1 + x), 1e-3),
        waves := tq.fourier_transform(lambda x: np.cos(x) / x**0.5, 1e-6, interval=(0, np.inf)),
        waves.plan(POINTS),
        faded := tq.cosine_transform(lambda x: np.cos(x) / np.log(3 + x), 1e-3),
        faded.plan(POINTS),
        asked := tq.sine_transform(
            lambda x: x**-1.5 / (1 + x), rtol=1e-6, v=POINTS, pointwise=True, resolution=None
        ),
        asked.plan(POINTS),
        tq.cosine_from_samples(np.cos(x), x, method="spline", window="lorch", sigma=0.1),
        tq.sine_from_samples(np.eye(2, 9), dx=0.1, x0=0.35, interval=(0.3, 1.2)),
        tq.cosine_from_samples(xr.DataArray(np.eye(2, 9), {"run": ["a", "b"], "t": times})),
        tq.fourier_from_samples(
            np.exp(-x), x, method="spline", sigma=1e-4, head="constant", tail="exponential"
        ),
        chebyshev.approximate(np.exp, (0, 2)),
        chebyshev.piecewise(lambda x: np.sqrt(x) * np.abs(x - 0.5) / (1j + x**3), (0, np.inf)),
        chebyshev.piecewise(lambda x: x**-0.5 / (1j + x), (0, np.inf)),
        tq.analysis.convergence(sech.f, sech.transform, [4, 8]),
        *(decay.Polynomial(1, 2), decay.Exponential(1, 2, 0.5), decay.Mixed(1, 2, 3)),
        *(decay.Compact(1), chebyshev.Smooth(2, 6), chebyshev.Geometric(1, 2, 1)),
        *(chebyshev.Analytic(2, 3), sech, exact.Hat(), exact.TanhSech(), exact.Rational(1j)),
        *(exact.Abs(), exact.Exp(), exact.Poles([2j, 3], orders=2)),
        *make_objects_of_other_kernels(),
        *make_inverses(),
    ]


def make_objects_of_other_kernels():
    x = np.geomspace(0.01, 8, 30)
    ends = {"head": "constant", "tail": lambda x: np.exp(-x), "sigma": 1e-3}
    return [
        H := tq.hankel_transform(lambda x: np.sin(x) / (1 + x) ** 2, 1e-4, order=[0, 2.5]),
        H.plan(POINTS),
        H := tq.spherical_bessel_transform(lambda x: np.exp(-x) / x**2.5, 1e-6, k=POINTS),
        H.plan(POINTS),
        tq.hankel_transform(lambda x: np.exp(1j * x), 1e-6, interval=(0, 2), certify=True),
        tq.hilbert_transform(lambda x: (1 - x**2) ** -0.5, 1e-6, symmetry="even", interval=(0, 1)),
        tq.hankel_from_samples(np.exp(-x), x, order=[0, 1], **ends),
        tq.hilbert_from_samples(np.exp(-x), x, symmetry="even", **ends),
    ]


def make_inverses():
    return [
        tq.inverse_laplace(lambda s: np.exp(-s / 2) / (s + np.array([[1j], [1]])), 1e-4, t=POINTS),
        tq.inverse_laplace(lambda s: np.tanh(s / 20) / s**2, 1e-2, t=POINTS[[0, 2]]),
        tq.distribution(lambda t: 0.5 + 0.5 * np.exp(-abs(t)), 1e-4),
        tq.distribution(lambda t: 1 / np.cosh(t), 1e-4, strip=(0, 1)),
        tq.distribution(lambda t: (0.5 + 0.5 * np.exp(0.3j * t)) ** 4, lattice=0.3),
    ]


def answers(stored):
    if isinstance(stored, tq.Distribution):
        found = {name: getattr(stored, name)(POINTS) for name in ("pdf", "pmf", "cdf")}
        return found | {
            "mean": np.nan_to_num(stored.mean()),
            "far": stored.sf(20),
            "ppf": stored.ppf(POINTS).round(2),
        }
    if isinstance(stored, tq.Plan):
        return dict(zip(("values", "errors"), stored(lambda x: np.sin(x) / x**0.5), strict=True))
    found = {name: getattr(stored, name) for name in _FIELDS if hasattr(stored, name)}
    found |= {name: getattr(stored, name)(POINTS) for name in _METHODS if hasattr(stored, name)}
    if hasattr(stored, "rate"):
        found["rate"] = stored.rate(10)
    if getattr(stored, "sigma", None) is not None:
        found["std"] = stored.std(POINTS)
    return found


def magnified(name, expected):
    """Where a plan does not suit g, its fits magnify rounding, as they do its own error."""
    least = np.min(expected["errors"]) if name == "values" else np.inf
    return 1e-9 * least if least < np.inf else 0.0


if __name__ == "__main__":
    with Path(sys.argv[1]).open("xb") as file:
        pickle.dump([(stored, answers(stored)) for stored in make_objects()], file, protocol=4)
