"""A scoring rescaled so that gap letters are free, in its smallest whole numbers."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from hirsch.encoding import Encoded, Table
from hirsch.kernels.interface import Costs

_LANES: tuple[Any, ...] = (np.int8, np.int16, np.int32, np.int64)
_DEEPEST_WAVE = 64


@dataclass(frozen=True)
class Gains:
    """Every letter is paid its gap penalty in advance, which changes all paths alike.

    A pair then gains its score plus two gap penalties, and a gap costs only its opening. A letter
    that a free end skips gains `free`. One gain is worth `unit` points of score.
    """

    match: int
    mismatch: int
    gap_open: int
    table: Table | None
    free: int
    unit: int
    reach: int  # no pair gains more

    @classmethod
    def of(cls, encoded: Encoded, *, free_ends: bool = False) -> Self:
        free = encoded.gap if free_ends else 0
        if encoded.table is None:
            return cls.uniform(encoded.match, encoded.mismatch, encoded.gap, encoded.gap_open, free)
        if encoded.x_gaps is None or encoded.y_gaps is None:
            table = encoded.table + 2 * encoded.gap
        else:
            table = encoded.table + encoded.x_gaps[:, None] + encoded.y_gaps
        useful = table >= -2 * encoded.gap_open
        unit = math.gcd(int(np.gcd.reduce(table[useful])), encoded.gap_open, free) or 1
        gap_open, free = encoded.gap_open // unit, free // unit
        table = np.where(useful, table // unit, -2 * gap_open - 1)
        return cls(0, 0, gap_open, table, free, unit, int(table.max(initial=2 * free)))

    @classmethod
    def uniform(cls, match: int, mismatch: int, gap: int, gap_open: int, free: int = 0) -> Self:
        equal, unequal = 2 * gap + match, 2 * gap - mismatch
        # A pair that is worse than two new gaps is never used, so how much worse does not matter.
        useful = unequal >= -2 * gap_open
        unit = math.gcd(equal, unequal if useful else 0, gap_open, free) or 1
        # Tolls need half a match to be whole; the bit-parallel kernel needs the smallest numbers.
        if equal // unit % 2 and unit % 2 == 0 and (gap_open or unequal != equal - unit):
            unit //= 2
        equal, gap_open = equal // unit, gap_open // unit
        unequal = unequal // unit if useful else -2 * gap_open - 1
        return cls(equal, unequal, gap_open, None, free // unit, unit, equal)

    @property
    def steepest(self) -> int:
        """No step, in or out of a gap, is larger."""
        return self.reach + 4 * self.gap_open + 1

    def lane(self, letter_bytes: int, *, wider: bool = False) -> Any:
        """The narrowest type that holds a step and a letter, or else the next one up."""
        bits = max(self.steepest.bit_length() + 1, 8 * letter_bytes)
        return _LANES[min((bits - 1).bit_length() - 3 + wider, 3)]

    def costs(self) -> Costs | None:
        """The same scoring with free matches, if wavefronts can follow it.

        A path costs `(reach * letters / 2 - gain) * cost_factor`.
        """
        factor = self.cost_factor
        costs = Costs(
            factor * (self.match - self.mismatch), factor * self.gap_open, factor * self.match // 2
        )
        return costs if costs.mismatch and costs.gap and costs.depth <= _DEEPEST_WAVE else None

    @property
    def cost_factor(self) -> int:
        return 1 + self.reach % 2
