"""Size limits hold under a memory cap."""

import json

import pytest

import public
from references import run_oversized

# These take numbers, and their work has a fixed limit; or they are never called by users.
SIZELESS = {
    *("AccuracyWarning", "ConvergenceError", "NyquistWarning"),
    *("Model", "Pair", "Expansion", "Study", "ErrorBounds"),
    *("set_workers", "show_config", "CacheInfo", "clear", "info", "load_wisdom", "save_wisdom"),
    *("error_bound", "quadrature_bound", "reconstruction_bound", "Analytic", "Geometric", "Smooth"),
    *("rational_bounds", "sech_bounds", "tanh_sech_bounds"),
    *("aliasing_lower_bound", "truncation_lower_bound"),
}


def test_every_function_refuses_an_oversized_request_before_it_allocates():
    report = json.loads(run_oversized())
    if report is None:
        pytest.skip("this system enforces no cap on a process's memory")
    assert set(report["seconds"]) == public.callables() - SIZELESS
    assert report["peak"] < 600e6
