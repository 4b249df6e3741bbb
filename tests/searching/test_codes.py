"""Ambiguity codes in the query and in the target."""

import random
import re

import pytest
from Bio.Data.IUPACData import ambiguous_dna_values
from Bio.Seq import reverse_complement

from hirsch import InputError, Scoring, align, read, search
from hirsch.searching.settings import DNA_SCORING
from tests.searching.brute_force import letters

#: Published primers for 16S rRNA and COI. The last has no seven plain letters in a row.
PRIMERS = ["GTGYCAGCMGCCGCGGTAA", "GGACTACNVGGGTWTCTAAT", "GGWACWGGWTGAACWGTWTAYCCYCC"]


def sites(primer, genome):
    for strand, codes in ("+", primer), ("-", reverse_complement(primer)):
        pattern = "".join(f"[{ambiguous_dna_values[code]}]" for code in codes)
        yield from ((*found.span(), strand) for found in re.finditer(pattern, genome))


def spans(hits):
    return sorted((hit.x_start, hit.x_end, hit.strand) for hit in hits)


@pytest.mark.parametrize("word", [None, 11])
@pytest.mark.parametrize("primer", PRIMERS)
def test_every_reading_of_a_primer_is_found(primer, word):
    rng, genome = random.Random(1), "NNRY"
    for turn in [str, reverse_complement] * 6:
        site = "".join(rng.choice(ambiguous_dna_values[code]) for code in primer)
        genome += letters(rng, 400) + turn(site)
    hits = search(primer, genome, word=word)
    assert spans(hits) == sorted(sites(primer, genome))
    codes = len(re.findall("[^ACGT]", primer))
    assert {(hit.identity, hit.ambiguous, hit.score) for hit in hits} == {
        (1, codes, 2 * (len(primer) - codes))
    }


def test_the_seven_rrna_operons_of_e_coli(genomes):
    [genome] = read(genomes / "E.Coli/references/MG1655-K12.fasta.gz")
    expected = sorted(sites(PRIMERS[0], str(genome)))
    assert len(expected) == 7
    assert spans(search(PRIMERS[0], genome)) == expected


@pytest.mark.filterwarnings("error")
def test_a_copy_is_whole_across_unknown_letters_of_the_target():
    rng = random.Random(2)
    gene = letters(rng, 900)
    genome = letters(rng, 500) + gene[:300] + "N" * 250 + gene[550:] + "N" * 900
    [hit] = search(gene, genome)
    assert (hit.x_start, hit.x_end, hit.ambiguous, hit.mismatches) == (500, 1400, 250, 0)
    assert hit.score == align(genome, gene, DNA_SCORING, mode="local").score


def test_a_hit_does_not_run_on_into_unknown_letters():
    gene = letters(random.Random(2), 900)
    assert spans(search(gene, "N" * 900 + gene[300:600] + "N" * 900)) == [(900, 1200, "+")]


def test_nothing_but_n_finds_nothing():
    dna = letters(random.Random(3), 500)
    assert search("N" * 50, dna) == search(dna, "N" * 500) == []


@pytest.mark.parametrize("options", [{}, {"word": 4}, {"max_cost": 0}, {"max_cost": 2}], ids=str)
@pytest.mark.parametrize("primer", [*PRIMERS, "NNNNNNNNGATTACAGGCTTACGCA"])
def test_a_run_of_n_is_no_site_of_a_primer(primer, options):
    rng = random.Random(5)
    site = "".join(rng.choice(ambiguous_dna_values[code]) for code in primer)
    # The letters are read 32,768 at a time, so the third run comes in two short parts.
    genome = ("n" * 40 + site + "N" * 100 + letters(rng, 33_000))[:32_764] + "N" * 8
    genome += site[8:] + letters(rng, 50) + "N" * 30
    found = search(primer, genome, **options)
    assert found[0].x_end == 40 + len(site)
    assert not any("N" in genome[hit.x_start : hit.x_end].upper() for hit in found)


@pytest.mark.parametrize(("unknown", "hits"), [(1, 1), (5, 1), (6, 0)])
def test_an_exact_hit_may_hold_a_run_of_up_to_a_quarter_of_the_query(unknown, hits):
    primer = "AGAGTTTGATCCTGGCTCAG"
    genome = "TTTTT" + primer[:7] + "N" * unknown + primer[7 + unknown :] + "TTTTT"
    assert len(search(primer, genome, max_cost=1)) == hits


def test_two_piece_gaps_join_what_one_piece_would_cut():
    rng = random.Random(4)
    gene, scoring = letters(rng, 160), Scoring.preset("genome")
    genome = letters(rng, 300) + gene[:80] + letters(rng, 35) + gene[80:] + letters(rng, 300)
    [hit] = search(gene, genome, scoring)
    assert (hit.score, hit.deletions) == (160 - 41 - 35, 35)


def test_a_letter_that_is_no_code_is_named_where_it_lies():
    with pytest.raises(InputError, match="'L' at letter 5 of target is not an IUPAC code"):
        search("ACGTACGT", "ACGTLACGT", DNA_SCORING)
