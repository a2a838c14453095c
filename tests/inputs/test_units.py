"""Units, durations and masks: a unit is converted or refused, and never just dropped."""

import collections
import datetime
import pickle
from pathlib import Path

import astropy.nddata
import astropy.table
import astropy.time
import astropy.units as u
import dask.array as da
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from astropy.cosmology.units import littleh
from numpy.testing import assert_allclose

import trigquad as tq

X = np.linspace(0.5, 3, 6)
Y, SIGMA = X**2, np.arange(1.0, 7)
PLAIN = tq.sine_from_samples(Y, X, sigma=SIGMA)
PINT = pint.UnitRegistry()


def maker(name):
    if name != "unyt":
        return {"astropy": u.Quantity, "pint": PINT.Quantity}[name]
    unyt = pytest.importorskip("unyt")
    return lambda numbers, unit: (
        np.asarray(numbers, float) * unyt.Unit(unit.replace("cycle", "rev"))
    )


@pytest.fixture(params=["astropy", "pint", "unyt"])
def Q(request):
    return maker(request.param)


@pytest.fixture(params=[tq, tq.dask], ids=["in memory", "dask"])
def library(request):
    return request.param


def test_angles_become_radians(Q, library):
    assert_allclose(library.ndct([0, 1], Q([60, 180], "deg")), [0.5, -1])
    assert_allclose(library.ndst([0, 1], [Q(30, "deg"), Q(np.pi / 2, "rad")]), [0.5, 1])
    assert_allclose(library.ndct([0, 1], Q(2000, "mm/m")), np.cos(2))
    assert_allclose(tq.NdctPlan(2, Q([90], "deg")).theta, np.pi / 2)
    with pytest.raises(TypeError, match=r"theta is in (m|meter), but there is no unit to"):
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
    assert PLAIN(omega=Q(90, "deg")) == pytest.approx(PLAIN(omega=np.pi / 2))
    assert PLAIN(Q(90, "deg")) == pytest.approx(PLAIN(0.25))
    for unit in ("kHz", "deg/ms", "1/deg", "cycle/deg"):
        with pytest.raises(TypeError, match=r"v is in .*, but x has no unit to convert it to"):
            PLAIN(Q(0.5, unit))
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
    at = u.Quantity(0.05, "1/angstrom")
    assert tq.sine_from_samples(table["y"], table["x"])(at) == pytest.approx(PLAIN(0.5))
    y = xr.DataArray(PINT.Quantity(Y, "degC"), coords={"x": X})
    assert tq.sine_from_samples(y, sigma=PINT.Quantity(SIGMA, "K")).std(0.5) == pytest.approx(
        PLAIN.std(0.5)
    )
    image = astropy.nddata.NDDataArray(Y, unit="kPa")
    for y in (image, pd.Series(Y * u.kPa), xr.Variable("x", Y * u.kPa), da.from_array(Y * u.kPa)):
        for library in (tq, tq.dask):
            F = library.sine_from_samples(y, X, sigma=1000 * SIGMA * u.Pa)
            assert_allclose([F(0.5), F.std(0.5)], [PLAIN(0.5), PLAIN.std(0.5)])


def test_frequencies_within_other_containers(Q):
    F = tq.sine_from_samples(Y, Q(X, "ms"))
    assert_allclose(F(collections.deque([Q(500, "Hz")])), [PLAIN(0.5)])
    assert_allclose(F(np.ma.masked_invalid([500.0] * u.Hz)), [PLAIN(0.5)])
    with pytest.raises(ValueError, match="v has 1 masked value"):
        F(np.ma.array([1, 2] * u.Hz, mask=[False, True]))


