"""Reads inversions and relocations from the junctions between neighbouring blocks of y."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from hirsch.comparing.blocks import Block
from hirsch.comparing.coverage import Span
from hirsch.comparing.genome import Genome
from hirsch.comparing.joining import SHORTEST_MOVE

#: Two ends count as meeting if about this many letters, or fewer, lie between them.
_NEAR = 100


class Rearrangements(NamedTuple):
    """`inversions` are spans of x, in order, each with the blocks at its junctions.

    The others count junctions.
    """

    inversions: dict[Span, set[Block]]
    relocations: int
    translocations: int


class _Turn(NamedTuple):
    """A junction where y changes strand. `low` comes before `high` in x."""

    low: Block
    high: Block


#: The junction of the blocks that end at an inversion's edges, and of those that start there.
_Pair: TypeAlias = tuple[_Turn, _Turn]


def find_rearrangements(blocks: list[Block], x: Genome, y: Genome) -> Rearrangements:
    """`blocks` are in the order of y.

    An inversion of `x[a:b]` leaves two junctions: one joins the blocks that end at a and at b, and
    the other those that start there. The two may lie in different records of y.
    """
    along_x = sorted(blocks)
    starts = [block.x_start for block in along_x]
    turns: dict[str, list[_Turn]] = {"+": [], "-": []}
    outer = {*blocks[:1], *blocks[-1:]}  # the first and last block of each record
    relocations = translocations = 0
    for first, second in pairwise(blocks):
        if y.bounds(first.y_start) != y.bounds(second.y_start):
            outer |= {first, second}
        elif x.bounds(first.x_start) != x.bounds(second.x_start):
            translocations += not _between_ends(first, second, x)
        elif first.strand != second.strand:
            turns[first.strand].append(_Turn(*sorted((first, second))))
        else:
            before, after = (first, second) if first.strand == "+" else (second, first)
            relocations += not (_follows(before, after, starts) or _between_ends(first, second, x))
    pairs = _reversed_within(list(_pair_off(turns["+"], turns["-"])), along_x, y)
    inversions: defaultdict[Span, set[Block]] = defaultdict(set)
    for ending, starting in pairs:
        inversions[starting.low.x_start, ending.high.x_end].update(ending, starting)
    for turn in {*turns["+"], *turns["-"]}.difference(*pairs):
        # A record of y that ends inside an inversion has only one of its junctions.
        shorter = min(turn, key=lambda block: block.x_end - block.x_start)
        is_in_place = abs(turn.high.x_start - turn.low.x_end) <= _NEAR
        if is_in_place and shorter in outer and shorter.x_end - shorter.x_start >= SHORTEST_MOVE:
            inversions[shorter[:2]].update(turn)
        else:
            relocations += 1
    return Rearrangements(dict(sorted(inversions.items())), relocations, translocations)


def _follows(before: Block, after: Block, starts: list[int]) -> bool:
    """Whether they are in order in x, with no other block between them."""
    first = bisect_right(starts, max(before.x_end - _NEAR, before.x_start))
    return _in_order(before, after) and first >= bisect_left(starts, after.x_start)


def _between_ends(first: Block, second: Block, x: Genome) -> bool:
    """Whether y runs off one record of x and onto another, or round the origin of a circle."""

    def is_at_edge(block: Block, is_last: bool) -> bool:
        start, end = x.bounds(block.x_start)
        rest = end - block.x_end if is_last else block.x_start - start
        return rest <= max(_NEAR, (end - start) // 1000)

    return is_at_edge(first, first.strand == "+") and is_at_edge(second, second.strand == "-")


def _in_order(before: Block, after: Block) -> bool:
    return before.x_start < after.x_start and before.x_end < after.x_end


def _pair_off(ending: list[_Turn], starting: list[_Turn]) -> Iterator[_Pair]:
    """The two junctions of each inversion that has both, the shortest inversion first."""
    free = sorted(starting)
    for turn in sorted(ending, key=lambda turn: turn.high.x_end - turn.low.x_end):
        a, b = turn.low.x_end, turn.high.x_end
        first, last = (
            bisect_left(free, position, key=lambda other: other.low.x_start)
            for position in (turn.low.x_start, b)
        )
        fitting = [
            (abs(other.low.x_start - a) + abs(other.high.x_start - b), other)
            for other in free[first:last]
            if _in_order(turn.low, other.low) and _in_order(turn.high, other.high)
        ]
        if fitting:
            distance, other = min(fitting)
            if other.low == turn.high or distance < b - other.low.x_start:
                free.remove(other)
                yield turn, other


def _reversed_within(pairs: list[_Pair], along_x: list[Block], y: Genome) -> list[_Pair]:
    """The pairs that have most of what lies between them turned, as far as their records tell.

    Two short stretches that change places and strands leave the same junctions as an inversion
    of all that lies between them, and a second one inside that which turns it back.
    """
    strays: set[Block] = set()
    for ending, starting in pairs:
        inner = {y.bounds(each.y_start): each.strand for each in (ending.high, starting.low)}
        letters = [0, 0]
        for block in along_x[
            bisect_left(along_x, starting.low) : bisect_right(along_x, ending.high)
        ]:
            if strand := inner.get(y.bounds(block.y_start)):
                letters[block.strand == strand] += block.x_end - block.x_start
        if letters[False] >= letters[True]:
            strays |= {ending.high, starting.low}
    return [pair for pair in pairs if strays.isdisjoint(pair[0] + pair[1])]
