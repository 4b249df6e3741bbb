"""Every command, from the budget that its refusal names upward: `python -m tests.budgets`."""

import contextlib
import re
import sys
import tempfile
from pathlib import Path

from hirsch import read
from hirsch.resources.budget import MIB
from tests.batch.samples import related_pairs, write_fasta
from tests.bench.pairs import PROTEIN, edited, random_letters
from tests.cli.running import run_measured

DATA = Path(__file__).parents[1] / "data"
EXTRA_MIB = [0, 1, 2, 4, 8, 16, 32, 64]

COMMANDS = [
    "align real.fa",
    "align real.fa --threads 1 --preset edit --format pairs",
    "align real.fa --threads 8 --preset dna --format vcf",
    "align real.fa --preset dna --mode local --format sam",
    "align real.fa --matrix NUC.4.4 --gap-open 9.5 --gap 0.5 --mode semiglobal --format fasta",
    "align real.fa --preset dna --mode infix --y-region y:50001-55000 --full",
    "align real.fa --strand auto --circular --format report",
    "align near.fa --format json",
    "align near.fa --mismatch 4 --gap-open 6 --format paf",
    "align scattered.fa --format paf",
    "align proteins.fa --preset protein --mode local",
    "distance real.fa",
    "distance near.fa --preset dna",
    "lcs real.fa",
    "matrix small.fa --format mat",
    "trace small.mat",
    "view saved.paf x.fa y.fa --region 1-50000",
    "search genes.fa x.fa --rows",
    "search genes.fa x.fa --ungapped --format paf",
    "compare x.fa genes.fa",
    "compare x.fa y.fa --format sam",
    "compare x.fa y.fa --format vcf --threads 8",
    "compare x.fa y.fa real.fa genes.fa --format vcf",
    "compare x.fa contigs.fa --format vcf",
    "compare contigs.fa x.fa --format json",
    "batch strains.fa --format paf",
    "batch strains.fa --format phylip",
    "batch reads_x.fa reads_y.fa --paired --format sam",
]


def write_inputs():
    x, y = (str(read(path)[0])[:200_000] for path in sorted(DATA.glob("H_pylori_*")))
    reads = list(zip(*related_pairs([150] * 5000), strict=True))
    files = {
        "x": {"x": x},
        "y": {"y": y},
        "real": {"x": x, "y": y},
        "small": {"x": x[:1000], "y": y[:1000]},
        "near": dict(zip("xy", map(bytes.decode, edited(3_000_000, 0.001)), strict=True)),
        "scattered": dict(zip("xy", map(bytes.decode, edited(1_000_000, 0.05)), strict=True)),
        "proteins": {seed: random_letters(20_000, seed, PROTEIN).decode() for seed in (1, 2)},
        "genes": {start: y[start : start + 1000] for start in range(0, 200_000, 10_000)},
        "contigs": {start: x[start : start + 150] for start in range(0, 199_800, 25)},
        "strains": {seed: edited(100_000 + seed, 0.02 * seed)[1].decode() for seed in range(4)},
        "reads_x": dict(enumerate(reads[0])),
        "reads_y": dict(enumerate(reads[1])),
    }
    for name, records in files.items():
        write_fasta(Path(f"{name}.fa"), records.items())
    Path("small.mat").write_text(run_measured("matrix", "small.fa").out)
    Path("saved.paf").write_text(run_measured("align", "real.fa", "--format", "paf").out)


def sweep(command):
    """Prints each budget with its peak. True if all held, and gave the same output."""
    words, least = command.split(), 1
    expected = run_measured(*words).out
    # Reading comes before planning, so the second refusal may know more than the first.
    named = []
    while (done := run_measured(*words, "--memory", f"{least}M")).status == 3 and len(named) < 3:
        named.append(least := int(re.findall(r"(\d+)M", done.err)[-1]))
    cells, holds = [], len(named) == 1
    for budget in sorted({least + extra for extra in EXTRA_MIB} | {48}):
        done = run_measured(*words, "--memory", f"{budget}M")
        fits = done.peak <= budget * MIB
        right = (done.status, done.out) == (0, expected) or (done.status == 3 and budget < least)
        cells.append(
            f"{done.peak / MIB:.1f}/{budget}" + " OVER" * (not fits) + " WRONG" * (not right)
        )
        holds &= fits and right
    print(f"{command}\n  named {named}; peak/budget:", ", ".join(cells), flush=True)
    return holds


def main():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        write_inputs()
        failed = [command for command in COMMANDS if not sweep(command)]
    print(f"{len(COMMANDS) - len(failed)} held, {len(failed)} failed", *failed, sep="\n")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
