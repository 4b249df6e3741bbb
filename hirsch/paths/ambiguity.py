"""Ambiguous pairs: under `iupac`, those with a code such as N whose letters can be one base."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hirsch.letters.iupac import BASE_BITS, IS_AMBIGUOUS, other_than_bases
from hirsch.paths.runs import DELETION, INSERTION, MISMATCH, Runs, unpacked
from hirsch.sequence import Letters, as_bytes

#: A fifth kind of column. The path does not hold it: there it is a match or a mismatch.
AMBIGUOUS = 4

_UPPER_CASE = np.uint8(0xDF)  # as a mask

Kinds: TypeAlias = NDArray[np.uint8]


def ambiguous_pairs(runs: Runs, x: Letters, y: Letters) -> tuple[NDArray[np.intp], Kinds]:
    """For each such pair in a path through x and y: its place in x, and its kind in the CIGAR."""
    a, b = (np.frombuffer(as_bytes(each), np.uint8) for each in (x, y))
    in_x, in_y = (other_than_bases(each & _UPPER_CASE) for each in (a, b))
    if not len(in_x) + len(in_y):
        return in_x, np.empty(0, np.uint8)
    kinds, lengths = unpacked(runs)
    x_ends, y_ends = ((lengths * (kinds != gap)).cumsum() for gap in (INSERTION, DELETION))
    shifts, is_candidate = y_ends - x_ends, np.zeros(len(a), np.bool_)
    owners = y_ends.searchsorted(in_y, "right")
    is_candidate[in_x] = is_candidate[(in_y - shifts[owners])[kinds[owners] <= MISMATCH]] = True
    places = is_candidate.nonzero()[0]
    owners = x_ends.searchsorted(places, "right")
    is_pair = kinds[owners] <= MISMATCH
    places, owners = places[is_pair], owners[is_pair]
    found = _is_ambiguous(a[places], b[places + shifts[owners]])
    return places[found], kinds[owners[found]].astype(np.uint8)


def marked(kinds: Kinds, x: Letters, y: Letters) -> Kinds:
    """The kinds of some columns, with AMBIGUOUS where it applies. x and y are their letters."""
    a, b = np.zeros((2, len(kinds)), np.uint8)
    a[kinds != INSERTION] = np.frombuffer(as_bytes(x), np.uint8)
    b[kinds != DELETION] = np.frombuffer(as_bytes(y), np.uint8)
    return np.where(_is_ambiguous(a, b), np.uint8(AMBIGUOUS), kinds)


def _is_ambiguous(a: NDArray[np.uint8], b: NDArray[np.uint8]) -> Any:
    return (BASE_BITS[a] & BASE_BITS[b] != 0) & (IS_AMBIGUOUS[a] | IS_AMBIGUOUS[b])
