"""The gain of the best path in a narrow corridor along a chain of anchors or the diagonal."""

from typing import Any, NamedTuple

import numpy as np

from hirsch.anchors.unique import Anchors, Positions
from hirsch.engine.problem import Band, Problem
from hirsch.engine.steps import Steps, run_both, step_rows
from hirsch.kernels.interface import Row
from hirsch.scoring import gap_cost

_STEP = 4096

#: Starting a row takes as long as this many of its cells.
_ROW_CELLS = 2500


class _Stretch(NamedTuple):
    """Some rows of the corridor, with their diagonals and their first and last column."""

    rows: int
    low: int
    high: int
    first: int
    last: int


def corridor_gain(problem: Problem, anchors: Anchors) -> int:
    if not (problem.m and problem.n):
        return -gap_cost(problem.gains.gaps, problem.m + problem.n)
    i = np.concatenate(([0], anchors.i, [problem.m]))
    j = np.concatenate(([0], anchors.j, [problem.n]))
    stretches = _stretches(i, j)
    work = np.cumsum([each.rows * (each.high - each.low + _ROW_CELLS) for each in stretches])
    half = int(np.searchsorted(work, work[-1] // 2)) + 1
    rows = [problem.origin, problem.origin]
    downs = _sweep(problem, stretches[:half], rows, backward=False)
    ups = _sweep(problem, stretches[half:][::-1], rows, backward=True)
    run_both(problem, downs, ups, work[-1] // 2)
    # Between unrelated stretches, one deletion and one insertion may beat any corridor.
    return max(problem.meet(*rows), -2 * problem.gains.gap_open)


def diagonal_work(problem: Problem) -> float:
    """The work of a corridor with no anchors."""
    m, n = problem.m, problem.n
    return float(m * (abs(m - n) + 2 * _margin(m, n)) * problem.cell_work)


def _sweep(
    problem: Problem, stretches: list[_Stretch], ends: list[Row], *, backward: bool
) -> Steps:
    """Moves the first of the `ends` down, or the second up."""
    grid, row = problem.backward if backward else problem.forward, problem.origin
    for height, low, high, first, last in stretches:
        bottom, edge = row.i + height, problem.n - first if backward else last
        while rows := min(bottom - row.i, step_rows(problem, high - low, problem.m)):
            block = problem.block(row, rows, Band(low, high), edge, backward=backward)
            ends[backward] = row = problem.sweep(grid, row, block)
            yield 1 - problem.rows_between(*ends) / problem.m


def _margin(down: Any, across: Any) -> Any:
    """How many diagonals the corridor adds on each side.

    Between anchors, a path wanders by about the two-thirds power of the distance.
    """
    return 16 + (np.minimum(down, across) ** (2 / 3) / 2).astype(np.int64)


def _stretches(i: Positions, j: Positions) -> list[_Stretch]:
    down, across = np.diff(i), np.diff(j)
    margin = _margin(down, across)
    diagonal = j - i
    low = np.minimum(diagonal[:-1], diagonal[1:]) - margin
    high = np.maximum(diagonal[:-1], diagonal[1:]) + margin
    wide = np.flatnonzero(high - low > 256)
    cuts = np.array(sorted({*range(0, i[-1], _STEP), *i[wide], *i[wide + 1], i[-1]}))
    # The first and last link that each stretch touches.
    first = np.searchsorted(i[1:], cuts[:-1], "right")
    last = np.searchsorted(i[:-1], cuts[1:], "left") - 1
    first[0], last[-1] = 0, len(down) - 1
    lows = np.minimum(np.minimum.reduceat(low, first), low[last])
    highs = np.maximum(np.maximum.reduceat(high, first), high[last])
    columns = j[first] - margin[first], j[last + 1] + margin[last]
    return list(map(_Stretch, *(each.tolist() for each in (np.diff(cuts), lows, highs, *columns))))
