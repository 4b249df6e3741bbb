"""Real DNA with cut points on and off: `python -m tests.soak_chromosome [CASES] [FIRST_SEED]`."""

import random
import sys
from unittest import mock

import hirsch
from hirsch.engine import corners
from hirsch.engine.exact import strategy
from hirsch.engine.proof import cuts
from tests import cases
from tests.bench.pairs import PAIRS

SCORINGS = [
    hirsch.Scoring(),
    hirsch.Scoring(**cases.AFFINE[0]),
    hirsch.Scoring(**cases.TWO_PIECE[0]),
    *map(hirsch.Scoring.preset, ["edit", "dna", "dna", "genome", "genome"]),
]


def drawn_pair(rng, x, y):
    """A stretch of x and its place in y, with more edits on some, and ends that may not agree."""
    length = int(10_000 * 20 ** rng.random())
    while True:
        top = rng.randrange(len(x) - length)
        left = y.find(x[top : top + 40], max(top - 500_000, 0), top + 500_000)
        if left >= 0 and x[top] != ord("N"):
            break
    left = max(left + rng.choice([0, 0, 0, -300, 700]), 0)
    other = y[left : left + length].decode()
    if rng.random() < 0.3:
        other = cases.mutated(rng, other, rng.choice([0.003, 0.02]), longest_gap=40)
    return x[top : top + length], other


def main(count=1000, first=0):
    chromosome, failures, with_cuts = PAIRS["chromosome"](), 0, 0
    for seed in range(first, first + count):
        rng = random.Random(seed)
        scoring = rng.choice(SCORINGS)
        arguments = *drawn_pair(rng, *chromosome), scoring
        mode = rng.choice(["global"] * 4 + cases.MODES) if scoring.match else "global"
        options = {"mode": mode, "ties": rng.choice(["gaps", "diagonal"]), "memory": "64M"}
        with (
            mock.patch.object(corners, "WORTH_SEEDS", 1 << 16),
            mock.patch.object(strategy, "_WORTH_NARROWING", 1 << 16),
            mock.patch.object(cuts, "_prove", wraps=cuts._prove) as prove,
        ):
            found = hirsch.align(*arguments, **options)
        with (
            mock.patch.object(corners, "WORTH_SEEDS", 1 << 62),
            mock.patch.object(strategy, "_WORTH_NARROWING", 1 << 62),
        ):
            expected = hirsch.align(*arguments, **options)
        with_cuts += prove.called
        if found != expected:
            failures += 1
            print(f"seed {seed}: {found!r} is not {expected!r}", flush=True)
    print(f"{with_cuts} pairs went through the proof\n{count - failures} passed, {failures} failed")
    return failures > 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
