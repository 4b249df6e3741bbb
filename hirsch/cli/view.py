"""Show a saved alignment, or the rows of any stretch of it, without aligning again.

Of a saved comparison it shows the block that --number names, or that has most of --region.

examples:
  hirsch align x.fa y.fa -o saved.paf
  hirsch view saved.paf x.fa y.fa --region 1,000-1,200
  hirsch view blocks.paf x.fa y.fa --region chr2:1,000-1,200
"""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from contextlib import closing
from typing import NamedTuple

from hirsch.alignment import Alignment, as_slice
from hirsch.cli import options
from hirsch.cli.messages import note
from hirsch.cli.output import WRITER_RESERVE, add_output, check_ending, open_output
from hirsch.cli.saved import add_saved, note_of_others
from hirsch.errors import InputError
from hirsch.formats.paf_reader import Saved, iter_saved, read_saved, require_room
from hirsch.formats.paf_replay import COPIES, find_stretches, replay
from hirsch.paths.parts import Stretch
from hirsch.paths.slices import Slice
from hirsch.reading.inputs import iter_records, source_name, text_pair
from hirsch.reading.region import Span, parse_region
from hirsch.reading.source import stdin_is_idle
from hirsch.resources.budget import Budget
from hirsch.views.alignment import AlignmentView
from hirsch.views.console import console_for

_ADVICE = "--region START-END prints the rows of a stretch of x, and --full every row."


class _Region(NamedTuple):
    """Letters `first` to `last` of x, counted from 1. With no name, of any record."""

    name: str
    first: int
    last: int

    def overlap(self, saved: Saved) -> int:
        if self.name not in ("", saved.lines[0].x.name):
            return 0
        return min(self.last, saved.lines[-1].x.end) - max(self.first - 1, saved.lines[0].x.start)


def configure(parser: ArgumentParser) -> None:
    add_saved(parser)
    options.add_pair(parser, regions=False)
    rows = add_output(parser).add_mutually_exclusive_group()
    rows.add_argument(
        "--region",
        type=_region,
        metavar="[NAME:]START-END",
        help="letters of x to show, counted from 1",
    )
    rows.add_argument("--full", action="store_true", help="print every row")
    options.add_resources(parser, threads=False)


def run(args: Namespace) -> int:
    options.check_pair(args)
    check_ending(args, "view")
    if not (args.files or args.text) and (args.saved == "-" or stdin_is_idle()):
        raise InputError(
            f"{source_name(args.saved)} holds the path but not the letters: give the sequences "
            f"too, as in `hirsch view {args.saved} x.fa y.fa`"
        )
    with open_output(args.output, [args.saved, *args.files]) as out:
        console = console_for(out)
        budget = options.budget_from(args).less(WRITER_RESERVE)
        saved = _chosen(args, budget)
        if args.region and args.region.name not in ("", name := saved.lines[0].x.name):
            raise InputError(f"--region names {args.region.name}, but x is {name}: use that name")
        alignment = replay(saved, **_stretches(saved, args, budget))
        part = args.region and _part(alignment, args.region.first, args.region.last)
        has_score = saved.lines[0].score is not None
        view = AlignmentView(alignment, full=args.full, part=part, advice=_ADVICE, scored=has_score)
        view.stream(console)
    return 0


def _chosen(args: Namespace, budget: Budget) -> Saved:
    if args.number:
        return read_saved(args.saved, args.number, budget, COPIES)
    with closing(iter_saved(args.saved, budget)) as alignments:
        best = next(alignments)
        if not (args.region and best.lines[0].block):
            note_of_others(args, best)
            return require_room(best, budget, COPIES)
        numbers = [best.lines[0].block] * (args.region.overlap(best) > 0)
        for saved in alignments:
            numbers += [saved.lines[0].block] * (args.region.overlap(saved) > 0)
            best = max(best, saved, key=args.region.overlap)
    if not numbers:
        raise InputError(f"no block of {args.saved} covers --region: check its name and positions")
    if len(numbers) > 1:
        listed = ", ".join(map(str, numbers[:10])) + ", ..." * (len(numbers) > 10)
        note(f"note: this is block {best.lines[0].block} of {listed}; --number chooses another")
    return require_room(best, budget, COPIES)


def _stretches(saved: Saved, args: Namespace, budget: Budget) -> dict[str, Stretch]:
    if args.text:
        return find_stretches(saved, text_pair(*args.text, ungap=args.ungap), "xy", "--text")
    if len(args.files) > 2:
        raise InputError(f"{len(args.files)} files follow the PAF file: give x and y")
    x, y = saved.lines[0][:2]
    # The record being read counts against what remains.
    budget = budget.less(saved.runs.nbytes + x.length + (COPIES - 1) * y.length)
    sources = args.files or ["-"]
    found: dict[str, Stretch] = {}
    for source, axes in zip(sources, "xy" if len(sources) == 2 else ["xy"], strict=True):
        sole_name = axes if len(axes) == 1 else None
        records = iter_records(source, budget, sole_name=sole_name, ungap=args.ungap)
        found |= find_stretches(saved, records, axes, source_name(source))
    return found


def _part(alignment: Alignment, first: int, last: int) -> Slice:
    """The columns from letter `first` of x to letter `last`, as far as they are aligned."""
    whole = as_slice(alignment)
    circle = len(whole.x.record)
    # An alignment that passes the origin of x meets the first letters after the last.
    lap = circle if whole.x.end > circle and last <= whole.x.start else 0
    start, end = max(lap + first - 1, whole.x.start), min(lap + last, whole.x.end)
    if start >= end:
        covered = (
            f"{whole.x.start + 1:,}-{(whole.x.end - 1) % circle + 1:,}"
            if whole.x.end > whole.x.start
            else "none"
        )
        raise InputError(
            f"--region {first:,}-{last:,} is outside the alignment, which covers {covered} of x"
        )
    return whole.cut(whole.column_of(start), whole.column_of(end - 1) + 1)


def _region(text: str) -> _Region:
    region = parse_region(text, "--region")
    name, span = next(reversed(region.named.items()), ("", Span()))
    if region.unnamed:
        name, span = "", region.unnamed
    if span.end is None or not 0 <= span.start < span.end:
        raise ArgumentTypeError(
            f"{text!r} is not a region such as 1-200 or NAME:1-200: count from 1, lower first"
        )
    return _Region(name, span.start + 1, span.end)
