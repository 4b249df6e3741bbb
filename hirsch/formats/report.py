"""An alignment as an assignment's report: the scoring, the totals and three unwrapped rows."""

from collections.abc import Iterable, Iterator
from typing import TextIO

import numpy as np

from hirsch.alignment import Alignment, as_slice, parts
from hirsch.errors import InputError
from hirsch.formats.numbers import format_number
from hirsch.names import printable
from hirsch.paths.parts import Parts
from hirsch.paths.runs import DELETION, INSERTION, column_kinds
from hirsch.paths.slices import letter_pieces
from hirsch.scoring import Scoring, points_of
from hirsch.sequence import as_text


def check(scoring: Scoring, mode: str) -> None:
    """Refuses what the format cannot express. Call it before the work."""
    if mode != "global":
        raise InputError(
            f"the report format cannot say where the alignment lies in mode {mode}: "
            "use --mode global, or --format view or json"
        )
    points = points_of(scoring)
    unwritten = {
        "a substitution matrix": points.matrix is not None,
        "two-piece gaps": points.short_gap,
        "a gap-open penalty": points.gap_open,
        "iupac": points.iupac,
    }
    if lacking := next((name for name, is_set in unwritten.items() if is_set), None):
        raise InputError(
            f"the report format has no line for {lacking}: "
            "score with --match, --mismatch and --gap alone, or use --format pairs"
        )


def write(alignment: Alignment, scoring: Scoring, out: TextIO) -> None:
    points = points_of(scoring)
    out.write(f"Match score: {format_number(points.unscaled(-points.match))}\n")
    out.write(f"Mismatch penalty: {format_number(points.unscaled(points.mismatch))}\n")
    out.write(f"Gap penalty: {format_number(points.unscaled(points.gap))}\n")
    for name, side in zip("AB", parts(alignment)[1:], strict=True):
        letters = map(as_text, letter_pieces(side.letters, side.start, side.end))
        _write_line(f"Sequence {name}: ", letters, out, f" of length {side.end - side.start}")
    out.write(f"Edit distance: {format_number(alignment.cost)}\n")
    out.write(f"Number of differences: {alignment.length - alignment.matches}\n")
    out.write(f"Length of alignment: {alignment.length}\n")
    whole = as_slice(alignment)
    _write_line("Top row: ", _spaced(whole.pieces(), 0, INSERTION), out)
    _write_line("Mid row: ", (mid for _, mid, _ in whole.rows()), out)
    _write_line("Bot row: ", _spaced(whole.pieces(), 2, DELETION), out)


def _write_line(start: str, pieces: Iterable[str], out: TextIO, end: str = "") -> None:
    out.write(start)
    out.writelines(map(printable, pieces))
    out.write(end + "\n")


def _spaced(pieces: Iterable[Parts], row: int, gap: int) -> Iterator[str]:
    """A row with spaces for its gaps. A hyphen that is one of the letters stays."""
    for piece in pieces:
        letters = np.array(list(piece.rows()[row]), object)
        letters[column_kinds(piece.runs) == gap] = " "
        yield "".join(letters.tolist())
