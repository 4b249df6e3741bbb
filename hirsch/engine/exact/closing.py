"""A forward and a reverse row close in on each other, and prune each other as they go."""

import threading
from typing import NamedTuple

from hirsch.engine.exact.plan import row_bytes
from hirsch.engine.problem import Problem
from hirsch.engine.proof.band import NarrowBand
from hirsch.engine.steps import Steps, pipeline_threads, run_both, step_rows, whole_strips
from hirsch.kernels.interface import Row

DOWN, UP = 0, 1

#: A step with fewer cells is done before its band could be narrowed.
_WORTH_NARROWING = 1 << 23


class KeptRows(NamedTuple):
    """Rows of prefix scores and of suffix scores, each in the order of its sweep."""

    above: list[Row]
    below: list[Row]


class Closing:
    """Sweeps two rows until they meet, on the diagonals where a path can still score `floor`.

    They meet near the row `meeting`, or else halfway. Neither sweep waits for the other: an older
    row from the far side only prunes less.
    """

    def __init__(
        self,
        problem: Problem,
        above: Row,
        below: Row,
        floor: int,
        spare: int,
        narrow: NarrowBand | None,
        meeting: int | None,
    ) -> None:
        self._problem, self._floor, self._narrow = problem, floor, narrow
        self._ends = [above, below]
        self._band = problem.band(above, below, floor)
        self._widths, self._cells = [min(self._band.width, problem.n + 1)] * 2, 0
        between = problem.rows_between(above, below)
        down = (between + 1) // 2 if meeting is None else meeting - above.i
        self._rows_left = [down, between - down]
        self._keepers = [
            Keeper(problem, row, spare * rows // max(between, 1))
            for row, rows in zip(self._ends, self._rows_left, strict=True)
        ]
        # Neither half may pass a power of two, or the recursion would go deeper than planned.
        self._movable = max((1 << (between - 1).bit_length()) // 2 - down, 0)
        has_two_sweeps = all(self._rows_left)
        if meeting is not None:
            self._movable = between if problem.threads > 1 and has_two_sweeps else 0
        halves = [(problem.threads + 1) // 2, max(problem.threads // 2, 1)]
        self._threads = halves if has_two_sweeps else [problem.threads] * 2
        self._lock = threading.Lock()

    def run(self) -> KeptRows:
        """Sweeps, and returns the rows that were kept from above and from below.

        Each list has as many passed rows as fit `spare`, and then the row where they met.
        """
        run_both(self._problem, self._sweep(DOWN), self._sweep(UP), self._cells_left())
        return KeptRows(self._rows_of(DOWN), self._rows_of(UP))

    def _cells_left(self) -> int:
        return sum(self._rows_left[side] * self._widths[side] for side in (DOWN, UP)) // 2

    def _rows_of(self, side: int) -> list[Row]:
        return [*self._keepers[side].rows, self._problem.stored(self._ends[side])]

    def _sweep(self, side: int) -> Steps:
        problem, threads = self._problem, self._threads[side]
        while rows := self._claim(side):
            row, far, band = self._ends[side], self._ends[1 - side], self._band
            if self._narrow and rows * band.width >= _WORTH_NARROWING:
                band = self._narrow.between(row, rows, far, self._floor, band, backward=side == UP)
            self._widths[side] = width = min(band.width, problem.n + 1)
            advance = problem.down if side == DOWN else problem.up
            self._ends[side] = advance(row, rows, band, far, pipeline_threads(threads, rows, width))
            del row, far
            self._cells += rows * width + 1
            yield self._cells / (self._cells + self._cells_left())

    def _claim(self, side: int) -> int:
        """Narrows the band, and gives this side its next rows: in the end, some of the other's."""
        problem, left = self._problem, self._rows_left
        with self._lock:
            if not left[side]:
                moved = whole_strips(min(left[1 - side] // 2, self._movable))
                left[side], left[1 - side] = moved, left[1 - side] - moved
                self._movable -= moved
            if not left[side]:
                return 0
            above, below = self._ends
            if self._cells:
                self._band = problem.band(above, below, self._floor, self._band)
            self._keepers[side].offer(self._ends[side], left[side])
            between = problem.rows_between(above, below)
            rows = step_rows(problem, self._band.width, between, self._threads[side])
            rows = min(rows, left[side])
            left[side] -= rows
            return rows


class Keeper:
    """Keeps passed rows, as evenly spaced as its room allows."""

    def __init__(self, problem: Problem, start: Row, room: int) -> None:
        self.rows: list[Row] = []
        self._problem, self._last, self._room = problem, start.i, room

    def offer(self, row: Row, rows_to_go: int) -> None:
        size = row_bytes(self._problem, row)
        is_due = (row.i - self._last) * self._room >= rows_to_go * size
        if row.i > self._last and is_due and size <= self._room:
            self.rows.append(self._problem.stored(row))
            self._last, self._room = row.i, self._room - size
