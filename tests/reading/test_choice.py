"""Which records, and which parts of them, become x and y."""

import random

import pytest

from hirsch import InputError
from hirsch.reading.inputs import read_pair, text_pair
from tests.reading.samples import dna, fasta, named

GENOME = fasta([("chr", "AACCGGTTAC"), ("plasmid", "GATTACA"), ("HLA:01", "TTTG"), ("2", "CC")])


@pytest.mark.parametrize(
    ("region", "name", "letters", "before", "after"),
    [
        ("plasmid", "plasmid", "GATTACA", 0, 0),
        ("chr:3-6", "chr", "CCGG", 2, 4),
        ("chr:10-10", "chr", "C", 9, 0),
        ("chr:7", "chr", "TTAC", 6, 0),
        ("chr:7-", "chr", "TTAC", 6, 0),
        ("chr:-3", "chr", "AAC", 0, 7),
        ("HLA:01", "HLA:01", "TTTG", 0, 0),
        ("HLA:01:3-4", "HLA:01", "TG", 2, 0),
        ("{HLA:01}:3-4", "HLA:01", "TG", 2, 0),
        ("2", "2", "CC", 0, 0),
    ],
)
def test_regions(file, region, name, letters, before, after):
    x, _ = read_pair([file(GENOME), file("A")], x_region=region)
    assert (x.name, str(x), x.before, x.after) == (name, letters, before, after)


def test_random_regions_of_one_long_record(file):
    rng, text = random.Random(3), dna(300_000)
    path = file(fasta([("a", "AC"), ("b", text), ("c", "GT")]))
    for _ in range(20):
        spans = [sorted(rng.sample(range(len(text) + 1), 2)) for _ in "xy"]
        x_region, y_region = (f"b:{start + 1:,}-{end:,}" for start, end in spans)
        pair = read_pair([path], x_region=x_region, y_region=y_region)
        for record, (start, end) in zip(pair, spans, strict=True):
            assert (str(record), record.before) == (text[start:end], start)
            assert record.full_length == len(text)


def test_naming_one_of_two_records_leaves_the_other(file):
    path = file(">a\nAC\n>b\nGT\n")
    assert named(read_pair([path], x_region="b")) == [("b", "GT"), ("a", "AC")]
    assert named(read_pair([path], y_region="a:2")) == [("b", "GT"), ("a", "C")]


def test_positions_need_no_name_where_there_is_no_choice(file):
    regions = {"x_region": "2-3", "y_region": ":3"}
    expected = [("x", "CG"), ("y", "CA")]
    assert named(read_pair([file("ACGT\nTGCA\n")], **regions)) == expected
    assert named(read_pair([file("ACGT"), file("TGCA")], **regions)) == expected
    assert named(text_pair("ACGT", "TGCA", **regions)) == expected


def test_several_records_are_listed(file):
    path = file(GENOME)
    with pytest.raises(InputError) as refusal:
        read_pair([file("A"), path])
    assert str(refusal.value).splitlines() == [
        f"{path} holds 4 sequences where one is needed. Choose with --y-region NAME:",
        "  chr  10 letters",
        "  plasmid  7 letters",
        "  HLA:01  4 letters",
        "  2  2 letters",
        "For two whole genomes of many records, use hirsch compare X Y.",
    ]


def test_the_list_is_short_and_harmless(file):
    with pytest.raises(InputError, match="over 1,000 sequences where two") as refusal:
        read_pair([file(f">\x1b[2J{'n' * 500}\nAC\n" * 2000)])
    assert len(str(refusal.value)) < 2000
    assert "\x1b" not in str(refusal.value)


@pytest.mark.parametrize(
    ("content", "region", "message"),
    [
        (GENOME, "chrX", "(?s)chrX names no record.*plasmid  7 letters"),
        (GENOME, "chr:3..6", "names no record .* Write NAME or NAME:START-END"),
        (GENOME, "3-6", "holds 4 sequences"),
        (GENOME, "chr:0-5", "count from 1"),
        (GENOME, "chr:6-5", "ends before it starts"),
        (GENOME, "chr:5-11", "past the end of chr, which has 10 letters"),
        (GENOME, "chr:11", "past the end"),
        (">a\nAC\n>a\nGT\n", "a", "two records .* lines 1 and 3: rename one"),
        (">a\nAC\n>a:1\nGT\n", "a:1", "two records .* braces"),
        (">a\n>b\nGT\n", "a", "line 1: no letters follow"),
    ],
)
def test_bad_regions(file, content, region, message):
    with pytest.raises(InputError, match=message):
        read_pair([file(content), file("A")], x_region=region)


@pytest.mark.parametrize(
    ("sources", "message"), [(["-", "-"], "only once"), (["a", "b", "c"], "3 files")]
)
def test_bad_numbers_of_sources(sources, message):
    with pytest.raises(InputError, match=message):
        read_pair(sources)
