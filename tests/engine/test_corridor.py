"""The floor is a real path's gain, and a close one where there are anchors."""

import random

import pytest

import hirsch
from hirsch.encoding import encode
from hirsch.engine.corridor import find_floor
from hirsch.engine.gains import Gains
from hirsch.engine.modes import GLOBAL
from hirsch.engine.problem import Problem
from hirsch.kernels import kernel
from hirsch.meter import Meter
from tests import cases


def rearranged(rng, kind):
    x = cases.letters(rng, 40_000)
    y = {
        "scattered": x,
        "long gaps": x[:9000] + x[14_000:30_000] + cases.letters(rng, 3000) + x[30_000:],
        "moved": x[:5000] + x[7000:35_000] + x[5000:7000] + x[35_000:],
        "swapped ends": x[34_000:] + x[6000:34_000] + x[:6000],
    }[kind]
    return x, cases.mutated(rng, y, 0.04)


@pytest.mark.parametrize("scoring", [{}, {"mismatch": 4, "gap_open": 6, "gap": 2}], ids=str)
@pytest.mark.parametrize("kind", ["scattered", "long gaps", "moved", "swapped ends"])
def test_the_floor_is_within_two_percent(kind, scoring):
    x, y = (hirsch.Record("", each) for each in rearranged(random.Random(kind), kind))
    scoring = hirsch.Scoring(**scoring)
    encoded = encode(x, y, scoring._points)
    problem = Problem(encoded.x, encoded.y, Gains.of(encoded), kernel(), Meter(), 1)
    bound = problem.loss(find_floor(problem, GLOBAL).gain) * problem.gains.unit / 2
    cost = hirsch.distance(x, y, scoring)
    assert cost <= bound <= 1.02 * cost


@pytest.mark.parametrize("mode", cases.MODES)
def test_a_similar_pair_needs_little_of_the_matrix(mode):
    x, y = rearranged(random.Random(mode), "scattered")
    meter = Meter()
    hirsch.align(x, y, hirsch.Scoring.preset("dna"), mode=mode, progress=meter)
    assert meter.cells < 0.2 * len(x) * len(y)
