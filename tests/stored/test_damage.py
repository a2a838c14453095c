"""A damaged pickle is refused with the name of its field, and never harms the process."""

import math
import os
import pickle
import re

import numpy as np
import pytest

import trigquad as tq
from stored import damage
from stored.damage import Record
from trigquad import _stored
from trigquad._functions.older_formats import _RENAMED


@pytest.fixture(scope="module")
def records():
    return damage.records()


def changed(value, path, change):
    """Each copy of the value in which `change` has replaced what one match of the path leads to."""
    if not path:
        yield change(value)
    elif isinstance(value, Record):
        yield from (value._replace(state=state) for state in changed(value.state, path, change))
    elif isinstance(value, dict) and path[0] in value:
        yield from (value | {path[0]: new} for new in changed(value[path[0]], path[1:], change))
    elif isinstance(value, list | tuple):
        for k, item in enumerate(value):
            for new in changed(item, path, change):
                yield type(value)([*value[:k], new, *value[k + 1 :]])


def with_each_name(value, edit, path=()):
    """The path to each name, and a copy in which `edit(fields, name)` has replaced its dict."""
    if isinstance(value, Record):
        for own, state in with_each_name(value.state, edit, (value.kind, value.version)):
            yield own, value._replace(state=state)
    elif isinstance(value, dict):
        for name, item in value.items():
            yield (*path, name), edit(value, name)
            for own, new in with_each_name(item, edit, (*path, name)):
                yield own, value | {name: new}
    elif isinstance(value, list | tuple):
        for k, item in enumerate(value):
            for own, new in with_each_name(item, edit, path):
                yield own, type(value)([*value[:k], new, *value[k + 1 :]])


def edited(records, edit):
    """One pickle for each field of each version of each kind."""
    found = dict(pair for record in records for pair in with_each_name(record, edit))
    assert {path[0] for path in found} == {r.kind for r in records if r.state} | {
        "transform panels",
        "transform rule",
        "transform slow tail error",
    }
    # That one is no longer read.
    return [(path, pickle.dumps(one)) for path, one in found.items() if path[-1] != "wave_width"]


def assert_refused(data, name, problem):
    # The core has today's name for a field of an older format.
    names = f"({re.escape(name)}|{re.escape(_RENAMED.get(name, name))})"
    message = f"^the pickle of this .* is damaged: the field '(.*\\.)?{names}' {problem}"
    with pytest.raises(ValueError, match=message):
        pickle.loads(data)


def test_one_changed_letter_in_any_name_is_refused(records):
    def misspelt(fields, name):
        return {key[:-1] + "Q" if key == name else key: value for key, value in fields.items()}

    for (*_, name), data in edited(records, misspelt):
        assert_refused(data, name[:-1] + "Q", "is unknown")


def test_only_the_fields_that_were_added_later_may_be_missing(records):
    def without(fields, name):
        return {key: value for key, value in fields.items() if key != name}

    for (kind, version, *_, name), data in edited(records, without):
        was_open = (kind, version) in (("transform", 2), ("transform plan", 1))
        if was_open and name in ("bend", "chirp", "is_slow", "tolerances"):
            damage.use(pickle.loads(data))
        else:
            assert_refused(data, name, "is missing")


def test_a_wrong_type_in_any_field_is_refused(records):
    for (*_, name), data in edited(records, lambda fields, name: fields | {name: b"text"}):
        assert_refused(data, name, "has a wrong type")


def shorter(items):
    return items[:-1]


def backwards(items):
    return items[::-1].copy()


def with_cell(column, value):
    def change(table):
        table = table.copy()
        table[1, column] = value
        return table

    return change


