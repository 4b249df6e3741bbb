"""Chains: diagonal runs that rise together in one record of x and one strand of a record of y."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hirsch.comparing.coverage import Span
from hirsch.comparing.genome import Genome
from hirsch.engine.guide.anchors import Positions
from hirsch.engine.guide.orientation import SMALLEST_HOLE

#: Less than this is not told from chance, and makes no block.
SHORTEST = 32

#: A hole with fewer comes of sampling, or of a repeat that has too many copies to give anchors.
_FEW_MISMATCHES = 25

#: `chain_runs` links runs that are at most this far apart, and on diagonals this near.
_LONGEST_LINK, _WIDEST_SHIFT = 10_000, 100

#: How many earlier runs of each band of diagonals a run looks back at.
_LOOKBACK = 6


class Hole(NamedTuple):
    """The letters between two runs: `x[top:bottom]` and `y[left:right]`."""

    top: int
    bottom: int
    left: int
    right: int


class Chain:
    """`runs` are rows of (i, j, length) that do not overlap. A run may hold mismatches.

    The chain spans `x[top:bottom]` and `y[left:right]`, in the positions of `Genome`.
    """

    __slots__ = ("bottom", "left", "right", "runs", "top")

    def __init__(self, runs: Positions) -> None:
        self.runs = runs
        (top, left, _), (i, j, length) = runs[0].tolist(), runs[-1].tolist()
        self.top: int = top
        self.left: int = left
        self.bottom: int = i + length
        self.right: int = j + length

    @property
    def is_reverse(self) -> bool:
        return self.left < 0

    @property
    def y_span(self) -> Span:
        """Where it lies on the forward strand of y."""
        return (-self.right, -self.left) if self.is_reverse else (self.left, self.right)

    @property
    def size(self) -> int:
        return self.right - self.left

    @property
    def anchored(self) -> int:
        """The letters in its runs."""
        return int(self.runs[:, 2].sum())

    def mirrored(self) -> "Chain":
        """The same pairs of letters, read along the other strand of both genomes."""
        runs = self.runs[::-1].copy()
        runs[:, :2] = -runs[:, :2] - runs[:, 2:]
        return Chain(runs)

    def within(self, start: int, end: int) -> "Chain | None":
        """The part that lies in this span of y's forward strand."""
        low, high = (-end, -start) if self.is_reverse else (start, end)
        starts = self.runs[:, 1]
        first = max(int(starts.searchsorted(low, "right")) - 1, 0)
        runs = self.runs[first : starts.searchsorted(high)].copy()
        runs[:, 2] = np.minimum(runs[:, 2], high - runs[:, 1])
        runs = _trimmed(runs, low - runs[:, 1])
        return Chain(runs) if len(runs) else None

    def then(self, other: "Chain") -> "Chain":
        """This chain, and the part of the other that lies beyond its end in both genomes."""
        overlaps = np.maximum(self.bottom - other.runs[:, 0], self.right - other.runs[:, 1])
        return Chain(np.concatenate((self.runs, _trimmed(other.runs, overlaps))))

    def holes(self, x: Genome, y: Genome) -> Iterator[tuple[int, Hole]]:
        """Each hole that may hide a rearrangement, and the number of the run that follows it."""
        if len(self.runs) == 1:
            return
        starts, ends = self.runs[1:, :2], self.runs[:-1, :2] + self.runs[:-1, 2:]
        for number in np.flatnonzero((starts - ends).max(axis=1) >= SMALLEST_HOLE).tolist():
            (top, left), (bottom, right) = ends[number].tolist(), starts[number].tolist()
            is_level = bottom - top == right - left
            if not is_level or _mismatches(x, y, top, left, right - left) >= _FEW_MISMATCHES:
                yield number + 1, Hole(top, bottom, left, right)

    def split(self, numbers: list[int]) -> list["Chain"]:
        """Cut before each of these runs."""
        return [Chain(runs) for runs in np.split(self.runs, numbers)] if numbers else [self]


def _mismatches(x: Genome, y: Genome, i: int, j: int, length: int) -> int:
    """How many pairs differ along one diagonal."""
    return int(np.count_nonzero(x.bases(i, i + length) != y.bases(j, j + length)))


def _trimmed(runs: Positions, letters: Positions) -> Positions:
    """Each run less so many of its first letters, if any are left."""
    runs = runs + np.maximum(letters, 0)[:, None] * np.array([1, 1, -1])
    return runs[runs[:, 2] > 0]


def chain_runs(runs: Positions, x: Genome, y: Genome) -> Iterator[Chain]:
    """Links runs, given in the order of j, across small indels. Chains may overlap in y."""
    scores, before = _best_links(runs, x, y)
    used = bytearray(len(runs))
    for last in np.argsort(np.negative(scores), kind="stable").tolist():
        if scores[last] < SHORTEST:
            return
        numbers = []
        while last >= 0 and not used[last]:
            used[last] = True
            numbers.append(last)
            last = before[last]
        if numbers and scores[numbers[0]] - (scores[last] if last >= 0 else 0) >= SHORTEST:
            own = runs[numbers[::-1]]
            if len(own) > 1:
                overlaps = (own[:-1, :2] + own[:-1, 2:] - own[1:, :2]).max(axis=1)
                own = _trimmed(own, np.concatenate(([0], overlaps)))
            yield Chain(own)


def _best_links(runs: Positions, x: Genome, y: Genome) -> tuple[list[int], list[int]]:
    """For each run, the score of the best chain that ends with it, and the run before it there."""
    scores: list[int] = []
    before: list[int] = []
    bands: defaultdict[int, list[tuple[int, int, int]]] = defaultdict(list)
    for number, row in enumerate(runs):
        i, j, length = row.tolist()
        x_first, y_first = x.bounds(i)[0], y.bounds(j)[0]
        best, link, band = length, -1, (i - j) // _WIDEST_SHIFT
        for near in band - 1, band, band + 1:
            for other, bottom, right in bands.get(near, ()):
                down, across = i - bottom, j - right
                shift, between = abs(down - across), min(down, across)
                is_near = shift <= _WIDEST_SHIFT and between <= _LONGEST_LINK
                if not is_near or bottom <= x_first or right <= y_first:
                    continue
                own = length + min(between, 0)
                score = scores[other] + own - (shift and 4 + shift // 8) - max(between, 0) // 256
                if own > 0 and score > best:
                    best, link = score, other
        scores.append(best)
        before.append(link)
        bands[band] = [*bands[band][1 - _LOOKBACK :], (number, i + length, j + length)]
    return scores, before
