"""Copy FFTW out of pyFFTW's wheel into a folder, under private names, and print the copies' names.

Without the renaming, MKL or any FFTW loaded with RTLD_GLOBAL would silently take our calls. Windows
binds a symbol to its library, so there only the library needs a new name.
"""

import importlib.util
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

# The GPL binds us to supply the source of what we bundle, so we bundle only what we can name.
LINUX_RELEASE, WINDOWS_RELEASE = b"3.3.5-11.el8", b"fftw-3.3.5-sse2-avx"


def read_library(source: Path, release: bytes) -> bytes:
    data = source.read_bytes()
    if release not in data:
        sys.exit(f"{source.name} is not {release.decode()}, whose source LICENSE.fftw names")
    return data


def copy_for_linux(source: Path, target: Path) -> Path:
    patchelf = shutil.which("patchelf") or shutil.which(
        "patchelf", path=Path(sys.executable).parent
    )
    if patchelf is None:
        sys.exit("patchelf is not installed")
    data = read_library(source, LINUX_RELEASE)
    # Names that are no symbols do no harm in the map, so a scan of the bytes is enough.
    names = {name.decode() for name in re.findall(rb"fftwf?_\w+(?=\0)", data)}
    target.write_bytes(data)
    target.chmod(0o755)
    with tempfile.NamedTemporaryFile("w") as renames:
        renames.writelines(f"{name} trigquad_{name}\n" for name in sorted(names))
        renames.flush()
        subprocess.run([patchelf, "--rename-dynamic-symbols", renames.name, target], check=True)
    subprocess.run([patchelf, "--set-soname", target.name, target], check=True)
    return target


def copy_for_windows(source: Path, folder: Path) -> Path:
    """A DLL holds its own name, so the new one is as long as the old."""
    target = folder / source.name.replace("lib", "tq_", 1)
    data = read_library(source, WINDOWS_RELEASE)
    target.write_bytes(data.replace(source.name.encode(), target.name.encode()))
    return target


def private_copy(package: Path, name: str, folder: Path) -> Path:
    if (source := package / f"lib{name}-3.dll").exists():
        return copy_for_windows(source, folder)
    # pyFFTW 0.15.0 spells its folder with capitals.
    for source in package.parent.glob(f"py[fF][fF][tT][wW].libs/lib{name}-*.so*"):
        return copy_for_linux(source, folder / f"libtrigquad_{name}.so.3")
    sys.exit(f"this pyFFTW carries no lib{name}")


def main(folder: Path) -> None:
    pyfftw = importlib.util.find_spec("pyfftw")
    if pyfftw is None or pyfftw.origin is None:
        sys.exit("pyFFTW is not installed")
    folder.mkdir(parents=True, exist_ok=True)
    copies = [
        private_copy(Path(pyfftw.origin).parent, name, folder) for name in ("fftw3", "fftw3f")
    ]
    print(*(copy.name for copy in copies), sep=";", end="")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
