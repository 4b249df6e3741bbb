"""Rules out most of a long x as the place of a short y, by counting seeds.

Cut y into k-mers that do not overlap. A path loses something, against the best that y's letters
could score, for each one that it does not match whole. So a path with a given score keeps a known
number of them whole, and those lie on nearby diagonals, as it can afford only so many gap letters.
Wherever x holds fewer on such diagonals, no path has that score.
"""

import math
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from hirsch.kernels import kernel
from hirsch.kernels.interface import ANCHOR_K
from hirsch.letters.encoding import Encoded

_BASES = list(b"ACGT")

#: Diagonals are counted in groups of at least this many.
_SMALLEST_GROUP_BITS = 6

#: The index has this many buckets for each seed, so that few k-mers of x need a closer look.
_BUCKETS, _MOST_BUCKETS = 64, 1 << 18


def filter_bytes(m: int, n: int) -> int:
    """The counts and their sums, the index, the tables along y, and a chunk in the NumPy kernel."""
    twin = 64 * min(m, 1 << 15) * (kernel().name == "numpy")
    return 32 * (m + n >> _group_bits(n, 0)) + 4 * _most_buckets(n) + 32 * n + twin


class SeedFilter:
    """Finds the windows of x in which y can reach a score.

    For y anywhere in x: all of it, or with `local` a part. Scores are in whole points.
    """

    def __init__(self, pair: Encoded, *, local: bool) -> None:
        self.pair, self._local = pair, local
        self._m, self._n = len(pair.x), len(pair.y)
        frequencies = np.bincount(pair.y, minlength=256) / self._n
        best, substituted = _letter_scores(pair)
        self._perfect = int(best @ np.bincount(pair.y, minlength=256))
        # A letter that another can replace for nothing is in no seed.
        self._is_usable = substituted > 0
        in_seeds = self._is_usable & (frequencies > 0)
        self._mismatch = int(substituted[in_seeds].min()) if in_seeds.any() else 0
        self._match = int(best[in_seeds].min()) if in_seeds.any() else 0
        self._chance = min(float(frequencies @ frequencies), 0.9)

    def likeliest(self, most: int) -> list[range]:
        """A few windows in which the most seeds occur. This is a guess."""
        bits = _group_bits(self._n, 0)
        k = math.ceil(math.log(self._n << bits >> 3, 1 / self._chance))
        k = min(max(k, 2), ANCHOR_K, self._n)
        counts = self._counts(k, bits)[1]
        groups = np.flatnonzero(counts == counts.max())[:most]
        return list(self._merged(groups, bits, 1 << bits))

    def windows(self, least: int) -> list[range]:
        """Stretches of x, in order and apart. Each path that scores `least` lies within one."""
        loss, whole = self._perfect - least, [range(self._m)]
        if loss < 0:
            return []
        if not (self._mismatch and self.pair.gap):
            return whole
        bits = _group_bits(self._n, gaps := self.gap_letters(least))

        def clearance(k: int) -> float:
            """By how many standard deviations the seeds that must be whole exceed chance."""
            seeds = self._n // k
            by_chance = seeds * (2 << bits) * self._chance**k
            needed = seeds - self._most_broken(k, loss)
            return (needed - by_chance) / math.sqrt(by_chance + 1) if needed > by_chance else 0

        if not clearance(k := max(range(ANCHOR_K, 0, -1), key=clearance)):
            return whole
        seeds, counts = self._counts(k, bits)
        if (needed := seeds - self._most_broken(k, loss)) < 1:
            return whole
        is_possible = counts >= needed
        if self.pair.unknown:  # an ambiguity code in x may stand in for a seed's letter
            unknown, edges = self.pair.unknown[0], np.zeros(len(counts) + 1, np.int32)
            np.add.at(edges, np.maximum((unknown.starts >> bits) - 1, 0), 1)
            np.add.at(edges, np.minimum((unknown.ends + self._n >> bits) + 1, len(counts)), -1)
            is_possible |= edges[:-1].cumsum(dtype=np.int32) > 0
        return list(self._merged(np.flatnonzero(is_possible), bits, gaps))

    def gap_letters(self, least: int) -> int:
        """The most gap letters that a path of this score can have."""
        if not self.pair.gap:
            return self._m + self._n
        opening = min(gap.open for gap in self.pair.gaps)
        return max(self._perfect - least - opening, 0) // self.pair.gap

    def _most_broken(self, k: int, loss: int) -> int:
        """How many seeds a path can fail to match whole, if it loses no more than this."""
        doubled = [2 * self._mismatch]  # twice the least that each way of breaking one loses
        for opening, extension in self.pair.gaps:
            inserted = extension + self._match
            # A deletion; an insertion of two letters, in two seeds; a whole seed in an insertion.
            doubled += [2 * (opening + extension), opening + 2 * inserted, 2 * k * inserted]
        if not self._local:
            return 2 * loss // min(doubled)
        # A seed may be skipped, and at each end a part of one.
        price = min(*doubled, 2 * k * self._match)
        return 2 * loss // price + 2 if price else self._n

    def _counts(self, k: int, bits: int) -> tuple[int, NDArray[np.uint32]]:
        """How many seeds were sought, and how many occur in each two neighbouring groups."""
        x, y = self.pair.x, self.pair.y
        is_usable = self._is_usable[y[: self._n // k * k]].reshape(-1, k).all(axis=1)
        starts = (np.flatnonzero(is_usable) * k).astype(np.int32)
        buckets = min(_BUCKETS * len(starts), _most_buckets(self._n))
        index = np.empty(max(1 << buckets.bit_length() >> 1, 2), np.uint32)
        counts = np.zeros((self._m + self._n >> bits) + 2, np.uint32)
        seeds = kernel().count_seeds(x, y, starts, k, bits, index, counts)
        return seeds, counts[:-1] + counts[1:]

    def _merged(self, groups: NDArray[np.intp], bits: int, margin: int) -> Iterator[range]:
        """The letters of x that a path can reach from a seed in each of these pairs of groups."""
        starts = np.maximum((groups << bits) - self._n - margin, 0)
        ends = np.minimum((groups + 2 << bits) + margin, self._m)
        is_apart = starts[1:] > ends[:-1]
        return map(
            range,
            starts[:1].tolist() + starts[1:][is_apart].tolist(),
            ends[:-1][is_apart].tolist() + ends[-1:].tolist(),
        )


def tiles(windows: Iterable[range], span: int, size: int) -> Iterator[range]:
    """The windows in pieces of about `size`, such that any `span` letters lie within one."""
    step = max(size, 4 * span)
    for window in windows:
        for start in range(window.start, max(window.stop - span, window.start + 1), step):
            yield range(start, min(start + step + span, window.stop))


def _group_bits(n: int, gap_letters: int) -> int:
    """The width of a group of diagonals, as a power of two.

    A group of diagonals is wider than a path's gaps, and no narrower than an eighth of y.
    """
    return max(max(gap_letters, n // 8).bit_length(), _SMALLEST_GROUP_BITS)


def _most_buckets(n: int) -> int:
    return min(max(16 * n, 1 << 10), _MOST_BUCKETS)


def _letter_scores(pair: Encoded) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """For each code in y: the most that it can score, and the least that another letter loses."""
    if pair.table is None:
        return np.full(256, pair.match), np.full(256, pair.match + pair.mismatch)
    in_x, size = np.zeros(256, np.bool_), len(pair.table)
    kernel().mark_letters(pair.x, in_x)
    best, substituted = np.zeros((2, 256), np.int64)
    best[:size] = pair.table[in_x[:size]].max(axis=0, initial=0)
    if pair.unknown:  # their places are never ruled out
        in_x = np.isin(np.arange(256), _BASES)
    is_other = in_x[:size, None] & ~np.eye(size, dtype=np.bool_)
    substituted[:size] = best[:size] - pair.table.max(
        axis=0, where=is_other, initial=pair.table.min()
    )
    return best, substituted
