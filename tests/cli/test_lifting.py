"""Chains, MAF, BED and the VCF's places in y: each must lead to the letters that it names."""

import gzip
import subprocess
import sys
from pathlib import Path
from unittest import mock

import pytest
from Bio import Align
from pyliftover import LiftOver

from hirsch.comparing import blocks
from hirsch.comparing.comparison import Rearrangement, Region
from tests.cli.test_compare import FILES, rows, write
from tests.comparing.planted import dna, flipped
from tests.comparing.test_blocks import changed
from tests.programs import run_quietly

X = dna(12_000, 41)

#: An inversion, indels, a reversed contig that overlaps the first, and a stray copy.
Y = {
    "one": X[:2000] + flipped(X[2000:3000]) + X[3000:4000] + X[4010:5000] + "TTT" + X[5000:7000],
    "two": flipped(X[6500:9000] + X[9100:11_000]),
    "copy": X[500:1200],
}


def lifted(x, y):
    """Where the chain file takes each letter of x, once that is seen to be the same letter."""
    lift, found = LiftOver("out.chain").convert_coordinate, {}
    for at, letter in enumerate(x):
        for name, place, strand, _ in lift("x", at) or ():
            assert at not in found
            assert letter == (y[name][place] if strand == "+" else flipped(y[name][place]))
            found[at] = name, place
    assert len(set(found.values())) == len(found)
    return found


def paragraphs(x, y):
    """Their number, once Biopython has found each row at the place that it gives."""
    alignments = list(Align.parse("out.maf", "maf"))
    for alignment in alignments:
        for row, record in enumerate(alignment.sequences):
            whole = ({"x": x} | y)[record.id]
            first, last = alignment.coordinates[row, [0, -1]]
            letters = whole[first:last] if first < last else flipped(whole[last:first])
            assert (len(record), alignment[row].replace("-", "")) == (len(whole), letters)
    return len(alignments)


def test_chains_are_one_to_one_and_the_backbone_wins(hirsch):
    write({"x": X}, Y)
    assert hirsch("compare", *FILES, "-o", "out.chain", "-o", "out.maf") == (0, "", "")
    found = lifted(X, Y)
    assert len(found) == 11_000 - 10 - 100
    assert [found[at][0] for at in (800, 2500, 6800, 6400)] == ["one", "one", "two", "one"]
    assert paragraphs(X, Y) == len(rows(hirsch("compare", *FILES, "--format", "paf").out)) == 5


def test_blocks_that_abut_are_one_chain(hirsch):
    y = {"y": X[:6000] + dna(25_000, 1) + X[6000:]}
    write({"x": X}, y)
    hirsch("compare", *FILES, "-o", "out.chain", "-o", "out.paf")
    assert len(rows(Path("out.paf").read_text())) == 2
    assert (Path("out.chain").read_text().count("chain"), len(lifted(X, y))) == (1, len(X))


@pytest.mark.parametrize(
    ("y", "flags", "parts", "letters"),
    [
        (flipped(X[700:900] + X[905:1000] + X[:700]), "--circular", 2, 995),
        (flipped(X[900:1000] + X[:200]), "--circular --mode infix", 2, 300),
        ("GG" + X[300:500], "--mode local --x-region x:201-900 --y-region y:13-202", 1, 190),
    ],
    ids=["rotated", "over the origin", "regions"],
)
def test_align_writes_them_too(hirsch, y, flags, parts, letters):
    write({"x": X[:1000]}, {"y": y})
    options = "--preset", "dna", "--strand", "auto", *flags.split()
    assert hirsch("align", *FILES, *options, "-o", "out.chain", "-o", "out.maf").status == 0
    assert len(lifted(X[:1000], {"y": y})) == letters
    assert paragraphs(X[:1000], {"y": y}) == parts


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("flags", ["--mode infix", "--mode global"])
def test_the_quality_of_a_call_is_that_of_the_reads_letters(hirsch, step, flags):
    """The read passes the origin. Its extra A is shifted left, away from the poor letter."""
    x = X[:100] + "CAAAAG" + X[106:300]
    read = changed(x, 50, 250)
    read = read[200:] + read[:105] + "A" + read[105:200]
    qualities = ["I"] * len(read)
    qualities[50], qualities[150], qualities[205] = "5", "+", "$"
    write({"x": x}, {})
    letters = read if step == 1 else flipped(read)
    Path("y.fa").write_text(f"@read\n{letters}\n+\n{''.join(qualities)[::step]}\n")
    options = f"--preset genome --circular --strand auto --format vcf {flags}".split()
    calls = rows(hirsch("align", *FILES, *options).out)
    assert [(row[1], row[5]) for row in calls] == [("51", "10"), ("101", "3"), ("251", "20")]


def test_maf_refuses_signs_that_would_break_a_row(hirsch):
    assert "has ' '" in hirsch("align", "--text", "to be!", "to see", "--format", "maf").err


