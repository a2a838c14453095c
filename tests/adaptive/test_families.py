"""A few cases of each random family, and the classical tables. benchmarks/ has the long sweeps."""

import pytest

from adaptive import classical, end_families, families


@pytest.mark.parametrize("name", families.FAMILIES)
def test_an_ordinary_family_is_always_right(name):
    assert families.count(name, range(30)) == {"right": 30}


@pytest.mark.parametrize("name", end_families.FAMILIES)
def test_an_end_is_never_wrong_and_mostly_right(name):
    outcomes = families.count(name, range(5), end_families.FAMILIES)
    assert outcomes["wrong"] == 0
    # A fine tolerance is refused where exponentials cancel, which leave too few digits.
    assert outcomes["right"] >= (1 if name == "exploding" else 4)


def test_the_classical_tables():
    outcomes = {str(pair): pair.outcome() for pair in classical.PAIRS}
    assert len(outcomes) >= 150
    # Airy's function speeds up too slowly for a window to reach the highest frequencies.
    # exp(−x²)·erfi(x) overflows at 26, which leaves an error estimate just above the tolerance.
    missed = {name: outcome for name, outcome in outcomes.items() if outcome != "met"}
    assert "wrong" not in missed.values()
    assert set(missed) <= {str(classical.PAIRS[63]), str(classical.PAIRS[169])}
