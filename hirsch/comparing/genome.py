"""A genome's records laid end to end, so that one number names any letter on either strand.

Position p is letter p of the forward strand, and position -1 - p is its complement. So the
stretch `-end:-start` is the reverse complement of `start:end`, and a match between two genomes
has rising positions whichever strands it lies on.
"""

import re
import threading
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing
from itertools import accumulate, groupby, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hirsch.batch.store import Store
from hirsch.comparing.comparison import Region
from hirsch.comparing.coverage import Coverage
from hirsch.errors import BudgetError, InputError
from hirsch.kernels import kernel
from hirsch.resources.budget import Budget
from hirsch.resources.disk import temporary_file
from hirsch.sequence import (
    LONGEST,
    PLAIN,
    PLAIN_COMPLEMENT,
    FileRecord,
    ManyRecords,
    Record,
    as_bytes,
    as_text,
    first_non_nucleotide,
    qualities_of,
)

#: The index of x holds a position in this many bits.
POSITION_BITS = 32

#: Records of up to so many letters are stored so many at a time.
_SHORT, _AT_ONCE = 1 << 12, 64

_PIECE = 1 << 18

#: What a genome holds for each record, if its name is of a usual length.
RECORD_BYTES = 320

_NO_LIMIT = Budget()

#: So many N in a row stand for a stretch whose length is not known either.
_SCAFFOLD_GAP = 10

#: A gap that makes up for such a length may slide this far from the run, over chance matches.
_NEAR_N = 20

_RUN_OF_N = re.compile(rb"[Nn]+")


class Size(NamedTuple):
    """What the memory of a comparison depends on. `longest` is the letters of one record."""

    letters: int
    longest: int
    records: int


class ManyRecordsError(BudgetError):
    """The budget has no room for the names and places of a genome's records."""

    size: Size


class Genome:
    """Checks the records, and keeps their letters in a temporary file until it is closed.

    `source` names the genome in errors. `budget` is for what it holds of each record.
    """

    def __init__(self, records: Iterable[Record], source: str, budget: Budget = _NO_LIMIT) -> None:
        self.source, self._kernel = source, kernel()
        #: The runs of N.
        self.unknown = Coverage()
        self._with_qualities: set[str] = set()
        self._reading = threading.Lock()  # threads share the file, and its position
        with ExitStack() as files:
            self._qualities = files.enter_context(temporary_file())
            letters = self._without_qualities(_checked(records, source))
            self._store = store = files.enter_context(stored(letters, source))
            self.size = Size(sum(store.lengths()), store.longest, len(store))
            if not budget.allows(needed := RECORD_BYTES * len(store)):
                refusal = budget.refusal(needed, f"the {len(store):,} records of {source}")
                error = ManyRecordsError(str(refusal), refusal.needed)
                error.size = self.size
                raise error
            self.close = files.pop_all().close
        self.names = list(self._store.names())
        self.lengths = list(self._store.lengths())
        #: Where each record starts, and then where the last one ends.
        self.starts = [0, *accumulate(self.lengths)]
        self._edges = [-start for start in reversed(self.starts[1:])] + self.starts
        self._edge_array = np.array(self._edges)
        self._unknown_array = np.array(self.unknown.spans(), np.int64).reshape(-1, 2).T.copy()

    def __len__(self) -> int:
        return self.starts[-1]

    def number_at(self, position: int) -> int:
        """The number of the record that holds this position of the forward strand."""
        return bisect_right(self.starts, position) - 1

    def bounds(self, position: int) -> tuple[int, int]:
        """The start and end of the record that holds this position, on its strand."""
        index = bisect_right(self._edges, position)
        return self._edges[index - 1], self._edges[index]

    def record_numbers(self, positions: NDArray[np.int64]) -> NDArray[np.int64]:
        """For each position, a number that stands for its record and strand."""
        return self._edge_array.searchsorted(positions, "right")

    def record_ends(self, positions: NDArray[np.int64]) -> NDArray[np.int64]:
        """The second of `bounds`, for many positions at once."""
        return self._edge_array[self.record_numbers(positions)]

    def is_near_unknown(self, spans: NDArray[np.int64]) -> NDArray[np.bool_]:
        """For rows of start and end, whether a run of N lies within a few letters."""
        starts, ends = self._unknown_array
        return ends.searchsorted(spans[:, 0] - _NEAR_N) < starts.searchsorted(spans[:, 1] + _NEAR_N)

    def named(self, start: int, end: int, within: int | None = None) -> Region:
        """A span of the forward strand, by its record: that of its start, or else of `within`."""
        number = self.number_at(start if within is None else within)
        return Region(self.names[number], start - self.starts[number], end - self.starts[number])

    def letters(self, start: int, end: int) -> bytes:
        """A stretch of the forward strand, as it was written."""
        with self._reading:
            return self._store.read(start, end)

    def bases(self, start: int, end: int) -> NDArray[np.uint8]:
        """A stretch of either strand, in upper case and with U as T."""
        found = np.empty(end - start, np.uint8)
        if start < 0:
            self._kernel.translate(self.letters(-end, -start), PLAIN_COMPLEMENT, True, found)
        else:
            self._kernel.translate(self.letters(start, end), PLAIN, False, found)
        return found

    def pieces(self, start: int, end: int) -> Iterator[NDArray[np.uint8]]:
        """The same, a little at a time."""
        return (self.bases(at, min(at + _PIECE, end)) for at in range(start, end, _PIECE))

    def region(self, start: int, end: int) -> Record:
        """A stretch of one record's forward strand, as it was written."""
        number = self.number_at(start)
        before, after = start - self.starts[number], self.starts[number + 1] - end
        name, letters = self.names[number], self.letters(start, end)
        if name not in self._with_qualities:
            return Record(name, letters, before=before, after=after)
        self._qualities.seek(start)
        qualities = self._qualities.read(end - start)
        return FileRecord(name, letters, before=before, after=after, qualities=qualities)

    def _without_qualities(self, records: Iterator[Record]) -> Iterator[Record]:
        """Qualities go into a file of their own, at the positions of their letters."""
        start = 0
        for record in records:
            if qualities_of(record):
                self._with_qualities.add(record.name)
                self._qualities.seek(start)
                self._qualities.write(qualities_of(record))
            for first, last in _runs_of_n(as_bytes(record.letters)):
                self.unknown.add(start + first, start + last)
            yield Record(record.name, record.letters)
            start += len(record)
            del record  # before the next is read


