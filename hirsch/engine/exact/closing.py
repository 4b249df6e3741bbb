"""A forward and a reverse row close in on each other, and prune each other as they go."""

import math
import threading
from collections.abc import Iterator
from functools import partial
from itertools import zip_longest
from typing import NamedTuple, TypeAlias

from hirsch.engine.exact.plan import LONGEST_STEP, row_bytes
from hirsch.engine.problem import Problem
from hirsch.engine.proof.band import NarrowBand
from hirsch.engine.workers import run_jobs
from hirsch.kernels.interface import Row
from hirsch.resources.progress import Meter

#: After each step of a sweep, yields the share of the work that is done.
Steps: TypeAlias = Iterator[float]

DOWN, UP = 0, 1

#: A step is a whole number of a kernel's strips. The bit-parallel kernel has the tallest.
_BIT_GRAIN, _GRAIN = 1536, 384

#: A sweep returns to Python after about this many bytes of cells, so that Ctrl-C is heard.
_STEP_BYTES, _TWIN_STEP_BYTES = 1 << 31, 1 << 24

#: Waking a thread takes as long as computing a few million cells.
WORTH_A_THREAD = 1 << 24
_PIPELINE_WIDTH = 1 << 13

#: A step with fewer cells is done before its band could be narrowed.
_WORTH_NARROWING = 1 << 23


class KeptRows(NamedTuple):
    """Rows of prefix scores and of suffix scores, each in the order of its sweep."""

    above: list[Row]
    below: list[Row]


def run_both(problem: Problem, downs: Steps, ups: Steps, cells: int) -> None:
    """Runs two sweeps towards each other: on a thread each if that pays, or else in turns."""

    def run(steps: Steps, meter: Meter) -> None:
        for share in steps:
            meter.report(share)

    if problem.threads > 1 and cells >= 2 * WORTH_A_THREAD:
        run_jobs([(1, partial(run, downs)), (1, partial(run, ups))], 2, problem.meter)
    else:
        run(map(max, zip_longest(downs, ups, fillvalue=0.0)), problem.meter)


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
        """Each list has as many passed rows as fit `spare`, and then the row where they met."""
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
                moved = min(left[1 - side] // 2, self._movable) // _BIT_GRAIN * _BIT_GRAIN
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


def step_rows(
    problem: Problem, width: int, between: int, threads: int = 1, *, coarse: bool = False
) -> int:
    """Short steps prune sooner and leave thinner pieces; long ones need fewer calls.

    Threads that share a step wait for each other at its end, so theirs are longer. So are the
    shortest steps of a `coarse` sweep, which has more to do between them.
    """
    width = max(min(width, problem.n + 1), 1)
    grain = _BIT_GRAIN if coarse or problem.forward.letter_bits else _GRAIN
    rows = min(max(threads * math.isqrt(1_000_000 * between // width), 2 * grain), LONGEST_STEP)
    limit = _TWIN_STEP_BYTES if problem.kernel.name == "numpy" else _STEP_BYTES
    rows = min(rows, limit // (width * problem.column_bytes))
    return rows // grain * grain or rows // 128 * 128 or max(rows, 1)


def pipeline_threads(threads: int, rows: int, width: int) -> int:
    """How many threads one sweep can keep busy, each a strip behind the one before."""
    if rows * width < WORTH_A_THREAD:
        return 1
    return max(min(threads, width // _PIPELINE_WIDTH), 1)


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
