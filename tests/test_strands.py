import random
import re

import pytest

from hirsch import InputError, Record, Scoring, align, distance, read
from hirsch.cli.strand_hints import hint, inversion_hint
from hirsch.sequence import reverse_complement
from tests.bench.pairs import random_letters
from tests.cases import letters, mutated

DNA = Scoring.preset("dna")
GENOME = letters(random.Random(0), 20_000)


def other_strand(text):
    return text.translate(str.maketrans("ACGTacgt", "TGCAtgca"))[::-1]


def rotated(text, count):
    return text[count:] + text[:count]


def on(strand, text):
    return text if strand == "+" else other_strand(text)


@pytest.mark.parametrize(
    ("y", "turned"),
    [("AACgn", "ncGTT"), ("AACGu", "aCGUU"), ("RYSWKMBDHV", "BDHVKMWSRY"), ("", "")],
)
def test_the_other_strand(y, turned):
    found = align(turned, y, strand="-")
    assert (found.cost, found.strand, found.rows()[2]) == (0, "-", turned)


@pytest.mark.parametrize("strand", "+-")
@pytest.mark.parametrize("length", [14, 40, 150, 3000])
def test_auto_places_a_read_of_any_length(strand, length):
    rng = random.Random(length)
    piece = mutated(rng, GENOME[7000 : 7000 + length], 0.05)
    found = align(GENOME, on(strand, piece), mode="infix", strand="auto")
    expected = align(GENOME, piece, mode="infix")
    assert (found.strand, found.x_start, found.cigar) == (strand, expected.x_start, expected.cigar)


def test_auto_keeps_the_forward_strand_in_a_tie():
    assert align("GAATTC", "GAATTC", strand="auto").strand == "+"


@pytest.mark.parametrize("strand", "+-")
@pytest.mark.parametrize("length", [12, 64, 65, 300, 5000, 300_000])
def test_a_rotated_copy_is_turned_back(strand, length):
    rng = random.Random(length)
    x = letters(rng, length)
    for count in (0, 1, 11, rng.randrange(length), length - 1):
        y = on(strand, rotated(x, -count)).lower()
        found = align(x, y, strand="auto", circular=True)
        assert (found.cigar, found.strand, found.rotation) == (f"{length}=", strand, count)
        assert on(strand, (y + y)[found.y_start : found.y_end]) == x.lower()


def test_small_circles_get_the_best_rotation():
    rng = random.Random(1)
    for _ in range(10):
        x, y = letters(rng, rng.randint(0, 20)), letters(rng, rng.randint(0, 20))
        best = min(distance(x, rotated(y, count)) for count in range(len(y) + 1))
        assert distance(x, y, circular=True) == best


NEAR_THE_ORIGIN = {
    "deletion after it": lambda x: x[:30] + x[230:],
    "insertion after it": lambda x: x[:30] + "ACCGT" * 40 + x[30:],
    "deletion before it": lambda x: x[:-230] + x[-30:],
    "insertion before it": lambda x: x[:-30] + "ACCGT" * 40 + x[-30:],
    "deletion across it": lambda x: x[100:-100],
    "long deletion across it": lambda x: x[600:-600],
    "a letter lost every ten": lambda x: x[:9] + x[10:19] + x[20:29] + x[30:],
    "a stray copy of the start": lambda x: x[60:9000] + x[:60] + x[9000:],
}


@pytest.mark.parametrize("strand", "+-")
@pytest.mark.parametrize("change", NEAR_THE_ORIGIN)
def test_changes_near_the_origin_cost_no_more_than_unrotated(strand, change):
    y = NEAR_THE_ORIGIN[change](GENOME)
    found = distance(GENOME, on(strand, rotated(y, 4321)), DNA, strand=strand, circular=True)
    assert found <= distance(GENOME, y, DNA)


@pytest.mark.parametrize("seed", range(12))
def test_the_origin_of_a_noisy_circle_is_found_to_a_few_letters(seed):
    rng = random.Random(seed)
    x = letters(rng, rng.choice([500, 5000, 40_000]))
    y, strand = mutated(rng, x, 0.1, longest_gap=3), rng.choice("+-")
    count = rng.randrange(100, len(y) - 100)
    found = align(x, on(strand, rotated(y, -count)), strand="auto", circular=True)
    assert found.strand == strand
    assert abs(found.rotation - count) <= 3


def test_unrelated_circles_are_left_as_they_are():
    assert align(GENOME[:500], GENOME[500:1000], circular=True).rotation == 0


