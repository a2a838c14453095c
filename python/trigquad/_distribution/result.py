"""`distribution`, and its result."""

import math
from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import (
    RealArray,
    allocate,
    as_numbers,
    as_option,
)
from trigquad._common.errors import AccuracyWarning, warn_caller
from trigquad._common.not_array import NotAnArray
from trigquad._common.plot import Curves, draw
from trigquad._common.sampler import Function
from trigquad._distribution import stored
from trigquad._distribution.draws import Draws
from trigquad._distribution.inversion import FARTHEST, Inversion
from trigquad._distribution.law import Law
from trigquad._distribution.making import inversion_of
from trigquad._distribution.moments import Moments, moments_of
from trigquad._distribution.outline import Outline
from trigquad._distribution.quantiles import Quantiles
from trigquad._stored import Stored, derived, restore

Of = Literal["cdf", "sf", "pdf", "pmf"]
# The error of a moment, relative to the spread of X, that goes without saying.
_MOMENT_TOLERANCE = 1e-6
# A tail with less than this part of the other's probability, far out, is taken to have a mean.
_FAR_LIGHTER = 1e-4
_PLOTTED, _PLOTTED_POINTS = 0.99, 400


@dataclass(frozen=True, eq=False, repr=False)
class Distribution(NotAnArray, Stored, kind="distribution", version=1):
    """A law on the real line, whose methods are those of a frozen `scipy.stats` distribution.

    They take arrays of any shape. Where an error passes the tolerance, as that of a density does at
    a singular point, they give an `AccuracyWarning`.
    """

    _inversion: Inversion
    _outline: Outline | None  # for the moments, unless they came from a pickle

    def pdf(self, x: ArrayLike) -> Any:
        """The density. Atoms are no part of it."""
        return self._checked("pdf", x)

    def pmf(self, x: ArrayLike) -> Any:
        """P(X = x), which is 0 but at the `atoms`."""
        return self._checked("pmf", x)

    def cdf(self, x: ArrayLike) -> Any:
        """P(X ≤ x)"""
        return self._checked("cdf", x)

    def sf(self, x: ArrayLike) -> Any:
        """P(X > x)"""
        return self._checked("sf", x)

    def logpdf(self, x: ArrayLike) -> Any:
        """The logarithm of `pdf`. It warns where the density is lost in its error."""
        return self._logarithm("pdf", x)

    def logcdf(self, x: ArrayLike) -> Any:
        """The logarithm of `cdf`, likewise."""
        return self._logarithm("cdf", x)

    def logsf(self, x: ArrayLike) -> Any:
        """The logarithm of `sf`, likewise."""
        return self._logarithm("sf", x)

    def error_at(self, x: ArrayLike, of: Of = "cdf") -> Any:
        """The estimated error of "cdf", "sf", "pdf" or "pmf" at each x."""
        return self._at(as_option("of", of, get_args(Of)), _as_points("x", x))[1][()]

    def ppf(self, p: ArrayLike) -> Any:
        """The least x with cdf(x) ≥ p. It is infinite at 0 and 1, and NaN beyond them."""
        return self._quantile(p, 1)

    def isf(self, p: ArrayLike) -> Any:
        """The least x with sf(x) ≤ p."""
        return self._quantile(p, -1)

    def interval(self, confidence: ArrayLike) -> tuple[Any, Any]:
        """The quantiles that leave equal tails outside."""
        shares = _as_points("confidence", confidence)
        if ((shares < 0) | (shares > 1)).any():
            raise ValueError("confidence must be from 0 to 1")
        return self.ppf((1 - shares) / 2), self.isf((1 - shares) / 2)

    def median(self) -> float:
        """`ppf` at ½."""
        return float(self.ppf(0.5))

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Any = None) -> Any:
        """Random numbers, by inversion.

        `random_state` is a seed, a `Generator` or a `RandomState`. By default it is NumPy's global
        state.
        """
        if not (random_state is None or isinstance(random_state, np.random.RandomState)):
            random_state = np.random.default_rng(random_state)
        shape = np.broadcast_shapes(() if size is None else size)
        x = self._draws((random_state or np.random).random, shape)
        self._check_quantiles(x)
        return x[()]

    def mean(self) -> float:
        """Infinite if one tail has no mean, and NaN if neither has."""
        mean, error, variance, _ = self._moments
        if math.isnan(mean):
            return self._heavy_side * math.inf
        spread = math.sqrt(variance) if variance < math.inf else self._law.scale
        _warn_if_vague("mean", error, spread + abs(mean))
        return mean

    def var(self) -> float:
        """Infinite if it diverges, and NaN if the mean is."""
        mean, _, variance, error = self._moments
        if math.isnan(mean):
            return abs(self.mean())
        _warn_if_vague("variance", error, variance)
        return variance

    def std(self) -> float:
        """The root of `var`."""
        return math.sqrt(self.var())

    @property
    def atoms(self) -> RealArray:
        """The x that have a probability of their own, which `pmf` gives. They ascend.

        On a lattice, they are those with more than the tolerance.
        """
        law = self._law
        if not law.lattice:
            return law.atoms.positions.copy()
        first, last = self._quantiles(np.array([1, -1]) * math.log(law.tol))[0] / law.lattice
        points = allocate((round(last - first) + 1,), float, "the atoms")
        points[:] = law.lattice * np.arange(round(first), round(last) + 1)
        return points[self._at("pmf", points)[0] > law.tol]

    def plot(
        self, x: ArrayLike | None = None, of: Of = "pdf", *, ax: Any = None, **style: Any
    ) -> Any:
        """Draws "pdf", "cdf" or "sf" with its error band. It needs matplotlib.

        A density has its atoms beside it as stems, with an axis of their own for the masses.

        Parameters
        ----------
        x : array_like, optional
            By default they span 99% of the probability, but no more than the bulk of a heavy tail.
        of : str, optional
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, in a new figure.
        **style
            For the curve, as `matplotlib.axes.Axes.plot` takes it.

        Returns
        -------
        matplotlib.axes.Axes
        """
        of, law = as_option("of", of, get_args(Of)), self._law
        if x is None:
            lower, upper = np.clip(
                self.interval(_PLOTTED), *(self.median() + np.array([-20, 20]) * law.width)
            )
            margin = (upper - lower) / 20 or law.scale
            x = np.linspace(lower - margin, upper + margin, _PLOTTED_POINTS)
        points = _as_points("x", x).ravel()
        values, errors = self._at(of, points)
        label = "pmf" if of == "pdf" and law.lattice else of
        ax = draw(Curves(points, values[None], errors[None], [""]), ax, "x", label, style)
        if of in ("pdf", "pmf") and points.size:
            atoms = law.atoms.positions
            if step := law.lattice:
                atoms = step * np.unique(np.rint(points / step))
            atoms = atoms[(points.min() <= atoms) & (atoms <= points.max())]
            masses, color = self._at("pmf", atoms)[0], ax.lines[-1].get_color()
            stems = ax
            if of == "pdf" and atoms.size and law.mass and not law.lattice:
                stems = ax.twinx()  # a mass is in another unit than a density
                stems.set(ylabel="pmf", ylim=(0, 1))
                ax.set_ylim(bottom=0)
            stems.vlines(atoms, 0, masses, color=color)
            stems.plot(atoms, masses, "o", color=color, markersize=4)
        return ax

    def __repr__(self) -> str:
        law = self._law
        notes = [f"around {law.location:.3g}", f"tolerance {law.tol:.2g}"]
        notes += [f"on the multiples of {law.lattice}"] * bool(law.lattice)
        notes += [f"atoms at {law.atoms.positions.tolist()}"] * bool(law.atoms.positions.size)
        return f"<distribution: {', '.join(notes)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return restore, (self._kind, self._version, stored.state_of(self._inversion, self._moments))

    @classmethod
    def _stored_types(cls, version: int) -> dict[str, Any]:
        return stored.TYPES

    @classmethod
    def _migrate(cls, version: int, state: dict[str, Any]) -> dict[str, Any]:
        inversion = stored.inversion_from(state)
        return {"_inversion": inversion, "_outline": None, "_moments": Moments(*state["moments"])}

    @property
    def _law(self) -> Law:
        return self._inversion.law

    @derived
    def _quantiles(self) -> Quantiles:
        return Quantiles(self._inversion)

    @derived
    def _draws(self) -> Draws:
        return Draws(self._quantiles, self._law.tol, bool(self._law.lattice))

    @derived
    def _moments(self) -> Moments:
        assert self._outline
        return moments_of(self._outline)

    @derived
    def _heavy_side(self) -> float:
        """1 or −1 if the other tail is far lighter, and otherwise NaN."""
        lower, middle, upper = self._quantiles(np.array([-12.0, 0, 12]))[0]
        x = middle + max(upper - middle, middle - lower) * np.array([-1, 1])
        below, above = self._inversion.probabilities(x)[:2]
        left, right = below[0], above[1]
        return 1 if left < _FAR_LIGHTER * right else -1 if right < _FAR_LIGHTER * left else math.nan

    def _at(self, of: Of, points: RealArray) -> tuple[RealArray, RealArray]:
        law, x = self._law, points.ravel()
        is_ordinary = bool((np.abs(x) <= FARTHEST).all())
        given, x = x, x if is_ordinary else np.clip(np.nan_to_num(x), -FARTHEST, FARTHEST)
        values, errors = np.zeros((2, x.size))
        if of in ("cdf", "sf"):
            values, errors = self._inversion.probabilities(x)[of == "sf" :: 2]
        elif of == "pdf" and not law.lattice:
            values, errors = self._inversion.density(x)
        elif of == "pmf" and law.lattice:
            nearest = law.lattice * np.rint(x / law.lattice)
            on = np.abs(x - nearest) <= 4 * np.spacing(np.abs(x))
            values[on], errors[on] = np.multiply(self._inversion.density(nearest[on]), law.lattice)
        elif of == "pmf":
            for position, mass in zip(law.atoms.positions, law.atoms.masses, strict=True):
                values[x == position], errors[x == position] = mass, law.atoms.error
        if not is_ordinary:
            limits = given > 0 if of == "cdf" else given < 0 if of == "sf" else 0
            values, errors = (
                np.where(np.isinf(given), limits, values),
                np.where(np.isinf(given), 0, errors),
            )
            values[np.isnan(given)] = errors[np.isnan(given)] = math.nan
        return values.reshape(points.shape), errors.reshape(points.shape)

    def _checked(self, of: Of, x: ArrayLike) -> Any:
        points = _as_points("x", x)
        values, errors = self._at(of, points)
        tolerance = self._law.tolerance("density" if of == "pdf" else "probability")
        if (is_missed := errors > np.maximum(tolerance, self._law.tol * values)).any():
            warn_caller(
                f"at x = {points[is_missed].item(0)!r} the error of {of} is "
                f"{errors[is_missed].item(0):.2g}, above the tolerance {tolerance:.2g}, because "
                "the density is singular there, or cf is rough; error_at gives each value's error",
                AccuracyWarning,
            )
        return values[()]

    def _logarithm(self, of: Of, x: ArrayLike) -> Any:
        points = _as_points("x", x)
        values, errors = self._at(of, points)
        if (is_lost := errors > values / 2).any():
            warn_caller(
                f"at x = {points[is_lost].item(0)!r}, {of} is lost in its error of "
                f"{errors[is_lost].item(0):.2g}, so its logarithm has no digit; a light tail needs "
                "strip=",
                AccuracyWarning,
            )
        with np.errstate(divide="ignore"):
            return np.log(values)[()]

    def _check_quantiles(self, x: RealArray) -> None:
        if self._quantiles.has_misses:
            self._checked("cdf", x)
        if self._quantiles.is_unfinished:
            warn_caller(
                "the quantiles may miss the tolerance, as the density is too rough for their "
                "table; cdf at each tells by how much",
                AccuracyWarning,
            )

    def _quantile(self, given: ArrayLike, sign: int) -> Any:
        p = _as_points("p", given)
        with np.errstate(all="ignore"):
            x = np.atleast_1d(sign * (np.log(p) - np.log1p(-p)))
        is_finite = np.isfinite(x)
        x[is_finite], is_beyond = self._quantiles(x[is_finite])
        self._check_quantiles(x)
        if is_beyond.any():
            warn_caller(
                f"p = {p.reshape(x.shape)[is_finite][is_beyond].item(0)!r} is further out than the "
                "probabilities are known, so its quantile is only the last that is; a light tail "
                "needs strip=, and a cf(−is) that does not overflow",
                AccuracyWarning,
            )
        return x.reshape(p.shape)[()]


