"""Short, similar texts go straight to wavefronts, with no floor, plan or threads."""

import threading
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np

from hirsch.alignment import Alignment
from hirsch.engine.gains import Gains
from hirsch.kernels import kernel
from hirsch.kernels.interface import Costs
from hirsch.scoring import Points

#: The most letters, in both sequences together.
SHORT = 1 << 15

#: Each thread keeps this much. Only the pages that a pair touches become resident.
SCRATCH_BYTES = 4_000_000

_local = threading.local()


def align_one(x: object, y: object, points: Points, ties: str) -> Alignment | None:
    return align_short(((x, y),), points, ties)[0]


def align_short(pairs: Iterable[Any], points: Points, ties: str) -> list[Alignment | None]:
    """Global alignments of `str` or `bytes`; None for each pair that needs the whole engine."""
    costs, points_per_cost = (None, 0) if points.matrix else _costs(*points[1:5])
    if costs is None:
        return [None for _ in pairs]
    try:
        scratch = _local.scratch
    except AttributeError:
        scratch = _local.scratch = np.empty(SCRATCH_BYTES // 4, np.int32)
    short_pair, fold, diagonal_first = (
        kernel().short_pair,
        not points.case_sensitive,
        ties != "gaps",
    )
    match, scale = points.match, points.scale
    results: list[Alignment | None] = []
    for x, y in pairs:
        if found := short_pair(x, y, costs, fold, diagonal_first, scratch):
            score = (match * (len(x) + len(y)) - found[0] * points_per_cost) // 2
            results.append(Alignment(score if scale == 1 else score / scale, found[1], x, y))
        else:
            results.append(None)
    return results


@lru_cache(maxsize=32)
def _costs(match: int, mismatch: int, gap: int, gap_open: int) -> tuple[Costs | None, int]:
    """The wavefront costs, and twice the points that one of them is worth."""
    gains = Gains.uniform(match, mismatch, gap, gap_open)
    small = max(match, mismatch, gap, gap_open) < 1 << 30  # else the engine checks for overflow
    return gains.costs() if small else None, 2 * gains.unit // gains.cost_factor
