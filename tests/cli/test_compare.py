"""`hirsch compare` and what reads its output: other programs, `view` and `plot`."""

import json
import re
from itertools import combinations
from pathlib import Path
from unittest import mock

import pytest

from hirsch.anchors.index import index_bytes
from hirsch.formats.paf_reader import iter_saved
from hirsch.resources.budget import MIB, Budget
from hirsch.views import dot_plot
from tests.batch.samples import write_fasta
from tests.cli.running import run_measured
from tests.comparing import planted
from tests.comparing.planted import dna, flipped
from tests.comparing.test_blocks import OTHER, X, changed
from tests.programs import check_sam, run_quietly

FILES = "x.fa", "y.fa"


def write(x, y):
    for path, records in zip(FILES, (x, y), strict=True):
        write_fasta(Path(path), records.items())


def rows(text):
    return [line.split("\t") for line in text.splitlines() if line[0] not in "#@"]


@pytest.fixture
def small(hirsch):
    """An inversion, a reversed contig that joins two records, and one with no partner."""
    inverted = changed(X[:5000], 99) + flipped(X[5000:6000]) + X[6000:9000] + X[9005:12_000]
    bridge = flipped(X[14_000:20_000] + changed(X[20_000:23_000], 1500))
    write({"b": X[:20_000], "a": X[20_000:]}, {"c1": bridge, "c2": inverted, "c3": OTHER[:700]})
    return hirsch


def test_the_summary_in_the_view_and_in_json(small):
    status, out, err = small("compare", *FILES)
    assert (status, err) == (0, "")
    assert "2 substitutions\n1 inversion\n" in out
    assert re.search(r"no partner.*\n.*\nc3 +1 +700 +700", out)
    totals = json.loads(small("compare", *FILES, "--format", "json").out)
    assert (totals["blocks"], totals["x"]["aligned"], totals["x"]["share"]) == (5, 21_000, 0.7)
    assert totals["deletions"][1] == {"shortest": 2, "longest": 9, "number": 1, "letters": 5}
    assert totals["y"]["unaligned_records"] == [{"name": "c3", "start": 0, "end": 700}]


def test_samtools_takes_the_sam(small):
    small("compare", *FILES, "-o", "out.sam")
    records = rows(Path("out.sam").read_text())
    flags = [(each[0], int(each[1])) for each in records]
    assert flags == [("c1", 16), ("c1", 2064), ("c2", 0), ("c2", 2048), ("c2", 2064), ("c3", 4)]
    assert [each[-1].count(";") for each in records] == [1, 1, 2, 2, 2, 0]
    check_sam(Path("out.sam"), "x.fa")
    run_quietly("samtools", "sort", "--write-index", "-o", "sorted.bam", "out.sam")
    reads = Path("y.fa").read_text().split()[1::2]
    assert [records[at][9] for at in (0, 2, 5)] == [flipped(reads[0]), *reads[1:]]


def test_sa_tags_grow_only_with_the_number_of_blocks(hirsch):
    x = dna(30_000, 8)
    write(dict(enumerate(x[at : at + 500] for at in range(0, len(x), 500))), {"y": x})
    primary, *others = rows(hirsch("compare", *FILES, "--format", "sam").out)
    assert (len(others), primary[-1].count(";")) == (59, 59)
    assert max(each[-1].count(";") for each in others) == 21
    assert all(each[-1].startswith(f"SA:Z:{primary[2]},") for each in others)


def test_contig_names_suit_picard_too(hirsch):
    write({'=a"b=': X[:900]}, {"y": changed(X[:900], 400)})
    _, out, err = hirsch("compare", *FILES, "--format", "vcf")
    assert ("<ID=_a_b=," in out, rows(out)[0][0], "Rename it" in err) == (True, "_a_b=", True)


def test_sam_keeps_the_qualities_of_each_part(hirsch):
    read, qualities = X[:300] + flipped(X[900:1400]), "".join(chr(33 + n % 60) for n in range(800))
    write({"x": X[:2000]}, {})
    Path("y.fa").write_text(f"@first\nAC\n+\nII\n@read\n{read}\n+\n{qualities}\n")
    first, primary, other = rows(hirsch("compare", *FILES, "--format", "sam").out)
    assert (first[10], primary[9:11]) == ("II", [flipped(read), qualities[::-1]])
    assert other[10] == qualities[: len(other[9])]