def test_two_strains_of_e_coli(genomes):
    folder = genomes / "E.Coli" / "references"
    x, y = (read(folder / f"{name}.fasta.gz")[0] for name in ("MG1655-K12", "DH1"))
    assert hint(x, y).endswith("try --strand auto --circular")
    assert distance(x, y, strand="auto", circular=True) == 55307


@pytest.mark.parametrize(
    ("y", "options", "message"),
    [
        ("ACEG", {"strand": "-"}, "y has no other strand, as 'E' at letter 3 is not DNA or RNA"),
        ("ACΩ", {"strand": "auto"}, "y has no other strand, as 'Ω' at letter 3"),
        ([1], {"strand": "-"}, "y is a list of tokens, which has no other strand"),
        ([1], {"circular": True}, "y is a list of tokens: strand and circular need letters"),
        (Record("p", "AC", after=1), {"circular": True}, "a region of p is not a circle"),
    ],
)
def test_what_cannot_be_turned_is_refused(y, options, message):
    with pytest.raises(InputError, match=message):
        align("ACGT", y, **options)


def hint_for(x, y, before=0, **options):
    return hint(Record("a", x.encode()), Record("b", y.encode(), before=before), **options)


OTHER_STRAND = "y lies on the other strand: try --strand auto"
ELSEWHERE = "y starts elsewhere, about 15,000 letters before x does: try --circular"
BOTH = "y lies on the other strand and starts elsewhere: try --strand auto --circular"
MOVED = rotated(GENOME, 5000)
HINTS = {
    "strand": (other_strand(GENOME), {}, OTHER_STRAND),
    "strand given": (other_strand(GENOME), {"strand": "-"}, None),
    "strand auto": (other_strand(GENOME), {"strand": "auto"}, None),
    "wrong strand given": (GENOME, {"strand": "-"}, OTHER_STRAND),
    "origin": (MOVED, {}, ELSEWHERE),
    "origin given": (MOVED, {"circular": True}, None),
    "both": (other_strand(MOVED), {}, BOTH),
    "both, strand given": (other_strand(MOVED), {"strand": "auto"}, ELSEWHERE),
    "both, origin given": (other_strand(MOVED), {"circular": True}, OTHER_STRAND),
    "both, no memory": (other_strand(MOVED), {"memory": "1K"}, None),
    "a region is not a circle": (MOVED, {"before": 1}, None),
    "nor is a longer flank": (letters(random.Random(1), 4000) + GENOME, {}, None),
    "nor is a piece": (GENOME[9000:12_000], {}, None),
    "alike": (mutated(random.Random(2), GENOME, 0.1), {}, None),
    "unrelated": (letters(random.Random(3), 20_000), {}, None),
    "short": (other_strand(GENOME[:500]), {}, None),
    "protein": ("MKVLE" * 1000, {}, None),
}


@pytest.mark.parametrize("case", HINTS)
def test_hints_on_strand_and_origin(case):
    y, options, expected = HINTS[case]
    assert hint_for(GENOME, y, **options) == expected


def test_a_large_inversion_gets_a_hint_and_a_small_one_none():
    def inverted(size):
        return GENOME[:8000] + other_strand(GENOME[8000 : 8000 + size]) + GENOME[8000 + size :]

    about, share, rest = hint_for(GENOME, inverted(4000)).split(maxsplit=2)
    assert (about, int(share.rstrip("%"))) == ("about", pytest.approx(20, abs=3))
    assert rest.startswith("of what x and y share is inverted")
    assert hint_for(GENOME, inverted(100)) is None


@pytest.mark.parametrize("preset", ["course", "dna"])
def test_the_path_gives_away_a_small_inversion(preset):
    x, scoring = random_letters(9000, 1), Scoring.preset(preset)
    y = x[:5000] + bytes(reverse_complement(x[5000:5100])) + x[5100:]
    line = inversion_hint(align(Record("x", x[100:], before=100), y, scoring))
    ends = re.search(r"inverted at (\S+)-(\S+) of x", line.replace(",", "")).groups()
    assert list(map(int, ends)) == pytest.approx([5001, 5100], abs=8)
    assert inversion_hint(align(x, x[:5000] + random_letters(100, 2) + x[5100:], scoring)) is None


def test_a_short_pair_on_the_other_strand_takes_the_short_path(monkeypatch):
    monkeypatch.setattr("hirsch.aligning.optimum.solve", None)  # the engine for long pairs
    found = align(GENOME[:150], other_strand(GENOME[50:80]), mode="infix", strand="-")
    assert (found.x_start, found.cigar) == (50, "30=")
