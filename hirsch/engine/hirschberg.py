"""Hirschberg's divide and conquer."""

from contextlib import AbstractContextManager
from typing import Protocol

from hirsch.kernels.interface import Block, Row


class Matrix(Protocol):
    """What the recursion asks of the matrix. `exact/matrix.py` answers."""

    def cells_between(self, start: Row, goal: Row) -> Block: ...
    def fits_in_memory(self, cells: Block) -> bool: ...
    def trace_back(self, start: Row, goal: Row, cells: Block) -> Row: ...
    def middle_row(self, start: Row, goal: Row, cells: Block) -> AbstractContextManager[Row]: ...


def hirschberg(matrix: Matrix, start: Row, goal: Row) -> Row:
    """Write the optimal path from the cell `start` down to the row `goal`; return where it arrives.

    `goal` holds suffix scores: for each of its cells, the best score from there to the end. So the
    path knows where to head for, although the rows below are not in memory.
    """
    cells = matrix.cells_between(start, goal)
    if matrix.fits_in_memory(cells):
        return matrix.trace_back(start, goal, cells)

    # Divide: sweep prefix scores down and suffix scores up, a row at a time, until they meet.
    with matrix.middle_row(start, goal, cells) as middle:
        # Conquer the upper half. That finds the cell in which the path crosses the middle row.
        crossing = hirschberg(matrix, start, middle)
    del middle

    # Conquer the lower half, from that very cell, so that ties fall as in the full matrix.
    return hirschberg(matrix, crossing, goal)
