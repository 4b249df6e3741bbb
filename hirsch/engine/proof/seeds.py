"""Seeds, and the lower bound that they put on the cost of a detour.

A *detour* is a stretch of an optimal path, from a cell a of the guide to a later cell b, that
shares none of the guide's matches. It costs no more than the guide does from a to b, or else
splicing in the guide would improve an optimal path.

A *seed* is a k-mer of x that, in the band, occurs in y only where the guide matches it. A detour
must break every seed that it passes, with a mismatch or a gap. Say that it passes S seeds and U
unknown letters of x, and ends D diagonals higher than it began. Then for any slope t between -gap
and +gap it costs at least

    t * D + price(t) * S - refund(t) * U

because each inserted letter can hand over t of its cost, and each deleted letter -t, and what is
left must still pay for the seeds. A cell's *level* is its cost less that sum, both counted from the
start. A detour from a to b is possible only if b's level is as high as a's.

docs/proofs.md has the whole argument, and tests/proofs/ tries each inequality by brute force.
"""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hirsch.engine.guide.path import Guide
from hirsch.engine.modes import GLOBAL, Mode
from hirsch.engine.problem import Band, Problem
from hirsch.kernels.interface import ANCHOR_K, MOST_SEED_STRIDE, SEED_MARGIN, Costs, SeedShape
from hirsch.resources.progress import Meter
from hirsch.resources.workers import run_jobs

Counts: TypeAlias = NDArray[np.int32]

#: Slopes, prices and levels are whole numbers of this fraction of a cost.
SCALE = 64

_SLOPES = 9

#: Seeds are spaced out once they would be worth this many times the guide's cost.
_PLENTY, _LONGEST_PITCH = 8, 128

#: An index of more samples than this would leave the cache.
_CACHED_SAMPLES = 1 << 17

#: Seeds are found this many rows at a time, or so many for each sample of a wide band, since each
#: time it is indexed anew.
_SLAB_ROWS, _SLAB_BANDS = 1 << 18, 4


class Slope(NamedTuple):
    """A slope, and what follows from it."""

    tilt: Any
    price: Any  # the least that breaking a seed costs
    refund: Any  # how much a detour can save on an unknown letter of x, by deleting it


