"""PAF, as minimap2 writes it: y is the query and x the target."""

import zlib
from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from typing import TextIO

import numpy as np

from hirsch.alignment import Alignment, segments
from hirsch.formats import cs_tag
from hirsch.formats.tags import UNKNOWN_QUALITY, score_tags
from hirsch.names import field_name
from hirsch.paths.ambiguity import AMBIGUOUS
from hirsch.paths.parts import Stretch
from hirsch.paths.runs import CIGAR_LETTERS, MATCH, cigar_pieces, each
from hirsch.paths.slices import Slice, letter_pieces
from hirsch.sequence import as_text


def write(
    alignment: Alignment, out: TextIO, *, secondary: bool = False, cs: bool = False, block: int = 0
) -> None:
    """One line, or two where the alignment passes the origin of a circle.

    With `cs` the line is like one of `minimap2 -c --cs`: the `cs` tag tells matches from
    mismatches, and the CIGAR has M for both, which is all that `paftools liftover` reads.
    `block` is its number in a comparison, from 1.
    """
    found = segments(alignment)
    for number, segment in enumerate(found, 1):
        x, y, columns = segment.x, segment.y, segment.end - segment.start
        matches, ambiguous = alignment.matches, alignment.ambiguous
        if len(found) > 1:
            matches, ambiguous = itemgetter(MATCH, AMBIGUOUS)(segment.tally())
        # As in minimap2, ambiguous pairs count in NM, and not in the block's length.
        fields = [*_place(y), y.strand, *_place(x), matches, columns - ambiguous, UNKNOWN_QUALITY]
        tags = [f"NM:i:{columns - matches}", *score_tags(alignment.score)]
        tags += [f"nn:i:{ambiguous}"] if y.iupac else []
        # `paftools stat` knows a primary line by s2, minimap2's score of the next best chain.
        tags += ["tp:A:S"] if secondary else ["tp:A:P", "s2:i:0"]
        tags += [f"xc:Z:{checksum(x)}", f"yc:Z:{checksum(y)}"]
        if len(found) > 1:
            tags.append(f"sg:i:{number}")
        if block:
            tags.append(f"bk:i:{block}")
        out.write("\t".join(map(str, fields + tags)) + "\tcg:Z:")
        cigar = segment.cigar_pieces() if len(found) > 1 else cigar_pieces(segment.runs)
        out.writelines(_cigar_with_m(segment) if cs else cigar)
        if cs:
            out.write("\tcs:Z:")
            out.writelines(cs_tag.pieces(segment))
        out.write("\n")


def checksum(stretch: Stretch) -> str:
    """The CRC-32 of the aligned letters in upper case, by which a reader knows them again."""
    crc, letters = 0, stretch.letters
    if isinstance(letters, bytes | bytearray):
        codes = np.frombuffer(letters, np.uint8)[stretch.start : stretch.end]
        if codes.max(initial=0) < ord("a"):  # then they need no copy
            return f"{zlib.crc32(codes.data):08x}"
    for piece in letter_pieces(letters, stretch.start, stretch.end):
        crc = zlib.crc32(as_text(piece).upper().encode(errors="replace"), crc)
    return f"{crc:08x}"


def _cigar_with_m(segment: Slice) -> Iterator[str]:
    letters = CIGAR_LETTERS.replace("=", "M").replace("X", "M")
    runs = (run for chunk in segment.chunks() for run in each(chunk))
    for letter, alike in groupby(runs, lambda run: letters[run[0]]):
        yield f"{sum(length for _, length in alike)}{letter}"


def _place(stretch: Stretch) -> list[object]:
    return [field_name(stretch.record.name), stretch.record.full_length, *stretch.span()]
