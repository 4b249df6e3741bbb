"""An alignment for people: a summary, then its rows or, if it is long, an overview."""

from collections.abc import Iterator
from itertools import islice

from rich.cells import cell_len, set_cell_size
from rich.console import Console, ConsoleOptions, RenderResult
from rich.segment import Segments
from rich.text import Text

from hirsch.alignment import Alignment, as_slice
from hirsch.names import printable
from hirsch.paths.ambiguity import AMBIGUOUS
from hirsch.paths.parts import Stretch
from hirsch.paths.runs import DELETION, INSERTION, MATCH, MISMATCH
from hirsch.paths.slices import Slice
from hirsch.views.overview import gap_table, identity_strip
from hirsch.views.phrases import counted, identity, verdict
from hirsch.views.rows import DIM, STYLES, Rows, position

#: More columns than this are several screens of rows.
MOST_COLUMNS = 2000

_SEGMENTS_AT_ONCE = 500
_COUNTED = {
    MATCH: ("match", "matches"),
    MISMATCH: ("mismatch", "mismatches"),
    AMBIGUOUS: ("ambiguous", "ambiguous"),
    DELETION: ("deleted", "deleted"),
    INSERTION: ("inserted", "inserted"),
}


class AlignmentView:
    """A rich renderable. With `full`, or with a `part`, the rows are shown however many they are.

    `advice` says how to see the rows that an overview leaves out. `scored` is false where the
    score is not known.
    """

    def __init__(
        self,
        alignment: Alignment,
        *,
        full: bool = False,
        part: Slice | None = None,
        advice: str = "rows(start, end) gives the letters of any stretch.",
        scored: bool = True,
    ) -> None:
        self._alignment = alignment
        self._whole = as_slice(alignment)
        self._shown = part or (self._whole if full or alignment.length <= MOST_COLUMNS else None)
        self._advice = advice
        self._scored = scored

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        yield from _sequences(self._whole.x, self._whole.y, options.max_width)
        yield Text()
        yield from _packed(_verdict(self._alignment, self._scored), options.max_width)
        yield from _packed(_counts(self._whole.tally()), options.max_width)
        yield Text()
        if not self._alignment.length:
            yield Text("The alignment is empty.")
        elif self._shown:
            yield Rows(self._shown)
        else:
            yield from identity_strip(self._whole, options)
            yield from gap_table(self._whole)
            yield Text(self._advice, DIM)

    def stream(self, console: Console) -> None:
        """Prints in little memory, where `console.print` would first render it all."""
        segments = iter(console.render(self))
        while some := list(islice(segments, _SEGMENTS_AT_ONCE)):
            console.print(Segments(some), crop=False)


def _sequences(x: Stretch, y: Stretch, width: int) -> Iterator[Text]:
    """A line for each sequence. Its region and strand get a second if they do not fit."""
    name_cells = max(cell_len(printable(one.record.name)) for one in (x, y))
    digits = len(f"{max(x.record.full_length, y.record.full_length):,}")
    for label, stretch in ("x", x), ("y", y):
        length = stretch.record.full_length
        unit = "token" if isinstance(stretch.letters, tuple) else "letter"
        name = set_cell_size(printable(stretch.record.name), name_cells)
        padding = " " * (2 + digits - len(f"{length:,}"))
        line = Text.assemble((label, DIM), "  ", (name, "bold"), padding, counted(length, unit))
        taken = ", ".join(_how_taken(stretch))
        if taken and line.cell_len + len(f", {taken}") > width:
            yield from (line, Text(f"   {taken}"))
        else:
            yield line.append(taken and f", {taken}")


def _how_taken(stretch: Stretch) -> Iterator[str]:
    if 0 < stretch.end - stretch.start < stretch.record.full_length:
        ends = position(stretch, stretch.start), position(stretch, stretch.end - 1)
        yield "aligned {:,}-{:,}".format(*ends[:: -1 if stretch.strand == "-" else 1])
    if stretch.strand == "-":
        yield "reverse strand"
    if stretch.rotation:
        yield f"rotated by {stretch.rotation:,}"


def _verdict(alignment: Alignment, scored: bool) -> list[Text]:
    return [
        *([Text(verdict(alignment.score), "bold")] if scored else []),
        Text(f"identity {identity(alignment)}", "bold"),
        Text(counted(alignment.length, "column")),
    ]


def _counts(totals: list[int]) -> list[Text]:
    """The count of each kind of column, in the colours of the rows so as to be their legend."""
    return [
        Text.assemble((f"{totals[kind]:,}", STYLES[kind]), f" {words[totals[kind] != 1]}")
        for kind, words in _COUNTED.items()
        if kind != AMBIGUOUS or totals[kind]
    ]


def _packed(items: list[Text], width: int) -> Iterator[Text]:
    """The items on one line, or half on each of two, so that none is broken."""
    line = Text("   ").join(items)
    if len(line) <= width or len(items) == 1:
        yield line
    else:
        half = (len(items) + 1) // 2
        yield from _packed(items[:half], width)
        yield from _packed(items[half:], width)
