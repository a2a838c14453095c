"""The transform that `cosine_transform`, `sine_transform` and `fourier_transform` return."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import Array, Frequencies, RealArray, allocate, as_frequencies
from trigquad._common.errors import ConvergenceError
from trigquad._common.fields import require
from trigquad._common.outward import MARGIN
from trigquad._common.result import Result
from trigquad._common.sampler import Sampler
from trigquad._common.workers import as_workers
from trigquad._core import adaptive
from trigquad._functions.failures import failure, fourier_wording, warn_of_miss
from trigquad._functions.older_formats import FORMAT_1, of_format_1, of_format_2
from trigquad._functions.plan import FourierPlan, Plan, with_nodes
from trigquad._functions.state import (
    KINDS,
    Kind,
    Panels,
    State,
    check_transform,
    of_panels,
)
from trigquad._stored import Stored, derived

Range = tuple[float, float]


@dataclass(frozen=True, eq=False, repr=False)
class Transform(Result, Stored, kind="transform", version=3):
    """A Fourier integral of a function, to be called as ``F(v)`` or ``F(omega=w)``.

    Attributes
    ----------
    error : float
        Limits the absolute error in every component, at every frequency up to `max_frequency`. It
        is infinite if the error passes the tolerance near some frequencies, as it does near 0 for
        a tail like 1/x: see `error_at`.
    certified : bool
        Whether the error is a proved bound. Otherwise it is an estimate.
    probed : (float, float) or None
        The least and the greatest |x| between which `resolution` held.
    extrapolated : tuple of (float, float)
        The stretches of x on which an expansion stood in for values of f that were not valid, or
        outside `trusted`.
    evaluations : int
        The values of f that it took.
    parity : str
        "cosine", "sine" or "fourier".
    method : str
        "rule" for the paper's rule, and otherwise "panels".
    """

    parity: Kind
    method: str
    error: float
    certified: bool
    evaluations: int
    probed: Range | None
    extrapolated: tuple[Range, ...]
    _shape: tuple[int, ...]  # of one value of f
    _dtype: str  # of the values
    _core: adaptive.Transform

    def __call__(
        self,
        v: ArrayLike | None = None,
        *,
        omega: ArrayLike | None = None,
        workers: int | None = None,
    ) -> Any:
        """The transform at any real frequencies.

        Parameters
        ----------
        v, omega : array_like
            The frequencies, where omega = 2πv: give one of them.
        workers : int, optional
            The number of threads.

        Returns
        -------
        numpy.ndarray or scalar
            The axes of f come first, and then those of the frequencies.

        Raises
        ------
        ConvergenceError
            At the frequency 0, if ∫f diverges and the transform is no sine transform.

        Warns
        -----
        AccuracyWarning
            Once, if the error passes the tolerance at some of the frequencies, as at a resonance.
        """
        kind, one = KINDS.index(self.parity), omega if v is None else v if omega is None else None
        if isinstance(one, float) and workers is None and not self._shape:
            value = self._core.value_at(kind, one, v is None)
            if value is not None:
                return np.float64(value) if type(value) is float else np.complex128(value)
        frequencies = as_frequencies(v, omega)
        values = self._values(frequencies, as_workers(workers))
        if miss := self._core.first_miss(kind, *frequencies):
            cause = (
                "the transform was made for other frequencies, or for the whole of F"
                if self._core.has_targets()
                else "f resonates there, or is singular or slow to fall"
            )
            warn_of_miss("omega" if frequencies.angular else "v", frequencies.values, miss, cause)
        return values[()]

    def error_at(self, v: ArrayLike | None = None, *, omega: ArrayLike | None = None) -> Any:
        """The error of each value that the same call of the transform gives.

        It grows near 0 for a slow tail, near a resonance for one that oscillates, and with the
        frequency for a sine transform of f ≈ 1/x at 0. With a tolerance near rounding, it falls
        with the frequency.

        Parameters
        ----------
        v, omega : array_like
            The frequencies: give one of them.

        Returns
        -------
        numpy.ndarray or scalar
            Of the shape of the values. For complex values, it limits the modulus of the error.

        Examples
        --------
        >>> F = tq.sine_transform(lambda x: x / (1 + x**2), tol=1e-10)
        >>> F.error, bool(F.error_at(omega=1e-6) < 1e-10)
        (inf, True)
        """
        frequencies, angular = as_frequencies(v, omega)
        errors = allocate(self._shape + frequencies.shape, np.float64, "the result")
        self._core.errors(KINDS.index(self.parity), frequencies, angular, errors)
        return errors[()]

    @property
    def max_frequency(self) -> float:
        """`error` holds for |v| up to this. It is finite only for a strong singularity."""
        return self._core.highest_omega() / (2 * math.pi)

    @derived
    def cosine(self) -> "Transform":
        """Of a Fourier transform F = C − iS: C, from the same values of f."""
        return self._part("cosine")

    @derived
    def sine(self) -> "Transform":
        """Of a Fourier transform F = C − iS: S, from the same values of f."""
        return self._part("sine")

    def plan(self, v: ArrayLike | None = None, *, omega: ArrayLike | None = None) -> Plan:
        """A plan for many functions that are like f, at the same frequencies.

        Parameters
        ----------
        v, omega : array_like
            The frequencies: give one of them.

        Returns
        -------
        Plan

        Examples
        --------
        >>> plan = tq.cosine_transform(lambda x: np.exp(-x), tol=1e-10).plan(omega=[0, 1])
        >>> values, errors = plan(lambda x: np.exp(-1.25 * x))
        >>> bool((abs(values - 1.25 / (1.25**2 + np.array([0, 1]))) <= errors).all())
        True
        """
        frequencies = as_frequencies(v, omega)
        return FourierPlan._of(with_nodes(self)._core, self.parity, frequencies)

    @staticmethod
    def _from_driver(kind: Kind, report: "adaptive.Report", sampler: Sampler) -> "Transform":
        """Raises unless the driver met the tolerance."""
        core, status, probed, extrapolated = report
        shape = sampler.value_shape or ()
        transform = from_core(
            kind, core, shape, sampler.evaluations, probed=probed, extrapolated=extrapolated
        )
        if status:
            raise failure(status, core.worst_miss(), fourier_wording(core), sampler, transform)
        return transform

    def __repr__(self) -> str:
        if self.error == math.inf:
            error = "see error_at for the error"
        else:
            error = f"{'certified' if self.certified else 'estimated'} error {self.error:.2e}"
        notes = [error, f"{self.evaluations} evaluations"]
        notes += [f"extrapolated on ({a:.3g}, {b:.3g})" for a, b in self.extrapolated]
        notes += [f"values of shape {self._shape}"] * bool(self._shape)
        return f"<{self.parity} transform by {self.method}: {', '.join(notes)}>"

    @classmethod
    def _stored_types(cls, version: int) -> dict[str, Any]:
        return super()._stored_types(version) | {"_core": State} if version > 1 else FORMAT_1

    @classmethod
    def _migrate(cls, version: int, state: dict[str, Any]) -> dict[str, Any]:
        if version > 1:
            stored = of_format_2(state["_core"]) if version == 2 else state["_core"]
            return state | {"_core": adaptive.Transform(stored)}
        core = adaptive.Transform(of_format_1(state))
        made = from_core(state["parity"], core, state["_shape"], state["evaluations"])
        return vars(made) | {name: state[name] for name in ("method", "error", "certified")}

    def _values(self, frequencies: Frequencies, threads: int) -> Array:
        values = allocate(self._shape + frequencies.values.shape, self._dtype, "the result")
        if not self._core.evaluate(KINDS.index(self.parity), *frequencies, values, threads):
            raise ConvergenceError(
                f"the {self.parity} transform has no value at frequency 0: f falls like 1/x or "
                "slower, so ∫f diverges, or converges too slowly for doubles; leave that frequency "
                "out, or pass regularize=True if odd tails on the whole line cancel",
                self,
            )
        return values

    def _variables(self, at: dict[str, Any]) -> dict[str, Any]:
        # The errors are shown beside the values, so there is nothing to warn of.
        values = self._values(as_frequencies(at.get("v"), at.get("omega")), as_workers(None))
        return {"value": values, "error": np.asarray(self.error_at(**at))}

    def _check(self) -> None:
        check_transform(self._core, self.parity, self._shape, self._dtype)
        require(self.method in ("rule", "panels"), "method", "is unknown")
        require(self.error >= 0, "error", "is out of range")

    def _part(self, parity: Kind) -> "Transform":
        if self.parity != "fourier":
            raise AttributeError(
                f"a {self.parity} transform has no .{parity}; use fourier_transform"
            )
        own = {name: value for name, value in vars(self).items() if name not in KINDS}
        part = object.__new__(Transform)
        vars(part).update(own, parity=parity, _dtype="D" if self._core.summary()[2] else "d")
        return part


def from_core(
    kind: Kind, core: adaptive.Transform, shape: tuple[int, ...], evaluations: int, **others: Any
) -> Transform:
    # Not through __init__, which for a frozen class takes longer than a small transform does.
    error, by_rule, is_complex = core.summary()
    transform = object.__new__(Transform)
    vars(transform).update(
        {
            "parity": kind,
            "method": "rule" if by_rule else "panels",
            "error": error,
            "certified": False,
            "evaluations": evaluations,
            "probed": None,
            "extrapolated": (),
            "_shape": shape,
            "_dtype": "D" if is_complex or kind == "fourier" else "d",
            "_core": core,
            **others,
        }
    )
    return transform


def from_proof(
    kind: Kind,
    pieces: Sequence[Panels],
    wavenumbers: Sequence[float],
    bounds: RealArray,
    shape: tuple[int, ...],
    evaluations: int,
    *,
    certified: bool,
    estimate: Callable[[], Transform],
) -> Transform:
    """From panels, and a limit of ∫|f − p| for each component. It adds all that evaluation may."""
    core = adaptive.Transform(of_panels(pieces, bounds, wavenumbers))
    # The errors of the two parities are at right angles, and each piece is one more term of a sum.
    rounding = np.array([core.worst_rounding(component) for component in range(bounds.size)])
    rounding *= (math.sqrt(2) if kind == "fourier" else 1) * (1 + len(pieces) / 64)
    errors = (bounds + rounding + sum(piece.allowance for piece in pieces)) * (1 + MARGIN)
    state = of_panels(pieces, errors, wavenumbers)
    return from_state(kind, state, shape, evaluations, certified=certified, estimate=estimate)


def from_state(
    kind: Kind,
    state: State,
    shape: tuple[int, ...],
    evaluations: int,
    *,
    certified: bool,
    estimate: Callable[[], Transform],
) -> Transform:
    """`estimate` gives the driver's transform of the same function, should a plan be wanted."""
    certified = certified and state["error"] < math.inf
    core = adaptive.Transform(state)
    return from_core(kind, core, shape, evaluations, certified=certified, _estimate=estimate)
