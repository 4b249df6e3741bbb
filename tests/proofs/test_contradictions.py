"""If a bound were ever wrong after all, a path that it loses must be an error and not an answer."""

import random

import pytest

import hirsch
from hirsch.aligning.seed_filter import SeedFilter
from hirsch.engine.exact.pieces import Pieces
from hirsch.engine.problem import Band, Problem
from tests import cases

DNA = hirsch.Scoring.preset("dna")
X = cases.letters(random.Random(1), 40_000)


def asks_for_a_report():
    return pytest.raises(hirsch.HirschError, match="please report")


@pytest.mark.parametrize("function", [hirsch.align, hirsch.distance])
@pytest.mark.parametrize("mode", cases.MODES)
def test_a_band_with_no_diagonal_is_reported(mode, function, monkeypatch):
    monkeypatch.setattr(Problem, "viable", lambda *_: Band(1, 0))
    with cases.forced(cases.KERNELS[0], "sweeps", step=20, cut=False), asks_for_a_report():
        function(X[:300], X[20:150] + X[160:280], DNA, mode=mode)


def test_an_optimum_that_is_worse_than_the_guide_is_reported(monkeypatch):
    monkeypatch.setattr(Pieces, "align", lambda pieces, _: (pieces._guide.cost + 1, None))
    with cases.forced(cases.KERNELS[0], "sweeps"), asks_for_a_report():
        hirsch.distance(X[:300], X[20:280], DNA)


@pytest.mark.parametrize("max_cost", [None, 0])
def test_windows_that_leave_out_a_known_place_are_reported(max_cost, monkeypatch):
    monkeypatch.setattr(SeedFilter, "windows", lambda *_: [])
    with asks_for_a_report():
        hirsch.align(X, X[5000:5300], DNA, mode="infix", max_cost=max_cost)
