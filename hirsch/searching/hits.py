"""Turns one query's HSPs into alignments: as they are, or finished by the exact aligner."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hirsch.alignment import Alignment, parts, with_evalue
from hirsch.paths.parts import Stretch
from hirsch.paths.runs import MATCH, MISMATCH, from_arrays
from hirsch.resources.progress import Meter
from hirsch.scoring import Points
from hirsch.searching.aligner import LocalAligner
from hirsch.searching.alphabet import ascii_letters
from hirsch.searching.query import Query
from hirsch.searching.target import Target
from hirsch.searching.ungapped import Hsps
from hirsch.sequence import Letters

#: A hit this near the edge of its window might go on beyond a gap, so the window grows.
_MARGIN = 64

#: The least that a window grows by. One large alignment is quicker than many small ones.
_GROWTH = 1024


class Box(NamedTuple):
    """A range of one record of the target, against a range of one strand of the query."""

    record: int
    strand: int
    x_start: int
    x_end: int
    y_start: int
    y_end: int

    def holds_middle_of(self, other: "Box") -> bool:
        return (
            self.strand == other.strand
            and self.x_start <= (other.x_start + other.x_end) // 2 < self.x_end
            and self.y_start <= (other.y_start + other.y_end) // 2 < self.y_end
        )

    def cut(self, x: Letters, y: Letters) -> tuple[Letters, Letters]:
        return x[self.x_start : self.x_end], y[self.y_start : self.y_end]

    def shared_with(self, other: "Box") -> int:
        """Letters of the target that lie in both."""
        return max(min(self.x_end, other.x_end) - max(self.x_start, other.x_start), 0)


class Hit(NamedTuple):
    points: int
    box: Box
    runs: bytes

    def rank(self) -> tuple[int, ...]:
        """Best first, and equals in the target's order."""
        box = self.box
        return -self.points, box.record, box.x_start, box.strand, box.y_start, box.x_end

    def as_alignment(self, query: Query, target: Target, points: Points) -> Alignment:
        box, record = self.box, target.records[self.box.record]
        sign, letters = query.strands[box.strand]
        alignment = Alignment(
            points.unscaled(self.points),
            self.runs,
            Stretch(record, record.letters, box.x_start, box.x_end),
            Stretch(query.record, letters, box.y_start, box.y_end, sign, iupac=points.iupac),
        )
        return with_evalue(alignment, query.statistics.evalue(self.points))


