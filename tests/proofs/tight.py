"""Small pairs on which a bound has no slack, with every threshold of the proofs made small.

On random input a bound has so much slack that a wrong price passes. Here y is made of copies of x
with one edit in each seed, or between each two, and x may have N wherever it has no seed.
"""

import contextlib
import random
import string
from itertools import groupby
from unittest import mock

import numpy as np
import pytest

import hirsch
from hirsch.engine import corners
from hirsch.engine.guide.path import Guide
from hirsch.engine.modes import Mode
from hirsch.engine.proof import band, cuts, seeds
from hirsch.engine.proof.levels import Levels
from hirsch.engine.proof.seeds import SCALE, Seeds
from hirsch.kernels.interface import SeedShape
from tests import cases
from tests.paths import columns_of
from tests.proofs.brute_force import Matrix

#: So many letters that a seed seldom has a rival.
MANY_LETTERS = string.ascii_uppercase + string.digits + string.punctuation.replace("-", "")

#: Each way to break a seed is the cheapest in some of these.
SCORINGS = [
    {"gap": 1},
    {"mismatch": 2, "gap": 1},
    {"match": 1, "mismatch": 1, "gap": 1},
    {"match": 2, "mismatch": 1, "gap": 2},
    {"match": 4, "mismatch": 1, "gap": 1},  # deleting an N costs less than pairing it
    {"mismatch": 4, "gap_open": 6, "gap": 2},
    {"mismatch": 9, "gap_open": 4, "gap": 3},
    {"match": 2, "mismatch": 4, "gap_open": 4, "gap": 2},
    {"match": 2, "mismatch": 4, "gap_open": 1, "gap": 1},
    {"match": 2, "mismatch": 8, "gap_open": 12, "gap": 1},
    {"match": 1, "mismatch": 9, "gap_open": (16, 41), "gap": (2, 1)},
    {"match": 2, "mismatch": 4, "gap_open": (2, 8), "gap": (3, 1)},
    {"match": 2, "mismatch": 4, "gap_open": (0, 4), "gap": (2, 1)},
]
FREE_MODES = ["infix", "local", "semiglobal", *cases.END_SETS[1:-1]]
EDITS = ["mismatch", "insertion", "deletion", "two deleted", "long deletion"]
CODE_EDITS = ["code", "two codes", "two codes", "run of codes"]


def unrepeated(rng, length, alphabet, k):
    """Letters in which, as far as a greedy choice can manage, no k-mer occurs twice."""
    text = ""
    while len(text) < length:
        tail = text[len(text) - k + 1 :] if len(text) >= k - 1 else text
        text += rng.choice([each for each in alphabet if tail + each not in text] or alphabet)
    return text


