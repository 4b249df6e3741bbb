"""Draw a saved alignment: its path, the identity along x, and the largest gaps.

A saved comparison is drawn as a dot plot of all its blocks, unless --number chooses one.

examples:
  hirsch align x.fa y.fa -o saved.paf
  hirsch plot saved.paf -o figure.svg
  hirsch compare x.fa y.fa -o blocks.paf
  hirsch plot blocks.paf -o dots.png
"""

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from contextlib import closing
from functools import partial
from importlib.util import find_spec
from itertools import chain
from typing import TYPE_CHECKING

from hirsch.cli.output import open_binary_output
from hirsch.cli.saved import add_saved, note_of_others
from hirsch.errors import InputError
from hirsch.extras import missing_extra
from hirsch.formats.paf_reader import iter_saved, read_saved
from hirsch.resources.budget import Budget

if TYPE_CHECKING:
    from matplotlib.figure import Figure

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
        from hirsch.views.plot import save_figure

        save_figure(_drawing(args), file, kind)
    return 0


def _drawing(args: Namespace) -> "Callable[[], Figure]":
    from hirsch.views import dot_plot, plot

    if args.number:
        saved = read_saved(args.saved, args.number, Budget())
    else:
        with closing(iter_saved(args.saved, Budget())) as alignments:
            saved = next(alignments)
            if saved.lines[0].block:
                blocks = [dot_plot.traced(each) for each in chain([saved], alignments)]
                return partial(dot_plot.draw, blocks, args.x_label, args.y_label)
        note_of_others(args, saved)
    if not len(saved.runs):
        raise InputError(f"the alignment in {args.saved} is empty: there is nothing to draw")
    first = saved.lines[0]
    return partial(plot.draw, saved, args.x_label or first.x.name, args.y_label or first.y.name)
