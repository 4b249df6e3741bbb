"""A dot plot of a saved comparison: each block as a line, with the records laid end to end."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from hirsch.comparing.coverage import Coverage
from hirsch.formats.paf_reader import PafLine, Place, Saved
from hirsch.names import printable
from hirsch.views.landscape import course
from hirsch.views.phrases import counted
from hirsch.views.plot import label_axis

#: Okabe and Ito's blue and vermilion.
_STRANDS = {"+": ("#0072B2", "same strand"), "-": ("#D55E00", "opposite strand")}

_MOST_POINTS = 400

#: A record has its edge drawn, and may have its name written, if it has this share of the axis.
_FOR_AN_EDGE, _FOR_A_NAME = 0.004, 0.01

#: So many characters of a name fit along a whole axis, and so many names that are turned.
_CHARACTERS, _LINES = 75, 50

#: The most characters of a name that is turned.
_LONGEST_TURNED = 16

#: The width and opacity of a line.
_BACKBONE, _EXTRA_COPY = (1.8, 1.0), (1.0, 0.35)


class Trace(NamedTuple):
    """A block, and points along its path as rows of (x, y) on the forward strands."""

    line: PafLine
    points: NDArray[np.int64]


def traced(saved: Saved) -> Trace:
    line = saved.lines[0]
    x, y = course(saved.runs, min(len(saved.runs), _MOST_POINTS) * 4)
    y = line.y.end - y if line.strand == "-" else line.y.start + y
    return Trace(line, np.column_stack((line.x.start + x, y)))


def draw(blocks: list[Trace], x_label: str | None, y_label: str | None) -> Figure:
    """The dot plot of a comparison's blocks.

    The records of x go longest first, and those of y by the place of most of their letters.
    """
    # The shortest go last, so that a small inversion is not hidden under its flanks.
    blocks = sorted(blocks, key=lambda block: block.line.y.start - block.line.y.end)
    lines = [block.line for block in blocks]
    xs = _end_to_end(sorted((line.x for line in lines), key=lambda x: (-x.length, x.name)))
    in_order = sorted(_homes(lines), key=lambda line: xs[line.x.name].start + line.x.start)
    ys = _end_to_end(line.y for line in in_order)

    figure = Figure(figsize=(6.4, 6.4), layout="constrained")
    axes = figure.subplots()
    paths = [
        points + np.array([xs[line.x.name].start, ys[line.y.name].start]) for line, points in blocks
    ]
    styles = [_EXTRA_COPY if each else _BACKBONE for each in _are_extra_copies(lines)]
    colours = [
        to_rgba(_STRANDS[line.strand][0], opacity)
        for line, (_, opacity) in zip(lines, styles, strict=True)
    ]
    widths = [width for width, _ in styles]
    axes.add_collection(LineCollection(paths, colors=colours, linewidths=widths, capstyle="round"))
    _lay_out(axes, "x", xs, x_label)
    _lay_out(axes, "y", ys, y_label)
    keys = [Line2D([], [], color=colour, label=text) for colour, text in _STRANDS.values()]
    if _EXTRA_COPY in styles:
        width, opacity = _EXTRA_COPY
        keys.append(Line2D([], [], color="k", lw=width, alpha=opacity, label="extra copy"))
    figure.legend(handles=keys, loc="outside upper right", ncols=len(keys), frameon=False)
    figure.suptitle(counted(len(blocks), "block"), x=0.02, ha="left", fontsize=9)
    return figure


def _homes(lines: list[PafLine]) -> Iterable[PafLine]:
    """For each record of y, its first block in the record of x that it shares most with."""
    shared: Counter[tuple[str, str]] = Counter()
    for line in lines:
        shared[line.x.name, line.y.name] += line.y.end - line.y.start
    homes: dict[str, PafLine] = {}
    for line in sorted(lines, key=lambda line: -shared[line.x.name, line.y.name]):
        homes.setdefault(line.y.name, line)
    return homes.values()


def _are_extra_copies(lines: list[PafLine]) -> Iterator[bool]:
    """For each block, whether earlier ones have most of its letters of x."""
    taken: defaultdict[str, Coverage] = defaultdict(Coverage)
    for x in (line.x for line in lines):
        yield 2 * taken[x.name].covered(x.start, x.end) > x.end - x.start
        taken[x.name].add(x.start, x.end)


def _end_to_end(places: Iterable[Place]) -> dict[str, range]:
    """The part of its axis that each record takes."""
    lengths = {place.name: place.length for place in places}
    ends = accumulate(lengths.values())
    return {name: range(end - lengths[name], end) for name, end in zip(lengths, ends, strict=True)}


def _lay_out(axes: Axes, letter: str, records: dict[str, range], label: str | None) -> None:
    total, is_x = sum(map(len, records.values())), letter == "x"
    (axes.set_xlim if is_x else axes.set_ylim)(-total / 100, total * 1.01)
    about = f"{len(records):,} records with a block" if len(records) > 1 else next(iter(records))
    label_axis(axes.xaxis if is_x else axes.yaxis, letter, label or about)
    if len(records) == 1:
        return
    wide = [part for part in records.values() if len(part) >= _FOR_AN_EDGE * total]
    for edge in sorted({edge for part in wide for edge in (part.start, part.stop)}):
        (axes.axvline if is_x else axes.axhline)(edge, color="#dddddd", linewidth=0.5, zorder=0)
    names, is_turned = _names(records, total)
    far_side = axes.secondary_xaxis("top") if is_x else axes.secondary_yaxis("right")
    far_side.set_ticks(
        list(names),
        list(names.values()),
        rotation=90 * (is_turned == is_x),
        va="bottom" if is_x else "center",
    )
    far_side.tick_params(length=0, labelsize=7)
    far_side.spines[:].set_visible(False)


def _names(records: dict[str, range], total: int) -> tuple[dict[float, str], bool]:
    """The names that have room, by their places, and whether they must be turned across the axis.

    Where two would touch, the longer record has its name.
    """
    named: dict[float, str] = {}
    for name, part in sorted(records.items(), key=lambda record: -len(record[1])):
        middle = (part.start + part.stop) / 2
        if len(part) >= _FOR_A_NAME * total and all(
            abs(middle - other) >= total / _LINES for other in named
        ):
            named[middle] = name
    if all(len(name) < _CHARACTERS * len(records[name]) / total for name in named.values()):
        return {place: printable(name) for place, name in named.items()}, False
    return dict(zip(named, _shortened(list(named.values())), strict=True)), True


def _shortened(names: list[str]) -> list[str]:
    """Each name's start, or each one's end if that tells more of them apart."""
    room = _LONGEST_TURNED
    starts = [name if len(name) <= room else name[: room - 1] + "…" for name in names]
    ends = [name if len(name) <= room else "…" + name[1 - room :] for name in names]
    return list(map(printable, max(starts, ends, key=lambda each: len(set(each)))))
