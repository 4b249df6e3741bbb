"""Print the full matrix: opt[i][j] is the least cost of aligning x[i:] with y[j:].

Time and memory grow with the product of the lengths. With no --memory, the limit is 1G.
For long sequences use `hirsch align`.

examples:
  hirsch matrix --text AACAGTTACC TAAGGTCA
  hirsch matrix < pair.txt | diff - mine.mat
  hirsch matrix pair.txt --mismatch 20 --gap 15 -o pair.mat
"""

import sys
from argparse import SUPPRESS, ArgumentParser, Namespace

from hirsch.budget import Budget
from hirsch.cli import options
from hirsch.cli.output import WRITER_RESERVE, add_output, format_from, open_output
from hirsch.errors import InputError
from hirsch.formats import mat
from hirsch.matrix import DEFAULT_LIMIT, FullMatrix, memory_needed
from hirsch.scoring import Points, points_of


def configure(parser: ArgumentParser) -> None:
    options.add_pair(parser)
    add_output(parser, ("mat", "table"), "table on a terminal and mat elsewhere")
    add_shared(parser)


def run(args: Namespace) -> int:
    check_mode(args)
    points = points_of(options.scoring_from(args))
    on_terminal = args.output in (None, "-") and sys.stdout.isatty()
    chosen = format_from(args, {".mat": "mat"}, "table" if on_terminal else "mat")
    with open_output(args.output, [*args.files, args.matrix]) as out:
        if chosen == "mat":
            mat.write(_fill(args, points, mat.ROW_SCRATCH), out)
        else:
            from hirsch.views.console import console_for
            from hirsch.views.matrix import LETTER_SCRATCH, MatrixTable

            console = console_for(out)
            MatrixTable(_fill(args, points, LETTER_SCRATCH), args.ties).print(console)
    return 0


def _fill(args: Namespace, points: Points, scratch: int) -> FullMatrix:
    """`scratch` is what the output takes for each letter."""
    x, y = options.pair_from(
        args, lambda m, n: memory_needed(m, n, points) + scratch * (m + n) + WRITER_RESERVE
    )
    return FullMatrix.fill(x, y, points, budget_from(args).less(scratch * (len(x) + len(y))))


def add_shared(parser: ArgumentParser) -> None:
    """The flags of both `matrix` and `trace`."""
    options.add_scoring(parser)
    options.add_ties(parser.add_argument_group("path").add_argument)
    options.add_resources(parser, threads=False)
    parser.add_argument("--mode", default="global", help=SUPPRESS)  # taken only to say why not


def check_mode(args: Namespace) -> None:
    if args.mode != "global":
        raise InputError(
            "the matrix holds the costs of global alignment only: leave out --mode, or use "
            "`hirsch align`"
        )


def budget_from(args: Namespace) -> Budget:
    """What is left for the matrix, once a writer has its share."""
    return Budget.for_process(DEFAULT_LIMIT if args.memory is None else args.memory).less(
        WRITER_RESERVE
    )
