"""How this copy was built."""

import platform

import numpy as np

from trigquad._core.runtime import build_info

version = build_info()[0]


def show_config() -> None:
    """Print the versions, the FFTW and the SIMD level in use: what a bug report needs."""
    _, compiler, fftw, bundled, simd, best_simd = build_info()
    print(f"trigquad  {version}")
    print(f"Python    {platform.python_version()} on {platform.system()} {platform.machine()}")
    print(f"NumPy     {np.__version__}")
    print(f"compiler  {compiler}")
    source = "a private copy from pyFFTW's wheel" if bundled else "from the system"
    print(f"FFTW      {fftw} ({source})" if fftw else "FFTW      none, so no method fftw or split")
    print(f"SIMD      {simd}" + ("" if simd == best_simd else f" (the processor has {best_simd})"))