CORE, PLAN, TABLE = "transform", "transform plan", "sampled transform"
PIECES = "piecewise chebyshev series"
NO_EXPANSION = {"beyond": "expansion", "expansions": []}
NO_PANELS = {"lower": np.empty(0), "upper": np.empty(0)}
# The kind, the path to a field, its new value or a function of the old one, and the message.
INCONSISTENT = [
    (CORE, "_shape", (7,), "'_shape' does not fit the components"),
    (CORE, "_dtype", "f", "'_dtype' does not fit the values"),
    (CORE, "method", "other", "'method' is unknown"),
    (CORE, "error", math.nan, "'error' is out of range"),
    (CORE, "_core.summands.components", 9, "'summands.components' is out of range"),
    (CORE, "_core.summands.parts", 0, "'summands.parts' is out of range"),
    (CORE, "_core.summands.pieces.terms", 25, "'terms' is out of range"),
    (CORE, "_core.summands.pieces.signals", 9, "'signals' is out of range"),
    (CORE, "_core.summands.pieces.coefficients", shorter, "'coefficients' has a wrong size"),
    (CORE, "_core.summands.pieces.upper", lambda x: x - 1e9, "ends do not ascend"),
    (CORE, "_core.summands.tails.component", 1, "'tails.component' is out of range"),
    (
        CORE,
        "_core.summands.tails.expansion.terms.logs",
        -1,
        "'expansion.terms.logs' is out of range",
    ),
    (
        CORE,
        "_core.summands.point_masses.dipoles",
        shorter,
        "'point_masses.dipoles' has a wrong size",
    ),
    (CORE, "_core.summands.windows.rest", shorter, "'windows.rest' has a wrong size"),
    (CORE, "_core.summands.errors.bands.order", 2**30, "'bands.order' is out of range"),
    (CORE, "_core.tolerances", np.ones(9), "'tolerances' has a wrong size"),
    (CORE, "_core.rule.parity", "other", "'rule.parity' is out of range"),
    (CORE, "_core.rule.L", 2**63, "'rule.samples' has a wrong size"),
    (CORE, "_errors", np.ones((1, 1)), "'_errors' must have one axis"),
    (CORE, "_parts.coefficients", np.ravel, "'coefficients' must have four axes"),
    (CORE, "_parts.allowance", shorter, "'allowance' does not fit coefficients"),
    (CORE, "_slow_error.bend", shorter, "'bend' does not fit level"),
    (CORE, "_slow_error.corners", shorter, "'errors' does not fit corners and level"),
    (PLAN, "frequencies", np.array([math.nan]), "'frequencies' must hold finite doubles"),
    (PLAN, "state.options", None, "'options' is missing"),
    (PLAN, "state.options.order_at_zero", 3, "'options.order_at_zero' is out of range"),
    (PLAN, "state.options.resolution", 1e-300, "resolution must be from"),
    (PLAN, "state.nodes", lambda old: old | NO_PANELS, "'nodes' has no panels"),
    (PLAN, "state.nodes.breakpoints", backwards, "'nodes.breakpoints' must ascend"),
    (PLAN, "state.nodes.ends.beyond", "other", "'nodes.ends.beyond' is out of range"),
    (PLAN, "state.layout.ends.closure", 6, "'beyond' is out of range"),
    (PLAN, "state.nodes.ends.waves.wavenumber", -1.0, "'ends.waves' is out of range"),
    (
        PLAN,
        "state.nodes.ends.expansions.noise.growth.levels",
        np.ones(1),
        "levels' has a wrong size",
    ),
    (CORE, "_core.summands.pieces.wavenumber", math.nan, "'pieces.wavenumber' is out of range"),
    (PLAN, "state.nodes.ends.sign", 0, "'ends.sign' is out of range"),
    (PLAN, "state.nodes.ends.breakpoint", math.nan, "'ends.breakpoint' is out of range"),
    (PLAN, "state.nodes.ends.edge", -1.0, "'ends.edge' is out of range"),
    (
        PLAN,
        "state.nodes.ends",
        lambda ends: [end | NO_EXPANSION for end in ends],
        "'ends.(expansions|edge)'",
    ),
    (PLAN, "state.nodes.ends.expansions.limit", math.nan, "'expansions.limit' is out of range"),
    (PLAN, "state.nodes.ends.expansions.expansion.terms", [], "'expansion.terms' has a wrong size"),
    (
        PLAN,
        "state.nodes.ends.expansions.expansion.terms.damping",
        1e-300,
        "damping' is out of range",
    ),
    (TABLE, "x", backwards, "'x' must ascend"),
    (TABLE, "y", lambda y: y[..., 1:].copy(), "'y' does not fit x"),
    (TABLE, "y", lambda y: y.astype(int), "'y' must hold finite doubles"),
    (TABLE, "sigma", np.ones(3), "'sigma' does not fit y"),
    (TABLE, "_steps", lambda steps: steps and (steps[0], 1e-9), "'_steps' does not fit x"),
    (TABLE, "_interval", (0.0, 1e9), "interval .* reaches more than one step past"),
    (TABLE, "_labels", (("a", "b", "c"), ()), "'_labels' does not fit y"),
    (TABLE, "_tail", (None, None), "'_tail' lacks its (co)?sine"),
    ("rule", "P", 254, "'samples' does not fit P and L"),
    ("rule", "_eps", 0.0, "'_eps' is out of range"),
    ("ndct plan", "eps", 1.0, "eps must be from"),
    ("chebyshev series", "coef", np.empty(0), "'coef' is empty"),
    ("chebyshev series", "interval", (1.0, 1.0), "interval must be"),
    (PIECES, "_table", np.ravel, "'_table' has a wrong shape"),
    (PIECES, "_coef", shorter, "'_coef' does not fit _table"),
    (PIECES, "_table", with_cell(1, 1e300), "'_table' has pieces that do not join"),
    (PIECES, "_table", with_cell(3, -1e300), "'_table' has a piece on the wrong side"),
    (PIECES, "_table", with_cell(4, -1), "'_table' has an error out of range"),
    ("convergence study", "upper", shorter, "'upper' does not fit P"),
    ("exponential decay", "r", -1.0, "r must be positive"),
    ("poles expansion", "orders", (2**30, 1), "orders must be from"),
    ("poles expansion", "weights", shorter, "'poles' does not fit the other fields"),
    ("rational pair", "poles", (1j,), "'poles' does not fit the other fields"),
]


