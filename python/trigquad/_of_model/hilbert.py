"""`hilbert_transform`, and its result."""

from dataclasses import dataclass
from typing import Any, Literal

from numpy.typing import ArrayLike

from trigquad._common.arguments import as_option
from trigquad._common.plot import draw
from trigquad._common.sampler import Function, Sampler
from trigquad._core import of_model
from trigquad._functions.failures import Cause, Wording
from trigquad._functions.request import DEFAULT_RESOLUTION, HALF_LINE, WHOLE_LINE, as_request
from trigquad._functions.result import Range
from trigquad._of_model.result import ModelResult

Symmetry = Literal["even", "odd"] | None
_SYMMETRIES: tuple[Symmetry, ...] = (None, "even", "odd")
_WORDING = Wording(
    None,
    str,
    {
        Cause.TAIL_DOES_NOT_FALL: "the integral diverges: |{f}| is about {detail:.3g} at "
        "x = {x:.3g}; apart from its waves it must fall to zero, or have one limit at both ends",
        Cause.ENDLESS_OSCILLATION: "{f} is a chirp towards x = {x!r}, which a Hilbert transform "
        "does not follow; pass interval=",
        Cause.BELOW_ROUNDING: "rounding, or what is known of the ends of {f}, allows no less; "
        "raise the tolerance",
    },
)


@dataclass(frozen=True, eq=False, repr=False)
class HilbertTransform(ModelResult, kind="Hilbert transform", version=1):
    """The Hilbert transform of a function, to be called as ``G(y)``.

    Attributes
    ----------
    symmetry : str or None
    evaluations : int
        The values of f that it took.
    probed, extrapolated
        As in `Transform`.
    """

    _argument = "y"
    _why_it_misses = "f jumps or is singular there, or y is too far out in its tail"

    symmetry: Symmetry

    def __call__(self, y: ArrayLike, *, workers: int | None = None) -> Any:
        """The transform at any real y, inside or outside the interval.

        Parameters
        ----------
        y : array_like
        workers : int, optional
            The number of threads.

        Returns
        -------
        numpy.ndarray or scalar
            The axes of f come first, and then those of y.

        Warns
        -----
        AccuracyWarning
            Once, if the error passes the tolerance at some y, as beside a singularity.
        """
        return self._at(y, workers)

    def error_at(self, y: ArrayLike) -> Any:
        """The estimated error of each value that the same call of the transform gives.

        Parameters
        ----------
        y : array_like

        Returns
        -------
        numpy.ndarray or scalar
            Of the shape of the values. For complex values, it limits the modulus of the error.
        """
        return self._errors(y)

    def to_xarray(self, y: ArrayLike) -> Any:
        """The values and their errors, with labelled axes. It needs xarray.

        Parameters
        ----------
        y : array_like
            A DataArray keeps its dimensions and coordinates.

        Returns
        -------
        xarray.Dataset
            With "value" and "error".
        """
        return self._dataset("y", y)

    def plot(self, y: ArrayLike, *, ax: Any = None, **style: Any) -> Any:
        """Draws the values with their error band, as `Transform.plot` does.

        Parameters
        ----------
        y : array_like
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, in a new figure.
        **style
            For the curves, as `matplotlib.axes.Axes.plot` takes it.

        Returns
        -------
        matplotlib.axes.Axes
        """
        return draw(self._curves("y", y), ax, "y", self._title(), style)

    def _title(self) -> str:
        return "Hilbert transform"

    @classmethod
    def _migrate(cls, version: int, state: dict[str, Any]) -> dict[str, Any]:
        core = of_model.load_hilbert(state["_core"], _SYMMETRIES.index(state["symmetry"]))
        return state | {"_core": core}


def hilbert_transform(
    f: Function,
    tol: float | None = None,
    *,
    rtol: float | None = None,
    symmetry: Symmetry = None,
    interval: Range | None = None,
    breakpoints: ArrayLike = (),
    resolution: float | None = DEFAULT_RESOLUTION,
    trusted: Range | None = None,
    regularize: bool = False,
    max_evaluations: int | None = None,
    trace: bool = False,
) -> HilbertTransform:
    """G(y) = (1/π)·PV∫ f(x)/(y − x) dx over `interval`, as a function of any real y.

    f may have jumps, kinks, integrable singularities, and tails that are slow or oscillate. The
    Kramers–Kronig relations are χ′ = −G for the odd χ″, and χ″ = G for the even χ′.

    Parameters
    ----------
    f : callable
        As for `cosine_transform`.
    tol, rtol : float, optional
        The error is at most the larger of `tol` and `rtol` times the height of f, but for very near
        a jump or a singularity. Given neither, rtol is 1e-10.
    symmetry : {None, "even", "odd"}, optional
        f is given for x > 0, and is mirrored about 0.
    interval : (float, float), optional
        By default the whole line, or with a symmetry (0, ∞).
    breakpoints, resolution, trusted, max_evaluations, trace
        As for `cosine_transform`.
    regularize : bool, optional
        A simple pole of f gets Cauchy's principal value too.

    Returns
    -------
    HilbertTransform

    Raises
    ------
    ConvergenceError
        If the tolerance is missed or the integral diverges. Its `result` is the best transform.
    ValueError
        If f is not finite where that matters.

    Examples
    --------
    >>> G = tq.hilbert_transform(lambda x: 1 / (1 + x**2), tol=1e-12)
    >>> bool(abs(G(2) - 0.4) <= G.error_at(2) <= 1e-12)
    True
    """
    symmetry = as_option("symmetry", symmetry, _SYMMETRIES)
    if interval is None:
        interval = HALF_LINE if symmetry else WHOLE_LINE
    options = (interval, breakpoints, resolution, trusted, regularize, max_evaluations, trace)
    request, sampler = as_request(tol, rtol, *options, None), Sampler("f", f)
    with sampler.watching():
        solved = of_model.solve_hilbert(
            sampler.for_core, _SYMMETRIES.index(symmetry), request.for_core()
        )
    return HilbertTransform._from_driver(solved, sampler, _WORDING, (), symmetry=symmetry)
