"""Print the length of a longest common subsequence and, on the next line, its letters.

examples:
  hirsch lcs --text AGGTAB GXTXAYB
"""

from argparse import ArgumentParser, Namespace
from typing import Any

from hirsch.cli import options
from hirsch.cli.job import Job
from hirsch.cli.output import add_output, check_ending, open_output
from hirsch.names import printable
from hirsch.pairwise import lcs
from hirsch.paths.slices import letter_pieces
from hirsch.scoring import Scoring
from hirsch.sequence import as_text


def configure(parser: ArgumentParser) -> None:
    options.add_pair(parser)
    options.add_case(parser.add_argument)
    add_output(parser)
    options.add_resources(parser, stats=True)


def run(args: Namespace) -> int:
    check_ending(args)
    job = Job(args, Scoring())
    with open_output(args.output, args.files) as out:
        common: Any = job.solve(lcs, "Comparing", case_sensitive=args.case_sensitive)
        letters = tuple(common) if isinstance(common, list) else common
        out.write(f"{len(letters)}\n")
        for number, piece in enumerate(letter_pieces(letters, 0, len(letters))):
            out.write(" " * (args.words and number > 0) + printable(as_text(piece)))
        out.write("\n")
    job.report()
    return 0
