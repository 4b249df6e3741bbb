"""The variants of a whole comparison, as one sorted VCF."""

import sqlite3
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import accumulate
from typing import Any, TextIO, TypeAlias

import numpy as np

from hirsch.alignment import Stretch
from hirsch.comparing.aligning import AlignedBlocks
from hirsch.comparing.genome import Genome
from hirsch.comparing.layout import Block
from hirsch.comparing.stretches import Unbroken, unbroken_stretches
from hirsch.formats import vcf
from hirsch.formats.names import contig_name
from hirsch.formats.nucleotides import as_bases
from hirsch.paths import runs
from hirsch.sequence import Record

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

_LETTERS_AT_ONCE = 1 << 16

#: Where a call starts in x, and its REF, ALT, FILTER and INFO.
_Row: TypeAlias = tuple[int, str, str, str, str]

_SORTED = """
SELECT start, ref, alt, min(filter), min(info), count(*) FROM calls
GROUP BY start, ref, alt, info ORDER BY start, ref, alt, info
"""


class _Depth:
    """How many places cover each letter of x, once each is cut by `trim` at both ends."""

    def __init__(self, places: Iterable[Block], trim: int = 0) -> None:
        steps: Counter[int] = Counter({0: 0})
        for each in places:
            if each.x_end - each.x_start > 2 * trim:
                steps[each.x_start + trim] += 1
                steps[each.x_end - trim] -= 1
        self._edges = sorted(steps)
        self._depths = list(accumulate(map(steps.__getitem__, self._edges)))

    def most(self, start: int, end: int) -> int:
        """The greatest depth among these letters."""
        return max(
            self._depths[bisect_right(self._edges, start) - 1 : bisect_left(self._edges, end)]
        )


class _Letters:
    """A span of a genome that can be sliced like bytes, and is read only where it is."""

    def __init__(self, genome: Genome, start: int, end: int) -> None:
        self._genome, self._start, self._length = genome, start, end - start
        self._first, self._held = 0, b""

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, part: slice) -> bytes:
        if part.start < self._first or part.stop > self._first + len(self._held):
            self._first = max(part.start - _LETTERS_AT_ONCE // 16, 0)
            stop = min(part.stop + _LETTERS_AT_ONCE, self._length)
            self._held = self._genome.bases(self._start + self._first, self._start + stop).tobytes()
        return self._held[part.start - self._first : part.stop - self._first]


def writing_bytes(blocks: AlignedBlocks) -> int:
    """The paths of one stretch, twice, and the copies that sorting makes of the longest allele."""
    most = 0
    for stretch in unbroken_stretches(blocks):
        path = stretch.runs(blocks)
        gaps = (lengths[kinds != runs.MATCH].max(initial=0) for kinds, lengths in runs.chunks(path))
        most = max(most, 2 * path.nbytes + _ALLELE_COPIES * int(max(gaps)))
    return most


def write(blocks: AlignedBlocks, out: TextIO) -> None:
    """The calls are sorted on disk. One that several blocks make is written once."""
    x, y = blocks.x, blocks.y
    sample = y.names[0] if len(y.names) == 1 else "y"

    vcf.write_header(zip(x.names, x.lengths, strict=True), sample, out, _NOTES)
    stretches = list(unbroken_stretches(blocks))
    depth = _Depth(each.place for each in stretches)
    contigs = list(map(contig_name, x.names))
    with closing(sqlite3.connect("")) as table:
        table.executescript(
            "PRAGMA cache_size = -256; PRAGMA journal_mode = OFF;"
            "CREATE TABLE calls (start, ref, alt, filter, info)"
        )
        differences = (row for each in stretches for row in _differences(each, blocks))
        for rows in differences, _inversions(blocks, stretches):
            table.executemany("INSERT INTO calls VALUES (?, ?, ?, ?, ?)", rows)
        for start, ref, alt, status, info, agreeing in table.execute(_SORTED):
            is_disputed = alt != "<INV>" and depth.most(start, start + len(ref)) > agreeing
            if status == vcf.PASS and is_disputed:
                status = CONFLICT
            number = x.number_at(start)
            call = vcf.Call(start - x.starts[number] + 1, [ref], [alt], status, info)
            vcf.write_call(contigs[number], call, out)


def _differences(stretch: Unbroken, blocks: AlignedBlocks) -> Iterator[_Row]:
    x, y, place = blocks.x, blocks.y, stretch.place
    origin, end = x.starts[stretch.x_record : stretch.x_record + 2]
    old: Any = _Letters(x, origin, end)
    new: Any = _Letters(y, *place.aligned_y)
    in_x = Stretch(Record("x", old), old, place.x_start - origin, place.x_end - origin)
    may_be_unknown = bool(x.unknown or y.unknown)
    for call in vcf.calls_along(stretch.runs(blocks), in_x, Stretch.whole(Record("y", new))):
        start, status = origin + call.position - 1, call.filter
        ref, alt = "".join(call.ref), "".join(call.alt)
        if may_be_unknown and len(ref) != len(alt):
            in_y = place.in_y(np.array([[call.in_y, call.in_y + len(alt)]]))
            if x.is_near_unknown(np.array([[start, start + len(ref)]])) or y.is_near_unknown(in_y):
                status = vcf.UNKNOWN
        yield start, ref, alt, status, call.info


def _inversions(blocks: AlignedBlocks, stretches: list[Unbroken]) -> Iterator[_Row]:
    x = blocks.x
    crossing = _Depth((each.place for each in stretches), _ACROSS)
    origins = dict(zip(x.names, x.starts, strict=False))
    for name, first, last in (e.x for e in blocks.layout.rearrangements if e.kind == "inversion"):
        start, end = origins[name] + first, origins[name] + last
        # A symbolic allele stands at the letter before it, if there is one.
        before = start - (first > 0)
        is_disputed = crossing.most(start, start + 1) or crossing.most(end, end + 1)
        status = CONFLICT if is_disputed else vcf.PASS
        ref = as_bases(x.letters(before, before + 1))
        yield before, ref, "<INV>", status, f"SVTYPE=INV;END={last}"
