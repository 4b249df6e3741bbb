import itertools
import random
from contextlib import closing

import pytest

from hirsch import Record
from hirsch.batch.pairing import EachAgainstEach, EachPairOnce, RecordByRecord
from hirsch.batch.store import Store


def records(prefix, count, rng):
    letters = [rng.choice([bytearray(b"A"), "é"]) * rng.randrange(300) for _ in range(count)]
    return [Record(f"{prefix}{number}\udcff", each) for number, each in enumerate(letters)]


@pytest.mark.parametrize("count", [2, 3, 9])
@pytest.mark.parametrize("full", [1, 1000, 10**6])
def test_pairs_are_those_of_itertools_from_any_start(count, full):
    rng = random.Random(count)
    xs, ys = records("x", count, rng), records("y", count, rng)
    with closing(Store(xs, "x")) as x, closing(Store(ys, "y")) as y:
        for pairing, expected in [
            (EachPairOnce(x), list(itertools.combinations(xs, 2))),
            (EachAgainstEach(x, y), list(itertools.product(xs, ys))),
            (RecordByRecord(x, y), list(zip(xs, ys, strict=True))),
        ]:
            letters = [len(a) + len(b) for a, b in expected]
            assert (pairing.count, sum(pairing.longest())) == (len(expected), max(letters))
            for start in range(pairing.count):
                assert list(pairing.letters(start)) == letters[start:]
                chunks = pairing.chunks([range(start, pairing.count)], full)
                assert [pair for chunk in chunks for pair in chunk.load()] == expected[start:]
