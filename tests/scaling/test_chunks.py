"""Chunked results equal those in memory, on Dask's single-threaded scheduler."""

import pickle
import subprocess
import sys
from fractions import Fraction

import dask
import dask.array as da
import mpmath
import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import trigquad as tq
import trigquad.dask as tqd
from trigquad._common.arguments import Frequencies
from trigquad.dask import _pieces


@pytest.fixture(autouse=True, scope="module")
def _one_thread():
    with dask.config.set(scheduler="synchronous"):
        yield


def assert_equals(lazy, expected, tolerance=1e-11):
    computed = lazy.compute()
    assert lazy.shape == np.shape(computed) == np.shape(expected)
    assert lazy.dtype == computed.dtype == expected.dtype
    np.testing.assert_allclose(computed, expected, rtol=0, atol=tolerance)


@settings(max_examples=80)
@given(
    name=st.sampled_from(["cosine_from_samples", "sine_from_samples"]),
    method=st.sampled_from([None, "trapezoid", "linear", "spline"]),
    chunks=st.lists(st.sampled_from([0, 1, 2, 7, 150]), min_size=1, max_size=4),
    positions=st.sampled_from(["dx", "x", "lazy x"]),
    direction=st.sampled_from([1, -1]),
    outside=st.sampled_from([None, 0.05, -0.3]),
    window=st.sampled_from([None, "lorch", np.cos, "array"]),
    dtype=st.sampled_from(["f8", "c16", "f4", "i4"]),
    sigma_shape=st.sampled_from([(), (-1,), (-1, 2)]),
)
def test_samples(name, method, chunks, positions, direction, outside, window, dtype, sigma_shape):
    chunks = (*chunks, 9)
    count, rng = sum(chunks), np.random.default_rng(chunks)
    y = (9 * rng.normal(size=(count, 2)) * (1 + 1j if dtype == "c16" else 1)).astype(dtype)
    steps = np.full(count, 0.125) if positions == "dx" else rng.uniform(0.1, 0.2, count)
    x = 1 + direction * np.cumsum(steps)
    options = {"dx": direction * 0.125, "x0": x[0]} if positions == "dx" else {"x": x}
    options.update(
        method=method,
        axis=0,
        interval=outside and (x.min() - outside, x.max() + outside),
        window=np.sin(x) if window == "array" else window,
        sigma=rng.uniform(size=[count if n < 0 else n for n in sigma_shape]),
    )
    whole = getattr(tq, name)(y, **options)
    if positions == "lazy x":
        options["x"] = da.from_array(x, 50)
    chunked = getattr(tqd, name)(da.from_array(y, (chunks, 1)), **options)
    v = rng.uniform(-2, 2, (2, 3))
    assert_equals(chunked(v, chunks=(1, 3)), whole(v))
    assert_equals(chunked.std(omega=v[0, 0]), whole.std(omega=v[0, 0]))


@pytest.mark.parametrize("method", ["trapezoid", "spline"])
@pytest.mark.parametrize("interval", [None, (40.3, 51.2)])
def test_pieces_within_a_chunk(method, interval, monkeypatch, rng):
    monkeypatch.setattr(_pieces, "_PIECE", 100)
    x, y, v = np.cumsum(rng.uniform(0.05, 0.15, 900)), rng.normal(size=900), np.array([0.3, 2])
    for options in ({"x": x}, {"dx": 0.1}):
        options.update(method=method, interval=interval)
        chunked = tqd.sine_from_samples(da.from_array(y, 350), **options)
        assert_equals(chunked(v), tq.sine_from_samples(y, **options)(v))


def test_the_phase_of_a_far_chunk_is_exact():
    """x0 + j·dx, rounded, would be off by 1e-5 in this phase."""
    signal = _pieces.LongSignal("sine", "trapezoid", 2**40, (Fraction(0.3), 0.1), None, None)
    index = 2**36 + 12345
    value = signal.share_of_values(np.array([10.0]), Frequencies(np.array(29.7), True), index, None)
    with mpmath.workdps(40):
        assert abs(value - mpmath.sin(29.7 * (0.3 + index * mpmath.mpf(0.1)))) <= 1e-13


def test_xarray_and_pickles(rng):
    y = xr.DataArray(rng.normal(size=(40, 3)), {"t": np.arange(40) / 8}, ("t", "run"))
    F = pickle.loads(pickle.dumps(tqd.sine_from_samples(y.chunk(t=15), axis="t", window="hann")))
    assert (
        repr(F)
        == "<lazy sine transform of 40 samples in 3 chunks: trapezoid, then spline, batch (3,)>"
    )
    assert_equals(F(0.4), tq.sine_from_samples(y, axis="t", window="hann")(0.4))


