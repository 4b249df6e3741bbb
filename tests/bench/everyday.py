"""The calls that most programs make, each against the peer that is best at it."""

import random
import subprocess
import sys
import tempfile
import time
from collections import deque
from functools import partial
from pathlib import Path
from resource import RUSAGE_CHILDREN, getrusage

import hirsch
from tests.bench.pairs import edited, genomes, random_letters
from tests.cases import letters, mutated

EDIT, DNA, PROTEIN = map(hirsch.Scoring.preset, ("edit", "dna", "protein"))
AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"


def race(name, goal, ours, peers, count=1, turns=7):
    """Each function returns the sum of its costs. They take turns, and only right peers count."""
    cost = ours()
    first = {peer: timed(run) for peer, run in peers.items() if run() == cost}
    close = {peer: peers[peer] for peer in first if first[peer] < 2 * min(first.values())}
    runners = {"hirsch": ours, **close}
    times = [{runner: timed(run) for runner, run in runners.items()} for _ in range(turns)]
    seconds = {runner: min(turn[runner] for turn in times) for runner in runners}
    best = min(close, key=seconds.get)
    report(name, goal, seconds["hirsch"] / count, best, seconds[best] / count)


def report(name, goal, ours, peer, theirs):
    times = [f"{1e6 * t:.3g} µs" if t < 1e-3 else f"{1e3 * t:,.4g} ms" for t in (ours, theirs)]
    cells = name, times[0], peer, times[1], f"{theirs / ours:.2f}x", f"{goal:.2g}x" if goal else ""
    print(f"| {' | '.join(cells)} |", flush=True)


def aligning(pairs, scoring, mode="global", memory=None, progress=None):
    align = hirsch.align
    return lambda: sum(
        align(x, y, scoring, mode=mode, memory=memory, progress=progress, threads=1).cost
        for x, y in pairs
    )


def parasail_functions(pairs, prefix, *scoring):
    import parasail

    def run(function):
        results = (function(y, x, *scoring) for x, y in pairs)
        return -sum(each.score for each in results if not each.saturated and each.cigar)

    methods = [f"{method}_{bits}" for method in ("striped", "scan", "diag") for bits in (8, 16, 32)]
    names = [f"{prefix}_trace_{method}" for method in methods]
    return {f"parasail {name}": partial(run, getattr(parasail, name)) for name in names}


def edlib_infix(pairs):
    from edlib import align

    return {"Edlib": lambda: sum(align(y, x, "HW", "path")["editDistance"] for x, y in pairs)}


def proteins(rng):
    import parasail

    xs = [letters(rng, 350, AMINO_ACIDS) for _ in range(200)]
    pairs = [(x, mutated(rng, x, 0.4, AMINO_ACIDS)) for x in xs]
    for mode, prefix in ("local", "sw"), ("global", "nw"):
        peers = parasail_functions(pairs, prefix, 12, 1, parasail.blosum62)
        race(f"two proteins of 350, {mode}", 1, aligning(pairs, PROTEIN, mode), peers, len(pairs))


def windows(rng):
    import parasail

    pairs = [(x := letters(rng, 400), mutated(rng, x[100:250], 0.05)) for _ in range(500)]
    peers = parasail_functions(pairs, "sw", 6, 2, parasail.matrix_create("ACGT", 2, -4))
    ours = aligning(pairs, DNA, "local")
    race("a read of 150 in a window of 400, local", 1, ours, peers, len(pairs))
    pairs = [(x := letters(rng, 150), mutated(rng, x[60:80], 0.05)) for _ in range(5000)]
    ours = aligning(pairs, EDIT, "infix")
    race("a primer of 20 in a read of 150, infix", 1, ours, edlib_infix(pairs), len(pairs))


