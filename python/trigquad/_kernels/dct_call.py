"""What every DCT and DST shares: the checks, and the arrays that the core reads and writes."""

import inspect
import math
from collections.abc import Callable
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import (
    Array,
    allocate,
    as_axis,
    as_integer,
    as_option,
    as_signal,
    reserve,
)
from trigquad._common.workers import as_workers, default_workers
from trigquad._core.dct import max_size, transform
from trigquad._core.dct_shortcut import with_shortcut

Norm = Literal["backward", "ortho", "forward"] | None
Method = Literal["auto", "fftw", "split", "blocked", "chirp"]
Effort = Literal["estimate", "measure"]

# The core takes each of these by its index.
_NORMS = ("backward", "ortho", "forward")
_METHODS = ("auto", "fftw", "split", "blocked", "chirp")
_EFFORTS = ("estimate", "measure")
# By the input's type code; any other gives float64.
_RESULT_TYPES = {code: np.dtype(result) for code, result in zip("efFDG", "ffFDD", strict=True)}
_FLOAT64 = np.dtype(float)
# For longer signals, the room for the work is checked before x is copied.
_LONG = 1 << 24

_Function = TypeVar("_Function", bound=Callable[..., Array])


def served_by_the_core(general: _Function) -> _Function:
    """Lets the core serve plain calls before any Python runs."""
    name = general.__name__
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(general).parameters.values()
    ]
    names = [parameter.name for parameter in parameters]
    positional = general.__code__.co_argcount
    # A built-in function takes its signature from the head of its docstring.
    doc = f"{name}{inspect.Signature(parameters)}\n--\n\n{general.__doc__}"
    sine, inverse = "dst" in name, name.startswith("i")
    return with_shortcut(sine, inverse, general, names, positional, doc, default_workers)


class Call(NamedTuple):
    """A transform and its options, as the user gave them."""

    sine: bool
    inverse: bool
    type: int
    norm: Norm
    overwrite_x: bool
    workers: int | None
    orthogonalize: bool | None
    out: Array | None
    method: Method
    effort: Effort

    def along_axis(self, x: ArrayLike, n: int | None, axis: int) -> Array:
        given = as_signal("x", x)
        axis = as_axis(axis, "x", given)
        length = given.shape[axis] if n is None else as_integer("n", n, minimum=1)
        return self._run(given, {axis: length})

    def along_axes(self, x: ArrayLike, s: Any, axes: Any) -> Array:
        given = as_signal("x", x)
        return self._run(given, lengths_by_axis(given, s, axes))

    def _run(self, x: Array, lengths: dict[int, int]) -> Array:
        kind = self._checked_type(lengths)
        norm = as_option("norm", self.norm, (None, *_NORMS)) or "backward"
        orthogonalize = norm == "ortho" if self.orthogonalize is None else bool(self.orthogonalize)
        method = _METHODS.index(as_option("method", self.method, _METHODS))
        measure = as_option("effort", self.effort, _EFFORTS) == "measure"
        options = _NORMS.index(norm), orthogonalize, method, measure, as_workers(self.workers)
        dtype, out = _RESULT_TYPES.get(x.dtype.char, _FLOAT64), self.out
        shape = tuple(lengths.get(axis, length) for axis, length in enumerate(x.shape))
        if out is not None:
            _check_out(out, shape, dtype)
        longest = max(lengths.values(), default=0)
        if longest > _LONG:
            results = 0 if out is not None or self.overwrite_x else math.prod(shape)
            reserve((results + longest) * dtype.itemsize, "the result and the work space")

        # A Fortran-ordered array is transformed through its transpose, without a copy.
        transposed = x.flags.fnc
        axes = [x.ndim - 1 - axis if transposed else axis for axis in lengths]
        wanted = out.T if transposed and out is not None else out
        if transposed:
            x, shape = x.T, shape[::-1]
        ready = x.shape == shape and x.dtype == dtype and _is_plain(x)
        if wanted is not None and _can_receive(wanted, x, may_be_x=ready):
            result = wanted
        elif ready and self.overwrite_x and out is None and x.flags.writeable:
            result = x
        else:
            result = allocate(shape, dtype, "the result")
        if not (ready and axes):
            _copy_padded(x, result)
            x = result
        if axes and result.size:
            transform(self.sine, kind, self.inverse, x, result, axes, *options)

        if wanted is not None and result is not wanted:
            wanted[...] = result
        if out is not None:
            return out
        return result.T if transposed else result

    def _checked_type(self, lengths: dict[int, int]) -> int:
        kind = as_integer("type", self.type)
        if not 1 <= kind <= 4:
            raise ValueError(f"type must be 1, 2, 3 or 4, not {kind}")
        least = 2 if kind == 1 and not self.sine else 1
        for axis, length in lengths.items():
            found = f"x has length {length} along axis {axis}"
            if length < least:
                name = f"{'DST' if self.sine else 'DCT'}-{('I', 'II', 'III', 'IV')[kind - 1]}"
                points = "2 points" if least == 2 else "1 point"
                raise ValueError(f"{found}, but a {name} needs at least {points}")
            if length > max_size:
                raise ValueError(f"{found}; the limit is {max_size}")
        return kind


