"""Looks closely into the holes of a chain, for what the sparse anchors of the whole have missed.

Within a hole k-mers can be short and dense, and a repeat of the genome is mostly single.
"""

from bisect import bisect_left
from collections.abc import Iterator

import numpy as np

from hirsch.anchors.chains import IN_X, IN_Y, Chain, Span, chain_runs, forward
from hirsch.anchors.index import Index
from hirsch.comparing.anchoring import LIGHTEST, Anchoring
from hirsch.comparing.genome import Genome
from hirsch.comparing.matches import Matches
from hirsch.comparing.tiling import SMALLEST_HOLE
from hirsch.resources.progress import Meter


def chains_in_holes(window: Chain, x: Genome, y: Genome, anchoring: Anchoring) -> list[Chain]:
    """In order: more of the window's own chain, and small inversions."""
    matches = Matches(window, x, y)
    sizes = matches.holes.min(axis=1)
    # Unrelated letters differ three times in four, and related ones far less often.
    is_unexplained = (matches.mismatches < 0) | (3 * matches.mismatches > sizes)
    chosen = np.flatnonzero((sizes >= SMALLEST_HOLE) & is_unexplained)
    starts, ends = matches.hole_starts[chosen], (matches.hole_starts + matches.holes)[chosen]
    found = []
    for (top, left), (bottom, right) in zip(starts.tolist(), ends.tolist(), strict=True):
        found += _in_order(_chains_in((top, bottom), (left, right), x, y), top, bottom, left, right)
    return [
        each
        for each in found
        if each.is_reverse == window.is_reverse or anchoring.is_single_copy(*each.x_span)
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


def _chains_in(down: Span, across: Span, x: Genome, y: Genome) -> Iterator[Chain]:
    (low, high), (left, right) = forward(*down), across
    index = Index(lambda start, end: x.letters(low + start, low + end), high - low, 1, Meter())
    starts = range(left, right, index.shape.piece)
    pieces = ((index.sample(index.piece_at(y.letters, start, right)), start) for start in starts)
    runs = np.concatenate([index.runs(*piece) for piece in pieces])
    runs[:, 0] += np.where(runs[:, 0] < 0, -low, low)
    yield from chain_runs(runs, lightest=LIGHTEST * 3 / 4)


def _in_order(chains: Iterator[Chain], top: int, bottom: int, left: int, right: int) -> list[Chain]:
    """Heaviest first, each chain takes what it can of a hole, and leaves one on each side."""
    taken: list[Chain] = []
    # The corners at which each hole starts and ends, in turn.
    rows, columns = [top, bottom], [left, right]
    for whole in sorted(chains, key=lambda chain: -chain.weight):
        at = bisect_left(columns, (whole.left + whole.right) // 2, 1, len(columns) - 1)
        if at % 2 == 0:
            continue
        down, across = (rows[at - 1], rows[at]), (columns[at - 1], columns[at])
        is_turned = whole.is_reverse != (top < 0)
        part = whole.within([across], IN_Y)
        chain = part and part.within([(-down[1], -down[0]) if is_turned else down], IN_X)
        if not chain or chain.weight < LIGHTEST * 3 / 4:
            continue
        start, end = (-chain.bottom, -chain.top) if is_turned else (chain.top, chain.bottom)
        before, after = (
            (start - down[0], chain.left - across[0]),
            (down[1] - end, across[1] - chain.right),
        )
        # As among tiles, a light chain must lie near a neighbour, and an inversion fill its hole.
        if is_turned:
            is_believed = 3 * chain.size >= min(down[1] - down[0], across[1] - across[0])
        else:
            is_believed = min(max(before), max(after)) <= chain.weight**2
        if is_believed:
            taken.insert(at // 2, chain)
            rows[at:at], columns[at:at] = (start, end), (chain.left, chain.right)
    return taken
