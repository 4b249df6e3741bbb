"""`compare` for one genome, which any format can hold."""

from argparse import Namespace
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import cached_property
from typing import TextIO, TypeAlias

from hirsch.cli.compare_input import READING, budget_from, genome_name, hint, read_genomes
from hirsch.cli.messages import note
from hirsch.cli.output import WRITER_RESERVE, format_named
from hirsch.cli.scheduler import cluster_from
from hirsch.comparing.aligning import AlignedBlocks
from hirsch.comparing.comparison import Comparison
from hirsch.comparing.genome import Genome
from hirsch.comparing.pipeline import WORK, aligned_blocks, usual_bytes
from hirsch.comparing.totals import add_up
from hirsch.formats import bed, comparison_vcf
from hirsch.formats import comparison as writers
from hirsch.formats.genome_calls import GenomeCalls, calling_bytes, genome_calls
from hirsch.reading.inputs import source_name
from hirsch.resources.budget import Budget
from hirsch.resources.cpus import thread_count
from hirsch.resources.progress import Meter
from hirsch.scoring import Scoring
from hirsch.views.progress import progress_bar

_ADVICE = "Save with -o FILE.vcf, -o FILE.tsv, or -o FILE.paf for hirsch plot and view."


class _Result:
    """The blocks, and what several formats need of them, which is worked out only once."""

    def __init__(self, blocks: AlignedBlocks, stack: ExitStack) -> None:
        self.blocks, self._stack = blocks, stack

    @cached_property
    def totals(self) -> Comparison:
        return add_up(self.blocks)

    @cached_property
    def calls(self) -> GenomeCalls:
        return self._stack.enter_context(genome_calls(self.blocks))


_Writer: TypeAlias = Callable[[_Result], None]


def run(
    args: Namespace, scoring: Scoring, streams: Sequence[tuple[str, TextIO]], stack: ExitStack
) -> None:
    """`streams` are the name of each format, and where it goes."""
    names = [name for name, _ in streams]
    writes = [_writer(args, name, scoring, out) for name, out in streams]
    runner = None if args.scheduler is None else cluster_from(args, stack)
    with progress_bar("Comparing") as progress:
        formats = [format_named(args, name) for name in names]
        sides = ("x", args.x), ("y", args.ys[0])
        threads, meter = thread_count(args.threads), Meter(progress)
        with meter.stage(READING):
            x, y = read_genomes(args, sides, formats, stack, meter)
        hint([x, y], scoring, for_variants="vcf" in names)
        budget = budget_from(args).less(WRITER_RESERVE)
        if "sam" in names:
            _require_room_for_sam(budget, x, y)
        blocks = stack.enter_context(
            aligned_blocks(x, y, scoring, args.ties, budget, threads, meter, runner)
        )
    if "vcf" in names or "bed" in names:
        budget_from(args).require(calling_bytes(blocks), WORK)
    result = _Result(blocks, stack)
    for write in writes:
        write(result)
    if not blocks and not {"view", "json"} & {*names}:
        note("note: no block was found: x and y seem to share no sequence")


def _require_room_for_sam(budget: Budget, x: Genome, y: Genome) -> None:
    """A primary record holds its whole read, with the other strand and the qualities."""
    budget.require(x.size.longest + 3 * y.size.longest, WORK, advised=usual_bytes(x.size, y.size))


def _writer(args: Namespace, name: str, scoring: Scoring, out: TextIO) -> _Writer:
    """Made before the memory in use is measured, so that what the view imports is counted."""
    if name == "view":
        from hirsch.views.comparison import summary
        from hirsch.views.console import console_for

        console, files = console_for(out), (source_name(args.x), source_name(args.ys[0]))
        return lambda result: console.print(summary(result.totals, files, scoring, _ADVICE))

    def write_tsv(result: _Result) -> None:
        writers.write_tsv_header(out)
        writers.write_tsv(result.blocks.layout.rearrangements, out)

    def write_vcf(result: _Result) -> None:
        first, *others = result.blocks.y.names
        sample = args.sample or (genome_name(args.ys[0]) if others else first)
        comparison_vcf.write(result.calls, sample, out)

    by_name: dict[str, _Writer] = {
        "json": lambda result: writers.write_json(result.totals, out),
        "tsv": write_tsv,
        "paf": lambda result: writers.write_paf(result.blocks, out, cs=args.cs),
        "sam": lambda result: writers.write_sam(result.blocks, out),
        "vcf": write_vcf,
        "bed": lambda result: bed.write(result.calls.callable(), result.blocks.x, out),
        "chain": lambda result: writers.write_chains(result.blocks, out),
        "maf": lambda result: writers.write_maf(result.blocks, out),
    }
    return by_name[name]
