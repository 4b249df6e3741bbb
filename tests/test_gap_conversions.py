"""The table in docs/scoring.md gives the scores that the programs themselves do."""

import random
import re
import shutil
import subprocess
from pathlib import Path

import pytest

import hirsch
from tests.cases import letters

PAGE = Path(__file__).parent.parent / "docs" / "scoring.md"

# Gaps of 1, 3 and 8 letters and one mismatch, between flanks that every program aligns in full.
A, B, C, D, E = (letters(random.Random(seed), 150) for seed in range(5))
X, Y = f"{A}T{B}{C}A{D}GATTACAG{E}", f"{A}{B}CAT{C}G{D}{E}"


def converted(program, **settings):
    """The gap arguments of a Scoring, by the page's formulas."""
    [row] = re.findall(rf"^\| {program} \|.*", PAGE.read_text(encoding="utf-8"), re.MULTILINE)
    cost, gap_open, gap = re.findall(r"`(.*?)`", row)
    gaps = {"gap_open": eval(gap_open, settings), "gap": eval(gap, settings)}
    for k in (1, 5):
        assert eval(cost, settings | {"k": k}) == gaps["gap_open"] + k * gaps["gap"]
    return gaps


def our_score(mode="global", **scoring):
    found = hirsch.align(X, Y, hirsch.Scoring(**scoring), mode=mode)
    assert (found.mismatches, found.deletions, found.insertions) == (1, 9, 3)
    return found.score


@pytest.fixture
def run(tmp_path):
    (tmp_path / "x.fa").write_text(f">x\n{X}\n")
    (tmp_path / "y.fa").write_text(f">y\n{Y}\n")

    def output_of(command):
        program, *_ = words = command.split()
        if shutil.which(program) is None:
            pytest.skip(f"{program} is not installed")
        return subprocess.check_output(words, cwd=tmp_path, text=True)

    return output_of


@pytest.mark.parametrize(
    ("program", "mode", "flags", "gapopen", "gapextend"),
    [
        ("needle", "semiglobal", "", 10, 0.5),
        ("water", "local", "-gapopen 13 -gapextend 1.5", 13, 1.5),
        ("stretcher", "global", "-gapopen 16 -gapextend 4", 16, 4),
    ],
)
def test_emboss(run, program, mode, flags, gapopen, gapextend):
    gaps = converted("EMBOSS", gapopen=gapopen, gapextend=gapextend)
    report = run(f"{program} x.fa y.fa {flags} -auto -stdout -aformat pair")
    assert our_score(mode, matrix="NUC.4.4", **gaps) == float(re.search("Score: (.*)", report)[1])


def test_biopython():
    settings = {"open_gap_score": -7, "extend_gap_score": -1.5}
    aligner = pytest.importorskip("Bio.Align").PairwiseAligner(
        match_score=2, mismatch_score=-3, **settings
    )
    gaps = converted("Biopython", **settings)
    assert our_score(match=2, mismatch=3, **gaps) == aligner.score(X, Y)


def test_parasail():
    parasail = pytest.importorskip("parasail")
    theirs = parasail.nw(X, Y, 7, 2, parasail.matrix_create("ACGT", 2, -3)).score
    assert our_score(match=2, mismatch=3, **converted("parasail", open=7, extend=2)) == theirs


def test_blast(run):
    table = run(
        "blastn -task blastn -subject x.fa -query y.fa -dust no "
        "-reward 1 -penalty -3 -gapopen 5 -gapextend 2"
    )
    theirs = int(re.search(r"bits \((\d+)\)", table)[1])
    gaps = converted("BLAST", gapopen=5, gapextend=2)
    assert our_score("local", match=1, mismatch=3, **gaps) == theirs


def test_minimap2(run):
    theirs = int(re.search(r"AS:i:(\d+)", run("minimap2 -c -A2 -B4 -O5 -E2 x.fa y.fa"))[1])
    assert our_score(match=2, mismatch=4, **converted("minimap2", O=5, E=2)) == theirs


def test_wfa():
    settings = {"gap_opening": 5, "gap_extension": 2}
    aligner = pytest.importorskip("pywfa").WavefrontAligner(
        X, span="end-to-end", mismatch=4, **settings
    )
    assert our_score(mismatch=4, **converted("WFA", **settings)) == aligner.wavefront_align(Y)
