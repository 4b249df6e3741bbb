"""The lower bound on a detour's cost, and the band in which it is claimed."""

from itertools import pairwise

import numpy as np
import pytest

from hirsch.engine.exact.cutoff import seeds_rule_out
from hirsch.engine.proof.seeds import SCALE, Seeds, band_of
from hirsch.resources.budget import Budget
from tests.cases import KERNELS
from tests.proofs.brute_force import NO_PATH
from tests.proofs.tight import FREE_MODES, Detours, Trial, claim_more, holds, is_caught

TRIALS = 200


def check_between_cells(number):
    """A path that shares no match with the guide never ends at a lower level than it began."""
    trial = Trial(number, ["global", "global", "infix", "local"])
    detours = Detours(trial)
    slopes = detours.seeds.slopes()
    arrivals = trial.matrix.forward(detours.starts(slopes), detours.barred).best
    for slope, scores in zip(slopes, arrivals, strict=True):
        assert detours.lowest(slope, scores) >= 0, f"too strong: {slope} on {trial}"


def check_spacing(number):
    """A letter too few shows in the costs only over more seeds than these pairs have."""
    trial = Trial(number)
    detours = Detours(trial)
    starts = np.flatnonzero(np.diff(detours.of_guide.started_at_marks)).tolist()
    for start, stop in pairwise([*starts, len(trial.x)]):
        known = sum(not trial.scoring["iupac"] or each in "ACGT" for each in trial.x[start:stop])
        assert known >= trial.shape.pitch, f"too strong: the seed at {start} on {trial}"


def check_runs(number):
    """The two levels of a run stand for those of all its cells."""
    trial = Trial(number, shortest_runs=[1])
    detours = Detours(trial)
    of_guide = detours.of_guide
    for slope in detours.seeds.slopes()[::4]:
        for tally, of_run, sign in (
            (detours.leaving, of_guide.leaving, 1),
            (detours.returning, of_guide.returning, -1),
        ):
            cells = sign * detours.levels(slope, tally, trial.guide_scores)
            bounds = sign * of_guide.of_runs(slope, of_run)
            for (i, j, length), bound in zip(trial.guide.runs.T, bounds, strict=True):
                assert cells[i:, j:].diagonal()[: length + 1].min() >= bound, f"too strong: {trial}"


def check_free_ends(number, allowed=1):
    """The same where it skips letters, but for the price of one seed at each end that does."""
    trial = Trial(number, FREE_MODES)
    detours, matrix = Detours(trial), trial.matrix
    slopes = detours.seeds.slopes(free_end=True)
    from_start = matrix.forward(matrix.starts(trial.mode), detours.barred).best
    from_anywhere = matrix.forward(detours.starts(slopes), detours.barred).best

    def at_end(scores):
        last = matrix.nowhere()
        last[-1, -1] = (scores + matrix.stops(trial.mode)).max()
        return last

    for slope, scores in zip(slopes, from_anywhere, strict=True):
        fall = allowed * slope.price
        start = detours.levels(slope, detours.leaving, 0)[0, 0]
        message = f"too strong: {slope} on {trial}"
        assert detours.lowest(slope, from_start) >= start - fall, message
        assert detours.lowest(slope, at_end(scores)) >= -fall, message
        assert detours.lowest(slope, at_end(from_start)) >= start - 2 * fall, message


def check_band(number, cheaper=0):
    """Each diagonal is in the band for the cost of the best path that touches it."""
    trial = Trial(number, ["global"] * 9 + FREE_MODES)
    matrix, mode = trial.matrix, trial.mode
    best = matrix.through(matrix.forward(matrix.starts(mode)), matrix.backward(matrix.stops(mode)))
    assert best.min() > NO_PATH
    for diagonal, score in matrix.best_by_diagonal(best):
        cost = int(trial.cost(score, matrix.m, matrix.n)) - cheaper
        low, high = band_of(trial.problem, cost, trial.ends)
        assert low <= diagonal <= high, f"too strong: diagonal {diagonal} on {trial}"


def check_cut_off(number, more=0):
    trial = Trial(number, ["global"] * 20 + FREE_MODES)
    matrix, problem = trial.matrix, trial.problem
    best = (matrix.forward(matrix.starts(trial.mode)).best + matrix.stops(trial.mode)).max()
    gain = problem.gain_at(int(trial.cost(best, matrix.m, matrix.n)))
    with trial.small_thresholds():
        assert not seeds_rule_out(problem, trial.ends, gain + more, Budget()), (
            f"too strong: {trial}"
        )


def test_seeds_rule_out_no_score_that_a_path_has():
    holds(check_cut_off, 2 * TRIALS)


def test_a_cut_off_one_unit_higher_is_caught():
    is_caught(lambda number: check_cut_off(number, more=1), TRIALS)


@pytest.mark.parametrize("kernel", [KERNELS[0], "numpy"])
@pytest.mark.parametrize("check", [check_between_cells, check_free_ends])
def test_no_detour_costs_less_than_the_bound(check, kernel, monkeypatch):
    monkeypatch.setenv("HIRSCH_KERNEL", kernel)
    holds(check, TRIALS if kernel == KERNELS[0] else TRIALS // 8)


@pytest.mark.parametrize("check", [check_spacing, check_runs])
def test_what_the_bound_takes_for_granted(check):
    holds(check, TRIALS // 2)


def test_no_path_leaves_the_band_of_its_cost():
    holds(check_band, TRIALS // 3)


def test_a_band_for_one_less_is_caught():
    is_caught(lambda number: check_band(number, cheaper=1), TRIALS // 3)


@pytest.mark.parametrize("check", [check_between_cells, check_free_ends])
@pytest.mark.parametrize("claim", ["price", "refund"])
def test_a_slope_that_claims_one_unit_more_is_caught(claim, check, monkeypatch):
    """Between cells, even the smallest fraction of a cost shows."""
    claim_more(monkeypatch, claim, 1 if check is check_between_cells else SCALE)
    is_caught(check, TRIALS)


@pytest.mark.parametrize("check", [check_between_cells, check_free_ends])
@pytest.mark.parametrize("place", ["slab edge", "unknown letters"])
def test_seeds_that_lie_too_close_are_caught(place, check, monkeypatch):
    spaced = Seeds._spaced

    def too_close(seeds, found, top, bottom):
        if not seeds.problem.unknown:
            return found if place == "slab edge" else spaced(seeds, found, top, bottom)
        is_seed = np.diff(seeds.problem.unknown_rows(found), axis=0)[0] == 0
        if place == "unknown letters":
            return found[:, is_seed & (found[0] + seeds.shape.pitch <= bottom)]
        return spaced(seeds, found, top, bottom)

    monkeypatch.setattr(Seeds, "_spaced", too_close)
    is_caught(check, TRIALS)


def test_a_free_end_that_pays_for_every_seed_is_caught():
    is_caught(lambda number: check_free_ends(number, allowed=0), TRIALS)
