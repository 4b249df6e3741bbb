"""Extends the end of a chain for as long as the letters are related."""

import numpy as np

from hirsch.alignment import Alignment
from hirsch.anchors.chains import Chain, mirrored
from hirsch.anchors.index import Runs
from hirsch.comparing.genome import Genome
from hirsch.comparing.tiling import SMALLEST_HOLE
from hirsch.engine.exact.ends import best_extension
from hirsch.engine.gains import Gains
from hirsch.engine.problem import Problem
from hirsch.kernels import kernel
from hirsch.letters.encoding import encode
from hirsch.pairwise import align
from hirsch.resources.progress import Meter
from hirsch.scoring import Scoring, points_of
from hirsch.sequence import Record

#: The score of this scoring rises down to about 70% identity, whatever the blocks' own may be.
_LENIENT = Scoring.preset("dna", iupac=True)

#: What reaching the end of a record is worth, as in read mappers: a little over two mismatches.
_END_BONUS = 10

#: An end looks this far ahead for a higher score, and this far for the end of a record.
_WINDOW, _LAST_LETTERS = 256, 40

_LONGEST_STEP = 1 << 16
_N = ord("N")


class Extender:
    """An end stops at its limit in y, at one in x if there is any, and at the end of a record."""

    def __init__(self, x: Genome, y: Genome) -> None:
        self._x, self._y, self._points = x, y, points_of(_LENIENT)

    def rightwards(
        self, chain: Chain, right: int, bottom: int | None = None, *, is_last: bool = False
    ) -> Chain:
        """`is_last` says that no other chain follows in its record of y."""
        bottom = self._x.bounds(chain.top)[1] if bottom is None else bottom
        added = self._reach(chain.bottom, chain.right, bottom, right, is_last)
        return Chain(np.concatenate((chain.runs, added))) if len(added) else chain

    def leftwards(
        self, chain: Chain, left: int, top: int | None = None, *, is_last: bool = False
    ) -> Chain:
        top = self._x.bounds(chain.top)[0] if top is None else top
        added = self._reach(-chain.top, -chain.left, -top, -left, is_last)
        return Chain(np.concatenate((mirrored(added), chain.runs))) if len(added) else chain

    def _reach(self, i: int, j: int, x_end: int, y_end: int, is_last: bool) -> Runs:
        """The runs beyond this corner. They weigh nothing, since they may lie in a repeat."""
        added: list[tuple[int, int, int, int]] = []

        def follow(path: Alignment | None) -> bool:
            nonlocal i, j
            pairs = [run[1:] for run in path.runs() if run[0] in "=X"] if path else []
            # Whether a long gap lies inside a block is for the anchors to say.
            if not pairs or abs(pairs[-1][1] - pairs[-1][3]) >= SMALLEST_HOLE:
                return False
            added.extend((i + top, j + left, end - top, 0) for top, end, left, _ in pairs)
            i, j = i + pairs[-1][1], j + pairs[-1][3]
            return True

        while i < x_end and j < y_end:
            if equal := self._equal_letters(i, j, min(x_end - i, y_end - j)):
                added.append((i, j, equal, 0))
                i, j = i + equal, j + equal
            elif not follow(self._best_step(*self._ahead(i, j, x_end, y_end, _WINDOW))):
                if is_last and min(x_end - i, y_end - j) <= _LAST_LETTERS:
                    follow(_last_step(*self._ahead(i, j, x_end, y_end, 2 * _LAST_LETTERS)))
                break
        return _unbroken(np.array(added, np.int64).reshape(-1, 4))

    def _ahead(self, i: int, j: int, x_end: int, y_end: int, most: int) -> tuple[Record, Record]:
        old, new = self._x.bases(i, min(i + most, x_end)), self._y.bases(j, min(j + most, y_end))
        return Record("x", old.tobytes()), Record("y", new.tobytes())

    def _equal_letters(self, i: int, j: int, most: int) -> int:
        done, step = 0, _WINDOW
        while step := min(step, most - done, _LONGEST_STEP):
            old = self._x.bases(i + done, i + done + step)
            stops = (old != self._y.bases(j + done, j + done + step)) | (old == _N)
            if stops.any():
                return done + int(stops.argmax())
            done, step = done + step, 4 * step
        return done

    def _best_step(self, old: Record, new: Record) -> Alignment | None:
        """The alignment of two prefixes that has the highest score, unless that is empty."""
        encoded = encode(old, new, self._points)
        problem = Problem(encoded, Gains.of(encoded, free_ends=True), kernel(), Meter(), 1)
        _, down, across = best_extension(problem)
        return align(old.letters[:down], new.letters[:across], _LENIENT) if down else None


def _last_step(old: Record, new: Record) -> Alignment | None:
    """The alignment that reaches the end of the shorter, if that is worth the bonus."""
    found = align(old, new, _LENIENT, free_ends={"x_end" if len(old) >= len(new) else "y_end"})
    return found if found.score + _END_BONUS > 0 and 2 * found.ambiguous <= found.length else None


def _unbroken(runs: Runs) -> Runs:
    """Runs that follow each other on one diagonal, as one."""
    is_first = np.ones(len(runs), np.bool_)
    is_first[1:] = (runs[1:, :2] != runs[:-1, :2] + runs[:-1, 2:3]).any(axis=1)
    merged = runs[is_first]
    merged[:, 2] = np.bincount(is_first.cumsum() - 1, runs[:, 2])
    return merged
