import io
from fractions import Fraction

import pytest

from hirsch import Alignment, InputError, Scoring
from hirsch.formats import pairs
from hirsch.runs import from_cigar
from hirsch.slices import PIECE
from tests.oracles import Rules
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
        previous = None
        for a, b, cost in columns:
            gap = (a + b).find("-")
            score = {-1: rules.pair(a, b), 0: rules.insertion(b), 1: rules.deletion(a)}[gap]
            opening = rules.gap_open if gap not in (-1, previous) else 0
            assert Fraction(cost) * rules.scale == opening - score
            previous = gap
        assert sum(Fraction(cost) for *_, cost in columns) == Fraction(head.split()[-1])


def test_a_gap_that_spans_pieces_opens_once():
    length = 2 * PIECE + 5
    alignment = Alignment(0, from_cigar(f"1={length}D1I"), "C" + "A" * length, "CT")
    expected = ["C C 0", "A - 9", *["A - 2"] * (length - 1), "- T 9"]
    assert lines_of(alignment, Scoring(gap_open=7))[1:] == expected


def test_refuses_other_modes():
    with pytest.raises(InputError, match="local alignment"):
        pairs.check(Scoring.preset("dna"), "local")
