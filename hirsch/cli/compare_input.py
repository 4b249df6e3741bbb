"""Reads the genomes of `compare` within the budget, and names them."""

import os
import re
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, closing
from functools import partial

from hirsch.anchors.index import index_bytes
from hirsch.cli import options
from hirsch.cli.hints import LetterCensus, variants_hint
from hirsch.cli.messages import note
from hirsch.cli.output import WRITER_RESERVE
from hirsch.comparing.genome import Genome
from hirsch.comparing.pipeline import WORK, usual_bytes
from hirsch.comparing.storing import RECORD_BYTES, ManyRecordsError, Size
from hirsch.errors import InputError
from hirsch.formats.table import FORMATS, Format
from hirsch.names import field_name, require_distinct, warn_of_renaming
from hirsch.reading.inputs import iter_entries, source_name
from hirsch.resources.budget import DEFAULT_SPARE, MIB, Budget
from hirsch.resources.cpus import thread_count
from hirsch.resources.progress import Meter
from hirsch.resources.workers import run_jobs
from hirsch.scoring import Scoring

#: About this share of the time goes on reading.
READING = 0.12

#: What the first genome leaves in memory for the rest: code, small objects and the table's cache.
_KEPT = 6 * MIB

#: Hints on the scoring go by so many of each genome's first letters.
_SAMPLED_LETTERS = 1 << 18

_ENDINGS = re.compile(
    r"(?<=.)(\.(fa|fasta|fas|fna|fsa|mfa|fq|fastq|gb|gbk|gbff|genbank|embl|seq|txt|ab1|dna))?"
    r"(\.(gz|bgz|bz2|xz|zst))?$",
    re.IGNORECASE,
)
_BEFORE_HAPLOTYPE = re.compile(r"([._-](haplotype|hap|h))?[._-]*$", re.IGNORECASE)


def budget_from(args: Namespace) -> Budget:
    """On a cluster, `--memory` is for each task and not for this process."""
    return options.budget_from(args) if args.scheduler is None else Budget()


def bytes_for_several(x: Size) -> int:
    """What stays in memory from one genome to the next."""
    return index_bytes(x.letters) + _KEPT


def read_genomes(
    args: Namespace,
    sides: Sequence[tuple[str, str]],
    formats: Sequence[Format],
    stack: ExitStack,
    meter: Meter,
    x: Genome | None = None,
) -> list[Genome]:
    """The genome of each axis and source, until the stack is closed.

    Its names must differ in each of the formats. A refusal allows for comparing the first of them,
    or else `x`, with the last.
    """
    budget, threads = budget_from(args).less(MIB), 1
    # Each may need the largest window to unpack. A pipe could keep Ctrl-C from being heard.
    if budget.allows(2 * DEFAULT_SPARE) and all(os.path.isfile(source) for _, source in sides):
        threads = thread_count(args.threads)

    def read(axis: str, source: str, meter: Meter) -> Genome | Size | InputError:
        size = max(os.path.getsize(source), 1) if os.path.isfile(source) else sys.maxsize
        own = budget.less(DEFAULT_SPARE) if threads > 1 else budget_from(args).less(MIB)
        try:
            entries = iter_entries(source, own, axis, ungap=args.ungap)
            genome = Genome(
                entries,
                source_name(source),
                own,
                lambda letters: meter.report(letters / size),
                qualities=axis == "y" and FORMATS["sam"] in formats,
            )
        except ManyRecordsError as error:
            return error.size
        except InputError as error:  # the first file's is raised, whichever comes first
            if threads == 1:
                raise
            return error
        return stack.enter_context(closing(genome))

    found = run_jobs([(1, partial(read, *side)) for side in sides], threads, meter)
    genomes, sizes = [], [x.size] if x else []
    for (axis, _), each in zip(sides, found, strict=True):
        if isinstance(each, InputError):
            raise each
        sizes.append(each if isinstance(each, Size) else each.size)
        if isinstance(each, Genome):
            _check_names(each, [form.x_name if axis == "x" else form.y_name for form in formats])
            genomes.append(each)
    if len(genomes) < len(sides):
        held = sum(RECORD_BYTES * each.records for each in found if isinstance(each, Size))
        held += bytes_for_several(sizes[0]) if len(args.ys) > 1 and x is None else 0
        usual = max(usual_bytes(sizes[0], sizes[-1]), sizes[0].longest + 3 * sizes[-1].longest)
        raise budget_from(args).refusal(WRITER_RESERVE + held + usual, WORK)
    return genomes


def _check_names(genome: Genome, spellings: Iterable[Callable[[str], str]]) -> None:
    for spell in dict.fromkeys(spellings):
        if any(spell(name) != name for name in genome.names):
            require_distinct(genome.names, spell, genome.source)
            warn_of_renaming(genome.names, spell)


def hint(genomes: Sequence[Genome], scoring: Scoring, *, for_variants: bool) -> None:
    census = LetterCensus(scoring)
    for genome in genomes:
        census.add(genome.letters(0, min(len(genome), _SAMPLED_LETTERS)))
    for line in census.hint(), for_variants and variants_hint(scoring):
        if line:
            note(f"hint: {line}")


def genome_name(source: str) -> str:
    """The file's name, less the endings that tell of its format and its compression.

    >>> genome_name("assemblies/GCF_000005845.2.fna.gz"), genome_name("-")
    ('GCF_000005845.2', 'y')
    """
    return "y" if source == "-" else _ENDINGS.sub("", os.path.basename(source), 1)


def genome_names(sources: Sequence[str], *, diploid: bool) -> list[str]:
    """A name for each file. Two haplotypes are no samples, so their paths may tell them apart."""
    names = list(map(genome_name, sources))
    if diploid:
        return names if names[0] != names[1] else list(sources)
    by_name: dict[str, str] = {}
    for source, name in zip(sources, map(field_name, names), strict=True):
        if name in by_name:
            raise InputError(
                f"{source_name(by_name[name])} and {source_name(source)} would both be the sample "
                f"{name!r}: rename one, or give a link to it under another name"
            )
        by_name[name] = source
    return names


def diploid_name(sources: Sequence[str]) -> str:
    """What the names of two haplotypes' files begin with.

    >>> diploid_name(["HG002.hap1.fa", "HG002.hap2.fa"]), diploid_name(["mat.fa", "pat.fa"])
    ('HG002', 'y')
    """
    shared = os.path.commonprefix(list(map(genome_name, sources)))  # noqa: RUF071
    return _BEFORE_HAPLOTYPE.sub("", shared, 1) or "y"
