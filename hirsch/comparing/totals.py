"""Adds up the aligned blocks, and the bridges between them."""

import heapq
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from hirsch.alignment import Alignment, as_slice
from hirsch.anchors.chains import Span
from hirsch.comparing.aligning import AlignedBlocks
from hirsch.comparing.comparison import LONG_GAP, Comparison, GenomeTotals, Indels
from hirsch.comparing.coverage import Coverage
from hirsch.comparing.genome import Genome
from hirsch.comparing.layout import Extent
from hirsch.paths import runs as run_codes
from hirsch.paths.ambiguity import AMBIGUOUS
from hirsch.paths.runs import DELETION, INSERTION, Runs

#: The shortest gap of each size class.
_SIZES = (1, 2, 10, LONG_GAP, 1000)

_LARGEST = 10


class _Gaps(NamedTuple):
    """Some gaps of a path. Their spans are rows of start and end, on the forward strands."""

    kinds: Any
    lengths: Any
    in_x: Any
    in_y: Any


def add_up(blocks: AlignedBlocks) -> Comparison:
    x, y, layout = blocks.x, blocks.y, blocks.layout
    numbers, letters = np.zeros((2, 4, len(_SIZES)), np.int64)

    def count(gaps: _Gaps) -> None:
        """Adds these gaps to the totals.

        The length of a run of N is a guess, so a gap beside one is no indel.
        """
        is_known = ~(x.is_near_unknown(gaps.in_x) | y.is_near_unknown(gaps.in_y))
        lengths = gaps.lengths[is_known]
        cells = gaps.kinds[is_known], np.searchsorted(_SIZES, lengths, "right") - 1
        np.add.at(numbers, cells, 1)
        np.add.at(letters, cells, lengths)

    in_x: list[Span] = []
    in_y: list[Span] = []
    pairs = np.zeros(3, np.int64)

    def from_letters(number: int) -> tuple[tuple[int, int, int], list[Any], list[Any]]:
        alignment = blocks[number]
        kinds = alignment.matches, alignment.mismatches, alignment.ambiguous
        return kinds, *_long_ambiguous(alignment, blocks.places[number])

    for number, (kinds, x_holes, y_holes) in enumerate(blocks.each(from_letters)):
        block, pairs = blocks.places[number], pairs + kinds
        for gaps in _gaps(blocks.runs(number), block):
            count(gaps)
            x_holes += gaps.in_x[gaps.lengths >= LONG_GAP].tolist()
            y_holes += gaps.in_y[gaps.lengths >= LONG_GAP].tolist()
        in_x += Coverage(x_holes).gaps(block.x_start, block.x_end)
        in_y += Coverage(y_holes).gaps(block.y_start, block.y_end)
    for bridge in layout.bridges:
        for gaps in _gaps(bridge.runs(), bridge.place):
            count(gaps)

    def indels(kind: int) -> tuple[Indels, ...]:
        longest = [size - 1 for size in _SIZES[1:]] + [None]
        return tuple(map(Indels, _SIZES, longest, numbers[kind].tolist(), letters[kind].tolist()))

    matches, substitutions, ambiguous = pairs.tolist()
    inverted = {each.x for each in layout.rearrangements if each.kind == "inversion"}
    order = {name: number for number, name in enumerate(x.names)} if inverted else {}
    return Comparison(
        blocks,
        _genome_totals(x, Coverage(in_x)),
        _genome_totals(y, Coverage(in_y)),
        matches=matches,
        substitutions=substitutions,
        ambiguous=ambiguous,
        insertions=indels(INSERTION),
        deletions=indels(DELETION),
        inversions=tuple(sorted(inverted, key=lambda region: (order[region.name], region))),
        relocations=layout.relocations,
        translocations=layout.translocations,
        rearrangements=layout.rearrangements,
    )


def _gaps(runs: Runs, place: Extent) -> Iterator[_Gaps]:
    i = j = 0
    for kinds, lengths in run_codes.chunks(runs):
        rows = np.append(i, lengths * (kinds != INSERTION)).cumsum()
        columns = np.append(j, lengths * (kinds != DELETION)).cumsum()
        at = np.flatnonzero(kinds >= DELETION)
        edges = at[:, None] + [0, 1]
        yield _Gaps(kinds[at], lengths[at], place.x_start + rows[edges], place.in_y(columns[edges]))
        i, j = rows[-1], columns[-1]


def _long_ambiguous(alignment: Alignment, block: Extent) -> tuple[list[Any], list[Any]]:
    """The letters of x and of y in a run of ambiguous pairs that is as long as a long gap."""
    if alignment.ambiguous < LONG_GAP:
        return [], []
    sides = Coverage(), Coverage()
    for piece in as_slice(alignment).pieces():
        kinds = piece.kinds()
        for found, side, absent in zip(sides, piece[1:], (INSERTION, DELETION), strict=True):
            edges = np.diff(kinds[kinds != absent] == AMBIGUOUS, prepend=False, append=False)
            for span in (side.start + np.flatnonzero(edges)).reshape(-1, 2).tolist():
                found.add(*span)
    in_x, in_y = (np.array(found.spans(), np.int64).reshape(-1, 2) for found in sides)
    in_x, in_y = (spans[spans[:, 1] - spans[:, 0] >= LONG_GAP] for spans in (in_x, in_y))
    return (block.x_start + in_x).tolist(), block.in_y(in_y).tolist()


def _genome_totals(genome: Genome, aligned: Coverage) -> GenomeTotals:
    records, stretches = [], []
    for record in pairwise(genome.starts):
        gaps = aligned.gaps(*record)
        if gaps == [record]:
            records.append(record)
        else:
            stretches += gaps

    def length(span: Span) -> int:
        return span[1] - span[0]

    return GenomeTotals(
        len(genome.names),
        len(genome),
        aligned.covered(0, len(genome)),
        tuple(genome.named(*span) for span in sorted(records, key=length, reverse=True)),
        tuple(genome.named(*span) for span in heapq.nlargest(_LARGEST, stretches, key=length)),
    )
