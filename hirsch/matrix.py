"""The textbook's full matrix, of suffixes or of prefixes, and the optimal path through it."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import DTypeLike, NDArray

from hirsch.aligning.options import ModeName, Options
from hirsch.alignment import Alignment
from hirsch.engine.modes import GLOBAL, MODES, Mode
from hirsch.errors import InputError
from hirsch.letters.encoding import Encoded, encode
from hirsch.resources.budget import Budget
from hirsch.scoring import DEFAULT_SCORING, Points, Scoring
from hirsch.sequence import Record, SequenceLike, as_record
from hirsch.textbook.cells import allocate, matrix_bytes, narrowest_type
from hirsch.textbook.recurrence import fill_prefixes, fill_suffixes
from hirsch.textbook.traceback import Cell, Step, Traceback, as_alignment, free_columns

LAYOUTS = ("suffix", "prefix")

#: Bytes for each letter of x and y that the steps of a path take.
PATH_SCRATCH = 768


def opt_matrix(
    x: SequenceLike,
    y: SequenceLike,
    scoring: Scoring = DEFAULT_SCORING,
    *,
    layout: Literal["suffix", "prefix"] = "suffix",
    mode: ModeName = "global",
    memory: int | str | None = None,
) -> NDArray[Any]:
    """The dynamic programming matrix, of shape `(len(x) + 1, len(y) + 1)`.

    Args:
        x, y, scoring: As for `align`.
        layout: With "suffix", `opt[i, j]` is the least cost of aligning `x[i:]` with `y[j:]`.
            With "prefix" it is the best alignment that ends after `x[:i]` and `y[:j]`: its score
            if the scoring has a reward, and otherwise its cost.
        mode: As for `align`. Any but "global" needs the prefix layout.
        memory: The most that the call may add; 1G if unset.

    Returns:
        An array of int64, or of float64 where the scoring holds a decimal.

    Raises:
        InputError: A sequence or an option cannot be used.
        BudgetError: The matrix does not fit `memory`.

    >>> opt_matrix("CAT", "CT")
    array([[2, 4, 6],
           [1, 2, 4],
           [2, 0, 2],
           [4, 2, 0]])
    >>> opt_matrix("CAT", "AT", Scoring(match=3), layout="prefix", mode="local")
    array([[0, 0, 0],
           [0, 0, 0],
           [0, 3, 1],
           [0, 1, 6]])
    """
    form = Form.checked(scoring, layout, mode)
    scale = form.points.scale
    pair = as_record(x, "x"), as_record(y, "y")
    dtype = np.int64 if scale == 1 else np.float64
    cells = FullMatrix.fill(*pair, form, Budget.for_call(memory), dtype).cells
    if scale != 1:
        cells /= scale
    return cells


@dataclass(frozen=True)
class Form:
    """What the cells of a matrix mean."""

    points: Points
    prefix: bool = False
    mode: Mode = GLOBAL

    @classmethod
    def checked(cls, scoring: Scoring, layout: str, mode: str) -> "Form":
        if layout not in LAYOUTS:
            raise InputError(f"layout is {layout!r}: choose from {', '.join(LAYOUTS)}")
        if layout == "suffix" and mode in MODES and mode != "global":
            raise InputError(
                f"the suffix layout holds global alignment only: for mode {mode}, "
                "use --layout prefix (layout='prefix' in Python)"
            )
        points = Options.checked(scoring, mode).points
        return cls(points, layout == "prefix", MODES[mode])

    @property
    def has_reward(self) -> bool:
        matrix = self.points.matrix
        return matrix.has_reward if matrix else self.points.match > 0

    @property
    def sign(self) -> int:
        """A cell is its cost times this: -1 where the cells are scores."""
        return -1 if self.prefix and self.has_reward else 1

    def memory_needed(self, m: int, n: int) -> int:
        """What `FullMatrix.fill` takes when it chooses the type."""
        return matrix_bytes(m, n, narrowest_type(self.points, m + n).itemsize * (1 + self.prefix))


@dataclass(frozen=True)
class FullMatrix:
    """Two sequences and their matrix, in whole numbers of points."""

    x: Record
    y: Record
    form: Form
    pair: Encoded
    cells: NDArray[Any]

    @classmethod
    def fill(
        cls, x: Record, y: Record, form: Form, budget: Budget, dtype: DTypeLike | None = None
    ) -> "FullMatrix":
        """Computes the matrix of x and y.

        With no `dtype`, the cells take the narrowest type, and room is left to find the path.
        """
        cell = narrowest_type(form.points, len(x) + len(y)) if dtype is None else np.dtype(dtype)
        for_path = cell.itemsize if form.prefix and dtype is None else 0
        cells = allocate(len(x), len(y), cell, budget, for_path)
        pair = encode(x, y, form.points)
        if form.prefix:
            fill_prefixes(cells, pair, form.mode)
        else:
            fill_suffixes(cells, pair)
        if form.sign < 0:
            np.subtract(0, cells, out=cells)  # a plain minus would turn 0.0 into -0.0
        return cls(x, y, form, pair, cells)

    def best_cell(self) -> Cell:
        """The cell that holds the optimum. Of several, the first."""
        if not self.form.prefix:
            return 0, 0
        m, n = len(self.x), len(self.y)
        ends = []
        for i in range(m + 1):
            if width := free_columns(self.form.mode, m - i, n):
                costs = self.form.sign * self.cells[i, n + 1 - width :]
                ends.append((int(costs.min()), i, n + 1 - width + int(costs.argmin())))
        _, i, j = (0, 0, 0) if self.form.mode.skips_y and not min(ends)[0] else min(ends)
        return i, j

    @property
    def optimum(self) -> float:
        """The best score or the least cost, whichever the cells hold, in the user's units."""
        return self.form.points.unscaled(int(self.cells[self.best_cell()]))

    def path(self, ties: str) -> list[Step]:
        """The cells of the alignment that `align` gives.

        Ties are settled from the start of the path, which takes the suffix costs in any layout.
        """
        form, end = self.form, self.best_cell()
        cost = form.sign * int(self.cells[end])
        if form.prefix:
            traceback = Traceback.to(end, np.empty_like(self.cells), self.pair, form.mode, cost)
        else:
            traceback = Traceback(self.cells, self.pair, GLOBAL, cost)
        return next(traceback.paths(ties, (len(self.x), len(self.y))))

    def alignment(self, ties: str) -> Alignment:
        score = 0 - self.form.sign * self.optimum
        return as_alignment(self.path(ties), score, self.x, self.y, self.form.points.iupac)

    @property
    def places(self) -> int:
        """The decimal places that write every cell exactly."""
        scale = self.form.points.scale
        return next((places for places in range(16) if 10**places % scale == 0), 16)

    def values(self, i: int, columns: slice = slice(None)) -> list[float]:
        """Cells of row `i` in the user's units."""
        row, scale = self.cells[i, columns], self.form.points.scale
        return list((row if scale == 1 else row / scale).tolist())
