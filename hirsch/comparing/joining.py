"""Joins chains across long insertions and deletions, but not across a stretch that has moved."""

from collections.abc import Callable, Iterable

from hirsch.comparing.chains import SHORTEST, Chain
from hirsch.comparing.coverage import Coverage
from hirsch.comparing.genome import Genome
from hirsch.engine.guide.orientation import LEAST_ANCHORED

#: A moved or inverted stretch of 100 letters makes a block. Its flanks may match a few by chance.
SHORTEST_MOVE = 90

#: A deletion may hold a repeat of up to this many letters that y has elsewhere too.
_TRANSPOSON = 2000

#: Unrelated stretches cost the product of their lengths to align. Beyond this, a block ends.
_LARGEST_REPLACEMENT = 20_000**2


class _Claims:
    """The letters of x that some chains cover."""

    def __init__(self, shortest_move: int, chains: Iterable[Chain] = ()) -> None:
        self._shortest_move = shortest_move
        self.letters, self._unbroken = Coverage(), Coverage()
        for chain in chains:
            self.add(chain)

    def add(self, chain: Chain) -> None:
        self.letters.add(chain.top, chain.bottom)
        self._unbroken.add(chain.top + LEAST_ANCHORED, chain.bottom - LEAST_ANCHORED)

    def has_moved(self, start: int, end: int, flank: int) -> bool:
        """Whether what a deletion would remove lies elsewhere in y. `flank` is its shorter side."""
        elsewhere = self.letters.covered(start, end)
        if elsewhere < max(self._shortest_move, min((end - start) // 2, _TRANSPOSON)):
            return False
        # A chain that runs right through it is another haplotype, which lacks the deletion.
        return end - start > flank or bool(self._unbroken.gaps(start, end))


def join_originals(tiles: list[Chain], x: Genome, y: Genome) -> list[Chain]:
    """Joins the chains that are the first to cover their place in x.

    Any other chain is an extra copy, as of a transposon. Where it lies between two chains that
    join, it becomes an insertion in their block.
    """
    claims, originals = _Claims(SHORTEST), set()
    for chain in sorted(tiles, key=lambda chain: -chain.anchored):
        length = chain.bottom - chain.top
        new = length - claims.letters.covered(chain.top, chain.bottom)
        if new >= max(SHORTEST, min(length // 2, 1000)):
            originals.add(chain)
            claims.add(chain)
    return _join(tiles, originals.__contains__, claims, x, y)


def join_neighbours(chains: list[Chain], x: Genome, y: Genome) -> list[Chain]:
    """Joins whatever is left in order, once the chains have their final ends."""
    threes = zip(chains, chains[1:], chains[2:], strict=False)
    inversions = {inner for before, inner, after in threes if _is_inversion(before, inner, after)}

    def is_block(chain: Chain) -> bool:
        return chain.size >= SHORTEST_MOVE or chain in inversions

    claims = _Claims(LEAST_ANCHORED, filter(is_block, chains))
    chains = _join(chains, is_block, claims, x, y)
    return _join(chains, lambda _: True, claims, x, y)


def _is_inversion(before: Chain, inner: Chain, after: Chain) -> bool:
    """Whether the inner chain fills, on the other strand, the hole that its neighbours leave.

    Differences near its ends keep it short of the whole inversion, so the hole gives the size.
    """
    low, high = (after, before) if before.is_reverse else (before, after)
    return (
        low.is_reverse == high.is_reverse != inner.is_reverse
        and low.bottom < (inner.top + inner.bottom) // 2 < high.top
        and SHORTEST_MOVE <= high.top - low.bottom <= 3 * inner.size
    )


def _join(
    chains: Iterable[Chain],
    counts: Callable[[Chain], bool],
    claims: _Claims,
    x: Genome,
    y: Genome,
) -> list[Chain]:
    """Joins each chain that `counts` to the one before it, and drops the others between them."""
    done: list[Chain] = []
    last = None
    for chain in chains:
        if counts(chain):
            if last is not None and (both := _joined(done[last], chain, claims, x, y)):
                del done[last:]
                chain = both
            last = len(done)
        done.append(chain)
    return done


def _joined(first: Chain, second: Chain, claims: _Claims, x: Genome, y: Genome) -> Chain | None:
    if first.is_reverse:
        first, second = second, first
    if x.bounds(first.top) != x.bounds(second.top) or y.bounds(first.left) != y.bounds(second.left):
        return None
    # After a tandem duplication the second starts before the first ends, but it must go further.
    if second.bottom < first.bottom + SHORTEST or second.top < first.top + SHORTEST:
        return None
    down, across = max(second.top - first.bottom, 0), second.left - first.right
    if down * across > _LARGEST_REPLACEMENT:
        return None
    # A short chain that lies in order far away is more likely a repeat than the far side of a gap.
    flank = min(first.size, second.size)
    if max(down, across) > flank**2 or claims.has_moved(first.bottom, second.top, flank):
        return None
    return first.then(second)
