"""`compare` for several genomes. They take turns, and what each one gives waits on disk."""

import os
from argparse import Namespace
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from itertools import pairwise
from typing import TextIO, TypeAlias

from hirsch.anchors.index import Index
from hirsch.cli import compare_input as inputs
from hirsch.cli.compare_input import READING, budget_from, read_genomes
from hirsch.cli.compare_task import Findings, SentReference, Task, on_worker
from hirsch.cli.messages import note
from hirsch.cli.output import WRITER_RESERVE, format_named
from hirsch.cli.scheduler import cluster_from
from hirsch.comparing.blocks import finding_need
from hirsch.comparing.comparison import Comparison
from hirsch.comparing.genome import Genome
from hirsch.comparing.pipeline import WORK, usual_bytes
from hirsch.errors import BudgetError
from hirsch.formats import bed, joint_vcf
from hirsch.formats import comparison as writers
from hirsch.formats.joint_calls import joint_calls
from hirsch.names import field_name, warn_of_renaming
from hirsch.reading.inputs import iter_records, source_name
from hirsch.resources.allocator import trim_heap
from hirsch.resources.budget import Budget
from hirsch.resources.cpus import thread_count
from hirsch.resources.progress import Meter
from hirsch.scoring import Scoring
from hirsch.sequence import Record
from hirsch.views.progress import progress_bar

OFFERED = ("view", "json", "tsv", "vcf", "bed")

_ADVICE = "Save with -o FILE.vcf, -o FILE.bed (callable letters) or -o FILE.tsv (events)."

_EachGenome: TypeAlias = Generator[Findings, None, None]


def run(
    args: Namespace, scoring: Scoring, streams: Sequence[tuple[str, TextIO]], stack: ExitStack
) -> None:
    """`streams` are the name of each format, and where it goes."""
    names = [name for name, _ in streams]
    genomes = inputs.genome_names(args.ys, diploid=args.diploid)
    samples = [args.sample or inputs.diploid_name(args.ys)] if args.diploid else genomes
    if "vcf" in names:
        warn_of_renaming(samples, field_name)
    for source in args.ys:  # now, and not after hours of work on the others
        if source != "-" and (os.path.isdir(source) or not os.access(source, os.R_OK)):
            next(iter_records(source))
    if "view" in names:  # imported before the memory in use is measured
        from hirsch.views import genomes as view
        from hirsch.views.console import console_for

    task = Task(scoring, args.ties, calls="vcf" in names or "bed" in names)
    joint, rows = stack.enter_context(joint_calls()), []
    entries = [write for name, out in streams if (write := _entry_writer(name, out))]
    with progress_bar("Comparing") as progress:
        x = _reference(args, names, stack)
        inputs.hint([x], scoring, for_variants="vcf" in names)
        each = _here if args.scheduler is None else _on_cluster
        with closing(each(args, task, x, Meter(progress))) as findings:
            for genome, (totals, marks) in zip(genomes, findings, strict=True):
                joint.add(marks)
                for write in entries:
                    write(genome, totals)
                if "view" in names:
                    rows.append(view.row(genome, totals))
                if not totals.blocks:
                    note(f"note: no block was found in {genome}: it seems to share nothing with x")
    for name, out in streams:
        if name == "vcf":
            joint_vcf.write(joint.sites(), x, samples, out, phased=args.diploid)
        elif name == "bed":
            bed.write(joint.callable_in_all(), x, out)
        elif name == "view":
            console_for(out).print(view.summary(x.source, len(x), rows, _ADVICE))


def _entry_writer(name: str, out: TextIO) -> Callable[[str, Comparison], None] | None:
    """For a format that takes each genome as it comes."""
    if name == "json":
        return lambda genome, totals: writers.write_json(totals, out, genome)
    if name == "tsv":
        writers.write_tsv_header(out, with_genome=True)
        return lambda genome, totals: writers.write_tsv(totals.rearrangements, out, genome)
    return None


def _reference(args: Namespace, names: list[str], stack: ExitStack) -> Genome:
    """x, if the budget has room for it and its index. A refusal takes the others to be like it."""
    formats = [format_named(args, name) for name in names]
    (x,) = read_genomes(args, [("x", args.x)], formats, stack, Meter())
    usual = inputs.bytes_for_several(x.size) + usual_bytes(x.size, x.size)
    budget = budget_from(args).less(WRITER_RESERVE)
    budget.require(finding_need(x.size, x.size).on(1), WORK, advised=usual)
    return x


def _here(args: Namespace, task: Task, x: Genome, meter: Meter) -> _EachGenome:
    threads, budget = thread_count(args.threads), budget_from(args).less(WRITER_RESERVE)
    index_threads = budget.threads_for(finding_need(x.size, x.size), threads)
    with meter.stage(0.05 / len(args.ys)):
        index = Index(x.letters, len(x), index_threads, meter)
    for number, source in enumerate(args.ys):
        trim_heap()
        with ExitStack() as stack, meter.stage(1 / (len(args.ys) - number)), _naming(source):
            with meter.stage(READING):
                (y,) = read_genomes(args, [("y", source)], [], stack, meter, x)
            budget = budget_from(args).less(WRITER_RESERVE)
            yield stack.enter_context(task.on(x, index, y, budget, threads, meter))


def _on_cluster(args: Namespace, task: Task, x: Genome, meter: Meter) -> _EachGenome:
    """The files are read here, so the workers need not see them."""

    def load(source: str) -> tuple[list[Record], str]:
        return list(iter_records(source, sole_name="y", ungap=args.ungap)), source_name(source)

    reference = SentReference([x.region(*each) for each in pairwise(x.starts)], x.source)
    work, loads = partial(on_worker, task, Budget(args.memory)), [partial(load, y) for y in args.ys]
    with ExitStack() as stack:
        cluster = cluster_from(args, stack)
        results = stack.enter_context(closing(cluster.map(work, reference, loads, meter.report)))
        for source in args.ys:
            with _naming(source):
                yield next(results)


@contextmanager
def _naming(source: str) -> Iterator[None]:
    """Says which genome a refusal is for. A later one may ask for more."""
    try:
        yield
    except BudgetError as error:
        raise BudgetError(f"{source_name(source)}: {error}", error.needed) from None
