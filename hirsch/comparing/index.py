"""The sampled k-mers of x, and the diagonal runs that a stretch of y shares with them."""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from hirsch.comparing.coverage import Coverage, Span
from hirsch.comparing.genome import POSITION_BITS, Genome
from hirsch.engine.guide import anchors
from hirsch.engine.guide.anchors import PIECE, Positions
from hirsch.engine.workers import run_jobs
from hirsch.kernels import kernel
from hirsch.kernels.interface import ANCHOR_K
from hirsch.resources.progress import Meter

#: Anchors on one diagonal belong to one run if at most this many letters lie between them.
LONGEST_SKIP = 64

#: A shorter run is little more than one k-mer, and most of those are chance.
_SHORTEST_RUN = ANCHOR_K + 6

#: A k-mer is a repeat if x has more than a few copies. A repeat gives at most many anchors.
_FEW_COPIES, _MANY_COPIES = 8, 64

#: These bound the time and memory that a piece of y takes, however repetitive it is.
_MOST_ANCHORS, _MOST_RUNS = 1 << 16, 1 << 11

#: A run that lies this far inside a longer one, in y, is another copy of a repeat.
_WELL_INSIDE = 100

_POSITION = np.uint64((1 << POSITION_BITS) - 1)
_OFFSET_BITS = PIECE.bit_length()


def spacing_for(length: int) -> int:
    """One k-mer in this many is sampled. It never depends on the budget, or the blocks would."""
    return 4 if length < 1 << 20 else 8 if length < 1 << 25 else 16


def index_bytes(length: int) -> int:
    return 8 * anchors.most_kmers(length, spacing_for(length))


class Index:
    def __init__(self, x: Genome, threads: int) -> None:
        self._x, self._threads, self._spacing = x, threads, spacing_for(len(x))
        pieces = anchors.pieces_of(len(x), x.bases)
        self._kmers = anchors.sampled_kmers(kernel(), pieces, len(x), self._spacing, POSITION_BITS)

    def runs(self, y: Genome, section: Span, taken: Coverage, repeats: bool) -> Positions:
        """Rows of (i, j, length) in the order of j, for both strands of what is not yet taken.

        A k-mer with more than a few copies in x is left out, unless `repeats` asks for those too.
        """

        def in_piece(free: Positions, _: Meter) -> Positions:
            both = [self._on_strand(y, edges, repeats) for edges in (free, -free[::-1])]
            return _worth_chaining(np.concatenate(both))

        jobs = [
            (1, partial(in_piece, np.ravel(free)))
            for low in (range(*section, PIECE) if len(self._kmers) else ())
            if (free := taken.gaps(low, min(low + PIECE + ANCHOR_K - 1, section[1])))
        ]
        runs = np.concatenate([np.empty((0, 3), np.int64), *run_jobs(jobs, self._threads, Meter())])
        return runs[np.lexsort((runs[:, 0], runs[:, 1]))]

    def _on_strand(self, y: Genome, edges: Positions, repeats: bool) -> Positions:
        """`edges` are the start and end of each span of y that is sought."""
        start, bases = int(edges[0]), y.bases(edges[0], edges[-1])
        sought = anchors.sampled_kmers(
            kernel(), [(0, bases)], len(bases), self._spacing, POSITION_BITS
        )
        if len(edges) > 2:
            positions = start + (sought & _POSITION).view(np.int64)
            sought = sought[edges.searchsorted(positions, "right") % 2 == 1]
        return self._runs_of(y, *self._anchors(sought, repeats), start)

    def _anchors(self, sought: NDArray[np.uint64], repeats: bool) -> anchors.Anchors:
        copies = _MANY_COPIES if repeats else _FEW_COPIES
        firsts = self._kmers.searchsorted(sought & ~_POSITION)
        # Most k-mers have one copy or none, and need no second search.
        counts = (self._kmers.take(firsts, mode="clip") ^ sought <= _POSITION).astype(np.int64)
        again = np.flatnonzero(self._kmers.take(firsts + 1, mode="clip") ^ sought <= _POSITION)
        counts[again] = self._kmers.searchsorted(sought[again] | _POSITION, "right") - firsts[again]
        while True:
            taken = np.minimum(counts, copies) if repeats else counts * (counts <= copies)
            if taken.sum() <= _MOST_ANCHORS or copies == 1:
                break
            copies //= 2
        places = np.repeat(firsts - taken.cumsum() + taken, taken) + np.arange(taken.sum())
        i, j = self._kmers[places] & _POSITION, np.repeat(sought & _POSITION, taken)
        return anchors.Anchors(i.view(np.int64), j.view(np.int64))

    def _runs_of(self, y: Genome, i: Positions, offsets: Positions, start: int) -> Positions:
        """Groups the anchors by diagonal. `offsets` count from `start` in y."""
        if len(i) < 2:
            return np.empty((0, 3), np.int64)
        keys = np.sort((i - offsets) << _OFFSET_BITS | offsets)
        offsets = keys & ((1 << _OFFSET_BITS) - 1)
        i, j = (keys >> _OFFSET_BITS) + offsets, start + offsets
        # The records lie end to end, and a run must not pass from one into the next.
        room = np.minimum(self._x.record_ends(i) - i, y.record_ends(j) - j)
        steps = np.diff(keys)
        joined = (steps <= ANCHOR_K + LONGEST_SKIP) & (steps + ANCHOR_K <= room[:-1])
        edges = np.flatnonzero(np.diff(joined, prepend=False, append=False))
        firsts, lasts = edges[::2], edges[1::2]
        runs = np.column_stack((i[firsts], j[firsts], j[lasts] + ANCHOR_K - j[firsts]))
        return runs[runs[:, 2] >= _SHORTEST_RUN]


def _worth_chaining(runs: Positions) -> Positions:
    _, j, lengths = runs.T
    starts = np.where(j < 0, -j - lengths, j)
    order = np.argsort(starts, kind="stable")
    furthest = np.concatenate(([0], np.maximum.accumulate((starts + lengths)[order])))
    reach = furthest[starts[order].searchsorted(starts - _WELL_INSIDE)]
    runs = runs[reach < starts + lengths + _WELL_INSIDE]
    return runs[np.argsort(-runs[:, 2], kind="stable")[:_MOST_RUNS]]
