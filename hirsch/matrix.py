"""The textbook method: the full matrix of suffix costs, and the traceback through it."""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from hirsch.alignment import Alignment, Stretch
from hirsch.budget import GIB, KIB, Budget, format_size
from hirsch.encoding import Codes, Encoded, Table, encode
from hirsch.errors import BudgetError
from hirsch.runs import DELETION, INSERTION, MATCH, MISMATCH
from hirsch.scoring import DEFAULT_SCORING, Points, Scoring, points_of
from hirsch.sequence import Record, SequenceLike, as_record

#: With no budget set, a larger matrix than this is taken for a mistake.
DEFAULT_LIMIT = GIB

#: Bytes for each letter of x and y: its code, and a few rows of working values.
_SCRATCH = 80


def opt_matrix(
    x: SequenceLike,
    y: SequenceLike,
    scoring: Scoring = DEFAULT_SCORING,
    *,
    memory: int | str | None = None,
) -> NDArray[Any]:
    """The array in which `opt[i, j]` is the least cost of aligning `x[i:]` with `y[j:]`.

    Its shape is `(len(x) + 1, len(y) + 1)`, and its type int64, or float64 where the scoring
    holds a decimal. A matrix over `memory` (1G if unset) raises BudgetError.

    >>> opt_matrix("CAT", "CT")
    array([[2, 4, 6],
           [1, 2, 4],
           [2, 0, 2],
           [4, 2, 0]])
    """
    points = points_of(scoring)
    dtype = np.int64 if points.scale == 1 else np.float64
    pair = as_record(x, "x"), as_record(y, "y")
    cells = FullMatrix.fill(*pair, points, Budget.for_call(memory), dtype).cells
    if points.scale != 1:
        cells /= points.scale
    return cells


class Step(NamedTuple):
    """A cell on the optimal path, and the kind of column by which the path leaves it."""

    i: int
    j: int
    kind: int


@dataclass(frozen=True)
class FullMatrix:
    """Two sequences and their suffix costs, which are whole numbers of `points`."""

    x: Record
    y: Record
    points: Points
    pair: Encoded
    cells: NDArray[Any]

    @classmethod
    def fill(
        cls, x: Record, y: Record, points: Points, budget: Budget, dtype: DTypeLike | None = None
    ) -> "FullMatrix":
        """With no `dtype`, the cells take the narrowest type that is sure to hold them."""
        cell = _narrowest(points, len(x) + len(y)) if dtype is None else np.dtype(dtype)
        cells = _allocate(len(x), len(y), cell, budget)
        pair = encode(x, y, points)
        if len(x) <= len(y):
            _fill(cells, pair)
        else:  # few long rows are faster than many short ones
            _fill(cells.T, _swapped(pair))
        return cls(x, y, points, pair, cells)

    def path(self, ties: str) -> Iterator[Step]:
        """From `opt[0][0]`, take the first move in the tie order that keeps the cost optimal."""
        pair, cells = self.pair, self.cells
        m, n = len(pair.x), len(pair.y)
        x_tail, y_tail = _tail_costs(pair)
        down = lru_cache(1)(lambda j: _in_gap(cells[:, j], x_tail))
        across = lru_cache(1)(lambda i: _in_gap(cells[i], y_tail))
        i = j = 0
        kind, left = MATCH, int(cells[0, 0])
        while i < m or j < n:
            moves = []  # each is a kind of column, its cost, and the least cost of the rest
            if i < m:
                cost = x_tail[i] - x_tail[i + 1] + pair.gap_open * (kind != DELETION)
                moves.append((DELETION, cost, int(down(j)[i + 1])))
            if j < n:
                cost = y_tail[j] - y_tail[j + 1] + pair.gap_open * (kind != INSERTION)
                moves.append((INSERTION, cost, int(across(i)[j + 1])))
            if i < m and j < n:
                cost = pair_costs(pair, pair.x[i], pair.y[j])
                paired = MATCH if pair.x[i] == pair.y[j] else MISMATCH
                place = 0 if ties == "diagonal" else len(moves)
                moves.insert(place, (paired, cost, int(cells[i + 1, j + 1])))
            kind, _, left = next(move for move in moves if move[1] + move[2] == left)
            yield Step(i, j, kind)
            i += kind != INSERTION
            j += kind != DELETION

    def alignment(self, ties: str) -> Alignment:
        kinds = (step.kind for step in self.path(ties))
        runs = array("I", (sum(1 for _ in run) << 2 | kind for kind, run in groupby(kinds)))
        score = self.points.unscaled(-int(self.cells[0, 0]))
        return Alignment(score, runs.tobytes(), Stretch.whole(self.x), Stretch.whole(self.y))

    @property
    def places(self) -> int:
        """The decimal places that write every cell exactly."""
        scale = self.points.scale
        return next((places for places in range(16) if 10**places % scale == 0), 16)

    def values(self, i: int, columns: slice = slice(None)) -> list[float]:
        """Cells of row `i` in the user's units."""
        row = self.cells[i, columns]
        return list((row if self.points.scale == 1 else row / self.points.scale).tolist())


