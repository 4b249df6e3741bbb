"""Each kind of rearrangement, and what only looks like one."""

import random

import pytest

from hirsch import Record, Scoring, compare
from tests.comparing.planted import dna, drifted, flipped
from tests.comparing.test_blocks import SLACK, changed

X, OTHER = dna(60_000, 11), dna(40_000, 12)

either_strand = pytest.mark.parametrize("turn", [str, flipped])


def about(name, start, end):
    return name, pytest.approx(start, abs=SLACK), pytest.approx(end, abs=SLACK)


def kinds(result):
    return [each.kind for each in result.rearrangements]


def indel_letters(result):
    return [sum(each.letters for each in side) for side in (result.insertions, result.deletions)]


def test_an_inversion():
    (found,) = compare(
        X, OTHER[:500] + X[:9000] + flipped(X[9000:12_000]) + X[12_000:]
    ).rearrangements
    assert found == ("inversion", about("x", 9000, 12_000), about("y", 9500, 12_500), "-", None)


@pytest.mark.parametrize("size", [150, 3000, 12_000])
@pytest.mark.parametrize(("turn", "strand"), [(str, "+"), (flipped, "-")])
def test_a_transposition(size, turn, strand):
    end = 15_000 + size
    result = compare(X, X[:15_000] + X[end:45_000] + turn(X[15_000:end]) + X[45_000:])
    places = about("x", 15_000, end), about("y", 45_000 - size, 45_000)
    assert result.rearrangements == (
        ("transposition", *places, strand, about("x", 45_000, 45_000)),
    )
    assert (indel_letters(result), result.relocations) == ([0, 0], 3)


@pytest.mark.parametrize("at", [12_000, 40_000], ids=["in tandem", "elsewhere"])
def test_a_duplication_stays_an_insertion_in_its_block(at):
    result = compare(X, X[:at] + X[10_000:12_000] + X[at:])
    ((kind, x, y, strand, other),) = result.rearrangements
    assert (kind, x, strand) == ("duplication", about("x", 10_000, 12_000), "+")
    # Of two copies in tandem, either may be the extra one.
    assert any(y == about("y", start, start + 2000) for start in (at, 10_000))
    assert other == about("x", y.start, y.start)
    assert (len(result.blocks), indel_letters(result)) == (1, [2000, 0])


def test_no_letter_is_listed_as_both_moved_and_copied():
    result = compare(X, X[:15_000] + X[18_000:45_000] + X[14_000:18_000] + X[45_000:])
    assert [each[:3] for each in result.rearrangements] == [
        ("duplication", about("x", 14_000, 15_000), about("y", 42_000, 43_000)),
        ("transposition", about("x", 15_000, 18_000), about("y", 43_000, 46_000)),
    ]


def test_a_copy_from_far_ahead_does_not_take_the_place_of_all_between():
    result = compare(X + OTHER, X[:2000] + X[30_000:33_000] + X[2000:] + OTHER)
    assert (len(result.blocks), indel_letters(result)) == (1, [3000, 0])


def test_a_record_that_is_a_second_copy_has_no_other_place():
    result = compare(X, [X, flipped(changed(X[5000:9000], 2000))])
    assert result.rearrangements == (
        ("duplication", ("x", 5000, 9000), ("y2", 0, 4000), "-", None),
    )


@pytest.mark.parametrize("origin", [0, 2000])
def test_a_circle_that_overlaps_itself_has_a_duplication(origin):
    circle = X[origin:5000] + X[:origin]
    (found,) = compare(X[:5000], circle + circle[:500]).rearrangements
    assert (found.kind, found.x) == ("duplication", about("x", origin, origin + 500))


def test_a_translocation():
    x = [Record("a", X[:30_000]), Record("b", X[30_000:])]
    y = X[:12_000] + flipped(X[30_000:38_000]), flipped(X[12_000:30_000]) + X[38_000:]
    first, second = compare(x, y).rearrangements
    junction = about("y1", 12_000, 12_000)
    assert first == ("translocation", about("a", 0, 12_000), junction, "+", about("b", 0, 8000))
    assert (second.kind, second.strand, second.other) == (
        "translocation",
        "-",
        about("b", 8000, 30_000),
    )


