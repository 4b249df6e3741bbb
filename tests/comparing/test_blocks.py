"""`hirsch.compare` on small genomes whose blocks are known."""

import pickle
import random
import re
from itertools import accumulate, pairwise, permutations

import pytest
from Bio import Align

import hirsch
from hirsch import BudgetError, InputError, Record, Scoring, compare
from hirsch.comparing.coverage import Coverage
from tests.comparing.planted import contigs, dna, flipped, mutated, rearranged

X = dna(30_000, 1)
OTHER = dna(20_000, 2)

#: A block's end may pass a breakpoint by as many letters as match by chance.
SLACK = 8


def assert_blocks(result, *expected):
    """Each is (x_start, x_end, strand), in the order of y."""
    found = [(each.x_start, each.x_end, each.strand) for each in result.blocks]
    assert found == [
        (pytest.approx(start, abs=SLACK), pytest.approx(end, abs=SLACK), strand)
        for start, end, strand in expected
    ]


def events(result):
    return len(result.inversions), result.relocations, result.translocations


def changed(letters, *positions):
    for at in positions:
        letters = letters[:at] + flipped(letters[at]) + letters[at + 1 :]
    return letters


@pytest.fixture(scope="module")
def draft():
    y = contigs(rearranged(mutated(X, 1, spacing=60)[0], 1, 4), 1, 6)
    return y, compare(X, y)


def test_a_block_is_what_align_gives_between_its_ends(draft):
    y, result = draft
    assert {block.strand for block in result.blocks} == {"+", "-"}
    for block in result.blocks:
        whole = y[int(block.y_name[1:]) - 1]
        x = Record("x", X[block.x_start : block.x_end], before=block.x_start)
        query = Record("y", whole[block.y_start : block.y_end], before=block.y_start)
        assert block == hirsch.align(x, query, Scoring.preset("genome"), strand=block.strand)


def test_no_letter_of_y_is_in_two_blocks(draft):
    places = [(each.y_name, each.y_start, each.y_end) for each in draft[1].blocks]
    assert all(a[0] != b[0] or a[2] <= b[1] for a, b in pairwise(places))


def test_the_totals_are_those_of_the_cigars(draft):
    result = draft[1]
    runs = [run for block in result.blocks for run in re.findall(r"(\d+)(.)", block.cigar)]
    lengths = {kind: [int(length) for length, each in runs if each == kind] for kind in "=XID"}
    assert (result.matches, result.substitutions) == (sum(lengths["="]), sum(lengths["X"]))
    for kind, classes in ("I", result.insertions), ("D", result.deletions):
        for shortest, longest, number, letters in classes:
            own = [each for each in lengths[kind] if shortest <= each <= (longest or each)]
            assert (number, letters) == (len(own), sum(own))
    pairs, short = (
        result.matches + result.substitutions,
        lambda kind: sum(n for n in lengths[kind] if n < 50),
    )
    assert result.y.aligned == pairs + short("I")
    assert result.identity == result.matches / (pairs + short("I") + short("D"))


def test_the_result_is_the_same_however_it_runs_and_pickles(draft):
    y, result = draft
    seen = []
    assert compare(X, iter(y), memory="40M", threads=3, progress=seen.append) == result
    assert seen == sorted(seen)
    assert seen[-1] == pytest.approx(1)
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize("seed", range(6))
def test_an_end_goes_as_far_as_the_score_rises(seed):
    """Differences so close that no k-mer is whole lead up to unrelated letters."""
    rng = random.Random(seed)
    tail = changed(X[1000:1150], *range(0, 150, rng.randint(5, 9)))
    y = X[:1000] + tail[:70] + tail[70 + seed :] + OTHER[:300]
    (block,) = compare(X[:1500], y, Scoring.preset("dna")).blocks
    judge = Align.PairwiseAligner(
        mode="local", match_score=2, mismatch_score=-4, open_gap_score=-6, extend_gap_score=-2
    )
    assert block.score == judge.score(X[:1500], y)


@pytest.mark.parametrize("size", [100, 101, 150, 1000, 12_000])
@pytest.mark.parametrize("turn", [str, flipped])
def test_an_inversion_is_one_event_with_no_variant(size, turn):
    start, end = 9000 + size, 9000 + 2 * size
    x = X + OTHER
    result = compare(x, turn(x[:start] + flipped(x[start:end]) + x[end:]))
    assert events(result) == (1, 0, 0)
    assert result.inversions[0][1:] == pytest.approx((start, end), abs=SLACK)
    assert [block.identity for block in result.blocks] == [1, 1, 1]
    assert result.y.share == 1


def test_an_inversion_between_imperfect_inverted_repeats_has_no_variant():
    repeat = OTHER[:600]
    middle = repeat + X[5000:7000] + flipped(changed(repeat, 100, 500))
    x = X[:5000] + middle + X[7000:12_000]
    y = x[:5300] + flipped(x[5300:7900]) + x[7900:]
    result = compare(x, y)
    assert (events(result), result.substitutions, result.y.share) == ((1, 0, 0), 0, 1)


