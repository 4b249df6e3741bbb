"""The files that other programs take from `compare`: [diploid] [chain] [joint] [many].

With no argument, all run. They need bcftools, bedtools and pyliftover. Times are CPU seconds of
the whole command on one thread.
"""

import csv
import gzip
import subprocess
import tempfile
from collections import Counter
from contextlib import chdir
from pathlib import Path

from hirsch.comparing.coverage import Coverage
from tests.bench.compare import output, table, timed
from tests.bench.pairs import folder
from tests.bench.truth import YEASTS, substitutions
from tests.cli.running import command
from tests.programs import callable_letters

STRAINS = "JKD6008", "N315", "RF122", "USA300_FPR3757"


def compare(*arguments):
    return command("compare", *arguments, "--threads", 1)


def diploid():
    data = folder("HIRSCH_TEST_DATA")
    haplotypes = [data / f"giab/HG002.{number}.fa.gz" for number in (1, 2)]
    arguments = data / "long/MHC-PGF.fa.gz", *haplotypes, "--diploid", "--format", "vcf"
    lines = output(compare(*arguments)).splitlines()
    regions = map(str.split, (data / "giab/confident.bed").read_text().splitlines())
    confident = Coverage((int(start), int(end)) for _, start, end, *_ in regions)
    truth = gzip.decompress((data / "giab/truth.vcf.gz").read_bytes()).decode().splitlines()
    rows = []
    for column in 0, 1:
        called, true = (substitutions(each, column, confident) for each in (lines, truth))
        shares = (f"{len(called & true) / len(each):.4f}" for each in (true, called))
        rows.append([f"HG002.{column + 1}", f"{len(true):,}", *shares])
    table(["haplotype", "substitutions", "recall", "precision"], rows)


def chain():
    from pyliftover import LiftOver

    data, rows = folder("HIRSCH_TEST_DATA") / "yeast", []
    for strain in YEASTS:
        output(compare(data / "S288C.fa.gz", data / f"{strain}.fa.gz", "-o", "lift.chain"))
        lift, counts = LiftOver("lift.chain").convert_coordinate, Counter()
        with gzip.open(data / f"orthologues.{strain}.tsv.gz", "rt") as lines:
            genes = list(csv.DictReader(lines, delimiter="\t"))
        for gene in genes:
            places = lift(gene["x_name"], (int(gene["x_start"]) + int(gene["x_end"])) // 2)
            assert len(places) <= 1, "a chain file is one to one"
            inside = range(int(gene["y_start"]), int(gene["y_end"]))
            counts.update(name == gene["y_name"] and at in inside for name, at, *_ in places)
        share, lost = counts[True] / len(genes), len(genes) - counts.total()
        rows.append([strain, f"{len(genes):,}", f"{share:.2%}", counts[False], lost])
    table(["S288C to", "genes", "into the orthologue", "elsewhere", "not lifted"], rows)


def aureus():
    """Unpacks the reference as x.fa, and returns the files of the others."""
    references = folder("HIRSCH_GENOMES") / "S.Aureus/references"
    Path("x.fa").write_bytes(gzip.decompress((references / "COL.fasta.gz").read_bytes()))
    return [references / f"{strain}.fasta.gz" for strain in STRAINS]


def joint():
    files, rows = aureus(), []
    output(compare("x.fa", *files, "-o", "joint.vcf.gz", "-o", "callable.bed"))
    norm = ["bcftools", "norm", "-ce", "-f", "x.fa", "-o", "/dev/null", "joint.vcf.gz"]
    print("bcftools norm:", subprocess.run(norm, check=True, capture_output=True, text=True).stderr)
    for strain, file in zip(STRAINS, files, strict=True):
        output(compare("x.fa", file, "--sample", strain, "-o", "own.vcf.gz", "-o", "own.bed"))
        ours, own = (
            callable_letters(each, "x.fa", "own.bed", "-s", strain)
            for each in ("joint.vcf.gz", "own.vcf.gz")
        )
        rows.append([strain, f"{len(own):,}", "the same" if ours == own else "DIFFERENT"])
    table(["genome", "letters from its own VCF", "from the joint VCF"], rows)


def many():
    """Forty genomes are ten links to each of the four."""
    files, rows = aureus(), []
    for copies in 1, 10:
        links = [Path(f"{copies}-{number}.fa.gz") for number in range(copies * len(files))]
        for link, file in zip(links, files * copies, strict=True):
            link.symlink_to(file)
        seconds, peak, _ = timed(
            compare("x.fa", *links, "-o", "joint.vcf.gz", "-o", "callable.bed")
        )
        rows.append([len(links), f"{seconds:.1f}", f"{peak:.0f}"])
    table(["genomes", "CPU, s", "peak, MiB"], rows)


def main(names=("diploid", "chain", "joint", "many")):
    checks = {each.__name__: each for each in (diploid, chain, joint, many)}
    for name in names:
        with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
            checks[name]()
