"""Runs jobs on several threads, with progress and Ctrl-C on the caller's."""

import mmap
import threading
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeAlias, TypeVar

from hirsch.resources.progress import Meter

Result = TypeVar("Result")

#: The amount of work, and the function that does it. It should report to its meter often.
Job: TypeAlias = tuple[float, Callable[[Meter], Result]]

#: The address space that a thread's stack and first allocations take.
_THREAD_ADDRESSES = 32 << 20
_REPORT_SECONDS, _START_SECONDS = 0.1, 1


def run_jobs(jobs: Sequence[Job[Result]], threads: int, meter: Meter) -> list[Result]:
    """The result of each job, in order. They are started in that order too."""
    if min(threads, len(jobs)) > 1:
        return _Team(jobs, meter).run(min(threads, len(jobs)))
    results, left = [], sum(work for work, _ in jobs)
    for work, function in jobs:
        with meter.stage(work / left if left > work else 1):
            results.append(function(meter))
        left -= work
    return results


class _Stopped(Exception):
    """Ends a job because another has failed, or the caller was interrupted."""


class _Team:
    def __init__(self, jobs: Sequence[Job[Any]], meter: Meter) -> None:
        self._jobs, self._meter, self._caller = jobs, meter, threading.get_ident()
        self._waiting = deque(range(len(jobs)))
        self._results: list[Any] = [None] * len(jobs)
        self._done = [0.0] * len(jobs)
        self._total = sum(work for work, _ in jobs) or 1
        self._failures: list[BaseException] = []

    def run(self, threads: int) -> list[Any]:
        helpers: list[_Helper] = []
        try:
            while len(helpers) < threads - 1:
                helpers.append(_Helper(self._help))
                if not helpers[-1].try_start():
                    break
            self._work()
            for helper in helpers:
                while helper.is_asked and not helper.has_ended.wait(_REPORT_SECONDS):
                    self._report()
        except BaseException as error:
            self._failures.append(error)
        for helper in helpers:
            helper.finish()
        if self._failures:
            raise self._failures[0]
        return self._results

    def _help(self) -> None:
        try:
            self._work()
        except BaseException as error:
            self._failures.append(error)

    def _work(self) -> None:
        while True:
            try:
                index = self._waiting.popleft()
            except IndexError:
                return
            meter = Meter(partial(self._note, index))
            self._results[index] = self._jobs[index][1](meter)
            self._meter.cells += meter.cells
            self._note(index, 1)

    def _note(self, index: int, fraction: float) -> None:
        self._done[index] = fraction * self._jobs[index][0]
        if self._failures:
            raise _Stopped
        if threading.get_ident() == self._caller:
            self._report()

    def _report(self) -> None:
        self._meter.report(sum(self._done) / self._total)


class _Helper:
    """A thread, with events of its own: Ctrl-C in `Thread.join` can mark a live thread as ended."""

    def __init__(self, target: Callable[[], None]) -> None:
        self._has_begun, self.has_ended = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._run, args=[target])
        self.is_asked = False

    def try_start(self) -> bool:
        """False where the system has no thread to give: the others then share the work."""
        try:
            # Python waits for ever on a thread that runs out of memory as it starts.
            mmap.mmap(-1, _THREAD_ADDRESSES).close()
            self.is_asked = True
            self._thread.start()
        except (OSError, RuntimeError):
            self.is_asked = False
        return self.is_asked

    def finish(self) -> None:
        """Ctrl-C may have come just before the thread was started, or just after."""
        if self.is_asked and self._has_begun.wait(_START_SECONDS):
            self._thread.join()

    def _run(self, target: Callable[[], None]) -> None:
        self._has_begun.set()
        target()
        self.has_ended.set()
