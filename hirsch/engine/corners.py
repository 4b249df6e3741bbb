"""Corners: the cells at which the matrix is cut into pieces, and the work between them."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from hirsch.engine.problem import Problem

#: Rows of (i, j, the guide's cost up to there): the start, the cut points in order, and the end.
Corners: TypeAlias = NDArray[np.int64]

#: A piece with less work in its band is swept before its cut points could be proved.
WORTH_SEEDS = 1 << 26


def uncut(problem: Problem, cost: int) -> Corners:
    """The whole matrix as one piece, with a guide of this cost."""
    return np.array([(0, 0, 0), (problem.m, problem.n, cost)], np.int64)


def band_cells(problem: Problem, corners: Corners) -> NDArray[np.int64]:
    """About how many cells lie in the band of each piece."""
    rows, columns, costs = np.diff(corners, axis=0).T
    widths = np.minimum(costs // problem.costs.gap, columns) if problem.costs else columns
    return np.asarray(rows * np.maximum(widths, 1))


def cells_worth_cutting(problem: Problem) -> float:
    return WORTH_SEEDS / problem.cell_work


def is_worth_cutting(problem: Problem, cost: int) -> bool:
    return bool(band_cells(problem, uncut(problem, cost))[0] >= cells_worth_cutting(problem))
