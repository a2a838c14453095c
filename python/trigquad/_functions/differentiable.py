"""A plan on the arrays of JAX and PyTorch, neither of which is imported before it is needed.

The values are a product with the plan's matrix in the array's own library, which can therefore
compile, batch and differentiate it. The errors come from the core, and have no derivative.
"""

import functools
import sys
from collections.abc import Callable
from dataclasses import dataclass
from types import FunctionType
from typing import Any

import numpy as np

from trigquad._common.arguments import Array, RealArray
from trigquad._common.foreign import is_a


def is_differentiable(value: Any) -> bool:
    return is_a(value, "jax", "Array") or is_a(value, "torch", "Tensor")


def on_tensor(g: Callable[[Any], Any], x: RealArray) -> Any:
    """g(x) if g is a function of PyTorch's tensors, and otherwise None."""
    if "torch" not in sys.modules:
        return None
    try:
        values = g(sys.modules["torch"].tensor(x))
    except Exception:  # what it does with NumPy's arrays is then the fault to report
        return None
    return values if is_differentiable(values) else None


def on_arrays(g: Any) -> Any:
    """g, so that it takes and returns NumPy's arrays even if it was written for PyTorch."""
    if "torch" not in sys.modules or type(g) is not FunctionType:
        return g

    def adapted(x: Any) -> Any:
        try:
            values = g(x)
        except Exception:
            if (values := on_tensor(g, x)) is None:
                raise
        return values.numpy(force=True) if is_a(values, "torch", "Tensor") else values

    return adapted


@dataclass(frozen=True, eq=False)
class MatrixPlan:
    by_node: Array  # of shape (nodes, frequencies)
    has_weight: Array  # the other nodes serve only the errors, and g need not be finite there
    shape: tuple[int, ...]  # of the frequencies
    in_core: Callable[[Array], tuple[Any, Any]]

    @classmethod
    def of(cls, matrix: Array, in_core: Callable[[Array], tuple[Any, Any]]) -> "MatrixPlan":
        rows = matrix.reshape(-1, matrix.shape[-1])
        return cls(rows.T, np.asarray(rows.any(axis=0)), matrix.shape[:-1], in_core)

    def __call__(self, g: Any) -> tuple[Any, Any]:
        values, errors = self._with_jax(g) if is_a(g, "jax", "Array") else self._with_torch(g)
        shape = (*g.shape[:-1], *self.shape)
        return values.reshape(shape), errors.reshape(shape)

    def errors(self, g: Any, values: Any) -> Array:
        """They include what the library's product has lost, as it does in single precision."""
        g, values = np.asarray(g), np.asarray(values)
        is_valid = np.isfinite(values).all(axis=-1, keepdims=True)
        own, errors = self.in_core(np.where(is_valid, g, 0))
        errors = errors.reshape(values.shape) + np.abs(values - own.reshape(values.shape))
        real = values.real.dtype
        with np.errstate(over="ignore"):
            return np.where(is_valid, errors * (1 + np.finfo(real).eps), np.inf).astype(real)

    def _with_jax(self, g: Any) -> tuple[Any, Any]:
        import jax
        import jax.numpy as jnp

        is_complex = self.by_node.dtype.kind == "c"
        dtype = jnp.result_type(g, jnp.float32 if jnp.issubdtype(g.dtype, jnp.inexact) else float)
        g = g.astype(dtype)
        with np.errstate(over="ignore"):
            matrix = jnp.asarray(self.by_node, jnp.result_type(dtype, 1j if is_complex else 1.0))
        values = jnp.matmul(jnp.where(self.has_weight, g, 0), matrix, precision="highest")
        fixed = jax.lax.stop_gradient((g, values))
        if not isinstance(fixed[0], jax.core.Tracer) and not isinstance(fixed[1], jax.core.Tracer):
            return values, jnp.asarray(self.errors(*fixed))
        like = jax.ShapeDtypeStruct(values.shape, values.real.dtype)
        # Under jit, it is dropped if the errors are not used.
        return values, jax.pure_callback(self.errors, like, *fixed, vmap_method="broadcast_all")

    def _with_torch(self, g: Any) -> tuple[Any, Any]:
        import torch

        is_inexact = g.is_floating_point() or g.is_complex()
        dtype = torch.promote_types(g.dtype, torch.float32 if is_inexact else torch.float64)
        if self.by_node.dtype.kind == "c":
            dtype = torch.promote_types(dtype, torch.complex64)
        matrix = torch.from_numpy(self.by_node).to(g.device, dtype)
        has_weight = torch.from_numpy(self.has_weight).to(g.device)
        g = g.to(dtype if g.is_complex() else matrix.real.dtype)
        with torch.autocast(g.device.type, enabled=False):
            values = torch.where(has_weight, g, 0).to(dtype) @ matrix
        return values, _torch_callback().apply(self.errors, g.detach(), values.detach())


@functools.cache
def _torch_callback() -> Any:
    """Takes tensors out of PyTorch's transformations, to a function of NumPy's batched arrays."""
    import torch

    class Callback(torch.autograd.Function):  # type: ignore[misc]
        @staticmethod
        def forward(function: Callable[..., Array], *tensors: Any) -> Any:
            result = function(*(tensor.numpy(force=True) for tensor in tensors))
            return torch.from_numpy(result).to(tensors[0].device)

        @staticmethod
        def setup_context(context: Any, inputs: Any, output: Any) -> None:
            context.mark_non_differentiable(output)

        @staticmethod
        def vmap(info: Any, axes: Any, function: Any, *tensors: Any) -> tuple[Any, int]:
            first = (
                tensor.movedim(axis, 0) for tensor, axis in zip(tensors, axes[1:], strict=True)
            )
            return Callback.apply(function, *first), 0

    return Callback
