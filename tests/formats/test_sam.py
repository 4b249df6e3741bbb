import re

import pytest

from hirsch import Alignment, InputError, Record
from hirsch.formats import sam
from hirsch.paths.parts import Stretch
from hirsch.paths.runs import from_cigar
from tests.paths import from_rows, laid_out, other_strand, random_case, runs_of, written
from tests.programs import check_sam, run_quietly

CIGAR = re.compile(r"(?:(\d+)H)?(?:(\d+)S)?((?:\d+[=XDI])+)(?:(\d+)S)?(?:(\d+)H)?")


def test_records_have_true_coordinates_in_the_original_records():
    for seed in range(300):
        case = random_case(seed)
        records = [line.split("\t") for line in written(sam.write, case.alignment).splitlines()]
        assert [int(fields[1]) & ~16 for fields in records] == [0, 2048][: len(records)]
        pairs = 0
        for fields, other in zip(records, records[::-1], strict=True):
            *before, cigar, soft_after, hard_after = CIGAR.fullmatch(fields[5]).groups("0")
            hard_before, soft_before = map(int, before)
            y = other_strand(case.y) if int(fields[1]) & 16 else case.y
            assert fields[9] == y[hard_before : len(y) - int(hard_after)]
            x_letters = sum(map(int, re.findall(r"(\d+)[=XD]", cigar)))
            x = case.x[int(fields[3]) - 1 :][:x_letters]
            rows = laid_out(cigar, x, fields[9][soft_before : len(fields[9]) - int(soft_after)])
            assert rows[0] in case.top
            assert rows[1] in case.bottom
            pairs += sum("-" not in column for column in zip(*rows, strict=True))
            if other is not fields:
                assert re.fullmatch(
                    rf"SA:Z:chr,{other[3]},[+-],\w+,255,{other[11][5:]};", fields[-1]
                )
        assert pairs == case.alignment.matches + case.alignment.mismatches


def test_samtools_accepts_the_records_and_agrees_on_nm(tmp_path):
    cases = [random_case(seed, 30_000 if seed == 0 else None) for seed in range(120)]
    text = written(sam.write_header, [(f"chr{n}", len(case.x)) for n, case in enumerate(cases)])
    for n, case in enumerate(cases):
        text += written(sam.write, case.alignment).replace("chr", f"chr{n}")
    (tmp_path / "out.sam").write_text(text)
    (tmp_path / "x.fa").write_text("".join(f">chr{n}\n{c.x}\n" for n, c in enumerate(cases)))
    check_sam(tmp_path / "out.sam", tmp_path / "x.fa")


def test_an_empty_result_is_an_unmapped_record():
    x, y = (Stretch(Record(name, text), text, 0, 0) for name, text in [("x", "AA"), ("y", "CC")])
    assert written(sam.write, Alignment(0, b"", x, y)) == "y\t4\t*\t0\t0\t*\t*\t0\t0\tCC\t*\n"
    assert written(sam.write, from_rows("AC", "--")) == "y\t4\t*\t0\t0\t*\t*\t0\t0\t*\t*\n"
    assert "@SQ" not in written(sam.write_header, [("x", 0)])


def test_samtools_takes_a_clip_of_more_than_28_bits(tmp_path):
    x, y = Record("x", "AC"), Record("y", "AC", before=1 << 28, after=600_000_000)
    alignment = Alignment(0, runs_of("=="), Stretch.whole(x), Stretch.whole(y))
    (tmp_path / "out.sam").write_text("@SQ\tSN:x\tLN:2\n" + written(sam.write, alignment))
    cigar = run_quietly("samtools", "view", tmp_path / "out.sam").split()[5]
    assert cigar == "268435455H1H2=268435455H268435455H63129090H"


def test_a_gap_of_more_than_28_bits_is_split(monkeypatch):
    monkeypatch.setattr(sam, "_differences", lambda _: 0)  # it would read every letter of x
    x, y = Record("x", bytes((1 << 28) + 2)), Record("y", "AC")
    alignment = Alignment(0, from_cigar(f"1={1 << 28}D1="), Stretch.whole(x), Stretch.whole(y))
    assert "\t1=268435455D1D1=\t" in written(sam.write, alignment)


def test_proteins_are_refused():
    with pytest.raises(InputError, match="only DNA and RNA, but letter 13 of p is 'L'"):
        sam.check(Record("d", b"ACGUNryk"), Record("p", b"MKL", before=10))
