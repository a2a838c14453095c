"""FLINT's settings belong to the whole process. No bound depends on what is done to them."""

import contextlib
import itertools
import sys

import numpy as np
import pytest
from flint import arb, ctx

import trigquad as tq
from proofs.twins import holds, mp
from trigquad._proofs.enclose.balls import flint_settings
from trigquad._proofs.enclose.chebyshev_sum import ChebyshevSum
from trigquad._proofs.prove.fit import chebyshev_points


def clear_caches():
    for name, module in list(sys.modules.items()):
        if name.startswith("trigquad._proofs"):
            for value in vars(module).values():
                getattr(value, "cache_clear", lambda: None)()


@contextlib.contextmanager
def interference(files, period=1):
    """Lowers FLINT's settings at calls and returns in these files, as another thread might."""
    turns = itertools.count()

    def interfere(frame, event, argument):
        if frame.f_code.co_filename.endswith(files) and next(turns) % period == 0:
            ctx.prec, ctx.cap = 20, 2

    previous = sys.getprofile()
    with flint_settings():
        sys.setprofile(interfere)
        try:
            yield
        finally:
            sys.setprofile(previous)


def transform():
    def f(x):
        return np.exp(-x) * (1 + np.floor(np.sqrt(x)) * (x < 4))

    return tq.cosine_transform(f, 1e-9, certify=True, max_evaluations=5000)


@pytest.mark.parametrize(
    ("files", "period"), [(("fit.py", "ellipse.py"), 1), ((".py",), 101), ((".py",), 1009)]
)
def test_a_disturbed_first_proof_holds_and_leaves_no_trace(files, period):
    clear_caches()
    undisturbed = transform()
    clear_caches()
    with interference(files, period):
        try:
            F = transform()
        except tq.ConvergenceError as failure:
            F = failure.result
    assert abs(F(0) - (1 + np.exp(-1) - np.exp(-4))) <= F.error
    later = transform()
    assert (later(0.3), later.error) == (undisturbed(0.3), undisturbed.error)


def test_a_long_series_is_enclosed_though_the_precision_drops(rng):
    coef = rng.normal(size=300).tolist()
    series = ChebyshevSum([arb(c) for c in coef])
    with interference(("chebyshev_sum.py",)):
        ball = series.at(arb(0.3))
    assert holds(ball, mp.fsum(c * mp.cos(k * mp.acos(0.3)) for k, c in enumerate(coef)))


@pytest.mark.parametrize("count", [1, 8, 24])
def test_the_chebyshev_points_are_tight_at_any_setting(count):
    clear_caches()
    with interference(("fit.py",)):
        points = chebyshev_points(count, 128)
    with flint_settings():
        ctx.prec = 200
        for j, point in enumerate(points):
            assert holds(point, -mp.cospi(mp.mpf(2 * j + 1) / (2 * count)))
            assert point.rad() < 2.0**-127
