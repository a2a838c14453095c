"""What all transforms share: `error_at`, `max_frequency`, `to_xarray` and `plot`."""

import pickle

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal

import trigquad as tq

X = np.linspace(0, 30, 601)
SECH = tq.exact.Sech()
RESULTS = {
    "rule": lambda: SECH.rule(24, 24),
    "function": lambda: tq.cosine_transform(SECH.f),
    "table": lambda: tq.cosine_from_samples(SECH.f(X), X, method="spline"),
}


@pytest.fixture(params=RESULTS)
def F(request):
    return RESULTS[request.param]()


@pytest.fixture
def ax():
    return Figure().subplots()


@pytest.mark.parametrize("name", ["v", "omega"])
@pytest.mark.parametrize(
    ("frequencies", "dims"), [(0.5, ()), ([0, 1], ("{}",)), (np.ones((2, 3)), ("{}_0", "{}_1"))]
)
def test_to_xarray(F, name, frequencies, dims):
    at = {name: frequencies}
    table = F.to_xarray(**at)
    assert list(table) == ["value", "error"]
    assert table["value"].dims == tuple(dim.format(name) for dim in dims)
    assert_array_equal(table[name], frequencies)
    assert_array_equal(table["value"], F(**at))
    assert (np.abs(table["value"] - SECH.transform(**at)) <= table["error"]).all()
    assert (table["error"] < 1e-4).all()


def test_plot(F, ax):
    assert F.plot([2, 0, 1], ax=ax, color="red", label="sech") is ax
    (line,), (band,) = ax.lines, ax.collections
    assert_allclose(line.get_xydata().T, [[0, 1, 2], F([0, 1, 2])])
    assert band.get_paths()[0].vertices[:, 1].max() == pytest.approx(
        F(0) + F.error_at(0), abs=1e-15
    )
    assert (line.get_color(), ax.get_legend().texts[0].get_text()) == ("red", "sech")
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("v", "Cosine transform")


def test_a_transform_is_no_array(F):
    with pytest.raises(TypeError, match="is a function"):
        np.argmax(F)


def test_a_rule_knows_its_range():
    R = SECH.rule(8, 8)
    assert R.max_frequency == 4
    assert_array_equal(R.error_at([-4, 4, 4.1]), [R.error, R.error, np.inf])
    assert_array_equal(R.error_at(omega=[8 * np.pi, 26]), [R.error, np.inf])
    assert_array_equal(tq.sine_rule(np.ones((2, 5)), 2, 4).error_at(0.1), [np.inf] * 2)


def runs():
    y = xr.DataArray(np.exp(-np.outer(X, [1, 2])), coords={"t": X, "rate": [1, 2]})
    y["rate"].attrs["units"] = "1/s"
    return y.assign_coords(name=("rate", ["slow", "fast"]), day=5, row=("t", np.arange(X.size)))


def test_batch_dimensions_and_their_coordinates_survive():
    y = runs()
    F = pickle.loads(pickle.dumps(tq.cosine_from_samples(y, axis="t", sigma=0.1)))
    omega = xr.DataArray([0.0, 3.0], coords={"probe": ["a", "b"]})
    table = F.to_xarray(omega=omega)
    assert table["std"].dims == ("rate", "probe")
    assert set(table.coords) == {"rate", "name", "day", "probe", "omega"}
    assert table["rate"].identical(y["rate"])
    assert table["value"].sel(rate=2, probe="b") == pytest.approx(2 / 13, abs=1e-3)
    assert_array_equal(table["std"], F.std(omega=[0, 3]))
    with pytest.raises(ValueError, match="y has a label 'v'"):
        tq.cosine_from_samples(y.rename(rate="v"), axis="t").to_xarray([1])


def test_the_columns_of_a_dataframe_survive(ax):
    F = tq.cosine_from_samples(pd.DataFrame({"a": np.exp(-X), "b": 1j * np.exp(-X)}, index=X))
    assert list(F.to_xarray(0.1)["column"]) == ["a", "b"]
    labels = [line.get_label() for line in F.plot([0, 1], ax=ax).lines]
    assert labels == ["a, real", "a, imaginary", "b, real", "b, imaginary"]


def test_a_plot_names_its_signals_and_adds_std_to_the_band(ax):
    F = tq.cosine_from_samples(runs(), axis="t", sigma=0.1)
    F.plot(omega=[0, 1], ax=ax)
    assert [text.get_text() for text in ax.get_legend().texts] == ["rate = 1", "rate = 2"]
    top = ax.collections[0].get_paths()[0].vertices[:, 1].max()
    assert top == pytest.approx((F(0) + F.std(0) + F.error_at(0))[0])


@pytest.mark.parametrize(
    ("sign", "omega", "scales"),
    [
        (1, np.linspace(0, 50, 99), ("linear", "linear")),
        (1, np.linspace(0.01, 50, 99), ("linear", "linear")),
        (1, np.geomspace(1, 5, 99), ("linear", "linear")),
        (1, np.geomspace(1e-3, 1, 99), ("log", "linear")),
        (1, np.geomspace(50, 0.01, 99), ("log", "log")),
        (-1, np.geomspace(0.01, 50, 99), ("log", "linear")),
    ],
)
def test_log_axes_where_the_frequencies_call_for_them(ax, sign, omega, scales):
    tq.cosine_from_samples(sign * np.exp(-X), X, method="spline").plot(omega=omega, ax=ax)
    assert (ax.get_xscale(), ax.get_yscale()) == scales


def test_an_unknown_error_fills_the_view_of_a_new_figure():
    import matplotlib.pyplot as plt

    ax = tq.cosine_rule(SECH.f, 8, 8).plot(np.linspace(0, 4, 9))
    heights = ax.collections[0].get_paths()[0].vertices[:, 1]
    plt.close(ax.figure)
    assert -1 < heights.min() < 0 < 0.5 < heights.max() < 1
