"""PAF, as minimap2 writes it: y is the query and x the target."""

import zlib
from typing import TextIO

from hirsch.alignment import Alignment, Stretch
from hirsch.formats.names import field_name
from hirsch.formats.tags import UNKNOWN_QUALITY, score_tags
from hirsch.runs import MATCH
from hirsch.sequence import as_text
from hirsch.slices import letter_pieces, segments


def write(alignment: Alignment, out: TextIO) -> None:
    """One line, or two where the alignment passes the origin of a rotated y."""
    found = segments(alignment)
    for number, segment in enumerate(found, 1):
        x, y, columns = segment.x, segment.y, segment.end - segment.start
        matches = alignment.matches if len(found) == 1 else segment.totals()[MATCH]
        fields = [*_place(y), y.strand, *_place(x), matches, columns, UNKNOWN_QUALITY]
        tags = [f"NM:i:{columns - matches}", *score_tags(alignment.score)]
        tags += [f"xc:Z:{checksum(x)}", f"yc:Z:{checksum(y)}"]
        if len(found) > 1:
            tags.append(f"sg:i:{number}")
        out.write("\t".join(map(str, fields + tags)) + "\tcg:Z:")
        out.writelines(segment.cigar_pieces())
        out.write("\n")


def checksum(stretch: Stretch) -> str:
    """The CRC-32 of the aligned letters in upper case, by which a reader knows them again."""
    crc = 0
    for piece in letter_pieces(stretch.letters, stretch.start, stretch.end):
        crc = zlib.crc32(as_text(piece).upper().encode(errors="replace"), crc)
    return f"{crc:08x}"


def _place(stretch: Stretch) -> list[object]:
    return [field_name(stretch.record.name), stretch.record.full_length, *stretch.span()]
