"""`matrix`, `trace` and the assignments' formats of `align`, as a student runs them."""

import csv
import gzip
import hashlib
import json
import random
import re
import sys

import pytest

from tests.cli.running import run_measured, spawn

SHA256 = {
    "stx1230": "2ee73c5405745ae23a50291b6605daef1977df9cecf07e3debeb25bd6139e5cd",
    "ftsa1272": "23322875a1f134a4f2a5cd0c4ef3196a63fd7e80ee4bbe5b32ce792113e1d90c",
}


@pytest.fixture
def said(hirsch):
    """Gives stdout or, where a failure is expected, stderr."""

    def run(*args, status=0):
        outcome = hirsch(*args)
        assert outcome.status == status, outcome.err
        assert not (status and outcome.out)
        return outcome.err if status else outcome.out

    return run


def test_the_courses_matrices_come_out_byte_for_byte(said, shared_data):
    files = list((shared_data / "course").glob("*.mat"))
    assert len(files) == 15
    for file in files:
        assert said("matrix", file.with_suffix(".txt")).encode() == file.read_bytes()
    for name, digest in SHA256.items():
        text = said("matrix", shared_data / "course" / f"{name}.txt")
        assert hashlib.sha256(text.encode()).hexdigest() == digest


def test_trace_and_pairs_print_the_same_columns(said, shared_data, tmp_path):
    course, saved = shared_data / "course", tmp_path / "saved.mat"
    rows = csv.DictReader((course / "expected.tsv").read_text().splitlines(), delimiter="\t")
    small = [row for row in rows if (course / row["file"]).stat().st_size < 5000]
    assert len(small) == 17
    for row in small:
        said("matrix", course / row["file"], "-o", saved)
        for ties in ("gaps", "diagonal"):
            traced = said("trace", saved, "--ties", ties)
            assert traced.startswith(f"{row['distance']}\n")
            paired = said("align", course / row["file"], "--format", "pairs", "--ties", ties)
            assert paired == f"Edit distance = {traced}"


@pytest.mark.parametrize(
    "flags", ["--preset dna", "--preset protein", "--match 0.5 --gap 0.3 --ties diagonal"]
)
def test_trace_and_pairs_agree_under_any_scoring(said, tmp_path, flags):
    rng = random.Random(flags)
    pair = ["--text", *("".join(rng.choices("ACGT", k=length)) for length in (90, 70))]
    said("matrix", *pair, *flags.split(), "-o", tmp_path / "saved.mat.gz")
    traced = said("trace", tmp_path / "saved.mat.gz", *flags.split())
    assert said("align", *pair, *flags.split(), "--format", "pairs") == f"Edit distance = {traced}"


def test_every_known_mid_row_comes_out(said, shared_data):
    cases = json.loads((shared_data / "cases.json").read_text())
    cases = [case for case in cases if "mid_row" in case]
    assert len(cases) == 9
    for case in cases:
        flags = [f"--{name}={value}" for name, value in case["scoring"].items()]
        text = said("align", "--text", case["x"], case["y"], *flags, "--format", "report")
        assert f"\nMid row: {case['mid_row']}\n" in text
        assert f"\nEdit distance: {-case['score']}\n" in text


def test_matrix_pipes_into_trace():
    with spawn("matrix", "--text", "CAT", "CT") as matrix:
        traced = spawn("trace", stdin=matrix.stdout).communicate()
    assert traced == ("2\nC C 0\nA - 2\nT T 0\n", "")


def test_a_terminal_gets_the_table_and_a_file_does_not(said, monkeypatch, tmp_path):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert "│" in said("matrix", "--text", "A", "C")
    said("matrix", "--text", "A", "C", "-o", tmp_path / "out")
    assert (tmp_path / "out").read_text() == "A\nC\n2 2\n  1   2\n  2   0\n"


@pytest.mark.parametrize(
    "data",
    [
        b"\xef\xbb\xbfA\r\nC\r\n2 2\r\n1 2\r\n2 0",
        "A\r\nC\r\n2 2\r\n1 2\r\n2 0\r\n".encode("utf-16"),
        gzip.compress(b"A\rC\r2 2\r1\t2\r2\t0\r"),
    ],
    ids=["notepad", "powershell", "gzip"],
)
def test_trace_reads_files_as_they_get_saved(said, tmp_path, data):
    (file := tmp_path / "mine.mat").write_bytes(data)
    assert said("trace", file) == "1\nA C 1\n"


