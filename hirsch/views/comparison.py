"""A comparison of two genomes for people: its totals, and the largest things without a partner."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import get_args

from rich import box
from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from hirsch.comparing.comparison import (
    LONG_GAP,
    Comparison,
    GenomeTotals,
    Indels,
    Kind,
    Rearrangement,
    Region,
)
from hirsch.names import printable
from hirsch.scoring import Scoring
from hirsch.views.phrases import counted, percent
from hirsch.views.rows import DIM

#: A list shows this many rows, and counts the rest.
_SHOWN = 5

_JUNCTIONS = "translocation", "relocation"
_OF_JUNCTIONS = "A translocation or relocation is one junction, sized by its shorter side."
_TO_OTHER = {"transposition": "moved to", "duplication": "copied to"}

#: Below this identity, the `genome` preset makes gaps of stretches that are still related.
_DISTANT, _FOR_DISTANT = 0.9, Scoring.preset("dna", iupac=True)


def summary(
    comparison: Comparison,
    files: tuple[str, str] = ("", ""),
    scoring: Scoring | None = None,
    advice: str = "",
) -> RenderableType:
    """The view of a comparison, for `rich` to print.

    `files` name x and y, `scoring` is the one in use, and `advice` says how to see more.
    """
    parts = list(_parts(comparison, files))
    if comparison.blocks and comparison.identity < _DISTANT and scoring != _FOR_DISTANT:
        parts.append(Text(f"Below {_DISTANT:.0%} identity, --preset dna --iupac suits better."))
    if comparison.blocks and advice:
        parts.append(Text(advice, DIM))
    return Group(*[each for part in parts for each in (Text(), part)][1:])


def _parts(comparison: Comparison, files: tuple[str, str]) -> Iterator[RenderableType]:
    sides = {"x": comparison.x, "y": comparison.y}
    table = number_table("", "records", "letters", "aligned", "share")
    for (label, side), file in zip(sides.items(), files, strict=True):
        numbers = (f"{each:,}" for each in (side.records, side.length, side.aligned))
        name = Text(f"{label}  {printable(file)}".rstrip())
        table.add_row(name, *numbers, Text(percent(side.aligned, side.length), "bold"))
    yield table
    if not comparison.blocks:
        yield Text("No block was found: x and y seem to share no sequence.")
        return
    yield Group(*_totals(comparison))
    if any(each.number for each in comparison.insertions + comparison.deletions):
        yield _indels(comparison.insertions, comparison.deletions)
    if comparison.rearrangements:
        yield from _rearrangements(comparison.rearrangements)
    for label, side in sides.items():
        yield from _unaligned(label, side)


def _totals(comparison: Comparison) -> Iterator[Text]:
    yield Text.assemble(
        (f"identity {percent(comparison.matches, comparison.columns)}", "bold"),
        f" in {counted(len(comparison.blocks), 'block')}",
        (f", not counting gaps of {LONG_GAP} letters or more", DIM),
    )
    ambiguous = f", {counted(comparison.ambiguous, 'ambiguous pair')}" * bool(comparison.ambiguous)
    yield Text(counted(comparison.substitutions, "substitution") + ambiguous)
    kinds = Counter(each.kind for each in comparison.rearrangements)
    counts = [counted(kinds[kind], kind) for kind in get_args(Kind) if kinds[kind]]
    yield Text(", ".join(counts) or "no rearrangement")


def _rearrangements(events: Sequence[Rearrangement]) -> Iterator[RenderableType]:
    """The largest of each kind, with positions from 1. The kind with the largest comes first."""

    def size(event: Rearrangement) -> int:
        sides = [event.x, event.other] if event.kind in _JUNCTIONS else [event.x]
        return min(each.end - each.start for each in sides if each)

    table = number_table("largest", "letters")
    for heading in "in x", "in y":
        table.add_column(heading, overflow="fold")
    events = sorted(events, key=size, reverse=True)
    for kind in dict.fromkeys(each.kind for each in events):
        alike = [each for each in events if each.kind == kind]
        for event in alike[:_SHOWN]:
            in_x = _place(event.x)
            if event.other:
                in_x += f"\n{_TO_OTHER.get(kind, 'then')} {_place(event.other)}"
            table.add_row(kind, f"{size(event):,}", Text(in_x), Text(_place(event.y)))
        if rest := alike[_SHOWN:]:
            table.add_row(f"and {len(rest):,} more", style=DIM)
    yield table
    if any(each.kind in _JUNCTIONS for each in events):
        yield Text(_OF_JUNCTIONS, DIM)


def _place(region: Region) -> str:
    """A region with no letters is given by the letter before it."""
    name, start, end = printable(region.name), region.start + 1, region.end
    return f"{name}:{start:,}-{end:,}" if start <= end else f"{name}:{end:,}"


def _indels(insertions: Sequence[Indels], deletions: Sequence[Indels]) -> Table:
    table = number_table("size", "insertions", "letters", "deletions", "letters")
    for added, removed in zip(insertions, deletions, strict=True):
        size = f"{added.shortest:,}"
        if added.longest != added.shortest:
            size += "+" if added.longest is None else f"-{added.longest:,}"
        numbers = added.number, added.letters, removed.number, removed.letters
        table.add_row(size, *(f"{each:,}" for each in numbers))
    return table


def _unaligned(label: str, side: GenomeTotals) -> Iterator[RenderableType]:
    if side.unaligned_records:
        yield _regions(f"records of {label} with no partner", side.unaligned_records)
    if side.largest_unaligned:
        yield _regions(f"largest stretches only in {label}", side.largest_unaligned[:_SHOWN])


def _regions(title: str, regions: Sequence[Region]) -> Table:
    """The longest, with positions from 1."""
    table = number_table(title, "from", "to", "letters")
    longest = sorted(regions, key=lambda region: region.start - region.end)
    for name, start, end in longest[:_SHOWN]:
        table.add_row(Text(printable(name)), f"{start + 1:,}", f"{end:,}", f"{end - start:,}")
    if rest := longest[_SHOWN:]:
        letters = sum(region.end - region.start for region in rest)
        table.add_row(f"and {len(rest):,} more", "", "", f"{letters:,}", style=DIM)
    return table


def number_table(first: str, *numbers: str) -> Table:
    """An empty table. Only its first column is folded to fit, so that no number is cut."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, border_style=DIM)
    table.add_column(first, overflow="fold")
    for heading in numbers:
        table.add_column(heading, justify="right", no_wrap=True)
    return table
