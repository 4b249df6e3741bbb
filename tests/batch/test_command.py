import csv
import io
import itertools
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from Bio import Align

from hirsch.cli.batch_output import OFFERED
from hirsch.cli.main import main
from hirsch.kernels import kernel
from hirsch.resources.budget import parse_size
from tests.batch.samples import family, related_pairs, write_fasta
from tests.cli.running import run_measured, spawn

BIOPYTHON = Align.PairwiseAligner(match_score=0, mismatch_score=-1, gap_score=-2)


def rows(text):
    return list(csv.DictReader(io.StringIO(text), delimiter="\t"))


def test_the_three_pairings(batch):
    xs, ys = family(4, 60, 0.2), {f"q{name}": y for name, y in family(4, 50, 0.2, 2).items()}
    files = write_fasta("x.fa", xs), write_fasta("y.fa", ys)
    for arguments, names in [
        (files[:1], itertools.combinations(xs, 2)),
        (files, itertools.product(xs, ys)),
        ((*files, "--paired"), zip(xs, ys, strict=True)),
    ]:
        status, out, err = batch(*arguments)
        found = [(row["x_name"], row["y_name"], int(row["score"])) for row in rows(out)]
        assert found == [(a, b, BIOPYTHON.score(xs[a], (xs | ys)[b])) for a, b in names]
        assert (status, err) == (0, "")


@pytest.mark.parametrize("name", OFFERED)
def test_threads_do_not_change_a_byte(batch, strains, name):
    one, two = (batch(strains, "--format", name, "--threads", count) for count in (1, 2))
    assert one == two
    assert one[0] == 0
    assert one[1].count("\n") > 12


@pytest.mark.parametrize(("name", "single"), [("jsonl", "json"), ("paf", "paf"), ("sam", "sam")])
def test_a_pair_is_written_as_align_writes_it(batch, capsys, name, single):
    write_fasta("two.fa", family(2, 200, 0.1))
    flags = ["--preset", "dna", "--mode", "semiglobal", "--strand", "-", "--ties", "diagonal"]
    assert batch("two.fa", *flags, "-o", f"out.{name}")[0] == 0
    assert main(["align", "two.fa", *flags, "--format", single]) == 0
    written = Path(f"out.{name}").read_text()
    assert re.sub("@SQ\tSN:s1.*\n", "", written) == capsys.readouterr().out


def test_tsv_has_the_figures_of_jsonl(batch):
    write_fasta("x.fa", family(3, 80, 0.2))
    flags = "x.fa", "--preset", "dna", "--mode", "local", "--gap", "1.5"
    objects = [json.loads(line) for line in batch(*flags, "--format", "jsonl")[1].splitlines()]
    assert len(objects) == 3
    for row, expected in zip(rows(batch(*flags)[1]), objects, strict=True):
        assert float(row.pop("identity")) == pytest.approx(expected.pop("identity"), abs=1e-6)
        assert expected.pop("ambiguous") == 0
        assert row == {key: str(value) for key, value in expected.items() if key != "cigar"}


def test_names_stay_text_in_a_spreadsheet(batch):
    names = ["=1+1", "+x", "-x", "@x", '"=1"', "'x", "\N{FULLWIDTH EQUALS SIGN}1"]
    write_fasta("x.fa", dict.fromkeys([*names, "a=1"], "ACGT"))
    found = rows(batch("x.fa", "x.fa", "--paired")[1])
    expected = [f"'{name}" for name in names] + ["a=1"]
    assert [row["x_name"] for row in found] == [row["y_name"] for row in found] == expected


def test_phylip_is_a_square_of_costs_found_without_paths(batch, monkeypatch):
    names = ["a", "a_name_of_some_length", *"bcd"]
    records = dict(zip(names, family(5, 90, 0.2).values(), strict=True))
    write_fasta("x.fa", records)
    monkeypatch.setattr("hirsch.aligning.pair.unrolled", None)  # every alignment calls it
    assert batch("x.fa", "--strand", "auto", "-o", "x.phy")[0] == 0
    count, *lines = Path("x.phy").read_text().splitlines()
    assert count == "5"
    assert lines[0].startswith("a          0 ")
    assert [line.split() for line in lines] == [
        [name, *(str(-int(BIOPYTHON.score(x, y))) for y in records.values())]
        for name, x in records.items()
    ]


