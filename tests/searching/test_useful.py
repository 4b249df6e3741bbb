import pickle
import random
import tracemalloc

import pytest
from Bio import Align

from hirsch import BudgetError, InputError, Record, Scoring, read, search
from hirsch.searching import aligner
from tests.searching.brute_force import AMINO_ACIDS, letters, mutated, other_strand


def spans(hits):
    return [(hit.x_start, hit.x_end, hit.strand) for hit in hits]


def best_local_score(x, y, protein):
    aligner = Align.PairwiseAligner("blastp" if protein else None, mode="local")
    if not protein:
        aligner.match_score, aligner.mismatch_score = 2, -3
        aligner.open_gap_score, aligner.extend_gap_score = -7, -2
    return aligner.score(x, y)


@pytest.fixture
def rng():
    return random.Random(6)


@pytest.fixture
def aligner_calls(monkeypatch):
    calls, align = [], aligner.align

    def counted(*arguments, **options):
        calls.append(arguments)
        return align(*arguments, **options)

    monkeypatch.setattr(aligner, "align", counted)
    return calls


@pytest.mark.parametrize("alphabet", ["ACGT", AMINO_ACIDS])
def test_planted_copies_get_the_optimal_local_score(rng, alphabet):
    protein = alphabet != "ACGT"
    for length in 60, 300, 1500:
        gene = letters(rng, length, alphabet)
        loci = [
            letters(rng, 500, alphabet) + mutated(rng, gene, rate, alphabet, gaps=rate / 8)
            for rate in (0, 0.1, 0.4 if protein else 0.15)
        ]
        genome = "".join(loci) + letters(rng, 500, alphabet)
        hits = search(gene, genome)
        assert [hit.score for hit in hits] == sorted(
            (best_local_score(locus, gene, protein) for locus in loci), reverse=True
        )
        for hit in hits:
            top, _, bottom = (row.replace("-", "") for row in hit.rows())
            assert (top, bottom) == (genome[hit.x_start : hit.x_end], gene[hit.y_start : hit.y_end])


def test_both_strands_and_every_record(rng):
    one, two = letters(rng, 200), letters(rng, 25)
    targets = [
        Record("a", letters(rng, 70_000) + other_strand(one[50:])),
        Record("empty", ""),
        Record("b", two.lower() + "N" * 300 + one, before=1000),
    ]
    hits = search([Record("one", one), Record("two", two), Record("none", "")], targets)
    assert [(h.y_name, h.x_name, h.x_start, h.x_end, h.strand) for h in hits] == [
        ("one", "b", 1325, 1525, "+"),
        ("one", "a", 70_000, 70_150, "-"),
        ("two", "b", 1000, 1025, "+"),
    ]
    assert (hits[1].y_start, hits[1].y_end) == (50, 200)
    assert spans(search(one, targets, strand="-")) == spans(hits[1:2])
    assert pickle.loads(pickle.dumps(hits)) == hits


def test_no_hit_joins_two_records(rng):
    gene = letters(rng, 200)
    hits = search(gene, [gene[:120], gene[120:]])
    assert [(hit.x_name, hit.cigar) for hit in hits] == [("target1", "120="), ("target2", "80=")]


def test_the_window_grows_from_one_seed_to_the_whole_copy(rng):
    gene = letters(rng, 6000)
    swap = str.maketrans("ACGT", "CGTA")
    copy = "".join(
        letter.translate(swap) if at % 8 == 4 and not 3000 < at < 3040 else letter
        for at, letter in enumerate(gene[:-8])
    )
    copy = copy[:1000] + copy[1040:] + gene[-8:]
    (hit,) = search(gene, letters(rng, 3000) + copy + letters(rng, 3000))
    assert (hit.y_start, hit.y_end, hit.x_start, hit.insertions) == (0, 6000, 3000, 40)


