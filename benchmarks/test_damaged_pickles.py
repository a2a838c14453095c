"""The long sweep of pickles with one damaged byte, over every kind and every stored format."""

from stored import damage


def test_ten_thousand_damaged_pickles(note):
    outcomes, faults = damage.sweep_in_new_process(10_000, seed=0)
    note(f"damaged pickles: {outcomes}")
    assert not faults
