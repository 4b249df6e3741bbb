"""The variants of a whole genome, in the order of x, and the letters of x that are callable."""

import sqlite3
from bisect import bisect_left, bisect_right
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import accumulate, chain, pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from hirsch.anchors.chains import Span
from hirsch.comparing.aligning import AlignedBlocks
from hirsch.comparing.coverage import Coverage
from hirsch.comparing.genome import Genome
from hirsch.comparing.layout import Bridge, Extent
from hirsch.comparing.storing import POSITION_BITS
from hirsch.comparing.stretches import Unbroken, best_first, unbroken_stretches
from hirsch.formats import vcf
from hirsch.formats.nucleotides import as_bases
from hirsch.paths import runs
from hirsch.paths.parts import Stretch
from hirsch.resources.disk import temporary_database
from hirsch.sequence import Record

CONFLICT, IMPRECISE = "conflict", "imprecise"

INVERSION = "<INV>"

#: A block that goes this far past both sides of a breakpoint shows no break there.
_ACROSS = 100

_ALLELE_COPIES = 10

#: Of the filters that several blocks give one call, PASS sorts first and wins.
#: A call's `source` has the rank of its stretch, its position in y, and a bit for strand "-".
_SCHEMA = "CREATE TABLE calls (start, ref, alt, filter, inverted_to, source)"
_SORTED = """
SELECT start, ref, alt, min(filter), inverted_to, min(source), count(*) FROM calls
GROUP BY start, ref, alt, inverted_to ORDER BY start, ref, alt, inverted_to
"""
_Row: TypeAlias = tuple[int, str, str, str, int, int]


class GenomeCall(NamedTuple):
    """REF is at `start` in x. Positions are those of the records laid end to end.

    `end` is where REF ends, or else an inversion. `in_y` is the first new letter on the forward
    strand of y, or the letter after a deletion.
    """

    start: int
    end: int
    ref: str
    alt: str
    filter: str
    in_y: int
    strand: str


class Allele(NamedTuple):
    """A call among callable letters. After it, the genome is the same as x up to `same_until`."""

    start: int
    ref: str
    alt: str
    same_until: int


class _Depth:
    """How many places cover each letter of x, once each is cut by `trim` at both ends."""

    def __init__(self, places: Iterable[Extent], trim: int = 0) -> None:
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

    def once(self) -> Iterator[Span]:
        """The letters that exactly one place covers."""
        spans = zip(pairwise(self._edges), self._depths, strict=False)
        return (span for span, depth in spans if depth == 1)


class _Letters:
    """A span of a genome that can be sliced like bytes, and is read only where it is."""

    def __init__(self, genome: Genome, start: int, end: int) -> None:
        self._genome, self._start, self._length = genome, start, end - start

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, part: slice) -> bytes:
        return self._genome.bases(self._start + part.start, self._start + part.stop).tobytes()


def calling_bytes(blocks: AlignedBlocks) -> int:
    """The paths of one stretch, twice, and the copies that sorting makes of the longest allele."""
    most = 0
    for stretch in unbroken_stretches(blocks):
        path = stretch.runs(blocks)
        gaps = (lengths[kinds != runs.MATCH].max(initial=0) for kinds, lengths in runs.chunks(path))
        most = max(most, 2 * path.nbytes + _ALLELE_COPIES * int(max(gaps)))
    return most


@contextmanager
def genome_calls(blocks: AlignedBlocks) -> Iterator["GenomeCalls"]:
    """The calls wait on disk until the context ends."""
    with temporary_database(_SCHEMA) as table:
        yield GenomeCalls(blocks, table)


class GenomeCalls:
    """Yields the calls in the order of x. One that several blocks make comes once."""

    def __init__(self, blocks: AlignedBlocks, table: sqlite3.Connection) -> None:
        self.x, self.y, self._table = blocks.x, blocks.y, table
        self._callable: list[Span] | None = None
        stretches = best_first(blocks)
        self._depth = _Depth(each.place for each in stretches)
        differences = (_differences(each, rank, blocks) for rank, each in enumerate(stretches))
        rows = chain(chain.from_iterable(differences), _inversions(blocks, stretches))
        table.executemany("INSERT INTO calls VALUES (?, ?, ?, ?, ?, ?)", rows)

    def __iter__(self) -> Iterator[GenomeCall]:
        return self._selected(_SORTED)

    def inversions(self) -> Iterator[GenomeCall]:
        return self._selected(_SORTED.replace("GROUP BY", "WHERE inverted_to GROUP BY"))

    def _selected(self, query: str) -> Iterator[GenomeCall]:
        depth, position = self._depth.most, (1 << POSITION_BITS) - 1
        for start, ref, alt, status, inverted_to, source, agreeing in self._table.execute(query):
            end = inverted_to or start + len(ref)
            if status == vcf.PASS and not inverted_to and depth(start, end) > agreeing:
                status = CONFLICT
            yield GenomeCall(start, end, ref, alt, status, source >> 1 & position, "+-"[source & 1])

    def alleles(self) -> Iterator[Allele]:
        """The calls that turn the callable letters of x into those of y."""
        doubted = Coverage(Coverage(self._depth.once()).gaps(0, len(self.x)))
        for span in self.x.unknown.spans():
            doubted.add(*span)
        last = GenomeCall(len(self.x), len(self.x), "", "", "", 0, "")
        calls, reach = (each for each in self if each.alt != INVERSION), 0
        for (start, end, ref, alt, status, _, _), following in pairwise(chain(calls, [last])):
            same_until = min(doubted.free_around(start, start)[1], following.start)
            if status == vcf.PASS and reach <= start and end <= same_until:
                yield Allele(start, ref, alt, same_until)
            else:
                doubted.add(start, end)
            reach = max(reach, end)
        self._callable = doubted.gaps(0, len(self.x))

    def callable(self) -> list[Span]:
        """The letters of x that one place of y covers, less runs of N and calls that are in doubt.

        Such a call does not pass, overlaps another, or reaches letters that are not callable.
        """
        if self._callable is None:
            deque(self.alleles(), maxlen=0)
        return self._callable or []


