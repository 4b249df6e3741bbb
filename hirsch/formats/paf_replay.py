"""Joins a saved alignment to its sequences again, and makes sure that they are the same ones."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from hirsch.aligning.circle import unrolled
from hirsch.alignment import Alignment, as_slice
from hirsch.errors import InputError
from hirsch.formats.nucleotides import as_bases
from hirsch.formats.paf import checksum
from hirsch.formats.paf_reader import PafLine, Saved
from hirsch.names import field_name
from hirsch.paths.parts import Stretch
from hirsch.paths.runs import DELETION, INSERTION, MATCH, MISMATCH, column_kinds
from hirsch.sequence import (
    Record,
    as_bytes,
    as_text,
    first_non_nucleotide,
    reverse_complement,
    rotate_left,
)

#: The copies of a sequence that may be held at once: as read, cut, reversed, rotated.
COPIES = 3

_ADVICE = "give the files that were aligned, x first"


def find_stretches(
    saved: Saved, records: Iterable[Record], axes: str, source: str
) -> dict[str, Stretch]:
    """The stretch of each of `axes`, such as "xy". A renamed record is known by its checksum."""
    places = {"x": saved.lines[0].x, "y": saved.lines[0].y}
    found: dict[str, Stretch] = {}
    namesakes: dict[str, int] = {}
    for record in records:
        named = [axis for axis in axes if places[axis].name == field_name(record.name)]
        namesakes |= dict.fromkeys(named, len(record))
        for axis in set(named or axes) - set(found):
            place = places[axis]
            if len(record) == place.length and (named or place.checksum):
                found |= _if_same(saved.lines, axis, replace(record, name=place.name))
        if len(found) == len(axes):
            return found
        del record  # or it would be held while the next is read
    axis = min(set(axes) - set(found))
    name, length = places[axis][:2]
    if axis not in namesakes:
        problem = f"{source} does not hold {axis}, which was {name}, of {length:,} letters"
    elif namesakes[axis] != length:
        problem = f"{name} has {namesakes[axis]:,} letters in {source}, but had {length:,}"
    else:
        problem = f"the letters of {name} in {source} are not those that were aligned"
    raise InputError(f"{problem}: {_ADVICE}")


def _if_same(lines: list[PafLine], axis: str, record: Record) -> dict[str, Stretch]:
    places = [getattr(line, axis) for line in lines]
    try:
        stretch = (
            unrolled(record, places[0].start, places[-1].end)
            if axis == "x"
            else _oriented(lines, record)
        )
    except InputError:  # it has no other strand
        return {}
    start = stretch.start
    for place in places:
        end = start + place.end - place.start
        if place.checksum not in (None, checksum(stretch._replace(start=start, end=end))):
            return {}
        start = end
    return {axis: stretch}


def _oriented(lines: list[PafLine], record: Record) -> Stretch:
    start, end = min(line.y.start for line in lines), max(line.y.end for line in lines)
    strand, letters = lines[0].strand, record.letters[start:end]
    if strand == "-":
        letters = reverse_complement(letters)
    lengths = [line.y.end - line.y.start for line in lines]
    passes_x_origin = lines[-1].x.end > lines[-1].x.length
    if rotation := 0 if passes_x_origin else len(letters) - lengths[0]:
        letters = rotate_left(letters, rotation)
    region = Record(record.name, letters, before=start, after=len(record) - end)
    return Stretch(region, letters, 0, sum(lengths), strand, rotation)


def replay(saved: Saved, x: Stretch, y: Stretch) -> Alignment:
    """The alignment, after its matches and mismatches are checked against the letters."""
    y = y._replace(iupac=saved.lines[0].ambiguous is not None)
    alignment = Alignment(saved.lines[0].score or 0, saved.runs, x, y)
    for runs, top, bottom in as_slice(alignment).pieces():
        kinds = column_kinds(runs)
        x_kinds, y_kinds = kinds[kinds != INSERTION], kinds[kinds != DELETION]
        x_at, y_at = np.flatnonzero(x_kinds != DELETION), np.flatnonzero(y_kinds != INSERTION)
        a, b = _letters(top)[x_at], _letters(bottom)[y_at]
        wrong = (x_kinds[x_at] == MISMATCH) & (a == b) & (a != "N") & (a != "n")
        for at in np.flatnonzero((x_kinds[x_at] == MATCH) & (a != b)):
            wrong[at] = not _may_match(str(a[at]), str(b[at]))
        if wrong.any():
            letter = top.start + x_at[wrong.argmax()] + 1
            raise InputError(
                f"the saved path does not fit the sequences at letter {letter:,} of x: {_ADVICE}"
            )
    return alignment


@lru_cache
def _may_match(a: str, b: str) -> bool:
    """Whether PAF may call these a match: minimap2 reads U as T, and every ambiguity code as N."""
    are_bases = first_non_nucleotide(as_bytes(a + b)) is None
    return as_bases(a) == as_bases(b) if are_bases else a.casefold() == b.casefold()


def _letters(stretch: Stretch) -> "np.typing.NDArray[np.str_]":
    text = as_text(stretch.letters[stretch.start : stretch.end])
    return np.frombuffer(text.encode("utf-32-le"), "<U1")
