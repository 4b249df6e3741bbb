"""A read on a plasmid."""

import json
import random

import pytest

from hirsch import InputError, Record, Scoring, align, distance
from hirsch.aligning import circle
from hirsch.cli.main import main
from tests import oracles
from tests.cases import MODES, letters, mutated, random_case, smallest_budget
from tests.paths import other_strand
from tests.programs import check_sam, consensus

DNA = Scoring.preset("dna")
PLASMID = letters(random.Random(1), 4000)


@pytest.mark.parametrize("mode", ["infix", "local"])
@pytest.mark.parametrize("strand", "+-")
@pytest.mark.parametrize("start", [0, 1000, 3200, 3201, 3600, 3999])
def test_a_perfect_read_is_whole_wherever_it_lies(start, strand, mode):
    read = (PLASMID * 2)[start : start + 800]
    read = other_strand(read) if strand == "-" else read
    found = align(PLASMID, read, DNA, mode=mode, strand="auto", circular=True)
    assert oracles.Answer.of(found) == (1600, "800=", start, start + 800, 0, 800)
    assert (found.strand, found.rotation) == (strand, 0)
    assert distance(PLASMID, read, DNA, mode=mode, strand=strand, circular=True) == -1600


def test_the_result_is_that_on_x_written_twice():
    for seed in range(40):
        x, y, values, mode, ties, *_ = random_case(seed, 30, mode=("infix", "local")[seed % 2])
        found = align(x, y, Scoring(**values), mode=mode, ties=ties, circular=True)
        assert oracles.Answer.of(found) == oracles.full_matrix(x + x, y, mode, ties, **values)


@pytest.mark.parametrize(("start", "length"), [(3000, 4000), (3000, 2500), (100, 2500)])
def test_a_long_circle_is_opened_away_from_the_read(monkeypatch, start, length):
    monkeypatch.setattr(circle, "_TWICE_OVER", 100)
    found = align(PLASMID, (PLASMID * 2)[start : start + length], DNA, mode="local", circular=True)
    assert (found.x_start, found.cigar) == (start, f"{length}=")


@pytest.mark.parametrize("twice_over", [100, 4000])
def test_a_stray_piece_does_not_open_the_circle_inside_the_best_match(monkeypatch, twice_over):
    monkeypatch.setattr(circle, "_TWICE_OVER", twice_over)
    y = PLASMID[2625:2875] + letters(random.Random(2), 1000) + PLASMID[1250:2500]
    found = align(PLASMID, y, Scoring.preset("genome"), mode="local", circular=True)
    assert found.score >= 1250


@pytest.mark.parametrize("mode", MODES)
def test_a_circle_is_never_worse_than_a_line(monkeypatch, mode):
    """y begins with a piece from elsewhere, which misleads the choice of the origin."""
    monkeypatch.setattr(circle, "_TWICE_OVER", 100)
    better = 0
    for seed in range(12):
        rng = random.Random(seed)
        x = letters(rng, rng.choice([300, 900]))
        a, b = sorted(rng.sample(range(len(x)), 2))
        y = mutated(
            rng,
            rng.choice(
                [x[a:] + x[:a], x[a:b] + x[60:], x[60:] + x[:60] * 2, x[60:b] + x[:60] + x[b:]]
            ),
            0.02,
        )
        y = rng.choice([y, other_strand(y)])
        line = align(x, y, DNA, mode=mode, strand="auto")
        found = align(x, y, DNA, mode=mode, strand="auto", circular=True)
        assert found.score >= line.score, seed
        assert distance(x, y, DNA, mode=mode, strand="auto", circular=True) == found.cost
        better += found.score > line.score
    assert better


def test_every_rotation_of_a_small_circle_is_tried():
    rng = random.Random(3)
    x = letters(rng, 150)
    y = mutated(rng, x[40:] + x[:40], 0.3)
    best = min(distance(x, y[at:] + y[:at], DNA) for at in range(len(y)))
    assert align(x, y, DNA, circular=True).cost == best


def test_a_refusal_names_a_budget_that_does_for_the_origin_as_given_too():
    rng = random.Random(4)
    x = letters(rng, 20_000)
    pair = x, mutated(rng, x[7000:] + x[:7000], 0.02), Scoring(matrix="PAM30", gap_open=9)
    memory = smallest_budget(align, *pair, circular=True)
    assert align(*pair, circular=True, memory=memory).rotation > 12_000


def test_only_y_may_be_a_region():
    part = Record("part", "ACGT", before=5)
    assert align("GTAC", part, mode="infix", circular=True).y_start == 5
    with pytest.raises(InputError, match="region of part is not a circle"):
        align(part, "GTAC", mode="infix", circular=True)


@pytest.mark.parametrize("strand", "+-")
def test_every_format_has_true_positions(tmp_path, monkeypatch, capsys, strand):
    def run(*args):
        assert main(args) == 0
        return capsys.readouterr().out

    rng = random.Random(strand)
    before = PLASMID[3600:3620] + mutated(rng, PLASMID[3620:3980], 0.03) + PLASMID[3980:]
    after = PLASMID[:20] + mutated(rng, PLASMID[20:280], 0.03) + PLASMID[280:300]
    read = other_strand(before + after) if strand == "-" else before + after
    monkeypatch.chdir(tmp_path)
    (tmp_path / "x.fa").write_text(f">x\n{PLASMID}\n")
    (tmp_path / "y.fa").write_text(f">y\n{read}\n")
    command = "align x.fa y.fa --preset dna --mode infix --circular --strand auto".split()  # noqa: SIM905
    for ending in "paf", "sam", "vcf.gz":
        run(*command, "-o", f"out.{ending}")

    found = json.loads(run(*command, "--format", "json"))
    assert (found["x_start"], found["x_end"]) == (3600, 4300)
    lines = [line.split("\t") for line in (tmp_path / "out.paf").read_text().splitlines()]
    assert [line[7:9] for line in lines] == [["3600", "4000"], ["0", "300"]]
    assert "aligned 3,601-300" in run(*command)
    assert run("view", "out.paf", "x.fa", "y.fa") == run(*command)
    assert f"x     1 {PLASMID[:9]} 9" in run("view", "out.paf", "x.fa", "y.fa", "--region", "1-9")
    check_sam(tmp_path / "out.sam", tmp_path / "x.fa")
    assert consensus("out.vcf.gz", "x.fa") == after + PLASMID[300:3600] + before
