"""scikit-build-core's build backend, which also asks for pyFFTW where the build takes FFTW from it.

As a plain requirement, pip would compile pyFFTW wherever it has no wheel, only for us to ignore it.
"""

import os
import platform
import re
import sys
import sysconfig

from scikit_build_core import build
from scikit_build_core.build import *  # noqa: F403

# These releases carry the FFTW that LICENSE.fftw names. Renaming symbols needs patchelf 0.18.
BUNDLING_NEEDS = ["pyfftw>=0.15.0,<=0.15.1", "patchelf>=0.18"]
# Beside pip's -C, these can define CMake's options.
OPTION_VARIABLES = ["SKBUILD_CMAKE_DEFINE", "SKBUILD_CMAKE_ARGS", "CMAKE_ARGS"]


def pyfftw_has_a_wheel() -> bool:
    library, version = platform.libc_ver()
    return (
        sys.implementation.name == "cpython"
        and sys.version_info < (3, 15)
        and not sysconfig.get_config_var("Py_GIL_DISABLED")
        and sysconfig.get_platform() in ("linux-x86_64", "linux-aarch64")
        and library == "glibc"
        and tuple(map(int, version.split(".")[:2])) >= (2, 17)
    )


def bundling_needs(config_settings) -> list[str]:
    options = [f"{key}={value}" for key, value in (config_settings or {}).items()]
    options += [os.environ.get(name, "") for name in OPTION_VARIABLES]
    system_fftw = re.search(
        r"TRIGQUAD_SYSTEM_FFTW(:BOOL)?=(1|ON|TRUE|YES)", " ".join(options), re.I
    )
    return BUNDLING_NEEDS if pyfftw_has_a_wheel() and not system_fftw else []


def get_requires_for_build_wheel(config_settings=None) -> list[str]:
    return build.get_requires_for_build_wheel(config_settings) + bundling_needs(config_settings)


def get_requires_for_build_editable(config_settings=None) -> list[str]:
    return build.get_requires_for_build_editable(config_settings) + bundling_needs(config_settings)
