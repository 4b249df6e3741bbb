"""The full matrix as a table, with the optimal path marked by brackets and colour."""

from collections.abc import Iterator
from itertools import chain, islice

from rich.cells import cell_len
from rich.console import Console
from rich.segment import Segment, Segments
from rich.style import Style
from rich.text import Text

from hirsch.formats.numbers import format_number
from hirsch.matrix import PATH_SCRATCH, FullMatrix
from hirsch.names import printable
from hirsch.paths.runs import DELETION, INSERTION, MATCH, MISMATCH
from hirsch.sequence import Record
from hirsch.views.rows import DIM, STYLES

#: Bytes for each letter of x and y: its label, and its share of the path.
LETTER_SCRATCH = 512 + PATH_SCRATCH

_LINES_AT_ONCE = 32

_BOLD = Style(bold=True)
_ON_PATH = {kind: style + _BOLD for kind, style in STYLES.items()}
_MEANINGS = {MATCH: "match", MISMATCH: "mismatch", DELETION: "x alone", INSERTION: "y alone"}


class MatrixTable:
    """The matrix as a table, with its optimal path marked.

    Lines are made and printed a few at a time: `rich.table.Table` would hold every cell.
    """

    def __init__(self, matrix: FullMatrix, ties: str) -> None:
        self._matrix = matrix
        prefix = matrix.form.prefix
        self._x, self._y = _labels(matrix.x, prefix), _labels(matrix.y, prefix)
        self._path: list[dict[int, Style]] = [{} for _ in self._x]
        # A cell takes the colour of the column whose letters head its row and column.
        path = matrix.path(ties)
        styles = [_ON_PATH[step.kind] for step in path[1:]]
        styles.insert(0 if prefix else len(styles), _BOLD)
        for step, style in zip(path, styles, strict=True):
            self._path[step.i][step.j] = style
        self._number = f".{matrix.places}f" if matrix.places else "d"
        unscaled = matrix.form.points.unscaled
        extremes = map(unscaled, (int(matrix.cells.min()), int(matrix.cells.max())))
        widest = [*(format(value, self._number) for value in extremes), str(len(matrix.y))]
        self._width = max(map(cell_len, chain(widest, self._y)))
        self._index_width = len(str(len(matrix.x)))
        self._letter_width = max(map(cell_len, self._x))
        self._margin = self._index_width + self._letter_width + 2

    def print(self, console: Console) -> None:
        lines = self._lines(console.width, console.options.ascii_only)
        while some := list(islice(lines, _LINES_AT_ONCE)):
            segments = (segment for line in some for segment in (*line, Segment.line()))
            console.print(Segments(segments), end="", crop=False)
        console.print(self._legend(in_colour=bool(console.color_system) and not console.no_color))

    def _lines(self, width: int, ascii_only: bool) -> Iterator[list[Segment]]:
        """Blocks of as many columns as fit, and never fewer than one."""
        bar, dash, cross = "|-+" if ascii_only else "│─┼"
        step = max((width - self._margin - 1) // (self._width + 2), 1)
        edge = Segment(" " * self._margin + bar, DIM)
        for start in range(0, len(self._y), step):
            block = range(start, min(start + step, len(self._y)))
            yield [edge, Segment(self._spaced([str(j) for j in block]).rstrip(), DIM)]
            yield [edge, Segment(self._spaced([self._y[j] for j in block]).rstrip(), _BOLD)]
            rule = dash * self._margin + cross + dash * (len(block) * (self._width + 2))
            yield [Segment(rule, DIM)]
            for i, letter in enumerate(self._x):
                yield [
                    Segment(f"{i:{self._index_width}} ", DIM),
                    Segment(_right(letter, self._letter_width) + " ", _BOLD),
                    Segment(bar, DIM),
                    *self._cells(i, block),
                ]
            yield []

    def _cells(self, i: int, block: range) -> Iterator[Segment]:
        values = self._matrix.values(i, slice(block.start, block.stop))
        spec, path, off_path = f"{self._width}{self._number}", self._path[i], ""
        for j, value in zip(block, values, strict=True):
            if j in path:
                yield Segment(off_path)
                yield Segment(f"[{value:{spec}}]", path[j])
                off_path = ""
            else:
                off_path += f" {value:{spec}} "
        yield Segment(off_path.rstrip())

    def _spaced(self, labels: list[str]) -> str:
        return "".join(f" {_right(label, self._width)} " for label in labels)

    def _legend(self, in_colour: bool) -> Text:
        name = "Score " if self._matrix.form.sign < 0 else "Edit distance "
        optimum = format_number(self._matrix.optimum)
        legend = Text.assemble(name, (optimum, _BOLD), ". Optimal path in brackets")
        if in_colour:
            keys = (Text(meaning, _ON_PATH[kind]) for kind, meaning in _MEANINGS.items())
            legend += Text(": ") + Text(", ").join(keys)
        return legend + "."


def _labels(record: Record, prefix: bool) -> list[str]:
    """The headings of the rows or columns. A dash stands for the empty prefix or suffix."""
    is_words = isinstance(record.letters, tuple)
    letters = [printable(str(each)) for each in (record.letters if is_words else str(record))]
    return ["-", *letters] if prefix else [*letters, "-"]


def _right(text: str, width: int) -> str:
    return " " * (width - cell_len(text)) + text
