"""A figure of a saved alignment, in three panels over x: path, largest gaps and identity."""

import warnings
from collections.abc import Callable
from typing import BinaryIO

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, PercentFormatter

from hirsch.formats.paf_reader import PafLine, Saved
from hirsch.names import printable
from hirsch.paths import runs as run_codes
from hirsch.paths.runs import DELETION, INSERTION, MATCH
from hirsch.views.landscape import Gap, course, identity_along, largest_gaps
from hirsch.views.phrases import percent, verdict

_POINTS, _WINDOWS, _GAPS = 4000, 400, 12
_LEAST_WINDOW = 10
_LONGEST_LABEL = 40
_UNITS = {1: "letters", 10**3: "thousand letters", 10**6: "million letters"}
#: Gaps under this share of the largest would only be clutter.
_LEAST_GAP = 0.03

# Okabe and Ito's colours, which stay distinct to colour-blind readers.
_INK, _GREEN, _COLOURS = "#222222", "#009E73", {DELETION: "#D55E00", INSERTION: "#0072B2"}
_STYLE = {
    "font.size": 8,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "grid.color": "#e6e6e6",
    "grid.linewidth": 0.5,
    "axes.axisbelow": True,
    "text.parse_math": False,  # a $ in a name is only a $
    "svg.fonttype": "none",  # text stays text, to be edited
    "svg.hashsalt": "hirsch",
    "pdf.fonttype": 42,
    "savefig.dpi": 300,
}
#: With no date in it, the same alignment gives the same file.
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def save_figure(drawing: Callable[[], Figure], file: BinaryIO, kind: str) -> None:
    """Calls `drawing` in the style that all figures share."""
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        drawing().savefig(file, format=kind, metadata=_UNDATED.get(kind))


def draw(saved: Saved, x_label: str, y_label: str) -> Figure:
    figure = Figure(figsize=(7.2, 6.4), layout="constrained")
    path, gaps, identity = figure.subplots(3, sharex=True, height_ratios=(3.2, 1.7, 1.3))
    start, end = saved.lines[0].x.start, saved.lines[-1].x.end
    margin = max(end - start, 1) / 100
    path.set_xlim(start - margin, end + margin)
    _draw_path(path, saved)
    _draw_gaps(gaps, largest_gaps(saved.runs, _GAPS), start)
    _draw_identity(identity, saved, start)
    label_axis(path.yaxis, "y", y_label)
    label_axis(identity.xaxis, "x", x_label, _circle(saved))
    path.set_title(_title(saved), loc="left", fontsize=9)
    figure.align_ylabels()
    return figure


def _title(saved: Saved) -> str:
    totals, first = run_codes.totals(saved.runs), saved.lines[0]
    ambiguous = sum(line.ambiguous or 0 for line in saved.lines)
    matches = sum(line.matches for line in saved.lines) if ambiguous else totals[MATCH]
    columns = sum(totals) - ambiguous
    facts = [] if first.score is None else [verdict(first.score)]
    facts.append(f"identity {percent(matches, columns)} over {columns:,} columns")
    if ambiguous:
        facts.append(f"{ambiguous:,} more ambiguous")
    if first.strand == "-":
        facts.append("y on the reverse strand")
    if len(saved.lines) > 1:
        facts.append("across the origin of x" if _circle(saved) else "y rotated")
    return ", ".join(facts).capitalize()


def _circle(saved: Saved) -> int:
    """The length of x if the alignment passes its origin, or else 0."""
    last = saved.lines[-1].x
    return last.length if last.end > last.length else 0


def label_axis(axis: Axis, letter: str, name: str, circle: int = 0) -> None:
    """Gives an axis its title and its ticks, in letters, thousands or millions.

    Past the length of a `circle`, the labels start again.
    """
    low, high = axis.get_view_interval()
    size = max(size for size in _UNITS if size == 1 or high - low >= 1.2 * size)
    locator = MaxNLocator(7, steps=[1, 2, 5, 10], integer=True)
    step = np.diff(locator.tick_values(low, high))[0]
    decimals = int(step < size)
    axis.set_major_locator(locator)
    if circle:
        ticks = np.asarray(locator.tick_values(low, high))
        ticks = np.append(ticks[ticks < circle - step / 2], np.arange(circle, high, step))
        axis.set_major_locator(FixedLocator(ticks.tolist()))
    lap = circle or np.inf
    axis.set_major_formatter(
        FuncFormatter(lambda at, _: f"{(at - lap if at >= lap else at) / size:,.{decimals}f}")
    )
    name = printable(name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1] + "…")
    title = letter if name == letter else f"{letter}: {name}"
    between = "\n" if letter == "y" else " "
    axis.set_label_text(f"{title}{between}({_UNITS[size]})")


