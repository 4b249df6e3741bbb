"""The stages of a comparison in order, within the budget: find the blocks, then align them."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial

from hirsch.anchors.index import Index, index_bytes
from hirsch.batch.local import MOST_FOR_SHORT_PAIRS
from hirsch.batch.work import Work
from hirsch.comparing.aligning import (
    BLOCK_BYTES,
    AlignedBlocks,
    Runner,
    letter_bytes,
    run_on_threads,
)
from hirsch.comparing.anchoring import WORK as WORK
from hirsch.comparing.blocks import find_blocks, finding_bytes
from hirsch.comparing.genome import Genome
from hirsch.comparing.layout import Layout
from hirsch.resources.allocator import trim_heap
from hirsch.resources.budget import MIB, Budget
from hirsch.resources.progress import Meter
from hirsch.scoring import Scoring

#: What finding the blocks does not give back: code that it was first to use, and small objects.
_LEFT_BEHIND = 4 * MIB

#: Beyond its letters, a block of two similar genomes seldom takes more to align.
_USUAL_WORK = 8 * MIB + MOST_FOR_SHORT_PAIRS


@contextmanager
def aligned_blocks(
    x: Genome,
    y: Genome,
    scoring: Scoring,
    ties: str,
    budget: Budget,
    threads: int,
    meter: Meter,
    runner: Runner | None = None,
    index: Index | None = None,
) -> Iterator[AlignedBlocks]:
    """The blocks, which can be read until the context ends.

    With a `runner`, the blocks are aligned there and not on this machine's threads. An `index` of
    x that serves several genomes is the caller's, and has been taken off the budget already.
    """
    work = Work(scoring, "global", ties, "+", circular=False)
    layout = _layout(x, y, index, budget, threads, meter)
    places = layout.blocks
    trim_heap()
    budget = budget.less(_LEFT_BEHIND + BLOCK_BYTES * len(places))
    letters = max(map(letter_bytes, places), default=0)
    if not budget.allows(letters):
        raise budget.refusal(letters + _USUAL_WORK, WORK)
    with closing(AlignedBlocks(x, y, layout)) as blocks:
        with meter.stage(1):
            blocks.align(runner or partial(run_on_threads, budget, threads), work, meter)
        yield blocks


def _layout(
    x: Genome, y: Genome, index: Index | None, budget: Budget, threads: int, meter: Meter
) -> Layout:
    budget = budget.less(-index_bytes(len(x))) if index else budget
    needed = partial(finding_bytes, len(x), len(y), records=len(x.names) + len(y.names))
    if not budget.allows(needed()):
        usual = usual_bytes(len(x), len(y), max(x.lengths), max(y.lengths))
        raise budget.refusal(max(needed(), usual), WORK)
    # Further threads take only what is well to spare, since the chains may need more than usual.
    while threads > 1 and not budget.allows(2 * needed(threads) - needed()):
        threads -= 1
    with meter.stage(0 if index else 0.05):
        index = index or Index(x.letters, len(x), threads, meter)
    with meter.stage(0.25):
        return find_blocks(index, x, y, budget, threads, meter)


def usual_bytes(x_length: int, y_length: int, x_longest: int, y_longest: int) -> int:
    """A budget that nearly always does, given the genomes' lengths and their longest records'."""
    aligning = _LEFT_BEHIND + _USUAL_WORK + min(x_longest, 2 * y_longest) + 2 * y_longest
    return max(finding_bytes(x_length, y_length), aligning)
