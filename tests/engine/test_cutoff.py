"""`max_cost`."""

import random

import pytest

import hirsch
from hirsch.resources.progress import Meter
from tests import cases, oracles


@pytest.mark.parametrize("method", ["natural", "sweeps"])
@pytest.mark.parametrize("mode", [*cases.MODES, *cases.END_SETS[1:5]], ids=str)
def test_the_cut_off_is_right_at_the_optimum_and_to_either_side(mode, method):
    for seed in range(6):
        draw_pair = cases.related_pair if seed % 2 else cases.pair
        case = cases.random_case(seed + 10 * len(mode), 90, mode=mode, draw_pair=draw_pair)
        pair, options = (case.x, case.y, hirsch.Scoring(**case.scoring)), cases.mode_option(mode)
        point = 1 / oracles.Rules(**case.scoring).scale
        with cases.forced(cases.KERNELS[0], method, step=11):
            best = hirsch.align(*pair, **options)
            for points in -40, -1, 0, 1:
                options["max_cost"] = round(best.cost + points * point, 6)
                assert hirsch.align(*pair, **options) == (best if points >= 0 else None), case
                assert hirsch.distance(*pair, **options) == (best.cost if points >= 0 else None)


@pytest.mark.parametrize("scoring", [{"gap": 1}, {"gap_open": 3, "iupac": True}], ids=str)
@pytest.mark.parametrize("max_cost", [100, 3000])
def test_unrelated_sequences_are_given_up_early(scoring, max_cost):
    rng, meter = random.Random(1), Meter()
    x, y = (cases.letters(rng, 200_000) for _ in "xy")
    assert hirsch.align(x, y, hirsch.Scoring(**scoring), max_cost=max_cost, progress=meter) is None
    assert meter.cells < len(x) * max_cost / 5


@pytest.mark.parametrize("mode", ["global", "local"])
def test_seeds_give_up_where_a_sweep_would_take_long(mode):
    rng, meter, scoring = random.Random(1), Meter(), hirsch.Scoring.preset("genome")
    x, y = (cases.letters(rng, 400_000) for _ in "xy")
    assert hirsch.align(x, y, scoring, mode=mode, max_cost=-330_000, progress=meter) is None
    assert meter.cells < 600 * len(x)


def test_align_many_gives_none_in_a_pairs_place():
    found = hirsch.align_many([("AC", "AC"), ("AC", "GT"), ([1], [2])], max_cost=1)
    assert [each and each.cigar for each in found] == ["2=", None, "1X"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"max_cost": "3"}, "finite number"),
        ({"free_ends": "x_start"}, "give a set"),
        ({"free_ends": {"x"}}, "give a set"),
        ({"free_ends": {"x_end"}, "mode": "infix"}, "its own free ends"),
        ({"free_ends": {"x_start", "y_end"}}, "always empty"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(hirsch.InputError, match=message):
        hirsch.align("A", "C", **options)
