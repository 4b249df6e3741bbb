"""Real differences: human chromosome 22 against three apes', beside minimap2, and on two threads.

Name apes, or `threads`, to run only those. The letters come from the multiple alignment in Debian's
`maffilter-examples`. Its rows are joined in order, so each pair is collinear by construction.
"""

import gzip
import re
import resource
import subprocess
import tempfile
import time
from collections import defaultdict
from functools import cache
from pathlib import Path
from typing import NamedTuple

import hirsch
from tests.bench.pairs import folder, write_fasta
from tests.cli.running import ENVIRONMENT, command

#: Each ape's name in the alignment, and how many times as fast as minimap2 hirsch should be.
APES = {"chimpanzee": (b"Ptro", 4), "gorilla": (b"Ggor", None), "orangutan": (b"Ppyg", 1.5)}


class Seconds(NamedTuple):
    cpu: float
    wall: float


@cache
def chromosomes():
    """A row of the file is `s SPECIES.CHROMOSOME START LENGTH STRAND SIZE LETTERS`."""
    (path,) = (folder("HIRSCH_APES") / "Gorilla").glob("*.maf.gz")
    rows = defaultdict(list)
    with gzip.open(path) as file:
        for _, source, *_, letters in (line.split() for line in file if line.startswith(b"s ")):
            rows[source.partition(b".")[0]].append(letters.replace(b"-", b"").upper())
    return {species: b"".join(each) for species, each in rows.items()}


def pair(ape):
    return chromosomes()[b"Hsap"], chromosomes()[APES[ape][0]]


def timed(directory, *commands):
    """Runs them at once, with bytecode cached, as it is once hirsch is installed."""
    settings = ENVIRONMENT | {"PYTHONPYCACHEPREFIX": directory, "PYTHONDONTWRITEBYTECODE": ""}
    cpu, wall = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]), time.perf_counter()
    running = [subprocess.Popen(each, stderr=subprocess.DEVNULL, env=settings) for each in commands]
    assert {each.wait() for each in running} == {0}
    used = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - cpu
    return Seconds(used, time.perf_counter() - wall)


def aligning(x, y, out, threads=1):
    return command("align", x, y, "--preset", "genome", "--threads", threads, "-o", out)


def against_minimap2(ape, directory):
    (x, y), out, goal = write_fasta(pair(ape), directory), Path(directory, "out.paf"), APES[ape][1]
    ours = min(timed(directory, aligning(x, y, out)).cpu for _ in range(3))
    score = re.search(r"\tAS:i:(\S+)", out.read_text())[1]
    theirs = timed(directory, ["minimap2", "-t1", "-c", "-x", "asm10", "-o", out, x, y]).cpu
    verdict = f"{goal}x" + ", MISSED" * (theirs / ours < goal) if goal else ""
    print(f"| {ape} | {score} | {ours:.2f} | {theirs:.2f} | {theirs / ours:.1f}x | {verdict} |")


def on_two_threads(directory):
    """The serial share is what Amdahl's law needs to explain the two times."""
    letters, genome = pair("chimpanzee"), hirsch.Scoring.preset("genome")
    (x, y), outs = write_fasta(letters, directory), [Path(directory, f"{k}.paf") for k in (1, 2)]

    def call(threads):
        start = time.perf_counter()
        hirsch.align(*letters, genome, threads=threads)
        return time.perf_counter() - start

    def whole(threads):
        return timed(directory, aligning(x, y, outs[0], threads)).wall

    def apart(count):
        """Work with no serial share at all shows what the machine's second core is worth."""
        return timed(directory, *(aligning(x, y, out) for out in outs[:count])).wall / count

    print(
        "\n| chimpanzee | one thread, s | two, s | ratio (goal 1.7x) | serial | predicts for 16 |"
    )
    print("|---|--:|--:|--:|--:|--:|")
    for name, run in ("`align`", call), ("the command", whole), ("two commands at once", apart):
        one, two = map(min, zip(*((run(1), run(2)) for _ in range(3)), strict=True))
        serial = min(max(2 * two / one - 1, 0), 1)
        cells = f"{one / two:.2f}x | {serial:.0%} | {1 / (serial + (1 - serial) / 16):.1f}x"
        print(f"| {name} | {one:.2f} | {two:.2f} | {cells} |", flush=True)


def main(names=(*APES, "threads")):
    print("| human and | score | hirsch, CPU s | minimap2, CPU s | ratio | goal |")
    print("|---|--:|--:|--:|--:|---|")
    with tempfile.TemporaryDirectory() as directory:
        for name in names:
            if name == "threads":
                on_two_threads(directory)
            else:
                against_minimap2(name, directory)
