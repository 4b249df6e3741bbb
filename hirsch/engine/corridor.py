"""A floor under the optimum: the gain of the best path in a corridor along a chain of anchors.

Any real path gives a floor. The closer it is to the optimum, the narrower the band that the exact
sweeps need; a poor one costs time, never correctness.
"""

from typing import NamedTuple

import numpy as np

from hirsch.engine.anchors import Anchors, Positions
from hirsch.engine.chain import chain, unskipped
from hirsch.engine.closing import step_rows
from hirsch.engine.hops import hop_along
from hirsch.engine.modes import GLOBAL, Mode
from hirsch.engine.problem import Band, Problem
from hirsch.kernels.interface import NO_SCORE

#: A matrix this small is swept whole, and a band this small is not worth anchors.
_SMALL_MATRIX, _SMALL_BAND = 1 << 20, 1 << 25
_SHORT = 1 << 15
_STEP = 4096

_LONG_GAP = 200

_NO_ANCHORS = Anchors(np.empty(0, np.int64), np.empty(0, np.int64))


class Floor(NamedTuple):
    """The gain of a real path, and roughly how many letters it has in long gaps."""

    gain: int
    in_long_gaps: int = 0


def find_floor(problem: Problem, mode: Mode) -> Floor:
    m, n, gains = problem.m, problem.n, problem.gains
    # Two gaps, or as much skipping as the mode allows, make a path too.
    floor = -2 * gains.gap_open
    if mode != GLOBAL:
        floor = gains.free * (m + n) if mode.skips_y else gains.free * m - gains.gap_open
    if m * n <= _SMALL_MATRIX:
        return Floor(floor)
    if mode == GLOBAL and m < _SHORT:
        floor = max(floor, _follow(problem, _NO_ANCHORS))
        if m * problem.band(problem.origin, problem.origin, floor).width <= _SMALL_BAND:
            return Floor(floor)
    elif mode == GLOBAL and problem.costs:
        with problem.meter.stage(0):
            if (gain := hop_along(problem, problem.costs)) != NO_SCORE:
                return Floor(gain)
    anchors = chain(problem, mode) if problem.x.itemsize == 1 else _NO_ANCHORS
    if mode != GLOBAL and not len(anchors.i):
        return Floor(floor)
    i, j = anchors
    if mode != GLOBAL:
        top, left = np.subtract((i[0], j[0]), unskipped(mode, i[0], j[0])).tolist()
        bottom, right = np.add((i[-1], j[-1]), unskipped(mode, m - i[-1], n - j[-1])).tolist()
        problem = problem.on(problem.x[top:bottom], problem.y[left:right])
        i, j = i - top, j - left
    gain = _follow(problem, Anchors(i, j)) + gains.free * (m + n - problem.m - problem.n)
    jumps = np.abs(np.diff(j - i, prepend=0, append=problem.n - problem.m))
    return Floor(max(floor, gain), int(jumps[jumps > _LONG_GAP].sum()))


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
    # The first and last link that each stretch touches.
    first = np.searchsorted(i[1:], cuts[:-1], "right")
    last = np.searchsorted(i[:-1], cuts[1:], "left") - 1
    first[0], last[-1] = 0, len(down) - 1
    lows = np.minimum(np.minimum.reduceat(low, first), low[last])
    highs = np.maximum(np.maximum.reduceat(high, first), high[last])
    return [each.tolist() for each in (cuts[1:], lows, highs, j[last + 1] + margin[last])]
