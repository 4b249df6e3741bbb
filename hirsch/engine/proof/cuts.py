"""Cut points: matches of the guide that every optimal path holds.

A path that misses a match of the guide makes a detour around it, from a cell before to a cell
after. That is possible only if, under every slope, the later cell's level is as high as the earlier
one's (see `seeds.py`). So a match is a cut point if, under some slope, every level before it is
above every level after it. The middle of each run is tried. docs/proofs.md has the argument.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from hirsch.engine.corners import Corners, band_cells, cells_worth_cutting, is_worth_cutting, uncut
from hirsch.engine.guide.path import Guide, Point
from hirsch.engine.modes import GLOBAL, Mode
from hirsch.engine.piece_rules import piece_rules, scratch_bytes
from hirsch.engine.problem import Problem
from hirsch.engine.proof.levels import NEVER, Levels
from hirsch.engine.proof.seeds import Seeds, Slope
from hirsch.resources.budget import Need
from hirsch.resources.progress import Meter
from hirsch.resources.workers import run_jobs
from hirsch.sequence import LONGEST

#: Gives the cut points inside a piece.
_Proof: TypeAlias = Callable[[Problem, Guide], Corners]

#: Longer runs are split, so that each part has a middle to try.
_LONGEST_RUN = 4096

#: What the proof takes for each run of the guide at its peak: once, and for each slope in work.
_RUN_BYTES, _SLOPE_BYTES = 100, 60

#: With fewer runs, a slope is tried before a thread could start.
_RUNS_FOR_THREADS = 1 << 14


def proof_need(problem: Problem, guide: Guide, mode: Mode) -> Need:
    """The memory that `cut_points` takes."""
    if not _may_be_cut(problem, guide):
        return Need(0)
    runs = len(guide.costs) + problem.m // _LONGEST_RUN
    for_seeds = Seeds(problem, guide, mode).thread_bytes + _SLOPE_BYTES * runs
    return Need(_RUN_BYTES * runs, max(for_seeds, scratch_bytes(problem.gains)))


def cut_points(
    problem: Problem, guide: Guide, mode: Mode, threads: int, *, by_rivals: bool = True
) -> Corners:
    """Proves cut points, then more inside each large piece, whose narrower band has more seeds.

    What is large even then is cut `by_rivals`. With no `threads`, as where the budget has no room
    for one, it proves none.
    """
    if not (threads and _may_be_cut(problem, guide)):
        return uncut(problem, guide.cost)
    with problem.meter.stage(0.7):
        corners = _prove(problem, guide, mode, threads)
    # The kernel cuts a smaller piece itself as it aligns it, and takes more with two-piece gaps.
    large = 2 * cells_worth_cutting(problem) * problem.gains.planes**2

    def cut_further(corners: Corners, prove: _Proof, most_cells: float) -> Corners:
        cells = band_cells(problem, corners)
        is_chosen = (large <= cells) & (cells <= most_cells)
        if mode != GLOBAL:
            is_chosen[[0, -1]] = False
        return _cut_inside(problem, guide, corners, np.flatnonzero(is_chosen), prove, threads)

    corners = cut_further(corners, _by_seeds, band_cells(problem, corners[[0, -1]])[0] / 2)
    return cut_further(corners, _by_rivals, np.inf) if by_rivals else corners


def _cut_inside(
    problem: Problem, guide: Guide, corners: Corners, chosen: Any, prove: _Proof, threads: int
) -> Corners:
    def inside(start: Point, end: Point, meter: Meter) -> Corners:
        piece = problem.between(start, end).on_thread(meter)
        return prove(piece, guide.between(start, end)) + start

    if not len(chosen):
        return corners
    pieces = [(Point(*corners[k].tolist()), Point(*corners[k + 1].tolist())) for k in chosen]
    jobs = [(end.i - start.i, partial(inside, start, end)) for start, end in pieces]
    found = run_jobs(jobs, threads, problem.meter)
    return np.insert(corners, np.repeat(chosen + 1, [*map(len, found)]), np.concatenate(found), 0)


def _by_seeds(piece: Problem, guide: Guide) -> Corners:
    return cut_points(piece, guide, GLOBAL, 1, by_rivals=False)[1:-1]


def _by_rivals(piece: Problem, guide: Guide) -> Corners:
    """The kernel's proof, which holds at more differences than seeds do. It knows no codes."""
    rules = piece_rules(piece.gains, None, None)
    if not rules or piece.unknown_stretch_count() or guide.cost > LONGEST:
        return np.empty((0, 3), np.int64)
    runs = np.vstack((guide.runs, guide.costs.astype(np.int32)))
    cuts, room = np.empty((len(guide.costs) + 1, 4), np.int32), scratch_bytes(piece.gains)
    count = piece.kernel.cut_piece(rules, piece.x, piece.y, runs, guide.cost, room, cuts)
    return cuts[:count, [0, 1, 3]].astype(np.int64)