def lengths_by_axis(x: Array, s: Any, axes: Any) -> dict[int, int]:
    """The axes that SciPy's `s` and `axes` ask to transform, each with its length."""
    lengths = None if s is None else _as_integers("s", s)
    if axes is not None:
        chosen = [as_axis(axis, "x", x) for axis in _as_integers("axes", axes)]
    elif lengths is None or len(lengths) <= x.ndim:
        chosen = list(range(0 if lengths is None else x.ndim - len(lengths), x.ndim))
    else:
        raise ValueError(f"s has {len(lengths)} lengths, but x has only {x.ndim} axes")
    if len(set(chosen)) < len(chosen):
        raise ValueError(f"axes must all differ, but they are {axes}")
    if lengths is None:
        lengths = [-1] * len(chosen)
    if len(lengths) != len(chosen):
        raise ValueError(f"s has {len(lengths)} lengths, but axes has {len(chosen)} axes")
    if any(length < 1 and length != -1 for length in lengths):
        raise ValueError(f"s must hold positive lengths, or -1 for that of x, not {s}")
    return {axis: x.shape[axis] if n == -1 else n for axis, n in zip(chosen, lengths, strict=True)}


def _as_integers(name: str, value: Any) -> list[int]:
    items = value if np.iterable(value) else [value]
    return [as_integer(f"each of {name}", item) for item in items]


def _check_out(out: object, shape: tuple[int, ...], dtype: np.dtype[np.generic]) -> None:
    if not isinstance(out, np.ndarray) or out.dtype != dtype:
        found = out.dtype if isinstance(out, np.ndarray) else type(out).__name__
        raise TypeError(f"out must be an array of dtype {dtype}, not {found}")
    if out.shape != shape:
        raise ValueError(f"out has shape {out.shape}, but the result has shape {shape}")
    if not out.flags.writeable:
        raise ValueError("out is read-only")


def _is_plain(array: Array) -> bool:
    return type(array) is np.ndarray and array.flags.c_contiguous and array.flags.aligned


def _can_receive(out: Array, x: Array, may_be_x: bool) -> bool:
    """Whether the core may write straight to `out`: it allows no partial overlap."""
    if not _is_plain(out):
        return False
    if not np.may_share_memory(out, x):
        return True
    return may_be_x and (out is x or out.ctypes.data == x.ctypes.data)


def _copy_padded(x: Array, target: Array) -> None:
    """Cuts x, or continues it by zeros, to the shape of `target`."""
    common = tuple(map(slice, map(min, x.shape, target.shape)))
    with np.errstate(over="ignore"):
        target[common] = x[common]
    for axis, length in enumerate(x.shape):
        if length < target.shape[axis]:
            target[(*common[:axis], slice(length, None))] = 0
