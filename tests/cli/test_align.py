import json
import re
from pathlib import Path

import pytest

from hirsch import read
from hirsch.cli import job
from hirsch.cli.align import OFFERED
from tests.paths import other_strand
from tests.programs import check_sam, consensus

DATA = Path(__file__).parents[2] / "data"
PLASMIDS = DATA / "plasmid_a.fa", DATA / "plasmid_b.fa"
ORIENT = "--strand", "auto", "--circular"


@pytest.fixture
def aligned(hirsch):
    def aligned(*args, **more):
        status, out, err = hirsch("align", *args, "--format", "json", **more)
        assert status == 0, err
        return json.loads(out)

    return aligned


def test_every_way_to_give_the_pair(aligned):
    Path("x").write_text("AACAGTTACC\n")
    Path("y").write_text("TAAGGTCA\n")
    Path("both").write_text(text := "AACAGTTACC\nTAAGGTCA\n")
    expected = aligned("--text", *text.split())
    assert expected["cost"] == 7
    assert aligned("both") == aligned("x", "--gap", 2, "y") == expected
    assert aligned(stdin=text) == aligned("x", "-", stdin="TAAGGTCA") == expected


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("--text AAA AA", {"cigar": "1D2="}),
        ("--text AAA AA --ties diagonal --threads 1", {"cigar": "2=1D"}),
        ("--text acgt ACGT --case-sensitive", {"cigar": "4X"}),
        ("--text ACGT AT --gap 0.25 --gap-open 1", {"cost": 1.5}),
        ("--text TTACGTT ACG --mode infix", {"cost": 0, "x_start": 2, "x_end": 5}),
        ("--text TTACGTT CCACGCC --mode local --preset dna", {"score": 6, "y_start": 2}),
        ("--text ACGT ACGT --preset dna --matrix NUC.4.4", {"score": 20}),
        ("--text AACG CGTT --strand -", {"cost": 0, "strand": "-"}),
        ("--text TTTACG ACGCC --x-region x:4-6 --y-region y:1-3", {"cost": 0, "x_start": 3}),
    ],
)
def test_flags_reach_the_aligner(aligned, flags, expected):
    assert aligned(*flags.split()).items() >= expected.items()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--text A C more.fa", "leave out 'more.fa'"),
        ("--text A C --mode local", "--preset dna"),
        ("--text A C --threads 0", "1 or more"),
        ("--text A C --memory lots", "not a memory size"),
        ("--text A C --format paf --full", "--full applies only to the view"),
        ("--text MKL MKV --format sam", "only DNA and RNA"),
        ("missing.fa", "missing.fa"),
        ("missing.fa -o nowhere/out.paf", "cannot write nowhere/out.paf"),
    ],
)
def test_bad_options_give_one_message_and_no_output(hirsch, flags, message):
    status, out, err = hirsch("align", *flags.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


@pytest.mark.parametrize("name", OFFERED)
def test_the_ending_picks_the_format_unless_told(hirsch, name):
    pair = "align", DATA / "genes.fa"
    expected = hirsch(*pair, "--format", name).out
    assert hirsch(*pair, "-o", f"out.{name.upper()}")[:2] == (0, "")
    hirsch(*pair, "--format", name, "-o", "told.paf")
    assert Path(f"out.{name.upper()}").read_text() == Path("told.paf").read_text() == expected != ""


@pytest.mark.parametrize("name", OFFERED)
def test_a_header_does_nothing_in_any_output(hirsch, name):
    text = ">{}\nACGT\n>{}\nAGT\n".format
    plain = hirsch("align", "--format", name, stdin=text("a", "b")).out
    status, out, _ = hirsch("align", "--format", name, stdin=text("[b]\x1b[2J,<i>", "@\x07\x9b\tc"))
    assert status == 0
    assert out.replace("\t", "").replace("\n", "").isprintable()
    assert (out.count("\t"), out.count("\n")) == (plain.count("\t"), plain.count("\n"))


def test_an_input_is_not_overwritten(hirsch):
    Path("pair.fa").write_text(text := ">a\nAC\n>b\nAG\n")
    assert hirsch("align", "pair.fa", "-o", "./pair.fa").status == 2
    assert Path("pair.fa").read_text() == text


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        ("ACGU acgt", "every U against a T is a mismatch: try --iupac"),
        (
            "ACGTACGT ACnnACYT --preset dna",
            "codes are scored as plain letters: try --iupac",
        ),
        ("ACGU ACNU", "try --iupac, or --preset genome for variants"),
        ("ACGT AGT --format vcf", "many variants: try --preset genome"),
        ("ACGT AGT --format vcf --preset dna", None),
        ("ACGU ACNT --format vcf --preset genome", None),
        ("ACGU ACNT --iupac", None),
        ("ACGU ACNT --matrix NUC.4.4", None),
        ("ACGU ACNT --case-sensitive", None),
        ("ACGU ACU", None),
        ("banana bandana", None),
        ("ADCRGHC ADCRGNR", None),
        ("ACGTACGTN ACGTACGTL", None),
    ],
)
def test_hints_on_the_scoring(hirsch, arguments, hint):
    status, _, err = hirsch("align", "--text", *arguments.split())
    assert (status, err.count("\n")) == (0, bool(hint))
    assert (hint or "") in err


