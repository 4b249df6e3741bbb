"""The sampled k-mers of x, and the diagonal runs that a stretch of y shares with either strand.

Position p is letter p of x, and position -1 - p is its complement. So the stretch `-end:-start` is
the reverse complement of `start:end`, and a run rises in both sequences whatever its strand.
"""

import threading
from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hirsch.kernels import kernel
from hirsch.kernels.anchors import PLACE_BITS
from hirsch.resources.progress import Meter
from hirsch.resources.workers import run_jobs

#: Rows of (i, j, length, weight). `x[i:]` and `y[j:]` are alike for `length` letters.
AnchorRuns: TypeAlias = NDArray[np.int64]

#: Gives the letters from one position to another, in either case.
Reader: TypeAlias = Callable[[int, int], bytes | NDArray[np.uint8]]

Kmers: TypeAlias = NDArray[np.uint64]
Tally: TypeAlias = NDArray[np.uint8]

#: What a letter weighs that each sequence has once. An anchor weighs as much as the letters that
#: it stands for, divided by its copies in x and by its copies in y.
LETTER = 256

#: A k-mer with more copies in x is left out, unless repeats are asked for.
FEW_COPIES, MANY_COPIES = 8, 64

#: A piece of a sequence has about this many sampled k-mers, and gives at most so many anchors.
_PIECE_KMERS, _MOST_ANCHORS = 1 << 14, 1 << 16

#: What a thread takes while it works on a piece.
PIECE_BYTES = 10 << 20

_PLACE = np.uint64((1 << PLACE_BITS) - 1)


class Shape(NamedTuple):
    """One `k`-mer in `spacing` is sampled. Only the length of x decides, never the budget."""

    k: int
    spacing: int

    @classmethod
    def of(cls, length: int) -> "Shape":
        # A k-mer of odd length is never its own reverse complement. Few occur in x by chance.
        k = max(((64 * length).bit_length() + 1) // 2 | 1, 11)
        bits = length.bit_length()
        return cls(k, 1 if bits <= 18 else 4 if bits <= 24 else 16 if bits <= 27 else 32)

    @property
    def piece(self) -> int:
        """How many letters are worked on at a time."""
        return _PIECE_KMERS * self.spacing

    def room(self, letters: int) -> int:
        """The most k-mers that are kept of so many letters: a little over the expected number."""
        return min(letters // self.spacing * 9 // 8 + 64, letters)


def index_bytes(length: int) -> int:
    """The k-mers, the directory that leads to them, and one tally."""
    return 11 * _room(length, Shape.of(length))


class Index:
    def __init__(self, read: Reader, length: int, threads: int, meter: Meter) -> None:
        self.shape, self._kernel = Shape.of(length), kernel()
        kmers, count, lock = np.empty(_room(length, self.shape), np.uint64), 0, threading.Lock()

        def add(start: int, letters: bytes | NDArray[np.uint8]) -> None:
            nonlocal count
            room = self.shape.room(min(len(letters), self.shape.piece))
            some = _thinned(self.sample(letters, start), room)
            with lock:
                first, count = count, count + len(some)
            kmers[first : first + len(some)] = some

        self._each_piece(add, read, length, threads, meter)
        self._kmers = kmers[:count]
        self._kmers.sort()
        self._directory = _directory(self._kmers)

    def sample(self, letters: bytes | NDArray[np.uint8], start: int = 0) -> Kmers:
        found = np.empty(len(letters), np.uint64)
        return found[: self._kernel.sample_kmers(letters, *self.shape, start, found)]

    def look_up(self, kmers: Kmers, tally: Tally | None = None) -> NDArray[np.int64]:
        """Each k-mer's first place in the index, and in a second row its copies in x."""
        found = np.empty((2, len(kmers)), np.int64)
        self._kernel.look_up(kmers, self._kmers, self._directory, found, tally)
        return found

    def tally(self, read: Reader, length: int, threads: int, meter: Meter) -> Tally:
        """For each k-mer of the index, its copies in another sequence."""
        tally = np.zeros(len(self._kmers), np.uint8)

        def count(_: int, letters: bytes | NDArray[np.uint8]) -> None:
            self.look_up(self.sample(letters), tally)

        self._each_piece(count, read, length, threads, meter)
        return tally

    def runs(
        self, kmers: Kmers, start: int, tally: Tally | None = None, *, repeats: bool = False
    ) -> AnchorRuns:
        """The runs of two or more anchors, for the k-mers of a piece of y that begins at `start`.

        With `repeats`, a k-mer that has very many copies gives anchors for the first few.
        """
        found, (k, spacing) = self.look_up(kmers), self.shape
        copies, most = found[1], MANY_COPIES if repeats else FEW_COPIES
        while True:
            taken = np.minimum(copies, most) if repeats else copies * (copies <= most)
            if (total := int(taken.sum())) <= _MOST_ANCHORS or most == 1:
                break
            most //= 2
        rules = k, spacing, max(16 * spacing, 64), LETTER
        slots, runs = np.empty(2 * total, np.int32), np.empty((total, 4), np.int64)
        count = self._kernel.diagonal_runs(
            kmers, self._kmers, found, taken, tally, rules, slots, runs
        )
        i, j, _, _ = runs[:count].T
        j += start
        return runs[np.lexsort((j, i - j))]

    def _each_piece(
        self,
        work: Callable[[int, bytes | NDArray[np.uint8]], None],
        read: Reader,
        length: int,
        threads: int,
        meter: Meter,
    ) -> None:
        def job(start: int, _: Meter) -> None:
            work(start, read(start, min(start + self.shape.piece + self.shape.k - 1, length)))

        starts = range(0, length, self.shape.piece)
        run_jobs([(1, partial(job, start)) for start in starts], threads, meter)


def positions(kmers: Kmers) -> NDArray[np.int64]:
    return (kmers & _PLACE).view(np.int64) >> 1


def _room(length: int, shape: Shape) -> int:
    whole, rest = divmod(length, shape.piece)
    return whole * shape.room(shape.piece) + shape.room(rest)


def _thinned(kmers: Kmers, room: int) -> Kmers:
    """At most `room` of the k-mers.

    A tandem repeat may have every k-mer sampled. More than many copies of one are no use.
    """
    if len(kmers) > room:
        kmers.sort()
        is_kept = np.ones(len(kmers), np.bool_)
        is_kept[MANY_COPIES:] = kmers[MANY_COPIES:] ^ kmers[:-MANY_COPIES] > _PLACE
        kmers = kmers[is_kept]
    return kmers[:room]


def _directory(kmers: Kmers) -> NDArray[np.uint32]:
    """Where each range of hashes starts. A range has two to four k-mers, on average."""
    bits = max(len(kmers).bit_length() - 2, 1)
    starts = np.full((1 << bits) + 1, len(kmers), np.uint32)
    for first in range(0, 1 << bits, _PIECE_KMERS):
        ranges = np.arange(first, min(first + _PIECE_KMERS, 1 << bits), dtype=np.uint64)
        lowest = ranges << np.uint64(64 - bits)
        top, bottom = kmers.searchsorted(lowest[[0, -1]]).tolist()
        counts = np.bincount(
            ((kmers[top:bottom] >> np.uint64(64 - bits)) - ranges[0]).view(np.int64),
            minlength=len(ranges),
        )
        starts[first : first + len(ranges)] = top + counts.cumsum() - counts
    return starts