@pytest.mark.parametrize("flags", ["", "--match 2 --mode local", "--preset dna --mode infix"])
def test_trace_reads_a_matrix_of_prefixes(said, flags):
    pair, flags = ["--text", "TTGATTACAT", "GATACA"], flags.split()
    said("matrix", *pair, *flags, "--layout", "prefix", "-o", "saved.mat")
    optimum, *columns = said("trace", "saved.mat", *flags, "--layout", "prefix").splitlines()
    found = json.loads(said("align", *pair, *flags, "--format", "json"))
    assert int(optimum) == abs(found["score"])
    assert sum(int(column.split()[2]) for column in columns) == -found["score"]


def test_trace_tells_one_layout_from_the_other(said):
    for made, read in ("prefix", "suffix"), ("suffix", "prefix"):
        said("matrix", "--text", "CAT", "CT", "--layout", made, "-o", "saved.mat")
        assert f"matrix of {made}es" in said("trace", "saved.mat", "--layout", read, status=2)


def test_trace_shows_the_working_of_a_wrong_local_score(said, tmp_path):
    (tmp_path / "mine.mat").write_text("AC\nA\n3 2\n0 0\n0 1\n0 -1\n")
    flags = ["--layout", "prefix", "--mode", "local", "--match", "1"]
    assert said("trace", "mine.mat", *flags, status=2).splitlines()[1:] == [
        "  = max(opt[1][0] - 1, opt[1][1] - 2, opt[2][0] - 2, 0)",
        "  = max(0 - 1, 1 - 2, 0 - 2, 0)",
        "Every other cell is right.",
    ]


def test_a_long_list_is_cut_short_and_says_so(hirsch):
    outcome = hirsch("matrix", "--text", "A" * 40, "A" * 20, "--all", "--limit", 2)
    assert outcome.out.startswith("137,846,528,820 optimal alignments, with edit distance 40\n")
    assert outcome.out.count("\n\n") == 2
    assert "--limit" in outcome.err


def test_a_wrong_matrix_leaves_no_output(said, tmp_path):
    (file := tmp_path / "mine.mat").write_text("A\nC\n2 2\n0 2\n2 0\n")
    error = said("trace", file, "-o", tmp_path / "out", status=2)
    assert "opt[0][0] is 0, but should be 1" in error
    assert list(tmp_path.iterdir()) == [file]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("matrix --text A C --mode local", "global alignment only"),
        ("trace --mode local", "use --layout prefix"),
        ("matrix --text A C --all -o a.mat", "only the matrix"),
        ("matrix --text A C --limit 2", "--all"),
        ("align --text A C --mode infix --format pairs", "cannot say where"),
        ("align --text A C --preset dna --format report", "gap-open"),
    ],
)
def test_what_a_format_cannot_express_is_refused(said, command, message):
    assert message in said(*command.split(), status=2)


def test_a_matrix_over_the_default_limit_is_refused(said):
    error = said("matrix", "--text", "A" * 50_000, "C" * 50_000, status=3)
    assert re.search(r"50,001 by 50,001 cells \(\d+M\).*hirsch align", error)


@pytest.mark.parametrize(
    "command",
    [
        "matrix wide",
        "matrix wide --format table",
        "matrix wide --layout prefix --format table",
        "trace wide.mat",
        "align long --format pairs",
        "align long --format report",
    ],
)
def test_the_budget_named_in_a_refusal_holds(said, tmp_path, command):
    (tmp_path / "wide").write_text(f"{'ACG' * 4}\n{'GATC' * 1500}\n")
    (tmp_path / "long").write_text(f"{'ACGT' * 100_000}\nGATC\n")
    said("matrix", "wide", "-o", "wide.mat")
    refused = run_measured(*command.split(), "--memory", "1M")
    enough = int(re.search(r"allow at least (\d+)M", refused.err)[1])
    done = run_measured(*command.split(), "--memory", f"{enough}M")
    assert (refused.status, done.status) == (3, 0)
    assert done.peak <= enough << 20
