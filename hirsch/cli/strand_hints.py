"""Hints that y lies on the other strand, starts elsewhere, or holds an inversion."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np

from hirsch.aligning.strands import is_nucleic
from hirsch.aligning.survey import Survey
from hirsch.alignment import Alignment, parts
from hirsch.anchors.unique import anchor_bytes
from hirsch.kernels.interface import ANCHOR_K
from hirsch.paths.runs import DELETION, INSERTION, MATCH, Runs, chunks
from hirsch.resources.budget import Budget
from hirsch.sequence import Record

#: Shorter sequences align at once, so they get no hint about anchors.
_WORTH_A_SURVEY = 1000

#: However it is aligned, an inversion of 100 letters leaves a hole at least this long between the
#: anchors of its flanks, with more differences than this.
_SMALLEST_HOLE, _MANY_DIFFERENCES = 70, 35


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
    if not all(map(is_nucleic, (x_letters, y_letters))):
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
    if share > 0.02 and len(run := survey.inversion(other)) > min(shorter // 50, 10_000):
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
    if not all(map(is_nucleic, (x_letters, y_letters))):
        return None
    old, new, found = memoryview(x_letters)[x.start :], memoryview(y_letters)[y.start :], []
    for top, bottom, left, right in _holes(runs):
        if run := Survey(old[top:bottom], new[left:right]).inversion("-"):
            found.append(range(x.start + top + run.start, x.start + top + run.stop))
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
        is_hole = (ends - starts[:-1] >= [_SMALLEST_HOLE, _SMALLEST_HOLE, _MANY_DIFFERENCES]).all(1)
        yield from np.hstack((starts[:-1], ends))[is_hole][:, [0, 3, 1, 4]].tolist()
        passed, opened = after[-1], starts[-1]


def _place(x: Record, letters: range) -> str:
    first, last = (x.before + at % len(x) + 1 for at in (letters[0], letters[-1]))
    return f"{first:,}-{last:,} of x"
