"""Print the cost of an optimal alignment. With no path to find, this is quicker than align.

With no reward for a match the cost is the edit distance. With one, it is minus the score.

examples:
  hirsch distance --text kitten sitting --preset edit
  hirsch distance x.fa.gz y.fa.gz --memory 64M
"""

from argparse import ArgumentParser, Namespace

from hirsch.aligning.options import Options
from hirsch.cli import options
from hirsch.cli.job import Job
from hirsch.cli.output import add_output, check_ending, open_output
from hirsch.formats.numbers import format_number
from hirsch.pairwise import distance


def configure(parser: ArgumentParser) -> None:
    options.add_pair(parser)
    options.add_scoring(parser)
    options.add_alignment(parser, ties=False)
    add_output(parser)
    options.add_resources(parser, stats=True)


def run(args: Namespace) -> int:
    scoring = options.scoring_from(args)
    choices = options.alignment_from(args)
    Options.checked(scoring, **choices)
    check_ending(args, "tsv", "json")  # a lone number is both
    job = Job(args, scoring)
    with open_output(args.output, [*args.files, args.matrix]) as out:
        print(format_number(job.solve(distance, "Measuring", scoring=scoring, **choices)), file=out)
    job.report()
    return 0
