"""The cheapest P and L that meet a tolerance."""

import bisect
import functools
import heapq
from collections.abc import Callable, Sequence

import numpy as np

from trigquad._common.arguments import as_integer, as_real
from trigquad._common.outward import above
from trigquad._core.ndct import max_terms
from trigquad._paper.theorem import aliasing_bound, check_models, truncation_bound
from trigquad.decay import Model

# A fast length may cost this many times the fewest samples.
_FAST_ALLOWANCE = 1.1
# Up to this many samples, a transform takes microseconds at any length.
_ALWAYS_FAST = 2048
# The factors of the fastest lengths, then of all that need no convolution.
FAST_PRIMES = (2, 3, 5), (2, 3, 5, 7, 11, 13)

_Term = Callable[[int], float]


def choose_parameters(
    decay: Model, spectrum: Model, tol: float, *, fast: bool = True, max_samples: int | None = None
) -> tuple[int, int]:
    """The even P and L with the fewest samples, LP/2 + 1, for which `error_bound` is at most tol.

    With `fast`, a rule of over 2048 samples may get up to 10% more, if that makes LP/2 a fast
    length. If more than `max_samples` are needed (by default 2²⁸ + 1, the most that a rule takes),
    a ValueError says which model is the obstacle. Like `error_bound`, this leaves out rounding,
    which adds about 1e-13·∫|f| to a rule's `.error`.

    Parameters
    ----------
    decay, spectrum : decay.Model
        What is known of f and of its transform.
    tol : float
        The absolute tolerance.
    fast : bool
        Prefer a fast length.
    max_samples : int, optional
        The most samples allowed.

    Returns
    -------
    P, L : int
        The rule's parameters.

    Examples
    --------
    >>> decay, spectrum = tq.decay.Exponential(2, np.pi), tq.decay.Exponential(1, np.pi)
    >>> tq.choose_parameters(decay, spectrum, 1e-10)
    (16, 18)
    """
    check_models(decay, spectrum)
    tol = as_real("tol", tol, positive=True)
    limit = max_terms if max_samples is None else as_integer("max_samples", max_samples, minimum=3)
    if limit > max_terms:
        raise ValueError(f"max_samples must be at most {max_terms}, the limit of a rule")
    aliasing = functools.cache(functools.partial(aliasing_bound, spectrum))
    truncation = functools.cache(functools.partial(truncation_bound, decay))

    def meets(P: int, L: int) -> bool:
        return above(aliasing(P) + truncation(L)) <= tol

    largest = 2 * (limit - 1)
    best = _least_product(meets, range(2, limit, 2), largest)
    if best is None:
        raise ValueError(_obstacle(decay, spectrum, tol, limit))
    product = best[0] * best[1]
    if fast and product // 2 >= _ALWAYS_FAST:
        allowed = min(largest, int(product * _FAST_ALLOWANCE))
        for primes in FAST_PRIMES:
            if smooth := _least_product(meets, _smooth_evens(primes), allowed):
                return smooth
    return best


def _least_product(
    meets: Callable[[int, int], bool], sizes: Sequence[int], largest: int
) -> tuple[int, int] | None:
    """The pair of `sizes` that meets the tolerance with the least product, up to `largest`.

    Branch and bound: the least L never rises with P, so no P of a range costs less than the
    range's first P times the L of its last. Ties go to the smaller P.
    """
    count = bisect.bisect_right(sizes, largest // 2)

    def least_l(p: int, low: int, high: int) -> int:
        """An index within [low, high], where `high` is known to do or is `count`."""
        # The truncation term may rise before it falls, so the first size is a case of its own.
        if meets(sizes[p], sizes[low]):
            return low
        return bisect.bisect_left(sizes, True, low, high, key=lambda L: meets(sizes[p], L))

    # Each entry: the least conceivable product, a range of P, and the range of its least L.
    ranges: list[tuple[int, int, int, int, int]] = []

    def push(first: int, last: int, low: int, high: int) -> None:
        if low < count and sizes[first] * sizes[low] <= largest:
            heapq.heappush(ranges, (sizes[first] * sizes[low], first, last, low, high))

    push(0, count - 1, least_l(count - 1, 0, count), count)
    while ranges:
        _, first, last, low, high = heapq.heappop(ranges)
        if meets(sizes[first], sizes[low]):
            return sizes[first], sizes[low]
        middle = (first + last) // 2
        split = least_l(middle, low, high)
        push(first, middle, split, high)
        push(middle + 1, last, low, split)
    return None


@functools.cache
def _smooth_evens(primes: tuple[int, ...]) -> list[int]:
    numbers = np.array([2], dtype=np.int64)
    for prime in primes:
        multiples = [numbers]
        while multiples[-1].size:
            larger = multiples[-1] * prime
            multiples.append(larger[larger < max_terms])
        numbers = np.concatenate(multiples)
    return list(np.sort(numbers).tolist())


def _obstacle(decay: Model, spectrum: Model, tol: float, limit: int) -> str:
    P = _size_needed(functools.partial(aliasing_bound, spectrum), tol / 2)
    L = _size_needed(functools.partial(truncation_bound, decay), tol / 2)
    if max(P, L) == np.inf and tol < 1e-290:
        return f"tol = {tol:g} is too near the underflow limit for any bound; raise it"
    causes = []
    # Both are named when neither needs a hundred times the size of the other.
    if 100 * L >= P:
        causes.append(f"the decay of f, {decay}, which needs {_describe('L', L)}")
    if 100 * P >= L:
        causes.append(f"the spectrum, {spectrum}, which needs {_describe('P', P)}")
    if P > L:
        causes.reverse()
    return (
        f"tol = {tol:g} needs more than {limit} samples. The obstacle is {', and '.join(causes)}. "
        "Raise tol, state a faster model if one is true, or call cosine_transform or "
        "sine_transform without models, for an error estimate"
    )


def _size_needed(term: _Term, tol: float) -> float:
    """Within a factor of two."""
    return next((2.0**power for power in range(1, 1000) if term(2**power) <= tol), np.inf)


def _describe(name: str, size: float) -> str:
    return f"{name} near {size:.1g}" if size < np.inf else f"{name} above 1e300"