def test_the_vcf_is_sorted_and_an_inversion_is_one_record(small):
    small("compare", *FILES, "-o", "out.vcf")
    calls = rows(Path("out.vcf").read_text())
    assert [(each[0], len(each[3]) - len(each[4]), each[6]) for each in calls] == [
        ("b", 0, "PASS"),
        ("b", 1 - len("<INV>"), "PASS"),
        ("b", 5, "PASS"),
        ("a", 0, "PASS"),
    ]
    start, end = int(calls[1][1]), int(re.match(r"SVTYPE=INV;END=(\d+);", calls[1][7])[1])
    assert (5000 - start, calls[1][3]) == (end - 6000, X[start - 1])
    run_quietly("bcftools", "view", "-Ob", "-o", "out.bcf", "out.vcf")
    run_quietly("bcftools", "index", "out.bcf")


def test_blocks_over_one_place_must_agree(hirsch):
    first, second = changed(X[:6000], 500, 3000, 4000), changed(X[:9000], 3000, 5000, 8000)
    write({"x": X}, {"a": first, "b": flipped(second[2000:])})
    calls = rows(hirsch("compare", *FILES, "--format", "vcf").out)
    assert [(int(each[1]) - 1, each[6]) for each in calls] == [
        (500, "PASS"),
        (3000, "PASS"),
        (4000, "conflict"),
        (5000, "conflict"),
        (8000, "PASS"),
    ]


@pytest.mark.parametrize(
    ("other", "expected"),
    [(X, "conflict"), (X[4000:5500], "conflict"), (X[:4000], "PASS")],
    ids="abc",
)
def test_an_inversion_passes_unless_a_block_runs_through_an_end(hirsch, other, expected):
    write({"x": X}, {"a": other, "b": X[:5000] + flipped(X[5000:6000]) + X[6000:9000]})
    ((*_, alt, _, status, _, _, _),) = rows(hirsch("compare", *FILES, "--format", "vcf").out)
    assert (alt, status) == ("<INV>", expected)


def test_an_inversion_is_not_disputed_by_its_own_flank(hirsch):
    """y has the last 900 letters of the inversion on both strands."""
    write({"x": X}, {"y": X[:5000] + flipped(X[5000:9000]) + X[8100:]})
    calls = rows(hirsch("compare", *FILES, "--format", "vcf").out)
    assert {each[6] for each in calls} == {"PASS"}
    assert [each[4] for each in calls].count("<INV>") == 1
    assert sum(len(each[4]) - len(each[3]) for each in calls if each[4] != "<INV>") == 900


def test_a_scoring_that_does_not_suit_gets_a_hint(hirsch):
    write({"x": X[:2000]}, {"y": X[:2000].replace("T", "U")})
    assert hirsch("compare", *FILES, "--format", "vcf").err == ""
    assert "try --iupac" in hirsch("compare", *FILES, "--preset", "dna").err
    assert "no gap-open" in hirsch("compare", *FILES, "--preset", "edit", "--format", "vcf").err


def test_planted_variants_are_found_as_well_as_by_minimap2(hirsch):
    repeat, unique = dna(1200, 3), dna(300_000, 4)
    x = repeat.join(unique[start : start + 50_000] for start in range(0, 300_000, 50_000))
    y, truth = planted.mutated(x, 5, spacing=200)
    write({"x": x}, dict(enumerate(planted.contigs(planted.rearranged(y, 5, 6), 5, 10))))
    ours = planted.calls_in_vcf(hirsch("compare", *FILES, "--format", "vcf").out.splitlines(), x)
    repeats = planted.exact_repeats(x)
    assert repeats.sum() == pytest.approx(5 * 1200, abs=20)
    recall, precision = planted.recall_and_precision(ours, truth, repeats)
    assert min(recall, precision) >= 0.995
    paf = run_quietly("minimap2", "-v", 0, "-c", "--cs", "-x", "asm10", *FILES).splitlines()
    theirs = planted.recall_and_precision(planted.calls_in_paf(paf, x), truth, repeats)
    assert recall >= theirs[0] > 0.9
    assert precision >= theirs[1]


def test_view_opens_any_block(small):
    small("compare", *FILES, "-o", "out.paf")
    assert "reverse strand" in small("view", "out.paf", *FILES, "--number", 4).out
    status, out, err = small("view", "out.paf", *FILES, "--region", "a:1496-1505")
    assert (status, err) == (0, "")
    assert X[21_495:21_505] in out
    assert "block 1 of 1, 3;" in small("view", "out.paf", *FILES, "--region", "1-9").err
    assert "no block" in small("view", "out.paf", *FILES, "--region", "a:9000-9100").err


def test_the_dot_plot_lays_records_end_to_end(small):
    small("compare", *FILES, "-o", "out.paf")
    assert small("plot", "out.paf", "-o", "dots.svg") == (0, "", "")
    assert "5 blocks" in Path("dots.svg").read_text()
    blocks = list(map(dot_plot.traced, iter_saved("out.paf", Budget())))
    (drawn,) = dot_plot.draw(blocks, None, None).axes[0].collections
    ends = [path[[0, -1]].ravel().round(-2).tolist() for path in drawn.get_segments()]
    colours = [tuple(colour) for colour in drawn.get_colors()]
    assert sorted(ends) == [
        [0, 0, 5000, 5000],
        [5000, 6000, 6000, 5000],
        [6000, 6000, 12_000, 12_000],
        [14_000, 21_000, 20_000, 15_000],
        [20_000, 15_000, 23_000, 12_000],
    ]
    rises = [end[3] > end[1] for end in ends]
    assert len(set(colours)) == len(set(zip(colours, rises, strict=True))) == 2