def test_the_other_strand_gives_a_hint_until_it_is_asked_for(hirsch):
    assert re.fullmatch(r"hirsch: hint: .*--strand.*\n", hirsch("distance", *PLASMIDS).err)
    status, out, err = hirsch("align", *PLASMIDS, *ORIENT)
    assert (status, err) == (0, "")
    assert "reverse strand, rotated by 2,425" in out
    assert f"cost {4 + 2 * (120 + 45)} " in out


def test_samtools_and_bcftools_take_a_reverse_rotated_result(hirsch, tmp_path):
    (x := tmp_path / "x.fa").write_text(PLASMIDS[0].read_text())
    for name in "out.sam", "out.vcf.gz":
        assert hirsch("align", *PLASMIDS, *ORIENT, "-o", name).status == 0
    check_sam(tmp_path / "out.sam", x)
    y = other_strand(str(read(PLASMIDS[1])[0]))
    assert consensus(tmp_path / "out.vcf.gz", x) == y[2425:] + y[:2425]


def test_distance_prints_the_cost_alone(hirsch):
    assert hirsch("distance", "--text", "kitten", "sitting", "--preset", "edit") == (0, "3\n", "")
    assert hirsch("distance", "--text", "AC", "AC", "--preset", "dna").out == "-4\n"


def test_lcs_prints_the_length_and_the_letters(hirsch):
    assert hirsch("lcs", "--text", "AGGTAB", "gxtxayb").out == "4\nGTAB\n"
    assert hirsch("lcs", "--text", "AGGTAB", "gxtxayb", "--case-sensitive").out == "0\n\n"


def test_stats_go_to_stderr(hirsch):
    _, out, err = hirsch("distance", DATA / "genes.fa", "--stats", "--threads", 1)
    assert out == hirsch("distance", DATA / "genes.fa").out
    assert re.fullmatch(
        r"time +[\d.]+ s\npeak memory +[1-9][\d.]+ MiB\n"
        r"cells +[1-9][\d,]*, [\d.]+% of the matrix\nkernel +\w+\nthreads +1\n",
        err,
    )


def test_what_the_hint_leaves_behind_does_not_break_a_budget_that_was_named(hirsch, monkeypatch):
    pair, left_behind = ("distance", DATA / "genes.fa", "--memory"), []
    least = re.search(r"at least (\d+[MG])", hirsch(*pair, "10M").err)[1]
    monkeypatch.setattr(job, "hint", lambda *_, **__: left_behind.append(b"A" * (40 << 20)))
    assert (hirsch(*pair, least).status, len(left_behind)) == (0, 1)


def test_swapped_sequences_get_a_hint(hirsch):
    short, long = "GATTACA", "CCGATTACATTGGCCAAT"
    for command, right in (
        (["align", "--mode", "infix"], [long, short]),
        (["search"], [short, long]),
    ):
        assert "swapped" in hirsch(*command, "--text", *reversed(right)).err
        assert "swapped" not in hirsch(*command, "--text", *right).err


def test_records_of_one_name_must_be_renamed_before_one_can_be_chosen(hirsch):
    Path("x.fa").write_text(">x\nACGT\n")
    Path("y.fa").write_text(">a\nACGT\n>a\nAGT\n")
    assert "once the records named a have different names" in hirsch("align", "x.fa", "y.fa").err
