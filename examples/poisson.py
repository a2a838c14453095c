"""Solves Poisson's equation ∇²u = f in a box whose walls let nothing through.

The unknowns sit at the centres of the cells. The cosines of the DCT-II are the eigenvectors of the
seven-point Laplacian with such walls, so a transform, a division and its inverse solve it.

    python examples/poisson.py [cells a side]
"""

import sys
import time

import numpy as np

import trigquad as tq


def solve(f, spacing):
    """The solution whose mean is 0. One exists only if that of f is 0, so that mean is ignored."""
    along_axes = [-((2 / spacing * np.sin(np.pi * np.arange(n) / (2 * n))) ** 2) for n in f.shape]
    eigenvalues = sum(np.ix_(*along_axes))
    eigenvalues.flat[0] = np.inf
    modes = tq.dctn(f)
    modes /= eigenvalues
    return tq.idctn(modes, overwrite_x=True)


def main(cells):
    x, y, z = np.ix_(*[(np.arange(cells) + 0.5) / cells] * 3)
    exact = np.cos(np.pi * x) * np.cos(2 * np.pi * y) * np.cos(3 * np.pi * z)
    f = -14 * np.pi**2 * exact
    start = time.perf_counter()
    u = solve(f, 1 / cells)
    elapsed = time.perf_counter() - start
    error = np.abs(u - exact).max()
    print(f"{cells}^3 cells in {1e3 * elapsed:.0f} ms; the grid's error is {error:.1e}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 128)
