"""Compute the table and the figures of Plonka, Potts and Tasche (2026).

    python examples/reproduce_paper.py [directory]

prints every series, and with a directory also draws the figures into it (this needs matplotlib).
To add a figure, write a function that returns its panels, and list it in FIGURES.
"""

import argparse
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np

import trigquad as tq


class Curve(NamedTuple):
    label: str
    values: np.ndarray
    style: str = ".-"


class Panel(NamedTuple):
    title: str
    P: np.ndarray
    curves: dict[str, Curve]  # by the name of the series


def study(pair, P, L=None):
    """Scaled errors, and bounds with the decay rates taken from their definition."""
    return tq.analysis.convergence(pair.f, pair.transform, P, L, parity=pair.parity, scaled=True)


def scaled_errors(pair, P, L):
    return np.array([tq.analysis.true_error(pair.rule(p, L), pair.transform, True) for p in P])


def table_4_1():
    hat, P = tq.exact.Hat(), np.array([4, 8, 16, 32])
    bounds = np.array([tq.error_bound(hat.decay, hat.spectrum, p, 2, scaled=True) for p in P])
    curves = {
        "hat_error": Curve("error E", scaled_errors(hat, P, 2)),
        "hat_bound": Curve("bound of Theorem 2.4", bounds, "--"),
    }
    return [Panel("max(1 − x, 0), L = 2", P, curves)]


def figure_4_1():
    s0, P = 0.1, np.arange(2, 41, 2)
    pair = tq.exact.Rational(poles=1j * s0)
    curves = {
        f"rational_error_L{L}": Curve(f"error E, L = {L}", scaled_errors(pair, P, L))
        for L in (256, 1024, 4096)
    }
    curves["rational_slope"] = Curve("2·exp(−π·s₀·P)", 2 * np.exp(-np.pi * s0 * P), "k--")
    return [Panel("1/(x² + s₀²), s₀ = 0.1", P, curves)]


def figure_4_2():
    panels = []
    for name, title, pair in (
        ("sech", "sech πx, cosine, L = P", tq.exact.Sech()),
        ("tanh_sech", "tanh πx·sech πx, sine, L = P", tq.exact.TanhSech()),
    ):
        result = study(pair, np.arange(2, 41, 2))
        curves = {
            f"{name}_error": Curve("error E", result.error),
            f"{name}_bound": Curve("bound of Theorem 2.4", result.upper, "--"),
        }
        panels.append(Panel(title, result.P, curves))
    return panels


def chebyshev_panel(name, title, expansion, last_degree, decay=None):
    """Without a model, the decay rate is summed from its definition."""
    P = np.arange(2, last_degree + 1, 2)
    result = tq.analysis.chebyshev_convergence(expansion.h, expansion.coefficients, P, decay=decay)
    curves = {
        f"{name}_error": Curve("error R", result.error),
        f"{name}_bound": Curve("bound of Theorem 3.4", result.upper, "--"),
    }
    return Panel(f"{title}, L = P", P, curves)


def figure_4_3():
    return [
        chebyshev_panel("abs", "|x|", tq.exact.Abs(), 40, decay=tq.exact.Abs()),
        chebyshev_panel("exp", "exp x", tq.exact.Exp(), 14),
    ]


def figure_4_4():
    return [chebyshev_panel("runge", "1/(1 + x²)", tq.exact.Poles([1j, -1j], [-0.5j, 0.5j]), 40)]


FIGURES = [table_4_1, figure_4_1, figure_4_2, figure_4_3, figure_4_4]


def tabulate(panel):
    print(panel.title)
    print(f"{'P':>4}", *(f"{curve.label:>22}" for curve in panel.curves.values()))
    for row, P in enumerate(panel.P):
        print(f"{P:4}", *(f"{curve.values[row]:22.3e}" for curve in panel.curves.values()))


def draw(panels, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(4.6 * len(panels), 3.4), layout="constrained")
    for ax, panel in zip(figure.subplots(1, len(panels), squeeze=False)[0], panels, strict=True):
        for curve in panel.curves.values():
            ax.semilogy(panel.P, curve.values, curve.style, label=curve.label)
        ax.set(title=panel.title, xlabel="P")
        ax.grid(alpha=0.3)
        ax.legend()
    figure.savefig(path, dpi=90)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("directory", nargs="?", type=Path, help="where to draw the figures")
    directory = parser.parse_args().directory
    for figure in FIGURES:
        kind, *number = figure.__name__.split("_")
        print(f"\n== {kind.title()} {'.'.join(number)}")
        panels = figure()
        for panel in panels:
            tabulate(panel)
        if directory:
            directory.mkdir(parents=True, exist_ok=True)
            draw(panels, directory / f"{figure.__name__}.png")


if __name__ == "__main__":
    sys.stdout.reconfigure(errors="replace")  # a pipe on Windows has no Greek letters
    main()
