"""How much memory each stage of the engine needs, and how the pieces spend the rest."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from hirsch.anchors.unique import anchor_bytes
from hirsch.engine.corners import Corners
from hirsch.engine.gains import Gains
from hirsch.engine.piece_rules import scratch_bytes
from hirsch.engine.problem import Problem
from hirsch.engine.proof.band import table_bytes
from hirsch.engine.steps import LONGEST_STEP
from hirsch.kernels import kernel
from hirsch.kernels.interface import Block, Row, trace_size
from hirsch.resources.budget import KIB, MIB, Budget, Need
from hirsch.scoring import Points

#: A piece is traced in full if that takes no more. Larger pieces would leave the cache.
LARGEST_LEAF = 4_000_000

#: A proof this small is made even under a budget that is sure to be refused, so that the refusal
#: can name the smallest one that works.
_SMALL_PROOF = 12 * MIB

_OVERHEAD = MIB  # code and stacks that are first touched during the work, and small objects
_THREAD_BYTES = 256 * KIB
_ROW_OVERHEAD = 512
_WORKING_ROWS = 8  # two that close in, their successors, and room for the allocator's leftovers
_WORST_LETTER_BYTES = 32  # for the guide, its proof and the path, where runs are at their shortest
_TWIN_COLUMN_BYTES = 160  # the NumPy kernel unpacks rows to 64 bits, several times over


class Share(NamedTuple):
    """The bytes that one piece may use: for a traced part, for the recursion, and beyond."""

    leaf_bytes: int
    recursion_bytes: int
    spare: int


@dataclass(frozen=True)
class Plan:
    least: Share
    worker_bytes: int  # all that a piece needs at the least
    spare: int
    threads: int

    @property
    def most_workers(self) -> int:
        """How many pieces may be at work at once."""
        return 1 + self.spare // 2 // self.worker_bytes

    def share(self, workers: int) -> Share:
        spare = (self.spare - (workers - 1) * self.worker_bytes) // workers
        leaf, recursion, _ = self.least
        more_leaf = max(min(spare // 2, LARGEST_LEAF - leaf), 0) if leaf else 0
        # A quarter goes unused, since memory that is freed is not always given back at once.
        return Share(leaf + more_leaf, recursion, (spare - more_leaf) * 3 // 4)


def guide_threads(problem: Problem, budget: Budget) -> int:
    """How many threads the guide gets. Every plan allows for two."""
    m, n, gains = problem.m, problem.n, problem.gains
    # A further thread counts twice, since the guide itself needs room as it grows.
    each = 2 * (scratch_bytes(gains) + anchor_bytes(m, n) + _THREAD_BYTES)
    need = Need(_fixed(m, n) + _linking_bytes(m, n, gains) - each, each)
    return 1 + budget.threads_for(need, problem.threads - 1)


class ProofPlan(NamedTuple):
    needed: int
    threads: int  # 0 if there is no room for the proof


def plan_proof(problem: Problem, need: Need, budget: Budget) -> ProofPlan:
    budget, needed = budget.less(_fixed(problem.m, problem.n)), need.on(1)
    if not budget.allows(needed) and needed > _SMALL_PROOF:
        return ProofPlan(0, 0)
    with_stacks = Need(need.once - _THREAD_BYTES, need.each_thread + _THREAD_BYTES)
    return ProofPlan(needed, budget.threads_for(with_stacks, problem.threads))


def plan_pieces(
    problem: Problem,
    corners: Corners,
    budget: Budget,
    for_proof: int,
    ends_width: int,
    *,
    path: bool,
) -> Plan:
    """Share out the budget among the pieces between `corners`. Refuses one that is too small.

    The proof, and the search for end points in a band of `ends_width`, free their memory again.
    """
    gains, is_cut = problem.gains, len(corners) > 2
    rows, columns, _ = np.diff(corners, axis=0).T
    widths = np.minimum(columns + 1, _widths(problem, corners, has_free_ends=bool(ends_width)))
    m, n, width = int(rows.max()), int(columns.max()), int(widths.max())
    row_length = int(np.minimum(columns + 1, widths + LONGEST_STEP).max())

    leaf = _smallest_leaf(m, n, width, gains, problem.lane_bytes) if path else 0
    recursion = recursion_bytes(problem, m, row_length) if path else 0
    for_ends = _working_bytes(problem, min(n + 1, ends_width + LONGEST_STEP)) * bool(ends_width)
    worker = recursion + table_bytes(m) + max(leaf + _working_bytes(problem, row_length), for_ends)
    worker = max(worker, is_cut * scratch_bytes(gains))
    # Pieces write their own paths, which are then copied into one.
    runs = 4 * most_runs(problem, int(corners[-1, 2])) * (2 if is_cut else path)
    work = runs + worker + 3 * corners.nbytes
    most = max(work, for_proof, _linking_bytes(problem.m, problem.n, gains))
    spare = budget.spare(_fixed(problem.m, problem.n) + most)
    spare += most - work if budget.limit else 0
    # Threads beyond two are a luxury, so the smallest budget is the same on any machine.
    more_threads = min(max(problem.threads - 2, 0), spare // 2 // _THREAD_BYTES)
    threads = min(problem.threads, 2) + more_threads
    return Plan(Share(leaf, recursion, 0), worker, spare - more_threads * _THREAD_BYTES, threads)


def _widths(problem: Problem, corners: Corners, *, has_free_ends: bool) -> Any:
    """For each piece, the most diagonals that its cost can pay for."""
    gains, (rows, columns, costs) = problem.gains, np.diff(corners, axis=0).T
    if not gains.reach:
        return columns + 1
    there_and_back, refund = gains.cost_factor * gains.reach, gains.unknown_cost
    costs = costs + 3 * gains.cost_factor * gains.gap_open
    whole = costs + refund * np.diff(problem.unknown_rows(corners[:, 0]))
    widths = 2 * whole // there_and_back + 2
    if refund and problem.costs:
        # Rows of N cost every path alike, so `band_of` knows that they pay for no diagonals.
        narrower = (2 * costs + refund * abs(columns - rows)) // (there_and_back - refund) + 2
        inner = slice(1, -1) if has_free_ends else slice(None)
        widths[inner] = np.minimum(widths, narrower)[inner]
    return widths


def worst_case(m: int, n: int, points: Points) -> int:
    """At least what `plan_pieces` asks for when the band is the whole matrix, in any mode."""
    largest = int(points.matrix.largest * points.scale) if points.matrix else 0
    gains = Gains(0, 0, points.gaps, None, 0, 1, 3 * largest + 2 * points.gap + points.match)
    lane_bytes: int = gains.lane(1)(0).itemsize
    rows = (_WORKING_ROWS + m.bit_length()) * lane_bytes * gains.planes
    rows += (kernel().name == "numpy") * _TWIN_COLUMN_BYTES * len(gains.gaps)
    work = _smallest_leaf(m, n, n + 1, gains, lane_bytes) + rows * (n + 1 + _ROW_OVERHEAD)
    return _fixed(m, n) + _linking_bytes(m, n, gains) + _WORST_LETTER_BYTES * (min(m, n) + 1) + work


def _working_bytes(problem: Problem, columns: int) -> int:
    """The memory of two rows that close in on each other.

    The search for local ends holds its two in wider lanes as well.
    """
    twin = _TWIN_COLUMN_BYTES * len(problem.gains.gaps) * (problem.kernel.name == "numpy")
    return columns * (_WORKING_ROWS * problem.column_bytes + twin)


def scan_bytes(problem: Problem, width: int) -> int:
    """All that a sweep for the best score takes, in a band of this width."""
    columns = min(problem.n + 1, width + LONGEST_STEP)
    return _fixed(problem.m, problem.n) + _working_bytes(problem, columns)


def row_bytes(problem: Problem, row: Row) -> int:
    return len(row.steps) * problem.column_bytes + _ROW_OVERHEAD


def recursion_bytes(problem: Problem, rows: int, columns: int) -> int:
    """The memory of the rows that the recursion holds.

    At worst, each level of plain halving holds a row as wide as the whole piece.
    """
    return (rows - 1).bit_length() * (columns * problem.column_bytes + _ROW_OVERHEAD)


def room_for_kept_rows(room: int, recursion: int) -> int:
    """The bytes that kept rows may take.

    They borrow most of the recursion's room, which real sequences seldom need.
    """
    return max(room - recursion // 3, 0)


def most_runs(problem: Problem, cost: int) -> int:
    """The most runs that a path of this cost can have.

    Of two runs in a row, one is a mismatch or a gap, or begins or ends at an ambiguity code.
    """
    gains, shorter = problem.gains, min(problem.m, problem.n)
    first_letter = min(map(sum, gains.gaps))
    cheapest = min(2 * (gains.match - gains.mismatch), gains.reach + 2 * first_letter)
    edits = problem.loss(problem.gain_at(cost)) // cheapest if cheapest > 0 else shorter
    edits += problem.unknown_stretch_count()
    return 2 * min(edits, shorter) + 2


def _fixed(m: int, n: int) -> int:
    return _OVERHEAD + 2 * _THREAD_BYTES + anchor_bytes(m, n)


def _linking_bytes(m: int, n: int, gains: Gains) -> int:
    """The most scratch memory that two threads touch as they link the guide's anchors."""
    return 2 * min(scratch_bytes(gains), 200 * gains.planes * (m + n)) if m * n > MIB else 0


def _smallest_leaf(m: int, n: int, width: int, gains: Gains, lane_bytes: int) -> int:
    """The least memory for a part that is traced in full.

    A single row must fit; and a long pair needs pieces large enough to be worth a call.
    """
    one_row = trace_size(Block(0, 1, 0, width, 0, n), gains.gaps)
    return max(one_row, min(16 * (m + n), MIB)) * lane_bytes
