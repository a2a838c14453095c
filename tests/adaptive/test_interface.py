"""Arguments, shapes, units and the result object."""

import dataclasses
import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as hnp
from scipy.special import erfc

import trigquad as tq
from adaptive.corpus import PAIRS

S = 0.2 * math.sqrt(0.02)
OMEGA = np.array([0, 1e-5, 1e-4, 1e-3, 0.7, 5, 1e3])
# The parity, f, ∫|f| or more, the frequencies and the transform there.
KNOWN_TRAPS = {
    "exponential": ("cosine", lambda x: np.exp(-x), 1, OMEGA, 1 / (1 + OMEGA**2)),
    "gaussian": (
        "cosine",
        lambda x: np.exp(-x * x),
        1,
        OMEGA,
        np.sqrt(np.pi) / 2 * np.exp(-(OMEGA**2) / 4),
    ),
    "lorentzian": ("cosine", lambda x: 1 / (1 + x * x), 2, OMEGA, np.pi / 2 * np.exp(-OMEGA)),
    "slow": ("sine", lambda x: x / (1 + x * x), 5, OMEGA, np.pi / 2 * np.exp(-OMEGA) * (OMEGA > 0)),
    "complex": ("cosine", lambda x: np.exp(-(1 + 1j) * x), 1, OMEGA, (1 + 1j) / (2j + OMEGA**2)),
    "singular": (
        "cosine",
        lambda x: np.exp(-x) / np.sqrt(x),
        2,
        OMEGA,
        np.sqrt(np.pi / (1 - 1j * OMEGA)).real,
    ),
    "option": (
        "cosine",
        lambda x: np.exp(-S * S * (x * x + 0.25) / 2) / (x * x + 0.25),
        4,
        np.zeros(1),
        np.pi * erfc(S / math.sqrt(8)),
    ),
}


@pytest.mark.parametrize("height", [1e-30, 1, 1e30])
@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
@pytest.mark.parametrize("name", KNOWN_TRAPS)
def test_known_traps_in_any_units(name, unit, height):
    parity, f, mass, omega, exact = KNOWN_TRAPS[name]
    F = getattr(tq, f"{parity}_transform")(lambda x: height * f(x / unit))
    reported = F.error_at(omega=omega / unit)
    assert (np.abs(F(omega=omega / unit) - height * unit * exact) <= reported).all()
    assert (reported <= 1e-10 * height * unit * mass).all()


@pytest.mark.parametrize("pair", [p for p in PAIRS if p.parity == "cosine"], ids=str)
def test_no_value_is_computed_twice(pair):
    seen = []

    def watched(x):
        values = pair.f(x)
        seen.extend(np.ravel(x).tolist())
        return values

    F = dataclasses.replace(pair, f=watched).transform(1e-9)
    assert len(seen) == len(set(seen)) <= F.evaluations
    knots = {*pair.options.get("interval", [0]), *pair.options.get("breakpoints", [])}
    assert not knots & set(seen)


@pytest.mark.parametrize(
    ("make", "f", "method"),
    [
        (tq.cosine_transform, lambda x: 1 / np.cosh(np.pi * x), "rule"),
        (tq.cosine_transform, lambda x: np.exp(-((x / 3e7) ** 2)), "rule"),
        (tq.sine_transform, lambda x: x * np.exp(-x * x), "rule"),
        (tq.sine_transform, lambda x: np.exp(-x * x), "panels"),
        (tq.cosine_transform, lambda x: np.exp(-x), "panels"),
        (tq.cosine_transform, lambda x: 1 / (1 + x * x), "panels"),
    ],
)
def test_the_method(make, f, method):
    F = make(f)
    assert (F.method, F.certified) == (method, False)
    assert method in repr(F)
    assert F.evaluations < 4500


RATES = np.array([[1.0, 2.0, 3.0], [0.5, 1 + 1j, 10.0]])[..., None]
TRANSFORMS = {
    "panels": (tq.cosine_transform(lambda x: np.exp(-x)), lambda w: 1 / (1 + w * w)),
    "rule": (
        tq.sine_transform(lambda x: x * np.exp(-x * x)),
        lambda w: np.sqrt(np.pi) / 4 * w * np.exp(-w * w / 4),
    ),
    "slow": (
        tq.sine_transform(lambda x: x / (1 + x * x)),
        lambda w: np.sign(w) * np.pi / 2 * np.exp(-np.abs(w)),
    ),
    "batch": (tq.sine_transform(lambda x: np.exp(-RATES * x)), lambda w: w / (RATES**2 + w * w)),
}


