"""The matrix as Hirschberg's recursion sees it: rows on demand, inside a memory plan.

A sweep passes many rows on its way to the middle. As many are kept as the plan allows, and each
is a middle row that the recursion later gets for nothing.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from operator import attrgetter

import numpy as np

from hirsch.engine.exact.closing import Closing, KeptRows
from hirsch.engine.exact.plan import Share, recursion_bytes, room_for_kept_rows, row_bytes
from hirsch.engine.path import Path
from hirsch.engine.problem import Problem
from hirsch.engine.proof.band import NarrowBand
from hirsch.engine.steps import step_rows
from hirsch.kernels.interface import Block, Place, Row, trace_size
from hirsch.paths.runs import DELETION

_ROW_NUMBER = attrgetter("i")


class Matrix:
    """One piece, with the rows that are kept of it.

    `best` starts as a lower bound on the optimal gain, and is exact after the first sweep.
    """

    def __init__(
        self, problem: Problem, floor: int, narrow: NarrowBand | None, memory: Share, path: Path
    ) -> None:
        self.best = floor
        self._problem, self._narrow, self._path = problem, narrow, path
        self._trace = np.empty(memory.leaf_bytes // problem.lane_bytes, problem.lane)
        self._kept: list[Row] = []  # of suffix scores, from the bottom up
        self._kept_bytes = 0
        self._room = memory.spare + memory.recursion_bytes  # less the rows that the recursion holds

    def cells_between(self, start: Row, goal: Row) -> Block:
        """The cells that optimal paths from `start` can use, as a sweep from `goal` sees them."""
        problem = self._problem
        band, rows = problem.band(start, goal, self.best), problem.rows_between(start, goal)
        return problem.block(goal, rows, band, problem.n - start.first, backward=True)

    def fits_in_memory(self, cells: Block) -> bool:
        return trace_size(cells, self._problem.gains.gaps) <= len(self._trace)

    def trace_back(self, start: Row, goal: Row, cells: Block) -> Row:
        """Compute every cell, follow the tie rule through them, and return the cell arrived at."""
        problem, path = self._problem, self._path
        with self._stage(cells, 1):
            suffixes = problem.sweep(problem.backward, goal, cells, trace=self._trace)
        self.best = problem.meet(start, suffixes)
        place = Place(cells.bottom, problem.n - start.first, start.score)
        written = path.buffer, path.count
        i, j, score = path.took(
            problem.kernel.walk(
                problem.backward, cells, self._trace, path.diagonal_first, place, *written
            )
        )
        while self._kept and self._kept[-1].i >= i:
            self._kept_bytes -= row_bytes(problem, self._kept.pop())
        return problem.point(problem.m - i, problem.n - j, score, path.ends_in(DELETION))

    @contextmanager
    def middle_row(self, start: Row, goal: Row, cells: Block) -> Iterator[Row]:
        """A row of suffix scores about halfway. It takes its room while the block lasts."""
        middle = self._take_kept(cells)
        if middle is None and self._narrow and not (start.i or goal.i):
            # The first sweeps meet wherever that takes the fewest cells.
            self._sweep(start, goal, cells, self._narrow.meeting_row(self._problem.threads))
            middle = self._take_kept(self.cells_between(start, goal))
        if middle is None:
            middle = self._take(self._sweep(start, goal, cells, None))
        size = row_bytes(self._problem, middle)
        self._room -= size
        yield middle
        self._room += size

    def keep(self, rows: KeptRows) -> None:
        """Take over rows that lie above all those kept so far. It empties their lists."""
        self._kept += rows.below
        rows.below.clear()
        while rows.above:
            below = self._kept[-1] if self._kept else self._problem.origin
            self._kept.append(self._suffixes_at(rows.above.pop(), below))
        self._count_kept()

    def _take_kept(self, cells: Block) -> Row | None:
        """The kept row nearest to the middle, if the recursion above it is sure to have room."""
        kept, half = self._kept, (cells.top + cells.bottom) // 2
        first = bisect_right(kept, cells.top, key=_ROW_NUMBER)
        stop = bisect_left(kept, cells.bottom, key=_ROW_NUMBER)
        if first == stop:
            return None
        index = min(bisect_left(kept, half, first, stop, key=_ROW_NUMBER), stop - 1)
        upper_part = self._room_needed(cells._replace(top=kept[index].i))
        fits = row_bytes(self._problem, kept[index]) + upper_part <= self._room
        return self._take(index) if fits else None

    def _take(self, index: int) -> Row:
        self._kept_bytes -= row_bytes(self._problem, self._kept[index])
        return self._kept.pop(index)

    def _sweep(self, start: Row, goal: Row, cells: Block, meeting: int | None) -> int:
        """Keep some rows that two sweeps pass, and return the index of the one where they meet."""
        problem, needed = self._problem, self._room_needed(cells)
        # Kept rows give back the room that they borrowed, if the recursion needs it after all.
        fits = self._kept_bytes + needed <= self._room
        self._kept = [row for row in self._kept if fits and row.i < goal.i]
        spare = room_for_kept_rows(self._room - self._count_kept(), needed)
        # With k rows kept, the rest of the work takes about 1/k of the sweeps' time.
        rows_kept = 1 + spare / (problem.column_bytes * (cells.high - cells.low + 1))
        closing = Closing(problem, start, goal, self.best, spare, self._narrow, meeting)
        with self._stage(cells, 0.9 / (1 + 1 / rows_kept)):
            above, below = closing.run()
        del closing  # which still holds the rows
        self.best, below[-1] = problem.crossings(above.pop(), below[-1])
        index = len(self._kept) + len(below) - 1
        self.keep(KeptRows(above, below))
        return index

    def _count_kept(self) -> int:
        self._kept_bytes = sum(row_bytes(self._problem, row) for row in self._kept)
        return self._kept_bytes

    def _room_needed(self, cells: Block) -> int:
        width = min(cells.high - cells.low, cells.last - cells.first) + 1
        return recursion_bytes(self._problem, cells.bottom - cells.top, width)

    def _suffixes_at(self, above: Row, below: Row) -> Row:
        """Carry suffix scores up to a kept row. With `best` known, few diagonals are left."""
        problem, band = self._problem, None
        while between := problem.rows_between(above, below):
            band = problem.band(above, below, self.best, band)
            rows = min(step_rows(problem, band.width, between), between)
            below = problem.up(below, rows, band, above)
            problem.meter.report(0)
        return problem.crossings(above, below)[1]

    def _stage(self, cells: Block, share: float) -> AbstractContextManager[None]:
        """For the progress bar: this share of the work on these rows, among all that are left."""
        return self._problem.meter.stage(share * (cells.bottom - cells.top) / max(cells.bottom, 1))
