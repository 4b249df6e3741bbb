"""A short y in a long x."""

import random
from unittest import mock

import numpy as np
import pytest

import hirsch
from hirsch.aligning import seed_filter, windows
from hirsch.letters.encoding import encode
from hirsch.resources.progress import Meter
from hirsch.scoring import points_of
from tests import cases, oracles


def planted(rng, size, alphabet):
    """Copies of y, some cut short, some edited and some equal, among other letters."""
    y, x = cases.letters(rng, rng.randint(8, size), alphabet), ""
    for _ in range(rng.randint(1, 4)):
        copy = y[rng.choice([0, 0, 3]) : rng.choice([None, None, -5])]
        x += cases.letters(rng, rng.choice([0, 200, 300]), alphabet)
        x += cases.mutated(rng, copy, rng.choice([0, 0.03, 0.1]), alphabet, 4)
    return x + cases.letters(rng, rng.choice([0, 200]), alphabet), y


@pytest.mark.parametrize("mode", ["infix", "local"])
@pytest.mark.parametrize("name", cases.KERNELS)
def test_windows_give_what_the_whole_gives(monkeypatch, mode, name):
    monkeypatch.setattr(seed_filter, "_SMALLEST_GROUP_BITS", 1)
    for seed in range(30 if name != "numpy" else 2):
        case = cases.random_case(f"{name}{seed}", 70, mode=mode, draw_pair=planted)
        pair, options = (case.x, case.y, hirsch.Scoring(**case.scoring)), {"mode": mode}
        expected = hirsch.align(*pair, **options)
        small = mock.patch.multiple(windows, _LONG_X=1, _TIMES_Y=0, TILE=50)
        with small, cases.forced(name, "natural"):
            assert hirsch.align(*pair, **options) == expected, case
            assert hirsch.distance(*pair, **options, max_cost=expected.cost - 1) is None


@pytest.mark.parametrize("mode", ["infix", "local"])
def test_every_end_that_scores_enough_lies_in_a_window(monkeypatch, mode):
    monkeypatch.setattr(seed_filter, "_SMALLEST_GROUP_BITS", 1)
    narrowed = 0
    for seed in range(8):
        x, y, values, *_ = cases.random_case(seed, 70, mode=mode, draw_pair=planted)
        rules, starts = oracles.Rules(**values), oracles.free_starts(len(x), len(y), mode)
        reverse = (rules.letters(each)[::-1] for each in (x, y))
        scores = oracles.suffix_scores(*reverse, rules, starts[::-1, ::-1])[3][::-1, ::-1]
        by_end = scores.max(axis=1) if mode == "local" else scores[:, -1]
        pair = encode(
            hirsch.Record("x", x), hirsch.Record("y", y), points_of(hirsch.Scoring(**values))
        )
        seeds = windows.SeedFilter(pair, local=mode == "local")
        for least in np.unique(by_end)[-6:].tolist():
            found = seeds.windows(least * pair.scale // rules.scale)
            for end in np.flatnonzero(by_end >= least):
                assert any(each.start <= end <= each.stop for each in found), seed
            narrowed += sum(map(len, found)) < len(x)
    assert narrowed > 5


@pytest.mark.parametrize(
    ("preset", "mode"), [("edit", "infix"), ("dna", "local"), ("genome", "infix")]
)
def test_most_of_a_long_x_is_never_swept(preset, mode):
    rng, meter = random.Random(1), Meter()
    x = cases.letters(rng, 300_000) + "N" * 50
    y = cases.mutated(rng, x[200_000:201_000], 0.02)
    found = hirsch.align(x, y, hirsch.Scoring.preset(preset), mode=mode, progress=meter)
    assert abs(found.x_start - 200_000) < 10
    assert meter.cells < len(x) * len(y) / 20
