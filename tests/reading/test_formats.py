"""FASTA, FASTQ, GenBank and EMBL."""

import gzip
import random

import pytest

from hirsch import InputError, read
from hirsch.reading import compression
from tests.reading import samples
from tests.reading.samples import WRITERS, as_read, dna, named

RECORDS = [("AB1.1", dna(130, 1) + "NNRYKMacgtn"), ("AB2.3", dna(60, 2))]

SAVED = {
    "clean": str.encode,
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "cr-crlf": lambda text: text.replace("\n", "\r\r\n").encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "utf-16-le-unmarked": lambda text: text.encode("utf-16-le"),
    "utf-16-be-unmarked": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "latin-1-notes": lambda text: text.replace(" note", " noté").encode("latin-1"),
    "blank-lines": lambda text: ("\n \n" + text.replace("\n", "\n\n")).encode(),
    "no-last-newline": lambda text: text.rstrip("\n").encode(),
    "trailing-spaces": lambda text: text.replace("\n", " \t\n").encode(),
    "no-break-spaces": lambda text: text.replace("\n", "\xa0\n").encode(),
    "comments": lambda text: f"; one\n# two > 1\n{text};three\n".encode(),
}


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("writer", WRITERS)
def test_every_format_however_it_was_saved(file, writer, saved):
    assert named(read(file(SAVED[saved](writer(RECORDS))))) == as_read(writer, RECORDS)


@pytest.mark.parametrize("writer", WRITERS)
def test_block_boundaries_change_nothing(file, monkeypatch, writer):
    rng = random.Random(1)
    for seed in range(20):
        records = [(f"AB{i}.1", dna(rng.randint(1, 14_000), 2 * seed + i)) for i in range(2)]
        data = rng.choice(list(SAVED.values()))(writer(records))
        monkeypatch.setattr(compression, "BLOCK", rng.choice([7, 61, 1000, 4097]))
        assert named(read(file(data))) == as_read(writer, records)


@pytest.mark.parametrize("length", [5000, 100_000])
def test_a_long_line_is_never_taken_for_a_note(file, length):
    assert named(read(file(f">p\n{'M' * length}Q Q \n"))) == [("p", "M" * length + "QQ")]


@pytest.mark.parametrize("kind", ["fasta", "fastq", "genbank", "embl"])
def test_agrees_with_biopython_on_files_that_it_wrote(tmp_path, kind):
    seq_io = pytest.importorskip("Bio.SeqIO")
    from Bio.Seq import Seq
    from Bio.SeqRecord import SeqRecord

    rng = random.Random(2)
    records = [
        SeqRecord(
            Seq(dna(length, length)),
            id=f"AB{length}.2",
            annotations={"molecule_type": "DNA"},
            letter_annotations={"phred_quality": rng.choices(range(60), k=length)},
        )
        for length in range(1, 700, 3)
    ]
    seq_io.write(records, tmp_path / "written", kind)
    expected = [(record.id, str(record.seq)) for record in seq_io.parse(tmp_path / "written", kind)]
    assert [(name, text.upper()) for name, text in named(read(tmp_path / "written"))] == expected


def test_a_deposited_genome(genomes):
    seq_io = pytest.importorskip("Bio.SeqIO")
    path = genomes / "V.Cholerae/references/O395.fasta.gz"
    with gzip.open(path, "rt") as text:
        assert named(read(path)) == [(r.id, str(r.seq)) for r in seq_io.parse(text, "fasta")]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (">a\nAC\n;note > 1\nGT\n  >b\n  TT\n", [("a", "ACGT"), ("b", "TT")]),
        ("> a\tnote\nA A C\tG\n", [("a", "AACG")]),
        (">a\nACG TT GGCA\n", [("a", "ACGTTGGCA")]),
        (">p\nMKVLAAGIVE LLPQ*\n", [("p", "MKVLAAGIVELLPQ*")]),
        (">p\nM K E L\n", [("p", "MKEL")]),
        (">\nAC\n>\nGT\n", [("line1", "AC"), ("line3", "GT")]),
        (">a\n>b\nAC\n", [("a", ""), ("b", "AC")]),
        (">a\nAC\n>b\n", [("a", "AC"), ("b", "")]),
        (">F1;size=3\nACGT\nAC\n>F1;b\nAC\n", [("F1;size=3", "ACGTAC"), ("F1;b", "AC")]),
        (">P1;size=3\nMKV\nLA*\n", [("P1;size=3", "MKVLA*")]),
        (">P1;a\nMKV*\n", [("P1;a", "MKV*")]),
        pytest.param(">F1;a\n" + "ACGT\n" * 2000, [("F1;a", "ACGT" * 2000)], id="long-F1"),
        ("LOCUS       A 2 bp\nORIGIN      9 bp upstream of EcoRI\n 1 ac\n//\n", [("A", "ac")]),
        (">a>b\nAC\n", [("a>b", "AC")]),
        (">Größe\nAC\n", [("Größe", "AC")]),
        (">Größe\nAC\n".encode("latin-1"), [("Größe", "AC")]),
        ("\ufeff>a\nAC\n\ufeff>b\nGT\n", [("a", "AC"), ("b", "GT")]),
        ("@a\nAC\nGT\n+a\n@I\n+I\n@b\nT\n+\n@\n", [("a", "ACGT"), ("b", "T")]),
        ("@a\n\n+\n\n@b\nT\n+\nI", [("a", ""), ("b", "T")]),
        ("LOCUS       pUC 4 bp\nVERSION     .\nORIGIN\n 1 acgt\n//\n", [("pUC", "acgt")]),
        ("ID   CYC_X   Reviewed;   3 AA.\nSQ   SEQUENCE   3 AA;\n     MKE\n//", [("CYC_X", "MKE")]),
    ],
)
def test_untidy_but_clear(file, content, expected):
    assert named(read(file(content))) == expected


