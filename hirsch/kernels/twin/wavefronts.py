"""Wavefronts, and the traceback through them. native/wavefront.hpp gives the recurrence."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hirsch.kernels.interface import NOWHERE, Place, Walked, Wave
from hirsch.runs import DELETION, INSERTION, MATCH, MISMATCH, Runs, append

_ANY, _DOWN, _ACROSS = range(3)


def _front(wave: Wave, cost: int) -> Any:
    return wave.fronts[(cost - wave.first_cost) % len(wave.fronts)]


def _gap_fronts(wave: Wave, cost: int, at: Any) -> tuple[Any, Any]:
    """The furthest rows of paths that end going down, and going across."""
    _, gap_open, gap = wave.costs
    opening, extending = _front(wave, cost - gap_open - gap), _front(wave, cost - gap)
    down, across = opening[_ANY, at + 1], opening[_ANY, at - 1]
    if gap_open:
        down = np.maximum(down, extending[_DOWN, at + 1])
        across = np.maximum(across, extending[_ACROSS, at - 1])
    return down + 1, across


def spread(wave: Wave, first: int, last: int, row: int) -> int:
    mismatch, gap_open, gap = wave.costs
    for cost in range(first, last + 1):
        opened, slack = max(cost - gap_open, 0) // gap, (wave.bound - cost) // gap
        low = max(-opened, wave.target - slack, wave.low + 1)
        high = min(opened, wave.target + slack, wave.low + wave.fronts.shape[2] - 2)
        diagonals = np.arange(low, high + 1)
        at = diagonals - wave.low
        down, across = _gap_fronts(wave, cost, at)
        rows = np.maximum(np.maximum(down, across), _front(wave, cost - mismatch)[_ANY, at] + 1)
        if cost == 0:
            rows[diagonals == 0] = 0
        _slide(wave, rows, diagonals)
        front = _front(wave, cost)
        front[:] = NOWHERE
        front[:, at] = (rows, down, across) if gap_open else rows
        if front[_ANY, wave.target - wave.low] >= row:
            return cost
    return -1


def _slide(wave: Wave, rows: NDArray[np.int32], diagonals: NDArray[np.int64]) -> None:
    x, y = wave.x[::-1], wave.y[::-1]
    moving = np.flatnonzero(rows >= 0)
    while len(moving):
        i = rows[moving]
        j = i + diagonals[moving]
        inside = (i < len(x)) & (j < len(y))
        moving = moving[inside][x[i[inside]] == y[j[inside]]]
        rows[moving] += 1


def descend(
    wave: Wave, stop_cost: int, diagonal_first: bool, place: Place, runs: Runs, count: int
) -> Walked:
    mismatch, gap_open, gap = wave.costs
    i, j, kind, cost = place
    while i + j > 0 and cost > stop_cost:
        at = j - i - wave.low
        # Each column that an optimal path can take next, with the cost that it leaves.
        gaps, pairs = [], []
        for option, side, letters_left in ((DELETION, 0, i), (INSERTION, 1, j)):
            whole = cost + (gap_open if kind == option else 0)
            if letters_left and whole >= gap and i <= _gap_fronts(wave, whole, at)[side]:
                gaps.append((option, whole - gap_open - gap))
        if i and j and wave.x[-i] == wave.y[-j]:
            if i <= _front(wave, cost)[_ANY, at]:
                pairs.append((MATCH, cost))
        elif i and j and i - 1 <= _front(wave, cost - mismatch)[_ANY, at]:
            pairs.append((MISMATCH, cost - mismatch))
        kind, cost = (pairs + gaps if diagonal_first else gaps + pairs)[0]
        count = append(runs, count, kind, 1)
        i, j = i - (kind != INSERTION), j - (kind != DELETION)
    return i, j, kind, cost, count
