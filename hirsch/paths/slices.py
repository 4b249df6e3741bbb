"""Pieces of an alignment, so that a long one can be written or drawn in little memory."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hirsch.paths import runs as run_codes
from hirsch.paths.ambiguity import AMBIGUOUS, Kinds, ambiguous_pairs
from hirsch.paths.parts import Parts, Stretch
from hirsch.paths.runs import DELETION, INSERTION, Runs
from hirsch.sequence import Letters, _are_all_bases, as_bytes

#: The most columns, or letters, in a piece.
PIECE = 1 << 13


class Slice(NamedTuple):
    """Columns `start:end` of the path `runs`, and the stretches of x and y that they cover."""

    runs: Runs
    start: int
    end: int
    x: Stretch
    y: Stretch

    @classmethod
    def of(cls, whole: Parts) -> "Slice":
        return cls(whole.runs, 0, sum(run_codes.totals(whole.runs)), whole.x, whole.y)

    def cut(self, start: int, end: int) -> "Slice":
        """The columns `start:end`, counted from the start of the alignment."""
        x_start, y_start = self._after(self._replace(end=start))
        x_end, y_end = self._after(self._replace(end=end))
        x, y = self.x._replace(start=x_start, end=x_end), self.y._replace(start=y_start, end=y_end)
        return Slice(self.runs, start, end, x, y)

    def column_of(self, position: int, *, in_y: bool = False) -> int:
        """The column that holds `letters[position]` of x or y; the end if none does."""
        column, wanted = self.start, position - (self.y if in_y else self.x).start
        for runs in self.chunks():
            kinds, lengths = run_codes.unpacked(runs)
            letters = (lengths * (kinds != (DELETION if in_y else INSERTION))).cumsum()
            if wanted < letters[-1]:
                run = int(letters.searchsorted(wanted, "right"))
                return column + int(lengths[: run + 1].sum() - (letters[run] - wanted))
            column, wanted = column + int(lengths.sum()), wanted - int(letters[-1])
        return self.end

    def chunks(self, columns: int | None = None) -> Iterator[Runs]:
        """The slice's own runs in bounded chunks, each of at most `columns` columns if given."""
        column = 0
        for kinds, lengths in run_codes.chunks(self.runs):
            ends = column + lengths.cumsum()
            starts = ends - lengths
            first, last = max(self.start, column), min(self.end, int(ends[-1]))
            step = columns or max(last - first, 1)
            for start in range(first, last, step):
                end = min(start + step, last)
                inside = slice(ends.searchsorted(start, "right"), ends.searchsorted(end) + 1)
                clipped = np.minimum(ends[inside], end) - np.maximum(starts[inside], start)
                yield run_codes.from_arrays(kinds[inside], clipped)
            if (column := int(ends[-1])) >= self.end:
                return

    def totals(self) -> list[int]:
        """The number of columns of each kind that the CIGAR has."""
        found = [0, 0, 0, 0]
        for runs in self.chunks():
            found = [a + b for a, b in zip(found, run_codes.totals(runs), strict=True)]
        return found

    def tally(self) -> list[int]:
        """The same with AMBIGUOUS, whose columns leave the matches and mismatches."""
        found = np.array([*self.totals(), 0])
        for _, kinds in self.ambiguous_pairs():
            found -= np.bincount(kinds, minlength=len(found))
            found[AMBIGUOUS] += len(kinds)
        return [int(count) for count in found]

    def ambiguous_pairs(self) -> Iterator[tuple[NDArray[np.int64], Kinds]]:
        """Some at a time: how many letters of x precede each, and its kind in the CIGAR."""
        if not self.y.iupac or not has_codes(self.x, self.y):
            return
        for runs, *sides in self.pieces(4 * PIECE):
            x, y = (each.letters[each.start : each.end] for each in sides)
            places, kinds = ambiguous_pairs(runs, x, y)
            if len(places):
                yield places + sides[0].start - self.x.start, kinds

    def cigar_pieces(self) -> Iterator[str]:
        for runs in self.chunks():
            yield from run_codes.cigar_pieces(runs)

    def pieces(self, columns: int | None = None) -> Iterator[Parts]:
        """Short alignments that, end to end, make up the slice."""
        x, y = self.x._replace(end=self.x.start), self.y._replace(end=self.y.start)
        for runs in self.chunks(columns or PIECE):
            x_letters, y_letters = letters_in(run_codes.totals(runs))
            x = x._replace(start=x.end, end=x.end + x_letters)
            y = y._replace(start=y.end, end=y.end + y_letters)
            yield Parts(runs, x, y)

    def rows(self) -> Iterator[tuple[str, str, str]]:
        """The top, mid and bottom rows, a piece at a time."""
        return (piece.rows() for piece in self.pieces())

    def _after(self, head: "Slice") -> tuple[int, int]:
        x_letters, y_letters = letters_in(head.totals())
        return self.x.start + x_letters, self.y.start + y_letters


def has_codes(*stretches: Stretch) -> bool:
    """Whether any letter of them is an ambiguity code."""
    pieces = (piece for each in stretches for piece in letter_pieces(*each[1:4], 16 * PIECE))
    return not all(_are_all_bases(as_bytes(piece)) for piece in pieces)


def letters_in(totals: list[int]) -> tuple[int, int]:
    """How many letters of x and of y lie in so many columns of each kind."""
    return sum(totals) - totals[INSERTION], sum(totals) - totals[DELETION]


def letter_pieces(letters: Letters, start: int, end: int, size: int = PIECE) -> Iterator[Letters]:
    for first in range(start, end, size):
        yield letters[first : min(first + size, end)]
