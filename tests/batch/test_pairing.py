import itertools
import random
from contextlib import closing

import pytest

from hirsch import InputError, Record
from hirsch.batch.pairing import EachAgainstEach, EachPairOnce, RecordByRecord
from hirsch.batch.store import Store
from hirsch.reading.inputs import iter_in_bulk
from hirsch.reading.storage import Extras
from hirsch.resources.budget import Budget
from hirsch.sequence import ManyRecords, qualities_of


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


@pytest.mark.parametrize("kind", ["fa", "fq"])
def test_short_records_in_bulk_are_those_read_one_by_one(tmp_path, kind):
    rng, text, expected = random.Random(kind), "", []
    for number in range(3000):
        name, letters = f"r{number}{'é' * (number % 700 == 0)}", "ACGt" * rng.randint(1, 30)
        qualities = "".join(rng.choices("@+>I", k=len(letters))) if kind == "fq" else ""
        body = f"{letters[:2]}\n{letters[2:]}" if rng.random() < 0.01 else letters
        text += f">{name} note\n{body}\n" if kind == "fa" else f"@{name}\n{body}\n+\n{qualities}\n"
        text += "\n" * (rng.random() < 0.01)
        expected.append((name, letters.encode(), qualities.encode()))
    (path := tmp_path / kind).write_text(text)
    found = list(iter_in_bulk(path, Budget(), extras=Extras(qualities=True), ungap=False))
    assert len(found) < 500
    with closing(Store(found, kind)) as store:
        records = [*store.load(range(1200)), *store.load(range(1200, 3000))]
        assert [(each.name, each.letters, qualities_of(each)) for each in records] == expected
        with closing(Store(records, kind)) as singly:
            assert singly.digest == store.digest
            assert singly.digest_of_qualities() == store.digest_of_qualities()


def test_a_repeated_name_is_found_among_more_than_are_held():
    names = [f"r{number}" for number in range(40_000)]
    some = [ManyRecords(part, [b"A"] * len(part)) for part in (names, ["new", "r7"])]
    with pytest.raises(InputError, match="records 8 and 40,002 are both named 'r7'"):
        Store(some, "many.fa")
