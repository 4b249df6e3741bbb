"""The stages of a comparison in order, within the budget: find the blocks, then align them."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from hirsch.anchors.index import Index, index_bytes
from hirsch.batch.local import MOST_FOR_SHORT_PAIRS, Threads
from hirsch.batch.runner import Runner
from hirsch.batch.work import Work
from hirsch.comparing.aligning import BLOCK_BYTES, AlignedBlocks, letter_bytes
from hirsch.comparing.anchoring import WORK as WORK
from hirsch.comparing.blocks import find_blocks, finding_need
from hirsch.comparing.genome import Genome
from hirsch.comparing.layout import Layout
from hirsch.comparing.storing import Size
from hirsch.resources.allocator import trim_heap
from hirsch.resources.budget import MIB, Budget, Need
from hirsch.resources.progress import Meter
from hirsch.scoring import Scoring

#: What finding the blocks does not give back: code that it was first to use, and small objects.
_LEFT_BEHIND = 4 * MIB

#: Beyond its letters, a block of two similar genomes seldom takes more to align.
_USUAL_WORK = 8 * MIB + MOST_FOR_SHORT_PAIRS

_WORTH_READERS = MIB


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
    budget.require(letters, WORK, advised=letters + _USUAL_WORK)
    with closing(AlignedBlocks(x, y, layout)) as blocks:
        with meter.stage(1):
            blocks.align(runner or Threads(budget, threads), work, meter)
        # Threads only wait for each other over short blocks.
        if letters > _WORTH_READERS:
            blocks.readers = budget.threads_for(Need(0, letters), threads)
        yield blocks


def _layout(
    x: Genome, y: Genome, index: Index | None, budget: Budget, threads: int, meter: Meter
) -> Layout:
    budget = budget.less(-index_bytes(len(x))) if index else budget
    need = finding_need(x.size, y.size)
    budget.require(need.on(1), WORK, advised=usual_bytes(x.size, y.size))
    threads = budget.threads_for(need, threads)
    with meter.stage(0 if index else 0.05):
        index = index or Index(x.letters, len(x), threads, meter)
    with meter.stage(0.4):
        return find_blocks(index, x, y, budget, threads, meter)


def usual_bytes(x: Size, y: Size) -> int:
    """A budget that nearly always does, for genomes of these sizes that have been read."""
    blocks = _LEFT_BEHIND + BLOCK_BYTES * (x.records + y.records)
    aligning = blocks + _USUAL_WORK + min(x.longest, 2 * y.longest) + 2 * y.longest
    return max(finding_need(x, y).on(1), aligning)
