"""What reading takes, and what it says when that is too much."""

import io
import lzma
import subprocess
import sys
import tracemalloc

import pytest

from hirsch import BudgetError, InputError, read
from hirsch.reading import memory, storage
from hirsch.reading.inputs import iter_records, open_text, read_pair
from hirsch.resources.budget import MIB, Budget
from tests.reading.samples import PACKERS, dna, fasta, two_lines, zstd

LONG = dna(1024) * 4096
INTERPRETER = 30 * MIB


def traced_peak(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def refusal(sources, budget, **options):
    with pytest.raises(BudgetError) as refused:
        read_pair(sources, budget=budget, **options)
    return refused.value


@pytest.mark.parametrize("writer", [fasta, two_lines])
def test_the_figure_covers_all_the_input_and_the_work(file, writer):
    path = file(writer([("a", LONG), ("b", LONG[:MIB])]))
    error = refusal([path], Budget(3 * MIB), enough=lambda x, y: x + 2 * y)
    assert 11 * MIB <= error.needed <= 13 * MIB
    assert "take 7M to read: allow at least 13M to be sure" in str(error)
    x, y = read_pair([path], budget=Budget(error.needed - 6 * MIB))
    assert (x.letters, y.letters) == (LONG.encode(), LONG[:MIB].encode())


def test_only_a_region_is_kept(file):
    path = file(fasta([("a", LONG), ("b", LONG)]))
    options = {"x_region": "a:3000001-3000100", "y_region": "b:1-9", "budget": Budget(2 * MIB)}
    assert traced_peak(lambda: read_pair([path], **options)) < MIB


def test_a_budget_below_the_interpreter_is_left_to_the_planner(file, monkeypatch):
    path = file(PACKERS["gzip"](LONG.encode(), compresslevel=1))
    assert len(read_pair([path, path], budget=Budget(MIB, INTERPRETER))[1]) == len(LONG)
    monkeypatch.setattr(memory, "_SMALL_INPUT", 0)
    assert len(read_pair([path, path], budget=Budget(10 * MIB, INTERPRETER))[1]) == len(LONG)
    assert refusal([path, path], Budget(7 * MIB, INTERPRETER)).needed > INTERPRETER + 8 * MIB


def test_the_planner_cannot_know_of_a_window(file):
    path = file(zstd.compress(LONG.encode(), options={zstd.CompressionParameter.window_log: 22}))
    needed = refusal([path, file("A")], Budget(20 * MIB, INTERPRETER)).needed
    assert needed > INTERPRETER + 8 * MIB
    assert len(read_pair([path, file("A")], budget=Budget(needed, INTERPRETER))[0]) == len(LONG)


def test_a_window_counts_only_as_far_as_it_fills(file):
    def packed(text):
        return file(lzma.compress(text.encode(), filters=xz_filters(16 * MIB)))

    assert len(read_pair([packed("ACGT\nAC\n")], budget=Budget(4 * MIB))[0]) == 4
    assert refusal([packed(LONG), packed("A")], Budget(9 * MIB)).needed < 12 * MIB


@pytest.mark.parametrize("kind", ["bzip2", "xz", "zstd"])
def test_a_file_too_large_to_unpack_gets_a_lower_bound(file, kind):
    sources = [file(PACKERS[kind](b"ACGT" * (1 if kind == "bzip2" else MIB))), file("A")]
    error = refusal(sources, Budget(2 * MIB))
    assert "too small for unpacking" in str(error)
    assert error.needed > 2 * MIB


def xz_filters(window):
    return [{"id": lzma.FILTER_LZMA2, "preset": 0, "dict_size": window}]


def test_an_endless_pipe_is_given_up(monkeypatch):
    class Endless(io.RawIOBase):
        def readable(self):
            return True

        def read(self, size):
            return b"A" * size

    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(Endless())))
    monkeypatch.setattr(memory, "_MOST_PIPED_OVER_BUDGET", 4 * MIB)
    assert "the start of standard input" in str(refusal([], Budget(4 * MIB)))
    monkeypatch.setattr(storage, "LONGEST", 4 * MIB)
    with pytest.raises(InputError, match="which is the limit"):
        read("-")


def test_records_are_bounded_one_at_a_time(file):
    path = file(fasta([(f"r{i}", LONG[: MIB // 2]) for i in range(8)]))
    assert sum(map(len, iter_records(path, Budget(3 * MIB)))) == 4 * MIB
    path = file(fasta([("a", "AC"), ("b", LONG[: 2 * MIB]), ("c", LONG)]))
    with pytest.raises(BudgetError) as refused:
        list(iter_records(path, Budget(3 * MIB)))
    assert len(list(iter_records(path, Budget(refused.value.needed)))) == 3


def test_lines_are_bounded_one_at_a_time(file):
    def lengths(budget):
        with open_text(path, budget) as lines:
            return list(map(len, lines))

    path = file(f"{LONG[:MIB]}\n{LONG}\nA")
    with pytest.raises(BudgetError) as refused:
        lengths(Budget(3 * MIB))
    assert lengths(Budget(refused.value.needed)) == [MIB, len(LONG), 1]


MEASURE = """
import sys
from hirsch.resources.budget import MIB, Budget, peak_resident, resident
from hirsch.errors import BudgetError
from hirsch.reading.inputs import read_pair
limit = int(sys.argv[1]) or resident() + 14 * MIB
try:
    read_pair(sys.argv[2:], budget=Budget.for_process(limit))
    needed = 0
except BudgetError as error:
    needed = error.needed
print(limit, peak_resident(), needed)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak from /proc")
@pytest.mark.parametrize(
    ("pack", "window"),
    [
        (bytes, 0),
        (lambda data: lzma.compress(data, filters=xz_filters(8 * MIB)), 8),
        (lambda data: zstd.compress(data, options={zstd.CompressionParameter.window_log: 23}), 8),
    ],
    ids=["plain", "xz", "zstd"],
)
def test_a_real_process_stays_within_the_budget_that_it_named(file, pack, window):
    def run(limit):
        command = [sys.executable, "-c", MEASURE, str(limit), path, path]
        return map(int, subprocess.check_output(command).split())

    path = file(pack(LONG.encode() * 4))
    small, peak, needed = run(0)
    assert peak <= small < needed <= small + (32 - 14 + window + 6) * MIB
    _, peak, still_needed = run(needed)
    assert not still_needed
    assert peak <= needed
