"""The single call for short pairs gives what the whole engine gives."""

import pickle
import random
from itertools import product
from unittest import mock

import pytest

import hirsch
from hirsch.aligning import optimum
from hirsch.aligning.options import Options
from hirsch.engine import short
from hirsch.kernels.interface import NO_SCORE, decline
from tests import cases, oracles

COMPILED = [name for name in cases.KERNELS if name != "numpy"]


def at_once(x, y, scoring, kernel, **options):
    with cases.forced(kernel, "natural"):
        return optimum.at_once(Options.checked(scoring, **options))(x, y, 1 << 24, NO_SCORE, None)


def unevenly_edited(rng):
    """Edits crowd at one end, so the first fronts suggest a cost far from the true one."""
    x = cases.letters(rng, rng.randint(200, 3000))
    cut, rates = rng.randint(0, len(x)), rng.sample([0.01, 0.02, 0.05, 0.15], 2)
    return x, cases.mutated(rng, x[:cut], rates[0]) + cases.mutated(rng, x[cut:], rates[1])


@pytest.mark.parametrize("kernel", COMPILED)
@pytest.mark.parametrize("ties", ["gaps", "diagonal"])
@pytest.mark.parametrize(
    "scoring", [{}, {"gap": 1}, *cases.AFFINE[:2], cases.TWO_PIECE[0]], ids=str
)
def test_a_wrong_guess_at_the_cost_changes_nothing(scoring, ties, kernel):
    rng, scoring, taken = random.Random(ties), hirsch.Scoring(**scoring), 0
    for _ in range(8):
        x, y = unevenly_edited(rng)
        found = at_once(x, y, scoring, kernel=kernel, ties=ties)
        taken += found is not NotImplemented
        with (
            cases.forced(kernel, "natural"),
            mock.patch.object(short, "aligner", return_value=decline),
        ):
            assert found in (NotImplemented, hirsch.align(x, y, scoring, ties=ties))
    assert taken >= 6


@pytest.mark.parametrize("kernel", COMPILED)
def test_under_iupac_a_long_similar_pair_is_short_too(kernel):
    x, genome = cases.letters(random.Random(1), 300_000), hirsch.Scoring.preset("genome")
    found = at_once(x, x[:500].lower() + x[503:].replace("T", "U"), genome, kernel)
    assert (found.score, found.deletions) == (len(x) - 3 - (16 + 2 * 3), 3)
    with_n = x[:500] + "N" + x[501:]
    assert at_once(x, with_n, genome, kernel).score == len(x) - 1
    assert at_once(x[:900], with_n[:900], genome, kernel).score == 899
    assert at_once(with_n[:900], with_n[:900], genome, kernel).score == 899


def test_a_cut_off_allows_for_codes_that_are_cheaper_to_delete_than_to_pair():
    scoring = hirsch.Scoring(match=10, mismatch=1, gap=1, iupac=True)
    assert hirsch.align("ACGT" + "N" * 9, "ACGT", scoring, max_cost=-31).score == 31


@pytest.mark.parametrize(
    "mode", [*cases.END_SETS, "local"], ids=lambda mode: "+".join(sorted(mode))
)
def test_the_short_path_the_engine_and_the_oracle_agree(mode):
    taken = 0
    for seed in range(12):
        case = cases.random_case(
            f"{sorted(mode)}{seed}",
            (12, 40, 70)[seed % 3],
            mode=mode,
            kernel=(COMPILED * 2 or cases.KERNELS * 2)[seed % 2],
        )
        x, y, values, _, ties, kernel, *_ = case
        scoring, options = hirsch.Scoring(**values), {**cases.mode_option(mode), "ties": ties}
        with cases.forced(kernel, "sweeps", step=len(x) // 9 + 1):
            expected = hirsch.align(x, y, scoring, **options)
        assert oracles.Answer.of(expected) == oracles.full_matrix(x, y, mode, ties, **values), case
        if (found := at_once(x, y, scoring, kernel=kernel, **options)) is not NotImplemented:
            assert (found, found.ambiguous) == (expected, expected.ambiguous), case
            taken += 1
    assert taken >= 7 * bool(COMPILED)


@pytest.mark.parametrize("kernel", COMPILED)
def test_reads_with_linear_gaps_agree_with_the_oracle(kernel):
    taken = 0
    for seed in range(60):
        case = cases.random_case(seed, 45, mode="global", gaps="linear", table=False, iupac=False)
        found = at_once(case.x, case.y, hirsch.Scoring(**case.scoring), kernel, ties=case.ties)
        if found is not NotImplemented:
            expected = oracles.full_matrix(case.x, case.y, ties=case.ties, **case.scoring)
            assert oracles.Answer.of(found) == expected, case
            taken += 1
    assert taken >= 50


def test_a_read_far_shorter_than_its_reference_is_no_case_for_few_edits():
    x = cases.letters(random.Random(3), 300)
    for missing in range(25, 300, 3):
        assert hirsch.distance(x, x[missing:], hirsch.Scoring(gap=1)) == missing


FORMS = {
    "lower case": ("GATTaca", "gAtaCCA"),
    "bytes": (b"GATTACA", "GATACCA"),
    "records": (hirsch.Record("a", b"GATTACA", before=5), hirsch.Record("b", "GATACCA")),
    "any script": ("STRAẞE жук", "straße ЖУ"),
    "words": (["To", "be", "or", "not"], ("to", "BE", "not")),
    "letters and tokens": ("GATTACA", list("gatacca")),
    "numbers": (list(range(300)), [0, 1.0, *range(5, 320)]),
}


@pytest.mark.parametrize("kernel", COMPILED)
@pytest.mark.parametrize("form", FORMS)
def test_every_common_form_takes_the_short_path(form, kernel):
    scorings = [hirsch.Scoring(match=2), hirsch.Scoring(match=2, case_sensitive=True)]
    scorings += [hirsch.Scoring.preset("protein")] * ("ATTA" in repr(FORMS[form]).upper())
    for scoring, mode in product(scorings, ["global", "local"]):
        found = at_once(*FORMS[form], scoring, kernel=kernel, mode=mode)
        with cases.forced(kernel, "sweeps"):
            expected = hirsch.align(*FORMS[form], scoring, mode=mode)
        assert found == expected == pickle.loads(pickle.dumps(found))
        assert (found.x_name, found.rows()) == (expected.x_name, expected.rows())


def test_what_the_caller_changes_later_changes_nothing():
    words, ends = ["a", "b"], {"x_start"}
    found = hirsch.align(words, ["b"], free_ends=ends)
    words[1] = "c"
    ends.clear()
    assert list(found.columns()) == [("=", "b", "b")]
    assert hirsch.align(words, ["c"], free_ends=ends).cigar == "1D1="


@pytest.mark.skipif(not COMPILED, reason="the NumPy kernel has no short path")
def test_a_small_budget_holds_a_short_pair_and_progress_is_told():
    told = []
    assert (
        hirsch.align("GATTACA" * 20, "GATACA" * 20, memory="200K", progress=told.append).cost == 40
    )
    assert told == [1.0]
