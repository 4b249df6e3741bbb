import html
import io
import re

import pytest
from rich.cells import cell_len
from rich.console import Console

from hirsch import Alignment
from hirsch.paths import slices
from hirsch.paths.runs import from_cigar
from hirsch.views.alignment import AlignmentView
from tests.paths import from_rows, other_strand, random_case

ROW = re.compile(r"^([xy]) +([\d,]*) ([A-Za-z-]+) ?([\d,]*)$", re.MULTILINE)


def shown(view, width=80, encoding="utf-8", colour=False):
    file = io.TextIOWrapper(io.BytesIO(), encoding)
    console = Console(file=file, width=width, color_system="standard" if colour else None)
    console.print(view)
    return file.buffer.getvalue().decode()


def test_a_short_alignment():
    assert [
        row.rstrip() for row in shown(from_rows("AACAGTTACC", "TA-AGGT-CA", -7)).splitlines()
    ] == [
        "x  x  10 letters",
        "y  y   8 letters",
        "",
        "cost 7   identity 50.00%   10 columns",
        "5 matches   3 mismatches   2 deleted   0 inserted",
        "",
        "x  1 AACAGTTACC 10",
        "      |-|| |-|",
        "y  1 TA-AGGT-CA 8",
    ]


@pytest.mark.parametrize("width", [24, 60])
def test_rows_are_whole_and_their_numbers_point_at_their_letters(monkeypatch, width):
    monkeypatch.setattr(slices, "PIECE", 17)
    for seed in range(60):
        case = random_case(seed)
        text, joined = shown(case.alignment, width), {"x": "", "y": ""}
        assert max(map(len, text.splitlines())) <= width
        for axis, first, row, last in ROW.findall(text):
            joined[axis] += row
            if letters := row.replace("-", ""):
                record = getattr(case, axis)
                ends = [record[int(at) - 1] for at in (first, last)]
                if axis == "y" and case.alignment.strand == "-":
                    ends = list(map(other_strand, ends))
                assert ends == [letters[0], letters[-1]]
        assert joined == {"x": case.top, "y": case.bottom}


@pytest.mark.parametrize("width", [50, 160])
def test_a_long_alignment_shows_an_overview_unless_asked_for_all(width):
    alignment = from_rows("A" * 9000, "A" * 3000 + "-" * 3000 + "A" * 3000)
    text = shown(alignment, width)
    assert len(text.splitlines()) < 25
    assert max(map(len, text.splitlines())) <= width
    assert re.search(r"3,000  deleted +3,001-6,000 +after", text)
    top_of_strip = re.search(r"100% (.*)", text)[1]
    assert top_of_strip[0] + top_of_strip[len(top_of_strip) // 2] + top_of_strip[-1] == "█ █"
    assert shown(alignment, width, "ascii").isascii()
    assert shown(AlignmentView(alignment, full=True), width).count("A") == 15_000


def test_colour_changes_no_text_and_streaming_changes_nothing():
    view = AlignmentView(random_case(3, 1500).alignment)
    coloured = shown(view, colour=True)
    assert "\x1b[1;31m" in coloured
    assert re.sub("\x1b.*?m", "", coloured) == shown(view)
    view.stream(console := Console(file=io.StringIO(), width=80, color_system="standard"))
    assert console.file.getvalue() == coloured


def test_tokens_and_wide_letters_stay_in_their_columns():
    words = Alignment(-3, from_cigar("1=1X1D"), ("the", "cat", "sat"), ("the", "tiger"))
    assert shown(words).splitlines()[-3:] == [
        "x 1 the cat   sat  3",
        "    |         -   ",
        "y 1 the tiger -    2",
    ]
    rows = shown(from_rows("日本a語" * 9, "日b-語" * 9), 30).split("\n\n")[2:]
    assert len(rows) > 2
    for block in rows:
        assert len({cell_len(re.sub(r" \d+$", "", row)) for row in block.splitlines()}) == 1


def test_names_and_letters_stay_text():
    name = "[red]<script>:smile:\x1b[2J\t"
    alignment = from_rows("<b>\x07", "<i>\x07", names=[name, "y"])
    page = alignment._repr_html_()
    assert "<script>" not in page
    assert "<b>" not in page
    assert 'style="color: #e24444' in page
    for text in shown(alignment), html.unescape(re.sub("<.*?>", "", page)):
        assert "[red]<script>:smile:?[2J?" in text
        assert "<b>?" in text
