"""Every detour around a cut point is worse than the guide, whether or not a best path takes it."""

import numpy as np
import pytest

from hirsch.engine.proof import cuts
from hirsch.engine.proof.levels import Levels
from hirsch.engine.proof.seeds import SCALE
from tests.proofs.brute_force import NO_PATH
from tests.proofs.tight import FREE_MODES, Detours, Trial, claim_more, holds, is_caught

TRIALS = 300
MODES = {"global": ["global"], "free ends": ["infix", "local"] * 4 + FREE_MODES}


def proved(number, modes):
    """A trial, and for each of its cut points which cells lie before that match."""
    trial, corners = Trial(number, MODES[modes], shortest_runs=(1, 1, 1, 3)), np.zeros((0, 3), int)
    if len(trial.guide.costs):
        with trial.small_thresholds():
            corners = cuts._prove(trial.problem, trial.guide, trial.ends, 1)[1:-1]
    assert trial.is_match[corners[:, 0], corners[:, 1]].all()
    is_above = trial.matrix.rows <= corners[:, :1, None]
    return trial, is_above & (trial.matrix.columns <= corners[:, 1:2, None])


def check_detours(trial, is_before):
    """Detours leave with the guide's score before the cut point, and return to it after."""
    matrix, guide = trial.matrix, trial.guide_scores
    starts = np.maximum(np.where(is_before, guide, NO_PATH), matrix.starts(trial.mode))
    arrivals = matrix.forward(starts, trial.is_match).best
    assert (arrivals < guide)[~is_before & (guide > NO_PATH)].all(), f"too strong: on {trial}"
    assert (arrivals + matrix.stops(trial.mode) < trial.guide_score).all(), f"too strong: {trial}"


def check_levels(trial, is_before):
    """Cell by cell, the levels rule out those detours. So no cut point is true only by luck."""
    detours = Detours(trial)
    scores = trial.guide_scores.copy()
    scores[0, 0], scores[-1, -1] = 0, trial.guide_score
    i, j = np.nonzero(scores > NO_PATH)
    # A detour that leaves and joins one unbroken run of matches needs no levels.
    is_unbroken = np.pad(trial.is_match, (0, 1))[i[:-1], j[:-1]]
    run = np.cumsum([0, *~is_unbroken])

    def falls(*, free_end):
        """For each two cells, whether some slope makes the second lower than the first."""
        found = np.zeros((len(i), len(i)), bool)
        for slope in detours.seeds.slopes(free_end=free_end):
            leaving = detours.levels(slope, detours.leaving, scores)[i, j]
            returning = detours.levels(slope, detours.returning, scores)[i, j]
            leaving[0] -= slope.price * free_end
            returning[-1] += slope.price * free_end
            found |= leaving[:, None] > returning
        return found

    is_ruled_out = falls(free_end=False) | (run[:, None] == run)
    if trial.mode != "global":
        from_ends = falls(free_end=True)
        is_ruled_out[0], is_ruled_out[:, -1] = from_ends[0], from_ends[:, -1]
    for before in is_before[:, i, j]:
        assert is_ruled_out[before][:, ~before].all(), f"too strong: on {trial}"


def check_cuts(number, modes):
    trial, is_before = proved(number, modes)
    if len(is_before):
        check_detours(trial, is_before)
        check_levels(trial, is_before)
    return len(is_before)


@pytest.mark.parametrize("modes", MODES)
def test_every_detour_around_a_cut_point_is_worse_than_the_guide(modes):
    assert holds(lambda number: check_cuts(number, modes), TRIALS) > TRIALS // 5


def test_a_price_one_unit_higher_is_caught(monkeypatch):
    claim_more(monkeypatch, "price", SCALE)
    is_caught(lambda number: check_cuts(number, "global"), TRIALS)


@pytest.mark.parametrize(("corner", "by"), [("of_start", SCALE), ("of_end", -SCALE)])
def test_a_free_end_that_claims_one_unit_more_is_caught(corner, by, monkeypatch):
    level = getattr(Levels, corner)
    monkeypatch.setattr(Levels, corner, lambda *args: level(*args) + by)
    is_caught(lambda number: check_cuts(number, "free ends"), TRIALS)


def test_a_tie_taken_for_proof_is_caught(monkeypatch):
    of_runs = Levels.of_runs

    def higher_on_leaving(levels, slope, tally):
        return of_runs(levels, slope, tally) + (tally is levels.leaving)

    monkeypatch.setattr(Levels, "of_runs", higher_on_leaving)
    is_caught(lambda number: check_cuts(number, "global"), TRIALS)
