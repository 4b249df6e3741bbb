"""Ambiguous pairs: under `iupac`, those with a code such as N whose letters can be one base."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from hirsch.letters.iupac import BASE_BITS, IS_AMBIGUOUS
from hirsch.paths.runs import DELETION, INSERTION
from hirsch.sequence import Letters, as_bytes

#: A fifth kind of column. The path does not hold it: there it is a match or a mismatch.
AMBIGUOUS = 4

Kinds: TypeAlias = NDArray[np.uint8]


def has_codes(letters: Letters) -> bool:
    return bool(as_bytes(letters).translate(None, b"ACGTUacgtu"))


def marked(kinds: Kinds, x: Letters, y: Letters) -> Kinds:
    """The kinds of some columns, with AMBIGUOUS where it applies. x and y are their letters."""
    a, b = np.zeros((2, len(kinds)), np.uint8)
    a[kinds != INSERTION] = np.frombuffer(as_bytes(x), np.uint8)
    b[kinds != DELETION] = np.frombuffer(as_bytes(y), np.uint8)
    can_agree = BASE_BITS[a] & BASE_BITS[b] != 0
    return np.where(can_agree & (IS_AMBIGUOUS[a] | IS_AMBIGUOUS[b]), np.uint8(AMBIGUOUS), kinds)