@pytest.mark.skipif(not shutil.which("samtools"), reason="needs samtools")
def test_samtools_reads_the_sam(batch, strains):
    sam = batch(strains, "--format", "sam")[1]
    done = subprocess.run(["samtools", "view", "-c"], input=sam, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("66\n", "")


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("flags", [["--matrix", "NUC.4.4"], ["--format", "sam"]])
def test_a_bad_pair_is_named_and_the_rest_go_on(batch, threads, flags):
    write_fasta("x.fa", {"ref": "ACGTACGT"})
    write_fasta("y.fa", {"first": "ACGT", "odd": "ACQT", "last": "CGTA"})
    status, out, err = batch("x.fa", "y.fa", *flags, "--threads", threads)
    assert status == 2
    assert re.findall("first|odd|last", out) == ["first", "last"]
    assert re.search("ref against odd: .*'Q'", err)
    assert "1 of 3 pairs failed" in err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("twice.fa", "records 1 and 3 are both named 'a'"),
        ("x.fa twice.fa", "twice.fa: records 1 and 3"),
        ("alike.fa --format sam", "both written in this format as 'a_1'"),
        ("one.fa", "makes no pair"),
        ("x.fa --paired", "give Y too"),
        ("x.fa one.fa --paired", "x.fa has 2 and one.fa has 1"),
        ("- -", "only one of X and Y"),
        ("missing.fa", "missing.fa"),
        ("x.fa --mode local", "--preset dna"),
        ("x.fa x.fa --format phylip", "one file"),
        ("x.fa --format phylip --preset dna", "reward"),
        ("x.fa --format phylip --mode infix", "--mode global"),
        ("x.fa -o x.fa", "also an input"),
        ("x.fa -o nowhere/out.tsv", "cannot write nowhere/out.tsv"),
        ("x.fa -o out.tsv.xz", "end the name in .gz"),
        ("x.fa -o out.vcf", "does not write .vcf files"),
        ("x.fa --cs", "--cs belongs to PAF"),
        ("x.fa --scheduler=", "is empty"),
    ],
)
def test_refusals_leave_nothing_behind(batch, arguments, cause):
    write_fasta("x.fa", {"a": "ACGT", "b": "AGT"})
    write_fasta("one.fa", {"a": "ACGT"})
    write_fasta("alike.fa", {"a,1": "ACGT", "a(1": "AGT"})
    write_fasta("twice.fa", [("a", "ACGT"), ("b", "AGT"), ("a", "AC")])
    before = {path: path.read_bytes() for path in Path().iterdir()}
    status, out, err = batch("-o", "out", *arguments.split())
    assert (status, out) == (2, "")
    assert cause in err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_refusal_names_a_budget_that_holds_on_many_threads(batch):
    write_fasta("x.fa", family(4, 30_000, 0.002))
    arguments = ["batch", "x.fa", "--threads", "6", "--memory"]
    refused = run_measured(*arguments, "10M")
    assert (refused.status, refused.out) == (3, "")
    enough = re.search(r"allow at least (\w+)", refused.err)[1]
    done = run_measured(*arguments, enough)
    assert done[:3] == batch("x.fa")
    assert done.peak <= parse_size(enough)


def test_what_one_thread_frees_serves_the_next(batch):
    """Lower case makes the engine copy the letters, on the thread of each pair."""
    if kernel().name == "numpy":
        pytest.skip("too long for the NumPy kernel")
    pairs = list(related_pairs([1_000_000, 900_000, 800_000] * 3 + [4_000_000], rate=0.0005))
    write_fasta("x.fa", enumerate(x.lower() for x, _ in pairs))
    write_fasta("y.fa", enumerate(y.lower() for _, y in pairs))
    done = run_measured("batch", "x.fa", "y.fa", "--paired", "--threads", 8, "--memory", "72M")
    assert (done.status, len(rows(done.out))) == (0, len(pairs))
    assert done.peak <= parse_size("72M")


def test_reads_a_pipe(batch, strains):
    with spawn("batch", "-", stdin=subprocess.PIPE) as run:
        assert run.communicate(Path(strains).read_text()) == batch(strains)[1:]


def test_a_missing_dask_says_how_to_install_it(batch, strains, monkeypatch):
    monkeypatch.setitem(sys.modules, "hirsch.batch.cluster", None)
    status, _, err = batch(strains, "--scheduler", "tcp://127.0.0.1:0")
    assert status == 2
    assert "[cluster]" in err


def test_codes_get_one_hint_until_they_are_honoured(batch):
    write_fasta("x.fa", {"a": "ACGTAC", "b": "ACGTAC", "c": "ACNNAC"})
    assert batch("x.fa")[2].count("try --iupac") == 1
    _, out, err = batch("x.fa", "--iupac")
    found = [(row["cost"], row["identity"], row["ambiguous"]) for row in rows(out)]
    assert (found, err) == ([("0", "1.000000", count) for count in "022"], "")
