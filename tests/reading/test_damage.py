"""Damaged input gives a result or an InputError, and never anything else."""

import random

import pytest

from hirsch import InputError, read
from hirsch.reading.inputs import read_pair
from tests.reading import samples
from tests.reading.samples import PACKERS, WRITERS, dna, named

RECORDS = [("AB1.1", dna(130, 1)), ("AB2.1", dna(25, 2))]
JUNK = [b"\n", b"\r", b" ", b">", b"@", b"+", b"//", b";", b"-", b"\0", b"\xff\xfe", "é".encode()]


def wrapped(records):
    return "\n".join(samples.cut(records[0][1], 50))


def spaced(records):
    return "\n".join(" ".join(text) for _, text in records)


def damaged(data, rng):
    for _ in range(rng.randint(1, 3)):
        at = rng.choice([0, rng.randint(0, len(data)), data.find(b"\n", rng.randint(0, 300)) + 1])
        put = rng.choice(
            [b"", rng.choice(JUNK), rng.randbytes(1), data[rng.randint(0, 300) :][:40]]
        )
        data = data[:at] + put + data[at + rng.choice([0, 0, 1, 1, 30, len(data)]) :]
    return data


def outcome(reader, path):
    try:
        return named(reader(path))
    except InputError as error:
        message = str(error)
    assert str(path) in message
    assert message.replace("\n", "").isprintable()
    return None


@pytest.mark.parametrize("writer", [*WRITERS, wrapped, spaced])
def test_damaged_text(tmp_path, writer):
    rng, path = random.Random(4), tmp_path / "damaged"
    results = []
    for _ in range(300):
        encoding = rng.choice(["utf-8"] * 4 + ["utf-16"])
        path.write_bytes(damaged(writer(RECORDS).encode(encoding), rng))
        results.append(records := outcome(read, path))
        pair = outcome(lambda path: read_pair([path]), path)
        assert pair in (None, records)
        outcome(lambda path: read_pair([path, path]), path)
    assert None in results
    assert any(results)


@pytest.mark.parametrize("pack", PACKERS.values(), ids=PACKERS)
def test_a_flipped_bit_in_compressed_data_never_changes_the_letters(tmp_path, pack):
    rng, path = random.Random(5), tmp_path / "damaged"
    path.write_bytes(whole := pack(samples.fasta(RECORDS).encode()))
    assert outcome(read, path) == RECORDS
    for _ in range(200):
        data = bytearray(whole)
        data[rng.randrange(len(data))] ^= 1 << rng.randrange(8)
        path.write_bytes(data)
        assert outcome(read, path) in (None, RECORDS)


@pytest.mark.parametrize("writer", [samples.fastq, samples.genbank, samples.embl])
def test_a_cut_never_shortens_a_record(tmp_path, writer):
    text, path = writer(RECORDS), tmp_path / "cut"
    results = []
    for size in range(text.index("\n"), len(text) + 1):
        path.write_text(text[:size])
        results.append(outcome(read, path))
        assert results[-1] in (None, RECORDS[:1], RECORDS)
    assert all(each in results for each in (None, RECORDS[:1], RECORDS))
