"""A cut point or a bound that claims too much would lose the optimum without a sign."""

import random

import numpy as np
import pytest

import hirsch
from hirsch.engine import corners, modes
from hirsch.engine.guide.find import find_guide
from hirsch.engine.guide.path import Guide
from hirsch.engine.proof import cuts
from hirsch.engine.proof.seeds import SCALE, Seeds, band_of
from hirsch.kernels.interface import SeedShape
from hirsch.resources.progress import Meter
from tests import cases, oracles
from tests.cases import KERNELS, MODES, check, problem_of, random_case
from tests.paths import columns_of

SCORINGS = [
    {"gap": 1},
    {},
    {"mismatch": 5, "gap": 1},
    {"match": 1, "mismatch": 1, "gap": 1},
    {"mismatch": 4, "gap_open": 6, "gap": 2},
    {"mismatch": 9, "gap_open": 2, "gap": 1},
    {"match": 2, "mismatch": 4, "gap_open": 4, "gap": 2},
    {"match": 2, "mismatch": 30, "gap_open": 29, "gap": 1},
    *cases.TWO_PIECE[:5],
]


def drawn_scoring(rng, mode):
    needs_reward = mode in ("local", "semiglobal")
    return rng.choice([each for each in SCORINGS if each.get("match") or not needs_reward])


def proved_cut_points(x, y, scoring, mode, kernel):
    with cases.forced(kernel, "sweeps", step=20):
        problem = problem_of(x, y, scoring, mode)
        guide = find_guide(problem, modes.MODES[mode])
        return cuts.cut_points(problem, guide, modes.MODES[mode], 1)[1:-1, :2].tolist()


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("iupac", [False, True])
@pytest.mark.parametrize("mode", MODES)
def test_the_path_through_cut_points_is_that_of_the_full_matrix(mode, iupac, kernel):
    wanted = 6 if kernel == KERNELS[0] else 2
    for number in range(400):
        seed = f"{mode} {iupac} {kernel} {number}"
        scoring = drawn_scoring(random.Random(seed), mode) | {"iupac": iupac}
        fixed = {"mode": mode, "iupac": iupac, "kernel": kernel, "table": False, "cut": True}
        method = cases.METHODS[number % 3]
        case = random_case(seed, 220, draw_pair=cases.related_pair, method=method, **fixed)
        if proved_cut_points(case.x, case.y, scoring, mode, kernel):
            check(case._replace(scoring=scoring))
            if not (wanted := wanted - 1):
                break
    assert not wanted


def cells_of(answer):
    """The cells from which the path takes a match."""
    i, j = answer.x_start, answer.y_start
    for column in columns_of(answer.cigar):
        if column == "=":
            yield i, j
        i, j = i + (column != "I"), j + (column != "D")


@pytest.mark.parametrize("mode", MODES)
def test_paths_at_both_extremes_of_a_tie_hold_every_cut_point(mode):
    """Reading both sequences backwards makes the tie rule lean the other way."""
    count = 0
    for seed in range(200):
        rng = random.Random(f"{mode} {seed}")
        x, y = cases.related_pair(rng, rng.choice([40, 80, 200]), rng.choice(["AC", "ACGT"]))
        scoring = drawn_scoring(rng, mode)
        if seed % 4 == 0:
            x, y, scoring = (
                cases.with_codes(rng, x),
                cases.with_codes(rng, y),
                scoring | {"iupac": True},
            )
        found = proved_cut_points(x, y, scoring, mode, KERNELS[0])
        count += len(found)
        # So small a matrix is swept whole, which the other tests hold to the oracle.
        for ties in "gaps", "diagonal":
            options = {"scoring": hirsch.Scoring(**scoring), "mode": mode, "ties": ties}
            assert {*map(tuple, found)} <= {*cells_of(hirsch.align(x, y, **options))}, seed
            mirrored = {(len(x) - 1 - i, len(y) - 1 - j) for i, j in found}
            assert mirrored <= {*cells_of(hirsch.align(x[::-1], y[::-1], **options))}, seed
    assert count > 30


def test_the_narrow_band_loses_no_tie():
    """Steps of one or two rows leave the bound no slack."""
    for seed in range(60):
        rng = random.Random(seed)
        x, y = cases.related_pair(rng, 60, rng.choice(["AC", "ACGT"]))
        arguments = x, y, hirsch.Scoring(**rng.choice(SCORINGS))
        ties = rng.choice(["gaps", "diagonal"])
        with cases.forced(KERNELS[0], "narrow band", step=rng.choice([1, 2]), cut=False):
            memory = cases.smallest_budget(hirsch.align, *arguments, threads=1)
            found = hirsch.align(*arguments, ties=ties, memory=memory, threads=1)
        assert found == hirsch.align(*arguments, ties=ties), seed


