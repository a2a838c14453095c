"""Each floor of cpp/src includes only from itself and from the floors below it."""

import re
from pathlib import Path

SOURCE = Path(__file__).parents[2] / "cpp" / "src"
FLOORS = ["base", "kernels", "model", "approx", "transform"]
# The public headers that floors below the top may use.
PUBLIC_FLOORS = {
    "types": 0,
    "runtime": 1,
    "dct": 1,
    "ndct": 1,
    "chebyshev": 1,
    "adaptive_types": 2,
    "sample_types": 3,
    "integrand": 3,
    "series": 1,
    "approximate": 3,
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
