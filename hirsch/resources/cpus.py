"""How many threads to use."""

import math
import os
import sys
from contextlib import suppress
from functools import cache
from numbers import Integral
from pathlib import Path

from hirsch.errors import InputError


def usable_cpus() -> int:
    """The CPUs that this process may use: on a cluster or in a container, not all there are."""
    if sys.platform == "linux":
        return min(len(os.sched_getaffinity(0)), cpu_quota() or sys.maxsize)
    return os.cpu_count() or 1


@cache
def cpu_quota(root: str = "/") -> int | None:
    """The least CPU quota of this process's control group and those above it, rounded up."""
    quotas = []
    with suppress(OSError, ValueError):
        for line in Path(root, "proc/self/cgroup").read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            # Version 2 has one tree, which names no controller.
            if not controllers or "cpu" in controllers.split(","):
                own = Path(group.lstrip("/"))
                # In a container the top of the tree may be the group itself.
                for tree in _trees(Path(root, "sys/fs/cgroup"), controllers):
                    quotas += [_quota_in(tree / folder) for folder in (own, *own.parents)]
    return min(filter(None, quotas), default=None)


def _trees(top: Path, controllers: str) -> list[Path]:
    """The folders under `top` that may hold a CPU quota.

    Version 1 has a folder for each set of controllers, whose name may list them in any order.
    """
    if not controllers:
        return [top]
    return [folder for folder in top.iterdir() if "cpu" in folder.name.split(",")]


def _quota_in(folder: Path) -> int | None:
    for names in ["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]:
        with suppress(OSError, ValueError, ZeroDivisionError):  # no quota reads "max", or -1
            quota, period = map(
                int, " ".join((folder / name).read_text() for name in names).split()
            )
            return math.ceil(quota / period) if quota > 0 else None
    return None


def thread_count(threads: int | None) -> int:
    if threads is None:
        return usable_cpus()
    if not isinstance(threads, Integral) or threads < 1:
        raise InputError(f"threads must be a whole number, 1 or more, not {threads!r}")
    return int(threads)