def edited(rng, text, pitch, alphabet):
    """A copy with one kind of edit, at the same place in each seed's pitch or in most."""
    edit = rng.choice(EDITS + CODE_EDITS * (alphabet == "ACGT"))
    offset, share, copy = rng.randrange(pitch), rng.choice([1, 1, 0.7, 0.3]), list(text)
    if edit == "long deletion":
        start, stop = sorted(rng.choices(range(len(text) // pitch + 1), k=2))
        del copy[max(start * pitch - rng.randrange(2), 0) : stop * pitch + rng.randrange(2)]
        return "".join(copy)
    # Two letters at the edge between two seeds break both.
    size = 2 if edit.startswith("two") else 1
    for at in range(pitch - 1 if size == 2 else offset, len(copy), size * pitch):
        other = rng.choice(alphabet.replace(text[at], ""))
        new = {"mismatch": other, "insertion": other + text[at], "deletion": "", "two deleted": ""}
        if rng.random() < share:
            part = slice(at, at + (3 * pitch if edit == "run of codes" else size))
            copy[part] = [new.get(edit, "N")] * len(copy[part])
    return "".join(copy)


def with_unknowns(rng, text, shape):
    """N between the seeds, in one long run, or nowhere; now and then another code."""
    start, stop = sorted(rng.randrange(len(text) + 1) for _ in "ab")
    is_unknown = rng.choice(
        [
            *[lambda at: at % shape.pitch >= shape.shortest] * 2,
            lambda at: at % shape.pitch >= shape.shortest and start <= at,
            lambda at: start <= at < stop,
            lambda at: False,
        ]
    )
    return "".join(
        rng.choice("NNNNNNNR") if is_unknown(at) else letter for at, letter in enumerate(text)
    )


def tight_pair(rng, shape, iupac):
    alphabet = "ACGT" if iupac else MANY_LETTERS
    size = shape.pitch * rng.randint(3, max(36 // shape.pitch, 8)) + rng.choice(
        [0, 0, shape.shortest]
    )
    x = unrepeated(rng, size, alphabet, shape.shortest)
    is_shared = iupac and rng.random() < 0.3  # then the guide matches N with N
    x = with_unknowns(rng, x, shape) if is_shared else x
    start, stop = (shape.pitch * rng.choice([0, 0, 1, size // shape.pitch // 2]) for _ in "ab")
    core = x[start : max(size - stop, start + shape.pitch)]
    copies = [edited(rng, core, shape.pitch, alphabet) for _ in "ab"]
    # Part of a copy may be left whole, which is where cut points lie.
    whole = shape.pitch * rng.randint(0, len(core) // shape.pitch)
    partly = edited(rng, core[:whole], shape.pitch, alphabet) + core[whole:]
    ending = core[:whole] + edited(rng, core[whole:], shape.pitch, alphabet)
    y = rng.choice([copies[0], "".join(copies), partly, ending, core[: shape.pitch]])
    if rng.random() < 0.3:
        y = x[:start] + y + x[start + len(core) :]
    if rng.random() < 0.3:  # so that a free end skips just one letter of a seed
        y = y[1 : len(y) - 1 - shape.pitch + shape.shortest]
    if rng.random() < 0.2:
        x, y = y or x, x
    return with_unknowns(rng, x, shape) if iupac and not is_shared else x, y or alphabet[0]


class Trial:
    """A tight pair with a scoring, a mode, a shape of seed and a guide, all drawn from a number."""

    def __init__(self, number, modes=("global",), *, fixed=None, shortest_runs=(1, 1, 3, 99)):
        """`fixed` is the end, "start" or "end", at which the guide may skip nothing.

        The guide lists its runs of matches from one of the lengths in `shortest_runs` on.
        """
        self.rng = rng = random.Random(number)
        self.mode, iupac = rng.choice(modes), rng.random() < 0.5
        scorings = [
            each for each in SCORINGS if "match" in each or not cases.may_be_empty(self.mode)
        ]
        self.scoring = rng.choice(scorings) | {"iupac": iupac}
        k = rng.choice([3, 4, 5, 5] if iupac else [1, 2, 2, 3])
        pitch = k + rng.choice([0, 1, 4, 5] if iupac else [0, 0, 1, 2, 5])
        self.shape = SeedShape(k, pitch, rng.choice([1, min(k, 2)]))
        self.x, self.y = tight_pair(rng, self.shape, iupac)
        self._codes_before = np.cumsum([0, *(iupac and a not in "ACGT" for a in self.x)])
        self.matrix = Matrix(self.x, self.y, self.scoring)
        self.problem = cases.problem_of(self.x, self.y, self.scoring, self.mode)
        is_named = isinstance(self.mode, str)
        self.ends = Mode.of(self.mode) if is_named else Mode.of("global", self.mode)
        self._follow(*self._some_path(fixed), rng.choice(shortest_runs))
        # Some slabs end just after a seed, where the next one follows too closely.
        self._slab = rng.choice([k, self.shape.pitch + k, rng.randint(k, 20), 100, 100, 100])

    def __repr__(self):
        return f"{self.x} {self.y} {self.scoring} {self.mode} {self.shape} {self.guide}"

    @contextlib.contextmanager
    def small_thresholds(self):
        rng, slab = self.rng, self._slab
        with (
            mock.patch.multiple(
                seeds, _shape=lambda *_: self.shape, _SLAB_ROWS=slab, _SLAB_BANDS=0
            ),
            mock.patch.multiple(corners, WORTH_SEEDS=1),
            mock.patch.multiple(cuts, _LONGEST_RUN=rng.choice([1, 1, 4, 100])),
            mock.patch.multiple(
                band, _SHORTEST_BLOCK=rng.choice([1, 1, 3]), _MOST_SAMPLES=rng.choice([8, 99, 99])
            ),
        ):
            yield

    def cost(self, score, i, j):
        """What a path from the corner to this cell costs, in the units that the proofs use."""
        match, gains, codes = self.matrix.rules.match, self.problem.gains, self._codes_before
        return (match * (i + j - 2 * codes[i]) - 2 * score) * gains.cost_factor / (2 * gains.unit)

    def _some_path(self, fixed):
        """The first cell and the columns of the optimal path, or of the best through some cell."""
        rng, x, y, scoring = self.rng, self.x, self.y, hirsch.Scoring(**self.scoring)
        best = hirsch.align(x, y, scoring, **cases.mode_option(self.mode))
        top, left = (0, 0) if fixed == "start" else (best.x_start, best.y_start)
        bottom, right = (len(x), len(y)) if fixed == "end" else (best.x_end, best.y_end)
        if not best.cigar and self.mode != "local":  # an empty path may lie in any corner
            top, left, bottom, right = 0, 0, len(x), len(y)
        i, j = rng.randint(top, bottom), rng.randint(left, right)
        i, j = rng.choice([(top, left), (top, left), (top, j), (bottom, j), (i, j)])
        ties = rng.choice(["gaps", "diagonal"])
        halves = (x[top:i], y[left:j]), (x[i:bottom], y[j:right])
        cigar = "".join(hirsch.align(*half, scoring, ties=ties).cigar for half in halves)
        return top, left, "".join(columns_of(cigar))

    def _follow(self, i, j, columns, shortest):
        """Sets the guide, its matches, and its score at each cell of their runs."""
        matrix = self.matrix
        self.is_match, self.guide_scores = np.zeros(matrix.pairs.shape, bool), matrix.nowhere()
        rules, runs, costs, score = matrix.rules, [], [], 0
        for kind, run in groupby(columns):
            length = len(list(run))
            bottom, right = i + length * (kind != "I"), j + length * (kind != "D")
            if kind in "DI":
                score += rules.whole_gap(self.x[i:bottom] + self.y[j:right], rules.deletion)
            else:
                rows, across = np.arange(i, bottom + 1), np.arange(j, right + 1)
                scores = score + np.cumsum([0, *matrix.pairs[rows[:-1], across[:-1]]])
                if kind == "=" and length >= shortest:
                    runs.append((i, j, length))
                    costs.append(self.cost(score, i, j))
                    self.is_match[rows[:-1], across[:-1]] = True
                    self.guide_scores[rows, across] = scores
                score = int(scores[-1])
            i, j = bottom, right
        self.guide_score, total = score, int(self.cost(score, matrix.m, matrix.n))
        listed = np.array(runs, np.int32).reshape(-1, 3).T.copy()
        self.guide = Guide(listed, np.array(costs, np.int64), total)


class Detours:
    """A trial's seeds, and the level that each cell has if the cost up to it is given."""

    def __init__(self, trial):
        self.trial, matrix = trial, trial.matrix
        with trial.small_thresholds():
            self.seeds = Seeds(trial.problem, trial.guide, trial.ends)
            levels = Levels(self.seeds, trial.guide, np.arange(matrix.m + 1, dtype=np.int32))
        cells = matrix.rows, matrix.columns
        self.of_guide = levels
        self.leaving = levels.discounted(levels.started_at_marks[:, None], *cells, returning=False)
        self.returning = levels.discounted(levels.ended_at_marks[:, None], *cells, returning=True)
        low, high = self.seeds.band
        self.barred = (
            trial.is_match | ((matrix.diagonals < low) | (matrix.diagonals > high))[1:, 1:]
        )

    def levels(self, slope, tally, scores):
        matrix = self.trial.matrix
        costs = self.trial.cost(scores, matrix.rows, matrix.columns)
        return tally.level(slope, costs, matrix.diagonals)

    def starts(self, slopes):
        """For each slope, the score at which each cell's level is 0 for a path that leaves it."""
        zero = np.array([self.levels(slope, self.leaving, 0) for slope in slopes])
        return zero / (SCALE * self.trial.cost(-1, 0, 0))

    def lowest(self, slope, scores):
        """The lowest level at which a path arrives anywhere."""
        return self.levels(slope, self.returning, scores).min().round(6)


def holds(check, trials):
    """Runs the check on numbered trials, and adds up whatever it counts."""
    return sum(check(number) or 0 for number in range(trials))


def is_caught(check, trials):
    """The check must fail by one of its own assertions, in no more trials than it passes."""
    with pytest.raises(AssertionError, match="too strong"):
        holds(check, trials)


def claim_more(monkeypatch, claim, by):
    """Raises each slope's "price", or lowers its "refund"."""
    slopes = Seeds.slopes

    def stronger(slope):
        if claim == "price":
            return slope._replace(price=slope.price + by)
        return slope._replace(refund=max(slope.refund - by, 0))

    monkeypatch.setattr(
        Seeds, "slopes", lambda *args, **ends: [*map(stronger, slopes(*args, **ends))]
    )
