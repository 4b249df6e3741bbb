"""A read on a circular x: opens the circle into a line that holds every place of the read."""

from dataclasses import replace

from hirsch.aligning.survey import Survey
from hirsch.errors import InputError
from hirsch.paths.parts import Stretch
from hirsch.scoring import Points
from hirsch.sequence import Record, rotate_left

#: Up to this length, a circle may be laid out twice over. Beyond it that would take too long for
#: a y that covers most of it, as the two copies leave no unique k-mers to guide the alignment.
_TWICE_OVER = 50_000


def openings(x: Record, y: Record, points: Points) -> list[range]:
    """The stretches of x, written twice, in which to seek y.

    Where that is affordable, one holds every place. Otherwise the circle is cut where shared k-mers
    put y's start, and also at its origin, so that the result is never worse than on the line.
    """
    if x.before or x.after:
        raise InputError(
            f"a region of {x.name} is not a circle: give the whole record, or drop circular"
        )
    m, n = len(x), len(y)
    if m > _TWICE_OVER and 2 * n > m and tuple not in (type(x.letters), type(y.letters)):
        start = (Survey(y.letters, x.letters).rotation("+") - max(m - n, 0) // 2) % m
        return [range(start, start + m), range(m)] if start else [range(m)]
    return [range(m + min(m, _longest_span(m, n, points)))]


def opened(x: Record, line: range) -> Record:
    """The letters of one of the `openings`."""
    if line == range(len(x)):
        return x
    if line.start:
        return replace(x, letters=rotate_left(x.letters, line.start))
    return replace(x, letters=unrolled(x, 0, line.stop).letters)


def opened_bytes(x: Record, y: Record, points: Points) -> int:
    """The line, and a copy of the letters that it repeats."""
    repeated = min(len(x), _longest_span(len(x), len(y), points))
    return (len(x) + 2 * repeated) * (8 if isinstance(x.letters, tuple) else 1)


def _longest_span(m: int, n: int, points: Points) -> int:
    """The most letters of x in an optimal path, which is no worse than inserting all of y."""
    reward = int(points.matrix.largest * points.scale) if points.matrix else points.match
    gap_open, gap = points.cheapest_gaps[0]
    return n + (gap_open + n * (gap + reward)) // gap if gap else m


def unrolled(x: Record, start: int, end: int) -> Stretch:
    """A stretch of the circle, whose letters go on past the origin as far as it does."""
    if end > len(x) and start >= len(x):
        start, end = start - len(x), end - len(x)
    if end <= len(x):
        return Stretch(x, x.letters, start, end)
    return Stretch(x, x.letters + x.letters[: end - len(x)], start, end)  # type: ignore[operator]