def _may_be_cut(problem: Problem, guide: Guide) -> bool:
    return len(guide.costs) > 0 and is_worth_cutting(problem, guide.cost)


def _prove(problem: Problem, guide: Guide, mode: Mode, threads: int) -> Corners:
    guide = guide.split(_LONGEST_RUN)
    seeds = Seeds(problem, guide, mode)
    i, j, length = guide.runs
    middles = _Middles(problem, Levels(seeds, guide, i + length // 2, threads), mode)
    jobs = [(1, partial(middles.are_inner_cuts, slope)) for slope in seeds.slopes()]
    with problem.meter.stage(0):
        found = run_jobs(jobs, threads if len(i) >= _RUNS_FOR_THREADS else 1, problem.meter)
    is_cut: Any = np.any(found, axis=0)
    if mode != GLOBAL:
        ends = [middles.are_cuts_from_ends(slope) for slope in seeds.slopes(free_end=True)]
        is_cut &= np.any(ends, axis=0).all(axis=0)
    half = length[is_cut] // 2
    cuts = np.column_stack((i[is_cut] + half, j[is_cut] + half, guide.costs[is_cut]))
    first, last = uncut(problem, guide.cost)
    return np.concatenate(([first], cuts, [last]))


class _Middles:
    """Tests the middle of each run against the levels before and after it."""

    def __init__(self, problem: Problem, levels: Levels, mode: Mode) -> None:
        i, j, length = levels.guide.runs
        self._levels = levels
        self._leaving = levels.discounted(levels.started_at_marks, i, j, returning=False)
        self._returning = levels.discounted(
            levels.ended_at_marks, i + length, j + length, returning=True
        )
        # Within unbroken matches a detour would only add gaps, so such runs are taken as one.
        goes_on = (i[1:] == (i + length)[:-1]) & (j[1:] == (j + length)[:-1])
        numbers = np.arange(len(i), dtype=np.int32)
        self._first = np.maximum.accumulate(np.where(np.insert(goes_on, 0, False), 0, numbers))
        lasts = np.where(np.append(goes_on, False), len(i), numbers)
        self._stop = np.minimum.accumulate(lasts[::-1])[::-1] + 1
        # A corner counts too, unless it is free or lies in such matches itself.
        end = i[-1] + length[-1], j[-1] + length[-1]
        self._leaves_start = mode == GLOBAL and (i[0], j[0]) != (0, 0)
        self._reaches_end = mode == GLOBAL and end != (problem.m, problem.n)

    def are_inner_cuts(self, slope: Slope, _: Meter) -> Any:
        """Whether this slope rules out every detour between two fixed cells of the guide."""
        levels = self._levels
        start = levels.of_start(slope) if self._leaves_start else NEVER
        end = levels.of_end(slope) if self._reaches_end else -NEVER
        before, after = self._extremes(slope, start, end)
        lowest, highest = self._with_middles(slope, before, after)
        return (lowest > after[self._stop]) & (before[self._first] > highest)

    def are_cuts_from_ends(self, slope: Slope) -> tuple[Any, Any]:
        """The same for detours from a free start, and for those to a free end."""
        # Each end may skip a part of one seed, and so break it for less than its price.
        start = self._levels.of_start(slope) - slope.price
        end = self._levels.of_end(slope) + slope.price
        lowest, highest = self._with_middles(slope, *self._extremes(slope, start, end))
        return start > highest, lowest > end

    def _extremes(self, slope: Slope, start: int, end: int) -> tuple[Any, Any]:
        """For each run and for the end: the lowest level before it, and the highest from it on."""
        levels = self._levels
        before = np.insert(levels.of_runs(slope, levels.leaving), 0, start)
        after = np.append(levels.of_runs(slope, levels.returning), end)
        return np.minimum.accumulate(before), np.maximum.accumulate(after[::-1])[::-1]

    def _with_middles(self, slope: Slope, before: Any, after: Any) -> tuple[Any, Any]:
        """The same for the middle of each run."""
        lowest = np.minimum(before[:-1], self._levels.of_runs(slope, self._leaving))
        return lowest, np.maximum(after[1:], self._levels.of_runs(slope, self._returning))
