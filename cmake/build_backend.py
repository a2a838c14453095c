"""scikit-build-core's build backend, which also asks for pyFFTW and for a compiler where need be.

As a plain requirement, pip would compile pyFFTW wherever it has no wheel, only for us to ignore it.
"""

import importlib.util
import os
import platform
import re
import sys
import sysconfig
from pathlib import Path

from scikit_build_core import build
from scikit_build_core.build import *  # noqa: F403

# These releases carry the FFTW that LICENSE.fftw names. Renaming symbols needs patchelf 0.18.
PYFFTW, PATCHELF = "pyfftw>=0.15.0,<=0.15.1", "patchelf>=0.18"
# Beside pip's -C, these can define CMake's options.
OPTION_VARIABLES = ["SKBUILD_CMAKE_DEFINE", "SKBUILD_CMAKE_ARGS", "CMAKE_ARGS"]

IS_WINDOWS = sysconfig.get_platform() == "win-amd64"
# Windows seldom has a compiler that can build the core, and Zig's wheel holds a whole Clang.
TAKES_ZIG = IS_WINDOWS and "CXX" not in os.environ
ZIG = "ziglang>=0.17,<0.18"


def pyfftw_has_a_wheel() -> bool:
    library, version = platform.libc_ver()
    is_manylinux = (
        sysconfig.get_platform() in ("linux-x86_64", "linux-aarch64")
        and library == "glibc"
        and tuple(map(int, version.split(".")[:2])) >= (2, 17)
    )
    return (
        sys.implementation.name == "cpython"
        and sys.version_info < (3, 15)
        and not sysconfig.get_config_var("Py_GIL_DISABLED")
        and (is_manylinux or IS_WINDOWS)
    )


def further_needs(config_settings) -> list[str]:
    options = [f"{key}={value}" for key, value in (config_settings or {}).items()]
    options += [os.environ.get(name, "") for name in OPTION_VARIABLES]
    unwanted = r"TRIGQUAD_(SYSTEM_FFTW(:BOOL)?=(1|ON|TRUE|YES)|FFTW(:BOOL)?=(0|OFF|FALSE|NO))"
    needs = [ZIG] if TAKES_ZIG else []
    if pyfftw_has_a_wheel() and not re.search(unwanted, " ".join(options), re.I):
        needs += [PYFFTW] if IS_WINDOWS else [PYFFTW, PATCHELF]
    return needs


def get_requires_for_build_wheel(config_settings=None) -> list[str]:
    return build.get_requires_for_build_wheel(config_settings) + further_needs(config_settings)


def get_requires_for_build_editable(config_settings=None) -> list[str]:
    return build.get_requires_for_build_editable(config_settings) + further_needs(config_settings)


if IS_WINDOWS:
    os.environ["CMAKE_GENERATOR"] = "Ninja"  # Visual Studio's would take its own compiler
if TAKES_ZIG and (ziglang := importlib.util.find_spec("ziglang")) and ziglang.origin:
    os.environ["TRIGQUAD_ZIG"] = str(Path(ziglang.origin).with_name("zig.exe"))
    os.environ["TRIGQUAD_ZIG_TARGET"] = "x86_64-windows-gnu"
    os.environ["CMAKE_TOOLCHAIN_FILE"] = str(Path(__file__).with_name("Zig.cmake"))
