"""`align_many`: a lazy, ordered map of `align` over pairs."""

from collections.abc import Collection, Generator, Iterable, Iterator
from contextlib import closing
from typing import TYPE_CHECKING, Any

from hirsch.aligning.options import FreeEnd, ModeName, Strand, Ties
from hirsch.alignment import Alignment
from hirsch.batch.chunks import CHUNKS_PER_THREAD, FULL_WEIGHT, Finished, Outcome, Pair, chunks_of
from hirsch.batch.work import Watch, Work
from hirsch.errors import HirschError, InputError
from hirsch.resources.budget import Budget
from hirsch.resources.cpus import thread_count
from hirsch.scoring import DEFAULT_SCORING, Scoring
from hirsch.sequence import SequenceLike

if TYPE_CHECKING:
    from concurrent.futures import Executor


def align_many(
    pairs: Iterable[tuple[SequenceLike, SequenceLike]],
    scoring: Scoring = DEFAULT_SCORING,
    *,
    mode: ModeName = "global",
    free_ends: Collection[FreeEnd] | None = None,
    ties: Ties = "gaps",
    strand: Strand = "+",
    circular: bool = False,
    max_cost: float | None = None,
    memory: int | str | None = None,
    threads: int | None = None,
    executor: "Executor | None" = None,
) -> Generator[Alignment | Any, None, None]:
    """Align many pairs in parallel.

    Args:
        pairs: Each an `(x, y)`. They are read lazily, a bounded way ahead of the results.
        scoring, mode, free_ends, ties, strand, circular, max_cost: As for `align`.
        memory: What the running pairs share or, with an `executor`, the most for each task.
        threads: How many to run or, with an `executor`, how many workers to keep busy.
        executor: A `concurrent.futures.Executor` to run the pairs on, in place of threads.

    Returns:
        A generator of what `align` gives for each pair, in their order: an Alignment, or None
        for a pair that is over `max_cost`. Closing it stops the pairs that are running.

    Raises:
        InputError, BudgetError: As for `align`. A bad pair raises its error in its turn.

    >>> [each.cigar for each in align_many([("ACGT", "AGT"), ("TTA", "TCA")])]
    ['1=1D2=', '1=1X1=']
    """
    work = Work(scoring, mode, ties, strand, circular, True, free_ends, max_cost)
    if not isinstance(pairs, Iterable):
        raise InputError(f"pairs is of type {type(pairs).__name__}: give an iterable of (x, y)")
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor must be a concurrent.futures.Executor, not {executor!r}")
    if hasattr(executor, "get_executor"):
        raise InputError("executor is a Dask client: give client.get_executor()")
    return _alignments(pairs, work, Budget.for_call(memory), thread_count(threads), executor)


def _alignments(
    pairs: Iterable[Pair], work: Work, budget: Budget, threads: int, executor: "Executor | None"
) -> Generator[Outcome, None, None]:
    failures: list[Exception] = []
    pairs = _until_failure(pairs, failures)
    if executor is None:
        chunks = _on_threads(pairs, work, budget, threads)
    else:
        chunks = _on_executor(pairs, work, budget, threads, executor)
    with closing(chunks):
        for finished in chunks:
            for outcome in finished.outcomes:
                if type(outcome) is not Alignment and outcome is not None:
                    raise _named(outcome, finished)
                yield outcome
            del outcome  # its memory goes to the next pair
    if failures:
        raise failures[0]


def _until_failure(pairs: Iterable[Pair], failures: list[Exception]) -> Iterator[Pair]:
    """Holds back an error of the source, so that the pairs read before it are not lost."""
    try:
        # `yield from` would close the caller's generator along with this one.
        for pair in pairs:  # noqa: UP028
            yield pair
    except Exception as error:
        failures.append(error)


def _named(error: Any, finished: Finished) -> HirschError:
    error.args = (f"pair {finished.numbers[finished.outcomes.index(error)]}: {error}",)
    return error  # type: ignore[no-any-return]


# The runners import concurrent.futures, which `import hirsch` should not pay for.
def _on_threads(
    pairs: Iterable[Pair], work: Work, budget: Budget, threads: int
) -> Generator[Finished, None, None]:
    from hirsch.batch.local import chunk_weight, run_here

    return run_here(chunks_of(pairs, chunk_weight(budget, threads)), work, budget, threads, Watch())


def _on_executor(
    pairs: Iterable[Pair], work: Work, budget: Budget, threads: int, executor: "Executor"
) -> Generator[Finished, None, None]:
    from hirsch.batch.remote import reply_to, run_elsewhere

    watch = Watch()
    try:
        yield from run_elsewhere(
            chunks_of(pairs, FULL_WEIGHT),
            lambda chunk: executor.submit(reply_to, chunk.load(), work, budget, watch),
            in_flight=lambda: CHUNKS_PER_THREAD * threads,
            report=Watch(),
        )
    finally:
        watch.cancelled = True
