"""Makes memory that one thread has freed available to the others."""

import ctypes
import sys

from hirsch.resources.budget import KIB

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8

_has_one_heap = False


def share_one_heap() -> None:
    """Lets each thread use again what another has freed, which is quicker than fresh pages.

    It must come before any thread starts, and cannot be undone, so only a command may call it.
    """
    global _has_one_heap
    _has_one_heap = _mallopt(_M_ARENA_MAX, 1)


def return_freed_memory() -> None:
    """glibc learns to keep ever larger free blocks, up to 64M in each thread's heap. This stops it.

    It holds for the rest of the process.
    """
    if not _has_one_heap:
        _mallopt(_M_MMAP_THRESHOLD, 128 * KIB)
        _mallopt(_M_TRIM_THRESHOLD, 128 * KIB)


def trim_heap() -> None:
    """Gives back what is free now. Unlike `return_freed_memory`, it slows nothing afterwards."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def _mallopt(option: int, value: int) -> bool:
    """Whether it took effect. Allocators other than glibc's are left as they are."""
    mallopt = sys.platform == "linux" and getattr(ctypes.CDLL(None), "mallopt", None)
    return bool(mallopt and mallopt(option, value))
