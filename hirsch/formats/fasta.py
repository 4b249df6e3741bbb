"""The two rows of an alignment as FASTA records of equal length, with `-` for a gap."""

from collections.abc import Iterable
from typing import TextIO

from hirsch.alignment import Alignment, as_slice
from hirsch.names import field_name, printable
from hirsch.paths.parts import Stretch

_LINE = 60


def write(alignment: Alignment, out: TextIO) -> None:
    whole = as_slice(alignment)
    for stretch, row in (whole.x, 0), (whole.y, 2):
        out.write(f">{_header(stretch)}\n")
        _write_wrapped((printable(rows[row]) for rows in whole.rows()), out)


def _header(stretch: Stretch) -> str:
    """The name, and whatever makes the row differ from the record as it was read."""
    words = [field_name(stretch.record.name)]
    start, end = stretch.span()
    if 0 < end - start < stretch.record.full_length:
        words.append(f"region={start + 1}-{end}")
    if stretch.strand == "-":
        words.append("strand=-")
    if stretch.rotation:
        words.append(f"rotation={stretch.rotation}")
    return " ".join(words)


def _write_wrapped(pieces: Iterable[str], out: TextIO) -> None:
    rest = ""
    for piece in pieces:
        text = rest + piece
        whole_lines = len(text) - len(text) % _LINE
        out.writelines(f"{text[at : at + _LINE]}\n" for at in range(0, whole_lines, _LINE))
        rest = text[whole_lines:]
    out.write(rest and f"{rest}\n")
