"""One line of figures for each alignment, safe to open in a spreadsheet."""

import unicodedata
from typing import TextIO

from hirsch.alignment import Alignment, parts
from hirsch.formats.names import field_name
from hirsch.runs import totals

COLUMNS = (
    *("x_name", "y_name", "score", "cost", "identity"),
    *("x_length", "x_start", "x_end", "y_length", "y_start", "y_end", "strand", "rotation"),
    *("length", "matches", "mismatches", "insertions", "deletions"),
)

#: These start a formula, or a quoted cell that may hold one. The apostrophe is among them so
#: that taking one off always gives the name back.
_NOT_TEXT = tuple("=+-@\"'")


def write_header(out: TextIO) -> None:
    out.write("\t".join(COLUMNS) + "\n")


def write(alignment: Alignment, out: TextIO) -> None:
    runs, x, y = parts(alignment)
    matches, mismatches, deletions, insertions = counts = totals(runs)
    length = sum(counts)
    fields = (
        *(text_cell(x.record.name), text_cell(y.record.name), alignment.score, alignment.cost),
        f"{matches / max(length, 1):.6f}",
        *(x.record.full_length, *x.span(), y.record.full_length, *y.span(), y.strand, y.rotation),
        *(length, matches, mismatches, insertions, deletions),
    )
    out.write("\t".join(map(str, fields)) + "\n")


def text_cell(name: str) -> str:
    """
    >>> print(text_cell("=1+1"), text_cell("a=1"))
    '=1+1 a=1
    """
    cell = field_name(name)
    # Some spreadsheets read the full-width signs as the plain ones.
    return f"'{cell}" if unicodedata.normalize("NFKC", cell[0]).startswith(_NOT_TEXT) else cell