@pytest.mark.parametrize("sizes", [*permutations([500, 8000, 12_000])], ids=str)
@pytest.mark.parametrize("turn", [str, flipped])
def test_both_ends_of_an_inversion_between_inverted_repeats_are_cut_alike(sizes, turn):
    a, b, c = accumulate(sizes)
    repeat = OTHER[:1200]
    x = X[:a] + repeat + X[a:b] + flipped(repeat) + X[b:c]
    y = changed(X[:a] + repeat + flipped(X[a:b]) + flipped(repeat) + X[b:c], a + 600)
    result = compare(x, turn(y))
    ((_, start, end),) = result.inversions
    assert x[:start] + flipped(x[start:end]) + x[end:] == changed(y, a + 600)
    assert (result.x.share, result.substitutions) == (1, 1)


@pytest.mark.parametrize("differences", [(5, 94), (8, 30, 60, 91), (20, 30, 55, 65)], ids=str)
@pytest.mark.parametrize("turn", [str, flipped])
def test_differences_do_not_hide_a_small_inversion(differences, turn):
    result = compare(X, turn(X[:9000] + flipped(changed(X[9000:9100], *differences)) + X[9100:]))
    assert events(result) == (1, 0, 0)
    assert result.inversions[0][1:] == pytest.approx((9000, 9100), abs=10)


def test_an_inversion_whose_ends_lie_in_two_contigs_is_one_event():
    y = X[:9000] + flipped(X[9000:15_000]) + X[15_000:]
    result = compare(X, [flipped(y[12_000:]), y[:12_000]])
    assert events(result) == (1, 0, 0)
    assert result.inversions[0][1:] == pytest.approx((9000, 15_000), abs=SLACK)


def test_a_contig_that_ends_inside_an_inversion_shows_it():
    result = compare(X, X[:9000] + flipped(X[9000:11_000]))
    assert events(result) == (1, 0, 0)
    assert result.inversions[0][1:] == pytest.approx((9000, 11_000), abs=SLACK)


def test_two_stretches_that_change_places_and_strands_are_no_inversion_of_what_lies_between():
    a, b = flipped(X[5000:5500]), flipped(X[20_000:20_500])
    assert not compare(X, X[:5000] + b + X[5500:20_000] + a + X[20_500:]).inversions


def test_a_moved_and_inverted_stretch_is_no_inversion_of_all_that_it_passed():
    result = compare(X, X[:2000] + flipped(X[25_000:26_000]) + X[2000:25_000] + X[26_000:])
    assert events(result) == (0, 3, 0)


@pytest.mark.parametrize("size", [100, 900])
def test_a_moved_stretch_starts_a_block_and_leaves_no_gap(size):
    a, b, c = 8000, 8000 + size, 12_000
    result = compare(X, X[:a] + X[b:c] + X[a:b] + X[c:])
    assert_blocks(result, (0, a, "+"), (b, c, "+"), (a, b, "+"), (c, 30_000, "+"))
    assert (events(result), result.identity) == ((0, 3, 0), 1)


def test_two_stretches_of_one_size_may_change_places():
    result = compare(X, X[:5000] + X[7000:7500] + X[5500:7000] + X[5000:5500] + X[7500:])
    assert (len(result.blocks), result.substitutions) == (5, 0)


def test_an_origin_starts_a_block_and_is_no_relocation():
    result = compare(X, flipped(X[7000:] + X[:7000]))
    assert_blocks(result, (0, 7000, "-"), (7000, 30_000, "-"))
    assert events(result) == (0, 0, 0)


def test_records_that_are_neighbours_in_the_file_are_not_joined():
    result = compare([X[:9000], X[9000:]], [X[:20_000], X[20_000:]])
    assert_blocks(result, (0, 9000, "+"), (0, 11_000, "+"), (11_000, 21_000, "+"))
    assert events(result) == (0, 0, 0)
    assert events(compare([X[:9000], X[9000:]], X[:5000] + X[15_000:])) == (0, 0, 1)


@pytest.mark.parametrize(
    ("y", "gaps"),
    [
        (X[:9000] + X[21_000:], ["12000D"]),
        (X[:9000] + OTHER[:8000] + X[9000:], ["8000I"]),
        (X[:9000] + X[7000:9000] * 2 + X[9000:], ["4000I"]),
        (X[:9000] + flipped(X[20_000:21_500]) + X[9000:], ["1500I"]),
    ],
    ids=["deletion", "insertion", "tandem copies", "transposon"],
)
def test_long_gaps_stay_inside_a_block(y, gaps):
    (block,) = compare(X, flipped(y)).blocks
    assert re.findall(r"\d+[XDI]", block.cigar) == gaps


def test_a_deletion_stays_inside_its_block_though_another_haplotype_lacks_it():
    result = compare(X, [X, X[1000:9000] + X[9500:20_000]])
    assert [block.deletions for block in result.blocks] == [0, 500]


