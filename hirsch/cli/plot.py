"""Draw a saved alignment: its path, the identity along x, and the largest gaps.

examples:
  hirsch align x.fa y.fa -o saved.paf
  hirsch plot saved.paf -o figure.svg
"""

import os
from argparse import ArgumentParser, Namespace
from importlib.util import find_spec

from hirsch.budget import Budget
from hirsch.cli.extras import missing_extra
from hirsch.cli.output import open_binary_output
from hirsch.cli.saved import add_saved, saved_from
from hirsch.errors import InputError

_KINDS = ("png", "svg", "pdf")


def configure(parser: ArgumentParser) -> None:
    add_saved(parser)
    parser.add_argument(
        "-o", "--output", metavar="PICTURE", required=True, help="a .png, .svg or .pdf file"
    )
    for axis in "xy":
        parser.add_argument(
            f"--{axis}-label", metavar="TEXT", help=f"what to call {axis}. Default: its name"
        )


def run(args: Namespace) -> int:
    kind = os.path.splitext(args.output)[1].lower().removeprefix(".")
    if kind not in _KINDS:
        raise InputError(f"{args.output} names no kind of picture: end it in .png, .svg or .pdf")
    if find_spec("matplotlib") is None:
        raise missing_extra("plot", "hirsch plot needs matplotlib")
    with open_binary_output(args.output, [args.saved]) as file:
        saved = saved_from(args, Budget())
        if not len(saved.runs):
            raise InputError(f"the alignment in {args.saved} is empty: there is nothing to draw")
        from hirsch.views.plot import save_plot

        first = saved.lines[0]
        save_plot(saved, file, kind, args.x_label or first.x.name, args.y_label or first.y.name)
    return 0
