"""One pair, from what the caller gave to the result: lay it out, find the optimum, label it."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TypeAlias

from hirsch.aligning.circle import unrolled
from hirsch.aligning.layouts import Layout, layout_bytes, layouts_of
from hirsch.aligning.optimum import Solution, after_copies, optimum
from hirsch.aligning.options import Options, Resources
from hirsch.aligning.strands import turned
from hirsch.aligning.windows import in_windows, suits_windows
from hirsch.alignment import Alignment
from hirsch.errors import BudgetError, InputError, contradiction
from hirsch.kernels.interface import NO_SCORE
from hirsch.letters.encoding import encode
from hirsch.resources.budget import Budget
from hirsch.sequence import Record, SequenceLike, as_record

_Attempt: TypeAlias = Callable[[Layout, Options, Resources], Solution | None]


def solve_pair(
    given_x: SequenceLike, given_y: SequenceLike, options: Options, resources: Resources
) -> Alignment | float | None:
    """An Alignment or, with no tie rule, its cost. None if it scores too little.

    It is for a pair that `at_once` has declined.
    """
    x, y = as_record(given_x, "x"), as_record(given_y, "y")
    # The short path has seen these very letters, unless they were converted or will be turned.
    was_declined = options.is_as_given and _is_same(given_x, x) and _is_same(given_y, y)
    resources = after_copies(layout_bytes(x, y, options), x, y, options, resources)
    attempt = partial(_laid_out, x, y, was_declined)
    found, layout = _first_best(layouts_of(x, y, options), attempt, options, resources)
    resources.meter.report(1)
    if found is None and options.least == NO_SCORE:
        raise contradiction("no alignment was found")
    return None if found is None else _result(found, x, y, layout, options)


def _is_same(given: SequenceLike, record: Record) -> bool:
    return given is record or given is record.letters


def _laid_out(
    x: Record, y: Record, was_declined: bool, layout: Layout, options: Options, resources: Resources
) -> Solution | None:
    """The optimum in one layout, with its place counted from the origin of x."""
    line, read = layout.applied(x, y)
    try:
        found = _by_quickest_way(line, read, was_declined, options, resources)
    except InputError:
        encode(x, y, options.points)  # names a bad letter as the user wrote it, if it is there too
        raise
    return found and found.after(layout.line.start)


def _by_quickest_way(
    x: Record, y: Record, was_declined: bool, options: Options, resources: Resources
) -> Solution | None:
    if suits_windows(x, y, options):
        # Only a plan for the whole can name a budget that is sure to work.
        with suppress(BudgetError):
            return in_windows(x, y, options, resources)
    return optimum(x, y, options, resources, was_declined=was_declined)


def _first_best(
    layouts: list[Layout], attempt: _Attempt, options: Options, resources: Resources
) -> tuple[Solution | None, Layout]:
    """The first layout with the best score.

    Each must beat the best so far, so the cut-off soon gives up on a poor one.
    """
    best: tuple[Solution | None, Layout] = None, layouts[0]
    for done, layout in enumerate(layouts, 1):
        try:
            with resources.meter.stage(1 if done == len(layouts) else 0.7):
                found = attempt(layout, options, resources)
        except BudgetError as refusal:
            raise _for_all(refusal, layouts[done:], attempt, options, resources) from None
        if found:
            options, best = options._replace(least=found.score + 1), (found, layout)
    return best


def _for_all(
    refusal: BudgetError,
    layouts: list[Layout],
    attempt: _Attempt,
    options: Options,
    resources: Resources,
) -> BudgetError:
    """A refusal whose budget does for the layouts to come too. Each is asked what it needs."""
    budget, needed = resources.budget, refusal.needed
    for layout in layouts:
        try:
            attempt(layout, options, resources._replace(budget=Budget(0, budget.spent)))
        except BudgetError as other:
            needed = max(needed, other.needed)
    if needed == refusal.needed:
        return refusal
    return budget.refusal(needed - budget.spent, "this alignment")


def _result(
    found: Solution, x: Record, y: Record, layout: Layout, options: Options
) -> Alignment | float:
    points = options.points
    if found.runs is None:
        return points.unscaled(-found.score)
    query = turned(y, layout.strand, layout.rotation)
    query = query._replace(start=found.y.start, end=found.y.stop, iupac=points.iupac)
    reference = unrolled(x, found.x.start, found.x.stop)
    return Alignment(points.unscaled(found.score), found.runs, reference, query)
