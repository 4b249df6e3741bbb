"""Align many pairs, on all the CPUs of this machine or on a Dask cluster.

With one file, each pair of its records is aligned once. With two, each record of X is aligned
with each of Y or, with --paired, with the one in the same place. Results come in that order,
except in SAM, where those of each query come together with the best first.

examples:
  hirsch batch strains.fa --preset edit -o distances.phy
  hirsch batch reference.fa reads.fq.gz --mode infix --strand auto -o reads.sam
  hirsch batch strains.fa --scheduler tcp://head:8786 -o pairs.tsv --resume
"""

import sys
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack, closing

from hirsch.aligning.optimum import enough_memory
from hirsch.batch.local import MOST_FOR_SHORT_PAIRS, Threads
from hirsch.batch.pairing import (
    EachAgainstEach,
    EachPairOnce,
    Pairing,
    QueryByQuery,
    RecordByRecord,
)
from hirsch.batch.runner import Runner
from hirsch.batch.store import Store
from hirsch.batch.work import Work
from hirsch.cli import options
from hirsch.cli.batch_output import OFFERED, Results, check_output, open_results
from hirsch.cli.hints import LetterCensus
from hirsch.cli.journal import began_without
from hirsch.cli.messages import note
from hirsch.cli.output import WRITER_RESERVE, add_output, format_from, format_named
from hirsch.cli.scheduler import add_scheduler, check_scheduler, cluster_from
from hirsch.errors import BudgetError, InputError
from hirsch.formats import phylip
from hirsch.reading.inputs import iter_in_bulk, source_name
from hirsch.reading.storage import NO_EXTRAS
from hirsch.resources.allocator import share_one_heap
from hirsch.resources.budget import MIB, Budget
from hirsch.resources.cpus import thread_count
from hirsch.resources.progress import Meter
from hirsch.views.progress import progress_bar

#: A hint on the scoring goes by the first so many records of each file.
_SAMPLED_RECORDS = 100

#: Takes the progress bar off a screen that the results go to.
_CLEAR_LINE = "\r\x1b[K"


