"""What must hold for any input to each reader, and the inputs that the fuzzer starts from."""

import re
from contextlib import suppress
from unittest import mock

from hirsch import BudgetError, InputError, Record, Scoring, read
from hirsch.formats import mat, paf_reader, paf_replay
from hirsch.letters.encoding import encode
from hirsch.reading import compression
from hirsch.reading.inputs import open_text, read_pair, text_pair
from hirsch.resources.budget import MIB, Budget
from hirsch.scoring import points_of
from tests.reading import samples
from tests.reading.samples import PACKERS, dna, named

RECORDS = [("AB1.1", dna(70, 1)), ("AB2.1", dna(12, 2))]
FASTA = samples.fasta(RECORDS)
BUDGET = Budget(32 * MIB)


def attempt(work, *arguments, **options):
    """The result, or None after a refusal that is fit to print."""
    try:
        return work(*arguments, **options)
    except (InputError, BudgetError) as error:
        message = str(error)
    assert message.replace("\n", "").isprintable(), ascii(message)
    assert len(message) < 3000
    return None


def sequences(data, path):
    """The block size changes nothing, a pair is the file's two records, and no letter is lost."""
    data = data.replace(b"\1", b"ACGT" * 1030, 6)  # so that short inputs span blocks
    path.write_bytes(data)
    records = attempt(read, path)
    with mock.patch.object(compression, "BLOCK", 509):
        assert attempt(read, path) == records
    pair = attempt(read_pair, [path])
    assert pair is None or list(pair) == records
    attempt(read_pair, [path, path], budget=Budget(2 * MIB))
    if records and data.isascii() and data.startswith(b">") and b"\0" not in data:
        assert [str(record) for record in records] == simple_fasta(data.decode())


def simple_fasta(text):
    found = []
    for line in re.split("[\r\n]", text):
        line = "".join(line.split())
        if line.startswith(">"):
            found.append("")
        elif not line.startswith((";", "#")):
            found[-1] += line
    return found


def packed(data, path):
    path.write_bytes(data)
    for budget in (BUDGET, Budget(2 * MIB)):
        attempt(read_pair, [path], budget=budget)


def arguments(data, path):
    """Regions and --text."""
    first, _, second = data.decode(errors="surrogateescape").partition("\n")
    path.write_text(FASTA)
    attempt(text_pair, first, second)
    for record in attempt(read_pair, [path], x_region=first, y_region=second or None) or ():
        whole = dict(RECORDS)[record.name]
        assert named([record]) == [(record.name, whole[record.before : len(whole) - record.after])]
        assert len(record)


def substitution_matrix(data, path):
    path.write_bytes(data)
    if scoring := attempt(Scoring, matrix=path):
        with suppress(InputError):
            encode(Record("x", "AC"), Record("y", "ca"), points_of(scoring))


def cost_matrix(data, path):
    path.write_bytes(data)
    try:
        with open_text(path, BUDGET) as lines:
            matrix = mat.read(lines, "input", points_of(Scoring()), BUDGET)
    except (InputError, BudgetError):
        return
    assert matrix.alignment("gaps").cost == matrix.cells[0, 0]


def paf(data, path):
    path.write_bytes(data)
    records = [Record("x", bytearray(b"AACCGT")), Record("y", bytearray(b"ACGGTT"))]
    try:
        saved = paf_reader.read_saved(str(path), 1 + len(data) % 2, BUDGET)
        found = paf_replay.find_stretches(saved, records, "xy", "input")
        alignment = paf_replay.replay(saved, found["x"], found["y"])
    except (InputError, BudgetError):
        return
    assert len(set(map(len, alignment.rows()))) == 1


def paf_lines(*lines):
    return "".join(line.replace(" ", "\t") + "\n" for line in lines) * 2


TARGETS = {
    "fasta": (sequences, [FASTA, ">a\n\1\n;b\nA C\r\n>c\n\1", FASTA.encode("utf-16")]),
    "fastq": (sequences, [samples.fastq(RECORDS), "@a\nAC\n\1\n+\n@I\n\1\n@b\n\n+\n\n"]),
    "genbank": (sequences, [samples.genbank(RECORDS), "LOCUS  a\nORIGIN\n\1\n//\n"]),
    "embl": (sequences, [samples.embl(RECORDS), "ID   a;\nSQ\n\1\n//\n"]),
    "plain": (sequences, ["AC\nжил\n", "A C\nATG GC", "\1 \1", "\1e\u0301\n\1", "AC\nGT\nA\n"]),
    "compressed": (packed, [2 * pack(b">a\nACGT\n") for pack in PACKERS.values()]),
    "arguments": (arguments, ["AB1.1:2-1,0\n{AB2.1}:3", "2-3\n:-4", "A C\nA-C"]),
    "matrix": (substitution_matrix, ["# m\n A C -\nA 1 -0.5 -2\nC -1 1e1 -2\n- -2 -2 0\n"]),
    "mat": (cost_matrix, ["AC\nA\n3 2\n  2   4\n  1   2\n  2   0\n", "\nA\n1 2\n2.0 0\n"]),
    "paf": (
        paf,
        [
            paf_lines("y 6 0 6 + x 6 0 6 4 7 255 AS:i:-5 cg:Z:1D2=1X2=1I"),
            paf_lines("y 6 0 6 - x 6 0 6 6 6 255 sc:f:0.5 cg:Z:6="),
            paf_lines(
                "y 6 4 6 + x 6 0 2 0 2 255 sg:i:1 cg:Z:2X",
                "y 6 0 4 + x 6 2 6 2 4 255 sg:i:2 cg:Z:1X2=1X",
            ),
        ],
    ),
}
