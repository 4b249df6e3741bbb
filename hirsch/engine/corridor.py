"""A floor under the optimum: the gain of the best path in a corridor along a chain of anchors.

Any real path gives a floor. The closer it is to the optimum, the narrower the band that the exact
sweeps need; a poor one costs time, never correctness.
"""

import numpy as np

from hirsch.engine.anchors import Anchors, Positions
from hirsch.engine.chain import chain, unskipped
from hirsch.engine.closing import step_rows
from hirsch.engine.modes import GLOBAL, Mode
from hirsch.engine.problem import Band, Problem

#: A matrix this small is swept whole, and a band this small is not worth anchors.
_SMALL_MATRIX, _SMALL_BAND = 1 << 20, 1 << 25
_SHORT = 1 << 15
_STEP = 4096

#: With no anchors between them, two points whose diagonals differ by more are joined by a line.
_WIDEST = 1 << 14

_NO_ANCHORS = Anchors(np.empty(0, np.int64), np.empty(0, np.int64))


def find_floor(problem: Problem, mode: Mode) -> int:
    m, n, gains = problem.m, problem.n, problem.gains
    # Two gaps, or as much skipping as the mode allows, make a path too.
    floor = -2 * gains.gap_open
    if mode != GLOBAL:
        floor = gains.free * (m + n) if mode.skips_y else gains.free * m - gains.gap_open
    if m * n <= _SMALL_MATRIX:
        return floor
    has_words = problem.x.itemsize == 1
    if mode == GLOBAL and (m < _SHORT or not has_words):
        floor = max(floor, _follow(problem, _NO_ANCHORS))
        if m * problem.band(problem.origin, problem.origin, floor).width <= _SMALL_BAND:
            return floor
    anchors = chain(problem, mode) if has_words else _NO_ANCHORS
    if mode == GLOBAL:
        return max(floor, _follow(problem, anchors))
    if not len(anchors.i):
        return floor
    i, j = anchors
    top, left = np.subtract((i[0], j[0]), unskipped(mode, i[0], j[0])).tolist()
    bottom, right = np.add((i[-1], j[-1]), unskipped(mode, m - i[-1], n - j[-1])).tolist()
    part = problem.on(problem.x[top:bottom], problem.y[left:right])
    skipped = m + n - part.m - part.n
    return max(floor, _follow(part, Anchors(i - top, j - left)) + gains.free * skipped)


def _follow(problem: Problem, anchors: Anchors) -> int:
    i = np.concatenate(([0], anchors.i, [problem.m]))
    j = np.concatenate(([0], anchors.j, [problem.n]))
    row = problem.origin
    for bottom, low, high, last in zip(*_steps(i, j), strict=True):
        while rows := min(bottom - row.i, step_rows(problem, high - low, problem.m)):
            row = problem.sweep(
                problem.forward, row, problem.block(row, rows, Band(low, high), last)
            )
        problem.meter.report(row.i / problem.m)
    return problem.meet(row, problem.origin)


def _steps(i: Positions, j: Positions) -> list[list[int]]:
    """For each stretch of rows: its last row, its diagonals, and its last column."""
    down, across = np.diff(i), np.diff(j)
    # Between anchors, a path wanders by about the two-thirds power of the distance.
    margin = 16 + (np.minimum(down, across) ** (2 / 3) / 2).astype(np.int64)
    diagonal = j - i
    low = np.minimum(diagonal[:-1], diagonal[1:]) - margin
    high = np.maximum(diagonal[:-1], diagonal[1:]) + margin
    wide = np.flatnonzero(high - low > 256)
    cuts = np.unique(np.concatenate((np.arange(0, i[-1], _STEP), i[wide], i[wide + 1], i[-1:])))
    # The links that a stretch touches, from the first that ends in it to the last that starts in it.
    first = np.searchsorted(i[1:], cuts[:-1], "right")
    last = np.searchsorted(i[:-1], cuts[1:], "left") - 1
    first[0], last[-1] = 0, len(down) - 1
    lows = np.minimum(np.minimum.reduceat(low, first)[:], low[last])
    highs = np.maximum(np.maximum.reduceat(high, first), high[last])
    return [each.tolist() for each in (cuts[1:], lows, highs, j[last + 1] + margin[last])]
