"""Fails if the tests left a `raise` unreached: `unreached_raises.py coverage.json`.

An error message that has never been built may itself crash, or say something untrue.
"""

import ast
import json
import sys
from pathlib import Path


def unreached_raises(report):
    """The file and the line of each, from the JSON report of coverage.py."""
    for name, measured in sorted(report["files"].items()):
        # Lines that are excluded from coverage count as unreached too.
        executed = set(measured["executed_lines"])
        for node in ast.walk(ast.parse(Path(name).read_text("utf-8"))):
            if isinstance(node, ast.Raise) and node.lineno not in executed:
                yield name, node.lineno


def main(path):
    report = json.loads(Path(path).read_text("utf-8"))
    if not report["totals"]["covered_lines"]:
        sys.exit("nothing was measured")
    print(f"the tests run {report['totals']['percent_covered']:.1f}% of the Python source")
    unreached = [f"{name}:{line}" for name, line in unreached_raises(report)]
    if unreached:
        sys.exit("no test reaches the raise at\n  " + "\n  ".join(unreached))


if __name__ == "__main__":
    main(sys.argv[1])