@pytest.mark.parametrize("kernel", KERNELS)
def test_no_path_costs_less_than_its_seeds_and_slope_say(kernel, monkeypatch):
    """With a guide of no matches, the whole of any path is a detour."""
    monkeypatch.setenv("HIRSCH_KERNEL", kernel)
    exact = 0
    for seed in range(800 if kernel == KERNELS[0] else 100):
        rng = random.Random(seed)
        x = cases.letters(rng, rng.randint(1, 24), "ABCDEF")
        y = cases.mutated(rng, x, rng.choice([0.1, 0.2, 0.4]), "ABCDEF", rng.choice([2, 12]))
        scoring = rng.choice(SCORINGS)
        problem, score = problem_of(x, y, scoring), oracles.full_matrix(x, y, **scoring).score
        prepaid = min(gap for _, gap in oracles.Rules(**scoring).lines) * (len(x) + len(y))
        cost = problem.cost_of((score + prepaid) // problem.gains.unit)
        k, rows = rng.randint(2, 4), np.array([len(x)], np.int32)
        shape = SeedShape(k, k + rng.choice([0, 0, 2]), rng.choice([1, 1, 2]))
        monkeypatch.setattr("hirsch.engine.proof.seeds._shape", lambda *_, shape=shape: shape)
        seeds = Seeds(problem, Guide.bare(cost))
        count = int(seeds.count(rows, rows)[1][0])
        least = max(tilt * (len(y) - len(x)) + price * count for tilt, price, _ in seeds.slopes())
        assert least <= SCALE * cost, seed
        exact += count > 0 and least == SCALE * cost
    assert exact >= 5


@pytest.mark.parametrize("scoring", SCORINGS[:4], ids=str)
def test_the_band_holds_a_path_that_spends_all_on_straying(scoring):
    middle = cases.letters(random.Random(1), 200)
    for x, y in ("XXX" + middle, middle + "YYY"), (middle + "XXX", "YYY" + middle):
        problem = problem_of(x, y, scoring)
        assert band_of(problem, 6 * problem.costs.gap) == (-3, 3)


@pytest.mark.parametrize("kernel", KERNELS)
def test_a_seed_occurs_in_the_band_only_where_the_guide_matches_it(kernel):
    total = 0
    for seed in range(60):
        rng = random.Random(seed)
        x, y = cases.related_pair(rng, 150, rng.choice(["AC", "ACGT"]))
        with cases.forced(kernel, "sweeps", step=20):
            problem = problem_of(x, y, {})
            guide = find_guide(problem, modes.GLOBAL)
            seeds = Seeds(problem, guide)
            starts, ends = seeds._find(0, len(x)).tolist()
        own = {(i + k, j + k) for i, j, length in guide.runs.T.tolist() for k in range(length)}
        assert all(end <= start for end, start in zip(ends, starts[1:], strict=False))
        for start, end in zip(starts, ends, strict=True):
            assert end - start >= seeds.shape.shortest
            for j in range(max(start + seeds.band.low, 0), start + seeds.band.high + 1):
                if y.startswith(x[start:end], j):
                    assert any((start + k, j + k) in own for k in range(end - start)), seed
        total += len(starts)
    assert total > 500


def test_an_island_does_not_widen_the_band_far_from_it():
    rng = random.Random(1)
    x = cases.letters(rng, 1_000_000)
    y = cases.mutated(rng, x[:300_000] + cases.letters(rng, 5000) + x[303_000:], 0.002)
    meter = Meter()
    hirsch.align(x, y, hirsch.Scoring.preset("dna"), progress=meter)
    assert meter.cells < 300 * len(x)


def test_a_replaced_island_is_not_swept_again_at_every_level():
    rng = random.Random(3)
    left, old, new, right = (cases.letters(rng, size) for size in (3000, 3000, 20_000, 3000))
    meter, scoring = Meter(), hirsch.Scoring.preset("genome")
    hirsch.align(left + old + right, left + new + right, scoring, progress=meter, threads=1)
    assert meter.cells < 11 * len(old) * len(new)


def test_the_smallest_budget_follows_the_largest_piece():
    rng = random.Random(2)
    x = cases.letters(rng, 600_000)
    y = "".join(x[start : start + 20_000] for start in range(0, len(x), 30_000))
    arguments = x.encode(), y.encode(), hirsch.Scoring(**cases.AFFINE[0])
    with_cuts = cases.smallest_budget(hirsch.align, *arguments)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(corners, "WORTH_SEEDS", 1 << 62)
        assert cases.smallest_budget(hirsch.align, *arguments) > with_cuts + 4 * 2**20
