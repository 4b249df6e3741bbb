"""Narrows the band of a sweep, row by row, to what a detour could still afford.

An optimal path that passes a cell u must later return to the guide, or reach the row that is swept
from the other end. A sweep knows the cost up to u, and with it u's level (see `seeds.py`). So u
matters only if, under every slope, some such place ahead has a level as high.
"""

from bisect import bisect_left, bisect_right
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hirsch.engine.modes import GLOBAL
from hirsch.engine.problem import Band, Problem
from hirsch.engine.proof.levels import NEVER, Levels, Tally
from hirsch.engine.proof.seeds import SCALE, Seeds, Slope
from hirsch.kernels.interface import Profile, Row

#: Levels are kept for blocks of rows: no more blocks than this, and none shorter than that.
_MOST_BLOCKS, _SHORTEST_BLOCK = 1024, 256

#: What those tables take for each block, and what building them takes for each run of the guide.
_BLOCK_BYTES, _RUN_BYTES = 400, 130

#: The far row is read in no more columns than this.
_MOST_SAMPLES = 1024

#: Turning a row of prefix scores into suffix scores costs about this many cells for each row.
_TURNING_CELLS = 500

#: A lone sweep with this many cells a row keeps two threads busy, and is then this much faster.
_PIPELINED_WIDTH, _PIPELINED_SPEED_UP = 1 << 15, 1.8


class _View(NamedTuple):
    """The tables as a sweep from one end sees them. All but `highest` are for the blocks' edges."""

    edges: list[int]
    highest: NDArray[np.int64]  # for each block and slope, the highest level of the guide in it
    started: Any
    ended: Any
    unknown: Any
    hidden_left: Any  # up to the band's first column
    hidden_right: Any

    def leaving(self, first: int, last: int) -> Tally:
        """The counts that give the lowest level to any cell between these two edges."""
        return Tally(self.started[last] - self.hidden_left[first], self.unknown[first])

    def returning(self, first: int, last: int) -> Tally:
        """The counts that give the highest level to any such cell."""
        return Tally(self.ended[first] - self.hidden_right[last], self.unknown[last])