class _Boxes:
    """Boxes, filed by where they lie in the target."""

    def __init__(self, query: Query) -> None:
        self._width = len(query.record)
        self._files: defaultdict[tuple[int, int], list[Box]] = defaultdict(list)

    def add(self, box: Box) -> None:
        for key in self._keys(box):
            self._files[key].append(box)

    def near(self, box: Box) -> set[Box]:
        return {other for key in self._keys(box) for other in self._files.get(key, ())}

    def _keys(self, box: Box) -> Iterator[tuple[int, int]]:
        for number in range(box.x_start // self._width, box.x_end // self._width + 1):
            yield box.record, number


def _best_first(
    query: Query, target: Target, hsps: Hsps, meter: Meter
) -> Iterator[tuple[int, Box]]:
    for done, number in enumerate(np.lexsort((hsps.y, hsps.x, -hsps.score))):
        meter.report(done / len(hsps.y))
        y, x, length, score = (int(values[number]) for values in hsps)
        record, x = target.locate(x)
        strand, y = divmod(y, len(query.record) + 1)
        yield score, Box(record, strand, x, x + length, y, y + length)


def ungapped_hits(query: Query, target: Target, hsps: Hsps, meter: Meter) -> Iterator[Hit]:
    for score, box in _best_first(query, target, hsps, meter):
        letters = ascii_letters(target.records[box.record], box.x_start, box.x_end)
        y = box.strand * (len(query.record) + 1) + box.y_start
        equal = target.alphabet.codes(letters) == query.codes[y : y + len(letters)]
        edges = np.flatnonzero(np.concatenate([[True], equal[1:] != equal[:-1], [True]]))
        runs = from_arrays(np.where(equal[edges[:-1]], MATCH, MISMATCH), np.diff(edges))
        yield Hit(score, box, runs.tobytes())


def gapped_hits(
    query: Query, target: Target, hsps: Hsps, meter: Meter, aligner: LocalAligner
) -> Iterator[Hit]:
    """The best local alignment around each HSP that no earlier one accounts for."""
    found = _Boxes(query)
    for points, hsp in _best_first(query, target, hsps, meter):
        x_letters = target.records[hsp.record].letters
        y_letters = query.strands[hsp.strand][1]
        room = hsp._replace(x_start=0, x_end=len(x_letters), y_start=0, y_end=len(y_letters))
        while not any(box.holds_middle_of(hsp) for box in found.near(hsp)):
            window = _widened(hsp, hsp, room, 2 * _MARGIN, 2 * _MARGIN)
            is_weak = points < query.growth_trigger
            if (
                is_weak
                and aligner.best_points(*window.cut(x_letters, y_letters)) < query.growth_trigger
            ):
                break
            alignment, box = _best_around(window, room, x_letters, y_letters, aligner)
            score = aligner.points(alignment.score)
            if box not in found.near(box):
                found.add(box)
                if score >= query.cutoff:
                    yield Hit(score, box, parts(alignment).runs.tobytes())
            # A better copy next door may have hidden this one, so look again without it.
            middle = (hsp.x_start + hsp.x_end) // 2
            if score < query.cutoff or box.x_start <= middle < box.x_end:
                break
            if box.x_end <= middle:
                room = room._replace(x_start=box.x_end)
            else:
                room = room._replace(x_end=box.x_start)


def _best_around(
    window: Box, room: Box, x_letters: Letters, y_letters: Letters, aligner: LocalAligner
) -> tuple[Alignment, Box]:
    """Aligns the window, and grows it while the hit touches an edge."""
    previous = None
    while True:
        _, _, x_start, x_end, y_start, y_end = window
        best = aligner.best(*window.cut(x_letters, y_letters))
        hit = window._replace(
            x_start=x_start + best.x_start,
            x_end=x_start + best.x_end,
            y_start=y_start + best.y_start,
            y_end=y_start + best.y_end,
        )
        if previous is not None and best.score == previous[0].score:
            return previous
        near = _widened(window, hit, room, _MARGIN, _MARGIN)
        if near == window or best.score <= 0:
            return best, hit
        growth = max(_GROWTH, hit.y_end - hit.y_start)
        before = growth if (near.x_start, near.y_start) != (x_start, y_start) else 0
        after = growth if (near.x_end, near.y_end) != (x_end, y_end) else 0
        window, previous = _widened(window, hit, room, before, after), (best, hit)


def _widened(window: Box, hit: Box, room: Box, before: int, after: int) -> Box:
    """The window, with so many letters before and after the hit, as far as there is room.

    Once the query's letters run out, the target needs only enough more for a gap.
    """

    def of_target(wanted: int, query_left: int) -> int:
        return min(wanted, query_left + 2 * _MARGIN) if query_left else 0

    x_before = of_target(before, hit.y_start - room.y_start)
    x_after = of_target(after, room.y_end - hit.y_end)
    return window._replace(
        x_start=max(min(window.x_start, hit.x_start - x_before), room.x_start),
        x_end=min(max(window.x_end, hit.x_end + x_after), room.x_end),
        y_start=max(min(window.y_start, hit.y_start - before), room.y_start),
        y_end=min(max(window.y_end, hit.y_end + after), room.y_end),
    )


def best_per_locus(query: Query, ranked: list[Hit]) -> Iterator[Hit]:
    """Leaves out each hit that has more than half of its target letters in better ones."""
    kept = _Boxes(query)
    for hit in ranked:
        shared = sum(hit.box.shared_with(other) for other in kept.near(hit.box))
        if 2 * shared <= hit.box.x_end - hit.box.x_start:
            kept.add(hit.box)
            yield hit
