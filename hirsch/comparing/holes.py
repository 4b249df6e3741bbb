"""Looks closely into the holes of a chain, for what the sparse anchors of the whole have missed.

Among a few holes k-mers can be short and dense, and a repeat of the genome is mostly single.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hirsch.anchors.chains import IN_X, IN_Y, Chain, chain_runs
from hirsch.anchors.index import Index
from hirsch.comparing.anchoring import Anchoring
from hirsch.comparing.genome import Genome
from hirsch.comparing.matches import Matches
from hirsch.comparing.thresholds import BELIEVED, LIGHTEST, PLAY, SMALLEST_HOLE
from hirsch.resources.progress import Meter

#: Chance has few letters to work with here, so a lighter chain counts.
_LIGHTEST = LIGHTEST * 3 // 4

#: Holes are searched together, about this many letters at a time, with some N between them.
_BATCH, _SPACER = 1 << 14, np.full(SMALLEST_HOLE, ord("N"), np.uint8)


class _Hole(NamedTuple):
    """`x[top:bottom]` and `y[left:right]`."""

    top: int
    left: int
    bottom: int
    right: int

    def is_filled_by(self, chain: Chain) -> bool:
        """Whether a long chain reaches all four edges, as no stray copy of a repeat would."""
        spare = self.bottom - self.top - (chain.bottom - chain.top)
        return chain.size >= BELIEVED and spare + self.right - self.left - chain.size <= 4 * PLAY


def chains_in_holes(window: Chain, x: Genome, y: Genome, anchoring: Anchoring) -> list[Chain]:
    """The chains in a window's holes, in order: more of its own, and small inversions."""
    matches = Matches(window, x, y)
    sizes = matches.holes.min(axis=1)
    # Unrelated letters differ three times in four, and related ones far less often.
    is_unexplained = (matches.mismatches < 0) | (3 * matches.mismatches > sizes)
    corners = np.hstack((matches.hole_starts, matches.hole_starts + matches.holes))
    corners = corners[(sizes >= SMALLEST_HOLE) & is_unexplained]
    batches = (corners[:, 2] - corners[:, 0]).cumsum() // _BATCH
    return [
        chain
        for batch in np.split(corners, np.flatnonzero(np.diff(batches)) + 1)
        for hole, chains in _chains_in(batch, x, y)
        for chain in _in_order(chains, hole)
        if chain.is_reverse == window.is_reverse
        or hole.is_filled_by(chain)
        or anchoring.is_single_copy(*chain.x_span)
    ]


def filled(chain: Chain, found: list[Chain]) -> tuple[Chain, list[Chain]]:
    """The chain with what was found in its holes, and apart from it the inversions among that."""
    if not found:
        return chain, []
    # A run of sparse anchors may pass right over a small inversion.
    edges = [chain.left, *(edge for each in found for edge in (each.left, each.right)), chain.right]
    rest = chain.within(list(zip(edges[::2], edges[1::2], strict=True)), IN_Y) or chain
    runs = np.concatenate([rest.runs, *(c.runs for c in found if c.is_reverse == chain.is_reverse)])
    inversions = [each for each in found if each.is_reverse != chain.is_reverse]
    return Chain.joined([runs[np.argsort(runs[:, 1], kind="stable")]]), inversions


def _chains_in(
    corners: NDArray[np.int64], x: Genome, y: Genome
) -> Iterator[tuple[_Hole, list[Chain]]]:
    """Each of these holes that has any chains, with those."""
    if not len(corners):
        return
    old, rows = _laid_out(x, corners[:, ::2])
    new, columns = _laid_out(y, corners[:, 1::2])
    index = Index(lambda start, end: old[start:end], len(old), 1, Meter())
    step = index.shape.piece
    pieces = ((at, new[at : at + step + index.shape.k - 1]) for at in range(0, len(new), step))
    runs = np.concatenate([index.runs(index.sample(letters), at) for at, letters in pieces])
    holes = columns.searchsorted(runs[:, 1], "right") - 1
    is_own = holes == rows.searchsorted(np.maximum(runs[:, 0], -1 - runs[:, 0]), "right") - 1
    runs, holes = runs[is_own], holes[is_own]
    is_turned = runs[:, 0] < 0
    runs[:, 0] += np.where(is_turned, -1, 1) * (corners[:, 0] - rows)[holes]
    runs[:, 1] += (corners[:, 1] - columns)[holes]
    found: defaultdict[int, list[Chain]] = defaultdict(list)
    lefts = corners[:, 1].tolist()
    for chain in chain_runs(runs, 2 * holes + is_turned, lightest=_LIGHTEST):
        found[bisect_left(lefts, chain.right) - 1].append(chain)
    yield from ((_Hole(*corners[at].tolist()), chains) for at, chains in sorted(found.items()))


def _laid_out(
    genome: Genome, spans: NDArray[np.int64]
) -> tuple[NDArray[np.uint8], NDArray[np.int64]]:
    """The letters of these spans as one sequence, and where each starts in that."""
    first = int(spans[0, 0])
    letters = genome.bases(first, int(spans[-1, 1]))
    parts = [
        part for start, end in (spans - first).tolist() for part in (letters[start:end], _SPACER)
    ]
    sizes = spans[:, 1] - spans[:, 0] + len(_SPACER)
    return np.concatenate(parts), sizes.cumsum() - sizes


def _in_order(chains: list[Chain], hole: _Hole) -> list[Chain]:
    """The chains that are believed in a hole, in the order of y.

    Heaviest first, each chain takes what it can of a hole, and leaves one on each side.
    """
    taken: list[Chain] = []
    holes = [hole]
    for whole in sorted(chains, key=lambda chain: -chain.weight):
        at = bisect_left(holes, (whole.left + whole.right) // 2, key=lambda each: each.right)
        top, left, bottom, right = holes[at]
        is_turned = whole.is_reverse != (top < 0)
        chain = whole.within([(left, right)], IN_Y) if taken else whole
        if taken and chain:
            chain = chain.within([(-bottom, -top) if is_turned else (top, bottom)], IN_X)
        if not chain or chain.weight < _LIGHTEST:
            continue
        start, end = (-chain.bottom, -chain.top) if is_turned else (chain.top, chain.bottom)
        # As among tiles, an inversion must fill much of its hole, and a light chain be near an end.
        if is_turned:
            is_believed = 3 * chain.size >= min(bottom - top, right - left)
        else:
            before, after = (
                max(start - top, chain.left - left),
                max(bottom - end, right - chain.right),
            )
            is_believed = min(before, after) <= chain.weight**2
        if is_believed:
            taken.insert(at, chain)
            holes[at : at + 1] = (
                _Hole(top, left, start, chain.left),
                _Hole(end, chain.right, bottom, right),
            )
    return taken
