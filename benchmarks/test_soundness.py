"""`certify=True` on generated code: no formula and no certificate may be wrong.

TRIGQUAD_FIRST_SEED=400000 moves the sweeps to other seeds.
"""

import os
from collections import Counter

import pytest

from proofs.random_comparisons import check_series, check_transform, random_comparison
from proofs.random_programs import check_certificate, check_tracer, random_program

FIRST = int(os.environ.get("TRIGQUAD_FIRST_SEED", "300000"))
SWEEPS = {
    "programs, by the tracer alone": (5000, random_program, check_tracer),
    "programs, by whole proofs": (
        5000,
        lambda s: random_program(s, unseen=True),
        check_certificate,
    ),
    "comparisons, in transforms": (2000, random_comparison, check_transform),
    "comparisons, in piecewise series": (300, random_comparison, check_series),
}


@pytest.mark.parametrize("name", SWEEPS)
def test_nothing_is_wrong(name, note):
    count, generate, check = SWEEPS[name]
    outcomes = Counter(check(generate(seed)) for seed in range(FIRST, FIRST + count))
    note(f"{count} {name}: " + ", ".join(f"{n} {what}" for what, n in outcomes.most_common()))
