"""Finds the chains that y shares with x, each within one record of both."""

import zlib
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, pairwise

import numpy as np

from hirsch.anchors.chains import Chain, Span, chain_runs, cut_runs
from hirsch.anchors.index import LETTER, AnchorRuns, Index, positions
from hirsch.comparing.genome import Genome
from hirsch.comparing.thresholds import LIGHTEST
from hirsch.resources.budget import Budget
from hirsch.resources.progress import Meter
from hirsch.resources.workers import run_jobs

WORK = "this comparison"

#: So many pieces of y are chained together, which bounds the memory.
_SECTION_PIECES = 8

#: Spans of y that lie this close are read at once.
_NEAR = 4096

_WORTH_THREADS = 1 << 15


def chain_bytes(chains: int, runs: int) -> int:
    """The memory of so many chains and runs, with the tiles and blocks that are made of them."""
    return 2400 * chains + 200 * runs


class Anchoring:
    """The index of x, and the copies in y of each k-mer there. `budget` is for the chains."""

    def __init__(
        self, index: Index, x: Genome, y: Genome, budget: Budget, threads: int, meter: Meter
    ) -> None:
        self._index, self._x, self._y, self._threads = index, x, y, threads
        self._budget = budget
        self._tally = index.tally(y.letters, len(y), threads, meter)

    def chains(self, spans: Sequence[Span], meter: Meter, *, repeats: bool = False) -> list[Chain]:
        """The chains in these spans of y. `repeats` adds the k-mers that x has many times."""
        windows = list(self._windows(spans))
        sections = (
            windows[first : first + _SECTION_PIECES]
            for first in range(0, len(windows), _SECTION_PIECES)
        )
        sizes: list[int] = []

        def job(section: list[list[Span]], _: Meter) -> list[Chain]:
            found = self._in_section(section, repeats)
            sizes.append(chain_bytes(len(found), sum(len(each.runs) for each in found)))
            # Over the budget they are only counted, so that the refusal can name one for all.
            return found if self._budget.allows(sum(sizes)) else []

        # Threads only wait for each other over short spans.
        letters = sum(end - start for start, end in spans)
        threads = self._threads if letters > _WORTH_THREADS * len(windows) else 1
        found = run_jobs([(1, partial(job, each)) for each in sections], threads, meter)
        self._budget.require(sum(sizes), WORK)
        self._budget = self._budget.less(sum(sizes) // 2)  # about half outlasts the tiles
        return list(chain.from_iterable(found))

    def is_single_copy(self, start: int, end: int) -> bool:
        """Whether x has nearly all of this stretch of itself just once, judged by its middle."""
        spare = max(end - start - self._index.shape.piece, 0) // 2
        copies = self._index.look_up(
            self._index.sample(self._x.letters(start + spare, end - spare))
        )
        return bool(5 * np.count_nonzero(copies[1] > 1) <= copies.shape[1])

    def _windows(self, spans: Sequence[Span]) -> Iterator[list[Span]]:
        """The spans, cut up or put together so that each list lies within one piece."""
        k, piece = self._index.shape.k, self._index.shape.piece
        window: list[Span] = []
        for low, high in spans:
            for start in range(low, high - k + 1, piece):
                end = min(start + piece + k - 1, high)
                if window and (end - window[0][0] >= piece + k or start - window[-1][1] > _NEAR):
                    yield window
                    window = []
                window.append((start, end))
        if window:
            yield window

    def _in_section(self, windows: list[list[Span]], repeats: bool) -> list[Chain]:
        runs = self._within_records(np.concatenate([self._runs(each, repeats) for each in windows]))
        records = self._x.record_numbers(runs[:, 0]) << 32 | self._y.record_numbers(runs[:, 1])
        lightest = 0 if repeats else max(LIGHTEST, 3 * self._index.shape.spacing)
        return list(chain_runs(runs, records, lightest=lightest, shortest=LIGHTEST))

    def _runs(self, spans: list[Span], repeats: bool) -> AnchorRuns:
        start, end = spans[0][0], spans[-1][1]
        kmers = self._index.sample(self._y.letters(start, end))
        if len(spans) > 1:
            edges = np.ravel(spans) - start
            kmers = kmers[edges.searchsorted(positions(kmers), "right") % 2 == 1]
        return self._index.runs(kmers, start, self._tally, repeats=repeats)

    def _within_records(self, runs: AnchorRuns) -> AnchorRuns:
        """The runs, each cut where it would pass from one record into the next."""
        done = [runs[:0]]
        while len(runs):
            i, j, lengths, _ = runs.T
            room = np.minimum(self._x.record_ends(i) - i, self._y.record_ends(j) - j)
            heads, runs = cut_runs(runs, np.minimum(lengths, room))
            done.append(heads)
        return np.concatenate(done)


def identical_records(x: Genome, y: Genome) -> Iterator[Chain]:
    """Pairs off the records that are the same in both, which anchors cannot do for a repeat."""
    lengths = set(x.lengths) & set(y.lengths)

    def candidates(genome: Genome) -> Iterator[tuple[tuple[int, int], int]]:
        for start, end in pairwise(genome.starts):
            if end - start in lengths and genome.unknown.gaps(start, end):
                crc = 0
                for letters in genome.pieces(start, end):
                    crc = zlib.crc32(letters.data, crc)
                yield (end - start, crc), start

    unpaired: defaultdict[tuple[int, int], deque[int]] = defaultdict(deque)
    for key, start in candidates(x):
        unpaired[key].append(start)
    for (length, crc), j in candidates(y):
        if starts_in_x := unpaired.get((length, crc)):
            i = starts_in_x[0]
            same = map(np.array_equal, x.pieces(i, i + length), y.pieces(j, j + length))
            if all(same):
                yield Chain(np.array([[starts_in_x.popleft(), j, length, LETTER * length]]))
