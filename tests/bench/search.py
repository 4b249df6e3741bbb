"""`hirsch search` against NCBI BLAST+ (Debian's ncbi-blast+): recall and time, on one thread.

The queries come from H. pylori G27 and the target from SJM180. A hit of BLAST's counts as found
if one hit of ours, of the same query, record and strand, covers half of its target letters.
"""

import json
import re
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

from Bio.Seq import reverse_complement, translate

import hirsch

DATA = Path(__file__).parents[2] / "data"
QUERIES = 100
RUNS = 3
COLUMNS = "qseqid sseqid sstart send length evalue"


def genome(strain):
    return str(hirsch.read(DATA / f"H_pylori_{strain}.fa.gz")[0])


def pieces(dna):
    step = len(dna) // QUERIES
    return [dna[number * step :][:1000] for number in range(QUERIES)]


def proteins(dna):
    """Open reading frames of 100 codons or more, from the first ATG, in all six frames."""
    return [
        protein
        for strand in (dna, reverse_complement(dna))
        for frame in range(3)
        for codons in [strand[frame : len(strand) - (len(strand) - frame) % 3]]
        for protein in re.findall(r"M[^*]{99,}", translate(codons))
    ]


def write_fasta(path, sequences):
    path.write_text("".join(f">{path.stem}{n}\n{one}\n" for n, one in enumerate(sequences)))


def timed(folder, *commands):
    """The last command's output, and the least wall and CPU seconds that all took together."""
    walls, cpus = [], []
    for _ in range(RUNS):
        wall, cpu = time.perf_counter(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        for command in commands:
            done = subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True)
        walls.append(time.perf_counter() - wall)
        cpus.append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - cpu)
    return done.stdout.splitlines(), min(walls), min(cpus)


def judged(blast_lines, our_lines):
    """For each of BLAST's hits: its length, its E-value, and whether we found it."""
    ours = defaultdict(list)
    for hit in map(json.loads, our_lines):
        ours[hit["y_name"], hit["x_name"], hit["strand"]].append((hit["x_start"], hit["x_end"]))
    for query, target, first, last, length, evalue in map(str.split, blast_lines):
        low, high = sorted((int(first), int(last)))
        rivals = ours[query, target, "+" if int(first) <= int(last) else "-"]
        shared = max((min(end, high) - max(start, low - 1) for start, end in rivals), default=0)
        yield int(length), float(evalue), 2 * shared >= high - low + 1


def recall(found):
    return f"{sum(found)} of {len(found)} ({sum(found) / len(found):.1%})"


def compare(blast, kind, queries, targets):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_fasta(folder / "query.fa", queries)
        write_fasta(folder / "target.fa", targets)
        theirs, blast_wall, blast_cpu = timed(
            folder,
            ["makeblastdb", "-in", "target.fa", "-dbtype", kind, "-out", "db"],
            [*blast.split(), "-query", "query.fa", "-db", "db", "-outfmt", f"6 {COLUMNS}"],
        )
        arguments = ["search", "query.fa", "target.fa", "--format", "json", "--threads", "1"]
        ours, wall, cpu = timed(folder, [sys.executable, "-m", "hirsch", *arguments])
    hits = list(judged(theirs, ours))
    cells = [
        f"`{blast}`",
        recall([found for length, _, found in hits if length > 500]),
        recall([found for _, evalue, found in hits if evalue < 1e-10]),
        recall([found for _, evalue, found in hits if evalue < 1e-5]),
        f"{blast_wall:.2f}",
        f"{wall:.2f}",
        f"{wall / blast_wall:.2f}x",
        f"{cpu / blast_cpu:.2f}x",
    ]
    print("|", " | ".join(cells), "|", flush=True)


def main():
    if not shutil.which("makeblastdb"):
        sys.exit("this benchmark needs NCBI BLAST+: install Debian's ncbi-blast+")
    g27, sjm180 = genome("G27"), genome("SJM180")
    print(
        "| peer | found: over 500 letters | E < 1e-10 | E < 1e-5 "
        "| makeblastdb + peer, s | hirsch, s | time ratio | CPU time ratio |"
    )
    print("|---" * 8 + "|")
    compare("blastn -task blastn", "nucl", pieces(g27), [sjm180])
    frames = proteins(g27)
    compare("blastp", "prot", frames[:: len(frames) // QUERIES][:QUERIES], proteins(sjm180))


if __name__ == "__main__":
    main()
