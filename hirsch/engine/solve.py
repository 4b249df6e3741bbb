"""The engine's stages in order: floor, plan, end points, optimum and path, replay."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hirsch.budget import Budget
from hirsch.encoding import Encoded
from hirsch.engine import ends
from hirsch.engine.closing import close_in
from hirsch.engine.corridor import find_floor
from hirsch.engine.gains import Gains
from hirsch.engine.hirschberg import Hirschberg
from hirsch.engine.modes import GLOBAL, Mode
from hirsch.engine.path import Path
from hirsch.engine.plan import Plan, free_end_bytes, plan
from hirsch.engine.problem import Problem
from hirsch.engine.wavefront import Wavefronts
from hirsch.errors import HirschError
from hirsch.kernels import kernel
from hirsch.meter import Meter
from hirsch.runs import DELETION, INSERTION, Runs


class Solution(NamedTuple):
    """The optimal score in whole points, and the path, if one was wanted, with its letters."""

    score: int
    runs: Runs | None = None
    x: slice = slice(0)
    y: slice = slice(0)


def solve(
    encoded: Encoded, mode: Mode, ties: str | None, budget: Budget, threads: int, meter: Meter
) -> Solution:
    """With no tie rule, finds the score alone."""
    gains = Gains.of(encoded, free_ends=mode != GLOBAL)
    problem = Problem(encoded.x, encoded.y, gains, kernel(), meter, threads)
    with meter.stage(0.03):
        floor = find_floor(problem, mode)
    extra = 0
    if mode != GLOBAL:
        extra = free_end_bytes(problem, ends.first_band(problem, mode, floor).width)
    memory = plan(problem, floor, budget, path=ties is not None, extra=extra)
    x, y = slice(0, problem.m), slice(0, problem.n)

    if mode != GLOBAL:
        with meter.stage(0.65 if ties else 1):
            stop, passed = ends.find_stop(problem, mode, floor, memory.spare if ties else 0)
        if not ties:
            return Solution(stop.height * gains.unit)
        with meter.stage(0.1):
            top, left = ends.find_start(problem, mode, stop, passed)
        del passed
        x, y = slice(top, stop.i), slice(left, stop.j)
        encoded = replace(encoded, x=encoded.x[x], y=encoded.y[y])
        problem = problem.on(encoded.x, encoded.y)
        floor = stop.height + gains.free * (problem.m + problem.n)

    path = Path(memory.most_runs, diagonal_first=ties == "diagonal") if ties else None
    with meter.stage(1):
        gain = _optimum(problem, floor, memory, path)
    score = gain * gains.unit - _prepaid(encoded)
    if path is None:
        return Solution(score)
    runs = path.finished()
    if problem.kernel.replay(encoded, runs) != score or (mode != GLOBAL and gain != floor):
        raise HirschError("the path does not replay to its score: please report this fault")
    return Solution(score, runs, x, y)


def _optimum(problem: Problem, floor: int, memory: Plan, path: Path | None) -> int:
    if not (problem.m and problem.n):
        if path:
            path.add(DELETION if problem.m else INSERTION, problem.m + problem.n)
        return -problem.gains.gap_open if problem.m + problem.n else 0
    if wavefronts := _wavefronts_if_faster(problem, floor, memory):
        return wavefronts.run(path, memory.spare - wavefronts.bytes_needed)
    if path:
        return Hirschberg(problem, floor, memory, path).run()
    (above,), (below,) = close_in(problem, problem.origin, problem.origin, floor, 0)
    return problem.meet(above, below)


def _wavefronts_if_faster(problem: Problem, floor: int, memory: Plan) -> Wavefronts | None:
    costs = problem.gains.costs()
    if costs is None or problem.x.itemsize > 1:
        return None
    wavefronts = Wavefronts(problem, costs, floor, memory.leaf_bytes)
    if wavefronts.bytes_needed > memory.spare or wavefronts.bound >= 1 << 28:
        return None
    band = problem.band(problem.origin, problem.origin, floor)
    width = min((band.width + abs(problem.n - problem.m)) // 2, problem.n)
    # In nanoseconds, as measured with AVX2. Only the ratio matters.
    per_cell = 0.009 if problem.forward.letter_bits else 0.02 * problem.column_bytes
    sweeps = problem.m * (width * per_cell / min(problem.threads, 2) + 40)
    return wavefronts if wavefronts.cells + 30 * wavefronts.bound < sweeps else None


def _prepaid(encoded: Encoded) -> int:
    """The gap penalties of all letters, which gains include."""
    if encoded.x_gaps is None or encoded.y_gaps is None:
        return encoded.gap * (len(encoded.x) + len(encoded.y))
    return sum(
        int(gaps[letters[start : start + 8192]].sum(dtype=np.int64))
        for gaps, letters in ((encoded.x_gaps, encoded.x), (encoded.y_gaps, encoded.y))
        for start in range(0, len(letters), 8192)
    )
