"""The Bessel transform of a function, and its plan."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from trigquad._common.arguments import RealArray, as_real_array
from trigquad._common.fields import require
from trigquad._common.sampler import Sampler
from trigquad._core import of_model
from trigquad._functions.failures import Cause, Wording
from trigquad._functions.plan import Plan, with_nodes
from trigquad._functions.state import State
from trigquad._of_model.arguments import OfK
from trigquad._of_model.proved import ProvedCore
from trigquad._of_model.result import ModelResult
from trigquad._stored import restore

if TYPE_CHECKING:
    from trigquad._core.of_model import Solved

_SPHERICAL = "spherical Bessel"
_REASONS = {
    Cause.TAIL_DOES_NOT_FALL: "the integral diverges: |{f}| is about {detail:.3g} at x = {x:.3g}, "
    "and does not fall even with the kernel; pass regularize=True for Abel's limit",
    Cause.ENDLESS_OSCILLATION: "{f} oscillates without end towards x = {x!r}, and its mean times "
    "the kernel may not be smooth there; raise the tolerance, or substitute 1/x",
}


@dataclass(frozen=True, eq=False, repr=False)
class BesselTransform(ModelResult, OfK, kind="Bessel transform", version=1):
    """A Hankel or a spherical Bessel transform of a function, to be called as ``H(k)``.

    Attributes
    ----------
    order : numpy.ndarray
        With no axis for a single order.
    spherical : bool
    evaluations : int
        The values of f that it took.
    probed, extrapolated
        As in `Transform`.
    """

    _why_it_misses = (
        "f resonates there, is singular or slow to fall, or was transformed for other k"
    )

    order: RealArray
    spherical: bool

    @property
    def error(self) -> float:
        """The error at any k. It is infinite if that may pass the tolerance: see `error_at`."""
        return self._core.summary()[0]

    @property
    def certified(self) -> bool:
        """Whether the error is a proved bound."""
        return isinstance(self._core, ProvedCore)

    def plan(self, k: ArrayLike) -> Plan:
        """A plan for many functions that are like f, at the same k.

        Parameters
        ----------
        k : array_like

        Returns
        -------
        Plan

        Examples
        --------
        >>> plan = tq.hankel_transform(lambda x: np.exp(-x), tol=1e-10).plan([0, 1])
        >>> values, errors = plan(lambda x: np.exp(-1.25 * x))
        >>> bool((abs(values - 1.25 / (1.25**2 + np.array([0, 1])) ** 1.5) <= errors).all())
        True
        """
        points, source = as_real_array("k", k, copy=True), with_nodes(self)
        if source._core.diverges(points):
            raise self._divergence()
        return BesselPlan._of(source._core, points, self.order, self.spherical)

    @classmethod
    def _migrate(cls, version: int, state: dict[str, Any]) -> dict[str, Any]:
        order = state["order"]
        require(state["_shape"][: order.ndim] == order.shape, "order", "does not fit the values")
        is_proved = state["_core"].keys() & {"proof", "errors"}
        load = ProvedCore if is_proved else of_model.load_bessel
        return state | {"_core": load(state["_core"], state["spherical"], order.ravel().tolist())}


@dataclass(frozen=True, eq=False, repr=False)
class BesselPlan(Plan, kind="Bessel plan", version=1):
    _core: of_model.Plan
    _order: RealArray

    @classmethod
    def _of(cls, core: of_model.Transform, k: RealArray, order: RealArray, spherical: bool) -> Plan:
        plan = of_model.Plan(core, k)
        return cls(_SPHERICAL if spherical else "Hankel", plan.x(), k, order.shape, plan, order)

    def _refined(self, sampler: Sampler) -> Plan:
        with sampler.watching():
            solved = self._core.refined(sampler.for_core)
        H = from_driver(solved, sampler, self._order, self.parity == _SPHERICAL, None)
        return H.plan(self._frequencies)

    def __reduce__(self) -> tuple[Any, ...]:
        stored = {"k": self._frequencies, "order": self._order, "state": self._core.state()}
        return restore, (
            self._kind,
            self._version,
            stored | {"spherical": self.parity == _SPHERICAL},
        )

    @classmethod
    def _stored_types(cls, version: int) -> dict[str, Any]:
        return {"k": RealArray, "order": RealArray, "spherical": bool, "state": State}

    @classmethod
    def _migrate(cls, version: int, state: dict[str, Any]) -> dict[str, Any]:
        order, spherical = state["order"], state["spherical"]
        core = of_model.load_bessel(state["state"], spherical, order.ravel().tolist())
        require(core.has_layout(), "nodes", "has no panels")
        return vars(cls._of(core, as_real_array("k", state["k"]), order, spherical))


def from_driver(
    solved: "Solved", sampler: Sampler, order: RealArray, spherical: bool, keyword: str | None
) -> BesselTransform:
    least = min(order.flat)
    factor = "x²·" if spherical else "x·" if least >= 0 else f"x^{1 + least:g}·"
    wording = Wording(keyword, "k = {:.6g}".format, _REASONS, factor)
    return BesselTransform._from_driver(
        solved, sampler, wording, order.shape, order=order, spherical=spherical
    )
