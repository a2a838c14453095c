"""The thread count."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from trigquad._common.arguments import as_integer
from trigquad._common.system import usable_cores

_MAX_WORKERS = 256

default_workers: ContextVar[int] = ContextVar("trigquad_workers", default=1)


def as_workers(workers: int | None) -> int:
    """The number of threads that a ``workers=`` argument asks for."""
    if workers is None:
        return default_workers.get()
    count = as_integer("workers", workers)
    if count > 0:
        return min(count, _MAX_WORKERS)
    cores = os.cpu_count() or 1
    if not -cores <= count < 0:
        raise ValueError(
            f"workers must be positive, or from -1 (all cores) to {-cores}, not {count}"
        )
    usable = usable_cores()
    return max(1, usable + 1 + count)


@contextmanager
def set_workers(workers: int) -> Iterator[None]:
    """Set the default of ``workers=`` for this thread, within a ``with`` block.

    >>> with tq.set_workers(-1):
    ...     y = tq.dct1(np.ones(1025))
    """
    token = default_workers.set(as_workers(as_integer("workers", workers)))
    try:
        yield
    finally:
        default_workers.reset(token)
