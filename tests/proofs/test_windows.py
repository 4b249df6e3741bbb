"""What a path of a given score can afford in seeds and gaps, and the windows that follow."""

import random
from unittest import mock

import numpy as np
import pytest

import hirsch
from hirsch.engine.proof import windows
from hirsch.engine.proof.windows import SeedFilter
from hirsch.letters.encoding import encode
from hirsch.scoring import points_of
from tests.proofs.brute_force import NO_PATH, Matrix
from tests.proofs.tight import MANY_LETTERS, SCORINGS, edited, holds, is_caught, unrepeated

TRIALS = 200


def check_windows(number):
    """For the best few scores, every stretch of x on which y scores that lies in a window."""
    rng = random.Random(number)
    mode, iupac = rng.choice(["infix", "local"]), rng.random() < 0.3
    scoring = rng.choice([each for each in SCORINGS if "match" in each or mode == "infix"])
    alphabet, k = ("ACGT", rng.choice([3, 4])) if iupac else (MANY_LETTERS, rng.choice([1, 2, 3]))
    y = unrepeated(rng, k * rng.randint(4, 7) + rng.choice([0, 0, 1]), alphabet, k)
    copy = edited(rng, y, k, alphabet)
    if rng.random() < 0.3:  # one long gap, which takes the seeds as far apart as can be
        cut = k * rng.randrange(1, 4)
        copy = y[:cut] + alphabet[0] * rng.randint(1, 8) + y[cut:]
    copy = copy[rng.choice([0, 0, 1, k + 1]) : rng.choice([None, None, -1, -k - 1])]
    x = alphabet[1] * rng.randint(0, 25) + copy + alphabet[1] * rng.randint(1, 25)
    scoring = scoring | {"iupac": iupac}
    if not iupac and rng.random() < 0.2:  # a matrix, whose '-' row then sets the gaps
        letters, gap = sorted({*x, *y}), rng.choice([1, 3])
        table = {(a, b): rng.randint(2, 3) if a == b else -2 for a in letters for b in letters}
        table |= {pair: -gap for a in letters for pair in ((a, "-"), ("-", a))}
        scoring = {"matrix": table, "gap_open": rng.choice([0, 2])}

    matrix = Matrix(x, y, scoring)
    first_rows = np.arange(len(x) + 1)[:, None, None]
    starts = np.where(matrix.rows == first_rows, matrix.starts(mode), NO_PATH)
    by_stretch = (matrix.forward(starts).best + matrix.stops(mode)).max(axis=2)
    pair = encode(
        hirsch.Record("x", x), hirsch.Record("y", y), points_of(hirsch.Scoring(**scoring))
    )
    seeds, narrowed = SeedFilter(pair, local=mode == "local"), 0
    for least in np.unique(by_stretch[by_stretch > NO_PATH])[-3:].astype(int).tolist():
        with mock.patch.multiple(windows, _SMALLEST_GROUP_BITS=0, ANCHOR_K=k):
            found = seeds.windows(least)
        narrowed += sum(map(len, found)) < len(x)
        span = len(y) + seeds.gap_letters(least)
        tiles = list(windows.tiles(found, span, 1))
        for start, stop in np.argwhere(by_stretch >= least).tolist():
            is_inside = any(tile.start <= start and stop <= tile.stop for tile in tiles)
            assert is_inside, f"too strong: {start}:{stop} of {x} {y} {scoring} {mode}"
            assert stop - start <= span, f"too strong: {start}:{stop} of {x} {y} {scoring} {mode}"
    return narrowed


def test_every_stretch_that_scores_enough_lies_in_a_window():
    assert holds(check_windows, TRIALS) > TRIALS // 4


@pytest.mark.parametrize("bound", ["_most_broken", "gap_letters"])
def test_one_seed_or_gap_letter_fewer_is_caught(bound, monkeypatch):
    most = getattr(SeedFilter, bound)
    monkeypatch.setattr(SeedFilter, bound, lambda *args: max(most(*args) - 1, 0))
    is_caught(check_windows, TRIALS)
