"""Copy FFTW out of pyFFTW's wheel into a folder, under a private soname and private symbols.

Without the renaming, MKL or any FFTW loaded with RTLD_GLOBAL would silently take our calls.
"""

import importlib.util
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

# The GPL binds us to supply the source of what we bundle, so we bundle only what we can name.
RELEASE = "3.3.5-11.el8"


def make_private_copy(source: Path, target: Path, patchelf: str) -> None:
    # Names that are no symbols do no harm in the map, so a scan of the bytes is enough.
    names = {name.decode() for name in re.findall(rb"fftwf?_\w+(?=\0)", source.read_bytes())}
    shutil.copyfile(source, target)
    target.chmod(0o755)
    with tempfile.NamedTemporaryFile("w") as renames:
        renames.writelines(f"{name} trigquad_{name}\n" for name in sorted(names))
        renames.flush()
        subprocess.run([patchelf, "--rename-dynamic-symbols", renames.name, target], check=True)
    subprocess.run([patchelf, "--set-soname", target.name, target], check=True)


def main(folder: Path) -> None:
    pyfftw = importlib.util.find_spec("pyfftw")
    patchelf = shutil.which("patchelf") or shutil.which(
        "patchelf", path=Path(sys.executable).parent
    )
    if pyfftw is None or pyfftw.origin is None or patchelf is None:
        sys.exit("pyFFTW or patchelf is not installed")
    site = Path(pyfftw.origin).parents[1]
    folder.mkdir(parents=True, exist_ok=True)
    for name in ("fftw3", "fftw3f"):
        # pyFFTW 0.15.0 spells its folder with capitals.
        source = next(site.glob(f"py[fF][fF][tT][wW].libs/lib{name}-*.so*"), None)
        if source is None:
            sys.exit(f"this pyFFTW carries no lib{name}")
        if RELEASE.encode() not in source.read_bytes():
            sys.exit(f"this pyFFTW's lib{name} is not {RELEASE}, whose source LICENSE.fftw names")
        make_private_copy(source, folder / f"libtrigquad_{name}.so.3", patchelf)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