@pytest.mark.parametrize("length", [14, 30, 100, 700])
def test_each_copy_of_a_tandem_array_is_one_hit(rng, length):
    unit = letters(rng, length)
    copies = [mutated(rng, unit, 0.03 * (length > 30)) for _ in range(12)]
    hits = search(unit, "".join(copies))
    assert sorted((hit.x_start + hit.x_end) // 2 // length for hit in hits) == list(range(12))
    assert min(hit.length for hit in hits) > 0.9 * length


def test_a_query_full_of_repeats_still_finds_itself_whole(rng):
    for _ in range(40):
        units = [letters(rng, rng.choice([1, 2, 5, 20, 90, 400])) for _ in range(3)]
        units.append(other_strand(units[0]))
        query = "".join(rng.choice(units) * rng.choice([1, 1, 3, 9]) for _ in range(5))
        flank = letters(rng, rng.randint(0, 300))
        hits = search(query, flank + query + flank)
        assert hits[0].cigar == f"{len(query)}="
        for number, hit in enumerate(hits):
            better = {at for other in hits[:number] for at in range(other.x_start, other.x_end)}
            assert 2 * len(better & {*range(hit.x_start, hit.x_end)}) <= hit.x_end - hit.x_start


def test_a_palindrome_is_one_locus(rng):
    half = letters(rng, 60)
    query = half + other_strand(half)
    assert spans(search(query, "N" * 9 + query)) == [(9, 129, "+")]


@pytest.mark.parametrize("alphabet", ["ACGT", "AAATTTCG", AMINO_ACIDS])
def test_unrelated_sequences_give_nothing(rng, alphabet):
    queries = [letters(rng, 400, alphabet) for _ in range(5)]
    assert search(queries, letters(rng, 100_000, alphabet)) == []


def test_a_primer_is_found_with_a_mismatch_in_its_middle(rng):
    genome = letters(rng, 200_000)
    primer = genome[5000:5010] + other_strand(genome[5010]) + genome[5011:5020]
    assert search(primer, genome)[0].cigar == "10=1X9="


def test_min_fraction_takes_the_place_of_chance(rng):
    gene = letters(rng, 200)
    genome = ("N" * 400).join([gene, gene[:101], gene[:100], gene[:11]])
    assert [hit.score for hit in search(gene, genome)] == [400, 202, 200]
    assert [hit.score for hit in search(gene, genome, min_fraction=0.5)] == [400, 202]
    assert 22 in [hit.score for hit in search(gene, genome, min_fraction=0.05)]


def test_rna_finds_its_gene(rng):
    gene = letters(rng, 80)
    genome = "NN" + other_strand(gene)
    assert spans(search(gene.replace("T", "U"), genome)) == [(2, 82, "-")]
    assert spans(search(gene, genome.replace("T", "U"))) == [(2, 82, "-")]


def test_decimal_scores(rng):
    gene = letters(rng, 101)
    (hit,) = search(gene, "NN" + gene, Scoring(match=0.5, mismatch=1.1, gap=1, gap_open=2))
    assert hit.score == 50.5


@pytest.mark.parametrize("tail", ["A" * 60, "CA" * 30, "N" * 60], ids=["A", "CA", "N"])
def test_a_simple_tail_does_not_seed(rng, tail):
    gene = letters(rng, 300) + tail
    assert len(search(gene, gene + letters(rng, 500) + tail * 500)) == 1


@pytest.mark.parametrize("unit", ["A", "AC", "ACGGTCATT", "Q"])
def test_a_wholly_repetitive_search_takes_linear_work(unit, aligner_calls):
    query, genome = (unit * 500)[:500], (unit * 30_000)[:30_000]
    hits = search(query, genome, memory="16M")
    assert hits[0].cigar == "500="
    assert 30 <= len(hits) <= 120
    assert len(aligner_calls) < 500


def test_the_result_does_not_depend_on_the_budget_or_on_other_queries(rng):
    genome = letters(rng, 20_000, AMINO_ACIDS)
    queries = [
        Record(f"at{at}", mutated(rng, genome[at : at + size], 0.5, AMINO_ACIDS, gaps=0.03))
        for at, size in zip(range(0, 20_000, 1000), [300, 35] * 10, strict=True)
    ]
    hits = search(queries, genome)
    with pytest.raises(BudgetError) as refusal:
        search(queries, genome, memory="1M")
    assert len(hits) >= 15
    assert search(queries, genome, memory=refusal.value.needed) == hits
    assert [hit for query in queries for hit in search(query, genome)] == hits


@pytest.mark.parametrize(
    ("alphabet", "length", "options"),
    [
        ("ACGT", 20_000, {"ungapped": True}),
        ("ACGT", 3000, {}),
        (AMINO_ACIDS, 1000, {"word": 5, "threshold": 0.6}),
    ],
)
def test_the_budget_that_a_refusal_names_is_kept(rng, alphabet, length, options):
    genome = letters(rng, 100_000, alphabet)
    query = mutated(rng, genome[5000 : 5000 + length], 0.05, alphabet)
    with pytest.raises(BudgetError) as refusal:
        search(query, genome, memory=0, **options)
    tracemalloc.start()
    try:
        assert search(query, genome, memory=refusal.value.needed, **options)
        assert tracemalloc.get_traced_memory()[1] <= refusal.value.needed
    finally:
        tracemalloc.stop()


def test_progress_rises_to_one_and_can_cancel(rng):
    genome, seen = letters(rng, 100_000), []
    search([genome[:300], genome[-20:]], genome, progress=seen.append)
    assert seen == sorted(seen)
    assert len(set(seen)) > 5
    assert seen[-1] == 1
    with pytest.raises(ZeroDivisionError):
        search(genome[:300], genome, progress=lambda _: 1 / 0)


def test_a_scoring_under_which_anything_aligns_gets_a_warning(rng):
    gene = letters(rng, 100)
    with pytest.warns(UserWarning, match="gaps are so cheap"):
        search(gene, gene, Scoring(match=5, mismatch=4, gap=1))


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (("", "ACGT"), {}, "the query has no letters"),
        (("ACGT", []), {}, "the target has no letters"),
        ((list("ACGT"), "ACGT"), {}, "list of single letters"),
        (("ACGT", "\N{GREEK SMALL LETTER ALPHA}"), {}, "ASCII letters only"),
        (("ACGT", 5), {}, "target is of type int"),
        (("MEEPQSDPSV", "ACGT" * 20), {}, "the target looks like DNA"),
        (("MEEPQ", Record("t", "MEE7Q", before=10)), {}, "'7' at letter 14 of t"),
        (("MEEPQ", "MEEPQ"), {"strand": "both"}, "query has no other strand"),
        (("ACGT", "ACGT", Scoring()), {}, "needs a reward"),
        (("ACGT", "ACGT", "dna"), {}, "scoring must be a Scoring"),
        (("ACGT", "ACGT", Scoring(match=1 << 47)), {}, "could overflow"),
        (("ACGT", "ACGT"), {"strand": "auto"}, "no strand 'auto'"),
        (("ACGT", "ACGT"), {"word": 0}, "word must be a whole number"),
        (("ACGT", "ACGT"), {"threshold": 11}, "give 0 to 1"),
        (("ACGT", "ACGT"), {"min_fraction": float("nan")}, "min_fraction must be a finite"),
    ],
)
def test_bad_input_is_named(arguments, options, message):
    with pytest.raises(InputError, match=message):
        search(*arguments, **options)


@pytest.mark.parametrize("ungapped", [False, True])
@pytest.mark.parametrize("word", [5, 6, 7, 100, 10**12])
def test_a_word_longer_than_the_query_finds_nothing(word, ungapped):
    assert search("ACGT", "ACGTACGT", word=word, ungapped=ungapped) == []


def test_the_seven_16s_genes_of_e_coli(genomes):
    (genome,) = read(genomes / "E.Coli/references/MG1655-K12.fasta.gz")
    hits = search(genome.letters[223_770:225_312], genome)
    long = [hit for hit in hits if hit.length > 100]
    assert sorted(hit.strand for hit in long) == list("+++++--")
    assert {(hit.y_start, hit.y_end) for hit in long} == {(0, 1542)}
    assert spans(hits[:1]) == [(223_770, 225_312, "+")]
