"""What the anchors say of y's strand and origin."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hirsch.engine import anchors
from hirsch.engine.anchors import Anchors
from hirsch.kernels import kernel
from hirsch.kernels.interface import WORD
from hirsch.sequence import COMPLEMENT, Letters

_PLAIN = bytes(range(256)).upper().replace(b"U", b"T")
_PLAIN_COMPLEMENT = COMPLEMENT.translate(_PLAIN)

#: Sequences up to this long have all their words listed, and no longer flank is searched.
_DENSE = 1 << 11


class Survey:
    """Anchors between x and each strand of y. It reads the letters in pieces, and copies none."""

    def __init__(self, x: Letters, y: Letters) -> None:
        self._x, self._y = x, y
        longest = max(len(x), len(y))
        self._spacing = min(anchors.spacing_for(longest), longest // _DENSE + 1)
        self._found: dict[str, tuple[Anchors, int]] = {}

    @cached_property
    def _x_words(self) -> NDArray[np.uint64]:
        return self._words(self._x, "+")

    def _words(self, letters: Letters, strand: str) -> NDArray[np.uint64]:
        pieces = anchors.pieces_of(len(letters), lambda *span: _read(letters, strand, *span))
        return anchors.unique_words(kernel(), pieces, len(letters), self._spacing)

    def _on(self, strand: str) -> tuple[Anchors, int]:
        """The anchors that have neighbours, and the letters of x that the longest run spans."""
        if strand not in self._found:
            found = anchors.shared(self._x_words, self._words(self._y, strand))
            firsts, lasts = anchors.segments(found, self._spacing)
            edges = np.zeros(len(found.i) + 1, np.int64)
            edges[firsts] += 1
            edges[lasts + 1] -= 1
            keep = edges[:-1].cumsum() > 0
            longest = int((found.i[lasts] - found.i[firsts]).max(initial=0))
            self._found[strand] = Anchors(found.i[keep], found.j[keep]), longest
        return self._found[strand]

    def support(self, strand: str) -> int:
        return len(self._on(strand)[0].i)

    def longest_run(self, strand: str) -> int:
        return self._on(strand)[1]

    def strand(self) -> str | None:
        """The strand with more anchors; None where there are too few to say."""
        forward, reverse = self.support("+"), self.support("-")
        if max(forward, reverse) < 8:
            return None
        return "+" if forward >= reverse else "-"

    def rotation(self, strand: str) -> int:
        """Where on this strand of y the origin of x lies; 0 with no anchors."""
        (i, j), m, n = self._on(strand)[0], len(self._x), len(self._y)
        if not len(i):
            return 0
        # A stray repeat near the origin must not decide: keep what agrees with its neighbours.
        first, last = _typical(i[:64], j[:64], n)[0], len(i) - 64 * (len(i) > 64)
        last = (last % len(i)) + _typical(i[-64:], j[-64:], n)[-1]
        top, left = self._earliest(strand, int(i[first]), int(j[first]))
        # What comes before the anchor in x may be missing from y; then stop at x's other end.
        room = (left - int(j[last])) % n - min(m - int(i[last]), WORD)
        return (left - min(top, max(room, 0))) % n

    def _earliest(self, strand: str, top: int, left: int) -> tuple[int, int]:
        """The first word of x, sampled or not, that leads on to this anchor."""
        n = len(self._y)
        if top > _DENSE:
            return top, left
        start = left - min(2 * top + WORD, n - WORD)
        before = _read(self._y, strand, n + start, n) if start < 0 else np.empty(0, np.uint8)
        window = np.concatenate((before, _read(self._y, strand, max(start, 0), left + WORD)))
        i, j = anchors.find_anchors(kernel(), _read(self._x, "+", 0, top + WORD), window, 1)
        return (int(i[0]), start + int(j[0])) if len(i) else (top, left)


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
    data = piece.encode("latin-1", "replace") if isinstance(piece, str) else piece
    if strand == "-":
        return np.frombuffer(data.translate(_PLAIN_COMPLEMENT)[::-1], np.uint8)
    return np.frombuffer(data.translate(_PLAIN), np.uint8)
