"""The reported error covers the true one, on every pair of the corpus."""

import functools

import numpy as np
import pytest

import trigquad as tq
from adaptive.corpus import PAIRS, TOLERANCES
from adaptive.families import unwarned


@functools.cache
def outcome(pair, tol):
    try:
        return pair.transform(tol), True
    except tq.ConvergenceError as error:
        return error.result, False


@pytest.mark.parametrize("tol", TOLERANCES)
@pytest.mark.parametrize("pair", PAIRS, ids=str)
def test_the_error_is_covered(pair, tol):
    F, converged = outcome(pair, tol)
    reported = F.error_at(omega=pair.omegas)
    assert (np.abs(unwarned(F, pair.omegas) - pair.truth) <= reported).all()
    assert (reported <= F.error).all()
    if pair.kind == "slow tail":
        assert converged
        assert (reported[pair.omegas >= (100 if tol < 1e-8 else 1e-3)] <= tol).all()
    else:
        assert (F.error <= tol) == converged


@pytest.mark.filterwarnings("ignore::trigquad.AccuracyWarning")
@pytest.mark.parametrize("pair", PAIRS, ids=str)
def test_turns_and_negative_frequencies(pair):
    F, _ = outcome(pair, 1e-8)
    sign = 1 if pair.parity == "cosine" else -1
    v = -pair.omegas / (2 * np.pi)
    assert (np.abs(sign * F(v) - pair.truth) <= F.error_at(v) + 1e-15 * np.abs(pair.truth)).all()


def test_nearly_all_converge():
    assert len(PAIRS) >= 60
    missed = {(str(pair), tol) for pair in PAIRS for tol in TOLERANCES if not outcome(pair, tol)[1]}
    # There the rounding of 7x alone puts 1e-12 into ∫|f − p|.
    assert missed <= {("cosine of exp(−x/50)·cos 7x", 1e-12)}
