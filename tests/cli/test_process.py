"""What only a real process shows: signals, pipes, the system's limits and peak memory."""

import os
import random
import re
import resource
import signal
import subprocess
import sys
import time

import pytest

from hirsch.resources.budget import MIB, parse_size
from tests.cli.running import ENVIRONMENT, run_measured, spawn

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits and /proc")


def write_pair(path, length, changed):
    rng = random.Random(1)
    x = rng.choices("ACGT", k=length)
    y = (rng.choice(["", "A", "C", "GT"]) if rng.random() < changed else base for base in x)
    path.write_text(f">a\n{''.join(x)}\n>b\n{''.join(y)}\n")
    return path


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    return write_pair(tmp_path_factory.mktemp("pair") / "pair.fa", 80_000, 0.15)


@pytest.fixture
def earlier(tmp_path):
    """An output file of an earlier run, which must still be whole, and alone, after the test."""
    (path := tmp_path / "out.sam").write_text("earlier")
    yield path
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "earlier")


def limited(kind, size, **variables):
    """Under a limit on the size of files, Python would leave its cached bytecode cut off."""
    environment = ENVIRONMENT | variables | {"PYTHONDONTWRITEBYTECODE": "1"}
    return {"preexec_fn": lambda: resource.setrlimit(kind, (size, size)), "env": environment}


@pytest.mark.parametrize(
    ("number", "message"), [(signal.SIGINT, "hirsch: interrupted\n"), (signal.SIGTERM, "")]
)
def test_a_signal_leaves_the_earlier_file(earlier, number, message):
    heeded = {"preexec_fn": lambda: signal.signal(number, signal.SIG_DFL)}
    with spawn("align", "-o", earlier, stdin=subprocess.PIPE, **heeded) as process:
        while len(list(earlier.parent.iterdir())) < 2 and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(number)
        assert (process.stderr.read(), process.wait()) == (message, 128 + number)


def test_ctrl_c_during_the_imports_gives_no_traceback(tmp_path):
    (tmp_path / "numpy.py").write_text("import os, time\nos.kill(os.getpid(), 2)\ntime.sleep(9)\n")
    environment = ENVIRONMENT | {"PYTHONPATH": f"{tmp_path}{os.pathsep}{ENVIRONMENT['PYTHONPATH']}"}
    process = spawn("--version", env=environment)
    assert (*process.communicate(), process.returncode) == ("", "", -signal.SIGINT)


@pytest.mark.parametrize("command", ["batch", "compare"])
def test_a_full_temporary_folder_is_named(pair, tmp_path, command):
    limit = limited(resource.RLIMIT_FSIZE, 20_000, TMPDIR=str(tmp_path))
    process = spawn(command, pair, pair, **limit)
    assert re.fullmatch(
        f"hirsch: error: .* in {tmp_path}: .*Set TMPDIR.*\n", process.communicate()[1]
    )
    assert process.returncode == 2


def test_a_failed_write_leaves_the_earlier_file(earlier, pair):
    process = spawn("align", pair, "-o", earlier, **limited(resource.RLIMIT_FSIZE, 20_000))
    assert re.fullmatch(r"hirsch: error: cannot write .*too large.*\n", process.communicate()[1])
    assert process.returncode == 2


@on_linux
def test_a_full_disk_behind_stdout_is_one_error():
    with open("/dev/full", "w") as full:
        process = spawn("align", "--text", "A", "C", stdout=full)
    assert process.communicate()[1] == "hirsch: error: stdout: No space left on device\n"
    assert process.returncode == 2


@pytest.mark.parametrize(
    ("closed", "expected"),
    [(1, ("", "hirsch: error: stdout: Bad file descriptor\n", 2)), (2, ("1\n", "", 0))],
)
def test_a_closed_stream_gives_no_traceback(closed, expected):
    process = spawn("distance", "--text", "A", "C", preexec_fn=lambda: os.close(closed))
    assert (*process.communicate(), process.returncode) == expected


@pytest.mark.parametrize("flag", ["--full", "--format=sam"])
def test_a_closed_pipe_ends_quietly(pair, flag):
    with spawn("align", pair, flag) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == ("", 0)


@on_linux
def test_running_out_of_address_space_is_over_budget(earlier):
    endless = subprocess.Popen(["yes", "ACGT" * 1000], stdout=subprocess.PIPE)
    with subprocess.Popen(
        ["sh", "-c", "echo '>a'; exec cat"], stdin=endless.stdout, stdout=subprocess.PIPE
    ) as fasta:
        limit = limited(resource.RLIMIT_AS, 200 * MIB)
        process = spawn("align", "-o", earlier, stdin=fasta.stdout, **limit)
        err = process.communicate()[1]
    endless.kill()
    endless.communicate()
    assert (process.returncode, err.count("\n")) == (3, 1)
    assert "refused more memory" in err


@on_linux
def test_the_command_starts_no_blas_threads_and_the_library_changes_nothing():
    environment = {name: value for name, value in ENVIRONMENT.items() if "THREADS" not in name}
    with spawn("distance", stdin=subprocess.PIPE, env=environment) as process:
        process.stdin.write(">a\n" + "A" * MIB)  # more than a pipe holds: it is now reading
        assert len(os.listdir(f"/proc/{process.pid}/task")) == 1
        process.communicate("\n")
    code = "import hirsch, os; assert 'OPENBLAS_NUM_THREADS' not in os.environ"
    subprocess.run([sys.executable, "-c", code], env=environment, check=True)


def check_least_budget(*args):
    refused = run_measured(*args, "--memory", "10M")
    assert (refused.status, refused.out) == (3, "")
    least = re.search(r"at least (\d+M)", refused.err)[1]
    done = run_measured(*args, "--memory", least)
    assert done.status == 0, done.err
    assert 10 * MIB < done.peak <= parse_size(least)


@pytest.mark.parametrize("flags", ["align --full", "align -o out.vcf.gz", "lcs"])
def test_the_budget_that_a_refusal_names_works_and_holds(pair, flags, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    check_least_budget(*flags.split(), pair)


def test_view_keeps_the_budget_too(hirsch, pair):
    hirsch("align", pair, "-o", "saved.paf")
    check_least_budget("view", "saved.paf", pair)


def test_compare_counts_the_records_of_a_draft(tmp_path):
    """They are too short to align, so they take memory and little time."""
    (tmp_path / "x.fa").write_text(f">x\n{'GATTACA' * 100}\n")
    (tmp_path / "y.fa").write_text("".join(f">contig{n}\nACGT\n" for n in range(100_000)))
    files = tmp_path / "x.fa", tmp_path / "y.fa"
    refused = run_measured("compare", *files, "--memory", "56M")
    assert (refused.status, refused.peak <= 56 * MIB) == (3, True)
    check_least_budget("compare", *files)
