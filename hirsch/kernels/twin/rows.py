"""Reading scores out of rows of steps."""

import numpy as np
from numpy.typing import NDArray

from hirsch.kernels.interface import NO_SCORE, Profile, Row
from hirsch.scoring import Gaps

_CHUNK = 1 << 12


def scores_of(row: Row) -> NDArray[np.int64]:
    scores = row.steps.cumsum(dtype=np.int64)
    scores += row.score - scores[0]
    return scores


def viable(
    above: Profile, below: Profile, shift: int, least: int, steepest: int, low: int, high: int
) -> tuple[int, int]:
    upper, lower = scores_of(above.row), scores_of(below.row)

    def first_viable(start: int, stop: int, direction: int) -> int:
        while (stop - start) * direction >= 0:
            k = start + direction * np.arange(min(_CHUNK, abs(stop - start) + 1))
            shortfall = least - _read(above, upper, k) - _read(below, lower, shift - k)
            if shortfall.min() <= 0:
                return int(k[np.argmax(shortfall <= 0)])
            start = int(k[-1]) + direction * -(-int(shortfall[-1]) // steepest)
        return start

    if low > high:
        return low, high
    low = min(first_viable(low, high, 1), high + 1)
    return low, first_viable(high, low, -1)


def _read(
    profile: Profile, scores: NDArray[np.int64], diagonals: NDArray[np.int64]
) -> NDArray[np.int64]:
    offset = diagonals + (profile.row.i - profile.row.first)
    inside = np.minimum(np.maximum(offset, 0), len(scores) - 1)
    beyond = (offset - inside) * np.where(offset < 0, profile.fall, profile.rise)
    return profile.weight * (scores[inside] + beyond)


def meet(above: Row, below: Row, n: int, gaps: Gaps) -> tuple[int, int, int]:
    first = max(above.first, n - below.first - len(below.steps) + 1)
    last = min(above.first + len(above.steps) - 1, n - below.first)
    if first > last:
        return NO_SCORE, first, last
    upper = slice(first - above.first, last - above.first + 1)
    lower = slice(n - last - below.first, n - first - below.first + 1)
    total = scores_of(above)[upper] + scores_of(below)[lower][::-1]
    # A vertical gap that crosses the row was opened on both sides, but opens once.
    refund = np.zeros_like(total)
    for gap, downs, ups in zip(gaps, above.gap_steps, below.gap_steps, strict=False):
        saved = (downs - above.steps)[upper] + (ups - below.steps)[lower][::-1]
        np.maximum(refund, saved - gap.open, out=refund)
    total += refund
    best = int(total.max())
    return best, first + int(total.argmax()), last - int(total[::-1].argmax())


def peak(row: Row, double_slope: int) -> tuple[int, int]:
    tilted = 2 * scores_of(row) - double_slope * np.arange(row.first, row.first + len(row.steps))
    best = int(tilted.argmax())
    return int(tilted[best]), row.first + best
