"""Settles where legs end: each goes as far as it is related, and neighbours share out y."""

from itertools import groupby, pairwise

import numpy as np
from numpy.typing import NDArray

from hirsch.anchors.chains import IN_X, IN_Y, Chain
from hirsch.comparing.coverage import Coverage
from hirsch.comparing.extension import Extender
from hirsch.comparing.genome import Genome
from hirsch.comparing.segments import Leg, Role
from hirsch.comparing.thresholds import LIGHTEST, PLAY
from hirsch.resources.progress import Meter

#: A leg that its neighbour covers too is kept only if it has this many fewer differences.
_WORTH_A_BLOCK = 4


class Ends:
    def __init__(self, x: Genome, y: Genome) -> None:
        self._x, self._y, self._extend = x, y, Extender(x, y)

    def settle(self, legs: list[Leg], meter: Meter) -> list[Leg]:
        """The legs with their final ends. They are in the order of y, and stay so."""
        done = []
        for (start, end), alike in groupby(legs, lambda leg: self._y.bounds(leg.chain.left)):
            done += self._with_alike_junctions(self.between(list(alike), start, end))
            meter.report(end / len(self._y))
        return self._without_slivers(done)

    def between(self, legs: list[Leg], start: int, end: int) -> list[Leg]:
        """The same for the legs that share `y[start:end]`."""
        done: list[Leg] = []
        for leg in legs:
            both = []
            while done and len(both := self._meet(done.pop(), leg)) == 1:
                leg = both[0]  # it has taken the place of the other, so has a new neighbour
            done += both if len(both) == 2 else [leg]
        low, high = self._y.bounds(start)
        first = self._extend.leftwards(done[0].chain, start, is_last=start == low)
        done[0] = done[0]._replace(chain=first)
        last = self._extend.rightwards(done[-1].chain, end, is_last=end == high)
        done[-1] = done[-1]._replace(chain=last)
        return done

    def _meet(self, before: Leg, after: Leg) -> list[Leg]:
        """Both reach into the other, and are cut where that leaves the fewest differences."""
        start, end = before.chain.left, after.chain.right
        first, second = (
            self._extend.rightwards(before.chain, end),
            self._extend.leftwards(after.chain, start),
        )
        whole = [before._replace(chain=first), after._replace(chain=second)]
        low, high = second.left, first.right
        if low >= high:
            return whole
        extra = self._differences(first, low, high) - self._differences(second, low, high)
        totals = np.concatenate(([0], extra.cumsum()))
        # Letters that suit both go to the backbone, so an inversion is as short as it can be.
        ranks = [(each.segment.role is Role.BACKBONE, each.chain.size) for each in (before, after)]
        if ranks[0] >= ranks[1]:
            cut = low + int(np.flatnonzero(totals == totals.min())[-1])
            if end - high < LIGHTEST and totals[-1] - totals.min() < _WORTH_A_BLOCK:
                return whole[:1]
        else:
            cut = low + int(totals.argmin())
            if low - start < LIGHTEST and -totals.min() < _WORTH_A_BLOCK:
                return whole[1:]
        left, right = first.within([(start, cut)], IN_Y), second.within([(cut, end)], IN_Y)
        if not left or left.size < LIGHTEST:
            return whole[1:]
        if not right or right.size < LIGHTEST:
            return whole[:1]
        # The cut may have fallen between two runs.
        left, right = self._extend.rightwards(left, cut), self._extend.leftwards(right, cut)
        return [before._replace(chain=left), after._replace(chain=right)]

    def _differences(self, chain: Chain, start: int, end: int) -> NDArray[np.int64]:
        """For each letter of `y[start:end]`, the differences that the chain has there."""
        found = np.ones(end - start, np.int64)
        i, j, lengths, _ = chain.runs.T
        first, last = (j + lengths).searchsorted(start, "right"), j.searchsorted(end)
        x_start, x_end = self._x.bounds(chain.top)
        new = self._y.bases(start, end)
        for number in range(max(first - 1, 0), min(last + 1, len(j))):
            # The letters between two runs may lie on the diagonal of either.
            shift = int(i[number] - j[number])
            low = int(j[number - 1] + lengths[number - 1]) if number else start
            high = int(j[number + 1]) if number + 1 < len(j) else end
            low, high = max(low, start, x_start - shift), min(high, end, x_end - shift)
            if low < high:
                part = slice(low - start, high - start)
                found[part] &= self._x.bases(low + shift, high + shift) != new[part]
        gaps = j[1:][np.diff(i - j) != 0]
        found[gaps[(start <= gaps) & (gaps < end)] - start] += 1
        return found

    def _with_alike_junctions(self, legs: list[Leg]) -> list[Leg]:
        """Makes each inversion one to one, though its two junctions were cut apart from each other.

        Between inverted repeats, one may have cut further out than the other. The inversion gives
        up what its flank has too, and the other flank takes the letters of y that this frees.
        """
        chains = [leg.chain for leg in legs]
        places: dict[object, list[int]] = {}
        for number, (_, segment) in enumerate(legs):
            if segment.role is Role.INVERSION:
                places.setdefault(segment, []).append(number)
        for first, *_, last in ([*numbers, numbers[-1]] for numbers in places.values()):
            if first == 0 or last + 1 == len(legs):
                continue
            if legs[first - 1].segment is not legs[last + 1].segment:
                continue
            if first == last:
                chains[first - 1 : first + 2] = self._with_one_gap(*chains[first - 1 : first + 2])
            room = [(-chains[last + 1].top, -chains[first - 1].bottom)]
            head, tail = (chains[at].within(room, IN_X) for at in (first, last))
            if head and tail:
                chains[first], chains[last] = head, tail
                chains[first - 1] = self._extend.rightwards(
                    chains[first - 1], head.left, -tail.bottom
                )
                chains[last + 1] = self._extend.leftwards(chains[last + 1], tail.right, -head.top)
        return [leg._replace(chain=chain) for leg, chain in zip(legs, chains, strict=True)]

    def _with_one_gap(self, before: Chain, inner: Chain, after: Chain) -> tuple[Chain, ...]:
        """An inversion and its flanks, with an indel at one end and not at both, if that fits.

        Letters that match on both sides of a junction let it slide. Each letter that either slides
        to the right closes the gap at the first flank in x, and widens that at the second.
        """
        total = min(-before.bottom - inner.bottom, -inner.top - after.top, key=abs)
        for first in range(min(total, 0), max(total, 0) + 1) if 0 < abs(total) <= PLAY else ():
            head = self._slid(before, inner, first)
            if head and (tail := self._slid(head[1], after, total - first)):
                return head[0], *tail
        return before, inner, after

    def _slid(self, left: Chain, right: Chain, by: int) -> tuple[Chain, Chain] | None:
        """Neighbours, with their junction moved along y. None unless both reach it."""
        if left.right != right.left:
            return None
        cut = left.right + by
        first = self._extend.rightwards(left, cut).within([(left.left, cut)], IN_Y)
        second = self._extend.leftwards(right, cut).within([(cut, right.right)], IN_Y)
        return (first, second) if first and second and first.right == second.left else None

    def _without_slivers(self, legs: list[Leg]) -> list[Leg]:
        """A substitution at a junction stops an end short, by as many letters in x as in y."""
        chains = [leg.chain for leg in legs]
        taken = Coverage(chain.x_span for chain in chains)

        def is_sliver(top: int, size: int, chain: Chain) -> bool:
            low, high = self._x.bounds(chain.top)
            start = top if chain.top >= 0 else -top - size
            is_inside = low <= top and top + size <= high
            return is_inside and taken.gaps(start - 1, start + size + 1) == [(start, start + size)]

        for at, following in pairwise(range(len(chains))):
            first, second = chains[at], chains[following]
            size = second.left - first.right
            if not 0 < size <= PLAY or self._y.bounds(first.left) != self._y.bounds(second.left):
                continue
            if is_sliver(first.bottom, size, first):
                chains[at] = Chain(np.vstack((first.runs, (first.bottom, first.right, size, 0))))
                taken.add(*chains[at].x_span)
            elif is_sliver(top := second.top - size, size, second):
                chains[following] = Chain(np.vstack(((top, first.right, size, 0), second.runs)))
                taken.add(*chains[following].x_span)
        return [leg._replace(chain=chain) for leg, chain in zip(legs, chains, strict=True)]
