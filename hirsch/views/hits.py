"""The hits of a search for people: a table for each query and, on request, each hit's rows."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.style import Style
from rich.table import Table
from rich.text import Text

from hirsch.alignment import Alignment, parts
from hirsch.formats.names import printable
from hirsch.views.alignment import AlignmentView
from hirsch.views.rows import DIM
from hirsch.views.words import counted, percent

_HEADINGS = ("#", "target", "at", "strand", "query", "cover", "identity", "score")
_NAME = _HEADINGS.index("target")
_NARROWEST_NAME = 6
_STYLES = {"#": DIM, "score": Style(bold=True)}

#: rich holds a whole table in memory, so a long one is printed in pages of one layout.
_PAGE = 50


def print_hits(hits: Sequence[Alignment], console: Console, *, rows: bool = False) -> None:
    """`hits` are in the order that `search` gives."""
    by_query = groupby(hits, key=lambda hit: id(parts(hit).y.record))
    for number, (_, group) in enumerate(by_query):
        if number:
            console.print()
        own = list(group)
        console.print(_heading(own), overflow="fold")
        for page in _pages(own, console.width):
            console.print(page, crop=False, width=page.width)
        for rank, hit in enumerate(own if rows else (), 1):
            console.print()
            console.rule(Text(f"hit {rank:,}"), align="left", style=DIM)
            AlignmentView(hit, full=True).stream(console)


def _heading(hits: Sequence[Alignment]) -> Text:
    query = parts(hits[0]).y.record
    name = printable(query.name)
    if len(query) < query.full_length:
        name += f":{query.before + 1:,}-{query.before + len(query):,}"
    return Text.assemble(
        (name, "bold"), f": {counted(len(query), 'letter')}, {counted(len(hits), 'hit')}"
    )


def _pages(hits: Sequence[Alignment], room: int) -> Iterator[Table]:
    """Only names are folded to fit: a number is never cut, even if the table then overflows."""
    widths = list(map(len, _HEADINGS))
    for rank, hit in enumerate(hits, 1):
        widths = list(map(max, widths, map(cell_len, _cells(rank, hit))))
    gaps = len(widths) - 1
    others = sum(widths) - widths[_NAME]
    spacing = 2 if sum(widths) + 2 * gaps <= room else 1
    widths[_NAME] = min(widths[_NAME], max(room - others - spacing * gaps, _NARROWEST_NAME))
    for start in range(0, len(hits), _PAGE):
        table = Table(
            box=box.SIMPLE_HEAD,
            show_header=not start,
            show_edge=False,
            padding=0,
            border_style=DIM,
        )
        for column, (heading, width) in enumerate(zip(_HEADINGS, widths, strict=True)):
            table.add_column(
                heading,
                width=width + (spacing - 1 if column not in (0, _NAME) else 0),
                justify="left" if column == _NAME else "right",
                overflow="fold",
                style=_STYLES.get(heading),
            )
        for rank, hit in enumerate(hits[start : start + _PAGE], start + 1):
            table.add_row(*map(Text, _cells(rank, hit)))
        table.width = sum(column.width or 0 for column in table.columns) + gaps
        yield table


def _cells(rank: int, hit: Alignment) -> tuple[str, ...]:
    _, x, y = parts(hit)
    (x_start, x_end), (y_start, y_end) = x.span(), y.span()
    return (
        f"{rank:,}",
        printable(x.record.name),
        f"{x_start + 1:,}-{x_end:,}",
        y.strand,
        f"{y_start + 1:,}-{y_end:,}",
        f"{100 * (y_end - y_start) // len(y.record)}%",
        percent(hit.matches, hit.length),
        str(hit.score),
    )