class NarrowBand:
    """Gives a sweep the diagonals that it needs, from the levels of the guide in blocks of rows.

    If the seeds are for a mode with free ends, the end that the sweep heads for is free.
    """

    def __init__(self, seeds: Seeds) -> None:
        problem, guide, mode = seeds.problem, seeds.guide, seeds.mode
        self._problem, m, shift = problem, problem.m, problem.n - problem.m
        rows = _block_rows(m)
        guide = guide.split(rows)
        self._gap, self._gap_open = seeds.costs.gap, seeds.costs.gap_open
        self._slopes, self._end_slopes = (
            Slope(*np.array(seeds.slopes(free_end=free)).T) for free in (False, mode != GLOBAL)
        )
        edges = np.append(np.arange(0, m, rows), m).astype(np.int32)
        levels = Levels(seeds, guide, edges)
        highest, lowest = np.full((2, len(edges) - 1, len(self._slopes.tilt)), NEVER)
        highest *= -1
        blocks, firsts = np.unique(guide.runs[0] // rows, return_index=True)
        for column, slope in enumerate(seeds.slopes() if len(blocks) else ()):
            highest[blocks, column] = np.maximum.reduceat(
                levels.of_runs(slope, levels.returning), firsts
            )
            lowest[blocks, column] = np.minimum.reduceat(
                levels.of_runs(slope, levels.leaving), firsts
            )
        started, ended = levels.started_at_marks.astype(int), levels.ended_at_marks.astype(int)
        unknown, left = seeds.discounts(edges, edges + np.int64(seeds.band.low), returning=False)
        _, right = seeds.discounts(edges, edges + np.int64(seeds.band.high), returning=True)
        # Seen from the end, leaving and returning change places, and all counts run backwards.
        total = SCALE * guide.cost - self._slopes.tilt * shift
        mirrored = (-each[::-1] for each in (ended, started, unknown - unknown[-1], right, left))
        total = total + self._slopes.refund * unknown[-1]
        self._views = (
            _View(edges.tolist(), highest, started, ended, unknown, left, right),
            _View((m - edges[::-1]).tolist(), (total - lowest)[::-1], *mirrored),
        )
        self._corners = [
            (levels.of_end(self._slopes), levels.of_start(self._slopes)),
            (total - levels.of_start(self._slopes), total - levels.of_end(self._slopes)),
        ]
        self._far: list[tuple[int, int, Any]] = [(-1, 0, None)] * 2

    def between(
        self, row: Row, rows: int, far: Row, floor: int, within: Band, *, backward: bool
    ) -> Band:
        """The diagonals that a sweep needs for its next rows, on its way to the row `far`."""
        view, shift = self._views[backward], self._problem.n - self._problem.m
        first, last = _edges_around(view, row.i, row.i + rows)
        stop = _edges_around(view, 0, self._problem.m - far.i)[1]
        highest = view.highest[first:stop].max(axis=0, initial=-NEVER)
        highest = np.maximum(highest, self._level_of(far, floor, backward))
        within = _mirrored(within, shift) if backward else within
        band = self._viable(row, view, first, last, self._slopes, highest, within)
        return _mirrored(band, shift) if backward else band

    def to_free_end(
        self, row: Row, rows: int, floor: int, within: Band, *, backward: bool
    ) -> list[Band]:
        """The diagonals of paths that return to the guide, and of those that never do.

        Unlike in `between`, they are counted from the end at which the sweep began.
        """
        problem, view, slopes = self._problem, self._views[backward], self._end_slopes
        (first, last), end = _edges_around(view, row.i, row.i + rows), len(view.edges) - 1
        highest = view.highest[first:].max(axis=0, initial=-NEVER // 2)
        cost, shift = problem.cost_of(floor), problem.n - problem.m
        at_end = view.returning(end, end).level(slopes, cost, shift) + slopes.price
        return [
            self._viable(row, view, first, last, self._slopes, highest, within),
            self._viable(row, view, first, last, slopes, at_end, within),
        ]

    def _level_of(self, far: Row, floor: int, backward: bool) -> Any:
        """The highest level that a path can have in that row, and still gain `floor` in all."""
        if self._far[backward][:2] != (far.i, floor):
            problem, view, slopes = self._problem, self._views[backward], self._slopes
            first, last = _edges_around(view, problem.m - far.i, problem.m - far.i)
            peaks = _peaks(far, problem, SCALE * self._gap - slopes.tilt)
            # A gap that crosses the row opens once, but both sides have paid for it.
            cost = problem.cost_of(floor) - self._gap * far.i + self._gap_open
            cost += problem.gains.unknown_cost * (view.unknown[-1] - view.unknown[first])
            level = view.returning(first, last).level(slopes, cost, problem.n - problem.m + far.i)
            self._far[backward] = far.i, floor, level + peaks
        return self._far[backward][2]

    def _viable(
        self, row: Row, view: _View, first: int, last: int, slopes: Slope, highest: Any, band: Band
    ) -> Band:
        """The diagonals on which a cell below the row can have a level of `highest` or less."""
        problem, gains = self._problem, self._problem.gains
        # On diagonal k the row costs gap * (2 * i + k), less its score. A cell further down may
        # cost an opening less, and a gap that goes on from there need not open again.
        cost = 2 * self._gap * row.i - 2 * self._gap_open - gains.unknown_cost * view.unknown[last]
        leasts = view.leaving(first, last).level(slopes, cost) - highest
        scores = Profile(row, gains.reach, 0, SCALE * gains.cost_factor)
        steepest, (low, high) = scores.weight * gains.steepest, band
        for tilt, least in zip(
            (SCALE * self._gap - slopes.tilt).tolist(), leasts.tolist(), strict=True
        ):
            line = Profile(problem.origin, tilt, tilt)
            low, high = problem.kernel.viable(scores, line, 0, least, steepest, low, high)
        return Band(low, high)

    def cells(self) -> int:
        """About how many cells the sweeps will compute."""
        downs, ups = self._cells_by_meeting_row()
        return int((downs + ups).min())

    def meeting_row(self, threads: int) -> int:
        """The row at which the two sweeps should meet, for the fewest cells.

        A sweep is wide before a costly stretch and narrow after it, so direction matters.
        """
        downs, ups = self._cells_by_meeting_row()
        work = downs + ups if threads == 1 else np.maximum(downs, ups)
        # The better direction may be worth both threads, each a strip behind the other.
        if threads > 1 and min(work[0], work[-1]) >= _PIPELINED_WIDTH * self._problem.m:
            work[[0, -1]] /= _PIPELINED_SPEED_UP
        return self._views[0].edges[int(work.argmin())]

    def _cells_by_meeting_row(self) -> tuple[Any, Any]:
        """For each edge, the cells of a sweep down to it and of a sweep up to it."""
        downs, ups = (self._cells_up_to_each_edge(backward) for backward in (0, 1))
        return downs + _TURNING_CELLS * np.array(self._views[0].edges), ups[::-1]

    def _cells_up_to_each_edge(self, backward: int) -> Any:
        view, (end, start) = self._views[backward], self._corners[backward]
        levels = np.concatenate(([start], view.highest, [end])).astype(float)
        ahead = np.maximum.accumulate(levels[::-1])[::-1]
        places, is_known = np.arange(len(levels)), levels[:, 0] > -NEVER // 2
        here = np.transpose(
            [np.interp(places, places[is_known], each[is_known]) for each in levels.T]
        )
        slack, gap = np.maximum(ahead - here, 0)[1:-1], SCALE * self._gap
        sides = (slack / (gap + sign * self._slopes.tilt + 0.01) for sign in (1, -1))
        widths = np.minimum(sum(side.min(axis=1) for side in sides), self._problem.n)
        return np.insert(np.cumsum(widths * np.diff(view.edges)), 0, 0)


def _peaks(row: Row, problem: Problem, tilts: Any) -> Any:
    """For each tilt, at least the greatest `scaled score - tilt * column` in the row."""
    gains, stride = problem.gains, len(row.steps) // _MOST_SAMPLES + 1
    count = (len(row.steps) - 1) // stride
    rises = row.steps[1 : 1 + count * stride].reshape(count, stride).sum(axis=1, dtype=np.int32)
    scores = row.score + np.concatenate(([0], rises.cumsum(dtype=np.int64)))
    # A wide row is only sampled, so allow for what it can rise from one sample to the next.
    scores += (stride - 1) * gains.reach + (stride > 1) * gains.gap_open
    columns = row.first + stride * np.arange(count + 1)
    return (SCALE * gains.cost_factor * scores - tilts[:, None] * columns).max(axis=1)


def table_bytes(m: int) -> int:
    """What a narrow band holds for m rows, or for fewer."""
    return _BLOCK_BYTES * (min(m // _SHORTEST_BLOCK, _MOST_BLOCKS) + 1)


def building_bytes(seeds: Seeds) -> int:
    """The memory that a narrow band takes while it is built."""
    return table_bytes(seeds.problem.m) + _RUN_BYTES * len(seeds.guide.costs) + seeds.thread_bytes


def _block_rows(m: int) -> int:
    return max(m // _MOST_BLOCKS + 1, _SHORTEST_BLOCK)


def _edges_around(view: _View, top: int, bottom: int) -> tuple[int, int]:
    return bisect_right(view.edges, top) - 1, bisect_left(view.edges, bottom)


def _mirrored(band: Band, shift: int) -> Band:
    return Band(shift - band.high, shift - band.low)
