"""A distribution from its characteristic function, by Fourier transforms.

`outline` looks at cf and finds its scale, and `atoms` the point masses. `transforms` turns the
rest into densities and probabilities, with `tilts` for light tails, and `inversion` picks the best
for each x. `quantiles` inverts those, `draws` does so fast, and `moments` reads the mean and the
variance off cf near 0.
"""

from trigquad._distribution.result import Distribution, distribution

__all__ = ["Distribution", "distribution"]
