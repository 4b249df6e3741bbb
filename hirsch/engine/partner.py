"""A second thread that lives for one closing of two rows."""

import mmap
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Self, TypeVar

_Result = TypeVar("_Result")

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

    def run_both(
        self, first: Callable[[], _Result], second: Callable[[], _Result]
    ) -> tuple[_Result, _Result]:
        try:
            if not self._pool:
                # Python waits for ever on a thread that runs out of memory as it starts.
                mmap.mmap(-1, _THREAD_ADDRESSES).close()
                self._pool = ThreadPoolExecutor(1)
            other = self._pool.submit(second)
        except (OSError, RuntimeError):
            return first(), second()
        return first(), other.result()