def test_coordinates_are_compared_in_one_unit():
    def along(data, t, unit):
        return xr.DataArray(data, xr.Coordinates({"t": ("t", PINT.Quantity(t, unit))}, indexes={}))

    y = along(Y, X, "ms")
    F = tq.sine_from_samples(y, sigma=along(SIGMA[::-1], X[::-1] / 1000, "s"))
    assert F.std(500 * u.Hz) == pytest.approx(PLAIN.std(0.5))
    with pytest.raises(ValueError, match="the coordinate 't' of sigma does not hold"):
        tq.sine_from_samples(y, sigma=along(SIGMA, X, "s"))


def test_lazy_quantities_stay_lazy():
    def unread(block):
        raise AssertionError("it was computed")

    lazy = da.ones(6).map_blocks(unread, meta=np.empty(0))
    y = xr.DataArray(PINT.Quantity(lazy, "V"), coords={"x": X})
    F = tq.dask.sine_from_samples(y, PINT.Quantity(X, "ms"), sigma=PINT.Quantity(lazy, "mV"))
    assert F.std(PINT.Quantity(lazy, "Hz")).shape == (6,)
    F = tq.dask.sine_from_samples(Y, dx=0.5 * u.ms, x0=0.5 * u.ms)
    for at in (PINT.Quantity(da.full(2, 500.0), "Hz"), da.from_array([500.0, 500] * u.Hz)):
        assert_allclose(F(at), PLAIN(0.5))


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
        {"x": astropy.time.TimeDelta(np.arange(6) * u.us)},
        {"dx": astropy.time.TimeDelta(1 * u.us), "interval": (0, 5 * u.us)},
        {"y": pd.Series(Y, index.astype(object))},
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
        ({"dx": 1, "interval": (0, np.timedelta64(3, "ns"))}, TypeError, "interval is in seconds"),
        ({"x": astropy.time.Time(60000 + X, format="mjd")}, TypeError, "x holds dates"),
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
        lambda masked: tq.sine_from_samples(Y * u.km, X, sigma=masked),
        lambda masked: tq.dask.sine_from_samples(masked, X),
        lambda masked: tq.ndct(masked, 1),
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


SERIES = tq.chebyshev.approximate(np.sin, (0, 2))
PIECES = tq.chebyshev.piecewise(lambda x: np.abs(np.cos(x)), (0, 2))
DECAY = tq.cosine_transform(lambda x: np.exp(-x))
RULE = tq.exact.Sech().rule(8, 8)
# Each takes a quantity where there is no unit to convert it to, and must name this argument.
WITHOUT_A_UNIT = [
    ("v", DECAY),
    ("v", lambda q: DECAY([0, 1, q])),
    ("omega", lambda q: DECAY.error_at(omega=q)),
    ("v", DECAY.plan),
    ("v", DECAY.to_xarray),
    ("v", RULE),
    ("v", tq.exact.Sech().transform),
    ("v", lambda q: tq.dask.evaluate(DECAY, q)),
    ("v", tq.dask.sine_from_samples(Y, X)),
    ("x", RULE.reconstruct),
    ("x", SERIES),
    ("x", PIECES.error_at),
    ("x", tq.exact.Sech().decay.envelope),
    ("b", lambda q: PIECES.integral(0, q)),
    ("the other operand", lambda q: np.add(SERIES, [q])),
    ("the other operand", lambda q: np.maximum(PIECES, [q])),
    ("tol", lambda q: tq.cosine_transform(np.exp, q, interval=(0, 1))),
    (r"interval\[1\]", lambda q: tq.cosine_transform(np.exp, interval=(0, q))),
    (r"trusted\[1\]", lambda q: tq.cosine_transform(np.exp, trusted=(0, q))),
    ("breakpoints", lambda q: tq.cosine_transform(np.exp, interval=(0, 2), breakpoints=[0.5, q])),
    ("breakpoints", lambda q: tq.chebyshev.piecewise(np.exp, (0, 2), breakpoints=q)),
    ("theta", lambda q: tq.NdctPlan(2, q)),
    ("sigma", lambda q: tq.fourier_from_samples(Y, X, sigma=q)),
    ("interval", lambda q: tq.dask.cosine_from_samples(Y, X, interval=(q, 2))),
    ("window", lambda q: tq.cosine_from_samples(Y, X, window=Y * q)),
    ("window", lambda q: tq.dask.cosine_from_samples(Y, X, window=Y * q)),
    ("the result of window", lambda q: tq.cosine_from_samples(Y, X, window=lambda x: x * q)),
    ("the result of tail", lambda q: tq.sine_from_samples(Y, X, tail=lambda x: np.exp(-x) * q)),
]


