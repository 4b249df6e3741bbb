"""Runs chunks on an executor, which may be in other processes or on other machines."""

from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, wait
from contextlib import closing
from itertools import islice
from typing import Any, NamedTuple, TypeAlias, TypeVar

from hirsch.aligning.circle import unrolled
from hirsch.alignment import Alignment, parts
from hirsch.batch.chunks import TICK_SECONDS, Chunk, Finished, Outcome, Pair
from hirsch.batch.work import Work
from hirsch.errors import HirschError
from hirsch.paths.parts import Stretch
from hirsch.resources.budget import Budget
from hirsch.sequence import as_record, reverse_complement, rotate_left


class Path(NamedTuple):
    """An alignment less its letters, which the side that sent them still has."""

    score: float
    runs: bytes
    x_start: int
    x_end: int
    y_start: int
    y_end: int
    strand: str
    rotation: int
    iupac: bool


Item = TypeVar("Item")

Reply: TypeAlias = list[Path | float | HirschError | None]


def reply_to(
    pairs: list[Pair], work: Work, budget: Budget, watch: Callable[[float], object]
) -> Reply:
    """The task that a worker runs. It takes one thread, as the executor expects."""
    return [
        _path_of(outcome) if isinstance(outcome, Alignment) else outcome
        for outcome in work.on(pairs, budget, 1, watch)
    ]


def run_elsewhere(
    chunks: Iterator[Chunk],
    submit: Callable[[Chunk], Future[Any]],
    in_flight: Callable[[], int],
    report: Callable[[float], object],
    receive: Callable[[Chunk, Future[Any]], Reply] = lambda _, future: future.result(),
) -> Generator[Finished, None, None]:
    """Yields the chunks in order. `report` hears how many pairs are done beyond those yielded."""

    def report_pairs(done: list[Chunk]) -> None:
        report(sum(len(chunk.numbers) for chunk in done))

    with closing(in_order(chunks, submit, in_flight, report_pairs)) as finished:
        for chunk, future in finished:
            reply, pairs = receive(chunk, future), chunk.load()
            yield Finished(chunk.numbers, pairs, list(map(_outcome_of, reply, pairs)))


def in_order(
    items: Iterator[Item],
    submit: Callable[[Item], Future[Any]],
    in_flight: Callable[[], int],
    report: Callable[[list[Item]], object],
) -> Generator[tuple[Item, Future[Any]], None, None]:
    """Yields each item with its finished future. Only so many are `in_flight` at a time.

    While it waits, `report` hears of the items that are done beyond those yielded.
    """
    window: deque[tuple[Item, Future[Any]]] = deque()
    try:
        while True:
            for item in islice(items, max(0, in_flight() - len(window))):
                window.append((item, submit(item)))
            if not window:
                return
            _, first = window[0]
            if wait([first], TICK_SECONDS).done or first.cancelled():
                yield window.popleft()
            else:
                report([item for item, future in window if future.done()])
    finally:
        for _, future in window:
            future.cancel()


def _path_of(alignment: Alignment) -> Path:
    runs, x, y = parts(alignment)
    ends = x.start, x.end, y.start, y.end
    return Path(alignment.score, runs.tobytes(), *ends, y.strand, y.rotation, y.iupac)


def _outcome_of(path: Path | float | HirschError | None, pair: Pair) -> Outcome:
    if not isinstance(path, Path):
        return path
    x, y = map(as_record, pair, "xy")
    letters = y.letters if path.strand == "+" else reverse_complement(y.letters)
    if path.rotation:
        letters = rotate_left(letters, path.rotation)
    return Alignment(
        path.score,
        path.runs,
        unrolled(x, path.x_start, path.x_end),
        Stretch(y, letters, path.y_start, path.y_end, path.strand, path.rotation, path.iupac),
    )
