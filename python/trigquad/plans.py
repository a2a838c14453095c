"""The plan cache, which all threads share, and wisdom: what ``effort="measure"`` has found."""

import os
from pathlib import Path
from typing import NamedTuple

from trigquad._common.errors import warn_caller
from trigquad._core.runtime import cache_info, clear_cache, export_wisdom, import_wisdom

__all__ = ["CacheInfo", "clear", "info", "load_wisdom", "save_wisdom"]

_MAX_WISDOM_BYTES = 1 << 26


class CacheInfo(NamedTuple):
    """`bytes` counts the plans, and the work space that is kept for the next call."""

    entries: int
    bytes: int
    max_entries: int
    max_bytes: int
    hits: int
    misses: int


def info() -> CacheInfo:
    """What the cache holds, its limits, and its hits and misses since it was last cleared.

    Returns
    -------
    CacheInfo
        A named tuple.
    """
    return CacheInfo(*cache_info())


def clear() -> None:
    """Free every cached plan and all work space. Plans in use stay valid, and wisdom is kept."""
    clear_cache()


def save_wisdom(path: str | os.PathLike[str]) -> None:
    """Write the wisdom to a file. A reader sees the old file or the new one, never a part.

    Parameters
    ----------
    path : str or path-like
        The file, which is replaced. Windows refuses that while the file is open elsewhere.
    """
    target = _as_path(path).resolve()
    if target.exists() and not target.is_file():
        raise ValueError(f"path must name a regular file, but {target} is not one")
    temporary = target.with_name(f".wisdom-{os.urandom(8).hex()}")
    try:
        with temporary.open("xb") as file:
            file.write(export_wisdom())
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(target)
    except OSError as error:
        raise OSError(error.errno, f"cannot save wisdom: {error.strerror}", str(target)) from None
    finally:
        temporary.unlink(missing_ok=True)


def load_wisdom(path: str | os.PathLike[str]) -> bool:
    """Add a file's wisdom, which every later plan uses, and return whether that worked.

    A file that is missing, damaged or from another processor gives a warning and changes nothing.

    Parameters
    ----------
    path : str or path-like
        A file from `save_wisdom`.

    Returns
    -------
    bool
        Whether the wisdom was added.
    """
    source = _as_path(path)
    try:
        with source.open(encoding="utf-8-sig", errors="replace") as file:
            text = file.read(_MAX_WISDOM_BYTES)
        import_wisdom(text)
    except (OSError, ValueError) as error:
        warn_caller(f"the wisdom in {source} is not used: {error}", RuntimeWarning)
        return False
    return True


def _as_path(path: str | os.PathLike[str]) -> Path:
    if not isinstance(path, str | bytes | os.PathLike):
        raise TypeError(f"path must be a string or a path, not {path!r}")
    return Path(os.fsdecode(path))
