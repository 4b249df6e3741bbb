import pickle
import random
import re

import numpy as np
import pytest

from hirsch import InputError, Record, Scoring, align
from hirsch.paths import runs
from tests.cases import letters, mutated

DNA = Scoring.preset("dna")
EXAMPLES = {
    "short": lambda: align("AACAGTTACC", "TAAGGTCA"),
    "one run": lambda: align([1], [1]),
    "empty": lambda: align("AA", "CC", DNA, mode="local"),
    "turned": lambda: align(Record("a", "GATTACAGG"), "AATCCCTGT", strand="-", circular=True),
    "decimal": lambda: align("λμξ", "λξ", Scoring(gap=0.5)),
}


def test_attributes():
    found = align("TTTGATTACAGGCATGCA", "CCGATCACAGCATTGCA", Scoring(match=3), mode="local")
    assert found.rows() == ("GATTACAGGCA-TGCA", "||| |||-|||-||||", "GATCACA-GCATTGCA")
    assert (found.score, found.cost, found.cigar) == (34, -34, "3=1X3=1D3=1I4=")
    assert (found.x_start, found.x_end, found.y_start, found.y_end) == (3, 18, 2, 17)
    assert (found.matches, found.mismatches, found.deletions, found.insertions) == (13, 1, 1, 1)
    assert (found.length, found.identity, found.strand, found.rotation) == (16, 13 / 16, "+", 0)


def test_an_empty_alignment_is_an_ordinary_one():
    found = EXAMPLES["empty"]()
    assert (found.score, found.cigar, found.identity, found.rows()) == (0, "", 0, ("", "", ""))


def test_positions_refer_to_the_whole_record():
    x, y = Record("a", "TTGATTACA", before=100), Record("b", "TGTAATCGGG", before=20, after=7)
    found = align(x, y, DNA, mode="local", strand="-")
    assert (found.x_start, found.x_end, found.y_start, found.y_end) == (102, 109, 20, 27)


@pytest.mark.parametrize("name", ["score", "cigar", "x_start", "anything"])
def test_it_is_immutable(name):
    with pytest.raises(AttributeError):
        setattr(align("A", "A"), name, 1)


@pytest.mark.parametrize("form", [bytearray, list, lambda text: np.array(list(text), np.uint8)])
def test_it_outlives_changes_to_its_input(form):
    x, y = form(b"ACGT"), form(b"AGT")
    found = align(x, y)
    before = found.rows()
    x[0] = y[0] = ord("T")
    assert found.rows() == before


@pytest.mark.parametrize("example", EXAMPLES)
def test_pickle(example):
    found = EXAMPLES[example]()
    copy = pickle.loads(pickle.dumps(found))
    assert copy in {found}
    assert (repr(copy), copy.rows(), copy.x_name) == (repr(found), found.rows(), found.x_name)


def test_equality(request):
    found = align("ACGT", "AGT")
    assert len({found, align(b"ACGT", Record("b", "AGT"))}) == 1
    assert found != align("ACGT", "AGT", Scoring(gap=3))
    assert found != align("ATGT", "AGT")
    assert found != align(Record("x", "ACGT", before=1), "AGT")
    assert found != found.cigar
    assert align([1], [1]) != align(["1"], ["1"])
    request.getfixturevalue("engine_only")
    assert align("ACGT", "AGT") in {found}


def test_rows_and_windows_of_more_runs_than_a_chunk():
    rng = random.Random(1)
    x = letters(rng, 25_000, "ACGTacgt")
    y = mutated(rng, x, 0.3)
    found = align(x, y)
    pieces = re.findall(r"(\d+)(\D)", found.cigar)
    assert len(pieces) > runs.CHUNK
    top, mid, bottom = rows = found.rows()
    assert (top.replace("-", ""), bottom.replace("-", "")) == (x, y)
    kinds = "".join(kind * int(length) for length, kind in pieces)
    assert mid == kinds.translate(str.maketrans("=XDI", "| --"))
    assert [letter == "-" for letter in top] == [kind == "I" for kind in kinds]
    assert [letter == "-" for letter in bottom] == [kind == "D" for kind in kinds]
    windows = [(rng.randint(-30_000, 30_000), rng.randint(-30_000, 30_000)) for _ in range(40)]
    for start, end in [(0, 0), (-5, None), *windows]:
        assert found.rows(start, end) == tuple(row[start:end] for row in rows)
    assert repr(found).endswith("...>")


def test_rows_of_tokens_and_of_any_script():
    assert align([1, 200, 3], [1, 3]).rows() == ("1 200 3", "| -   |", "1 -   3")
    assert align([1, 200, 3], [1, 3]).rows(1) == ("200 3", "-   |", "-   3")
    assert str(align("é🧬д", "ÉД")) == "é🧬д\n|-|\nÉ-Д"


def test_a_cigar_reads_back():
    assert "".join(runs.cigar_pieces(runs.from_cigar("12=1X1073741823D2I"))) == "12=1X1073741823D2I"


@pytest.mark.parametrize("cigar", ["3M", "=", "0=", "3=4", "1073741824D"])
def test_a_damaged_cigar_is_refused(cigar):
    with pytest.raises(InputError, match="the CIGAR is damaged at"):
        runs.from_cigar(cigar)


@pytest.mark.parametrize("name", EXAMPLES)
def test_runs_and_columns_spell_the_cigar_and_the_rows(name):
    found = EXAMPLES[name]()
    lengths = [f"{max(b - a, d - c)}{op}" for op, a, b, c, d in found.runs()]
    assert "".join(lengths) == found.cigar
    top, _, bottom = found.rows()
    assert [(str(a or "-"), str(b or "-")) for _, a, b in found.columns()] == list(
        zip(top, bottom, strict=True)
    )


def test_runs_give_positions_in_the_whole_record_on_the_forward_strand():
    x = Record("x", b"TTGATTACAGG", before=100)
    assert list(align(x, "CTGTATC", DNA, mode="infix", strand="-").runs()) == [
        ("=", 102, 104, 5, 7),
        ("D", 104, 105, 5, 5),
        ("=", 105, 110, 0, 5),
    ]
