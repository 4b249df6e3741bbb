"""Search with a cut-off: every place where the whole query costs no more than that.

The best place is a hit, and its middle letter is then taken. The next hit is the best place that
holds no taken letter, and so on. So a place within the cut-off is either a hit, or holds the middle
of a hit that is at least as good.

Under `iupac` any query would match a run of N. So a long one is a *hole*, and lies in no place.
"""

import heapq
from bisect import bisect_left, insort
from collections.abc import Iterator
from itertools import count, pairwise
from typing import Any

import numpy as np

from hirsch.aligning.optimum import enough_memory
from hirsch.aligning.options import Options, Resources
from hirsch.aligning.seed_filter import tiles
from hirsch.aligning.strands import turned
from hirsch.aligning.windows import TILE, filtering_bytes, in_window, seed_filter
from hirsch.alignment import Alignment
from hirsch.errors import BudgetError, InputError
from hirsch.letters.encoding import Encoded
from hirsch.paths.parts import Stretch
from hirsch.resources.budget import KIB
from hirsch.scoring import Scoring, gap_cost
from hirsch.searching.settings import Sequences, strands_for
from hirsch.sequence import Record

#: A hit's Python objects, beside its runs.
_PER_HIT = 2 * KIB

#: A run of N is a hole if it is longer than this share of the query.
_HOLE_SHARE = 1 / 4


def exact_hits(
    queries: Sequences,
    targets: Sequences,
    scoring: Scoring,
    strand: str | None,
    max_cost: float,
    resources: Resources,
) -> list[Alignment]:
    """Query by query, best first, and equals in the target's order."""
    options = Options.checked(scoring, "infix", max_cost=max_cost)
    strands = strands_for(queries, targets, options.points, strand)
    for query in queries.records:
        if -gap_cost(options.points.cheapest_gaps, len(query)) >= options.least:
            raise InputError(
                f"a cost of {max_cost} pays for leaving out all of {query.name}, so every place "
                "would be a hit: lower the max cost"
            )
    search, hits = _Search(options, scoring, resources), []
    left = len(queries.records) * sum(map(len, targets.records))
    for query in filter(None, queries.records):
        turns, own = [turned(query, each, 0) for each in strands], []
        for target in filter(None, targets.records):
            with resources.meter.stage(len(target) / left):
                own += sorted(search.hits(target, turns), key=lambda hit: hit.x_start)
            left -= len(target)
        hits += sorted(own, key=lambda hit: hit.cost)
    resources.meter.report(1)
    return hits


class _Search:
    def __init__(self, options: Options, scoring: Scoring, resources: Resources) -> None:
        self._options, self._scoring, self._resources = options, scoring, resources
        self._hit_bytes = 0
        self._order = count()

    def hits(self, target: Record, turns: list[Stretch]) -> Iterator[Alignment]:
        """The queue has the best place in each window. Windows are cut at the taken letters."""
        queue: list[Any] = []
        taken: list[int] = []
        points, meter = self._options.points, self._resources.meter

        def offer(window: range, query: Stretch) -> None:
            held = self._hit_bytes + len(queue) * (_PER_HIT + 8 * len(query.letters))
            resources = self._resources.less(held)
            try:
                found = in_window(target, window, _letters_of(query), self._options, resources)
            except BudgetError:
                # The number of hits is not known until the end, so this asks for room to spare.
                work = enough_memory(len(window), len(query.letters), self._scoring)
                what = "this search and its hits, which a lower max cost would thin"
                raise self._resources.budget.refusal(4 * held + work, what) from None
            if found:
                rank = -found.score, found.x.stop, -found.x.start, query.strand, next(self._order)
                heapq.heappush(queue, (rank, found, window, query))

        for done, query in enumerate(turns):
            with meter.stage(0.9 / (len(turns) - done)):
                windows = self._windows(target, _letters_of(query))
                for number, window in enumerate(windows):
                    with meter.stage(1 / (len(windows) - number)):
                        offer(window, query)
        while queue:
            _, (score, runs, x, y), window, query = heapq.heappop(queue)
            if bisect_left(taken, x.start) == bisect_left(taken, x.stop):
                insort(taken, (x.start + x.stop - 1) // 2)
                self._hit_bytes += _PER_HIT + runs.nbytes
                place = Stretch(target, target.letters, x.start, x.stop)
                whole = query._replace(start=y.start, end=y.stop, iupac=points.iupac)
                yield Alignment(points.unscaled(score), runs, place, whole)
            inside = taken[bisect_left(taken, window.start) : bisect_left(taken, window.stop)]
            with meter.stage(0):
                for before, stop in pairwise([window.start - 1, *inside, window.stop]):
                    offer(range(before + 1, stop), query)

    def _windows(self, target: Record, query: Record) -> list[range]:
        options, resources = self._options, self._resources.less(self._hit_bytes)
        for_tiles = enough_memory(TILE, len(query), self._scoring)
        resources.budget.require(filtering_bytes(target, query, options) + for_tiles, "this search")
        seeds = seed_filter(target, query, options, resources)
        assert seeds, "ASCII letters suit one"
        span = len(query) + seeds.gap_letters(options.least)
        windows = _between_holes(seeds.windows(options.least), seeds.pair)
        return list(tiles(windows, span, TILE))


def _between_holes(windows: list[range], pair: Encoded) -> Iterator[range]:
    """What is left of the windows without the holes of x."""
    if pair.unknown is None:
        yield from windows
        return
    codes = pair.unknown[0]
    is_n = pair.x[codes.starts] == ord("N")
    starts, ends = codes.starts[is_n], codes.ends[is_n]
    joints = np.flatnonzero(starts[1:] == ends[:-1])  # one run may be listed in several parts
    starts, ends = np.delete(starts, joints + 1), np.delete(ends, joints)
    is_hole = ends - starts > max(_HOLE_SHARE * len(pair.y), 1)
    starts, ends = starts[is_hole].tolist(), ends[is_hole].tolist()
    for window in windows:
        inside = slice(bisect_left(ends, window.start), bisect_left(starts, window.stop))
        parts = map(range, [window.start, *ends[inside]], [*starts[inside], window.stop])
        yield from filter(None, parts)


def _letters_of(query: Stretch) -> Record:
    return Record(query.record.name, query.letters, before=query.record.before)