def _runs_of_n(letters: bytes | bytearray) -> Iterator[tuple[int, int]]:
    for letter in b"N", b"n":
        end = 0
        # A search for one letter is many times as quick as one for a pattern.
        while (start := letters.find(letter, end)) >= 0 and (
            run := _RUN_OF_N.match(letters, start)
        ):
            if (end := run.end()) - start >= _SCAFFOLD_GAP:
                yield start, end


def stored(records: Iterable[Record], source: str) -> "closing[Store]":
    return closing(Store(_in_bulk(records), source, digested=False))


def _in_bulk(records: Iterable[Record]) -> Iterator[ManyRecords]:
    """Short records go together, since a store takes many as quickly as one."""
    for is_short, alike in groupby(records, lambda record: len(record) <= _SHORT):
        while some := list(islice(alike, _AT_ONCE if is_short else 1)):
            names = [each.name for each in some]
            yield ManyRecords(names, [bytes(as_bytes(each.letters)) for each in some])
            del some  # a long one is not held while the next is read


def _checked(records: Iterable[Record], source: str) -> Iterator[Record]:
    total = 0
    for record in records:
        _check(record, source)
        total += len(record)
        if total >> POSITION_BITS:
            raise InputError(
                f"{source} has over {(1 << POSITION_BITS) - 1:,} letters, which is the limit: "
                "compare some of its records at a time"
            )
        yield record
        del record  # before the next is read
    if not total:
        raise InputError(f"{source} holds no records: give at least one")


def _check(record: Record, source: str) -> None:
    name = f"{source}: record {record.name!r}"
    if not len(record):
        raise InputError(f"{name} has no letters: remove it")
    if len(record) > LONGEST:
        raise InputError(f"{name} has over {LONGEST:,} letters, which is the limit: split it")
    if isinstance(record.letters, tuple):
        raise InputError(f"{name} is a list of tokens: compare takes only DNA or RNA")
    if (position := first_non_nucleotide(as_bytes(record.letters))) is not None:
        letter = as_text(record.letters[position : position + 1])
        raise InputError(
            f"{name} has {letter!r} at letter {position + 1:,}, but compare takes only DNA or "
            "RNA: for proteins use search or batch"
        )