def test_a_relocation():
    (found,) = compare(X, [X[30_000:45_000] + X[5000:20_000], X[45_000:]]).rearrangements
    places = about("x", 30_000, 45_000), about("y1", 15_000, 15_000)
    assert found == ("relocation", *places, "+", about("x", 5000, 20_000))


def test_an_inversion_inside_another():
    middle = X[10_000:20_000] + flipped(X[20_000:22_000]) + X[22_000:40_000]
    result = compare(X, X[:10_000] + flipped(middle) + X[40_000:])
    assert result.inversions == (about("x", 10_000, 40_000), about("x", 20_000, 22_000))
    assert (kinds(result), result.relocations) == (["inversion"] * 2, 0)


@either_strand
def test_an_inversion_that_a_contig_cuts_short_reaches_to_its_flank(turn):
    (found,) = compare(X, turn(X[:9000] + flipped(X[12_000:15_000]))).rearrangements
    assert (found.kind, found.x) == ("inversion", about("x", 9000, 15_000))


def test_an_inversion_across_the_origin_of_y_is_placed_by_its_larger_part():
    y = X[:10_000] + flipped(X[10_000:30_000]) + X[30_000:]
    (found,) = compare(X, y[18_000:] + y[:18_000]).rearrangements
    assert found[:3] == ("inversion", about("x", 10_000, 30_000), about("y", 0, 12_000))


def test_a_region_between_long_inverted_repeats_is_turned_without_them():
    repeat = OTHER[:26_000]
    x, y = (
        X[:40_000] + repeat + each + flipped(repeat) for each in (X[50_000:], flipped(X[50_000:]))
    )
    result = compare(x, y)
    assert (result.inversions, result.x.share) == ((about("x", 66_000, 76_000),), 1)


@either_strand
def test_a_deletion_at_one_end_of_an_inversion_is_not_split_between_both(turn):
    for at in range(3000, 3040):  # a flank matches by chance at about one in four
        y = X[:at] + flipped(X[at : at + 2000]) + X[at + 2030 : 9000]
        deletions = compare(turn(X[:9000]), y).deletions
        assert [(each.number, each.letters) for each in deletions if each.number] == [(1, 30)]


def test_an_inversion_inside_a_repeat_is_known_by_its_exact_ends():
    element = OTHER[:3000]
    turned = element[:900] + flipped(element[900:2100]) + element[2100:]
    parts = [X[at : at + 4000] for at in range(0, 48_000, 4000)]
    y = element.join(parts[:6]) + turned + element.join(parts[6:])
    assert compare(element.join(parts), y).inversions == (about("x", 39_900, 41_100),)


def test_transposons_that_come_and_go_are_indels():
    rng, element = random.Random(1), OTHER[:1500]
    parts = [X[at : at + 4000] for at in range(0, 60_000, 4000)]
    x, y = (
        "".join(
            rng.choice([str, flipped])(drifted(element, 0.005, rng)) * (number % 3 == side) + part
            for number, part in enumerate(parts)
        )
        for side in (1, 2)
    )
    result = compare(x, y)
    assert (len(result.blocks), kinds(result), indel_letters(result)) == (1, [], [7500, 7500])


def test_two_haplotypes_keep_their_own_blocks():
    """Each has the longer chain somewhere, so they share out x between them."""
    first = X[:10_000] + OTHER[:3000] + X[10_000:50_000] + X[53_000:]
    second = X[:28_000] + X[31_000:]
    result = compare(X, [first, second])
    assert [block.y_name for block in result.blocks] == ["y1", "y2"]
    assert set(kinds(result)) == {"duplication"}


