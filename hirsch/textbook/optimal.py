"""`optimal_alignments`: all the alignments that share the best score."""

from collections.abc import Iterator

import numpy as np

from hirsch.aligning.options import ModeName, Options, Ties
from hirsch.alignment import Alignment
from hirsch.engine.modes import MODES, Mode
from hirsch.letters.encoding import encode
from hirsch.resources.budget import Budget
from hirsch.scoring import DEFAULT_SCORING, Points, Scoring
from hirsch.sequence import Record, SequenceLike, as_record
from hirsch.textbook.cells import allocate, matrix_bytes, narrowest_type
from hirsch.textbook.recurrence import fill_suffixes
from hirsch.textbook.traceback import Traceback, as_alignment, free_columns

#: Bytes for each cell, for the costs inside gaps: two directions and two gap pieces.
_GAP_BYTES = 32

#: Bytes for each letter of x and y: the steps of a path, or of two rows with their counts.
_STEP_BYTES = 2048


def optimal_alignments(
    x: SequenceLike,
    y: SequenceLike,
    scoring: Scoring = DEFAULT_SCORING,
    *,
    mode: ModeName = "global",
    ties: Ties = "gaps",
    memory: int | str | None = None,
) -> "OptimalAlignments":
    """Count the optimal alignments of two short sequences, and list them one at a time.

    Args:
        x, y, scoring, mode: As for `align`.
        ties: The order of the list. The first alignment is the one that `align` gives.
        memory: The most that the call may add; 1G if unset. It holds a full matrix.

    Returns:
        An iterable of `Alignment` with an exact `count` and their common `score`. An alignment
        is left out if a part at one of its free ends could be dropped without changing the score.

    Raises:
        InputError: A sequence or an option cannot be used.
        BudgetError: The matrix does not fit `memory`.

    >>> found = optimal_alignments("CAAAT", "CAAT")
    >>> found.count, [alignment.cigar for alignment in found]
    (3, ['1=1D3=', '2=1D2=', '3=1D1='])
    """
    points = Options.checked(scoring, mode, ties).points
    pair = as_record(x, "x"), as_record(y, "y")
    return OptimalAlignments(*pair, points, MODES[mode], ties, Budget.for_call(memory))


def listing_bytes(m: int, n: int, points: Points) -> int:
    """What `OptimalAlignments` takes for sequences of these lengths."""
    cell = narrowest_type(points, m + n).itemsize + _GAP_BYTES
    return matrix_bytes(m, n, cell) + _STEP_BYTES * (m + n + 2)


class OptimalAlignments:
    """`count` alignments of one `score`. It has no `len`, as the count may be astronomical."""

    def __init__(
        self, x: Record, y: Record, points: Points, mode: Mode, ties: str, budget: Budget
    ) -> None:
        self._x, self._y, self._mode, self._ties = x, y, mode, ties
        m, n = len(x), len(y)
        self._dtype = narrowest_type(points, m + n)
        cells = allocate(m, n, self._dtype, budget.less(_STEP_BYTES * (m + n + 2)), _GAP_BYTES)
        self._pair, self._iupac = encode(x, y, points), points.iupac
        fill_suffixes(cells, self._pair, mode)
        starts = (cells[i, : free_columns(mode, i, n)] for i in range(m + 1))
        self._best = min(int(row.min()) for row in starts if len(row))
        self.score = points.unscaled(-self._best)
        self._ends, self.count = [(0, 0)], 1  # the empty alignment, where nothing beats it
        if self._best or (n and not mode.skips_y) or mode == MODES["global"]:
            by_end = Traceback(cells, self._pair, mode, self._best, keep=True).count_by_end()
            self._ends, self.count = sorted(by_end), by_end.total()

    def __iter__(self) -> Iterator[Alignment]:
        shape = m, n = len(self._x), len(self._y)
        room = np.empty((m + 1, n + 1), self._dtype)
        for end in self._ends:
            traceback = Traceback.to(end, room, self._pair, self._mode, self._best)
            for path in traceback.paths(self._ties, shape):
                yield as_alignment(path, self.score, self._x, self._y, self._iupac)

    def __repr__(self) -> str:
        return f"<OptimalAlignments count={self.count} score={self.score}>"
