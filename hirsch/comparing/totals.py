"""Adds up the aligned blocks."""

import heapq
from itertools import pairwise

import numpy as np

from hirsch.alignment import Alignment
from hirsch.comparing.aligning import AlignedBlocks
from hirsch.comparing.comparison import LONG_GAP, Comparison, GenomeTotals, Indels, Region
from hirsch.comparing.coverage import Coverage, Span
from hirsch.comparing.genome import Genome
from hirsch.comparing.rearrangements import find_rearrangements
from hirsch.paths import runs as run_codes
from hirsch.paths.ambiguity import AMBIGUOUS
from hirsch.paths.runs import DELETION, INSERTION
from hirsch.paths.slices import Slice

#: The shortest gap of each size class.
_SIZES = (1, 2, 10, LONG_GAP, 1000)

_LARGEST = 10


def add_up(blocks: AlignedBlocks) -> Comparison:
    x, y = blocks.x, blocks.y
    numbers, letters = np.zeros((2, 4, len(_SIZES)), np.int64)
    in_x, in_y = Coverage(), Coverage()
    pairs = np.zeros(3, np.int64)
    for number, block in enumerate(blocks.places):
        alignment = blocks[number]
        pairs += alignment.matches, alignment.mismatches, alignment.ambiguous
        for kinds, lengths in run_codes.chunks(blocks.runs(number)):
            cells = kinds, np.searchsorted(_SIZES, lengths, "right") - 1
            np.add.at(numbers, cells, 1)
            np.add.at(letters, cells, lengths)
        x_holes, y_holes = _without_partner(alignment)
        for start, end in x_holes.gaps(0, block.x_end - block.x_start):
            in_x.add(block.x_start + start, block.x_start + end)
        for start, end in y_holes.gaps(0, block.y_end - block.y_start):
            if block.strand == "+":
                in_y.add(block.y_start + start, block.y_start + end)
            else:
                in_y.add(block.y_end - end, block.y_end - start)

    def indels(kind: int) -> tuple[Indels, ...]:
        longest = [size - 1 for size in _SIZES[1:]] + [None]
        return tuple(map(Indels, _SIZES, longest, numbers[kind].tolist(), letters[kind].tolist()))

    matches, substitutions, ambiguous = pairs.tolist()
    inversions, relocations, translocations = find_rearrangements(blocks.places, x, y)
    return Comparison(
        blocks,
        _genome_totals(x, in_x),
        _genome_totals(y, in_y),
        matches=matches,
        substitutions=substitutions,
        ambiguous=ambiguous,
        insertions=indels(INSERTION),
        deletions=indels(DELETION),
        inversions=tuple(_region(x, span) for span in inversions),
        relocations=relocations,
        translocations=translocations,
    )


def _without_partner(block: Alignment) -> tuple[Coverage, Coverage]:
    """The letters of x and of y in a long gap, or in as long a run of ambiguous pairs.

    They are counted from the block's first column.
    """
    whole, in_x, in_y = Slice.whole(block), Coverage(), Coverage()
    if block.ambiguous >= LONG_GAP:
        in_x, in_y = _long_ambiguous(whole)
    i = j = 0
    for kinds, lengths in run_codes.chunks(whole.runs):
        rows = np.append(i, lengths * (kinds != INSERTION)).cumsum()
        columns = np.append(j, lengths * (kinds != DELETION)).cumsum()
        for run in np.flatnonzero((kinds >= DELETION) & (lengths >= LONG_GAP)):
            in_x.add(*rows[run : run + 2].tolist())
            in_y.add(*columns[run : run + 2].tolist())
        i, j = rows[-1], columns[-1]
    return in_x, in_y


def _long_ambiguous(whole: Slice) -> list[Coverage]:
    in_x, in_y = Coverage(), Coverage()
    for piece in whole.pieces():
        kinds = piece.kinds()
        for found, side, absent in (in_x, piece.x, INSERTION), (in_y, piece.y, DELETION):
            edges = np.diff(kinds[kinds != absent] == AMBIGUOUS, prepend=False, append=False)
            for span in (side.start + np.flatnonzero(edges)).reshape(-1, 2).tolist():
                found.add(*span)
    return [
        Coverage((start, end) for start, end in found.spans() if end - start >= LONG_GAP)
        for found in (in_x, in_y)
    ]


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
        tuple(_region(genome, span) for span in sorted(records, key=length, reverse=True)),
        tuple(_region(genome, span) for span in heapq.nlargest(_LARGEST, stretches, key=length)),
    )


def _region(genome: Genome, span: Span) -> Region:
    number = genome.number_at(span[0])
    start = genome.starts[number]
    return Region(genome.names[number], span[0] - start, span[1] - start)
