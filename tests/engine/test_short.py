"""The single call for short pairs gives what the whole engine gives."""

import random

import pytest

import hirsch
from hirsch.engine import short
from tests import cases

COMPILED = [name for name in cases.KERNELS if name != "numpy"]


def unevenly_edited(rng):
    """Edits crowd at one end, so the first fronts suggest a cost far from the true one."""
    x = cases.letters(rng, rng.randint(200, 3000))
    cut, rates = rng.randint(0, len(x)), rng.sample([0.01, 0.02, 0.05, 0.15], 2)
    return x, cases.mutated(rng, x[:cut], rates[0]) + cases.mutated(rng, x[cut:], rates[1])


@pytest.mark.parametrize("kernel", COMPILED)
@pytest.mark.parametrize("ties", ["gaps", "diagonal"])
@pytest.mark.parametrize("scoring", [{}, {"gap": 1}, *cases.AFFINE[:2]], ids=str)
def test_a_wrong_guess_at_the_cost_changes_nothing(scoring, ties, kernel):
    rng, scoring, taken = random.Random(ties), hirsch.Scoring(**scoring), 0
    with cases.forced(kernel, "sweeps"):
        for _ in range(25):
            x, y = unevenly_edited(rng)
            if found := short.aligner(scoring._points, ties)(x, y):
                taken += 1
                assert found == hirsch.align(x, y, scoring, ties=ties, memory="1G")
    assert taken >= 12