@pytest.mark.parametrize(("name", "call"), WITHOUT_A_UNIT)
def test_a_unit_with_nothing_to_convert_it_to_is_refused(Q, name, call):
    with pytest.raises(TypeError, match=f"^{name} (is in .* no unit to convert it|must be a real)"):
        call(Q(1.0, "kHz"))


def test_the_x_of_a_function_is_in_radians(Q):
    right = Q(90, "deg")
    assert SERIES(right) == pytest.approx(1)
    assert_allclose(PIECES([0, 1, right]), [1, np.cos(1), 0], atol=1e-13)
    assert SERIES.integral(0, right) == pytest.approx(1)
    assert tq.cosine_transform(np.sin, interval=(0, right))(0) == pytest.approx(1)
    assert tq.chebyshev.piecewise(np.sin, (0, 2), breakpoints=right).breakpoints[1] == np.pi / 2
    assert (SERIES * [Q(50, "percent")])(1) == pytest.approx([np.sin(1) / 2])


@pytest.mark.parametrize(
    "linear",
    [
        tq.dct,
        tq.idstn,
        tq.dask.dct1,
        lambda y: tq.ndct(y, 0.3),
        lambda y: tq.dask.ndst(y, 0.3),
        lambda y: tq.NdctPlan(3, [1, 2, 3]).cos_adjoint(y),
        lambda y: tq.cosine_rule(y, 2, 2)(0.1),
        lambda y: tq.chebyshev.Series(y)(0.3),
        lambda y: tq.chebyshev.sampling_polynomial(y, 2)(0.3),
        lambda y: DECAY.plan([0, 1, 2]).adjoint(y),
    ],
)
def test_a_linear_result_is_in_the_unit_of_the_values(Q, linear):
    expected = linear([1, 2, 3])
    assert_allclose(linear(Q([1, 2, 3], "V")), expected)
    assert_allclose(linear([Q(1, "V"), 2, Q(3000, "mV")]), expected)


def test_the_values_of_a_function_are_in_the_unit_of_its_first(Q):
    calls = []

    def f(x):
        calls.append(x)
        return Q(np.exp(-x), "V") if len(calls) == 1 else Q(1000 * np.exp(-x), "mV")

    assert tq.cosine_transform(f)(omega=2) == pytest.approx(0.2)
    assert DECAY.plan(omega=2)(lambda x: Q(np.exp(-x), "V"))[0] == pytest.approx(0.2)
    by_scalars = tq.cosine_rule(lambda x: Q(1, "V") if x < 0.5 else Q(1000, "mV"), 2, 2)
    assert_allclose(by_scalars.samples, 1)


@pytest.mark.parametrize("window", [None, lambda x: 1 + 0 * x])
def test_a_head_and_a_tail_are_converted_to_the_unit_of_y(Q, window):
    def millivolts(x):
        return Q(1000 * np.exp(-x), "mV")

    x = np.linspace(1, 2, 201)
    ends = {"head": millivolts, "tail": millivolts, "window": window, "method": "spline"}
    F = tq.fourier_from_samples(Q(np.exp(-x), "V"), x, **ends)
    assert F(omega=2) == pytest.approx(1 / (1 + 2j), abs=1e-9)
    with pytest.raises(ValueError, match=r"the result of head is in m(V|illivolt), which cannot"):
        tq.fourier_from_samples(Q(np.exp(-x), "m"), x, **ends)


