"""`hirsch compare` against dnadiff, planted variants and minimap2: [real] [planted] [chromosome].

With no argument, the first two run. The chromosome needs HIRSCH_CHROMOSOME, a folder with x.fa and
y.fa of one record each, and minimap2 takes minutes on it: `chromosome-alone` leaves minimap2 out.
Times are CPU seconds of the whole command on one thread, the least of a few turns.
"""

import gzip
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from contextlib import chdir
from pathlib import Path

from hirsch import read
from hirsch.comparing.coverage import Coverage
from tests.batch.samples import write_fasta
from tests.bench.pairs import folder, genomes
from tests.cli.running import ENVIRONMENT, command
from tests.comparing import planted
from tests.programs import check_sam

REAL = {
    "S. aureus, 767 contigs": ("S.Aureus", "references/USA300_FPR3757", "usa300_contigs"),
    "E. coli": ("E.Coli", "references/MG1655-K12", "references/DH1"),
    "V. cholerae": ("V.Cholerae", "references/O395", "references/H1"),
    "H. pylori, 183 contigs": ("H.Pylori", "references/G27", "SJM180_contigs"),
}
MINIMAP2 = ["minimap2", "-t1", "-c", "-x", "asm10", "x.fa", "y.fa"]
REASONS = ["conflict", "not aligned", "beside an indel", "other"]


def hirsch(*options):
    return command("compare", "x.fa", "y.fa", "--threads", 1, *options)


def output(arguments):
    # An installed package has its bytecode, so compiling that is not part of the time.
    cache = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": os.path.abspath("bytecode")}
    environment = ENVIRONMENT | cache
    done = subprocess.run(arguments, check=True, capture_output=True, text=True, env=environment)
    return done.stdout


def timed(arguments):
    """CPU seconds and peak MiB. A child's peak starts at its parent's, so `time` stands between."""
    output(["time", "-f", "%U %S %M", "-o", "time.txt", *arguments])
    user, system, peak = map(float, Path("time.txt").read_text().split())
    return user + system, peak / 1024


def speed(memory, turns, with_peer=True):
    ours, theirs = [], []
    output(hirsch("--help"))
    for _ in range(turns):
        ours.append(timed(hirsch("--memory", memory, "--format", "paf")))
        if with_peer:
            theirs.append(timed(MINIMAP2))
    best = [min(runs) for runs in (ours, theirs) if runs]
    cells = [cell for seconds, peak in best for cell in (f"{seconds:.2f}", f"{peak:.0f}")]
    return [*cells, f"{best[1][0] / best[0][0]:.2f}x"] if with_peer else [*cells, "", "", ""]


SPEED = ["hirsch, s", "peak, MiB", "minimap2, s", "peak, MiB", "speed-up"]


def table(headings, rows):
    for cells in [headings, ["---"] * len(headings), *rows]:
        print("|", " | ".join(map(str, cells)), "|")
    print(flush=True)


def real():
    accuracy, snps, times = [], [], []
    for name, (species, *files) in REAL.items():
        for axis, file in zip("xy", files, strict=True):
            packed = folder("HIRSCH_GENOMES") / species / f"{file}.fasta.gz"
            Path(f"{axis}.fa").write_bytes(gzip.decompress(packed.read_bytes()))
        Path("x.fa.fai").unlink(missing_ok=True)
        output(["dnadiff", "x.fa", "y.fa"])
        report = [line.split() for line in Path("out.report").read_text().splitlines() if line]
        theirs = {fields[0]: fields[-1] for fields in reversed(report)}
        ours = json.loads(output(hirsch("--format", "json")))
        shares = f"{ours['y']['share']:.2%}", theirs["AlignedBases"].split("(")[1].rstrip(")")
        identities = f"{ours['identity']:.2%}", theirs["AvgIdentity"] + "%"
        accuracy.append([name, ours["blocks"], *shares, *identities, len(ours["inversions"])])
        for ending in "sam", "vcf", "paf":
            output(hirsch("-o", f"ours.{ending}"))
        judge_by_consumers()
        snps.append([name, *shared_snps()])
        times.append([name, *speed("96M", turns=5)])
    table(["", "blocks", "y aligned", "dnadiff", "identity", "dnadiff", "inversions"], accuracy)
    table(["", "dnadiff's SNPs", "shared", *REASONS, "only in hirsch"], snps)
    table(["", *SPEED], times)


