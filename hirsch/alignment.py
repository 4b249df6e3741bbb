"""The result of aligning two sequences."""

from collections.abc import Hashable, Iterator
from itertools import repeat
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from hirsch.drawing import for_notebook, for_terminal
from hirsch.paths import runs as run_codes
from hirsch.paths.ambiguity import AMBIGUOUS
from hirsch.paths.parts import Parts, Stretch
from hirsch.paths.runs import CIGAR_LETTERS, DELETION, INSERTION, MATCH, MISMATCH, Runs
from hirsch.paths.slices import Slice, has_codes
from hirsch.sequence import Letters, Record, as_text

if TYPE_CHECKING:
    from rich.console import RenderableType


class Alignment:
    """An immutable alignment of `x[x_start:x_end]` with `y[y_start:y_end]`.

    Positions are 0-based, half-open and on the forward strand. Functions such as `align` make
    these; the constructor is private.
    """

    __slots__ = ("_box", "_evalue", "_runs", "_score", "_totals", "_x", "_y")
    _evalue: float | None

    def __init__(
        self,
        score: float,
        runs: Runs | bytes,
        x: Stretch | Record | Letters,
        y: Stretch | Record | Letters,
        box: tuple[int, int, int, int, bool] | None = None,
    ) -> None:
        # To keep short pairs fast, bytes, records and bare letters are wrapped only on demand.
        # `box` then holds the start and end in x and in y, and `iupac`; or they are whole.
        # The short path fills these slots itself: see native/short_aligner.hpp.
        self._score = score
        self._runs = runs
        self._x = x
        self._y = y
        self._box = box

    @property
    def score(self) -> float:
        """Rewards minus penalties: an int, unless the scoring holds a decimal."""
        return self._score

    @property
    def cost(self) -> float:
        """Minus the score. With no reward for a match, this is the edit distance."""
        return 0 - self._score

    @property
    def evalue(self) -> float | None:
        """Of a hit of `search`: about how many hits this good unrelated sequences would give.

        None for any other alignment, and for the hits of a search with `max_cost`.
        """
        return getattr(self, "_evalue", None)

    @property
    def cigar(self) -> str:
        """Runs of `=`, `X`, `D` (deletion: letters of x alone) and `I` (insertion: of y alone)."""
        return "".join(run_codes.cigar_pieces(parts(self).runs))

    @property
    def x_name(self) -> str:
        return parts(self).x.record.name

    @property
    def y_name(self) -> str:
        return parts(self).y.record.name

    @property
    def x_start(self) -> int:
        return parts(self).x.span()[0]

    @property
    def x_end(self) -> int:
        """Beyond the length of x where the alignment passes the origin of a circular x."""
        return parts(self).x.span()[1]

    @property
    def y_start(self) -> int:
        return parts(self).y.span()[0]

    @property
    def y_end(self) -> int:
        """Beyond the length of y where a rotated alignment passes y's origin."""
        return parts(self).y.span()[1]

    @property
    def strand(self) -> Literal["+", "-"]:
        """Either "+" or, where the reverse complement of y was aligned, "-"."""
        return "-" if parts(self).y.strand == "-" else "+"

    @property
    def rotation(self) -> int:
        """How many letters moved from the front of y, on its `strand`, to the back."""
        return parts(self).y.rotation

    @property
    def matches(self) -> int:
        return self._count(MATCH)

    @property
    def mismatches(self) -> int:
        return self._count(MISMATCH)

    @property
    def ambiguous(self) -> int:
        """Under `iupac`, the pairs that scored 0. They are neither matches nor mismatches."""
        return self._count(AMBIGUOUS)

    @property
    def insertions(self) -> int:
        """The number of letters of y that face a gap."""
        return self._count(INSERTION)

    @property
    def deletions(self) -> int:
        """The number of letters of x that face a gap."""
        return self._count(DELETION)

    @property
    def length(self) -> int:
        """The number of columns."""
        return sum(map(self._count, range(AMBIGUOUS + 1)))

    @property
    def identity(self) -> float:
        """Matches as a share of the columns that are not ambiguous; 0 if there are none."""
        return self.matches / max(self.length - self.ambiguous, 1)

    def rows(self, start: int = 0, end: int | None = None) -> tuple[str, str, str]:
        """The top, mid and bottom rows, of all columns or of the slice `start:end`.

        The mid row has `|` for a match, a space for a mismatch, `-` for a gap and `:` for an
        ambiguous pair. Tokens are padded to a common width, with a space between columns.
        """
        return parts(self).rows(start, end)

    def runs(self) -> Iterator[tuple[str, int, int, int, int]]:
        """Each run of the CIGAR as `(op, x_start, x_end, y_start, y_end)`.

        Positions are on the forward strand, so on strand "-" those of y fall from run to run.

        >>> from hirsch import align
        >>> list(align("GATTACA", "GACA").runs())
        [('=', 0, 1, 0, 1), ('D', 1, 4, 1, 1), ('=', 4, 7, 1, 4)]
        """
        for kind, x, y in _stretches_of_runs(self):
            yield CIGAR_LETTERS[kind], *x.span(), *y.span()

    def columns(self) -> Iterator[tuple[str, Hashable | None, Hashable | None]]:
        """Each column as `(op, x's letter, y's letter)`, with None for the missing side of a gap.

        A letter is a token or a one-character str, as it was aligned: complemented on strand "-".

        >>> from hirsch import align
        >>> list(align(["a", "big", "cat"], ["a", "cat"]).columns())
        [('=', 'a', 'a'), ('D', 'big', None), ('=', 'cat', 'cat')]
        """
        for kind, x, y in _stretches_of_runs(self):
            top = repeat(None) if kind == INSERTION else _covered(x)
            bottom = repeat(None) if kind == DELETION else _covered(y)
            yield from zip(repeat(CIGAR_LETTERS[kind]), top, bottom)

    def _count(self, kind: int) -> int:
        if not hasattr(self, "_totals"):
            runs, x, y = whole = parts(self)
            is_plain = not (y.iupac and has_codes(x, y))
            self._totals = [*run_codes.totals(runs), 0] if is_plain else Slice.of(whole).tally()
        return self._totals[kind]

    def _key(self) -> tuple[Any, ...]:
        runs, x, y = parts(self)
        return self._score, runs.tobytes(), x.span(), y.span(), y.strand, y.rotation

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Alignment):
            return NotImplemented
        return (self._key(), self.ambiguous) == (other._key(), other.ambiguous) and all(
            _covered(ours) == _covered(theirs)
            for ours, theirs in zip(parts(self)[1:], parts(other)[1:], strict=True)
        )

    def __hash__(self) -> int:
        return hash(self._key())

    def __reduce__(self) -> tuple[Any, ...]:
        sides = parts(self)[1:] if self._box else (self._x, self._y)
        slots = None if self.evalue is None else (None, {"_evalue": self.evalue})
        return Alignment, (self._score, bytes(self._runs), *sides), slots

    def __repr__(self) -> str:
        runs = parts(self).runs
        cigar = "".join(run_codes.cigar_pieces(runs[:12])) + ("..." if len(runs) > 12 else "")
        return (
            f"<Alignment score={self.score} x={self.x_start}:{self.x_end} "
            f"y={self.y_start}:{self.y_end} strand={self.strand} cigar={cigar}>"
        )

    def __str__(self) -> str:
        return "\n".join(self.rows())

    def __rich__(self) -> "RenderableType":
        return for_terminal(self)

    def _repr_html_(self) -> str:
        return for_notebook(self)


