import dataclasses
import os
import pickle
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from hirsch import InputError, Scoring, align, distance
from tests.cases import MODES


def test_presets():
    assert Scoring.preset("course") == Scoring() == Scoring(0, 1, 2, 0)
    assert Scoring.preset("edit") == Scoring(0, 1, 1, 0)
    assert Scoring.preset("dna") == Scoring(match=2, mismatch=4, gap_open=4, gap=2)
    assert Scoring.preset("protein") == Scoring(matrix="blosum62", gap_open=11, gap=1)
    with pytest.raises(InputError, match="'rna': choose from course, edit, dna, genome, protein"):
        Scoring.preset("rna")


def test_overrides_change_a_preset():
    assert Scoring.preset("genome", iupac=False) == Scoring(1, 9, [2, 1], [16, 41])
    with_matrix = Scoring(matrix="NUC.4.4", gap=(2, 1), gap_open=(16, 41))
    assert Scoring.preset("genome", matrix="NUC.4.4") == with_matrix


@pytest.mark.parametrize(
    ("x", "message"),
    [
        ("ACGE", "'E' at letter 4 of x is not an IUPAC code"),
        ("Aé", "'é' at letter 2 of x is not an IUPAC code"),
        (["A", "C"], "x is a list of tokens"),
    ],
)
def test_iupac_takes_only_dna_and_rna(x, message):
    with pytest.raises(InputError, match=message):
        align(x, "ACGT", Scoring(iupac=True))


@pytest.mark.parametrize("tenth", [0.1, np.float32(0.1), Decimal("0.1"), Fraction(1, 10)])
def test_decimals_are_exact(tenth, both_paths):
    assert distance("CAAA", "C", Scoring(gap=tenth)) == 0.3  # 3 * 0.1 is not


def test_a_score_is_an_int_unless_the_scoring_holds_a_decimal():
    assert repr(distance("AA", "A", Scoring(gap=2.0))) == "2"
    assert repr(distance("AA", "A", Scoring(mismatch=0.5))) == "2.0"
    assert repr(align("A", "A", Scoring(mismatch=0.5)).cost) == "0.0"


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"mismatch": -4}, "mismatch is -4, but .* without a sign: use 4"),
        ({"gap_open": -0.5}, "gap_open is -0.5, but .* use 0.5"),
        ({"gap": float("inf")}, "gap must be a finite number, not inf"),
        ({"gap": float("nan")}, "gap must be a finite number, not nan"),
        ({"gap": (2, 1)}, "give one value of each, or two of each"),
        ({"gap": (3, 2, 1), "gap_open": (1, 2, 3)}, "give one number, or two"),
        ({"gap": (2, -1), "gap_open": (1, 2)}, "gap is -1, but"),
        ({"iupac": True, "matrix": "NUC.4.4"}, "leave iupac unset"),
        ({"iupac": True, "case_sensitive": True}, "leave out case_sensitive"),
        ({"match": "2"}, "match must be a finite number, not '2'"),
        ({"match": True}, "match must be a finite number, not True"),
        ({"matrix": "PAM30", "match": 2}, "PAM30 scores every pair: leave match and mismatch"),
        ({"matrix": {"AA": 1, "A-": -3, "-A": -3}, "gap": 1}, "'-' row: leave gap unset"),
    ],
)
def test_bad_values_are_refused(values, message):
    with pytest.raises(InputError, match=message):
        Scoring(**values)


@pytest.mark.parametrize("mode", MODES)
def test_the_largest_values_are_exact_and_the_next_are_refused(mode):
    x, y = "ACGTACGT" * 4, "ACGTAGGT" * 4
    largest = 2**57 // (64 + 64) - 1
    scoring = Scoring(match=largest, mismatch=1, gap=largest, gap_open=largest)
    assert align(x, y, scoring, mode=mode).score == 28 * largest - 4
    with pytest.raises(InputError, match=r"could overflow on 64 letters.*use smaller values"):
        align(x, y, Scoring(match=largest + 1), mode=mode)


@pytest.mark.parametrize(
    "values", [{"gap": 1e300}, {"gap": 1e-300}, {"gap": 1 / 3}, {"matrix": {"AA": 2**70}}]
)
def test_no_score_overflows_in_silence(values):
    with pytest.raises(InputError, match=r"could overflow.*or fewer decimal places"):
        align("AAA", "AA", Scoring(**values))


def test_a_scoring_is_a_value():
    scores = {"AA": 1, "AC": -1, "CA": -2, "CC": 1}
    scoring = Scoring(matrix=scores)
    assert len({scoring, Scoring(matrix=dict(reversed(scores.items())))}) == 1
    assert scoring != Scoring(matrix=scores | {"AC": -2, "CA": -1})
    scores["AA"] = 9
    assert align("A", "A", scoring).score == 1
    assert align("AA", "A", dataclasses.replace(scoring, gap=5)).score == -4
    with pytest.raises(AttributeError):
        scoring.gap = 1


def test_a_pickle_equals_and_hashes_as_its_like_in_another_process():
    script = (
        "import pickle, sys, hirsch\n"
        "assert pickle.load(sys.stdin.buffer) in {hirsch.Scoring.preset('protein')}"
    )
    subprocess.run(
        [sys.executable, "-c", script],
        input=pickle.dumps(Scoring.preset("protein")),
        env=os.environ | {"PYTHONHASHSEED": "random"},
        check=True,
    )
