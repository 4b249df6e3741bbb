"""The memory of a full matrix."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hirsch.errors import BudgetError
from hirsch.resources.budget import GIB, KIB, Budget, format_size
from hirsch.scoring import Points

#: With no budget set, a larger matrix than this is taken for a mistake.
DEFAULT_LIMIT = GIB

#: Bytes for each letter of x and y: its code, and a few rows of working values.
_SCRATCH = 112


def narrowest_type(points: Points, letters: int) -> np.dtype[Any]:
    """The smallest integer type that holds every cell.

    No cell costs more than all gaps, or earns more than all pairs.
    """
    in_matrix = int(points.matrix.largest * points.scale) if points.matrix else 0
    largest = 2 * points.gap_open + letters * max(points.gap, points.match, in_matrix)
    return np.min_scalar_type(-min(largest, 1 << 62) - 1)


def matrix_bytes(m: int, n: int, cell_bytes: int) -> int:
    return (m + 1) * (n + 1) * cell_bytes + _SCRATCH * (m + n) + 16 * KIB


def allocate(m: int, n: int, dtype: np.dtype[Any], budget: Budget, later: int = 0) -> NDArray[Any]:
    """The cells for these lengths, if they fit along with `later` more bytes for each."""
    needed = matrix_bytes(m, n, dtype.itemsize + later)
    size = format_size((m + 1) * (n + 1) * dtype.itemsize)
    matrix = f"a matrix of {m + 1:,} by {n + 1:,} cells ({size})"
    instead = "`hirsch align` (hirsch.align in Python), which needs no matrix"
    if budget.limit is None:
        budget = Budget(DEFAULT_LIMIT, budget.spent, is_default=True)
    if not budget.allows(needed):
        refusal = budget.refusal(needed, matrix)
        raise BudgetError(f"{refusal}, or use {instead}", refusal.needed)
    try:
        return np.empty((m + 1, n + 1), dtype)
    except (MemoryError, ValueError):
        raise BudgetError(f"this machine cannot hold {matrix}: use {instead}", needed) from None
