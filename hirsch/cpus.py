"""How many threads to use."""

import os
import sys
from numbers import Integral

from hirsch.errors import InputError


def usable_cpus() -> int:
    """The CPUs that this process may run on, which on a cluster are fewer than the machine has."""
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def thread_count(threads: int | None) -> int:
    if threads is None:
        return usable_cpus()
    if not isinstance(threads, Integral) or threads < 1:
        raise InputError(f"threads must be a whole number, 1 or more, not {threads!r}")
    return int(threads)
