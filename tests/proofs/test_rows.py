"""The bound that two rows put on each diagonal, which the ends and the cut-off use too."""

import random
from unittest import mock

import numpy as np
import pytest

from hirsch.engine import steps as engine_steps
from hirsch.engine.exact import ends
from hirsch.engine.exact.cutoff import is_out_of_reach
from hirsch.engine.modes import Mode
from hirsch.engine.problem import Band, Problem
from hirsch.kernels.twin.rows import scores_of
from hirsch.resources.budget import Budget
from tests import cases
from tests.proofs.brute_force import Matrix
from tests.proofs.tight import FREE_MODES, SCORINGS, holds, is_caught

TRIALS = 80


class Rows:
    """A pair with long gaps between perfect matches, which is all that this bound allows for."""

    def __init__(self, number, modes, gaps=None):
        self.rng = rng = random.Random(number)
        self.mode = mode = rng.choice(modes)
        scorings = [each for each in SCORINGS if "match" in each or not cases.may_be_empty(mode)]
        scoring = rng.choice([each for each in scorings if gaps in (None, "gap_open" in each)])
        parts = [cases.letters(rng, rng.randint(1, 6), rng.choice(["A", "ACGT"])) for _ in range(6)]
        x, y = ("".join(each for each in parts if rng.random() < 0.7) or "A" for _ in "xy")
        if gaps is None and rng.random() < 0.2:
            scoring = cases.matrix(rng, "ACGT", mode) | {"gap_open": rng.choice([0, 3])}
        elif rng.random() < 0.2:
            x, y = cases.with_codes(rng, x + "N"), cases.with_codes(rng, y)
            x, y, scoring = x.replace("U", "T"), y.replace("U", "T"), scoring | {"iupac": True}
        self.matrix = matrix = Matrix(x, y, scoring)
        self.problem = cases.problem_of(x, y, scoring, mode)
        self.ends = Mode.of(mode) if isinstance(mode, str) else Mode.of("global", mode)
        prefixes, suffixes = (
            matrix.forward(matrix.starts(mode)),
            matrix.backward(matrix.stops(mode)),
        )
        self._prepaid = -matrix.deletions.sum(axis=1).max() - matrix.insertions.sum(axis=1).max()
        self.scores = matrix.through(prefixes, suffixes)

    def __repr__(self):
        return f"{self.matrix.x} {self.matrix.y} {self.matrix.scoring} {self.mode}"

    def gain(self, score):
        return int(score + self._prepaid) // self.problem.gains.unit

    def gains_by_diagonal(self, top, bottom):
        found = self.matrix.best_by_diagonal(self.scores, slice(top, bottom + 1))
        return [(diagonal, self.gain(score)) for diagonal, score in found]


def check_closing(number, gaps=None):
    """The rows are swept in the bands that they allow, so they hold poor scores beside those."""
    trial = Rows(number, ["global"], gaps)
    problem, rng = trial.problem, trial.rng
    floor = trial.gain(trial.scores.max()) - rng.choice([0, 3, 10, 10**9])
    above = below = problem.origin
    while True:
        for scores in map(scores_of, (above, below)):
            # What the bound takes for granted: a row rises by 0 to `reach`, but for one opening.
            for rises in scores, problem.gains.reach * np.arange(len(scores)) - scores:
                assert (np.maximum.accumulate(rises) - rises).max() <= problem.gains.gap_open, trial
        for diagonal, gain in trial.gains_by_diagonal(above.i, problem.m - below.i):
            is_kept = problem.band(above, below, gain, Band(diagonal, diagonal)).width
            assert is_kept or gain < floor, f"too strong: diagonal {diagonal} on {trial}"
        if not (between := problem.rows_between(above, below)):
            return
        band, rows = problem.band(above, below, floor), min(rng.randint(1, 9), between)
        if rng.random() < 0.5:
            above = problem.down(above, rows, band, below)
        else:
            below = problem.up(below, rows, band, above)


def check_free_ends(number):
    """A path may also start below the row, and stop before the last."""
    trial = Rows(number, FREE_MODES)
    problem, mode = trial.problem, trial.ends
    for diagonal, gain in trial.gains_by_diagonal(0, problem.m):
        low, high = ends.first_band(problem, mode, gain)
        assert low <= diagonal <= high, f"too strong: diagonal {diagonal} on {trial}"
    top, scan = trial.rng.randrange(problem.m), ends._Scan(problem, mode, -(10**9))
    row = scan._advance(scan._first_row(), top, problem.all_diagonals) if top else scan._first_row()
    for diagonal, gain in trial.gains_by_diagonal(top, problem.m):
        is_kept = ends._Scan(problem, mode, gain)._band(row, Band(diagonal, diagonal))
        assert is_kept, f"too strong: diagonal {diagonal} below row {top} on {trial}"


def check_cut_off(number):
    trial = Rows(number, ["global"] * 9 + FREE_MODES)
    best, steps = trial.gain(trial.scores.max()), trial.rng.choice([1, 2, 5])

    def gives_up_at(floor):
        return is_out_of_reach(trial.problem, trial.ends, floor, 10**9, Budget())

    with mock.patch.multiple(engine_steps, LONGEST_STEP=steps, _GRAIN=1, _BIT_GRAIN=1):
        assert not gives_up_at(best), f"too strong: on {trial}"
        assert gives_up_at(best + 1), trial


CHECKS = [check_closing, check_free_ends, check_cut_off]


@pytest.mark.parametrize("check", CHECKS)
def test_no_diagonal_of_a_path_that_reaches_the_floor_is_left_out(check):
    holds(check, TRIALS)


def allow_less(monkeypatch, by):
    viable = Problem.viable

    def stronger(problem, above, below, floor, within):
        return viable(problem, above, below, floor + by(problem), within)

    monkeypatch.setattr(Problem, "viable", stronger)


@pytest.mark.parametrize("check", CHECKS)
def test_a_bound_one_unit_lower_is_caught(check, monkeypatch):
    allow_less(monkeypatch, lambda _: 1)
    is_caught(check, TRIALS)


def test_one_unit_less_than_an_opening_is_caught(monkeypatch):
    """The bound allows two more, which keep its proof short. No pair is known to need them."""
    allow_less(monkeypatch, lambda problem: 2 * problem.gains.gap_open + 1)
    is_caught(lambda number: check_closing(number, gaps=True), TRIALS)
