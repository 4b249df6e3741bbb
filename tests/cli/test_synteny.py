"""Rearrangements in the output of `hirsch compare`, and the VCF as a way from x to y."""

import json
import random
from pathlib import Path

import pytest

from tests.cli.test_compare import FILES, rows, write
from tests.comparing.planted import dna, drifted, flipped, mutated
from tests.programs import run_quietly

X = dna(40_000, 21)


@pytest.fixture
def moved(hirsch):
    y = (
        X[:5000]
        + flipped(X[5000:6000])
        + X[6000:9000]
        + X[10_000:30_000]
        + X[9000:10_000]
        + X[30_000:]
    )
    write({"=x": X}, {"y": y})
    return hirsch


def test_tsv_and_json_list_the_same_rearrangements(moved):
    moved("compare", *FILES, "-o", "out.tsv")
    header, *lines = (line.split("\t") for line in Path("out.tsv").read_text().splitlines())
    inversion, transposition = (dict(zip(header, line, strict=True)) for line in lines)
    first, second = json.loads(moved("compare", *FILES, "--format", "json").out)["rearrangements"]
    assert (inversion["kind"], inversion["x_name"], inversion["other_name"]) == (
        "inversion",
        "'=x",
        ".",
    )
    assert (first["kind"], first["x"]["name"], first["other"]) == ("inversion", "=x", None)
    for side in "x", "y", "other":
        assert int(transposition[f"{side}_start"]) == second[side]["start"]
    assert second["other"]["start"] == pytest.approx(30_000, abs=8)


def test_the_summary_names_the_files_and_places_the_events(moved):
    out = moved("compare", *FILES).out
    assert "x  x.fa" in out
    assert "y  y.fa" in out
    assert "1 inversion, 1 transposition\n" in out
    assert "moved to =x:" in out
    assert "--preset" not in out


def test_the_summary_names_a_preset_for_distant_genomes(hirsch):
    write({"x": X[:5000]}, {"y": drifted(X[:5000], 0.14, random.Random(1))})
    assert "--preset dna --iupac" in hirsch("compare", *FILES).out
    assert "--preset" not in hirsch("compare", *FILES, "--preset", "dna", "--iupac").out


def evolved(x, rng):
    """A circle with variants, an inversion, an island, and indels where blocks meet."""

    def ragged(letters):
        """Each end may lose some letters, and gain others."""
        start, end = (rng.choice([0, 0, 5, 200]) for _ in range(2))
        head, tail = (dna(rng.choice([0, 0, 3, 150]), rng.randrange(1 << 30)) for _ in range(2))
        return head + letters[start : len(letters) - end] + tail

    a, c = rng.randrange(4000, 6000), rng.randrange(16_000, 18_000)
    b, spacing = a + rng.choice([700, 3000]), rng.choice([30, 300])
    parts = x[:a], x[b:c], x[c + rng.choice([0, 9000]) :]
    head, middle, tail = (mutated(part, rng.randrange(1 << 30), spacing)[0] for part in parts)
    inverted = ragged(flipped(drifted(x[a:b], 1 / spacing, rng)))
    island = dna(rng.choice([0, 2000, 15_000]), rng.randrange(1 << 30))
    y = ragged(head + inverted + middle + island + tail)
    # Where y is opened is not where it differs, or else nothing could tell of the difference.
    origin = y.rindex(x[-900:-800])
    return rng.choice([str, flipped])(y[origin + 50 :] + y[: origin + 50])


@pytest.mark.parametrize("seed", range(8))
def test_the_vcf_turns_x_into_y(hirsch, seed):
    rng = random.Random(seed)
    x = dna(40_000, seed)
    y = evolved(x, rng)
    write({"x": x}, {"y": y})
    assert hirsch("compare", *FILES, "-o", "out.vcf.gz").status == 0
    # bcftools cannot apply an inversion, so that is undone in y.
    ((kind, *_, start, end, _, _, _, _),) = [
        row
        for row in rows(hirsch("compare", *FILES, "--format", "tsv").out)[1:]
        if row[0] != "duplication"
    ]
    y = y[: int(start)] + flipped(y[int(start) : int(end)]) + y[int(end) :]
    run_quietly("bcftools", "index", "out.vcf.gz")
    chosen = 'FILTER="PASS" && ALT!="<INV>"'
    run_quietly("sh", "-c", f"bcftools consensus -i '{chosen}' -f x.fa out.vcf.gz >new.fa 2>log")
    rebuilt = "".join(Path("new.fa").read_text().split()[1:])
    assert (kind, len(rebuilt)) == ("inversion", len(y))
    assert rebuilt in y + y or flipped(rebuilt) in y + y
