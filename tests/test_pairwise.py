import gc
import multiprocessing
import os
import random
import signal
import sys
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import pytest

import hirsch
from hirsch import InputError, Scoring, align, distance, lcs
from hirsch.resources.budget import KIB, MIB, resident
from tests import cases, oracles
from tests.cases import KERNELS, MODES, letters, mutated

DNA = Scoring.preset("dna")


def similar(seed, length, rate=0.1):
    rng = random.Random(seed)
    x = letters(rng, length)
    return x, mutated(rng, x, rate, longest_gap=20)


def biopython_score(x, y, mode, match=0, mismatch=1, gap=2, gap_open=0, matrix=None):
    bio = pytest.importorskip("Bio.Align")
    aligner = bio.PairwiseAligner(mode="local" if mode == "local" else "global")
    aligner.open_gap_score, aligner.extend_gap_score = -gap_open - gap, -gap
    if matrix:
        from Bio.Align.substitution_matrices import Array

        aligner.substitution_matrix = Array(data=matrix)
    else:
        aligner.match_score, aligner.mismatch_score = match, -mismatch
    if mode == "semiglobal":
        aligner.end_gap_score = 0
    if mode == "infix":
        aligner.end_deletion_score = 0
    return aligner.score(x, y)


@pytest.mark.parametrize(
    ("mode", "gaps", "table", "kernel"),
    list(product(MODES, ["linear", "affine"], [False, True], KERNELS)),
)
def test_scores_are_biopythons_at_the_smallest_budget(mode, gaps, table, kernel):
    fixed = {"mode": mode, "gaps": gaps, "table": table, "kernel": kernel, "iupac": False}
    drawn = (cases.random_case(f"{fixed}{seed}", 300, **fixed) for seed in range(100))
    # Biopython takes neither empty sequences nor a gap score for each letter.
    usable = (c for c in drawn if c.x and c.y and ("A", "-") not in c.scoring.get("matrix", ()))
    for _ in range(2 if kernel == "numpy" else 6):
        case = next(usable)
        arguments = case.x, case.y, Scoring(**case.scoring)
        with cases.forced(kernel, case.method):
            memory = cases.smallest_budget(align, *arguments, mode=mode)
            found = align(*arguments, mode=mode, memory=memory)
        expected = biopython_score(case.x, case.y, mode, **case.scoring)
        assert found.score == pytest.approx(expected, rel=0, abs=1e-6), case


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize(
    ("opens", "gaps"), [((6, 24), (2, 1)), ((8, 2), (1, 3)), ((2, 5), (1, 2)), ((1, 3), (2, 1))]
)
def test_two_piece_costs_are_those_of_wfa(opens, gaps, kernel):
    settings = {"gap_opening": opens[0], "gap_extension": gaps[0], "span": "end-to-end"}
    settings |= {"gap_opening2": opens[1], "gap_extension2": gaps[1], "mismatch": 4}
    wfa = pytest.importorskip("pywfa").WavefrontAligner(distance="affine2p", **settings)
    rng, scoring = random.Random(f"{opens}"), Scoring(mismatch=4, gap_open=opens, gap=gaps)
    x, crossing = letters(rng, 200), max((opens[1] - opens[0]) // (gaps[0] - gaps[1]), 1)
    pairs = [(x, x[:90] + x[90 + crossing + by :]) for by in (-1, 0, 1)]
    pairs += [cases.related_pair(rng, 200, "ACGT") for _ in range(3)]
    for method, (x, y) in zip(cases.METHODS * 2, pairs, strict=False):
        with cases.forced(kernel, method, step=30):
            memory = cases.smallest_budget(align, x, y, scoring)
            assert align(x, y, scoring, memory=memory).score == wfa.wavefront_align(y, x)


def test_lcs_is_a_longest_of_all_common_subsequences(both_paths):
    rng = random.Random(1)
    for _ in range(150):
        x, y = (letters(rng, rng.randint(0, 9), rng.choice(["AB", "ABCD"])) for _ in "xy")
        common = oracles.subsequences(x) & oracles.subsequences(y)
        assert lcs(x, y) in common
        assert len(lcs(x, y)) == max(map(len, common))


@pytest.mark.parametrize(
    ("x", "y", "options", "expected"),
    [
        ("gatTACA", "TTAA", {}, "tTAA"),
        ("gatTACA", "TTAA", {"case_sensitive": True}, "TAA"),
        (b"GATTACA", "TTAA", {}, b"TTAA"),
        (hirsch.Record("a", bytearray(b"GATTACA")), "TTAA", {}, "TTAA"),
        ((1, 2, 3, 4), [2, 4, 5], {}, [2, 4]),
        ("", "A", {}, ""),
    ],
)
def test_lcs_has_the_letters_and_type_of_x(x, y, options, expected):
    assert lcs(x, y, **options) == expected


@pytest.mark.parametrize("function", [align, distance])
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"scoring": "dna"}, r"scoring must be a Scoring, not 'dna'.*Scoring.preset\('dna'\)"),
        ({"mode": "Local"}, "mode is 'Local': choose from global, semiglobal, infix, local"),
        ({"strand": "both"}, r"strand is 'both': choose from \+, -, auto"),
        ({"mode": "local"}, "best local alignment is always empty.*--preset dna"),
        ({"mode": "semiglobal"}, "best semiglobal alignment is always empty.*--preset dna"),
        ({"mode": "local", "scoring": Scoring(matrix={"AA": 0})}, "always empty"),
        (
            {"mode": "infix", "scoring": Scoring(matrix={"AA": 1, "A-": -1, "-A": -2})},
            "different gap penalties, which only mode global supports",
        ),
        ({"threads": 0}, "threads must be a whole number, 1 or more, not 0"),
        ({"threads": 1.5}, "threads must be a whole number"),
        ({"memory": "lots"}, "'lots' is not a memory size"),
    ],
)
def test_bad_options_are_refused(function, options, message):
    with pytest.raises(InputError, match=message):
        function("AA", "A", **options)


