"""Shapes, containers and refusals."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes

import trigquad as tq
from samples.references import GRIDS, METHODS, TRANSFORMS, reference

X = np.arange(6.0)
Y = X**2


@given(
    parity=st.sampled_from(list(TRANSFORMS)),
    method=st.sampled_from(METHODS),
    grid=st.sampled_from(list(GRIDS)),
    batch=array_shapes(min_dims=0, max_dims=2, min_side=0, max_side=3),
    shape=array_shapes(min_dims=0, max_dims=2, min_side=0, max_side=4),
    count=st.integers(2, 40),
    axis=st.integers(0, 2),
    dtype=st.sampled_from(["f8", ">f8", "f4", "i2", "c16", "c8"]),
    stride=st.sampled_from([1, 2, -1]),
)
def test_any_shape_stride_and_dtype(parity, method, grid, batch, shape, count, axis, dtype, stride):
    rng, axis = np.random.default_rng(count), min(axis, len(batch))
    x = GRIDS[grid](count, rng)
    real, imaginary = 9 * rng.normal(size=(2, *batch, 2 * count))
    y = (real + 1j * imaginary if "c" in dtype else real).astype(dtype)[..., ::stride][..., :count]
    y.flags.writeable = False
    omega = rng.uniform(-3, 3, shape) / np.diff(x).max()
    F = TRANSFORMS[parity](np.moveaxis(y, -1, axis), x, method=method, axis=axis, sigma=1)
    values = F(omega=omega)
    assert values.shape == F.std(omega=omega).shape == F.error_at(omega=omega).shape
    assert values.shape == batch + shape
    assert F.cov(omega=omega).shape == batch + shape + shape
    assert F.grid()[1].shape[:-1] == batch
    assert np.iscomplexobj(values) == ("c" in dtype)
    assert F.error >= 0
    if values.size:
        expected = y @ reference(parity, method, np.eye(count), x, np.ravel(omega))
        assert values.ravel() == pytest.approx(expected.ravel(), abs=1e-9, rel=1e-9)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("grid", ["offset", "jittered"])
@pytest.mark.parametrize(("x_unit", "y_unit"), [(1e-9, 1e30), (1e9, 1e-30), (1e-60, 1)])
def test_units_do_not_matter(method, grid, x_unit, y_unit, rng):
    x, y, v = GRIDS[grid](200, rng), rng.normal(size=200), np.linspace(0, 5, 300)
    F = tq.sine_from_samples(y, x, method=method, sigma=1)
    G = tq.sine_from_samples(y * y_unit, x * x_unit, method=method, sigma=y_unit)
    assert G(v / x_unit) / (x_unit * y_unit) == pytest.approx(F(v), abs=1e-11)
    assert G.std(v / x_unit) / (x_unit * y_unit) == pytest.approx(F.std(v), abs=1e-11)
    assert G.error / (x_unit * y_unit) == pytest.approx(F.error)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("grid", ["offset", "jittered"])
def test_threads_pickles_and_large_batches(method, grid, rng):
    x, y = GRIDS[grid](3000, rng), rng.normal(size=(30, 3000))
    v = rng.uniform(0, 100, 40_000)
    F = tq.cosine_from_samples(y, x, method=method)
    copy = pickle.loads(pickle.dumps(tq.cosine_from_samples(y[-1], x, method=method)))
    expected = F(v, workers=2)[-1]
    with ThreadPoolExecutor(3) as pool:
        for values in pool.map(lambda workers: copy(v, workers=workers), (1, 2, 3)):
            assert np.abs(values - expected).max() <= 1e-12


def test_the_result_is_immutable_and_keeps_its_own_data():
    x, y, sigma = X.copy(), Y.copy(), np.ones(6)
    F = tq.sine_from_samples(y, x, sigma=sigma)
    x *= 2
    y[:] = sigma[:] = 0
    assert F(0.1) == tq.sine_from_samples(Y, X)(0.1)
    assert F.std(0.1) > 0
    assert isinstance(F(0.1), float)
    assert (
        repr(F)
        == "<sine transform of 6 uniform samples on [0, 5]: trapezoid, then spline, with sigma>"
    )
    for name in ("y", "error"):
        with pytest.raises(AttributeError):
            setattr(F, name, 0)
    with pytest.raises(ValueError, match="read-only"):
        F.y[0] = 1


def test_pandas():
    expected = tq.sine_from_samples(Y, X / 2)(0.1)
    table = pd.DataFrame({"x": X / 2, "y": Y}, index=X[::-1]).astype("Float64")
    assert tq.sine_from_samples(table.y, table.x)(0.1) == expected
    assert tq.sine_from_samples(pd.Series(Y, X / 2))(0.1) == expected
    assert tq.sine_from_samples(table.set_index("x"), axis=0)(0.1) == [expected]
    table.iloc[4, 1] = pd.NA
    with pytest.raises(ValueError, match=r"1 NaN value, at index \(4, 1\)"):
        tq.sine_from_samples(table, X, axis=0)


def test_xarray(rng):
    y, sigma = rng.uniform(size=(2, 6, 6))
    labelled = xr.DataArray(y, dims=("r", "run"), coords={"r": X / 2})
    F = tq.sine_from_samples(labelled, axis="r", sigma=xr.DataArray(sigma.T, dims=("run", "r")))
    plain = tq.sine_from_samples(y, X / 2, axis=0, sigma=sigma)
    assert np.array_equal(F(0.1), plain(0.1))
    assert np.array_equal(F.std(0.1), plain.std(0.1))
    with pytest.raises(ValueError, match="axis 'q' is not among"):
        tq.sine_from_samples(labelled, axis="q")


MASKED = np.ma.masked_equal(X, 3)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"x": [0, 1, 2, 2, 3, 4]}, ValueError, "repeats .* index 2 and index 3; average"),
        ({"x": [0, 1, 3, 2, 4, 5]}, ValueError, "out of order at index 3.*sort"),
        ({"x": [5, 4, 3, 2, 6, 0]}, ValueError, "out of order at index 4"),
        ({"x": [0, 1, np.nan, 3, 4, 5]}, ValueError, "x has 1 NaN value, at index 2; drop"),
        ({"y": [0, np.inf, 0, 0, 0, 0]}, ValueError, "y has 1 infinite value, at index 1"),
        ({"y": MASKED}, ValueError, "y has 1 masked value, at index 3"),
        ({"y": [Y, MASKED]}, ValueError, r"y has 1 masked value, at index \(1, 3\)"),
        ({"y": [[Y, MASKED]]}, ValueError, r"y has 1 masked value, at index \(0, 1, 3\)"),
        ({"y": list(MASKED)}, ValueError, "y has 1 masked value, at index 3"),
        ({"x": MASKED}, ValueError, "x has 1 masked"),
        ({"sigma": MASKED}, ValueError, "sigma has 1 masked"),
        ({"window": MASKED}, ValueError, "window has 1 masked"),
        ({"sigma": 2 - X}, ValueError, "sigma is negative at index 3"),
        ({"sigma": [1, 2]}, ValueError, r"sigma has shape \(2,\)"),
        ({"x": X[:5]}, ValueError, r"x has shape \(5,\), but y has 6"),
        ({"x": 0.1}, ValueError, "for a step use dx="),
        ({"x": X * 1j}, TypeError, "x must be real"),
        ({"x": X * 1e290}, ValueError, "rescale"),
        ({"x": None}, TypeError, "give the positions"),
        ({"x": None, "y": pd.Series(Y)}, TypeError, "give the positions"),
        ({"x": None, "x0": 1}, TypeError, "x0 needs"),
        ({"x": None, "dx": 0}, ValueError, "dx must not be zero"),
        ({"x": None, "dx": 1e-9, "x0": 1e9}, ValueError, "lost in rounding"),
        ({"dx": 1}, ValueError, "not both"),
        ({"y": [1], "x": [0]}, ValueError, "y needs from 2"),
        ({"y": 1}, ValueError, "y must have at least one dimension"),
        ({"y": "abc"}, TypeError, "y must hold numbers"),
        ({"y": np.broadcast_to(1.0, 2**40)}, ValueError, "trigquad.dask"),
        ({"y": np.broadcast_to(1.0, (2**40, 6))}, MemoryError, "the samples"),
        ({"method": "simpson"}, ValueError, "method must be one of"),
        ({"interval": (-1.1, 5)}, ValueError, r"more than one step.*\(-1, 6\)"),
        ({"interval": (5, 0)}, ValueError, "a < b"),
        ({"interval": (5, 5.5)}, ValueError, "outside the samples"),
        ({"interval": 5}, TypeError, "interval must be a pair"),
    ],
)
def test_refusals(arguments, error, message):
    with pytest.raises(error, match=message):
        tq.sine_from_samples(**{"y": Y, "x": X, **arguments})


def test_refusals_of_the_result():
    F = tq.cosine_from_samples(Y, X, method="linear")
    with pytest.raises(ValueError, match="sigma="):
        F.std(0.1)
    with pytest.raises(TypeError, match="exactly one"):
        F(0.1, omega=0.1)
    with pytest.raises(ValueError, match="omega is too large"):
        F(omega=1e300)
    with pytest.raises(ValueError, match="overflows"):
        tq.cosine_from_samples(np.full(6, 1e308), X)(0)
    with pytest.raises(MemoryError):
        tq.cosine_from_samples(Y, X, sigma=1).cov(np.zeros(10**6))
