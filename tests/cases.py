"""Seeded random and adversarial cases, and the check of one against the oracle."""

import contextlib
import os
import random
from itertools import combinations
from typing import NamedTuple
from unittest import mock

import numpy as np

import hirsch
from hirsch import pairwise
from hirsch.anchors.unique import Anchors
from hirsch.engine import corners, short, steps
from hirsch.engine.exact import closing, pieces, strategy, wavefront
from hirsch.engine.gains import Gains
from hirsch.engine.guide import chain, corridor, find
from hirsch.engine.modes import FREE_ENDS
from hirsch.engine.problem import Problem
from hirsch.engine.proof import band, cuts, seeds
from hirsch.kernels import kernel, kernel_names
from hirsch.kernels.interface import decline
from hirsch.letters.encoding import encode
from hirsch.resources.progress import Meter
from hirsch.scoring import points_of
from tests import oracles

KERNELS = kernel_names()
MODES = ["global", "semiglobal", "infix", "local"]
END_SETS = [frozenset(ends) for size in range(5) for ends in combinations(FREE_ENDS, size)]
METHODS = ["sweeps", "narrow band", "wavefronts", "natural"]

#: Around the sizes of vectors, strips and tiles.
EDGES = [0, 1, 2, 3, 4, 5, 15, 16, 17, 31, 32, 33, 63, 64, 65, 127, 128, 129, 255, 256, 257]

LINEAR = [
    {},
    {"gap": 1},
    {"match": 1, "mismatch": 0, "gap": 0},
    {"match": 1, "mismatch": 1, "gap": 1},
    {"mismatch": 2, "gap": 3},
    {"mismatch": 2, "gap": 1},
    {"mismatch": 0},
    {"mismatch": 0, "gap": 0},
    {"gap": 0},
    {"match": 1, "mismatch": 9, "gap": 1},
    {"match": 5, "mismatch": 20, "gap": 15},
    {"mismatch": 1, "gap": 63},
    {"mismatch": 1, "gap": 64},
    {"match": 101, "mismatch": 257, "gap": 300},
    {"match": 70_001, "mismatch": 99_999, "gap": 80_000},
    {"match": 10**10 + 1, "mismatch": 10**10, "gap": 7 * 10**9},
    {"match": 1.5, "mismatch": 0.7, "gap": 0.25},
]
AFFINE = [
    {"mismatch": 4, "gap_open": 6, "gap": 2},
    {"match": 2, "mismatch": 4, "gap_open": 4, "gap": 2},
    {"match": 2, "mismatch": 10, "gap_open": 1, "gap": 1},
    {"match": 1, "mismatch": 1, "gap_open": 3, "gap": 0},
    {"mismatch": 0, "gap_open": 1, "gap": 0},
    {"match": 5, "mismatch": 4, "gap_open": 9.5, "gap": 0.5},
    {"match": 3, "mismatch": 99, "gap_open": 30, "gap": 1},
    {"match": 2, "mismatch": 200, "gap_open": 61, "gap": 1},  # just fits 8 bits
    {"match": 41, "mismatch": 70, "gap_open": 10, "gap": 22},
    {"match": 101, "mismatch": 257, "gap_open": 1000, "gap": 30},
    {"match": 70_001, "mismatch": 9_999, "gap_open": 100_000, "gap": 8_000},
    {"match": 10**10 + 1, "mismatch": 10**10, "gap_open": 10**10, "gap": 10**9},
]
TWO_PIECE = [
    {"mismatch": 4, "gap_open": (6, 24), "gap": (2, 1)},
    {"match": 1, "mismatch": 9, "gap_open": (16, 41), "gap": (2, 1)},
    {"match": 2, "mismatch": 4, "gap_open": (8, 2), "gap": (1, 3)},  # the lines cross at 3 letters
    {"match": 1, "mismatch": 3, "gap_open": (1, 3), "gap": (2, 1)},  # and here at 2
    {"mismatch": 2, "gap_open": (0, 4), "gap": (2, 1)},
    {"match": 1, "mismatch": 2, "gap_open": (1, 9), "gap": (1, 0)},
    {"match": 2, "mismatch": 3, "gap_open": (2, 5), "gap": (1, 2)},  # the second never wins
    {"match": 2, "mismatch": 3, "gap_open": (2, 3), "gap": (2, 1)},  # the first only ties
    {"match": 4, "mismatch": 99, "gap_open": (3, 60), "gap": (30, 1)},  # just fits 8 bits
    {"match": 1.5, "mismatch": 2, "gap_open": (0.5, 6), "gap": (1, 0.25)},
    {"match": 101, "mismatch": 257, "gap_open": (100, 1000), "gap": (200, 30)},
    {"match": 70_001, "mismatch": 9_999, "gap_open": (9, 100_000), "gap": (40_000, 8_000)},
]
SCORINGS = {"linear": LINEAR, "affine": AFFINE, "two-piece": TWO_PIECE}


