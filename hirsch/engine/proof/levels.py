"""The levels of the guide's runs: where a detour could leave it, and where one could return.

The terms are defined in `seeds.py`, and in docs/proofs.md.
"""

from typing import Any, NamedTuple

import numpy as np

from hirsch.engine.guide.path import Guide
from hirsch.engine.proof.seeds import SCALE, Counts, Seeds, Slope

#: Beyond any level.
NEVER = 1 << 62


class Tally(NamedTuple):
    """Running counts at some cells: of seeds, less those hidden, and of unknown letters of x."""

    seeds: Any
    unknown: Any

    def level(self, slope: Slope, cost: Any = 0, diagonal: Any = 0) -> Any:
        level = SCALE * cost - slope.tilt * diagonal - slope.price * self.seeds
        return level + slope.refund * self.unknown


class Levels:
    """The levels of a guide's runs, under any slope.

    Levels fall along a run, so a detour does best to leave at its end or return at its start.

    Unknown letters raise the level instead, so they are counted from the run's other end.
    """

    def __init__(self, seeds: Seeds, guide: Guide, marks: Counts, threads: int = 1) -> None:
        """The seeds are also counted at the rows `marks`, which must rise."""
        self.guide, self._seeds, problem = guide, seeds, seeds.problem
        i, j, length = guide.runs
        self._diagonals = (j - i).astype(np.int64)
        ends, last = i + length, np.array([problem.m], np.int32)
        # One pass over the letters serves all rows, so they are merged in order and parted again.
        leaves, returns = (np.concatenate((each, marks, last)) for each in (ends, i))
        orders = [rows.argsort(kind="stable") for rows in (leaves, returns)]
        counts = seeds.count(leaves[orders[0]], returns[orders[1]], threads)
        started, ended = np.empty_like(leaves), np.empty_like(returns)
        started[orders[0]], ended[orders[1]] = counts
        del leaves, returns, orders, counts
        at_ends, self.started_at_marks = started[: len(i)], started[len(i) : -1]
        at_starts, self.ended_at_marks = ended[: len(i)], ended[len(i) : -1]
        self.leaving = self.discounted(at_ends, i, j, returning=False)
        self.returning = self.discounted(at_starts, ends, j + length, returning=True)
        self.start = self.discounted(0, 0, 0, returning=False)
        self.end = self.discounted(int(ended[-1]), problem.m, problem.n, returning=True)

    def discounted(self, seeds: Any, rows: Any, columns: Any, *, returning: bool) -> Tally:
        seeds = np.asarray(seeds, np.int64)
        if self._seeds.problem.unknown is None:
            return Tally(seeds, 0)
        unknown, hidden = self._seeds.discounts(rows, columns, returning=returning)
        return Tally(seeds - hidden, unknown)

    def of_runs(self, slope: Slope, tally: Tally) -> Any:
        return tally.level(slope, self.guide.costs, self._diagonals)

    def of_start(self, slope: Slope) -> Any:
        return self.start.level(slope)

    def of_end(self, slope: Slope) -> Any:
        problem = self._seeds.problem
        return self.end.level(slope, self.guide.cost, problem.n - problem.m)
