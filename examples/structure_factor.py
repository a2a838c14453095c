"""From a pair distribution G(r) to the structure factor S(Q) and back, with error bands.

    python examples/structure_factor.py [FILE] [--qmax 25] [--window lorch] [--save picture.png]

FILE has the columns r and G, and perhaps the standard deviation of G. Without one, the example
makes up a noisy G(r) of a face-centred cubic crystal.
"""

import argparse
import csv
import itertools
import re
import sys
from pathlib import Path
from typing import NamedTuple

import matplotlib.pyplot as plt
import numpy as np

import trigquad as tq

SEPARATORS = ";\t| ,"  # the comma last, as it may be a decimal mark
NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([ed][-+]?\d+)?", re.I)
# What stands in a cell that should hold a number: a damaged number, or a mark for a missing one.
DAMAGED = re.compile(r"\W?\d*[.,]\w*\d.*|[-+]?(nan|inf)|n/?a|null|#[A-Z/0]+[!?]?", re.I)
COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?]).*")  # but not a spreadsheet's #N/A or #DIV/0!
# The names of the columns. g(r) is another function than G(r).
NAMES = (r"[rR]\b.*", r"G(\(r\))?([ _\[(].*)?", r"(?i:dG|sig|σ|err|std|esd).*")


class Row(NamedTuple):
    number: int
    line: str
    cells: list[str]

    @property
    def numeric(self):
        return [k for k, cell in enumerate(self.cells) if NUMBER.fullmatch(cell)]

    @property
    def is_data(self):
        """Also if it is damaged, so that it is not taken for a part of the header."""
        if len(self.cells) == 1 and self.cells[0].isdigit():  # the number of rows
            return False
        damaged = sum(bool(DAMAGED.fullmatch(cell)) for cell in self.cells)
        return len(self.numeric) >= 2 or 0 in self.numeric or 2 * damaged >= len(self.cells) > 0

    def refuse(self, problem):
        raise ValueError(f"line {self.number}, {self.line.strip()!r}, {problem}")


def split(line, separator):
    line = line.replace("\N{MINUS SIGN}", "-")
    line = " ".join(line.split()) if separator == " " else line
    cells = [
        c.strip() for c in next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    ]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def rows_of(lines, separator):
    """A comment is a row without cells. Empty rows are left out."""
    rows = (Row(n, line, split(COMMENT.sub("", line), separator)) for n, line in lines)
    return [row for row in rows if row.cells or COMMENT.search(row.line)]


def to_float(cell):
    return float(cell.lower().replace(",", ".").replace("d", "e"))


def runs_on(before, after):
    """Whether two runs of rows are one table: they are as wide, and r keeps its direction."""
    rows = [row for row in before[-2:] + after[:2] if row.numeric]
    steps = np.diff([to_float(row.cells[row.numeric[0]]) for row in rows])
    is_as_wide = len(before[-1].cells) == len(after[0].cells)
    return is_as_wide and ((steps > 0).all() or (steps < 0).all())


def last_table(rows):
    """The rows of the data, and the row before them. A header may hold tables of its own."""
    runs = [list(run) for is_data, run in itertools.groupby(rows, lambda r: r.is_data) if is_data]
    table = runs.pop()
    heading = rows[: rows.index(table[0])][-1:]
    # In files from reduction programs, "#L" names the columns, and the data follow.
    while runs and not heading[0].line.startswith("#L"):
        if not runs_on(runs[-1], table):
            if max(map(len, runs)) > len(table):
                table[0].refuse("begins a second, shorter table; keep one, or use --skip")
            break
        for row in rows[rows.index(runs[-1][-1]) + 1 : rows.index(table[0])]:
            if row.cells:
                row.refuse("is text among the data; remove it, or start it with #")
        table = runs.pop() + table
        heading = rows[: rows.index(table[0])][-1:]
    for run in runs:
        print(f"lines {run[0].number} to {run[-1].number} hold numbers, but count as header")
    return table, heading[0].line if heading else ""


def choose_columns(table, names):
    """By their names, or else the two or three that hold numbers, readable or not."""
    columns = itertools.zip_longest(*(row.cells for row in table), fillvalue="")
    counts = [sum(bool(re.match(r"\W*\d", cell)) for cell in cells) for cells in columns]
    numeric = [k for k, count in enumerate(counts) if 2 * count >= len(table)]
    if len(names) == len(counts):
        named = [[k for k, name in enumerate(names) if re.fullmatch(p, name)] for p in NAMES]
        if named[0] and named[1]:
            return [matches[0] for matches in named if matches]
    if len(numeric) not in (2, 3):
        raise ValueError(f"it has {len(numeric)} columns; pick r, G and perhaps σ with --columns")
    return numeric


