"""The optimal paths through a matrix of suffix costs: the first, each in turn, or their number."""

from array import array
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import groupby
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hirsch.alignment import Alignment
from hirsch.engine.modes import GLOBAL, Mode
from hirsch.kernels.interface import Ends
from hirsch.letters.encoding import Encoded
from hirsch.paths.parts import Stretch
from hirsch.paths.runs import DELETION, INSERTION, MATCH, MISMATCH, packed
from hirsch.sequence import Record
from hirsch.textbook.recurrence import fill_suffixes, gap_pieces, in_gap, pair_costs

Cell: TypeAlias = tuple[int, int]


class Step(NamedTuple):
    """A cell on an optimal path, and the kind of column by which the path came to it.

    `left` is the cost still to pay. Inside a gap it has an entry for each gap piece, which is
    None once that piece can no longer give the optimum.
    """

    i: int
    j: int
    kind: int
    left: tuple[int | None, ...]


class Traceback:
    """Follows the paths that cost `best`. `cells` hold the suffix costs of `pair`.

    With `keep`, it keeps all that it works out for gaps: 16 bytes a cell for each gap piece.
    """

    def __init__(
        self, cells: NDArray[Any], pair: Encoded, mode: Mode, best: int, *, keep: bool = False
    ) -> None:
        self._cells, self._pair, self._mode, self.best = cells, pair, mode, best
        self._pieces = pieces = gap_pieces(pair)
        cached = lru_cache(None if keep else 1)
        self._down = cached(lambda j: [in_gap(cells[:, j], piece.x_tail) for piece in pieces])
        self._across = cached(lambda i: [in_gap(cells[i], piece.y_tail) for piece in pieces])

    @classmethod
    def to(cls, end: Cell, room: NDArray[Any], pair: Encoded, mode: Mode, best: int) -> "Traceback":
        """The paths to one optimal end. It overwrites `room`, which is a whole matrix."""
        pair = replace(pair, x=pair.x[: end[0]], y=pair.y[: end[1]])
        cells = room[: end[0] + 1, : end[1] + 1]
        fill_suffixes(cells, pair)
        return cls(cells, pair, mode, best)

    def starts(self) -> Iterator[Step]:
        """The optimal starts in tie order, which is last first."""
        for i in reversed(range(len(self._pair.x) + 1)):
            columns = self.start_columns(i)
            yield from (Step(i, j, MATCH, (self.best,)) for j in reversed(columns))

    def start_columns(self, i: int) -> list[int]:
        width = free_columns(self._mode, i, len(self._pair.y))
        return list(np.flatnonzero(self._cells[i, :width] == self.best).tolist())

    def moves(self, step: Step, ties: str) -> list[Step]:
        """The next steps that keep the cost optimal, in tie order."""
        pair, (i, j, *_) = self._pair, step
        left = _once_closed(step)
        found = []
        if i < len(pair.x):
            costs = [int(piece.x_tail[i] - piece.x_tail[i + 1]) for piece in self._pieces]
            rests = [line[i + 1] for line in self._down(j)]
            found.append(Step(i + 1, j, DELETION, self._after_gap(step, DELETION, costs, rests)))
        if j < len(pair.y):
            costs = [int(piece.y_tail[j] - piece.y_tail[j + 1]) for piece in self._pieces]
            rests = [line[j + 1] for line in self._across(i)]
            found.append(Step(i, j + 1, INSERTION, self._after_gap(step, INSERTION, costs, rests)))
        if i < len(pair.x) and j < len(pair.y):
            left -= int(pair_costs(pair, pair.x[i], pair.y[j]))
            if left == self._cells[i + 1, j + 1]:
                paired = Step(i + 1, j + 1, MATCH if pair.x[i] == pair.y[j] else MISMATCH, (left,))
                found.insert(0 if ties == "diagonal" else len(found), paired)
        return [move for move in found if self._is_worth_taking(move)]

    def _after_gap(
        self, step: Step, kind: int, costs: list[int], rests: list[int]
    ) -> tuple[int | None, ...]:
        """What each piece leaves to pay after one more gap letter, if the rest costs just that."""
        lefts = step.left
        if step.kind != kind:
            lefts = tuple(_once_closed(step) - piece.opening for piece in self._pieces)
        return tuple(
            left - cost if left is not None and left - cost == rest else None
            for left, cost, rest in zip(lefts, costs, rests, strict=True)
        )

    def _is_worth_taking(self, move: Step) -> bool:
        """A path that could start here for the same cost is listed only without its beginning."""
        if all(left is None for left in move.left):
            return False
        may_start = move.j < free_columns(self._mode, move.i, len(self._pair.y))
        return not (may_start and _once_closed(move) == self.best)

    def paths(self, ties: str, shape: Cell) -> Iterator[list[Step]]:
        """Each path to the last cell, in tie order. `shape` is the lengths of the whole pair.

        A path that could have ended sooner for the same cost is left out.
        """
        last, dead_ends, found = (len(self._pair.x), len(self._pair.y)), set[Step](), 0
        path: list[Step] = []
        branches = [(self.starts(), found)]  # the steps still to try, and the paths found before
        while branches:
            if (step := next(branches[-1][0], None)) is None:
                if branches.pop()[1] == found and path:
                    dead_ends.add(path[-1])
                del path[-1:]
            elif step[:2] == last:
                found += 1
                yield [*path, step]
            elif step not in dead_ends and not self._has_ended(step, shape):
                path.append(step)
                branches.append((iter(self.moves(step, ties)), found))

    def count_by_end(self) -> Counter[Cell]:
        """How many optimal paths end in each cell. Only two rows of steps are held at a time."""
        shape = m, n = len(self._pair.x), len(self._pair.y)
        ends = Counter[Cell]()
        below: dict[int, Counter[Step]] = {}
        for i in range(m + 1):
            row, below = below, {}
            for j in self.start_columns(i):
                row.setdefault(j, Counter())[Step(i, j, MATCH, (self.best,))] += 1
            for j in range(min(row, default=n + 1), n + 1):
                for step, count in row.pop(j, {}).items():
                    if self._has_ended(step, shape):
                        ends[i, j] += count
                        continue
                    for move in self.moves(step, "gaps"):
                        (row if move.i == i else below).setdefault(move.j, Counter())[move] += count
                if not row:
                    break
        return ends

    def _has_ended(self, step: Step, shape: Cell) -> bool:
        m, n = shape
        return _once_closed(step) == 0 and n - step.j < free_columns(self._mode, m - step.i, n)


def _once_closed(step: Step) -> int:
    """The cost left if any gap closes here: the most, since the gap takes its cheapest piece."""
    return max(left for left in step.left if left is not None)


def free_columns(mode: Mode, i: int, n: int) -> int:
    """In how many of the first columns of row `i` a path may start. Ends mirror starts."""
    if mode.ends == Ends.ANYWHERE or (i == 0 and mode.skips_y):
        return n + 1
    return int(i == 0 or mode != GLOBAL)


def as_alignment(path: list[Step], score: float, x: Record, y: Record, iupac: bool) -> Alignment:
    kinds = groupby(step.kind for step in path[1:])
    runs = array("I", (packed(kind, sum(1 for _ in run)) for kind, run in kinds))
    first, last = path[0], path[-1]
    return Alignment(
        score,
        runs.tobytes(),
        Stretch(x, x.letters, first.i, last.i),
        Stretch(y, y.letters, first.j, last.j, iupac=iupac),
    )
