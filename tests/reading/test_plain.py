"""Text with no header, in files and on the command line."""

import unicodedata

import pytest

from hirsch import InputError, read
from hirsch.reading import compression
from hirsch.reading.inputs import read_pair, text_pair
from tests.reading.samples import cut, dna, named


def letters(records):
    return tuple(map(str, records))


def wrapped(length, width):
    return "\n".join(cut(dna(length), width)) + "\n"


@pytest.mark.parametrize(
    ("content", "x", "y"),
    [
        ("abcxyz\nazzb", "abcxyz", "azzb"),
        ("0110\n1.5*\n", "0110", "1.5*"),
        ("кошка\n猫🐈\n", "кошка", "猫🐈"),
        ("cafe\u0301\ncafé\n", "café", "café"),
        ("LOCUS\nID\n", "LOCUS", "ID"),
        ("BZh9\nBZh\n", "BZh9", "BZh"),
        ("  ACGT \n; note\n\tAC\n\n", "ACGT", "AC"),
        ("A A C A G\nT  A\tA\n", "AACAG", "TAA"),
        ("к о т\nк и т\n", "кот", "кит"),  # noqa: RUF001
        ("ATG GCC TA\nATGGCC\n", "ATGGCCTA", "ATGGCC"),
        ("MKVLAAGIVE LLPQ\nMKV\n", "MKVLAAGIVELLPQ", "MKV"),
        ("AACAGTTACC TAAGGTCA\n", "AACAGTTACC", "TAAGGTCA"),
        ("A\tC", "A", "C"),
        (wrapped(100, 60), dna(100)[:60], dna(100)[60:]),
    ],
)
def test_one_file_with_both(file, content, x, y):
    assert named(read_pair([file(content)])) == [("x", x), ("y", y)]


def test_every_course_file(shared_data):
    paths = sorted((shared_data / "course").glob("*.txt"))
    assert shared_data / "course/ecoli2500-one-line.txt" in paths
    for path in paths:
        assert letters(read_pair([path])) == tuple(path.read_text().split())


@pytest.mark.parametrize("between", ["\n", "  "])
def test_lines_longer_than_a_block(file, between):
    x, y = dna(200_000, 1), dna(70_000, 2)
    assert letters(read_pair([file(x + between + y)])) == (x, y)
    assert letters(read_pair([file("A" + between + y)])) == ("A", y)


@pytest.mark.parametrize("block", [5, 64, 1001])
@pytest.mark.parametrize("between", ["", " "])
def test_accents_and_spaces_across_blocks(file, monkeypatch, block, between):
    monkeypatch.setattr(compression, "BLOCK", block)
    x = "a" * 17_000 + "aéệ한ж🐈" * 300
    path = file(unicodedata.normalize("NFD", between.join(x)) + "\nb\n")
    assert letters(read_pair([path])) == (x, "b")
    assert str(read_pair([path], x_region="17002-17011")[0]) == x[17_001:17_011]


@pytest.mark.parametrize(
    ("length", "width"), [(9, 60), (100, 60), (120, 60), (180, 60), (45, 20), (100_001, 73)]
)
def test_a_bare_sequence_in_each_file(file, length, width):
    pair = read_pair([file(wrapped(length, width)), file("A C G\n")])
    assert named(pair) == [("x", dna(length)), ("y", "ACG")]


def test_a_wrapped_sequence_is_one_record(file):
    assert named(read(file(wrapped(200, 70)))) == [("x", dna(200))]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("ACGT\n", r"one sequence \(x, 4 letters\) where two are needed"),
        (wrapped(200, 60), r"one sequence \(x, 200 letters\) where two"),
        ("ACGT\nAC\n\nACG\n", "line 4: a third sequence"),
        ("ACGT\nACGA\nACGC\n", "line 1: three or more lines have no header"),
        (wrapped(150, 60) * 2, "line 4: the lines differ in length"),
        ("ACGT\nA-GT\n", "line 2: '-' is a gap"),
        ("A C G T\nA - G T\n", "line 2: '-' is a gap"),
        ("seq1 ACGT\nseq2 ACGA\n", "line 1: spaces split this line"),
        ("A ACGT\nB ACGA\n", "line 1: spaces split this line"),
        ("ACGT\nthe cat sat\n", "line 2: spaces split this line"),
        ("A C GT\nA C\n", "line 1: spaces split this line"),
        ("ACGTACGTACGT ACG ACGT\n", "line 1: spaces split this line"),
        ("ACGT,\nACG,\n", "line 1: ',' is not a sequence letter"),
        ('"ACGT"\n"ACG"\n', "line 1: '\"' is not a sequence letter"),
        ("cafe\ncafé\n".encode("latin-1"), "line 2: a letter is not in UTF-8"),
        ("ACGT\nACG\x07\n", "line 2: .* control character"),
    ],
)
def test_what_leaves_doubt_is_refused(file, content, message):
    with pytest.raises(InputError, match=message):
        read_pair([file(content)])


@pytest.mark.parametrize("content", ["AACAGTTACC\nTAAGGTCA\n", wrapped(113, 57), "ACGT ACG\n"])
def test_a_two_line_file_is_not_joined_into_one_sequence(file, content):
    with pytest.raises(InputError, match="a second sequence begins, where one is needed"):
        read_pair([file("ACGT"), file(content)])


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("", ""),
        ("A A C", "AAC"),
        ("ACG TT\nGA ", "ACGTTGA"),
        ("kitten\r", "kitten"),
        ("a cat, a hat", "a cat, a hat"),
        ("a cat", "a cat"),
        (" ", " "),
        ("e-mail", "e-mail"),
        (">a", ">a"),
        ("cafe\u0301", "café"),
    ],
)
def test_typed_text(typed, meant):
    assert named(text_pair(typed, "b")) == [("x", meant), ("y", "b")]


@pytest.mark.parametrize(
    ("typed", "message"),
    [("AC-GT", "letter 3 of y is a gap"), ("a - c", "letter 2"), ("caf\udce9", "not valid UTF-8")],
)
def test_typed_text_that_is_refused(typed, message):
    with pytest.raises(InputError, match=message):
        text_pair("ACGT", typed)
