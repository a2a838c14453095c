"""The tables and the plots of docs/performance.md.

pytest benchmarks/test_dct.py benchmarks/test_ndct.py --benchmark-json=run.json
python benchmarks/report.py run.json docs/images
"""

import json
import re
import sys
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean

import numpy as np
from matplotlib.figure import Figure

OURS = "trigquad"
PEERS = {
    "DCT-I": ["SciPy", "ducc0", "pyFFTW", "pyFFTW, measured", "MKL"],
    "DST-I": ["SciPy", "ducc0", "pyFFTW", "pyFFTW, measured", "MKL"],
    "NDCT": ["ducc0", "FINUFFT", "NFCT"],
    "NDST": ["ducc0", "FINUFFT"],
}
LARGE = [2**14, 2**17, 10**6, 2**20, 2**22, 2**24]


def read_races(path):
    """Seconds and error, by case and contender. Of a NUFFT's two ways, the faster counts."""
    races = defaultdict(dict)
    for run in json.loads(path.read_text())["benchmarks"]:
        info = run["extra_info"]
        entry = info["factor"] * run["stats"]["min"], info["error"]
        race, name = races[run["group"]], re.sub(r", 2?n modes", "", info["contender"])
        race[name] = min(entry, race.get(name, entry))
    return races


def label(case):
    def short(match):
        n = int(match[0])
        for base in 2, 10, 3:
            power = round(np.log(n) / np.log(base))
            if base**power == n and n > 5000:
                return f"{base}{str(power).translate(str.maketrans('0123456789', '⁰¹²³⁴⁵⁶⁷⁸⁹'))}"
        return f"{n:,}"

    text = case.split(maxsplit=1)[1].replace("e-09", "e-9").replace("in float32", "float32")
    return re.sub(r"\d{4,}", short, text)


def duration(seconds):
    size, unit = (1e-3, "ms") if seconds >= 1e-3 else (1e-6, "µs")
    return f"{seconds / size:.3g} {unit}"


def ratio(race, peers):
    return min((race[peer][0] for peer in peers if peer in race), default=np.nan) / race[OURS][0]


def print_table(races, peers):
    print(f"| Case | {OURS} | {' | '.join(peers)} |\n{'|---' * (len(peers) + 2)}|")
    for case, race in races.items():
        cells = [f"{duration(race[OURS][0])} ({race[OURS][1]:.0e})"]
        cells += [f"{ratio(race, [p]):.1f}× ({race[p][1]:.0e})" if p in race else "" for p in peers]
        print(f"| {label(case)} | {' | '.join(cells)} |".replace("e-0", "e-"))


def print_means(kernel, races):
    if kernel.endswith("-I"):
        large = [races[f"{kernel}: N = {N}"] for N in LARGE]
        groups = {"best peer": (large, PEERS[kernel][:3]), "MKL": (large, ["MKL"])}
    else:
        groups = {
            kind: ([race for case, race in races.items() if kind in case], PEERS[kernel])
            for kind in ("planned", "one-shot", "adjoint")
        }
    for name, (group, peers) in groups.items():
        ratios = [ratio(race, peers) for race in group]
        print(f"{name}: geometric mean {geometric_mean(ratios):.2f}×, least {min(ratios):.2f}×")


def draw(kernel, races, path):
    figure = Figure(figsize=(8, 1.2 + 0.22 * len(races)), layout="constrained")
    axes, labels = figure.subplots(), [label(case) for case in races]
    for peer, marker in zip(PEERS[kernel], "osD^v", strict=False):
        axes.semilogx([ratio(race, [peer]) for race in races.values()], labels, marker, label=peer)
    axes.axvline(1, color="black")
    axes.set(title=kernel, xlabel=f"time over {OURS}'s", ylim=(len(races), -1))
    axes.set_xticks(ticks := [0.5, 1, 2, 5, 10, 20, 50], [f"{tick}×" for tick in ticks])
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right upper")
    figure.savefig(path, dpi=80)


def main(run, directory):
    every = read_races(run)
    for kernel, peers in PEERS.items():
        races = {case: race for case, race in every.items() if case.startswith(kernel)}
        print(f"\n## {kernel}\n")
        print_table(races, peers)
        print_means(kernel, races)
        draw(kernel, races, directory / f"{kernel.lower()}.png")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:3]))
