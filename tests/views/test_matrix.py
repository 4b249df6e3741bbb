import io
import re

import pytest
from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from hirsch import Scoring, opt_matrix
from hirsch.scoring import DEFAULT_SCORING
from hirsch.views.matrix import MatrixTable
from tests.test_matrix import filled


def shown(x, y, scoring=DEFAULT_SCORING, ties="gaps", width=80, **options):
    console = Console(file=io.StringIO(), width=width, _environ={}, **options)
    MatrixTable(filled(x, y, scoring), ties).print(console)
    return console.file.getvalue()


def test_brackets_follow_the_tie_rule():
    assert shown("AA", "A").splitlines()[:6] == [
        "    │ 0  1",
        "    │ A  -",
        "────┼──────",
        "0 A │[2] 4",
        "1 A │[0] 2",
        "2 - │ 2 [0]",
    ]
    assert "1 A │ 0 [2]" in shown("AA", "A", ties="diagonal")


@pytest.mark.parametrize("width", [1, 12, 30, 79, 400])
@pytest.mark.parametrize("scoring", [Scoring(), Scoring(match=700, gap=0.25)])
def test_blocks_hold_every_number_whole(width, scoring):
    x, y = "GATTACA" * 2, "TACGA" * 4
    text = shown(x, y, scoring, width=width)
    rows = [[] for _ in range(len(x) + 1)]
    for i, cells in re.findall(r"^ *(\d+) \S │(.*)", text, re.MULTILINE):
        rows[int(i)] += map(float, re.findall(r"[-.\d]+", cells))
    assert rows == opt_matrix(x, y, scoring).tolist()
    assert text.count("[") == filled(x, y, scoring).alignment("gaps").length + 1
    assert max(map(len, text.splitlines())) <= max(width, 16)


def test_colour_adds_to_the_same_table():
    coloured = shown("CAT", "CT", force_terminal=True, color_system="standard")
    assert "\x1b[1;32m[2]" in coloured
    assert Text.from_ansi(coloured).plain.splitlines()[:-1] == shown("CAT", "CT").splitlines()[:-1]


def test_wide_letters_line_up_and_escapes_are_disarmed():
    text = shown("日\x1bb", "本b")
    assert "\x1b" not in text
    assert {cell_len(line.split("│")[0]) for line in text.splitlines() if "│" in line} == {5}


def test_an_ascii_terminal_gets_ascii_rules():
    console = Console(file=io.TextIOWrapper(io.BytesIO(), "ascii"))
    MatrixTable(filled("A", "C", DEFAULT_SCORING), "gaps").print(console)
    assert b"0 A |[1] 2" in console.file.buffer.getvalue()
