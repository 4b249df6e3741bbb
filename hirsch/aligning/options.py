"""What a call asks for, checked once, and what it may use."""

import math
from collections.abc import Collection
from typing import Literal, NamedTuple, Self, TypeAlias, get_args

from hirsch.engine.modes import GLOBAL, Mode
from hirsch.errors import InputError
from hirsch.kernels.interface import NO_SCORE
from hirsch.resources.budget import Budget
from hirsch.resources.progress import Meter
from hirsch.scoring import Points, Scoring, points_of
from hirsch.substitution import exact

ModeName: TypeAlias = Literal["global", "semiglobal", "infix", "local"]
FreeEnd: TypeAlias = Literal["x_start", "x_end", "y_start", "y_end"]
Ties: TypeAlias = Literal["gaps", "diagonal"]
Strand: TypeAlias = Literal["+", "-", "auto"]

TIES, STRANDS = get_args(Ties), get_args(Strand)


class Resources(NamedTuple):
    budget: Budget
    threads: int
    meter: Meter

    def less(self, size: int) -> Self:
        """The same, once `size` bytes of the budget are set aside."""
        return self._replace(budget=self.budget.less(size))


class Options(NamedTuple):
    """The scoring and choices of a call.

    With no `ties`, the cost alone is wanted. A score below `least` points is not wanted.
    """

    points: Points
    mode: Mode = GLOBAL
    ties: str | None = "gaps"
    strand: str = "+"
    circular: bool = False
    least: int = NO_SCORE

    @classmethod
    def checked(
        cls,
        scoring: Scoring,
        mode: str = "global",
        ties: str = "gaps",
        strand: str = "+",
        circular: bool = False,
        free_ends: Collection[str] | None = None,
        max_cost: float | None = None,
    ) -> Self:
        """Refuses what cannot be honoured, before any work."""
        points, ends = points_of(scoring), Mode.of(mode, free_ends)
        for name, value, choices in ("ties", ties, TIES), ("strand", strand, STRANDS):
            if value not in choices:
                raise InputError(f"{name} is {value!r}: choose from {', '.join(choices)}")
        matrix = points.matrix
        if ends.may_be_empty and not (matrix.has_reward if matrix else points.match):
            raise InputError(
                f"with no reward for a match, the best {ends.name} alignment is always empty: "
                "set match, or use --preset dna"
            )
        if ends != GLOBAL and matrix and len(matrix.gap_penalties) > 1:
            raise InputError(
                f"{matrix.name} gives letters different gap penalties, which only mode global "
                "supports: use that, or one penalty for all letters"
            )
        least = NO_SCORE
        if max_cost is not None and max_cost != math.inf:
            least = math.ceil(-exact(max_cost, "max_cost") * points.scale)
        return cls(points, ends, ties, strand, bool(circular), min(max(least, NO_SCORE), -NO_SCORE))

    @property
    def is_as_given(self) -> bool:
        """Whether the letters are aligned as they stand, with no turning first."""
        return self.strand == "+" and not self.circular
