"""What two-piece gaps cost: `genome` against `dna`, on pairs of 1,000 to 100,000 letters."""

import time

import hirsch
from tests.bench.pairs import edited, shared

LENGTHS = 1000, 10_000, 100_000


def stretches(x, y, length):
    """The pair in parts of about this length, cut inside long matches of its optimal path."""
    found = hirsch.align(x, y, hirsch.Scoring.preset("genome"), mode="local")
    top, left = i, j = found.x_start, found.y_start
    matches = 0
    for kind, _, _ in found.columns():
        i, j, matches = i + (kind != "I"), j + (kind != "D"), (matches + 1) * (kind == "=")
        if matches >= 20 and i - top >= length:
            yield x[top:i], y[left:j]
            top, left = i, j


def nanoseconds(pairs):
    """For each letter, under `dna` and under `genome`: the best of five turns each."""

    def turn(preset):
        scoring, start = hirsch.Scoring.preset(preset), time.process_time()
        for x, y in pairs:
            hirsch.align(x, y, scoring, threads=1)
        return (time.process_time() - start) * 1e9 / sum(len(x) for x, _ in pairs)

    return map(min, zip(*((turn("dna"), turn("genome")) for _ in range(5)), strict=True))


def row(name, pairs_of):
    times = [nanoseconds(list(pairs_of(length))) for length in LENGTHS]
    cells = [f"{genome:.0f} ({genome / dna:.1f}x)" for dna, genome in times]
    print("|", " | ".join([name, *cells]), "|", flush=True)


def main():
    print("Nanoseconds a letter under `genome`, and the ratio to `dna` (goal 2x or less).\n")
    print("| differences |", " | ".join(f"{length:,}" for length in LENGTHS), "|")
    print("|---|--:|--:|--:|")
    yeasts = [shared(f"yeast/{name}.fa.gz")[10][50_000:350_000] for name in ("S288C", "CBS432")]
    apes = [shared(f"long/ENm001-{name}.fa.gz")[0].upper() for name in ("human", "baboon")]
    row("two yeasts", lambda length: stretches(*yeasts, length))
    row("human and baboon", lambda length: stretches(*(each[:400_000] for each in apes), length))
    for rate in 0.02, 0.05, 0.11:
        row(
            f"{rate:.0%}, simulated",
            lambda length, rate=rate: (edited(length, rate, k) for k in range(100_000 // length)),
        )