@pytest.mark.parametrize("name", TRANSFORMS)
@settings(max_examples=30)
@given(
    omega=hnp.arrays(
        st.sampled_from(["<f8", ">f8", "f4", "i2"]),
        hnp.array_shapes(min_dims=0, min_side=0),
        elements=st.integers(-99, 99),
    ),
    reverse=st.booleans(),
)
def test_any_array_of_frequencies(name, omega, reverse):
    F, exact = TRANSFORMS[name]
    omega = omega[::-2].T if reverse and omega.ndim else omega
    omega.flags.writeable = False
    truth = exact(omega.astype(float).ravel())
    truth = truth.reshape(truth.shape[:-1] + omega.shape)
    values, errors = F(omega=omega), F.error_at(omega=omega)
    assert values.shape == errors.shape == truth.shape
    assert values.dtype == truth.dtype
    assert np.isscalar(values) == np.isscalar(errors) == (truth.ndim == 0)
    assert (np.abs(values - truth) <= errors).all()


@pytest.mark.parametrize("name", TRANSFORMS)
@pytest.mark.filterwarnings("ignore::trigquad.AccuracyWarning")
def test_extreme_frequencies(name):
    F, exact = TRANSFORMS[name]
    tiny, huge = np.array([5e-324, 1e-300, 1e-100]), np.array([1e100, 1e300, 1.7e308])
    assert (np.abs(F(omega=tiny) - exact(tiny)) <= F.error_at(omega=tiny)).all()
    assert (np.abs(F(huge)) <= F.error_at(huge)).all()


@pytest.mark.parametrize("name", TRANSFORMS)
def test_immutable_picklable_and_shared(name):
    F, _ = TRANSFORMS[name]
    v = np.geomspace(1e-3, 1e3, 50_000)
    with pytest.raises(AttributeError):
        F.error = 0
    copy = pickle.loads(pickle.dumps(F))
    assert repr(copy) == repr(F)
    with ThreadPoolExecutor(3) as pool:
        for values in pool.map(copy, [v] * 3):
            assert np.array_equal(values, F(v))
    assert (np.abs(F(v, workers=2) - F(v)) <= F.error_at(v)).all()


def test_rtol_holds_for_each_component():
    F = tq.cosine_transform(lambda x: np.array([1e20 * np.exp(-x), 1 / (1 + x * x), 0 * x]))
    assert (np.abs(F(0) - [1e20, np.pi / 2, 0]) <= F.error_at(0)).all()
    assert (F.error_at(0) <= [1e10, 1.6e-10, 1e-300]).all()


@pytest.mark.parametrize(
    ("options", "error", "match"),
    [
        ({"tol": -1}, ValueError, "tol must be positive"),
        ({"tol": 0}, ValueError, "must be positive"),
        ({"tol": np.nan}, ValueError, "tol must be finite"),
        ({"rtol": "1e-3"}, TypeError, "rtol must be a real number"),
        ({"interval": 3}, TypeError, "interval must be a pair"),
        ({"interval": (0, 1, 2)}, ValueError, "interval must be a pair"),
        ({"interval": (1, 1)}, ValueError, "a < b"),
        ({"interval": (0, np.nan)}, ValueError, "interval"),
        ({"interval": (0, 1e300)}, ValueError, "rescale"),
        ({"breakpoints": [-1]}, ValueError, "outside the interval"),
        ({"breakpoints": [np.nan]}, ValueError, "breakpoints"),
        ({"max_evaluations": 0}, ValueError, "max_evaluations"),
        ({"max_evaluations": 1.5}, TypeError, "max_evaluations"),
    ],
)
def test_bad_arguments(options, error, match):
    with pytest.raises(error, match=match):
        tq.cosine_transform(np.exp, **options)


def test_bad_functions_and_frequencies():
    with pytest.raises(TypeError, match="f must be callable"):
        tq.cosine_transform([1, 2, 3])
    with pytest.raises(ValueError, match="last axis"):
        tq.cosine_transform(lambda x: np.exp(-x[:, None] * [1, 2]))
    F, _ = TRANSFORMS["panels"]
    for call in F, F.error_at:
        with pytest.raises(TypeError, match="exactly one"):
            call(1, omega=1)
        with pytest.raises(ValueError, match="NaN"):
            call([1, np.nan])
