"""The textbook method: the full matrix of suffix costs, and the traceback through it."""

import math
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, replace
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
        if dtype is None:
            dtype = np.min_scalar_type(-_largest_cost(points, len(x) + len(y)) - 1)
        cells = _allocate((len(x) + 1, len(y) + 1), np.dtype(dtype), budget)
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
        i = j = 0
        kind, left = MATCH, int(cells[0, 0])
        while i < m or j < n:
            moves = []  # each is a kind of column, its cost, and the least cost of the rest
            if i < m:
                cost = x_tail[i] - x_tail[i + 1] + pair.gap_open * (kind != DELETION)
                moves.append((DELETION, cost, self._after_gap(cells[i + 1 :, j], x_tail[i + 1 :])))
            if j < n:
                cost = y_tail[j] - y_tail[j + 1] + pair.gap_open * (kind != INSERTION)
                moves.append((INSERTION, cost, self._after_gap(cells[i, j + 1 :], y_tail[j + 1 :])))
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

    def _after_gap(self, ahead: NDArray[Any], tail: Table) -> int:
        """The least cost from the cell `ahead[0]` when a gap is open and may run on along `ahead`.

        With affine gaps this recovers what Gotoh's two further matrices would hold.
        """
        if not self.pair.gap_open:
            return int(ahead[0])
        return int((ahead - tail).min() + tail[0])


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
        right = np.minimum.accumulate((row - y_tail)[::-1])[::-1] + y_tail + pair.gap_open
        cells[i] = row = np.minimum(row, right)


def _swapped(pair: Encoded) -> Encoded:
    table = None if pair.table is None else pair.table.T
    return replace(pair, x=pair.y, y=pair.x, table=table, x_gaps=pair.y_gaps, y_gaps=pair.x_gaps)


def _largest_cost(points: Points, letters: int) -> int:
    """No cell is further from zero: none costs more than all gaps, or earns more than all pairs."""
    in_matrix = int(points.matrix.largest * points.scale) if points.matrix else 0
    return min(2 * points.gap_open + letters * max(points.gap, points.match, in_matrix), 1 << 62)


def _allocate(shape: tuple[int, int], dtype: np.dtype[Any], budget: Budget) -> NDArray[Any]:
    size = math.prod(shape) * dtype.itemsize
    needed = size + _SCRATCH * sum(shape) + 16 * KIB
    matrix = f"a matrix of {shape[0]:,} by {shape[1]:,} cells ({format_size(size)})"
    instead = "`hirsch align` (hirsch.align in Python), which needs no matrix"
    if budget.limit is None:
        budget = Budget(DEFAULT_LIMIT, budget.spent)
    if not budget.allows(needed):
        refusal = budget.refusal(needed, matrix)
        raise BudgetError(f"{refusal}, or use {instead}", refusal.needed)
    try:
        return np.empty(shape, dtype)
    except (MemoryError, ValueError):
        raise BudgetError(f"this machine cannot hold {matrix}: use {instead}", needed) from None
