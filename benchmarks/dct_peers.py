"""Each contender's DCT and DST at its best: planned, on aligned arrays, with its own output."""

import ctypes
import importlib.metadata

import numpy as np
import pytest
import scipy.fft

import trigquad as tq

FFTW_NAMES = {1: "00", 2: "10", 3: "01", 4: "11"}
FFTW_NUMBERS = {"dct": {1: 3, 2: 5, 3: 4, 4: 6}, "dst": {1: 7, 2: 9, 3: 8, 4: 10}}
FFTW_ESTIMATE = 64
# For more numbers, FFTW takes minutes to measure its plans.
MAX_MEASURED = 20_000


def aligned(x):
    raw = np.empty(x.nbytes + 64, np.uint8)
    start = -raw.ctypes.data % 64
    result = raw[start : start + x.nbytes].view(x.dtype).reshape(x.shape)
    result[...] = x
    return result


def trigquad(kind, type, x, axes, workers=1):
    transform, y = getattr(tq, f"{kind}n"), aligned(x)
    return lambda: transform(x, type, None, axes, None, False, workers, out=y)


def scipy_fft(kind, type, x, axes):
    if len(axes) == 1:
        along_axis = getattr(scipy.fft, kind)
        return lambda: along_axis(x, type, None, axes[0])
    along_axes = getattr(scipy.fft, f"{kind}n")
    return lambda: along_axes(x, type, None, axes)


def ducc(kind, type, x, axes):
    transform, y = getattr(pytest.importorskip("ducc0").fft, kind), aligned(x)
    return lambda: transform(x, type, axes, 0, y)


def pyfftw(kind, type, x, axes):
    module = pytest.importorskip("pyfftw")
    module.forget_wisdom()
    source, y = aligned(x), aligned(x)
    direction = [f"FFTW_R{'E' if kind == 'dct' else 'O'}DFT{FFTW_NAMES[type]}"] * len(axes)
    effort = "FFTW_MEASURE" if x.size <= MAX_MEASURED else "FFTW_ESTIMATE"
    execute = module.FFTW(source, y, axes, direction, (effort,), planning_timelimit=1).execute
    source[...] = x
    return lambda: execute() or y


def mkl(kind, type, x, axes):
    """Through MKL's FFTW interface, which takes only one signal."""
    try:
        files = importlib.metadata.files("mkl")
    except importlib.metadata.PackageNotFoundError:
        pytest.skip("mkl is not installed")
    library = ctypes.CDLL(next(f.locate() for f in files if f.name.startswith("libmkl_rt.so")))
    prefix, pointer = "fftwf" if x.dtype == np.float32 else "fftw", ctypes.c_void_p
    make, execute = library[f"{prefix}_plan_r2r_1d"], library[f"{prefix}_execute"]
    make.restype, execute.restype, execute.argtypes = pointer, None, [pointer]
    make.argtypes = [ctypes.c_int, pointer, pointer, ctypes.c_int, ctypes.c_uint]
    arrays = aligned(x), aligned(x)
    addresses = [array.ctypes.data for array in arrays]
    plan = make(x.size, *addresses, FFTW_NUMBERS[kind][type], FFTW_ESTIMATE)
    assert plan
    return lambda: execute(plan) or arrays[1]


def copy(x):
    """What the memory allows."""
    y = aligned(x)
    return lambda: np.copyto(y, x)
