"""The engine's stages in order: guide, cut points, plan, pieces, replay."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hirsch.engine.corners import band_cells
from hirsch.engine.exact.cutoff import FIRST_CELLS, is_out_of_reach
from hirsch.engine.exact.ends import scan_width
from hirsch.engine.exact.pieces import Pieces
from hirsch.engine.exact.plan import guide_threads, plan_pieces, plan_proof
from hirsch.engine.gains import Gains
from hirsch.engine.guide.find import find_guide
from hirsch.engine.modes import GLOBAL, Mode
from hirsch.engine.problem import Problem
from hirsch.engine.proof.cuts import cut_points, proof_need
from hirsch.engine.replay import replay
from hirsch.errors import contradiction
from hirsch.kernels import kernel
from hirsch.kernels.interface import NO_SCORE
from hirsch.letters.encoding import Encoded
from hirsch.paths.runs import Runs
from hirsch.resources.budget import Budget
from hirsch.resources.progress import Meter


class Solution(NamedTuple):
    """The optimal score in whole points, and the path, if one was wanted, with its letters."""

    score: int
    runs: Runs | None = None
    x: slice = slice(0)
    y: slice = slice(0)

    def after(self, start: int) -> "Solution":
        """The same, where x is a window that starts here."""
        return self._replace(x=slice(start + (self.x.start or 0), start + self.x.stop))


def solve(
    encoded: Encoded,
    mode: Mode,
    ties: str | None,
    budget: Budget,
    threads: int,
    meter: Meter,
    least: int = NO_SCORE,
) -> Solution | None:
    """The optimum of an encoded pair.

    With no tie rule, finds the score alone. None if that is below `least` points.
    """
    gains, prepaid = Gains.of(encoded, free_ends=mode != GLOBAL), _prepaid(encoded)
    problem = Problem(encoded, gains, kernel(), meter, threads)
    letters = problem.m + problem.n
    wanted = min(-((-least - prepaid) // gains.unit), gains.reach * letters + 1)
    if least != NO_SCORE and is_out_of_reach(problem, mode, wanted, FIRST_CELLS * letters, budget):
        return None

    # Guess a path, then prove which of its matches every optimal path holds.
    with meter.stage(0.15):
        guide = find_guide(problem.on_thread(meter, guide_threads(problem, budget)), mode)
    budget = budget.less(guide.nbytes + sum(each.nbytes for each in encoded.unknown or ()))
    proof = plan_proof(problem, proof_need(problem, guide, mode), budget)
    with meter.stage(0.2):
        corners = cut_points(problem, guide, mode, proof.threads)
    if wanted > problem.gain_at(guide.cost):
        cells = int(band_cells(problem, corners).sum()) // 2
        if is_out_of_reach(problem, mode, wanted, cells, budget):
            return None

    # The largest piece sets the memory that the exact work needs.
    ends_width = scan_width(problem, mode, corners) if mode != GLOBAL else 0
    plan = plan_pieces(problem, corners, budget, proof.needed, ends_width, path=ties is not None)
    pieces = Pieces(problem.on_thread(meter, plan.threads), mode, guide, corners, ties)
    with meter.stage(1):
        cost, runs = pieces.align(plan)

    if cost > guide.cost:
        raise contradiction("the optimum came out worse than a known path")
    score = problem.gain_at(cost) * gains.unit - prepaid
    x, y = map(slice, pieces.start, pieces.stop)
    covered = replace(encoded, x=encoded.x[x], y=encoded.y[y])
    if runs is not None and replay(covered, runs, problem.kernel, plan.threads) != score:
        raise contradiction("the path does not replay to its score")
    return Solution(score, runs, x, y) if score >= least else None


def _prepaid(encoded: Encoded) -> int:
    """The gap penalties of all letters, which gains include."""
    if encoded.x_gaps is None or encoded.y_gaps is None:
        return encoded.gap * (len(encoded.x) + len(encoded.y))
    return sum(
        int(gaps[letters[start : start + 8192]].sum(dtype=np.int64))
        for gaps, letters in ((encoded.x_gaps, encoded.x), (encoded.y_gaps, encoded.y))
        for start in range(0, len(letters), 8192)
    )
