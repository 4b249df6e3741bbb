"""Picks the fastest way to the optimum. Every way gives the same answer."""

from hirsch.engine.corridor import Floor
from hirsch.engine.problem import Problem
from hirsch.engine.tolls import CHUNK, Seeding
from hirsch.engine.wavefront import Wavefronts

# Nanoseconds, as measured with AVX2. Only their ratios matter.
_BIT_CELL, _BYTE_CELL, _WAVE_CELL, _WAVE_FRONT = 0.008, 0.021, 0.8, 30
_SWEEP_ROW, _TOLL_ROW = 50, 35


def choose(
    problem: Problem, floor: Floor, leaf_bytes: int, spare: int
) -> Wavefronts | Seeding | None:
    """Wavefronts, sweeps with the tolls of a seeding, or (None) plain sweeps."""
    costs = problem.costs
    if costs is None:
        return None
    band = problem.band(problem.origin, problem.origin, floor.gain)
    width = min((band.width + abs(problem.n - problem.m)) // 2, problem.n)
    per_cell = _BIT_CELL if problem.runs_on_bits else _BYTE_CELL * problem.column_bytes
    sweeps = problem.m * width * per_cell / min(problem.threads, 2)
    times: dict[Wavefronts | Seeding | None, float] = {None: sweeps + problem.m * _SWEEP_ROW}

    wavefronts = Wavefronts(problem, costs, floor.gain, leaf_bytes)
    if wavefronts.fits(spare):
        times[wavefronts] = wavefronts.cells * _WAVE_CELL + wavefronts.bound * _WAVE_FRONT

    loss = problem.loss(floor.gain) // 2
    scattered = loss - floor.in_long_gaps * costs.gap
    if problem.gains.cost_factor == 1 and scattered > 0 and problem.m >= 4 * CHUNK:
        seeding = Seeding(problem, costs, band, scattered)
        if seeding.bytes_needed <= spare:
            # What tolls leave unproved widens the band on both sides, so it counts twice.
            unproved = 1 - 0.9 * min(scattered, seeding.most_provable) / loss
            times[seeding] = sweeps * 2 * unproved + problem.m * (_SWEEP_ROW + _TOLL_ROW)
    return min(times, key=times.__getitem__)
