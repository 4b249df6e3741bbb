"""What the anchors say of y's strand, its origin and its inversions."""

from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hirsch.aligning.optimum import optimum
from hirsch.aligning.options import Options, Resources
from hirsch.anchors import unique
from hirsch.anchors.unique import Anchors
from hirsch.kernels import kernel
from hirsch.kernels.interface import ANCHOR_K
from hirsch.paths.runs import DELETION, INSERTION, column_kinds
from hirsch.resources.budget import Budget
from hirsch.resources.progress import Meter
from hirsch.scoring import Scoring
from hirsch.sequence import PLAIN, PLAIN_COMPLEMENT, Letters, Record

#: Sequences up to this long have all their k-mers listed, and no longer flank is searched.
_DENSE = 1 << 11

#: This many anchors at each end of x vote on its diagonal.
_NEIGHBOURS = 64

#: Up to this many letters without anchors around the origin are aligned, to find it exactly.
_JUNCTION = 400
_AT_JUNCTION = Scoring(mismatch=4, gap=2, gap_open=6, case_sensitive=True)

#: An inversion of 100 letters has at least so many in anchors.
_LEAST_ANCHORED = 64

#: In a hole this small, chance gives no anchors, so half as many letters will do. A short inversion
#: with a few differences has no more than that.
_SMALL_HOLE = 256


