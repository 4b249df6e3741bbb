"""Chains: diagonal runs that rise together in both sequences."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from hirsch.anchors.index import LETTER, AnchorRuns
from hirsch.kernels import kernel

#: A start and an end.
Span: TypeAlias = tuple[int, int]

#: The columns of a run that hold its place in x and in y.
IN_X, IN_Y = 0, 1

#: `chain_runs` links runs that are at most this far apart, and on diagonals this near.
LONGEST_LINK, WIDEST_SHIFT = 2000, 300

_SHIFT_PENALTY = LETTER // 32


class Chain:
    """Runs that do not overlap, and span `x[top:bottom]` and `y[left:right]`.

    A run may hold mismatches. On the other strand, `top` and `bottom` are negative: see `index`.
    """

    __slots__ = ("bottom", "left", "right", "runs", "top")

    def __init__(self, runs: AnchorRuns) -> None:
        self.runs = runs
        (top, left, _, _), (i, j, length, _) = runs[0].tolist(), runs[-1].tolist()
        self.top: int = top
        self.left: int = left
        self.bottom: int = i + length
        self.right: int = j + length

    @classmethod
    def of(cls, runs: AnchorRuns) -> "Chain | None":
        return cls(runs) if len(runs) else None

    @classmethod
    def joined(cls, parts: Iterable[AnchorRuns]) -> "Chain":
        """These runs in order, each less what overlaps an earlier one."""
        runs = np.concatenate(list(parts))
        overlaps = np.zeros(len(runs), np.int64)
        reached = np.maximum.accumulate(runs[:-1, :2] + runs[:-1, 2:3])
        overlaps[1:] = (reached - runs[1:, :2]).max(axis=1, initial=0)
        return cls(_parts_of(runs, overlaps, runs[:, 2]) if overlaps.any() else runs)

    @property
    def is_reverse(self) -> bool:
        return self.top < 0

    @property
    def x_span(self) -> Span:
        """Where it lies on the forward strand of x."""
        return forward(self.top, self.bottom)

    @property
    def size(self) -> int:
        return self.right - self.left

    @property
    def weight(self) -> float:
        """About how many of its letters are alike, and single-copy in both sequences."""
        return int(self.runs[:, 3].sum()) / LETTER

    def holes(self) -> NDArray[np.int64]:
        """The letters of x and of y between each run and the next."""
        return self.runs[1:, :2] - self.runs[:-1, :2] - self.runs[:-1, 2:3]

    def within(self, spans: Sequence[Span], side: int) -> "Chain | None":
        """The part that lies in these spans of x or y, which are in order and apart."""
        edges = np.array(spans, np.int64).reshape(-1, 2)
        starts, ends = self.runs[:, side], self.runs[:, side] + self.runs[:, 2]
        firsts = ends.searchsorted(edges[:, 0], "right")
        counts = np.maximum(starts.searchsorted(edges[:, 1]) - firsts, 0)
        numbers = np.repeat(firsts - counts.cumsum() + counts, counts) + np.arange(counts.sum())
        runs = self.runs[numbers]
        limits = np.repeat(edges, counts, axis=0) - runs[:, side, None]
        return Chain.of(_parts_of(runs, *limits.clip(0, runs[:, 2:3]).T))

    def split(self, is_break: NDArray[np.bool_]) -> list["Chain"]:
        """Cut at each hole that is marked."""
        if not is_break.any():
            return [self]
        edges = [0, *(np.flatnonzero(is_break) + 1).tolist(), len(self.runs)]
        return [Chain(self.runs[first:stop]) for first, stop in pairwise(edges)]

    def solid(self, shortest_hole: int, side: int) -> list[Span]:
        """The spans of x's forward strand, or of y, that lie between holes of this size."""
        starts, ends = self.runs[:, side], self.runs[:, side] + self.runs[:, 2]
        holes = np.flatnonzero(starts[1:] - ends[:-1] >= shortest_hole)
        firsts, lasts = [int(starts[0]), *starts[holes + 1].tolist()], ends[holes].tolist()
        return list(map(forward, firsts, [*lasts, int(ends[-1])]))

    def x_at(self, j: int) -> int:
        """The place in x that faces place `j` of y, or else the end of the run before it."""
        number = max(int(self.runs[:, 1].searchsorted(j)) - 1, 0)
        i, start, length, _ = self.runs[number].tolist()
        return int(i + min(max(j - start, 0), length))


def forward(start: int, end: int) -> Span:
    """A span of either strand, as one of the forward strand."""
    return (start, end) if start >= 0 else (-end, -start)


def mirrored(runs: AnchorRuns) -> AnchorRuns:
    """The same pairs of letters, read along the other strand of both sequences."""
    runs = runs[::-1].copy()
    runs[:, :2] = -runs[:, :2] - runs[:, 2:3]
    return runs


def chain_runs(
    runs: AnchorRuns,
    groups: NDArray[np.int64] | None = None,
    *,
    lightest: float = 0,
    shortest: int = 0,
) -> Iterator[Chain]:
    """Links runs across small indels. Chains may overlap each other.

    Only runs of one group are linked. A chain is left out unless it weighs `lightest` and has
    `shortest` letters in its runs.
    """
    if not len(runs):
        return
    order = np.argsort(runs[:, 1], kind="stable")
    runs = runs[order]
    groups = (runs[:, 0] < 0).astype(np.int64) if groups is None else groups[order]
    ends, scratch = np.empty(len(runs), np.int64), np.empty(7 * len(runs), np.int64)
    kernel().link_runs(runs, groups, (LONGEST_LINK, WIDEST_SHIFT, _SHIFT_PENALTY), scratch, ends)
    is_kept = np.bincount(ends, runs[:, 3]) >= lightest * LETTER
    is_kept &= np.bincount(ends, runs[:, 2]) >= shortest
    kept = np.flatnonzero(is_kept[ends])
    kept = kept[np.argsort(ends[kept], kind="stable")]
    runs, ends = runs[kept], ends[kept]
    # A link may overlap the run before it, but always reaches beyond.
    goes_on = ends[1:] == ends[:-1]
    overlaps = np.zeros(len(runs), np.int64)
    overlaps[1:] = (runs[:-1, :2] + runs[:-1, 2:3] - runs[1:, :2]).max(axis=1, initial=0) * goes_on
    if len(runs):
        yield from Chain(_parts_of(runs, overlaps, runs[:, 2])).split(~goes_on)


def cut_runs(runs: AnchorRuns, letters: NDArray[np.int64]) -> tuple[AnchorRuns, AnchorRuns]:
    """So many of the first letters of each run, and the rest of those that have more."""
    return _parts_of(runs, 0 * letters, letters), _parts_of(runs, letters, runs[:, 2])


def _parts_of(runs: AnchorRuns, starts: NDArray[np.int64], ends: NDArray[np.int64]) -> AnchorRuns:
    """Letters `start:end` of each run, if there are any, with their share of its weight."""
    parts = runs.copy()
    parts[:, :2] += starts[:, None]
    parts[:, 2] = ends - starts
    parts[:, 3] = runs[:, 3] * (parts[:, 2] / runs[:, 2])
    return parts[parts[:, 2] > 0]