def parts(alignment: Alignment) -> Parts:
    runs, x, y = alignment._runs, alignment._x, alignment._y
    if not isinstance(x, Stretch):
        x = Stretch.whole(x if isinstance(x, Record) else Record("x", x))
    if not isinstance(y, Stretch):
        y = Stretch.whole(y if isinstance(y, Record) else Record("y", y))
    if box := alignment._box:
        x, y = Stretch(*x[:2], *box[:2]), Stretch(*y[:2], *box[2:4], iupac=box[4])
    return Parts(np.frombuffer(runs, np.uint32) if isinstance(runs, bytes) else runs, x, y)


def as_slice(alignment: Alignment) -> Slice:
    return Slice.of(parts(alignment))


def segments(alignment: Alignment) -> list[Slice]:
    """The alignment in one slice or, where it passes the origin of x or y, in two."""
    whole = as_slice(alignment)
    if whole.x.end > (circle := len(whole.x.record)):
        column = whole.column_of(circle)
        rest = whole.cut(column, whole.end)
        rest = rest._replace(x=rest.x._replace(start=0, end=rest.x.end - circle))
        return [whole.cut(0, column), rest]
    origin = len(whole.y.letters) - whole.y.rotation
    if not whole.y.start < origin < whole.y.end:
        return [whole]
    column = whole.column_of(origin, in_y=True)
    return [whole.cut(0, column), whole.cut(column, whole.end)]


def with_evalue(hit: Alignment, evalue: float | None) -> Alignment:
    """Completes a hit that `search` has just made."""
    hit._evalue = evalue
    return hit


def outline(alignment: Alignment) -> tuple[Any, ...]:
    """The score, runs, records, spans, strand and rotation, as quickly as they can be had."""
    x, y, box = alignment._x, alignment._y, alignment._box
    if type(x) is Record and type(y) is Record and not (x.before or y.before):
        spans = box[:4] if box else (0, len(x.letters), 0, len(y.letters))
        return alignment._score, alignment._runs, x, y, *spans, "+", 0
    _, x, y = parts(alignment)
    records = x.record, y.record
    return alignment._score, alignment._runs, *records, *x.span(), *y.span(), y.strand, y.rotation


def _stretches_of_runs(alignment: Alignment) -> Iterator[tuple[int, Stretch, Stretch]]:
    runs, x, y = parts(alignment)
    x, y = x._replace(end=x.start), y._replace(end=y.start)
    for kind, length in run_codes.each(runs):
        x = x._replace(start=x.end, end=x.end + length * (kind != INSERTION))
        y = y._replace(start=y.end, end=y.end + length * (kind != DELETION))
        yield kind, x, y


def _covered(stretch: Stretch) -> Letters:
    """Its letters, in a form that compares equal for str and bytes."""
    letters = stretch.letters[stretch.start : stretch.end]
    return letters if isinstance(letters, tuple) else as_text(letters)