def test_a_fitted_law_takes_x_in_any_unit(Q):
    x = np.linspace(1, 3, 50)
    F = tq.cosine_from_samples(np.exp(-x), Q(x, "deg"), tail="exponential")
    assert F.tail(Q(0.1, "rad")) == pytest.approx(np.exp(-np.degrees(0.1)))


def latex_registry():
    registry = pint.UnitRegistry()
    registry.formatter.default_format = "~L"
    registry.define("smoot = 1.7018 m")
    return registry


DEG_F = PINT.degF  # pint lets nothing multiply it
LATEX = latex_registry()
STEP = u.Unit(0.123456789012 * u.nm)


@pytest.mark.parametrize(
    ("unit", "name", "frequency", "omega"),
    [
        (1 / u.AA, "omega", 0.2 * u.nm, 2),
        (u.rad / u.s, "omega", 2000 * u.ms, 2),
        (u.rad / u.s, "v", 2 * u.s, 2),
        (u.Hz, "v", np.timedelta64(500, "ms"), np.pi),
        (u.Mpc / littleh, "omega", 0.002 * littleh / u.kpc, 2),
        (u.imperial.inch, "omega", 1 / u.cm, 2.54),
        (STEP, "omega", 10 / u.nm, 1.23456789012),
        (u.def_unit("channel") * u.m, "omega", 2 / (u.def_unit("channel") * u.m), 2),
        (u.deg_C, "omega", 2 / u.K, 2),
        (u.deg_C, "omega", 1 / u.imperial.deg_F, 1.8),
        (u.ABmag, "omega", 0.002 / u.mmag, 2),
        (u.imperial.inch, "omega", 1 / PINT.cm, 2.54),
        (PINT.keV, "omega", 0.002 / u.eV, 2),
        (PINT.rpm, "omega", 30 * PINT.s, np.pi),
        (PINT.rpm, "v", 30 * PINT.s, np.pi),
        (PINT.s, "v", 30 * PINT.rpm, np.pi),
        (PINT.s, "omega", 30 * PINT.rpm, np.pi),
        (PINT.s, "v", 30 * PINT.count / PINT.minute, np.pi),
        (DEG_F, "omega", 1.8 / PINT.delta_degC, 1),
        (LATEX.nm, "omega", 0.2 / LATEX.angstrom, 2),
        (LATEX.smoot, "omega", 1 / LATEX.m, 1.7018),
    ],
    ids=str,
)
def test_units_that_no_text_spells(unit, name, frequency, omega):
    x = PINT.Quantity(X, unit) if unit is DEG_F else X * unit
    F = tq.sine_from_samples(Y, x)
    for copy in (F, pickle.loads(pickle.dumps(F))):
        assert copy(**{name: frequency}) == pytest.approx(PLAIN(omega=omega), rel=1e-13)


def test_the_same_unit_costs_no_rounding(Q):
    F = tq.sine_from_samples(Y, Q(X, "nm"))
    assert F(Q(0.3, "1/nm")) == PLAIN(0.3)


def test_single_precision_is_converted_in_double():
    F = tq.sine_from_samples(Y, X * u.imperial.inch)
    assert F(omega=np.float32([1]) / u.cm) == pytest.approx(PLAIN(omega=2.54), rel=1e-13)


