"""Races on pytest-benchmark: `pytest benchmarks` prints our ratio to each peer, and each error."""

import os
import time
from collections import defaultdict
from typing import NamedTuple

import pytest

for _variable in ("OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(_variable, "1")

OURS = "trigquad"
SECONDS_PER_ENTRY = 0.3
SECONDS_PER_ROUND = 1e-3


class Entry(NamedTuple):
    seconds: float
    error: float


_races = defaultdict(dict)
_notes = []


@pytest.fixture
def race(benchmark):
    """race(case, contender, run, error, limit) times run(), and checks error(result) <= limit.

    The contender "trigquad" is the one that the others in the same case are compared with. A
    contender that does only part of the work gives the factor to scale its time by.
    """

    def enter(case, contender, run, error, limit, factor=1):
        measured_error = float(error(run()))
        assert measured_error <= limit
        start = time.perf_counter()
        run()
        once = time.perf_counter() - start
        iterations = max(1, int(SECONDS_PER_ROUND / once))
        rounds = max(3, int(SECONDS_PER_ENTRY / (once * iterations)))
        benchmark.group = case
        benchmark.extra_info.update(contender=contender, error=measured_error, factor=factor)
        benchmark.pedantic(run, rounds=rounds, iterations=iterations)
        if benchmark.stats:
            _races[case][contender] = Entry(factor * benchmark.stats.stats.min, measured_error)

    return enter


@pytest.fixture
def race_by_turns(benchmark):
    """race_by_turns(case, runs, check) times the contenders in `runs` by turns, so that a drift in
    speed affects all alike. check(contender, result) sees each one's answer first."""

    def enter(case, runs, check):
        repeats, least = {}, {}

        def time_once(name):
            run, start = runs[name], time.perf_counter()
            for _ in range(repeats.get(name, 1)):
                run()
            return (time.perf_counter() - start) / repeats.get(name, 1)

        def one_round():
            for name in runs:
                least[name] = min(time_once(name), least[name])

        for name, run in runs.items():
            check(name, run())
            least[name] = time_once(name)
            repeats[name] = max(1, int(SECONDS_PER_ROUND / 4 / least[name]))
        seconds = sum(least[name] * repeats[name] for name in runs)
        benchmark.group = case
        benchmark.pedantic(one_round, rounds=max(2, int(SECONDS_PER_ENTRY / 3 / seconds)))
        benchmark.extra_info.update(least=least)
        _races[case].update({name: Entry(least[name], float("nan")) for name in runs})

    return enter


@pytest.fixture
def note():
    """note(text) adds a figure that is no race, such as a peak of memory, to the report."""
    return _notes.append


@pytest.fixture
def least_times():
    """least_times(*runs) times the runs by turns, so that a drift in speed affects all alike."""

    def seconds(run):
        start = time.perf_counter()
        run()
        return time.perf_counter() - start

    def least(*runs, rounds=7):
        times = [[seconds(run) for run in runs] for _ in range(rounds)]
        return [min(column) for column in zip(*times, strict=True)]

    return least


@pytest.hookimpl(tryfirst=True)
def pytest_configure(config):
    config.option.benchmark_quiet = True


def _duration(seconds):
    size, unit = next((s, u) for s, u in ((1, "s"), (1e-3, "ms"), (0, "µs")) if seconds >= s)
    return f"{seconds / (size or 1e-6):8.3g} {unit:2}"


def pytest_terminal_summary(terminalreporter):
    write = terminalreporter.write_line
    terminalreporter.section("least time, error, and each time over trigquad's")
    for case, entries in _races.items():
        write(case)
        for contender, (seconds, error) in entries.items():
            compared = OURS in entries and contender != OURS
            ratio = f"{seconds / entries[OURS].seconds:9.2f}×" if compared else ""
            write(
                f"    {contender:28}{_duration(seconds)}{error:10.1e}{ratio}".replace("nan", "   ")
            )
    for text in _notes:
        write(text)
