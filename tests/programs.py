"""Other people's programs, as judges of what hirsch writes."""

import shutil
import subprocess
from pathlib import Path

import pytest


def run_quietly(program, *args, quiet=True):
    """Its stdout. Any complaint fails the test, unless it need not be `quiet`."""
    if shutil.which(program) is None:
        pytest.skip(f"{program} is not installed")
    done = subprocess.run([program, *map(str, args)], capture_output=True, text=True)
    assert (done.returncode, done.stderr * quiet) == (0, "")
    return done.stdout


def check_sam(sam, reference):
    """samtools reads it, and finds the same NM: it would complain of any other."""
    run_quietly("samtools", "view", "-b", "-o", sam.with_suffix(".bam"), sam)
    assert "\tMD:Z:" in run_quietly("samtools", "calmd", sam.with_suffix(".bam"), reference)


def consensus(vcf, reference, quiet=True):
    """The letters that bcftools makes of the reference, once it has found nothing to realign."""
    run_quietly("bcftools", "index", "-f", vcf, quiet=quiet)
    tally = subprocess.run(
        ["bcftools", "norm", "-ce", "-f", reference, vcf],
        capture_output=True,
        text=True,
        check=True,
    )
    counts = tally.stderr.split()[-1].split("/")
    assert set(counts[1:]) == {"0"}, tally.stderr
    done = subprocess.run(
        ["bcftools", "consensus", "-f", reference, vcf], capture_output=True, text=True, check=True
    )
    assert done.stderr.splitlines()[-1] == f"Applied {counts[0]} variants"
    assert "overlaps" not in done.stderr
    return "".join(done.stdout.splitlines()[1:])


def callable_letters(vcf, reference, bed, *options):
    """What `bcftools consensus` makes of the regions in `bed`, from the records that pass."""
    run_quietly("bcftools", "index", "-f", vcf)
    run_quietly("samtools", "faidx", reference)
    sizes, mask = Path(f"{reference}.fai"), Path(bed).with_suffix(".mask.bed")
    mask.write_text(run_quietly("bedtools", "complement", "-i", bed, "-g", sizes))
    chosen = "-i", 'FILTER="PASS" && ALT!="<INV>"', "-m", mask, "--mask-with", "?"
    text = run_quietly(
        "bcftools", "consensus", *chosen, *options, "-f", reference, vcf, quiet=False
    )
    return "".join(line for line in text.splitlines() if line[0] != ">").replace("?", "")