def distribution(
    cf: Function,
    tol: float = 1e-10,
    *,
    strip: tuple[float, float] | None = None,
    lattice: float | None = None,
) -> Distribution:
    """The law of a real X, from its characteristic function cf(t) = E exp(itX).

    Parameters
    ----------
    cf : callable
        Of an array of t, or of one. It is called again when a quantity is first asked for, and must
        not have changed by then.
    tol : float, optional
        Absolute for probabilities, and for the density relative to its typical height.
    strip : (float, float), optional
        E exp(sX) is finite between these two s, which may be 0 or infinite, and cf takes complex t.
        The tails on those sides then have relative accuracy.
    lattice : float, optional
        X takes only multiples of it.

    Returns
    -------
    Distribution

    Raises
    ------
    ValueError
        If cf is no characteristic function, or that of a lattice law without `lattice`.
    ConvergenceError
        If the probabilities miss the tolerance. It may come when they are first asked for.

    Examples
    --------
    >>> X = tq.distribution(lambda t: (1 - 2j * t) ** -2, strip=(-np.inf, 0.5))  # χ² with 4
    >>> print(f"{X.cdf(4):.9f} {X.isf(0.05):.6f} {X.sf(200):.6e} {X.mean():.6f}")
    0.593994150 9.487729 3.757277e-42 4.000000
    """
    return Distribution(*inversion_of(cf, tol, strip, lattice))


def _as_points(name: str, given: ArrayLike) -> RealArray:
    """As in SciPy, they may be infinite or NaN."""
    numbers = as_numbers(name, given)
    if numbers.dtype.kind == "c":
        raise TypeError(f"{name} must be real, not complex")
    points = allocate(numbers.shape, float, name)
    points[...] = numbers
    return points


def _warn_if_vague(name: str, error: float, size: float) -> None:
    if error > _MOMENT_TOLERANCE * size:
        warn_caller(
            f"the {name} may be off by {error:.2g}, as cf settles slowly towards t = 0, or loses "
            "its digits there",
            AccuracyWarning,
        )
