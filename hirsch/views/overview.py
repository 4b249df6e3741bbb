"""What stands in for the rows of a long alignment: identity along x, and the largest gaps."""

import math
from collections.abc import Iterator

from rich.console import ConsoleOptions, RenderableType
from rich.table import Table
from rich.text import Text

from hirsch.paths.parts import Stretch
from hirsch.paths.runs import DELETION, INSERTION
from hirsch.paths.slices import Slice
from hirsch.views.landscape import identity_along, largest_gaps
from hirsch.views.rows import DIM, STYLES, position

_HEIGHT = 4
_MARGIN = len("100% ")
_GAPS = 5
#: Of one width, so that the sizes before them line up.
_GAP_NAMES = {DELETION: "  deleted", INSERTION: " inserted"}
_BLOCKS, _ASCII_BLOCKS = " ▁▂▃▄▅▆▇█", " ___====#"
#: Unrelated DNA aligns at about 50%, so a window under this is marked as poor.
_GOOD_IDENTITY = 0.7


def identity_strip(whole: Slice, options: ConsoleOptions) -> Iterator[RenderableType]:
    x = whole.x
    if x.start == x.end:
        return
    _, identities = identity_along(whole.runs, options.max_width - _MARGIN, whole.ambiguous_pairs())
    window = round((x.end - x.start) / len(identities))
    yield Text.assemble(("Identity along x", "bold"), (f"  {window:,} letters a bar", DIM))
    blocks = _ASCII_BLOCKS if options.ascii_only else _BLOCKS
    for row in reversed(range(_HEIGHT)):
        line = Text.assemble((f"{(row + 1) / _HEIGHT:4.0%} ", DIM))
        for identity in identities:
            if math.isnan(identity):  # every pair there is ambiguous
                line.append(":" if row == 0 else " ", DIM)
                continue
            eighths = max(round(identity * _HEIGHT * 8), 1) - row * 8
            colour = "green" if identity >= _GOOD_IDENTITY else "red"
            line.append(blocks[max(0, min(eighths, 8))], colour)
        yield line
    yield Text(" " * _MARGIN + _ruler(x, len(identities)), DIM)
    yield Text()


def _ruler(x: Stretch, width: int) -> str:
    """Round positions, each beside a tick under its bar."""
    first, length, circle = position(x, x.start), x.end - x.start, x.record.full_length
    room = len(f"|{first + length:,}  ")
    steps = (digit * 10**power for power in range(12) for digit in (1, 2, 5))
    step = next(step for step in steps if step * width >= room * length)
    line = f"|{first:,}"
    marks = range(first - first % step + step, min(first + length, circle + 1), step)
    past_origin = range(circle + step, first + length, step)
    for mark in (*marks, *past_origin):
        label, bar = f"|{(mark - 1) % circle + 1:,}", (mark - first) * width // length
        if len(line) < bar <= width - len(label):
            line = line.ljust(bar) + label
    return line


def gap_table(whole: Slice) -> Iterator[RenderableType]:
    if not (gaps := largest_gaps(whole.runs, _GAPS)):
        return
    table = Table(box=None, padding=(0, 0, 0, 2), pad_edge=False, header_style=DIM)
    table.add_column(Text("Largest gaps", "bold not dim"), justify="right", overflow="fold")
    for axis in "xy":
        table.add_column(axis, justify="right", overflow="fold")
    for gap in gaps:
        table.add_row(
            Text.assemble((f"{gap.size:,}", STYLES[gap.kind]), _GAP_NAMES[gap.kind]),
            _place(whole.x, gap.x_start, gap.x_end),
            _place(whole.y, gap.y_start, gap.y_end),
        )
    yield table
    yield Text()


def _place(stretch: Stretch, start: int, end: int) -> str:
    first, last = stretch.start + start, stretch.start + end - 1
    if start < end:
        return f"{position(stretch, first):,}-{position(stretch, last):,}"
    return f"after {position(stretch, last):,}" if start else "start"
