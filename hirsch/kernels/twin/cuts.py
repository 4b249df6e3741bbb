"""The cut points of a piece, by its rivals. docs/proofs.md has the proof: "Inside a piece"."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hirsch.kernels.interface import Costs, PieceRules
from hirsch.letters.encoding import Codes
from hirsch.scoring import gap_cost

#: Prices and levels are whole numbers of this fraction of a cost.
SCALE = 64

#: The rate is an edit for every so many letters or more, and need not be many times the guide's.
_SHORTEST, _PLENTY = 4, 4


class Prices(NamedTuple):
    rate: int  # what a detour is charged for each two letters that it passes
    mismatch: int
    gap: int  # the least that a gap costs beyond the charge for its letters


def prices_for(costs: Costs, m: int, n: int, cost: int, width: int) -> Prices:
    """The rate is as high as it can be while chance makes few rivals in a band of this width."""
    gap = gap_cost(costs.gaps, 1)
    edit = min(costs.mismatch, gap)
    by_chance = -(-((width | 1).bit_length() + 1) * edit // (2 * gap))
    plenty = min(m * edit // (_PLENTY * cost + 1), ((n | 1).bit_length() - 1) // 2 + 3)
    rate = min(SCALE * edit // max(by_chance, plenty, _SHORTEST), 2 * SCALE * costs.gap) & -2
    return Prices(rate, SCALE * costs.mismatch, SCALE * gap - rate // 2)


def band_for(costs: Costs, m: int, n: int, cost: int) -> range:
    """The diagonals that a path of this cost can reach: it pays for one gap there and one back."""
    shift, stray = n - m, 0
    while gap_cost(costs.gaps, abs(shift) + stray + 1) + gap_cost(costs.gaps, stray + 1) <= cost:
        stray += 1
    return range(max(min(shift, 0) - stray, -m), min(max(shift, 0) + stray, n) + 1)


def rival_gains(x: Codes, y: Codes, runs: Any, band: range, prices: Prices) -> Any:
    """For each row, the most that stretches off the guide score so far, less a gap for each."""
    own, gains, diagonals = np.full(len(x), -1), np.zeros(len(x) + 1, np.int64), np.array(band)
    for i, j, length in runs.T.tolist():
        own[i : i + length] = range(j, j + length)
    rivals = np.full(len(band), -prices.gap)
    for i, letter in enumerate(x):
        j = i + diagonals
        scores = prices.rate - prices.mismatch * (y.take(j, mode="clip") != letter)
        rivals = np.maximum(rivals, gains[i] - prices.gap) + scores
        rivals[(j < 0) | (j >= len(y)) | (j == own[i])] = -prices.gap
        gains[i + 1] = max(gains[i], rivals.max())
    return gains


def cut_piece(
    rules: PieceRules,
    x: Codes,
    y: Codes,
    guide: NDArray[np.int32],
    cost: int,
    _room: int,
    cuts: NDArray[np.int32],
) -> int:
    m, n, count = len(x), len(y), 0
    band = band_for(rules.costs, m, n, cost)
    prices = prices_for(rules.costs, m, n, cost, min(len(band) - 1, n))
    gains = rival_gains(x, y, guide[:3], band, prices)

    def level(i: Any, j: Any, cost: Any) -> Any:
        return SCALE * cost - prices.rate // 2 * (i + j) + gains[i]

    tops, lefts, lengths, costs = guide.astype(np.int64)
    leaving = np.insert(level(tops + lengths, lefts + lengths, costs), 0, 0)
    returning = np.append(level(tops, lefts, costs), level(m, n, cost))
    lowest = np.minimum.accumulate(leaving)[:-1] - prices.gap
    highest = np.maximum.accumulate(returning[::-1])[::-1][1:]
    for run in np.flatnonzero(lowest > highest):
        steps = np.arange(lengths[run] + 1)
        levels = level(tops[run] + steps, lefts[run] + steps, costs[run])
        held = np.flatnonzero(
            (lowest[run] > levels[1:]) & (levels[:-1] - prices.gap > highest[run])
        )
        if len(held):
            cuts[count] = tops[run] + held[0], lefts[run] + held[0], len(held), costs[run]
            count += 1
    return count
