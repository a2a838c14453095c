import runpy
from pathlib import Path

import numpy as np
import scipy.ndimage

EXAMPLE = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "poisson.py"))


def test_the_solution_satisfies_the_difference_equation(rng):
    f = rng.normal(size=(12, 17, 30))
    u = EXAMPLE["solve"](f, 0.1)
    assert np.abs(scipy.ndimage.laplace(u, mode="reflect") / 0.1**2 - (f - f.mean())).max() < 1e-12


def test_the_error_falls_with_the_square_of_the_spacing(capsys):
    for cells in 16, 32:
        EXAMPLE["main"](cells)
    coarse, fine = (float(line.split()[-1]) for line in capsys.readouterr().out.splitlines())
    assert 3.7 < coarse / fine < 4.3
