"""Recover the alignment from a matrix in the format of `hirsch matrix`.

Prints the optimum, then a line for each column: x's letter, y's letter and the penalty.
If the matrix breaks the recurrence, names its first wrong cell instead.
Give the scoring, layout and mode that the matrix was made with.

examples:
  hirsch matrix < pair.txt | hirsch trace
  hirsch trace mine.mat --mismatch 20 --gap 15
"""

import sys
from argparse import ArgumentParser, Namespace

from hirsch.cli import options
from hirsch.cli.matrix import add_shared, budget_from
from hirsch.cli.output import add_output, check_ending, open_output
from hirsch.errors import InputError
from hirsch.formats import mat, pairs
from hirsch.formats.numbers import format_number
from hirsch.matrix import Form
from hirsch.reading.inputs import open_text, source_name


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file", nargs="?", default="-", metavar="FILE", help="the matrix; none or - is stdin"
    )
    add_output(parser)
    add_shared(parser)


def run(args: Namespace) -> int:
    check_ending(args, "pairs")
    scoring = options.scoring_from(args)
    form = Form.checked(scoring, args.layout, args.mode)
    if args.file == "-" and sys.stdin and sys.stdin.isatty():
        raise InputError("no matrix to read: name a file, or pipe one in from `hirsch matrix`")
    reading = options.budget_from(args)
    with open_output(args.output, [args.file, args.matrix]) as out:
        with open_text(args.file, reading) as lines:
            matrix = mat.read(lines, source_name(args.file), form, budget_from(args))
        alignment = matrix.alignment(args.ties)
        out.write(f"{format_number(matrix.optimum)}\n")
        pairs.write_columns(alignment, scoring, out)
    return 0
