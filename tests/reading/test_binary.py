"""Sanger traces and SnapGene files, made here with the fewest parts that such a file can have."""

import gzip
import struct
import sys

import pytest

from hirsch import InputError, read
from hirsch.reading.inputs import iter_records
from hirsch.reading.storage import Extras


def trace(letters, qualities):
    """An ABIF file with base calls and their qualities."""
    tags = {b"PBAS": letters.encode(), b"PCON": bytes(qualities)}
    entries, at = b"", 128
    for name, data in tags.items():
        entries += struct.pack(">4sI2H4I", name, 2, 2, 1, len(data), len(data), at, 0)
        at += len(data)
    head = b"ABIF" + struct.pack(">H4sI2H3I", 101, b"tdir", 1, 1023, 28, 2, len(entries), at)
    return head.ljust(128, b"\0") + b"".join(tags.values()) + entries


def snapgene(letters):
    packets = (9, b"SnapGene" + struct.pack(">3H", 1, 15, 19)), (0, b"\x01" + letters.encode())
    return b"".join(struct.pack(">BI", kind, len(data)) + data for kind, data in packets)


SAMPLES = {
    "A01 fwd.ab1": trace("NGATTACA", [0, 5, 20, 40, 62, 99, 30, 1]),
    "p.dna": snapgene("gaTTaca"),
}


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_they_are_named_after_the_file_and_a_trace_keeps_its_qualities(tmp_path, pack):
    for name, data in SAMPLES.items():
        (tmp_path / name).write_bytes(pack(data))
    [sanger] = iter_records(tmp_path / "A01 fwd.ab1", extras=Extras(qualities=True))
    assert (sanger.name, str(sanger), sanger.qualities) == ("A01_fwd", "NGATTACA", b'!&5I_~?"')
    assert [(each.name, str(each)) for each in read(tmp_path / "p.dna")] == [("p", "gaTTaca")]


@pytest.mark.parametrize("data", SAMPLES.values(), ids=SAMPLES)
def test_one_that_is_cut_off_is_refused(file, data):
    for size in range(14, len(data) - 4, 3):
        with pytest.raises(InputError, match="no letters can be read"):
            read(file(data[:size]))


@pytest.mark.parametrize("data", SAMPLES.values(), ids=SAMPLES)
def test_without_biopython_the_error_says_how_to_install_it(file, data, monkeypatch):
    monkeypatch.setitem(sys.modules, "Bio.SeqIO", None)
    with pytest.raises(InputError, match=r"(?s)needs Biopython.*pip install .*\[bio\]"):
        read(file(data))


def test_a_protein_that_begins_alike_is_still_text(file):
    assert str(read(file("ABIFKL\n"))[0]) == "ABIFKL"
