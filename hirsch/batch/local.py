"""Runs chunks on the threads of this machine, all within one memory budget."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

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
from hirsch.errors import BudgetError
from hirsch.resources.allocator import trim_heaps_of_threads
from hirsch.resources.budget import MIB, Budget
from hirsch.resources.cpus import usable_cpus
from hirsch.resources.progress import Progress

if TYPE_CHECKING:
    from hirsch.batch.pairing import Pairing

#: The results of short pairs take at most this many bytes for each unit of their weight.
_RESULT_BYTES = 8

#: A larger budget spends more on short pairs, so the figure in a refusal allows for that.
MOST_FOR_SHORT_PAIRS = 2 * MIB

_TINY_PAIR = 1000


class Threads(NamedTuple):
    """The `Runner` for this machine. The pairs that run at once share the budget."""

    budget: Budget
    threads: int

    def run(
        self, pairing: "Pairing", work: Work, spans: Iterable[range], report: Progress
    ) -> Generator[Finished, None, None]:
        return run_here(pairing.chunks(spans, chunk_weight(*self)), work, *self, report)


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
        return _one_by_one(tasks, work, budget, report)
    return _Window(tasks, work, budget, threads).run(report)


@dataclass
class _Task:
    """One chunk's work. It runs while it has a `future`, and is finished once it has `outcomes`."""

    chunk: Chunk
    base: int  # bytes for its letters and its short pairs' results
    needed: int = 0  # bytes for its hardest pair, once a refusal has told
    held: int = 0
    threads: int = 0
    most_threads: int | None = None
    pool: ThreadPoolExecutor = field(init=False)
    future: Future[list[Outcome]] | None = None
    pairs: list[Pair] = field(default_factory=list)
    outcomes: list[Outcome] = field(default_factory=list)
    watch: Watch = field(default_factory=Watch)

    def start(self, work: Work, share: Budget, threads: int) -> None:
        """Runs the chunk on a new thread, so that all which the thread holds is freed with it."""
        self.pairs = self.chunk.load()
        self.pool = ThreadPoolExecutor(1, "hirsch")
        self.future = self.pool.submit(work.on, self.pairs, share, threads, self.watch)

    def lend(self) -> Iterator[Finished]:
        yield Finished(self.chunk.numbers, self.pairs, self.outcomes)
        self.release()

    def release(self) -> None:
        self.pairs.clear()
        self.outcomes.clear()
        self.held = 0

    def finish(self, outcomes: list[Outcome], budget: Budget) -> None:
        """Keeps the outcomes, and makes each refusal name a whole budget instead of a share."""
        self.outcomes, self.watch.pairs_done = outcomes, len(outcomes)
        if budget.limit is None:
            return
        self.held = self.base + _bytes_in(outcomes[-1])
        for index, outcome in enumerate(outcomes):
            if isinstance(outcome, BudgetError):
                needed = self.chunk.size + outcome.needed + MOST_FOR_SHORT_PAIRS
                outcomes[index] = budget.refusal(needed, "this alignment")


def _one_by_one(
    tasks: Iterator[_Task], work: Work, budget: Budget, report: Callable[[float], object]
) -> Generator[Finished, None, None]:
    for task in tasks:
        share = budget
        if budget.limit is not None:
            share = Budget(max(budget.limit - budget.spent - task.base, 0))
        task.pairs = task.chunk.load()
        task.finish(work.on(task.pairs, share, 1, report), budget)
        yield from task.lend()


