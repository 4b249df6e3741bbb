"""Extends the end of a chain for as long as the letters are related."""

from typing import TypeAlias

import numpy as np

from hirsch.alignment import Alignment, parts
from hirsch.anchors.chains import Chain, mirrored
from hirsch.anchors.index import AnchorRuns
from hirsch.comparing.genome import Genome
from hirsch.comparing.thresholds import PLAY, SMALLEST_HOLE
from hirsch.pairwise import align
from hirsch.paths import runs as run_codes
from hirsch.paths.runs import DELETION, INSERTION
from hirsch.scoring import Scoring

#: The score of this scoring rises down to about 70% identity, whatever the blocks' own may be.
_LENIENT = Scoring.preset("dna")

#: What reaching the end of a record is worth, as in read mappers: a little over two mismatches.
_END_BONUS = 10

#: An end looks this far ahead for a higher score, and this far for the end of a record.
_WINDOW, _LAST_LETTERS = 256, 2 * PLAY

#: Nothing in a window scores more than this does, so a local alignment starts with it.
_START = b"#" * _WINDOW

#: Fewer matches beyond a last gap may have paid for it by chance.
_BEYOND_A_GAP = 8

_LONGEST_STEP = 1 << 16
_N = ord("N")

#: Runs as (i, j, length), counted from the end that they extend.
_Step: TypeAlias = list[tuple[int, int, int]]


class Extender:
    """Lengthens chains at their ends.

    An end stops at its limit in y, at one in x if there is any, and at the end of a record.
    """

    def __init__(self, x: Genome, y: Genome) -> None:
        self._x, self._y = x, y

    def rightwards(
        self, chain: Chain, right: int, bottom: int | None = None, *, is_last: bool = False
    ) -> Chain:
        """The chain, extended towards `right` in y and `bottom` in x.

        `is_last` says that no other chain follows in its record of y.
        """
        bottom = self._x.bounds(chain.top)[1] if bottom is None else bottom
        added = self._reach(chain.bottom, chain.right, bottom, right, is_last)
        return Chain(np.concatenate((chain.runs, added))) if len(added) else chain

    def leftwards(
        self, chain: Chain, left: int, top: int | None = None, *, is_last: bool = False
    ) -> Chain:
        top = self._x.bounds(chain.top)[0] if top is None else top
        added = self._reach(-chain.top, -chain.left, -top, -left, is_last)
        return Chain(np.concatenate((mirrored(added), chain.runs))) if len(added) else chain

    def _reach(self, i: int, j: int, x_end: int, y_end: int, is_last: bool) -> AnchorRuns:
        """The runs beyond this corner. They weigh nothing, since they may lie in a repeat."""
        added: list[tuple[int, int, int, int]] = []
        size = _WINDOW
        while (most := min(x_end - i, y_end - j)) > 0:
            old = self._x.bases(i, min(i + size, x_end))
            new = self._y.bases(j, min(j + size, y_end))
            stops = (old[:most] != new[:most]) | (old[:most] == _N)
            if equal := int(stops.argmax()) if stops.any() else len(stops):
                step = [(0, 0, equal)]
                size = min(4 * size, _LONGEST_STEP) if equal == size else _WINDOW
            else:
                # N is to match nothing, not even itself.
                pair = old[:_WINDOW].tobytes(), new[:_WINDOW].tobytes().replace(b"N", b"?")
                step = _best_step(*pair)
                if not step and is_last and most <= _LAST_LETTERS:
                    step, is_last = _last_step(*pair), False
            if not step:
                break
            added += [(i + top, j + left, length, 0) for top, left, length in step]
            i, j = (start + added[-1][2] for start in added[-1][:2])
        return np.array(added, np.int64).reshape(-1, 4)


def _best_step(old: bytes, new: bytes) -> _Step:
    """The alignment of two prefixes that has the highest score."""
    path = align(_START + old, _START + new, _LENIENT, mode="local", threads=1)
    step = _pairs_of(path, len(_START))
    if step and step[-1][2] < _BEYOND_A_GAP and (len(step) > 1 or step[0][0] != step[0][1]):
        step.pop()
    # Whether a long gap lies inside a block is for the anchors to say.
    return step if step and abs(step[-1][0] - step[-1][1]) < SMALLEST_HOLE else []


def _last_step(old: bytes, new: bytes) -> _Step:
    """The alignment that reaches the end of the shorter, if that is worth the bonus."""
    path = align(old, new, _LENIENT, free_ends={"x_end" if len(old) >= len(new) else "y_end"})
    return _pairs_of(path, 0) if path.score + _END_BONUS > 0 else []


def _pairs_of(path: Alignment, skipped: int) -> _Step:
    """Its runs from gap to gap, beyond so many first letters of both sequences."""
    runs, x, y = parts(path)
    step, i, j, paired = [], x.start - skipped, y.start - skipped, 0
    for kind, length in [*run_codes.each(runs), (DELETION, 0)]:
        if kind >= DELETION and (paired := min(paired, i, j)) > 0:
            step.append((i - paired, j - paired, paired))
        paired = 0 if kind >= DELETION else paired + length
        i, j = i + length * (kind != INSERTION), j + length * (kind != DELETION)
    return step
