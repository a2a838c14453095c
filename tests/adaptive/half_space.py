"""The magnetic field of a vertical dipole on a conducting half-space (Ward and Hohmann, 1988).

Its response in time spans nine decades, and the formula cancels at low frequencies.
"""

import mpmath as mp
import numpy as np

MU, SIGMA, OFFSET = 4e-7 * np.pi, 0.01, 100.0
TIMES = np.geomspace(1e-5, 0.1, 21)


def as_typed(omega, sigma=SIGMA):
    kr = np.sqrt(-1j * omega * MU * sigma) * OFFSET
    wave = (9 + 9j * kr - 4 * kr**2 - 1j * kr**3) * np.exp(-1j * kr)
    return ((9 - wave) / (2 * np.pi * kr**2 * OFFSET**3)).imag


def by_empymod(omega):
    import empymod

    diffusive = {"epermH": [0, 0], "epermV": [0, 0]}
    source, receiver, layers = [0, 0, 0], [OFFSET, 0, 0], [2e14, 1 / SIGMA]
    v = omega / (2 * np.pi)
    field = empymod.dipole(source, receiver, [0], layers, v, ab=66, verb=0, **diffusive)
    return np.asarray(field * 1j * omega * MU).imag


def sine_transform(times, sigma=SIGMA):
    """Its modulus."""
    with mp.workdps(50):
        thetas = [OFFSET * mp.sqrt(mp.mpf(MU) * sigma / (4 * mp.mpf(t))) for t in times]
        sums = [
            9 * mp.erf(t) - 2 * t / mp.sqrt(mp.pi) * (9 + 6 * t**2 + 4 * t**4) * mp.exp(-t * t)
            for t in thetas
        ]
    return np.abs(np.array(sums, float)) / (4 * MU * sigma * OFFSET**5)
