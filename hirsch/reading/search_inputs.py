"""Reads the query and the target of a search, each of which may be many records."""

from collections.abc import Sequence

from hirsch.reading.choice import Selection, choose
from hirsch.reading.detect import open_entries
from hirsch.reading.memory import ReadingMemory
from hirsch.reading.region import Span, parse_region
from hirsch.reading.source import STDIN, Source, check_two_at_most, source_name
from hirsch.reading.storage import Extras, Store, fill
from hirsch.resources.budget import MIB, Budget
from hirsch.sequence import Record

#: The Python objects of one record, besides its name and letters.
_PER_RECORD = 320

#: What a search for a gene adds. It goes into the figure named when the input is over budget.
_USUAL_SEARCH = 24 * MIB


def read_query_and_target(
    sources: Sequence[Source],
    query_region: str | None,
    target_region: str | None,
    budget: Budget,
    extras: Extras,
    ungap: bool = False,
) -> tuple[list[Record], list[Record]]:
    """Every record of two sources, or the two of one. A region chooses one record instead."""
    check_two_at_most(sources)
    memory = ReadingMemory(budget)
    selections = [
        Selection(parse_region(query_region, "--query-region"), extras),
        Selection(parse_region(target_region, "--target-region")),
    ]
    if len(sources) == 2:
        queries = _records(sources[0], "query", selections[0], memory, ungap)
        targets = _records(sources[1], "target", selections[1], memory, ungap)
    else:
        query, target = _chosen(sources[0] if sources else STDIN, None, selections, memory, ungap)
        queries, targets = [query], [target]
    if memory.must_refuse(sum(map(len, queries + targets))):
        raise memory.refusal(_USUAL_SEARCH, "this query and target")
    return queries, targets


def _records(
    source: Source, name: str, selection: Selection, memory: ReadingMemory, ungap: bool
) -> list[Record]:
    if selection.region.text is not None:
        return _chosen(source, name, [selection], memory, ungap)
    records = memory.new_list()
    with open_entries(source, memory, name, ungap=ungap) as entries:
        for entry in entries:
            memory.hold(_PER_RECORD * (1 + selection.extras.qualities) + len(entry.name))
            fill([store := Store(entry.name, Span(), memory, selection.extras)], entry)
            if not memory.exceeded:
                records.append(store.record())
    return records


def _chosen(
    source: Source,
    name: str | None,
    selections: list[Selection],
    memory: ReadingMemory,
    ungap: bool,
) -> list[Record]:
    with open_entries(source, memory, name, ("query", "target"), ungap=ungap) as entries:
        choose(entries, selections, source_name(source), memory)
    return [selection.store.record() for selection in selections if selection.store is not None]
