"""The plan cache, which all threads share."""

from typing import NamedTuple

from trigquad._core.runtime import cache_info, clear_cache

__all__ = ["CacheInfo", "clear", "info"]


class CacheInfo(NamedTuple):
    """`bytes` counts the plans, and the work space that is kept for the next call."""

    entries: int
    bytes: int
    max_entries: int
    max_bytes: int
    hits: int
    misses: int


def info() -> CacheInfo:
    """What the cache holds, its limits, and its hits and misses since it was last cleared."""
    return CacheInfo(*cache_info())


def clear() -> None:
    """Free every cached plan and all work space. Plans in use stay valid, and wisdom is kept."""
    clear_cache()
