import io
from fractions import Fraction
from itertools import groupby

import pytest

from hirsch import Alignment, InputError, Scoring
from hirsch.formats import pairs
from hirsch.paths.runs import from_cigar
from hirsch.paths.slices import PIECE
from tests.oracles import Rules
from tests.paths import from_rows, written
from tests.test_matrix import filled, random_pairs


def lines_of(alignment, scoring):
    pairs.write(alignment, scoring, out := io.StringIO())
    return out.getvalue().splitlines()


def test_layout():
    scoring = Scoring(match=1, gap=0.5, gap_open=1)
    lines = lines_of(filled("CaaT", "cT", scoring).alignment("gaps"), scoring)
    assert lines == ["Edit distance = 0", "C c -1", "a - 1.5", "a - 0.5", "T T -1"]


def test_each_penalty_is_its_columns_and_they_add_up():
    for x, y, values in random_pairs(200, 20):
        scoring, rules = Scoring(**values), Rules(**values)
        head, *lines = lines_of(filled(x, y, scoring).alignment("gaps"), scoring)
        columns = [line.split() for line in lines]
        assert "".join(a for a, _, _ in columns).replace("-", "") == x
        assert "".join(b for _, b, _ in columns).replace("-", "") == y
        for gap, run in groupby(columns, lambda column: (column[0] + column[1]).find("-")):
            letters, paid = "", 0
            for a, b, cost in run:
                if gap == -1:
                    assert Fraction(cost) * rules.scale == -rules.pair(*rules.letters(a + b))
                    continue
                letters, paid = letters + (b, a)[gap], paid + Fraction(cost) * rules.scale
                assert paid == -rules.whole_gap(letters, (rules.insertion, rules.deletion)[gap])
        assert sum(Fraction(cost) for *_, cost in columns) == Fraction(head.split()[-1])


def test_a_gap_that_spans_pieces_opens_once():
    length = 2 * PIECE + 5
    alignment = Alignment(0, from_cigar(f"1={length}D1I"), "C" + "A" * length, "CT")
    expected = ["C C 0", "A - 9", *["A - 2"] * (length - 1), "- T 9"]
    assert lines_of(alignment, Scoring(gap_open=7))[1:] == expected


def test_refuses_other_modes():
    with pytest.raises(InputError, match="in mode local"):
        pairs.check(Scoring.preset("dna"), "local")


def test_each_letter_of_a_two_piece_gap_carries_what_it_adds():
    scoring = Scoring(mismatch=4, gap_open=(2, 5), gap=(2, 1), iupac=True)
    top, bottom = "AN" + "C" * 9000 + "G--T", "AC" + "-" * 9000 + "GAAC"
    lines = written(pairs.write_columns, from_rows(top, bottom), scoring).splitlines()
    assert [int(line[4:]) for line in lines] == [0, 0, 4, 2, 2, *[1] * 8997, 0, 4, 2, 4]
