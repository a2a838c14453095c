"""What any release has pickled still opens, and answers as it did."""

import dataclasses
import io
import pickle
from pathlib import Path

import numpy as np
import pytest

import trigquad as tq
from stored.objects import POINTS, answers, magnified, make_objects
from trigquad import _stored
from trigquad._tables.model import is_given_function

HERE = Path(__file__).parent
KEPT = sorted(HERE.glob("format_*.pickle"))

# The sine transform of 1/(1 + x) at the points of `answers`, by mpmath.
SLOW_SINE = np.array([1.00974539735233, 0.416346253402119, 0.16823064294182])


def assert_answers(stored, expected):
    found = answers(stored)
    assert expected
    for name, value in expected.items():
        exact = isinstance(value, str | bool | int | None)
        # A plan measures its errors anew, and they are mostly the round-off of a fit.
        # The kept noise of a fitted tail came from a difference quotient.
        rel = {"errors": 0.1, "std": 1e-6, "cov": 1e-6}.get(name, 1e-9)
        wanted = (
            value if exact else pytest.approx(value, rel=rel, abs=1e-13 + magnified(name, expected))
        )
        assert found[name] == wanted, (stored, name)


def errors_of_a_new_table(F):
    """A table is stored without its errors, which are estimated anew."""
    positions = {"x": F.x} if F._steps is None else {"x0": F._steps[0], "dx": F._steps[1]}
    make = getattr(tq, f"{F.parity}_from_samples")
    ends = {"head": F._head, "tail": F._tail}
    laws = {side: end for side, end in ends.items() if not is_given_function(end)}
    new = make(F.y, **positions, **laws, method=F.method, interval=F._interval, sigma=F.sigma)
    given = [T for side in ends.keys() - laws.keys() for T in ends[side] if T is not None]
    return {
        "error": new.error + sum(T.error for T in given),
        "error_at": new.error_at(POINTS) + sum(T.error_at(POINTS) for T in given),
    }


@pytest.mark.parametrize("path", KEPT, ids=lambda path: path.stem)
def test_kept_pickles_answer_as_they_did(path):
    for stored, expected in pickle.loads(path.read_bytes()):
        if path.stem == "format_1" and isinstance(stored, tq.Transform) and stored.parity == "sine":
            # The kept values have an evaluation error of 2e-8, which their tolerance allowed.
            assert (np.abs(expected["__call__"] - SLOW_SINE) <= expected["error_at"]).all()
            expected["__call__"] = SLOW_SINE
        if isinstance(stored, tq.SampledTransform):
            expected |= errors_of_a_new_table(stored)
        if isinstance(stored, tq.SampledBesselTransform | tq.SampledHilbertTransform):
            # Their errors are estimated anew too.
            assert stored.error_at(POINTS) == pytest.approx(expected.pop("error_at"), rel=0.5)
        assert_answers(stored, expected)


def test_an_old_table_loses_its_flat_error_and_the_new_one_holds():
    """The sample is a spline of exp(−x) on (0, 8), of format 1, as format 2 pickled it again."""
    ((F, then),) = pickle.loads((HERE / "format_2_plain_errors.pickle").read_bytes())
    rate = 1 + 2j * np.pi * POINTS
    assert (np.abs(F(POINTS) - (-np.expm1(-8 * rate) / rate).real) <= F.error_at(POINTS)).all()
    assert np.ptp(then["error_at"]) == 0 < np.ptp(F.error_at(POINTS))
    assert b"_plain_errors" not in pickle.dumps(F)


def test_a_stored_table_keeps_a_law_that_would_now_be_refused():
    x = np.linspace(1, 30, 600)
    y = x**-2 * (1 + 0.3 * np.cos(4 * x))
    with pytest.raises(ValueError, match="they oscillate"):
        tq.cosine_from_samples(y, x, tail=("power", -2))
    bare = tq.cosine_from_samples(y, x)
    F = pickle.loads(pickle.dumps(dataclasses.replace(bare, _tail=("power", -2.0))))
    assert F(0) - bare(0) == pytest.approx(1 / 30, rel=0.4)
    assert F.error == F.error_at(1) == np.inf


def test_every_version_of_every_kind_is_kept(monkeypatch):
    seen, restore = set(), _stored.restore

    def noting(kind, version, state):
        seen.add((kind, version))
        return restore(kind, version, state)

    monkeypatch.setattr(_stored, "restore", noting)
    for path in KEPT:
        pickle.loads(path.read_bytes())
    kinds = _stored._KINDS.items()
    assert seen == {(kind, n) for kind, cls in kinds for n in range(1, cls._version + 1)}


def test_pickles_name_no_class_of_ours():
    """Or a private class could never move."""

    class Unpickler(pickle.Unpickler):
        def find_class(self, module, name):
            assert not module.startswith("trigquad") or name == "restore"
            return super().find_class(module, name)

    for stored in make_objects():
        copy = Unpickler(io.BytesIO(pickle.dumps(stored))).load()
        assert_answers(copy, answers(stored))
        arrays = [value for value in vars(copy).values() if isinstance(value, np.ndarray)]
        assert not any(array.flags.writeable for array in arrays)


def test_a_newer_format_asks_for_an_upgrade():
    restore, (kind, version, state) = tq.decay.Compact(1).__reduce__()
    with pytest.raises(ValueError, match="newer trigquad"):
        restore(kind, version + 1, state)
