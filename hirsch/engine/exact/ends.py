"""Finds where a path with free ends starts and stops. The global engine does the rest.

Of the best paths, the one that stops first wins (in x, then in y), and of those the one that
starts last. A sweep from the start finds the stop; a sweep back from there finds the start. With
cut points, the two sweeps set out from the last of them and from the first instead.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from hirsch.engine.corners import Corners
from hirsch.engine.exact.closing import Keeper, KeptRows
from hirsch.engine.modes import LOCAL, SEMIGLOBAL, Mode
from hirsch.engine.problem import Band, Problem
from hirsch.engine.proof.band import NarrowBand
from hirsch.engine.steps import pipeline_threads, step_rows
from hirsch.errors import contradiction
from hirsch.kernels.interface import NO_SCORE, Block, Ends, FreeEnds, Profile, Row
from hirsch.scoring import gap_cost

_FIRST_STEP = 384

#: A row takes as long as this many cells, however narrow.
_ROW_CELLS = 500


class Stop(NamedTuple):
    """A cell, and the gain of the path that stops there above that of skipping its letters."""

    height: int
    i: int
    j: int


def scan_width(problem: Problem, mode: Mode, corners: Corners) -> int:
    """The widest band that the search for end points can need."""
    widths = []
    for start, end in corners[:2].tolist(), corners[-2:].tolist():
        piece = problem.between(start, end)
        widths.append(first_band(piece, mode, piece.gain_at(end[2] - start[2])).width)
    return max(*widths, 1)


def best_height(problem: Problem, mode: Mode, floor: int, most_cells: float = inf) -> int | None:
    """The optimal score in gains, with no cut points and no path; less if none gains `floor`.

    None if that would take more cells than allowed.
    """
    scan = _Scan(problem, mode, floor, most_cells=most_cells)
    height = scan.run().height
    return height if scan.cells_left >= 0 else None


class Settled(NamedTuple):
    """The best path of a piece with free ends: its cost, skipped letters included, and its ends.

    The rows that were passed on the way spare the global engine its first sweep.
    """

    cost: int
    start: tuple[int, int]
    stop: tuple[int, int]
    kept: KeptRows


def settle_both(problem: Problem, mode: Mode, floor: int, room: int | None) -> Settled:
    """Finds where the best path starts and stops, in a matrix with no cut point.

    With no `room` for rows, it finds the cost alone.
    """
    keeper = Keeper(problem, problem.origin, (room or 0) * 3 // 4)
    with problem.meter.stage(0.9 if room is not None else 1):
        stop = _Scan(problem, mode, floor).reach_floor(keeper)
    cost = _cost(problem, stop)
    if room is None:
        return Settled(cost, (0, 0), stop[1:], KeptRows([], []))
    before = problem.on(problem.x[: stop.i], problem.y[: stop.j], mirrored=True)
    floor = stop.height + problem.gains.free * (stop.i + stop.j)
    passed = [row for row in keeper.rows if row.i < stop.i]
    keeper = Keeper(before, before.origin, room // 4)
    _, rows, columns = _Scan(
        before, mode.mirrored(), floor, fixed_start=True, far_rows=passed, height=stop.height
    ).reach_floor(keeper)
    kept = KeptRows([], [row for row in keeper.rows if row.i < rows])
    return Settled(cost, (stop.i - rows, stop.j - columns), stop[1:], kept)


def settle_one(
    problem: Problem, mode: Mode, narrow: NarrowBand | None, floor: int, room: int, *, start: bool
) -> Settled:
    """Finds only the start, or only the stop. The other end is a cut point."""
    scanned = problem.on(problem.x, problem.y, mirrored=start)
    keeper, mode = Keeper(problem, problem.origin, room), mode.mirrored() if start else mode
    best = _Scan(scanned, mode, floor, fixed_start=True, narrow=narrow).reach_floor(keeper)
    cost, rows = _cost(problem, best), [row for row in keeper.rows if row.i < best.i]
    if start:
        corner = problem.m - best.i, problem.n - best.j
        return Settled(cost, corner, (problem.m, problem.n), KeptRows([], rows))
    return Settled(cost, (0, 0), best[1:], KeptRows(rows, []))


def _cost(problem: Problem, stop: Stop) -> int:
    return problem.cost_of(stop.height + problem.gains.free * (problem.m + problem.n))


def first_band(problem: Problem, mode: Mode, floor: int) -> Band:
    corner = _free_end(problem, mode, 0)
    return problem.viable(corner, corner, floor, None)


def _free_end(problem: Problem, mode: Mode, i: int) -> Profile:
    """A row that stands for all free starts in row i or later. No real path from there beats it."""
    free, reach = problem.gains.free, problem.gains.reach
    any_column = mode.ends == Ends.ANYWHERE or (mode.skips_y and i == 0)
    return Profile(problem.point(i, 0, free * i), reach - free, free if any_column else 0)


def _hull(bands: list[Band]) -> Band | None:
    bands = [band for band in bands if band.width]
    return (
        Band(min(band.low for band in bands), max(band.high for band in bands)) if bands else None
    )


class _Scan:
    """One sweep in search of the first best stop. `far_rows` were swept from the other end.

    Given the best `height`, it ends once a stop is that high.
    """

    def __init__(
        self,
        problem: Problem,
        mode: Mode,
        floor: int,
        *,
        fixed_start: bool = False,
        far_rows: list[Row] | None = None,
        height: int | None = None,
        narrow: NarrowBand | None = None,
        most_cells: float = inf,
    ) -> None:
        self.problem, self.mode, self.floor, self.far_rows = problem, mode, floor, far_rows or []
        self.height, self.narrow, self.cells_left = height, narrow, most_cells
        self.may_start = mode.x_start and not fixed_start  # in a later row
        self.starts_in_y = mode.y_start and not fixed_start
        inserted = -problem.gains.free * problem.n - gap_cost(problem.gains.gaps, problem.n)
        self.best = Stop(0 if self.starts_in_y else inserted, 0, problem.n)
        if mode == LOCAL or (mode == SEMIGLOBAL and not fixed_start):
            self.best = Stop(0, 0, 0)
        elif problem.m and not mode.x_end:
            self.best = Stop(NO_SCORE, 0, 0)
        # A local stop's column is found by sweeping its block again.
        self.best_block: tuple[Row, Block, Ends] | None = None

    def reach_floor(self, keeper: Keeper) -> Stop:
        """The best stop, where a known path gains the floor."""
        problem, stop = self.problem, self.run(keeper)
        if stop.height + problem.gains.free * (problem.m + problem.n) < self.floor:
            raise contradiction("the search for the ends lost a known path")
        return stop

    def run(self, keeper: Keeper | None = None) -> Stop:
        problem = self.problem
        row, band, done = self._first_row(), problem.all_diagonals, 0
        while row.i < problem.m and self.best.height != self.height:
            if not (narrowed := self._band(row, band)):
                break
            band, between = narrowed, problem.m - row.i
            width = min(band.width, problem.n + 1)
            problem.meter.report(done / (done + between * width / 2))
            if keeper:
                keeper.offer(row, between)
            rows = min(step_rows(problem, 3 * width, between, coarse=True), between)
            if self.height is not None:
                rows = min(rows, max(row.i, _FIRST_STEP))  # the path may be short
            if self.far_rows:
                rows = min(rows, problem.rows_between(row, self.far_rows[-1]))
            needed: Band | None = band
            if self.narrow:
                backward = problem.forward.reverse
                needed = _hull(
                    self.narrow.to_free_end(row, rows, self.floor, band, backward=backward)
                )
            if not needed:
                break
            self.cells_left -= rows * (width + _ROW_CELLS)
            if self.cells_left < 0:
                break
            row = self._advance(row, rows, needed)
            done += rows * width
        if self.best_block:
            row, block, starts = self.best_block
            band = Band(block.low, block.high)
            block = problem.block(row, self.best.i - row.i, band, problem.n)
            return self._best_of(self._sweep(row, block, starts, Ends.ANYWHERE)[0])
        if row.i == problem.m and self.mode.y_end:
            last = self._best_of(row)
            if last.height > self.best.height or self.best.i == problem.m:
                return last
        return self.best

    def _first_row(self) -> Row:
        problem = self.problem
        if not self.starts_in_y:
            return problem.origin
        last = min(first_band(problem, self.mode, self.floor).high, problem.n)
        steps = np.full(max(last, 0) + 1, problem.gains.free, problem.lane)
        return Row(0, 0, 0, steps, (steps,) * (problem.gains.planes - 1))

    def _band(self, row: Row, within: Band) -> Band | None:
        """The diagonals of paths from this row, or from a later start, that can reach the floor."""
        problem, far_rows = self.problem, self.far_rows
        while far_rows and problem.rows_between(row, far_rows[-1]) <= 0:
            far_rows.pop()
            within = problem.all_diagonals  # the old band held only as far as that row
        goals = [_free_end(problem, self.mode, far_rows[-1].i if far_rows else 0)]
        goals += [Profile(far, problem.gains.reach, 0) for far in far_rows[-1:]]
        fresh = None
        if self.may_start:
            fresh = problem.viable(
                _free_end(problem, self.mode, row.i), goals[0], self.floor, within
            )
            self.may_start = fresh.width > 0
        here = Profile(row, problem.gains.reach, 0)
        bands = [problem.viable(here, goal, self.floor, within) for goal in goals]
        return _hull([*bands, fresh] if fresh else bands)

    def _advance(self, row: Row, rows: int, band: Band) -> Row:
        problem, mode = self.problem, self.mode
        block = problem.block(row, rows, band, problem.n)
        starts = mode.ends if self.may_start else Ends.FIXED
        here = Profile(row, problem.gains.reach, 0)
        soon = _free_end(problem, mode, problem.m - block.bottom)
        if not self.may_start and not problem.viable(here, soon, self.floor, band).width:
            # No good path starts or stops here, so the plain and faster kernel will do.
            threads = pipeline_threads(problem.threads, rows, block.last - block.first)
            return problem.sweep(problem.forward, row, block, threads)
        after, stop = self._sweep(row, block, starts, max(mode.ends, Ends.EDGE))
        if stop.height > self.best.height:
            self.best = stop
            self.best_block = (row, block, starts) if mode.ends == Ends.ANYWHERE else None
            skipped = problem.gains.free * (problem.m + problem.n)
            self.floor = max(self.floor, stop.height + skipped)
        return after

    def _sweep(self, row: Row, block: Block, starts: Ends, stops: Ends) -> tuple[Row, Stop]:
        problem, grid = self.problem, self.problem.forward
        heights = np.full(block.bottom - block.top, NO_SCORE)
        free_ends = FreeEnds(starts, stops, problem.gains.free, heights)
        if stops == Ends.ANYWHERE:
            # This kernel follows each cell's height as well as its steps, which takes wider lanes.
            lane = problem.gains.lane(problem.x.itemsize, wider=True)
            grid = grid._replace(table=None if grid.table is None else grid.table.astype(lane))
            row = problem.stored(
                problem.sweep(grid, problem.stored(row, lane), block, 1, None, free_ends)
            )
        else:
            row = problem.sweep(grid, row, block, 1, None, free_ends)
        if not self.mode.x_end:  # then only the last row counts
            heights[: problem.m - block.top - 1] = NO_SCORE
        best = int(heights.argmax())
        return row, Stop(int(heights[best]), block.top + best + 1, problem.n)

    def _best_of(self, row: Row) -> Stop:
        free = self.problem.gains.free
        double, column = self.problem.kernel.peak(row, 2 * free)
        return Stop(double // 2 - free * row.i, row.i, column)
