"""A scoring rescaled so that gap letters are free, in its smallest whole numbers."""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from hirsch.kernels.interface import Costs, gap_states
from hirsch.letters.encoding import Encoded, Table
from hirsch.scoring import Gap, Gaps

_LANES: tuple[Any, ...] = (np.int8, np.int16, np.int32, np.int64)
_DEEPEST_WAVE = 128
_A, _C, _N = b"ACN"


@dataclass(frozen=True)
class Gains:
    """The scoring as the sweeps see it.

    Every letter is paid its gap penalty in advance, which changes all paths alike.

    A pair then gains its score plus two gap penalties, and a long gap costs only its opening. A
    letter that a free end skips gains `free`. One gain is worth `unit` points of score.
    """

    match: int
    mismatch: int
    gaps: Gaps
    table: Table | None
    free: int
    unit: int
    reach: int  # no pair gains more
    ambiguous: int | None = None  # under `iupac`, the gain of a code that agrees with its partner

    @classmethod
    def of(cls, encoded: Encoded, *, free_ends: bool = False) -> Self:
        free = encoded.gap if free_ends else 0
        if encoded.table is None:
            return cls.uniform(encoded.match, encoded.mismatch, encoded.gaps, free)
        if encoded.x_gaps is None or encoded.y_gaps is None:
            table = encoded.table + 2 * encoded.gap
        else:
            table = encoded.table + encoded.x_gaps[:, None] + encoded.y_gaps
        useful = table >= -2 * encoded.gap_open
        unit, gaps = _in_units(encoded.gaps, int(np.gcd.reduce(table[useful])), free)
        table, free = np.where(useful, table // unit, -2 * gaps[0].open - 1), free // unit
        gains = cls(0, 0, gaps, table, free, unit, int(table.max(initial=2 * free)))
        if encoded.unknown is None:
            return gains
        match, mismatch, ambiguous = table[_A, [_A, _C, _N]].tolist()
        return replace(gains, match=match, mismatch=mismatch, ambiguous=ambiguous)

    @classmethod
    def uniform(cls, match: int, mismatch: int, gaps: Gaps, free: int = 0) -> Self:
        gap_open, gap = gaps[0]
        equal, unequal = 2 * gap + match, 2 * gap - mismatch
        # A pair that is worse than two new gaps is never used, so how much worse does not matter.
        useful = unequal >= -2 * gap_open
        unit, gaps = _in_units(gaps, equal, unequal if useful else 0, free)
        unequal = unequal // unit if useful else -2 * gaps[0].open - 1
        return cls(equal // unit, unequal, gaps, None, free // unit, unit, equal // unit)

    @property
    def gap_open(self) -> int:
        """The larger of the openings, so no gap costs more."""
        return self.gaps[0].open

    @property
    def planes(self) -> int:
        """The arrays in a row: its steps, and those of each gap state."""
        return 1 + gap_states(self.gaps)

    @property
    def steepest(self) -> int:
        """A bound on any step, in or out of a gap, and on the difference between two steps."""
        return self.reach + 2 * self.gap_open + 1

    def lane(self, letter_bytes: int, *, wider: bool = False) -> Any:
        """The narrowest type that holds a step and a letter, or else the next one up."""
        bits = max(self.steepest.bit_length() + 1, 8 * letter_bytes)
        return _LANES[min((bits - 1).bit_length() - 3 + wider, 3)]

    def costs(self) -> Costs | None:
        """The same scoring with free matches, if wavefronts and seeds can follow it.

        A path costs `(reach * letters / 2 - gain) * cost_factor`.
        """
        factor = self.cost_factor
        letter = factor * self.match // 2
        gaps = tuple(Gap(factor * gap.open, factor * gap.extend + letter) for gap in self.gaps)
        costs = Costs(factor * (self.match - self.mismatch), gaps)
        # With free gaps, a run of N could be aligned to another in many equally good ways.
        is_usable = costs.mismatch and costs.gap and self.ambiguous != 0
        return costs if is_usable and costs.depth <= _DEEPEST_WAVE else None

    @property
    def cost_factor(self) -> int:
        return 1 + self.reach % 2

    @property
    def unknown_cost(self) -> int:
        """In the terms of `costs`, the least that a pair with an ambiguity code costs."""
        return 0 if self.ambiguous is None else self.cost_factor * (self.match - self.ambiguous)

    @property
    def skip_cost(self) -> int:
        """In the terms of `costs`, what a letter costs that a free end skips."""
        return self.cost_factor * (self.reach - 2 * self.free) // 2


def _in_units(gaps: Gaps, *others: int) -> tuple[int, Gaps]:
    """The largest unit that divides all gains, and the gaps in it, less what is paid in advance."""
    rest = [(gap.open, gap.extend - gaps[0].extend) for gap in gaps]
    unit = math.gcd(*others, *(value for gap in rest for value in gap)) or 1
    return unit, tuple(Gap(opening // unit, extend // unit) for opening, extend in rest)
