"""Reads the letters along a chain: its exact matches, and what lies between them."""

from itertools import pairwise

import numpy as np

from hirsch.anchors.chains import Chain, cut_runs
from hirsch.comparing.genome import Genome
from hirsch.kernels import kernel

#: A shorter match is often chance.
_SHORTEST = 12

#: A window has about this many letters of x and y together, and shares so many with the next.
_WINDOW, _OVERLAP = 1 << 21, 32


class Matches:
    """The longer exact matches on the diagonals of a window, and the holes from each to the next.

    `rows` are (i, j, length). `mismatches` is -1 for a hole whose ends lie on two diagonals.
    """

    def __init__(self, window: Chain, x: Genome, y: Genome) -> None:
        old, new = x.bases(window.top, window.bottom), y.bases(window.left, window.right)
        corner = np.array([window.top, window.left, 0, 0])
        found = np.empty((min(len(old), len(new)) // _SHORTEST + 1, 4), np.int64)
        count = kernel().exact_matches(old, new, window.runs - corner, _SHORTEST, found)
        found = found[:count] + corner
        self.rows, self.mismatches = found[:, :3], found[1:, 3]
        #: Where each hole starts, and its letters, in x and in y.
        self.hole_starts = found[:-1, :2] + found[:-1, 2:3]
        self.holes = found[1:, :2] - self.hole_starts


def windows(chain: Chain) -> list[Chain]:
    """Parts that are short enough to read at once. A hole that is longer still lies in none."""
    if chain.size + chain.bottom - chain.top <= _WINDOW:
        return [chain]
    parts, runs = [], chain.runs
    while len(runs):
        heads, runs = cut_runs(runs, np.minimum(runs[:, 2], _WINDOW // 2))
        parts.append(heads)
    runs = np.concatenate(parts)
    runs = runs[np.argsort(runs[:, 1], kind="stable")]
    firsts = np.flatnonzero(np.diff((runs[:, 0] + runs[:, 1]) // _WINDOW)) + 1
    found = []
    for first, stop in pairwise([0, *firsts.tolist(), len(runs)]):
        own, following = runs[first:stop], runs[stop : stop + 1]
        if len(following) and (following[0, :2] - own[-1, :2]).max() <= _WINDOW:
            start = cut_runs(following, np.minimum(following[:, 2], _OVERLAP))[0]
            own = np.concatenate((own, start))
        found.append(Chain(own))
    return found
