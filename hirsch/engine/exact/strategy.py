"""Solves one piece, by wavefronts or by sweeps. Both give the same answer."""

from hirsch.engine.exact.closing import Closing, KeptRows
from hirsch.engine.exact.matrix import Matrix
from hirsch.engine.exact.plan import Share
from hirsch.engine.exact.wavefront import Wavefronts
from hirsch.engine.guide.path import Guide
from hirsch.engine.hirschberg import hirschberg
from hirsch.engine.modes import GLOBAL, Mode
from hirsch.engine.path import Path
from hirsch.engine.problem import Problem
from hirsch.engine.proof.band import NarrowBand, building_bytes
from hirsch.engine.proof.seeds import Seeds, band_of
from hirsch.paths.runs import DELETION, INSERTION
from hirsch.scoring import gap_cost

# Work is counted in cells of a sweep with one byte a column. Sweeps take much the same time on any
# input, while wavefronts wait for memory and mispredict branches, by an amount that differs between
# CPUs. So wavefronts are priced at their worst, and are chosen only where they win clearly.
_ROW, _WAVE_CELL, _FRONT = 1500, 80, 1500

#: With less work in its band, a piece is swept before its seeds could be found.
_WORTH_NARROWING = 1 << 26


def solve_piece(
    problem: Problem,
    guide: Guide,
    floor: int,
    memory: Share,
    path: Path | None,
    kept: KeptRows | None = None,
) -> int:
    """The optimal gain, which is `floor` or more. Writes the path, if given one."""
    if not (problem.m and problem.n):
        if path:
            path.add(DELETION if problem.m else INSERTION, problem.m + problem.n)
        return -gap_cost(problem.gains.gaps, problem.m + problem.n)
    if problem.unknown and problem.costs:
        problem.all_diagonals = band_of(problem, problem.cost_of(floor))
    method = None if kept and any(kept) else choose(problem, guide, floor, memory)
    if isinstance(method, Wavefronts):
        return method.run(path, memory.spare)
    corner = problem.origin
    if path is None:
        meeting = method.meeting_row(problem.threads) if method else None
        (above,), (below,) = Closing(problem, corner, corner, floor, 0, method, meeting).run()
        return problem.meet(above, below)
    matrix = Matrix(problem, floor, method, memory, path)
    if kept:
        matrix.keep(kept)
    # A goal counts from the far end, so this leads from the first corner to the last.
    arrival = hirschberg(matrix, corner, corner)
    path.add(INSERTION, problem.n - arrival.first)
    return matrix.best


def choose(
    problem: Problem, guide: Guide, floor: int, memory: Share
) -> Wavefronts | NarrowBand | None:
    """The quickest method: wavefronts, sweeps in a narrowed band, or (None) plain sweeps."""
    costs = problem.costs
    if costs is None:
        return None
    band = problem.band(problem.origin, problem.origin, floor)
    cells = problem.m * min((band.width + abs(problem.n - problem.m)) // 2, problem.n)

    def sweeping(cells: int) -> float:
        return cells * problem.cell_work / min(problem.threads, 2) + problem.m * _ROW

    wavefronts, spreading = Wavefronts(problem, costs, floor, memory.leaf_bytes), float("inf")
    if wavefronts.fits(memory.spare) and not problem.unknown_stretch_count():
        spreading = wavefronts.cells * _WAVE_CELL + wavefronts.bound * _FRONT
    narrow = None
    if cells * problem.cell_work >= _WORTH_NARROWING and spreading > sweeping(0):
        with problem.meter.stage(0.02):
            narrow = narrow_band(problem, guide, GLOBAL, memory)
        cells = min(cells, narrow.cells()) if narrow else cells
    return wavefronts if spreading < sweeping(cells) else narrow


def narrow_band(problem: Problem, guide: Guide, mode: Mode, memory: Share) -> NarrowBand | None:
    """The narrow band of a piece. None if the scoring or the memory does not allow one."""
    if problem.costs is None or not problem.m:
        return None
    for room in sum(memory), 0:
        if building_bytes(seeds := Seeds(problem, guide, mode, room)) <= sum(memory):
            return NarrowBand(seeds)
    return None
