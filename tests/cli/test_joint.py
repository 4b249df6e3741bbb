"""`hirsch compare` on several genomes, judged by bcftools and bedtools."""

import gzip
import json
import random
import re
from pathlib import Path
from unittest import mock

import pytest

from hirsch.anchors.index import Index
from tests.batch.samples import write_fasta
from tests.cli.running import run_measured
from tests.cli.test_compare import rows
from tests.comparing.planted import dna, flipped
from tests.programs import callable_letters, run_quietly

X = dna(6000, 31)


def write(x=X, **genomes):
    """Returns the files' names. A genome is its letters, or a list of contigs."""
    write_fasta(Path("x.fa"), [("x", x)])
    for name, contigs in genomes.items():
        write_fasta(Path(f"{name}.fa"), enumerate([contigs] if type(contigs) is str else contigs))
    return ["x.fa", *(f"{name}.fa" for name in genomes)]


def edited(*edits, x=X):
    """An edit is a position, how many letters go there, and those that come."""
    for at, removed, added in sorted(edits, reverse=True):
        x = x[:at] + added + x[at + removed :]
    return x


def snp(at, step=1):
    return at, 1, "ACGT"[("ACGT".index(X[at]) + step) % 4]


def fixed(at, *sizes):
    """The first place from `at` on where deletions of these sizes cannot shift left."""
    return next(i for i in range(at, len(X)) if all(X[i - 1] != X[i + n - 1] for n in sizes))


def sites(text):
    return [(int(row[1]) - 1, row[3], row[4], " ".join(row[9:])) for row in rows(text)]


def samples(text):
    return re.search(r"\tFORMAT\t(.*)", text)[1].split("\t")


def test_alleles_are_merged_and_only_callable_genomes_are_called(hirsch):
    gap = fixed(3000, 100)
    files = write(
        a=edited(snp(500), snp(gap + 50), snp(4500)),
        b=flipped(edited(snp(500, 2), (gap, 100, ""))),
        c=[edited(snp(500))[:2000], X[4000:5000], X[4200:5500]],
        d=edited((480, 40, "N" * 40)),
    )
    status, out, err = hirsch("compare", *files, "--format", "vcf")
    assert (status, err, samples(out)) == (0, "", ["a", "b", "c", "d"])
    assert sites(out) == [
        (500, X[500], f"{snp(500)[2]},{snp(500, 2)[2]}", "1 2 1 ."),
        (gap - 1, X[gap - 1 : gap + 100], X[gap - 1], "0 1 . 0"),
        (gap + 50, X[gap + 50], f"{snp(gap + 50)[2]},*", "1 2 . 0"),
        (4500, X[4500], snp(4500)[2], "1 0 . 0"),
    ]
    spans = "0\t480", "520\t2000", "4000\t4200", "5000\t5500"
    assert hirsch("compare", *files, "--format", "bed").out == "".join(f"x\t{s}\n" for s in spans)


def test_a_short_allele_is_padded_only_where_that_is_true(hirsch):
    at = fixed(1000, 3, 60)
    anchor, short = X[at - 1], (at, 3, "")
    files = write(a=edited((at, 60, "")), b=edited(short), c=edited(short, snp(at + 40)))
    assert sites(hirsch("compare", *files, "--format", "vcf").out) == [
        (at - 1, X[at - 1 : at + 60], f"{anchor},{anchor}{X[at + 3 : at + 60]}", "1 2 0"),
        (at - 1, X[at - 1 : at + 3], f"{anchor},*", "2 2 1"),
        (at + 40, X[at + 40], f"{snp(at + 40)[2]},*", "2 0 1"),
    ]
    hirsch("compare", *files, "-o", "all.vcf.gz", "-o", "all.bed")
    assert callable_letters("all.vcf.gz", "x.fa", "all.bed", "-s", "c") == edited(
        short, snp(at + 40)
    )


def test_an_inversion_has_a_genotype_too(hirsch):
    def inverted(start, end):
        return edited((start, end - start, flipped(X[start:end])))

    one, near = inverted(2000, 3000), inverted(2100, 3000)
    files = write(a=one, b=X, c=flipped(one), d=X[:2500], e=near)
    found = sites(hirsch("compare", *files, "--format", "vcf").out)
    assert [each[2:] for each in found] == [("<INV>", "1 0 1 . ."), ("<INV>", ". 0 . . 1")]


def crowded(rng):
    """Edits that often start at the same place as those of another genome, or inside them."""
    edits = []
    for hot in range(150, len(X) - 300, 200):
        at = hot + rng.choice([0, 0, 1, 2])
        for _ in range(rng.randrange(3)):
            size = rng.choice([1, 2, 5, 30])
            edits.append(
                rng.choice([snp(at, rng.randint(1, 3)), (at, size, ""), (at, 0, "AC" * size)])
            )
            at += edits[-1][1] + rng.choice([1, 12, 25])
    return edited(*edits)


