"""What matches earn, and what mismatches and gaps cost."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from hirsch.errors import InputError
from hirsch.substitution import SubstitutionMatrix, exact, load_matrix

PRESETS: dict[str, dict[str, Any]] = {
    "course": {},
    "edit": {"gap": 1},
    "dna": {"match": 2, "mismatch": 4, "gap_open": 4, "gap": 2},
    "protein": {"matrix": "BLOSUM62", "gap_open": 11, "gap": 1},
}


class Points(NamedTuple):
    """A scoring in whole numbers: each value is `scale` times the user's."""

    scale: int
    match: int
    mismatch: int
    gap: int
    gap_open: int
    matrix: SubstitutionMatrix | None
    case_sensitive: bool

    def unscaled(self, points: int) -> float:
        """Points in the user's units: an int, unless the scoring holds a decimal."""
        return points if self.scale == 1 else points / self.scale


@dataclass(frozen=True)
class Scoring:
    """A reward for a match and penalties for the rest, all written without a sign.

    A gap of k letters costs `gap_open + k * gap`. `matrix` is a name such as "BLOSUM62", a path,
    or a mapping of scores. It takes the place of `match` and `mismatch`, and of `gap` too if it
    has a `-` row and column.

    >>> Scoring.preset("dna")
    Scoring(match=2, mismatch=4, gap=2, gap_open=4, matrix=None, case_sensitive=False)
    """

    match: float = 0
    mismatch: float = 1
    gap: float = 2
    gap_open: float = 0
    matrix: str | os.PathLike[str] | Mapping[Any, Any] | None = field(default=None, compare=False)
    case_sensitive: bool = False
    _points: Points = field(init=False, repr=False)

    def __post_init__(self) -> None:
        values = [self._value(name) for name in ("match", "mismatch", "gap", "gap_open")]
        matrix = None if self.matrix is None else load_matrix(self.matrix)
        if matrix is not None:
            self._check_fits(matrix)
            if not isinstance(self.matrix, str | os.PathLike):
                object.__setattr__(self, "matrix", matrix)  # the caller's mapping may change
        scale = math.lcm(*(value.denominator for value in values), matrix.scale if matrix else 1)
        match, mismatch, gap, gap_open = (int(value * scale) for value in values)
        points = Points(scale, match, mismatch, gap, gap_open, matrix, bool(self.case_sensitive))
        object.__setattr__(self, "_points", points)

    @classmethod
    def preset(cls, name: str) -> "Scoring":
        """The scoring named "course", "edit", "dna" or "protein"."""
        if name not in PRESETS:
            raise InputError(f"there is no preset {name!r}: choose from {', '.join(PRESETS)}")
        return cls(**PRESETS[name])

    def _value(self, name: str) -> Fraction:
        given = getattr(self, name)
        value = exact(given, name)
        if value < 0:
            raise InputError(
                f"{name} is {given}, but rewards and penalties are written without a sign: "
                f"use {-given}"
            )
        return value

    def _check_fits(self, matrix: SubstitutionMatrix) -> None:
        if (self.match, self.mismatch) != (Scoring.match, Scoring.mismatch):
            raise InputError(f"{matrix.name} scores every pair: leave match and mismatch unset")
        gap = self._value("gap")
        if matrix.has_gaps and gap != Scoring.gap and matrix.gap_penalties != {gap}:
            raise InputError(
                f"{matrix.name} sets the gap penalties in its '-' row: leave gap unset"
            )


DEFAULT_SCORING = Scoring()


def points_of(scoring: Scoring) -> Points:
    if not isinstance(scoring, Scoring):
        raise InputError(
            f"scoring must be a Scoring, not {scoring!r}: try Scoring(gap=1) or "
            "Scoring.preset('dna')"
        )
    return scoring._points