def memory_needed(x_length: int, y_length: int, points: Points) -> int:
    """What `FullMatrix.fill` takes when it chooses the type."""
    return _bytes(x_length, y_length, _narrowest(points, x_length + y_length))


def pair_costs(pair: Encoded, a: Any, b: Any) -> Any:
    """The cost of pairing x's code `a` with y's code `b`. Either may be an array."""
    if pair.table is not None:
        return -pair.table[a, b]
    return np.where(a == b, np.int64(-pair.match), np.int64(pair.mismatch))


def gap_costs(pair: Encoded) -> tuple[Table, Table]:
    """What each letter of x, and each of y, costs in a gap that is already open."""

    def costs(codes: Codes, by_code: Table | None) -> Table:
        return np.full(len(codes), pair.gap, np.int64) if by_code is None else by_code[codes]

    return costs(pair.x, pair.x_gaps), costs(pair.y, pair.y_gaps)


def _tail_costs(pair: Encoded) -> list[Table]:
    """For x and for y, what each suffix costs in a gap that is already open."""
    return [np.append(costs, 0)[::-1].cumsum()[::-1] for costs in gap_costs(pair)]


def _fill(cells: NDArray[Any], pair: Encoded) -> None:
    """Work upwards a row at a time. With no gap_open, the recurrence is

        opt[i][j] = min(opt[i+1][j+1] + pair cost, opt[i+1][j] + gap, opt[i][j+1] + gap)

    The first two terms need only the row below. The third unrolls to the best of those anywhere
    to the right, plus the gap that leads there, and that is one running minimum.
    """
    x_tail, y_tail = _tail_costs(pair)
    row = y_tail + pair.gap_open
    row[-1] = 0
    cells[-1] = row
    down = row + pair.gap_open  # the least cost that starts with a letter of x alone
    for i in reversed(range(len(pair.x))):
        down = np.minimum(down, row + pair.gap_open) + (x_tail[i] - x_tail[i + 1])
        diagonal = row[1:] + pair_costs(pair, pair.x[i], pair.y)
        row = np.append(np.minimum(down[:-1], diagonal), down[-1])
        cells[i] = row = np.minimum(row, _in_gap(row, y_tail) + pair.gap_open)


def _in_gap(line: NDArray[Any], tail: Table) -> Table:
    """The least costs along a row or column when a gap is open and may run on in that direction.

    With affine gaps this is what Gotoh's two further matrices would hold.
    """
    costs: Table = np.minimum.accumulate((line - tail)[::-1])[::-1] + tail
    return costs


def _swapped(pair: Encoded) -> Encoded:
    table = None if pair.table is None else pair.table.T
    return replace(pair, x=pair.y, y=pair.x, table=table, x_gaps=pair.y_gaps, y_gaps=pair.x_gaps)


def _narrowest(points: Points, letters: int) -> np.dtype[Any]:
    """No cell costs more than all gaps, or earns more than all pairs."""
    in_matrix = int(points.matrix.largest * points.scale) if points.matrix else 0
    largest = 2 * points.gap_open + letters * max(points.gap, points.match, in_matrix)
    return np.min_scalar_type(-min(largest, 1 << 62) - 1)


def _bytes(m: int, n: int, dtype: np.dtype[Any]) -> int:
    return (m + 1) * (n + 1) * dtype.itemsize + _SCRATCH * (m + n) + 16 * KIB


def _allocate(m: int, n: int, dtype: np.dtype[Any], budget: Budget) -> NDArray[Any]:
    needed, size = _bytes(m, n, dtype), format_size((m + 1) * (n + 1) * dtype.itemsize)
    matrix = f"a matrix of {m + 1:,} by {n + 1:,} cells ({size})"
    instead = "`hirsch align` (hirsch.align in Python), which needs no matrix"
    if budget.limit is None:
        budget = Budget(DEFAULT_LIMIT, budget.spent)
    if not budget.allows(needed):
        refusal = budget.refusal(needed, matrix)
        raise BudgetError(f"{refusal}, or use {instead}", refusal.needed)
    try:
        return np.empty((m + 1, n + 1), dtype)
    except (MemoryError, ValueError):
        raise BudgetError(f"this machine cannot hold {matrix}: use {instead}", needed) from None
