"""The guide is a real path, and close to the optimum where there are anchors."""

import random

import pytest

import hirsch
from hirsch.engine.guide.find import find_guide
from hirsch.engine.guide.path import Point
from hirsch.engine.modes import GLOBAL
from hirsch.resources.progress import Meter
from tests import cases
from tests.cases import problem_of


def rearranged(rng, kind):
    x = cases.letters(rng, 40_000)
    y = {
        "scattered": x,
        "long gaps": x[:9000] + x[14_000:30_000] + cases.letters(rng, 3000) + x[30_000:],
        "moved": x[:5000] + x[7000:35_000] + x[5000:7000] + x[35_000:],
        "swapped ends": x[34_000:] + x[6000:34_000] + x[:6000],
    }[kind]
    return x, cases.mutated(rng, y, 0.04)


@pytest.mark.parametrize("scoring", [{}, {"gap": 1}, cases.AFFINE[0], cases.TWO_PIECE[0]], ids=str)
@pytest.mark.parametrize("kind", ["scattered", "long gaps", "moved", "swapped ends"])
def test_the_guide_is_within_two_percent(kind, scoring):
    x, y = rearranged(random.Random(kind), kind)
    problem, cost = problem_of(x, y, scoring), hirsch.distance(x, y, hirsch.Scoring(**scoring))
    gain = problem.gain_at(find_guide(problem, GLOBAL).cost)
    assert cost <= problem.loss(gain) * problem.gains.unit / 2 <= 1.02 * cost


def matches_of(guide):
    runs = zip(*guide.runs.tolist(), guide.costs.tolist(), strict=True)
    return [Point(i + k, j + k, cost) for i, j, length, cost in runs for k in range(length)]


def test_a_guide_keeps_its_matches_when_split_or_cut():
    x, y = rearranged(random.Random(1), "long gaps")
    guide = find_guide(problem_of(x, y, cases.AFFINE[0]), GLOBAL)
    matches, split = matches_of(guide), guide.split(50)
    assert len(matches) > 25_000
    assert all(x[i] == y[j] for i, j, _ in matches)
    assert matches_of(split) == matches
    assert all(i // 50 == (i + length - 1) // 50 for i, _, length in split.runs.T)
    part = guide.between(matches[999], matches[20_000]).after(matches[999])
    assert (matches_of(part), part.cost) == (matches[999:20_000], matches[20_000].cost)


@pytest.mark.parametrize("mode", cases.MODES)
def test_a_similar_pair_needs_little_of_the_matrix(mode):
    x, y = rearranged(random.Random(mode), "scattered")
    meter = Meter()
    hirsch.align(x, y, hirsch.Scoring.preset("dna"), mode=mode, progress=meter)
    assert meter.cells < 0.2 * len(x) * len(y)
