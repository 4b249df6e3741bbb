"""Turns y to the strand and origin of x."""

from itertools import product

from hirsch.aligning.survey import Survey
from hirsch.errors import InputError
from hirsch.paths.parts import Stretch
from hirsch.sequence import Record, as_bytes, first_non_nucleotide, reverse_complement, rotate_left

#: The short path takes bytes and no bytearray, so a turned y up to this long is copied once more.
_SHORT = 1 << 15

#: With no more cells than this, both strands are tried.
_QUICKER_THAN_A_SURVEY = 1 << 19

#: Every rotation of a small circle is tried. A tiny one has too few anchors to say which is first.
_SMALL_CIRCLE, _TINY_CIRCLE = 256, 64


def turning_bytes(y: Record, strand: str, circular: bool) -> int:
    """A copy of y for the other strand, and one for another origin."""
    return len(y) * ((strand != "+") + circular) * (1 if not isinstance(y.letters, tuple) else 8)


def orientations(x: Record, y: Record, strand: str, circular: bool) -> list[tuple[str, int]]:
    """The strands and rotations of y to try. Those that the anchors choose come first."""
    if strand != "auto" and not circular:
        return [(strand, 0)]
    for record in (x, y):
        if isinstance(record.letters, tuple):
            raise InputError(
                f"{record.name} is a list of tokens: strand and circular need letters of DNA or RNA"
            )
    if circular and (y.before or y.after):
        raise InputError(
            f"a region of {y.name} is not a circle: give the whole record, or drop circular"
        )
    signs = "+-" if strand == "auto" else strand
    if circular and max(len(x), len(y)) <= _TINY_CIRCLE:
        return list(product(signs, range(max(len(y), 1))))
    tries_both = len(x) * len(y) <= _QUICKER_THAN_A_SURVEY and is_nucleic(as_bytes(y.letters))
    if tries_both and not circular:
        return [(each, 0) for each in signs]
    survey = Survey(x.letters, y.letters)
    likely = (survey.strand() or signs) if strand == "auto" else signs
    turns = [(each, survey.rotation(each) if circular else 0) for each in likely]
    # Whatever would be tried on a line is tried on a circle too, so that it can only do better.
    rotations = max(len(y), 1) if max(len(x), len(y)) <= _SMALL_CIRCLE else 1
    turns += product(signs if tries_both else likely, range(rotations if circular else 0))
    return list(dict.fromkeys(turns))


def turned(y: Record, strand: str, rotation: int) -> Stretch:
    letters = reverse_complement(y.letters, y.name) if strand == "-" else y.letters
    if rotation:
        letters = rotate_left(letters, rotation)
    if isinstance(letters, bytearray) and len(letters) <= _SHORT:
        letters = bytes(letters)
    return Stretch(y, letters, 0, len(y), strand, rotation)


def is_nucleic(letters: object) -> bool:
    return isinstance(letters, bytes | bytearray) and first_non_nucleotide(letters) is None