def _draw_path(axes: Axes, saved: Saved) -> None:
    for line in saved.lines:
        x, y = course(saved.runs[line.first_run : line.last_run], _POINTS)
        axes.plot(line.x.start + x, _on_forward_strand(y, line), color=_INK, linewidth=1.1)
    axes.margins(y=0.02)
    axes.grid()


def _on_forward_strand(y: "np.typing.NDArray[np.int64]", line: PafLine) -> "np.typing.ArrayLike":
    return line.y.end - y if line.strand == "-" else line.y.start + y


def _draw_gaps(axes: Axes, gaps: list[Gap], offset: int) -> None:
    """Stems as long as the gaps: up for insertions, and down for deletions."""
    axes.axhline(0, color=_INK, linewidth=0.6)
    axes.set(ylim=(-1.75, 1.75), ylabel="Largest gaps\n(letters)")
    axes.set_yticks([-0.7, 0.7], ["only\nin x", "only\nin y"])
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    for label, kind in zip(axes.get_yticklabels(), (DELETION, INSERTION), strict=True):
        label.set_color(_COLOURS[kind])
    if not gaps:
        axes.text(0.5, 0.6, "no gaps", transform=axes.transAxes, ha="center", color="grey")
    for kind, sign in (DELETION, -1), (INSERTION, 1):
        shown = [gap for gap in gaps if gap.kind == kind and gap.size >= _LEAST_GAP * gaps[0].size]
        shown.sort(key=lambda gap: gap.x_start)
        middles = [offset + (gap.x_start + gap.x_end) / 2 for gap in shown]
        room = 0.0115 * (len(f"{gaps[0].size:,}") + 1) if gaps else 0
        for gap, x, label_x in zip(shown, middles, _spread(middles, room, axes), strict=True):
            tip, colour = sign * gap.size / gaps[0].size, _COLOURS[kind]
            axes.plot([x, x], [0, tip], color=colour, linewidth=1.4, solid_capstyle="butt")
            axes.plot(x, tip, "o", color=colour, markersize=3)
            leader = [x, x, label_x], [tip, sign * 1.08, sign * 1.34]
            axes.plot(*leader, color=colour, linewidth=0.4, alpha=0.5)
            axes.text(label_x, sign * 1.55, f"{gap.size:,}", color=colour, ha="center", va="center")


def _spread(places: list[float], share: float, axes: Axes) -> list[float]:
    """The rising places, moved apart until each has that share of the axis to itself."""
    low, high = axes.get_xlim()
    room = min(share, 1 / max(len(places), 1)) * (high - low)
    steps = room * np.arange(len(places))
    packed = np.array(places) - steps
    pushed_right, pushed_left = np.maximum.accumulate(packed), np.minimum.accumulate(packed[::-1])
    middle = (pushed_right + pushed_left[::-1]) / 2
    return list(middle.clip(low + room / 2, high + room / 2 - room * len(places)) + steps)


def _draw_identity(axes: Axes, saved: Saved, offset: int) -> None:
    length = saved.lines[-1].x.end - offset
    edges, identities = identity_along(saved.runs, min(_WINDOWS, length // _LEAST_WINDOW))
    axes.stairs(identities, offset + edges, fill=True, color=_GREEN, alpha=0.2, linewidth=0)
    axes.stairs(identities, offset + edges, baseline=None, color=_GREEN, linewidth=0.8)
    axes.set(ylim=(0, 1.04), yticks=[0, 0.5, 1])
    axes.set_ylabel(f"Identity\n(per {round(length / len(identities)):,} letters)")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid()
