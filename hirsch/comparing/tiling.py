"""Gives each stretch of y to the best of the chains that claim it."""

import heapq
from collections.abc import Iterable, Iterator
from itertools import count, groupby

import numpy as np

from hirsch.comparing.chains import SHORTEST, Chain
from hirsch.comparing.coverage import Coverage
from hirsch.comparing.genome import Genome
from hirsch.engine.guide.anchors import PIECE

#: What a mismatch and an indel take from a chain's length, when copies of a repeat are ranked.
_MISMATCH, _INDEL = 4, 8


def tile(chains: Iterable[Chain], taken: Coverage, x: Genome, y: Genome) -> list[Chain]:
    """Chains that do not overlap in y, in its order. Their letters of y are added to `taken`.

    The best chain goes first, and the others keep what it leaves. A chain's length bounds its
    score, so only those that come to the top have their letters read.
    """
    tiles, order = [], count()
    queue = [(-chain.anchored, next(order), False, chain) for chain in chains]
    heapq.heapify(queue)
    while queue:
        _, _, is_scored, chain = heapq.heappop(queue)
        free = taken.gaps(*chain.y_span)
        if free != [chain.y_span]:
            for part in _long_enough(chain.within(*span) for span in free):
                heapq.heappush(queue, (-part.anchored, next(order), False, part))
        elif not is_scored:
            heapq.heappush(queue, (-_score(chain, x, y), next(order), True, chain))
        else:
            # Another chain may fill a hole. If none does, the parts are joined again later.
            for part in _long_enough(chain.split([number for number, _ in chain.holes(x, y)])):
                taken.add(*part.y_span)
                tiles.append(part)
    return sorted(tiles, key=lambda chain: chain.y_span)


def _long_enough(chains: Iterable[Chain | None]) -> Iterator[Chain]:
    return (chain for chain in chains if chain and chain.anchored >= SHORTEST)


def _score(chain: Chain, x: Genome, y: Genome) -> int:
    differing = 0
    # Runs that lie close together are read at once.
    for _, near in groupby(chain.runs.tolist(), lambda run: run[1] // PIECE):
        runs = list(near)
        (top, left, _), (i, j, length) = runs[0], runs[-1]
        old, new = x.bases(top, i + length), y.bases(left, j + length)
        for i, j, length in runs:
            differing += int(np.count_nonzero(old[i - top :][:length] != new[j - left :][:length]))
    indels = int(np.count_nonzero(np.diff(chain.runs[:, 0] - chain.runs[:, 1])))
    return chain.anchored - _MISMATCH * differing - _INDEL * indels
