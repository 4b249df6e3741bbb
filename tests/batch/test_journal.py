import gzip
import hashlib
import json
import random
import subprocess
import sys
from pathlib import Path

import pytest

from hirsch.batch.work import Work
from hirsch.cli.batch_output import OFFERED
from hirsch.errors import BudgetError
from hirsch.formats import bgzf
from tests.batch.samples import family, write_fasta
from tests.cli.running import ENVIRONMENT

OUT, LOG = Path("out"), Path("out.resume")

KILLED_AT_THIRD_RECORD = """
import os, signal, sys
from hirsch.cli.journal import Journal
from hirsch.cli.main import main

def record(self, *arguments, calls=[], real=Journal.record):
    calls.append(None)
    if len(calls) == 3:
        os.kill(os.getpid(), signal.SIGKILL)
    real(self, *arguments)

Journal.record = record
main(sys.argv[1:])
"""


@pytest.fixture
def aligned(monkeypatch):
    """The names of the pairs that are worked on."""
    names, real = [], Work.on

    def on(self, pairs, *rest):
        names.extend((x.name, y.name) for x, y in pairs)
        return real(self, pairs, *rest)

    monkeypatch.setattr(Work, "on", on)
    return names


def cut(path, size):
    path.write_bytes(path.read_bytes()[:size])


@pytest.mark.parametrize("name", ["tsv", "phylip"])
def test_a_killed_run_goes_on_where_it_stopped(batch, strains, aligned, name):
    arguments = [strains, "--format", name, "-o", "out"]
    command = [sys.executable, "-c", KILLED_AT_THIRD_RECORD, "batch", *arguments]
    assert subprocess.run(command, env=ENVIRONMENT).returncode == -9
    status, _, err = batch(*arguments)
    assert status == 2
    assert "add --resume" in err
    assert batch(*arguments, "--resume", "--threads", 1) == (0, "", "")
    assert 0 < len(aligned) < 66
    assert OUT.read_text() == batch(strains, "--format", name)[1]


@pytest.mark.parametrize("name", OFFERED)
def test_either_file_may_be_cut_anywhere(batch, monkeypatch, name):
    monkeypatch.setattr("hirsch.batch.local.FULL_WEIGHT", 400)
    arguments = write_fasta("x.fa", family(4, 40, 0.2)), "--format", name, "-o", OUT, "--resume"
    assert batch(*arguments)[0] == 0
    whole, rng = OUT.read_bytes(), random.Random(1)
    for _ in range(12):
        cut(OUT, rng.randint(0, len(whole)))
        if rng.random() < 0.5:
            log = LOG.read_bytes()
            cut(LOG, rng.randint(log.index(b"\n") + 1, len(log)))
        assert batch(*arguments) == (0, "", "")
        assert OUT.read_bytes() == whole


@pytest.mark.parametrize("name", ["sam", "phylip"])
def test_a_compressed_file_may_be_cut_anywhere(batch, monkeypatch, name):
    monkeypatch.setattr("hirsch.batch.local.FULL_WEIGHT", 400)
    source, out = write_fasta("x.fa", family(4, 40, 0.2)), Path(f"out.{name}.gz")
    expected, rng = batch(source, "--format", name)[1], random.Random(1)
    for turn in range(10):
        assert batch(source, "-o", out, "--resume") == (0, "", "")
        data = out.read_bytes()
        assert gzip.decompress(data).decode() == expected
        assert data.index(bgzf.END) == len(data) - len(bgzf.END)
        cut(out, rng.randint(0, len(data)) if turn else len(data))


@pytest.mark.parametrize("name", ["paf", "phylip"])
def test_a_complete_file_is_left_as_it_is(batch, strains, aligned, name):
    arguments = strains, "--format", name, "-o", OUT
    batch(*arguments)
    before = OUT.read_bytes(), LOG.read_bytes()
    assert batch(*arguments, "--resume") == (0, "", "")
    assert (OUT.read_bytes(), LOG.read_bytes(), len(aligned)) == (*before, 66)
    assert batch(*arguments) == (0, "", "")
    assert (OUT.read_bytes(), len(aligned)) == (before[0], 132)


