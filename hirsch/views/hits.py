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
from hirsch.names import printable
from hirsch.views.alignment import AlignmentView
from hirsch.views.phrases import counted, identity
from hirsch.views.rows import DIM

_NAME = "record"
_STYLES = {"#": DIM, "score": Style(bold=True)}

#: rich holds a whole table in memory, so a long one is printed in pages of one layout.
_PAGE = 50


def print_hits(hits: Sequence[Alignment], console: Console, *, rows: bool = False) -> None:
    """Prints a table for each query. `hits` are in the order that `search` gives."""
    by_query = groupby(hits, key=lambda hit: id(parts(hit).y.record))
    for number, (_, group) in enumerate(by_query):
        if number:
            console.print()
        own = list(group)
        console.print(_heading(own), overflow="fold")
        named = any(hit.x_name != own[0].x_name for hit in own)
        if not named:
            console.print(Text(f"in {printable(own[0].x_name)}", DIM), overflow="fold")
        for page in _pages(own, console.width, named):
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


def _pages(hits: Sequence[Alignment], room: int, named: bool) -> Iterator[Table]:
    """The table of hits, a page at a time.

    Only names are folded to fit: a number is never cut, even if the table then overflows.
    """
    widths = {heading: len(heading) for heading in _cells(0, hits[0]) if named or heading != _NAME}
    for rank, hit in enumerate(hits, 1):
        cells = _cells(rank, hit)
        widths = {
            heading: max(width, cell_len(cells[heading])) for heading, width in widths.items()
        }
    gaps = len(widths) - 1
    excess = sum(widths.values()) + gaps - room
    if excess + gaps <= 0:
        widths = {heading: width + (heading != "#") for heading, width in widths.items()}
    elif named and excess > 0:
        widths[_NAME] = max(widths[_NAME] - excess, len(_NAME))
    for start in range(0, len(hits), _PAGE):
        table = Table(
            box=box.SIMPLE_HEAD,
            show_header=not start,
            show_edge=False,
            padding=0,
            border_style=DIM,
            width=sum(widths.values()) + gaps,
        )
        for heading, width in widths.items():
            table.add_column(
                heading,
                width=width,
                justify="left" if heading == _NAME else "right",
                overflow="fold",
                style=_STYLES.get(heading),
            )
        for rank, hit in enumerate(hits[start : start + _PAGE], start + 1):
            cells = _cells(rank, hit)
            table.add_row(*(Text(cells[heading]) for heading in widths))
        yield table


def _cells(rank: int, hit: Alignment) -> dict[str, str]:
    _, x, y = parts(hit)
    (x_start, x_end), (y_start, y_end) = x.span(), y.span()
    return {
        "#": f"{rank:,}",
        _NAME: printable(x.record.name),
        "target": f"{x_start + 1:,}-{x_end:,}",
        "strand": y.strand,
        "query": f"{y_start + 1:,}-{y_end:,}",
        "cover": f"{100 * (y_end - y_start) // len(y.record)}%",
        "identity": identity(hit),
        "score": str(hit.score),
    } | ({} if hit.evalue is None else {"E-value": _rounded(hit.evalue)})


def _rounded(evalue: float) -> str:
    """An E-value to one digit, as it is only an estimate.

    >>> [_rounded(evalue) for evalue in (0.0, 3.2e-41, 0.024, 170.0)]
    ['0', '3e-41', '0.02', '200']
    """
    return f"{float(f'{evalue:.0e}'):g}"
