"""What a path of a given score can afford in seeds and gaps, and the windows that follow."""

import random
from unittest import mock

import numpy as np
import pytest

import hirsch
from hirsch.aligning import seed_filter
from hirsch.aligning.seed_filter import SeedFilter
from hirsch.letters.encoding import encode
from hirsch.scoring import points_of
from tests import oracles
from tests.proofs.brute_force import NO_PATH, Matrix
from tests.proofs.tight import MANY_LETTERS, SCORINGS, edited, holds, is_caught, unrepeated


class Planted:
    """x holds one copy of y, with an edit in each seed or one long gap, and perhaps cut short."""

    def __init__(self, number, flank):
        rng = random.Random(number)
        self.mode, iupac = rng.choice(["infix", "local"]), rng.random() < 0.25
        scoring = rng.choice([each for each in SCORINGS if "match" in each or self.mode == "infix"])
        alphabet, k = ("ACGT", rng.choice([3, 4])) if iupac else (MANY_LETTERS, rng.randint(1, 3))
        y = unrepeated(rng, k * rng.choice([4, 5, 6, 7, 12]) + rng.choice([0, 0, 1]), alphabet, k)
        cut = rng.choice([1, k, 2 * k, len(y) - k, len(y) - 1])
        with_gap = y[:cut] + alphabet[0] * rng.randint(1, 8) + y[cut:]
        copy = rng.choice([edited(rng, y, k, alphabet)] * 3 + [with_gap, y])
        lost = rng.choice([0, 0, 0, 1, k + 1]) if self.mode == "local" else 0
        before, after = (alphabet[1] * rng.randint(each, flank) for each in (0, 1))
        x, scoring = before + copy[lost : len(copy) - lost] + after, scoring | {"iupac": iupac}
        if not iupac and rng.random() < 0.1:  # a matrix, whose '-' row then sets the gaps
            letters, gap = sorted({*x, *y}), rng.choice([1, 3])
            table = {(a, b): rng.randint(2, 3) if a == b else -2 for a in letters for b in letters}
            table |= {pair: -gap for a in letters for pair in ((a, "-"), ("-", a))}
            scoring = {"matrix": table, "gap_open": rng.choice([0, 2])}
        self.x, self.y, self.k, self.matrix = x, y, k, Matrix(x, y, scoring)
        records = hirsch.Record("x", x), hirsch.Record("y", y)
        pair = encode(*records, points_of(hirsch.Scoring(**scoring)))
        self.seeds = SeedFilter(pair, local=self.mode == "local")

    def __repr__(self):
        return f"{self.x} {self.y} {self.matrix.scoring} {self.mode}, k = {self.k}"


def check_broken_seeds(number):
    """The best path breaks at least the seeds that x lacks."""
    case = Planted(number, flank=2)
    matrix, seeds, k = case.matrix, case.seeds, case.k
    best = int((matrix.forward(matrix.starts(case.mode)).best + matrix.stops(case.mode)).max())
    lacking = sum(case.y[at : at + k] not in case.x for at in range(0, len(case.y) - k + 1, k))
    if "N" not in case.x:  # the place of an ambiguity code is never ruled out
        assert lacking <= seeds._most_broken(k, seeds._perfect - best), f"too strong: on {case}"


def check_windows(number):
    """For the best few scores, every stretch of x on which y scores that lies in a tile."""
    case = Planted(number, flank=25)
    matrix, narrowed = case.matrix, 0
    first_rows = np.arange(matrix.m + 1)[:, None, None]
    starts = np.where(matrix.rows == first_rows, matrix.starts(case.mode), NO_PATH)
    by_stretch = (matrix.forward(starts).best + matrix.stops(case.mode)).max(axis=2)
    for least in np.unique(by_stretch[by_stretch > NO_PATH])[-3:].astype(int).tolist():
        with mock.patch.multiple(seed_filter, _SMALLEST_GROUP_BITS=0, ANCHOR_K=case.k):
            found = case.seeds.windows(least)
        narrowed += sum(map(len, found)) < matrix.m
        span = matrix.n + case.seeds.gap_letters(least)
        tiles = list(seed_filter.tiles(found, span, 1))
        for start, stop in np.argwhere(by_stretch >= least).tolist():
            is_inside = any(tile.start <= start and stop <= tile.stop for tile in tiles)
            assert is_inside, f"too strong: {start}:{stop} on {case}"
            assert stop - start <= span, f"too strong: {start}:{stop} on {case}"
    return narrowed


TRIALS = {check_broken_seeds: 1600, check_windows: 200}


def test_no_path_breaks_more_seeds_than_its_score_pays_for():
    holds(check_broken_seeds, TRIALS[check_broken_seeds])


def test_two_inserted_letters_break_two_seeds_for_one_opening():
    """Few scorings make this the cheapest way, so the drawn cases miss it."""
    x, y, scoring = "ABEFGHKL", "ABCDEFGHIJKL", {"mismatch": 9, "gap_open": 4, "gap": 3}
    loss = -oracles.full_matrix(x, y, "infix", **scoring).score
    records = hirsch.Record("x", x), hirsch.Record("y", y)
    seeds = SeedFilter(encode(*records, points_of(hirsch.Scoring(**scoring))), local=False)
    assert seeds._most_broken(3, loss) == len(y) // 3


def test_every_stretch_that_scores_enough_lies_in_a_window():
    assert holds(check_windows, TRIALS[check_windows]) > 50


@pytest.mark.parametrize(
    ("bound", "check"),
    [
        ("_most_broken", check_broken_seeds),
        ("_most_broken", check_windows),
        ("gap_letters", check_windows),
    ],
)
def test_one_seed_or_gap_letter_fewer_is_caught(bound, check, monkeypatch):
    most = getattr(SeedFilter, bound)
    monkeypatch.setattr(SeedFilter, bound, lambda *args: max(most(*args) - 1, 0))
    is_caught(check, TRIALS[check])