def test_a_bad_tie_rule_is_refused():
    with pytest.raises(InputError, match="ties is 'left': choose from gaps, diagonal"):
        align("AA", "A", ties="left")


@pytest.mark.parametrize("function", [align, distance, lcs])
def test_a_refusal_names_a_budget_that_works(function):
    x, y = similar(1, 3000)
    with pytest.raises(hirsch.BudgetError, match="budget of 10K is too small") as refusal:
        function(x, y, memory="10K")
    for memory in (refusal.value.needed, str(refusal.value).split()[-1]):
        assert function(x, y, memory=memory) == function(x, y)


@pytest.mark.parametrize("function", [align, distance])
@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("length", [0, 12, 20_000])
def test_progress_rises_to_one_in_the_calling_thread(function, mode, length):
    seen, threads = [], set()

    def progress(fraction):
        seen.append(fraction)
        threads.add(threading.current_thread())

    pair = similar(2, length, 0.3)
    function(*pair, DNA, mode=mode, strand="auto", circular=True, threads=2, progress=progress)
    assert seen == sorted(seen)
    assert 0 <= seen[0] <= seen[-1] == 1
    assert threads == {threading.current_thread()}


@pytest.mark.parametrize("mode", ["global", "local"])
def test_progress_may_raise_to_cancel(mode):
    x, y = similar(3, 30_000, 0.3)
    threads = threading.active_count()

    def cancel(fraction):
        if fraction > 0.2:
            raise TimeoutError(fraction)

    with pytest.raises(TimeoutError) as raised:
        align(x, y, DNA, mode=mode, threads=2, progress=cancel)
    assert raised.value.args[0] < 1
    assert threading.active_count() == threads


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("mode", ["global", "local"])
def test_ctrl_c_stops_long_work(mode):
    rng = random.Random(4)
    x, y = (rng.randbytes(500_000).translate(b"ACGT" * 64) for _ in "xy")
    seen, threads = [0], threading.active_count()
    ctrl_c = threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT))
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)  # background jobs ignore it
    try:
        ctrl_c.start()
        with pytest.raises(KeyboardInterrupt):
            align(x, y, DNA, mode=mode, threads=2, progress=seen.append)
    finally:
        ctrl_c.cancel()
        ctrl_c.join()
        signal.signal(signal.SIGINT, handler)
    assert seen[-1] < 0.9
    assert threading.active_count() == threads


def mixed_call(seed):
    """Short and long, with and without a matrix or free ends."""
    scoring = DNA if seed % 3 else Scoring(matrix="NUC.4.4", gap_open=9.5, gap=0.5)
    pair = similar(seed, 12_000 if seed % 7 == 0 else 300)
    return align(*pair, scoring, mode="local" if seed % 2 else "global", threads=None)


def test_calls_from_several_threads():
    expected = list(map(mixed_call, range(30)))
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(mixed_call, [*range(30)] * 2)) == expected * 2


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_calls_after_a_fork():
    expected = list(map(mixed_call, range(8)))
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(mixed_call, range(8)).get(timeout=120) == expected


def growth(call, times, measure):
    """Bytes gained over these calls, once caches are warm."""
    for _ in range(times // 10):
        call()
    gc.collect()
    before = measure()
    for _ in range(times):
        call()
    gc.collect()
    return measure() - before


def test_short_calls_leak_nothing():
    x, y = similar(5, 40)
    # New objects each time, so that a reference kept to either would show.
    assert growth(lambda: align(x.lower(), y.encode()), 100_000, resident) < MIB


@pytest.mark.parametrize("mode", ["global", "local"])
def test_calls_of_the_whole_engine_leak_nothing(mode, engine_only):
    x, y = similar(6, 200)
    scoring = Scoring.preset("protein")

    def call():
        align(x.lower(), y.encode(), scoring, mode=mode)

    tracemalloc.start()
    try:
        assert growth(call, 50, lambda: tracemalloc.get_traced_memory()[0]) < 8 * KIB
    finally:
        tracemalloc.stop()
    assert growth(call, 300, resident) < MIB // 2
