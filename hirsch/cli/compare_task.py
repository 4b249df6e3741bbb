"""The work on one genome of several, which may be done here or on a worker of a cluster."""

import pickle
import threading
import weakref
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

from hirsch.anchors.index import Index, index_bytes
from hirsch.comparing.comparison import Comparison
from hirsch.comparing.genome import Genome
from hirsch.comparing.pipeline import WORK, aligned_blocks
from hirsch.comparing.totals import add_up
from hirsch.formats.genome_calls import calling_bytes, genome_calls
from hirsch.formats.joint_calls import Mark, marks_of
from hirsch.resources.budget import Budget
from hirsch.resources.progress import Meter
from hirsch.scoring import Scoring
from hirsch.sequence import Record

_MARKS_AT_ONCE = 1024


class Findings(NamedTuple):
    """All that the outputs take from one genome. Of its blocks, only their number is left."""

    totals: Comparison
    marks: Iterable[Mark]


class Task(NamedTuple):
    """What is the same for every genome. Only VCF and BED need the `calls`."""

    scoring: Scoring
    ties: str
    calls: bool

    @contextmanager
    def on(
        self, x: Genome, index: Index, y: Genome, budget: Budget, threads: int, meter: Meter
    ) -> Iterator[Findings]:
        """The marks can be read until the context ends."""
        with ExitStack() as stack:
            blocks = stack.enter_context(
                aligned_blocks(x, y, self.scoring, self.ties, budget, threads, meter, index=index)
            )
            numbers: Any = range(len(blocks))
            totals, marks = replace(add_up(blocks), blocks=numbers), iter(list[Mark]())
            if self.calls:
                budget.require(calling_bytes(blocks), WORK)
                marks = marks_of(stack.enter_context(genome_calls(blocks)))
            yield Findings(totals, marks)


class SentReference:
    """x as it travels to a cluster. Each worker indexes it once, for all its tasks."""

    def __init__(self, records: list[Record], source: str) -> None:
        self._records, self._source = records, source
        self._lock = threading.Lock()
        self._indexed: tuple[Genome, Index] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return SentReference, (self._records, self._source)

    def indexed(self) -> tuple[Genome, Index]:
        with self._lock:
            if self._indexed is None:
                x = Genome(self._records, self._source)
                weakref.finalize(self, x.close)
                self._indexed = x, Index(x.letters, len(x), 1, Meter())
            return self._indexed


def on_worker(
    task: Task,
    budget: Budget,
    reference: SentReference,
    sent: tuple[list[Record], str],
    watch: Callable[[float], object],
) -> Findings:
    """The findings for y's records and their source, in a form that can be sent back."""
    x, index = reference.indexed()
    with closing(Genome(*sent)) as y:
        budget = budget.less(len(x) + index_bytes(len(x)) + len(y))
        with task.on(x, index, y, budget, 1, Meter(watch)) as (totals, marks):
            return Findings(totals, _Packed(iter(marks)))


class _Packed:
    """Marks in a small part of the memory that a list would take."""

    def __init__(self, marks: Iterator[Mark]) -> None:
        self._pages = []
        while page := list(islice(marks, _MARKS_AT_ONCE)):
            self._pages.append(zlib.compress(pickle.dumps(page), 1))

    def __iter__(self) -> Iterator[Mark]:
        for page in self._pages:
            yield from pickle.loads(zlib.decompress(page))
