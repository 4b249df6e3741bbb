"""The variants of all blocks of a comparison, as one sorted VCF."""

import sqlite3
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from contextlib import closing
from typing import TextIO, TypeAlias

from hirsch.comparing.aligning import AlignedBlocks, letter_bytes
from hirsch.comparing.blocks import Block
from hirsch.comparing.rearrangements import find_rearrangements
from hirsch.formats import vcf
from hirsch.formats.names import contig_name
from hirsch.formats.nucleotides import as_bases
from hirsch.paths import runs

CONFLICT = "conflict"

_NOTES = (
    'ALT=<ID=INV,Description="Inversion">',
    'INFO=<ID=SVTYPE,Number=1,Type=String,Description="Type of structural variant">',
    'INFO=<ID=END,Number=1,Type=Integer,Description="The last inverted letter">',
    f'FILTER=<ID={CONFLICT},Description="Another block covers this place, and does not agree">',
)

#: A block that goes this far past both sides of a breakpoint shows no break there.
_ACROSS = 100

_ALLELE_COPIES = 10

#: Where a call starts in x, its REF, ALT, FILTER and INFO, and whether it touches its own block.
_Row: TypeAlias = tuple[int, str, str, str, str, bool]

_SORTED = """
SELECT start, ref, alt, min(filter), min(info), sum(touches) FROM calls
GROUP BY start, ref, alt, info ORDER BY start, ref, alt, info
"""


class _Overlaps:
    """Counts the blocks that reach into a stretch of x, once each is cut by `trim` at both ends."""

    def __init__(self, blocks: Iterable[Block], trim: int = 0) -> None:
        kept = [each for each in blocks if each.x_end - each.x_start > 2 * trim]
        self._starts = sorted(each.x_start + trim for each in kept)
        self._ends = sorted(each.x_end - trim for each in kept)

    def count(self, start: int, end: int) -> int:
        return bisect_left(self._starts, end) - bisect_right(self._ends, start)


def writing_bytes(blocks: AlignedBlocks) -> int:
    """The letters of one block, and the copies that sorting makes of the longest allele."""
    longest_gap = max(
        (
            int(lengths[kinds != runs.MATCH].max(initial=0))
            for number in range(len(blocks))
            for kinds, lengths in runs.chunks(blocks.runs(number))
        ),
        default=0,
    )
    return max(map(letter_bytes, blocks.places), default=0) + _ALLELE_COPIES * longest_gap


def write(blocks: AlignedBlocks, out: TextIO) -> None:
    """The calls are sorted on disk. One that several blocks make is written once."""
    x, y = blocks.x, blocks.y
    sample = y.names[0] if len(y.names) == 1 else "y"

    vcf.write_header(zip(x.names, x.lengths, strict=True), sample, out, _NOTES)
    overlaps = _Overlaps(blocks.places)
    contigs = list(map(contig_name, x.names))
    with closing(sqlite3.connect("")) as table:
        table.executescript(
            "PRAGMA cache_size = -256; PRAGMA journal_mode = OFF;"
            "CREATE TABLE calls (start, ref, alt, filter, info, touches)"
        )
        for rows in _differences(blocks), _inversions(blocks):
            table.executemany("INSERT INTO calls VALUES (?, ?, ?, ?, ?, ?)", rows)
        for start, ref, alt, status, info, agreeing in table.execute(_SORTED):
            covering = overlaps.count(start, start + len(ref))
            if status == vcf.PASS and alt != "<INV>" and covering > agreeing:
                status = CONFLICT
            number = x.number_at(start)
            call = vcf.Call(start - x.starts[number] + 1, [ref], [alt], status, info)
            vcf.write_call(contigs[number], call, out)


def _differences(blocks: AlignedBlocks) -> Iterator[_Row]:
    for number, block in enumerate(blocks.places):
        origin = blocks.x.bounds(block.x_start)[0]
        for call in vcf.calls(blocks.with_context(number, flank=vcf.FLANK)):
            start, ref = origin + call.position - 1, "".join(call.ref)
            # An indel may have been left-aligned out of its block.
            touches = start + len(ref) > block.x_start and start < block.x_end
            yield start, ref, "".join(call.alt), call.filter, call.info, touches


def _inversions(blocks: AlignedBlocks) -> Iterator[_Row]:
    everything = _Overlaps(blocks.places, _ACROSS)
    inversions = find_rearrangements(blocks.places, blocks.x, blocks.y).inversions
    for (start, end), own_blocks in inversions.items():
        origin = blocks.x.bounds(start)[0]
        # A symbolic allele stands at the letter before it, if there is one.
        before = max(start - 1, origin)
        ref = as_bases(blocks.x.region(before, before + 1).letters)
        # Among repeats, one of its own blocks may run past its other junction.
        own = _Overlaps(own_blocks, _ACROSS)
        is_disputed = any(everything.count(at, at) > own.count(at, at) for at in (start, end))
        status = CONFLICT if is_disputed else vcf.PASS
        yield before, ref, "<INV>", status, f"SVTYPE=INV;END={end - origin}", True
