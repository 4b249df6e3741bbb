import sys
from pathlib import Path

import pytest

from tests.cli.test_align import DATA, ORIENT, PLASMIDS

TEXT = "--text", "AACAGTTACC", "TAAGGTCA"


@pytest.mark.parametrize(
    ("pair", "flags"),
    [
        (PLASMIDS, ORIENT),
        ([DATA / "proteins.fa"], ["--preset", "protein", "--mode", "local"]),
        ([DATA / "pair.txt"], ["--gap", "0.25"]),
        (["--text", "naïve", "native"], []),
        (["--text", "AAA", "CCC"], ["--preset", "dna", "--mode", "local"]),
    ],
)
def test_view_shows_what_align_did(hirsch, pair, flags):
    hirsch("align", *pair, *flags, "-o", "saved.paf.gz")
    assert hirsch("view", "saved.paf.gz", *pair, "--full") == hirsch(
        "align", *pair, *flags, "--full"
    )


def test_a_region_is_in_letters_of_x(hirsch):
    hirsch("align", *TEXT, "-o", "saved.paf")
    rows = hirsch("view", "saved.paf", *TEXT, "--region", "4-99").out.splitlines()[-3:]
    assert (rows[0], rows[2]) == ("x  4 AGTTACC 10", "y  3 AGGT-CA 8")
    for region, message in ("11-12", "covers 1-10 of x"), ("5-4", "lower first"), ("0-4", "from 1"):
        status, _, err = hirsch("view", "saved.paf", *TEXT, "--region", region)
        assert status == 2
        assert message in err


def test_view_finds_its_records_among_others_and_notices_wrong_ones(hirsch):
    hirsch("align", *PLASMIDS, *ORIENT, "-o", "saved.paf")
    Path("all.fa").write_text(">other\nACGT\n" + "".join(p.read_text() for p in PLASMIDS[::-1]))
    assert hirsch("view", "saved.paf", "all.fa") == hirsch("view", "saved.paf", *PLASMIDS)
    status, out, err = hirsch("view", "saved.paf", *PLASMIDS[::-1])
    assert (status, out) == (2, "")
    assert "does not hold x, which was plasmid_a, of 4,000 letters" in err


def test_number_chooses_among_several(hirsch):
    saved = [hirsch("align", *TEXT, "--gap", gap, "--format", "paf").out for gap in (2, 3)]
    Path("two.paf").write_text("".join(saved))
    assert "--number chooses another" in hirsch("view", "two.paf", *TEXT).err
    assert "cost 9" in hirsch("view", "two.paf", *TEXT, "--number", 2).out
    assert "has only 2" in hirsch("view", "two.paf", *TEXT, "--number", 3).err


@pytest.mark.parametrize(
    ("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_plot_writes_the_kind_that_the_name_asks_for(hirsch, kind, start):
    saved = hirsch("align", *TEXT, "--format", "paf").out
    assert hirsch("plot", "-", "-o", f"out.{kind}", stdin=saved) == (0, "", "")
    assert Path(f"out.{kind}").read_bytes().startswith(start)


def test_plot_says_what_it_lacks(hirsch, monkeypatch):
    assert "end it in .png" in hirsch("plot", "saved.paf", "-o", "out.jpg").err
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    status, _, err = hirsch("plot", "saved.paf", "-o", "out.png")
    assert status == 2
    assert "pip install" in err
    assert "[plot]" in err


def test_view_reads_bare_files_as_align_did(hirsch):
    Path("x").write_text("ACGTAC" * 10 + "\nGTAC\n")
    Path("y").write_text("ACGTTC" * 10 + "\nGTC\n")
    hirsch("align", "x", "y", "-o", "saved.paf")
    assert hirsch("view", "saved.paf", "x", "y") == (0, hirsch("align", "x", "y").out, "")


def test_the_budget_that_view_names_allows_for_reading_the_sequences(hirsch, monkeypatch):
    Path("pair.fa").write_text(f">x\n{'ACGGT' * 60_000}\n>y\n{'ACGGT' * 60_000}\n")
    hirsch("align", "pair.fa", "-o", "long.paf")
    for held in range(0, 1 << 20, 1 << 18):  # the named budget is rounded up to a whole M
        monkeypatch.setattr("hirsch.resources.budget.resident", lambda held=held: held)
        named = hirsch("view", "long.paf", "pair.fa", "--memory", "1K").err.split()[-1]
        assert hirsch("view", "long.paf", "pair.fa", "--memory", named).status == 0
