"""Makes memory that one thread has freed available to the others."""

import ctypes
import sys

_M_ARENA_MAX = -8

_has_one_heap = False


def share_one_heap() -> None:
    """Lets each thread use again what another has freed, which is quicker than fresh pages.

    It must come before any thread starts, and cannot be undone, so only a command may call it.
    Allocators other than glibc's are left as they are.
    """
    global _has_one_heap
    mallopt = sys.platform == "linux" and getattr(ctypes.CDLL(None), "mallopt", None)
    _has_one_heap = bool(mallopt and mallopt(_M_ARENA_MAX, 1))


def trim_heap() -> None:
    """Gives back to the system what is free now. It changes no setting."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def trim_heaps_of_threads() -> None:
    """The same, where each thread has a heap of its own that the others cannot use."""
    if not _has_one_heap:
        trim_heap()