def test_nothing_is_computed_until_asked():
    def fail(block):
        raise RuntimeError("computed")

    y = da.zeros(100, chunks=10).map_blocks(fail, meta=np.empty(0))
    lazy = [tqd.sine_from_samples(y, y, sigma=y).std(y), tqd.dct1(y), tqd.ndct(y, y)]
    for array in [*lazy, tqd.evaluate(np.cos, y), tqd.map_batches(np.cos, y)]:
        with pytest.raises(RuntimeError, match="computed"):
            array.compute()


@pytest.mark.parametrize("name", ["dct1", "dst1", "idct1", "idst1"])
@pytest.mark.parametrize(("axis", "dtype"), [(0, "f4"), (1, "c16"), (-1, "i2")])
def test_dct(name, axis, dtype, rng):
    x = rng.integers(9, size=(5, 6, 7)).astype(dtype)
    lazy = getattr(tqd, name)(da.from_array(x, 3), axis, "ortho")
    assert_equals(lazy, getattr(tq, name)(x, axis, "ortho"), 1e-5 if dtype == "f4" else 1e-13)


@pytest.mark.parametrize(("name", "type"), [("dct", 2), ("dst", 3), ("idct", 4), ("idst", 2)])
def test_every_type_and_several_axes(name, type, rng):
    x = rng.normal(size=(5, 6, 7))
    for suffix, arguments in ("", (9, 1)), ("n", ((4, -1), (2, 0), "forward")), ("n", ()):
        lazy = getattr(tqd, name + suffix)(
            da.from_array(x, 3), type, *arguments, orthogonalize=True
        )
        assert_equals(
            lazy, getattr(tq, name + suffix)(x, type, *arguments, orthogonalize=True), 1e-12
        )


@pytest.mark.parametrize("name", ["ndct", "ndst"])
@pytest.mark.parametrize("shape", [(), (0,), (5, 2)])
@pytest.mark.parametrize(("dtype", "eps"), [("c16", 1e-13), ("f4", 1e-6), ("i2", 1e-15)])
def test_ndct(name, shape, dtype, eps, rng):
    c, theta = rng.integers(9, size=(3, 50)).astype(dtype), rng.uniform(-9, 9, shape)
    lazy = getattr(tqd, name)(da.from_array(c, (2, 20)), da.from_array(theta, 3), eps)
    assert_equals(lazy, getattr(tq, name)(c, theta, eps), 1000 * eps)


RESULTS = {
    "rule": lambda: tq.cosine_rule(np.ones((2, 3, 9)) * 1j, 4, 4),
    "function": lambda: tq.cosine_transform(lambda x: np.exp(-x), tol=1e-12),
    "samples": lambda: tq.sine_from_samples(np.arange(9), dx=0.1),
    "std": lambda: tq.sine_from_samples(np.ones((2, 9)), dx=0.1, sigma=1).std,
    "series": lambda: tq.chebyshev.approximate(np.exp),
}


@pytest.mark.parametrize("kind", RESULTS)
@pytest.mark.parametrize("shape", [(), (7,), (4, 3)])
def test_evaluate(kind, shape, rng):
    result, v = RESULTS[kind](), rng.uniform(size=shape)
    assert_equals(tqd.evaluate(result, da.from_array(v, 3)), np.asarray(result(v)))
    if kind != "series":
        assert_equals(tqd.evaluate(result, omega=v, chunks=2), np.asarray(result(omega=v)))


def test_map_batches(rng):
    c, theta = rng.normal(size=(9, 4, 5)), rng.uniform(size=(2, 3))
    plan, last = tq.NdctPlan(9, theta), np.moveaxis(c, 0, -1)
    assert_equals(tqd.map_batches(plan.sin, da.from_array(c, 3), axis=0), plan.sin(last))
    lazy = tqd.map_batches(lambda y: tq.sine_rule(y, 4, 4)(0.3), da.from_array(last, (2, 2, 9)))
    assert lazy.numblocks == (2, 3)
    assert_equals(lazy, tq.sine_rule(last, 4, 4)(0.3))


