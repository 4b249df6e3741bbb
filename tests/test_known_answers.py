"""Scores that other people and programs found, on real sequences."""

import csv
import json
import re
from pathlib import Path

import pytest

import hirsch
from hirsch import Scoring
from hirsch.cli.main import main
from tests.cases import KERNELS, METHODS, forced
from tests.oracles import score_of_cigar

ROOT = Path(__file__).parent.parent
DNA = {"match": 2, "mismatch": 4, "gap_open": 4, "gap": 2}
PROTEIN = {"matrix": "BLOSUM62", "gap_open": 11, "gap": 1}
TWO_PIECE = {"mismatch": 4, "gap_open": (6, 24), "gap": (2, 1)}

LONG_SCORINGS = [{"gap": 1}, {}, {"mismatch": 4, "gap_open": 6, "gap": 2}]
LONG_SCORINGS += [{"mismatch": 4, "gap_open": (6, 24), "gap": (2, 1)}]
LONG_PAIRS = {
    ("MT-human", "MT-orang"): [3315, 4439, 11548, 10534],
    ("LPA-HG002.0", "LPA-HG002.1"): [56959, 113503, 115772, 59611],
    ("ONT-seq1-a", "ONT-seq1-b"): [39743, 70494, 181326, 171291],
}


def expected_in(folder):
    with open(folder / "expected.tsv") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def long_pair(shared_data, names):
    return [hirsch.read(shared_data / "long" / f"{name}.fa.gz")[0] for name in names]


def check_cost(x, y, scoring, cost):
    found = hirsch.align(x, y, Scoring(**scoring))
    assert found.cost == cost
    assert score_of_cigar(x.upper(), y.upper(), found.cigar, **scoring) == -cost


def records_in(*files):
    return [str(record) for file in files for record in hirsch.read(ROOT / "data" / file)]


@pytest.fixture(params=METHODS)
def _each_method(request):
    with forced(KERNELS[0], request.param):
        yield


@pytest.fixture(scope="module")
def pylori_starts():
    return [each[:30_000] for each in records_in("H_pylori_G27.fa.gz", "H_pylori_SJM180.fa.gz")]


@pytest.mark.usefixtures("_each_method")
@pytest.mark.parametrize(
    ("files", "scoring", "mode", "score"),
    [
        pytest.param("genes.fa", {}, "global", -21, id="Biopython, course"),
        pytest.param("genes.fa", DNA, "global", 160, id="Biopython, dna"),
        pytest.param("proteins.fa", PROTEIN, "global", 81, id="Biopython, protein"),
        pytest.param("proteins.fa", PROTEIN, "local", 112, id="Biopython, local"),
        pytest.param("plasmid_a.fa plasmid_b.fa", {"gap": 1}, "global", -2048, id="Edlib"),
    ],
)
def test_the_examples(files, scoring, mode, score):
    assert hirsch.align(*records_in(*files.split()), Scoring(**scoring), mode=mode).score == score


@pytest.mark.parametrize(
    ("scoring", "mode", "score"),
    [
        pytest.param({"gap": 1}, "global", -2356, id="Edlib"),
        pytest.param({}, "global", -3257, id="parasail, course"),
        pytest.param(DNA, "global", 47948, id="parasail, dna"),
        pytest.param(DNA, "semiglobal", 48256, id="parasail, semiglobal"),
        pytest.param(DNA, "local", 48256, id="parasail, local"),
        pytest.param(TWO_PIECE, "global", -8005, id="WFA"),
    ],
)
def test_the_starts_of_two_genomes(pylori_starts, scoring, mode, score):
    x, y = pylori_starts
    found = hirsch.align(x, y, Scoring(**scoring), mode=mode)
    covered = x[found.x_start : found.x_end], y[found.y_start : found.y_end]
    assert found.score == score_of_cigar(*covered, found.cigar, **scoring) == score


def test_a_piece_of_one_genome_in_the_other(pylori_starts):
    x, y = pylori_starts
    assert hirsch.distance(x, y[10_000:12_000], Scoring(gap=1), mode="infix") == 88  # by Edlib


def test_the_readmes_first_command(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    command = re.search(r"hirsch (align .*)", Path("README.md").read_text(encoding="utf-8"))[1]
    assert main(command.split()) == 0
    assert "\ncost 459809 " in capsys.readouterr().out  # by BiWFA


@pytest.mark.usefixtures("_each_method")
def test_small_cases(shared_data):
    cases = json.loads((shared_data / "cases.json").read_text(encoding="utf-8"))
    assert len(cases) == 32
    for case in cases:
        name, mode, ties = case.pop("name"), case.pop("mode"), case.pop("ties")
        arguments = case.pop("x"), case.pop("y"), Scoring(**case.pop("scoring"))
        mid_row = case.pop("mid_row", None)
        found = hirsch.align(*arguments, mode=mode, ties=ties)
        assert {key: getattr(found, key) for key in case} == case, name
        assert mid_row in (None, found.rows()[1]), name
        assert hirsch.distance(*arguments, mode=mode) == -case["score"], name


def test_course(shared_data):
    rows = expected_in(shared_data / "course")
    assert len(rows) == 33
    for row in rows:
        x, y = (shared_data / "course" / row["file"]).read_text().split()
        check_cost(x, y, {}, int(row["distance"]))


def test_blosum50(shared_data, both_paths):
    folder = shared_data / "blosum"
    affine = Scoring(matrix="BLOSUM50", gap_open=9, gap=1)
    rows = expected_in(folder)
    assert len(rows) == 3
    for row in rows:
        x, y = (folder / row["file"]).read_text().split()
        assert len(hirsch.lcs(x, y)) == int(row["lcs"])
        for mode, scoring in (
            ("global", Scoring(matrix="BLOSUM50", gap=5)),
            ("global", Scoring(matrix=folder / "blosum50-with-gaps.tsv")),
            ("semiglobal", affine),
            ("local", affine),
        ):
            assert hirsch.align(x, y, scoring, mode=mode).score == int(row[mode])


@pytest.mark.parametrize(
    ("mode", "gap_open", "gap", "score"),
    [("semiglobal", 9.5, 0.5, 59247.5), ("local", 9.5, 0.5, 59247.5), ("global", 12, 4, 54499)],
    ids=["needle", "water", "stretcher"],
)
def test_emboss_on_mitochondria(shared_data, mode, gap_open, gap, score):
    x, y = long_pair(shared_data, ("MT-human", "MT-orang"))
    scoring = Scoring(matrix="NUC.4.4", gap_open=gap_open, gap=gap)
    assert hirsch.align(x, y, scoring, mode=mode).score == score


@pytest.mark.parametrize("names", LONG_PAIRS, ids=["mitochondria", "LPA", "nanopore"])
@pytest.mark.parametrize("column", range(4), ids=["edit", "course", "affine", "two-piece"])
def test_long_pairs(shared_data, names, column):
    x, y = map(str, long_pair(shared_data, names))
    check_cost(x, y, LONG_SCORINGS[column], LONG_PAIRS[names][column])
