"""What matches earn, and what mismatches and gaps cost."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from hirsch.errors import InputError
from hirsch.substitution import SubstitutionMatrix, exact, load_matrix

PRESETS: dict[str, dict[str, Any]] = {
    "course": {},
    "edit": {"gap": 1},
    "dna": {"match": 2, "mismatch": 4, "gap_open": 4, "gap": 2},
    "genome": {"match": 1, "mismatch": 9, "gap_open": (16, 41), "gap": (2, 1), "iupac": True},
    "protein": {"matrix": "BLOSUM62", "gap_open": 11, "gap": 1},
}


class Gap(NamedTuple):
    """One piece of a gap cost, in which k letters cost `open + k * extend`."""

    open: int
    extend: int


#: A gap costs the cheaper of one or two pieces. The piece for long gaps comes first.
Gaps: TypeAlias = tuple[Gap, ...]


def gap_cost(gaps: Gaps, length: int) -> int:
    return min(gap.open + length * gap.extend for gap in gaps) if length else 0


class Points(NamedTuple):
    """A scoring in whole numbers: each value is `scale` times the user's.

    With two-piece gaps, `gap` and `gap_open` are the piece for long gaps. A matrix with a '-' row
    overrides `gap`, so a bound on the cost of gaps must come from `cheapest_gaps`.
    """

    scale: int
    match: int
    mismatch: int
    gap: int
    gap_open: int
    matrix: SubstitutionMatrix | None
    case_sensitive: bool
    short_gap: Gap | None = None
    iupac: bool = False

    @property
    def gaps(self) -> Gaps:
        long_gap = Gap(self.gap_open, self.gap)
        return (long_gap, self.short_gap) if self.short_gap else (long_gap,)

    @property
    def cheapest_gaps(self) -> Gaps:
        """What a gap costs at least. A matrix's '-' row takes the place of `gap` in `gaps`."""
        if self.matrix is None or not self.matrix.has_gaps:
            return self.gaps
        return (Gap(self.gap_open, int(min(self.matrix.gap_penalties) * self.scale)),)

    def unscaled(self, points: int) -> float:
        """Points in the user's units: an int, unless the scoring holds a decimal."""
        return points if self.scale == 1 else points / self.scale


