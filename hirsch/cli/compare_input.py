"""Reads the genomes of `compare` within the budget, and names them."""

import os
import re
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing

from hirsch.cli import options
from hirsch.cli.hints import LetterCensus, variants_hint
from hirsch.cli.messages import note
from hirsch.cli.output import WRITER_RESERVE
from hirsch.comparing.genome import RECORD_BYTES, Genome, ManyRecordsError, Size
from hirsch.comparing.pipeline import WORK, usual_bytes
from hirsch.errors import BudgetError, InputError
from hirsch.formats.inputs import LongRecordError, iter_records, source_name
from hirsch.formats.names import field_name, require_distinct, warn_of_renaming
from hirsch.formats.reading.storage import NO_EXTRAS, Extras
from hirsch.formats.table import FORMATS, Format
from hirsch.resources.budget import MIB, Budget
from hirsch.scoring import Scoring
from hirsch.sequence import Record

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


def records_of(
    args: Namespace, axis: str, source: str, extras: Extras = NO_EXTRAS
) -> Iterator[Record]:
    budget = budget_from(args).less(MIB)
    return iter_records(source, budget, sole_name=axis, extras=extras, ungap=args.ungap)


def read_genome(
    args: Namespace, axis: str, source: str, formats: Sequence[Format], stack: ExitStack
) -> Genome | Size:
    """x or y, until the stack is closed; or its size, if the budget has no room to read it.

    Its names must differ in each of the formats.
    """
    extras = Extras(qualities=axis == "y" and FORMATS["sam"] in formats)
    budget = budget_from(args).less(MIB)
    try:
        genome = Genome(records_of(args, axis, source, extras), source_name(source), budget)
    except ManyRecordsError as error:
        return error.size
    except BudgetError as error:
        longest = error.needed - budget.spent
        return Size(error.letters if isinstance(error, LongRecordError) else longest, longest, 1)
    stack.enter_context(closing(genome))
    for spell in dict.fromkeys(each.x_name if axis == "x" else each.y_name for each in formats):
        if any(spell(name) != name for name in genome.names):
            require_distinct(genome.names, spell, genome.source)
            warn_of_renaming(genome.names, spell)
    return genome


def require_read(args: Namespace, x: Genome | Size, y: Genome | Size) -> tuple[Genome, Genome]:
    """Both, or else a refusal that names a budget for both."""
    if isinstance(x, Genome) and isinstance(y, Genome):
        return x, y
    unread = sum(RECORD_BYTES * each.records for each in (x, y) if isinstance(each, Size))
    x, y = (each.size if isinstance(each, Genome) else each for each in (x, y))
    usual = max(usual_bytes(x, y), x.longest + 3 * y.longest)
    raise budget_from(args).refusal(WRITER_RESERVE + unread + usual, WORK)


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
