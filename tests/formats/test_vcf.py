import pytest

from hirsch import InputError, Record
from hirsch.alignment import parts
from hirsch.cli.output import open_output
from hirsch.formats import variants, vcf
from tests.paths import from_rows, random_case, written
from tests.programs import consensus


def records(alignment):
    lines = [line.split("\t") for line in written(vcf.write, alignment).splitlines()]
    return [(int(line[1]), line[3], line[4]) for line in lines if not line[0].startswith("#")]


def edited(case):
    start, end = case.alignment.x_start, case.alignment.x_end
    return (case.x[:start] + case.bottom.replace("-", "") + case.x[end:]).upper()


def applied(x, found):
    result, done = "", 0
    for position, ref, alt in found:
        assert position > done, "variants overlap"
        assert "" != ref == x[position - 1 :][: len(ref)] != alt != ""
        result, done = result + x[done : position - 1] + alt, position - 1 + len(ref)
    return result + x[done:]


@pytest.mark.parametrize(
    ("top", "bottom", "expected"),
    [
        ("ACGT", "acgt", []),
        ("ACGT", "ATAT", [(2, "C", "T"), (3, "G", "A")]),
        ("GCACACAT", "GCACA--T", [(1, "GCA", "G")]),
        ("GAA-T", "GAAAT", [(1, "G", "GA")]),
        ("CAGT", "--GT", [(1, "CAG", "G")]),
        ("AAAT", "AA-T", [(1, "AA", "A")]),
        ("GCT--", "GCTGA", [(3, "T", "TGA")]),
        ("TGAAAC", "TCAA-C", [(2, "GA", "C")]),
    ],
)
def test_small_cases(top, bottom, expected):
    assert records(from_rows(top, bottom)) == expected


def test_variants_rebuild_y_and_are_left_aligned_and_shortest():
    for seed in range(1500):
        case = random_case(seed)
        found, first = records(case.alignment), parts(case.alignment).x.record.before + 1
        assert applied(case.x.upper(), found) == edited(case)
        for position, ref, alt in found:
            shortest = min(len(ref), len(alt))
            assert ref[-1] != alt[-1] or (position, shortest) == (first, 1)
            assert ref[0] != alt[0] or shortest == 1


def test_variants_stay_true_when_few_are_held_back(monkeypatch):
    monkeypatch.setattr(variants, "_HELD", 1)
    for seed in range(400):
        case = random_case(seed, 60, "AC")
        assert applied(case.x.upper(), records(case.alignment)) == edited(case)


@pytest.mark.parametrize("seed", range(4))
def test_bcftools_rebuilds_y(tmp_path, seed):
    case = random_case(seed, 20_000, ["ACGT", "AC"][seed % 2], regions=False)
    (tmp_path / "x.fa").write_text(f">chr\n{case.x}\n")
    with open_output(str(tmp_path / "out.vcf.gz")) as out:
        vcf.write(case.alignment, out)
    assert consensus(tmp_path / "out.vcf.gz", tmp_path / "x.fa") == edited(case)


def test_what_vcf_cannot_express_is_refused():
    with pytest.raises(InputError, match="y is empty"):
        vcf.check(Record("x", b"A"), Record("y", b""))
    with pytest.raises(InputError, match="only DNA and RNA"):
        vcf.check(Record("x", "Aé"))
