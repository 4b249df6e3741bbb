"""One matrix to be aligned, and what the engine can do with its rows.

A row that was swept from the start holds prefix scores. One swept from the end holds suffix
scores, and counts rows and columns from that end. Diagonals are always counted from the start.
"""

import copy
from typing import Any, NamedTuple

import numpy as np

from hirsch.engine.gains import Gains
from hirsch.errors import contradiction
from hirsch.kernels.interface import (
    Block,
    FreeEnds,
    Grid,
    Kernel,
    Lanes,
    Profile,
    Row,
    saved_openings,
)
from hirsch.letters.encoding import Codes, Encoded
from hirsch.resources.progress import Meter

#: Below this many letters, finding which bits tell them apart would not pay.
_FEW_LETTERS = 3000

_BIT_CELL_WORK = 1 / 3


class Band(NamedTuple):
    """The diagonals (column minus row) from `low` to `high`."""

    low: int
    high: int

    @property
    def width(self) -> int:
        return max(self.high - self.low + 1, 0)


class Problem:
    def __init__(
        self, encoded: Encoded, gains: Gains, kernel: Kernel, meter: Meter, threads: int
    ) -> None:
        x, y, self.unknown = encoded.x, encoded.y, encoded.unknown
        self.gains, self.kernel, self.meter, self.threads = gains, kernel, meter, threads
        self.lane = gains.lane(x.itemsize)
        self.lane_bytes: int = self.lane(0).itemsize
        self.column_bytes: int = self.lane_bytes * gains.planes
        self.costs = gains.costs() if x.itemsize == 1 else None
        table = None if gains.table is None else gains.table.astype(self.lane)
        bits = _letter_bits(x, y, gains, kernel)
        #: The work of one cell, where that of a byte in a vector is 1.
        self.cell_work: float = _BIT_CELL_WORK if bits else self.column_bytes
        scores = gains.match, gains.mismatch, gains.gaps, table
        self._set_grid(Grid(x, y, False, *scores, bits, self.unknown is not None))
        self.origin = self.point(0, 0, 0)  # the corner, from either end

    def _set_grid(self, grid: Grid) -> None:
        self.x, self.y, self.m, self.n = grid.x, grid.y, len(grid.x), len(grid.y)
        self.forward, self.backward = grid, grid._replace(reverse=not grid.reverse)
        self.all_diagonals = Band(-self.m, self.n)

    def on(self, x: Codes, y: Codes, *, mirrored: bool = False) -> "Problem":
        """The same scoring on other letters, perhaps read from their ends."""
        other = copy.copy(self)
        other._set_grid(self.forward._replace(x=x, y=y, reverse=mirrored))
        other.unknown = None
        return other

    def part(self, top: int, bottom: int, left: int, right: int) -> "Problem":
        other = self.on(self.x[top:bottom], self.y[left:right])
        if self.unknown:
            other.unknown = self.unknown[0].after(top), self.unknown[1].after(left)
        return other

    def between(self, start: tuple[int, ...], end: tuple[int, ...]) -> "Problem":
        """The part between two cells."""
        return self.part(start[0], end[0], start[1], end[1])

    def on_thread(self, meter: Meter, threads: int = 1) -> "Problem":
        other = copy.copy(self)
        other.meter, other.threads = meter, threads
        return other

    def point(self, i: int, j: int, score: int, deleted: int = 0) -> Row:
        """A row of one cell, reached by a deletion of this many letters."""
        steps = np.zeros(1, self.lane)
        saved = saved_openings(self.gains.gaps, deleted)[: self.gains.planes - 1]
        return Row(i, j, score, steps, tuple(steps + each if each else steps for each in saved))

    def rows_between(self, above: Row, below: Row) -> int:
        return self.m - above.i - below.i

    def band(self, above: Row, below: Row, floor: int, within: Band | None = None) -> Band:
        """The diagonals that a path from one row to the other can use and still score `floor`."""
        reach = self.gains.reach
        return self.viable(Profile(above, reach, 0), Profile(below, reach, 0), floor, within)

    def viable(self, above: Profile, below: Profile, floor: int, within: Band | None) -> Band:
        # At best every row between is a perfect pair. Each profile may be an opening short of the
        # truth, and a gap that runs from one to the other has been opened twice.
        gains = self.gains
        between = gains.reach * self.rows_between(above.row, below.row) + 3 * gains.gap_open
        low, high = within or self.all_diagonals
        shift = self.n - self.m
        return Band(
            *self.kernel.viable(above, below, shift, floor - between, gains.steepest, low, high)
        )

    def block(self, row: Row, rows: int, band: Band, last: int, *, backward: bool = False) -> Block:
        """The band in the next rows after this one, up to column `last`."""
        if not band.width:
            raise contradiction("a bound ruled out a known path")
        shift = self.n - self.m
        low, high = (shift - band.high, shift - band.low) if backward else band
        last = max(min(last, row.i + rows + high, self.n), row.first)
        return Block(row.i, row.i + rows, low, high, min(max(row.first, row.i + low), last), last)

    def down(self, above: Row, rows: int, band: Band, below: Row, threads: int = 1) -> Row:
        """Sweep prefix scores some rows towards `below`."""
        block = self.block(above, rows, band, self.n - below.first)
        return self.sweep(self.forward, above, block, threads)

    def up(self, below: Row, rows: int, band: Band, above: Row, threads: int = 1) -> Row:
        """Sweep suffix scores some rows towards `above`."""
        block = self.block(below, rows, band, self.n - above.first, backward=True)
        return self.sweep(self.backward, below, block, threads)

    def sweep(
        self,
        grid: Grid,
        row: Row,
        block: Block,
        threads: int = 1,
        trace: Lanes | None = None,
        free_ends: FreeEnds | None = None,
    ) -> Row:
        top, bottom, low, high, first, last = block
        lanes = np.empty((1 + len(row.gap_steps), last - first + 1), row.steps.dtype)
        score = self.kernel.sweep(grid, row, block, lanes, threads, trace, free_ends)
        self.meter.cells += (bottom - top) * min(high - low + 1, last - first)
        left = block.left(bottom)
        steps, *gap_steps = lanes[:, left - first :]
        return Row(bottom, left, score, steps, tuple(gap_steps))

    def meet(self, above: Row, below: Row) -> int:
        """The best score through a row that both sweeps have reached."""
        return self.kernel.meet(above, below, self.n, self.gains.gaps)[0]

    def crossings(self, above: Row, below: Row) -> tuple[int, Row]:
        """The same score, and a copy of `below` that spans only the cells which give it."""
        best, first, last = self.kernel.meet(above, below, self.n, self.gains.gaps)
        return best, self.up(below, 0, Band(first - above.i, last - above.i), above)

    def stored(self, row: Row, lane: Any = None) -> Row:
        """A copy that holds on to no more memory than its own columns take."""
        steps, *gap_steps = np.array((row.steps, *row.gap_steps), lane or self.lane)
        return Row(row.i, row.first, row.score, steps, tuple(gap_steps))

    def loss(self, gain: int) -> int:
        """Twice what a whole path of this gain loses against perfect pairs throughout."""
        return self.gains.reach * (self.m + self.n) - 2 * gain

    def cost_of(self, gain: int) -> int:
        """What a whole path costs in the terms of `costs`, beyond the best that its rows allow."""
        return self.loss(gain) * self.gains.cost_factor // 2 - self._least_cost

    def gain_at(self, cost: int) -> int:
        """The gain of a whole path that has this cost."""
        return (self.loss(0) - 2 * (cost + self._least_cost) // self.gains.cost_factor) // 2

    @property
    def _least_cost(self) -> int:
        """What the unknown letters of x cost every path.

        No path gains a match in the row of an unknown letter.
        """
        return self.gains.unknown_cost * int(self.unknown_rows(self.m))

    def unknown_rows(self, rows: Any) -> Any:
        """How many of the first letters of x are ambiguity codes."""
        if self.unknown is None:
            return 0 * rows
        return self.unknown[0].letters_before(rows) - self.unknown[0].letters_before(0)

    def unknown_stretches(self, rows: Any, columns: Any) -> Any:
        """How many stretches of ambiguity codes touch the part between each cell and the next."""
        found = np.zeros(len(rows) - 1, np.int64)
        for unknown, edges in zip(self.unknown or (), (rows, columns), strict=False):
            found += unknown.started(edges[1:]) - unknown.ended(edges[:-1])
        return found

    def unknown_stretch_count(self) -> int:
        if self.unknown is None:
            return 0
        return int(self.unknown_stretches(np.array([0, self.m]), np.array([0, self.n]))[0])


def _letter_bits(x: Codes, y: Codes, gains: Gains, kernel: Kernel) -> int:
    """A few bits that tell the letters apart, for the bit-parallel kernel: two for ACGT."""
    suits_bits = not gains.gap_open and 1 <= gains.match <= 4 and gains.mismatch == gains.match - 1
    if not suits_bits or gains.table is not None or x.itemsize > 1 or len(x) < _FEW_LETTERS:
        return 0
    seen = np.zeros(256, np.bool_)
    kernel.mark_letters(x, seen)
    kernel.mark_letters(y, seen)
    letters = np.flatnonzero(seen).tolist()
    masks = sorted(range(1, 256), key=int.bit_count)
    return next(mask for mask in masks if len({each & mask for each in letters}) == len(letters))
