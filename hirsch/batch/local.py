"""Runs chunks on the threads of this machine, all within one memory budget."""

from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from itertools import islice

from hirsch.alignment import Alignment, parts
from hirsch.batch.chunks import (
    CHUNKS_PER_THREAD,
    FULL_WEIGHT,
    TICK_SECONDS,
    Chunk,
    Finished,
    Outcome,
    Pair,
)
from hirsch.batch.work import Watch, Work
from hirsch.budget import Budget
from hirsch.cpus import usable_cpus
from hirsch.errors import BudgetError

#: The results of short pairs take at most this many bytes for each unit of their weight.
_RESULT_BYTES = 8


def chunk_weight(budget: Budget, threads: int) -> int:
    """The weight of a full chunk, such that those in flight take a small part of the budget."""
    if budget.limit is None:
        return FULL_WEIGHT
    share = (budget.limit - budget.spent) // (CHUNKS_PER_THREAD * threads)
    return max(1, min(FULL_WEIGHT, share // (4 * _RESULT_BYTES)))


def run_here(
    chunks: Iterator[Chunk],
    work: Work,
    budget: Budget,
    threads: int,
    report: Callable[[float], object],
) -> Generator[Finished, None, None]:
    """Yields the chunks in order. Each is emptied when the next is asked for, to free its memory.

    `report` hears, on the calling thread, how many pairs are done beyond those yielded.
    """
    results = _RESULT_BYTES * chunk_weight(budget, threads)
    tasks = (_Task(chunk, chunk.size + results * (len(chunk.numbers) > 1)) for chunk in chunks)
    if threads == 1:
        for task in tasks:
            task.pairs = task.chunk.load()
            task.outcomes = work.on(task.pairs, budget.less(task.base), 1, report)
            yield from _lend(task)
        return
    with ThreadPoolExecutor(threads, "hirsch") as pool:
        window = _Window(tasks, work, budget, threads, pool)
        try:
            while window.advance():
                if window.tasks[0].outcomes:
                    yield from _lend(window.tasks.popleft())
                else:
                    window.wait()
                    report(sum(task.watch.pairs_done for task in window.tasks))
        finally:
            for task in window.tasks:
                task.watch.cancelled = True


@dataclass
class _Task:
    """Waits, then runs while it has a `future`, and is finished once it has `outcomes`."""

    chunk: Chunk
    base: int  # bytes for its letters and its short pairs' results
    needed: int = 0  # bytes for its hardest pair, once a refusal has told
    held: int = 0
    threads: int = 0
    future: Future[list[Outcome]] | None = None
    pairs: list[Pair] = field(default_factory=list)
    outcomes: list[Outcome] = field(default_factory=list)
    watch: Watch = field(default_factory=Watch)

    def release(self) -> None:
        self.pairs.clear()
        self.outcomes.clear()
        self.held = 0


def _lend(task: _Task) -> Iterator[Finished]:
    yield Finished(task.chunk.numbers, task.pairs, task.outcomes)
    task.release()


class _Window:
    """The tasks in flight, in order. It shares out what is free of the threads and the budget.

    What a pair needs depends on its letters, so it is tried with an even share. If that is
    refused, which is quick, the pair waits for what it asked, and no later one overtakes it.
    """

    def __init__(
        self, source: Iterator[_Task], work: Work, budget: Budget, threads: int, pool: Executor
    ) -> None:
        self.tasks: deque[_Task] = deque()
        self._source, self._work, self._budget = source, work, budget
        self._threads, self._pool = threads, pool
        self._size = CHUNKS_PER_THREAD * threads
        self._has_every_cpu = threads >= usable_cpus()

    def advance(self) -> bool:
        """Collects what has ended and starts what fits. False once nothing is left."""
        for task in self.tasks:
            if task.future is not None and task.future.done():
                self._collect(task, task.future.result())
        self.tasks.extend(islice(self._source, self._size - len(self.tasks)))
        waiting = deque(task for task in self.tasks if not (task.future or task.outcomes))
        while waiting and self._start(waiting[0], len(waiting)):
            waiting.popleft()
        return bool(self.tasks)

    def wait(self) -> None:
        running = [task.future for task in self.tasks if task.future]
        if running:
            wait(running, TICK_SECONDS, FIRST_COMPLETED)
        else:
            # The first task needs memory that later results hold, and they wait for it.
            next(task for task in reversed(self.tasks) if task.held).release()

    def _start(self, task: _Task, waiting: int) -> bool:
        idle = self._threads - sum(other.threads for other in self.tasks)
        at_once = min(idle, waiting)
        held = sum(other.held for other in self.tasks)
        if not at_once:
            return False
        share = Budget()
        if self._budget.limit is not None:
            free = self._budget.limit - self._budget.spent - held
            fitting = free // max(task.base + task.needed, 1)
            if fitting < 1 and (held or idle < self._threads):
                return False
            at_once = max(1, min(at_once, fitting))
            task.held = max(free // at_once, task.base)
            share = Budget(task.held - task.base)
        task.threads = threads = idle // at_once
        # The last pairs take a second thread, to use the CPUs that the others are about to leave.
        if self._has_every_cpu and waiting <= self._threads and len(self.tasks) < self._size:
            threads = max(threads, 2)
        task.pairs = task.chunk.load()
        task.future = self._pool.submit(self._work.on, task.pairs, share, threads, task.watch)
        return True

    def _collect(self, task: _Task, outcomes: list[Outcome]) -> None:
        task.future, task.threads = None, 0
        if self._budget.limit is not None:
            for index, outcome in enumerate(outcomes):
                if isinstance(outcome, BudgetError):
                    needed = max(outcome.needed, task.held - task.base + 1)
                    if self._budget.allows(task.base + needed):
                        task.needed = needed
                        task.release()
                        return
                    outcomes[index] = self._budget.refusal(task.base + needed, "this alignment")
            task.held = task.base + _bytes_in(outcomes[-1])
        task.outcomes = outcomes
        task.watch.pairs_done = len(outcomes)


def _bytes_in(outcome: Outcome) -> int:
    if not isinstance(outcome, Alignment):
        return 0
    runs, _, y = parts(outcome)
    return runs.nbytes + (0 if y.letters is y.record.letters else len(y.letters))
