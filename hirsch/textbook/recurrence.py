"""Fills a full matrix of costs, a row at a time."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hirsch.engine.modes import GLOBAL, Mode
from hirsch.kernels.interface import Ends
from hirsch.letters.encoding import Codes, Encoded, Table


class GapPiece(NamedTuple):
    """One way to pay for a gap. Deleting `x[a:b]` costs `opening + x_tail[a] - x_tail[b]`."""

    opening: int
    x_tail: Table
    y_tail: Table


def pair_costs(pair: Encoded, a: Any, b: Any) -> Any:
    """The cost of pairing x's code `a` with y's code `b`. Either may be an array."""
    if pair.table is not None:
        return -pair.table[a, b]
    return np.where(a == b, np.int64(-pair.match), np.int64(pair.mismatch))


def gap_costs(pair: Encoded) -> tuple[Table, Table]:
    """What each letter of x, and each of y, costs in a gap that is already open."""

    def costs(codes: Codes, by_code: Table | None) -> Table:
        return np.full(len(codes), pair.gap, np.int64) if by_code is None else by_code[codes]

    return costs(pair.x, pair.x_gaps), costs(pair.y, pair.y_gaps)


def gap_pieces(pair: Encoded) -> list[GapPiece]:
    """The one or two ways to pay for a gap. It costs the least that any of them asks."""
    x_tail, y_tail = (np.append(costs, 0)[::-1].cumsum()[::-1] for costs in gap_costs(pair))
    pieces = [GapPiece(pair.gap_open, x_tail, y_tail)]
    if short := pair.short_gap:
        tails = (short.extend * np.arange(len(codes), -1, -1) for codes in (pair.x, pair.y))
        pieces.append(GapPiece(short.open, *tails))
    return pieces


def fill_suffixes(cells: NDArray[Any], pair: Encoded, mode: Mode = GLOBAL) -> None:
    """`cells[i, j]` becomes the least cost of a path from there to where `mode` lets it end."""
    x_is_free, y_is_free, local = mode != GLOBAL, mode.skips_y, mode.ends == Ends.ANYWHERE
    if len(pair.x) <= len(pair.y):
        _fill(cells, pair, x_is_free, y_is_free, local)
    else:  # few long rows are faster than many short ones
        _fill(cells.T, _swapped(pair), y_is_free, x_is_free, local)


def fill_prefixes(cells: NDArray[Any], pair: Encoded, mode: Mode) -> None:
    """`cells[i, j]` becomes the least cost of a path to there from where `mode` lets it start."""
    fill_suffixes(cells[::-1, ::-1], replace(pair, x=pair.x[::-1], y=pair.y[::-1]), mode)


def in_gap(line: NDArray[Any], tail: Table) -> Table:
    """The least costs along a row or column when a gap is open and may run on in that direction.

    With affine gaps this is what Gotoh's two further matrices would hold.
    """
    costs: Table = np.minimum.accumulate((line - tail)[::-1])[::-1] + tail
    return costs


def _fill(
    cells: NDArray[Any], pair: Encoded, x_is_free: bool, y_is_free: bool, local: bool
) -> None:
    """Work upwards a row at a time. With no gap_open, the recurrence is

        opt[i][j] = min(opt[i+1][j+1] + pair cost, opt[i+1][j] + gap, opt[i][j+1] + gap)

    The first two terms need only the row below. The third unrolls to the best of those anywhere
    to the right, plus the gap that leads there, and that is one running minimum. Where a path may
    end, 0 is a fourth term.
    """
    pieces = gap_pieces(pair)
    row = np.min([piece.y_tail + piece.opening for piece in pieces], 0) * (not y_is_free)
    row[-1] = 0
    cells[-1] = row
    # For each piece, the least cost that starts with a deletion.
    deleting = [row + piece.opening for piece in pieces]
    for i in reversed(range(len(pair.x))):
        for down, (opening, x_tail, _) in zip(deleting, pieces, strict=True):
            down[:] = np.minimum(down, row + opening) + (x_tail[i] - x_tail[i + 1])
        diagonal = row[1:] + pair_costs(pair, pair.x[i], pair.y)
        row = np.minimum(deleting[0], deleting[-1])
        row[:-1] = np.minimum(row[:-1], diagonal)
        if local:
            row = np.minimum(row, 0)
        elif x_is_free:
            row[-1] = 0
        for opening, _, y_tail in pieces:
            row = np.minimum(row, in_gap(row, y_tail) + opening)
        cells[i] = row


def _swapped(pair: Encoded) -> Encoded:
    table = None if pair.table is None else pair.table.T
    return replace(pair, x=pair.y, y=pair.x, table=table, x_gaps=pair.y_gaps, y_gaps=pair.x_gaps)
