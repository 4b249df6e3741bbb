"""Aligns the pieces between cut points, on all threads, and joins their paths.

Every optimal path passes every cut point, so the joined path is the one that the tie rule picks.
"""

from functools import partial
from itertools import pairwise

import numpy as np

from hirsch.engine.corners import Corners, band_cells
from hirsch.engine.exact.ends import Settled, settle_both, settle_one
from hirsch.engine.exact.plan import Plan, Share, most_runs, room_for_kept_rows
from hirsch.engine.exact.strategy import narrow_band, solve_piece
from hirsch.engine.guide.path import Guide, Point
from hirsch.engine.modes import GLOBAL, Mode
from hirsch.engine.path import Path
from hirsch.engine.piece_rules import piece_rules, scratch_bytes
from hirsch.engine.problem import Problem
from hirsch.paths.runs import Runs
from hirsch.resources.progress import Meter
from hirsch.resources.workers import Job, run_jobs

#: A job is one large piece, or small ones of about this many cells in all. It has down to a
#: sixteenth of that if the threads would otherwise get too few jobs.
_JOB_CELLS = 1 << 28

#: A row costs this many cells, however narrow.
_ROW_CELLS = 400


class Pieces:
    """The pieces between the corners.

    With no tie rule, finds the cost alone. `start` and `stop` are where the path's ends lie.
    """

    def __init__(
        self, problem: Problem, mode: Mode, guide: Guide, corners: Corners, ties: str | None
    ) -> None:
        self._problem, self._mode, self._guide = problem, mode, guide
        self._corners, self._ties = corners, ties
        self.start, self.stop = (0, 0), (problem.m, problem.n)

    def align(self, plan: Plan) -> tuple[int, Runs | None]:
        """The optimal cost, skipped letters included, and the path."""
        problem, count = self._problem, len(self._corners) - 1
        if count == 1:
            return self._align_one(problem, 0, plan.share(1))
        work = band_cells(problem, self._corners) + _ROW_CELLS * np.diff(self._corners[:, 0])
        done, large = np.insert(work.cumsum(), 0, 0), np.flatnonzero(work >= _JOB_CELLS // 2)
        job_cells = min(max(done[-1] // (8 * problem.threads), _JOB_CELLS // 16), _JOB_CELLS)
        firsts = np.flatnonzero(np.diff(done[:-1] // job_cells, prepend=-1))
        spans = [*pairwise(sorted(map(int, {*firsts, *large, *large + 1, count})))]
        sizes = {span: int(done[span[1]] - done[span[0]]) for span in spans}
        queue, left = sorted(spans, key=sizes.__getitem__, reverse=True), int(done[-1])

        def job(span: tuple[int, int], workers: int) -> Job[tuple[int, Runs | None]]:
            threads = problem.threads // workers
            return sizes[span], partial(self._align_span, *span, plan.share(workers), threads)

        # A large piece that would keep the other threads waiting gets them all.
        workers, alone = min(problem.threads, plan.most_workers), 0
        while alone < len(queue) and sizes[queue[alone]] * workers > left:
            if queue[alone][0] not in large:
                break
            left, alone = left - sizes[queue[alone]], alone + 1
        with problem.meter.stage(1 - left / max(done[-1], 1)):
            found = run_jobs([job(span, 1) for span in queue[:alone]], 1, problem.meter)
        found += run_jobs([job(span, workers) for span in queue[alone:]], workers, problem.meter)

        results, total = dict(zip(queue, found, strict=True)), sum(cost for cost, _ in found)
        if self._ties is None:
            return total, None
        paths = [runs for span in spans if (runs := results[span][1]) is not None]
        path = self._new_path(sum(map(len, paths)))
        for runs in paths:
            path.extend(runs)
        return total, path.finished()

    def _align_span(
        self, first: int, stop: int, memory: Share, threads: int, meter: Meter
    ) -> tuple[int, Runs]:
        """The cost and path of the pieces from `first` to `stop`.

        The kernel takes as many pieces as it can in one call, and leaves the rest.
        """
        problem, corners = self._problem.on_thread(meter, threads), self._corners[first : stop + 1]
        rules = piece_rules(problem.gains, problem.forward.table, self._ties)
        assert rules
        cells, bounds = np.ascontiguousarray(corners[:, :2]), np.diff(corners[:, 2])
        if self._mode != GLOBAL:  # the kernel knows no free ends
            bounds[np.isin(np.arange(first, stop), (0, len(self._corners) - 2))] = -1
        start, end = (Point(*corner) for corner in corners[[0, -1]].tolist())
        whole = problem.between(start, end)
        path = self._new_path(most_runs(whole, end.cost - start.cost))
        room, at, total = scratch_bytes(problem.gains), 0, 0
        while at < len(bounds):
            done, cost, path.count, computed = problem.kernel.short_pieces(
                rules, problem.x, problem.y, cells[at:], bounds[at:], room, path.buffer, path.count
            )
            meter.cells += computed
            at, total = at + done, total + cost
            if at < len(bounds):
                meter.report((cells[at, 0] - start.i) / max(whole.m, 1))
                with meter.stage(1 if len(bounds) == 1 else 0):
                    cost, runs = self._align_one(problem, first + at, memory)
                if runs is not None:
                    path.extend(runs)
                at, total = at + 1, total + cost
        return total, path.finished()

    def _align_one(self, problem: Problem, index: int, memory: Share) -> tuple[int, Runs | None]:
        start, end = (Point(*corner) for corner in self._corners[index : index + 2].tolist())
        piece, cost = problem.between(start, end), end.cost - start.cost
        is_first, is_last = index == 0, index == len(self._corners) - 2
        guide = self._guide if is_first and is_last else self._guide.between(start, end)
        path = self._new_path(most_runs(piece, cost)) if self._ties else None
        if self._mode == GLOBAL or not (is_first or is_last):
            gain = solve_piece(piece, guide, piece.gain_at(cost), memory, path)
            return piece.cost_of(gain), path.finished() if path else None

        with piece.meter.stage(0.8 if path else 1):
            ends = self._settle(piece, guide, memory, is_first=is_first, is_last=is_last)
        if is_first:
            self.start = ends.start
        if is_last:
            self.stop = start.i + ends.stop[0], start.j + ends.stop[1]
        if path:
            inner = piece.between(ends.start, ends.stop)
            skipped = piece.m + piece.n - inner.m - inner.n
            gain = piece.gain_at(ends.cost) - piece.gains.free * skipped
            solve_piece(inner, Guide.bare(inner.cost_of(gain)), gain, memory, path, ends.kept)
        return ends.cost, path.finished() if path else None

    def _settle(
        self, piece: Problem, guide: Guide, memory: Share, *, is_first: bool, is_last: bool
    ) -> Settled:
        floor = piece.gain_at(guide.cost)
        room = room_for_kept_rows(memory.spare + memory.recursion_bytes, memory.recursion_bytes)
        if is_first and is_last:
            return settle_both(piece, self._mode, floor, room if self._ties else None)
        with piece.meter.stage(0.02):
            narrow = narrow_band(piece, guide, self._mode, memory)
        return settle_one(piece, self._mode, narrow, floor, room * bool(self._ties), start=is_first)

    def _new_path(self, room: int) -> Path:
        return Path(room, diagonal_first=self._ties == "diagonal")
