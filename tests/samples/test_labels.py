"""Units, durations, masks and labels: what other libraries attach to an array."""

import datetime
import pickle

import astropy.table
import astropy.units
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import trigquad as tq

X = np.linspace(0.5, 3, 6)
Y, SIGMA = X**2, np.arange(1.0, 7)
PLAIN = tq.sine_from_samples(Y, X, sigma=SIGMA)
PINT = pint.UnitRegistry()


@pytest.fixture(params=[astropy.units.Quantity, PINT.Quantity], ids=["astropy", "pint"])
def Q(request):
    return request.param


@pytest.fixture(params=[tq, tq.dask], ids=["in memory", "dask"])
def library(request):
    return request.param


def test_angles_become_radians(Q, library):
    assert_allclose(library.ndct([0, 1], Q([60, 180], "deg")), [0.5, -1])
    assert_allclose(library.ndst([0, 1], [Q(30, "deg"), Q(np.pi / 2, "rad")]), [0.5, 1])
    assert_allclose(library.ndct([0, 1], Q(2000, "mm/m")), np.cos(2))
    assert_allclose(tq.NdctPlan(2, Q([90], "deg")).theta, np.pi / 2)
    with pytest.raises(ValueError, match=r"theta is in (m|meter), which cannot .* to radians"):
        library.ndct([0, 1], Q(1, "m"))


def test_frequencies_take_the_unit_of_x_and_sigma_that_of_y(Q, library):
    F = library.sine_from_samples(Q(Y, "kPa"), Q(X, "nm"), sigma=Q(1000 * SIGMA, "Pa"))
    for copy in (F, pickle.loads(pickle.dumps(F))):
        assert_allclose(copy(omega=Q(0.2, "1/angstrom")), PLAIN(omega=2))
        assert_allclose(copy.std(Q([0.05], "1/angstrom")), PLAIN.std([0.5]))
        assert_allclose(copy(0.5), PLAIN(0.5))
    with pytest.raises(ValueError, match=r"v is in .*, which cannot be converted to 1/\(n"):
        F(Q(1, "Hz"))
    with pytest.raises(ValueError, match="sigma is in"):
        library.sine_from_samples(Q(Y, "kPa"), X, sigma=Q(1, "m"))


def test_results_are_plain_numbers(Q):
    F = tq.sine_from_samples(Q(Y, "kPa"), Q(X, "nm"))
    assert type(F(Q([0.1], "1/nm"))) is type(F.x) is type(F.y) is np.ndarray
    assert_allclose(tq.dask.evaluate(F, Q([0.05], "1/angstrom")), PLAIN([0.5]))
    assert_allclose(F.to_xarray(Q([0.05], "1/angstrom"))["v"], 0.5)


@pytest.mark.parametrize(
    ("name", "number", "unit", "omega"),
    [
        ("v", 0.5, "kHz", np.pi),
        ("v", 500, "cycle/s", np.pi),
        ("v", 2000, "rad/s", 2),
        ("omega", 2000, "rad/s", 2),
        ("omega", 2000, "1/s", 2),
        ("omega", 90, "deg/ms", np.pi / 2),
    ],
)
def test_frequencies_that_name_their_angle(Q, name, number, unit, omega):
    F = tq.sine_from_samples(Y, Q(X, "ms"))
    assert F(**{name: Q(number, unit)}) == pytest.approx(PLAIN(omega=omega))


def test_without_a_unit_for_x_only_the_angle_is_converted(Q):
    assert PLAIN(omega=Q(90, "deg/ms")) == pytest.approx(PLAIN(omega=np.pi / 2))
    assert PLAIN(Q(0.5, "kHz")) == PLAIN(0.5)
    assert tq.sine_from_samples(Y, Q(X, "deg"))(Q(0.5, "1/deg")) == pytest.approx(PLAIN(0.5))