GENBANK = samples.genbank([("AB1.1", dna(70))])
RELEASE = """\
GBVRL1.SEQ          Genetic Sequence Data Bank
                         October 15 2024

                NCBI-GenBank Flat File Release 263.0

                        Viral Sequences (Part 1)

       1 loci,          70 bases, from        1 reported sequences


"""


def test_the_title_of_a_genbank_release_is_passed_over(file):
    assert read(file((RELEASE + GENBANK) * 2)) == read(file(GENBANK)) * 2


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (" \n; only a comment\n", "is empty"),
        (">a\nAC\nG-T\n", "line 3: '-' is a gap"),
        (">a\nAC\n>b\nAC\n>c\nG.T\nAA\n", r"line 6: '\.' is a gap"),
        ("@a\nAC\n+\nII\n@b\nA-\n+\nII\n", "line 6: '-' is a gap"),
        (">a\nACGT>b\nACGT\n", "line 2: '>' is among the letters"),
        (">a\n1 acgt\n", "line 2: '1' .* position numbers"),
        (">a Escherichia\ncoli strain K\nACGT\n", "line 2: 'coli strain K' looks like words"),
        (">a\nACGT\nEND OF FILE\n", "line 3: .* looks like words"),
        (">a\nAC\u0421T\n", r"line 2: .* \(U\+0421\) is not a sequence letter"),
        (">a\nAC\x1bT\n", r"line 2: '\\x1b' is a control character"),
        (b">a\nAC\n\0\0\0", "line 3: this is binary"),
        ("Strain 5\n>a\nAC\n", "line 1: text stands above the first '>'"),
        pytest.param(">a\nAC\n" + " " * 5000 + ">b\nAC\n", "line 3: '>'", id="far-indented"),
        pytest.param(">" + "ACGT" * 100_000, "line 1: this header has no end", id="no-breaks"),
        ("@a\nACGT\n", r"line 1: .* no '\+' line"),
        ("@a\nACGT\n@b\nAC\n+\nII\n", r"line 1: .* no '\+' line"),
        ("@a\nAC\n+\nII\n@b\nACGT\n+\nII", "line 5: .* 4 letters, but not as many qualities"),
        ("@a\nAC\n+\nIII\n", "line 1: .* not as many qualities"),
        ("@a\nAC\n+\nII\n>b\nAC\n", "line 5: expected a FASTQ header"),
        (GENBANK[:-8], "line 1: .* no '//' line"),
        (GENBANK[:120], "line 1: .* ends before its letters"),
        (GENBANK.replace("70 bp", "71 bp"), "line 1: .* declares 71 letters and holds 70"),
        (GENBANK + "junk\n", "line 12: expected a LOCUS or ID line"),
        ("LOCUS       A 9 bp\nCONTIG      join(B:1..9)\n//\n", "annotation but no letters"),
        ("ID   A; SV 1;\nSQ   Sequence 9 BP; 9 A;\n//\n", "declares 9 letters and holds 0"),
        ("ID   A; 2 BP.\nSQ   Sequence 9 BP;\n     ac 2\n//\n", "declares 9 letters and holds 2"),
        (RELEASE, "no LOCUS line follows the release's title"),
        (RELEASE + GENBANK[1:] + GENBANK, "no LOCUS line follows the release's title"),
        ("My plasmid\n" + GENBANK, "line 1: text stands above the first LOCUS"),
        pytest.param(">DL;A\nAlpha\n" + "ACGT\n" * 2000 + "*\n", "PIR file", id="long-PIR"),
        (">P1;CRAB\nAlpha\nMDIT*\n", "PIR file"),
        ("@HD\tVN:1.6\n", "SAM file"),
        ("<!DOCTYPE html>\n<html>\n", "web page"),
        (b"PK\x03\x04\x14\0", "zip archive"),
        (gzip.compress(b"BAM\1\0\0", mtime=0), "BAM"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
        (">a\nAC".encode("utf-16")[:-1], "cut off or damaged"),
    ],
)
def test_refusals_name_the_file_and_the_cause(file, content, message):
    path = file(content)
    with pytest.raises(InputError, match=message) as refusal:
        read(path)
    assert str(refusal.value).startswith(path)


@pytest.mark.parametrize("writer", WRITERS[:4])
def test_line_numbers_are_right_far_into_a_file(file, writer):
    records = [(f"AB{i}.1", dna(150, i)) for i in range(900)]
    text = writer([*records, ("AB0.2", "A" * 70 + "?")])
    line = text.count("\n", 0, text.index("?")) + 1
    with pytest.raises(InputError, match=f"line {line:,}: '\\?'"):
        read(file(text))
