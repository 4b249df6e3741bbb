"""The proof inside a piece: its inequality itself, and the compiled kernel against its twin."""

import random
from functools import cache
from math import inf

import numpy as np
import pytest

from hirsch import kernels
from hirsch.engine.piece_rules import piece_rules
from hirsch.kernels.twin import cuts as twin
from hirsch.scoring import gap_cost
from tests import cases
from tests.engine.test_pieces import COMPILED, GENOME, SCORINGS, rivalling_pair

OTHER = dict(zip("ACGT", "CGTA", strict=True))


def any_guide(rng, x, y, costs):
    """A path that keeps to its diagonal but for a few gaps, as the rows of runs, and its cost."""
    runs, i, j, cost = [], 0, 0, 0
    while i < len(x) and j < len(y):
        if x[i] == y[j]:
            if not runs or (runs[-1][0] + runs[-1][2], runs[-1][1] + runs[-1][2]) != (i, j):
                runs.append([i, j, 0, cost])
            runs[-1][2] += 1
            i, j = i + 1, j + 1
            continue
        moves = [(1, 1), (1, 0), (0, 1), (2, 0), (0, 2)]
        rng.shuffle(moves)
        down, across = max(moves, key=lambda to: x[i + to[0] :][:4] == y[j + to[1] :][:4] != "")
        down, across = min(down, len(x) - i), min(across, len(y) - j)
        cost += costs.mismatch if down == across else gap_cost(costs.gaps, down + across)
        i, j = i + down, j + across
    cost += gap_cost(costs.gaps, len(x) - i + len(y) - j)
    return np.array(runs, np.int32).reshape(-1, 4).T.copy(), cost


def cheapest_detours(x, y, costs, shared, start):
    """From one cell to each later one, with none of the `shared` matches. A plain recurrence."""
    best = {start: 0}
    for i in range(start[0], len(x) + 1):
        for j in range(start[1], len(y) + 1):
            ways = [best.get((i, j), inf)]
            if (i - 1, j - 1) in best and (i - 1, j - 1) not in shared:
                ways.append(best[i - 1, j - 1] + costs.mismatch * (x[i - 1] != y[j - 1]))
            ways += [best[k, j] + gap_cost(costs.gaps, i - k) for k in range(start[0], i)]
            ways += [best[i, k] + gap_cost(costs.gaps, j - k) for k in range(start[1], j)]
            best[i, j] = min(ways)
    return best


@cache
def detours():
    """Stretches of matches, each a letter off the last one's diagonal, make the bound tight."""
    found = []
    for number, scoring in enumerate([SCORINGS[0], SCORINGS[2], SCORINGS[4]] * 3):
        rng = random.Random(number)
        x = cases.letters(rng, 30)
        y = [x[:10] + "T" + x[10:20] + x[21:], x[:14] + "X" + x[15:], x[:8] + x[22:]][number // 3]
        problem = cases.problem_of(x, y, scoring)
        guide = any_guide(rng, x, y, problem.costs)[0][:3, : number % 2]
        shared = {(i + k, j + k) for i, j, length in guide.T.tolist() for k in range(length)}
        for start in (0, 0), (2, 2):
            best = cheapest_detours(x, y, problem.costs, shared, start)
            found.append((problem, guide, start, best))
    return found


def least_margin(bolder=lambda prices: prices, slack=0):
    """By how much the cheapest detour exceeds its bound, at the closest."""
    margins = []
    for problem, guide, (top, left), best in detours():
        prices = bolder(twin.prices_for(problem.costs, 30, 30, 1000, 1))
        band = range(-problem.m, problem.n + 1)
        gains = twin.rival_gains(problem.x, problem.y, guide, band, prices).tolist()
        for (i, j), cost in best.items():
            charge = prices.rate // 2 * (i - top + j - left) - (gains[i] - gains[top])
            margins.append(twin.SCALE * cost - (charge - prices.gap + slack))
    return min(margins)


def test_no_detour_costs_less_than_its_bound_and_some_cost_just_that():
    assert least_margin() == 0


@pytest.mark.parametrize("price", ["mismatch", "gap"])
def test_a_price_one_unit_higher_would_be_wrong(price):
    assert least_margin(lambda old: old._replace(**{price: getattr(old, price) + 1})) < 0


def test_a_long_gap_pays_the_rate_of_its_letters():
    """Where mismatches and openings are dear, the cost of a gap's letter limits the rate."""
    costs = cases.problem_of("A", "A", {"mismatch": 30, "gap_open": 29, "gap": 1}).costs
    prices = twin.prices_for(costs, 30, 30, 1000, 1)
    beyond = [twin.SCALE * gap_cost(costs.gaps, k) - prices.rate // 2 * k for k in range(1, 999)]
    assert min(beyond) == max(beyond) == prices.gap


def faint_copies(rng):
    """Each unit differs from the last twice near its start, so a rival only just pays there."""
    units = [cases.letters(rng, 18)]
    for _ in range(12):
        places = (4, rng.randint(7, 10))
        units.append("".join(OTHER[a] if k in places else a for k, a in enumerate(units[-1])))
    x = "".join(units)
    return x, "".join(OTHER[a] if rng.random() < 0.08 else a for a in x)


@pytest.mark.parametrize("kernel", COMPILED)
@pytest.mark.parametrize(
    "scoring", [*SCORINGS[:5], GENOME, {"mismatch": 30, "gap_open": 29, "gap": 1}], ids=str
)
def test_the_compiled_kernel_proves_just_what_its_twin_does(scoring, kernel):
    rng, proved = random.Random(kernel), 0
    for number in range(30):
        x, y = rivalling_pair(rng) if number % 2 else faint_copies(rng)
        before, after = (cases.letters(rng, rng.choice([0, 40, 200])) for _ in "ba")
        x, y = before + x + after, cases.mutated(rng, before, 0.04) + y + after
        problem = cases.problem_of(x, y, scoring)
        guide, cost = any_guide(rng, x, y, problem.costs)
        rules, found = piece_rules(problem.gains, None, "gaps"), []
        for each in kernel, "numpy":
            cuts = np.zeros((guide.shape[1] + 1, 4), np.int32)
            arguments = rules, problem.x, problem.y, guide, cost, 1 << 20, cuts
            found.append(cuts[: kernels._named(each).cut_piece(*arguments)].tolist())
        # It may give up in a tandem repeat.
        assert found[0] in (found[1], []), (x, y)
        proved += bool(found[0])
    assert proved >= 5
