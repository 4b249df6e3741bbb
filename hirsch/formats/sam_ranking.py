"""Makes the best of one read's alignments its primary SAM record, and the rest secondary."""

import math
from typing import IO, TextIO

from hirsch.alignment import Alignment
from hirsch.formats import sam
from hirsch.paths.slices import PIECE


class ReadRecords:
    """Holds the records as text in `spool`, since an alignment would keep its reference alive."""

    def __init__(self, spool: TextIO) -> None:
        self._spool = spool
        self.clear()

    def clear(self) -> None:
        self._spool.seek(0)
        self._spool.truncate()
        self._best_score, self._best = -math.inf, range(0)
        self._is_mapped = False

    def add(self, alignment: Alignment) -> None:
        """Holds one more alignment of the read.

        Of equal scores the first wins. An unmapped record stays only if no other is mapped.
        """
        is_mapped = sam.is_mapped(alignment)
        if is_mapped and not self._is_mapped:
            self.clear()
            self._is_mapped = True
        if is_mapped or not self._best:
            start = self._spool.tell()
            sam.write(alignment, self._spool)
            if alignment.score > self._best_score:
                self._best_score, self._best = alignment.score, range(start, self._spool.tell())

    def write(self, out: TextIO) -> None:
        """The primary record first, then the others in the order of their references."""
        end = self._spool.tell()
        _copy(self._spool, self._best, 0, out)
        for others in range(self._best.start), range(self._best.stop, end):
            _copy(self._spool, others, sam.SECONDARY, out)
        self.clear()


def _copy(spool: IO[str], part: range, flag: int, out: TextIO) -> None:
    """Adds `flag` to each record. SAM is ASCII, so characters and bytes count alike."""
    spool.seek(part.start)
    left, begins_line = len(part), True
    while left:
        piece = spool.readline(PIECE)
        left -= len(piece)
        if begins_line:
            name, flags, rest = piece.split("\t", 2)
            piece = f"{name}\t{int(flags) | flag}\t{rest}"
        out.write(piece)
        begins_line = piece.endswith("\n")
