"""Judges `hirsch compare` by published answers: rearrangements, orthologues and variants."""

import csv
import gzip
from bisect import bisect_right
from collections import Counter, defaultdict
from itertools import accumulate

import hirsch
from hirsch.comparing.coverage import Coverage
from tests.bench.pairs import folder

#: From Yue et al. (2017), with S288C as x: the inversions, and the junctions in each record of y.
YEASTS = {
    "SK1": ([("chrXIV", 564_001, 595_299), ("chrXVI", 63_524, 64_106)], {}),
    "CBS432": (
        [("chrVII", 112_640, 121_073), ("chrVII", 824_307, 827_166), ("chrX", 361_940, 379_716)],
        {},
    ),
    "UWOPS034614": (
        [("chrXV", 665_815, 700_598)],
        {"chrVII": 3, "chrXIII": 2, "chrVIII": 1, "chrX": 1, "chrXI": 1},
    ),
}

#: The paper leaves out the ends of chromosomes, and short inversions.
SUBTELOMERE, SHORTEST_PUBLISHED = 50_000, 4000

JUNCTIONS = "translocation", "relocation"


def size(region):
    return region.end - region.start


def yeast_events(result, y, strain):
    """Published inversions that are listed, other long ones, and the junctions by record of y."""
    lengths = {record.name: len(record) for record in y}
    inner = [
        each
        for each in result.rearrangements
        if each.y.start > SUBTELOMERE and each.y.end < lengths[each.y.name] - SUBTELOMERE
    ]

    def is_same(listed, published):
        name, start, end = published
        shared = min(listed.end, end) - max(listed.start, start)
        return listed.name == name and 2 * shared > max(size(listed), end - start)

    listed, published = [each.x for each in inner if each.kind == "inversion"], YEASTS[strain][0]
    found = [each for each in published if any(is_same(other, each) for other in listed)]
    others = [
        each
        for each in listed
        if size(each) > SHORTEST_PUBLISHED and not any(is_same(each, one) for one in published)
    ]
    return found, others, Counter(each.y.name for each in inner if each.kind in JUNCTIONS)


def placed_share(result, table):
    """The share of the genes whose middle letter in x faces a place inside their orthologue."""
    with gzip.open(table, "rt") as lines:
        genes = list(csv.DictReader(lines, delimiter="\t"))
    by_record, placed = defaultdict(list), set()
    for gene in genes:
        middle = (int(gene["x_start"]) + int(gene["x_end"])) // 2
        by_record[gene["x_name"], gene["y_name"]].append((middle, gene))
    for block in result.blocks:
        near = by_record[block.x_name, block.y_name]
        if not (inside := [each for each in near if block.x_start <= each[0] < block.x_end]):
            continue
        runs = [run for run in block.runs() if run[0] != "I"]
        ends = [*accumulate((run[2] - run[1] for run in runs), initial=block.x_start)][1:]
        for middle, gene in inside:
            kind, x_start, _, y_start, y_end = runs[bisect_right(ends, middle)]
            offset = (middle - x_start) * (kind != "D")
            j = y_start + offset if block.strand == "+" else y_end - 1 - offset
            if int(gene["y_start"]) <= j < int(gene["y_end"]):
                placed.add(gene["gene"])
    return len(placed) / len(genes)


def yeasts():
    data = folder("HIRSCH_TEST_DATA") / "yeast"
    x = hirsch.read(data / "S288C.fa.gz")
    for strain, (inversions, junctions) in YEASTS.items():
        y = hirsch.read(data / f"{strain}.fa.gz")
        result = hirsch.compare(x, y)
        found, others, listed = yeast_events(result, y, strain)
        published = Counter(junctions)
        yield [
            strain,
            f"{len(found)} of {len(inversions)}",
            len(others),
            f"{(listed & published).total()} of {published.total()}",
            (listed - published).total(),
            f"{placed_share(result, data / f'orthologues.{strain}.tsv.gz'):.2%}",
        ]


YEAST_HEADINGS = ["S288C against", "inversions", "others", "junctions", "others", "orthologues"]


def collinear_pairs():
    data, genomes = folder("HIRSCH_TEST_DATA"), folder("HIRSCH_GENOMES")
    pgf, e_coli = data / "long/MHC-PGF.fa.gz", genomes / "E.Coli/references/MG1655-K12.fasta.gz"
    aureus = (genomes / f"S.Aureus/references/{strain}.fasta.gz" for strain in ("COL", "N315"))
    pairs = {
        "MHC: PGF, COX": (pgf, data / "long/MHC-COX.fa.gz"),
        "MHC: PGF, HG002.1": (pgf, data / "giab/HG002.1.fa.gz"),
        "MHC: PGF, HG002.2": (pgf, data / "giab/HG002.2.fa.gz"),
        "CFTR: human, baboon": (data / f"long/ENm001-{ape}.fa.gz" for ape in ("human", "baboon")),
        "*S. aureus*: COL, N315": aureus,
        "MG1655, *Salmonella*": (e_coli, data / "long/Salmonella.fa.gz"),
        "MG1655, DH1": (e_coli, e_coli.with_name("DH1.fasta.gz")),
    }
    for name, files in pairs.items():
        result = hirsch.compare(*map(hirsch.read, files))
        kinds = Counter(each.kind for each in result.rearrangements)
        sizes = sorted(map(size, result.inversions), reverse=True)
        yield [
            name,
            f"{len(result.blocks):,}",
            f"{result.x.share:.1%}",
            sum(map(kinds.get, JUNCTIONS, (0, 0))),
            "; ".join(f"{each:,}" for each in sizes) or "none",
            kinds["transposition"],
            kinds["duplication"],
        ]


PAIR_HEADINGS = [
    "x, y",
    "blocks",
    "x aligned",
    "junctions",
    "inversions, letters",
    "moved",
    "copied",
]


def substitutions(lines, column, confident):
    """The letters that differ in this haplotype, from records that pass and keep their length."""
    found = set()
    for fields in (line.split("\t") for line in lines if not line.startswith("#")):
        number = fields[9].strip().split(":")[0].replace("/", "|").split("|")[column]
        if fields[6] != "PASS" or number in ("0", "."):
            continue
        ref, alt = fields[3], fields[4].split(",")[int(number) - 1]
        if len(ref) == len(alt) and alt[0] not in "<*":
            pairs = enumerate(zip(ref, alt, strict=True), int(fields[1]) - 1)
            found |= {(at, b) for at, (a, b) in pairs if a != b and confident.covered(at, at + 1)}
    return found


def giab(vcf_of):
    """`vcf_of` gives the lines that the command writes for two files."""
    data = folder("HIRSCH_TEST_DATA")
    regions = map(str.split, (data / "giab/confident.bed").read_text().splitlines())
    confident = Coverage((int(start), int(end)) for _, start, end, *_ in regions)
    truth = gzip.decompress((data / "giab/truth.vcf.gz").read_bytes()).decode().splitlines()
    for column in 0, 1:
        name = f"HG002.{column + 1}"
        lines = vcf_of(data / "long/MHC-PGF.fa.gz", data / f"giab/{name}.fa.gz")
        called, true = substitutions(lines, 0, confident), substitutions(truth, column, confident)
        shared = len(called & true)
        yield [name, f"{len(true):,}", f"{shared / len(true):.4f}", f"{shared / len(called):.4f}"]


GIAB_HEADINGS = ["haplotype", "substitutions", "recall", "precision"]