class _Window:
    """The tasks in flight, in order. It shares out what is free of the threads and the budget.

    What a pair needs depends on its letters, so it is tried with an even share. If that is
    refused, which is quick, the pair waits for what it asked, and no later one overtakes it.
    """

    def __init__(self, source: Iterator[_Task], work: Work, budget: Budget, threads: int) -> None:
        self._tasks: deque[_Task] = deque()
        self._source, self._work, self._budget, self._threads = source, work, budget, threads
        self._size = CHUNKS_PER_THREAD * threads
        self._has_every_cpu = threads >= usable_cpus()

    def run(self, report: Callable[[float], object]) -> Generator[Finished, None, None]:
        try:
            while self._advance():
                if self._tasks[0].outcomes:
                    yield from self._tasks.popleft().lend()
                else:
                    self._wait()
                    report(sum(task.watch.pairs_done for task in self._tasks))
        finally:
            for task in self._tasks:
                task.watch.cancelled = True
            wait([task.future for task in self._tasks if task.future])

    def _advance(self) -> bool:
        """Collects what has ended and starts what fits. False once nothing is left."""
        for task in self._tasks:
            if task.future is not None and task.future.done():
                task.pool.shutdown()
                self._collect(task, task.future.result())
        self._tasks.extend(islice(self._source, self._size - len(self._tasks)))
        waiting = deque(task for task in self._tasks if not (task.future or task.outcomes))
        while waiting and self._start(waiting[0], len(waiting)):
            waiting.popleft()
        return bool(self._tasks)

    def _wait(self) -> None:
        if running := [task.future for task in self._tasks if task.future]:
            wait(running, TICK_SECONDS, FIRST_COMPLETED)
        else:
            # The first task needs memory that later results hold, and they wait for it.
            next(task for task in reversed(self._tasks) if task.held).release()

    def _start(self, task: _Task, waiting: int) -> bool:
        idle = self._threads - sum(other.threads for other in self._tasks)
        if idle < 1:
            return False
        if self._budget.limit is None and _holds_the_gil(task.chunk):
            task.pairs = task.chunk.load()
            task.finish(self._work.on(task.pairs, self._budget, 1, task.watch), self._budget)
            return True
        at_once, share = min(idle, waiting), Budget()
        if self._budget.limit is not None:
            held = sum(other.held for other in self._tasks)
            free = self._budget.limit - self._budget.spent - held
            fitting = free // (task.base + max(task.needed, self._work.least_share(task.chunk)))
            if fitting < 1 and held:
                return False
            at_once = max(1, min(at_once, fitting))
            task.held = max(free // at_once, task.base)
            share = Budget(task.held - task.base)
        task.threads = threads = min(idle // at_once, task.most_threads or idle)
        # The last pairs take a second thread, to use the CPUs that the others are about to leave.
        is_last = waiting <= self._threads and len(self._tasks) < self._size
        if is_last and self._has_every_cpu and not task.most_threads:
            threads = max(threads, 2)
        task.start(self._work, share, threads)
        return True

    def _collect(self, task: _Task, outcomes: list[Outcome]) -> None:
        task.future, task.threads = None, 0
        if self._budget.limit is not None and task.chunk.letters > FULL_WEIGHT:
            trim_heaps_of_threads()
        if self._budget.limit is not None and self._may_yet_fit(task, outcomes):
            task.release()
        else:
            task.finish(outcomes, self._budget)

    def _may_yet_fit(self, task: _Task, outcomes: list[Outcome]) -> bool:
        """Whether a pair that was refused should be tried again, and if so on what terms."""
        asked = [each.needed for each in outcomes if isinstance(each, BudgetError)]
        if not asked:
            return False
        share = task.held - task.base
        if fitting := [each for each in asked if self._budget.allows(task.base + each)]:
            task.needed = max(*fitting, share + 1)
            return self._budget.allows(task.base + task.needed)
        # Threads take memory too.
        tried_with_one, task.most_threads = task.most_threads, 1
        return not tried_with_one


def _holds_the_gil(chunk: Chunk) -> bool:
    """Whether its pairs are so short that another thread would only slow them down."""
    return chunk.letters < _TINY_PAIR and len(chunk.numbers) > FULL_WEIGHT // _TINY_PAIR


def _bytes_in(outcome: Outcome) -> int:
    if not isinstance(outcome, Alignment):
        return 0
    runs, _, y = parts(outcome)
    return runs.nbytes + (0 if y.letters is y.record.letters else len(y.letters))
