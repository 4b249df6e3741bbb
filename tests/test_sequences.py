"""Every form of sequence, from `sequence.py` through `encoding.py` to the result."""

import random
from array import array
from pathlib import Path

import numpy as np
import pytest

import hirsch
from hirsch import InputError, Record, Scoring, align, distance
from hirsch.letters import encoding
from tests import oracles
from tests.cases import KERNELS, MODES, letters, mutated

X = letters(random.Random(1), 60)
Y = mutated(random.Random(2), X, 0.2)
AFFINE = {"match": 2, "mismatch": 4, "gap_open": 4, "gap": 2}


def biopython(text, kind="Seq"):
    return getattr(pytest.importorskip("Bio.Seq"), kind)(text)


TEXT_FORMS = {
    "str": str,
    "lower case": str.lower,
    "bytes": str.encode,
    "bytearray": lambda text: bytearray(text.lower(), "ascii"),
    "memoryview": lambda text: memoryview(text.encode()),
    "uint8": lambda text: np.frombuffer(text.encode(), np.uint8),
    "strided": lambda text: np.frombuffer(text[::-1].encode(), np.uint8)[::-1],
    "S1": lambda text: np.array(list(text), "S1"),
    "U1": lambda text: np.array(list(text)),
    "list": list,
    "Record": lambda text: Record("name", text),
    "Record of a list": lambda text: Record("name", list(text)),
    "Seq": biopython,
    "MutableSeq": lambda text: biopython(text, "MutableSeq"),
}
OTHER_FORMS = {
    "Greek": lambda text: text.translate(str.maketrans("ACGT", "αβγδ")),
    "beyond 16 bits": lambda text: text.translate(str.maketrans("ACGT", "🧬字\ud800\0")),
    "high bytes": lambda text: text.encode().translate(bytes.maketrans(b"ACGT", b"\0\x80\xff\xdf")),
    "int64": lambda text: np.array([ord(letter) << 40 for letter in text]),
    "float": lambda text: np.array([ord(letter) / 7 for letter in text]),
    "array": lambda text: array("i", map(ord, text)),
    "words": lambda text: np.array([letter * 3 for letter in text]),
    "mixed": lambda text: [{"A": None, "C": (1, 2), "G": 7, "T": "-"}[letter] for letter in text],
}


@pytest.mark.parametrize("form", TEXT_FORMS | OTHER_FORMS)
@pytest.mark.parametrize("mode", ["global", "local"])
def test_every_form_gives_the_same_alignment(form, mode):
    convert = (TEXT_FORMS | OTHER_FORMS)[form]
    found = align(convert(X), convert(Y), Scoring(**AFFINE), mode=mode)
    assert oracles.Answer.of(found) == oracles.full_matrix(X, Y, mode, **AFFINE)
    assert align(convert(X), convert("")).cigar == "60D"


@pytest.mark.parametrize("form", TEXT_FORMS)
@pytest.mark.parametrize("scoring", [Scoring(), Scoring.preset("protein")], ids=["plain", "matrix"])
def test_forms_of_text_can_be_mixed(form, scoring):
    found = align(TEXT_FORMS[form](X), Y, scoring)
    assert oracles.Answer.of(found) == oracles.Answer.of(align(X, Y, scoring))


def test_a_seq_record_keeps_its_name():
    record = pytest.importorskip("Bio.SeqRecord").SeqRecord(biopython("ACGT"), id="gene")
    found = align(record, "AGT")
    assert (found.x_name, found.y_name, found.cigar) == ("gene", "y", "1=1D2=")


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("distinct", [256, 257])
def test_tokens_around_the_size_of_a_byte(monkeypatch, kernel, mode, distinct):
    monkeypatch.setenv("HIRSCH_KERNEL", kernel)
    x = list(range(distinct))
    y = [x[-1], *x[1:100], *x[110:-1], x[0]]
    found = align(x, y, Scoring(**AFFINE), mode=mode)
    assert oracles.Answer.of(found) == oracles.full_matrix(x, y, mode, **AFFINE)


def test_more_tokens_than_16_bits_hold():
    x = np.arange(70_000)
    y = np.delete(x, 68_000)
    y[5] += 65_536
    assert align(x, y).cigar == "5=1X67994=1D1999="


