"""Turns y to the strand and origin of x, or says when it should be turned."""

from collections.abc import Iterator
from itertools import chain, product
from typing import Any

import numpy as np

from hirsch.alignment import Alignment, parts
from hirsch.engine.exact.plan import anchor_bytes
from hirsch.engine.guide.orientation import SMALLEST_HOLE, Survey
from hirsch.errors import InputError
from hirsch.kernels.interface import ANCHOR_K
from hirsch.paths.parts import Stretch
from hirsch.paths.runs import DELETION, INSERTION, MATCH, Runs, chunks
from hirsch.resources.budget import Budget
from hirsch.sequence import Record, as_bytes, first_non_nucleotide, reverse_complement, rotate_left

#: The short path takes bytes and no bytearray, so a turned y up to this long is copied once more.
_SHORT = 1 << 15

#: Shorter sequences align at once, so they get no hint about anchors.
_WORTH_A_SURVEY = 1000

#: With no more cells than this, both strands are tried.
_QUICKER_THAN_A_SURVEY = 1 << 19

#: Every rotation of a small circle is tried. A tiny one has too few anchors to say which is first.
_SMALL_CIRCLE, _TINY_CIRCLE = 256, 64

#: However it is aligned, an inversion of 100 letters leaves more differences than this.
_MANY_DIFFERENCES = 35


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
    tries_both = len(x) * len(y) <= _QUICKER_THAN_A_SURVEY and _is_nucleic(as_bytes(y.letters))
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


def hint(
    x: Record,
    y: Record,
    *,
    strand: str = "+",
    circular: bool = False,
    memory: int | str | Budget | None = None,
) -> str | None:
    """One line on why a plain alignment of these two may not be what the user wants."""
    x_letters: Any = x.letters
    y_letters: Any = y.letters
    if not all(map(_is_nucleic, (x_letters, y_letters))):
        return None
    fits = Budget.for_call(memory).allows(anchor_bytes(len(x), len(y)))
    if min(len(x), len(y)) < _WORTH_A_SURVEY or not fits:
        return None
    survey = Survey(x_letters, y_letters)
    best = survey.strand()
    if best is None:
        return None
    shorter, longer = sorted((len(x), len(y)))
    may_rotate = not circular and 2 * shorter > longer and not (y.before or y.after)
    rotation = survey.rotation(best) if may_rotate else 0
    # A flank that only y has also moves the origin, but holds no anchors.
    moved = survey.moved_share(best, rotation) > 0.05
    if strand not in (best, "auto"):
        where = "lies on the other strand" + (" and starts elsewhere" if moved else "")
        return f"y {where}: try --strand auto" + (" --circular" if moved else "")
    if moved:
        return f"y starts elsewhere, about {rotation:,} letters before x does: try --circular"
    other = "-" if best == "+" else "+"
    share = survey.support(other) / (survey.support(other) + survey.support(best))
    if share > 0.02 and len(run := survey.longest_run(other)) > min(shorter // 50, 10_000):
        return (
            f"about {share:.0%} of what x and y share is inverted, as near {_place(x, run)}, "
            "and will show as mismatches and gaps: try hirsch compare"
        )
    return None


def inversion_hint(alignment: Alignment) -> str | None:
    """One line on the inversions that were too small for `hint`, which the path now gives away."""
    runs, x, y = parts(alignment)
    x_letters: Any = x.letters
    y_letters: Any = y.letters
    if not all(map(_is_nucleic, (x_letters, y_letters))):
        return None
    old, new, found = memoryview(x_letters)[x.start :], memoryview(y_letters)[y.start :], []
    for top, bottom, left, right in _holes(runs):
        if (pairs := Survey(old[top:bottom], new[left:right]).inversion()) is not None:
            found.append(range(*(x.start + top + pairs[[0, -1], 0] + [0, pairs[-1, 2]]).tolist()))
    if not found:
        return None
    others = f", like {len(found) - 1:,} more," if len(found) > 1 else ""
    return (
        f"y is inverted at {_place(x.record, max(found, key=len))}, which{others} shows as "
        "mismatches and gaps: try hirsch compare"
    )


def _holes(runs: Runs) -> Iterator[list[int]]:
    """The start and end, in x and in y, of each stretch of the path that may be an inversion.

    Such a hole has no run of matches as long as a k-mer, and has many differences.
    """
    passed = opened = np.zeros(3, np.int64)  # letters of x, letters of y, and differences
    closing = np.array([MATCH]), np.array([ANCHOR_K])  # as if a k-mer followed the last hole
    for kinds, lengths in chain(chunks(runs), [closing]):
        steps = lengths[:, None] * (kinds[:, None] != [INSERTION, DELETION, MATCH])
        after = passed + steps.cumsum(axis=0)
        is_anchor = (kinds == MATCH) & (lengths >= ANCHOR_K)
        starts, ends = np.vstack((opened, after[is_anchor])), (after - steps)[is_anchor]
        is_hole = (ends - starts[:-1] >= [SMALLEST_HOLE, SMALLEST_HOLE, _MANY_DIFFERENCES]).all(1)
        yield from np.hstack((starts[:-1], ends))[is_hole][:, [0, 3, 1, 4]].tolist()
        passed, opened = after[-1], starts[-1]


def _place(x: Record, letters: range) -> str:
    first, last = (x.before + at % len(x) + 1 for at in (letters[0], letters[-1]))
    return f"{first:,}-{last:,} of x"


def _is_nucleic(letters: object) -> bool:
    return isinstance(letters, bytes | bytearray) and first_non_nucleotide(letters) is None
