"""`hirsch compare` beside published answers, dnadiff and minimap2: [PART ...].

The parts are truth, dnadiff, planted, speed, large and large-alone. With no argument the first
four run. `large` needs HIRSCH_LARGE_GENOME, a folder that `tests.bench.large_genome` has filled,
and minimap2 takes minutes on it: `large-alone` leaves minimap2 out. Times are CPU seconds of the
whole command on one thread, the least of a few turns.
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

from hirsch.comparing.coverage import Coverage
from hirsch.resources.cpus import usable_cpus
from tests.batch.samples import write_fasta
from tests.bench import truth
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
REASONS = ["filtered", "not aligned", "beside an indel", "other"]


def hirsch(*options):
    return command("compare", "x.fa", "y.fa", "--threads", 1, *options)


def minimap2(preset="asm10"):
    return ["minimap2", "-t1", "-c", "-x", preset, "x.fa", "y.fa"]


def output(arguments):
    # An installed package has its bytecode, so compiling that is not part of the time.
    cache = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": os.path.abspath("bytecode")}
    environment = ENVIRONMENT | cache
    done = subprocess.run(arguments, check=True, capture_output=True, text=True, env=environment)
    return done.stdout


def timed(arguments):
    """CPU seconds, peak MiB and seconds on the clock.

    A child's peak starts at its parent's, so `time` stands between.
    """
    output(["time", "-f", "%U %S %M %e", "-o", "time.txt", *arguments])
    user, system, peak, clock = map(float, Path("time.txt").read_text().split())
    return user + system, peak / 1024, clock


def beside_minimap2(preset, memory, turns):
    ours, theirs = [], []
    output(hirsch("--help"))
    for _ in range(turns):
        ours.append(timed(hirsch("--memory", memory, "-o", "ours.paf")))
        theirs.append(timed([*minimap2(preset), "-o", "theirs.paf"]))
    best = min(ours), min(theirs)
    cells = [cell for seconds, peak, _ in best for cell in (f"{seconds:.2f}", f"{peak:.0f}")]
    return [memory, *cells[:2], preset, *cells[2:], f"{best[1][0] / best[0][0]:.1f}x"]


SPEED = ["`--memory`", "hirsch, s", "MiB", "minimap2 `-x`", "s", "MiB", "speed-up"]


def unpack(*files):
    for axis, packed in zip("xy", files, strict=True):
        Path(f"{axis}.fa").write_bytes(gzip.decompress(packed.read_bytes()))
    Path("x.fa.fai").unlink(missing_ok=True)


def bacteria(species, *files):
    return [folder("HIRSCH_GENOMES") / species / f"{file}.fasta.gz" for file in files]


def table(headings, rows):
    for cells in [headings, ["---"] * len(headings), *rows]:
        print("|", " | ".join(map(str, cells)), "|")
    print(flush=True)


def published():
    def vcf_of(*files):
        return output(command("compare", *files, "--format", "vcf")).splitlines()

    table(truth.YEAST_HEADINGS, truth.yeasts())
    table(truth.PAIR_HEADINGS, truth.collinear_pairs())
    table(truth.GIAB_HEADINGS, truth.giab(vcf_of))


def speed():
    data = folder("HIRSCH_TEST_DATA")
    reference = data / "yeast/S288C.fa.gz"
    e_coli = bacteria("E.Coli", "references/MG1655-K12")[0]
    pairs = {name: (bacteria(*files), "asm10") for name, files in REAL.items()} | {
        "MHC: PGF, COX": ([data / f"long/MHC-{name}.fa.gz" for name in ("PGF", "COX")], "asm10"),
        "yeast: S288C, SK1": ([reference, data / "yeast/SK1.fa.gz"], "asm10"),
        "yeast: S288C, UWOPS034614": ([reference, data / "yeast/UWOPS034614.fa.gz"], "asm10"),
        "yeast: S288C, CBS432": ([reference, data / "yeast/CBS432.fa.gz"], "asm20"),
        "MG1655, *Salmonella*": ([e_coli, data / "long/Salmonella.fa.gz"], "asm20"),
    }
    rows = []
    for name, (files, preset) in pairs.items():
        unpack(*files)
        is_quick = preset == "asm10" and "yeast" not in name
        rows.append([name, *beside_minimap2(preset, "128M", turns=7 if is_quick else 1)])
    table(["", *SPEED], rows)


def beside_dnadiff():
    accuracy, snps = [], []
    for name, files in REAL.items():
        unpack(*bacteria(*files))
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
    table(["", "blocks", "y aligned", "dnadiff", "identity", "dnadiff", "inversions"], accuracy)
    table(["", "dnadiff's SNPs", "shared", *REASONS, "only in hirsch"], snps)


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
        y, true = planted.mutated(x, seed, spacing)
        write_fasta(Path("x.fa"), [("x", x)])
        write_fasta(
            Path("y.fa"), enumerate(planted.contigs(planted.rearranged(y, seed, 40), seed, 100))
        )
        ours = planted.calls_in_vcf(output(hirsch("--format", "vcf")).splitlines(), x)
        theirs = planted.calls_in_paf(output([*minimap2(), "--cs"]).splitlines(), x)
        repeats = planted.exact_repeats(x)
        figures = [planted.recall_and_precision(calls, true, repeats) for calls in (ours, theirs)]
        cells = [f"{each:.3%}" for pair in zip(*figures, strict=True) for each in pair]
        rows.append([strain, f"{len(true):,}", *cells])
    table(["", "planted", "recall", "minimap2", "precision", "minimap2"], rows)


def large(with_peer=True):
    """One thread beside minimap2, then all threads. Each run must list the planted inversions."""
    source = folder("HIRSCH_LARGE_GENOME")
    for name in "x.fa", "y.fa":
        Path(name).unlink(missing_ok=True)
        Path(name).symlink_to(source / name)
    memory = "2G" if Path("x.fa").stat().st_size > 1 << 29 else "384M"
    if with_peer:
        table(["", *SPEED], [["simulated", *beside_minimap2("asm10", memory, turns=1)]])
    rows, lines = [], (source / "inversions.bed").read_text().splitlines()
    true = [(name, int(start), int(end)) for name, start, end in map(str.split, lines)]
    for threads in sorted({1, usable_cpus()}):
        options = "--threads", threads, "--memory", memory, "-o", "ours.paf", "-o", "ours.tsv"
        seconds, peak, clock = timed(command("compare", "x.fa", "y.fa", *options))
        events = list(map(str.split, Path("ours.tsv").read_text().splitlines()[1:]))
        listed = [(e[1], int(e[2]), int(e[3])) for e in events if e[0] == "inversion"]
        found = sum(
            any(a[0] == b[0] and abs(a[1] - b[1]) + abs(a[2] - b[2]) < 200 for b in listed)
            for a in true
        )
        others = len(listed) - found + sum(each[0] in truth.JUNCTIONS for each in events)
        cells = f"{clock:.1f}", f"{seconds:.1f}", f"{peak:.0f}", f"{found} of {len(true)}", others
        rows.append([threads, memory, *cells])
    table(["threads", "`--memory`", "s", "CPU s", "MiB", "inversions", "false events"], rows)


PARTS = {
    "truth": published,
    "dnadiff": beside_dnadiff,
    "planted": with_planted_variants,
    "speed": speed,
    "large": large,
    "large-alone": lambda: large(with_peer=False),
}


def main(names=("truth", "dnadiff", "planted", "speed")):
    if unknown := set(names) - set(PARTS):
        sys.exit(f"there is no part {min(unknown)}: choose from {', '.join(PARTS)}")
    for program in "minimap2", "dnadiff", "samtools", "bcftools", "time":
        if not shutil.which(program):
            sys.exit(f"this benchmark needs {program}: Debian has it, and dnadiff is in mummer")
    for variable in {"HIRSCH_GENOMES", "HIRSCH_LARGE_GENOME", "HIRSCH_TEST_DATA"} & set(os.environ):
        os.environ[variable] = os.path.abspath(os.environ[variable])
    with tempfile.TemporaryDirectory() as name, chdir(name):
        for part in names:
            PARTS[part]()
