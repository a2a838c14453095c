"""The labels of pandas and xarray: which axis, which x, and which values go together."""

import pickle

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import trigquad as tq

X = np.linspace(0.5, 3, 6)
Y, SIGMA = X**2, np.arange(1.0, 7)
PLAIN = tq.sine_from_samples(Y, X, sigma=SIGMA)


@pytest.fixture(params=[tq, tq.dask], ids=["in memory", "dask"])
def library(request):
    return request.param


def test_a_dataframe_with_named_columns_runs_down_its_index(library):
    expected = np.array([1, 2]) * PLAIN(0.5)
    frame = pd.DataFrame({"a": Y, "unit": 2 * Y}, index=X)
    assert_allclose(library.sine_from_samples(frame)(0.5), expected)
    assert_allclose(library.sine_from_samples(frame.reset_index(drop=True), X)(0.5), expected)
    assert_allclose(library.sine_from_samples(frame.T, X)(0.5), expected)
    assert_allclose(library.sine_from_samples(frame.T, axis=-1)(0.5), expected)


@pytest.mark.parametrize("arguments", [{}, {"dx": 0.5, "x0": 0.5}])
def test_a_dataframe_that_could_run_either_way_warns(arguments):
    frame = pd.DataFrame([Y, 2 * Y], index=[300.0, 350.0], columns=X)
    with pytest.warns(UserWarning, match="across its columns; pass axis=0") as caught:
        F = tq.sine_from_samples(frame, **arguments)
    assert caught[0].filename == __file__
    assert_allclose(F(0.5), np.array([1, 2]) * PLAIN(0.5))


@pytest.mark.parametrize(
    "index",
    [
        pd.RangeIndex(10, 40, 10, name="t"),
        pd.RangeIndex(-1, 2),
        pd.RangeIndex(3, name="t"),
        pd.Index([1, 2, 4], dtype=object),
    ],
)
def test_a_range_of_labels_is_x(index):
    assert_array_equal(tq.sine_from_samples(pd.Series([1, 2, 3], index)).x, list(index))


@pytest.mark.parametrize("order", [[5, 4, 3, 2, 1, 0], [2, 0, 1, 5, 3, 4]])
@pytest.mark.parametrize("rounding", [0, 1e-15])
@pytest.mark.parametrize("make", [pd.Series, lambda data, x: xr.DataArray(data, coords={"x": x})])
def test_labels_align_sigma_x_and_the_window(library, make, order, rounding):
    def shuffled(data):
        return make(data[order], X[order] + rounding)

    F = library.sine_from_samples(
        make(Y, X), shuffled(X), sigma=shuffled(SIGMA), window=shuffled(np.cos(X))
    )
    plain = tq.sine_from_samples(Y, X, sigma=SIGMA, window=np.cos(X))
    assert_allclose([F(0.5), F.std(0.5)], [plain(0.5), plain.std(0.5)])
    with pytest.raises(ValueError, match="of sigma does not hold every label of y"):
        library.sine_from_samples(make(Y, X), sigma=make(SIGMA, X + 0.1))


def test_batch_labels_align_too():
    y = xr.DataArray([Y, Y], coords={"run": ["a", "b"], "x": X})
    sigma = xr.DataArray([2, 1], coords={"run": ["b", "a"]})
    expected = np.array([1, 2]) * tq.sine_from_samples(Y, X, sigma=1).std(0.5)
    assert_allclose(tq.sine_from_samples(y, sigma=sigma).std(0.5), expected)
    frame = y.to_pandas().T
    errors = pd.DataFrame({"b": 2.0, "a": 1.0}, index=X)
    assert_allclose(tq.sine_from_samples(frame, sigma=errors).std(0.5), expected)
    errors = pd.DataFrame({"a_error": 1.0, "b_error": 2.0}, index=range(6))
    assert_allclose(tq.sine_from_samples(frame, sigma=errors).std(0.5), expected)