def judge_by_consumers():
    check_sam(Path("ours.sam"), "x.fa")
    output(["samtools", "sort", "--write-index", "-o", "sorted.bam", "ours.sam"])
    output(["bcftools", "norm", "-c", "e", "-f", "x.fa", "ours.vcf"])


def shared_snps():
    """How many of dnadiff's substitutions pass in our VCF, and why the others do not."""
    ours, indels, aligned = {}, defaultdict(Coverage), defaultdict(Coverage)
    for fields in map(str.split, Path("ours.paf").read_text().splitlines()):
        aligned[fields[5]].add(int(fields[7]), int(fields[8]))
    long_gaps = defaultdict(Coverage)
    for line in Path("ours.vcf").read_text().splitlines():
        if not line.startswith("#"):
            name, position, _, ref, alt, _, status = line.split("\t")[:7]
            at = int(position) - 1
            if len(ref) == len(alt) == 1:
                ours[name, at, alt] = status
            else:
                indels[name].add(at - 20, at + len(ref) + 20)
                long_gaps[name].add(at, at + len(ref) * (len(ref) > 50))
    theirs = set()
    for fields in map(str.split, Path("out.snps").read_text().splitlines()):
        name, at = fields[-2], int(fields[0]) - 1
        if "." in fields[1:3]:
            indels[name].add(at - 20, at + 20)
        else:
            theirs.add((name, at, fields[2]))

    def reason(name, at, alt):
        causes = [
            (name, at, alt) in ours,
            long_gaps[name].covered(at, at + 1) or not aligned[name].covered(at, at + 1),
            indels[name].covered(at, at + 1),
            True,
        ]
        return next(text for text, holds in zip(REASONS, causes, strict=True) if holds)

    passing = {call for call, status in ours.items() if status == "PASS"}
    reasons = Counter(reason(*call) for call in theirs - passing)
    counts = len(theirs), len(theirs & passing), *(reasons[each] for each in REASONS)
    return [f"{each:,}" for each in (*counts, len(passing - theirs))]


def with_planted_variants():
    rows = []
    cases = [("E.Coli", "MG1655-K12", 500), ("S.Aureus", "COL", 100), ("H.Pylori", "G27", 200)]
    for seed, (species, strain, spacing) in enumerate(cases, 1):
        x = genomes(species, strain)[0].decode()
        y, truth = planted.mutated(x, seed, spacing)
        write_fasta(Path("x.fa"), [("x", x)])
        write_fasta(
            Path("y.fa"), enumerate(planted.contigs(planted.rearranged(y, seed, 40), seed, 100))
        )
        ours = planted.calls_in_vcf(output(hirsch("--format", "vcf")).splitlines(), x)
        theirs = planted.calls_in_paf(output([*MINIMAP2, "--cs"]).splitlines(), x)
        repeats = planted.exact_repeats(x)
        figures = [planted.recall_and_precision(calls, truth, repeats) for calls in (ours, theirs)]
        cells = [f"{each:.3%}" for pair in zip(*figures, strict=True) for each in pair]
        rows.append([strain, f"{len(truth):,}", *cells])
    table(["", "planted", "recall", "minimap2", "precision", "minimap2"], rows)


def chromosome(with_peer=True):
    source = folder("HIRSCH_CHROMOSOME")
    shutil.copyfile(source / "x.fa", "x.fa")
    write_fasta(Path("y.fa"), enumerate(planted.contigs(str(read(source / "y.fa")[0]), 1, 200)))
    table(["", *SPEED], [["chromosome, 200 contigs", *speed("384M", 1, with_peer)]])


PARTS = {
    "real": real,
    "planted": with_planted_variants,
    "chromosome": chromosome,
    "chromosome-alone": lambda: chromosome(with_peer=False),
}


def main(names=("real", "planted")):
    if unknown := set(names) - set(PARTS):
        sys.exit(f"there is no part {min(unknown)}: choose from {', '.join(PARTS)}")
    for program in "minimap2", "dnadiff", "samtools", "bcftools", "time":
        if not shutil.which(program):
            sys.exit(f"this benchmark needs {program}: Debian has it, and dnadiff is in mummer")
    for variable in {"HIRSCH_GENOMES", "HIRSCH_CHROMOSOME"} & set(os.environ):
        os.environ[variable] = os.path.abspath(os.environ[variable])
    with tempfile.TemporaryDirectory() as name, chdir(name):
        for part in names:
            PARTS[part]()
