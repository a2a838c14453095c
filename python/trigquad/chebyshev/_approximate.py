"""Adaptive approximation: double the grid until h is resolved, chop the series, and check it."""

import math

from trigquad._arguments import as_flag, as_integer, as_real
from trigquad._core.chebyshev import chop
from trigquad._errors import ConvergenceError
from trigquad._sampler import Function, Sampler
from trigquad._series import as_batch
from trigquad._workers import as_workers
from trigquad.chebyshev._checks import MAX_DEGREE, STANDARD, Interval, as_interval
from trigquad.chebyshev._models import Model, as_model
from trigquad.chebyshev._rounding import evaluation_estimate
from trigquad.chebyshev._samples import Samples, Survey
from trigquad.chebyshev._sampling import from_model
from trigquad.chebyshev._series import Series, new_series

# These are set by the survey in tests/chebyshev/test_approximate.py.
_FIRST_DEGREE = 32
# Samples that all agree may have missed a bump, so a constant must show on a grid this fine.
_CONSTANT_DEGREE = 1024
# A roughness up to this many times the expected noise is rounding.
_NOISE_FACTOR = 4
# A roughness that three grids share is h's own noise, if it is below this, relative to max|h|.
_MAX_NOISE = 1e-10
# The part of the tolerance below which no cusp can grow to matter.
_NEGLIGIBLE = 0.01
# On the largest error seen, and on the roughness, for the places that were not looked at.
_SAFETY, _ROUGHNESS_SAFETY = 1.5, 2


def approximate(
    h: Function,
    interval: Interval = STANDARD,
    tol: float | None = None,
    *,
    rtol: float | None = None,
    decay: Model | None = None,
    certify: bool = False,
    min_samples: int = _FIRST_DEGREE + 1,
    max_samples: int = 2**18 + 1,
    workers: int | None = None,
) -> Series:
    """A Chebyshev series within `tol` of h on the interval, or within `rtol` times max|h|.

    Given neither, it goes as far as rounding allows. Its `error` tells the level really reached.

    The error is an estimate from samples, so a feature that leaves no trace on any of them is
    missed; `min_samples` makes the first grid finer. With `certify`, the error is proved from the
    formula for h. With a `decay` model, it is proved from the model, which also sets the degree.

    Parameters
    ----------
    h : callable
        Takes arrays or only scalars. Its values may be complex, or vectors.
    interval : (float, float)
        The ends, by default (−1, 1).
    tol, rtol : float, optional
        The absolute tolerance, and that relative to max|h|. The looser one counts.
    decay : Model, optional
        Sets the degree, and makes the error a proved bound.
    certify : bool
        Proves the error from the NumPy code of h, in ball arithmetic. It needs python-flint.
    min_samples, max_samples : int
        The sizes of the first and the finest grid.
    workers : int, optional
        The number of threads.

    Returns
    -------
    Series
        With its `error`.

    Raises
    ------
    ConvergenceError
        If the tolerance is missed, or the finest grid does not resolve h. It holds the best series.
    TypeError
        If `certify` is set, and h does something that cannot be traced.

    Examples
    --------
    >>> s = tq.chebyshev.approximate(np.exp, (0, 2))
    >>> print(f"{s(1):.13f}", s.degree, s.error < 1e-13)
    2.7182818284590 14 True
    """
    sampler, interval, threads = Sampler("h", h), as_interval(interval), as_workers(workers)
    tol = 0.0 if tol is None else as_real("tol", tol, positive=True)
    rtol = 0.0 if rtol is None else as_real("rtol", rtol, positive=True)
    first, limit = _degree_range(min_samples, max_samples)
    if as_flag("certify", certify):
        if decay is not None:
            raise ValueError("certify=True proves the error without a model; leave out decay")
        from trigquad._proofs.series import certified_series

        def fitter(stand_in: Function, goal: float, degree: int) -> tuple[Series, bool]:
            samples = Samples(Sampler("h", stand_in), STANDARD, degree, threads)
            series, _, resolved = _refine(samples, goal, 0.0, limit)
            return series, resolved or series.error <= goal

        return certified_series(h, interval, tol, rtol, (first, limit), fitter)
    if decay is not None:
        series, wanted = from_model(h, interval, as_model(decay), tol, rtol, limit, threads)
        return _checked(series, wanted, series.degree < limit, limit)
    samples = Samples(sampler, interval, first, threads)
    series, wanted, resolved = _refine(samples, tol, rtol, limit)
    vars(series)["evaluations"] = sampler.evaluations
    return _checked(series, wanted, resolved, limit)


