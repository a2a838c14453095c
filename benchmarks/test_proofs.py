"""`certify=True`: what it covers, what it costs, and random formulas against mpmath.

TRIGQUAD_SEEDS=400:600 picks a part of the 2,000 random formulas.
"""

import math
import os
import statistics
import time
from functools import partial

import numpy as np
from flint import arb, ctx

import trigquad as tq
from adaptive.corpus import PAIRS
from arb_peer import FUNCTIONS, by_arb
from proofs.random_formulas import random_case, true_error
from proofs.test_transforms import heston
from proofs.test_waves import PAIRS as WAVE_PAIRS
from proofs.twins import twins

TOL = 1e-9
INTEGRABLE = [pair for pair in PAIRS if pair.kind != "slow tail" and "math." not in pair.name]
# One parity of each scalar function, since both take the same work.
RACED = list({pair.name: pair for pair in INTEGRABLE[::-1] if pair.name in FUNCTIONS}.values())
SEEDS = range(*map(int, os.environ.get("TRIGQUAD_SEEDS", "0:2000").split(":")))


def test_the_corpus_is_certified(note):
    for pair in INTEGRABLE:
        F = pair.transform(TOL, certify=True)
        assert F.certified
        assert np.abs(F(omega=pair.omegas) - pair.truth).max() <= F.error <= TOL
    note(f"certified at {TOL}: all {len(INTEGRABLE)} absolutely integrable pairs written in NumPy")


def truncated(pair, F):
    """Arb is given the stretch that the proof has covered with panels, and the breakpoints."""
    with ctx.workprec(1200):
        parts = F._core.state()["summands"]["pieces"]
        lower = min(arb(part["origin"]) + part["lower"][0] for part in parts)
        upper = max(arb(part["origin"]) + part["upper"][-1] for part in parts)
    return [
        lower,
        *(arb(x) for x in pair.options.get("breakpoints", ()) if lower < x < upper),
        upper,
    ]


def test_against_arb(note, least_times):
    ratios, met = {}, []
    for pair in RACED:
        many, few = (np.geomspace(1e-2, 1e2, count) / pair.unit for count in (10**6, 10))
        edges = truncated(pair, pair.transform(TOL, certify=True))
        (ours,) = least_times(
            lambda p=pair, w=many: p.transform(TOL, certify=True)(omega=w), rounds=2
        )
        start = time.perf_counter()
        balls = [by_arb(pair.name, pair.parity, edges, omega, TOL) for omega in few.tolist()]
        ratios[pair.name] = (time.perf_counter() - start) / ours
        for ball, truth in zip(balls, pair.values(few), strict=True):
            assert not abs(ball - complex(truth)) > TOL
        if all(ball.rad() <= TOL for ball in balls):
            met.append(ratios[pair.name])
    note(
        f"Arb at 10 frequencies over a proof and 10⁶, geometric mean of {len(ratios)} functions: "
        f"{statistics.geometric_mean(ratios.values()):.2f}×; of the {len(met)} on which Arb meets "
        f"the tolerance: {statistics.geometric_mean(met):.2f}×"
    )
    note("    " + ", ".join(f"{name} {ratio:.2g}" for name, ratio in ratios.items()))


def test_against_the_estimate(note, least_times):
    ratios, proofs, evaluations = {}, [], []
    for pair in RACED:
        proved, estimated = least_times(
            lambda p=pair: p.transform(TOL, certify=True), lambda p=pair: p.transform(TOL), rounds=3
        )
        (estimated,) = least_times(lambda p=pair: p.transform(TOL), rounds=10)  # with warm caches
        ratios[pair.name] = proved / estimated
        proofs.append(proved)
        both, omega = (
            (pair.transform(TOL, certify=c) for c in (True, False)),
            np.geomspace(1e-2, 1e3, 10**5),
        )
        times = least_times(*(lambda F=F, w=omega / pair.unit: F(omega=w) for F in both), rounds=3)
        evaluations.append(times[0] / times[1])
    mean = statistics.geometric_mean
    note(
        f"a proof takes {mean(proofs) * 1e3:.1f} ms, {mean(ratios.values()):.0f} times as long as "
        f"an estimate, and its evaluation {mean(evaluations):.2f} times (geometric means)"
    )
    note("    " + ", ".join(f"{name} {ratio:.0f}" for name, ratio in ratios.items()))


def test_oscillating_tails_against_heston(note, least_times):
    def of_heston():
        return tq.fourier_transform(heston, 1e-8, interval=(0, math.inf), certify=True)

    assert of_heston().certified
    for name in "sinc²", "sphere", "q·sphere", "disc":
        transform, f, truth, k = WAVE_PAIRS[name]
        prove = partial(transform, f, 1e-8, certify=True)
        F, omega = prove(), np.linspace(0, 2 * k, 9)
        assert np.abs(F(omega=omega) - truth(omega)).max() <= F.error <= 1e-8
        own, other = least_times(prove, of_heston, rounds=3)
        note(
            f"{name} at 1e-8: {own:.3f} s, {own / other:.2f} of a Heston integrand's {other:.2f} s"
        )


def test_random_formulas(note):
    ratios, refused = [], []
    for seed in SEEDS:
        case = random_case(seed)
        options = {"interval": (0, case.upper), "certify": True, "max_evaluations": 100_000}
        try:
            F = tq.fourier_transform(twins(case.text)[0], case.tol, **options)
        except tq.ConvergenceError as error:
            refused.append(seed)
            F = error.result
        if F.certified and F.error:
            ratios.append(true_error(case, F) / F.error)
            assert ratios[-1] <= 1, case
    note(
        f"{len(SEEDS)} random formulas: {len(ratios)} bounds checked, the true error at most "
        f"{max(ratios):.2f} of its bound; the tolerance was missed for the seeds {refused}"
    )