@pytest.mark.parametrize(
    ("y", "sigma"),
    [
        (Y * u.ABmag, SIGMA * u.mag),
        (Y * u.ABmag, 1000 * SIGMA * u.mmag),
        (Y * u.ABmag, 0.4 * SIGMA * u.dex),
        (Y * u.deg_C, SIGMA * u.K),
        (Y * u.K, 1.8 * SIGMA * u.imperial.deg_F),
        (Y * u.V, PINT.Quantity(1000 * SIGMA, "mV")),
        (Y * u.percent, SIGMA / 100 * u.one),
        (Y, SIGMA * u.one),
        (PINT.Quantity(Y, "degC"), PINT.Quantity(SIGMA, "delta_degC")),
        (PINT.Quantity(Y, "degC"), PINT.Quantity(1.8 * SIGMA, "degF")),
        (PINT.Quantity(Y, "dBm"), PINT.Quantity(SIGMA, "dB")),
        (PINT.Quantity(Y, "count"), np.sqrt(PINT.Quantity(SIGMA**2, "count"))),
        (PINT.Quantity(Y, PINT.dB / PINT.km), PINT.Quantity(SIGMA, PINT.dB / PINT.km)),
    ],
    ids=lambda value: str(getattr(value, "unit", getattr(value, "units", "plain"))),
)
def test_sigma_is_a_difference(library, y, sigma):
    F = library.sine_from_samples(y, X, sigma=sigma)
    assert_allclose(F.std(0.5), PLAIN.std(0.5), rtol=1e-13)


def test_temperatures_of_unyt():
    Q = maker("unyt")
    F = tq.sine_from_samples([Q(Y, "degC"), Q(Y + 273.15, "K")], X, sigma=Q(1.8 * SIGMA, "degF"))
    assert_allclose([F(0.5), F.std(0.5)], [[PLAIN(0.5)] * 2, [PLAIN.std(0.5)] * 2])


@pytest.mark.parametrize(
    "rows",
    [
        lambda: [Y * u.ABmag, (Y * u.ABmag).to(u.Jy)],
        lambda: [Y * u.deg_C, (1.8 * Y + 32) * u.imperial.deg_F],
        lambda: [PINT.Quantity(Y, "dBm"), PINT.Quantity(Y - 30, "dBW")],
        lambda: [PINT.Quantity(Y, "degC"), (Y + 273.15) * u.K],
        lambda: [maker("unyt")(Y, "T"), maker("unyt")(1e4 * Y, "G")],
    ],
)
def test_conversions_that_are_no_factor(rows):
    assert_allclose(tq.sine_from_samples(rows(), X).y, [Y, Y])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"y": Y * u.ABmag, "sigma": 1 * u.Jy}, "sigma is in Jy"),
        ({"y": Y * u.Jy, "sigma": 1 * u.ABmag}, r"sigma is in mag\(AB\)"),
        ({"y": PINT.Quantity(Y, "mW"), "sigma": PINT.Quantity(1, "dBm")}, "sigma is in decibel"),
        ({"y": [Y * u.ABmag, PINT.Quantity(Y, "W")]}, "y is in watt"),
        ({"x": X * PINT.Hz, "interval": (1, 20 * PINT.rpm)}, "interval is in revolutions"),
    ],
)
def test_conversions_that_would_be_wrong(arguments, message):
    with pytest.raises(ValueError, match=f"{message}.*, which cannot be converted to"):
        tq.sine_from_samples(**{"y": Y, "x": X, **arguments})


def test_a_pickle_names_no_library_of_units(Q):
    data = pickle.dumps(tq.sine_from_samples(Q(Y, "kPa"), Q(X, "nm")))
    assert not any(name in data for name in (b"astropy", b"pint", b"unyt"))


def test_tables_that_were_pickled_with_the_name_of_their_unit():
    kept = Path(__file__).parents[1] / "stored" / "format_2_units.pickle"
    nanometres, of_pint, durations, inches = (F for F, _ in pickle.loads(kept.read_bytes()))
    for F in (nanometres, of_pint, pickle.loads(pickle.dumps(nanometres))):
        for at in (0.05 / u.AA, 0.05 / PINT.angstrom, 0.5):
            assert F(at) == pytest.approx(PLAIN(0.5))
    assert durations(30 * PINT.rpm) == pytest.approx(PLAIN(0.5))
    with pytest.raises(ValueError, match="pickled with only the name of x's unit, 'inch'"):
        inches(1 / u.cm)
