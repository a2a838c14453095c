"""Pickles with one damaged byte, each opened and used in a process of its own."""

import contextlib
import io
import json
import os
import pickle
import signal
import subprocess
import sys
import warnings
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np

import trigquad as tq
from stored.objects import POINTS, answers, make_objects
from trigquad import _stored

KEPT = sorted(Path(__file__).parent.glob("format_*.pickle"))
# A sound pickle takes a few milliseconds and megabytes.
SECONDS, BYTES = 10, 1 << 28
# "refused" is the ValueError of `restore`. A MemoryError is a fault: something asked for too much.
HARMLESS = ("value", "refused", "exception in unpickling", "exception in use")
FAULTS = ("unnamed exception in restore", "huge allocation", "hang", "crash")
FOREIGN = "fault of pickle or NumPy alone"


class Record(NamedTuple):
    """The arguments of `restore`. It pickles as the object that they were read from did."""

    kind: str
    version: int
    state: dict

    def __reduce__(self):
        return _stored.restore, tuple(self)


class _RecordReader(pickle.Unpickler):
    def find_class(self, module, name):
        return Record if name == "restore" else super().find_class(module, name)


def as_record(data):
    """Unpickles without running any code of trigquad's."""
    return _RecordReader(io.BytesIO(data)).load()


def more_objects():
    """Those with the kinds of ends and of labels that `make_objects` lacks."""
    x = np.geomspace(0.1, 20, 12)
    transforms = [
        tq.cosine_transform(lambda x: np.cos(x * x), 1e-3),
        tq.cosine_transform(lambda x: np.sin(1 / x), 1e-3, interval=(0, 1)),
        tq.sine_transform(lambda x: 1 / np.log(2 + x), 1e-3),
        tq.sine_transform(lambda x: np.exp(-x) / x, 1e-3),
        tq.cosine_transform(lambda x: np.exp(-x * x) / (x - 1), 1e-3, regularize=True),
        tq.cosine_transform(lambda x: np.exp(-x), 1e-3),
    ]
    return [
        *transforms,
        *(F.plan(POINTS) for F in transforms),
        tq.fourier_from_samples(1 / (1 + x), x, head=lambda x: 1 / (1 + x), tail="power"),
    ]


def records():
    """Of every kind, in today's format and in each kept one."""
    found = [as_record(pickle.dumps(stored)) for stored in make_objects() + more_objects()]
    return found + [record for path in KEPT for record, _ in as_record(path.read_bytes())]


def use(stored):
    with warnings.catch_warnings(action="ignore"):
        _use(stored)
        if isinstance(stored, tq.Plan):
            stored.refined(lambda x: np.exp(-x))


def _use(stored):
    repr(stored)
    answers(stored)
    if isinstance(stored, tq.Transform):
        stored(omega=np.geomspace(1e-6, 1e9, 200))
        if stored._core.has_layout():
            _use(stored.plan(POINTS))
    elif isinstance(stored, tq.Plan):
        stored.adjoint(np.ones(stored.matrix().shape[:-1]))
    elif isinstance(stored, tq.SampledTransform):
        stored.grid()
    elif isinstance(stored, tq.chebyshev.Series | tq.chebyshev.PiecewiseSeries):
        stored.derivative()(POINTS)
        stored.real.roots()
        stored.integral()


def _open_and_use(data):
    try:
        stored = pickle.loads(data)
    except MemoryError:
        raise
    except Exception as error:
        if isinstance(error, ValueError) and "is damaged" in str(error):
            return "refused"
        # The first frame is this one, and the second is that of what the unpickler called.
        called = error.__traceback__.tb_next
        is_ours = called and called.tb_frame.f_code is _stored.restore.__code__
        return "unnamed exception in restore" if is_ours else "exception in unpickling"
    try:
        use(stored)
    except MemoryError:
        raise
    except Exception:
        return "exception in use"
    return "value"


def _read_alone(data):
    try:
        # To copy the arrays shows whether NumPy has made sound ones.
        pickle.dumps(as_record(data))
    except MemoryError:
        raise
    except Exception:
        pass
    return "value"


def _in_child(work, data):
    import resource  # not on Windows, which has no fork either

    outcomes = HARMLESS + FAULTS
    if (child := os.fork()) == 0:
        found = "crash"
        try:
            with contextlib.suppress(FileNotFoundError):
                used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
                resource.setrlimit(resource.RLIMIT_AS, (used + BYTES, used + BYTES))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            # Processor time, so that a busy machine makes no hang.
            signal.setitimer(signal.ITIMER_PROF, SECONDS)
            warnings.simplefilter("ignore")
            found = work(data)
        except MemoryError:
            found = "huge allocation"
        finally:
            os._exit(outcomes.index(found))
    code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    return outcomes[code] if code >= 0 else "hang" if code == -signal.SIGPROF else "crash"


def outcome(data):
    found = _in_child(_open_and_use, data)
    if found in FAULTS and (alone := _in_child(_read_alone, data)) in FAULTS:
        return f"{FOREIGN}: {alone}"
    return found


def sweep(count, seed):
    """The count of each outcome, and what to do to repeat each fault."""
    rng, samples = np.random.default_rng(seed), records()
    pickles = [pickle.dumps(record, protocol=4) for record in samples]
    for data in pickles:  # here, so that no child has anything to import
        assert _open_and_use(data) == "value", as_record(data).kind
    # Most bytes of a long pickle are coefficients, and a short one has few bytes to damage.
    weights = np.sqrt([len(data) for data in pickles])
    outcomes, faults = Counter(), []
    for index in rng.choice(len(pickles), count, p=weights / weights.sum()):
        data = bytearray(pickles[index])
        place = rng.integers(len(data))
        data[place] ^= 1 << rng.integers(8) if rng.random() < 0.5 else rng.integers(1, 256)
        found = outcome(bytes(data))
        outcomes[found] += 1
        if found in FAULTS:
            faults.append(f"{found}: {samples[index].kind} {index}, byte {place} = {data[place]}")
    return outcomes, faults


def sweep_in_new_process(count, seed):
    """The process of a test has threads, which make it unsafe to fork."""
    paths = os.pathsep.join([str(Path(__file__).parents[1]), *sys.path])
    environment = os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-m", "stored.damage", str(count), str(seed)]
    return json.loads(subprocess.check_output(command, env=environment))


if __name__ == "__main__":
    print(json.dumps(sweep(int(sys.argv[1]), int(sys.argv[2]))))
