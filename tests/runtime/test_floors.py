"""Each floor of cpp/src includes only from itself and from the floors below it."""

import re
from pathlib import Path

SOURCE = Path(__file__).parents[2] / "cpp" / "src"
FLOORS = ["platform", "base", "kernels", "model", "approx", "transform"]
# The public headers that floors below the top may use.
PUBLIC_FLOORS = {
    "types": 1,
    "runtime": 2,
    "dct": 2,
    "ndct": 2,
    "chebyshev": 2,
    "adaptive_types": 3,
    "sample_types": 4,
    "integrand": 4,
    "series": 2,
    "approximate": 4,
}


def includes(path):
    return re.findall(r'^\s*#\s*include\s*"([^"]+)"', path.read_text(encoding="utf-8"), re.M)


def floor_of(header):
    if not header.startswith("trigquad/"):
        return FLOORS.index(header.split("/")[0])
    return PUBLIC_FLOORS.get(Path(header).stem, len(FLOORS) - 1)


def test_no_include_runs_upward():
    files = sorted(SOURCE.rglob("*.[ch]pp"))
    assert files
    upward = [
        f"{path.relative_to(SOURCE)} includes {header}"
        for path in files
        for header in includes(path)
        if floor_of(header) > FLOORS.index(path.relative_to(SOURCE).parts[0])
    ]
    assert upward == []


def test_only_the_platform_layer_knows_the_system():
    system = re.compile(r"#include <(?!pybind11|cpuid)[\w/]+\.h>|_WIN32|__APPLE__|__linux__|/proc/")
    files = [*SOURCE.rglob("*pp"), *SOURCE.parent.glob("bindings/*pp")]
    folders = {path.parent.name for path in files if system.search(path.read_text("utf-8"))}
    assert folders == {"platform"}