def _source(rank: int, in_y: int, strand: str) -> int:
    return (rank << POSITION_BITS | in_y) << 1 | (strand == "-")


def _differences(stretch: Unbroken, rank: int, blocks: AlignedBlocks) -> Iterator[_Row]:
    x, y, place = blocks.x, blocks.y, stretch.place
    origin, end = x.starts[stretch.x_record : stretch.x_record + 2]
    old: Any = _Letters(x, origin, end)
    new: Any = _Letters(y, *place.aligned_y)
    in_x = Stretch(Record("x", old), old, place.x_start - origin, place.x_end - origin)
    may_be_unknown = bool(x.unknown or y.unknown)
    _, _, y_start, y_end, strand = place
    y_last = y.bounds(min(y_start, len(y) - 1))[1] - 1
    loose = _loose_places(stretch, blocks)
    for call in vcf.calls_along(stretch.runs(blocks), in_x, Stretch.whole(Record("y", new))):
        start, status = origin + call.position - 1, call.filter
        ref, alt = "".join(call.ref), "".join(call.alt)
        first, last = call.in_y, call.in_y + len(alt)
        if len(ref) != len(alt):
            if may_be_unknown and (
                x.is_near_unknown(np.array([[start, start + len(ref)]]))
                or y.is_near_unknown(place.in_y(np.array([[first, last]])))
            ):
                status = vcf.UNKNOWN
            if ref[0] == alt[0]:  # the letter that only anchors an indel is not part of it
                first += 1
            elif ref[-1] == alt[-1]:
                last -= 1
        if loose and status == vcf.PASS and loose.covered(start, origin + call.reach):
            status = IMPRECISE
        in_y = y_start + first if strand == "+" else y_end - last
        yield start, ref, alt, status, 0, _source(rank, min(max(in_y, y_start), y_last), strand)


def _loose_places(stretch: Unbroken, blocks: AlignedBlocks) -> Coverage:
    """Where in x a call has no match to hold it on one side, with the letter that follows.

    That is beside a transposition, and at the end of a record of y unless that of x ends too.
    """
    bridges = (each for each in stretch.parts if isinstance(each, Bridge) and each.is_beside_move)
    spans = [(each.place.x_start, each.place.x_end + 1) for each in bridges]
    x_start, x_end, y_start, y_end, strand = stretch.place
    if y_start < y_end:
        x_ends = blocks.x.starts[stretch.x_record : stretch.x_record + 2]
        in_y = (y_start, y_end) if strand == "+" else (y_end, y_start)
        for i, j in zip((x_start, x_end), in_y, strict=True):
            if j in blocks.y.bounds(y_start) and i not in x_ends:
                spans.append((i, i + 1))
    return Coverage(spans)


def _inversions(blocks: AlignedBlocks, stretches: list[Unbroken]) -> Iterator[_Row]:
    x, y = blocks.x, blocks.y
    crossing = _Depth((each.place for each in stretches), _ACROSS)
    x_origins, y_origins = (dict(zip(each.names, each.starts, strict=False)) for each in (x, y))
    for event in (each for each in blocks.layout.rearrangements if each.kind == "inversion"):
        start, end = (x_origins[event.x.name] + edge for edge in event.x[1:])
        is_disputed = crossing.most(start, start + 1) or crossing.most(end, end + 1)
        # A symbolic allele stands at the letter before it. One at letter 1 gets an empty REF.
        before = start - (event.x.start > 0)
        source = _source(0, y_origins[event.y.name] + event.y.start, event.strand)
        status = CONFLICT if is_disputed else vcf.PASS
        yield before, as_bases(x.letters(before, start)), INVERSION, status, end, source