def test_a_matrix_of_tokens():
    scores = {(a, b): 3 - abs(a - b) for a in range(200) for b in range(200)}
    scoring, x, y = Scoring(matrix=scores), [*range(0, 128, 2)], [*range(1, 128, 2)]
    assert oracles.Answer.of(align(x, y, scoring)) == oracles.full_matrix(x, y, matrix=scores)
    with pytest.raises(InputError, match="129 distinct letters and a matrix can score at most 128"):
        align(x, [*y, 199], scoring)


@pytest.mark.parametrize(
    ("x", "y"),
    [("acGT", "ACgt"), (b"acGT", b"ACgt"), ("éßςд", "ÉẞΣД"), (list("abcd"), list("ABCD"))],
)
def test_case_is_ignored_unless_asked_for(x, y, both_paths):
    assert distance(x, y) == 0
    assert distance(x, y, Scoring(case_sensitive=True)) == 4


def test_only_letters_have_a_case(both_paths):
    assert distance("@[\\]^", "`{|}~") == 5


def test_a_matrix_with_both_cases():
    scores = {"aa": 1, "aA": 2, "Aa": 3, "AA": 4}
    assert align("a", "A", Scoring(matrix=scores, case_sensitive=True)).score == 2
    with pytest.raises(InputError, match="differ only in case: set case_sensitive"):
        align("a", "A", Scoring(matrix=scores))


@pytest.mark.parametrize(
    ("x", "y", "message"),
    [
        ("ACGT", "ACeG", "'e' at letter 3 of y is not in NUC.4.4"),
        (b"AC-T", "ACG", "'-' at letter 3 of x"),
        (Record("chr1", b"A" * 40_000 + b"\xe9", before=5), "A", "'é' at letter 40,006 of chr1"),
        (["A", "CC"], "A", "'CC' at letter 2 of x"),
    ],
)
def test_a_letter_outside_the_matrix_is_named(x, y, message):
    with pytest.raises(InputError, match=message):
        align(x, y, Scoring(matrix="NUC.4.4"))


@pytest.mark.parametrize(
    ("x", "message"),
    [
        (None, "x is of type NoneType: give a str, bytes, a NumPy array or a list"),
        (7, "x is of type int"),
        (np.int64(7), "x is of type int64"),
        ({"A", "C"}, "x is of type set"),
        (iter("AC"), "x is of type .*iterator"),
        (Path("a.fa"), r"x is a path: give a sequence, such as hirsch.read\(path\)\[0\]"),
        ([Record("a", "AC")], r"x is a list of records: give one of them, such as x\[0\]"),
        (np.zeros((2, 2)), "x has 2 dimensions"),
        ([["A"]], "x holds an unhashable type: 'list': use hashable tokens"),
        (np.array([65, 67]), "y holds bytes, which are letters, and x holds numbers"),
    ],
)
def test_what_is_no_sequence_is_refused(x, message):
    with pytest.raises(InputError, match=message):
        align(x, b"AC")


def test_a_seq_without_letters_is_refused():
    with pytest.raises(InputError, match="y has no letters to align"):
        align("AC", pytest.importorskip("Bio.Seq").Seq(None, 10))


def test_too_long_a_sequence_is_refused(monkeypatch):
    monkeypatch.setattr(encoding, "LONGEST", 3)
    with pytest.raises(InputError, match="y has 4 letters and the limit is 3: align a region"):
        align(list("ACG"), list("ACGT"), memory=0)


def test_no_record_can_change_an_alignment(tmp_path):
    (tmp_path / "x.fa").write_text(f">short\nACGT\n>long\n{'ACGT' * 200_000}\n")
    assert [type(record.letters) for record in hirsch.read(tmp_path / "x.fa")] == [bytes, bytes]
    record = hirsch.Record("own", bytearray(b"GATTACAGGCTTACG"))
    found = [
        hirsch.align(record, record),
        *hirsch.align_many([(record, record)] * 3),
        hirsch.search(record, record)[0],
    ]
    record.letters[:4] = b"CCCC"
    assert {each.rows()[::2] for each in found} == {("GATTACAGGCTTACG",) * 2}
