"""An alignment as the assignments print it: one line a column, with its penalty."""

from typing import TextIO

import numpy as np

from hirsch.alignment import Alignment, as_slice
from hirsch.errors import InputError
from hirsch.formats.numbers import format_number
from hirsch.letters.encoding import Table, encode
from hirsch.names import printable
from hirsch.paths.ambiguity import Kinds
from hirsch.paths.parts import Parts
from hirsch.paths.runs import DELETION, INSERTION, MATCH, column_kinds
from hirsch.scoring import Points, Scoring, points_of
from hirsch.sequence import Record
from hirsch.textbook.recurrence import gap_costs, pair_costs


def check(scoring: Scoring, mode: str) -> None:
    """Refuses what the format cannot express. Call it before the work."""
    if mode != "global":
        raise InputError(
            f"the pairs format cannot say where the alignment lies in mode {mode}: "
            "use --mode global, or --format view or json"
        )


def write(alignment: Alignment, scoring: Scoring, out: TextIO) -> None:
    out.write(f"Edit distance = {format_number(alignment.cost)}\n")
    write_columns(alignment, scoring, out)


def write_columns(alignment: Alignment, scoring: Scoring, out: TextIO) -> None:
    """Writes a line for each column: x's letter, y's letter and the penalty.

    The penalties add up to the cost: each letter of a gap carries what it adds to that gap.
    """
    points = points_of(scoring)
    previous, so_far = MATCH, 0
    for piece in as_slice(alignment).pieces():
        top, _, bottom = map(printable, piece.rows())
        kinds = column_kinds(piece.runs)
        ranks = _ranks_in_runs(kinds, so_far * (kinds[0] == previous))
        costs = _column_costs(piece, points, ranks).tolist()
        label = {cost: format_number(points.unscaled(cost)) for cost in set(costs)}
        columns = zip(top, bottom, costs, strict=True)
        out.write("".join([f"{a} {b} {label[cost]}\n" for a, b, cost in columns]))
        previous, so_far = int(kinds[-1]), int(ranks[-1])


def _ranks_in_runs(kinds: Kinds, so_far: int) -> Table:
    """The place of each column in its run, from 1. The first run began `so_far` columns ago."""
    places = np.arange(len(kinds))
    run_starts = np.where(np.diff(kinds, prepend=kinds[0]) != 0, places, -so_far)
    return places - np.maximum.accumulate(run_starts) + 1


def _column_costs(piece: Parts, points: Points, ranks: Table) -> Table:
    x, y = (Record("", side.letters[side.start : side.end]) for side in (piece.x, piece.y))
    pair = encode(x, y, points)
    kinds = column_kinds(piece.runs)
    x_alone, y_alone = kinds == DELETION, kinds == INSERTION
    x_paired, y_paired = ~x_alone[~y_alone], ~y_alone[~x_alone]
    x_gaps, y_gaps = gap_costs(pair)
    costs = np.empty(len(kinds), np.int64)
    costs[~(x_alone | y_alone)] = pair_costs(pair, pair.x[x_paired], pair.y[y_paired])
    costs[x_alone], costs[y_alone] = x_gaps[~x_paired], y_gaps[~y_paired]
    in_gap = x_alone | y_alone
    if not points.short_gap:
        costs[in_gap & (ranks == 1)] += pair.gap_open
        return costs
    with_it, without = (
        np.min([gap.open + lengths * gap.extend for gap in points.gaps], 0) * (lengths > 0)
        for lengths in (ranks, ranks - 1)
    )
    return np.where(in_gap, with_it - without, costs)
