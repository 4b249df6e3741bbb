import gzip
import os
import random
import stat
from pathlib import Path

import pytest

from hirsch import InputError
from hirsch.cli.output import open_output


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
