"""A real scheduler and two worker processes, all on loopback. The last tests end them."""

import json
import logging
import random
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path
from types import SimpleNamespace

import pytest

from hirsch import align, align_many
from hirsch.cli.main import main
from hirsch.resources.budget import Budget
from tests.batch.samples import dna, family, related_pairs, write_fasta
from tests.cli.running import ENVIRONMENT, spawn
from tests.comparing import planted

distributed = pytest.importorskip("distributed")

# Even with no dashboard Dask serves a few pages, by default on every interface.
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]

# Dask can lose a task for good if a worker dies just as another fetches a dropped copy from it.
KEEP_REPLICAS = {"DASK_DISTRIBUTED__SCHEDULER__ACTIVE_MEMORY_MANAGER__START": "False"}


def until(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")
    card = folder / "scheduler.json"
    with ExitStack() as stack:

        def start(*arguments):
            process = subprocess.Popen(
                [sys.executable, "-m", "dask", *arguments, *LOOPBACK, "--scheduler-file", card],
                stderr=subprocess.DEVNULL,
                env=ENVIRONMENT | KEEP_REPLICAS | {"DASK_TEMPORARY_DIRECTORY": str(folder)},
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        scheduler = start("scheduler", "--port", "0")
        workers = [start("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        until(lambda: card.exists() and card.read_text().endswith("}"))
        address = json.loads(card.read_text())["address"]
        client = stack.enter_context(distributed.Client(address, set_as_default=False))
        client.wait_for_workers(2, timeout=120)
        yield SimpleNamespace(address=address, client=client, scheduler=scheduler, workers=workers)


@pytest.fixture(scope="module")
def reads(tmp_path_factory):
    """Their pairs make more chunks than are in flight, and more output than a pipe holds."""
    return write_fasta(tmp_path_factory.mktemp("reads") / "reads.fa", family(30, 2000, 0.002))


@contextmanager
def start_on(cluster, *arguments):
    """A run that stalls is ended, so that its test fails and the others go on."""
    with spawn("batch", *arguments, "--scheduler", cluster.address) as run:
        (timer := threading.Timer(120, run.kill)).start()
        try:
            yield run
            run.wait()
        finally:
            timer.cancel()


def test_the_cluster_of_these_tests_is_private(cluster):
    import psutil

    for process in (cluster.scheduler, *cluster.workers):
        sockets = psutil.Process(process.pid).net_connections()
        assert {each.laddr.ip for each in sockets} == {"127.0.0.1"}


@pytest.mark.parametrize(
    "flags",
    [
        "--format phylip",
        "--format sam --strand auto --circular",
        "--format jsonl --preset dna --mode local",
        "--format paf --matrix NUC.4.4",
        "--format tsv --preset genome --mode local",
    ],
)
def test_output_and_errors_are_those_of_one_thread(batch, cluster, flags):
    records = family(4, 2000)
    records["turned"] = (records["s0"][700:] + records["s0"][:700])[::-1].translate(
        str.maketrans("ACGT", "TGCA")
    )
    records |= {"odd": "ACQT", "coded": records["s0"][:50] + "NNY" + records["s0"][53:200]}
    arguments = write_fasta("x.fa", records), *flags.split()
    assert batch(*arguments, "--scheduler", cluster.address) == batch(*arguments, "--threads", 1)


def test_a_comparison_is_that_of_one_thread(cluster, tmp_path):
    x = planted.dna(200_000, 1)
    y = planted.contigs(planted.rearranged(planted.mutated(x, 1)[0], 1, 4), 1, 8)
    files = write_fasta(tmp_path / "x.fa", [("x", x)]), write_fasta(tmp_path / "y.fa", enumerate(y))
    for name, flags in ("far", ["--scheduler", cluster.address]), ("near", ["--threads", "1"]):
        assert main(["compare", *map(str, files), "-o", str(tmp_path / f"{name}.sam"), *flags]) == 0
    assert (tmp_path / "far.sam").read_text() == (tmp_path / "near.sam").read_text()


def test_several_genomes_give_the_bytes_of_one_thread(cluster, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    x = planted.dna(20_000, 1)
    words = ["compare", str(write_fasta("x.fa", [("x", x)]))]
    for seed in range(6):
        y = planted.contigs(planted.rearranged(planted.mutated(x, seed)[0], seed, 2), seed, 3)
        words.append(str(write_fasta(f"{seed}.fa", enumerate(y))))
    endings, far = ("vcf", "bed", "json", "tsv", "view"), ["--scheduler", cluster.address]
    for name, flags in ("far", far), ("near", ["--threads", "1"]):
        assert main([*words, *(f"-o{name}.{each}" for each in endings), *flags]) == 0
    for each in endings:
        assert Path(f"far.{each}").read_text() == Path(f"near.{each}").read_text()
    assert main([*words, *far, "--memory", "1M"]) == 3
    assert "error: 0.fa: a memory budget of 1M" in capsys.readouterr().err


def test_each_spell_without_workers_is_told_once(monkeypatch):
    from hirsch.batch.cluster import Cluster

    monkeypatch.setattr("hirsch.batch.cluster._RECOUNT_SECONDS", -1)
    counts, notes = [{}, {}, {"a": 2}, {}], []
    watched = Cluster(
        SimpleNamespace(nthreads=iter(counts).__next__), "tcp://head", Budget(), notes.append
    )
    assert [(watched.threads(), len(notes)) for _ in counts] == [(0, 1), (0, 1), (2, 1), (0, 2)]
    assert "waiting for `dask worker tcp://head`" in notes[0]


@pytest.mark.parametrize("flags", [[], ["y.fa"]])
def test_a_sequence_travels_once(batch, cluster, monkeypatch, flags):
    """Dask sends little more than the input, where a copy for each pair would be many times it."""
    write_fasta("x.fa", family(5, 70_000, 0.0005))
    write_fasta("y.fa", family(5, 70_001, 0.0005))
    sent, real = [], distributed.Client._send_to_scheduler

    def counting(client, message):
        sent.append(sum(map(len, distributed.protocol.dumps([message]))))
        real(client, message)

    monkeypatch.setattr(distributed.Client, "_send_to_scheduler", counting)
    assert batch("x.fa", *flags, "--scheduler", cluster.address) == batch("x.fa", *flags)
    letters = 350_000 * (2 if flags else 1)
    assert letters < sum(sent) < 1.2 * letters


def test_the_budget_is_for_each_task(batch, cluster, strains):
    remote = strains, "--scheduler", cluster.address, "--memory"
    assert batch(*remote, "16M") == batch(strains)
    status, _, err = batch(write_fasta("x.fa", family(2, 50_000)), *remote[1:], "1K")
    assert status == 3
    assert "s0 against s1: a memory budget of 1K" in err


def test_align_many_takes_the_executor_of_a_client(cluster):
    pairs = list(related_pairs([100] * 20))
    found = align_many(pairs, executor=cluster.client.get_executor())
    assert list(found) == [align(x, y) for x, y in pairs]


def test_ctrl_c_stops_the_pairs_on_the_workers(cluster, tmp_path):
    # Unrelated, these would take far longer than `until` waits.
    records = {name: dna(random.Random(name), 5_000_000) for name in "ab"}

    def running():
        tasks = cluster.client.run(lambda dask_worker: str(dask_worker.active_keys))
        return "align_pairs" in str(tasks)

    with start_on(cluster, write_fasta(tmp_path / "x.fa", records), "--gap-open", "3") as run:
        until(running)
        run.send_signal(signal.SIGINT)
        assert (run.stderr.read(), run.wait()) == ("hirsch: interrupted\n", 130)
    until(lambda: not running())


def test_a_thread_that_outlives_the_interpreter_brings_no_warning_of_leaks():
    """A Dask worker's threads are daemons, and one may be in the middle of a task."""
    program = """if True:
        import threading
        from hirsch.kernels import kernel
        done = threading.Event()
        def work():
            held = kernel()
            done.set(), threading.Event().wait()
        threading.Thread(target=work, daemon=True).start()
        done.wait()
    """
    done = subprocess.run([sys.executable, "-c", program], env=ENVIRONMENT, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")


def test_only_dasks_log_is_silenced(cluster, caplog):
    from hirsch.batch.cluster import connect

    with connect(cluster.address, Budget(), print):
        logging.getLogger("distributed.client").error("pages of detail")
        logging.getLogger("caller").error("heard")
    assert caplog.messages == ["heard"]


@pytest.mark.parametrize("accepts", [False, True])
def test_an_unreachable_scheduler_is_a_clear_error(batch, strains, monkeypatch, accepts):
    monkeypatch.setattr("hirsch.batch.cluster.CONNECT_SECONDS", 0.2)
    with socket.socket() as mute:
        mute.bind(("127.0.0.1", 0))
        if accepts:
            mute.listen()
        address = f"tcp://127.0.0.1:{mute.getsockname()[1]}"
        status, _, err = batch(strains, "--scheduler", address, "-o", "out")
    assert (status, err.count("\n")) == (2, 1)
    assert f"cannot reach a Dask scheduler at {address}" in err
    assert not Path("out").exists()


def test_a_resumed_run_may_move_to_the_cluster(batch, cluster, strains):
    batch(strains, "-o", "out", "--threads", 1)
    whole = Path("out").read_bytes()
    Path("out").write_bytes(whole[: len(whole) // 2])
    assert batch(strains, "-o", "out", "--resume", "--scheduler", cluster.address) == (0, "", "")
    assert Path("out").read_bytes() == whole


def test_a_killed_worker_changes_nothing(batch, cluster, reads):
    with start_on(cluster, reads, "--format", "sam") as run:
        start = run.stdout.read(100_000)  # the full pipe now holds the run midway
        cluster.workers[0].kill()
        found = start + run.stdout.read(), run.stderr.read()
    assert (run.returncode, *found) == batch(reads, "--format", "sam", "--threads", 1)


def test_a_lost_scheduler_is_a_clear_error(cluster, reads):
    with start_on(cluster, reads, "--format", "sam") as run:
        run.stdout.read(100_000)
        cluster.client.close()
        cluster.scheduler.kill()
        run.stdout.read()
        err = run.stderr.read()
    assert (run.returncode, err.count("\n")) == (2, 1), err
    assert "lost the Dask scheduler" in err
