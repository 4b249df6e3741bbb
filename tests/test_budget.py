import pickle
import sys

import numpy as np
import pytest

from hirsch import BudgetError, HirschError, InputError
from hirsch.resources.budget import (
    DEFAULT_SPARE,
    GIB,
    KIB,
    MIB,
    Budget,
    Need,
    format_size,
    parse_size,
)


@pytest.mark.parametrize(
    ("size", "expected"),
    [
        (0, 0),
        (np.int64(5), 5),
        ("100", 100),
        ("100B", 100),
        ("64M", 64 * MIB),
        (" 64 mb ", 64 * MIB),
        ("1.5GiB", 3 * GIB // 2),
        ("2T", 2048 * GIB),
    ],
)
def test_sizes(size, expected):
    assert parse_size(size) == expected


@pytest.mark.parametrize("size", ["", "M", "-1M", "1,5G", "64X", "1e9", "9" * 400, -1, True, 2.5])
def test_bad_sizes(size):
    with pytest.raises(InputError, match="is not a memory size: write bytes, or a size such as"):
        parse_size(size)


def test_a_formatted_size_is_enough_and_not_much_more():
    for size in (base + step for base in (1, KIB, MIB, GIB, 10 * GIB) for step in (-1, 0, 1)):
        assert size <= parse_size(format_size(size)) <= 2 * size


def test_spare_bytes():
    assert Budget().spare(GIB) == DEFAULT_SPARE
    assert Budget(100).less(30).spare(50) == 20
    assert Budget(100).less(30).spare(70) == 0


def test_a_refusal_names_what_is_advised_for_later_stages():
    Budget(100).require(100, advised=500)
    with pytest.raises(BudgetError) as refusal:
        Budget(100).less(10).require(91, advised=500)
    assert refusal.value.needed == 510


@pytest.mark.parametrize(
    ("limit", "threads"), [(0, 1), (110, 1), (129, 1), (130, 2), (170, 4), (MIB, 16), (None, 16)]
)
def test_further_threads_take_half_of_what_is_spare(limit, threads):
    assert Budget(limit).threads_for(Need(100, 10), 16) == threads


@pytest.mark.parametrize(
    ("limit", "shown"), [(MIB, "1M"), (3 * MIB // 2, "1536K"), (MIB + 1, "1,048,577 bytes")]
)
def test_a_refusal_does_not_round_the_budget_up_to_what_it_asks_for(limit, shown):
    with pytest.raises(BudgetError) as refusal:
        Budget(limit).spare(2 * MIB - 1)
    assert str(refusal.value) == (
        f"a memory budget of {shown} is too small for this alignment: allow at least 2M"
    )


@pytest.mark.skipif(sys.platform == "win32", reason="the system does not say")
def test_a_process_budget_counts_the_interpreter():
    assert not Budget.for_process(5 * MIB).allows(0)
    assert Budget.for_call("5M").allows(5 * MIB)


def test_errors_are_the_builtin_kinds_too_and_cross_processes():
    assert {HirschError, ValueError} <= set(InputError.__mro__)
    assert {HirschError, MemoryError} <= set(BudgetError.__mro__)
    copy = pickle.loads(pickle.dumps(BudgetError("too small", 123)))
    assert (str(copy), copy.needed) == ("too small", 123)


def test_a_refusal_can_be_made_as_dask_unpickles_it():
    assert type(BudgetError.__new__(BudgetError)) is BudgetError
