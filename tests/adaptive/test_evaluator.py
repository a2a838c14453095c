"""The transform of a piecewise polynomial, against the exact moments of Legendre's polynomials."""

import os
import subprocess
import sys

import numpy as np
import pytest
from scipy.special import spherical_jn

from adaptive.corpus import mp
from trigquad._adaptive.goal import ROUNDING
from trigquad._adaptive.result import Panels
from trigquad._arguments import Frequencies
from trigquad._core.panels import terms

K = np.arange(terms)


def random_panels(rng, edges, origin=0.0, allowance=1e-300, components=1):
    edges = np.asarray(edges, float)
    series = rng.normal(size=(edges.size - 1, components, 1, terms)) * 0.4**K
    return Panels(origin, edges[:-1], edges[1:], series, np.full(components, allowance))


def mass(panels):
    t = np.linspace(-1, 1, 99)
    means = np.abs(np.polynomial.legendre.legval(t, panels.coefficients[:, 0, 0].T)).mean(axis=1)
    return means @ (panels.upper - panels.lower)


def exact(panels, frequency, angular):
    omega = mp.mpf(frequency) * (1 if angular else 2 * mp.pi)
    total = 0
    for a, b, series in zip(panels.lower, panels.upper, panels.coefficients[:, 0, 0], strict=True):
        half = (mp.mpf(b) - a) / 2
        z = abs(omega) * half
        if z < 100:
            bessel = [
                mp.hyp0f1(k + 1.5, -z * z / 4) * z**k / mp.fac2(2 * k + 1) for k in range(terms)
            ]
        else:
            bessel = [mp.sin(z) / z, (mp.sin(z) / z - mp.cos(z)) / z]
            for k in range(1, terms - 1):
                bessel.append((2 * k + 1) / z * bessel[k] - bessel[k - 1])
        i = mp.j if frequency >= 0 else -mp.j
        moments = sum(c * 2 * i**k * bessel[k] for k, c in enumerate(series))
        total += half * mp.expj(omega * (half + a + panels.origin)) * moments
    return complex(total)


def evaluate(panels, frequencies, angular=True, workers=1):
    given = Frequencies(np.asarray(frequencies, float), angular)
    return panels.evaluate("cosine", given, workers) + 1j * panels.evaluate("sine", given, workers)


MESHES = {
    "one panel": ([0, 1], 0),
    "graded": ([0, 1e-3, 0.01, 0.1, 0.7, 3.3], 0),
    "across 0": ([-2.1, -0.3, 0, 0.9], 0),
    "far from 0": ([1e6, 1e6 + 0.3, 1e6 + 2], 0),
    "finer than the doubles": ([-1e-10, -1e-18, -1e-25], 0.7),
    "tiny": ([0, 1e-150, 3e-150], 0),
    "huge": ([0, 1e140, 3e140], 0),
}


@pytest.mark.parametrize("angular", [True, False])
@pytest.mark.parametrize("name", MESHES)
def test_rounding(rng, name, angular):
    panels = random_panels(rng, *MESHES[name])
    sizes = np.append(0, 10 ** np.append(rng.uniform(0.5, 2.7, 12), rng.uniform(-9, 19, 12)))
    frequencies = sizes * rng.choice([-1, 1], sizes.size) / (panels.upper[-1] - panels.lower[0])
    truth = [exact(panels, frequency, angular) for frequency in frequencies]
    together = evaluate(panels, frequencies, angular)[0]
    alone = [evaluate(panels, [frequency], angular)[0, 0] for frequency in frequencies]
    assert np.abs(np.array([together, alone]) - truth).max() <= ROUNDING / 2 * mass(panels)


@pytest.mark.parametrize("allowance", [1e-3, 1e-9])
@pytest.mark.parametrize("count", [20, 300_000])
def test_many_jumps_within_the_allowance(rng, allowance, count):
    """Many frequencies put wide panels on the grid, and few keep their edges."""
    panels = random_panels(rng, np.sort(rng.uniform(0, 5, 200)), allowance=allowance, components=2)
    omega = rng.permutation(np.geomspace(1e-2, 1e5, count))
    half, middle = (panels.upper - panels.lower) / 2, (panels.upper + panels.lower) / 2
    moments = 2 * 1j**K * spherical_jn(K, (omega[:20, None] * half)[..., None])
    factors = half * np.exp(1j * omega[:20, None] * middle)
    truth = np.einsum("wp,wpk,pck->cw", factors, moments, panels.coefficients[:, :, 0])
    error = evaluate(panels, omega, workers=2)[:, :20] - truth
    assert max(np.abs(error.real).max(), np.abs(error.imag).max()) <= allowance


def test_more_frequencies_than_one_pass_takes():
    series = np.zeros((1, 1, 1, terms))
    series[..., 0] = 1
    box = Panels(0.0, np.zeros(1), np.ones(1), series, np.full(1, 1e-13))
    omega = np.linspace(-300, 300, 2_200_000)
    values = box.evaluate("cosine", Frequencies(omega, True), 2)
    assert np.abs(values - np.sin(omega) / omega).max() < 1e-13


@pytest.mark.parametrize("level", ["baseline", "avx2"])
def test_simd_levels(level):
    script = """
import numpy as np, trigquad as tq
w = np.geomspace(1e-3, 1e6, 1001)
F = tq.sine_transform(np.exp, tol=1e-12, interval=(1, 2))
exact = ((np.exp(2 + 2j * w) - np.exp(1 + 1j * w)) / (1 + 1j * w)).imag
assert np.abs(F(omega=w) - exact).max() <= F.error
"""
    subprocess.run(
        [sys.executable, "-c", script], env=os.environ | {"TRIGQUAD_SIMD": level}, check=True
    )
