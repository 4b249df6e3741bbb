"""The sweep, a row at a time on whole scores, and the traceback through a traced block.

With o the cost of opening a gap, and gap letters free:

    down[i][j]   = max(down[i-1][j],   best[i-1][j] - o)
    across[i][j] = max(across[i][j-1], best[i][j-1] - o)
    best[i][j]   = max(best[i-1][j-1] + gain(x[i], y[j]), down[i][j], across[i][j])
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hirsch.kernels.interface import (
    NO_SCORE,
    Block,
    Ends,
    FreeEnds,
    Grid,
    Lanes,
    Place,
    Row,
    Walked,
)
from hirsch.kernels.twin.rows import scores_of
from hirsch.runs import DELETION, INSERTION, MATCH, MISMATCH, Runs, append


def sweep(
    grid: Grid,
    row: Row,
    block: Block,
    steps: Lanes,
    gap_steps: Lanes,
    threads: int,
    trace: Lanes | None,
    free_ends: FreeEnds | None,
) -> int:
    x, y = _letters(grid)
    o = grid.gap_open
    starts, stops, free_gain, best_stops = free_ends or (Ends.FIXED, Ends.FIXED, 0, np.empty(0))
    best_stops[:] = NO_SCORE
    best, down, known = _first_row(row, block, o)

    def floor(i: int, left: int, right: int) -> NDArray[np.int64]:
        return free_gain * np.arange(i + left, i + right + 1)

    def extend(i: int, right: int) -> None:
        """Continue row i by a horizontal gap."""
        added = slice(known + 1 - block.first, right + 1 - block.first)
        best[added] = best[known - block.first] - o
        if starts == Ends.ANYWHERE:
            best[added] = np.maximum(best[added], floor(i, known + 1, right))
        down[added] = best[added] - o

    for i in range(block.top, block.bottom):
        left, right = block.left(i), block.right(i + 1)
        if right > known:
            extend(i, right)
        known = right
        span = slice(left - block.first, right + 1 - block.first)
        above, vertical = best[span], down[span]
        here = vertical.copy()
        np.maximum(here[1:], above[:-1] + _gains(grid, x[i], y[left:right]), out=here[1:])
        if starts == Ends.ANYWHERE:
            np.maximum(here, floor(i + 1, left, right), out=here)
        elif starts == Ends.EDGE and left == 0:
            here[0] = max(here[0], free_gain * (i + 1))
        across = np.maximum.accumulate(here[:-1]) - o
        np.maximum(here[1:], across, out=here[1:])
        if trace is not None:
            stored = _traced(block, trace)[i - block.top, :, : right - left]
            stored[0], stored[1] = vertical[1:] - above[:-1] + o, across - above[:-1] + o
        if stops == Ends.ANYWHERE:
            best_stops[i - block.top] = (here - floor(i + 1, left, right)).max()
        elif stops == Ends.EDGE and right == len(y):
            best_stops[i - block.top] = here[-1] - free_gain * (i + 1 + right)
        best[span] = here
        np.maximum(vertical, here - o, out=vertical)

    extend(block.bottom, block.last)
    at = block.left(block.bottom) - block.first
    steps[at:] = np.diff(best[at:], prepend=best[at])
    gap_steps[at:] = steps[at:] + (down[at:] - best[at:] + o)
    return int(best[at])


def _first_row(row: Row, block: Block, o: int) -> tuple[NDArray[np.int64], NDArray[np.int64], int]:
    """`best`, and `down` for the next row, over the block's columns; and the last that is known."""
    best, down = np.zeros((2, block.last - block.first + 1), np.int64)
    scores = scores_of(row)
    given = slice(block.first - row.first, block.right(block.top) + 1 - row.first)
    count = len(scores[given])
    if not count:
        best[0], down[0] = scores[-1] - o, scores[-1] - 2 * o
        return best, down, block.first
    best[:count] = scores[given]
    down[:count] = scores[given] - o + (row.gap_steps[given] - row.steps[given])
    return best, down, block.first + count - 1


def walk(
    grid: Grid,
    block: Block,
    trace: Lanes,
    diagonal_first: bool,
    place: Place,
    runs: Runs,
    count: int,
) -> Walked:
    x, y = _letters(grid)
    traced = _traced(block, trace)
    i, j, kind, score = place
    while i > block.top:
        gains = {gap: 0 if kind == gap else -grid.gap_open for gap in (DELETION, INSERTION)}
        kind = DELETION
        if j > block.left(i - 1):
            down, across = traced[i - 1 - block.top, :, j - 1 - block.left(i - 1)].tolist()
            pair = MATCH if x[i - 1] == y[j - 1] else MISMATCH
            gains[pair] = int(_gains(grid, x[i - 1], y[j - 1]))
            worth = {DELETION: down, INSERTION: across, pair: 0}
            order = (pair, DELETION, INSERTION) if diagonal_first else (DELETION, INSERTION, pair)
            kind = max(order, key=lambda option: worth[option] + gains[option])
        count = append(runs, count, kind, 1)
        i, j, score = i - (kind != INSERTION), j - (kind != DELETION), score + gains[kind]
    return i, j, kind, score, count


def _letters(grid: Grid) -> tuple[Any, Any]:
    return (grid.x[::-1], grid.y[::-1]) if grid.reverse else (grid.x, grid.y)


def _gains(grid: Grid, letter: Any, others: Any) -> Any:
    if grid.table is None:
        return (others == letter) * (grid.match - grid.mismatch) + grid.mismatch
    return grid.table[letter][others]


def _traced(block: Block, trace: Lanes) -> Lanes:
    """For each cell, what going down and going across are worth beside the diagonal neighbour."""
    rows = block.bottom - block.top
    width = min(block.high - block.low + 1, block.last - block.first)
    return trace[: rows * 2 * width].reshape(rows, 2, width)
