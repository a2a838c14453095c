"""Upper bounds of the errors of the paper's rule, in exact arithmetic."""

import math
from typing import Any

from trigquad._common.arguments import as_even
from trigquad._common.outward import above
from trigquad.decay import Model

# Of P and L, so that their multiples stay finite.
_LARGEST_SIZE = 1e250


def error_bound(decay: Model, spectrum: Model, P: int, L: int, scaled: bool = False) -> float:
    """A bound of the error of `cosine_rule` or `sine_rule` for |v| ≤ P/2 (Theorem 2.4):

        2·δ₊(transform, P) + L·δ₊(f, L)

    f is continuous and obeys `decay`, and its transform obeys `spectrum`. The sine rule also needs
    f(0) = 0. With `scaled`, the bound is divided by √L, as the paper's E is. This is the error of
    the rule in exact arithmetic; a rule's own `.error` adds the rounding.

    Parameters
    ----------
    decay, spectrum : decay.Model
        What is known of f and of its transform.
    P, L : int
        The rule's samples per unit length, and twice its sampled length.
    scaled : bool
        Divide by √L, as the paper does.

    Returns
    -------
    float
        The bound.

    Examples
    --------
    >>> decay, spectrum = tq.decay.Exponential(2, np.pi), tq.decay.Exponential(1, np.pi)
    >>> print(f"{tq.error_bound(decay, spectrum, P=16, L=16):.2e}")
    4.22e-10
    """
    check_models(decay, spectrum)
    P, L = as_parameters(P, L)
    bound = above(aliasing_bound(spectrum, P) + truncation_bound(decay, L))
    return above(bound / math.sqrt(L) or bound) if scaled else bound


def reconstruction_bound(decay: Model, spectrum: Model, P: int, L: int) -> float:
    """A bound of |f(x) − R.reconstruct(x)| for 0 ≤ x ≤ P/2 and L ≤ P (Section 2.3):

        2·δ₊(f, P) + 4L·δ₊(transform, L) + (2L + 4/P)·error_bound

    It leaves out rounding, which a rule's `.reconstruction_error` adds.

    Parameters
    ----------
    decay, spectrum : decay.Model
        What is known of f and of its transform.
    P, L : int
        The rule's samples per unit length, and twice its sampled length.

    Returns
    -------
    float
        The bound.

    Examples
    --------
    >>> decay, spectrum = tq.decay.Exponential(2, np.pi), tq.decay.Exponential(1, np.pi)
    >>> print(f"{tq.analysis.reconstruction_bound(decay, spectrum, P=16, L=16):.2e}")
    1.44e-08
    """
    quadrature = error_bound(decay, spectrum, P, L)
    P, L = as_parameters(P, L)
    check_reconstructible(P, L)
    # The inverse transform is the same rule, with the roles of the two models exchanged.
    inversion = aliasing_bound(decay, P) + 4 * truncation_bound(spectrum, L)
    return above(inversion + reconstruction_gain(P, L) * quadrature)


def aliasing_bound(spectrum: Model, P: int) -> float:
    return 2 * spectrum._rate(float(P))


def truncation_bound(decay: Model, L: int) -> float:
    return L * decay._rate(float(L))


def reconstruction_gain(P: int, L: int) -> float:
    """By how much the reconstruction can magnify an error of the rule's values."""
    return 2 * L + 4 / P


def check_reconstructible(P: int, L: int) -> None:
    if L > P:
        raise ValueError(
            f"the reconstruction needs L ≤ P, but P = {P} and L = {L}: it uses the rule up to "
            "v = L/2, and the rule holds only up to P/2; use a larger P"
        )


def as_parameters(P: Any, L: Any) -> tuple[int, int]:
    P, L = as_even("P", P), as_even("L", L)
    check_size("P", P)
    check_size("L", L)
    return P, L


def check_size(name: str, size: float) -> None:
    if size > _LARGEST_SIZE:
        raise ValueError(f"{name} is too large: it must be at most {_LARGEST_SIZE:g}")


def as_certifying_models(decay: Model | None, spectrum: Model | None) -> tuple[Model, Model]:
    if decay is None or spectrum is None:
        missing = "decay" if decay is None else "spectrum"
        raise ValueError(f"{missing} is missing: a certificate needs both decay and spectrum")
    check_models(decay, spectrum)
    return decay, spectrum


def check_models(decay: object, spectrum: object) -> None:
    check_model("decay", decay)
    check_model("spectrum", spectrum)


def check_model(name: str, model: object) -> None:
    if not isinstance(model, Model):
        raise TypeError(
            f"{name} must be a model from trigquad.decay, such as Exponential(c, r), not {model!r}"
        )
