"""SAM 1.6: y is the read and x the reference."""

from collections.abc import Iterable
from typing import TextIO

import numpy as np

from hirsch import __version__
from hirsch.alignment import Alignment, Stretch, parts
from hirsch.formats.names import query_name, reference_name
from hirsch.formats.nucleotides import as_bytes, require_nucleotides
from hirsch.formats.tags import UNKNOWN_QUALITY, score_tags
from hirsch.runs import DELETION, INSERTION, MISMATCH
from hirsch.sequence import Record, as_text
from hirsch.slices import Slice, letter_pieces, segments

UNMAPPED, REVERSE, SUPPLEMENTARY = 0x4, 0x10, 0x800

_FOLD = bytes(range(256)).upper().replace(b"U", b"T")


def check(*records: Record) -> None:
    """Refuses sequences that SAM cannot hold. Call it before the work."""
    for record in records:
        require_nucleotides(record, "SAM")


def write_header(references: Iterable[tuple[str, int]], out: TextIO) -> None:
    """`references` are the name and full length of each x."""
    out.write("@HD\tVN:1.6\tSO:unsorted\n")
    for name, length in references:
        if length:  # SAM has no empty reference, and nothing maps to one
            out.write(f"@SQ\tSN:{reference_name(name)}\tLN:{length}\n")
    out.write(f"@PG\tID:hirsch\tPN:hirsch\tVN:{__version__}\n")


def write(alignment: Alignment, out: TextIO) -> None:
    """One record, and a supplementary one where the alignment passes the origin of a rotated y."""
    mapped = [part for part in segments(alignment) if _pairs_letters(part)]
    if not mapped:
        _write_unmapped(parts(alignment).y, out)
    mapped.sort(key=lambda part: part.y.start - part.y.end)
    for part in mapped:
        tags = [f"NM:i:{_differences(part)}", *score_tags(alignment.score)]
        tags += [f"SA:Z:{_summary(other)}" for other in mapped if other is not part]
        _write_mapped(part, part is mapped[0], tags, out)


def _pairs_letters(part: Slice) -> bool:
    return any(((runs & 3) <= MISMATCH).any() for runs in part.chunks())


def _write_unmapped(y: Stretch, out: TextIO) -> None:
    out.write(f"{query_name(y.record.name)}\t{UNMAPPED}\t*\t0\t0\t*\t*\t0\t0\t")
    out.writelines(map(as_text, letter_pieces(y.record.letters, 0, len(y.record))))
    out.write("\t*\n" if y.letters else "*\t*\n")


def _write_mapped(part: Slice, is_primary: bool, tags: list[str], out: TextIO) -> None:
    """The primary record holds every letter that was read; the other only its own."""
    x, y = part.x, part.y
    flag = (REVERSE if y.strand == "-" else 0) | (0 if is_primary else SUPPLEMENTARY)
    fields = [query_name(y.record.name), flag, reference_name(x.record.name), x.span()[0] + 1]
    out.write("\t".join(map(str, [*fields, UNKNOWN_QUALITY, ""])))
    before, after = _clips(y)
    soft_before = (y.start + y.rotation) % len(y.letters) if is_primary else 0
    soft_after = len(y.letters) - soft_before - (y.end - y.start) if is_primary else 0
    out.write(_cigar((before - soft_before, "H"), (soft_before, "S")))
    out.writelines(part.cigar_pieces())
    out.write(_cigar((soft_after, "S"), (after - soft_after, "H")) + "\t*\t0\t0\t")
    origin = len(y.letters) - y.rotation
    for start, end in [(origin, len(y.letters)), (0, origin)] if is_primary else [y[2:4]]:
        out.writelines(map(as_text, letter_pieces(y.letters, start, end)))
    out.write("\t".join(["\t*", *tags]) + "\n")


def _clips(y: Stretch) -> tuple[int, int]:
    """The letters of the whole record on either side, on the strand that was aligned."""
    start, end = y.span()
    clips = start, y.record.full_length - end
    return clips[::-1] if y.strand == "-" else clips


def _cigar(*runs: tuple[int, str]) -> str:
    return "".join(f"{length}{letter}" for length, letter in runs if length)


def _summary(part: Slice) -> str:
    """A record as the `SA` tag gives it. As in minimap2, the CIGAR keeps only the lengths."""
    x, y = part.x, part.y
    x_letters, y_letters = x.end - x.start, y.end - y.start
    pairs = min(x_letters, y_letters)
    before, after = _clips(y)
    cigar = _cigar(
        (before, "S"),
        (pairs, "M"),
        (y_letters - pairs, "I"),
        (x_letters - pairs, "D"),
        (after, "S"),
    )
    place = f"{reference_name(x.record.name)},{x.span()[0] + 1},{y.strand}"
    return f"{place},{cigar},{UNKNOWN_QUALITY},{_differences(part)};"


def _differences(part: Slice) -> int:
    """`NM` as samtools counts it: case never matters, and N does not match N."""
    differences = part.end - part.start
    for runs, x, y in part.pieces():
        kinds = np.repeat(runs & 3, runs >> 2)
        top = _folded(x)[kinds[kinds != INSERTION] != DELETION]
        bottom = _folded(y)[kinds[kinds != DELETION] != INSERTION]
        differences -= int(np.count_nonzero((top == bottom) & (top != ord("N"))))
    return differences


def _folded(stretch: Stretch) -> "np.typing.NDArray[np.uint8]":
    letters = as_bytes(stretch.letters[stretch.start : stretch.end])
    return np.frombuffer(letters.translate(_FOLD), np.uint8)