Y = da.ones(300, chunks=100)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: tqd.sine_from_samples(Y), TypeError, "give the positions"),
        (lambda: tqd.sine_from_samples(Y, Y[:5]), ValueError, "x has shape"),
        (lambda: tqd.sine_from_samples(Y[Y > 0], dx=1), ValueError, "compute_chunk_sizes"),
        (lambda: tqd.sine_from_samples(Y, dx=1, interval=(0, 400)), ValueError, "one step"),
        (
            lambda: tqd.sine_from_samples(da.ones(2**23), dx=1, window="flattop"),
            ValueError,
            "no formula",
        ),
        (lambda: tqd.sine_from_samples(Y, dx=1, window="lorentz"), ValueError, "not 'lorch'"),
        (lambda: tqd.sine_from_samples(Y, dx=1).std(0), ValueError, "sigma="),
        (lambda: tqd.sine_from_samples(Y, dx=1)([np.nan]), ValueError, "v has 1 NaN"),
        (lambda: tqd.sine_from_samples(Y, dx=1)(), TypeError, "exactly one"),
        (lambda: tqd.dct1(Y[:1]), ValueError, "2"),
        (lambda: tqd.ndct(Y, 1j * Y), TypeError, "theta must be real"),
        (lambda: tqd.ndct(Y, Y, eps=1), ValueError, "eps"),
        (lambda: tqd.evaluate(3, Y), TypeError, "result must be callable"),
        (lambda: tqd.evaluate(np.sum, Y), ValueError, "one value for each"),
        (lambda: tqd.map_batches(np.ravel, Y[None]), ValueError, "keep the batch axes"),
    ],
)
def test_refusals_come_at_once(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_bad_samples_are_located():
    index = da.arange(300, chunks=100)
    for kind, y in (
        ("NaN", da.where(index == 150, np.nan, 1)),
        ("masked", da.ma.masked_equal(index, 150)),
    ):
        with pytest.raises(ValueError, match=f"{kind} value, at index 114.*from sample 36"):
            tqd.sine_from_samples(y, dx=1)(0.1).compute()
    with pytest.raises(ValueError, match="x repeats"):
        tqd.sine_from_samples(Y, index - (index >= 100))(0.1).compute()


def test_warns_past_nyquist():
    with pytest.warns(tq.NyquistWarning):
        tqd.sine_from_samples(Y, dx=1, method="trapezoid")(0.6)
    with pytest.warns(tq.NyquistWarning):
        tqd.sine_from_samples(Y, np.arange(300), method="trapezoid")(0.6).compute()
    with pytest.warns(tq.NyquistWarning):
        tqd.sine_from_samples(Y, dx=1, method="trapezoid")(Y).compute()


def test_a_missing_extra_is_named_in_one_line():
    script = "import sys; sys.modules['dask'] = None; import trigquad; import trigquad.dask"
    errors = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stderr
    assert errors.endswith("ImportError: trigquad.dask needs Dask: pip install 'trigquad[dask]'\n")
    assert errors.count("Traceback") == 1


@pytest.mark.parametrize("method", ["trapezoid", "spline"])
@pytest.mark.parametrize(
    ("window", "positions", "imaginary"),
    [("hann", "dx", 0), (("kaiser", 4), "x", 1j), (np.cos, "x", 0), (np.arange(300.0), "dx", 0)],
)
def test_the_complex_transform_with_a_two_sided_window(method, window, positions, imaginary, rng):
    x, v = 0.5 + np.arange(300) / 16, np.array([-1.5, 0.1, 0.7])
    y = rng.normal(size=(2, 300)) + imaginary
    options = {"x": x} if positions == "x" else {"x0": 0.5, "dx": 1 / 16}
    options |= {"method": method, "window": window, "window_range": (3, 14), "sigma": x}
    F = tq.fourier_from_samples(y, **options)
    lazy = pickle.loads(pickle.dumps(tqd.fourier_from_samples(da.from_array(y, 110), **options)))
    found = dask.compute(lazy(v), lazy.sine(v), lazy.std(v), *lazy.polar_std(v), scheduler="sync")
    expected = (F(v), F.sine(v), F.std(v), *F.polar_std(v))
    for one, other in zip(found, expected, strict=True):
        np.testing.assert_allclose(one, other, rtol=1e-7)
    assert lazy.max_frequency == F.max_frequency


@pytest.mark.parametrize("method", [None, "trapezoid", "linear", "spline"])
@pytest.mark.parametrize("positions", ["steps", "descending"])
def test_errors_and_labels_stay_lazy(method, positions):
    t, omega = np.linspace(0, 9, 301), np.linspace(0, 20, 9)
    y = xr.DataArray(np.exp(-np.outer([1, 2], t)), {"rate": [1, 2], "t": t}).chunk(t=100)
    if positions == "steps":
        F = tqd.cosine_from_samples(y, dx=0.03, method=method, sigma=1)
    else:
        F = tqd.cosine_from_samples(y[:, ::-1], method=method, sigma=1, interval=(0, 9))
    table = F.to_xarray(omega=omega)
    assert all(isinstance(table[name].data, da.Array) for name in ("value", "error", "std"))
    table = table.sel(rate=1).compute(scheduler="sync")
    errors = np.abs(table["value"] - (np.expm1(9j * omega - 9) / (1j * omega - 1)).real)
    assert (errors <= table["error"]).all()
    assert table["error"].max() <= 10 * errors.max()
