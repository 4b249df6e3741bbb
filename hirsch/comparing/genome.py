"""A genome's records laid end to end, so that one number names any letter on either strand.

Position p is letter p of the forward strand, and position -1 - p is its complement. So the
stretch `-end:-start` is the reverse complement of `start:end`, and a match between two genomes
has rising positions whichever strands it lies on.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from hirsch.comparing.comparison import Region
from hirsch.comparing.storing import Contents
from hirsch.comparing.thresholds import PLAY
from hirsch.kernels import kernel
from hirsch.reading.scanner import Entry
from hirsch.resources.budget import Budget
from hirsch.resources.disk import read_at, temporary_file
from hirsch.sequence import PLAIN, PLAIN_COMPLEMENT, FileRecord, Record

_PIECE = 1 << 18

_NO_LIMIT = Budget()


class Genome:
    """Keeps the letters of some records in a temporary file, until it is closed.

    `source` names the genome in errors, and `budget` is for what it holds of each record.
    `report` hears how many letters have been read.
    """

    def __init__(
        self,
        records: Iterable[Record | Entry],
        source: str,
        budget: Budget = _NO_LIMIT,
        report: Callable[[int], object] = int,
        *,
        qualities: bool = True,
    ) -> None:
        self.source, self._kernel = source, kernel()
        with ExitStack() as files:
            self._letters, self._qualities = (
                files.enter_context(temporary_file()) for _ in range(2)
            )
            contents = Contents(source, self._letters, self._qualities if qualities else None)
            contents.store(records, budget, report)
            self._letters.flush()
            self._qualities.flush()
            self.close = files.pop_all().close
        self.size, self._with_qualities = contents.size, contents.with_qualities
        self.names, self.lengths = list(contents.lengths), list(contents.lengths.values())
        #: The runs of N.
        self.unknown = contents.unknown
        del contents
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
        """For rows of start and end, whether a run of N is so near that a gap could slide there."""
        starts, ends = self._unknown_array
        return ends.searchsorted(spans[:, 0] - PLAY) < starts.searchsorted(spans[:, 1] + PLAY)

    def named(self, start: int, end: int, within: int | None = None) -> Region:
        """A span of the forward strand, by its record: that of its start, or else of `within`."""
        number = self.number_at(start if within is None else within)
        return Region(self.names[number], start - self.starts[number], end - self.starts[number])

    def letters(self, start: int, end: int) -> bytes:
        """A stretch of the forward strand, as it was written."""
        return read_at(self._letters, start, end)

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
        qualities = read_at(self._qualities, start, end)
        return FileRecord(name, letters, before=before, after=after, qualities=qualities)
