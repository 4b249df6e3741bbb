"""A forward and a reverse row close in on each other, and prune each other as they go."""

import math
from functools import partial

from hirsch.engine.partner import Partner
from hirsch.engine.plan import LONGEST_STEP, row_bytes
from hirsch.engine.problem import Band, Problem
from hirsch.engine.tolls import Tolls
from hirsch.kernels.interface import Row

#: Every kernel's strips divide this many rows.
_GRAIN = 1536

#: A sweep returns to Python after about this many bytes of cells, so that Ctrl-C is heard.
_STEP_BYTES, _TWIN_STEP_BYTES = 1 << 31, 1 << 24

#: Waking a thread takes as long as computing a few million cells.
WORTH_A_THREAD = 1 << 24
_PIPELINE_WIDTH = 1 << 13


def close_in(
    problem: Problem, above: Row, below: Row, floor: int, spare: int, tolls: Tolls | None
) -> tuple[list[Row], list[Row]]:
    """Sweep both rows until they meet, on the diagonals where a path can still score `floor`.

    Each list ends with the row where they met. Before it come as many passed rows as fit `spare`.
    """
    uppers, lowers = Keeper(problem, above, spare // 2), Keeper(problem, below, spare // 2)
    band, done = problem.all_diagonals, 0
    with Partner() as partner:
        while between := problem.rows_between(above, below):
            band = problem.band(above, below, floor, band)
            uppers.offer(above, between // 2)
            lowers.offer(below, between // 2)
            rows = min(step_rows(problem, band.width, between), (between + 1) // 2)
            bands = tolls.bands(above, below, rows, floor, band) if tolls else (band, band)
            width = _width(problem, bands)
            problem.meter.report(done / (done + between * width / 2))
            above, below = _advance(problem, above, below, bands, rows, partner)
            done += 2 * rows * width
    return [*uppers.rows, problem.stored(above)], [*lowers.rows, problem.stored(below)]


def step_rows(problem: Problem, width: int, between: int) -> int:
    """Short steps prune sooner and leave thinner pieces; long ones need fewer calls."""
    width = min(width, problem.n + 1)
    rows = min(max(math.isqrt(1_000_000 * between // width), 2 * _GRAIN), LONGEST_STEP)
    limit = _TWIN_STEP_BYTES if problem.kernel.name == "numpy" else _STEP_BYTES
    rows = min(rows, limit // (width * problem.column_bytes))
    return rows // _GRAIN * _GRAIN or rows // 128 * 128 or max(rows, 1)


def pipeline_threads(threads: int, rows: int, width: int) -> int:
    """How many threads one sweep can keep busy, each a strip behind the one before."""
    if rows * width < WORTH_A_THREAD:
        return 1
    return max(min(threads, width // _PIPELINE_WIDTH), 1)


def _width(problem: Problem, bands: tuple[Band, Band]) -> int:
    return min(max(bands[0].width, bands[1].width), problem.n + 1)


def _advance(
    problem: Problem, above: Row, below: Row, bands: tuple[Band, Band], rows: int, partner: Partner
) -> tuple[Row, Row]:
    width = _width(problem, bands)
    rows_up = min(rows, problem.rows_between(above, below) - rows)
    threads_up = problem.threads // 2
    threads = [
        pipeline_threads(each, rows, width) for each in (problem.threads - threads_up, threads_up)
    ]
    down = partial(problem.down, above, rows, bands[0], below, threads[0])
    up = partial(problem.up, below, rows_up, bands[1], above, threads[1])
    if not rows_up:
        return down(), below
    if problem.threads > 1 and rows_up * width >= WORTH_A_THREAD:
        return partner.run_both(down, up)
    return down(), up()


class Keeper:
    """Keeps passed rows, as evenly spaced as its room allows."""

    def __init__(self, problem: Problem, start: Row, room: int) -> None:
        self.rows: list[Row] = []
        self._problem, self._last, self._room = problem, start.i, room

    def offer(self, row: Row, rows_to_go: int) -> None:
        size = row_bytes(self._problem, row)
        # Rows get narrower as the band closes, so those to come will take less than this one.
        is_due = (row.i - self._last) * self._room >= rows_to_go * size * 2 // 3
        if row.i > self._last and is_due and size <= self._room:
            self.rows.append(self._problem.stored(row))
            self._last, self._room = row.i, self._room - size
