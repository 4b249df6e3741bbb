"""Every way in which the kernel aligns a piece gives the path of the full matrix."""

import random
from functools import cache, partial

import numpy as np
import pytest

from hirsch import kernels
from hirsch.engine.piece_rules import piece_rules
from hirsch.kernels.interface import Times
from hirsch.paths import runs as run_codes
from tests import cases, oracles

COMPILED = [name for name in cases.KERNELS if name != "numpy"]
GENOME = {"match": 1, "mismatch": 9, "gap_open": (16, 41), "gap": (2, 1)}
SCORINGS = [
    {"gap": 1},
    {"mismatch": 3, "gap": 2},
    {"mismatch": 2, "gap_open": 3, "gap": 1},
    {"match": 2, "mismatch": 4, "gap_open": 4, "gap": 2},
    {"mismatch": 3, "gap_open": (2, 6), "gap": (2, 1)},
    {"mismatch": 50, "gap_open": 70, "gap": 9},
    GENOME,
]

SLOW, NEVER = 10**6, 10**15
ALL_SLOW = Times(*[SLOW] * 6, cutting_row=NEVER, most=10**18)
METHODS = {
    "fronts": ALL_SLOW._replace(front=1, front_cell=1),
    "matrix": ALL_SLOW._replace(matrix_row=1, matrix_cell=1),
    "strips": ALL_SLOW._replace(strip_row=1, strip_cell=1),
    "cuts": ALL_SLOW._replace(cutting_row=0),
}


@cache
def _problem(scoring):
    return cases.problem_of("AN", "A", dict(scoring))


def aligned(kernel, x, y, scoring, method, ties="gaps", bound=1 << 40, room=1 << 17):
    """The cost and CIGAR, or None if the kernel declines."""
    problem = _problem(tuple(scoring.items()))
    rules = piece_rules(problem.gains, problem.forward.table, ties)._replace(times=METHODS[method])
    letters = (np.frombuffer(each.encode(), np.uint8) for each in (x, y))
    corners, runs = np.array([(0, 0), (len(x), len(y))]), np.empty(len(x + y) + 2, np.uint32)
    bounds = None if bound is None else np.array([bound])
    done, cost, count, _ = kernels._named(kernel).short_pieces(
        rules, *letters, corners, bounds, room, runs, 0
    )
    return (cost, "".join(run_codes.cigar_pieces(runs[:count]))) if done else None


def rivalling_pair(rng):
    """Copies of a unit lie side by side, so other diagonals do about as well as the guess's."""
    alphabet = rng.choice(["AC", "ACGT", "ACGT"])
    unit = cases.letters(rng, rng.choice([1, 2, 3, 5, 9, 20]), alphabet)
    repeat, rate = (unit * 70)[: rng.randint(8, 70)], rng.choice([0, 0.03, 0.1, 0.2])
    left, right = (cases.letters(rng, rng.choice([0, 3, 25]), alphabet) for _ in "lr")
    shared = cases.mutated(rng, repeat, rng.choice([0, 0.05, 0.15]), alphabet)
    return tuple(
        left + cases.mutated(rng, shared[rng.choice([0, 0, len(unit)]) :], rate, alphabet) + right
        for _ in "xy"
    )


@pytest.mark.parametrize("kernel", COMPILED)
@pytest.mark.parametrize("scoring", SCORINGS, ids=str)
def test_each_method_agrees_with_the_oracle_at_its_cost_and_not_below(scoring, kernel):
    for seed in range(12):
        rng = random.Random(f"{kernel} {seed}")
        x, y = rivalling_pair(rng) if seed % 2 else cases.pair(rng, 50, "ACGT")
        ties = rng.choice(["gaps", "diagonal"])
        cigar = oracles.full_matrix(x, y, ties=ties, **scoring).cigar
        for method in METHODS:
            within = partial(aligned, kernel, x, y, scoring, method, ties, room=1 << 20)
            cost, found = within()
            assert found == cigar, (seed, method)
            assert (within(cost), within(cost - 1)) == ((cost, cigar), None)


@cache
def rivalling_pairs():
    rng = random.Random(0)
    return [rivalling_pair(rng) for _ in range(2500)]


@pytest.mark.parametrize("scoring", SCORINGS, ids=str)
def test_cut_points_and_a_tight_band_lose_no_tie(scoring):
    for kernel in COMPILED[:1]:
        for number, (x, y) in enumerate(rivalling_pairs()):
            ties = ("gaps", "diagonal")[number % 2]
            expected = aligned(kernel, x, y, scoring, "strips", ties)
            assert aligned(kernel, x, y, scoring, "cuts", ties) == expected, (x, y)
            assert aligned(kernel, x, y, scoring, "matrix", ties, expected[0]) == expected, (x, y)


@pytest.mark.parametrize("kernel", COMPILED)
@pytest.mark.parametrize("scoring", [SCORINGS[0], SCORINGS[3], GENOME], ids=str)
def test_long_pieces_agree_however_little_room_there_is(scoring, kernel):
    rng, taken = random.Random(kernel), 0
    for rate in 0.02, 0.1, 0.25:
        x = cases.letters(rng, 2500)
        y = cases.mutated(rng, x[:900] + x[1300:] + x[2000:2300], rate, longest_gap=40)
        expected = aligned(kernel, x, y, scoring, "matrix", room=1 << 26)
        for method in "strips", "cuts":
            assert aligned(kernel, x, y, scoring, method, room=1 << 22) == expected
            for room in 0, 3000, 40_000, 150_000:
                found = aligned(kernel, x, y, scoring, method, bound=expected[0], room=room)
                assert found in (None, expected)
                taken += bool(found)
    assert taken >= 6


@pytest.mark.parametrize("kernel", COMPILED)
def test_a_piece_with_ambiguity_codes_is_scored_by_the_table(kernel):
    scoring = GENOME | {"iupac": True}
    for seed in range(25):
        rng = random.Random(seed)
        x, y = (cases.with_codes(rng, each).upper() for each in rivalling_pair(rng))
        x, y = x.replace("U", "T"), y.replace("U", "T")
        expected, problem = oracles.full_matrix(x, y, **scoring), cases.problem_of(x, y, scoring)
        cost = problem.cost_of(expected.score + len(x + y))
        assert aligned(kernel, x, y, scoring, "cuts", bound=cost) == (cost, expected.cigar), seed


@pytest.mark.parametrize("kernel", COMPILED)
@pytest.mark.parametrize("rate", [0.02, 0.1])
def test_a_link_is_within_a_percent_of_the_optimum(rate, kernel):
    rng = random.Random(rate)
    x = cases.letters(rng, 5000)
    y = cases.mutated(rng, x[:2000] + x[2600:], rate, longest_gap=30)
    best, guess = (
        aligned(kernel, x, y, GENOME, "strips", "gaps", b, 1 << 22)[0] for b in (1 << 40, None)
    )
    assert best <= guess <= 1.01 * best
