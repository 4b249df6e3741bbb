import gzip
import os
import random
import stat
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

from hirsch import InputError
from hirsch.cli.output import open_output
from hirsch.resources.disk import temporary_database
from tests.cli.running import spawn
from tests.comparing.planted import dna


@pytest.fixture
def earlier(tmp_path):
    (path := tmp_path / "out.txt").write_text("earlier")
    return path


def write(path, text, inputs=()):
    with open_output(str(path), inputs) as out:
        out.write(text)


def test_the_file_changes_only_at_the_end_and_keeps_its_mode(earlier):
    earlier.chmod(0o640)
    with open_output(str(earlier)) as out:
        out.write("new")
        out.flush()
        assert earlier.read_text() == "earlier"
    assert (earlier.read_text(), stat.S_IMODE(earlier.stat().st_mode)) == ("new", 0o640)
    assert list(earlier.parent.iterdir()) == [earlier]


def test_a_link_is_written_through(earlier):
    (link := earlier.with_name("link")).symlink_to(earlier)
    write(link, "new")
    assert (link.is_symlink(), earlier.read_text()) == (True, "new")


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        write(pipe, "new")
        assert (reader.read(), pipe.is_fifo()) == ("new", True)


def test_an_open_descriptor_is_added_to_and_not_replaced(earlier):
    with earlier.open("a") as log:
        write(f"/dev/fd/{log.fileno()}", ", new")
        log.write(", later")
    assert earlier.read_text() == "earlier, new, later"


@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
def test_an_input_is_never_overwritten_under_any_name(earlier, link):
    link(alias := earlier.with_name("alias"), earlier)
    with pytest.raises(InputError, match="is also an input"):
        write(alias, "new", ["-", None, "BLOSUM62", str(earlier)])
    assert earlier.read_text() == "earlier"


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("missing/out.paf", "cannot write .*missing/out.paf: No such file"),
        (".", "Is a directory"),
        ("new/", "not the name of a file"),
        ("out.bam", "samtools view -b"),
        ("out.paf.xz", "end the name in .gz"),
    ],
)
def test_a_bad_path_fails_on_opening(tmp_path, name, message):
    with pytest.raises(InputError, match=message), open_output(f"{tmp_path}/{name}"):
        pytest.fail("the work began")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("size", [0, 10, 0xFF00, 200_000])
def test_a_name_in_gz_gives_gzip(tmp_path, size):
    text = random.Random(size).randbytes(size // 2).hex()
    write(tmp_path / "out.gz", text)
    assert gzip.decompress((tmp_path / "out.gz").read_bytes()).decode() == text


PAIR = "align", "--text", "GATTACAGGC", "GCTACATGGC", "--preset", "dna"


def test_several_outputs_are_those_of_single_runs(hirsch):
    names = ["o.paf", "o.vcf", "o.sam", "o.maf", "o.chain", "o.json"]
    done = hirsch(*PAIR, *(f"-o{name}" for name in names), "-o", "-", "--format", "tsv", "--cs")
    assert done == hirsch(*PAIR, "--format", "tsv")
    for name in names:
        alone = hirsch(*PAIR, "--format", name[2:], *["--cs"] * (name == "o.paf"))
        assert Path(name).read_text() == alone.out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("-o /dev/full", "cannot write /dev/full: No space"),
        ("-o missing/o.sam", "cannot write missing/o.sam"),
        ("-o ./o.paf", "names ./o.paf twice"),
        ("--format sam", "none is sam"),
        ("--sample s", "--sample belongs to VCF, not paf or json"),
    ],
)
def test_of_several_outputs_none_is_written_unless_all_are(hirsch, words, message):
    Path("o.paf").write_text("earlier")
    status, _, err = hirsch(*PAIR, "-o", "o.paf", *words.split(), "-o", "o.json")
    assert (status, message in err) == (2, True)
    assert (os.listdir(), Path("o.paf").read_text()) == (["o.paf"], "earlier")


def test_a_reader_that_leaves_early_does_not_lose_the_files_in_silence(hirsch):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as pipe, spawn(*PAIR, "-o", "o.paf", "-o", "-", stdout=pipe) as run:
        assert "no file was written" in run.stderr.read()
    assert (run.returncode, os.listdir()) == (2, [])


def test_a_command_with_one_output_says_which_it_leaves_out(hirsch):
    assert "only the last -o, so not a" in hirsch("distance", *PAIR[1:], "-o", "a", "-o", "b").err


def test_the_draft_of_a_killed_run_goes_and_that_of_a_live_one_stays(earlier):
    with spawn("align", "-o", earlier, stdin=subprocess.PIPE) as run:
        while not (drafts := list(earlier.parent.glob(".*.part"))) or not is_locked(drafts[0]):
            assert run.poll() is None
            time.sleep(0.01)
        write(earlier, "second")
        run.kill()
    assert drafts[0].exists()
    write(earlier, "third")
    assert list(earlier.parent.iterdir()) == [earlier]


def is_locked(path):
    return f":{path.stat().st_ino} " in Path("/proc/locks").read_text()


@pytest.mark.parametrize(
    "words",
    ["compare x.fa x.fa -o o.paf", "batch x.fa --format phylip"],
)
def test_a_full_temporary_folder_is_named(hirsch, monkeypatch, words):
    def full(*_, **options):
        """Those that hold the input have room."""
        return open("/dev/full", "r+b", 0) if options else real()

    real = tempfile.TemporaryFile
    monkeypatch.setattr(tempfile, "TemporaryFile", full)
    Path("x.fa").write_text(f">a\n{dna(300, 1)}\n>b\n{dna(300, 2)}\n")
    status, _, err = hirsch(*words.split())
    assert status == 2
    assert f"temporary files in {tempfile.gettempdir()}: No space left on device. Set TMPDIR" in err


def test_a_full_database_is_blamed_on_its_folder(monkeypatch):
    monkeypatch.setenv("SQLITE_TMPDIR", "scratch")
    schema = "PRAGMA max_page_count = 3; CREATE TABLE calls (alt)"
    refusal = pytest.raises(InputError, match=r"in scratch: .* full. Set TMPDIR")
    with refusal, temporary_database(schema) as table:
        table.execute("INSERT INTO calls VALUES (?)", ["A" * 100_000])