def read_table(path, columns, skip, encoding):
    """r, G, and σ or None. No row of the data is dropped: one that cannot be read is an error."""
    lines = list(enumerate(path.read_text(encoding, "replace").split("\n"), 1))[skip:]
    readings = {separator: rows_of(lines, separator) for separator in SEPARATORS}
    separator = max(readings, key=lambda s: sum(len(row.numeric) >= 2 for row in readings[s]))
    if not any(len(row.numeric) >= 2 for row in readings[separator]):
        raise ValueError(
            f"it has no line of two numbers; it is empty, or --encoding is not {encoding}"
        )
    table, heading = last_table(readings[separator])
    columns = columns or choose_columns(table, split(re.sub("^#L?", "", heading), separator))
    if len(columns) not in (2, 3) or min(columns) < 0:
        raise ValueError("--columns takes those of r, G and perhaps σ, counted from 0")
    width = np.bincount([len(row.cells) for row in table]).argmax()
    has_points = any("." in row.cells[k] for row in table for k in columns if k in row.numeric)
    for row in table:
        remedy = "; mend it" + f", or pass --skip {row.number} if it is header" * (row is table[0])
        for k in columns:
            if k not in row.numeric:
                row.refuse(f"has no plain number in column {k}{remedy}")
            if has_points and "," in row.cells[k]:
                row.refuse(f"has a comma in {row.cells[k]}, but others have decimal points{remedy}")
        # Other cells may be a remark, but a number too many or too few shifts the columns.
        if len(row.cells) != width and len(row.numeric) != len(table[len(table) // 2].numeric):
            row.refuse(f"has {len(row.cells)} cells, but most rows have {width}{remedy}")
    print(f"the data are columns {columns} of lines {table[0].number} to {table[-1].number}")
    r, G, *sigma = ([to_float(row.cells[k]) for row in table] for k in columns)
    return np.array(r), np.array(G), np.array(sigma[0]) if sigma else None


def made_up_crystal(spacing=3.52, blur=0.12, size=9.0):
    r = np.arange(1, 1501) * 0.02
    steps = np.mgrid[-18:19, -18:19, -18:19].reshape(3, -1)
    steps = steps[:, steps.sum(axis=0) % 2 == 0]
    squares, counts = np.unique((steps**2).sum(axis=0), return_counts=True)
    shells = spacing / 2 * np.sqrt(squares[1:])
    peaks = np.exp(-0.5 * ((r[:, None] - shells) / blur) ** 2) / (blur * np.sqrt(2 * np.pi))
    G = (peaks @ (counts[1:] / shells) - 16 * np.pi * r / spacing**3) * np.exp(-((r / size) ** 2))
    sigma = 0.3 * np.tanh(r)
    return r, G + np.random.default_rng(1).normal(0, sigma), sigma


def there_and_back(r, G, sigma, qmax, window):
    """Q·[S(Q) − 1] = ∫G(r)·sin(Qr) dr, and G(r) = (2/π)·∫Q·[S(Q) − 1]·sin(Qr) dQ."""
    forward = tq.sine_from_samples(G, r, sigma=sigma, window=window)
    qmax = min(qmax, 2 * np.pi * forward.nyquist)
    Q = np.linspace(0, qmax, int(np.ceil(3 * qmax * r.max() / np.pi)) + 2)
    reduced = forward(omega=Q)
    back = 2 / np.pi * tq.sine_from_samples(reduced, Q)(omega=r)
    S = 1 + reduced[1:] / Q[1:]
    if sigma is None:
        return Q[1:], S, None, back, None
    # Errors at neighbouring Q are correlated, so the way back needs their covariance.
    way_back = 2 / np.pi * tq.sine_from_samples(np.eye(Q.size), Q)(omega=r)
    variance = np.sum(way_back * (forward.cov(omega=Q) @ way_back), axis=0)
    return Q[1:], S, forward.std(omega=Q[1:]) / Q[1:], back, np.sqrt(np.maximum(variance, 0))


def draw_with_band(axes, x, y, std, label):
    axes.plot(x, y, color="C0", linewidth=1, label=label)
    if std is not None:
        axes.fill_between(x, y - 2 * std, y + 2 * std, color="C1", linewidth=0, label="± 2σ")


def draw(r, G, Q, S, S_std, back, back_std):
    figure, (top, bottom) = plt.subplots(2, figsize=(8, 6), layout="constrained")
    draw_with_band(top, Q, S, S_std, "S(Q)")
    # Dividing by Q magnifies errors near 0, which must not set the scale.
    peak = S[Q.size // 50 :].max()
    top.set(xlabel="Q (1/Å)", ylabel="S(Q)", xlim=(0, Q[-1]), ylim=(-0.25 * peak, 1.1 * peak))
    bottom.plot(r, G, ".", color="0.6", markersize=2, label="data", zorder=0)
    draw_with_band(bottom, r, back, back_std, f"back from Q ≤ {Q[-1]:.3g}")
    bottom.set(xlabel="r (Å)", ylabel="G(r)", xlim=(0, r.max()))
    top.legend()
    bottom.legend()
    return figure


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file", nargs="?", type=Path, help="columns r, G and perhaps sigma")
    parser.add_argument("--columns", type=int, nargs="+", help="which they are, counted from 0")
    parser.add_argument("--skip", type=int, default=0, help="lines to ignore at the top")
    parser.add_argument("--encoding", default="utf-8-sig", help="such as utf-16")
    parser.add_argument("--qmax", type=float, default=25.0)
    parser.add_argument("--window", help="such as lorch or hann")
    parser.add_argument("--save", type=Path, help="write the picture here, and do not show it")
    options = parser.parse_args()
    try:
        r, G, sigma = (
            read_table(options.file, options.columns, options.skip, options.encoding)
            if options.file
            else made_up_crystal()
        )
        Q, S, S_std, back, back_std = there_and_back(r, G, sigma, options.qmax, options.window)
    except (OSError, ValueError, LookupError, csv.Error) as error:
        parser.error(f"cannot transform {options.file or 'the made-up data'}: {error}")
    print(f"{r.size} samples; S(Q) is highest at Q = {Q[np.argmax(S)]:.2f}")
    print(f"G(r) comes back to within {np.sqrt(np.mean((back - G) ** 2)):.3g} (root mean square)")
    figure = draw(r, G, Q, S, S_std, back, back_std)
    if options.save or not figure.canvas.required_interactive_framework:
        path = options.save or Path("structure_factor.png")
        figure.savefig(path, dpi=90)
        print(f"wrote {path}")
    else:
        plt.show()


if __name__ == "__main__":
    sys.stdout.reconfigure(errors="replace")  # a pipe on Windows has no Greek letters
    main()
