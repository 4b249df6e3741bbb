"""A second thread that lives for two sweeps towards each other."""

import mmap
import time
from collections.abc import Iterator
from typing import TYPE_CHECKING, Self, TypeAlias

if TYPE_CHECKING:
    from concurrent.futures import Future, ThreadPoolExecutor

#: Yields True after each step of its work.
Steps: TypeAlias = Iterator[bool]

#: Two threads run this long before they stop to report progress, and to hear Ctrl-C.
_SECONDS = 0.25

#: The address space that a thread's stack and first allocations take.
_THREAD_ADDRESSES = 32 << 20


class Partner:
    """Starts its thread when first needed, and does without one where the system has none."""

    def __init__(self) -> None:
        self._pool: ThreadPoolExecutor | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown()

    def advance(self, first: Steps, second: Steps, *, together: bool) -> bool:
        """Takes a step of each or, together, as many as fit a moment. False once both are done."""
        if together and (other := self._start(second)):
            return _for_a_moment(first) | other.result()
        return next(first, False) | next(second, False)

    def _start(self, steps: Steps) -> "Future[bool] | None":
        from concurrent.futures import ThreadPoolExecutor  # slow to import, and seldom needed

        try:
            if not self._pool:
                # Python waits for ever on a thread that runs out of memory as it starts.
                mmap.mmap(-1, _THREAD_ADDRESSES).close()
                self._pool = ThreadPoolExecutor(1)
            return self._pool.submit(_for_a_moment, steps)
        except (OSError, RuntimeError):
            return None


def _for_a_moment(steps: Steps) -> bool:
    deadline = time.monotonic() + _SECONDS
    return any(time.monotonic() > deadline for _ in steps)
