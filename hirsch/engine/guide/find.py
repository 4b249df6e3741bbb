"""Finds a guide: chains anchors, and aligns the link from each anchor to the next.

Any real path will do. The closer it is to the optimum, the more it lets the seeds prove and the
narrower the band; a poor one costs time, never correctness.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from hirsch.anchors.unique import Anchors
from hirsch.engine.corners import is_worth_cutting
from hirsch.engine.guide.chain import Chainer, unskipped
from hirsch.engine.guide.corridor import corridor_gain, diagonal_work
from hirsch.engine.guide.path import Guide, Point, joined
from hirsch.engine.modes import GLOBAL, Mode
from hirsch.engine.piece_rules import link_rules, scratch_bytes
from hirsch.engine.problem import Problem
from hirsch.paths import runs as run_codes
from hirsch.paths.runs import DELETION, INSERTION, MATCH, MISMATCH, Runs
from hirsch.resources.progress import Meter
from hirsch.resources.workers import run_jobs

#: A matrix this small is swept whole.
_SMALL_MATRIX = 1 << 20

#: A corridor with less work is quicker than anchors, and may be guide enough.
_QUICK_CORRIDOR = 1 << 24

#: A link that is too large for one call gets anchors of its own if it has this many cells.
_LARGE_LINK, _DEEPEST = 1 << 22, 6

#: Shorter runs of matches are mostly chance, and the guide does not list them.
_SHORTEST_RUN = 8

_WIDE_CORRIDOR = 1 << 28

_LINKS_PER_JOB = 512

_NO_ANCHORS = Anchors(np.empty(0, np.int64), np.empty(0, np.int64))


def find_guide(problem: Problem, mode: Mode) -> Guide:
    """A real path, as good as anchors can make it."""
    m, n, gains = problem.m, problem.n, problem.gains
    # Two gaps, or as much skipping as the mode allows, make a path too.
    gain = -2 * gains.gap_open
    if mode != GLOBAL:
        skipped = m if mode.x_start or mode.x_end else n
        gain = gains.free * (m + n) if mode.may_be_empty else gains.free * skipped - gains.gap_open
    simple = Guide.bare(problem.cost_of(gain))
    if m * n <= _SMALL_MATRIX:
        return simple
    if mode == GLOBAL and diagonal_work(problem) < _QUICK_CORRIDOR:
        with problem.meter.stage(0):
            simple = Guide.bare(problem.cost_of(corridor_gain(problem, _NO_ANCHORS)))
        if not is_worth_cutting(problem, simple.cost):
            return simple
    chainer, anchors = Chainer(problem), _NO_ANCHORS
    if problem.x.itemsize == 1:
        with problem.meter.stage(0.3):
            anchors = chainer.chain(problem, mode)
    if mode == GLOBAL:
        guide = _along(problem, anchors, chainer)
    elif len(anchors.i):
        guide = _with_free_ends(problem, mode, anchors, chainer)
    else:
        return simple
    return guide if guide.cost <= simple.cost else simple


def _with_free_ends(problem: Problem, mode: Mode, anchors: Anchors, chainer: Chainer) -> Guide:
    """The path skips what the mode lets it, before the first anchor and after the last."""
    (i, j), m, n = anchors, problem.m, problem.n
    top, left = np.subtract((i[0], j[0]), unskipped(mode, i[0], j[0])).tolist()
    kept = unskipped(mode.mirrored(), m - i[-1], n - j[-1])
    bottom, right = np.add((i[-1], j[-1]), kept).tolist()
    before, after = (
        corner.cost_of(problem.gains.free * (corner.m + corner.n))
        for corner in (problem.part(0, top, 0, left), problem.part(bottom, m, right, n))
    )
    inner = _along(problem.part(top, bottom, left, right), Anchors(i - top, j - left), chainer)
    inner = inner.after(Point(top, left, before))
    return Guide(inner.runs, inner.costs, inner.cost + after)


def _along(problem: Problem, anchors: Anchors, chainer: Chainer, depth: int = 0) -> Guide:
    """A global path through the anchors."""
    if problem.costs is None:
        return Guide.bare(problem.cost_of(corridor_gain(problem, anchors)))
    if not len(anchors.i):
        return Guide.bare(_cost_without_anchors(problem))
    corners = np.concatenate(([(0, 0)], np.column_stack(anchors), [(problem.m, problem.n)]))
    batches = [
        corners[first : first + _LINKS_PER_JOB + 1]
        for first in range(0, len(corners) - 1, _LINKS_PER_JOB)
    ]
    jobs = [(1, partial(_link_up, problem, batch, chainer, depth)) for batch in batches]
    parts, cost = run_jobs(jobs, problem.threads, problem.meter), 0
    for index, part in enumerate(parts):
        parts[index] = part.after(Point(0, 0, cost))
        cost = parts[index].cost
    return joined(parts)


def _link_up(
    problem: Problem, corners: NDArray[np.int64], chainer: Chainer, depth: int, meter: Meter
) -> Guide:
    """The path from corner to corner. Its cost counts from the first."""
    problem, parts = problem.on_thread(meter), [Guide.bare(0)]
    rules = link_rules(problem.gains)
    room, runs = scratch_bytes(problem.gains), np.empty(run_codes.CHUNK, np.uint32)
    while len(corners) > 1:
        meter.report(0)
        # With no bounds, the kernel guesses a path and does not prove it.
        done, _, count, _ = problem.kernel.short_pieces(
            rules, problem.x, problem.y, corners, None, room, runs, 0
        )
        (top, left), corners = corners[0].tolist(), corners[done:]
        if done:
            parts.append(_guide_of(problem, runs[:count]).after(Point(top, left, parts[-1].cost)))
        # A link that only found the buffer full gets another try.
        if len(corners) > 1 and (not done or count < len(runs) // 2):
            (top, left), (bottom, right) = corners[:2].tolist()
            with meter.stage(0):
                link = _hard_link(problem.part(top, bottom, left, right), chainer, depth)
            parts.append(link.after(Point(top, left, parts[-1].cost)))
            corners = corners[1:]
    return joined(parts)


def _hard_link(problem: Problem, chainer: Chainer, depth: int) -> Guide:
    """A path for a link that the kernel left, through anchors of its own.

    A k-mer that is repeated in the whole, or was not sampled, may be an anchor in a part.
    """
    i, j = _NO_ANCHORS
    if problem.m * problem.n >= _LARGE_LINK and depth < _DEEPEST:
        i, j = chainer.chain(problem, GLOBAL)
    # The corner's own anchor and those that overlap it lead nowhere new.
    is_new = (i > 32) | (j > 32)
    return _along(problem, Anchors(i[is_new], j[is_new]), chainer, depth + 1)


def _cost_without_anchors(problem: Problem) -> int:
    """The cost of some good path through a stretch that has no anchors.

    Between tandem repeats of unequal length, one long gap after the diagonal is nearly optimal.

    Where that costs little more than the gap alone must, the wide corridor is not worth its time.
    """
    assert problem.costs
    shorter, gap_letters = min(problem.m, problem.n), abs(problem.m - problem.n)
    if shorter * gap_letters >= _WIDE_CORRIDOR:
        with problem.meter.stage(0):
            square = problem.part(0, shorter, 0, shorter)
            gain = corridor_gain(square, _NO_ANCHORS) - problem.gains.gap_open
        if (cost := problem.cost_of(gain)) <= 1.25 * gap_letters * problem.costs.gap:
            return cost
    return problem.cost_of(corridor_gain(problem, _NO_ANCHORS))


def _guide_of(problem: Problem, runs: Runs) -> Guide:
    """The guide that follows these columns.

    The kernel takes an ambiguity code for a letter like any other, which can only cost more.
    """
    assert problem.costs
    kinds, lengths = run_codes.unpacked(runs)
    gaps = np.min([gap.open + lengths * gap.extend for gap in problem.costs.gaps], axis=0)
    paid = np.where(kinds <= MISMATCH, (kinds == MISMATCH) * lengths * problem.costs.mismatch, gaps)
    costs = paid.cumsum()
    i, j = ((lengths * (kinds != kind)).cumsum() - lengths for kind in (INSERTION, DELETION))
    listed = (kinds == MATCH) & (lengths >= _SHORTEST_RUN)
    found = np.array([i[listed], j[listed], lengths[listed]], np.int32)
    return Guide(found, costs[listed], int(paid.sum()))