def test_the_dot_plot_names_records_that_have_room_and_fades_extra_copies(hirsch):
    x = {f"chromosome{n}": dna(3000 - 150 * n, n) for n in range(16)}
    write(x | {"tiny": X[:150]}, x | {"tiny": X[:150], "copy": x["chromosome0"][500:1200]})
    hirsch("compare", *FILES, "-o", "out.paf")
    figure = dot_plot.draw(list(map(dot_plot.traced, iter_saved("out.paf", Budget()))), None, None)
    figure.draw_without_rendering()
    [axes] = figure.axes
    top, right = axes.child_axes
    for labels in top.get_xticklabels(), right.get_yticklabels():
        assert {each.get_text() for each in labels} - {"copy"} == set(x)
        boxes = [each.get_window_extent().padded(-0.5) for each in labels]
        assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    assert (axes.collections[0].get_colors()[:, 3] < 1).sum() == 1


def test_view_without_the_sequences_says_what_it_needs(small):
    small("compare", *FILES, "-o", "out.paf")
    status, _, err = small("view", "out.paf")
    assert (status, "`hirsch view out.paf x.fa y.fa`" in err) == (2, True)


def test_no_shared_sequence_is_no_error(hirsch):
    write({"x": X}, {"y": OTHER})
    assert "share no sequence" in hirsch("compare", *FILES).out
    status, out, err = hirsch("compare", *FILES, "--format", "paf")
    assert (status, out, "share no sequence" in err) == (0, "", True)
    assert [each[1] for each in rows(hirsch("compare", *FILES, "--format", "sam").out)] == ["4"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (">a\nACGT\n>a\nACGT\n", "y.fa: records 1 and 2 are both named 'a'"),
        (">a\n>b\nACGT\n", "y.fa: record 'a' has no letters"),
        (">a\nMKVLEF\n", "takes only DNA or RNA"),
    ],
)
def test_bad_input_leaves_no_file(small, text, message):
    Path("y.fa").write_text(text)
    status, _, err = small("compare", *FILES, "-o", "out.paf")
    assert (status, message in err, Path("out.paf").exists()) == (2, True, False)


def test_the_budget_that_a_refusal_names_holds_and_changes_nothing(hirsch):
    x = dna(1_500_000, 6)
    write({"x": x}, dict(enumerate(planted.contigs(planted.mutated(x, 6, 2000)[0], 6, 3))))
    words = "compare", *FILES, "--format", "sam"
    refused = run_measured(*words, "--memory", "1M")
    least = int(re.findall(r"(\d+)M", refused.err)[-1])
    done = run_measured(*words, "--memory", f"{least}M", "--threads", 4)
    assert (refused.status, done.status) == (3, 0)
    assert done.peak <= least * MIB < 80 * MIB
    assert done.out == hirsch(*words, "--threads", 1).out


def test_a_refusal_to_read_allows_for_every_record(hirsch):
    """There is no room to list the records, and together they set the size of the index."""
    write(dict.fromkeys(range(200), "N" * 100_000), {"a": X[:100]})
    with mock.patch("hirsch.resources.budget.resident", return_value=0):
        status, _, err = hirsch("compare", *FILES, "--memory", "1K")
    named = int(re.findall(r"(\d+)M", err)[-1]) * MIB
    assert (status, named > index_bytes(20_000_000)) == (3, True)


def test_align_names_compare(small):
    assert "use hirsch compare X Y" in small("align", *FILES).err


@pytest.mark.parametrize("preset", ["course", "dna", "genome"])
def test_align_hints_at_a_small_inversion(hirsch, preset):
    y = X[:5000] + flipped(X[5000:5100]) + X[5100:9000]
    write({"x": X[:9000]}, {"y": flipped(y)})
    options = "--preset", preset, "--strand", "-", "--x-region", "x:101-9000"
    found = re.search(
        r"inverted at (\S+)-(\S+) of x.*hirsch compare", hirsch("align", *FILES, *options).err
    )
    assert [int(each.replace(",", "")) for each in found.groups()] == pytest.approx(
        [5001, 5100], abs=8
    )
    write({"x": X[:9000]}, {"y": X[:5000] + OTHER[:100] + X[5100:9000]})
    assert hirsch("align", *FILES, "--preset", preset).err == ""
