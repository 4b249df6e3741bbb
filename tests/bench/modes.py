"""Local and semiglobal alignment against parasail, and against our own global run."""

from functools import partial

import hirsch
from tests.bench.pairs import PAIRS
from tests.bench.tools import best_time

#: A pair, our scoring, the factor that makes its scores whole for parasail, and the goal.
RUNS = [
    ("mitochondria", hirsch.Scoring(matrix="NUC.4.4", gap_open=9.5, gap=0.5), 2, 5),
    ("proteins-10k", hirsch.Scoring.preset("protein"), 1, 2),
]


def parasail_runs(x, y, scoring, factor, mode):
    """The name, score and time of each vector function with a traceback."""
    import parasail

    matrix = parasail.blosum62 if factor == 1 else parasail.matrix_create("ACGT", 10, -8)
    costs = round(factor * (scoring.gap_open + scoring.gap)), round(factor * scoring.gap)
    for method in "striped", "scan", "diag":
        for bits in 8, 16, 32:
            name = f"{'sw' if mode == 'local' else 'sg'}_trace_{method}_{bits}"

            def score(name=name):
                result = getattr(parasail, name)(x, y, *costs, matrix)
                return None if result.saturated or not result.cigar else result.score / factor

            yield name, *best_time(score)


def against_parasail():
    print("| pair | mode | score | hirsch s | parasail's fastest | s | ratio | goal |")
    print("|---|---|--:|--:|---|--:|--:|--:|")
    for name, scoring, factor, goal in RUNS:
        x, y = (letters.decode().upper() for letters in PAIRS[name]())
        for mode in "local", "semiglobal":
            ours, seconds = best_time(partial(hirsch.align, x, y, scoring, mode=mode, threads=1))
            runs = parasail_runs(x, y, scoring, factor, mode)
            time, best = min(
                (time, function) for function, score, time in runs if score == ours.score
            )
            cells = f"{seconds:.3f} | {best} | {time:.3f} | {time / seconds:.1f}x | {goal}x"
            print(f"| {name} | {mode} | {ours.score} | {cells} |", flush=True)


def against_global():
    print("| S. aureus, dna preset | score | s | against global (goal 4x) |\n|---|--:|--:|--:|")
    align = partial(hirsch.align, *PAIRS["S.aureus"](), hirsch.Scoring.preset("dna"), threads=1)
    times = {}
    for mode in "global", "semiglobal", "local":
        found, times[mode] = best_time(partial(align, mode=mode))
        print(
            f"| {mode} | {found.score} | {times[mode]:.1f} | {times[mode] / times['global']:.2f}x |"
        )


def main(names=()):
    for part in against_parasail, against_global:
        if not names or part.__name__.removeprefix("against_") in names:
            part()
            print()
