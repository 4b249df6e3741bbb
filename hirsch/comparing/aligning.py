"""Has the engine align each block, through the runners that `batch` uses."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing
from functools import cached_property, partial
from itertools import accumulate, islice
from typing import TypeVar, overload

import numpy as np

from hirsch.aligning.strands import turned
from hirsch.alignment import Alignment, parts
from hirsch.batch.chunks import Finished, Pair
from hirsch.batch.pairing import Pairing
from hirsch.batch.runner import Runner
from hirsch.batch.store import Store
from hirsch.batch.work import Work
from hirsch.comparing.genome import Genome
from hirsch.comparing.layout import Extent, Layout
from hirsch.errors import BudgetError, HirschError
from hirsch.paths.parts import Stretch
from hirsch.paths.runs import Runs
from hirsch.resources.disk import read_at, temporary_file
from hirsch.resources.progress import Meter
from hirsch.resources.workers import run_jobs
from hirsch.sequence import Record, reverse_complement

#: The objects around one block, with those that found it and those that write it.
BLOCK_BYTES = 2400

#: The results of `AlignedBlocks.each` wait in memory for so many blocks, or paths of this size.
_BLOCKS_AT_ONCE, _PATH_BYTES_AT_ONCE = 256, 1 << 19

Result = TypeVar("Result")


def letter_bytes(block: Extent) -> int:
    """A block on the other strand holds y's letters as read, and their reverse complement."""
    copies = 2 if block.strand == "-" else 1
    return block.x_end - block.x_start + copies * (block.y_end - block.y_start)


class AlignedBlocks(Sequence[Alignment]):
    """The alignment of each block.

    The paths wait in a temporary file. A block's letters are read when it is asked for.
    """

    def __init__(self, x: Genome, y: Genome, layout: Layout) -> None:
        self.x, self.y, self.layout, self.places = x, y, layout, layout.blocks
        #: How many threads the budget lets hold the letters of a block each.
        self.readers = 1
        self._iupac = False
        self._scores: list[float] = []
        self._offsets = [0]
        self._paths = temporary_file()
        self.close = self._paths.close

    def __len__(self) -> int:
        return len(self.places)

    @overload
    def __getitem__(self, number: int) -> Alignment: ...
    @overload
    def __getitem__(self, number: slice) -> Sequence[Alignment]: ...
    def __getitem__(self, number: int | slice) -> Alignment | Sequence[Alignment]:
        if isinstance(number, slice):
            return [self[each] for each in range(len(self))[number]]
        return self.with_context(range(len(self))[number])

    def with_context(self, number: int, *, flank: int = 0, whole_y: bool = False) -> Alignment:
        """A block with up to `flank` letters of x before it, and perhaps all of y's record."""
        x_start, x_end, y_start, y_end, strand = self.places[number]
        flank = min(flank, x_start - self.x.bounds(x_start)[0])
        x = Stretch.whole(self.x.region(x_start - flank, x_end))._replace(start=flank)
        low, high = self.y.bounds(y_start) if whole_y else (y_start, y_end)
        start = y_start - low if strand == "+" else high - y_end
        y = turned(self.y.region(low, high), strand, 0)
        y = y._replace(start=start, end=start + y_end - y_start, iupac=self._iupac)
        return Alignment(self._scores[number], self.runs(number), x, y)

    def bytes_when_read(self) -> int:
        """What all the blocks take, with their letters."""
        return self._offsets[-1] + sum(BLOCK_BYTES + letter_bytes(each) for each in self.places)

    def runs(self, number: int) -> Runs:
        return np.frombuffer(read_at(self._paths, *self._offsets[number : number + 2]), np.uint32)

    def each(self, work: Callable[[int], Result]) -> Iterator[Result]:
        """What the work gives for the number of each block, in order. It runs on all threads."""
        batch: list[int] = []
        for number in range(len(self)):
            batch.append(number)
            is_full = self._offsets[number + 1] - self._offsets[batch[0]] >= _PATH_BYTES_AT_ONCE
            if is_full or len(batch) == _BLOCKS_AT_ONCE or number + 1 == len(self):
                jobs = [(1, partial(lambda at, _: work(at), at)) for at in batch]
                yield from run_jobs(jobs, self.readers, Meter())
                batch = []

    def align(self, runner: Runner, work: Work, meter: Meter) -> None:
        """Aligns every block.

        Raises the error of the first bad block, or the refusal that asks for most.
        """
        letters = [0, *accumulate(each.y_end - each.y_start for each in self.places)]
        refusals: list[BudgetError] = []
        done = 0

        def report(running: float) -> None:
            whole = min(int(done + running), len(self) - 1)
            part = (done + running - whole) * (letters[whole + 1] - letters[whole])
            meter.report((letters[whole] + part) / letters[-1])

        with (
            closing(_Pairs(self.x, self.y, self.places)) as pairs,
            closing(runner.run(pairs, work, [range(len(self))], report)) as chunks,
        ):
            for finished in chunks:
                refusals += self._keep(finished)
                done += len(finished.numbers)
                report(0)
        self._paths.flush()
        if refusals:
            raise max(refusals, key=lambda refusal: refusal.needed)

    def _keep(self, finished: Finished) -> Iterator[BudgetError]:
        for outcome in finished.outcomes:
            if isinstance(outcome, BudgetError):
                yield outcome
            elif isinstance(outcome, HirschError):
                raise outcome
            elif isinstance(outcome, Alignment):
                self._add(outcome)

    def _add(self, block: Alignment) -> None:
        runs, _, y = parts(block)
        self._iupac = y.iupac
        self._scores.append(block.score)
        self._offsets.append(self._offsets[-1] + self._paths.write(runs.data))


class _Pairs(Pairing):
    """The two sides of each block, on the strand that is aligned, read from the genomes."""

    passes_once = True

    def __init__(self, x: Genome, y: Genome, places: list[Extent]) -> None:
        self._genomes, self._places = (x, y), places
        self.count, self.most_qualities = len(places), 0
        self._stores = ExitStack()
        self.close = self._stores.close

    # A cluster is sent its letters from stores, so only then are they copied into those.
    @cached_property
    def x(self) -> Store:  # type: ignore[override]
        return self._stored(self._x_side)

    @cached_property
    def y(self) -> Store:  # type: ignore[override]
        return self._stored(self._y_side)

    def place(self, number: int) -> tuple[int, int]:
        return number, number

    def letters(self, start: int) -> Iterator[int]:
        return (sum(_sizes(each)) for each in islice(self._places, start, None))

    def longest(self) -> tuple[int, int]:
        return max(map(_sizes, self._places), key=sum)

    def load(self, numbers: range) -> list[Pair]:
        return [(self._x_side(number), self._y_side(number)) for number in numbers]

    def _x_side(self, number: int) -> Record:
        return Record(f"block {number + 1}", self._genomes[0].letters(*self._places[number][:2]))

    def _y_side(self, number: int) -> Record:
        *_, start, end, strand = self._places[number]
        letters = self._genomes[1].letters(start, end)
        if strand == "-":
            letters = bytes(reverse_complement(letters))
        return Record(f"block {number + 1}", letters)

    def _stored(self, side: Callable[[int], Record]) -> Store:
        store = Store(map(side, range(self.count)), "the blocks", digested=False)
        return self._stores.enter_context(closing(store))


def _sizes(block: Extent) -> tuple[int, int]:
    return block.x_end - block.x_start, block.y_end - block.y_start
