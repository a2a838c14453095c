"""Heads and tails: a table continued to 0 and to infinity, by a fitted law or by a function.

Both kinds give a row of results for each row of samples.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from trigquad._arguments import Array, RealArray, as_real_array, reserve
from trigquad._samples import end_fit
from trigquad._samples.integral import Integral
from trigquad._samples.laws import POWER_ACCURACY, Law, LawName, Side
from trigquad._samples.trapezoid import Trapezoid
from trigquad._samples.waves import Waves, as_rows

_BYTES_PER_SAMPLE, _BYTES_PER_FREQUENCY = 160, 200
_DEVIATIONS = 2  # that count as the error of a fitted number
# On the bend. x^−0.3 under an exponential head, which is just allowed, needs 5. Under a constant
# tail, 1 + x^−p needs 1/p.
_BEND_SAFETY = {"constant": 3, "exponential": 6, "power": 6}
_MAX_HEAD_RATIO = 2
# The data contradict a law if the next term would change it by this much, within its reach. A
# damped cosine has at least 0.96 under an exponential tail, and x^−p has 1/p.
_MAX_BEND = 0.75
_MAX_BEND_OF_A_LEVEL = 0.3  # for a law that says that y ends on a finite value: x^−p has p
# An end with less than this share of ∫|y| is too small to contradict anything.
_NEGLIGIBLE = {"head": 1e-3, "tail": 1e-9}
_NO_SIGNAL = 3  # standard deviations, below which the data have ended in their noise
_OUTER_PART = 4  # the last 1/4 of the samples must not oscillate, if a tail is to follow
# A power this near to 1/x counts as diverging there.
_NEARLY_DIVERGENT = 0.01


@dataclass(frozen=True)
class EndFit:
    """A fitted head or tail: y = amplitude·x^exponent·exp(−rate·x) beyond `edge`.

    Each number has the batch shape of y. The real and the imaginary part of a complex y are fitted
    one by one, and lie along one more axis.

    Attributes
    ----------
    law : {"constant", "exponential", "power"}
        It says which of `exponent` and `rate` was fitted. The other is 0.
    edge, value : float or ndarray
        The x where the law takes over, and its y there.
    amplitude, exponent, rate : float or ndarray
        The parameters.
    std : dict
        Their standard deviations by name, from `sigma`, or from the scatter of y if that is more.
    samples : int or ndarray
        How many of the outermost samples were fitted.
    """

    law: LawName
    edge: float
    value: Any
    amplitude: Any
    exponent: Any
    rate: Any
    std: dict[str, Any]
    samples: Any

    def __call__(self, x: ArrayLike) -> Any:
        """The law at any x, after the batch axes."""
        points = as_real_array("x", x)
        value, exponent, rate = (
            np.reshape(number, np.shape(number) + (1,) * points.ndim)
            for number in (self.value, self.exponent, self.rate)
        )
        if self.law == "power":
            return (value * (points / self.edge) ** exponent)[()]
        return (value * np.exp(rate * (self.edge - points)))[()]


class FittedEnd:
    """`sigma` has a row for each row of samples. A sine allows a steeper head."""

    def __init__(
        self, side: Side, name: LawName, integral: Integral, sigma: RealArray | None, is_sine: bool
    ) -> None:
        mesh, self._count = integral.mesh, integral.rows.shape[1]
        end = mesh.ends[side == "tail"]
        self._law = law = Law(name, side, mesh.origin + Fraction(end))
        is_used = (mesh.ends[0] <= mesh.points) & (mesh.points <= mesh.ends[1])
        if name != "exponential":
            is_used &= mesh.points > -float(mesh.origin)
        self._indices = np.flatnonzero(is_used)[:: 1 if side == "head" else -1]
        if self._indices.size < end_fit.MIN_SAMPLES:
            raise ValueError(
                f"{side}={name!r} needs {end_fit.MIN_SAMPLES} samples to fit"
                f"{' at x > 0' * (name != 'exponential')}, but has {self._indices.size}; give the "
                f"{side} as a function"
            )
        reserve(_BYTES_PER_SAMPLE * integral.rows.size, f"fitting the {side}")
        offsets, y = mesh.points[self._indices] - end, integral.rows[:, self._indices]
        noise = end_fit.noise_of(offsets, y, None if sigma is None else sigma[:, self._indices])
        stretch = end_fit.Stretch(law.u(offsets), y, noise, name != "constant")
        fit, widest = end_fit.fit_end(stretch, law.reach)
        with np.errstate(all="ignore"):
            mass = np.abs(integral.rows) @ Trapezoid(mesh).weights
            is_zero = self._judge(stretch, fit, widest, mass, is_sine)
            # Any slope that can be integrated will do for a law that is 0.
            harmless = {"constant": 0, "power": 2, "exponential": 1 / np.ptp(offsets)}[name]
            self._fit = fit._replace(
                value=np.where(is_zero, 0, fit.value),
                slope=np.where(is_zero, harmless * (1 if side == "head" else -1), fit.slope),
                gains=np.where(is_zero[:, None, None], 0, fit.gains),
                deviations=np.where(is_zero[:, None], 0, fit.deviations),
            )
            self._doubts = self._doubts_from(widest, stretch.u)

    @property
    def is_slow(self) -> bool:
        """Whether ∫y diverges, or may."""
        law, fit = self._law, self._fit
        if law.side == "head" or law.name == "exponential":
            return False
        is_slow = (fit.slope + 1 + _NEARLY_DIVERGENT) * np.abs(fit.value) > (
            -_DEVIATIONS * fit.deviations[:, 1]
        )
        return bool(is_slow.any())

    def values(self, waves: Waves) -> Array:
        self._reserve(waves)
        integrals = self._law.integrals(self._fit.slope[:, None], waves)
        return np.asarray(self._fit.value[:, None] * _part(integrals, waves))

    def errors(self, waves: Waves) -> RealArray:
        self._reserve(waves)
        sizes = self._law.sizes(self._fit.slope[:, None], waves)
        errors: RealArray = (self._doubts[:, None] @ sizes)[:, 0]
        if self._law.name == "power":
            errors += POWER_ACCURACY * self._law.edge * np.abs(self._fit.value[:, None])
        if self.is_slow and waves.parity != "sine":
            errors[:, waves.frequencies == 0] = math.inf
        return errors

    def largest_errors(self) -> RealArray:
        """A column. The moments are greatest at frequency 0."""
        return self.errors(Waves("cosine", np.zeros(1), True, 1))

    def changes(self, waves: Waves) -> Array:
        """The derivatives of the integrals by the two parameters, along the second axis."""
        self._reserve(waves)
        return _part(self._law.changes(self._fit.slope[:, None], waves), waves)

    def gains(self) -> RealArray:
        """The derivatives of the two parameters, along the second axis, by each sample."""
        fitted = self._fit.gains
        gains = np.zeros((len(fitted), 2, self._count))
        gains[:, :, self._indices[: fitted.shape[2]]] = fitted
        return gains

    def describe(self, shape: tuple[int, ...]) -> EndFit:
        law, fit = self._law, self._fit
        origin = (
            math.log(1 / law.edge) if law.name == "power" else -law.edge
        )  # u where y = amplitude
        with np.errstate(all="ignore"):
            factor = np.exp(fit.slope * origin)
            by_sample = (fit.gains[:, 0] + origin * fit.gains[:, 1]) * fit.noise
            slope_std = np.nan_to_num(fit.deviations[:, 1] / np.abs(fit.value))
            numbers = {"amplitude": fit.value * factor}
            deviations = {"amplitude": np.hypot.reduce(by_sample, axis=1) * factor}
        for key, owner, sign in (("exponent", "power", 1), ("rate", "exponential", -1)):
            is_fitted = (law.name == owner) & (fit.value != 0)
            numbers[key] = np.where(is_fitted, sign * fit.slope, 0)
            deviations[key] = np.where(is_fitted, slope_std, 0)

        def shaped(array: Array) -> Any:
            return np.array(array).reshape(shape)[()]

        return EndFit(
            law=law.name,
            edge=law.edge,
            value=shaped(fit.value),
            std={key: shaped(array) for key, array in deviations.items()},
            samples=shaped(fit.samples),
            **{key: shaped(array) for key, array in numbers.items()},
        )

    def _reserve(self, waves: Waves) -> None:
        reserve(
            _BYTES_PER_FREQUENCY * self._fit.samples.size * waves.count, f"the {self._law.side}"
        )

    def _doubts_from(self, widest: end_fit.Fit, u: RealArray) -> RealArray:
        """The sizes of the errors in the factors of the law's three moments."""
        law, fit = self._law, self._fit
        relative = (
            _BEND_SAFETY[law.name] * np.abs(widest.bend) + _DEVIATIONS * widest.bend_deviation
        )
        if (law.side, law.name) == ("head", "exponential"):
            # If y is singular at 0, it bends more at the edge than where that was measured.
            relative *= np.minimum(1 + u[widest.samples // 2] / law.edge, _MAX_HEAD_RATIO) ** 2
        # As a share of the law on the widest stretch, where it was measured.
        doubts = np.where(fit.value == 0, 0, relative * np.abs(widest.value))[:, None]
        doubts = np.nan_to_num(doubts * np.abs(fit.bent))
        doubts[:, :2] += _DEVIATIONS * fit.deviations
        return np.asarray(doubts)

    def _judge(
        self,
        stretch: end_fit.Stretch,
        fit: end_fit.Fit,
        widest: end_fit.Fit,
        mass: RealArray,
        is_sine: bool,
    ) -> Array:
        """Which rows have nothing to continue. Raises if the data contradict the law."""
        law, slope = self._law, fit.slope
        length = (
            np.abs(stretch.u[-1]) if law.name == "exponential" and law.side == "tail" else law.edge
        )
        outermost = np.abs(stretch.y[:, : end_fit.MIN_SAMPLES]).max(axis=1)
        matters = outermost * length > _NEGLIGIBLE[law.side] * mass
        has_signal = (widest.strength > _NO_SIGNAL) | (not stretch.has_slope)
        bend = np.abs(widest.bend) - _DEVIATIONS * widest.bend_deviation
        bend *= law.reach(slope) ** (2 if stretch.has_slope else 1)
        if law.name == "power":  # its corrections fade like x, or 1/x, toward the edge
            bend *= np.exp(-np.abs(stretch.u[widest.samples // 2]))
        is_level = law.name == "constant" or (law.name, law.side) == ("exponential", "head")
        limit = _MAX_BEND_OF_A_LEVEL if is_level else _MAX_BEND
        steepest = (-2 if is_sine else -1) + _NEARLY_DIVERGENT
        # Each problem: where it is, and whether the law can be integrated all the same.
        problems = {
            "they oscillate": (_oscillates(stretch) & (law.side == "tail"), True),
            "they do not fall": ((slope >= 0) & stretch.has_slope & (law.side == "tail"), False),
            "they rise so steeply toward 0 that the integral diverges": (
                (slope <= steepest) & (law.name == "power" and law.side == "head"),
                False,
            ),
            "they bend away from it" if stretch.has_slope else "they have not levelled off": (
                ~(bend <= limit) & (widest.value != 0) | ~np.isfinite(fit.value),
                True,
            ),
        }
        is_zero = ~has_signal
        for problem, (found, is_integrable) in problems.items():
            refused = found & has_signal & (matters | (not is_integrable and law.side == "head"))
            if refused.any():
                raise ValueError(self._contradiction(problem, refused))
            is_zero |= found & (not is_integrable)
        return np.asarray(is_zero)

    def _contradiction(self, problem: str, rows: Array) -> str:
        law = self._law
        where = f" in {np.count_nonzero(rows)} of {rows.size} real signals" * (rows.size > 1)
        return (
            f"the data near x = {law.edge:.6g} contradict {law.side}={law.name!r}{where}: "
            f"{problem}. Choose another law, give the {law.side} as a function, or omit it"
        )


class GivenEnd:
    """The user's function, by its cosine and sine transforms. One that is not needed is None."""

    def __init__(self, transforms: tuple[Any, Any], y: Array) -> None:
        self._cosine, self._sine = transforms
        self._batch, self._dtype = y.shape[:-1], y.dtype

    @property
    def is_slow(self) -> bool:
        return self._cosine is not None and math.isinf(self._cosine.error)

    def values(self, waves: Waves) -> Array:
        def of(waves: Waves) -> RealArray:
            transform = self._cosine if waves.parity == "cosine" else self._sine
            return self._rows(transform(**_keywords(waves), workers=waves.workers), waves)

        return waves.shifted(0, of)

    def errors(self, waves: Waves) -> RealArray:
        """That of a complex signal is all in its first row."""
        errors = [self._rows(T.error_at(**_keywords(waves)), waves) for T in self._for(waves)]
        return np.asarray(np.sum(errors, axis=0))

    def largest_errors(self) -> RealArray:
        waves = Waves("both", np.zeros(1), True, 1)
        return self._rows(np.full(1, sum(T.error for T in self._for(waves))), waves)

    def _for(self, waves: Waves) -> list[Any]:
        wanted = {"cosine": [self._cosine], "sine": [self._sine]}
        return [T for T in wanted.get(waves.parity, [self._cosine, self._sine]) if T is not None]

    def _rows(self, values: Array, waves: Waves) -> RealArray:
        rows = np.broadcast_to(values, (*self._batch, waves.count)).astype(self._dtype)
        return as_rows(rows)


def _keywords(waves: Waves) -> dict[str, RealArray]:
    return {"omega" if waves.angular else "v": waves.frequencies}


def _part(integrals: Array, waves: Waves) -> Array:
    parts = {"cosine": integrals.real, "sine": integrals.imag, "both": integrals}
    return parts[waves.parity]


def _oscillates(stretch: end_fit.Stretch) -> Array:
    """Whether the outer samples change their sign twice, well beyond their noise."""
    outer = slice(max(stretch.u.size // _OUTER_PART, end_fit.MIN_SAMPLES))
    sizes = stretch.y[:, outer] / stretch.noise[:, outer]
    signs = np.sign(sizes) * (np.abs(sizes) > 2 * _NO_SIGNAL)
    latest = np.maximum.accumulate(np.where(signs != 0, np.arange(signs.shape[1]), 0), axis=1)
    held = np.take_along_axis(signs, latest, axis=1)
    return np.asarray(np.count_nonzero(held[:, 1:] * held[:, :-1] < 0, axis=1) >= 2)
