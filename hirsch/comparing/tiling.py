"""Gives out the letters of both genomes, heaviest chain first. A chain's share is a tile."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hirsch.anchors.chains import IN_X, IN_Y, Chain, Span
from hirsch.anchors.index import LETTER
from hirsch.comparing.coverage import Coverage
from hirsch.comparing.genome import Genome
from hirsch.comparing.thresholds import LIGHTEST, SMALLEST_HOLE


class Tile(NamedTuple):
    """A stretch of a chain that no other interrupts in y."""

    chain: Chain
    own: float  # how much of its weight no heavier chain had in x
    room: int  # its letters and the free ones on either side, in the genome that has more


class Claims:
    """The letters of x or of y that chains have taken."""

    def __init__(self, genome: Genome, side: int) -> None:
        self._genome, self._side = genome, side
        # Adding to a coverage takes time with its size, so each record has its own.
        self._taken: defaultdict[int, Coverage] = defaultdict(Coverage)

    def add(self, chain: Chain, shortest_hole: int = SMALLEST_HOLE) -> None:
        for span in chain.solid(shortest_hole, self._side):
            self._taken[self._genome.number_at(span[0])].add(*span)

    def gaps(self, start: int, end: int) -> list[Span]:
        """What is free of a span of one record."""
        return self._taken[self._genome.number_at(start)].gaps(start, end)

    def room(self, start: int, end: int) -> int:
        """The letters of this span, and the free ones that touch it."""
        low, high = self._genome.bounds(start)
        before, after = self._taken[self._genome.number_at(start)].free_around(start, end)
        return min(after, high) - max(before, low)

    def rest_of(self, chain: Chain | None) -> Chain | None:
        """The part of a chain whose letters are free."""
        if chain is None:
            return None
        span = chain.x_span if self._side == IN_X else (chain.left, chain.right)
        if (free := self.gaps(*span)) == [span]:
            return chain
        if sum(end - start for start, end in free) < LIGHTEST:
            return None
        if self._side == IN_X and chain.is_reverse:
            free = [(-end, -start) for start, end in reversed(free)]
        return chain.within(free, self._side)


def tile(first: Iterable[Chain], chains: list[Chain], x: Genome, y: Genome) -> list[Tile]:
    """The tiles, in the order of y.

    The chains that come `first` take their letters before all others. Then letters go one to one.
    What is left of y goes to extra copies, for which x need not be free.
    """
    in_x, in_y = Claims(x, IN_X), Claims(y, IN_Y)
    chains = [*first, *sorted(chains, key=lambda chain: -chain.weight)]
    shares: list[tuple[Chain, int, bool]] = []
    unfinished = list(enumerate(chains))
    for is_original in True, False:
        waiting, unfinished = unfinished, []
        for number, chain in waiting:
            share = in_x.rest_of(rest) if (rest := in_y.rest_of(chain)) and is_original else rest
            if share and (share is chain or share.weight >= LIGHTEST):
                in_x.add(share)
                in_y.add(share)
                shares.append((share, number, is_original))
            if rest and share is not rest:
                unfinished.append((number, rest))
    return [
        Tile(chain, own, max(in_x.room(*chain.x_span), in_y.room(chain.left, chain.right)))
        for chain, own in (_in_order(shares) if shares else ())
    ]


def _in_order(shares: list[tuple[Chain, int, bool]]) -> Iterator[tuple[Chain, float]]:
    """A chain is cut in two where another fills a hole in it, in either genome."""
    chains, numbers, originals = zip(*shares, strict=True)
    runs, counts = np.concatenate([each.runs for each in chains]), [len(c.runs) for c in chains]
    order = np.argsort(runs[:, 1], kind="stable")
    runs, owners = runs[order], np.repeat(numbers, counts)[order]
    is_original = np.repeat(originals, counts)[order]
    tops, bottoms = runs[:, 0], runs[:, 0] + runs[:, 2]
    middles = np.sort(abs(tops + bottoms)[is_original])
    is_filled = middles.searchsorted(2 * abs(bottoms[:-1])) != middles.searchsorted(
        2 * abs(tops[1:])
    )
    firsts = np.flatnonzero(np.append(True, is_filled | (np.diff(owners) != 0)))
    own = np.add.reduceat(runs[:, 3] * is_original, firsts) / LETTER
    for (first, stop), weight in zip(pairwise([*firsts, len(runs)]), own.tolist(), strict=True):
        yield Chain(runs[first:stop]), weight
