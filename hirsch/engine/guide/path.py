"""The guide: a real path, held as its longer runs of matches and the cost up to each."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray


class Point(NamedTuple):
    """A cell of the guide, and the guide's cost up to there."""

    i: int
    j: int
    cost: int


@dataclass(frozen=True)
class Guide:
    """A real path: its runs of matches, the cost up to each, and its whole cost.

    Costs are as in `Problem.cost_of`. Between runs they may be too high, but never too low.
    """

    runs: NDArray[np.int32]  # three rows: where each run starts in x and in y, and its length
    costs: NDArray[np.int64]
    cost: int

    @classmethod
    def bare(cls, cost: int) -> Self:
        """A path of which only the cost is known."""
        return cls(np.empty((3, 0), np.int32), np.empty(0, np.int64), cost)

    @property
    def nbytes(self) -> int:
        return self.runs.nbytes + self.costs.nbytes

    def after(self, start: Point) -> "Guide":
        """The same path, in a larger matrix in which it begins at `start`."""
        runs = self.runs + np.array([[start.i], [start.j], [0]], np.int32)
        return Guide(runs, self.costs + start.cost, self.cost + start.cost)

    def between(self, start: Point, end: Point) -> "Guide":
        """The part between two of its cells, as a path of its own."""
        i, j, length = self.runs
        first, stop = i.searchsorted(np.array([start.i + 1, end.i], np.int32)).tolist()
        part = slice(max(first - 1, 0), stop)
        top, bottom = np.maximum(i[part], start.i), np.minimum(i[part] + length[part], end.i)
        runs = np.array([top - start.i, top + (j[part] - i[part]) - start.j, bottom - top])
        inside = bottom > top
        runs = np.ascontiguousarray(runs[:, inside])
        return Guide(runs, self.costs[part][inside] - start.cost, end.cost - start.cost)

    def split(self, rows: int) -> "Guide":
        """The same path, with a new run at every multiple of `rows` that a run passes."""
        i, j, length = self.runs
        if not len(i):
            return self
        marks: Any = np.arange(rows, i[-1] + length[-1], rows, dtype=np.int32)
        owners = i.searchsorted(marks) - 1
        inside = (owners >= 0) & (marks < i[owners] + length[owners])
        marks, owners = marks[inside], owners[inside]
        top = np.insert(i, owners + 1, marks)
        owners = np.insert(np.arange(len(i), dtype=np.int32), owners + 1, owners)
        bottom = np.minimum((i + length)[owners], (top // rows + 1) * rows)
        runs = np.array([top, top + (j - i)[owners], bottom - top])
        return Guide(runs, self.costs[owners], self.cost)


def joined(parts: list[Guide]) -> Guide:
    """One guide from its parts, each already placed `after` the one before."""
    runs = np.concatenate([part.runs for part in parts], axis=1)
    return Guide(runs, np.concatenate([part.costs for part in parts]), parts[-1].cost)
