"""The top, mid and bottom rows of an alignment, wrapped, numbered and coloured."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any

from rich.cells import cell_len
from rich.console import Console, ConsoleOptions
from rich.segment import Segment
from rich.style import Style

from hirsch.names import printable
from hirsch.paths.ambiguity import AMBIGUOUS
from hirsch.paths.parts import Parts, Stretch
from hirsch.paths.runs import DELETION, INSERTION, MATCH, MISMATCH
from hirsch.paths.slices import Slice
from hirsch.sequence import as_text

STYLES = {
    MATCH: Style(color="green"),
    MISMATCH: Style(color="red", bold=True),
    DELETION: Style(color="yellow"),
    INSERTION: Style(color="blue"),
    AMBIGUOUS: Style(dim=True),
}
DIM = Style(dim=True)

_MARKS = "| --:"
_LIKE_COLUMNS = re.compile(rb"(.)\1*")

#: The kind of each column, then the three rows. A row is a string where every column is one
#: cell of the terminal wide, and otherwise a list of padded strings.
_Columns = tuple[bytes, Sequence[str], Sequence[str], Sequence[str]]


def position(stretch: Stretch, index: int) -> int:
    """Where `stretch.letters[index]` lies in its record, counted from 1 on the forward strand."""
    return stretch._replace(start=index, end=index + 1).span()[1]


class Rows:
    def __init__(self, part: Slice) -> None:
        self._part = part

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> Iterator[Segment]:
        x, y = self._part.x, self._part.y
        digits = len(f"{max(x.record.full_length, y.record.full_length):,}")
        room = max(options.max_width - 2 * digits - 4, 1)
        x_index, y_index = x.start, y.start
        in_colour = console.color_system is not None
        for number, (kinds, top, mid, bottom) in enumerate(self._lines(room - room % 10 or room)):
            x_next = x_index + len(kinds) - kinds.count(INSERTION)
            y_next = y_index + len(kinds) - kinds.count(DELETION)
            like = [run.span() for run in _LIKE_COLUMNS.finditer(kinds)] if in_colour else None
            if number:
                yield Segment.line()
            for label, row, numbers in (
                ("x", top, _numbers(x, x_index, x_next)),
                (" ", mid, ("", "")),
                ("y", bottom, _numbers(y, y_index, y_next)),
            ):
                yield Segment(f"{label} {numbers[0]:>{digits}} ", DIM)
                yield from _coloured(row, kinds, like, plain_matches=row is not mid)
                yield Segment(numbers[1] and f" {numbers[1]}", DIM)
                yield Segment.line()
            x_index, y_index = x_next, y_next

    def _lines(self, room: int) -> Iterator[_Columns]:
        sequences = self._part.x.letters, self._part.y.letters
        is_narrow = all(not isinstance(one, tuple) and one.isascii() for one in sequences)
        waiting: Any = None
        for piece in self._part.pieces():
            columns: Any = _columns(piece, is_narrow)
            if waiting:
                columns = [old + new for old, new in zip(waiting, columns, strict=True)]
            edges = range(len(columns[0]) + 1) if is_narrow else _edges(columns[2])
            start = 0
            while (end := max(bisect_right(edges, edges[start] + room) - 1, start + 1)) < len(
                columns[0]
            ):
                yield tuple(row[start:end] for row in columns)
                start = end
            waiting = tuple(row[start:] for row in columns)
        if waiting:
            yield waiting


def _edges(mid: Sequence[str]) -> Sequence[int]:
    return list(accumulate(map(len, mid), initial=0))


def _columns(piece: Parts, is_narrow: bool) -> _Columns:
    kinds = piece.kinds().tobytes()
    if is_narrow:
        top, mid, bottom = piece.rows()
        return kinds, printable(top), mid, printable(bottom)
    space = int(isinstance(piece.x.letters, tuple) or isinstance(piece.y.letters, tuple))
    tops, bottoms = _cells(piece.x, kinds, INSERTION), _cells(piece.y, kinds, DELETION)
    widths = [max(cell_len(a), cell_len(b), 1) + space for a, b in zip(tops, bottoms, strict=True)]

    def padded(row: list[str]) -> list[str]:
        return [cell + " " * (n - cell_len(cell)) for cell, n in zip(row, widths, strict=True)]

    return kinds, padded(tops), padded([_MARKS[kind] for kind in kinds]), padded(bottoms)


def _cells(stretch: Stretch, kinds: bytes, absent: int) -> list[str]:
    used = stretch.letters[stretch.start : stretch.end]
    letters = iter(used if isinstance(used, tuple) else as_text(used))
    return ["-" if kind == absent else printable(str(next(letters))) for kind in kinds]


def _numbers(stretch: Stretch, start: int, end: int) -> tuple[str, str]:
    """The positions of a row's first and last letters; blank for a row that is all gap."""
    if start == end:
        return "", ""
    return f"{position(stretch, start):,}", f"{position(stretch, end - 1):,}"


def _coloured(
    row: Sequence[str], kinds: bytes, like: list[tuple[int, int]] | None, plain_matches: bool
) -> Iterator[Segment]:
    if like is None:
        yield Segment(row if isinstance(row, str) else "".join(row))
        return
    for start, end in like:
        is_plain = plain_matches and kinds[start] == MATCH
        yield Segment("".join(row[start:end]), None if is_plain else STYLES[kinds[start]])
