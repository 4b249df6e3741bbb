"""What two-piece gaps cost: `genome` against `dna`, on pairs of 1,000 to 100,000 letters."""

import re
import time
from functools import partial

import hirsch
from tests.bench.pairs import edited, shared

LENGTHS = 1000, 10_000, 100_000
SCORINGS = hirsch.Scoring.preset("dna"), hirsch.Scoring.preset("genome")


def yeasts():
    """A part of chromosome XI of two species, and the ends of the long matches in its best path."""
    x, y = (shared(f"yeast/{name}.fa.gz")[10][50_000:400_000] for name in ("S288C", "CBS432"))
    i, j, cuts = 0, 0, []
    for length, kind in re.findall(r"(\d+)(.)", hirsch.align(x, y, SCORINGS[1]).cigar):
        i, j = i + int(length) * (kind != "I"), j + int(length) * (kind != "D")
        cuts += [(i, j)] * (kind == "=" and int(length) >= 24)
    return x, y, cuts


def stretches(x, y, cuts, length):
    top, left = cuts[0]
    for i, j in cuts:
        if i - top >= length:
            yield x[top:i], y[left:j]
            top, left = i, j


def nanoseconds(pairs):
    """For each letter, under `dna` and under `genome`: the best of five turns each."""

    def turn(scoring):
        start = time.process_time()
        for x, y in pairs:
            hirsch.align(x, y, scoring, threads=1)
        return (time.process_time() - start) * 1e9 / sum(len(x) for x, _ in pairs)

    return map(min, zip(*([*map(turn, SCORINGS)] for _ in range(5)), strict=True))


def row(name, pairs_of):
    times = [nanoseconds(list(pairs_of(length))) for length in LENGTHS]
    cells = [f"{genome:.0f} ({genome / dna:.1f}x)" for dna, genome in times]
    print("|", " | ".join([name, *cells]), "|", flush=True)


def main():
    print("Nanoseconds a letter under `genome`, and the ratio to `dna` (goal 2x or less).\n")
    print("| differences |", " | ".join(f"{length:,}" for length in LENGTHS), "|")
    print("|---|--:|--:|--:|")
    row("two yeasts", partial(stretches, *yeasts()))
    for rate in 0.02, 0.05, 0.11:
        row(
            f"{rate:.0%}, simulated",
            lambda length, rate=rate: (edited(length, rate, k) for k in range(100_000 // length)),
        )