class Survey:
    """Anchors between x and each strand of y. It reads the letters in pieces, and copies none."""

    def __init__(self, x: Letters | memoryview, y: Letters | memoryview) -> None:
        self._x, self._y = x, y
        longest = max(len(x), len(y))
        self._spacing = min(unique.spacing_for(longest), longest // _DENSE + 1)
        self._found: dict[str, Anchors] = {}

    @cached_property
    def _x_kmers(self) -> NDArray[np.uint64]:
        return self._kmers(self._x, "+")

    def _kmers(self, letters: Letters | memoryview, strand: str) -> NDArray[np.uint64]:
        read = partial(_read, letters, strand)
        return unique.unique_kmers(kernel(), len(letters), read, self._spacing)

    def _on(self, strand: str) -> Anchors:
        """The anchors on this strand of y that have neighbours."""
        if strand not in self._found:
            found = unique.shared(self._x_kmers, self._kmers(self._y, strand))
            firsts, lasts = unique.segments(found, self._spacing)
            edges = np.zeros(len(found.i) + 1, np.int64)
            edges[firsts] += 1
            edges[lasts + 1] -= 1
            keep = edges[:-1].cumsum() > 0
            self._found[strand] = Anchors(found.i[keep], found.j[keep])
        return self._found[strand]

    def support(self, strand: str) -> int:
        return len(self._on(strand).i)

    def strand(self) -> str | None:
        """The strand with more anchors; None where there are too few to say."""
        forward, reverse = self.support("+"), self.support("-")
        if max(forward, reverse) < 8:
            return None
        return "+" if forward >= reverse else "-"

    def inversion(self, strand: str) -> range:
        """The letters of x in the largest run of anchors that only this strand of y has.

        It is empty unless that run is long enough to be believed.
        """
        i, j = self._on(strand)
        enough = _LEAST_ANCHORED if len(self._x) > _SMALL_HOLE else _LEAST_ANCHORED // 2
        if len(i) * ANCHOR_K < enough:
            return range(0)
        is_new = ~np.isin(i, self._on("+" if strand == "-" else "-").i)
        i, j = i[is_new], j[is_new]
        firsts, lasts = unique.segments(Anchors(i, j), self._spacing)
        if not len(firsts):
            return range(0)
        best = (lasts - firsts).argmax()
        i, j = i[firsts[best] : lasts[best] + 1], j[firsts[best] : lasts[best] + 1]
        anchored = ANCHOR_K + np.minimum(np.diff(i), np.diff(j)).clip(max=ANCHOR_K).sum()
        return range(i[0], i[-1] + ANCHOR_K) if anchored >= enough else range(0)

    def rotation(self, strand: str) -> int:
        """Where on this strand of y the origin of x lies; 0 with no anchors."""
        (i, j), n = self._on(strand), len(self._y)
        if not len(i):
            return 0
        # A stray repeat near the origin must not decide: keep what agrees with its neighbours.
        first = _typical(i[:_NEIGHBOURS], j[:_NEIGHBOURS], n)[0]
        tail = max(len(i) - _NEIGHBOURS, 0)
        last = tail + _typical(i[tail:], j[tail:], n)[-1]
        return self._origin(strand, *map(int, (i[first], j[first], i[last], j[last])))

    def _origin(self, strand: str, top: int, left: int, bottom: int, right: int) -> int:
        """The cut in y between the last anchor, at (bottom, right), and the first."""
        m, n = len(self._x), len(self._y)
        # K-mers that were not sampled may lie closer to the origin.
        reach = min((left - right) % n + ANCHOR_K, 2 * _DENSE, n)
        if top <= _DENSE:
            head = self._every_anchor(
                strand, slice(0, top + ANCHOR_K), left + ANCHOR_K - reach, reach
            )
            top, left = min(head, default=(top, left))
        if m - bottom <= _DENSE:
            tail = self._every_anchor(strand, slice(bottom, m), right, reach)
            bottom, right = max(tail, default=(bottom, right))
        between = (left - right) % n
        if max(m - bottom + top, between) <= _JUNCTION:
            ends = _read(self._x, "+", bottom, m), _read(self._x, "+", 0, top)
            return (right + _cut(*ends, self._arc(strand, right, between))) % n
        # What comes before the first k-mer in x may be missing from y; then stop at the last k-mer.
        return (left - min(top, max(between - ANCHOR_K, 0))) % n

    def moved_share(self, strand: str, rotation: int) -> float:
        """The share of the anchors that lie on the lesser side of this cut in y."""
        before = float(np.mean(self._on(strand).j < rotation))
        return min(before, 1 - before)

    def _every_anchor(
        self, strand: str, part: slice, start: int, length: int
    ) -> list[tuple[int, int]]:
        """Unsampled anchors between a part of x and an arc of y."""
        arc = self._arc(strand, start, length)
        i, j = unique.find_anchors(kernel(), _read(self._x, "+", part.start, part.stop), arc, 1)
        return list(zip((i + part.start).tolist(), (j + start).tolist(), strict=True))

    def _arc(self, strand: str, start: int, length: int) -> NDArray[np.uint8]:
        n = len(self._y)
        start %= n
        spans = (start, min(start + length, n)), (0, max(start + length - n, 0))
        return np.concatenate([_read(self._y, strand, *span) for span in spans])


def _cut(tail: NDArray[np.uint8], head: NDArray[np.uint8], arc: NDArray[np.uint8]) -> int:
    """How many letters of the arc align with the tail of x, and not with the head that follows."""
    x = Record("x", (tail.tobytes() + head.tobytes()).decode("latin-1"))
    y = Record("y", arc.tobytes().decode("latin-1"))
    found = optimum(x, y, Options.checked(_AT_JUNCTION), Resources(Budget(), 1, Meter()))
    assert found
    path = found.runs
    assert path is not None
    kinds = column_kinds(path)
    last_of_tail = np.flatnonzero(kinds != INSERTION)[len(tail) - 1]
    return int(np.count_nonzero(kinds[: last_of_tail + 1] != DELETION))


def _typical(i: Any, j: Any, n: int) -> Any:
    """The indexes of the anchors near the diagonal that most of these share, around the circle."""
    diagonals = (j - i) % n
    apart = np.abs(diagonals[:, None] - diagonals)
    near = np.minimum(apart, n - apart) <= n // 50 + 100
    return np.flatnonzero(near[near.sum(axis=1).argmax()])


def _read(letters: Any, strand: str, start: int, stop: int) -> NDArray[np.uint8]:
    """Letters of one strand, in upper case and with U as T."""
    if strand == "-":
        start, stop = len(letters) - stop, len(letters) - start
    piece = letters[start:stop]
    data = piece.encode("latin-1", "replace") if isinstance(piece, str) else bytes(piece)
    found = np.empty(len(data), np.uint8)
    kernel().translate(data, PLAIN if strand == "+" else PLAIN_COMPLEMENT, strand == "-", found)
    return found