def test_a_small_contig_that_belongs_in_the_gap_of_a_scaffold_is_no_junction():
    result = compare(X, [X[:20_000] + "N" * 6000 + X[26_000:], X[20_100:25_900]])
    assert (len(result.blocks), result.relocations, result.identity) == (2, 0, 1)
    assert not result.rearrangements


@either_strand
@pytest.mark.parametrize(
    ("y", "letters"),
    [
        (X[:9000] + flipped(X[9000:10_000]) + X[10_200:], [0, 200]),
        (X[:9000] + OTHER[:200] + flipped(X[9000:10_000]) + X[10_000:], [200, 0]),
        (X[30_000:59_900] + X[100:30_000], [0, 200]),
        (X[30_000:] + OTHER[:200] + X[:30_000], [200, 0]),
        (X[:10_000] + OTHER[:25_000] + X[40_000:], [25_000, 30_000]),
    ],
    ids=["after an inversion", "before one", "lost at the origin", "gained there", "an island"],
)
def test_what_lies_between_blocks_is_counted(y, letters, turn):
    inserted, deleted = indel_letters(compare(X, turn(y)))
    assert inserted - deleted == letters[0] - letters[1]
    assert inserted == pytest.approx(letters[0], abs=SLACK)


@pytest.mark.parametrize("distance", [0, 1, 4])
def test_a_substitution_near_the_end_of_a_contig_is_counted(distance):
    result = compare(X, changed(X[500:1500], distance, 999 - distance))
    assert (result.substitutions, result.y.share) == (2, 1)


def test_an_indel_near_the_end_of_a_contig_is_counted():
    assert indel_letters(compare(X, X[500:1500] + X[1503:1515])) == [0, 3]


@either_strand
@pytest.mark.parametrize("filling", ["N" * 100, "n" * 130, OTHER[:300]], ids=len)
def test_the_length_of_a_run_of_n_is_no_indel(filling, turn):
    result = compare(X[:1000] + filling + X[1000:2000], turn(X[:1000] + "N" * 100 + X[1000:2000]))
    assert (indel_letters(result), result.identity) == ([0, 0], 1)


def test_a_run_of_n_is_one_though_it_is_read_in_two_pieces():
    head = dna((1 << 16) - 5, 13)
    result = compare(head + "N" * 10 + X[:1000], head + OTHER[:300] + X[:1000])
    assert indel_letters(result) == [0, 0]


def test_a_draft_is_the_same_as_itself():
    draft = [X[:1600], X[500:1100], changed(X[560:688], 117), "AT" * 100, X[500:1100], "GATTACA"]
    result = compare(draft, draft)
    assert (result.x.share, result.y.share, result.identity, kinds(result)) == (1, 1, 1, [])


def test_distant_contigs_are_found_whole_whatever_the_scoring():
    y = drifted(X, 0.15, random.Random(1))
    y = [y[at : at + 2000] for at in range(0, len(y), 2000)]
    results = [compare(X, y, Scoring.preset(name)) for name in ("genome", "edit")]
    strict, plain = ([(b.x_start, b.x_end, b.y_start, b.y_end) for b in r.blocks] for r in results)
    assert strict == plain
    assert results[0].y.share > 0.99


@pytest.mark.parametrize(("share", "is_cut"), [(0.01, False), (0.15, True)])
def test_only_a_costly_chain_is_cut_and_its_blocks_abut(share, is_cut):
    result = compare(X, drifted(X[:30_000], share, random.Random(2)))
    assert (len(result.blocks) > 1, result.y.share, result.relocations) == (is_cut, 1, 0)
    assert max(block.mismatches for block in result.blocks) < 700


def test_a_long_tandem_repeat_is_cut_though_it_differs_little():
    """It has no single-copy letters by which the engine could prove cut points."""
    array = drifted(OTHER[:171] * 500, 0.001, random.Random(3))
    x, y = (
        X[:3000] + each + X[3000:6000] for each in (array, drifted(array, 0.02, random.Random(4)))
    )
    result = compare(x, y)
    assert result.y.share > 0.99
    assert max(block.mismatches for block in result.blocks) < 700
