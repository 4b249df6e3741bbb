"""Print the full dynamic programming matrix, or list every optimal alignment.

By default opt[i][j] is the least cost of aligning x[i:] with y[j:]. With --layout prefix it is the
best alignment that ends after x[:i] and y[:j], as in Needleman-Wunsch and Smith-Waterman.

Time and memory grow with the product of the lengths. With no --memory, the limit is 1G.
For long sequences use `hirsch align`.

examples:
  hirsch matrix --text AACAGTTACC TAAGGTCA
  hirsch matrix < pair.txt | diff - mine.mat
  hirsch matrix --text TGTTACGG GGTTGACTA --layout prefix --mode local --match 3 --mismatch 3
  hirsch matrix --text CAAAT CAAT --all
"""

import sys
from argparse import ArgumentParser, Namespace, _ArgumentGroup
from dataclasses import replace
from itertools import islice
from typing import TextIO

from hirsch.cli import options
from hirsch.cli.messages import note
from hirsch.cli.output import WRITER_RESERVE, add_output, format_from, open_output
from hirsch.engine.modes import MODES
from hirsch.errors import InputError
from hirsch.formats import mat
from hirsch.formats.numbers import format_number
from hirsch.matrix import LAYOUTS, Form, FullMatrix
from hirsch.names import printable
from hirsch.resources.budget import Budget
from hirsch.sequence import Record
from hirsch.textbook.cells import DEFAULT_LIMIT
from hirsch.textbook.optimal import OptimalAlignments, listing_bytes

#: Two sequences of 30 letters can have billions of optimal alignments.
_LISTED = 1000


def configure(parser: ArgumentParser) -> None:
    options.add_pair(parser)
    add_output(parser, ("mat", "table"), "table on a terminal and mat elsewhere")
    group = add_shared(parser)
    group.add_argument(
        "--all",
        action="store_true",
        help="count and list the optimal alignments, below the table or in place of mat",
    )
    group.add_argument(
        "--limit",
        type=options.count,
        metavar="N",
        help=f"with --all, list at most this many. Default: {_LISTED}",
    )


def add_shared(parser: ArgumentParser) -> _ArgumentGroup:
    """The flags of both `matrix` and `trace`."""
    options.add_scoring(parser)
    group = parser.add_argument_group("matrix and path")
    group.add_argument(
        "--layout",
        choices=LAYOUTS,
        default="suffix",
        help="cells align suffixes (default) or prefixes. Prefix cells are scores, if a match "
        "earns a reward",
    )
    group.add_argument(
        "--mode",
        choices=MODES,
        default="global",
        metavar="MODE",
        help="global (default) or, with --layout prefix, semiglobal, infix or local",
    )
    options.add_ties(group.add_argument)
    options.add_resources(parser, threads=False)
    return group


def run(args: Namespace) -> int:
    chosen = _format(args)
    layout = args.layout if chosen else "prefix"  # a list alone has no layout
    form = Form.checked(options.scoring_from(args), layout, args.mode)
    with open_output(args.output, [*args.files, args.matrix]) as out:
        scratch = mat.ROW_SCRATCH
        if chosen == "table":
            from hirsch.views.console import console_for
            from hirsch.views.matrix import LETTER_SCRATCH, MatrixTable

            console, scratch = console_for(out), LETTER_SCRATCH

        def enough(m: int, n: int) -> int:
            work = listing_bytes(m, n, form.points) if args.all else form.memory_needed(m, n)
            return work + scratch * (m + n) + WRITER_RESERVE

        x, y = options.pair_from(args, enough)
        budget = budget_from(args).less(scratch * (len(x) + len(y)))
        listed = args.all and OptimalAlignments(x, y, form.points, form.mode, args.ties, budget)
        if chosen == "mat":
            mat.write(FullMatrix.fill(x, y, form, budget), out)
        elif chosen == "table":
            MatrixTable(FullMatrix.fill(x, y, form, budget), args.ties).print(console)
            if form.has_reward and not form.prefix:
                note("hint: these are costs, so a reward is negative: --layout prefix shows scores")
        if listed:
            out.write("\n" if chosen else "")
            _list(listed, form, args.limit or _LISTED, (x, y), out)
    return 0


def _format(args: Namespace) -> str:
    """How the matrix is written; "" where the list of alignments takes its place."""
    if args.limit and not args.all:
        raise InputError("--limit shortens the list of --all: give that too, or leave it out")
    on_terminal = args.output in (None, "-") and sys.stdout.isatty()
    elsewhere = "" if args.all else "table" if args.words else "mat"
    chosen = format_from(args, "table" if on_terminal else elsewhere)
    options.check_words(args, chosen)
    if args.all and chosen == "mat":
        raise InputError("the mat format holds only the matrix: leave out --all, or the format")
    return chosen


def _list(
    found: OptimalAlignments, form: Form, limit: int, pair: tuple[Record, Record], out: TextIO
) -> None:
    what = "optimal alignment" if found.count == 1 else "optimal alignments"
    name, value = ("score", found.score) if form.has_reward else ("edit distance", 0 - found.score)
    out.write(f"{found.count:,} {what}, with {name} {format_number(value)}\n")
    for each in islice(found, limit):
        out.write("\n")
        if each.x_end - each.x_start + each.y_end - each.y_start < sum(map(len, pair)):
            out.write(f"x[{each.x_start}:{each.x_end}] y[{each.y_start}:{each.y_end}]\n")
        out.writelines(f"{printable(row)}\n" for row in each.rows())
    if found.count > limit:
        note(f"these are the first {limit:,}: a higher --limit lists more")


def budget_from(args: Namespace) -> Budget:
    """What is left for the matrix, once a writer has its share."""
    if args.memory is None:
        return replace(Budget.for_process(DEFAULT_LIMIT), is_default=True).less(WRITER_RESERVE)
    return Budget.for_process(args.memory).less(WRITER_RESERVE)