def configure(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("input")
    group.add_argument("x", metavar="X", help="a file of records; - is stdin")
    group.add_argument("y", metavar="Y", nargs="?", help="the queries, where X has the references")
    group.add_argument("--paired", action="store_true", help="take X and Y record by record")
    options.add_ungap(group.add_argument)
    options.add_scoring(parser)
    options.add_alignment(parser)
    group = add_output(
        parser, OFFERED, "tsv", "write to this file, with the progress in OUT.resume"
    )
    group.add_argument("--resume", action="store_true", help="go on where OUT was interrupted")
    options.add_resources(parser)
    add_scheduler(parser)


def run(args: Namespace) -> int:
    args.format = format_from(args, "tsv")
    if args.format == "json":  # resume files know it by its other name
        args.format = "jsonl"
    scoring, path = options.scoring_from(args), args.format != "phylip"
    work = Work(scoring, path=path, **options.alignment_from(args))
    _check(args, work)
    if args.scheduler is None and options.budget_from(args).limit is not None:
        share_one_heap()
    with ExitStack() as stack:
        meter = Meter(stack.enter_context(progress_bar("Aligning")))
        pairing, qualities = _read(args, work, stack), None
        if args.format == "sam":
            pairing, qualities = _for_sam(args, pairing)
        _warn_of_names(args, pairing)
        cluster = None if args.scheduler is None else cluster_from(args, stack)
        if not cluster:
            _budget_for_pairs(args, pairing, work)  # refuse before the output is touched
        _hint(pairing, work)
        results = stack.enter_context(open_results(args, pairing, work, qualities))
        threads = thread_count(args.threads)
        runner = cluster or Threads(_budget_for_pairs(args, pairing, work), threads)
        _write_all(runner, pairing, work, results, meter)
        return results.finish()


def _check(args: Namespace, work: Work) -> None:
    if args.paired and args.y is None:
        raise InputError("--paired takes two files record by record: give Y too")
    if args.x == args.y == "-":
        raise InputError("stdin can be only one of X and Y: give the other as a file")
    check_scheduler(args)
    if args.format == "phylip":
        if args.y is not None:
            raise InputError("PHYLIP compares the records of one file: leave out Y, or use tsv")
        if args.max_cost is not None:
            raise InputError("PHYLIP holds every cost: leave out --max-cost, or use tsv")
        phylip.check(work.scoring, work.options.mode.name)
    check_output(args)


def _read(args: Namespace, work: Work, stack: ExitStack) -> Pairing:
    form, stores, lengths = format_named(args, args.format), [], []
    sources = [(args.x, form.x_name, NO_EXTRAS), (args.y, form.y_name, form.extras)]
    for source, spell, extras in (
        sources if args.y is not None else [(args.x, form.x_name, form.extras)]
    ):
        budget = options.budget_from(args).less(MIB) if args.scheduler is None else Budget()
        try:
            records = iter_in_bulk(source, budget, extras=extras, ungap=args.ungap)
            store = Store(records, source_name(source), spell)
        except BudgetError as error:  # read on, to name a budget for both files
            lengths.append(error.needed - budget.spent)
        else:
            stores.append(stack.enter_context(closing(store)))
            lengths.append(store.longest + store.most_qualities)
    if len(stores) < len(lengths):
        raise _refusal(args, work, lengths[0], lengths[-1])
    if args.y is None:
        return EachPairOnce(*stores)
    return RecordByRecord(*stores) if args.paired else EachAgainstEach(*stores)


def _for_sam(args: Namespace, pairing: Pairing) -> tuple[Pairing, str | None]:
    """The pairs with each read's together, and the digest of the reads' qualities."""
    has_rivals = not args.paired and len(pairing.x) > 1 + (args.y is None)
    if args.resume and began_without(args.output, "qualities"):
        if has_rivals:
            note(
                f"note: an earlier hirsch began {args.output}, so it goes on with every record "
                "primary. Start anew to have only the best of each read marked so"
            )
        return pairing, None
    if has_rivals:
        assert isinstance(pairing, EachPairOnce | EachAgainstEach)
        pairing = QueryByQuery(pairing)
    return pairing, pairing.y.digest_of_qualities()


def _warn_of_names(args: Namespace, pairing: Pairing) -> None:
    if pairing.x.renames or pairing.y.renames or pairing.x is pairing.y:
        format_named(args, args.format).warn_of_names(pairing.x.names(), pairing.y.names())
    if args.format == "phylip":
        phylip.warn_of_names(pairing.x.names())


def _hint(pairing: Pairing, work: Work) -> None:
    census = LetterCensus(work.scoring)
    for store in {pairing.x, pairing.y}:
        for number in range(min(len(store), _SAMPLED_RECORDS)):
            census.add(store.load(range(number, number + 1))[0].letters)
    if line := census.hint():
        note(f"hint: {line}")


def _budget_for_pairs(args: Namespace, pairing: Pairing, work: Work) -> Budget:
    """What the running pairs may share. It must at least hold the letters of any one."""
    budget = options.budget_from(args).less(WRITER_RESERVE)
    if budget.limit is not None:
        x, y = pairing.longest()
        y += pairing.most_qualities
        if not budget.allows(x + y + MIB):
            raise _refusal(args, work, x, y)
    return budget


def _refusal(args: Namespace, work: Work, x: int, y: int) -> BudgetError:
    needed = WRITER_RESERVE + x + y + enough_memory(x, y, work.scoring) + MOST_FOR_SHORT_PAIRS
    return options.budget_from(args).refusal(needed, "the longest pair")


def _write_all(
    runner: Runner, pairing: Pairing, work: Work, results: Results, meter: Meter
) -> None:
    total, done = sum(map(len, results.left)), 0
    shares_screen = results.out.isatty() and sys.stderr.isatty()

    def report(running: float) -> None:
        meter.report((done + running) / total)

    with closing(runner.run(pairing, work, results.left, report)) as chunks:
        for finished in chunks:
            if shares_screen:
                print(_CLEAR_LINE, end="", file=sys.__stderr__, flush=True)
            results.write(finished)
            done += len(finished.numbers)
            report(0)
