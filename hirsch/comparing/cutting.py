"""Cuts a leg into blocks, so that exact alignment takes a bounded time for each letter.

The engine aligns similar letters in short stretches between its own cut points, however long the
block. Where differences are dense it can prove none, and its band is as wide as their cost. So a
block ends wherever that cost would pass a limit. Only the letters decide, not the scoring.
"""

import math
from collections.abc import Iterator
from typing import TypeAlias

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

_Numbers: TypeAlias = NDArray[np.int64]


def cuts(window: Chain, x: Genome, y: Genome) -> list[tuple[int, int]]:
    """The cells at which blocks meet, in one window of a leg. Each is the middle of a match."""
    if window.size + window.bottom - window.top <= _WIDEST_BAND:
        return []
    matches = Matches(window, x, y)
    if len(matches.rows) < 2:
        return []
    i, j, lengths = matches.rows.T
    spent, load = _costs_up_to(matches)
    at_start, at_end = (_single_copy_letters(window, each) for each in (j, j + lengths))
    levels = (spent - each // _LETTERS_TO_PAY for each in (at_start, at_end))
    free = _likely_cut_points(*levels)
    # The longest match is the safest place for a cut, above all among single-copy anchors.
    safety = lengths + (at_end - at_start)
    chosen = [
        match
        for at in np.flatnonzero(np.diff(load[free]) > _WIDEST_BAND).tolist()
        for match in _even_cuts(int(free[at]), int(free[at + 1]), load, safety)
    ]
    halves = lengths[chosen] // 2
    return list(zip((i[chosen] + halves).tolist(), (j[chosen] + halves).tolist(), strict=True))


def _costs_up_to(matches: Matches) -> tuple[_Numbers, _Numbers]:
    """For each match: the cost of the holes before it, and the same with long gaps discounted."""
    costs = matches.holes.sum(axis=1) + _GAP_OPEN
    is_level = matches.mismatches >= 0
    costs[is_level] = np.minimum(costs, _MISMATCH * matches.mismatches)[is_level]
    is_related = is_level & (2 * matches.mismatches < matches.holes[:, 0])
    is_long_gap = (costs > WIDEST_SHIFT) & ~is_related
    loads = np.where(is_long_gap, costs * _WIDEST_BAND // _MOST_GAP_LETTERS, costs)
    return np.append(0, costs.cumsum()), np.append(0, loads.cumsum())


def _likely_cut_points(at_start: _Numbers, at_end: _Numbers) -> _Numbers:
    """The first and last match, and those before which all levels are above all that follow."""
    before = np.minimum.accumulate(np.append(at_start[0], at_end[:-1]))
    after = np.maximum.accumulate(np.append(at_start[1:], at_end[-1])[::-1])[::-1]
    middle = (at_start + at_end) // 2
    is_free = np.minimum(before, middle) >= np.maximum(after, middle)
    is_free[[0, -1]] = True
    return np.flatnonzero(is_free)


def _even_cuts(first: int, last: int, load: _Numbers, safety: _Numbers) -> Iterator[int]:
    """Matches between these two that share out the load about evenly, each the safest near by."""
    while (rest := int(load[last] - load[first])) > _WIDEST_BAND and last - first > 1:
        share = rest // math.ceil(rest / _WIDEST_BAND)
        near = load[first] + np.array([share * 7 // 8, min(share * 9 // 8, _WIDEST_BAND) + 1])
        start, stop = load.searchsorted(near).tolist()
        stop = min(max(stop, first + 2), last)
        start = min(max(start, first + 1), stop - 1)
        yield (first := start + int(safety[start:stop].argmax()))


def _single_copy_letters(chain: Chain, columns: _Numbers) -> _Numbers:
    """How many of the chain's letters before each column lie in runs of single-copy anchors."""
    _, starts, lengths, weights = chain.runs.T
    # Differences break k-mers, so a run with a third of its full weight counts in full.
    counted = np.minimum(lengths, 3 * weights // LETTER)
    numbers = np.maximum(starts.searchsorted(columns, "right") - 1, 0)
    inside = (columns - starts[numbers]).clip(0, lengths[numbers])
    before = counted.cumsum() - counted
    return np.asarray(before[numbers] + inside * counted[numbers] // lengths[numbers])
