"""No argument makes a compiled kernel do worse than raise.

Calls that the engine really makes are recorded, then spoiled. Here a fault shows as a crash; on
the sanitized build of `.ci/run`, so does any read or write outside a buffer.
"""

import dataclasses
import random
from collections import Counter, defaultdict
from functools import cache
from types import SimpleNamespace
from unittest import mock

import numpy as np
import pytest

import hirsch
from hirsch import kernels
from hirsch.engine import short
from hirsch.engine.piece_rules import piece_rules
from hirsch.kernels.interface import Kernel
from tests import cases

METHODS = [name for name in dir(Kernel) if name[0] != "_" and callable(getattr(Kernel, name))]
COMPILED = [name for name in kernels.kernel_names() if name != "numpy"]
REFUSALS = (ValueError, TypeError, BufferError, AttributeError, RuntimeError)

LIMITS = [sign * 2**bits + by for sign in (1, -1) for bits in (7, 15, 62, 63) for by in (-1, 0, 1)]
FAR = [sign * 2**bits + by for sign in (1, -1) for bits in (29, 30, 31, 32) for by in (-4, -1, 0)]
TYPES = ["i1", "u1", "i2", "i4", "u4", "i8", "f8", "S3", "V16", "O"]
STRANGERS = [None, True, 1.5, "", "ACGT", "жил", b"", b"\xff" * 40, (), [], object(), 2**64]

#: These take time in proportion to a range that the caller names, whatever the buffers hold.
COUNTS_THROUGH_A_RANGE = {"viable", "spread"}


class Overstated(tuple):
    """An empty tuple that claims a length."""

    def __len__(self):
        return self.claim


def copied(value):
    """Each array gets a block of exactly its size, so that the sanitizer guards both its ends."""
    if isinstance(value, type):
        return value
    if isinstance(value, np.ndarray):
        return value.copy()
    if isinstance(value, tuple):
        return tuple(map(copied, value))
    if dataclasses.is_dataclass(value) or isinstance(value, SimpleNamespace):
        names = [name for name in dir(value) if name[0] != "_"]
        return SimpleNamespace(**{name: copied(getattr(value, name)) for name in names})
    return value


@cache
def recorded(name):
    """For each method, some arguments that the engine gave it, spread evenly over the cases."""
    kernel, calls, seen = kernels._named(name), defaultdict(list), Counter()

    def recording(method):
        def call(*arguments):
            seen[method] += 1
            if seen[method].bit_count() == 1:
                calls[method].append(copied(arguments))
            return getattr(kernel, method)(*arguments)

        return call

    recorder = SimpleNamespace(name=name, **{method: recording(method) for method in METHODS})
    with mock.patch.object(kernels, "_named", return_value=recorder):
        short._cached_aligner.cache_clear()
        for seed in range(120):
            seen.clear()
            case = cases.random_case(seed, (20, 150, 400)[seed % 3])
            with cases.forced(name, case.method):
                hirsch.align(case.x, case.y, hirsch.Scoring(**case.scoring), mode=case.mode)
        # Tall strips, bit planes and anchors need long sequences.
        rng = random.Random(0)
        x = cases.letters(rng, 4000)
        for scoring in cases.LINEAR[:3] + cases.AFFINE[:2]:
            for y in (cases.letters(rng, 1700), cases.mutated(rng, x, 0.1)):
                seen.clear()
                hirsch.distance(x, y, hirsch.Scoring(**scoring), strand="auto")
                with cases.forced(name, "sweeps"):  # which turns the short path off
                    hirsch.distance(x, y, hirsch.Scoring(**scoring))
        problem = cases.problem_of(x[:400], x[:400], cases.AFFINE[0])
        guide = np.array([(0, 200), (0, 200), (190, 200), (0, 40)], np.int32)
        rules, cuts = piece_rules(problem.gains, None, "gaps"), np.empty((3, 4), np.int32)
        recorder.cut_piece(rules, problem.x, problem.y, guide, 40, 1 << 16, cuts)
        for length in 20, 300:
            hirsch.search(x[:length], x, max_cost=2)
        seen.clear()
        hirsch.compare(x, cases.mutated(rng, x, 0.05), threads=1)
    return kernel, calls


