"""Each contender's DCT-I and DST-I at its best: planned, on aligned arrays, with its own output."""

import ctypes
import importlib.metadata

import numpy as np
import pytest
import scipy.fft

import trigquad as tq


def aligned(x):
    raw = np.empty(x.nbytes + 64, np.uint8)
    start = -raw.ctypes.data % 64
    result = raw[start : start + x.nbytes].view(x.dtype).reshape(x.shape)
    result[...] = x
    return result


def trigquad(kind, x, axis=-1, **options):
    transform, x, y = getattr(tq, f"{kind}1"), aligned(x), aligned(x)
    if x.ndim == 1 and not options:
        return lambda: transform(x, out=y)
    return lambda: transform(x, axis, out=y, **options)


def scipy_fft(kind, x, axis=-1):
    transform = getattr(scipy.fft, kind)
    return lambda: transform(x, 1, None, axis)


def ducc(kind, x, axis=-1):
    transform, x, y = getattr(pytest.importorskip("ducc0").fft, kind), aligned(x), aligned(x)
    axes = (axis % x.ndim,)
    return lambda: transform(x, 1, axes, 0, y)


def pyfftw(kind, x, axis=-1, effort="FFTW_ESTIMATE"):
    module = pytest.importorskip("pyfftw")
    module.forget_wisdom()
    source, y = aligned(x), aligned(x)
    direction = ["FFTW_REDFT00" if kind == "dct" else "FFTW_RODFT00"]
    execute = module.FFTW(source, y, (axis,), direction, (effort,), planning_timelimit=10).execute
    source[...] = x
    return lambda: execute() or y


def pyfftw_measured(kind, x, axis=-1):
    return pyfftw(kind, x, axis, "FFTW_MEASURE")


def mkl(kind, x, axis=-1):
    """Through MKL's FFTW interface, which has no batches of this kind."""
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
    redft00, rodft00, estimate = 3, 7, 64
    addresses = [array.ctypes.data for array in arrays]
    plan = make(x.size, *addresses, redft00 if kind == "dct" else rodft00, estimate)
    assert plan
    return lambda: execute(plan) or arrays[1]
