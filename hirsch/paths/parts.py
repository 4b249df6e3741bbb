"""What an alignment is made of: its path, and the stretch of each sequence that it covers."""

from typing import Any, NamedTuple

import numpy as np

from hirsch.paths import runs as run_codes
from hirsch.paths.ambiguity import Kinds, marked
from hirsch.paths.runs import DELETION, INSERTION, Runs
from hirsch.sequence import Letters, Record, as_text

_MID_ROW = "| --:"


class Stretch(NamedTuple):
    """The part of one sequence that an alignment covers: `letters[start:end]`.

    `letters` are the record's as they were aligned: reverse-complemented if `strand` is "-",
    and then rotated left by `rotation`. Those of a circular x may go on past its origin. y's
    `iupac` says whether the scoring read both sequences as IUPAC codes.
    """

    record: Record
    letters: Letters
    start: int
    end: int
    strand: str = "+"
    rotation: int = 0
    iupac: bool = False

    @classmethod
    def whole(cls, record: Record) -> "Stretch":
        return cls(record, record.letters, 0, len(record))

    def span(self) -> tuple[int, int]:
        """Start and end on the forward strand of the whole record.

        Where a stretch passes the origin of a circle, its end lies beyond the record's length.
        """
        length = len(self.letters)
        start = self.start + self.rotation
        if self.strand == "-":
            start = length - self.end - self.rotation
        if self.rotation or length > len(self.record):
            start %= len(self.record)
        return self.record.before + start, self.record.before + start + self.end - self.start


# Pickles of alignments know it by this name.
Stretch.__module__ = "hirsch.alignment"


class Parts(NamedTuple):
    """What an alignment is made of, for the code that writes or draws one."""

    runs: Runs
    x: Stretch
    y: Stretch

    def kinds(self) -> Kinds:
        """The kind of every column, AMBIGUOUS included, of a piece short enough to spell out."""
        return _with_ambiguous(run_codes.column_kinds(self.runs), self.x, self.y)

    def rows(self, start: int = 0, end: int | None = None) -> tuple[str, str, str]:
        """See `Alignment.rows`."""
        runs, x, y = self
        start, end, _ = slice(start, end).indices(sum(run_codes.totals(runs)))
        kinds, x_passed, y_passed = _columns(runs, start, end)
        x, y = x._replace(start=x.start + x_passed), y._replace(start=y.start + y_passed)
        top = _row(x.letters, x.start, kinds != INSERTION)
        bottom = _row(y.letters, y.start, kinds != DELETION)
        kinds = _with_ambiguous(kinds, x, y)
        mid = np.frombuffer(_MID_ROW.encode(), np.uint8)[kinds].tobytes().decode()
        if isinstance(top, str) and isinstance(bottom, str):
            return top, mid, bottom
        widths = [max(len(a), len(b), 1) for a, b in zip(top, bottom, strict=True)]
        padded = [" ".join(map(str.ljust, row, widths)) for row in (top, mid, bottom)]
        return padded[0], padded[1], padded[2]


def _columns(runs: Runs, start: int, end: int) -> tuple[Any, int, int]:
    """The kind of each column in `start:end`, and how many letters of x and y come before."""
    found = [np.empty(0, np.uint8)]
    column = x_passed = y_passed = 0
    for kinds, lengths in run_codes.chunks(runs):
        if column >= max(start, end):
            break
        ends = column + lengths.cumsum()
        starts = ends - lengths
        before = np.minimum(ends, start) - np.minimum(starts, start)
        x_passed += int(before[kinds != INSERTION].sum())
        y_passed += int(before[kinds != DELETION].sum())
        inside = np.maximum(np.minimum(ends, end) - np.maximum(starts, start), 0)
        found.append(np.repeat(kinds.astype(np.uint8), inside))
        column = int(ends[-1])
    return np.concatenate(found), x_passed, y_passed


def _with_ambiguous(kinds: Kinds, x: Stretch, y: Stretch) -> Kinds:
    """The columns begin where the stretches do."""
    if not y.iupac:
        return kinds
    top = x.letters[x.start : x.start + np.count_nonzero(kinds != INSERTION)]
    return marked(kinds, top, y.letters[y.start : y.start + np.count_nonzero(kinds != DELETION)])


def _row(letters: Letters, start: int, has_letter: Any) -> str | list[str]:
    used = letters[start : start + int(has_letter.sum())]
    if isinstance(used, tuple):
        tokens = iter(used)
        return [str(next(tokens)) if present else "-" for present in has_letter]
    row = np.full(len(has_letter), ord("-"), "<u4")
    row[has_letter] = np.frombuffer(as_text(used).encode("utf-32-le", "surrogatepass"), "<u4")
    return row.tobytes().decode("utf-32-le", "surrogatepass")
