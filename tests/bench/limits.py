"""The command under tight budgets, and the gain from a second thread."""

import json
import re
import tempfile
import time

from hirsch.budget import MIB, parse_size
from tests.bench.pairs import PAIRS, write_fasta
from tests.bench.tools import measure
from tests.cli.running import run_measured

AFFINE = ["--mismatch", 4, "--gap-open", 6, "--gap", 2]
DNA = ["--preset", "dna"]

#: A pair, its flags, a budget, and whether to time the default budget beside it.
RUNS = [
    *(
        (name, [], "64M", True)
        for name in ["LPA", "nanopore", "ecoli500000", "H.pylori", "S.aureus"]
    ),
    ("unrelated-1M", [], "64M", False),
    ("poly-A", [], "64M", False),
    ("S.aureus", AFFINE, "64M", False),
    ("S.aureus", [*DNA, "--mode", "semiglobal"], "64M", False),
    ("S.aureus", [*DNA, "--mode", "local"], "64M", False),
    ("E.coli", [*DNA, "--mode", "infix", "--y-region", "y:2000001-2005000"], "64M", False),
    ("100M-0.1%", [], "384M", False),
    ("100M-0.1%", AFFINE, "384M", False),
    ("H.pylori", [], "10M", False),
]


def timed(*arguments):
    start = time.perf_counter()
    return run_measured("align", "--format", "json", *arguments), time.perf_counter() - start


def budgets():
    print("| pair | flags | budget | peak MiB | cost | s | against the default budget |")
    print("|---|---|---|--:|--:|--:|--:|")
    for name, flags, budget, compare in RUNS:
        with tempfile.TemporaryDirectory() as directory:
            arguments = [*write_fasta(PAIRS[name](), directory), *flags]
            done, seconds = timed(*arguments, "--memory", budget)
            label = budget
            if done.status == 3:
                budget = re.findall(r"\d+M", done.err)[-1]
                label += f": refused in {seconds:.1f} s, naming {budget}"
                done, seconds = timed(*arguments, "--memory", budget)
            assert done.status == 0, done.err
            ratio = f"{seconds / timed(*arguments)[1]:.2f}x" if compare else ""
        peak = f"{done.peak / MIB:.1f}" + ", OVER" * (done.peak > parse_size(budget))
        cells = name, " ".join(map(str, flags)), label, peak, json.loads(done.out)["cost"]
        print("|", *(f"{cell} |" for cell in cells), f"{seconds:.2f} | {ratio} |", flush=True)


def threads():
    print("| pair | one thread, s | two, s | ratio (goal 1.7x) |\n|---|--:|--:|--:|")
    for name in "H.pylori", "S.aureus":
        pairs = [PAIRS[name]()]
        one, two = (measure("hirsch", "course", pairs, threads=count) for count in (1, 2))
        assert one.cost == two.cost
        print(
            f"| {name} | {one.seconds:.2f} | {two.seconds:.2f} | {one.seconds / two.seconds:.2f}x |"
        )


def main(names=()):
    for part in threads, budgets:
        if not names or part.__name__ in names:
            part()
            print()