def test_bed_has_what_one_place_covers_less_runs_of_n(hirsch):
    x = {"x": X[:8000] + "N" * 20 + X[8020:], "#z": dna(900, 2)}
    write(
        x, Y | {"two": flipped(X[6500:9000] + X[9100:10_000] + "N" * 30 + X[10_030:]), "z": x["#z"]}
    )
    hirsch("compare", *FILES, "-o", "out.bed")
    spans = [(0, 500), (1200, 6500), (7000, 8000), (8020, 10_000), (10_030, 12_000)]
    expected = "".join(f"x\t{start}\t{end}\n" for start, end in spans) + "_z\t0\t900\n"
    assert (
        Path("out.bed").read_text() == run_quietly("bedtools", "merge", "-i", "out.bed") == expected
    )


@pytest.mark.parametrize("strand", "+-")
def test_a_call_says_where_it_is_in_y(hirsch, strand):
    """As in `paftools call`: the first new letter, or the one after a deletion."""
    x = X[:1000] + "AC" + X[1002:2000] + "GCCT" + X[2004:3000]
    y = changed(x[:1001], 500) + "GGT" + x[1001:2001] + x[2003:]
    write({"x": x}, {"pad": dna(77, 1), "a;b=c": y if strand == "+" else flipped(y)})
    hirsch("compare", *FILES, "-o", "out.vcf")
    found = run_quietly("bcftools", "query", "-f", "%QNAME %QSTRAND %QSTART\n", "out.vcf")
    starts = [501, 1002, 2005] if strand == "+" else [len(y) - n for n in (500, 1003, 2003)]
    assert found.splitlines() == [f"a%3Bb%3Dc {strand} {start}" for start in starts]


@pytest.mark.parametrize("turn", [str, flipped])
def test_a_call_at_the_very_end_of_a_contig_is_imprecise(hirsch, turn):
    write({"x": X[:3000]}, {"y": turn(changed(X, 0, 3, 1500, 1999)[:2000])})
    hirsch("compare", *FILES, "-o", "out.vcf", "-o", "out.bed")
    calls = {int(row[1]) - 1: row[6] for row in rows(Path("out.vcf").read_text())}
    assert calls == {0: "PASS", 3: "PASS", 1500: "PASS", 1999: "imprecise"}
    assert Path("out.bed").read_text() == "x\t0\t1999\n"


def test_letters_left_over_by_a_transposition_are_imprecise(hirsch):
    y = X[:3000] + X[4000:9000] + X[3300:4000] + X[9000:]
    write({"x": X}, {"y": y})
    [call] = rows(hirsch("compare", *FILES, "--format", "vcf").out)
    assert (len(call[3]) - len(call[4]), call[6]) == (pytest.approx(300, abs=8), "imprecise")


def test_an_inversion_at_letter_one_says_that_it_starts_there(hirsch):
    def with_inversion(*args):
        event = Rearrangement("inversion", Region("x", 0, 700), Region("y", 0, 700), "-", None)
        return real(*args)._replace(rearrangements=(event,))

    real = blocks.find_blocks
    write({"w": dna(300, 1), "x": X[:2000]}, {"y": flipped(X[:700]) + X[700:2000]})
    with mock.patch("hirsch.comparing.pipeline.find_blocks", with_inversion):
        hirsch("compare", *FILES, "-o", "out.vcf")
    [call] = rows(run_quietly("bcftools", "norm", "-ce", "-f", "x.fa", "out.vcf", quiet=False))
    assert call[:2] + call[3:5] == ["x", "1", X[0], "<INV>"]
    assert call[7].startswith("SVTYPE=INV;END=700;CIPOS=-1,0;")


def lift_gff(features):
    lines = (f"{name}\t.\tgene\t{start}\t{end}\t.\t+\t.\tID=g\n" for name, start, end in features)
    Path("a.gff.gz").write_bytes(gzip.compress("".join(lines).encode()))
    script = Path(__file__).parents[2] / "docs/lift_gff.py"
    return subprocess.run(
        [sys.executable, script, "out.chain", "a.gff.gz"], capture_output=True, text=True
    )


@pytest.mark.parametrize(("turn", "expected"), [(str, (101, 1003)), (flipped, (1003, 1905))])
def test_a_gene_that_ends_in_a_shortened_run_of_a_is_lifted(hirsch, turn, expected):
    write(
        {"x": X[:1000] + "CTAAAAG" + X[1000:1999]}, {"y": turn(X[:1000] + "CTAAAG" + X[1000:1999])}
    )
    hirsch("compare", *FILES, "-o", "out.chain")
    done = lift_gff([("x", 101, end) for end in (1003, 1004, 1005, 1006)])
    assert done.stderr == "# 4 lifted, 0 set aside\n"
    assert expected in [(int(row[3]), int(row[4])) for row in rows(done.stdout)]
    done = lift_gff([("another name", 101, 1003)])
    assert (done.returncode, "none was lifted" in done.stderr) == (1, True)


def test_an_annotation_is_neither_read_nor_written_in_silence(hirsch):
    write({"x": X}, Y)
    assert "no format has the ending of new.gff" in hirsch("compare", *FILES, "-o", "new.gff").err
    for head in "", "##gff-version 3\n":
        Path("a.gff").write_text(head + "x\t.\tgene\t1\t9\t.\t+\t.\tID=g\n")
        assert "a.gff is a GFF or GTF file" in hirsch("compare", *FILES, "a.gff").err
