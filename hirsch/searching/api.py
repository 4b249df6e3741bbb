"""`hirsch.search`."""

from typing import Literal

from hirsch.aligning.options import Resources
from hirsch.alignment import Alignment
from hirsch.resources.budget import Budget
from hirsch.resources.cpus import thread_count
from hirsch.resources.progress import Meter, Progress
from hirsch.scoring import Scoring
from hirsch.sequence import OneOrMany


def search(
    query: OneOrMany,
    target: OneOrMany,
    scoring: Scoring | None = None,
    *,
    strand: Literal["both", "+", "-"] | None = None,
    word: int | None = None,
    threshold: float | None = None,
    ungapped: bool = False,
    min_fraction: float | None = None,
    max_cost: float | None = None,
    memory: int | str | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> list[Alignment]:
    """Find copies of `query` in `target` by seed and extend, a heuristic that can miss some.

    Options that are left unset get defaults that suit DNA or protein, whichever the letters are.

    Args:
        query, target: Each one sequence or a list of them, as `read` returns.
        scoring: By default that of blastn for DNA, and of blastp for protein.
        strand: Of the query. By default "both" for DNA, unless `ungapped` is set.
        word: The length of the k-mers of the query that serve as seeds.
        threshold: Any other k-mer is a seed too if it scores, against one of those, more than this
            share of that one's score with itself.
        ungapped: Extend each seed hit without gaps, and only while its score does not fall.
            Otherwise the exact local aligner finishes hits, and each locus has one.
        min_fraction: Keep hits that score more than this share of the query's score with itself.
            By default, hits are kept up to an E-value of 0.001, or more for a very short query.
        max_cost: Search exactly instead, for every place where the whole query costs at most this.
            The default scoring is then edit distance, with `iupac` for DNA.
        memory, threads, progress: As for `align`.

    Returns:
        The hits, query by query and best first. In each, x is the target and y the query, and
        `evalue` estimates how many hits as good would arise by chance.

    Raises:
        InputError: A sequence or an option cannot be used.
        BudgetError: The seeds or the hits do not fit `memory`.

    >>> search("GATTACAGGCTTACG", "TTTTGATTACAGGCTTACGTTTTTTCGTAAGCCTGTAATCTT")
    ... # doctest: +NORMALIZE_WHITESPACE
    [<Alignment score=30 x=4:19 y=0:15 strand=+ cigar=15=>,
     <Alignment score=30 x=25:40 y=0:15 strand=- cigar=15=>]
    """
    # Imported here, so that programs which only align start sooner.
    from hirsch.searching.exact import exact_hits
    from hirsch.searching.pipeline import find_hits
    from hirsch.searching.settings import Sequences, are_dna, choose_settings, refuse_seed_options

    queries, targets = Sequences(query, "query"), Sequences(target, "target")
    budget = Budget.for_call(memory)
    if max_cost is not None:
        refuse_seed_options(
            word=word, threshold=threshold, ungapped=ungapped, min_fraction=min_fraction
        )
        if scoring is None:
            scoring = Scoring.preset("edit", iupac=are_dna(queries, targets))
        resources = Resources(budget, thread_count(threads), Meter.of(progress))
        return exact_hits(queries, targets, scoring, strand, max_cost, resources)
    settings = choose_settings(
        queries,
        targets,
        scoring,
        classic=ungapped,
        word=word,
        threshold=threshold,
        min_fraction=min_fraction,
        strand=strand,
    )
    return find_hits(queries, targets, settings, budget, threads, Meter.of(progress))
