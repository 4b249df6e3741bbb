"""One line of figures for each alignment, safe to open in a spreadsheet."""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat
from operator import attrgetter, sub
from typing import Any, TextIO

import numpy as np

from hirsch.alignment import Alignment, outline
from hirsch.names import are_plain, field_name
from hirsch.paths.runs import MATCH, totals_of_each
from hirsch.sequence import Record

COLUMNS = (
    *("x_name", "y_name", "score", "cost", "identity"),
    *("x_length", "x_start", "x_end", "y_length", "y_start", "y_end", "strand", "rotation"),
    *("length", "matches", "mismatches", "insertions", "deletions"),
)

#: These start a formula, or a quoted cell that may hold one. The apostrophe is among them so
#: that taking one off always gives the name back.
_NOT_TEXT = tuple("=+-@\"'")


def write_header(out: TextIO, *, iupac: bool = False) -> None:
    """Writes the names of the columns. Under `iupac` a last one is for the ambiguous pairs."""
    out.write("\t".join(COLUMNS + ("ambiguous",) * iupac) + "\n")


def write(alignment: Alignment, out: TextIO, *, iupac: bool = False) -> None:
    write_many([alignment], out, iupac=iupac)


def write_many(alignments: Sequence[Alignment], out: TextIO, *, iupac: bool = False) -> None:
    """Writes a line for each alignment.

    It works by columns, since a line at a time would take longer than aligning short pairs.
    """
    if not alignments:
        return
    scores, paths, xs, ys, *spans, strands, rotations = zip(*map(outline, alignments), strict=True)
    counts = totals_of_each(paths)
    if iupac:
        tallied = attrgetter("matches", "mismatches", "deletions", "insertions", "ambiguous")
        counts = np.array([*map(tallied, alignments)])
    matches, mismatches, deletions, insertions, *ambiguous = counts.T.tolist()
    identities = counts[:, MATCH] / np.maximum(counts[:, :4].sum(axis=1), 1)
    whole, points = _Numerals().cells, _Numerals().cells
    columns = (
        *(_name_cells(xs), _name_cells(ys), points(scores), points(map(sub, repeat(0), scores))),
        _Numerals(".6f").cells(identities.tolist()),
        *map(whole, ([each.before + len(each.letters) + each.after for each in xs], *spans[:2])),
        *map(whole, ([each.before + len(each.letters) + each.after for each in ys], *spans[2:])),
        *(strands, whole(rotations), whole(counts.sum(axis=1).tolist())),
        *map(whole, (matches, mismatches, insertions, deletions, *ambiguous)),
    )
    out.write("\n".join(map("\t".join, zip(*columns, strict=True))) + "\n")


def _name_cells(records: Sequence[Record]) -> list[str]:
    names = [record.name for record in records]
    return names if are_plain(names) else list(map(text_cell, names))


class _Numerals(dict[Any, str]):
    """A cache of numbers as text. Short pairs repeat few, and a lookup is quicker than `format`."""

    def __init__(self, spec: str = "") -> None:
        self._spec = spec

    def __missing__(self, number: Any) -> str:
        return self.setdefault(number, format(number, self._spec))

    def cells(self, numbers: Iterable[Any]) -> Iterator[str]:
        return map(self.__getitem__, numbers)


def text_cell(name: str) -> str:
    """
    >>> print(text_cell("=1+1"), text_cell("a=1"))
    '=1+1 a=1
    """
    cell = field_name(name)
    # Some spreadsheets read the full-width signs as the plain ones.
    return f"'{cell}" if unicodedata.normalize("NFKC", cell[0]).startswith(_NOT_TEXT) else cell
