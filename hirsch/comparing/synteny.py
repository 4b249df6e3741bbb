"""Simplifies the tiles, lightest first, until only the backbone is left.

Tiles that are neighbours in both genomes merge. One that lies reversed in its place is an
inversion, and its flanks close over it. One that is out of place is lifted out: it is a
transposition if it is heavy enough to believe, and otherwise its letters are an insertion.
"""

import heapq
from bisect import bisect_left, insort
from collections.abc import Callable, Iterable, Iterator
from itertools import count, pairwise

from hirsch.anchors.chains import WIDEST_SHIFT, Chain, Span, forward
from hirsch.comparing.genome import Genome
from hirsch.comparing.segments import Exit, Inversion, Role, Segment
from hirsch.comparing.thresholds import BELIEVED, SLIGHT
from hirsch.comparing.tiling import Tile

#: A tile of this weight stays in the backbone, unless its neighbours would close over it.
_HEAVY = SLIGHT * BELIEVED


class _Tile:
    """Spans `x[top:bottom]` and `y[left:right]`, with the inversions that it has closed over."""

    def __init__(self, tile: Tile) -> None:
        chain, self.own, self.room = tile
        self.chains, self.weight = [chain], chain.weight
        self.top, self.bottom = chain.top, chain.bottom
        self.left, self.right = chain.left, chain.right
        self.before: _Tile | None = None  # its neighbours in its record of y
        self.after: _Tile | None = None
        self.exit = Exit.JUNCTION
        self.next: _Tile | None = None  # what was `after`, until that link was explained
        self.role: Role | None = Role.BACKBONE  # None once it is merged or dropped
        self.merged_into: _Tile | None = None
        self.inversions: list[_Tile] = []
        self.waiting: list[_Tile] = []  # those that it keeps from merging

    @property
    def x_span(self) -> Span:
        return forward(self.top, self.bottom)

    @property
    def is_original(self) -> bool:
        """Whether it is the first copy of its letters of x."""
        return 2 * self.own >= self.weight

    @property
    def is_believed(self) -> bool:
        """Whether it is heavy, or else accounts for much of the holes that it lies in."""
        return self.weight >= BELIEVED or (self.is_original and 3 * self.weight >= self.room)

    @property
    def reach(self) -> float:
        """The widest gap that it may be the far side of.

        A light tile that lies in order further away is likelier a repeat, and a copy all the more.
        """
        return self.own**2 + self.weight

    @property
    def key(self) -> tuple[int, int]:
        """Its middle in x, doubled, and then something that no other tile has."""
        return abs(self.top + self.bottom), self.left

    @property
    def neighbours(self) -> list["_Tile"]:
        return [each for each in (self.before, self.after) if each]

    def final(self) -> "_Tile":
        tile = self
        while tile.merged_into:
            tile = tile.merged_into
        return tile


def simplify(
    tiles: Iterable[Tile], x: Genome, y: Genome, is_single_copy: Callable[[int, int], bool]
) -> tuple[list[Segment], list[Inversion]]:
    """The segments, and the inversions among them. The tiles come in the order of y."""
    graph = _Graph([_Tile(each) for each in tiles], x, y, is_single_copy)
    graph.simplify()
    kept = [each for each in graph.tiles if each.role in (Role.BACKBONE, Role.TRANSPOSITION)]
    for tile in kept:  # which grows meanwhile
        kept += tile.inversions
    segments = {
        tile: Segment(Chain.joined(each.runs for each in tile.chains), tile.role or Role.BACKBONE)
        for tile in kept
    }
    for tile, segment in segments.items():
        after = tile.after or (tile.next and tile.next.final())
        if after in segments and after and after.role is tile.role is Role.BACKBONE:
            segment.next, segment.exit = segments[after], tile.exit
    inversions = []
    for tiles_at_ends in graph.inversions:
        found = [segments.get(tile.final()) for tile in tiles_at_ends]
        if all(found):
            inversions.append(Inversion(*filter(None, found)))
    return list(segments.values()), inversions


