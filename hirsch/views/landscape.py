"""A long path seen from afar: its course, its identity along x, and its largest gaps.

Positions count letters from the start of the alignment.
"""

import heapq
import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hirsch.paths import runs as run_codes
from hirsch.paths.ambiguity import Kinds
from hirsch.paths.runs import DELETION, INSERTION, MATCH, MISMATCH, Runs

#: The weight of a column. The sum climbs through a gap, even one spread among chance matches, and
#: falls where the sequences are related. A gap ends where the sum has fallen far enough.
_OWN_GAP, _MISMATCH, _ANY_OTHER = 3, 1, -1
_DEEPEST_DIP = 80


class Gap(NamedTuple):
    """A place where one sequence has `size` more letters than the other."""

    size: int
    kind: int
    x_start: int
    x_end: int
    y_start: int
    y_end: int


class _Ends(NamedTuple):
    """For each run of a chunk: its kind and length, and the running totals where it ends."""

    kinds: NDArray[np.int64]
    lengths: NDArray[np.int64]
    columns: NDArray[np.int64]
    matches: NDArray[np.int64]
    x: NDArray[np.int64]
    y: NDArray[np.int64]


def _ends(runs: Runs) -> Iterator[_Ends]:
    passed = [0, 0, 0, 0]
    for kinds, lengths in run_codes.chunks(runs):
        counted = True, kinds == MATCH, kinds != INSERTION, kinds != DELETION
        sums = [n + (lengths * mask).cumsum() for n, mask in zip(passed, counted, strict=True)]
        passed = [total[-1] for total in sums]
        yield _Ends(kinds, lengths, *sums)


def course(runs: Runs, points: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """x and y at the start, and at up to so many evenly spaced columns."""
    length = sum(run_codes.totals(runs))
    marks = np.linspace(0, length, min(points, length) + 1).round().astype(np.int64)
    x, y = np.zeros((2, len(marks)), np.int64)
    for ends in _ends(runs):
        here = (marks > ends.columns[0] - ends.lengths[0]) & (marks <= ends.columns[-1])
        run = ends.columns.searchsorted(marks[here])
        short = ends.columns[run] - marks[here]
        x[here] = ends.x[run] - short * (ends.kinds[run] != INSERTION)
        y[here] = ends.y[run] - short * (ends.kinds[run] != DELETION)
    return x, y


def identity_along(
    runs: Runs, windows: int, ambiguous: Iterable[tuple[NDArray[np.int64], Kinds]] = ()
) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """The edges of up to so many equal windows of x, and the share of matches in their columns.

    The `ambiguous` pairs, as `Slice` gives them, do not count. A window of nothing else has NaN.
    """
    totals = run_codes.totals(runs)
    length = sum(totals) - totals[INSERTION]
    edges = np.linspace(0, length, max(min(windows, length), 1) + 1).round().astype(np.int64)
    columns, matches = np.zeros((2, len(edges)), np.int64)
    passed = 0
    for ends in _ends(runs):
        here = (edges > passed) & (edges <= ends.x[-1])
        run = ends.x.searchsorted(edges[here])
        short = ends.x[run] - edges[here]
        columns[here] = ends.columns[run] - short
        matches[here] = ends.matches[run] - short * (ends.kinds[run] == MATCH)
        passed = ends.x[-1]
    columns[-1] = sum(totals)  # insertions at the very end join the last window
    matches, columns = np.diff(matches), np.maximum(np.diff(columns), 1)
    for places, kinds in ambiguous:
        window = edges.searchsorted(places, "right") - 1
        columns -= np.bincount(window, minlength=len(columns))
        matches -= np.bincount(window[kinds == MATCH], minlength=len(columns))
    return edges, matches / np.where(columns, columns, np.nan)


def largest_gaps(runs: Runs, count: int) -> list[Gap]:
    """Up to `count` of the largest gaps, the largest first.

    Where opening a gap costs little, chance matches cut a long one into many runs. These count
    as the one gap that they are.
    """
    gaps = (gap for kind in (DELETION, INSERTION) for gap in _gaps(runs, kind) if gap.size > 0)
    return heapq.nlargest(count, gaps, key=lambda gap: gap.size)


def _gaps(runs: Runs, kind: int) -> Iterator[Gap]:
    """Each climb of the running weight, from where it starts to its highest point."""
    foot = peak = math.inf
    start = end = 0, 0
    for length, height, x, y in _runs_of(runs, kind):
        before = height - _OWN_GAP * length
        if before <= max(foot, peak - _DEEPEST_DIP):
            yield _gap(kind, start, end)
            start = (x - length, y) if kind == DELETION else (x, y - length)
            foot = peak = before
        if height > peak:
            peak, end = height, (x, y)
    yield _gap(kind, start, end)


def _runs_of(runs: Runs, kind: int) -> Iterator[tuple[int, ...]]:
    """The length of each run of this kind, and the running weight, x and y at its end."""
    weights, height = np.full(4, _ANY_OTHER), 0
    weights[[MISMATCH, kind]] = _MISMATCH, _OWN_GAP
    for ends in _ends(runs):
        heights = height + (weights[ends.kinds] * ends.lengths).cumsum()
        height = heights[-1]
        fields = ends.lengths, heights, ends.x, ends.y
        yield from zip(*(memoryview(field[ends.kinds == kind]) for field in fields), strict=True)


def _gap(kind: int, start: tuple[int, int], end: tuple[int, int]) -> Gap:
    more_in_x = (end[0] - start[0]) - (end[1] - start[1])
    size = more_in_x if kind == DELETION else -more_in_x
    return Gap(size, kind, start[0], end[0], start[1], end[1])
