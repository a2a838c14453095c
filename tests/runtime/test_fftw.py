"""FFTW: bundled, from the system, or missing."""

import os
import select
import shutil
import subprocess
import sys

import numpy as np
import pytest

import trigquad as tq
from references import HAS_FFTW
from trigquad._core.runtime import build_info


@pytest.mark.parametrize("method", ["fftw", "split"])
@pytest.mark.parametrize("n", [3, 1025])
def test_a_method_of_fftw_works_or_says_what_to_install(method, n):
    if HAS_FFTW:
        assert tq.dct1(np.ones(n), method=method)[0] == 2 * (n - 1)
    else:
        with pytest.raises(ValueError, match=r"need FFTW.*apt install libfftw3-dev"):
            tq.dct1(np.ones(n), method=method)


def test_show_config_tells_where_fftw_came_from(capsys):
    tq.show_config()
    (line,) = (line for line in capsys.readouterr().out.splitlines() if line.startswith("FFTW"))
    assert line.endswith(("wheel)", "system)") if HAS_FFTW else "no method fftw or split")


def false_fftw(folder):
    """A library with FFTW's symbols, or on Windows, where that is what counts, with its name."""
    if sys.platform == "win32":
        return shutil.copy(select.__file__, folder / "libfftw3-3.dll")
    names = ["plan_guru64_r2r", "plan_guru64_dft", "execute_r2r", "execute_dft", "mkplanner"]
    source, other = folder / "other.c", folder / "other.so"
    source.write_text("".join(f"void *fftw_{name}(void) {{ return 0; }}" for name in names))
    compiler = os.environ.get("CC", "cc").split()
    subprocess.run([*compiler, "-shared", "-fPIC", "-o", other, source], check=True)
    return other


@pytest.mark.skipif(not build_info()[3], reason="this build has no private copy of FFTW")
def test_another_fftw_loaded_first_takes_no_calls(tmp_path):
    code = f"""
import ctypes
ctypes.CDLL({str(false_fftw(tmp_path))!r}, ctypes.RTLD_GLOBAL)
import trigquad as tq
print(tq.dct1([1, 2, 3], method="fftw"), tq.dct1([1] * 1025, method="split")[0])
"""
    printed = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert printed == "[ 8. -2.  0.] 2048.0\n"
