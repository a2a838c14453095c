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
BEST_OF = ["SciPy", "ducc0", "pyFFTW"]
PEERS = {
    "DCT": [*BEST_OF, "MKL"],
    "DST": [*BEST_OF, "MKL"],
    "NDCT": ["ducc0", "FINUFFT", "NFCT"],
    "NDST": ["ducc0", "FINUFFT"],
}
# Each mean is over the cases that match.
MEANS = ["D.T-I large", "D.T-I[IV]+ large", "DCT-I+ grid"] + [
    f"{kernel} {use}" for kernel in ("NDCT", "NDST") for use in ("planned", "one-shot", "adjoint")
]


def read_races(path):
    """The least time, by case and contender. Of a NUFFT's two ways, the faster counts."""
    races = defaultdict(dict)
    for run in json.loads(path.read_text())["benchmarks"]:
        info, race = run["extra_info"], races[run["group"]]
        times = info.get("least") or {info["contender"]: info["factor"] * run["stats"]["min"]}
        for contender, seconds in times.items():
            name = re.sub(r", 2?n modes", "", contender)
            race[name] = min(seconds, race.get(name, seconds))
    return races


def label(case):
    def short(match):
        n = int(match[0])
        for base in 2, 10, 3:
            power = round(np.log(n) / np.log(base))
            if base**power == n and n > 5000:
                return f"{base}{str(power).translate(str.maketrans('0123456789', '⁰¹²³⁴⁵⁶⁷⁸⁹'))}"
        return f"{n:,}"

    text = re.sub(r"^ND.T | (large|other|grid|batch)(?=:)", "", case).replace("e-09", "e-9")
    return re.sub(r"\d{4,}", short, text)


def duration(seconds):
    size, unit = (1e-3, "ms") if seconds >= 1e-3 else (1e-6, "µs")
    return f"{seconds / size:.3g} {unit}"


def ratio(race, peers):
    return min((race[peer] for peer in peers if peer in race), default=np.nan) / race[OURS]


def print_means(races):
    for pattern in MEANS:
        group = [race for case, race in races.items() if re.match(pattern, case)]
        for peers in [BEST_OF, ["MKL"]] if pattern[0] == "D" else [PEERS["NDCT"]]:
            if ratios := [ratio(race, peers) for race in group if set(peers) & set(race)]:
                mean = geometric_mean(ratios)
                print(f"{pattern} against {peers}: mean {mean:.2f}×, least {min(ratios):.2f}×")


def print_large(races):
    """A row for each size. Kinds that share it are given by their geometric mean."""
    rows = defaultdict(list)
    for case, race in races.items():
        if "copy" in race and re.search("large|grid", case):
            rows[
                "I" if re.match(r"D.T-I ", case) else "II to IV", label(case).split(": ")[1]
            ].append(race)
    print("| Type | Size | Time | Best peer | MKL | A plain copy |\n|---|---|---|---|---|---|")
    for (types, size), group in rows.items():
        cells = [types, size, duration(geometric_mean(race[OURS] for race in group))]
        for peers in BEST_OF, ["MKL"], ["copy"]:
            ratios = [ratio(race, peers) for race in group if peers[0] in race]
            cells.append(f"{geometric_mean(ratios):.2g}×" if ratios else "")
        print(f"| {' | '.join(cells)} |")


def print_losses(races):
    for case, race in races.items():
        faster = [peer for peer in race if peer != "copy" and race[peer] < race[OURS]]
        if faster:
            print(label(case), *(f"{peer} {ratio(race, [peer]):.2f}×" for peer in faster), sep="; ")


def draw(kernel, races, path):
    figure = Figure(figsize=(8, 1.2 + 0.17 * len(races)), layout="constrained")
    axes, labels = figure.subplots(), [label(case) for case in races]
    for peer, marker in zip(PEERS[kernel], "osD^v", strict=False):
        axes.semilogx([ratio(race, [peer]) for race in races.values()], labels, marker, label=peer)
    axes.axvline(1, color="black")
    axes.set(title=kernel, xlabel=f"time over {OURS}'s", ylim=(len(races), -1))
    axes.set_xticks(ticks := [0.5, 1, 2, 5, 10, 20, 50], [f"{tick}×" for tick in ticks])
    axes.grid(alpha=0.3)
    axes.tick_params("y", labelsize=8)
    figure.legend(loc="outside right upper")
    figure.savefig(path, dpi=80)


def main(run, directory):
    every = read_races(run)
    print_means(every)
    print_large(every)
    print_losses(every)
    for kernel in PEERS:
        if races := {case: race for case, race in every.items() if case.startswith(kernel)}:
            draw(kernel, races, directory / f"{kernel.lower()}.png")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:3]))
