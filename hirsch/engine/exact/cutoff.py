"""Gives up early on a pair that cannot reach a given score.

The score is a floor like that of a guide, though no path need reach it. A sweep keeps only the
diagonals that still could, and has its answer as soon as there are none. Where that takes too long,
seeds may yet settle it.
"""

import numpy as np

from hirsch.engine.exact.ends import best_height, first_band
from hirsch.engine.exact.plan import scan_bytes
from hirsch.engine.guide.path import Guide
from hirsch.engine.modes import GLOBAL, Mode
from hirsch.engine.problem import Problem
from hirsch.engine.proof.levels import Levels
from hirsch.engine.proof.seeds import Seeds
from hirsch.resources.budget import Budget

#: Before there is a guide, the sweep gets this many cells for each letter: about a guide's price.
FIRST_CELLS = 300


def is_out_of_reach(problem: Problem, mode: Mode, floor: int, cells: int, budget: Budget) -> bool:
    """Whether a sweep of about this many cells, or else seeds, prove that no path gains `floor`."""
    floor = max(floor, -2 * problem.gains.gap_open)
    if not (width := first_band(problem, mode, floor).width):
        return True
    with problem.meter.stage(0):
        fits = budget.allows(scan_bytes(problem, width))
        height = best_height(problem, mode, floor, cells) if fits else None
        if height is None:
            return seeds_rule_out(problem, mode, floor, budget)
    return height + problem.gains.free * (problem.m + problem.n) < floor


def seeds_rule_out(problem: Problem, mode: Mode, floor: int, budget: Budget) -> bool:
    """Whether a path that gains `floor` cannot pay for the words of x that its band of y lacks.

    Such a path is one detour from the start to the end, around a guide that has no matches.
    """
    if problem.costs is None or not problem.m:
        return False
    guide, has_free_ends = Guide.bare(problem.cost_of(floor)), mode != GLOBAL
    seeds = Seeds(problem, guide, mode)
    if not budget.allows(scan_bytes(problem, 0) + seeds.thread_bytes):
        return False
    levels = Levels(seeds, guide, np.empty(0, np.int32))
    return any(
        levels.of_start(slope) - 2 * has_free_ends * slope.price > levels.of_end(slope)
        for slope in seeds.slopes(free_end=has_free_ends)
    )