def may_be_empty(mode):
    ends = oracles.free_ends_of(mode)
    return ends >= {"x_start", "y_end"} or ends >= {"y_start", "x_end"}


def letters(rng, length, alphabet="ACGT"):
    return "".join(rng.choices(alphabet, k=length))


def mutated(rng, text, rate, alphabet="ACGT", longest_gap=1):
    out, position = [], 0
    while position < len(text):
        if rng.random() >= rate:
            out.append(text[position])
            position += 1
            continue
        edit, size = rng.randrange(3), rng.choice([1, 1, rng.randint(1, longest_gap)])
        out.append(letters(rng, (1, size, 0)[edit], alphabet))
        position += (1, 0, size)[edit]
    return "".join(out)


def pair(rng, size, alphabet):
    def length():
        return rng.choice([rng.randint(0, size), size, rng.choice([e for e in EDGES if e <= size])])

    def repeat():
        return (letters(rng, rng.randint(1, 7), alphabet) * size)[: length()]

    x = letters(rng, length(), alphabet)
    kind = rng.choice(["similar"] * 3 + ["unrelated", "unequal", "repeat", "run", "part", "moved"])
    if kind == "unrelated":
        y = letters(rng, length(), alphabet)
    elif kind == "unequal":
        y = letters(rng, rng.randint(0, 4), alphabet)
    elif kind == "run":
        x, y = (rng.choice(alphabet[:2]) * length() for _ in "xy")
    else:
        x = mutated(rng, repeat(), 0.02, alphabet) if kind == "repeat" else x
        a, b = sorted(rng.randint(0, len(x)) for _ in "ab")
        y = x if kind == "similar" else x[:a] + x[b:] if kind == "repeat" else x[a:b]
        if kind != "similar" and rng.random() < 0.5:
            y += x[:a] if kind == "moved" else letters(rng, rng.randint(0, size // 4), alphabet)
        y = mutated(rng, y, rng.choice([0, 0.02, 0.1, 0.3]), alphabet, size // 8 + 1)
    return (x, y) if rng.random() < 0.5 else (y, x)


def related_pair(rng, size, alphabet):
    """Alike enough for cut points, and full of what could make a wrong one look right."""
    x = ""
    while len(x) < size:
        fresh, back = letters(rng, rng.randint(1, 40), alphabet), rng.randint(1, 30)
        copy = mutated(rng, x[-back - rng.choice([0, 0, 20]) :][:back], 0.05, alphabet)
        x += rng.choice([fresh] * 4 + [fresh[: rng.randint(1, 4)] * rng.randint(2, 8), copy])
    y = x
    for _ in range(rng.choice([0, 1, 1, 2, 4])):
        a, b = rng.randrange(len(y) + 1), rng.randrange(len(y) + 1)
        block = y[a : a + rng.randint(1, size // 8 + 1)]
        rest, near = y[:a] + y[a + len(block) :], max(a + rng.randint(-25, 25), 0)
        y = rng.choice(
            [
                rest,
                y[:a] + block + y[a:],  # doubled in place
                y[:b] + block + y[b:],
                rest[:b] + block + rest[b:],  # moved far
                rest[:near] + block + rest[near:],  # moved a little, so that two paths nearly tie
                rest[:a] + letters(rng, len(block), alphabet) + rest[a:],
                y[len(block) :] + letters(rng, rng.randint(0, 9), alphabet),
            ]
        )
    y = mutated(rng, y, rng.choice([0, 0.01, 0.02, 0.05, 0.1]), alphabet, rng.choice([1, 3, 10]))
    return (x, y) if rng.random() < 0.5 else (y, x)


def with_codes(rng, text):
    """Some letters turned into ambiguity codes, alone and in runs, and perhaps T into U."""
    out = list(text.replace("T", "U") if rng.random() < 0.1 else text)
    for _ in range(rng.choice([0, 0, 1, 1, 3, 8]) if text else 0):
        at, size = (
            rng.randrange(len(text)),
            rng.choice([1, 1, 2, rng.randint(1, len(text) // 4 + 1)]),
        )
        out[at : at + size] = rng.choice("NNNNRYSWKMBDHV") * len(out[at : at + size])
    return "".join(out)


def matrix(rng, alphabet, mode):
    """An asymmetric matrix, with its gap settings."""
    size = rng.choice([1, 1, 1, 40, 10**5, 0.5])
    scores = {
        (a, b): size * (rng.randint(1, 9) if a == b else rng.randint(-9, 2))
        for a in alphabet
        for b in alphabet
    }
    if mode == "global" and rng.random() < 0.4:
        scores |= {
            pair: -size * rng.randint(0, 5) for a in alphabet for pair in ((a, "-"), ("-", a))
        }
        return {"matrix": scores}
    return {"matrix": scores, "gap": size * rng.randint(0, 6)}


class Case(NamedTuple):
    x: str
    y: str
    scoring: dict
    mode: str
    ties: str
    kernel: str
    threads: int
    spare: int | None  # beyond the smallest budget that works
    method: str
    cut: bool


def random_case(seed, size, **fixed):
    """Anything not fixed is drawn: mode, gaps (a key of SCORINGS), table, iupac and so on."""
    rng = random.Random(seed)

    def draw(name, choices):
        return fixed.get(name, rng.choice(choices))

    mode, gaps = draw("mode", MODES), draw("gaps", list(SCORINGS))
    table = draw("table", [False, False, False, True])
    iupac = not table and draw("iupac", [False, False, True] if "scoring" not in fixed else [False])
    alphabets = ["ACGT", "ACGT", "AC", "ACGTN", *["ACDEFGHIKLMNPQRSTVWY"] * (not iupac)]
    alphabet = draw("alphabet", alphabets)
    if table and gaps == "two-piece":
        lines = rng.choice(TWO_PIECE)
        scoring = matrix(rng, alphabet, None) | {name: lines[name] for name in ("gap", "gap_open")}
    elif table:
        gap_open = (gaps == "affine") * rng.choice([1, 4, 11])
        scoring = matrix(rng, alphabet, mode) | {"gap_open": gap_open}
    else:
        needs_reward = may_be_empty(mode)
        scoring = rng.choice(
            [each for each in SCORINGS[gaps] if each.get("match") or not needs_reward]
        )
    x, y = fixed["pair"] if "pair" in fixed else fixed.get("draw_pair", pair)(rng, size, alphabet)
    if iupac:
        # A run that both sequences share, as assemblies of one genome do, and then their own.
        shared = "N" * rng.choice([0, 0, 0, size // 5])
        x, y = (with_codes(rng, each[: size // 3] + shared + each[size // 3 :]) for each in (x, y))
        scoring = scoring | {"iupac": True}
    return Case(
        x,
        y,
        fixed.get("scoring", scoring),
        mode,
        draw("ties", ["gaps", "diagonal"]),
        draw("kernel", KERNELS),
        draw("threads", [1, 2]),
        draw("spare", [0, 0, 3000, 100_000, None]),
        draw("method", METHODS),
        draw("cut", [True, True, False]),
    )


def problem_of(x, y, scoring, mode="global"):
    encoded = encode(
        hirsch.Record("x", x), hirsch.Record("y", y), points_of(hirsch.Scoring(**scoring))
    )
    return Problem(encoded, Gains.of(encoded, free_ends=mode != "global"), kernel(), Meter(), 1)


def smallest_budget(function, *args, **options):
    try:
        function(*args, memory=0, **options)
    except hirsch.BudgetError as error:
        return error.needed
    raise AssertionError("no budget at all was accepted")


def any_chain(chainer, problem, mode):
    """Anchors of six letters, picked greedily and with slips, so that many guides are poor."""
    x, y = problem.x.tobytes(), problem.y.tobytes()
    rng, found, j = random.Random(x + y), [], 0
    sloppiness = rng.choice([0, 0, 0, 0.1])
    for i in range(0, len(x) - 5, rng.randint(5, 30)):
        expected = j + (i - found[-1][0] if found else i)
        places = [k for k in range(j + 1, len(y)) if y.startswith(x[i : i + 6], k)]
        places.sort(key=lambda k: abs(k - expected))
        if places and (abs(places[0] - expected) < len(x) // 4 or rng.random() < sloppiness):
            j = rng.choice(places) if rng.random() < sloppiness else places[0]
            found.append((i, j))
    return Anchors(*np.array(found, np.int64).reshape(-1, 2).T)


@contextlib.contextmanager
def forced(kernel, method, step=None, cut=True):
    """Shrinks the engine's thresholds, so that a small pair takes the paths of a large one."""

    def choose(problem, guide, floor, memory):
        if method == "wavefronts" and problem.costs and not problem.unknown_stretch_count():
            return wavefront.Wavefronts(problem, problem.costs, floor, memory.leaf_bytes // 8)
        if method == "narrow band" and problem.costs:
            return band.NarrowBand(seeds.Seeds(problem, guide))
        return None

    with contextlib.ExitStack() as stack:
        stack.enter_context(mock.patch.dict(os.environ, HIRSCH_KERNEL=kernel))
        stack.enter_context(mock.patch.object(pairwise, "_latest", [pairwise._UNPREPARED] * 2))
        if method != "natural":
            for patch in (
                mock.patch.object(short, "aligner", return_value=decline),
                mock.patch.object(strategy, "choose", choose),
                mock.patch.multiple(band, _SHORTEST_BLOCK=5, _MOST_SAMPLES=40, _PIPELINED_WIDTH=32),
                mock.patch.multiple(seeds, _SLAB_ROWS=90, _SLAB_BANDS=1, _CACHED_SAMPLES=60),
                mock.patch.multiple(corners, WORTH_SEEDS=20 if cut else 1 << 62),
                mock.patch.multiple(cuts, _LONGEST_RUN=32),
                mock.patch.multiple(pieces, _JOB_CELLS=8000),
                mock.patch.multiple(pieces, scratch_bytes=lambda gains: 8000),
                mock.patch.multiple(corridor, _STEP=50),
                mock.patch.multiple(
                    find,
                    _SMALL_MATRIX=100,
                    _QUICK_CORRIDOR=0,
                    _SHORTEST_RUN=1,
                    _WIDE_CORRIDOR=500,
                    _LINKS_PER_JOB=4,
                ),
                mock.patch.multiple(closing, _WORTH_NARROWING=0),
                mock.patch.multiple(steps, WORTH_A_THREAD=2500, _PIPELINE_WIDTH=16),
            ):
                stack.enter_context(patch)
            if step:
                stack.enter_context(mock.patch.object(chain.Chainer, "chain", any_chain))
                fine = mock.patch.multiple(steps, LONGEST_STEP=step, _GRAIN=1, _BIT_GRAIN=1)
                stack.enter_context(fine)
        yield


def mode_option(mode):
    return {"mode" if isinstance(mode, str) else "free_ends": mode}


def check(case):
    x, y, scoring, mode, ties, kernel, threads, spare, method, cut = case
    expected = oracles.full_matrix(x, y, mode, ties, **scoring)
    arguments, options = (
        (x, y, hirsch.Scoring(**scoring)),
        {**mode_option(mode), "threads": threads},
    )
    # Long sequences keep their long steps, which the tall strips need.
    with forced(kernel, method, step=len(x) // 9 + 1 if len(x) < 700 else None, cut=cut):
        if spare is not None:
            options["memory"] = smallest_budget(hirsch.align, *arguments, **options) + spare
        found = oracles.Answer.of(hirsch.align(*arguments, ties=ties, **options))
        assert found == expected, case
        assert hirsch.distance(*arguments, **options) == -expected.score, case