@pytest.mark.parametrize("name", ["tsv", "phylip"])
def test_failed_pairs_alone_are_tried_again(batch, monkeypatch, aligned, name):
    arguments = write_fasta("x.fa", family(4, 40, 0.2)), "--format", name
    whole, real = batch(*arguments)[1], Work.on

    def refusing(self, pairs, *rest):
        found = zip(pairs, real(self, pairs, *rest), strict=True)
        return [BudgetError("too big") if y.name == "s2" else each for (_, y), each in found]

    with monkeypatch.context() as patch:
        patch.setattr(Work, "on", refusing)
        for _ in range(2):
            status, _, err = batch(*arguments, "-o", OUT, "--resume")
            assert (status, err.count("against s2: too big")) == (3, 2)
    assert OUT.read_text().count("NA") == (4 if name == "phylip" else 0)
    aligned.clear()
    for _ in range(2):
        assert batch(*arguments, "-o", OUT, "--resume")[0] == 0
    assert sorted(aligned) == [("s0", "s2"), ("s1", "s2")]
    assert sorted(OUT.read_text().splitlines()) == sorted(whole.splitlines())


@pytest.mark.parametrize(
    ("flags", "change", "cause"),
    [
        ("--gap 3", None, "other settings (scoring)"),
        ("--iupac", None, "other settings (iupac)"),
        ("--matrix NUC.4.4", None, "(matrix)"),
        ("--format paf", None, "(format)"),
        ("--ties diagonal --strand -", None, "(ties, strand)"),
        ("--mode infix --circular", None, "circular"),
        ("--case-sensitive", None, "(case-sensitive)"),
        ("x.fa", None, "other sequences"),
        ("", lambda: write_fasta("x.fa", {"a": "ACGT", "b": "AGA"}), "other sequences"),
        ("", lambda: write_fasta("x.fa", {"a": "ACGT", "c": "AGT"}), "other sequences"),
        ("", lambda: OUT.write_text(OUT.read_text().replace("a\tb", "b\ta")), "been changed"),
        ("", lambda: OUT.write_text(OUT.read_text() + "my note\n"), "lines have been added"),
        ("", lambda: LOG.unlink(), "missing"),
        ("", lambda: LOG.write_text(""), "empty"),
        ("", lambda: LOG.write_text('{"hirsch_resume": 2}\n'), "not a resume file that this"),
        ("", lambda: LOG.write_text("my own file"), "not a resume file that this"),
    ],
)
def test_another_file_is_refused_and_not_touched(batch, flags, change, cause):
    batch(write_fasta("x.fa", {"a": "ACGT", "b": "AGT"}), "-o", OUT)
    if change:
        change()
    before = {path: path.read_bytes() for path in Path().iterdir()}
    status, _, err = batch("x.fa", *flags.split(), "-o", OUT, "--resume")
    assert status == 2
    assert cause in err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_the_piece_for_short_gaps_is_part_of_the_job(batch):
    arguments = write_fasta("x.fa", family(3, 40, 0.2)), "-o", OUT, "--resume", "--preset"
    for _ in range(2):
        assert batch(*arguments, "genome") == (0, "", "")
    for opens, extends in ("15,41", "2,1"), ("41", "1"):
        err = batch(*arguments, "genome", "--gap-open", opens, "--gap", extends)[2]
        assert "other settings (scoring)" in err


def test_resume_needs_a_file(batch, strains):
    assert "name it with -o" in batch(strains, "--resume")[2]


def test_two_runs_do_not_write_one_file(batch, strains):
    fcntl = pytest.importorskip("fcntl")
    with LOG.open("w") as log:
        fcntl.flock(log, fcntl.LOCK_EX)
        assert "another run is writing" in batch(strains, "-o", OUT, "--resume")[2]


def test_version_1_stays_readable(batch, aligned):
    """Written from the description in journal.py. The cost 7 shows that the file is believed."""
    write_fasta("x.fa", {"a": "ACGT", "b": "AGT", "c": "ACGA"})
    job = {
        "hirsch_resume": 1,
        "inputs": [hashlib.sha256(b"1 4\naACGT1 3\nbAGT1 4\ncACGA").hexdigest()],
        "paired": False,
        "format": "phylip",
        "mode": "global",
        "ties": "gaps",
        "strand": "+",
        "circular": False,
        "scoring": [1, 0, 1, 2, 0],
        "matrix": None,
        "case_sensitive": False,
    }
    entry = '{"pairs": [0, 2], "size": 0, "crc32": 0, "failed": [1], "costs": [7, null]}'
    LOG.write_text(f"{json.dumps(job)}\n{entry}\n")
    assert batch("x.fa", "--format", "phylip", "-o", OUT, "--resume")[0] == 0
    assert " ".join(OUT.read_text().split()) == "3 a 0 7 1 b 7 0 3 c 1 3 0"
    assert sorted(aligned) == [("a", "c"), ("b", "c")]
