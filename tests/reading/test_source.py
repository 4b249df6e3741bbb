"""Files, pipes and compression."""

import io
import os
import shutil
import subprocess
import sys
import threading

import pytest

from hirsch import InputError, read
from hirsch.reading.inputs import iter_records, open_text, read_pair
from tests.reading.samples import PACKERS, dna, fasta, named

RECORDS = [("a", dna(150_000, 1)), ("b", "A" * 400_000)]
TEXT = fasta(RECORDS).encode()

each_packer = pytest.mark.parametrize("pack", PACKERS.values(), ids=PACKERS)


def packed_by(*command):
    if not shutil.which(command[0]):
        pytest.skip(f"{command[0]} is not installed")
    return subprocess.run(command, input=TEXT, capture_output=True, check=True).stdout


@each_packer
def test_one_member_or_several(file, pack):
    assert named(read(file(pack(TEXT)))) == RECORDS
    members = pack(TEXT[:100]) + pack(b"") + pack(TEXT[100:]) + bytes(512)
    assert named(read(file(members))) == RECORDS


@pytest.mark.parametrize("command", ["bgzip", "xz -T2 --block-size=100K", "pzstd", "zstd --long"])
def test_what_the_real_programs_write(file, command):
    assert named(read(file(packed_by(*command.split(), "-c")))) == RECORDS


def test_bgzip_cut_between_two_members(file):
    data = packed_by("bgzip", "-c")
    first_member = data[: int.from_bytes(data[16:18], "little") + 1]
    with pytest.raises(InputError, match="cut off"):
        read(file(first_member))


@each_packer
def test_a_cut_anywhere_is_noticed(file, pack):
    first, second = pack(b">a\nACGT\n"), pack(b"GGCC\n")
    for size in {*range(5, len(first + second))} - {len(first)}:
        with pytest.raises(InputError, match=r"cut off|damaged"):
            read(file((first + second)[:size]))


@each_packer
def test_a_damaged_second_member_is_not_taken_for_the_end(file, pack):
    with pytest.raises(InputError, match="damaged"):
        read(file(pack(b">a\nACGT\n") + b"?" + pack(b"GGCC\n")[1:]))


@each_packer
def test_standard_input(monkeypatch, pack):
    for sources in ([], ["-"]):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(pack(b"ACGT\nAC\n"))))
        assert named(read_pair(sources)) == [("x", "ACGT"), ("y", "AC")]


def test_process_substitution(file):
    if not shutil.which("bash"):
        pytest.skip("bash is not installed")
    code = "import sys; from hirsch.reading.inputs import *; print(*read_pair(sys.argv[1:]))"
    script = '"$0" -c "$1" <(echo ACGT | gzip) - <<< GGC'
    assert subprocess.check_output(["bash", "-c", script, sys.executable, code]) == b"ACGT GGC\n"


def test_a_pause_in_a_non_blocking_pipe_is_not_its_end(monkeypatch):
    reader, writer = os.pipe()
    os.set_blocking(reader, False)
    os.write(writer, b"ACGT\nAC")
    finish = threading.Timer(0.05, lambda: (os.write(writer, b"GG\n"), os.close(writer)))
    with open(reader) as stdin:
        monkeypatch.setattr(sys, "stdin", stdin)
        finish.start()
        assert named(read("-")) == [("x", "ACGT"), ("y", "ACGG")]
    finish.join()


def test_records_come_before_the_file_is_read_to_its_end(file):
    records = iter_records(file(TEXT + b">c\nA-C\n"))
    assert named([next(records)]) == RECORDS[:1]
    with pytest.raises(InputError, match="gap"):
        list(records)


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("missing.fa", "cannot read missing.fa: no such file or directory$"),
        ("ACGTTGA", "use --text"),
        ("ACGT" * 100, "use --text"),
        (".", "is a directory"),
        ("a\0b", "cannot read"),
        (3, "expected the path of a file"),
    ],
)
def test_what_cannot_be_opened(path, message):
    with pytest.raises(InputError, match=message):
        read(path)


@pytest.mark.parametrize(
    ("content", "lines"),
    [
        ("", []),
        ("\n", [""]),
        (" a\t\r\n\r\n;b\rc", [" a\t", "", ";b", "c"]),
        ("é\n\n".encode("utf-16"), ["é", ""]),
        ("é\n".encode("latin-1"), ["é"]),
        pytest.param(PACKERS["gzip"](b"=" * 500_000 + b"\nb\n"), ["=" * 500_000, "b"], id="long"),
    ],
)
def test_lines_of_other_text(file, content, lines):
    with open_text(file(content)) as text:
        assert list(text) == lines
