"""Places the letters of y that no segment has. They may be extra copies of letters of x."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from hirsch.anchors.chains import IN_X, IN_Y, LONGEST_LINK, WIDEST_SHIFT, Chain, Span
from hirsch.comparing.anchoring import Anchoring
from hirsch.comparing.coverage import Coverage
from hirsch.comparing.ends import Ends
from hirsch.comparing.genome import Genome
from hirsch.comparing.segments import Exit, Leg, Role, Segment
from hirsch.comparing.thresholds import LIGHTEST
from hirsch.comparing.tiling import Claims
from hirsch.resources.progress import Meter

#: A shorter copy is not listed, and makes no block unless it is most of its record.
_SHORTEST_COPY = WIDEST_SHIFT


class Copies:
    def __init__(self, x: Genome, y: Genome, anchoring: Anchoring) -> None:
        self._x, self._y, self._anchoring, self._ends = x, y, anchoring, Ends(x, y)

    def outside(self, segments: list[Segment], meter: Meter) -> list[Segment]:
        """New segments, for repeats that lie in none: a contig, or what hangs on at its end."""
        spanned = Coverage((each.chain.left, each.chain.right) for each in segments)
        for each in segments:
            if each.next and each.exit is Exit.ORIGIN:
                spanned.add(each.chain.right, each.next.chain.left)

        def is_enough(start: int, end: int) -> bool:
            low, high = self._y.bounds(start)
            return end - start >= max(min(_SHORTEST_COPY, (high - low) // 2), LIGHTEST)

        records = pairwise(self._y.starts)
        spans = [gap for record in records for gap in spanned.gaps(*record) if is_enough(*gap)]
        return [
            Segment(chain, Role.COPY)
            for span, chains in self._tiles(spans, meter, repeats=True)
            for chain in self._settled(self._joined(chains), span)
            if is_enough(chain.left, chain.right)
        ]

    def duplications(self, segments: list[Segment], meter: Meter) -> list[Chain]:
        """The extra copies of what x has once, be they segments or insertions in one."""
        in_x, found = Claims(self._x, IN_X), []
        for chain in sorted((each.chain for each in segments), key=lambda chain: -chain.weight):
            low, high = chain.x_span
            # Both ends of the list are edges of the span, and those between are edges of gaps.
            edges = [low, *(edge for gap in in_x.gaps(low, high) for edge in gap), high]
            for start, end in zip(edges[::2], edges[1::2], strict=True):
                if end - start >= _SHORTEST_COPY:
                    found.append(
                        chain.within([(-end, -start) if chain.top < 0 else (start, end)], IN_X)
                    )
            in_x.add(chain, _SHORTEST_COPY)

        def is_duplicated(chain: Chain, shortest: int) -> bool:
            start, end = chain.x_span
            lost = sum(high - low for low, high in in_x.gaps(start, end))
            is_extra = chain.size >= shortest and 2 * lost < end - start
            return is_extra and self._anchoring.is_single_copy(start, end)

        for span, chains in self._tiles(self._insertions(segments), meter, repeats=False):
            likely = [each for each in chains if is_duplicated(each, _SHORTEST_COPY // 2)]
            found += self._settled(likely, span) if likely else []
        return [chain for chain in found if chain and is_duplicated(chain, _SHORTEST_COPY)]

    def _insertions(self, segments: list[Segment]) -> list[Span]:
        """The long stretches of y that lie within segments, and in none of their runs."""
        solid = Coverage(
            span for each in segments for span in each.chain.solid(_SHORTEST_COPY, IN_Y)
        )
        gaps = (gap for record in pairwise(self._y.starts) for gap in solid.gaps(*record))
        return [
            (start, end)
            for start, end in gaps
            if end - start >= _SHORTEST_COPY and not {start, end} & {*self._y.bounds(start)}
        ]

    def _tiles(
        self, spans: list[Span], meter: Meter, *, repeats: bool
    ) -> Iterator[tuple[Span, list[Chain]]]:
        """For each span that has any, the chains that share it out, in order."""
        starts = [start for start, _ in spans]
        by_span: defaultdict[int, list[Chain]] = defaultdict(list)
        for chain in self._anchoring.chains(spans, meter, repeats=repeats):
            for number in range(
                bisect_right(starts, chain.left) - 1, bisect_left(starts, chain.right)
            ):
                by_span[number].append(chain)
        for number, chains in sorted(by_span.items()):
            taken, tiles = Coverage(), []
            for chain in sorted(chains, key=lambda chain: -chain.weight):
                low, high = max(chain.left, spans[number][0]), min(chain.right, spans[number][1])
                for gap in (gap for gap in taken.gaps(low, high) if gap[1] - gap[0] >= LIGHTEST):
                    if (part := chain.within([gap], IN_Y)) and part.runs[:, 2].sum() >= LIGHTEST:
                        taken.add(part.left, part.right)
                        tiles.append(part)
            if tiles:
                yield spans[number], sorted(tiles, key=lambda chain: chain.left)

    def _settled(self, chains: list[Chain], span: Span) -> list[Chain]:
        legs = [Leg(chain, Segment(chain, Role.COPY)) for chain in chains]
        return [leg.chain for leg in self._ends.between(legs, *span)]

    def _joined(self, chains: list[Chain]) -> list[Chain]:
        """The chains, with neighbours joined across a gap that was too wide for a link."""
        done = chains[:1]
        for chain in chains[1:]:
            last = done[-1]
            down, across = chain.top - last.bottom, chain.left - last.right
            is_near = down >= -LIGHTEST and max(down, across) <= LONGEST_LINK
            if is_near and self._x.bounds(last.top) == self._x.bounds(chain.top):
                chain = Chain.joined((done.pop().runs, chain.runs))
            done.append(chain)
        return done
