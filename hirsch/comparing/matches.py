"""Reads the letters along a chain: its exact matches, and what lies between them."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from hirsch.anchors.chains import Chain, cut_runs
from hirsch.comparing.genome import Genome
from hirsch.kernels import kernel

#: A shorter match is often chance.
_SHORTEST = 12

#: Letters are read about this many at a time.
_WINDOW = 1 << 18


class Matches:
    """The longer exact matches on a chain's diagonals, and the holes from each to the next.

    `rows` are (i, j, length). `mismatches` is -1 for a hole whose ends lie on two diagonals.
    """

    def __init__(self, chain: Chain, x: Genome, y: Genome) -> None:
        found = np.concatenate([_in_window(each, x, y) for each in _windows(chain)])
        self.rows, self.mismatches = found[:, :3], found[1:, 3]
        #: Where each hole starts, and its letters, in x and in y.
        self.hole_starts = found[:-1, :2] + found[:-1, 2:3]
        self.holes = found[1:, :2] - self.hole_starts


def _windows(chain: Chain) -> list[Chain]:
    """Each ends at the next one's first letter, unless a large hole lies between them."""
    if chain.size + chain.bottom - chain.top <= 2 * _WINDOW:
        return [chain]
    parts, runs = [], chain.runs
    while len(runs):
        heads, runs = cut_runs(runs, np.minimum(runs[:, 2], _WINDOW))
        parts.append(heads)
    runs = np.concatenate(parts)
    runs = runs[np.argsort(runs[:, 1], kind="stable")]
    firsts = np.flatnonzero(np.diff((runs[:, 0] + runs[:, 1]) // (2 * _WINDOW))) + 1
    windows = []
    for first, stop in pairwise([0, *firsts.tolist(), len(runs)]):
        own = runs[first : stop + 1].copy()
        if stop < len(runs):
            own[-1, 2] = 0
            own = own if (own[-1, :2] - own[-2, :2]).max() <= 2 * _WINDOW else own[:-1]
        windows.append(Chain(own))
    return windows


def _in_window(chain: Chain, x: Genome, y: Genome) -> NDArray[np.int64]:
    old, new = x.bases(chain.top, chain.bottom), y.bases(chain.left, chain.right)
    corner = np.array([chain.top, chain.left, 0, 0])
    found = np.empty((min(len(old), len(new)) // _SHORTEST + 1, 4), np.int64)
    count = kernel().exact_matches(old, new, chain.runs - corner, _SHORTEST, found)
    return np.asarray(found[:count] + corner)