def _degree_range(min_samples: int, max_samples: int) -> tuple[int, int]:
    """The degree of the first grid, a power of two if the limit allows, and the limit."""
    least = as_integer("min_samples", min_samples, minimum=1) - 1
    limit = as_integer("max_samples", max_samples, minimum=max(least, _FIRST_DEGREE) + 1) - 1
    if limit > MAX_DEGREE:
        raise ValueError(f"max_samples must be at most {MAX_DEGREE + 1}, not {limit + 1}")
    return min(limit, 1 << (max(least, _FIRST_DEGREE) - 1).bit_length()), limit


def _refine(samples: Samples, tol: float, rtol: float, limit: int) -> tuple[Series, float, bool]:
    """The series, the absolute tolerance (0 for none), and whether only rounding is left."""
    history = []
    while True:
        survey = samples.survey()
        wanted = max(tol, rtol * survey.scale)
        history.append(survey.roughness)
        is_last = limit < 2 * samples.P
        at_floor = survey.roughness <= _NOISE_FACTOR * survey.noise
        is_noise = at_floor or (not wanted and _has_stalled(history, survey))
        if is_noise or is_last or 2 * _ROUGHNESS_SAFETY * survey.roughness < wanted:
            negligible = math.inf if is_noise else _NEGLIGIBLE * wanted
            missed = samples.search(survey, negligible) if survey.roughness > survey.noise else 0.0
            series, is_explained = _chopped(samples, survey, wanted, missed)
            resolved = is_noise and is_explained
            is_constant = series.degree == 0 and samples.P < _CONSTANT_DEGREE
            if is_last or ((resolved or series.error <= wanted) and not is_constant):
                return series, wanted, resolved
            while is_constant and min(limit, _CONSTANT_DEGREE) >= 4 * samples.P:
                samples.double()
        samples.double()


def _has_stalled(history: list[float], survey: Survey) -> bool:
    """Whether the roughness is small, has stopped falling, and is not the mark of one sample."""
    if len(history) < 3 or survey.roughness > _MAX_NOISE * survey.scale:
        return False
    if not max(history[-3:-1]) / 1.5 <= survey.roughness <= 4 * min(history[-3:-1]):
        return False
    return bool((survey.profile > survey.roughness / 4).sum() >= 16)


def _chopped(samples: Samples, survey: Survey, wanted: float, missed: float) -> tuple[Series, bool]:
    """The shortest series that the tolerance allows, and whether the grid explains its error.

    `missed` is the largest error of the interpolant that is known between the points.
    """
    # The measures from the grid take real and imaginary parts one at a time.
    modulus = math.sqrt(2) if survey.coef.dtype.kind == "c" else 1.0
    missed /= modulus
    unseen = _ROUGHNESS_SAFETY * survey.roughness + 2 * survey.noise
    least = 4 * survey.plateau + survey.roundoff * survey.scale / 2
    rounding = evaluation_estimate(survey.scale, survey.steepness)
    spare = 0.9 * ((wanted / modulus - unseen - rounding) / _SAFETY - missed)
    for budget in (spare, spare / 4, least) if spare > least else (least,):
        terms, size, dropped = chop(as_batch(survey.coef), survey.plateau, budget, samples.workers)
        coef = survey.coef[..., :terms].copy()
        rounding = evaluation_estimate(size, survey.steepness)
        probed = samples.probe(coef) / modulus
        error = modulus * (_SAFETY * max(dropped + missed, probed) + unseen + rounding)
        if error <= wanted:
            break
    is_explained = max(probed, missed) <= 2 * (dropped + 2 * unseen + rounding)
    return new_series(coef, samples.interval, error, False), is_explained


def _checked(series: Series, wanted: float, resolved: bool, limit: int) -> Series:
    if series.error <= wanted or (resolved and not wanted):
        return series
    goal = f"the tolerance {wanted:.3g}" if wanted else "the level of rounding"
    if resolved:
        advice = "rounding allows no better, so raise the tolerance"
    else:
        advice = (
            f"h is not resolved within max_samples = {limit + 1}. Split the interval where h is "
            "not smooth, give a tolerance above its noise, or raise max_samples"
        )
    raise ConvergenceError(
        f"the error {series.error:.3g} misses {goal}: {advice}. The best series is in .result",
        series,
    )
