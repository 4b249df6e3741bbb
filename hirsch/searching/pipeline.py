"""The search from end to end: batches of queries, their HSPs, their hits."""

from collections.abc import Iterable, Iterator

import numpy as np

from hirsch.aligning.options import Options
from hirsch.alignment import Alignment
from hirsch.resources.budget import Budget
from hirsch.resources.cpus import thread_count
from hirsch.resources.progress import Meter
from hirsch.searching.aligner import LocalAligner
from hirsch.searching.alphabet import Alphabet, Numbers, check_scorable
from hirsch.searching.evalues import warn_of_cheap_gaps
from hirsch.searching.hits import Hit, best_per_locus, gapped_hits, ungapped_hits
from hirsch.searching.neighbours import Neighbourhood
from hirsch.searching.plan import HitMemory, Plan
from hirsch.searching.query import Query
from hirsch.searching.scan import scan
from hirsch.searching.seeds import SeedIndex
from hirsch.searching.settings import Sequences, Settings
from hirsch.searching.target import Target
from hirsch.searching.ungapped import Hsps
from hirsch.sequence import Record


def find_hits(
    queries: Sequences,
    targets: Sequences,
    settings: Settings,
    budget: Budget,
    threads: int | None,
    meter: Meter,
) -> list[Alignment]:
    """Each batch of queries takes one pass over the target."""
    threads = thread_count(threads)
    if not settings.classic:
        Options.checked(settings.scoring, "local")
    prepared, target, plan = _prepare(queries, targets, settings, budget)
    batches, for_aligner, room = plan.divide(prepared)
    aligner = LocalAligner(settings.scoring, for_aligner, threads)
    if not settings.classic:
        warn_of_cheap_gaps(target, aligner)

    def finish(query: Query, hsps: Hsps) -> list[Alignment]:
        if settings.classic:
            hits = _ranked(ungapped_hits(query, target, hsps, meter), room)
        else:
            every = gapped_hits(query, target, hsps, meter, aligner)
            hits = list(best_per_locus(query, _ranked(every, room)))
        return [hit.as_alignment(query, target, settings.points) for hit in hits]

    found: dict[Query, list[Alignment]] = {}
    for number, batch in enumerate(batches):
        with meter.stage(1 / (len(batches) - number)):
            with meter.stage(0.9 if settings.classic else 0.5):
                hsps = scan(batch, target, settings, room, meter)
            for done, (query, own) in enumerate(zip(batch, hsps, strict=True)):
                with meter.stage(1 / (len(batch) - done)):
                    found[query] = finish(query, own)
    meter.report(1)
    return [hit for query in prepared for hit in found.get(query, ())]


def seed_positions(
    queries: Sequences, targets: Sequences, settings: Settings, budget: Budget, meter: Meter
) -> Iterator[tuple[Record, Numbers]]:
    """Where any seed of any query begins: records of the target, and rising positions in them."""
    marks = sum(map(len, targets.records)) + len(targets.records)
    prepared, target, plan = _prepare(queries, targets, settings, budget.less(marks))
    batches = plan.divide(prepared)[0]
    begins = np.zeros(marks, bool)
    for number, batch in enumerate(batches):
        index = SeedIndex(batch, Neighbourhood(target, batch[0].word, settings.threshold))
        for block in target.blocks(index.word):
            begins[block.origin + index.seed_starts(block)] = True
            meter.report((number + (block.origin + block.core.stop) / marks) / len(batches))
        del index
    return target.marked(begins)


def _prepare(
    queries: Sequences, targets: Sequences, settings: Settings, budget: Budget
) -> tuple[list[Query], Target, Plan]:
    if settings.dna and not settings.classic:
        queries = queries.spelt_like(targets)
    for sequences in queries, targets:
        check_scorable(sequences.records, sequences.letters, settings.points)
    letters = {*queries.letters, *targets.letters, *queries.other_strand_letters(settings.strands)}
    longest = max(map(len, queries.records))
    alphabet = Alphabet(bytes(sorted(letters)), settings.points, longest, settings.dna)
    target = Target(targets.records, alphabet, targets.counts)
    plan = Plan(queries.records, target, settings, budget)
    return [Query(record, target, settings) for record in queries.records], target, plan


def _ranked(hits: Iterable[Hit], room: HitMemory) -> list[Hit]:
    ranked = []
    for hit in hits:
        room.keep(hit.runs)
        ranked.append(hit)
    return sorted(ranked, key=Hit.rank)