class _Graph:
    """The tiles, linked in the order of y. The originals among them are sorted by x too."""

    def __init__(
        self, tiles: list[_Tile], x: Genome, y: Genome, is_single_copy: Callable[[int, int], bool]
    ) -> None:
        self.tiles, self._x, self._is_single_copy = tiles, x, is_single_copy
        #: The tiles at the two ends of each, and then the flank of one that is cut short.
        self.inversions: list[tuple[_Tile, ...]] = []
        for first, second in pairwise(tiles):
            if y.bounds(first.left) == y.bounds(second.left):
                first.after, second.before = second, first
        self._along_x = sorted((*tile.key, tile) for tile in tiles if tile.is_original)
        self._touched, self._serial = tiles[::-1], count()
        self._queue: list[tuple[float, int, _Tile]] = []

    def simplify(self) -> None:
        while self._touched or self._queue:
            if self._touched:
                tile = self._touched.pop()
                while tile.role is Role.BACKBONE and tile.after and self._joins(tile, tile.after):
                    self._merge(tile, tile.after)
                heapq.heappush(self._queue, (tile.weight, next(self._serial), tile))
                continue
            weight, _, tile = heapq.heappop(self._queue)
            if tile.role is Role.BACKBONE and weight == tile.weight:
                self._explain(tile)

    def _explain(self, tile: _Tile) -> None:
        """Makes the one step, if any, that accounts for the lightest tile."""
        links = [(a, b) for a, b in ((tile.before, tile), (tile, tile.after)) if a and b]
        for first, second in links:
            if way := self._runs_off(first, second):
                return self._unlink(first, second, way)
        # An inversion has its place to vouch for it too, so it only has to be no repeat.
        is_believed = tile.is_believed or (
            self._has_both_flanks(tile) and self._is_single_copy(*tile.x_span)
        )
        if is_believed and any(self._undo_inversion(tile, each) for each in tile.neighbours):
            return None
        if self._is_out_of_place(tile):
            self._remove(
                tile, Role.TRANSPOSITION if tile.is_believed and tile.is_original else None
            )
        return None

    def _joins(self, first: _Tile, second: _Tile, over: _Tile | None = None) -> bool:
        """Whether the second goes on from the first in x, once the tile `over` is gone."""
        if self._x.bounds(first.top) != self._x.bounds(second.top):
            return False
        # After a tandem duplication the second starts before the first ends, but goes further.
        if second.top <= first.top or second.bottom <= first.bottom:
            return False
        down, across = second.top - first.bottom, second.left - first.right
        reach = min(first.reach, second.reach) + (over.right - over.left if over else 0)
        is_near = max(down, across) <= reach
        return is_near and self._lacks(first.bottom, second.top, across, first, over)

    def _lacks(self, start: int, end: int, across: int, asker: _Tile, over: _Tile | None) -> bool:
        """Whether this span of x, for which y has `across` other letters, is nowhere else in y.

        A record that is one tile does not say where y has it, so a few of those may lie there.
        If a tile is in the way, the `asker` is looked at again when that one changes.
        """
        room = (end - start + across) // 2
        for other in (each for each in self._between(start, end) if each is not over):
            room -= other.bottom - other.top
            if other.neighbours or room < 0:
                other.waiting.append(asker)
                return False
        return True

    def _between(self, start: int, end: int) -> Iterator[_Tile]:
        """The originals that lie mostly in this span of x."""
        low, high = forward(start, end) if start < end else (0, 0)
        for at in range(*(bisect_left(self._along_x, (2 * edge,)) for edge in (low, high))):
            tile = self._along_x[at][-1]
            top, bottom = tile.x_span
            if 2 * (min(bottom, high) - max(top, low)) > bottom - top:
                yield tile

    def _beside(self, tile: _Tile, *, ahead: bool) -> _Tile | None:
        """The nearest original in its record of x, past its bottom or before its top."""
        at = bisect_left(self._along_x, tile.key)
        at += tile.is_original if ahead == (tile.top >= 0) else -1
        other = self._along_x[at][-1] if 0 <= at < len(self._along_x) else None
        return other if other and self._share_a_record(tile, other) else None

    def _share_a_record(self, first: _Tile, second: _Tile) -> bool:
        return self._x.number_at(first.key[0] // 2) == self._x.number_at(second.key[0] // 2)

    def _runs_off(self, first: _Tile, second: _Tile) -> Exit | None:
        """How y goes from the end of a record of x to the start of one, if it does."""
        (start, end), (next_start, _) = self._x.bounds(first.top), self._x.bounds(second.top)
        way = Exit.ORIGIN if start == next_start else Exit.RECORD
        size = min(first.right - first.left, second.right - second.left)
        most_missing = max(size if way is Exit.ORIGIN else size // SLIGHT, WIDEST_SHIFT)
        if end - first.bottom + second.top - next_start > most_missing:
            return None
        gaps = (first.bottom, end), (next_start, second.top)
        return way if all(self._lacks(*gap, 0, first, None) for gap in gaps) else None

    def _undo_inversion(self, tile: _Tile, other: _Tile) -> bool:
        """Whether the junction of the lightest tile and a neighbour was the end of an inversion."""
        if (tile.top < 0) == (other.top < 0) or not self._share_a_record(tile, other):
            return False
        for inner in filter(self._has_both_flanks, (tile, other)):
            host, rest = inner.neighbours
            self._close_over(host, inner)
            self._merge(host, rest)
            return True
        first, second = (tile, other) if tile.after is other else (other, tile)
        is_stray = len(tile.neighbours) == 2 and self._is_out_of_place(tile)
        if not is_stray and self._pair_off(first, second):
            return True
        for inner, flank in (tile, other), (other, tile):
            if self._has_one_flank(inner, flank):
                is_cut_short = len(inner.neighbours) < 2
                self._close_over(flank, inner, is_cut_short=is_cut_short)
                return True
        return False

    def _has_both_flanks(self, inner: _Tile) -> bool:
        before, after = inner.before, inner.after
        if not (before and after and self._joins(before, after, inner)):
            return False
        if not 2 * before.bottom <= -inner.top - inner.bottom <= 2 * after.top:
            return False
        if SLIGHT * max(before.weight, after.weight) >= inner.weight:
            return True
        # Two slight tiles that changed places are likelier than an inversion of all between them,
        # unless they are just where a contig ends. The ends of chromosomes are repeats.
        is_contig = not (before.before and after.after)
        return is_contig and all(self._is_single_copy(*each.x_span) for each in (before, after))

    def _has_one_flank(self, inner: _Tile, flank: _Tile) -> bool:
        """Whether it lies reversed where the flank would go on. Its record may end inside it."""
        is_outer = len(inner.neighbours) < 2
        if inner.weight > flank.weight * (SLIGHT if is_outer else 1):
            return False
        if flank.after is inner:
            start, end = flank.bottom, -inner.bottom
        else:
            start, end = -inner.top, flank.top
        size = inner.right - inner.left
        if (
            not -size // 2
            < end - start
            <= (2 * size if is_outer else size // SLIGHT + WIDEST_SHIFT)
        ):
            return False
        return self._lacks(start, end, end - start, flank, None)

    def _pair_off(self, first: _Tile, second: _Tile) -> bool:
        """Whether another junction joins the tiles that continue these two in x."""
        ahead, behind = self._beside(first, ahead=True), self._beside(second, ahead=False)
        if not (ahead and behind) or {ahead, behind} & {first, second}:
            return False
        is_as_first = (ahead.top < 0) == (first.top < 0)
        if is_as_first != ((behind.top < 0) == (second.top < 0)):
            return False
        other = (behind, ahead) if is_as_first else (ahead, behind)
        if other[0].after is not other[1]:
            return False
        _, *inner, _ = sorted((first, second, ahead, behind), key=lambda tile: tile.key)
        self.inversions.append(tuple(inner))
        for link in (first, second), other:
            self._unlink(*link, Exit.INVERSION)
        return True

    def _is_out_of_place(self, tile: _Tile) -> bool:
        others = [each.weight for each in tile.neighbours]
        if tile.before and tile.after and tile.weight < min(others):
            return tile.weight < _HEAVY or self._joins(tile.before, tile.after, tile)
        # Alone at the end of a record, a tile is taken for a junction unless it is slight.
        ratio = SLIGHT if len(others) < 2 and tile.is_believed else 1
        return tile.weight < _HEAVY and ratio * tile.weight <= max(others, default=0)

    def _close_over(self, host: _Tile, inner: _Tile, *, is_cut_short: bool = False) -> None:
        self._remove(inner, Role.INVERSION)
        self.inversions.append((inner, inner, host) if is_cut_short else (inner, inner))
        host.inversions.append(inner)
        self._grow(host, inner, -inner.bottom, -inner.top)

    def _merge(self, host: _Tile, rest: _Tile) -> None:
        self._remove(rest, None)
        rest.merged_into = host
        host.chains += rest.chains
        host.inversions += rest.inversions
        self._grow(host, rest, rest.top, rest.bottom)

    def _grow(self, host: _Tile, part: _Tile, top: int, bottom: int) -> None:
        self._unlist(host)
        if part.right > host.right:
            host.exit, host.next = part.exit, part.next
        host.top, host.bottom = min(host.top, top), max(host.bottom, bottom)
        host.left, host.right = min(host.left, part.left), max(host.right, part.right)
        host.weight, host.own = host.weight + part.weight, host.own + part.own
        host.room = max(host.room, part.room, host.right - host.left)
        if host.is_original:
            insort(self._along_x, (*host.key, host))
        self._touched += [host, *host.neighbours]

    def _remove(self, tile: _Tile, role: Role | None) -> None:
        self._unlist(tile)
        if tile.before:
            tile.before.after = tile.after
        if tile.after:
            tile.after.before = tile.before
        self._touched += tile.neighbours
        tile.role, tile.before, tile.after = role, None, None

    def _unlist(self, tile: _Tile) -> None:
        if tile.is_original:
            del self._along_x[bisect_left(self._along_x, tile.key)]
        for asker in tile.waiting:
            self._touched += [asker, *asker.neighbours]
        tile.waiting = []

    def _unlink(self, first: _Tile, second: _Tile, way: Exit) -> None:
        first.after, second.before, first.exit, first.next = None, None, way, second
        self._touched += [first, second]
