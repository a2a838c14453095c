"""From a pair distribution G(r) to the structure factor S(Q) and back, with error bands.

    python examples/structure_factor.py [FILE] [--qmax 25] [--window lorch] [--save picture.png]

FILE has the columns r and G, and perhaps the standard deviation of G. Without one, the example
makes up a noisy G(r) of a face-centred cubic crystal.
"""

import argparse
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import trigquad as tq


def fields(line):
    """With spaces between them. Beside semicolons, a comma is a decimal point."""
    line = line.partition("#")[0].replace('"', "")
    return line.replace(",", ".").replace(";", " ") if ";" in line else line.replace(",", " ")


def is_data(line):
    try:
        return len([float(field) for field in line.split()]) >= 2
    except ValueError:
        return False


def read_table(path, columns):
    """Columns are separated by spaces, commas or semicolons. A header of any length is skipped."""
    lines = [fields(line) for line in path.read_text("utf-8-sig", "replace").splitlines()]
    first = next((number for number, line in enumerate(lines) if is_data(line)), None)
    if first is None:
        raise ValueError("it has no line of two or more numbers")
    print(f"the data begin at line {first + 1}")
    table = np.loadtxt(lines[first:], usecols=columns, ndmin=2).T
    if len(table) not in (2, 3):
        raise ValueError(f"it has {len(table)} columns; pick r, G and perhaps σ with --columns")
    return table[0], table[1], table[2] if len(table) == 3 else None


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
    parser.add_argument("file", nargs="?", type=Path, help="columns r, G and perhaps σ")
    parser.add_argument("--columns", type=int, nargs="+", help="which they are, counted from 0")
    parser.add_argument("--qmax", type=float, default=25.0)
    parser.add_argument("--window", help="such as lorch or hann")
    parser.add_argument("--save", type=Path, help="write the picture here, and do not show it")
    options = parser.parse_args()
    try:
        r, G, sigma = (
            read_table(options.file, options.columns) if options.file else made_up_crystal()
        )
        Q, S, S_std, back, back_std = there_and_back(r, G, sigma, options.qmax, options.window)
    except (OSError, ValueError) as error:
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
    main()
