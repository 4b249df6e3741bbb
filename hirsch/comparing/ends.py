"""Settles where blocks end: each goes as far as its score rises, and neighbours share out y."""

from collections.abc import Iterable
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from hirsch.comparing.chains import SHORTEST, Chain
from hirsch.comparing.coverage import Coverage, Span
from hirsch.comparing.genome import Genome
from hirsch.comparing.joining import SHORTEST_MOVE
from hirsch.engine.exact.ends import best_extension
from hirsch.engine.gains import Gains
from hirsch.engine.guide.orientation import LEAST_ANCHORED
from hirsch.engine.problem import Problem
from hirsch.kernels import kernel
from hirsch.letters.encoding import encode
from hirsch.resources.progress import Meter
from hirsch.scoring import Scoring, points_of
from hirsch.sequence import Record

#: An end looks this far ahead for a higher score.
_WINDOW = 256

#: An end reaches at most this far into its neighbour.
_LONGEST_OVERLAP = 20_000

#: A chain that its neighbour covers too is kept only if it has this many fewer differences.
_WORTH_A_BLOCK = 4

_LONGEST_STEP = 1 << 16
_N = ord("N")


class Ends:
    def __init__(self, x: Genome, y: Genome, scoring: Scoring) -> None:
        self._x, self._y, self._points = x, y, points_of(scoring)

    def settle(self, chains: list[Chain], taken: Coverage, meter: Meter) -> list[Chain]:
        """The chains, in the order of y, with their final ends. None enters what is `taken`."""

        def room(chain: Chain) -> Span:
            start = chain.y_span[0]
            return taken.gap_around(start, *self._y.bounds(start))

        done = []
        for (start, end), neighbours in groupby(chains, room):
            done += self._settle_between(neighbours, start, end)
            meter.report(end / len(self._y))
        return done

    def _settle_between(self, chains: Iterable[Chain], start: int, end: int) -> list[Chain]:
        done: list[Chain] = []
        for chain in chains:
            both = []
            while done and len(both := self._meet(done.pop(), chain)) == 1:
                chain = both[0]  # it has taken the place of the other, so has a new neighbour
            done += both if len(both) == 2 else [chain]
        done[0] = self._leftwards(done[0], start)
        done[-1] = self._rightwards(done[-1], end)
        return done

    def _meet(self, first: Chain, second: Chain) -> list[Chain]:
        """Both reach into the other, and are cut where that leaves the fewest differences."""
        (start, inner_end), (inner_start, end) = first.y_span, second.y_span
        first = self._rightwards(first, min(end, inner_start + _LONGEST_OVERLAP))
        second = self._leftwards(second, max(start, inner_end - _LONGEST_OVERLAP))
        low, high = second.y_span[0], first.y_span[1]
        if low >= high:
            return [first, second]
        extra = self._differences(first, low, high) - self._differences(second, low, high)
        totals = np.concatenate(([0], extra.cumsum()))
        best = np.flatnonzero(totals == totals.min())
        if first.size >= second.size:
            larger = first
            is_covered = end - high < SHORTEST and totals[-1] - totals.min() < _WORTH_A_BLOCK
        else:
            larger = second
            is_covered = low - start < SHORTEST and -totals.min() < _WORTH_A_BLOCK
        if is_covered:
            return [larger]
        cut = low + int(best[-1 if self._first_wins_ties(first, second) else 0])
        left, right = first.within(start, cut), second.within(cut, end)
        if not left or left.size < SHORTEST:
            return [second]
        if not right or right.size < SHORTEST:
            return [first]
        # The cut may have fallen between two runs.
        return [self._rightwards(left, cut), self._leftwards(right, cut)]

    def _first_wins_ties(self, first: Chain, second: Chain) -> bool:
        """Which of two chains gets the letters that suit both. As a rule, it is the larger.

        But an inversion between inverted repeats has two junctions, which must be cut alike.
        So both are cut where the inversion is shortest.
        """
        overlap = first.y_span[1] - second.y_span[0]
        is_turn = first.is_reverse != second.is_reverse
        is_turn &= self._x.bounds(first.top) == self._x.bounds(second.top)
        if is_turn and min(first.size, second.size) - overlap >= SHORTEST_MOVE:
            return first.top > second.top if first.is_reverse else first.bottom < second.bottom
        return first.size >= second.size

    def _differences(self, chain: Chain, start: int, end: int) -> NDArray[np.int64]:
        """For each letter of `y[start:end]`, the differences that the chain has there."""
        if chain.is_reverse:
            chain = chain.mirrored()
        found = np.ones(end - start, np.int64)
        i, j, lengths = chain.runs.T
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

    def _rightwards(self, chain: Chain, limit: int) -> Chain:
        """Extends the end that lies later in y, at most to `limit` on y's forward strand."""
        if chain.is_reverse:
            return self._extended(chain.mirrored(), limit).mirrored()
        return self._extended(chain, limit)

    def _leftwards(self, chain: Chain, limit: int) -> Chain:
        if chain.is_reverse:
            return self._extended(chain, -limit)
        return self._extended(chain.mirrored(), -limit).mirrored()

    def _extended(self, chain: Chain, y_end: int) -> Chain:
        x_end = self._x.bounds(chain.top)[1]
        i, j, added = chain.bottom, chain.right, [chain.runs]
        while True:
            if equal := self._equal_letters(i, j, min(x_end - i, y_end - j)):
                added.append(np.array([[i, j, equal]]))
                i, j = i + equal, j + equal
            if i == x_end or j >= y_end:
                break
            old = self._x.bases(i, min(i + _WINDOW, x_end))
            down, across = self._best_step(old, self._y.bases(j, min(j + _WINDOW, y_end)))
            # Whether a long gap lies inside a block is for the joining of chains to decide.
            if not (down and across) or abs(down - across) >= LEAST_ANCHORED:
                break
            # The step's last pair stands for it. Its path is found when the block is aligned.
            i, j = i + down, j + across
            added.append(np.array([[i - 1, j - 1, 1]]))
        return Chain(np.concatenate(added))

    def _equal_letters(self, i: int, j: int, most: int) -> int:
        done, step = 0, _WINDOW
        while step := min(step, most - done, _LONGEST_STEP):
            old = self._x.bases(i + done, i + done + step)
            stops = (old != self._y.bases(j + done, j + done + step)) | (old == _N)
            if stops.any():
                return done + int(stops.argmax())
            done, step = done + step, 4 * step
        return done

    def _best_step(self, old: NDArray[np.uint8], new: NDArray[np.uint8]) -> tuple[int, int]:
        """The lengths of the two prefixes that align with the highest score."""
        encoded = encode(Record("x", old.tobytes()), Record("y", new.tobytes()), self._points)
        problem = Problem(encoded, Gains.of(encoded, free_ends=True), kernel(), Meter(), 1)
        return best_extension(problem)[1:]
