"""MAF, as UCSC defines it: a paragraph with the two rows of each alignment, x first."""

import re
from collections.abc import Iterable, Iterator
from typing import TextIO

import numpy as np

from hirsch.alignment import Alignment, segments
from hirsch.errors import InputError
from hirsch.formats.chain import Side
from hirsch.formats.numbers import format_number
from hirsch.names import field_name
from hirsch.paths.parts import Stretch
from hirsch.paths.runs import DELETION, INSERTION, column_kinds
from hirsch.paths.slices import Slice, letter_pieces
from hirsch.sequence import Record, as_bytes, as_text

_COLUMNS_AT_ONCE = 1 << 17

_NO_RESIDUE = re.compile(r"[^A-Za-z*]")


def check(*records: Record) -> None:
    """Refuses signs that a reader would take for a gap, or for the end of the row."""
    for record in records:
        for piece in letter_pieces(record.letters, 0, len(record)):
            if odd := _NO_RESIDUE.search(as_text(piece)):
                raise InputError(
                    f"MAF holds only the letters A to Z, but {record.name} has {odd[0]!r}: "
                    "use --format paf"
                )


def write_header(_: Iterable[tuple[str, int]], out: TextIO) -> None:
    out.write("##maf version=1 program=hirsch\n\n")


def write(alignment: Alignment, out: TextIO) -> None:
    """One paragraph, or two where the alignment passes the origin of a circle."""
    for part in segments(alignment):
        if part.start == part.end:
            continue
        out.write(f"a score={format_number(alignment.score)}\n")
        heads = _head(part.x), _head(part.y)
        widths = [max(map(len, column)) for column in zip(*heads, strict=True)]
        for (name, *rest), gap in zip(heads, (INSERTION, DELETION), strict=True):
            out.write(" ".join(["s", name.ljust(widths[0]), *map(str.rjust, rest, widths[1:]), ""]))
            out.writelines(_row(part, gap))
            out.write("\n")
        out.write("\n")


def _head(stretch: Stretch) -> list[str]:
    record = stretch.record
    name, length, strand, start = Side.of(
        record.name, record.full_length, stretch.strand, *stretch.span()
    )
    return [field_name(name), str(start), str(stretch.end - stretch.start), strand, str(length)]


def _row(part: Slice, gap: int) -> Iterator[str]:
    """In pieces, the row that has its gaps in the columns of this kind."""
    side = part.x if gap == INSERTION else part.y
    start = side.start
    for runs in part.chunks(_COLUMNS_AT_ONCE):
        has_letter = column_kinds(runs) != gap
        end = start + int(np.count_nonzero(has_letter))
        row = np.full(len(has_letter), ord("-"), np.uint8)
        row[has_letter] = np.frombuffer(as_bytes(side.letters[start:end]), np.uint8)
        yield row.tobytes().decode()
        start = end
