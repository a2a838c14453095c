"""A cap on this process's memory, and its peak, on each system."""

import ctypes
import sys
from contextlib import suppress
from pathlib import Path

import numpy as np

CAP = 2 << 30


def _cap_by_job():
    """The words are those of JOBOBJECT_EXTENDED_LIMIT_INFORMATION."""
    kernel, limits = ctypes.windll.kernel32, (ctypes.c_uint64 * 18)()
    extended_limits, limit_process_memory = 9, 0x100
    limits[2], limits[14] = limit_process_memory, CAP
    job = ctypes.c_void_p(kernel.CreateJobObjectW(None, None))
    kernel.SetInformationJobObject(job, extended_limits, limits, ctypes.sizeof(limits))
    kernel.AssignProcessToJobObject(job, ctypes.c_void_p(-1))


def cap():
    """Whether a cap holds now. Wine and QEMU ignore ours, so .ci/platforms sets one outside."""
    if sys.platform == "win32":
        _cap_by_job()
    else:
        import resource

        with suppress(ValueError):
            resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP))
    try:
        np.empty(CAP, np.uint8)
    except MemoryError:
        return True
    return False


def peak_bytes():
    if sys.platform == "win32":
        counters = (ctypes.c_uint64 * 9)()  # PROCESS_MEMORY_COUNTERS
        ctypes.windll.psapi.GetProcessMemoryInfo(ctypes.c_void_p(-1), counters, 72)
        return counters[1]
    if sys.platform == "darwin":
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    # Not getrusage, whose peak may be the parent's.
    return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