def reads(_):
    from pywfa import WavefrontAligner

    pairs = [[each.decode() for each in edited(150, 0.05, seed)] for seed in range(10_000)]
    wfa = WavefrontAligner(distance="levenshtein", span="end-to-end").wavefront_align
    peer = {"WFA": lambda: sum(abs(wfa(y, x)) for x, y in pairs)}

    def many():
        return sum(each.cost for each in hirsch.align_many(pairs, EDIT, threads=1))

    race("edit pairs of 150, `align_many`", 1, many, peer, len(pairs), turns=25)
    race("edit pairs of 150, `align`", 1, aligning(pairs, EDIT), peer, len(pairs), turns=25)
    with tempfile.TemporaryDirectory() as folder:
        records = list(zip(*map(hirsch.read, written(pairs, folder)), strict=True))
    for name, ours in {
        "as `Record`s": aligning(records, EDIT),
        "with `memory=`": aligning(pairs, EDIT, memory="64M"),
        "with `progress=`": aligning(pairs, EDIT, progress=lambda done: None),
    }.items():
        race(f"the same {name}", 1 / 1.5, ours, {"`str`": aligning(pairs, EDIT)}, len(pairs))
    paired(pairs * 30)


def timed(function):
    start = time.process_time()
    function()
    return time.process_time() - start


def written(pairs, folder):
    paths = [Path(folder, f"{name}.fa") for name in "xy"]
    for side, path in enumerate(paths):
        path.write_text("".join(f">r{k}\n{pair[side]}\n" for k, pair in enumerate(pairs)))
    return paths


def paired(pairs):
    """The whole command, from FASTA to TSV."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "hirsch", "batch", *written(pairs, folder), "--paired"]
        command += ["--preset", "edit", "--threads", "1"]
        turns = []
        for _ in range(3):
            before = sum(getrusage(RUSAGE_CHILDREN)[:2])
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
            spent = sum(getrusage(RUSAGE_CHILDREN)[:2]) - before
            turns.append(
                (spent, timed(lambda: deque(hirsch.align_many(pairs, EDIT, threads=1), 0)))
            )
    command, in_python = (min(each) / len(pairs) for each in zip(*turns, strict=True))
    report("the same by `batch --paired`", 1 / 4, command, "`align_many`", in_python)


def sentences(rng):
    from rapidfuzz.distance.Levenshtein import editops

    words = [letters(rng, rng.randint(2, 8), "etaoinshrdlu") for _ in range(1000)]
    xs = [rng.choices(words, k=20) for _ in range(10_000)]
    pairs = [(x, [word if rng.random() < 0.85 else rng.choice(words) for word in x]) for x in xs]
    peer = {"RapidFuzz": lambda: sum(len(editops(x, y)) for x, y in pairs)}
    race("two sentences of 20 words", 1 / 4, aligning(pairs, EDIT), peer, len(pairs))


def genome(rng):
    x = genomes("E.Coli", "MG1655-K12")[0].decode()
    for length, rate, goal in (1500, 0.05, 2), (15_000, 0.05, 2), (1500, 0.2, 1), (20, 0.1, 1):
        starts = [rng.randrange(len(x) - length) for _ in range(2)]
        pairs = [(x, mutated(rng, x[start : start + length], rate)) for start in starts]
        name = f"{length:,} letters with {rate:.0%} edits in E. coli, infix"
        race(name, goal, aligning(pairs, EDIT, "infix"), edlib_infix(pairs), len(pairs), turns=2)


def cut_off(_):
    import edlib

    x, y = (random_letters(1_000_000, seed).decode() for seed in (1, 2))
    peer = {"Edlib": lambda: edlib.align(y, x, task="path", k=100)["editDistance"] < 0}

    def ours():
        return hirsch.align(x, y, EDIT, max_cost=100, threads=1) is None

    race("two unrelated strings of 1 M, cost over 100", 1 / 2, ours, peer)


def main(names=()):
    print("| call | hirsch | against | time | ratio | goal |\n|---|--:|---|--:|--:|--:|")
    for part in proteins, windows, reads, sentences, genome, cut_off:
        if not names or part.__name__ in names:
            part(random.Random(1))
