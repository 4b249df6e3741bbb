"""Chooses the runs of anchors that a good path probably follows, by their expected gain.

The longest chain is often a poor one: around an inversion or a repeat, the gaps that lead to a run
of anchors can cost more than aligning unrelated letters in its place.
"""

from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hirsch.anchors.unique import (
    PIECE,
    Anchors,
    Positions,
    pieces_of,
    sampled_kmers,
    segments,
    shared,
    singles,
    spacing_for,
)
from hirsch.engine.modes import GLOBAL, Mode
from hirsch.engine.problem import Problem
from hirsch.kernels.interface import Ends
from hirsch.letters.encoding import Codes
from hirsch.resources.progress import Meter
from hirsch.resources.workers import run_jobs

_JOB_LETTERS = 8 * PIECE
_MOST_SEGMENTS = 1000
_LINK_ROWS, _LONG_GAP = 96, 20
_SAMPLE_ROWS = 512
_RATIOS = (1, 1.25, 1.5, 2, 3, 5)


class Chainer:
    """Chains anchors in a matrix or in its parts, with one model of what its letters gain."""

    def __init__(self, problem: Problem) -> None:
        self._whole = problem

    @cached_property
    def _model(self) -> "_Unrelated":
        return _Unrelated(self._whole)

    def chain(self, problem: Problem, mode: Mode) -> Anchors:
        """Anchors that rise in both sequences; none if the sequences seem unrelated."""
        spacing = spacing_for(max(problem.m, problem.n))
        anchors = _anchors_of(problem, spacing)
        firsts, lasts = segments(anchors, spacing)
        longest = np.sort(np.argsort(firsts - lasts, kind="stable")[:_MOST_SEGMENTS])
        firsts, lasts = firsts[longest], lasts[longest]
        keep = np.zeros(len(anchors.i), np.bool_)
        if len(firsts):
            for index in _best_chain(problem, self._model, mode, anchors, firsts, lasts):
                keep[firsts[index] : lasts[index] + 1] = True
        return _thinned(Anchors(anchors.i[keep], anchors.j[keep]))


def _anchors_of(problem: Problem, spacing: int) -> Anchors:
    def sampled(letters: Codes, span: range, _: Meter) -> NDArray[np.uint64]:
        pieces = pieces_of(span, len(letters), lambda start, stop: letters[start:stop])
        return sampled_kmers(problem.kernel, pieces, len(span), spacing)

    def unique(letters: Codes, share: float) -> NDArray[np.uint64]:
        whole = range(len(letters))
        spans = [whole[start : start + _JOB_LETTERS] for start in whole[::_JOB_LETTERS]] or [whole]
        jobs = [(len(span), partial(sampled, letters, span)) for span in spans]
        with problem.meter.stage(share):
            return singles(np.concatenate(run_jobs(jobs, problem.threads, problem.meter)))

    return shared(unique(problem.x, 0.5), unique(problem.y, 1))


def _thinned(anchors: Anchors) -> Anchors:
    """About one anchor for every hundred rows.

    Fewer anchors leave the path freer. Those beside a long gap stay, to keep its link short.
    """
    i, j = anchors
    is_gap = np.abs(np.diff(j - i)) > _LONG_GAP
    keep = np.ones(len(i), np.bool_)
    keep[1:-1] = (np.diff(i // _LINK_ROWS) > 0)[:-1] | is_gap[:-1] | is_gap[1:]
    return Anchors(i[keep], j[keep])


def _best_chain(
    problem: Problem,
    model: "_Unrelated",
    mode: Mode,
    anchors: Anchors,
    firsts: Positions,
    lasts: Positions,
) -> list[int]:
    i0, j0, i1, j1 = anchors.i[firsts], anchors.j[firsts], anchors.i[lasts], anchors.j[lasts]
    own = np.minimum(i1 - i0, j1 - j0) * model.related_rate
    best = model.end_gain(mode, i0, j0) + own
    before = np.full(len(firsts), -1)
    for index in range(1, len(firsts)):
        down, across = i0[index] - i1[:index], j0[index] - j1[:index]
        through = np.where(across > 0, best[:index] + model.gain(down, across), -np.inf)
        previous = through.argmax()
        if through[previous] + own[index] > best[index]:
            best[index], before[index] = through[previous] + own[index], previous
    best += model.end_gain(mode.mirrored(), problem.m - i1, problem.n - j1)
    if mode == GLOBAL and best.max() < model.gain(problem.m, problem.n):
        return []
    chosen = [int(best.argmax())]
    while before[chosen[-1]] >= 0:
        chosen.append(int(before[chosen[-1]]))
    return chosen


class _Unrelated:
    """What unrelated stretches gain, measured on these letters with this scoring."""

    def __init__(self, problem: Problem) -> None:
        self._free = problem.gains.free
        rows = min(_SAMPLE_ROWS, problem.m, problem.n // _RATIOS[-1] + 1)
        # Letters from all over, since any one stretch may be a repeat or a run of N.
        x = problem.x[:: problem.m // rows][:rows].copy()
        y = problem.y[:: -max(problem.n // (rows * _RATIOS[-1]), 1)][: rows * _RATIOS[-1]].copy()
        sample = problem.on(x, y)
        row = sample.down(sample.origin, rows, sample.all_diagonals, sample.origin)
        scores = row.score + row.steps[1:].cumsum(dtype=np.int64)
        columns = (rows * np.array(_RATIOS)).astype(np.int64) - 1
        self._rates = scores.take(columns, mode="clip") / rows
        self.related_rate = 0.8 * problem.gains.reach + 0.2 * self._rates[0]
        if problem.gains.table is not None:
            typical = problem.gains.table[x, x].mean()
            self.related_rate = 0.8 * typical + 0.2 * self._rates[0]

    def gain(self, down: Any, across: Any) -> Any:
        shorter = np.maximum(np.minimum(down, across), 1)
        return shorter * np.interp(np.maximum(down, across) / shorter, _RATIOS, self._rates)

    def end_gain(self, mode: Mode, down: Any, across: Any) -> Any:
        """The gain between the start of the matrix and a point this far from it."""
        if mode.ends == Ends.ANYWHERE:
            return 1.0 * self._free * (down + across)
        kept_down, kept_across = unskipped(mode, down, across)
        skipped = down + across - kept_down - kept_across
        return 1.0 * self._free * skipped + self.gain(kept_down, kept_across)


def unskipped(mode: Mode, down: Any, across: Any) -> tuple[Any, Any]:
    """How many letters of x and y a path aligns before a point, if it keeps to its diagonal."""
    shared = np.minimum(down, across) * (not mode.local)
    return shared if mode.x_start else down, shared if mode.y_start else across
