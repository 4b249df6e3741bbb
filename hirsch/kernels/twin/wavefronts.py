"""Wavefronts, and the traceback through them. native/wavefront.hpp gives the recurrence."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hirsch.kernels.interface import (
    NOWHERE,
    PieceRules,
    Place,
    Walked,
    Wave,
    gap_states,
    saved_openings,
)
from hirsch.letters.encoding import Codes
from hirsch.letters.iupac import IS_AMBIGUOUS
from hirsch.paths.runs import DELETION, INSERTION, MATCH, MISMATCH, Runs, append, ends_in, extend
from hirsch.scoring import gap_cost

_ANY = 0

#: Matches are counted this many letters at a time.
_STRIDE = np.arange(16)


def _front(wave: Wave, cost: int) -> Any:
    return wave.fronts[(cost - wave.first_cost) % len(wave.fronts)]


def _gap_fronts(wave: Wave, piece: int, cost: int, at: Any) -> tuple[Any, Any]:
    """The furthest rows of paths that end going down, and going across, in one gap piece."""
    gap = wave.costs.gaps[piece]
    opening, extending = _front(wave, cost - sum(gap)), _front(wave, cost - gap.extend)
    down, across = opening[_ANY, at + 1], opening[_ANY, at - 1]
    if wave.costs.gap_open:
        down = np.maximum(down, extending[1 + 2 * piece, at + 1])
        across = np.maximum(across, extending[2 + 2 * piece, at - 1])
    return down + 1, across


def spread(wave: Wave, first: int, last: int, row: int) -> int:
    mismatch, gaps = wave.costs
    for cost in range(first, last + 1):
        opened = max(max(cost - gap.open, 0) // gap.extend for gap in gaps)
        slack = (wave.bound - cost) // wave.costs.gap
        low = max(-opened, wave.target - slack, wave.low + 1)
        high = min(opened, wave.target + slack, wave.low + wave.fronts.shape[2] - 2)
        diagonals = np.arange(low, high + 1)
        at = diagonals - wave.low
        planes = [each for piece in range(len(gaps)) for each in _gap_fronts(wave, piece, cost, at)]
        rows = np.max([_front(wave, cost - mismatch)[_ANY, at] + 1, *planes], axis=0)
        if cost == 0:
            rows[diagonals == 0] = 0
        _slide(wave, rows, diagonals)
        front = _front(wave, cost)
        front[:] = NOWHERE
        front[:, at] = (rows, *planes) if gap_states(gaps) else rows
        if front[_ANY, wave.target - wave.low] >= row:
            return cost
    return -1


def _slide(wave: Wave, rows: NDArray[np.int32], diagonals: NDArray[np.int64]) -> None:
    x, y = wave.x[::-1], wave.y[::-1]
    moving = np.flatnonzero(rows >= 0)
    while len(moving):
        i = rows[moving, None] + _STRIDE
        j = i + diagonals[moving, None]
        equal = (i < len(x)) & (j < len(y))
        equal[equal] = x[i[equal]] == y[j[equal]]
        rows[moving] += equal.cumprod(axis=1).sum(axis=1)
        moving = moving[equal.all(axis=1)]


def descend(
    wave: Wave, stop_cost: int, diagonal_first: bool, place: Place, runs: Runs, count: int
) -> Walked:
    mismatch, pieces = wave.costs
    i, j, cost = place
    while i + j > 0 and cost > stop_cost:
        at = j - i - wave.low
        # Each column that an optimal path can take next, with the cost that it leaves.
        gaps, pairs = [], []
        for option, side, letters_left in ((DELETION, 0, i), (INSERTION, 1, j)):
            length = ends_in(runs, count, option)
            for piece, saved in enumerate(saved_openings(pieces, length)):
                whole = cost + saved
                may_pay = letters_left and whole >= sum(pieces[piece])
                if may_pay and i <= _gap_fronts(wave, piece, whole, at)[side]:
                    paid = gap_cost(pieces, length + 1) - gap_cost(pieces, length)
                    gaps.append((option, cost - paid))
        if i and j and wave.x[-i] == wave.y[-j]:
            if i <= _front(wave, cost)[_ANY, at]:
                pairs.append((MATCH, cost))
        elif i and j and i - 1 <= _front(wave, cost - mismatch)[_ANY, at]:
            pairs.append((MISMATCH, cost - mismatch))
        kind, cost = (pairs + gaps if diagonal_first else gaps + pairs)[0]
        count = append(runs, count, kind, 1)
        i, j = i - (kind != INSERTION), j - (kind != DELETION)
    return i, j, cost, count


def short_pieces(
    rules: PieceRules,
    x: Codes,
    y: Codes,
    corners: NDArray[np.int64],
    bounds: NDArray[np.int64] | None,
    room: int,
    runs: Runs,
    count: int,
) -> tuple[int, int, int, int]:
    """By wavefronts alone. The compiled kernel's other methods only save calls from Python."""
    costs, diagonal_first, cells = rules.costs, rules.diagonal_first, 0
    depth, planes, total = costs.depth, 1 + 2 * gap_states(costs.gaps), 0
    highest = math.isqrt(room // 4 // planes * costs.gap) - depth - 8 * costs.gap
    for piece in range(len(corners) - 1):
        (top, left), (bottom, right) = corners[piece : piece + 2].tolist()
        m, n = bottom - top, right - left
        # Each front takes as long as a row of a sweep, so more fronts than rows would not pay.
        bound = min(highest, m + n + depth) if bounds is None else int(bounds[piece])
        if not costs.gap * abs(n - m) <= bound <= highest:
            return piece, total, count, cells
        # Wavefronts know no ambiguity codes. That is harmless only where both sides are equal.
        may_have_codes = rules.table is not None and bounds is not None and bound
        if may_have_codes and any(
            IS_AMBIGUOUS[each].any() for each in (x[top:bottom], y[left:right])
        ):
            return piece, total, count, cells
        shape = bound + depth + 1, planes, bound // costs.gap + 6
        fronts = np.full(shape, NOWHERE, np.int32)
        low = (n - m - shape[2]) // 2
        wave = Wave(x[top:bottom], y[left:right], costs, n - m, bound, fronts, -depth, low)
        if (cost := spread(wave, 0, bound, m)) < 0:
            return piece, total, count, cells
        own = np.empty(2 * min(m, n, cost) + 2, np.uint32)
        own = own[: descend(wave, -1, diagonal_first, Place(m, n, cost), own, 0)[-1]]
        if count + len(own) > len(runs):
            return piece, total, count, cells
        total, count, cells = total + cost, extend(runs, count, own), cells + cost * shape[2]
    return len(corners) - 1, total, count, cells
