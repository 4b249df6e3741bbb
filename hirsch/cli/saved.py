"""The saved alignment that `view` and `plot` start from."""

from argparse import ArgumentParser, Namespace

from hirsch.budget import Budget
from hirsch.cli.messages import note
from hirsch.cli.options import count
from hirsch.formats.paf_reader import Saved, read_saved


def add_saved(parser: ArgumentParser) -> None:
    parser.add_argument("saved", metavar="SAVED.paf", help="as written by hirsch align -o")
    parser.add_argument(
        "--number", type=count, metavar="N", help="which alignment, where the file holds several"
    )


def saved_from(args: Namespace, budget: Budget, bytes_a_letter: int = 0) -> Saved:
    saved = read_saved(args.saved, args.number or 1, budget, bytes_a_letter)
    if saved.has_more and args.number is None:
        note(f"note: this is the first alignment in {args.saved}; --number chooses another")
    return saved
