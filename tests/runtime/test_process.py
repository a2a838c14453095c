"""Threads, forks, signals, SIMD levels and other libraries in the same process."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import trigquad as tq
from references import run_python
from trigquad._common.workers import as_workers
from trigquad._core.runtime import build_info

TESTS = Path(__file__).resolve().parents[1]
LEVELS = ["baseline", "avx2", "avx512"]


def test_set_workers_nests_and_restores():
    with tq.set_workers(3):
        with tq.set_workers(-1):
            assert 1 <= as_workers(None) <= os.cpu_count()
        assert (as_workers(None), as_workers(2)) == (3, 2)
    assert as_workers(None) == 1


def test_threads_share_one_plan(rng):
    plan = tq.NdctPlan(5000, rng.uniform(0, 3, 50_000))
    rows = rng.normal(size=(32, 5000))
    with ThreadPoolExecutor(8) as pool:
        found = list(pool.map(lambda c: plan.cos(c, workers=2), rows))
    assert np.array_equal(found, [plan.cos(c) for c in rows])


def test_threads_that_plan_run_clear_and_fork():
    run_python("from runtime import stress; stress.main(3)")


@pytest.mark.parametrize(
    "call",
    [
        "tq.ndct(np.ones((20_000, 1000)), np.ones(3000), workers=2).sum()",
        "tq.dct1(np.ones(2**24 + 1), effort='measure')",
    ],
)
def test_ctrl_c_ends_a_call_before_it_returns(call):
    """The cache shows that the call did not finish: it holds no plan, or too few rows hit it."""
    printed = run_python(f"""
        import signal, threading, time
        signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
        def interrupt_once_in_the_core():
            while tq.plans.info().misses == 0:
                time.sleep(0.001)
            time.sleep(0.001)
            signal.raise_signal(signal.SIGINT)
        threading.Thread(target=interrupt_once_in_the_core).start()
        try:
            {call}
        except KeyboardInterrupt:
            info = tq.plans.info()
            print(info.entries == 0 or info.hits < 15_000, tq.dct1([1, 2, 3]))
    """)
    assert printed == "True [ 8. -2.  0.]\n"


@pytest.mark.parametrize("level", LEVELS[: LEVELS.index(build_info()[-1]) + 1])
def test_the_kernels_at_every_simd_level_of_this_processor(level):
    in_use = build_info()[-2]
    environment = os.environ | {"TRIGQUAD_SIMD": level}
    assert f"SIMD      {level}" in run_python("tq.show_config()", **environment)
    if level != in_use:
        files = sorted(TESTS.glob("kernels/test_*_accuracy.py"))
        command = [sys.executable, "-m", "pytest", "-qx", "-p", "no:cacheprovider", *files]
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout


def test_a_misspelt_simd_level_is_an_error():
    with pytest.raises(AssertionError, match="TRIGQUAD_SIMD must be baseline, avx2 or avx512"):
        run_python("", TRIGQUAD_SIMD="avx3")


def test_importing_is_light():
    heavy = "{'scipy', 'matplotlib', 'dask', 'pyfftw'}"
    assert run_python(f"import sys; print({heavy} & set(sys.modules))") == "set()\n"
