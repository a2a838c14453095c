"""Heston's model, as the integrand of Lewis's formula for the price of a call."""

import numpy as np

# The initial and the long-run variance, the rate of reversion, the volatility of the variance, and
# its correlation with the price.
TYPICAL = np.array([0.04, 0.06, 1.5, 0.5, -0.7])


def characteristic(z, maturity, parameters, xp=np):
    """Of the log-return, in the form of Albrecher et al. (2007), which stays on one branch."""
    v0, theta, kappa, sigma, rho = parameters
    b = kappa - 1j * rho * sigma * z
    d = xp.sqrt(b * b + sigma**2 * (z * z + 1j * z))
    g, e = (b - d) / (b + d), xp.exp(-d * maturity)
    mean_part = kappa * theta * ((b - d) * maturity - 2 * xp.log((1 - g * e) / (1 - g)))
    return xp.exp((mean_part + v0 * (b - d) * (1 - e) / (1 - g * e)) / sigma**2)


def integrand(maturity, parameters, xp=np):
    return lambda u: characteristic(u - 0.5j, maturity, parameters, xp) / (u * u + 0.25)


def draw(rng, spread):
    """Parameters within a factor exp(±spread) of the typical ones."""
    parameters = TYPICAL * np.exp(rng.uniform(-spread, spread, 5))
    parameters[4] = np.clip(TYPICAL[4] + rng.uniform(-spread, spread) / 2, -0.98, 0.98)
    return parameters