def test_steps_intervals_and_lists_are_converted(Q, library):
    expected = tq.sine_from_samples(Y, X, interval=(1, 2.5))(0.5)
    F = library.sine_from_samples(
        [Q(Y, "kPa"), Q(1000 * Y, "Pa")],
        dx=Q(0.5, "nm"),
        x0=Q(5, "angstrom"),
        interval=(1, Q(25, "angstrom")),
    )
    assert_allclose(F(Q(0.05, "1/angstrom")), [expected] * 2)


def test_quantities_within_other_containers():
    table = astropy.table.Table({"x": X, "y": Y}, units={"x": "nm", "y": "kPa"})
    at = astropy.units.Quantity(0.05, "1/angstrom")
    assert tq.sine_from_samples(table["y"], table["x"])(at) == pytest.approx(PLAIN(0.5))
    y = xr.DataArray(PINT.Quantity(Y, "degC"), coords={"x": X})
    assert tq.sine_from_samples(y, sigma=PINT.Quantity(SIGMA, "K")).std(0.5) == pytest.approx(
        PLAIN.std(0.5)
    )
    with pytest.raises(ValueError, match="v is in 1 / Angstrom, which cannot"):
        tq.sine_from_samples(Y, PINT.Quantity(X, "furlong"))(at)


def test_durations_count_in_seconds(library):
    expected = tq.sine_from_samples(Y, dx=1e-6)(1e5)
    index = pd.to_timedelta(np.arange(6), "us")
    for arguments in [
        {"dx": np.timedelta64(1000, "ns")},
        {"dx": datetime.timedelta(microseconds=1)},
        {"dx": pd.Timedelta(1000, "ns"), "interval": (index[0], index[-1])},
        {"x": index},
        {"x": index.to_numpy()},
        {"x": list(index)},
        {"y": pd.Series(Y, index)},
        {"y": xr.DataArray(Y, coords={"t": index})},
    ]:
        F = library.sine_from_samples(**{"y": Y, **arguments})
        assert_allclose([F(1e5), F(PINT.Quantity(100, "kHz"))], expected)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"x": pd.date_range("2026", periods=6)}, TypeError, "x holds dates.*x - x"),
        ({"x": pd.date_range("2026", periods=6, tz="UTC")}, TypeError, "x holds dates"),
        ({"dx": np.timedelta64(1, "M")}, ValueError, "dx is in months or years"),
        ({"dx": PINT.Quantity(1, "m"), "x0": pd.Timedelta(1)}, ValueError, "x0 is in seconds"),
        ({"dx": 1, "interval": (0, np.timedelta64(3, "ns"))}, TypeError, "must be a real number"),
    ],
)
def test_times_that_are_refused(arguments, error, message):
    with pytest.raises(error, match=message):
        tq.sine_from_samples(Y, **arguments)


class Variable:
    """As those of netCDF4."""

    def __array__(self, dtype=None, copy=None):
        return np.ma.masked_equal([1.0, 2, -999, 4, 5, 6], -999)


@pytest.mark.parametrize(
    "call",
    [
        lambda masked: tq.sine_from_samples(masked, X),
        lambda masked: tq.sine_from_samples([Y, masked], X),
        lambda masked: tq.sine_from_samples(Y, X, sigma=masked),
        lambda masked: tq.dask.sine_from_samples(masked, X),
        lambda masked: tq.ndct([1], masked),
        tq.dct1,
        tq.chebyshev.Series,
    ],
)
@pytest.mark.parametrize(
    "masked", [Variable(), astropy.table.MaskedColumn(Y, mask=X == 1.5, unit="m")]
)
def test_a_mask_behind_another_object_is_refused(call, masked):
    with pytest.raises(ValueError, match=r"1 masked value, at index (2|\(1, 2\))"):
        call(masked)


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
    "index", [pd.RangeIndex(10, 40, 10), pd.RangeIndex(1, 4), pd.RangeIndex(3, name="t")]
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
