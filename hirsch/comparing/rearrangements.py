"""Names and places each rearrangement, once the segments have their final ends."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import pairwise

from hirsch.anchors.chains import IN_Y, Chain, Span
from hirsch.comparing.comparison import Kind, Rearrangement, Region
from hirsch.comparing.coverage import Coverage
from hirsch.comparing.genome import Genome
from hirsch.comparing.segments import Exit, Inversion, Leg, Role, with_role
from hirsch.comparing.thresholds import LIGHTEST, PLAY


def list_rearrangements(
    legs: list[Leg],
    inversions: list[Inversion],
    duplications: list[Chain],
    x: Genome,
    y: Genome,
) -> tuple[Rearrangement, ...]:
    """Every rearrangement, in the order of y."""
    segments = dict.fromkeys(leg.segment for leg in legs)
    lefts = [leg.chain.left for leg in legs]

    def event(
        kind: Kind, chain: Chain, in_x: Span, in_y: Span, other: Region | None
    ) -> tuple[Span, Rearrangement]:
        places = x.named(*in_x), y.named(*in_y)
        return in_y, Rearrangement(kind, *places, "-" if chain.is_reverse else "+", other)

    def beside(chain: Chain) -> tuple[Chain, int] | None:
        """The leg with the letters of y before it, or else after it, and their place in x."""
        at, record = bisect_left(lefts, chain.left), y.bounds(chain.left)
        after = bisect_left(lefts, chain.right)
        near = [(at - 1, chain.left), (after - 1, chain.right), (after, chain.right)]
        for number, column in near:
            host = legs[number].chain if 0 <= number < len(legs) else chain
            if y.bounds(host.left) == record and (
                host.left < chain.left or host.right > chain.right
            ):
                return host, host.x_at(column)
        return None

    def new_place(chain: Chain) -> Region | None:
        if not (found := beside(chain)):
            return None
        host, place = found
        return x.named(abs(place), abs(place), host.x_span[0])

    def is_in_place(chain: Chain) -> bool:
        """Whether it goes on from a neighbour after all: a repeat that was placed only later."""
        found = beside(chain)
        if not found or not _share_a_record(chain, found[0], x):
            return False
        return chain.top - PLAY <= found[1] <= chain.bottom + PLAY

    def events() -> Iterator[tuple[Span, Rearrangement]]:
        for each in inversions:
            if each.first in segments and each.last in segments:
                yield event("inversion", each.first.chain, *_spans_of(each, y), None)
        for chain in duplications:
            other = new_place(chain)
            yield event("duplication", chain, chain.x_span, (chain.left, chain.right), other)
        copies = Coverage((each.left, each.right) for each in duplications)
        for whole in (each.chain for each in with_role(segments, Role.TRANSPOSITION)):
            # What y has in the old place too has been copied, and has not moved.
            moved = whole.within(copies.gaps(whole.left, whole.right), IN_Y)
            if moved and moved.size >= LIGHTEST and not is_in_place(whole):
                in_y = moved.left, moved.right
                yield event("transposition", moved, moved.x_span, in_y, new_place(whole))
        for segment in segments:
            if segment.exit is Exit.JUNCTION and segment.next in segments and segment.next:
                before, after = segment.chain, segment.next.chain
                is_within = _share_a_record(before, after, x)
                kind: Kind = "relocation" if is_within else "translocation"
                junction = before.right, max(after.left, before.right)
                yield event(kind, before, before.x_span, junction, x.named(*after.x_span))

    return tuple(found for _, found in sorted(events(), key=lambda each: each[0]))


def _spans_of(inversion: Inversion, y: Genome) -> tuple[Span, Span]:
    """Where it lies in x, and where y has it, or else the larger of its two parts."""
    first, last = inversion.first.chain, inversion.last.chain
    edges = [*first.x_span, *last.x_span]
    if inversion.flank:
        flank = inversion.flank.chain
        edges.append(abs(flank.bottom if flank.left < first.left else flank.top))
    # Its two ends may lie in two records of y, or on either side of the origin of one.
    earlier = inversion.first if first.left < last.left else inversion.last
    if y.bounds(last.left) != y.bounds(first.left) or earlier.exit is Exit.INVERSION:
        first = last = max(first, last, key=lambda chain: chain.size)
    return (min(edges), max(edges)), (min(first.left, last.left), max(first.right, last.right))


def count_junctions(
    legs: list[Leg], inversions: list[Inversion], x: Genome, y: Genome
) -> tuple[int, int]:
    """How often y goes on at another place of the same record of x, and how often in another.

    A gap, the end of an inversion and the end of a record of x are no such junction.
    """
    inverted = {segment for each in inversions for segment in each[:2]}
    moved = sorted(sum(each.x_span) for each, own in legs if own.role is Role.TRANSPOSITION)
    counts = [0, 0]
    for (first, segment), (second, following) in pairwise(legs):
        if y.bounds(first.left) != y.bounds(second.left):
            continue
        is_elsewhere = not _share_a_record(first, second, x)
        if segment is following:
            low, high = sorted((2 * abs(first.bottom), 2 * abs(second.top)))
            is_junction = bisect_left(moved, low) < bisect_left(moved, high)
        elif segment.next is following:
            is_junction = segment.exit is Exit.JUNCTION
        else:
            is_turn = first.is_reverse != second.is_reverse and not is_elsewhere
            is_junction = not (is_turn and {segment, following} & inverted)
        counts[is_elsewhere] += is_junction
    return counts[0], counts[1]


def _share_a_record(first: Chain, second: Chain, x: Genome) -> bool:
    return x.number_at(first.x_span[0]) == x.number_at(second.x_span[0])
