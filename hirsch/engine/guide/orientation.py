"""What the anchors say of y's strand, its origin and its inversions."""

from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hirsch.engine.guide import anchors
from hirsch.engine.guide.anchors import Anchors, Positions
from hirsch.engine.modes import GLOBAL
from hirsch.engine.solve import solve
from hirsch.kernels import kernel
from hirsch.kernels.interface import ANCHOR_K
from hirsch.letters.encoding import Encoded
from hirsch.paths.runs import DELETION, INSERTION, column_kinds
from hirsch.resources.budget import Budget
from hirsch.resources.progress import Meter
from hirsch.sequence import PLAIN, PLAIN_COMPLEMENT, Letters

#: Sequences up to this long have all their k-mers listed, and no longer flank is searched.
_DENSE = 1 << 11

#: This many anchors at each end of x vote on its diagonal.
_NEIGHBOURS = 64

#: Up to this many letters without anchors around the origin are aligned, to find it exactly.
_JUNCTION = 400

#: An inverted or moved stretch of 100 letters leaves a hole at least this long between the
#: anchors of its flanks, and has at least so many letters in anchors of its own.
SMALLEST_HOLE, LEAST_ANCHORED = 70, 64

#: In a hole this small, chance gives no anchors, so half as many letters will do. A short inversion
#: with a few differences has no more than that.
_SMALL_HOLE = 256


class Survey:
    """Anchors between x and each strand of y. It reads the letters in pieces, and copies none."""

    def __init__(self, x: Letters | memoryview, y: Letters | memoryview) -> None:
        self._x, self._y = x, y
        longest = max(len(x), len(y))
        self._spacing = min(anchors.spacing_for(longest), longest // _DENSE + 1)
        self._found: dict[str, tuple[Anchors, range]] = {}

    @cached_property
    def _x_kmers(self) -> NDArray[np.uint64]:
        return self._kmers(self._x, "+")

    def _kmers(self, letters: Letters | memoryview, strand: str) -> NDArray[np.uint64]:
        read = partial(_read, letters, strand)
        return anchors.unique_kmers(kernel(), len(letters), read, self._spacing)

    def _on(self, strand: str) -> tuple[Anchors, range]:
        """The anchors that have neighbours, and the letters of x that the longest run spans."""
        if strand not in self._found:
            found = anchors.shared(self._x_kmers, self._kmers(self._y, strand))
            firsts, lasts = anchors.segments(found, self._spacing)
            edges = np.zeros(len(found.i) + 1, np.int64)
            edges[firsts] += 1
            edges[lasts + 1] -= 1
            keep = edges[:-1].cumsum() > 0
            spans = map(range, found.i[firsts].tolist(), (found.i[lasts] + ANCHOR_K).tolist())
            longest = max(spans, key=len, default=range(0))
            self._found[strand] = Anchors(found.i[keep], found.j[keep]), longest
        return self._found[strand]

    def support(self, strand: str) -> int:
        return len(self._on(strand)[0].i)

    def longest_run(self, strand: str) -> range:
        return self._on(strand)[1]

    def strand(self) -> str | None:
        """The strand with more anchors; None where there are too few to say."""
        forward, reverse = self.support("+"), self.support("-")
        if max(forward, reverse) < 8:
            return None
        return "+" if forward >= reverse else "-"

    def inversion(self) -> Positions | None:
        """The largest run of anchors that only the other strand of y has, if it is long enough.

        It is given as rows of (i, j, length) that do not overlap. j counts along that strand.
        """
        i, j = anchors.shared(self._x_kmers, self._kmers(self._y, "-"))
        enough = LEAST_ANCHORED if len(self._x) > _SMALL_HOLE else LEAST_ANCHORED // 2
        if len(i) * ANCHOR_K < enough:
            return None
        is_new = ~np.isin(i, self._on("+")[0].i)
        i, j = i[is_new], j[is_new]
        firsts, lasts = anchors.segments(Anchors(i, j), self._spacing)
        if not len(firsts):
            return None
        best = (lasts - firsts).argmax()
        i, j = i[firsts[best] : lasts[best] + 1], j[firsts[best] : lasts[best] + 1]
        lengths = np.append(np.minimum(np.diff(i), np.diff(j)).clip(max=ANCHOR_K), ANCHOR_K)
        return np.column_stack((i, j, lengths)) if lengths.sum() >= enough else None

    def rotation(self, strand: str) -> int:
        """Where on this strand of y the origin of x lies; 0 with no anchors."""
        (i, j), n = self._on(strand)[0], len(self._y)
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
        before = float(np.mean(self._on(strand)[0].j < rotation))
        return min(before, 1 - before)

    def _every_anchor(
        self, strand: str, part: slice, start: int, length: int
    ) -> list[tuple[int, int]]:
        """Unsampled anchors between a part of x and an arc of y."""
        arc = self._arc(strand, start, length)
        i, j = anchors.find_anchors(kernel(), _read(self._x, "+", part.start, part.stop), arc, 1)
        return list(zip((i + part.start).tolist(), (j + start).tolist(), strict=True))

    def _arc(self, strand: str, start: int, length: int) -> NDArray[np.uint8]:
        n = len(self._y)
        start %= n
        spans = (start, min(start + length, n)), (0, max(start + length - n, 0))
        return np.concatenate([_read(self._y, strand, *span) for span in spans])


def _cut(tail: NDArray[np.uint8], head: NDArray[np.uint8], arc: NDArray[np.uint8]) -> int:
    """How many letters of the arc align with the tail of x, and not with the head that follows."""
    pair = Encoded(np.concatenate((tail, head)), arc, 1, match=0, mismatch=4, gap=2, gap_open=6)
    solution = solve(pair, GLOBAL, "gaps", Budget(), 1, Meter())
    assert solution
    path = solution.runs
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