@pytest.mark.parametrize("positions", [X, np.arange(400, 460, 10), pd.to_timedelta(X, "s")])
def test_column_labels_of_dtype_object_are_positions_too(library, positions):
    frame = pd.DataFrame([["a", *Y], ["b", *2 * Y]], columns=["run", *positions]).set_index("run")
    expected = tq.sine_from_samples([Y, 2 * Y], positions)(0.01)
    assert_allclose(library.sine_from_samples(frame)(0.01), expected)
    frame.index = [300.0, 350.0]
    with pytest.warns(UserWarning, match="across its columns"):
        assert_allclose(library.sine_from_samples(frame)(0.01), expected)


def test_column_names_that_spell_numbers_warn():
    frame = pd.DataFrame({"300": Y, "3.5e2": Y}, index=X)
    with pytest.warns(UserWarning, match="spell numbers, and is integrated down its") as caught:
        assert_allclose(tq.sine_from_samples(frame)(0.5), PLAIN(0.5))
    assert caught[0].filename == __file__


def test_columns_may_have_the_names_of_attributes(library):
    names = ["dims", "chunks", "data", "unit", "quantity", "coords"]
    frame = pd.DataFrame(dict.fromkeys(names, Y), index=X)
    assert_allclose(library.sine_from_samples(frame, sigma=frame)(0.5), [PLAIN(0.5)] * 6)


@pytest.mark.parametrize(
    "rest",
    [
        pd.Series([1, np.nan, 2, 3]).dropna(),
        pd.Series([np.nan, 2, 3]).dropna(),
        pd.Series([1, np.nan, 3]).dropna(),
        pd.Series(Y)[::-1],
        pd.DataFrame({"a": Y}).query("a > 1"),
    ],
)
def test_row_numbers_are_no_x(library, rest):
    with pytest.raises(TypeError, match=r"y\.index holds integers and has no name.*x=y\.index"):
        library.sine_from_samples(rest)
    assert_array_equal(tq.sine_from_samples(rest, x=rest.index).x, sorted(rest.index))


def test_a_step_that_would_close_a_gap_warns(library):
    with pytest.warns(UserWarning, match="the row numbers of y have gaps") as caught:
        library.sine_from_samples(pd.Series([1, np.nan, 2, 3]).dropna(), dx=1)
    assert caught[0].filename == __file__
    assert_allclose(
        library.sine_from_samples(pd.Series(Y.repeat(2))[::2], dx=0.5, x0=0.5)(0.5), PLAIN(0.5)
    )


def test_a_multi_index_is_no_x():
    with pytest.raises(TypeError, match="x must hold numbers"):
        tq.sine_from_samples(pd.Series(Y, [X, X]))


def test_column_numbers_are_no_x():
    with pytest.raises(TypeError, match=r"y\.columns holds integers"):
        tq.sine_from_samples(pd.DataFrame([[1, np.nan, 2, 3]]).dropna(axis=1), axis=1)


STEPS = np.arange(6)


def series(data, labels):
    return pd.Series(data, pd.Index(labels, name="t"))


def data_array(data, labels, dim="t"):
    return xr.DataArray(data, coords={dim: labels})


MAKERS = [series, data_array, lambda data, labels: data_array(data, labels, "time"), pd.Series]


@pytest.mark.parametrize(
    "labels", [STEPS, X, pd.to_timedelta(X, "s")], ids=["int", "float", "time"]
)
@pytest.mark.parametrize("make_y", MAKERS[:2])
@pytest.mark.parametrize("make_sigma", MAKERS)
def test_any_labels_are_aligned_or_refused(labels, make_y, make_sigma):
    y = make_y(Y, labels)
    F = tq.sine_from_samples(y, X, sigma=make_sigma(SIGMA[::-1], labels[::-1]))
    assert_array_equal(F.sigma, SIGMA)
    shifted = make_sigma(SIGMA, labels + (labels[1] - labels[0]))
    for name in ("sigma", "window", "x"):
        with pytest.raises(ValueError, match=f"of {name} does not hold every label of y"):
            tq.sine_from_samples(y, **{"x": X, name: shifted})


