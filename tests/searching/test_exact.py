"""`search` with `max_cost`, against brute force."""

import random

import pytest
from Bio.Align import PairwiseAligner

from hirsch import BudgetError, InputError, Scoring, search
from hirsch.aligning import seed_filter
from hirsch.searching import exact
from tests import oracles
from tests.cases import letters, mutated
from tests.paths import other_strand

SCORINGS = [{"gap": 1}, {"mismatch": 2, "gap": 1, "gap_open": 1}, {"match": 1, "gap": 2}]


def places(query, target, max_cost, match=0, mismatch=1, gap=2, gap_open=0):
    """The cost of every stretch of the target, on either strand, that is within the cut-off."""
    judge = PairwiseAligner(match_score=match, mismatch_score=-mismatch)
    judge.open_gap_score, judge.extend_gap_score = -gap_open - gap, -gap
    for strand, sought in ("+", query), ("-", other_strand(query)):
        for start in range(len(target)):
            for end in range(start + len(query) - 4, min(start + len(query) + 4, len(target)) + 1):
                if (cost := -judge.score(target[start:end], sought)) <= max_cost:
                    yield (strand, start, end), cost


@pytest.mark.parametrize("seed", range(12))
def test_no_place_is_missed_and_each_locus_has_one_hit(monkeypatch, seed):
    monkeypatch.setattr(exact, "TILE", 10)
    monkeypatch.setattr(seed_filter, "_SMALLEST_GROUP_BITS", 1)
    rng, values = random.Random(seed), SCORINGS[seed % 3]
    query = letters(rng, rng.randint(12, 30)) if seed % 4 else letters(rng, 3) * 5
    copies = (mutated(rng, rng.choice([query, other_strand(query)]), 0.07) for _ in range(6))
    target = query + "".join(letters(rng, rng.choice([0, 5, 90])) + copy for copy in copies)
    max_cost = rng.randint(0, 4) - values.get("match", 0) * len(query)
    hits = search(query, target, Scoring(**values), max_cost=max_cost, strand="both")
    expected = dict(places(query, target, max_cost, **values))

    assert [hit.cost for hit in hits] == sorted(
        expected[h.strand, h.x_start, h.x_end] for h in hits
    )
    middles = [((hit.x_start + hit.x_end - 1) // 2, hit.cost) for hit in hits]
    for (_, start, end), cost in expected.items():
        assert any(start <= middle < end and best <= cost for middle, best in middles)
    for hit in hits:
        assert not any(hit.x_start <= middle < hit.x_end for middle, c in middles if c < hit.cost)
    assert len(set(middles)) == len(hits)


def test_the_default_counts_edits_and_honours_codes():
    hits = search("GTGYCAGC", ["TTGTGCCAGCTT", "AAGCTGCCACAA", "GTGTCGCTT"], max_cost=1)
    assert [(hit.x_name, hit.strand, hit.cost) for hit in hits] == [
        ("target1", "+", 0),
        ("target2", "-", 1),
        ("target3", "+", 1),
    ]


@pytest.mark.parametrize(
    ("options", "message"), [({"max_cost": 4}, "every place"), ({"max_cost": 1, "word": 3}, "word")]
)
def test_what_makes_no_sense_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        search("ACGT", "ACGTACGT", **options)


@pytest.mark.parametrize("gap", [1, 5])
def test_leaving_out_the_query_is_priced_by_the_gap_row_of_a_matrix(gap):
    matrix = {(a, b): 1 if a == b else -4 for a in "ACGT" for b in "ACGT"}
    matrix |= {pair: -gap for a in "ACGT" for pair in ((a, "-"), ("-", a))}
    rng, scoring = random.Random(1), Scoring(matrix=matrix, gap_open=3)
    query, target = letters(rng, 12), letters(rng, 60)
    best = search(query, target, scoring, strand="+", max_cost=2 + 12 * gap)[0]
    assert (
        best.score == oracles.full_matrix(target, query, "infix", matrix=matrix, gap_open=3).score
    )
    with pytest.raises(InputError, match="every place"):
        search(query, target, scoring, max_cost=3 + 12 * gap)


def test_a_query_with_no_letters_has_no_hit_that_earns_a_reward():
    hits = search(["", "GATTACA"], "TTGATTACATT", Scoring(match=1), max_cost=-7)
    assert [hit.cigar for hit in hits] == ["7="]


def test_hits_count_against_the_budget():
    with pytest.raises(BudgetError, match="lower max cost"):
        search("ACGTACGT", ("ACGTACGT" + "T" * 20) * 3000, max_cost=0, memory="3M")
