"""Several genomes against one reference, for people: a row for each."""

from collections.abc import Sequence

from rich.console import Group, RenderableType
from rich.text import Text

from hirsch.comparing.comparison import Comparison
from hirsch.names import printable
from hirsch.views.comparison import number_table
from hirsch.views.phrases import counted, percent
from hirsch.views.rows import DIM

_HEADINGS = "genome", "records", "of x", "of y", "identity", "SNPs", "indels", "events"
_KEY = "Of x, of y: the share that is aligned. Events: rearrangements of any kind."


def row(genome: str, totals: Comparison) -> tuple[str, ...]:
    indels = sum(each.number for each in totals.insertions + totals.deletions)
    return (
        printable(genome),
        f"{totals.y.records:,}",
        *(percent(side.aligned, side.length) for side in (totals.x, totals.y)),
        percent(totals.matches, totals.columns),
        *(f"{count:,}" for count in (totals.substitutions, indels, len(totals.rearrangements))),
    )


def summary(
    reference: str, letters: int, rows: Sequence[tuple[str, ...]], advice: str
) -> RenderableType:
    table = number_table(*_HEADINGS)
    for cells in rows:
        table.add_row(*map(Text, cells))
    title = f"{counted(len(rows), 'genome')} against {reference} ({counted(letters, 'letter')})"
    return Group(Text(title), Text(), table, Text(), Text(_KEY, DIM), Text(advice, DIM))
