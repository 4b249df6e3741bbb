"""`hirsch.compare`."""

from contextlib import ExitStack, closing
from dataclasses import replace
from typing import Literal

from hirsch.comparing.comparison import Comparison
from hirsch.resources.budget import Budget
from hirsch.resources.cpus import thread_count
from hirsch.resources.progress import Meter, Progress
from hirsch.scoring import Scoring
from hirsch.sequence import OneOrMany, as_records


def compare(
    references: OneOrMany,
    queries: OneOrMany,
    scoring: Scoring | None = None,
    *,
    ties: Literal["gaps", "diagonal"] = "gaps",
    memory: int | str | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Compare two genomes, each of any number of records, on either strand.

    A block is a stretch that runs in order on one strand of one record of each genome. Choosing
    the blocks is a heuristic. Between its ends, a block is exactly what `align` gives.

    Args:
        references: x, as one sequence of DNA or RNA or as several, such as `read` returns.
        queries: y, in the same forms. Each of its letters is in at most one block.
        scoring: the `genome` preset by default.
        ties: which of equally good paths to take, as for `align`.
        memory: the most that the call may add, the blocks' copies of their letters included,
            as bytes or a size such as "256M".
        threads: how many to use; by default, one for each CPU.
        progress: called with the fraction done.

    Returns:
        The blocks, each an `Alignment`, their totals and the rearrangements. They never depend on
        `memory` or `threads`. Genomes that share no sequence have no blocks.

    Raises:
        InputError: a record is empty or is not DNA or RNA, or two of one genome share a name.
        BudgetError: `memory` is too small.

    >>> gene = "ATGGCTAGCAAGGGCGAGGAGCTGTTCACCGGGGTGGTGCCCATCCTGGTCGAGCTGGACGGC"
    >>> result = compare("TTTT" + gene, [gene.replace("CACC", "CTCC"), "ACGTACGT"])
    >>> result.blocks
    (<Alignment score=53 x=4:67 y=0:63 strand=+ cigar=27=1X35=>,)
    >>> result.substitutions, result.y.unaligned_records
    (1, (Region(name='y2', start=0, end=8),))
    """
    # Imported here, so that programs which only align start sooner.
    from hirsch.comparing.genome import Genome
    from hirsch.comparing.pipeline import WORK, aligned_blocks
    from hirsch.comparing.storing import RECORD_BYTES
    from hirsch.comparing.totals import add_up

    scoring = Scoring.preset("genome") if scoring is None else scoring
    budget, threads, meter = Budget.for_call(memory), thread_count(threads), Meter.of(progress)
    with ExitStack() as stack:
        genomes = []
        for records, axis, source in (references, "x", "references"), (queries, "y", "queries"):
            genomes.append(stack.enter_context(closing(Genome(as_records(records, axis), source))))
        x, y = genomes
        budget = budget.less(RECORD_BYTES * (x.size.records + y.size.records))
        blocks = stack.enter_context(aligned_blocks(x, y, scoring, ties, budget, threads, meter))
        budget.require(blocks.bytes_when_read(), WORK)
        return replace(add_up(blocks), blocks=tuple(blocks))