@pytest.mark.parametrize(("kind", "path", "new", "message"), INCONSISTENT)
def test_fields_that_contradict_each_other_are_refused(records, kind, path, new, message):
    change = new if callable(new) else lambda _: new
    pickles = [
        data
        for record in records
        if record.kind == kind
        for copy in changed(record, path.split("."), change)
        if (data := pickle.dumps(copy)) != pickle.dumps(record)
    ]
    assert pickles
    for data in pickles:
        with pytest.raises(ValueError, match=f"is damaged: .*{message}"):
            pickle.loads(data)


def test_a_power_on_a_straight_piece_is_refused():
    restore, (kind, version, state) = tq.chebyshev.piecewise(np.abs).__reduce__()
    with pytest.raises(ValueError, match="'_table' has an exponent out of range"):
        restore(kind, version, state | {"_table": with_cell(6, 0.5)(state["_table"])})


def test_an_array_whose_dtype_has_damaged_flags_is_refused():
    dtype = np.dtype(float, copy=True)
    needs_python = 0x10
    dtype.__setstate__((*dtype.__reduce__()[2][:-1], needs_python))
    state = {"n": 3, "theta": np.ones(2, dtype), "eps": 1e-9}
    with pytest.raises(ValueError, match="is damaged: the field 'theta' has a wrong type"):
        _stored.restore("ndct plan", 1, state)


@pytest.mark.parametrize("arguments", [(1, 1, {}), ("rule", 0, {}), ("rule", 1, None)])
def test_a_damaged_heading_is_refused(arguments):
    with pytest.raises(ValueError, match="is damaged: it lacks a kind, a version or its fields"):
        _stored.restore(*arguments)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_damaged_byte_does_no_harm():
    """benchmarks/test_damaged_pickles.py has the long sweep."""
    outcomes, faults = damage.sweep_in_new_process(80, seed=1)
    assert not faults
    assert outcomes["value"] > 0 < outcomes["refused"]
