"""Where the blocks of a comparison lie, and the bridges that lead from one to the next."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hirsch.anchors.chains import Span, forward
from hirsch.comparing.comparison import Rearrangement
from hirsch.comparing.coverage import Coverage
from hirsch.comparing.genome import Genome
from hirsch.comparing.segments import Exit, Leg, Role, Segment
from hirsch.comparing.thresholds import PLAY
from hirsch.paths.runs import DELETION, INSERTION, Runs, from_pairs


class Extent(NamedTuple):
    """Where a block or a bridge lies, on the forward strands of the records laid end to end.

    For the other strand, a chain reverses x and an alignment reverses y.
    """

    x_start: int
    x_end: int
    y_start: int
    y_end: int
    strand: str

    @classmethod
    def between(cls, start: tuple[int, int], end: tuple[int, int]) -> "Extent":
        """From one cell of a chain to a later one."""
        (top, left), (bottom, right) = start, end
        return cls(*forward(top, bottom), left, right, "-" if top < 0 else "+")

    @property
    def aligned_y(self) -> Span:
        """Its span of y on the strand that is aligned, in the positions of `Genome`."""
        return (self.y_start, self.y_end) if self.strand == "+" else (-self.y_end, -self.y_start)

    def in_y(self, spans: NDArray[np.int64]) -> NDArray[np.int64]:
        """Rows of start and end that count from its first column, on y's forward strand."""
        return self.y_start + spans if self.strand == "+" else self.y_end - spans[:, ::-1]


class Bridge(NamedTuple):
    """Letters of x that y lacks, letters of y that x lacks, or both, beside a block of one chain.

    `within` is a position in its record of x, which a place with no letters cannot tell.
    Beside a transposition its letters may have moved too, so their place is not sure.
    """

    place: Extent
    within: int
    is_beside_move: bool

    def runs(self) -> Runs:
        """Its path: a deletion, then an insertion."""
        x_start, x_end, y_start, y_end, _ = self.place
        gaps = (DELETION, x_end - x_start), (INSERTION, y_end - y_start)
        return from_pairs(gap for gap in gaps if gap[1])


class Layout(NamedTuple):
    """The blocks of a comparison and what lies between them, before any is aligned.

    The blocks are in the order of y. `relocations` and `translocations` count junctions.
    """

    blocks: list[Extent]
    bridges: list[Bridge]
    rearrangements: tuple[Rearrangement, ...]
    relocations: int
    translocations: int


def bridges(legs: list[Leg], x: Genome) -> Iterator[Bridge]:
    """What lies between two legs of a segment, or of a circle, and in no other leg."""
    numbers: dict[Segment, list[int]] = {}
    for number, leg in enumerate(legs):
        numbers.setdefault(leg.segment, []).append(number)
    moved = Coverage(each.x_span for each, segment in legs if segment.role is Role.TRANSPOSITION)
    for segment, own in numbers.items():
        links = list(pairwise(own))
        if segment.exit is Exit.ORIGIN and segment.next in numbers and segment.next:
            links.append((own[-1], numbers[segment.next][0]))
        for first, last in links:
            yield from _across(legs[first : last + 1], moved, x)


def _across(legs: list[Leg], moved: Coverage, x: Genome) -> Iterator[Bridge]:
    """The bridges from the first leg to the last. The others, and their holes, lie between."""
    (first, host), *inner, (last, other) = legs
    hulls = {segment: segment.chain for _, segment in inner}.values()
    in_y = Coverage((each.left, each.right) for each in hulls).gaps(first.right, last.left)
    start, end = x.bounds(first.top)
    spans = (
        [(first.bottom, last.top)] if host is other else [(first.bottom, end), (start, last.top)]
    )
    turned, in_x, has_moved = Coverage(each.x_span for each in hulls), [], False
    for span in (forward(*each) for each in spans if each[0] < each[1]):
        has_moved |= bool(moved.covered(*span))
        gaps = [gap for outer in turned.gaps(*span) for gap in moved.gaps(*outer)]
        in_x += [(-high, -low) for low, high in reversed(gaps)] if first.is_reverse else gaps
    has_moved |= any(segment.role is Role.TRANSPOSITION for _, segment in inner)
    # A transposition's three junctions each have some play, which may leave a few letters over.
    if has_moved:
        in_x, in_y = ([gap for gap in side if gap[1] - gap[0] > PLAY] for side in (in_x, in_y))

    def take(gaps: list[Span], edge: int, position: int) -> Span:
        """The gap that has this position at its start or its end; or else no letters there."""
        at = next((at for at, gap in enumerate(gaps) if gap[edge] == position), None)
        return (position, position) if at is None else gaps.pop(at)

    found = [(take(in_x, 0, first.bottom), take(in_y, 0, first.right))]
    found.append((take(in_x, 1, last.top), take(in_y, 1, last.left)))
    found += [(gap, (first.right,) * 2) for gap in in_x]
    found += [((found[0][0][1],) * 2, gap) for gap in in_y]
    strand = "-" if first.is_reverse else "+"
    for (top, bottom), (left, right) in found:
        if top < bottom or left < right:
            low, high = sorted((abs(top), abs(bottom)))
            yield Bridge(Extent(low, high, left, right, strand), first.x_span[0], has_moved)