@dataclass(frozen=True)
class Scoring:
    """A reward for a match and penalties for the rest, all written without a sign.

    A gap of k letters costs `gap_open + k * gap`. Give two values of each for two-piece gaps,
    which cost the cheaper of the two.

    Args:
        match: The reward for a pair of equal letters.
        mismatch: The penalty for a pair of unequal letters.
        gap: The penalty for each letter of a gap.
        gap_open: The penalty for each gap, on top of its letters'.
        matrix: A name such as "BLOSUM62", a path, or a mapping of scores. It takes the place of
            `match` and `mismatch`, and of `gap` too if it has a `-` row and column.
        case_sensitive: Whether "a" differs from "A".
        iupac: U is T, and a pair with an ambiguity code such as N scores 0 if the two can be the
            same base.

    Raises:
        InputError: A value is negative, or two settings contradict each other.

    >>> Scoring(match=2, mismatch=4, gap_open=4, gap=2) == Scoring.preset("dna")
    True
    """

    match: float = 0
    mismatch: float = 1
    gap: float | tuple[float, float] = 2
    gap_open: float | tuple[float, float] = 0
    matrix: str | os.PathLike[str] | Mapping[Any, Any] | None = field(default=None, compare=False)
    case_sensitive: bool = False
    iupac: bool = False
    _points: Points = field(init=False, repr=False)

    def __post_init__(self) -> None:
        opens, extends = self._pieces()
        values = [_unsigned(self.match, "match"), _unsigned(self.mismatch, "mismatch")]
        matrix = None if self.matrix is None else load_matrix(self.matrix)
        if self.iupac and self.case_sensitive:
            raise InputError("iupac reads letters in either case: leave out case_sensitive")
        if matrix is not None:
            self._check_fits(matrix, extends)
            if not isinstance(self.matrix, str | os.PathLike):
                object.__setattr__(self, "matrix", matrix)  # the caller's mapping may change
        denominators = (value.denominator for value in (*values, *opens, *extends))
        scale = math.lcm(*denominators, matrix.scale if matrix else 1)
        match, mismatch = (int(value * scale) for value in values)
        pieces = (Gap(int(a * scale), int(b * scale)) for a, b in zip(opens, extends, strict=True))
        long_gap, *others = sorted(pieces, key=lambda gap: (gap.extend, gap.open))
        # A piece that is no cheaper for one letter is no cheaper for any length.
        short_gap = next((gap for gap in others if sum(gap) < sum(long_gap)), None)
        letters = matrix, bool(self.case_sensitive), short_gap, bool(self.iupac)
        points = Points(scale, match, mismatch, long_gap.extend, long_gap.open, *letters)
        object.__setattr__(self, "_points", points)

    @classmethod
    def preset(cls, name: str, **overrides: Any) -> "Scoring":
        """A named scoring, with any changes.

        Args:
            name: "course", "edit", "dna", "genome" or "protein".
            overrides: Any arguments of `Scoring`. A `matrix` replaces the values that it covers.

        Returns:
            The preset with those changes.

        Raises:
            InputError: There is no such preset, or an override cannot be used.

        >>> Scoring.preset("dna", iupac=True).mismatch
        4
        """
        if name not in PRESETS:
            raise InputError(f"there is no preset {name!r}: choose from {', '.join(PRESETS)}")
        values = dict(PRESETS[name])
        if overrides.get("matrix") is not None:
            matrix = load_matrix(overrides["matrix"])
            for displaced in ("match", "mismatch", "iupac", *["gap"] * matrix.has_gaps):
                values.pop(displaced, None)
        return cls(**values | overrides)

    def _pieces(self) -> tuple[list[Fraction], list[Fraction]]:
        """The opening and the extension of each gap piece."""
        found = []
        for name in "gap_open", "gap":
            given = getattr(self, name)
            if isinstance(given, list | tuple):
                if len(given) != 2:
                    raise InputError(f"{name} is {given!r}: give one number, or two")
                object.__setattr__(self, name, tuple(given))
            else:
                given = [given]
            found.append([_unsigned(value, name) for value in given])
        if len(found[0]) != len(found[1]):
            raise InputError(
                f"gap_open is {self.gap_open} and gap is {self.gap}: give one value of each, or "
                "two of each for two-piece gaps"
            )
        return found[0], found[1]

    def _check_fits(self, matrix: SubstitutionMatrix, extends: list[Fraction]) -> None:
        if (self.match, self.mismatch) != (Scoring.match, Scoring.mismatch):
            raise InputError(f"{matrix.name} scores every pair: leave match and mismatch unset")
        if self.iupac:
            raise InputError(f"{matrix.name} scores every pair: leave iupac unset")
        is_default = extends == [Scoring.gap]
        if (
            matrix.has_gaps
            and not is_default
            and (extends[1:] or matrix.gap_penalties != {*extends})
        ):
            raise InputError(
                f"{matrix.name} sets the gap penalties in its '-' row: leave gap unset"
            )


def _unsigned(given: Any, name: str) -> Fraction:
    value = exact(given, name)
    if value < 0:
        raise InputError(
            f"{name} is {given}, but rewards and penalties are written without a sign: use {-given}"
        )
    return value


DEFAULT_SCORING = Scoring()


def points_of(scoring: Scoring) -> Points:
    if not isinstance(scoring, Scoring):
        raise InputError(
            f"scoring must be a Scoring, not {scoring!r}: try Scoring(gap=1) or "
            "Scoring.preset('dna')"
        )
    return scoring._points