def test_row_numbers_align_too():
    table = pd.DataFrame({"x": X, "y": Y, "sigma": SIGMA}).iloc[[2, 0, 1, 5, 3, 4]]
    table = table.reset_index(drop=True)
    y = table.sort_values("x")["y"]
    assert_array_equal(tq.sine_from_samples(y, table["x"], sigma=table["sigma"]).sigma, SIGMA)
    with pytest.raises(ValueError, match="the index of sigma does not hold"):
        tq.sine_from_samples(table["y"][1:], dx=1, sigma=table["sigma"][:-1])
    F = tq.sine_from_samples(pd.Series(Y), X, sigma=pd.Series(SIGMA, X))
    assert_array_equal(F.sigma, SIGMA)


def test_labels_a_step_apart_differ_however_wide_their_range():
    x = np.geomspace(1e-9, 1, 6)
    with pytest.raises(ValueError, match="the index of sigma does not hold"):
        tq.sine_from_samples(pd.Series(Y, x), sigma=pd.Series(SIGMA, np.where(x < 1e-7, 2 * x, x)))


def test_axes_match_by_name_between_pandas_and_xarray(library):
    coordinates = {"run": list("abcdef"), "t": X}
    y, sigma = (xr.DataArray(np.outer(STEPS + 1, row), coordinates) for row in (Y, SIGMA))
    expected = (STEPS + 1) * PLAIN.std(0.5)
    turned = sigma.T[::-1, ::-1]
    for given, errors in [(y.to_pandas(), turned), (y, turned.to_pandas()), (y, sigma.variable.T)]:
        assert_allclose(library.sine_from_samples(given, axis=1, sigma=errors).std(0.5), expected)
    with pytest.raises(ValueError, match="window lies along 'run', but the samples of y"):
        library.sine_from_samples(y, window=y[:, 0])
    with pytest.raises(ValueError, match=r"the axes of sigma, \('t', 'other'\), do not match"):
        library.sine_from_samples(y, sigma=turned.rename(run="other"))


def test_signals_with_other_labels_are_refused():
    frame = pd.DataFrame({"a": Y, "b": Y}, index=X)
    with pytest.raises(ValueError, match="the column index of sigma does not hold"):
        tq.sine_from_samples(frame, sigma=frame.set_axis(["b", "c"], axis=1))


def test_an_xarray_variable(library):
    y = xr.Variable(("t", "run"), np.outer(Y, [1, 2]))
    F = library.sine_from_samples(y, xr.Variable("t", X), axis="t", sigma=xr.Variable("t", SIGMA))
    table = F.to_xarray(xr.Variable("v", [0.5]))
    assert table["value"].dims == ("run", "v")
    assert_allclose(table["value"][:, 0], np.array([1, 2]) * PLAIN(0.5))
    assert_allclose(table["std"], PLAIN.std(0.5))
    with pytest.raises(TypeError, match="give the positions"):
        library.sine_from_samples(y, axis="t")


def test_a_multi_index_survives(library):
    factors = xr.DataArray([[1, 2], [3, 4]], {"sample": ["a", "b"], "run": [7, 8]})
    y = (factors * data_array(Y, X)).stack(signal=["sample", "run"])
    for given in (y, y.to_pandas()):
        F = pickle.loads(pickle.dumps(library.sine_from_samples(given, axis=0)))
        values = F.to_xarray(0.5)["value"].compute().unstack().drop_vars("v")
        xr.testing.assert_allclose(values, factors * PLAIN(0.5))
    unnamed = y.to_pandas().rename_axis(columns=[None, None])
    table = library.sine_from_samples(unnamed).to_xarray(0.5)
    assert_allclose(table["value"].sel(column_level_0="b"), np.array([3, 4]) * PLAIN(0.5))
