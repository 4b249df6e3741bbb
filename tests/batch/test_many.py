import itertools
import multiprocessing
import pickle
import random
import sys
import threading
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from unittest import mock

import pytest

import hirsch
from hirsch import BudgetError, InputError, Record, Scoring, align, align_many
from hirsch.kernels import kernel
from hirsch.sequence import reverse_complement
from tests.batch.samples import related_pairs

DNA = Scoring.preset("dna")


def described(alignments):
    return [(each, each.x_name, each.y_name, each.rows()) for each in alignments]


class Pickling(Executor):
    """Runs a task at once, on copies as another process would, and counts the bytes sent back."""

    returned = 0

    def submit(self, function, *arguments):
        reply = pickle.dumps(function(*pickle.loads(pickle.dumps(arguments))))
        self.returned += len(reply)
        future = Future()
        future.set_result(pickle.loads(reply))
        return future


@pytest.mark.parametrize("where", [{"threads": 1}, {"threads": 3}, {"executor": Pickling()}])
@pytest.mark.parametrize(
    "options",
    [{}, {"ties": "diagonal"}, {"scoring": DNA, "mode": "local"}, {"strand": "-"}],
    ids=str,
)
def test_gives_what_align_gives_in_order(where, options):
    lengths = random.Random(2).choices([0, 1, 30, 150, 2000], [1, 1, 8, 8, 1], k=40)
    pairs = list(related_pairs(lengths))
    pairs[5] = Record("left", b"ACGTT", before=7), Record("right", "acgGt", after=2)
    pairs[9] = [b"ACCA", bytearray(b"AGCA")]
    expected = [align(x, y, **options) for x, y in pairs]
    assert described(align_many(iter(pairs), **options, **where)) == described(expected)


@pytest.mark.parametrize("form", [str, lambda text: Record("r", bytearray(text.encode()))])
def test_short_pairs_skip_the_whole_engine(monkeypatch, form):
    if kernel().name != "numpy":
        monkeypatch.setattr("hirsch.aligning.optimum.solve", None)
    pairs = [(form(x), form(y)) for x, y in related_pairs([150] * 200)]
    assert len(list(align_many(pairs, mode="infix", threads=1, memory="8M"))) == 200
    assert len(list(align_many(pairs, strand="auto", threads=1))) == 200


def test_takes_tokens_and_no_pairs_at_all():
    pairs = [(["a", "b", "c"], ["a", "c"]), ("añb", "ab")] * 4
    assert list(align_many(pairs)) == [align(x, y) for x, y in pairs]
    assert list(align_many([], threads=1)) == list(align_many([], threads=2)) == []


def test_letters_do_not_come_back_from_an_executor():
    [(x, y)] = related_pairs([20_000], rate=0.002)
    y = reverse_complement(y[7000:] + y[:7000]).decode()
    executor = Pickling()
    [found] = align_many([(x, y)], strand="auto", circular=True, executor=executor)
    assert found.rotation
    assert described([found]) == described([align(x, y, strand="auto", circular=True)])
    assert executor.returned < 2000


def test_runs_in_other_processes():
    pairs = list(related_pairs([100] * 30))
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        assert list(align_many(pairs, executor=executor)) == [align(x, y) for x, y in pairs]


@pytest.mark.parametrize("where", [{"threads": 1}, {"threads": 2}, {"executor": Pickling()}])
@pytest.mark.parametrize(("length", "most_ahead"), [(10, 4000), (40_000, 8)])
def test_reads_a_bounded_way_ahead(where, length, most_ahead):
    taken = itertools.count()
    endless = (("A" * length, "A" * length) for _ in taken)
    results = align_many(endless, **{"threads": 2} | where)
    wanted = 3 * most_ahead
    assert sum(1 for _ in itertools.islice(results, wanted)) == wanted
    assert next(taken) <= wanted + most_ahead
    results.close()
    assert next(endless)


@pytest.mark.parametrize("where", [{"threads": 1}, {"threads": 2}, {"executor": Pickling()}])
@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (("ACGT", 7), "y is of type int"),
        (("A", "C", "G"), "not two sequences"),
        ("ACGT", "not two sequences"),
        (None, "not two sequences"),
    ],
)
def test_a_bad_pair_raises_in_its_turn(where, bad, cause):
    results = align_many([("ACGT", "AGT")] * 20 + [bad, ("A", "A")], **where)
    assert [each.cost for each in itertools.islice(results, 20)] == [2] * 20
    with pytest.raises(InputError, match=f"^pair 20: .*{cause}"):
        next(results)


@pytest.mark.parametrize("threads", [1, 2])
def test_pairs_before_a_failure_of_the_source_are_not_lost(threads):
    def source():
        yield from [("ACGT", "AGT")] * 20
        raise OSError("cut off")

    results = align_many(source(), threads=threads)
    assert len(list(itertools.islice(results, 20))) == 20
    with pytest.raises(OSError, match="cut off"):
        next(results)


@pytest.mark.parametrize(
    "options",
    [{"mode": "local"}, {"threads": 0}, {"memory": "lots"}, {"executor": 4}, {"scoring": "dna"}],
    ids=str,
)
def test_bad_options_are_refused_at_the_call(options):
    with pytest.raises(InputError):
        align_many([], **options)


@pytest.mark.parametrize("threads", [1, 4])
def test_a_refusal_names_a_budget_that_works(threads):
    pairs = list(related_pairs([50, 50, 40_000]))[::-1]
    with pytest.raises(BudgetError) as refusal:
        list(align_many(pairs, memory=1000, threads=threads))
    found = align_many(pairs, memory=refusal.value.needed, threads=threads)
    assert list(found) == [align(x, y) for x, y in pairs]


@pytest.mark.parametrize("own_pool", [False, True])
def test_closing_stops_the_running_pairs(monkeypatch, own_pool):
    started, stopped = threading.Event(), threading.Event()

    def endless_unless_first(x, y, options, resources):
        if x == "A":
            assert started.wait(30)
            return
        started.set()
        try:
            for _ in range(30_000):
                resources.meter.report(0.5)
                stopped.wait(0.001)
        except Exception:
            stopped.set()
            raise

    monkeypatch.setattr("hirsch.batch.work.solve_pair", endless_unless_first)
    with ThreadPoolExecutor(2) as pool:
        pairs = [("A", "A"), ("C", "C")]
        results = align_many(pairs, strand="-", threads=2, executor=pool if own_pool else None)
        next(results)
        results.close()
    assert stopped.is_set()


def test_the_library_changes_no_setting_of_the_allocator():
    x = "GATTACA" * 20_000
    with mock.patch("ctypes.CDLL") as library:
        list(hirsch.align_many([(x, x)] * 2, memory="64M", threads=2))
        hirsch.compare(x, x, memory="64M", threads=2)
    assert library.return_value.malloc_trim.called == (sys.platform == "linux")
    assert not library.return_value.mallopt.called
