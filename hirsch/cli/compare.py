"""Compare two genomes as they are deposited: many records, either strand, inversions.

A block is a stretch that runs in order on one strand of one record of each genome. Choosing the
blocks is a heuristic. Between its ends, a block is exactly what align gives.

examples:
  hirsch compare reference.fa contigs.fa
  hirsch compare reference.fa contigs.fa --memory 96M -o variants.vcf.gz
  hirsch compare reference.fa contigs.fa -o rearrangements.tsv
  hirsch compare reference.fa contigs.fa -o blocks.paf
  hirsch plot blocks.paf -o dots.png
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from contextlib import ExitStack, closing
from typing import TextIO, TypeAlias

from hirsch.cli import options
from hirsch.cli.hints import LetterCensus, variants_hint
from hirsch.cli.messages import note
from hirsch.cli.output import WRITER_RESERVE, add_output, format_from, open_output, writer_from
from hirsch.cli.scheduler import add_scheduler, check_scheduler, cluster_from
from hirsch.comparing.aligning import AlignedBlocks, Runner
from hirsch.comparing.genome import Genome
from hirsch.comparing.pipeline import WORK, aligned_blocks, usual_bytes
from hirsch.comparing.totals import add_up
from hirsch.errors import BudgetError, InputError
from hirsch.formats import comparison as writers
from hirsch.formats import comparison_vcf
from hirsch.formats.inputs import LongRecordError, iter_records, source_name
from hirsch.formats.reading.storage import NO_EXTRAS, Extras
from hirsch.resources.allocator import share_one_heap
from hirsch.resources.budget import MIB, Budget
from hirsch.resources.cpus import thread_count
from hirsch.resources.progress import Meter
from hirsch.scoring import Scoring
from hirsch.views.progress import progress_bar

OFFERED = ("view", "json", "tsv", "paf", "sam", "vcf")

_ADVICE = "Save with -o FILE.vcf, -o FILE.tsv, or -o FILE.paf for hirsch plot and view."

#: Hints on the scoring go by so many of each genome's first letters.
_SAMPLED_LETTERS = 1 << 18

_Writer: TypeAlias = Callable[[AlignedBlocks], None]


def configure(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("input")
    group.add_argument("x", metavar="X", help="the reference genome; - is stdin")
    group.add_argument("y", metavar="Y", help="the query genome, whole or in contigs")
    options.add_ungap(group.add_argument)
    options.add_scoring(parser, "genome")
    options.add_ties(parser.add_argument_group("alignment").add_argument)
    add_output(parser, OFFERED, "view")
    options.add_resources(parser)
    add_scheduler(parser)


def run(args: Namespace) -> int:
    name, scoring = format_from(args, "view"), options.scoring_from(args, "genome")
    check_scheduler(args)
    if args.x == args.y == "-":
        raise InputError("stdin can be only one of X and Y: give the other as a file")
    if _budget(args).limit is not None:
        share_one_heap()
    with open_output(args.output, [args.x, args.y, args.matrix]) as out, ExitStack() as stack:
        write = _writer(args, name, scoring, out)
        runner = None if args.scheduler is None else _cluster_runner(args, stack)
        with progress_bar("Comparing") as progress:
            x, y = _read(args, name, stack)
            _hint(x, y, scoring, name)
            budget = _budget(args).less(WRITER_RESERVE)
            if name == "sam":
                _require_room_for_sam(budget, x, y)
            threads, meter = thread_count(args.threads), Meter(progress)
            blocks = stack.enter_context(
                aligned_blocks(x, y, scoring, args.ties, budget, threads, meter, runner)
            )
        if name == "vcf":
            _budget(args).spare(comparison_vcf.writing_bytes(blocks), WORK)
        write(blocks)
    if not blocks and name not in ("view", "json"):
        note("note: no block was found: x and y seem to share no sequence")
    return 0


def _budget(args: Namespace) -> Budget:
    """On a cluster, `--memory` is for each task and not for this process."""
    return options.budget_from(args) if args.scheduler is None else Budget()


def _require_room_for_sam(budget: Budget, x: Genome, y: Genome) -> None:
    """A primary record holds its whole read, with the other strand and the qualities."""
    needed = max(x.lengths) + 3 * max(y.lengths)
    if not budget.allows(needed):
        usual = usual_bytes(len(x), len(y), max(x.lengths), max(y.lengths))
        raise budget.refusal(max(needed, usual), WORK)


def _read(args: Namespace, name: str, stack: ExitStack) -> tuple[Genome, Genome]:
    form, genomes, totals, longest = writer_from(args, name), [], [], []
    qualities = Extras(qualities=form.extras.qualities)
    sides = ("x", args.x, form.x_name, NO_EXTRAS), ("y", args.y, form.y_name, qualities)
    for axis, source, spell, extras in sides:
        budget = _budget(args).less(MIB)
        records = iter_records(source, budget, sole_name=axis, extras=extras, ungap=args.ungap)
        try:
            genomes.append(
                stack.enter_context(closing(Genome(records, source_name(source), spell)))
            )
        except BudgetError as error:  # read on, to name a budget for both files
            longest.append(error.needed - budget.spent)
            totals.append(error.letters if isinstance(error, LongRecordError) else longest[-1])
        else:
            longest.append(max(genomes[-1].lengths))
            totals.append(len(genomes[-1]))
    if len(genomes) < 2:
        usual = max(usual_bytes(*totals, *longest), longest[0] + 3 * longest[1])
        raise _budget(args).refusal(WRITER_RESERVE + usual, WORK)
    form.warn_of_names(genomes[0].names, genomes[1].names)
    return genomes[0], genomes[1]


def _hint(x: Genome, y: Genome, scoring: Scoring, name: str) -> None:
    census = LetterCensus(scoring)
    for genome in x, y:
        census.add(genome.letters(0, min(len(genome), _SAMPLED_LETTERS)))
    for line in census.hint(), name == "vcf" and variants_hint(scoring):
        if line:
            note(f"hint: {line}")


def _cluster_runner(args: Namespace, stack: ExitStack) -> Runner:
    cluster, budget = cluster_from(args, stack), Budget(args.memory)
    return lambda pairing, work, report: cluster.run(
        pairing, work, budget, [range(pairing.count)], report
    )


def _writer(args: Namespace, name: str, scoring: Scoring, out: TextIO) -> _Writer:
    """Made before the memory in use is measured, so that what the view imports is counted."""
    if name == "view":
        from hirsch.views.comparison import summary
        from hirsch.views.console import console_for

        console, files = console_for(out), (source_name(args.x), source_name(args.y))
        return lambda blocks: console.print(summary(add_up(blocks), files, scoring, _ADVICE))
    by_name: dict[str, _Writer] = {
        "json": lambda blocks: writers.write_json(add_up(blocks), out),
        "tsv": lambda blocks: writers.write_tsv(blocks.layout.rearrangements, out),
        "paf": lambda blocks: writers.write_paf(blocks, out, cs=args.cs),
        "sam": lambda blocks: writers.write_sam(blocks, out),
        "vcf": lambda blocks: comparison_vcf.write(blocks, out),
    }
    return by_name[name]