@pytest.mark.parametrize("seed", range(3))
def test_each_column_rebuilds_its_genome(hirsch, seed):
    rng = random.Random(seed)
    genomes = {name: crowded(rng) for name in "abcd"}
    files = write(**genomes | {"d": flipped(genomes["d"])})
    assert hirsch("compare", *files, "-o", "all.vcf.gz", "-o", "all.bed") == (0, "", "")
    assert Path("all.bed").read_text() == f"x\t0\t{len(X)}\n"
    for name, letters in genomes.items():
        assert callable_letters("all.vcf.gz", "x.fa", "all.bed", "-s", name) == letters
    text = gzip.decompress(Path("all.vcf.gz").read_bytes()).decode()
    normalised = run_quietly("bcftools", "norm", "-ce", "-f", "x.fa", "all.vcf.gz", quiet=False)
    assert sites(normalised) == sites(text)
    assert "*" in text

    hirsch("compare", *files[:3], "--diploid", "-o", "two.vcf.gz")
    for number, name in enumerate("ab", 1):
        assert callable_letters("two.vcf.gz", "x.fa", "all.bed", "-H", number) == genomes[name]


def test_two_haplotypes_are_one_phased_sample(hirsch):
    first, second = edited(snp(500), snp(900), snp(5000)), edited(snp(900), snp(1500))
    files = write(**{"kid.hap1": first[1000:], "kid.hap2": second})
    out = hirsch("compare", *files, "--diploid", "--format", "vcf").out
    assert (samples(out), [each[3] for each in sites(out)]) == (["kid"], [".|1", "0|1", "1|0"])
    named = hirsch("compare", *files, "--diploid", "--sample", "HG 2", "--format", "vcf")
    assert (samples(named.out), "'HG 2'" in named.err) == (["HG_2"], True)


def test_bcftools_merges_the_files_of_two_drafts(hirsch):
    _, *drafts = write(a=[edited(snp(500))[:3000], X[3000:]], b=[X[:900], edited(snp(999))[900:]])
    for draft in drafts:
        hirsch("compare", "x.fa", draft, "-o", f"{draft}.vcf.gz")
        run_quietly("bcftools", "index", f"{draft}.vcf.gz")
    merged = run_quietly("bcftools", "merge", *(f"{draft}.vcf.gz" for draft in drafts))
    assert (samples(merged), [each[0] for each in sites(merged)]) == (["a", "b"], [500, 999])


def test_every_entry_names_its_genome_and_x_is_indexed_once(hirsch):
    turned = edited((2000, 1000, flipped(X[2000:3000])))
    files = write(**{"=a": turned, "[b]": edited(snp(9), snp(99)), "c": dna(500, 1)})
    with mock.patch.object(Index, "__init__", autospec=True, side_effect=Index.__init__) as indexed:
        status, out, err = hirsch("compare", *files, "-o", "-", "-o", "o.json", "-o", "o.tsv")
    assert (status, indexed.call_count, "no block was found in c" in err) == (0, 1, True)
    assert re.search(r"\n\[b\] +1 +100.00% +100.00% +99.96% +2 +0 +0\n", out)
    entries = [json.loads(line) for line in Path("o.json").read_text().splitlines()]
    for entry, file in zip(entries, files[1:], strict=True):
        alone = json.loads(hirsch("compare", "x.fa", file, "--format", "json").out)
        assert entry == {"genome": file.removesuffix(".fa")} | alone
    table = rows(Path("o.tsv").read_text())
    assert [row[:2] for row in table] == [["genome", "kind"], ["'=a", "inversion"]]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        *((f"a.fa b.fa -o o.{name}", "holds only one") for name in ("paf", "sam", "chain", "maf")),
        ("a.fa b/a.fasta.gz", "would both be the sample 'a'"),
        ("a.fa b.fa missing.fa", "cannot read missing.fa"),
        ("a.fa bad.fa", "bad.fa: record 'p' has 'Q'"),
        ("a.fa --diploid", "two haplotypes"),
        ("a.fa b.fa --sample s", "--sample names one sample"),
        ("a.fa --sample=", "--sample is empty"),
        ("- -", "stdin can be only one"),
        ("a.fa --circular", "finds the origin of a circle by itself"),
        ("a.fa -t 2", "did you mean --threads?"),
        ("a.fa --diploide", "did you mean --diploid?"),
    ],
)
def test_a_refusal_says_why_and_leaves_no_file(hirsch, words, message):
    write(a=X[:500], b=X[:500])
    Path("bad.fa").write_text(">p\nMQV\n")
    before = set(Path().iterdir())
    status, _, err = hirsch("compare", "x.fa", *words.split(), "-o", "o.vcf", "-o", "o.tsv")
    assert (status, message in err, set(Path().iterdir())) == (2, True, before)


def test_the_budget_that_a_refusal_names_holds_for_many_genomes(hirsch):
    words = "compare", *write(**{f"g{n}": crowded(random.Random(n)) for n in range(6)})
    words += "--format", "vcf"
    least = int(re.findall(r"(\d+)M", run_measured(*words, "--memory", "1M").err)[-1])
    done = run_measured(*words, "--memory", f"{least}M")
    assert (done.status, done.peak <= least << 20) == (0, True)
    assert done.out == hirsch(*words).out
