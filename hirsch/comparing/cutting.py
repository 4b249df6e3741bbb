"""Cuts a piece into blocks, so that exact alignment takes a bounded time for each letter.

The engine aligns similar letters in short stretches between its own cut points, however long the
block. Where differences are dense it can prove none, and its band is as wide as their cost. So a
block ends wherever that cost would pass a limit. Only the letters decide, not the scoring.
"""

import numpy as np
from numpy.typing import NDArray

from hirsch.anchors.chains import WIDEST_SHIFT, Chain
from hirsch.anchors.index import LETTER
from hirsch.comparing.genome import Genome
from hirsch.comparing.matches import Matches
from hirsch.comparing.thresholds import LARGEST_HOLE

# Costs are counted in diagonals of the band, about as the `genome` preset has them.
_MISMATCH, _GAP_OPEN = 7, 12

#: The most that the differences between two of the engine's cut points may cost.
_WIDEST_BAND = 2500

#: Gaps too long for a chain's link are counted apart, and may have this many letters in all.
_MOST_GAP_LETTERS = 2 * LARGEST_HOLE

#: So many single-copy letters outweigh one diagonal's cost, in the engine's proof of cut points.
_LETTERS_TO_PAY = 3


def cuts(window: Chain, x: Genome, y: Genome) -> list[tuple[int, int]]:
    """The cells at which blocks meet, in one window of a piece. Each is the middle of a match."""
    if window.size + window.bottom - window.top <= _WIDEST_BAND:
        return []
    matches = Matches(window, x, y)
    if len(matches.rows) < 2:
        return []
    i, j, lengths = matches.rows.T
    costs = matches.holes.sum(axis=1) + _GAP_OPEN
    is_level = matches.mismatches >= 0
    costs[is_level] = np.minimum(costs, _MISMATCH * matches.mismatches)[is_level]
    is_related = is_level & (2 * matches.mismatches < matches.holes[:, 0])
    is_long = (costs > WIDEST_SHIFT) & ~is_related
    spent = np.concatenate(([0], costs.cumsum()))
    load = np.where(is_long, costs * _WIDEST_BAND // _MOST_GAP_LETTERS, costs)
    load = np.concatenate(([0], load.cumsum()))
    at_start, at_end = (_single_copy_letters(window, each) for each in (j, j + lengths))

    # As in the engine, a match is a cut point if all levels before it are above all that follow.
    high, low = (spent - each // _LETTERS_TO_PAY for each in (at_start, at_end))
    before = np.minimum.accumulate(np.concatenate((high[:1], low[:-1])))
    after = np.maximum.accumulate(np.concatenate((high[1:], low[-1:]))[::-1])[::-1]
    middle = (high + low) // 2
    is_free = np.minimum(before, middle) >= np.maximum(after, middle)
    is_free[[0, -1]] = True
    free = np.flatnonzero(is_free)

    # The longest match is the safest place for a cut, above all among single-copy anchors.
    quality = lengths + (at_end - at_start)
    chosen: list[int] = []
    for at in np.flatnonzero(np.diff(load[free]) > _WIDEST_BAND).tolist():
        first, last = free[at : at + 2].tolist()
        while (rest := int(load[last] - load[first])) > _WIDEST_BAND and last - first > 1:
            share = rest // -(-rest // _WIDEST_BAND)
            stop = int(load.searchsorted(load[first] + min(share * 9 // 8, _WIDEST_BAND), "right"))
            stop = min(max(stop, first + 2), last)
            start = min(
                max(int(load.searchsorted(load[first] + share * 7 // 8)), first + 1), stop - 1
            )
            first = stop - 1 - int(quality[start:stop][::-1].argmax())
            chosen.append(first)
    halves = lengths[chosen] // 2
    return list(zip((i[chosen] + halves).tolist(), (j[chosen] + halves).tolist(), strict=True))


def _single_copy_letters(chain: Chain, columns: NDArray[np.int64]) -> NDArray[np.int64]:
    """How many of the chain's letters before each column lie in runs of single-copy anchors."""
    _, starts, lengths, weights = chain.runs.T
    # Differences break k-mers, so a run with a third of its full weight counts in full.
    counted = np.minimum(lengths, 3 * weights // LETTER)
    numbers = np.maximum(starts.searchsorted(columns, "right") - 1, 0)
    inside = (columns - starts[numbers]).clip(0, lengths[numbers])
    before = counted.cumsum() - counted
    return np.asarray(before[numbers] + inside * counted[numbers] // lengths[numbers])