def spoiled_array(rng, array):
    def noise():
        pattern = np.frombuffer(rng.randbytes(2003 * array.itemsize), array.dtype)
        return np.resize(pattern, array.shape).copy()

    extreme = np.frombuffer(rng.choice([b"\0", b"\x7f", b"\x80", b"\xff"]) * 8, array.dtype)[0]
    choices = [
        noise,
        noise,
        lambda: np.frombuffer(array.tobytes(), array.dtype),  # read-only
        lambda: np.full_like(array, extreme),
        lambda: array + np.ones_like(array),
        lambda: array[:-1].copy(),
        lambda: array[..., :-1].copy(),
        lambda: array[: rng.randint(0, len(array))].copy(),
        lambda: array[..., : rng.randint(0, 3)].copy(),
        lambda: np.concatenate([array, array]),
        lambda: array[::-1],
        lambda: np.zeros((), array.dtype),
        lambda: np.zeros(array.shape, rng.choice(TYPES)),
        lambda: np.frombuffer(bytearray(array.nbytes + 1), array.dtype, array.size, offset=1),
    ]
    return rng.choice(choices)()


def spoiled(rng, value, extremes):
    """The value with one part of it changed."""
    if rng.random() < 0.03 or value is None:
        return rng.choice([*STRANGERS, np.zeros(rng.choice([0, 1, 5000]), rng.choice(TYPES))])
    if isinstance(value, SimpleNamespace):
        name = rng.choice(list(vars(value)))
        setattr(value, name, spoiled(rng, getattr(value, name), extremes))
    elif isinstance(value, tuple) and value:
        at = rng.randrange(len(value))
        return (*value[:at], spoiled(rng, value[at], extremes), *value[at + 1 :])
    elif isinstance(value, np.ndarray) and value.ndim and value.dtype.kind in "iub":
        return spoiled_array(rng, value)
    elif isinstance(value, bool):
        return not value
    elif isinstance(value, int):
        near = [value + rng.choice([-1, 1]), value + rng.randint(-40, 40), -value, value // 2]
        return rng.choice([*near, rng.randint(-1, 4), rng.choice(extremes), rng.choice(extremes)])
    elif isinstance(value, str | bytes):
        return value[: rng.randint(0, len(value))] * rng.choice([1, 1, 30])
    return value


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", COMPILED)
def test_spoiled_arguments_give_a_result_or_an_exception(name, method):
    kernel, calls = recorded(name)
    assert calls[method], "no case reaches this method"
    extremes = LIMITS if method in COUNTS_THROUGH_A_RANGE else LIMITS + FAR
    rng, outcomes = random.Random(method), Counter()
    for _ in range(6000 if method == "sweep" else 1000):
        arguments = copied(rng.choice(calls[method]))
        for _ in range(rng.choice([1, 1, 2, 4])):
            at = rng.choices(range(len(arguments)), list(map(parts, arguments)))[0]
            arguments = (
                *arguments[:at],
                spoiled(rng, arguments[at], extremes),
                *arguments[at + 1 :],
            )
        try:
            result = getattr(kernel, method)(*arguments)
            if method == "short_aligner":
                pair = (rng.choice([each, list(each)]) for each in cases.pair(rng, 70, "ACGT"))
                result(
                    *pair, rng.choice([1 << 20, *LIMITS, 300]), rng.choice([-1 << 62, 0, 9]), None
                )
            outcomes["result"] += 1
        except REFUSALS:
            outcomes["refusal"] += 1
    # Were nearly all refused, the loops themselves would go untried.
    assert outcomes["result"] > outcomes.total() / 10
    assert outcomes["refusal"] > 0


def parts(value):
    return sum(map(parts, value), 1) if isinstance(value, tuple) else 1


@pytest.mark.parametrize("name", COMPILED)
def test_a_tuple_is_measured_and_not_asked_for_its_length(name):
    row = Overstated()
    row.claim = 5
    with pytest.raises(ValueError, match="wrong length"):
        kernels._named(name).peak(row, 0)
