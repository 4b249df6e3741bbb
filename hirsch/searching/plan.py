"""Shares the memory budget among the index, the aligner and the hits."""

from collections.abc import Iterator, Sequence

from hirsch.aligning.optimum import enough_memory
from hirsch.resources.budget import DEFAULT_SPARE, KIB, MIB, Budget, resident
from hirsch.searching.evalues import TRIAL_LENGTH
from hirsch.searching.query import Query
from hirsch.searching.settings import Settings
from hirsch.searching.target import Target
from hirsch.sequence import Record

#: A block of the target, a chunk of its seed hits, and the arrays that grow them.
_SCRATCH = 6 * MIB

#: The index at its largest, which is while it is sorted.
_PER_SEED, _PER_INDEXED_LETTER = 48, 80

#: A `Query` that waits for its batch.
_PER_QUERY, _PER_WAITING_LETTER = KIB, 3

#: A hit's Python objects; an HSP's five numbers, with their copies while they are sorted.
_PER_HIT, _PER_HSP = KIB, 160

#: The smallest budget has this much room for hits: in any case, and more for more to seek.
_LEAST_FOR_HITS, _HITS_PER_QUERY, _HITS_PER_LETTER = MIB, 4 * KIB, 32

#: A smaller index takes too many passes over the target. A larger saves few, and misses the cache.
_SMALLEST_BATCH, _LARGEST_BATCH = 4 * MIB, 64 * MIB

#: With no budget set, a word may have this many seeds however long the query is.
_USUAL_SEEDS = 64


class HitMemory:
    """Counts the hits and HSPs that are held, and refuses more than fit."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._hits = self._hit_bytes = self._hsps = 0

    def hold_hsps(self, count: int) -> None:
        self._hsps = max(self._hsps, count)
        self._check()

    def keep(self, runs: bytes) -> None:
        self._hits += 1
        self._hit_bytes += _PER_HIT + len(runs)
        self._check()

    def _check(self) -> None:
        size = self._hit_bytes + self._hsps * _PER_HSP
        if not self._budget.allows(size):
            # How many there are is not known until the end, so this asks for room to spare.
            count = max(self._hits, self._hsps)
            work = f"the {count:,} hits met so far, which a higher min_fraction would thin"
            raise self._budget.refusal(4 * size, work)


class Plan:
    """Made before the queries are prepared, as that takes memory too."""

    def __init__(
        self, queries: Sequence[Record], target: Target, settings: Settings, budget: Budget
    ) -> None:
        strands = len(settings.strands)
        longest = max(map(len, queries))
        letters = strands * (longest + 1)
        waiting = strands * sum(map(len, queries)) * _PER_WAITING_LETTER + len(queries) * _PER_QUERY
        self._fixed = _SCRATCH + target.starts.nbytes + waiting
        self._hits = _LEAST_FOR_HITS + len(queries) * _HITS_PER_QUERY + longest * _HITS_PER_LETTER
        self._aligner = 0
        if not settings.classic:
            window = 2 * longest + KIB, max(longest, TRIAL_LENGTH)
            self._aligner = sum(window) + enough_memory(*window, settings.scoring)
        if budget.limit is None:
            usual = self._needed(_index_size(letters, letters * _USUAL_SEEDS)) + target.letters
            budget = Budget((held := resident()) + usual + DEFAULT_SPARE, held, is_default=True)
        self._budget = budget
        # Little input is prepared whatever the budget, so that a refusal can count its seeds.
        if waiting + letters * _PER_INDEXED_LETTER > MIB:
            least = max(_index_size(letters, letters), _SMALLEST_BATCH)
            budget.require(self._needed(least), "this search")

    def divide(self, queries: Sequence[Query]) -> tuple[list[list[Query]], Budget, HitMemory]:
        """Batches of queries to index together, the aligner's budget, and the hits'."""
        largest = max(queries, key=_size)
        work = "this search"
        if largest.seeds > max(2 * len(largest.codes), _SCRATCH // _PER_SEED):
            work = (
                f"the {largest.seeds:,} seeds of {largest.record.name}, which a higher threshold "
                "or a shorter word would thin"
            )
        least = max(_size(largest), min(sum(map(_size, queries)), _SMALLEST_BATCH))
        spare = self._budget.spare(self._needed(least), work)
        batches = list(_batches(queries, min(least + spare // 2, _LARGEST_BATCH)))
        index = max((sum(map(_size, batch)) for batch in batches), default=0)
        aligner = self._aligner and self._aligner + min(spare // 8, DEFAULT_SPARE)
        hits = self._budget.less(self._fixed + index + aligner)
        others = self._needed(least) + spare - aligner
        return batches, self._budget.less(others), HitMemory(hits)

    def _needed(self, index: int) -> int:
        return self._fixed + self._hits + self._aligner + index


def _index_size(letters: int, seeds: int) -> int:
    return letters * _PER_INDEXED_LETTER + seeds * _PER_SEED


def _size(query: Query) -> int:
    return _index_size(len(query.codes), query.seeds)


def _batches(queries: Sequence[Query], room: int) -> Iterator[list[Query]]:
    """The queries of a batch share a word length."""
    batch: list[Query] = []
    used = 0
    for query in sorted((query for query in queries if query.seeds), key=lambda query: query.word):
        if batch and (used + _size(query) > room or query.word != batch[0].word):
            yield batch
            batch, used = [], 0
        batch.append(query)
        used += _size(query)
    if batch:
        yield batch
