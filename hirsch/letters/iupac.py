"""The IUPAC codes for DNA and RNA: the bases that each stands for, and where they lie."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

BASES_OF = {
    **{base: base for base in "ACGT"},
    "U": "T",
    "R": "AG",
    "Y": "CT",
    "S": "CG",
    "W": "AT",
    "K": "GT",
    "M": "AC",
    "B": "CGT",
    "D": "AGT",
    "H": "ACT",
    "V": "ACG",
    "N": "ACGT",
}

#: For each byte, in either case, one bit for each base that it can be. Other letters have none.
BASE_BITS = np.zeros(256, np.uint8)
for _code, _bases in BASES_OF.items():
    BASE_BITS[[ord(_code), ord(_code.lower())]] = sum(1 << "ACGT".index(base) for base in _bases)

#: For each byte, whether it can be more than one base.
IS_AMBIGUOUS = BASE_BITS & (BASE_BITS - 1) != 0

_CHUNK = 1 << 15


def other_than_bases(letters: NDArray[np.uint8]) -> NDArray[np.intp]:
    """The places of all letters but A, C, G and T."""
    is_other = letters | 2 != ord("C")  # A and C differ in this bit alone
    is_other &= letters != ord("G")
    is_other &= letters != ord("T")
    return np.flatnonzero(is_other)


def score_table(match: int, mismatch: int) -> NDArray[np.int64]:
    """The score of each pair of ASCII letters."""
    bits, ambiguous = BASE_BITS[:128], IS_AMBIGUOUS[:128]
    agreeing = np.where(ambiguous[:, None] | ambiguous, 0, match)
    return np.where(bits[:, None] & bits, agreeing, -mismatch).astype(np.int64)


@dataclass(frozen=True)
class Unknown:
    """Where a sequence holds anything but A, C, G and T, as stretches of one repeated letter.

    Positions count from `offset`, so that a part of the sequence can share the arrays.
    """

    starts: NDArray[np.int32]
    ends: NDArray[np.int32]
    totals: NDArray[np.int32]  # the letters in the stretches before each one, and then in all
    offset: int = 0

    @classmethod
    def of(cls, letters: NDArray[np.uint8]) -> Self:
        """It stops soon after a letter that is no code: a protein's stretches would outweigh it."""
        edges = [np.empty((2, 0), np.int32)]
        for start in range(0, len(letters), _CHUNK):
            if len(places := other_than_bases(letters[start : start + _CHUNK]) + start):
                others = letters[places]
                is_edge = np.ones(len(places) + 1, np.bool_)
                is_edge[1:-1] = (places[1:] != places[:-1] + 1) | (others[1:] != others[:-1])
                edges.append(np.array((places[is_edge[:-1]], places[is_edge[1:]] + 1), np.int32))
                if not IS_AMBIGUOUS[others].all():
                    break
        starts, ends = np.concatenate(edges, axis=1)
        return cls(starts, ends, np.insert(np.cumsum(ends - starts, dtype=np.int32), 0, 0))

    @property
    def nbytes(self) -> int:
        return 3 * self.totals.nbytes

    def after(self, position: int) -> Self:
        return replace(self, offset=self.offset + position)

    def started(self, positions: Any) -> Any:
        """How many stretches start before each position."""
        return _count_below(self.starts, np.asarray(positions + self.offset, np.int32))

    def ended(self, positions: Any) -> Any:
        """How many stretches end at or before each position."""
        return _count_below(self.ends, np.asarray(positions + (self.offset + 1), np.int32))

    def letters_before(self, positions: Any) -> Any:
        """A running count of the unknown letters, of which only differences have a meaning."""
        if not len(self.starts):
            return 0 * positions
        count = self.started(positions)
        beyond = np.maximum(self.ends[count - 1] - (positions + self.offset), 0)
        return self.totals[count].astype(np.int64) - beyond * (count > 0)


def _count_below(edges: NDArray[np.int32], positions: NDArray[np.int32]) -> Any:
    """How many edges lie below each position. Many rising positions need no search each."""
    if (
        positions.ndim != 1
        or len(positions) <= 1000 + 4 * len(edges)
        or (positions[1:] < positions[:-1]).any()
    ):
        return edges.searchsorted(positions)
    firsts = positions.searchsorted(edges, "right")
    return np.repeat(np.arange(len(edges) + 1), np.diff(firsts, prepend=0, append=len(positions)))
