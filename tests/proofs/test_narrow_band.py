"""The narrow band keeps each cell from which a path could still do as well as the guide."""

from itertools import pairwise

import numpy as np
import pytest

from hirsch.engine.proof.band import NarrowBand
from hirsch.engine.proof.seeds import SCALE, Seeds
from tests.proofs.brute_force import NO_PATH, Matrix, mirrored
from tests.proofs.tight import FREE_MODES, Detours, Trial, claim_more, holds, is_caught

TRIALS = 150


class Sweep:
    """A trial as a sweep from one end sees it. Scores are counted from that end."""

    def __init__(self, trial, backward):
        self.trial, self.backward, self.matrix = trial, backward, trial.matrix
        self.is_match, on_guide = trial.is_match, trial.guide_scores > NO_PATH
        self.stops, guide_scores = self.matrix.stops(trial.mode), trial.guide_scores
        if backward:
            self.matrix = Matrix(trial.x[::-1], trial.y[::-1], trial.scoring)
            self.is_match, on_guide = mirrored(self.is_match), mirrored(on_guide)
            self.stops = mirrored(trial.matrix.starts(trial.mode))
            guide_scores = trial.guide_score - mirrored(guide_scores)
        # A path returns to the guide where it takes one of its matches.
        self.returns = np.where(np.pad(self.is_match, (0, 1)), -guide_scores, NO_PATH)
        self.prefixes = self.matrix.forward(self.matrix.starts("global"))
        with trial.small_thresholds():
            self.narrow = NarrowBand(Seeds(trial.problem, trial.guide, trial.ends))

    def row(self, i, *, far=False):
        problem = self.trial.problem
        sweep = problem.up if self.backward != far else problem.down
        return sweep(problem.origin, i, problem.all_diagonals, problem.origin)

    def needed(self, stops, barred):
        """The cells from which a path reaches one of these stops with a score of 0 or more."""
        return self.matrix.through(self.prefixes, self.matrix.backward(stops, barred)) >= 0

    def steps(self, bottom):
        """Some first rows, each with a number of rows to go."""
        rng = self.trial.rng
        for top in rng.sample(range(bottom), min(bottom, 16)):
            yield top, min(rng.choice([0, 0, 1, 1, 2, 7]), bottom - top)

    def check(self, needed, top, rows, low, high):
        part = slice(top, top + rows + 1)
        diagonals = self.matrix.diagonals[part][needed[part]]
        is_kept = (low <= diagonals) & (diagonals <= high)
        assert is_kept.all(), f"too strong: {rows} rows from {top} on {self.trial}"


def check_between(number, more=0):
    """A path either returns to the guide, or reaches the far row and goes on as it likes."""
    trial, backward = Trial(number), bool(number % 2)
    sweep, problem = Sweep(trial, backward), trial.problem
    matrix, shift = sweep.matrix, problem.n - problem.m
    bottom = trial.rng.choice([problem.m, trial.rng.randint(1, problem.m)])
    returns = np.where(matrix.rows < bottom, sweep.returns, NO_PATH)
    stops = np.maximum(returns, sweep.stops - trial.guide_score)
    needed = sweep.needed(stops, sweep.is_match & (matrix.rows < bottom)[:-1, :-1])
    far, floor = sweep.row(problem.m - bottom, far=True), problem.gain_at(trial.guide.cost) + more
    with trial.small_thresholds():
        for top, rows in sweep.steps(bottom):
            low, high = sweep.narrow.between(
                sweep.row(top), rows, far, floor, problem.all_diagonals, backward=backward
            )
            band = (shift - high, shift - low) if backward else (low, high)
            sweep.check(needed, top, rows, *band)


def check_to_free_end(number, more=0):
    """A path either returns to the guide, or stops where the mode lets it."""
    backward = bool(number % 2)
    trial = Trial(number, FREE_MODES, fixed="end" if backward else "start")
    sweep, problem = Sweep(trial, backward), trial.problem
    needs = [
        sweep.needed(each, sweep.is_match)
        for each in (sweep.returns, sweep.stops - trial.guide_score)
    ]
    floor = problem.gain_at(trial.guide.cost) + more
    for top, rows in sweep.steps(problem.m):
        bands = sweep.narrow.to_free_end(
            sweep.row(top), rows, floor, problem.all_diagonals, backward=backward
        )
        for needed, band in zip(needs, bands, strict=True):
            sweep.check(needed, top, rows, *band)


def check_blocks(number):
    """The counts at a block's edges stand for those of every cell of the band between them."""
    trial = Trial(number)
    detours, diagonals = Detours(trial), trial.matrix.diagonals
    view, (low, high) = Sweep(trial, False).narrow._views[0], detours.seeds.band
    slope, in_band = detours.seeds.slopes()[0], (low <= diagonals) & (diagonals <= high)
    leaving, returning = (
        np.broadcast_to(each.level(slope), in_band.shape)
        for each in (detours.leaving, detours.returning)
    )
    for first, (top, bottom) in enumerate(pairwise(view.edges)):
        cells = in_band & (top <= trial.matrix.rows) & (trial.matrix.rows <= bottom)
        assert leaving[cells].min() >= view.leaving(first, first + 1).level(slope), trial
        assert returning[cells].max() <= view.returning(first, first + 1).level(slope), trial


def test_a_block_stands_for_its_cells():
    holds(check_blocks, TRIALS // 3)


CHECKS = [check_between, check_to_free_end]


@pytest.mark.parametrize("check", CHECKS)
def test_no_cell_that_a_good_path_could_use_is_left_out(check):
    holds(check, TRIALS * (3 if check is check_to_free_end else 1))


@pytest.mark.parametrize("check", CHECKS)
def test_a_floor_one_unit_higher_is_caught(check):
    is_caught(lambda number: check(number, more=1), TRIALS)


@pytest.mark.parametrize("check", CHECKS)
@pytest.mark.parametrize("claim", ["price", "refund"])
def test_a_slope_that_claims_one_unit_more_is_caught(claim, check, monkeypatch):
    claim_more(monkeypatch, claim, SCALE)
    is_caught(check, TRIALS)