def test_a_deletion_stays_inside_its_block_though_y_has_a_little_of_it_elsewhere():
    result = compare(X, [X[:9000] + X[14_000:], X[10_000:11_300]])
    assert [block.deletions for block in result.blocks] == [5000, 0]


@pytest.mark.parametrize("turn", [str, flipped])
def test_a_long_run_of_n_has_no_partner(turn):
    y = X[:500] + X[503:2000] + "N" * 49 + X[2049:6000] + "N" * 9000 + X[15_000:]
    result = compare(X, turn(y))
    assert (len(result.blocks), result.ambiguous, result.x.aligned) == (1, 9049, 21_000)
    assert result.x.largest_unaligned == (("x", 6000, 15_000),)
    ((_, start, end),) = result.y.largest_unaligned
    assert turn(y)[start:end] == "N" * 9000


def test_a_run_of_n_in_a_scaffold_is_no_difference():
    result = compare(X, flipped(X[:9000] + "N" * 700 + X[9700:]))
    assert (result.ambiguous, result.blocks[0].ambiguous, len(result.blocks)) == (700, 700, 1)
    assert (result.substitutions, result.identity) == (0, 1)


def test_what_has_no_partner_is_listed_longest_first():
    y = {"long": OTHER[:900], "main": flipped(X[:9000] + OTHER[1000:1500] + X[9000:20_000])}
    result = compare(
        [Record("chr", X), Record("plasmid", OTHER[5000:])], [*map(Record, y, y.values())]
    )
    assert result.x.unaligned_records == (("plasmid", 0, 15_000),)
    assert result.x.largest_unaligned == (("chr", 20_000, 30_000),)
    assert result.y.unaligned_records == (("long", 0, 900),)
    ((name, start, end),) = result.y.largest_unaligned
    assert (name, start, end - start) == ("main", pytest.approx(11_000, abs=SLACK), 500)


@pytest.mark.parametrize("copies", [3, 30])
def test_a_repeat_goes_to_its_best_copy(copies):
    units = [changed(OTHER[:500], 50 + 13 * number) for number in range(copies)]
    x = "".join(X[300 * number :][:300] + unit for number, unit in enumerate(units))
    result = compare(x, [flipped(units[-1]), units[1]])
    assert_blocks(result, (len(x) - 500, len(x), "-"), (1100, 1600, "+"))


def test_a_repeat_stays_with_its_flanks_though_another_copy_is_nearer():
    unit = OTHER[:2000]
    x = X[:5000] + changed(unit, 700, 1200) + X[5000:9000] + unit + X[9000:12_000]
    result = compare(x, x[:5000] + unit + x[7000:])
    assert (len(result.blocks), result.substitutions) == (1, 2)


@pytest.mark.parametrize(
    "scoring", [None, Scoring.preset("edit"), Scoring(matrix="NUC.4.4", gap=9)]
)
def test_case_and_rna_do_not_hide_a_block(scoring):
    assert_blocks(compare(X[:900].lower(), flipped(X[:900]), scoring), (0, 900, "-"))
    assert_blocks(compare(X[:900], X[:900].replace("T", "U"), scoring), (0, 900, "+"))


@pytest.mark.parametrize(("x", "y"), [(X, OTHER), ("ACGT", "A"), ("N" * 500, "N" * 500)], ids="abc")
def test_no_shared_sequence_is_an_empty_result(x, y):
    result = compare(x, y)
    assert (result.blocks, result.identity, result.y.share) == ((), 0, 0)
    assert result.y.unaligned_records == (("y", 0, len(y)),)


@pytest.mark.parametrize(
    ("y", "message"),
    [
        ([Record("a", "ACGT"), Record("a", "TT")], "records 1 and 2 are both named 'a'"),
        (["ACGT", ""], "record 'y2' has no letters"),
        ("MKVLE", "has 'L' at letter 4, but compare takes only DNA or RNA"),
        ("ACé", "has 'é' at letter 3"),
        ([], "holds no records"),
        ([[1, 2]], "list of tokens"),
    ],
)
def test_bad_input(y, message):
    with pytest.raises(InputError, match=message):
        compare(X, y)


def test_a_refusal_names_a_budget_that_works():
    with pytest.raises(BudgetError) as refusal:
        compare(X, X, memory="100K")
    assert compare(X, X, memory=refusal.value.needed).identity == 1


def test_coverage_is_a_set_of_letters():
    rng, coverage, letters = random.Random(1), Coverage(), set()
    for _ in range(60):
        start, low = rng.randrange(200), rng.randrange(200)
        coverage.add(start, end := start + rng.randrange(8))
        letters.update(range(start, end))
        gaps = coverage.gaps(low, low + 30)
        assert all(start < end for start, end in gaps)
        free = [at for gap in gaps for at in range(*gap)]
        assert free == sorted(set(range(low, low + 30)) - letters)
