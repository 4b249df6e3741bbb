"""Whole alignments whose optimum is lost if seeds are counted too closely.

Each is held to the score of a path that was planted in it.
"""

import random

import pytest

import hirsch
from hirsch.engine import corners, steps
from hirsch.engine.proof import seeds
from hirsch.scoring import PRESETS
from tests import oracles
from tests.cases import letters

GENOME = PRESETS["genome"]
PITCH = seeds._LONGEST_PITCH


@pytest.fixture(autouse=True)
def _small_pairs_are_worth_cutting(monkeypatch):
    monkeypatch.setattr(corners, "WORTH_SEEDS", 1 << 20)


def with_mismatches(text, places):
    places = set(places)
    return "".join("CA"[a == "C"] if at in places else a for at, a in enumerate(text))


def score_of_pairs(x, y, scoring):
    rules = oracles.Rules(**scoring)
    return sum(map(rules.pair, x, y))


def seeds_between_unknowns(rng, count):
    """Deleting these letters costs far less than a pitch of known letters for each seed."""
    return "".join(letters(rng, 53) + "N" * (PITCH - 53) for _ in range(count))


def read_and_two_places(rng, length, mismatches):
    """A read, its best place, and a place with one mismatch more that the guide prefers.

    The read's words are unique only across the second's mismatches, and there they are repeated.
    """
    read = letters(rng, length)
    best = with_mismatches(read, range(900, length, (length - 900) // mismatches)[:mismatches])
    places = [20, 40, *range(840, length, 160)[: mismatches - 1]]
    second = with_mismatches(read, places) + "".join(read[at - 16 : at + 16] for at in places)
    return read, best, second + letters(rng, -len(second) % PITCH)


@pytest.mark.parametrize(("count", "cut_off"), [(700, False), (700, True), (730, False)])
def test_a_read_is_found_beyond_unknown_letters(count, cut_off):
    """With the larger count, x is long enough to be searched for windows."""
    rng = random.Random(1)
    read, best, second = read_and_two_places(rng, 120 * PITCH, 40)
    x, planted = (
        second + seeds_between_unknowns(rng, count) + best,
        score_of_pairs(best, read, GENOME),
    )
    max_cost = -planted if cut_off else None
    found = hirsch.align(x, read, hirsch.Scoring(**GENOME), mode="infix", max_cost=max_cost)
    assert (found.score, found.x_end) == (planted, len(x))


def test_one_gap_deletes_unknown_letters_and_the_worse_copy():
    rng = random.Random(1)
    read, best, second = read_and_two_places(rng, 60 * PITCH, 20)
    left, right = (letters(rng, 8000 * PITCH) for _ in "lr")
    deleted = second + seeds_between_unknowns(rng, 60)
    planted = len(left + right) + score_of_pairs(best, read, GENOME) - 41 - len(deleted)
    x, y = left + deleted + best + right, left + read + right
    assert -hirsch.distance(x, y, hirsch.Scoring(**GENOME)) >= planted


def test_the_narrow_band_keeps_a_poor_tail_before_unknown_letters(monkeypatch):
    monkeypatch.setattr(seeds, "_PLENTY", 1)
    monkeypatch.setattr(steps, "LONGEST_STEP", 128)
    rng = random.Random(1)
    y, tail = letters(rng, 40 * PITCH), 16 * PITCH
    best = with_mismatches(y, [*range(tail, tail + 240, 50), *range(tail + 240, len(y), 7)])
    x = best + seeds_between_unknowns(rng, 1000) + letters(rng, 20_000)
    found = hirsch.distance(x, y, hirsch.Scoring(**GENOME), mode="infix")
    assert -found >= score_of_pairs(best, y, GENOME)


def test_a_read_is_found_beyond_many_slabs(monkeypatch):
    """Each slab has room for the letters of one more seed, but not for its pitch."""
    monkeypatch.setattr(seeds, "_SLAB_ROWS", 8 * PITCH + 24)
    monkeypatch.setattr(seeds, "_SLAB_BANDS", 0)
    rng, scoring = random.Random(1), {"mismatch": 4, "gap_open": 6, "gap": 2}
    read, best, second = read_and_two_places(rng, 60 * PITCH, 20)
    x = second + letters(rng, 50_000) + best
    # Lists are not searched for windows, so the proof sees all of x.
    found = hirsch.distance(list(x), list(read), hirsch.Scoring(**scoring), mode="infix")
    assert -found == score_of_pairs(best, read, scoring)