class Seeds:
    """The seeds of one matrix, for the band that its guide's cost allows.

    A wide band is indexed sparsely, which is quick but makes seeds longer, unless there is `room`.
    """

    def __init__(self, problem: Problem, guide: Guide, mode: Mode = GLOBAL, room: int = 0) -> None:
        assert problem.costs
        self.problem, self.costs, self.guide, self.mode = problem, problem.costs, guide, mode
        self.band = band_of(problem, guide.cost, mode)
        self._width = min(self.band.width, problem.n + 1)
        self.shape = _shape(problem, self._width, guide.cost, max(_CACHED_SAMPLES, room // 24))
        samples = self._width // self.shape.stride
        self._slab_rows = max(min(max(_SLAB_ROWS, _SLAB_BANDS * samples), problem.m), 1)
        self._index_size = 1 << ((self._width + SEED_MARGIN) // self.shape.stride).bit_length()

    @property
    def thread_bytes(self) -> int:
        """What each thread takes while it counts."""
        twin = self._slab_rows + self._width if self.problem.kernel.name == "numpy" else 0
        return 8 * self._index_size + 10 * self._slab_rows // self.shape.pitch + twin

    def slopes(self, *, free_end: bool = False) -> list[Slope]:
        """The slopes to try: for detours between matches, or for those that skip a free end."""
        costs, k, gains = self.costs, self.shape.pitch, self.problem.gains
        deletion = SCALE * (gains.skip_cost if free_end else costs.gap)
        insertion = deletion if free_end and self.mode.skips_y else SCALE * costs.gap
        tilts = np.linspace(-deletion, insertion, _SLOPES).astype(int).tolist()
        # The lowest slope at which a long deletion still pays the full price for its seeds.
        full = SCALE * (costs.mismatch if free_end else min(costs.mismatch, costs.gap_open / 2))
        tilts[0] = min(math.ceil(full / k) - deletion, insertion)
        return [
            Slope(
                tilt,
                min(seed_price(costs, tilt), k * (deletion + tilt)),
                max(SCALE * gains.unknown_cost - deletion - tilt, 0),
            )
            for tilt in sorted(set(tilts))
        ]

    def count(self, leaves: Counts, returns: Counts, threads: int = 1) -> tuple[Counts, Counts]:
        """How many seeds start before each row in `leaves`, and end by each row in `returns`.

        The rows must rise. A detour passes at least the difference between two such counts.
        """
        counts = np.zeros(len(leaves), np.int32), np.zeros(len(returns), np.int32)
        tops = range(0, self.problem.m, self._slab_rows)
        jobs = [(1, partial(self._count_slab, top, (leaves, returns), counts)) for top in tops]
        before = np.cumsum([0, *run_jobs(jobs, threads, self.problem.meter)], dtype=np.int32)
        for rows, found in zip((leaves, returns), counts, strict=True):
            found += before[np.maximum(rows - 1, 0) // self._slab_rows]
        return counts

    def _count_slab(
        self, top: int, rows: tuple[Counts, Counts], counts: tuple[Counts, Counts], _: Meter
    ) -> int:
        bottom = min(top + self._slab_rows, self.problem.m)
        edges = self._find(top, bottom)
        for queries, found, edge, side in zip(rows, counts, edges, _SIDES, strict=True):
            part = slice(*queries.searchsorted(np.array([top, bottom], np.int32), "right"))
            found[part] = edge.searchsorted(queries[part], side)
        return len(edges[0])

    def _find(self, top: int, bottom: int) -> NDArray[np.int32]:
        problem, region = self.problem, (top, bottom, *self.band)
        index = np.empty((2, self._index_size), np.uint32)
        found = np.empty((2, (bottom - top) // self.shape.pitch + 1), np.int32)
        runs = self.guide.runs
        count = problem.kernel.find_seeds(
            problem.x, problem.y, region, self.shape, runs, index, found
        )
        del index
        return self._spaced(found[:, :count], top, bottom)

    def _spaced(self, found: NDArray[np.int32], top: int, bottom: int) -> NDArray[np.int32]:
        """The seeds that have `pitch` known letters from their start to the next, or to `bottom`.

        Those letters are what a long deletion pays for the seed with, so no two seeds share them.
        The kernel spaces its seeds too, but knows neither of the next slab nor of unknown letters.
        """
        problem, pitch = self.problem, self.shape.pitch
        if not (problem.unknown and problem.unknown_rows(bottom) > problem.unknown_rows(top)):
            return found[:, : found[0].searchsorted(np.int32(bottom - pitch), "right")]
        # A k-mer with an ambiguity code can be matched by other letters than its own.
        in_x = problem.unknown[0]
        found = found[:, in_x.started(found[1]) == in_x.ended(found[0])]
        starts = np.append(found[0], np.int32(bottom))
        return found[:, np.diff(starts - problem.unknown_rows(starts)) >= pitch]

    def discounts(self, rows: Any, columns: Any, *, returning: bool) -> tuple[Any, Any]:
        """Running counts of the unknown letters of x, and of the seeds that those of y can hide.

        A seed that lies over an ambiguity code of y may cost less than its price. That takes an end
        of a stretch of codes, unless a seed that lies wholly inside it is cheap too.
        """
        problem, k = self.problem, self.shape.shortest
        if problem.unknown is None:
            return 0 * rows, 0 * rows
        in_y, columns = problem.unknown[1], np.clip(columns, 0, problem.n)
        stretches = in_y.started(columns) if returning else in_y.ended(columns)
        letters = in_y.totals[stretches].astype(np.int64)
        inside = 0 if k * problem.gains.unknown_cost >= self.costs.mismatch else letters // k
        return problem.unknown_rows(rows), 2 * stretches + inside


_SIDES: Any = "left", "right"


def _shape(problem: Problem, width: int, cost: int, most_samples: int) -> SeedShape:
    """The length and spacing of the seeds.

    As many seeds as there can be, unless far fewer would outweigh the guide's cost.
    """
    assert problem.costs
    sample = np.bincount(problem.x[:: problem.m // 1024 + 1])
    chance = min(float(sample @ sample) / max(int(sample.sum()), 1) ** 2, 0.9) or 0.9
    # The shortest k-mer that occurs by chance in about half of all bands.
    k = min(max(round(math.log(2 * width, 1 / chance)), 1), ANCHOR_K)
    pitch = min(problem.m * problem.costs.mismatch // (_PLENTY * max(cost, 1)), _LONGEST_PITCH)
    stride = 1
    while stride < min(max(width / most_samples, (pitch - k) / 8), MOST_SEED_STRIDE):
        stride *= 2
    return SeedShape(k + stride - 1, max(pitch, k + stride - 1), stride)


def seed_price(costs: Costs, tilt: int) -> int:
    """The least that a mismatch or a short gap costs for each seed that it breaks."""

    def prices() -> Iterator[int]:
        yield SCALE * costs.mismatch
        for gap_open, gap in costs.gaps:
            yield SCALE * (gap_open + gap) - tilt  # an insertion
            yield SCALE * gap_open // 2 + SCALE * gap + tilt  # two deleted letters, in two seeds

    return min(prices())


def band_of(problem: Problem, cost: int, mode: Mode = GLOBAL) -> Band:
    """The diagonals that a path of this cost can reach: it must pay to go there and come back."""
    assert problem.costs
    shift, gains = problem.n - problem.m, problem.gains
    deletion = problem.costs.gap if mode == GLOBAL else gains.skip_cost
    insertion = gains.skip_cost if mode.skips_y else problem.costs.gap
    # Deleting an unknown letter is cheaper, since a pair would have cost something too.
    refund = gains.unknown_cost
    stray = problem.m + problem.n
    for each, total in (
        (deletion, cost + refund * int(problem.unknown_rows(problem.m))),
        (deletion - refund, cost),
    ):
        if each + insertion > 0:
            left = total - insertion * max(shift, 0) - each * max(-shift, 0)
            stray = min(stray, max(left, 0) // (each + insertion))
    return Band(max(min(shift, 0) - stray, -problem.m), min(max(shift, 0) + stray, problem.n))
